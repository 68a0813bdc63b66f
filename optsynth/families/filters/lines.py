"""Filters of single lines: stepped impedances, and rows of open or shorted stubs."""

import math
from collections.abc import Sequence
from functools import partial

from optsynth.elements.packages import via_land
from optsynth.families.drawing import Drawing
from optsynth.families.filters.drawing import FilterDrawing, FilterVariant, Prototype, side_of, slender_range
from optsynth.families.filters.synthesis import (
    equal_ripple_stubs,
    open_stubs,
    shorted_stubs,
    sparse_stubs,
    stepped_angles,
)

# Ratios of impedance.
_LEAST_CONTRAST = 2.5  # between the two of a stepped filter; below it there is hardly a stop band
_WIDE_LINE, _NARROW_LINE = 3.5, 3.0  # from the ports': further out, steps and loss take back what is gained
_INNER_SCALES = (0.5, 0.35, 0.7, 0.9)  # of the admittances inside a row of shorted stubs, best first
_WIDE_STUB_ROOM = 1.5  # a stub should start this far above the lowest, where the model of its tee ends
# Degrees.
_STEP_SPAN = (1.0, 90.0)  # beyond a quarter wave, a section no longer acts as one part
_LOWPASS_STUB = (25.0, 65.0)  # at the edge: outside it, Kuroda's identities give impedances too far apart
_HIGHPASS_STUB = (
    12.0,
    40.0,
)  # at the edge: shorter stubs are too narrow, and longer ones leave little pass band
_LONGEST_EDGE = 89.9  # a pass band of one frequency still needs a finite slope
_SHORTEST_EDGE = 9.0  # and so does a stop band that reaches down to nearly 0 Hz
_SHORTEST_STUB, _SHORTEST_LINE = 2.0, 20.0


def stepped(prototype: Prototype) -> list[FilterVariant]:
    """Wide lines for the prototype's capacitors and narrow ones for its inductors, with either at the input."""
    return [
        FilterVariant(
            prototype,
            prototype.mask.f,
            partial(_draw_steps, wide_first=wide_first),
            f"{'wide' if wide_first else 'narrow'} section first",
            symmetric=prototype.order % 2 == 1,
        )
        for wide_first in (True, False)
    ]


def lowpass_stubs(prototype: Prototype) -> list[FilterVariant]:
    """Two starts: Richards' and Kuroda's, and one in which the lines are the inductors of a longer prototype.

    The stubs are a quarter wave long in the middle of the stop bands, as far as their impedances allow.
    """
    mask, level, count = prototype.mask, prototype.level, 2 * prototype.order - 1
    stops = [f for stop in mask.stops for f in stop.band] or [2 * mask.f]
    angle = _clip(90 * mask.f / math.sqrt(min(stops) * max(stops)), _LOWPASS_STUB)
    exact = _stub_row(
        prototype, mask.f, _scale(prototype, open_stubs(prototype.g, angle)), [angle] * count, "open"
    )

    low, high = _extreme_impedances(prototype)
    impedances, angles = [], []
    for index, step in enumerate(
        stepped_angles(prototype.g_of_order(count), low / level, high / level, True)
    ):
        if index % 2:
            impedances.append(high)
            angles.append(step)
        else:  # the stub with the susceptance of the wide section
            stub = math.tan(math.radians(angle)) * low / math.sin(math.radians(step))
            impedances.append(max(stub, low))
            angles.append(angle)
    return [exact, _stub_row(prototype, mask.f, impedances, angles, "open")]


def bandstop_stubs(prototype: Prototype) -> list[FilterVariant]:
    """Richards' low-pass filter, whose first stop band is centred on the one that is wanted."""
    centre = prototype.mask.middle
    nearest = min(abs(f / centre - 1) for band in prototype.mask.passes for f in band)
    impedances = open_stubs(prototype.g, max(90 * (1 - nearest), _SHORTEST_EDGE))
    return [_stub_row(prototype, centre, _scale(prototype, impedances), [90] * len(impedances), "open")]


def bandpass_stubs(prototype: Prototype) -> list[FilterVariant]:
    """Shorted quarter waves a quarter wave apart, at the inner impedance level that best keeps to the limits."""
    prototype.require_vias()
    centre, level = prototype.mask.middle, prototype.level
    angle = min(90 * prototype.mask.span[0] / centre, _LONGEST_EDGE)
    low, high = (z / level for z in slender_range(Drawing.trial(prototype.targets, centre), level))
    choices = [shorted_stubs(prototype.g, angle, inner) for inner in _INNER_SCALES]
    start = min(choices, key=lambda row: max(max(row) / high, _WIDE_STUB_ROOM * low / min(row), 1.0))
    if prototype.equal_ripple:
        start = equal_ripple_stubs(start, angle, prototype.ripple, 1)
    return [_stub_row(prototype, centre, _scale(prototype, start), [90] * len(start), "short")]


def highpass_stubs(prototype: Prototype) -> list[FilterVariant]:
    """A wide band-pass filter whose lines, twice as long as its stubs, do the work of further stubs."""
    prototype.require_vias()
    low, high = prototype.mask.span
    angle, count = _clip(180 / (1 + high / low), _HIGHPASS_STUB), 2 * prototype.order - 1
    start = sparse_stubs(prototype.g_of_order(count), angle)
    if prototype.equal_ripple:
        start = equal_ripple_stubs(start, angle, prototype.ripple, 2)
    angles = [2 * angle if index % 2 else angle for index in range(count)]
    return [_stub_row(prototype, prototype.mask.f, _scale(prototype, start), angles, "short")]


def _clip(value: float, bounds: tuple[float, float]) -> float:
    return min(max(value, bounds[0]), bounds[1])


def _extreme_impedances(prototype: Prototype) -> tuple[float, float]:
    """With which lines stand in for capacitors and inductors."""
    buildable = prototype.targets.impedance_range(prototype.mask.f)
    return _clip(prototype.level / _WIDE_LINE, buildable), _clip(prototype.level * _NARROW_LINE, buildable)


def _scale(prototype: Prototype, impedances: Sequence[float]) -> list[float]:
    return [z * level for z, level in zip(impedances, prototype.levels(len(impedances)), strict=True)]


def _stub_row(
    prototype: Prototype, f: float, impedances: Sequence[float], angles: Sequence[float], end: str
) -> FilterVariant:
    return FilterVariant(prototype, f, partial(_draw_stub_row, impedances=impedances, angles=angles, end=end))


def _draw_steps(drawing: FilterDrawing, wide_first: bool) -> None:
    prototype, node = drawing.prototype, drawing.nodes[0]
    low, high = _extreme_impedances(prototype)
    drawing.check("a line", _LEAST_CONTRAST * low, (0, high), "ohm")
    angles = stepped_angles(prototype.g, low / prototype.level, high / prototype.level, wide_first)
    for index, angle in enumerate(angles):
        twin, end = drawing.twin(index, prototype.order), f"n{index + 1}"
        strip = drawing.strip(twin, low if wide_first == (index % 2 == 0) else high)
        drawing.line(f"t{index + 1}", node, end, strip, drawing.length(twin, strip, angle, _STEP_SPAN))
        node = end
    drawing.end_at(node, 2)


def _draw_stub_row(
    drawing: FilterDrawing, impedances: Sequence[float], angles: Sequence[float], end: str
) -> None:
    """Stub, line, stub, ... from port to port. Lines may double in length, and stubs grow by half."""
    board, node = drawing.targets.board, drawing.nodes[0]
    strips = drawing.strips(impedances)
    widths = [drawing.start(strip.size) if board and board.discontinuities else 0.0 for strip in strips]
    for index, (strip, angle) in enumerate(zip(strips, angles, strict=True)):
        twin, number = drawing.twin(index, len(strips)), index // 2 + 1
        if index % 2:
            # A tee's planes lie about a quarter of the branch's width inside its edges.
            less = (widths[index - 1] + widths[index + 1]) / 4
            span = (min(angle / 3, _SHORTEST_LINE), max(135, 2 * angle))
            drawing.line(
                f"t{number}", node, f"n{number}", strip, drawing.length(twin, strip, angle, span, less)
            )
            node = f"n{number}"
            continue
        less = drawing.end_length(strip.size) if end == "open" else drawing.via_length(strip.size)
        length = drawing.length(twin, strip, angle, (_SHORTEST_STUB, max(90, 1.5 * angle)), less)
        drawing.stub(f"s{number}", node, strip, length, end, side_of(index // 2))
        if board and end == "short":  # the via's land must clear the through line
            drawing.keep_positive(length - via_land(strip.size, drawing.targets.limits.via_diameter))
        elif board:  # a stub much wider than long is a patch
            drawing.keep_positive(length - strip.size / 2)
    drawing.end_at(node, 2)
