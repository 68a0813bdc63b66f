"""Netlist to layout, with the reference planes of the circuit model."""

from collections.abc import Iterator
from dataclasses import replace
from math import dist

from optsynth.elements.shape import Spot
from optsynth.layout.comparison import find_differences
from optsynth.layout.extraction import Groups
from optsynth.layout.features import Drill, Piece, Place, StripEnd, Wire
from optsynth.layout.geometry import (
    CLOSURE,
    TOLERANCE,
    Outline,
    Point,
    as_number,
    as_point,
    bounds_of,
    centre_of,
    corners,
    edges_of,
)
from optsynth.layout.layers import DRILLS, PARTS, PORTS, SPACES, TOP_COPPER, WIRES, Layout, Violation
from optsynth.layout.omissions import find_omissions
from optsynth.layout.plan import Plan, plan_of
from optsynth.layout.pour import pour_side_grounds
from optsynth.layout.stitching import Stitching
from optsynth.layout.text import format_mm, format_position
from optsynth.lines.planar import MEDIA
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist
from optsynth.network.remembering import remembered

_GRID_STEPS_PER_METRE = 1e9


class _Grid:
    """Rounds to 1 nm, such that edges that meet but for rounding errors meet exactly.

    A coordinate moves to a neighbouring grid line if that is in use already, so the order of drawing counts.
    """

    def __init__(self) -> None:
        self._used_x: set[int] = set()
        self._used_y: set[int] = set()

    def snap(self, spot: Spot) -> Point:
        x, y = as_point(spot)
        return self._snap_to(x, self._used_x), self._snap_to(y, self._used_y)

    @staticmethod
    def _snap_to(value: float, used: set[int]) -> float:
        line = round(value * _GRID_STEPS_PER_METRE)
        if line not in used:
            line = next((n for n in (line - 1, line + 1) if n in used), line)
            used.add(line)
        return line / _GRID_STEPS_PER_METRE


class _Fittings:
    """All that the elements' shapes hold besides their copper, in its place on the board."""

    def __init__(self, plan: Plan, grid: _Grid) -> None:
        self.vias: list[Drill] = []
        self.grounds: list[StripEnd] = []
        self.wires: list[Wire] = []
        self.parts: list[Place] = []
        self.spaces: list[Place] = []
        for index in sorted(plan.placed.origins):
            self._add_element(plan, index, grid)

    def _add_element(self, plan: Plan, index: int, grid: _Grid) -> None:
        element, shape, pose = plan.graph.elements[index], plan.shapes[index], plan.placed.poses[index]

        def on_board(spot: Spot) -> Point:
            return grid.snap(plan.placed.spot(index, *spot))

        def place_at(middle: float, length: float, width: float, y: float = 0.0) -> Place:
            return Place(element.name, "part", *on_board((middle, y)), pose.heading, length, (width,))

        for x, y, diameter in shape.vias:
            self.vias.append(Drill(element.name, *on_board((x, y)), as_number(diameter)))
        for pin in shape.grounds:
            self.grounds.append(StripEnd(*on_board((pin.x, pin.y)), as_number(pin.width), pose.side(pin)))
        for start, end in shape.wires:
            self.wires.append(Wire(element.name, on_board(start), on_board(end)))
        if shape.chip:
            self.parts.append(place_at(*shape.chip))
        elif shape.space:
            length, width = map(as_number, shape.space)
            self.spaces.append(place_at(length / 2, length, width))
        elif shape.body:
            middle, aside, length, width = shape.body
            self.spaces.append(place_at(middle, length, width, aside))


def draw(netlist: Netlist, board: Board, stitching: Stitching | None = None) -> Layout:
    """The layout at the variables' starts, with port 1 at the origin."""
    return _draw(netlist, board, stitching)


@remembered
def _draw(netlist: Netlist, board: Board, stitching: Stitching | None) -> Layout:
    plan, grid = plan_of(netlist), _Grid()
    pieces = (*draw_pieces(plan, board, grid).values(), *_draw_seams(plan, grid))
    ports = tuple(draw_ports(plan, grid))
    fittings = _Fittings(plan, grid)
    places = tuple(_locate_elements(plan, grid))
    layout = Layout(
        {
            TOP_COPPER: pieces,
            DRILLS: tuple(fittings.vias),
            PORTS: ports,
            PARTS: tuple(fittings.parts),
            SPACES: tuple(fittings.spaces),
            WIRES: tuple(fittings.wires),
        },
        places,
        tuple(find_omissions(plan, board, is_stitched=stitching is not None)),
        tuple(find_faults(plan)),
    )
    if MEDIA[board.medium].has_slots and pieces:
        # No ground may run through a series gap, nor between coupled strips.
        gaps = [p if p.role == "gap" else p._replace(widths=(p.gap,)) for p in places if p.gap]
        kept_clear = [*fittings.parts, *fittings.spaces, *gaps]
        pour, fence = pour_side_grounds(pieces, ports, fittings.grounds, kept_clear, board, stitching)
        layout = layout.with_layer(TOP_COPPER, (*pieces, *pour)).with_layer(DRILLS, (*layout.vias, *fence))
    if any(fault.rule == "length" for fault in layout.faults):  # such copper is inside out
        return layout
    return replace(layout, faults=(*layout.faults, *find_differences(layout, plan)))


def draw_pieces(plan: Plan, board: Board, grid: _Grid | None = None) -> dict[int, Piece]:
    """The copper that has an area, by its position in `plan.copper()`."""
    grid = grid or _Grid()
    pieces = {}
    links = []  # the joints of steps and of strips of no length, which make one joint of several
    for number, copper in enumerate(plan.copper()):
        points = tuple(map(grid.snap, copper.points))
        left, bottom, right, top = bounds_of(points)
        if left == right or bottom == top:
            links.append(copper.joints)
            continue
        heading = 0 if copper.owner is None else plan.placed.poses[copper.owner].heading
        slot = _slot_beside(plan, copper.owner, board)
        joints = frozenset(copper.joints)
        pieces[number] = Piece(_anticlockwise(points), copper.name, copper.role, joints, heading, slot)
    same = Groups(links)
    return {
        number: replace(piece, joints=frozenset(same[joint] for joint in piece.joints))
        for number, piece in pieces.items()
    }


def _slot_beside(plan: Plan, index: int | None, board: Board) -> float | None:
    """A coplanar strip may have a slot of its own. All other copper has the board's."""
    if not MEDIA[board.medium].has_slots:
        return None
    if index is None:
        return board.slot
    element = plan.graph.elements[index]
    own = element.definition.slot(element)
    return board.slot if own is None else own


def _anticlockwise(points: Outline) -> Outline:
    """By the sign of the shoelace formula."""
    double_area = sum(x0 * y1 - y0 * x1 for (x0, y0), (x1, y1) in edges_of(points))
    return points if double_area > 0 else points[::-1]


def _draw_seams(plan: Plan, grid: _Grid) -> Iterator[Piece]:
    """Copper over the hairline that is left where a loop closes nearly, but not exactly."""
    for index, number, spot, target in plan.placed.misses:
        element = plan.graph.elements[index]
        (x0, y0), (x1, y1) = grid.snap(spot), grid.snap(target)
        side = plan.placed.poses[index].side(plan.shapes[index].pins[number])
        arms = plan.graph.arms[element.nodes[number]]
        widths = [as_number(plan.shapes[arm].pins[pin].width) for arm, pin in arms]
        half = min(filter(None, widths), default=0.0) / 2
        is_closed = dist((x0, y0), (x1, y1)) <= CLOSURE + TOLERANCE
        has_hairline = y0 != y1 if side % 2 else x0 != x1
        if half > 0 and is_closed and has_hairline:
            ends = ((x0 - half, y0), (x0 + half, y1)) if side % 2 else ((x0, y0 - half), (x1, y0 + half))
            outline = corners(bounds_of(map(grid.snap, ends)))
            yield Piece(outline, element.name, "seam", frozenset(), side, None)


def draw_ports(plan: Plan, grid: _Grid | None = None) -> Iterator[StripEnd]:
    """Each on the side of its node that the placement left to it, facing the node's centre."""
    grid = grid or _Grid()
    for node in plan.graph.ports:
        port = plan.placed.joints[node].port
        assert port is not None
        side, width = port
        yield StripEnd(*grid.snap(plan.placed.edge(node, side)), as_number(width), (side + 2) % 4)


def _locate_elements(plan: Plan, grid: _Grid) -> Iterator[Place]:
    """The elements that have dimensions, each at the centre of its strips, or of its pins if it has none."""
    for index in sorted(plan.placed.origins):
        element, shape = plan.graph.elements[index], plan.shapes[index]
        dimensions = None if shape.space else element.definition.dimensions(element)
        if dimensions is None:
            continue
        spots = [point for patch in shape.patches if patch.role == "strip" for point in patch.points]
        spots = spots or [(pin.x, pin.y) for pin in shape.pins]
        x, y = centre_of(bounds_of(grid.snap(plan.placed.spot(index, *spot)) for spot in spots))
        role, length, widths, gap = dimensions
        yield Place(element.name, role, x, y, plan.placed.poses[index].heading, length, widths, gap)


def find_faults(plan: Plan) -> Iterator[Violation]:
    """What cannot be drawn as the netlist says: dimensions that are not positive, and loops that stay open."""
    elements = plan.graph.elements
    for element, shape in zip(elements, plan.shapes, strict=True):
        for key in ("length",) if shape.space else ("length", "gap", "via", "diameter"):
            value, least = element[key], -TOLERANCE if key == "length" else TOLERANCE  # a length may be 0
            if value is not None and value < least:
                sign = "negative" if value < 0 else "zero"
                yield Violation("length", f"{element.name} has a {sign} {key}, {format_mm(value, 4)} mm")
    for index, number, spot, target in plan.placed.misses:
        end, node = as_point(spot), as_point(target)
        if dist(end, node) > CLOSURE + TOLERANCE:
            dx, dy = format_mm(end[0] - node[0], 4), format_mm(end[1] - node[1], 4)
            yield Violation(
                "loop",
                f"a loop does not close: {elements[index].name} misses node {elements[index].nodes[number]} "
                f"{format_position(*node)} by {format_mm(dist(end, node), 4)} mm ({dx} in x, {dy} in y)",
            )
