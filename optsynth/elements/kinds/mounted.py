"""What all soldered parts share: with a `package` they stand on two pads, and may be grounded by a via."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from optsynth.elements.expression import Value
from optsynth.elements.kind import Band, Kind
from optsynth.elements.lowering import Cells, Lowering, flip, inner_node
from optsynth.elements.nodes import GROUND
from optsynth.elements.packages import PACKAGES, via_land, via_lead
from optsynth.elements.ranges import junction_warnings
from optsynth.elements.shape import WEST, Patch, Shape, end_pins, rectangle, with_via

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element


class Mounted(Kind):
    """A part whose reference planes are the outer edges of its pads."""

    is_bought = True

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        if board and board.discontinuities and element["package"]:
            pads = PACKAGES[element["package"]]
            yield from junction_warnings("pads", (pads.pad_width,), pads.gap, board, span[1])
            if element["via"]:
                yield from junction_warnings("via", (pads.pad_width,), element["via"], board, span[1])

    def shape(self, element: Element) -> Shape | None:
        if element["package"] is None or len(element.nodes) != 2:
            return None
        package, via = PACKAGES[element["package"]], element["via"]
        width, length = package.pad_width, package.length
        pads = (
            Patch("pad", rectangle(0.0, package.pad_length, width), (0,)),
            Patch("pad", rectangle(length - package.pad_length, length, width), (1,)),
        )
        shape = Shape(end_pins(length, width, width), pads, chip=(length / 2, package.gap, width))
        if via is None or GROUND not in element.nodes:
            return shape
        if element.nodes[1] == GROUND:
            return with_via(shape, length + via_lead(width, via), width, via, 1)
        return with_via(shape, -via_lead(width, via), width, via, 0, WEST)

    def width_at(self, element: Element, end: int) -> Value | None:
        return PACKAGES[element["package"]].pad_width if element["package"] else None

    def needs_via(self, element: Element) -> bool:
        return bool(element["package"]) and GROUND in element.nodes


def mount_in_series(element: Element, body: Cells, into: Lowering) -> None:
    """A two-terminal body across the gap between the pads, with that gap's own model around it."""
    gap: Cells = ()
    if element["package"]:
        pads = PACKAGES[element["package"]]
        gap = into.junction("pads", (pads.pad_width,), pads.gap, arms=2)
    first, second = (_lead(element, node, into) for node in element.nodes)
    into.between(element, flip(first) + gap[:1] + body + flip(gap[1:]) + second)


def mount_terminals(element: Element, into: Lowering) -> tuple[str, ...]:
    """The nodes at the body of a block, whose S already holds what lies between its pads."""
    terminals = tuple(inner_node(element, n) for n in range(len(element.nodes)))
    for terminal, node in zip(terminals, element.nodes, strict=True):
        into.edge(terminal, node, _lead(element, node, into))
    return terminals


def _lead(element: Element, node: str, into: Lowering) -> Cells:
    """From the body out to one of its nodes: the pad as a line, and at the ground the via's land and barrel."""
    if not (into.models_junctions and element["package"]):
        return ()
    pads, via = PACKAGES[element["package"]], element["via"]
    cells = into.strip_line(pads.pad_width, pads.pad_length)
    if node == GROUND and via:
        land = via_land(pads.pad_width, via)
        cells += into.strip_line(land, via_lead(pads.pad_width, via)) + into.junction("via", (land,), via)
    return cells
