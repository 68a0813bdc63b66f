"""Filters of open half-wave resonators, coupled at their ends by gaps, or by chips where a gap gives too little."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.elements.expression import Value
from optsynth.elements.junctions.catalogue import MODELS
from optsynth.elements.packages import PACKAGES
from optsynth.families.drawing import Strip
from optsynth.families.filters.drawing import FilterDrawing, FilterVariant, Prototype, side_of
from optsynth.families.filters.synthesis import inverters, notch_branch, notch_widths, series_coupling

_GAP_ROOM = 1.1  # a gap must start this far above the fab's least, or the search could not close it further
_GAP_STEPS = 64  # between which a gap's reactance is interpolated
_RIPPLE_SHARE, _MOST_RIPPLE = 0.6, 0.5  # of the mask's ripple, and in dB, that may be spent to save chips
_STRONGEST_INVERTER = 0.8  # towards 1, a series capacitor that acts as one becomes a short circuit
_WIDEST_NOTCH = 25.0  # per cent; a wider one is better made by an open stub with no capacitor
_LEAST_FRINGE = 0.3  # of an open end's, which is left even where a pad covers the end
_SHORTEST_SHARE, _LONGEST = 0.7, 200.0  # a resonator may shrink to this share, or grow to this many degrees
_SPACER_SPAN = (30.0, 135.0)  # degrees: the branches beside a spacer take up part of its quarter wave


class _Coupling(NamedTuple):
    """A gap, or None for a capacitor; and the length of resonator that the copper at its end stands for."""

    reactance: float
    gap: float | None
    less: float


def bandpass(prototype: Prototype) -> list[FilterVariant]:
    """More ripple takes less coupling, so some of the match's margin is given up if that saves chips."""
    ripple = max(prototype.ripple, min(_RIPPLE_SHARE * prototype.mask.ripple, _MOST_RIPPLE))
    choices = [
        FilterVariant(p, p.mask.f, _draw_in_line) for p in (prototype, replace(prototype, ripple=ripple))
    ]
    chips, variant = min(((_count_chips(choice), choice) for choice in choices), key=lambda entry: entry[0])
    return [_with_detail(variant, chips)]


def bandstop(prototype: Prototype) -> list[FilterVariant]:
    """The resonators stand on the through line, a quarter wave apart."""
    variant = FilterVariant(prototype, prototype.mask.f, _draw_branches, symmetric=prototype.order % 2 == 1)
    return [_with_detail(variant, _count_chips(variant))]


def _count_chips(variant: FilterVariant) -> int:
    """That stand in for gaps on a board."""
    if variant.prototype.targets.board is None:
        return 0
    return sum(element.kind == "capacitor" for element in variant.draw_trial().elements)


def _with_detail(variant: FilterVariant, chips: int) -> FilterVariant:
    return replace(variant, detail=f"{chips} chip capacitor{'s' if chips > 1 else ''}") if chips else variant


def _draw_in_line(drawing: FilterDrawing) -> None:
    """Coupling, resonator, coupling, ... Each resonator is half a wave, less what its two couplings stand for."""
    prototype, targets, node = drawing.prototype, drawing.targets, drawing.nodes[0]
    level, order = prototype.level, prototype.order
    strip = drawing.slender_strip("r", level)
    values = inverters(prototype.g, prototype.mask.width)
    drawing.check("an inverter", max(values), (0, _STRONGEST_INVERTER), "times the line's admittance")
    beyond = [targets.resistance(1), *[level] * (order - 1), targets.resistance(2)]
    capacitors = [series_coupling(value, level, far) for value, far in zip(values, beyond, strict=True)]
    couplings = [_size_coupling(drawing, strip.size, reactance) for reactance, _ in capacitors]
    widths = [drawing.port_strip(1).size, *[strip.size] * order, drawing.port_strip(2).size]
    for index, coupling in enumerate(couplings):
        name, sides = str(index + 1), (widths[index], widths[index + 1])
        node = _draw_coupling(drawing, name, drawing.twin(index, order + 1), node, coupling, sides, "+x")
        if index < order:
            angle = 180 - capacitors[index][1] - capacitors[index + 1][1]
            less = coupling.less + couplings[index + 1].less
            length = _resonator_length(drawing, drawing.twin(index, order), strip, angle, less)
            drawing.line(f"t{name}", node, f"n{name}", strip, length)
            node = f"n{name}"
    drawing.end_at(node, 2)


def _draw_branches(drawing: FilterDrawing) -> None:
    """Each branch is a coupling and an open stub behind it, which resonate in series."""
    prototype, node = drawing.prototype, drawing.nodes[0]
    order, levels = prototype.order, prototype.levels(prototype.order)
    strip = drawing.slender_strip("r", prototype.level)
    for index, width in enumerate(notch_widths(prototype.g, prototype.mask.width)):
        name, twin, side = str(index + 1), drawing.twin(index, order), side_of(index)
        drawing.check("a notch", 100 * width, (0, _WIDEST_NOTCH), "%")
        reactance, angle = notch_branch(width)
        coupling, root = _size_coupling(drawing, strip.size, reactance * prototype.level), node
        if coupling.gap:  # it needs a strip's end to face
            root = f"root{name}"
            drawing.line(
                f"spur{name}", node, root, strip, drawing.at_least(2 * drawing.targets.limits.min_gap), side
            )
        root = _draw_coupling(drawing, name, twin, root, coupling, (strip.size, strip.size), side)
        length = _resonator_length(
            drawing, twin, strip, angle, coupling.less + drawing.end_length(strip.size)
        )
        drawing.stub(f"s{name}", root, strip, length, "open", side)
        if index + 1 < order:
            twin = "t" + drawing.twin(index, order - 1)
            spacer = drawing.slender_strip(twin, math.sqrt(levels[index] * levels[index + 1]))
            # Off resonance each branch is a capacitor, which lengthens the lines beside it.
            angle = 90 - math.degrees(math.atan(1 / reactance)) / 2
            drawing.line(
                f"t{name}", node, f"n{name}", spacer, drawing.length(twin, spacer, angle, _SPACER_SPAN)
            )
            node = f"n{name}"
    drawing.end_at(node, 2)


def _resonator_length(drawing: FilterDrawing, name: str, strip: Strip, angle: float, less: float) -> Value:
    return drawing.length(name, strip, angle, (_SHORTEST_SHARE * angle, _LONGEST), less)


def _size_coupling(drawing: FilterDrawing, width: Value, reactance: float) -> _Coupling:
    """A gap of this series reactance between strips of this width, if the fab can make it; else a chip."""
    targets, board = drawing.targets, drawing.targets.board
    if board is None:
        return _Coupling(reactance, None, 0.0)
    size = drawing.start(width)
    wave = targets.wave(size, drawing.f)
    if model := MODELS[board.medium].get("gap"):
        least, most = drawing.gap_range
        gaps = np.geomspace(_GAP_ROOM * least, most, _GAP_STEPS)
        across, end = model.arms((size, size), (wave, wave), gaps, board.substrate, drawing.f)
        if -across.x_out[0] <= reactance:
            gap = float(np.interp(reactance, -across.x_out, gaps))
            shunt = float(np.interp(gap, gaps, end.b))
            return _Coupling(reactance, gap, shunt * float(np.real(wave.z0) / np.imag(wave.gamma)))
    if not board.discontinuities:
        return _Coupling(reactance, None, 0.0)
    pad = PACKAGES[drawing.package]
    as_strip = pad.pad_length * float(np.real(wave.z0 / targets.wave(pad.pad_width, drawing.f).z0))
    fringe = drawing.end_length(width) * max(1 - pad.pad_width / size, _LEAST_FRINGE)
    return _Coupling(reactance, None, as_strip + fringe)


def _draw_coupling(
    drawing: FilterDrawing,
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
        drawing.chip(name, twin, "capacitor", nodes, coupling.reactance, direction)
    else:
        gap = drawing.gap(twin, coupling.gap)
        drawing.add(f"gap{name}", "gap", nodes, widths=widths, gap=gap, direction=direction)
    return nodes[1]
