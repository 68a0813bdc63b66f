"""Closes loops through parts: each is cut at one pad, the rest is laid out, and a link is routed to that pad."""

from collections.abc import Sequence
from math import pi
from typing import NamedTuple

from optsynth.circuit.sketch import Sketch, chip_size, pin_width
from optsynth.elements.expression import evaluate
from optsynth.elements.keys import DIRECTIONS
from optsynth.layout.drawing import draw_ports
from optsynth.layout.extraction import Groups
from optsynth.layout.features import StripEnd
from optsynth.layout.geometry import STEPS, as_point, bounds_of
from optsynth.layout.linear import as_length
from optsynth.layout.loops import count_open_loops
from optsynth.layout.maze import Leg, cost_of, find_route
from optsynth.layout.plan import Plan, graph_of, plan_of
from optsynth.network.netlist import GROUND, Element, Netlist


class Cut(NamedTuple):
    """One end of an element, and the node from which it is taken off. A chip without a direction `may_turn`."""

    name: str
    end: int
    node: str
    may_turn: bool


class Route(NamedTuple):
    """The strips that lead from a cut's node to its pad, by name. They are not yet joined to the pad."""

    cut: Cut
    links: tuple[str, ...]
    cost: float


def rank_cuts(sketch: Sketch, f: float) -> list[Cut]:
    """Where a link does least harm: behind the highest impedance at `f`, on the side away from the signal."""
    graph, _, _ = graph_of(sketch.netlist)
    ranked = []
    for index in sorted(graph.looped):
        element = graph.elements[index]
        parts = sketch.leads.get(element.name)
        if parts is None and (not element.definition.is_bought or element.name in sketch.groups):
            continue
        values = sketch.netlist.values
        ohms = min((_impedance(part, values, f) for part in parts or [element]), default=0.0)
        rest, _, _ = graph_of(Netlist(tuple(e for e in graph.elements if e is not element)))
        signal = {node for n in rest.through for node in rest.elements[n].nodes}
        may_turn = not element["direction"] and chip_size(element) is not None
        for end, node in enumerate(element.nodes if parts is None else element.nodes[:1]):
            if node != GROUND and _are_joined(rest.elements, node, set(element.nodes) - {node, GROUND}):
                ranked.append((-ohms, node in signal, Cut(element.name, end, node, may_turn)))
    return [cut for *_, cut in sorted(ranked, key=lambda entry: entry[:2])]


def _impedance(part: Element, values: dict[str, float], f: float) -> float:
    """0 for all but resistors, coils and capacitors, so that a device is cut last."""
    if not part.definition.is_lumped:
        return 0.0
    value, omega = evaluate(part["value"], values), 2 * pi * f
    by_unit = {"H": omega * value, "F": 1 / max(omega * value, 1e-12)}
    return by_unit.get(part.definition.keys["value"].unit, value)


def _are_joined(elements: Sequence[Element], node: str, others: set[str]) -> bool:
    nodes = Groups([node for node in element.nodes if node != GROUND] for element in elements)
    return any(nodes[other] == nodes[node] for other in others)


def cut_open_loops(sketch: Sketch, candidates: Sequence[Cut]) -> tuple[Sketch, list[Cut]]:
    """With each of these cuts made, in turn, that leaves fewer loops open and the circuit in one piece."""
    cuts: list[Cut] = []
    left = count_open_loops(sketch.netlist, sketch.groups)
    for cut in candidates:
        if not left:
            break
        trial = sketch.copy()
        trial.move(cut.name, cut.end, loose := trial.new_node(cut.node))
        is_whole = _are_joined(trial.netlist.elements, loose, {cut.node})
        if is_whole and (now := count_open_loops(trial.netlist, trial.groups)) < left:
            sketch, left, cuts = trial, now, [*cuts, cut]
    return sketch, cuts


def loose_node(sketch: Sketch, cut: Cut) -> str:
    return sketch.elements[cut.name].nodes[cut.end]


def add_route(sketch: Sketch, cut: Cut) -> Route | None:
    """From the side of the cut's node that gives the shortest. Every element has its direction by now."""
    pad = pin_width((sketch.elements[cut.name], cut.end))
    width = sketch.link_width(evaluate(pad, sketch.netlist.values))
    part = sketch.elements[cut.name]
    for turn in (0, 2, 1, 3) if cut.may_turn else (0,):  # an earlier link may have shut the pad in
        if turn:
            sketch.put(part, DIRECTIONS.index(part["direction"]) + turn)
        if found := [legs for side in range(4) if (legs := _legs_from(sketch.copy(), cut, width, side))]:
            break
    else:
        return None
    legs, node, links = min(found, key=lambda legs: cost_of(legs, width)), cut.node, []
    for number, leg in enumerate(legs):
        corners = (number > 0) + (number < len(legs) - 1)
        link = sketch.link(node, width, round(max(leg.length - corners * width / 2, 0.0), 9), leg.heading)
        node = link.nodes[1]
        links.append(link.name)
    return Route(cut, tuple(links), cost_of(legs, width))


def _legs_from(sketch: Sketch, cut: Cut, width: float, side: int) -> list[Leg] | None:
    """A link widens the junction that it leaves, so the circuit is placed with the link's first end in it."""
    tip = sketch.link(cut.node, width, 0.0, side).nodes[1]
    plan = plan_of(sketch.netlist)
    if not all(
        _has_room(plan, node) for node in (cut.node, *sketch.elements[cut.name].nodes) if node != GROUND
    ):
        return None
    outlines = [*(copper.points for copper in plan.copper()), *map(plan.space, plan.placed.origins)]
    boxes = [bounds_of(map(as_point, outline)) for outline in outlines if outline]
    obstacles = [box for box in boxes if box[0] < box[2] and box[1] < box[3]]
    start, goal = (_end_at(plan, node, width) for node in (tip, loose_node(sketch, cut)))
    return find_route(start, goal, obstacles, list(draw_ports(plan)), sketch.spacing)


def _has_room(plan: Plan, node: str) -> bool:
    """Whether each arm has a side of its own. Nothing turns at the end of a junction, where no bend is put in."""
    arms = plan.graph.arms[node]
    sides = {plan.placed.poses[index].side(plan.shapes[index].pins[pin]) for index, pin in arms}
    is_held = any(plan.graph.elements[index].definition.is_junction for index, _ in arms)
    return len(sides) == len(arms) and not (is_held and len({side % 2 for side in sides}) > 1)


def _end_at(plan: Plan, node: str, width: float) -> StripEnd:
    ((index, pin),) = plan.graph.arms[node]
    outwards = (plan.placed.poses[index].side(plan.shapes[index].pins[pin]) + 2) % 4
    return StripEnd(*as_point(plan.placed.centres[node]), width, outwards)


def close_routes(sketch: Sketch, routes: Sequence[Route]) -> None:
    """Joins each to its pad. Its longest strip along x, and along y, follows whatever the search then moves."""
    netlist = sketch.netlist
    centres = plan_of(netlist).with_expressions(netlist).placed.centres
    for route in routes:
        links = [sketch.elements[name] for name in route.links]
        tip, pad = links[-1].nodes[1], loose_node(sketch, route.cut)
        for axis in (0, 1):
            along = [link for link in links if DIRECTIONS.index(link["direction"]) % 2 == axis]
            if link := max(along, key=lambda link: link["length"], default=None):
                sign = STEPS[DIRECTIONS.index(link["direction"])][axis]
                miss = centres[pad][axis] - centres[tip][axis]
                sketch.put(link.with_keys(length=as_length(link["length"] + sign * miss)))
        sketch.join(tip, pad)
