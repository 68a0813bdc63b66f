"""Netlist to layout, with the reference planes of the circuit model."""

from collections.abc import Hashable, Iterator
from math import dist
from typing import Any

from optsynth.elements.shape import Spot
from optsynth.layout.geometry import (
    CLOSURE,
    TOLERANCE,
    Layout,
    Piece,
    Place,
    Point,
    Terminal,
    Via,
    Violation,
    Wire,
    at,
    bounds_of,
    corners,
    decimal,
)
from optsynth.layout.omissions import omissions
from optsynth.layout.plan import Plan, plan_of
from optsynth.lines.planar import MEDIA
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist


def draw(netlist: Netlist, board: Board) -> Layout:
    """The layout at the variables' starts, with port 1 at the origin."""
    plan = plan_of(netlist)
    snap = _Grid()
    placed, elements = plan.placed, plan.graph.elements
    pieces = (*pieces_of(plan, board, snap).values(), *_seams(plan, snap))
    ports = []
    for node in plan.graph.ports:
        port: Any = placed.joints[node].port
        ports.append(Terminal(*snap(placed.edge(node, port[0])), port[1], (port[0] + 2) % 4))
    vias, wires, grounds = [], [], []
    parts: list[Place] = []
    spaces: list[Place] = []
    for index in sorted(placed.origins):
        element, pose = elements[index], placed.poses[index]
        shape: Any = plan.shapes[index]
        for x, y, diameter in shape.vias:
            vias.append(Via(element.name, *snap(placed.spot(index, x, y)), diameter))
        for pin in shape.grounds:
            grounds.append(Terminal(*snap(placed.spot(index, pin.x, pin.y)), pin.width, pose.side(pin)))
        for ends in shape.wires:
            wires.append(Wire(element.name, *(snap(placed.spot(index, *end)) for end in ends)))
        if shape.chip or shape.space:
            x, length, width = shape.chip or (shape.space[0] / 2, *shape.space)
            centre = snap(placed.spot(index, x, 0.0))
            mark = Place(element.name, element.kind, *centre, pose.heading, length, (width,))
            (parts if shape.chip else spaces).append(mark)
    places = tuple(_places(plan, snap))
    pour: tuple[Any, ...] = ()
    if MEDIA[board.medium].has_slots and pieces:
        from optsynth.layout.pour import side_grounds

        gaps = [p if p.kind == "gap" else p._replace(widths=(p.gap,)) for p in places if p.gap]
        pour = side_grounds(pieces, ports, grounds, parts + spaces + gaps, board.slot)
    return Layout(
        pieces,
        tuple(vias),
        tuple(ports),
        places,
        tuple(parts),
        tuple(spaces),
        tuple(wires),
        pour,
        tuple(omissions(plan, board)),
        tuple(faults(plan)),
    )


class _Grid:
    """Rounds to 1 nm, such that edges that meet but for rounding errors meet exactly."""

    def __init__(self) -> None:
        self._seen: tuple[set[int], set[int]] = (set(), set())

    def __call__(self, spot: Spot) -> Point:
        return self._snap(spot[0], self._seen[0]), self._snap(spot[1], self._seen[1])

    @staticmethod
    def _snap(value: Any, seen: set[int]) -> float:
        nearest = round(value * 1e9)
        nearest = next((n for n in (nearest, nearest - 1, nearest + 1) if n in seen), nearest)
        seen.add(nearest)
        return nearest / 1e9


def pieces_of(plan: Plan, board: Board, snap: _Grid | None = None) -> dict[int, Piece]:
    """The copper that has an area, by its position in `plan.copper()`."""
    snap, elements = snap or _Grid(), plan.graph.elements
    coplanar = MEDIA[board.medium].has_slots
    pieces = {}
    same: dict[Hashable, Hashable] = {}  # steps and strips of no length make one joint of two

    def root(joint: Hashable) -> Hashable:
        while joint in same:
            joint = same[joint]
        return joint

    links = []
    for number, (index, name, role, spots, joints) in enumerate(plan.copper()):
        points = tuple(map(snap, spots))
        left, bottom, right, top = bounds_of(points)
        if left == right or bottom == top:
            links.append(joints)
            continue
        heading, slot = 0, None
        if index is not None:
            element = elements[index]
            heading = plan.placed.poses[index].heading
            slot = element["gap"] if element.kind in ("line", "stub") else None
        slot = (board.slot if slot is None else slot) if coplanar else None
        pieces[number] = Piece(name, role, _anticlockwise(points), frozenset(joints), heading, slot)
    for first, *others in links:
        for other in others:
            if root(other) != root(first):
                same[root(other)] = root(first)
    return {n: piece._replace(joints=frozenset(map(root, piece.joints))) for n, piece in pieces.items()}


def _anticlockwise(points: tuple[Point, ...]) -> tuple[Point, ...]:
    area = sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(points, points[1:] + points[:1], strict=True))
    return points if area > 0 else points[::-1]


def _seams(plan: Plan, snap: _Grid) -> Iterator[Piece]:
    """Copper over the hairline that is left where a loop closes nearly, but not exactly."""
    for index, number, spot, target in plan.placed.misses:
        pin: Any = plan.shapes[index].pins[number]
        (x0, y0), (x1, y1) = snap(spot), snap(target)
        side = plan.placed.poses[index].side(pin)
        node = plan.graph.elements[index].nodes[number]
        widths: list[Any] = [plan.shapes[i].pins[n].width for i, n in plan.graph.arms[node]]
        half = min(filter(None, widths), default=0.0) / 2
        if (
            half > 0
            and dist((x0, y0), (x1, y1)) <= CLOSURE + TOLERANCE
            and (y0 != y1 if side % 2 else x0 != x1)
        ):
            ends = ((x0 - half, y0), (x0 + half, y1)) if side % 2 else ((x0, y0 - half), (x1, y0 + half))
            outline = corners(bounds_of(map(snap, ends)))
            yield Piece(plan.graph.elements[index].name, "seam", outline, frozenset(), side, None)


def _places(plan: Plan, snap: _Grid) -> Iterator[Place]:
    for index in sorted(plan.placed.origins):
        e, shape = plan.graph.elements[index], plan.shapes[index]
        if shape.space or (e["length"] is None and e.kind not in ("gap", "step")):
            continue
        spots = [point for patch in shape.patches if patch.role == "strip" for point in patch.points]
        spots = spots or [(pin.x, pin.y) for pin in shape.pins]
        left, bottom, right, top = bounds_of(snap(plan.placed.spot(index, *spot)) for spot in spots)
        widths = e["widths"] or (e["width"],)
        if e.kind == "step":
            if not e["offset"]:
                continue
            widths = (min(*widths, sum(widths) / 2 - abs(e["offset"])),)  # the width over which they meet
        gap = e["gap"] if e.kind in ("coupled", "lange", "gap") else None
        x, y, heading = (left + right) / 2, (bottom + top) / 2, plan.placed.poses[index].heading
        length = e["gap"] if e.kind == "gap" else e["length"] or 0.0
        yield Place(e.name, e.kind, x, y, heading, length, tuple(widths), gap)


def faults(plan: Plan) -> Iterator[Violation]:
    """What cannot be drawn as the netlist says."""
    elements = plan.graph.elements
    for element, shape in zip(elements, plan.shapes, strict=True):
        for key in ("length",) if shape.space else ("length", "gap", "via", "diameter"):
            value = element[key]
            if value is not None and value < (-TOLERANCE if key == "length" else TOLERANCE):
                sign = "negative" if value < 0 else "zero"
                yield Violation("length", f"{element.name} has a {sign} {key}, {decimal(value, 4)} mm")
    misses: Any = plan.placed.misses
    for index, number, spot, target in misses:
        if dist(spot, target) > CLOSURE + TOLERANCE:
            dx, dy = (decimal(a - b, 4) for a, b in zip(spot, target, strict=True))
            yield Violation(
                "loop",
                f"a loop does not close: {elements[index].name} misses node {elements[index].nodes[number]} "
                f"{at(*target)} by {decimal(dist(spot, target), 4)} mm ({dx} in x, {dy} in y)",
            )
