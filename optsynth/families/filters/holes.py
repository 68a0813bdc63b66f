"""A hole: where a low-pass filter stops below its pass band, or a high-pass filter above it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.families.filters.mask import FilterMask
from optsynth.families.targets import Band, Targets
from optsynth.goals.analysis import Analysis
from optsynth.goals.goal import Goal
from optsynth.network.netlist import Netlist
from optsynth.network.terminations import Load
from optsynth.phrases import format_hertz

_DEPTH = 3.0  # dB under the pass band's own floor, or under what the ports would pass with no filter
_RIPPLE = 1.0  # dB: what a true low- or high-pass filter may lose there, unless its pass band may lose more
_REACH = 4.0  # a factor from the edge: a ladder's holes lie within it, and its chips' own resonances beyond
_LOWEST_SHARE = 0.01  # of the edge, below which a low-pass filter is a piece of wire
_POINTS = 101


class Hole(NamedTuple):
    """`goal` would close it. S21 falls to `level` dB `at` this frequency."""

    goal: Goal
    level: float
    at: float

    def describe(self) -> str:
        low, high = (format_hertz(edge, 6) for edge in self.goal.band)
        return (
            f"The filter has a hole on its passing side, where no goal lies: S21 falls to {self.level:.1f} dB at "
            f"{format_hertz(self.at)}. If it has to pass there, add the goal "
            f"{{measure: S21, min: {self.goal.min:.3g} dB, band: [{low}, {high}]}}."
        )


def find_hole(mask: FilterMask, netlist: Netlist, targets: Targets) -> Hole | None:
    band = _passing_side(mask, netlist, targets)
    if band is None:
        return None
    source, load = (port.impedance(np.linspace(*band, _POINTS)) for port in targets.ports)
    direct = 10 * np.log10(np.maximum(4 * source.real * load.real / np.abs(source + load) ** 2, 1e-30).min())
    passing = (goal.decibels[0] for goal in targets.goals_on(2, 1) if goal.band in mask.passes)
    floors = [floor for floor in passing if floor is not None]
    goal = Goal("S21", band, min=min([float(direct) - _RIPPLE, *floors]))
    (found,) = Analysis(netlist, replace(targets.problem, goals=(goal,), custom_goals=())).verdict().goals
    is_hole = found.worst < min([direct, *floors]) - _DEPTH
    return Hole(goal, found.worst, found.at) if is_hole else None


def _passing_side(mask: FilterMask, netlist: Netlist, targets: Targets) -> Band | None:
    """As far as the files go. Stubs stop again by their nature, which is told as a spurious band."""
    if mask.shape == "lowpass":
        low, high = _LOWEST_SHARE * mask.f, mask.f
    elif mask.shape == "highpass" and any(element.definition.is_bought for element in netlist.elements):
        low, high = mask.f, _REACH * mask.f
    else:
        return None
    files = [port.data for port in targets.ports if isinstance(port, Load)]
    for data in files + [element["file"] for element in netlist.elements if element.kind == "touchstone"]:
        low, high = max(low, data.span[0]), min(high, data.span[1])
    is_asked = any(first <= low and high <= last for first, last in mask.passes)
    return None if is_asked or low >= high else (low, high)
