"""`report.html`: one page that needs no other file and no network."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import jinja2
from markupsafe import Markup

from optsynth import __version__
from optsynth.layout.layers import MEASUREMENT
from optsynth.layout.svg import draw_annotated
from optsynth.report import sheets, svg
from optsynth.report.antenna import antenna_charts, describe_antenna
from optsynth.report.charts import response_charts, yield_charts
from optsynth.report.measurement import measurement_charts
from optsynth.report.picture import Chart, Smith, legend
from optsynth.report.smith import smith_charts
from optsynth.report.tables import format_goal
from optsynth.report.traces import traces_of
from optsynth.schematic.svg import draw_schematic
from optsynth.tolerance.interval import CONFIDENCE, Share
from optsynth.tolerance.study import SCOPE

if TYPE_CHECKING:
    from optsynth.result import Result

_FOLDER = Path(__file__).parent
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_FOLDER),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    optimized=False,  # folding constants takes longer than it saves in one rendering
)


class _PageFigure(NamedTuple):
    title: str
    svg: Markup
    legend: list[tuple[Markup, str]]
    note: str


class _Headline(NamedTuple):
    """`style` is a class of the page."""

    word: str
    style: str
    text: str


def render_page(result: Result) -> str:
    """The same result always gives the same text."""
    traces, layout, study = traces_of(result), result.drawn_layout, result.yield_study
    pictures: list[Chart | Smith] = [*response_charts(result, traces), *smith_charts(result, traces)]
    return _TEMPLATES.get_template("page.html").render(
        result=result,
        verdict=_word_verdict(result),
        facts=sheets.list_facts(result),
        goals=sheets.goals_sheet(result),
        figures=map(_draw_figure, pictures),
        antenna=result.antenna and describe_antenna(result.antenna),
        antenna_figures=map(_draw_figure, antenna_charts(result, traces)),
        estimates=sheets.estimates_sheet(result),
        measured_figures=map(_draw_figure, measurement_charts(result)),
        fullwave=result.fullwave.summary() if result.fullwave else [],
        schematic=Markup(draw_schematic(result.netlist)),
        layout=Markup(draw_annotated(layout, result.spec.name)) if layout else None,
        elements=sheets.elements_sheet(result),
        parts=sheets.parts_sheet(result),
        runners_up=sheets.runners_up_sheet(result),
        yield_lines=_yield_lines(result),
        yield_tables=(sheets.goal_yields_sheet(study), sheets.tolerances_sheet(result, study))
        if study
        else (),
        yield_figures=map(_draw_figure, yield_charts(result, traces)),
        spec=result.request.with_correction(None).to_yaml(),
        version=__version__,
        style=Markup((_FOLDER / "page.css").read_text("utf-8")),
        script=Markup((_FOLDER / "page.js").read_text("utf-8")),
    )


def render_in_frame(result: Result) -> str:
    """The page for a notebook, in a frame that keeps its styles apart from the notebook's."""
    frame = '<iframe title="optsynth report" style="width:100%;height:720px;border:0" srcdoc="{}"></iframe>'
    return str(Markup(frame).format(render_page(result)))


def _draw_figure(picture: Chart | Smith) -> _PageFigure:
    keys = [(svg.draw_swatch(entry), entry.text) for entry in legend(picture)]
    if isinstance(picture, Smith):
        return _PageFigure(picture.title, svg.draw_smith(picture), keys, picture.note)
    return _PageFigure(picture.title, svg.draw_chart(picture), keys, "")


def _word_verdict(result: Result) -> _Headline:
    sentences = _describe_goals(result)
    if result.is_unfinished:
        return _Headline("UNFINISHED", "fail", " ".join(["The search was interrupted.", *sentences]))
    rules = [violation.rule for violation in result.violations]
    broken = sum(rule not in ("yield", MEASUREMENT) for rule in rules)
    if MEASUREMENT in rules:
        sentences.insert(0, "The measurement does not bear out a pass.")
    if "yield" in rules:
        sentences.insert(0, "The yield is under its target.")
    if broken:
        sentences.insert(0, f"The layout breaks {broken} {'rules' if broken > 1 else 'rule'}.")
    text = " ".join(sentences)
    if not result.passed:
        return _Headline("FAIL", "fail", text)
    return _Headline("PASS", "pass", text) if result.goals else _Headline("NO GOALS", "no-goals", text)


def _describe_goals(result: Result) -> list[str]:
    """How many are met, and which is the tightest."""
    goals = result.goals
    if not goals:
        return ["The spec has no goals to judge."]
    missed = sum(not goal.passed for goal in goals)
    if len(goals) == 1:
        count = f"The goal is {'missed' if missed else 'met'}"
    else:
        count = f"Goals missed: {missed} of {len(goals)}," if missed else "Every goal is met"
    tightest = format_goal(min(goals, key=lambda goal: (goal.passed, goal.scaled_margin)))
    return [
        f"{count} {result.rests_on.text}.",
        f"Tightest: {tightest.measure}, with a margin of {tightest.margin} at {tightest.at}.",
    ]


def _yield_lines(result: Result) -> list[str]:
    study = result.yield_study
    if study is None:
        return []
    share, corner = Share(study.estimate, study.interval), study.worst_corner
    lines = [f"{share} of {study.samples:,} boards meet every goal, at {100 * CONFIDENCE:.0f} % confidence."]
    if study.nominal and study.centred:
        kept = "centred" if study.centred.estimate > study.nominal.estimate else "nominal"
        lines.append(f"Nominal design {study.nominal}, centred {study.centred}; this is the {kept} one.")
    if corner.deviations:
        lines.append(
            f"In the worst corner, with every tolerance at a limit, {corner.measure} has a scaled margin of "
            f"{corner.scaled_margin:.2f} dB. A normal tolerance's limit is 3σ."
        )
    return [*lines, SCOPE]
