"""The `components` block."""

from typing import Annotated

from pydantic import Field

from optsynth.elements.measured import Measured
from optsynth.elements.packages import PACKAGES
from optsynth.network.netlist import SERIES
from optsynth.spec.values import TEXT, Block, Flag, Read, choice, object_schema, sources_of

_FILE = {"anyOf": [TEXT, object_schema({"file": TEXT, "copy": TEXT}, "file")]}
_FILES = {"anyOf": [_FILE, {"type": "array", "items": _FILE}]}


class GivenComponents(Block):
    """The chip parts to build from. On a board they are real ones, of a size that suits the frequency."""

    package: Annotated[str | None, choice(*PACKAGES, what="package")] = None
    series: Annotated[str | None, choice(*SERIES, what="series")] = None
    library: Annotated[
        tuple[Measured, ...], Read(lambda data, info: sources_of(info).several(data), _FILES)
    ] = Field((), description="folders or files of makers' inductors and capacitors")
    ideal: Annotated[bool, Flag] = Field(
        False, description="parts without loss or self-resonance, of any value"
    )
