"""Pictures as inline SVG, each with the numbers that the page's script shows under the pointer.

A chart is placed in percentages and stretches with the page, while its text and pens keep their size.
"""

import json
from collections.abc import Iterator

import numpy as np
from markupsafe import Markup, escape
from numpy.typing import ArrayLike

from optsynth.report.picture import (
    DOT_PER_PEN,
    FAILED,
    GRID,
    INK,
    SMITH_EDGE,
    Chart,
    Curve,
    LegendEntry,
    Pen,
    Smith,
    strokes,
)

_SIDE = 10_000  # of the square in which curves are drawn, in whole numbers
_FAR = 50  # sides beyond the frame at which a curve is held, so that its numbers stay small


def draw_chart(chart: Chart) -> Markup:
    """The grid and its numbers, the curves in a square that is stretched to the frame, and the worst points."""

    def across(x: float) -> str:
        return f"{100 * chart.x.share(x):.2f}%"

    def down(y: float) -> str:
        return f"{100 - 100 * chart.y.share(y):.2f}%"

    items = []
    for x, text in chart.x.ticks:
        items.append(f'<line x1="{across(x)}" x2="{across(x)}" y2="100%" stroke="{GRID}"/>')
        items.append(f'<text x="{across(x)}" y="100%" dy="16" text-anchor="middle">{text}</text>')
    for y, text in chart.y.ticks:
        items.append(f'<line y1="{down(y)}" y2="{down(y)}" x2="100%" stroke="{GRID}"/>')
        items.append(f'<text x="-6" y="{down(y)}" dy="4" text-anchor="end">{text}</text>')
    quantity = "angle from broadside" if chart.x.unit == "deg" else "frequency"
    items.append(f'<text x="50%" y="100%" dy="32" text-anchor="middle">{quantity}, {chart.x.unit}</text>')
    items.append(f'<text x="-6" y="-9" text-anchor="end">{chart.y.unit}</text>')
    items.append(f'<svg viewBox="0 0 {_SIDE} {_SIDE}" preserveAspectRatio="none">')
    items += [*_draw_contents(chart), '</svg><rect class="frame" width="100%" height="100%"/>']
    for mark in chart.marks:
        paint = f'fill="#fff" stroke="{mark.colour}"' if mark.passed else f'fill="{FAILED}" stroke="#fff"'
        place = f'cx="{across(mark.x)}" cy="{down(mark.y)}" r="{3.5 if mark.passed else 5}"'
        items.append(f'<circle class="worst" {place} {paint} stroke-width="1.5"/>')
    edges = [edge for spread in chart.spreads for edge in (spread.lower, spread.upper)]
    numbers: dict[str, object] = {
        "x": chart.x[:3],
        "y": chart.y[:3],
        "curves": [_numbers(curve) for curve in (*chart.curves, *edges)],
    }
    return _element("chart", chart.title, numbers, items)


def draw_smith(smith: Smith) -> Markup:
    def line(x: np.ndarray, y: np.ndarray) -> str:
        return _line((x / SMITH_EDGE + 1) / 2, (y / SMITH_EDGE + 1) / 2)

    grid = [line(points.real, points.imag) for points in smith.grid]
    items = [
        f'<svg viewBox="0 0 {_SIDE} {_SIDE}">',
        f'<path d="{"".join(grid[1:])}" stroke="{GRID}"/><path class="frame" d="{grid[0]}"/>',
    ]
    for centre, radius in smith.circles:
        x, y = 50 + 50 * centre.real / SMITH_EDGE, 50 - 50 * centre.imag / SMITH_EDGE
        place = f'cx="{x:.2f}%" cy="{y:.2f}%" r="{50 * radius / SMITH_EDGE:.2f}%"'
        items.append(f'<circle class="mask" {place} {_stroke(INK, Pen(1.0, (4, 3)))}/>')
    for curve in smith.drawn:
        items += (_path(curve, line(x, y), len(x)) for x, y in strokes(curve))
    items.append("</svg>")
    for place_at, text in smith.labels:
        x, y = 50 + 50 * place_at.real / SMITH_EDGE, 50 - 50 * place_at.imag / SMITH_EDGE
        items.append(f'<text x="{x:.1f}%" y="{y:.1f}%" dy="4" text-anchor="middle">{text}</text>')
    curves = [
        _numbers(locus.curve)
        | {
            "f": _json_numbers(locus.f, 6),
            "r": _json_numbers(locus.z.real, 2),
            "i": _json_numbers(locus.z.imag, 2),
        }
        for locus in smith.loci
    ]
    axis = (smith.f_unit, -SMITH_EDGE, SMITH_EDGE)
    return _element("smith", smith.title, {"x": axis, "y": axis, "curves": curves}, items)


def draw_swatch(entry: LegendEntry) -> Markup:
    stroke = _stroke(entry.colour, entry.pen or Pen(10, (), entry.opacity))
    return Markup(f'<svg width="22" height="10" aria-hidden="true"><path d="M0 5H22" {stroke}/></svg>')


def _draw_contents(chart: Chart) -> Iterator[str]:
    """Spreads, limits and then the curves, last first, so that the design lies on top."""

    def line(x: ArrayLike, y: ArrayLike) -> str:
        return _line(chart.x.share(x), chart.y.share(y))

    for _, lower, upper, opacity in chart.spreads:
        outline = line(np.r_[lower.x, upper.x[::-1]], np.r_[lower.y, upper.y[::-1]])
        paint = f'fill="{lower.colour}" fill-opacity="{opacity:.2f}"'
        if len(lower.x) == 1:
            paint = _stroke(lower.colour, Pen(16, (), opacity))
        yield f'<path class="spread" d="{outline}" {paint}/>'
    for colour, left, right, level, beyond in chart.limits:
        box = line([left, right, right, left], [level, level, beyond, beyond])
        yield f'<path d="{box}" fill="{colour}" fill-opacity="0.2"/>'
        yield f'<path class="mask" d="{line([left, right], [level, level])}" {_stroke(colour, Pen(1.3))}/>'
    for curve in reversed(chart.curves):
        yield from (_path(curve, line(x, y), len(x)) for x, y in strokes(curve, chart.jump))


def _line(x: np.ndarray, y: np.ndarray) -> str:
    """Through points given as shares of the frame, with y upwards."""
    points = np.rint(np.clip(np.column_stack([x, 1 - y]), -_FAR, _FAR) * _SIDE).astype(int)
    return "M" + ("%d %d " * len(points)) % tuple(points.ravel().tolist())


def _path(curve: Curve, line: str, points: int) -> str:
    if points > 1:
        return f'<path class="curve" d="{line}" {_stroke(curve.colour, curve.pen)}/>'
    dot = Pen(DOT_PER_PEN * curve.pen.width, (), curve.pen.opacity)
    return f'<path class="curve" d="{line}h1" {_stroke(curve.colour, dot)} stroke-linecap="round"/>'


def _stroke(colour: str, pen: Pen) -> str:
    dashes = f' stroke-dasharray="{" ".join(map(str, pen.dashes))}"' if pen.dashes else ""
    return f'stroke="{colour}" stroke-width="{pen.width}" stroke-opacity="{pen.opacity:.2f}"{dashes}'


def _numbers(curve: Curve) -> dict[str, object]:
    names = {"label": curve.label, "source": curve.source, "colour": curve.colour}
    return {**names, "x": _json_numbers(curve.x, 6), "y": _json_numbers(curve.y, 4)}


def _json_numbers(values: np.ndarray, decimals: int) -> list[float | None]:
    rounded = values.round(decimals).astype(object)
    rounded[~np.isfinite(values)] = None
    return list(rounded)


def _element(kind: str, title: str, numbers: dict[str, object], items: list[str]) -> Markup:
    data = escape(json.dumps(numbers, separators=(",", ":")))
    head = f'<svg class="{kind}" role="img" aria-label="{escape(title)}" fill="none" data-numbers="{data}">'
    return Markup("\n".join([head, *items, "</svg>"]))
