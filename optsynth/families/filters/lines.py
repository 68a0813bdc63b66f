"""Filters of single lines: stepped impedances, and rows of open or shorted stubs."""

import math
from collections.abc import Sequence

from optsynth.elements.packages import via_land
from optsynth.families.filters.drawing import Draft, FilterSketch, Request, side_of
from optsynth.families.filters.synthesis import (
    equal_ripple_stubs,
    open_stubs,
    shorted_stubs,
    sparse_stubs,
    stepped_angles,
)

_LEAST_CONTRAST = 2.5  # between the two impedances of a stepped filter; below it there is hardly a stop band


def stepped(request: Request) -> list[Draft]:
    order, (low, high) = request.order, _extremes(request)
    drafts = []
    for wide_first in (True, False):
        sketch = FilterSketch(request, symmetric=order % 2 == 1)
        sketch.want("a line", _LEAST_CONTRAST * low, (0, high), "ohm")
        node = sketch.feed(1, "+x")
        angles = stepped_angles(request.g, low / request.level, high / request.level, wide_first)
        for index, angle in enumerate(angles):
            twin = sketch.twin(index, order)
            strip = sketch.strip(twin, low if wide_first == (index % 2 == 0) else high)
            length = sketch.length(twin, strip, angle, (1, 90))
            sketch.line(f"t{index + 1}", node, node := f"n{index + 1}", strip, length)
        sketch.end_at(node, 2)
        drafts.append(Draft(sketch, f"{'wide' if wide_first else 'narrow'} section first"))
    return drafts


def lowpass_stubs(request: Request) -> list[Draft]:
    """Two starts: Richards' and Kuroda's, and one in which the lines are the inductors of a longer prototype."""
    mask, count = request.mask, 2 * request.order - 1
    stops = [f for stop in mask.stops for f in stop.band] or [2 * mask.f]
    angle = min(max(90 * mask.f / math.sqrt(min(stops) * max(stops)), 25), 65)
    sketch = FilterSketch(request)
    _stub_row(sketch, _scaled(request, open_stubs(request.g, angle)), [angle] * count, "open")

    g, (low, high) = request.prototype(count), _extremes(request)
    angles = stepped_angles(g, low / request.level, high / request.level, True)
    stubs = [math.tan(math.radians(angle)) * low / math.sin(math.radians(a)) for a in angles]
    impedances = [high if index % 2 else max(stubs[index], low) for index in range(count)]
    other = FilterSketch(request)
    _stub_row(other, impedances, [angles[index] if index % 2 else angle for index in range(count)], "open")
    return [Draft(sketch), Draft(other)]


def bandstop_stubs(request: Request) -> list[Draft]:
    centre = sum(request.mask.span) / 2
    nearest = min(abs(f / centre - 1) for band in request.mask.passes for f in band)
    sketch = FilterSketch(request, centre)
    impedances = open_stubs(request.g, 90 * max(1 - nearest, 0.1))
    _stub_row(sketch, _scaled(request, impedances), [90] * len(impedances), "open")
    return [Draft(sketch)]


def bandpass_stubs(request: Request) -> list[Draft]:
    request.need_vias()
    centre = sum(request.mask.span) / 2
    angle = min(90 * request.mask.span[0] / centre, 89.9)
    sketch = FilterSketch(request, centre)
    low, high = (z / request.level for z in sketch.impedance_range)
    choices = [shorted_stubs(request.g, angle, inner) for inner in (0.5, 0.35, 0.7, 0.9)]
    start = min(choices, key=lambda z: max(max(z) / high, 1.5 * low / min(z), 1.0))
    if request.equal_ripple:
        start = equal_ripple_stubs(start, angle, request.ripple, 1)
    _stub_row(sketch, _scaled(request, start), [90] * len(start), "short")
    return [Draft(sketch)]


def highpass_stubs(request: Request) -> list[Draft]:
    """A wide band-pass filter whose lines, twice as long as its stubs, do the work of further stubs."""
    request.need_vias()
    low, high = request.mask.span
    angle, count = min(max(180 / (1 + high / low), 12), 40), 2 * request.order - 1
    start = sparse_stubs(request.prototype(count), angle)
    if request.equal_ripple:
        start = equal_ripple_stubs(start, angle, request.ripple, 2)
    sketch = FilterSketch(request)
    _stub_row(sketch, _scaled(request, start), [angle * (1 + index % 2) for index in range(count)], "short")
    return [Draft(sketch)]


def _extremes(request: Request) -> tuple[float, float]:
    """The impedances with which lines stand in for capacitors and inductors."""
    least, most = request.brief.impedance_range(request.mask.f)
    return min(max(least, request.level / 3.5), most), max(min(most, request.level * 3), least)


def _scaled(request: Request, impedances: Sequence[float]) -> list[float]:
    return [z * level for z, level in zip(impedances, request.levels(len(impedances)), strict=True)]


def _stub_row(sketch: FilterSketch, impedances: Sequence[float], angles: Sequence[float], end: str) -> None:
    """Stub, line, stub, ... from port to port."""
    strips, count = sketch.strips(impedances), len(impedances)
    real = sketch.brief.board and sketch.brief.board.discontinuities
    widths = [sketch.start(strip.size) if real else 0.0 for strip in strips]
    node = sketch.feed(1, "+x")
    for index, (strip, angle) in enumerate(zip(strips, angles, strict=True)):
        twin, number = sketch.twin(index, count), index // 2 + 1
        if index % 2:
            # A tee's planes lie about a quarter of the branch's width inside its edges.
            less = (widths[index - 1] + widths[index + 1]) / 4
            length = sketch.length(twin, strip, angle, (min(angle / 3, 20), max(135, 2 * angle)), less)
            sketch.line(f"t{number}", node, node := f"n{number}", strip, length)
        else:
            less = sketch.end_length(strip.size) if end == "open" else sketch.via_length(strip.size)
            length = sketch.length(twin, strip, angle, (2, max(90, 1.5 * angle)), less)
            sketch.stub(f"s{number}", node, strip, length, end, side_of(index // 2))
            if sketch.brief.board:
                # A stub much wider than long is a patch, and a via's land must clear the through line.
                size = (
                    via_land(strip.size, sketch.brief.limits.via_diameter)
                    if end == "short"
                    else strip.size / 2
                )
                sketch.constraints.append(length - size)
    sketch.end_at(node, 2)
