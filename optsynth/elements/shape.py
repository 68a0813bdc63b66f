"""An element's copper in its own frame: heading along +x, first node at the origin.

Dimensions are `Value`s, so the same functions give the drawing and the search's constraints.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from optsynth.elements.expression import Value
from optsynth.elements.nodes import GROUND
from optsynth.elements.packages import via_land

if TYPE_CHECKING:
    from optsynth.network.netlist import Element

Spot = tuple[Value, Value]
EAST, NORTH, WEST, SOUTH = range(4)


class Pin(NamedTuple):
    """Where a node meets the element. `heading` points out of it; without copper the `width` is 0."""

    x: Value
    y: Value
    heading: int
    width: Value


class Patch(NamedTuple):
    """Convex copper. `joints` are the pins that it touches, by index, and named joints inside the element."""

    role: str
    points: tuple[Spot, ...]
    joints: tuple[int | str, ...]


@dataclass(frozen=True)
class Shape:
    """`pins` follow the element's nodes. A `handed` shape may be mirrored to suit its neighbours.

    `grounds` are the edges at which it is grounded, `vias` (x, y, diameter), `chip` the centre, length and
    width of the gap between its pads, and `space` the length and width kept in place of copper. `body` is
    the centre, length and width of the mark for a device on its footprint.
    """

    pins: tuple[Pin, ...]
    patches: tuple[Patch, ...] = ()
    handed: bool = False
    grounds: tuple[Pin, ...] = ()
    vias: tuple[tuple[Value, Value, Value], ...] = ()
    wires: tuple[tuple[Spot, Spot], ...] = ()
    chip: tuple[float, float, float] | None = None
    space: tuple[Value, Value] | None = None
    body: tuple[float, float, float, float] | None = None


class Dimensions(NamedTuple):
    """The sizes by which an element is labelled and held to the fab's rules.

    They are those of its own strips, of a `neck` through which two strips meet, or of a `gap` between the ends
    of two strips. `gap` is bare board inside it.
    """

    role: Literal["strip", "neck", "gap"]
    length: float
    widths: tuple[float, ...]
    gap: float | None = None


def shape_of(element: Element, room: Value) -> Shape:
    """`room` is the side of the space kept for an element without copper."""
    shape = element.definition.shape(element)
    if shape is None:
        return _space(len(element.nodes), room)
    if shape.grounds:
        return shape
    grounded = (pin for pin, node in zip(shape.pins, element.nodes, strict=True) if node == GROUND)
    return replace(shape, grounds=tuple(grounded))


def rectangle(start: Value, end: Value, width: Value, y: Value = 0.0) -> tuple[Spot, ...]:
    low, high = y - width / 2, y + width / 2
    return (start, low), (end, low), (end, high), (start, high)


def end_pins(length: Value, first: Value, second: Value, y: Value = 0.0) -> tuple[Pin, Pin]:
    """The pins of these two widths at either end of something that runs along x."""
    return Pin(0.0, y, WEST, first), Pin(length, y, EAST, second)


def with_via(
    shape: Shape, x: Value, width: Value, diameter: Value, joint: int | str, heading: int = EAST
) -> Shape:
    """With a via and its land centred at `x` on the end of a strip, which comes from the side opposite `heading`."""
    side = via_land(width, diameter)
    land = Patch("land", rectangle(x - side / 2, x + side / 2, side), (joint,))
    edge = Pin(x + side / 2 if heading == EAST else x - side / 2, 0.0, heading, side)
    return replace(shape, patches=(*shape.patches, land), vias=((x, 0.0, diameter),), grounds=(edge,))


def _space(nodes: int, room: Value) -> Shape:
    """Nodes in pairs, left and right, one pair below the other; the last of an odd number at the bottom."""
    rows = max(nodes // 2, 1)
    pins = [pin for row in range(rows) for pin in end_pins(room, 0.0, 0.0, ((rows - 1) / 2 - row) * room)]
    pins.append(Pin(room / 2, -rows * room / 2, SOUTH, 0.0))
    return Shape(tuple(pins[:nodes]), handed=nodes > 2, space=(room, rows * room))
