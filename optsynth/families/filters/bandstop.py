"""Band-stop filters."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from optsynth.families.filters import capacitive, coupled, lines
from optsynth.families.filters.drawing import Style
from optsynth.families.filters.family import Filter
from optsynth.families.filters.lumped import lumped


class Bandstop(Filter):
    """Open stubs, resonators beside the line or behind capacitors, or chip parts."""

    type: Literal["bandstop"] = "bandstop"
    style: Literal["stubs", "coupled", "capacitive", "lumped"] | None = None

    styles: ClassVar[Mapping[str, Style]] = {
        "stubs": lines.bandstop_stubs,
        "coupled": coupled.bandstop,
        "capacitive": capacitive.bandstop,
        "lumped": lumped,
    }


FAMILIES = (Bandstop,)
