"""Band-pass filters."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from optsynth.families.filters import capacitive, coupled, lines
from optsynth.families.filters.drawing import Style
from optsynth.families.filters.family import Filter
from optsynth.families.filters.lumped import lumped


class Bandpass(Filter):
    """Half-wave resonators coupled along their sides or at their ends, shorted stubs, or chip parts."""

    type: Literal["bandpass"] = "bandpass"
    style: Literal["coupled", "stubs", "capacitive", "lumped"] | None = None

    styles: ClassVar[Mapping[str, Style]] = {
        "coupled": coupled.bandpass,
        "stubs": lines.bandpass_stubs,
        "capacitive": capacitive.bandpass,
        "lumped": lumped,
    }


FAMILIES = (Bandpass,)
