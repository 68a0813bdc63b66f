"""Layout against netlist: the copper must join what the netlist joins, and nothing else.

A net is what the netlist makes one conductor: nodes, and the strips between them. Two places on one net that touch
where they should not, or a ring that is cut once, are left to the rules for overlaps and loops.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from optsynth.elements.shape import Spot
from optsynth.layout.extraction import Conductors, Groups
from optsynth.layout.features import Place
from optsynth.layout.geometry import CLOSURE, STEPS, Point, as_number, as_point, bounds_of
from optsynth.layout.layers import Layout, Violation
from optsynth.layout.plan import Plan
from optsynth.layout.text import format_position
from optsynth.network.netlist import GROUND


class _Terminal(NamedTuple):
    """A point that has to lie on the copper of one net. `key` is a node, or a place inside an element."""

    name: str
    point: Point
    key: Hashable

    def __str__(self) -> str:
        node = f"node {self.key} of " if isinstance(self.key, str) and self.key != self.name else ""
        return f"{node}{self.name} {format_position(*self.point)}"


def find_differences(layout: Layout, plan: Plan) -> Iterator[Violation]:
    """The opens and shorts of a drawing. `plan` gives the netlist, and where each element of it was put."""
    conductors, nets = Conductors(layout), _nets_of(plan)
    terminals = [*_ports(layout, plan), *_pins(layout, plan), *_patches(plan)]
    by_net: dict[Hashable, dict[Hashable, _Terminal]] = defaultdict(dict)
    by_conductor: dict[Hashable, dict[Hashable, _Terminal]] = defaultdict(dict)
    for terminal, conductor in zip(terminals, conductors.at([t.point for t in terminals]), strict=True):
        by_net[nets[terminal.key]].setdefault(conductor, terminal)
        by_conductor[conductor].setdefault(nets[terminal.key], terminal)
    for first, *others in (apart.values() for apart in by_net.values()):
        for other in others:
            yield Violation("open", f"no copper joins {first} to {other}, as the netlist does")
    for first, *others in (together.values() for together in by_conductor.values()):
        for other in others:
            yield Violation("short", f"copper joins {first} to {other}, and the netlist does not")
    yield from _compare_grounds(conductors, plan)
    for conductor, place in conductors.places.items():
        if conductor not in by_conductor:
            yield Violation("open", f"the copper {format_position(*place)} belongs to nothing in the netlist")


def _compare_grounds(conductors: Conductors, plan: Plan) -> Iterator[Violation]:
    """The ground of a part without copper is the user's to draw, as its pads are."""
    meant = set()
    for index in sorted(plan.placed.origins):
        name, shape = plan.graph.elements[index].name, plan.shapes[index]
        for edge in () if shape.space else shape.grounds:
            point = as_point(plan.placed.spot(index, edge.x, edge.y))
            meant.update(conductors.at([point]))
            if not conductors.is_grounded_at(point, as_number(edge.width) / 2):
                cause = f"nothing joins {name} {format_position(*point)} to the ground"
                yield Violation("open", f"{cause}: give it a `via`, or end it in an element of that kind")
    for conductor, place in conductors.places.items():
        if conductor in conductors.grounded and conductor not in meant:
            yield Violation("short", f"the copper {format_position(*place)} is grounded, and its net is not")


def _nets_of(plan: Plan) -> Groups:
    """Each element's own shape says which of its nodes it joins, wherever it is put."""
    return Groups(
        [_key(plan, index, joint) for joint in patch.joints]
        for index, shape in enumerate(plan.shapes)
        for patch in shape.patches
    )


def _key(plan: Plan, index: int, joint: int | str) -> Hashable:
    """Each grounded end is a net of its own, since each needs its own way to the ground."""
    nodes = plan.graph.elements[index].nodes
    return (index, joint) if isinstance(joint, str) or nodes[joint] == GROUND else nodes[joint]


def _ports(layout: Layout, plan: Plan) -> Iterator[_Terminal]:
    for node, port in zip(plan.graph.ports, layout.ports, strict=True):
        yield _Terminal(node, (port.x, port.y), node)


def _pins(layout: Layout, plan: Plan) -> Iterator[_Terminal]:
    """Of what is soldered on. A chip's are where the drawing's own list of parts has it."""
    chips = {part.name: part for part in layout.parts}
    for index, (element, shape) in enumerate(zip(plan.graph.elements, plan.shapes, strict=True)):
        if element.name in chips:
            for number, point in enumerate(_ends_of(chips[element.name])):
                yield _Terminal(element.name, point, _key(plan, index, number))
        elif shape.space and not element.definition.is_ideal_line(element):
            for node, pin in zip(element.nodes, shape.pins, strict=True):
                if node != GROUND:
                    yield _Terminal(element.name, as_point(plan.placed.spot(index, pin.x, pin.y)), node)


def _ends_of(chip: Place) -> list[Point]:
    """Just on its pads, the first node's first."""
    (dx, dy), reach = STEPS[chip.heading], chip.length / 2 + CLOSURE
    return [(chip.x + sign * dx * reach, chip.y + sign * dy * reach) for sign in (-1, 1)]


def _patches(plan: Plan) -> Iterator[_Terminal]:
    """The middle of each element's every piece of copper."""
    for index in sorted(plan.placed.origins):
        name, shape = plan.graph.elements[index].name, plan.shapes[index]
        for number, patch in enumerate(shape.patches):
            if middle := _middle(patch.points):
                key = _key(plan, index, patch.joints[0]) if patch.joints else (index, f"patch {number}")
                yield _Terminal(name, as_point(plan.placed.spot(index, *middle)), key)


def _middle(corners: Sequence[Spot]) -> Point | None:
    """None if the patch is too thin to be copper."""
    points = list(map(as_point, corners))
    left, bottom, right, top = bounds_of(points)
    if min(right - left, top - bottom) < CLOSURE:
        return None
    return fmean(x for x, _ in points), fmean(y for _, y in points)
