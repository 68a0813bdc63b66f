"""`report.html`: one page that needs no other file and no network."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
from markupsafe import Markup

from optsynth import __version__
from optsynth.layout.svg import draw_annotated
from optsynth.report import sheets, svg
from optsynth.report.charts import response_charts, yield_charts
from optsynth.report.picture import Chart, Smith, legend
from optsynth.report.smith import smith_chart
from optsynth.report.tables import goal_row
from optsynth.report.traces import traces_of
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


def page(result: Result) -> str:
    """The same result always gives the same text."""
    traces, layout, study = traces_of(result), result.layout, result.yield_study
    pictures: list[Chart | Smith] = [*response_charts(result, traces), smith_chart(result, traces)]
    return _TEMPLATES.get_template("page.html").render(
        result=result,
        verdict=_verdict(result),
        facts=sheets.facts(result),
        goals=sheets.goals_table(result),
        figures=map(_figure, pictures),
        fullwave=result.fullwave.summary() if result.fullwave else [],
        layout=Markup(draw_annotated(layout, result.spec.name)) if layout and layout.pieces else None,
        elements=sheets.elements_table(result),
        parts=sheets.parts_table(result),
        runners_up=sheets.runners_up_table(result),
        yield_lines=_yield_lines(result),
        yield_tables=sheets.yield_tables(result, study) if study else (),
        yield_figures=map(_figure, yield_charts(result, traces)),
        spec=result.request.to_yaml(),
        version=__version__,
        style=Markup((_FOLDER / "page.css").read_text("utf-8")),
        script=Markup((_FOLDER / "page.js").read_text("utf-8")),
    )


def framed(result: Result) -> str:
    """The page for a notebook, in a frame that keeps its styles apart from the notebook's."""
    frame = '<iframe title="optsynth report" style="width:100%;height:720px;border:0" srcdoc="{}"></iframe>'
    return str(Markup(frame).format(page(result)))


def _figure(picture: Chart | Smith) -> dict[str, Any]:
    return {
        "title": picture.title,
        "svg": svg.smith_svg(picture) if isinstance(picture, Smith) else svg.chart_svg(picture),
        "legend": [(svg.swatch(entry), entry.text) for entry in legend(picture)],
        "note": picture.note if isinstance(picture, Smith) else "",
    }


def _verdict(result: Result) -> dict[str, str]:
    goals, broken = result.goals, len(result.violations)
    basis = "in full-wave simulation" if result.fullwave else "within the circuit model"
    sentences = [f"The layout breaks {broken} rule{'s' * (broken > 1)}."] * bool(broken)
    if goals:
        missed, goal = sum(not goal.passed for goal in goals), sheets.tightest(goals)
        if len(goals) == 1:
            count = f"The goal is {'missed' if missed else 'met'}"
        else:
            count = f"Goals missed: {missed} of {len(goals)}," if missed else "Every goal is met"
        sentences.append(f"{count} {basis}.")
        name, *_, at, margin, _ = goal_row(goal)
        sentences.append(f"Tightest: {name}, with a margin of {margin} at {at}.")
    else:
        sentences.append("The spec has no goals to judge.")
    word = "FAIL" if not result.passed else "PASS" if goals else "NO GOALS"
    return {"word": word, "style": word.lower().replace(" ", "-"), "text": " ".join(sentences)}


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
