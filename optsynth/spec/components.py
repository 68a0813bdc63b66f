"""The `components` block, and how it gives way to a family's own keys."""

from typing import Annotated, NamedTuple

from pydantic import Field

from optsynth.elements.measured import Measured
from optsynth.elements.packages import PACKAGES
from optsynth.families.chips import Quality
from optsynth.network.board import Board
from optsynth.network.components import Components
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


class PartSource(NamedTuple):
    """Where the parts of a spec's `circuit` come from."""

    circuit: object
    given: GivenComponents

    @property
    def is_own(self) -> bool:
        """Whether the family has a library of its own."""
        return bool(getattr(self.circuit, "library", ()))

    @property
    def library(self) -> tuple[Measured, ...]:
        own = tuple(getattr(self.circuit, "library", ()))
        return own if own or self._has_own_values else self.given.library

    @property
    def place(self) -> tuple[str, str]:
        """Of the library in the spec."""
        return "circuit" if self.is_own else "components", "library"

    def components(self, usable: tuple[Measured, ...]) -> Components:
        """With those of the library's parts whose data can bear the goals."""
        own, given = getattr(self.circuit, "package", None), self.given
        return Components(own if own in PACKAGES else given.package, given.series, usable, given.ideal)

    def warnings(self, board: Board | None) -> tuple[str, ...]:
        found = []
        if self.given.package and board is None:
            found.append("components.package can have no effect without a substrate")
        if self.given.library and not self.is_own and self._has_own_values:
            found.append("components.library is not used: the circuit's own series and q go before it")
        return tuple(found)

    @property
    def _has_own_values(self) -> bool:
        """Whether the family says what its coils and capacitors are like, which goes before a library."""
        q = getattr(self.circuit, "q", None)
        return isinstance(q, Quality) and (q != Quality() or bool(getattr(self.circuit, "series", None)))
