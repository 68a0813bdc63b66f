"""The pad at which a circuit is powered."""

from __future__ import annotations

from typing import TYPE_CHECKING

from optsynth.elements.expression import Value
from optsynth.elements.keys import DIRECTION, Key
from optsynth.elements.kind import Kind
from optsynth.elements.lowering import Lowering, inner_node
from optsynth.elements.shape import WEST, Patch, Pin, Shape, rectangle

if TYPE_CHECKING:
    from optsynth.network.netlist import Element

SUPPLY_PAD = 1.6e-3
"""Its side, in metres: enough to solder a wire to."""


class Supply(Kind):
    """A pad for the wire from a DC supply."""

    name = "supply"
    prefix = "v"
    nodes = (1,)
    keys = {"voltage": Key("against the ground", unit="V", sign="any"), "direction": DIRECTION}
    forms = (("voltage",),)
    conducts = None
    left_out = "The wire to a supply pad, which counts as an open circuit at RF: keep the pad bypassed."

    def lower(self, element: Element, into: Lowering) -> None:
        pad = into.strip_line(SUPPLY_PAD, SUPPLY_PAD) if into.models_junctions else ()
        into.edge(element.nodes[0], inner_node(element), pad)

    def shape(self, element: Element) -> Shape:
        pad = Patch("pad", rectangle(0.0, SUPPLY_PAD, SUPPLY_PAD), (0,))
        return Shape((Pin(0.0, 0.0, WEST, SUPPLY_PAD),), (pad,))

    def width_at(self, element: Element, end: int) -> Value | None:
        return SUPPLY_PAD
