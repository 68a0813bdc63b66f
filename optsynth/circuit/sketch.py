"""A user's netlist while links are being put into it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import count

from optsynth.elements.expression import Value
from optsynth.elements.keys import DIRECTIONS
from optsynth.elements.shape import shape_of
from optsynth.network.limits import Limits
from optsynth.network.netlist import Element, Netlist, Variable

_LEAST_SPACING = 0.4e-3  # between the pads of two chips, so that each can be placed and soldered
_USUAL_WIDTH = 0.6e-3  # of a link that meets no copper: that of a small chip's pad

Arm = tuple[Element, int]
"""An element, and which of its nodes is meant."""


@dataclass
class Sketch:
    """`elements` are by name. Those of one of the `groups` have directions only against each other.

    `leads` are the links by which a group meets the rest, each with the parts of that group.
    """

    elements: dict[str, Element]
    variables: tuple[Variable, ...]
    limits: Limits
    groups: dict[str, str] = field(default_factory=dict)
    leads: dict[str, tuple[Element, ...]] = field(default_factory=dict)

    @classmethod
    def of(cls, netlist: Netlist, limits: Limits) -> Sketch:
        return cls({element.name: element for element in netlist.elements}, netlist.variables, limits)

    def copy(self) -> Sketch:
        return replace(self, elements=dict(self.elements), groups=dict(self.groups), leads=dict(self.leads))

    @property
    def netlist(self) -> Netlist:
        return Netlist(tuple(self.elements.values()), self.variables)

    @property
    def spacing(self) -> float:
        """The bare board that is left beside a link."""
        return max(2 * self.limits.min_gap, _LEAST_SPACING)

    def arms(self, node: str) -> list[Arm]:
        return [(e, end) for e in self.elements.values() for end, own in enumerate(e.nodes) if own == node]

    def link_width(self, pad: float) -> float:
        """As wide as the pad that it meets, as far as the fab allows."""
        widest = self.limits.max_width if "max_width" in self.limits.given else pad or _USUAL_WIDTH
        return max(min(pad or _USUAL_WIDTH, widest), self.limits.min_width)

    def new_node(self, near: str) -> str:
        """It is free until an element has it."""
        taken = {node for element in self.elements.values() for node in element.nodes}
        return next(name for n in count(1) if (name := f"{near}_{n}") not in taken)

    def put(self, element: Element, heading: int | None = None) -> None:
        """Adds an element, or replaces the one of its name."""
        if heading is not None:
            element = element.with_keys(direction=DIRECTIONS[heading % 4])
        self.elements[element.name] = element

    def link(self, start: str, width: Value, length: Value, heading: int | None, end: str = "") -> Element:
        """Adds a strip from a node to `end`, or else to a new node."""
        name = next(name for n in count(1) if (name := f"link{n}") not in self.elements)
        nodes = (start, end or self.new_node(name))
        self.put(Element(name, "line", nodes, {"width": width, "length": length}), heading)
        return self.elements[name]

    def move(self, name: str, end: int, node: str) -> None:
        """Puts one end of an element on another node."""
        nodes = self.elements[name].nodes
        self.put(replace(self.elements[name], nodes=(*nodes[:end], node, *nodes[end + 1 :])))

    def join(self, node: str, other: str) -> None:
        """Makes two nodes one, which keeps the name `other`."""
        for element, end in self.arms(node):
            self.move(element.name, end, other)


def pin_width(arm: Arm) -> Value:
    """0 where the element has no copper."""
    element, end = arm
    return shape_of(element, 0.0).pins[end].width


def chip_size(element: Element) -> tuple[float, float] | None:
    """Over its pads, the length and the width of a part that lies between two nodes."""
    shape = shape_of(element, 0.0)
    return (2 * shape.chip[0], shape.chip[2]) if shape.chip and not shape.grounds else None
