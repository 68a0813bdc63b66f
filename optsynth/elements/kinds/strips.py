"""Single strips: lines, stubs and tapers. Lines and stubs may also be ideal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from optsynth.elements.expression import Value
from optsynth.elements.keys import (
    ANGLE,
    AT,
    DIRECTION,
    FRINGE,
    LENGTH,
    VIA,
    WIDTH,
    Key,
    widths_at,
)
from optsynth.elements.kind import Band, Kind
from optsynth.elements.lowering import Cells, Lowering, inner_node
from optsynth.elements.nodes import GROUND
from optsynth.elements.ranges import junction_warnings, strip_warnings
from optsynth.elements.shape import Patch, Shape, end_pins, rectangle, with_via

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element

_SLOT = Key("slot to the side grounds, on coplanar boards; default: the board's", unit="m")
_LINE_KEYS = {
    "width": WIDTH,
    "length": LENGTH,
    "gap": _SLOT,
    "direction": DIRECTION,
    "impedance": Key("impedance of an ideal line", unit="ohm"),
    "angle": ANGLE,
    "at": AT,
}


def delay_of(element: Element) -> Value:
    """Of an ideal line, in seconds."""
    return element["angle"] / 360 / element["at"]


class Line(Kind):
    """A transmission line."""

    name = "line"
    conducts = "metal"
    prefix = "t"
    keys = _LINE_KEYS
    forms: tuple[tuple[str, ...], ...] = (("width", "length"), ("impedance", "angle", "at"))
    tuned_by = "length"
    widest_when_short = 1 / 8

    def lower(self, element: Element, into: Lowering) -> None:
        into.between(element, self._section(element, into))

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        if board and self.is_etched(element):
            yield from strip_warnings([element["width"]], element["gap"], board, span[1])

    def is_ideal_line(self, element: Element) -> bool:
        return not self.is_etched(element)

    def shape(self, element: Element) -> Shape | None:
        if not self.is_etched(element):
            return None
        width, length = element["width"], element["length"]
        return Shape(end_pins(length, width, width), (Patch("strip", rectangle(0.0, length, width), (0, 1)),))

    def width_at(self, element: Element, end: int) -> Value | None:
        return element["width"]

    def slot(self, element: Element) -> float | None:
        return element["gap"]

    def _section(self, element: Element, into: Lowering, longer_by: Value = 0.0) -> Cells:
        if not self.is_etched(element):
            return into.cells("ideal_line", (), element["impedance"], delay_of(element))
        return into.strip_line(element["width"], into.etched_length(element) + longer_by, element["gap"])


class Stub(Line):
    """A line with one node; with a via, its length runs to the via's centre."""

    name = "stub"
    prefix = "s"
    nodes = (1,)
    keys = {
        "end": Key("the far end", "choice", choices=("open", "short")),
        **_LINE_KEYS,
        "fringe": FRINGE,
        "via": VIA,
    }
    forms = tuple((*form, "end") for form in Line.forms)
    widest_when_short = 1 / 20  # a stub that is all end has no line left to hide the fringing of its sides

    def faults(self, element: Element, board: Board | None) -> Iterator[str]:
        yield from super().faults(element, board)
        if element["end"] == "open" and element["via"] is not None:
            yield "an open stub has no via; leave the via out, or write end: short"

    def lower(self, element: Element, into: Lowering) -> None:
        (root,), width = element.nodes, element["width"]
        if element["end"] == "short":
            via = into.junction("via", (width,), element["via"]) if element["via"] and width else ()
            into.edge(root, GROUND, self._section(element, into) + via)
        else:
            fringe = into.junction("open_end", (width,)) if element["fringe"] and width else ()
            into.edge(root, inner_node(element), self._section(element, into, into.etch / 2) + fringe)

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        yield from super().range_warnings(element, board, span)
        if board and board.discontinuities and self.is_etched(element):
            if element["fringe"]:
                yield from junction_warnings("open_end", (element["width"],), 0.0, board, span[1])
            if element["via"]:
                yield from junction_warnings("via", (element["width"],), element["via"], board, span[1])

    def shape(self, element: Element) -> Shape | None:
        if not self.is_etched(element):
            return None
        width, length = element["width"], element["length"]
        root, tip = end_pins(length, width, width)
        strip = Shape((root,), (Patch("strip", rectangle(0.0, length, width), (0, "end")),))
        if element["end"] == "open":
            return strip
        if element["via"] is None:
            return replace(strip, grounds=(tip,))
        return with_via(strip, length, width, element["via"], "end")

    def open_ends(self, element: Element) -> bool:
        return self.is_etched(element) and element["end"] == "open"

    def needs_via(self, element: Element) -> bool:
        return self.is_etched(element) and element["end"] == "short"

    def joined_at_dc(self, element: Element) -> list[Sequence[str]]:
        return [] if element["end"] == "open" else [(*element.nodes, GROUND)]


class Taper(Kind):
    """A strip whose width changes linearly.

    It is modelled as a cascade of uniform slices, each of the width at its middle.
    """

    name = "taper"
    conducts = "metal"
    keys = {
        "widths": widths_at(2),
        "length": LENGTH,
        "slices": Key("uniform sections that model it", "integer", default=16),
        "direction": DIRECTION,
    }
    forms = (("widths", "length"),)
    tuned_by = "length"

    def lower(self, element: Element, into: Lowering) -> None:
        (first, last), slices = element["widths"], element["slices"]
        length = into.etched_length(element) / slices
        widths = (first + (last - first) * ((n + 0.5) / slices) for n in range(slices))
        into.between(element, tuple(cell for width in widths for cell in into.strip_line(width, length)))

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        if board:
            yield from strip_warnings(element["widths"], None, board, span[1])

    def shape(self, element: Element) -> Shape:
        (first, last), length = element["widths"], element["length"]
        corners = ((0.0, -first / 2), (length, -last / 2), (length, last / 2), (0.0, first / 2))
        return Shape(end_pins(length, first, last), (Patch("strip", corners, (0, 1)),))

    def width_at(self, element: Element, end: int) -> Value:
        return element["widths"][end]
