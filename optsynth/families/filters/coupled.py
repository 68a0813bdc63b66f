"""Filters of parallel-coupled lines."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optsynth.elements.expression import Value, maximum, minimum
from optsynth.families.drawing import Strip
from optsynth.families.filters.drawing import Draft, FilterSketch, Request, Unbuildable, side_of
from optsynth.families.filters.synthesis import coupled_modes, inverters, notch_coupling, notch_widths
from optsynth.lines.planar import MEDIA
from optsynth.lines.synthesis import pair_for
from optsynth.network.board import Board
from optsynth.network.netlist import GROUND, Element

# Resonators of higher impedance than the ports need less coupling at the ends, and narrow strips give more.
_RAISES = (1.0, 1.25, 1.5, 1.8, 2.2)


class _Pair(NamedTuple):
    """The keys of a `coupled` element but for its length, and its strips with the modes' mean wavelength."""

    keys: dict[str, Value]
    strip: Strip


def bandpass(request: Request) -> list[Draft]:
    """Open half-wave resonators, each beside its neighbours for half its length."""
    _need_pairs(request)
    centre = sum(request.mask.span) / 2
    modes = min(
        (_bandpass_modes(request, request.level * factor) for factor in _RAISES),
        key=lambda pairs: _strain(request, pairs, centre),
    )
    sketch = FilterSketch(request, centre)
    node = sketch.feed(1, "+x")
    for index, (even, odd) in enumerate(modes):
        twin = sketch.twin(index, len(modes))
        pair = _pair(sketch, twin, even, odd, twin)
        # Ideal sections of unequal length would let needles through at twice the centre frequency.
        name = twin if request.brief.board else "k"
        length = sketch.length(name, pair.strip, 90, (60, 115), sketch.end_length(pair.strip.size))
        _add_pair(sketch, f"k{index + 1}", (node, node := f"n{index + 1}"), pair, length, "left")
    sketch.end_at(node, 2)
    # Open ends lie to the right before each joint and to the left after it: the wider strip keeps clear of both.
    _offset_steps(sketch, lambda a, b: maximum(a["width"] - b["width"], b["width"] - a["width"]) / 2)
    return [Draft(sketch)]


def bandstop(request: Request) -> list[Draft]:
    """Resonators beside the through line: open half waves bent into an L, or shorted quarter waves.

    On a board the open ones are preferred, since no via detunes them; the shorted ones allow wider gaps.
    """
    _need_pairs(request)
    if request.brief.board or not request.brief.limits.vias:
        sketch = _notches(request, "open")
        if not (sketch.unmet and request.brief.limits.vias):
            return [Draft(sketch, "half-wave resonators")]
    return [Draft(_notches(request, "short"), "shorted quarter-wave resonators")]


def _notches(request: Request, end: str) -> FilterSketch:
    """All resonators point the same way, which keeps them a quarter wave apart, so there is no mirror image.

    Instead they share what they can: a search through four-port elements is slow in each variable.
    """
    sketch = FilterSketch(request, sum(request.mask.span) / 2)
    node, count = sketch.feed(1, "+x"), request.order
    widths = notch_widths(request.g, request.mask.width)
    for index, (width, level) in enumerate(zip(widths, request.levels(count), strict=True)):
        name, side = str(index + 1), side_of(index)
        coupling = notch_coupling(width * (2 if end == "open" else 1))
        ratio = math.sqrt((1 + coupling) / (1 - coupling))
        pair = _pair(sketch, name, level * ratio, level / ratio, "t" if sketch.symmetric else name)
        root, less = _tail(sketch, name, pair.strip, end, side)
        length = sketch.length("k" if end == "open" else name, pair.strip, 90, (45, 120), less)
        nodes = (node, node := f"n{name}", f"tip{name}", root)
        _add_pair(sketch, f"k{name}", nodes, pair, length, "left" if side == "+y" else "right")
        if index + 1 < count:
            spacer = pair.strip if request.brief.board else sketch.strip("t", level)
            angle = max(360 * less / spacer.wavelength, 3)
            length = sketch.length("t" + sketch.twin(index, count - 1), spacer, angle, (1, 90))
            sketch.line(f"t{name}", node, node := f"m{name}", spacer, length)
    sketch.end_at(node, 2)
    _offset_steps(sketch, _flush_beside_resonator)
    return sketch


def _tail(sketch: FilterSketch, name: str, strip: Strip, end: str, side: str) -> tuple[str, float]:
    """Adds what a resonator has beyond its coupled part. Gives their joint, and by how much that part is shorter."""
    brief, root, less = sketch.brief, f"root{name}", 0.0
    if brief.board:
        size = sketch.start(strip.size)
        sketch.add(f"end{name}", "open_end", (f"tip{name}",), width=strip.size)
        less = sketch.end_length(size) + size / 2 * brief.board.discontinuities  # the tip and the corner
        strip = Strip(strip.size, brief.wavelength(size, sketch.f))
    if end == "open":
        length = sketch.length(name, strip, 90, (45, 135), less + sketch.end_length(strip.size))
        sketch.stub(f"s{name}", root, strip, length, end, side)
        return root, 0.0
    if brief.board is None:
        return GROUND, 0.0
    # The via's land must clear the corner.
    tail = sketch.on_grid(least := brief.limits.via_diameter + max(brief.limits.min_gap, size / 2), least)
    sketch.stub(f"s{name}", root, strip, tail, end, side)
    return root, less + tail + sketch.via_length(size)


def _flush_beside_resonator(a: Element, b: Element) -> Value:
    return (a["width"] - b["width"]) * (0.5 if (a["side"] or b["side"]) == "left" else -0.5)


def _need_pairs(request: Request) -> None:
    board = request.brief.board
    if board and MEDIA[board.medium].coupled is None:
        raise Unbuildable(f"needs coupled lines, of which there is no model in {board.medium}")


def _bandpass_modes(request: Request, impedance: float) -> list[tuple[float, float]]:
    low, high = request.mask.span
    values = inverters(request.g, min(request.mask.width, 2 * max(high - low, 1e-3 * high) / (high + low)))
    # The outer strip of an end pair is a quarter-wave transformer between the port and the inverter.
    for place, port in ((0, 1), (-1, 2)):
        values[place] *= math.sqrt(request.brief.resistance(port) / impedance)
    return [(impedance * even, impedance * odd) for even, odd in map(coupled_modes, values)]


def _strain(request: Request, modes: list[tuple[float, float]], f: float) -> float:
    """By what factor the end pairs, which are the tightest, miss the limits; 1 if they keep to them."""
    brief, factors = request.brief, [1.0]
    for even, odd in (modes[0], modes[-1]):
        if brief.board:
            (width, gap), (low, high) = _sizes(brief.board, even, odd, f), brief.width_range(f)
            factors += [brief.limits.min_gap / gap, low / width, width / high]
        else:
            factors += [brief.limits.impedance[0] / odd, even / brief.limits.impedance[1]]
    return max(factors)


@lru_cache(maxsize=256)
def _solved(board: Board, even: float, odd: float, f: float) -> tuple[float, float]:
    return pair_for(board.medium, even, odd, board.substrate, f, nearest=True)


def _sizes(board: Board, even: float, odd: float, f: float) -> tuple[float, float]:
    """Width and gap. Mirror images differ by rounding only, and are solved once."""
    return _solved(board, round(even, 6), round(odd, 6), f)


def _pair(sketch: FilterSketch, name: str, even: float, odd: float, strips: str) -> _Pair:
    """The coupling is the variable of `name`, and the width that of `strips`."""
    brief, f = sketch.brief, sketch.f
    if brief.board is None:
        low, high = brief.limits.impedance
        for impedance in (even, odd):
            sketch.want("a mode impedance", impedance, (low, high), "ohm")
        # Their difference is the coupling: as a variable of its own it stays positive, and well scaled.
        split = sketch.variable(f"dz_{name}", "ohm", even - odd, (even - odd) / 30, high - low)
        strip = sketch.strip(name, odd)
        return _Pair({"even": minimum(strip.size + split, high), "odd": strip.size}, strip)
    width, gap = _sizes(brief.board, even, odd, f)
    low, high = brief.width_range(f)
    sketch.want("a strip", width, (low, high), "mm", 1e-3)
    widest = min(high, max(2 * width, brief.width(sketch.request.level, f)))
    keys = {"width": sketch.variable(f"w_{strips}", "m", width, low, widest), "gap": sketch.gap(name, gap)}
    model = MEDIA[brief.board.medium].coupled
    assert model is not None
    modes = model(sketch.start(keys["width"]), sketch.start(keys["gap"]), brief.board.substrate, f)
    return _Pair(keys, Strip(keys["width"], 4 * math.pi / float(np.imag(modes.even.gamma + modes.odd.gamma))))


def _add_pair(
    sketch: FilterSketch, name: str, nodes: tuple[str, ...], pair: _Pair, length: Value, side: str
) -> None:
    extent = {"length": length} if sketch.brief.board else {"angle": length, "at": sketch.f}
    sketch.add(name, "coupled", nodes, **pair.keys, **extent, side=side, direction="+x")


def _offset_steps(sketch: FilterSketch, offset: Callable[[Element, Element], Value]) -> None:
    """Puts one-sided steps between the strips of the through path, where centred ones would close the gaps."""
    if sketch.brief.board is None:
        return
    for a, b in pairwise([e for e in sketch.elements if e.kind in ("line", "coupled")]):
        if a["width"] != b["width"]:
            place, behind = [e.name for e in sketch.elements].index(b.name), f"{b.nodes[0]}_1"
            keys = {"widths": (a["width"], b["width"]), "offset": offset(a, b)}
            step = Element(f"step_{b.name}", "step", (b.nodes[0], behind), keys)
            sketch.elements[place : place + 1] = [step, replace(b, nodes=(behind, *b.nodes[1:]))]
