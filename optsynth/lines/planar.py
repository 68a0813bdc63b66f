"""The planar media in which circuits are designed, behind one interface."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from optsynth.arrays import Real
from optsynth.lines import planar_limits as limits
from optsynth.lines.base import Modes, Substrate, Wave
from optsynth.lines.formulas.coplanar import coplanar
from optsynth.lines.formulas.coupled_microstrip import coupled_microstrip
from optsynth.lines.formulas.microstrip import microstrip
from optsynth.lines.formulas.stripline import coupled_stripline, stripline


@dataclass(frozen=True)
class Medium:
    """A kind of line. Each function takes (width, gap, substrate), and all but `higher_mode` a frequency.

    For a single line `gap` is the slot to the side grounds, ignored unless `has_slots`. For a pair it lies
    between the strips. The warnings and `higher_mode` take plain floats.
    """

    single: Callable[[Real, Real | None, Substrate, Real], Wave]
    coupled: Callable[[Real, Real, Substrate, Real], Modes] | None
    has_slots: bool
    warnings: Callable[[float, float | None, Substrate, float], list[str]]
    coupled_warnings: Callable[[float, float, Substrate, float], list[str]]
    higher_mode: Callable[[float, float | None, Substrate], tuple[float, str]]


MEDIA: dict[str, Medium] = {
    "microstrip": Medium(
        single=lambda width, gap, substrate, f: microstrip(width, substrate, f),
        coupled=coupled_microstrip,
        has_slots=False,
        warnings=limits.microstrip_warnings,
        coupled_warnings=limits.coupled_microstrip_warnings,
        higher_mode=limits.microstrip_higher_mode,
    ),
    "stripline": Medium(
        single=lambda width, gap, substrate, f: stripline(width, substrate, f),
        coupled=coupled_stripline,
        has_slots=False,
        warnings=limits.stripline_warnings,
        coupled_warnings=limits.coupled_stripline_warnings,
        higher_mode=limits.stripline_higher_mode,
    ),
    **{
        name: Medium(
            single=partial(coplanar, grounded=grounded),
            coupled=None,
            has_slots=True,
            warnings=partial(limits.coplanar_warnings, grounded=grounded),
            coupled_warnings=partial(limits.coplanar_warnings, grounded=grounded),
            higher_mode=partial(limits.coplanar_higher_mode, grounded=grounded),
        )
        for name, grounded in (("cpw", False), ("gcpw", True))
    },
}
