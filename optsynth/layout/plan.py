"""A netlist's placement at its variables' starts, and the same placement as expressions."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from optsynth.elements.expression import Expr, Value, maximum
from optsynth.elements.shape import Shape, Spot, rectangle, shape_of
from optsynth.layout.geometry import as_number, bounds_of
from optsynth.layout.orientation import orient, rank_poses
from optsynth.layout.placement import Graph, Placement, place
from optsynth.network.netlist import GROUND, Element, Netlist

_LEAST_ROOM = 2e-3  # for an element without copper: about a small transistor


class Copper(NamedTuple):
    """A placed patch. `owner` is its element's index, or None for the junction that a bare node implies."""

    owner: int | None
    name: str
    role: str
    points: tuple[Spot, ...]
    joints: tuple[Hashable, ...]


@dataclass(frozen=True)
class Plan:
    graph: Graph
    shapes: list[Shape]
    placed: Placement
    room: float
    starts: list[Spot]

    def copper(self) -> Iterator[Copper]:
        """Every patch, also those of no area, in an order that does not depend on the values."""
        for index, _ in self.graph.walk:
            for patch in self.shapes[index].patches:
                points = tuple(self.placed.spot(index, *point) for point in patch.points)
                joints = tuple(self._joint(index, joint) for joint in patch.joints)
                yield Copper(index, self.graph.elements[index].name, patch.role, points, joints)
        for node in self.graph.arms:
            sides = tuple((node, side) for side in range(4))
            yield Copper(None, f"the junction at {node}", "junction", self.placed.outline(node), sides)

    def _joint(self, index: int, joint: int | str) -> Hashable:
        """One side of a node, or a place inside the element."""
        if isinstance(joint, str) or (node := self.graph.elements[index].nodes[joint]) == GROUND:
            return index, joint
        return node, self.placed.poses[index].side(self.shapes[index].pins[joint])

    def space(self, index: int) -> tuple[Spot, ...]:
        """The corners of the room kept for this element, if any."""
        shape = self.shapes[index]
        outline = rectangle(0.0, *shape.space) if shape.space else ()
        if shape.body:
            x, y, length, width = shape.body
            outline = rectangle(x - length / 2, x + length / 2, width, y)
        return tuple(self.placed.spot(index, *point) for point in outline)

    def with_expressions(self, netlist: Netlist) -> "Plan":
        room = _room_among(netlist.elements)
        shapes = [shape_of(element, room) for element in netlist.elements]
        placed = place(self.graph, shapes, self.placed.poses, self.starts)
        return Plan(self.graph, shapes, placed, self.room, self.starts)


def headings_of(netlist: Netlist, subcircuits: Mapping[str, str] | None = None) -> dict[str, int]:
    """By element, the heading in which it is drawn. `subcircuits` is as for `orient`."""
    graph, shapes, _ = graph_of(netlist)
    poses = orient(graph, shapes, subcircuits or {})
    return {graph.elements[index].name: pose.heading for index, pose in poses.items()}


def each_headings(
    netlist: Netlist, subcircuits: Mapping[str, str], near: Sequence[tuple[str, str]]
) -> Iterator[dict[str, int]]:
    """The other ways to draw it too, the best first. The arguments are as for `rank_poses`."""
    graph, shapes, _ = graph_of(netlist)
    for poses in rank_poses(graph, shapes, subcircuits, near):
        yield {graph.elements[index].name: pose.heading for index, pose in poses.items()}


def graph_of(netlist: Netlist) -> tuple[Graph, list[Shape], float]:
    """With the elements' shapes, and the side of the space for one that has no copper."""
    elements = netlist.resolved().elements
    room = as_number(_room_among(elements))
    shapes = [shape_of(element, room) for element in elements]
    return Graph(elements, shapes), shapes, room


def _room_among(elements: Sequence[Element]) -> Value:
    widths = dict.fromkeys(w for e in elements for w in e["widths"] or (e["width"] or 0.0,))
    widest = max([_LEAST_ROOM / 2, *(w for w in widths if not isinstance(w, Expr))])
    return maximum(widest, *(w for w in widths if isinstance(w, Expr))) + _LEAST_ROOM / 2


def plan_of(netlist: Netlist, subcircuits: Mapping[str, str] | None = None) -> Plan:
    graph, shapes, room = graph_of(netlist)
    poses = orient(graph, shapes, subcircuits or {})
    first = Plan(graph, shapes, place(graph, shapes, poses), room, [])
    if len(first.placed.islands) < 2:
        return first
    starts = _one_below_the_other(first)
    return Plan(graph, shapes, place(graph, shapes, poses, starts), room, starts)


def _one_below_the_other(stacked: Plan) -> list[Spot]:
    copper = list(stacked.copper())
    starts: list[Spot] = []
    floor = None
    for island in stacked.placed.islands:
        points: list[Any] = [point for c in copper if c.owner in island for point in c.points]
        _, bottom, _, top = bounds_of(points + [point for i in island for point in stacked.space(i)])
        y = 0.0 if floor is None else floor - 2 * stacked.room - top
        starts.append((0.0, y))
        floor = y + bottom
    return starts[1:]
