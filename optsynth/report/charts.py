"""Which charts a result gets, and what is on each."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from optsynth.goals.goal import AnyTerm, Goal, Measure, Term
from optsynth.goals.modes import ModeTerm
from optsynth.report.framing import JudgedGoal, frame_chart
from optsynth.report.picture import DASHED, THIN, Chart, Curve, Spread, nth_colour
from optsynth.report.traces import Span, Trace, around, whole_span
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
    "excess_loss": "Loss beyond the split",
    "resistance": "Resistance",
    "reactance": "Reactance",
    "noise_figure": "Noise figure",
    "loop_gain": "Loop gain",
    "mu": "Stability",
    "k": "Rollett's K",
    "antenna_gain": "Realised gain in the band",
    "axial_ratio": "Axial ratio",
}
# Goals whose limits lie further apart than this get a chart each, so that every margin can be seen.
_APART = {"level": 3.0, "ratio": 6.0, "phase": 30.0}
_NARROW = 0.2  # a band of less than this share of the sweep is shown again, enlarged
_SPREAD_OPACITY = 0.14  # of the widest spread; each one inside it is darker by as much again


def s_name(term: AnyTerm, states: int) -> str:
    """`S21`, or `S10,1` from port 10 on, with `@2` for the state of a circuit that has several."""
    row, column = term.row + 1, term.column + 1
    ports = f"{row},{column}" if max(row, column) > 9 else f"{row}{column}"
    name = term.name if isinstance(term, ModeTerm) else f"S{ports}"
    return f"{name}@{term.state + 1}" if states > 1 else name


def term_colours(result: Result) -> dict[AnyTerm, str]:
    """The S-parameters to show: all that port 1 drives, and those that goals name."""
    ports, goals = result.netlist.ports, result.problem.goals
    terms: list[AnyTerm] = [
        Term(row, 0, state) for state in range(result.netlist.states) for row in range(ports)
    ]
    terms += [term for goal in goals for term in goal.measure.terms]
    if ports == 2 and not goals:
        is_reciprocal = np.allclose(result.s[:, 0, 1], result.s[:, 1, 0])
        terms += [Term(1, 1)] if is_reciprocal else [Term(1, 1), Term(0, 1)]
    return {term: nth_colour(index) for index, term in enumerate(dict.fromkeys(terms))}


def response_charts(result: Result, traces: Sequence[Trace]) -> list[Chart]:
    """All S-parameters over the sweep, then a closer look at each kind of goal; without goals, the phases."""
    whole, states, colours = whole_span(result), result.netlist.states, term_colours(result)

    def chart(
        title: str, span: Span, shown: Mapping[Goal, str], goals: Sequence[JudgedGoal], overview: bool = False
    ) -> Chart:
        measure = next(iter(shown)).measure
        return frame_chart(title, span, measure, _curves(shown, traces), goals, overview=overview)

    judged = _with_worst_points(result)
    levels = [_as_level(j, states) for j in judged if _is_level(j.goal.measure)]
    magnitudes = {_to_show("magnitude", s_name(term, states), term): c for term, c in colours.items()}
    charts = [chart("S-parameters", whole, magnitudes, levels, overview=True)]

    # The overview is too coarse for a lower limit, which lies near 0 dB, and for a narrow band.
    enlarged = [j for j in levels if j.goal.min is not None or _is_narrow(j.goal.measure, levels, whole)]
    others = [j for j in judged if j.goal.measure.kind != "magnitude" or j.goal.measure.over]
    for kind, group in _group_by_chart([*enlarged, *others]):
        first_of_measure = {j.goal.measure.text: j.goal for j in reversed(group)}
        shown = {
            goal: nth_colour(index) if goal.measure.over else colours[goal.measure.term]
            for index, goal in enumerate(reversed(first_of_measure.values()))
        }
        charts.append(chart(_TITLES[kind], around([j.goal.band for j in group], whole), shown, group))

    if not judged:
        terms = [term for term in colours if term.column == 0 and (term.row or result.netlist.ports == 1)]
        phases = {_to_show("phase", f"phase({s_name(term, states)})", term): colours[term] for term in terms}
        charts.append(chart(_TITLES["phase"], whole, phases, []))
    return charts


def yield_charts(result: Result, traces: Sequence[Trace]) -> list[Chart]:
    """For each measure, the design as drawn, the median board, and the spreads between opposite percentiles."""
    study = result.yield_study
    if study is None:
        return []
    nominal, colours = traces[0]._replace(source="as drawn"), term_colours(result)
    charts = []
    for text, envelope in study.envelopes.items():
        judged = [JudgedGoal(goal) for goal, _ in study.goals if goal.measure.text == text]
        goal = judged[-1].goal  # the study centres a phase on this one
        colour = nth_colour(0) if goal.measure.over else colours[goal.measure.term]
        lines = [
            Curve(text, f"{percentile} %", colour, THIN, study.f, row)
            for percentile, row in zip(PERCENTILES, envelope, strict=True)
        ]
        middle = len(lines) // 2
        curves = [*_curves({goal: colour}, [nominal]), lines[middle]._replace(source="median", pen=DASHED)]
        spreads = []
        for n in range(middle):
            label = f"{PERCENTILES[n]} to {PERCENTILES[-1 - n]} %"
            spreads.append(Spread(label, lines[n], lines[-1 - n], _SPREAD_OPACITY * (n + 1)))
        for _, group in _group_by_chart(judged):
            span = around([j.goal.band for j in group], whole_span(result))
            charts.append(frame_chart(f"Spread of {text}", span, goal.measure, curves, group, spreads))
    return charts


def _with_worst_points(result: Result) -> list[JudgedGoal]:
    """The spec's goals, each with what the verdict found for it, if it judged it."""
    found = {(g.measure, g.band, g.min, g.max): (g.at, g.worst, g.passed) for g in reversed(result.goals)}
    return [
        JudgedGoal(g, *found.get((g.measure.text, g.band, g.min, g.max), ())) for g in result.problem.goals
    ]


def _is_level(measure: Measure) -> bool:
    """Whether it limits the magnitude of one S-parameter."""
    return measure.kind in ("magnitude", "vswr") and measure.over is None


def _is_narrow(measure: Measure, levels: Sequence[JudgedGoal], whole: Span) -> bool:
    """Whether all upper limits on it lie in a small part of the sweep."""
    bands = [j.goal.band for j in levels if j.goal.measure == measure and j.goal.min is None]
    low, high = around(bands, whole)
    return high - low < _NARROW * (whole[1] - whole[0])


def _as_level(judged: JudgedGoal, states: int) -> JudgedGoal:
    """A loss or a VSWR as the S-parameter that it limits."""
    goal, term = judged.goal, judged.goal.measure.term
    worst, _ = replace(goal, min=judged.worst, max=judged.worst).decibels  # converted as a limit would be
    level = Goal(Measure(s_name(term, states), "magnitude", term), goal.band, *goal.decibels)
    return judged._replace(goal=level, worst=math.nan if worst is None else worst)


def _to_show(kind: str, text: str, term: AnyTerm) -> Goal:
    """A measure to show, as a goal whose limits centre a phase on 0."""
    return Goal(Measure(text, kind, term), (0.0, 0.0), -1.0, 1.0)


def _group_by_chart(judged: Sequence[JudgedGoal]) -> Iterator[tuple[str, list[JudgedGoal]]]:
    """By kind of chart, and within a kind those whose limits lie near the first one's."""
    for kind in _TITLES:
        waiting = [j for j in judged if j.limits and _chart_kind(j.goal) == kind]
        while waiting:
            level, apart = np.mean(waiting[0].limits), _APART.get(kind, math.inf)
            group = [j for j in waiting if abs(np.mean(j.limits) - level) <= apart]
            waiting = [j for j in waiting if j not in group]
            yield kind, group


def _chart_kind(goal: Goal) -> str:
    if goal.measure.kind != "magnitude":
        return goal.measure.kind
    if goal.measure.over:
        return "ratio"
    return "in_band" if goal.min is None else "level"


def _curves(shown: Mapping[Goal, str], traces: Sequence[Trace]) -> list[Curve]:
    """Each measure in its colour, for each trace."""
    return [
        Curve(goal.measure.text, trace.source, colour, trace.pen, trace.response.f, trace.of(goal))
        for trace in traces
        for goal, colour in shown.items()
    ]
