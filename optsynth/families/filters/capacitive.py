"""Filters of open half-wave resonators, coupled at their ends by gaps, or by chips where a gap gives too little."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.elements.expression import Value
from optsynth.elements.junctions.catalogue import MODELS
from optsynth.elements.packages import PACKAGES
from optsynth.families.filters.drawing import Draft, FilterSketch, Request, side_of
from optsynth.families.filters.synthesis import inverters, notch_branch, notch_widths, series_coupling

_GAP_ROOM = 1.1  # a gap must start this far above the fab's least, or the search could not close it further
_RIPPLE_SHARE = 0.6


class _Coupling(NamedTuple):
    """A gap, or None for a capacitor; and the length of resonator that the copper at its end stands for."""

    reactance: float
    gap: float | None
    less: float


def bandpass(request: Request) -> list[Draft]:
    """More ripple takes less coupling, so some of the match's margin is given up if that saves chips."""
    ripple = max(request.ripple, min(_RIPPLE_SHARE * request.mask.ripple, 0.5))
    sketch = min(_in_line(request), _in_line(replace(request, ripple=ripple)), key=_chips)
    return [Draft(sketch, _detail(sketch))]


def _in_line(request: Request) -> FilterSketch:
    brief, level, order = request.brief, request.level, request.order
    sketch = FilterSketch(request)
    strip = sketch.slender_strip("r", level)
    outer = [brief.resistance(1), *[level] * (order - 1), brief.resistance(2)]
    values = inverters(request.g, request.mask.width)
    sketch.want("an inverter", max(values), (0, 0.8), "times the line's admittance")
    reactances, angles = zip(
        *(series_coupling(j, level, far) for j, far in zip(values, outer, strict=True)), strict=True
    )
    couplings = [_coupling(sketch, strip.size, reactance) for reactance in reactances]
    ends = [sketch.strip(None, resistance).size for resistance in (outer[0], outer[-1])]
    widths = [ends[0], *[strip.size] * order, ends[1]]
    node = sketch.feed(1, "+x")
    for index, coupling in enumerate(couplings):
        name, sides = str(index + 1), (widths[index], widths[index + 1])
        node = _couple(sketch, name, sketch.twin(index, order + 1), node, coupling, sides, "+x")
        if index < order:
            angle, less = 180 - angles[index] - angles[index + 1], coupling.less + couplings[index + 1].less
            length = sketch.length(sketch.twin(index, order), strip, angle, (0.7 * angle, 200), less)
            sketch.line(f"t{name}", node, node := f"n{name}", strip, length)
    sketch.end_at(node, 2)
    return sketch


def bandstop(request: Request) -> list[Draft]:
    """The resonators stand on the through line, a quarter wave apart."""
    order, levels = request.order, request.levels(request.order)
    sketch = FilterSketch(request, symmetric=order % 2 == 1)
    strip = sketch.slender_strip("r", request.level)
    node = sketch.feed(1, "+x")
    for index, width in enumerate(notch_widths(request.g, request.mask.width)):
        name, twin, side = str(index + 1), sketch.twin(index, order), side_of(index)
        sketch.want("a notch", 100 * width, (0, 25), "%")
        reactance, angle = notch_branch(width)
        coupling, root = _coupling(sketch, strip.size, reactance * request.level), node
        if coupling.gap:  # it needs a strip's end to face
            reach = sketch.on_grid(least := 2 * request.brief.limits.min_gap, least)
            sketch.line(f"spur{name}", node, root := f"root{name}", strip, reach, side)
        root = _couple(sketch, name, twin, root, coupling, (strip.size, strip.size), side)
        less = coupling.less + sketch.end_length(strip.size)
        sketch.stub(
            f"s{name}", root, strip, sketch.length(twin, strip, angle, (0.7 * angle, 200), less), "open", side
        )
        if index + 1 < order:
            twin = "t" + sketch.twin(index, order - 1)
            line = sketch.slender_strip(twin, math.sqrt(levels[index] * levels[index + 1]))
            # Off resonance each branch is a capacitor, which lengthens the lines beside it.
            angle = 90 - math.degrees(math.atan(1 / reactance)) / 2
            sketch.line(
                f"t{name}", node, node := f"n{name}", line, sketch.length(twin, line, angle, (30, 135))
            )
    sketch.end_at(node, 2)
    return [Draft(sketch, _detail(sketch))]


def _coupling(sketch: FilterSketch, width: Value, reactance: float) -> _Coupling:
    brief, board = sketch.brief, sketch.brief.board
    if board is None:
        return _Coupling(reactance, None, 0.0)
    size = sketch.start(width)
    wave = brief.wave(size, sketch.f)
    if model := MODELS[board.medium].get("gap"):
        gaps = np.geomspace(_GAP_ROOM * sketch.gap_range[0], sketch.gap_range[1], 64)
        across, end = model.arms((size, size), (wave, wave), gaps, board.substrate, sketch.f)
        if -across.x_out[0] <= reactance:
            gap = float(np.interp(reactance, -across.x_out, gaps))
            shunt = float(np.interp(gap, gaps, end.b))
            return _Coupling(reactance, gap, shunt * float(np.real(wave.z0) / np.imag(wave.gamma)))
    pad = PACKAGES[sketch.package]
    share = float(np.real(wave.z0 / brief.wave(pad.pad_width, sketch.f).z0))
    less = share * pad.pad_length + sketch.end_length(width) * max(1 - pad.pad_width / size, 0.3)
    return _Coupling(reactance, None, less * board.discontinuities)


def _couple(
    sketch: FilterSketch,
    name: str,
    twin: str,
    node: str,
    coupling: _Coupling,
    widths: tuple[Value, Value],
    direction: str,
) -> str:
    """Adds the coupling at this node, and gives the node behind it."""
    nodes = (node, f"c{name}")
    if coupling.gap is None:
        sketch.chip(name, twin, "capacitor", nodes, coupling.reactance, direction)
    else:
        sketch.add(
            f"gap{name}", "gap", nodes, widths=widths, gap=sketch.gap(twin, coupling.gap), direction=direction
        )
    return nodes[1]


def _chips(sketch: FilterSketch) -> int:
    return sum(element.kind == "capacitor" for element in sketch.elements)


def _detail(sketch: FilterSketch) -> str:
    chips = _chips(sketch)
    return f"{chips} chip capacitor{'s' * (chips > 1)}" if chips and sketch.brief.board else ""
