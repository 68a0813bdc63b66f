"""Puts curves and goals in a chart's frame: the ranges and units of its axes, its limit lines and its marks."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from optsynth.goals.goal import Goal, Measure
from optsynth.report.picture import (
    DOTTED,
    INK,
    Axis,
    Chart,
    Curve,
    LimitLine,
    Mark,
    Spread,
    choose_unit,
    make_axis,
)
from optsynth.report.traces import Span, inside

# How far beyond its limits an axis follows a curve, in the measure's unit. Further, a null would flatten the margins.
_REACH = {"magnitude": 20.0, "mu": 1.0, "k": 1.0, "vswr": 3.0, "noise_figure": 6.0, "axial_ratio": 9.0}
_DEPTH = 60.0  # dB shown where no goal sets the scale
_LEAST_DEPTH = 1.0  # dB, so that a flat response has an axis
# Shares of an axis left free at each end. A closer look needs more, for the shading beyond its limits.
_OVERVIEW_ROOM, _DETAIL_ROOM = 0.06, 0.15
_SPOT_PARTS = 50  # a limit at one frequency reaches this part of the axis to each side
_SHADE_PARTS = 28  # the shading on a limit's forbidden side is this part of the axis deep
_PHASE_WRAP = 180.0  # a larger step between neighbouring points, in degrees, is a wrap


class JudgedGoal(NamedTuple):
    """A goal in the unit of its chart, with its worst point."""

    goal: Goal
    at: float = math.nan
    worst: float = math.nan
    passed: bool = True

    @property
    def limits(self) -> list[float]:
        return [limit for limit in (self.goal.min, self.goal.max) if limit is not None]


def frame_chart(
    title: str,
    span: Span,
    measure: Measure,
    curves: Sequence[Curve],
    judged: Sequence[JudgedGoal],
    spreads: Sequence[Spread] = (),
    overview: bool = False,
) -> Chart:
    """From SI to the axes' units, cut to the span. An `overview` is scaled to its curves, any other to its goals."""
    all_curves = [*curves, *(edge for spread in spreads for edge in (spread.lower, spread.upper))]
    if overview:
        low, high = _overview_range(measure, all_curves, judged, span)
    else:
        low, high = _detail_range(measure, all_curves, judged, [j.goal.band for j in judged] or [span])
    x_unit, x_size = choose_unit(span[1], "Hz")
    y_unit, y_size = choose_unit(max(-low, high), measure.unit)
    x = make_axis(x_unit, span[0] / x_size, span[1] / x_size)
    y = make_axis(y_unit, low / y_size, high / y_size)

    def cut(curve: Curve) -> Curve:
        """With one more point at each end, so that the line reaches the frame."""
        first, last = np.searchsorted(curve.x, span[0], "right"), np.searchsorted(curve.x, span[1])
        kept = slice(max(first - 1, 0), last + 1)
        return curve._replace(x=curve.x[kept] / x_size, y=curve.y[kept] / y_size)

    colours = {curve.label: curve.colour for curve in curves}
    marks = [Mark(colours[j.goal.measure.text], j.at / x_size, j.worst / y_size, j.passed) for j in judged]
    return Chart(
        title,
        x,
        y,
        curves=tuple(map(cut, curves)),
        limits=_limit_lines([j.goal for j in judged], colours, x, y, x_size, y_size),
        marks=tuple(mark for mark in marks if y.low <= mark.y <= y.high),
        spreads=tuple(
            spread._replace(lower=cut(spread.lower), upper=cut(spread.upper)) for spread in spreads
        ),
        jump=_PHASE_WRAP if measure.kind == "phase" else math.inf,
    )


def _overview_range(
    measure: Measure, curves: Sequence[Curve], judged: Sequence[JudgedGoal], span: Span
) -> Span:
    """From 0 dB or the highest gain down to the curves' lowest point, but not far below the deepest limit."""
    design, reach = _extent(_without_start(curves), [span]), _REACH.get(measure.kind, math.inf)
    deepest_limit = min((limit for j in judged for limit in j.limits), default=0.0)
    floor = deepest_limit - reach if deepest_limit < -reach / 2 else -_DEPTH
    top = max([0.0, *design])
    bottom = max(min([*design, top - _LEAST_DEPTH]), floor)
    return _range_of([*_limits_and_misses(judged), top, bottom], _OVERVIEW_ROOM)


def _detail_range(
    measure: Measure, curves: Sequence[Curve], judged: Sequence[JudgedGoal], bands: Sequence[Span]
) -> Span:
    """Holds every limit and every miss, and the curves in the bands as far as that leaves the margins visible."""
    limits, reach = [limit for j in judged for limit in j.limits], _REACH.get(measure.kind, math.inf)
    within = (min(limits) - reach, max(limits) + reach) if limits else (-math.inf, math.inf)
    shown = _limits_and_misses(judged) + np.clip(_extent(_without_start(curves), bands), *within).tolist()
    low, high = _range_of(shown, 0.0)
    # The start may stretch the axis, by at most its length at each end, but not flatten the design.
    with_start = np.clip(_extent(curves, bands), *within)
    shown += np.clip(with_start, 2 * low - high, 2 * high - low).tolist()
    return _range_of(shown, _DETAIL_ROOM)


def _without_start(curves: Sequence[Curve]) -> list[Curve]:
    return [curve for curve in curves if curve.pen != DOTTED]


def _limits_and_misses(judged: Sequence[JudgedGoal]) -> list[float]:
    misses = [j.worst for j in judged if not j.passed and math.isfinite(j.worst)]
    return [limit for j in judged for limit in j.limits] + misses


def _range_of(values: Sequence[float], room: float) -> Span:
    low, high = min(values, default=0.0), max(values, default=0.0)
    extra = (high - low) * room
    return low - extra, high + extra


def _extent(curves: Sequence[Curve], bands: Sequence[Span]) -> list[float]:
    """The least and the greatest finite value in the bands, if there is any."""
    seen = np.concatenate([np.zeros(0), *(curve.y[inside(curve.x, bands)] for curve in curves)])
    seen = seen[np.isfinite(seen)]
    return [float(seen.min()), float(seen.max())] if len(seen) else []


def _limit_lines(
    goals: Sequence[Goal], colours: Mapping[str, str], x: Axis, y: Axis, x_size: float, y_size: float
) -> tuple[LimitLine, ...]:
    """Each has its curve's colour, or the ink's if curves of different colours share it."""
    spot, shade = (x.high - x.low) / _SPOT_PARTS, (y.high - y.low) / _SHADE_PARTS
    colour_of: dict[tuple[float, ...], str] = {}
    for goal in goals:
        left, right = (edge / x_size for edge in goal.band)
        if left == right:
            left, right = left - spot, right + spot
        own = colours[goal.measure.text]
        for limit, forbidden_side in ((goal.min, -1), (goal.max, 1)):
            if limit is not None:
                level = limit / y_size
                box = (left, right, level, level + forbidden_side * shade)
                colour_of[box] = own if colour_of.get(box, own) == own else INK
    return tuple(LimitLine(colour, *box) for box, colour in colour_of.items())
