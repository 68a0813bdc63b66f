"""Measured parts and devices."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from optsynth.elements.expression import Value
from optsynth.elements.footprints import Pad, footprint_shape, lead_of, port_faults, strip_of, via_distance
from optsynth.elements.keys import (
    MOUNTING,
    Key,
)
from optsynth.elements.kind import Band, Conductor
from optsynth.elements.kinds.mounted import Mounted, mount_terminals
from optsynth.elements.lowering import Cells, FloatingPort, Lowering, inner_node
from optsynth.elements.measured import part_measured
from optsynth.elements.nodes import GROUND
from optsynth.elements.packages import via_land
from optsynth.elements.ranges import junction_warnings
from optsynth.elements.shape import Shape

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element


class Touchstone(Mounted):
    """A measured block."""

    name = "touchstone"
    prefix = "x"
    nodes = ()
    keys = {
        "file": Key("Touchstone file", "file"),
        **MOUNTING,
        "footprint": Key("a device's pads: draws and models them, and the vias of its ground pins", "pads"),
        "ground_lead": Key(
            "length of the strip from each ground pin's pad to its via",
            unit="m",
            default=0.0,
            sign="non-negative",
        ),
    }
    forms = (("file",),)
    is_fixed_in_yield = True

    def faults(self, element: Element, board: Board | None) -> Iterator[str]:
        if element["footprint"]:
            yield from port_faults(element["footprint"], len(element.nodes))
            if element["package"]:
                yield "has both a package and a footprint; leave one out"
        elif element.keys.get("ground_lead"):
            yield "ground_lead is a part of a footprint; give one, or leave it out"

    def lower(self, element: Element, into: Lowering) -> None:
        if element["footprint"] and into.models_junctions:
            into.blocks.append((element["file"], _mount_on_footprint(element, into)))
        else:
            into.blocks.append((element["file"], mount_terminals(element, into)))

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        yield from super().range_warnings(element, board, span)
        if board and board.discontinuities and element["via"]:
            for pad in _grounded_pads(element):
                yield from junction_warnings("via", (strip_of(pad)[0],), element["via"], board, span[1])

    def shape(self, element: Element) -> Shape | None:
        pads = element["footprint"]
        if not pads or any(port_faults(pads, len(element.nodes))):
            return super().shape(element)
        return footprint_shape(pads, element.nodes, element["via"], element["ground_lead"])

    def width_at(self, element: Element, end: int) -> Value | None:
        own = (strip_of(pad)[0] for pad in element["footprint"] or () if pad["port"] == end + 1)
        return next(own, super().width_at(element, end))

    def needs_via(self, element: Element) -> bool:
        return super().needs_via(element) or bool(_grounded_pads(element))

    def conductor(self, element: Element) -> Conductor | None:
        part = part_measured(element["file"])
        return None if part == "capacitor" else "metal" if part == "inductor" else "unknown"


def _node_of(pad: Pad, element: Element) -> str | None:
    return element.nodes[pad["port"] - 1] if isinstance(pad["port"], int) else pad["port"]


def _grounded_pads(element: Element) -> list[Pad]:
    return [pad for pad in element["footprint"] or () if _node_of(pad, element) == GROUND]


def _mount_on_footprint(element: Element, into: Lowering) -> tuple[str, ...]:
    """The nodes of the file's ports.

    The file is measured against the device's ground pins, which reach the ground plane only through their pads
    and vias. That inductance is common to all ports, and decides an amplifier's gain and stability.
    """
    ports = len(element.nodes)
    *pins, common = (inner_node(element, n) for n in range(ports + 1))
    for pad in element["footprint"]:
        if node := _node_of(pad, element):
            pin = pins[pad["port"] - 1] if isinstance(pad["port"], int) else common
            into.edge(pin, node, _pad_cells(pad, element, into))
    if all(pad["port"] != GROUND for pad in element["footprint"]):
        return tuple(pins)
    measured = tuple(inner_node(element, ports + 1 + n) for n in range(ports))
    into.floating += (FloatingPort(pin, common, node) for pin, node in zip(pins, measured, strict=True))
    return measured


def _pad_cells(pad: Pad, element: Element, into: Lowering) -> Cells:
    (width, length), via = strip_of(pad), element["via"]
    cells = into.strip_line(width, length + lead_of(pad, element["ground_lead"]))
    if via is None or _node_of(pad, element) != GROUND:
        return cells
    land = via_land(width, via)
    return cells + into.strip_line(land, via_distance(pad, via)) + into.junction("via", (land,), via)
