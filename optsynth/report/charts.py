"""Which charts a result gets, and what is on each."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from optsynth.goals.goal import Goal, Measure, Term
from optsynth.report import picture
from optsynth.report.picture import DASHED, DOTTED, INK, THIN, Axis, Chart, Curve, Mark, Mask, Spread
from optsynth.report.traces import Span, Trace, around, inside, whole_span
from optsynth.tolerance.study import PERCENTILES

if TYPE_CHECKING:
    from optsynth.result import Result

_TITLES = {
    "level": "Detail",
    "in_band": "In the band",
    "ratio": "Ratio",
    "phase": "Phase",
    "group_delay": "Group delay",
    "vswr": "VSWR",
    "noise_figure": "Noise figure",
    "mu": "Stability",
}
# Goals whose limits lie further apart than this get a chart each, so that every margin can be seen.
_APART = {"level": 3.0, "ratio": 6.0, "phase": 30.0}
# How far beyond its limits an axis follows a curve.
_REACH = {"magnitude": 20.0, "mu": 1.0, "vswr": 3.0, "noise_figure": 6.0}
_DEPTH = 60.0  # dB shown where no goal sets the scale
_NARROW = 0.2  # a band of less than this share of the sweep is shown again, enlarged


class _Judged(NamedTuple):
    """A goal in the unit of its chart, with its worst point."""

    goal: Goal
    at: float = math.nan
    worst: float = math.nan
    passed: bool = True

    @property
    def limits(self) -> list[float]:
        return [limit for limit in (self.goal.min, self.goal.max) if limit is not None]


def s_name(term: Term, states: int) -> str:
    comma = "," * (max(term.row, term.column) > 8)
    return f"S{term.row + 1}{comma}{term.column + 1}" + f"@{term.state + 1}" * (states > 1)


def term_colours(result: Result) -> dict[Term, str]:
    """The S-parameters to show: all that port 1 drives, and those that goals name."""
    ports, goals = result.netlist.ports, result.problem.goals
    terms = [Term(row, 0, state) for state in range(result.netlist.states) for row in range(ports)]
    terms += [term for goal in goals for term in goal.measure.terms]
    if ports == 2 and not goals:
        reciprocal = np.allclose(result.s[:, 0, 1], result.s[:, 1, 0])
        terms += [Term(1, 1)] + [Term(0, 1)] * (not reciprocal)
    return {term: picture.colour(index) for index, term in enumerate(dict.fromkeys(terms))}


def response_charts(result: Result, traces: Sequence[Trace]) -> list[Chart]:
    """All S-parameters over the sweep, then a closer look at each kind of goal."""
    whole, states, colours = whole_span(result), result.netlist.states, term_colours(result)
    judged = _judged(result)
    levels = [_as_level(j, states) for j in judged if _is_level(j.goal.measure)]
    shown = {_plain("magnitude", s_name(term, states), term): colour for term, colour in colours.items()}
    charts = [_chart("S-parameters", whole, shown, levels, traces, overview=True)]
    others = [j for j in judged if j.goal.measure.kind != "magnitude" or j.goal.measure.over]
    closer = [j for j in levels if j.goal.min is not None or _is_narrow(j.goal.measure, levels, whole)]
    for kind, group in _groups([*closer, *others]):
        span = around([j.goal.band for j in group], whole)
        firsts = {j.goal.measure.text: j.goal for j in reversed(group)}
        shown = {
            goal: picture.colour(index) if goal.measure.over else colours[goal.measure.term]
            for index, goal in enumerate(reversed(firsts.values()))
        }
        charts.append(_chart(_TITLES[kind], span, shown, group, traces))
    if not judged:
        terms = [term for term in colours if term.column == 0 and (term.row or result.netlist.ports == 1)]
        shown = {_plain("phase", f"phase({s_name(term, states)})", term): colours[term] for term in terms}
        charts.append(_chart(_TITLES["phase"], whole, shown, [], traces))
    return charts


def yield_charts(result: Result, traces: Sequence[Trace]) -> list[Chart]:
    """For each measure, where the boards lie."""
    study = result.yield_study
    if study is None:
        return []
    nominal, colours = traces[0]._replace(source="as drawn"), term_colours(result)
    charts = []
    for text, rows in study.envelopes.items():
        judged = [_Judged(goal) for goal, _ in study.goals if goal.measure.text == text]
        goal = judged[-1].goal  # the study centres a phase on this one
        colour = picture.colour(0) if goal.measure.over else colours[goal.measure.term]
        lines = [
            Curve(text, f"{share} %", colour, THIN, study.f, row)
            for share, row in zip(PERCENTILES, rows, strict=True)
        ]
        middle = len(lines) // 2
        curves = _curves({goal: colour}, [nominal])
        curves.append(lines[middle]._replace(source="median", pen=DASHED))
        spreads = [
            Spread(f"{PERCENTILES[n]} to {PERCENTILES[-1 - n]} %", lines[n], lines[-1 - n], 0.14 * (n + 1))
            for n in range(middle)
        ]
        for _, group in _groups(judged):
            span = around([j.goal.band for j in group], whole_span(result))
            charts.append(_framed(f"Spread of {text}", span, goal.measure, curves, group, spreads))
    return charts


def _judged(result: Result) -> list[_Judged]:
    results = {(r.measure, r.band, r.min, r.max): (r.at, r.worst, r.passed) for r in reversed(result.goals)}
    return [
        _Judged(g, *results.get((g.measure.text, g.band, g.min, g.max), ())) for g in result.problem.goals
    ]


def _is_level(measure: Measure) -> bool:
    return measure.kind in ("magnitude", "vswr") and measure.over is None


def _is_narrow(measure: Measure, levels: Sequence[_Judged], whole: Span) -> bool:
    """Whether all upper limits on it lie in a small part of the sweep."""
    low, high = around(
        [j.goal.band for j in levels if j.goal.measure == measure and j.goal.min is None], whole
    )
    return high - low < _NARROW * (whole[1] - whole[0])


def _as_level(judged: _Judged, states: int) -> _Judged:
    """A loss or a VSWR as the S-parameter that it limits."""
    goal, measure = judged.goal, judged.goal.measure
    worst = replace(goal, min=judged.worst, max=judged.worst).decibels[0]
    level = Goal(Measure(s_name(measure.term, states), "magnitude", measure.term), goal.band, *goal.decibels)
    return judged._replace(goal=level, worst=math.nan if worst is None else worst)


def _plain(kind: str, text: str, term: Term) -> Goal:
    """A measure to show, as a goal whose limits centre a phase on 0."""
    return Goal(Measure(text, kind, term), (0.0, 0.0), -1.0, 1.0)


def _groups(judged: Sequence[_Judged]) -> Iterator[tuple[str, list[_Judged]]]:
    for kind in _TITLES:
        members = [j for j in judged if j.limits and _kind(j.goal) == kind]
        while members:
            level, apart = np.mean(members[0].limits), _APART.get(kind, math.inf)
            group = [j for j in members if abs(np.mean(j.limits) - level) <= apart]
            members = [j for j in members if j not in group]
            yield kind, group


def _kind(goal: Goal) -> str:
    if goal.measure.kind != "magnitude":
        return goal.measure.kind
    return "ratio" if goal.measure.over else "in_band" if goal.min is None else "level"


def _curves(shown: dict[Goal, str], traces: Sequence[Trace]) -> list[Curve]:
    return [
        Curve(goal.measure.text, trace.source, colour, trace.pen, trace.response.f, y)
        for trace in traces
        for goal, colour in shown.items()
        if (y := trace.of(goal)) is not None
    ]


def _chart(
    title: str,
    span: Span,
    shown: dict[Goal, str],
    judged: Sequence[_Judged],
    traces: Sequence[Trace],
    overview: bool = False,
) -> Chart:
    return _framed(title, span, next(iter(shown)).measure, _curves(shown, traces), judged, (), overview)


def _framed(
    title: str,
    span: Span,
    measure: Measure,
    curves: Sequence[Curve],
    judged: Sequence[_Judged],
    spreads: Sequence[Spread],
    overview: bool = False,
) -> Chart:
    """From SI to the axes' units, cut to the span."""
    edges = [edge for spread in spreads for edge in (spread.lower, spread.upper)]
    bands = [span] if overview or not judged else [j.goal.band for j in judged]
    low, high = _range(measure, [*curves, *edges], judged, bands, overview)
    (x_unit, x_size), (y_unit, y_size) = (
        picture.scale_for(span[1], "Hz"),
        picture.scale_for(max(-low, high), measure.unit),
    )
    x = picture.axis(x_unit, span[0] / x_size, span[1] / x_size)
    y = picture.axis(y_unit, low / y_size, high / y_size)

    def cut(curve: Curve) -> Curve:
        first, last = np.searchsorted(curve.x, span[0], "right"), np.searchsorted(curve.x, span[1])
        kept = slice(max(first - 1, 0), last + 1)
        return curve._replace(x=curve.x[kept] / x_size, y=curve.y[kept] / y_size)

    colours = {curve.label: curve.colour for curve in curves}
    marks = [Mark(colours[j.goal.measure.text], j.at / x_size, j.worst / y_size, j.passed) for j in judged]
    return Chart(
        title,
        x,
        y,
        tuple(map(cut, curves)),
        _masks([j.goal for j in judged], colours, x, y, (x_size, y_size)),
        tuple(mark for mark in marks if y.low <= mark.y <= y.high),
        tuple(spread._replace(lower=cut(spread.lower), upper=cut(spread.upper)) for spread in spreads),
        180.0 if measure.kind == "phase" else math.inf,
    )


def _range(
    measure: Measure,
    curves: Sequence[Curve],
    judged: Sequence[_Judged],
    bands: Sequence[Span],
    overview: bool,
) -> Span:
    """Holds every limit and every miss, and the curves as far as that leaves the margins visible."""
    limits = [limit for j in judged for limit in j.limits]
    needed = limits + [j.worst for j in judged if not j.passed and math.isfinite(j.worst)]
    wanted, reach = _extent([c for c in curves if c.pen != DOTTED], bands), _REACH.get(measure.kind, math.inf)
    if overview:
        top = max([0.0, *wanted])
        floor = min(limits) - reach if limits and min(limits) < -reach / 2 else -_DEPTH
        needed += [top, max(min([*wanted, top - 1]), floor)]
    else:
        within = (min(limits) - reach, max(limits) + reach) if limits else (-math.inf, math.inf)
        needed += np.clip(wanted, *within).tolist()
        low, high = min(needed, default=0.0), max(needed, default=0.0)
        # The start may stretch the axis, but not flatten the design.
        needed += np.clip(np.clip(_extent(curves, bands), *within), 2 * low - high, 2 * high - low).tolist()
    low, high = min(needed, default=0.0), max(needed, default=0.0)
    room = (high - low) * (0.06 if overview else 0.15)
    return low - room, high + room


def _extent(curves: Sequence[Curve], bands: Sequence[Span]) -> list[float]:
    """The least and the greatest finite value in the bands, if there is any."""
    seen = np.concatenate([np.zeros(0), *(curve.y[inside(curve.x, bands)] for curve in curves)])
    seen = seen[np.isfinite(seen)]
    return [float(seen.min()), float(seen.max())] if len(seen) else []


def _masks(
    goals: Sequence[Goal], colours: dict[str, str], x: Axis, y: Axis, sizes: tuple[float, float]
) -> tuple[Mask, ...]:
    """A mask has its curve's colour, or none if curves share it."""
    found: dict[tuple[float, ...], str] = {}
    least, depth = (x.high - x.low) / 50, (y.high - y.low) / 28
    for goal in goals:
        left, right = (edge / sizes[0] for edge in goal.band)
        if left == right:
            left, right = left - least, right + least
        for limit, side in ((goal.min, -1), (goal.max, 1)):
            if limit is not None:
                box, own = (left, right, limit / sizes[1], limit / sizes[1] + side * depth), goal.measure.text
                found[box] = colours[own] if found.get(box, colours[own]) == colours[own] else INK
    return tuple(Mask(colour, *box) for box, colour in found.items())
