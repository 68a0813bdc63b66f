"""Two microstrips that cross at a right angle, one of them on bond wires."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.elements.cell import series
from optsynth.elements.cell_models import Conditions, TwoPorts, cell_model, junction
from optsynth.elements.complex_parts import complex_of
from optsynth.elements.keys import DIRECTION, Key
from optsynth.elements.kind import Band, Kind
from optsynth.elements.lowering import Lowering, inner_node
from optsynth.elements.measured import REFERENCE
from optsynth.elements.ranges import strip_warnings
from optsynth.elements.reactive import Reactive
from optsynth.elements.shape import NORTH, SOUTH, Dimensions, Patch, Pin, Shape, end_pins, rectangle
from optsynth.errors import SpecError
from optsynth.lines.base import C0, ETA0, Wave
from optsynth.lines.planar_limits import outside

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element

_WIRE_RADIUS, _WIRE_HEIGHT = 12.5e-6, 0.1e-3  # as in the field solver
_FOOT = 0.1e-3  # from a strip's end to the middle of a bond
_MOST_WIRES = 8
# Set from field solutions on four boards.
_LONG_SIDE = 1.6  # times the charge that another end would take
_END_SHIELDED, _SIDE_SHIELDED = 0.3, 0.6  # of that charge


@cell_model
def wires(on: Conditions, count: str, waves: Sequence[Wave], span: Array, pitch: Array) -> TwoPorts:
    """Flat wires side by side with equal currents: the partial inductances of their spans, images and legs."""
    xp = namespace(on.f, on.substrate, span, pitch)

    def mutual(length: Array, distance: Array) -> Array:
        """Of two parallel filaments, over mu0 / 2 pi (Neumann's integral)."""
        return length * xp.arcsinh(length / distance) - xp.hypot(length, distance) + distance

    places = np.arange(int(count))
    apart = xp.hypot(np.abs(places[:, None] - places).reshape(-1, 1, 1) * pitch, _WIRE_RADIUS)
    spans = mutual(span, apart) - mutual(span, xp.hypot(apart, 2 * on.substrate.height))
    legs = 2 * (mutual(_WIRE_HEIGHT, apart) - mutual(_WIRE_HEIGHT, xp.hypot(apart, span)))
    reactance = ETA0 / C0 * on.f * (spans + legs).mean(axis=0)
    return (series(complex_of(0.0, reactance / REFERENCE), 1.0),)


@cell_model
def end_at_strip(on: Conditions, _: str, waves: Sequence[Wave], gap: Array, width: Array) -> TwoPorts:
    """From an end to the side of a strip: a gap between two ends, with more charge across it.

    That charge is in part taken from what the end and the side had towards the ground.
    """
    arm = Reactive(*junction(on, "gap", (waves[0], waves[0]), gap, width, width)[0])
    across = -_LONG_SIDE / arm.x_out
    return Reactive(b=arm.b - _END_SHIELDED * across, x_out=-1 / across), Reactive(b=-_SIDE_SHIELDED * across)


class Crossover(Kind):
    """A strip from the first node to the second. Bond wires carry another over it, from the third node on its left
    to the fourth on its right."""

    name = "crossover"
    conducts = "metal"
    nodes = (4,)
    keys = {
        "width": Key("of both strips", unit="m"),
        "gap": Key("from the lower strip to each end of the other", unit="m"),
        "wires": Key("bond wires side by side", "integer", default=3, most=_MOST_WIRES),
        "direction": DIRECTION,
    }
    forms = (("width", "gap"),)
    left_out = (
        "The shape, resistance and capacitance of bond wires, which are taken as 25 µm thick and 0.1 mm high."
    )

    def faults(self, element: Element, board: Board | None) -> Iterator[str]:
        yield from super().faults(element, board)
        if board and board.medium != "microstrip":
            yield f"bond wires are not modelled in {board.medium}: a crossover needs microstrip"

    def lower(self, element: Element, into: Lowering) -> None:
        if into.board.medium != "microstrip":
            raise SpecError(f"{element.name}: there is no model of a crossover in {into.board.medium}")
        width, gap, count = element["width"], element["gap"], element["wires"]
        middle, *bonds = (inner_node(element, n) for n in range(3))
        facing = into.cells(
            "end_at_strip", (into.strip(width),), gap - into.etch, width + into.etch, outputs=2
        )
        for node in element.nodes[:2]:
            into.edge(node, middle, into.strip_line(width, width / 2 + into.growth_at(node)))
        for node, bond in zip(element.nodes[2:], bonds, strict=True):
            into.edge(node, bond, into.strip_line(width, _FOOT + into.growth_at(node)))
            into.edge(bond, middle, into.strip_line(width, _FOOT + into.etch / 2) + facing)
        into.edge(
            bonds[0], bonds[1], into.cells(f"wires:{count}", (), width + 2 * (gap + _FOOT), width / count)
        )

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        if board:
            width, gap = element["width"], element["gap"]
            yield from strip_warnings([width], None, board, span[1])
            yield from outside(
                "crossover",
                ("w/h", width / board.substrate.height, 0.3, 6),
                ("gap/h", gap / board.substrate.height, 0.05, 3),
                ("span/wavelength", (width + 2 * (gap + _FOOT)) * span[1] / C0, 0, 0.05),
                ("pitch of the wires in mm", 1e3 * width / element["wires"], 0.1, float("inf")),
            )

    def joined_at_dc(self, element: Element) -> list[Sequence[str]]:
        return [element.nodes[:2], element.nodes[2:]]

    def shape(self, element: Element) -> Shape:
        width, count = element["width"], element["wires"]
        bond = width / 2 + element["gap"] + _FOOT
        pins = (
            *end_pins(width, width, width),
            Pin(width / 2, bond + _FOOT, NORTH, width),
            Pin(width / 2, -bond - _FOOT, SOUTH, width),
        )
        patches = (
            Patch("strip", rectangle(0.0, width, width), (0, 1)),
            *(Patch("junction", rectangle(0.0, width, 2 * _FOOT, y), (2, 3)) for y in (bond, -bond)),
        )
        places = (width * ((n + 0.5) / count) for n in range(count))
        return Shape(pins, patches, wires=tuple(((x, bond), (x, -bond)) for x in places))

    def dimensions(self, element: Element) -> Dimensions:
        return Dimensions("strip", element["width"], (element["width"],), element["gap"])
