"""The report's pictures, drawn by matplotlib."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, Polygon

from optsynth.layout.features import Area, Drill, Feature, Place, Wire
from optsynth.layout.geometry import STEPS, Outline
from optsynth.layout.layers import BOARD_COLOUR, TOP_COPPER, Layout, Paint
from optsynth.layout.regions import merge_layers
from optsynth.layout.svg import POUR_VEIL
from optsynth.layout.text import MM, format_size
from optsynth.report.antenna import antenna_charts
from optsynth.report.charts import response_charts, yield_charts
from optsynth.report.measurement import measurement_charts
from optsynth.report.picture import (
    DOT_PER_PEN,
    FAILED,
    FAINT,
    GRID,
    INK,
    SMITH_EDGE,
    Chart,
    Curve,
    Pen,
    Smith,
    legend,
    nth_colour,
    strokes,
)
from optsynth.report.smith import smith_charts
from optsynth.report.traces import traces_of

if TYPE_CHECKING:
    from optsynth.result import Result

_POINT = 0.75  # points to a pixel
_WIDTH, _ROW_HEIGHT = 11, 3.8  # inches, for two charts side by side with their legends
_LEGEND_LETTERS = 72  # as many as fit under a chart, where a key takes the room of six


def draw_figure(result: Result) -> Figure:
    traces = traces_of(result)
    pictures: list[Chart | Smith | Layout] = [*response_charts(result, traces), *smith_charts(result, traces)]
    pictures += antenna_charts(result, traces)
    pictures += [result.drawn_layout] if result.drawn_layout else []
    pictures += [*yield_charts(result, traces), *measurement_charts(result)]
    rows = math.ceil(len(pictures) / 2)
    drawn = pyplot.figure(figsize=(_WIDTH, _ROW_HEIGHT * rows), layout="constrained")
    verdict = f"PASS {result.rests_on.text.partition(':')[0]}" if result.goals else "no goals"
    if not result.passed:
        verdict = "FAIL"
    drawn.suptitle(f"{result.spec.name}: {verdict}", parse_math=False, fontweight="bold")
    for number, picture in enumerate(pictures, 1):
        axes = drawn.add_subplot(rows, 2, number)
        if isinstance(picture, Chart):
            draw_chart(axes, picture)
        elif isinstance(picture, Smith):
            draw_smith(axes, picture)
        else:
            draw_layout(axes, picture)
    return drawn


def draw_chart(axes: Axes, chart: Chart) -> None:
    for _, lower, upper, opacity in chart.spreads:
        width = 12 if len(lower.x) == 1 else 0  # at one frequency there is only the edge to see
        axes.fill_between(lower.x, lower.y, upper.y, color=lower.colour, alpha=opacity, linewidth=width)
    for shade, left, right, level, beyond in chart.limits:
        axes.fill_between([left, right], level, beyond, color=shade, alpha=0.2, linewidth=0)
        axes.add_line(_line([left, right], [level, level], shade, Pen(1.3)))
    for curve in reversed(chart.curves):
        _draw_curve(axes, curve, chart.jump)
    for mark in chart.marks:
        face, edge = ("white", mark.colour) if mark.passed else (FAILED, "white")
        axes.plot(mark.x, mark.y, "o", mfc=face, mec=edge, ms=5 if mark.passed else 7.5, clip_on=False)
    axes.set_xticks(*zip(*chart.x.ticks, strict=True))
    axes.set_yticks(*zip(*chart.y.ticks, strict=True))
    quantity = "angle from broadside" if chart.x.unit == "deg" else "frequency"
    axes.set(xlim=chart.x[1:3], ylim=chart.y[1:3], xlabel=f"{quantity}, {chart.x.unit}", ylabel=chart.y.unit)
    axes.set(title=chart.title, axisbelow=True)
    axes.grid(color=GRID)
    _draw_legend(axes, chart, -0.18)


def draw_smith(axes: Axes, smith: Smith) -> None:
    for number, points in enumerate(smith.grid):
        axes.add_line(_line(points.real, points.imag, GRID if number else FAINT, Pen(1.0)))
    for place, text in smith.labels:
        axes.text(place.real, place.imag, text, ha="center", va="center", fontsize=7, color=FAINT)
    for centre, radius in smith.circles:
        axes.add_patch(
            Circle(
                (centre.real, centre.imag),
                radius,
                fill=False,
                edgecolor=INK,
                linestyle="--",
                linewidth=_POINT,
            )
        )
    for curve in smith.drawn:
        _draw_curve(axes, curve)
    axes.set(xlim=(-SMITH_EDGE, SMITH_EDGE), ylim=(-SMITH_EDGE, SMITH_EDGE), aspect=1, title=smith.title)
    axes.set_axis_off()
    axes.text(0.5, -0.01, smith.note, transform=axes.transAxes, ha="center", va="top", size=8, color=FAINT)
    _draw_legend(axes, smith, -0.06)


def draw_layout(axes: Axes, layout: Layout) -> None:
    """On axes in mm, from which its dimensions can be read."""
    for layer, features in merge_layers(layout).items():
        if layer.paint:
            for feature in features:
                _draw_feature(axes, feature, layer.paint)
        if layer is TOP_COPPER:
            for outline in layout.pour:
                _draw_outline(axes, outline, Paint(BOARD_COLOUR, POUR_VEIL))
    for number, port in enumerate(layout.ports, 1):
        _draw_label(axes, f"P{number}", (port.x, port.y), STEPS[(port.heading + 2) % 4], nth_colour(0))
    axes.set(title=f"Layout, {format_size(layout.size)}", xlabel="mm", facecolor=BOARD_COLOUR)
    axes.margins(0.12)
    axes.set_aspect(1, adjustable="datalim")


def _draw_feature(axes: Axes, feature: Feature, paint: Paint) -> None:
    if isinstance(feature, Area):
        _draw_outline(axes, feature.points, paint)
    elif isinstance(feature, Drill):
        centre, radius = (feature.x / MM, feature.y / MM), feature.diameter / 2 / MM
        axes.add_patch(Circle(centre, radius, color=paint.colour, alpha=paint.opacity))
    elif isinstance(feature, Place):
        _draw_outline(axes, feature.outline, paint)
        (dx, dy), half = STEPS[1 - feature.heading % 2], max(feature.widths) / 2
        edge = (feature.x + dx * half, feature.y + dy * half)
        _draw_label(axes, feature.name, edge, (dx, dy), paint.colour)
    elif isinstance(feature, Wire):
        x, y = np.array([feature.start, feature.end]).T / MM
        axes.add_line(_line(x, y, paint.colour, Pen(1.0)))


def _draw_outline(axes: Axes, outline: Outline, paint: Paint) -> None:
    polygon = Polygon(np.array(outline) / MM, color=paint.colour, alpha=paint.opacity, linewidth=0.5)
    polygon.set(fill=paint.filled, linestyle="-" if paint.filled else "--")
    axes.add_patch(polygon)


def _draw_label(axes: Axes, text: str, at: tuple[float, float], side: tuple[int, int], shade: str) -> None:
    place, offset = (at[0] / MM, at[1] / MM), (12 * side[0], 12 * side[1])
    axes.annotate(
        text, place, offset, textcoords="offset points", ha="center", va="center", color=shade, size=9
    ).set_parse_math(False)


def _line(x: np.ndarray | list[float], y: np.ndarray | list[float], shade: str, pen: Pen) -> Line2D:
    line = Line2D(x, y, color=shade, linewidth=pen.width * _POINT, alpha=pen.opacity)
    if pen.dashes:
        line.set_dashes([dash / pen.width for dash in pen.dashes])
    return line


def _draw_curve(axes: Axes, curve: Curve, jump: float = math.inf) -> None:
    for x, y in strokes(curve, jump):
        line = axes.add_line(_line(x, y, curve.colour, curve.pen))
        line.set_label(f"{curve.label}, {curve.source}")
        if len(x) == 1:
            line.set(marker="o", markersize=DOT_PER_PEN * _POINT * curve.pen.width)


def _draw_legend(axes: Axes, picture: Chart | Smith, top: float) -> None:
    entries = legend(picture)
    handles = [
        _line([], [], e.colour, e.pen) if e.pen else Patch(color=e.colour, alpha=e.opacity, linewidth=0)
        for e in entries
    ]
    axes.legend(
        handles,
        [entry.text for entry in entries],
        loc="upper center",
        bbox_to_anchor=(0.5, top),
        ncols=6 if sum(len(entry.text) + 6 for entry in entries[:6]) < _LEGEND_LETTERS else 3,
        fontsize=8,
        frameon=False,
        columnspacing=1.2,
    )
