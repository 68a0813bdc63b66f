"""An antenna in the report and the terminal: its figures in words, and its charts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from optsynth.elements.antennas.pattern import CUT_ANGLES
from optsynth.goals.antenna import PLANES, AntennaFigures
from optsynth.goals.goal import Goal
from optsynth.goals.measures import MOST_AXIAL_RATIO
from optsynth.report.framing import frame_chart
from optsynth.report.picture import BOLD, Axis, Chart, Curve, make_axis, nth_colour
from optsynth.report.traces import Trace, whole_span
from optsynth.spec.units import format_quantity

if TYPE_CHECKING:
    from optsynth.result import Result

_NAMES = {
    "linear": ("linear", "cross-polar"),
    "right": ("right-hand", "left-hand"),
    "left": ("left-hand", "right-hand"),
}
_LINEAR_PLANES = (" (E plane)", " (H plane)")
_DEPTH = 30.0  # dB of a cut that are shown
_ANGLES = Axis("deg", -90, 90, tuple((x, f"{x}".replace("-", "−")) for x in range(-90, 91, 30)))


def describe_antenna(antenna: AntennaFigures) -> str:
    along, across = antenna.beamwidths
    is_beyond = antenna.axial_ratio > MOST_AXIAL_RATIO - 0.1
    axial_ratio = f"over {MOST_AXIAL_RATIO:g}" if is_beyond else f"{antenna.axial_ratio:.1f}"
    return (
        f"At {format_quantity(antenna.f, 'Hz')}: S11 {antenna.match:.1f} dB, realised gain "
        f"{antenna.gain:.2f} dBi {_NAMES[antenna.polarisation][0]}, directivity {antenna.directivity:.2f} dBi, "
        f"efficiency {100 * antenna.efficiency:.0f} %, axial ratio {axial_ratio} dB. "
        f"The beam is {along:.0f}° wide along the patch and {across:.0f}° across it. The ground is taken as infinite."
    )


def antenna_charts(result: Result, traces: Sequence[Trace]) -> list[Chart]:
    """The gain over the sweep, and both cuts of the pattern."""
    if result.antenna is None:
        return []
    gain = Goal("antenna_gain", min=0.0)
    curves = [Curve("antenna_gain", t.source, nth_colour(0), t.pen, t.response.f, t.of(gain)) for t in traces]
    overview = frame_chart("Realised gain at broadside", whole_span(result), gain.measure, curves, [])
    return [overview._replace(y=overview.y._replace(unit="dBi")), *_cuts(result.antenna, traces[0].source)]


def _cuts(antenna: AntennaFigures, source: str) -> Iterator[Chart]:
    top = np.ceil(antenna.cuts.max()) + 1
    levels = make_axis("dBi", top - _DEPTH, top)
    for plane, known_as, cut in zip(PLANES, _LINEAR_PLANES, antenna.cuts, strict=True):
        curves = tuple(
            Curve(name, source, nth_colour(number), BOLD, CUT_ANGLES.astype(float), level)
            for number, (name, level) in enumerate(zip(_NAMES[antenna.polarisation], cut, strict=True))
        )
        title = f"Pattern {plane} the patch{known_as * (antenna.polarisation == 'linear')}"
        yield Chart(f"{title}, {format_quantity(antenna.f, 'Hz')}", _ANGLES, levels, curves)
