"""A dielectric resonator beside a line (Fooks and Zakarevicius, section 10.6)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import sqrt
from typing import TYPE_CHECKING

from optsynth.arrays import Array
from optsynth.elements.cell import series
from optsynth.elements.cell_models import Conditions, TwoPorts, cell_model
from optsynth.elements.complex_parts import complex_of
from optsynth.elements.expression import Value
from optsynth.elements.keys import DIRECTION, LENGTH, WIDTH, Key
from optsynth.elements.kind import Band, Kind
from optsynth.elements.lowering import Lowering
from optsynth.elements.ranges import strip_warnings
from optsynth.elements.shape import Patch, Shape, end_pins, rectangle
from optsynth.lines.base import Wave
from optsynth.phrases import format_ghz

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element

_RESONANCE = ("frequency", "q", "coupling")
_PUCK = ("diameter", "height", "er")
_TUNING = (0.95, 1.2)  # times a lone puck's frequency: the ground and a tuning screw only raise it


@cell_model
def resonator(on: Conditions, _: str, waves: Sequence[Wave], *values: Array) -> TwoPorts:
    """A parallel resonance in series with the line, whose resistance is the coupling times 100 ohm."""
    frequency, q, coupling = values
    ratio = on.f / frequency
    # Over 1 + jQ (ratio - 1 / ratio), with both sides scaled to stay near 1 from 0 Hz up.
    return (series(2 * coupling * ratio / q, complex_of(ratio / q, ratio * ratio - 1)),)


def puck_frequency(diameter: float, height: float, er: float) -> float:
    """Of the lowest TE mode of a cylinder in free space, by Kajfez's fit: good to a few percent in usual shapes."""
    radius = diameter / 2
    return 34e6 / (radius * sqrt(er)) * (radius / height + 3.45)


class DielectricResonator(Kind):
    """A resonator that couples to the magnetic field of a line, and so notches it. With a width it has a piece of
    that line, and lies beside its middle."""

    name = "dielectric_resonator"
    prefix = "dr"
    conducts = "metal"
    keys = {
        "frequency": Key("of the resonance, as tuned in its place", unit="Hz"),
        "q": Key("unloaded quality factor, in its place"),
        "coupling": Key("unloaded over external Q in a matched 50 ohm line: S21 falls to 1 / (1 + coupling)"),
        "width": WIDTH,
        "length": LENGTH,
        "diameter": Key("of the puck, which is then marked, and checked against the frequency", unit="m"),
        "height": Key("of the puck", unit="m"),
        "er": Key("relative permittivity of the puck"),
        "direction": DIRECTION,
        "side": Key("where the puck lies, looking along the line", "choice", choices=("right", "left")),
    }
    forms = (_RESONANCE, (*_RESONANCE, "width", "length"), (*_RESONANCE, "width", "length", *_PUCK))
    is_bought = True
    is_fixed_in_yield = True
    is_seen_by_fields = False
    tuned_by = "length"
    left_out = (
        "A dielectric resonator's other modes and its drift. Its frequency, Q and coupling are taken as given: "
        "set them on the bench, by a tuning screw and by its distance from the line."
    )

    def faults(self, element: Element, board: Board | None) -> Iterator[str]:
        yield from super().faults(element, board)
        if board and self.is_etched(element) and board.medium != "microstrip":
            yield f"a puck has no room beside a line in {board.medium}: it needs microstrip"

    def lower(self, element: Element, into: Lowering) -> None:
        cells = into.cells("resonator", (), *(element[key] for key in _RESONANCE))
        if self.is_etched(element):
            half = into.strip_line(element["width"], into.etched_length(element) / 2)
            cells = half + cells + half
        into.between(element, cells)

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        if board and self.is_etched(element):
            yield from strip_warnings([element["width"]], None, board, span[1])
        if all(element[key] for key in _PUCK):
            alone = puck_frequency(*(element[key] for key in _PUCK))
            if not _TUNING[0] <= element["frequency"] / alone <= _TUNING[1]:
                yield (
                    f"a puck of this size resonates near {format_ghz(alone)}, "
                    f"and can hardly be tuned to {format_ghz(element['frequency'])}"
                )

    def shape(self, element: Element) -> Shape | None:
        width, length, diameter = element["width"], element["length"], element["diameter"]
        if width is None or length is None:
            return None
        puck = None
        if diameter is not None:
            leftwards = 1.0 if element["side"] == "left" else -1.0
            puck = (length / 2, leftwards * (width + diameter) / 2, diameter, diameter)
        strip = Patch("strip", rectangle(0.0, length, width), (0, 1))
        return Shape(end_pins(length, width, width), (strip,), body=puck)

    def width_at(self, element: Element, end: int) -> Value | None:
        return element["width"]
