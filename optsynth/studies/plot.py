"""The trade-off: each design's least margin against what the study varies, its size and its yield."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from optsynth.report.png import to_png
from optsynth.spec.text import shown
from optsynth.spec.units import SYMBOLS, format_quantity
from optsynth.studies.rows import FAIL, PASS
from optsynth.studies.table import Line, quantity_of, text_of

_MOST_KEYS = 6
_MOST_LABELS = 16
_COLUMNS = 3
_STYLES = {PASS: {"color": "#0072b2", "marker": "o"}, FAIL: {"color": "#d55e00", "marker": "x"}}


class _Panel(NamedTuple):
    """A row that has no place in it is at NaN. `better` is the sign of the way in which one would like to go."""

    label: str
    x: np.ndarray
    ticks: Sequence[str] = ()
    better: int = 0


def load_plotting() -> None:
    """Takes a second, which is better spent while workers start than after the last row."""
    import_module("matplotlib.backends.backend_agg")
    import_module("matplotlib.figure")


def tradeoff(name: str, lines: Sequence[Line], keys: Sequence[str]) -> bytes:
    """As PNG."""
    from matplotlib.figure import Figure

    drawn = [line for line in lines if line.margin is not None]
    panels = _panels(drawn, keys)
    down = -(-len(panels) // _COLUMNS)
    across = -(-len(panels) // down)
    figure = Figure(figsize=(max(4.2 * across, 6.0), 3.4 * down + 0.7), layout="constrained")
    grid = figure.subplots(down, across, sharey=True, squeeze=False)
    for axes, panel in zip(grid.flat, panels, strict=False):
        _draw(axes, panel, drawn)
    for axes in grid.flat[len(panels) :]:
        axes.remove()
    for axes in grid[:, 0]:
        axes.set_ylabel("least margin, dB")
    entries = {k: h for axes in figure.axes for h, k in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=3, frameon=False)
    passed = sum(line.status == PASS for line in lines)
    figure.suptitle(f"{shown(name)[1:-1]}: {passed} of {len(lines)} rows pass", parse_math=False)
    return to_png(figure)


def _panels(lines: Sequence[Line], keys: Sequence[str]) -> list[_Panel]:
    varied = (_varied(key, lines) for key in keys)
    panels = [panel for panel in varied if len(np.unique(panel.x[np.isfinite(panel.x)])) > 1][:_MOST_KEYS]
    panels = panels or [_Panel("row", np.array([line.number for line in lines], dtype=float))]
    sizes = np.array([line.size for line in lines], dtype=float).reshape(-1, 2)
    yields = np.array([line.yields[0] for line in lines], dtype=float)
    costs = (
        _Panel("longer side of the layout, mm", 1e3 * sizes.max(axis=1), better=-1),
        _Panel("yield, %", 100 * yields, better=1),
    )
    return panels + [panel for panel in costs if np.isfinite(panel.x).any()]


def _varied(key: str, lines: Sequence[Line]) -> _Panel:
    given = {index: line.changes[key] for index, line in enumerate(lines) if key in line.changes}
    numbers = {index: found for index, value in given.items() if (found := quantity_of(key, value))}
    units = {unit for _, unit in numbers.values()} - {None}
    x = np.full(len(lines), np.nan)
    if numbers and len(numbers) == len(given) and len(units) <= 1:
        x[list(numbers)] = [number for number, _ in numbers.values()]
        if not (unit := next(iter(units), None)):
            return _Panel(key, x)
        symbol = format_quantity(float(np.nanmax(np.abs(x))), unit).split()[-1]
        return _Panel(f"{key}, {symbol}", x / float(SYMBOLS[unit][symbol]))
    texts = [text_of(value) for value in given.values()]
    places = {text: place for place, text in enumerate(dict.fromkeys(texts), 1)}
    x[list(given)] = [places[text] for text in texts]
    if len(places) > _MOST_LABELS:
        return _Panel(f"{key}, in the study's order", x)
    return _Panel(key, x, [text if len(text) <= 20 else f"…{text[-19:]}" for text in places])


def _draw(axes: Any, panel: _Panel, lines: Sequence[Line]) -> None:
    margins = np.array([line.margin for line in lines], dtype=float)
    statuses, crowded = np.array([line.status for line in lines], dtype=str), len(lines) > 200
    for status, style in _STYLES.items():
        own = statuses == status
        size, alpha = (9, 0.5) if crowded else (24, 0.85)
        if own.any():
            axes.scatter(panel.x[own], margins[own], size, alpha=alpha, linewidths=0.9, label=status, **style)
    usable = np.flatnonzero((statuses == PASS) & np.isfinite(panel.x))
    if panel.better and len(usable) > 1:
        order = usable[np.lexsort((-margins[usable], -panel.better * panel.x[usable]))]
        front = order[margins[order] >= np.maximum.accumulate(margins[order])]
        axes.plot(panel.x[front], margins[front], "k.-", drawstyle="steps-post", lw=1, label="best trade-off")
    if panel.ticks:
        places = range(1, len(panel.ticks) + 1)
        axes.set_xticks(places, panel.ticks, rotation=40, ha="right", parse_math=False)
    elif np.all(panel.x[np.isfinite(panel.x)] % 1 == 0):
        axes.locator_params("x", integer=True)
    axes.axhline(0, color="0.3", linewidth=0.8)
    axes.grid(alpha=0.25)
    axes.set_xlabel(panel.label, parse_math=False)
