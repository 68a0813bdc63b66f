"""The responses that the pictures compare: the design's, its start's and the field solver's."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from optsynth.goals.analysis import Analysis
from optsynth.goals.goal import Goal
from optsynth.goals.measures import values
from optsynth.goals.response import Response, SolveOptions
from optsynth.report.picture import BOLD, DASHED, DOTTED, Pen

if TYPE_CHECKING:
    from optsynth.result import Result

Span = tuple[float, float]

_MOST_POINTS = 801  # about one for each pixel of a chart
_IN_BAND = 41  # the fewest that draw the ripple in a band smoothly
_ROOM = 0.3  # of a band's width on each side of it, to show its skirts
_ROOM_AT_ONE_FREQUENCY = 0.03  # of that frequency


class Trace(NamedTuple):
    """One circuit's response against the spec's terminations."""

    source: str
    pen: Pen
    response: Response

    def of(self, goal: Goal) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.asarray(values(goal, self.response))


def traces_of(result: Result) -> list[Trace]:
    """First the one that the verdict is taken from."""
    problem, f = result.problem, _frequencies(result)
    options = SolveOptions.of(problem.goals)._replace(states=result.netlist.states)
    with np.errstate(all="ignore"):
        design = Analysis(result.netlist, problem).response(f, options)
        found = [Trace("design", BOLD, design)]
        if problem.correction:
            problem = replace(problem, correction=None)
            found = [
                Trace("full-wave" if result.basis == "field" else "corrected model", BOLD, design),
                Trace("circuit model", DASHED, Analysis(result.netlist, problem).response(f, options)),
            ]
        if result.start and result.start.values != result.netlist.values:
            name = "classical start" if result.request.family else "start"
            found.append(Trace(name, DOTTED, Analysis(result.start, problem).response(f, options)))
    return found


def hull(spans: Iterable[Span]) -> Span:
    lows, highs = zip(*spans, strict=True)
    return float(min(lows)), float(max(highs))


def whole_span(result: Result) -> Span:
    """The sweep and all goals' bands, but for that of stability, which may lie beyond a load's file."""
    bands = [goal.band for goal in result.problem.goals if not goal.measure.is_stability]
    return hull([(result.f[0], result.f[-1]), *bands])


def around(bands: Iterable[Span], within: Span) -> Span:
    """The bands with some room on each side."""
    low, high = hull(bands)
    room = (high - low) * _ROOM or high * _ROOM_AT_ONE_FREQUENCY
    return min(low, max(low - room, within[0])), max(high, min(high + room, within[1]))


def inside(f: np.ndarray, spans: Iterable[Span]) -> np.ndarray:
    """Which of the frequencies lie in any of the spans."""
    return np.any([(f >= low) & (f <= high) for low, high in spans], axis=0)


def _frequencies(result: Result) -> np.ndarray:
    """The sweep, and enough more that each band is resolved and each worst point lies on its curve."""
    whole, sweep = whole_span(result), result.f
    parts = [sweep if len(sweep) <= _MOST_POINTS else np.linspace(sweep[0], sweep[-1], _MOST_POINTS)]
    if whole != (sweep[0], sweep[-1]):
        parts.append(np.linspace(*whole, _MOST_POINTS // 4))
    for band in dict.fromkeys(goal.band for goal in result.problem.goals):
        near = around([band], whole)
        parts.append(np.array([*band, *near]))
        if inside(parts[0], [band]).sum() < _IN_BAND:
            parts.append(np.linspace(*near, 2 * _IN_BAND))
    parts.append(np.array([goal.at for goal in result.goals[: len(result.problem.goals)]]))
    return np.unique(np.concatenate(parts))
