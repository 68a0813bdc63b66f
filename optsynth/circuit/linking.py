"""Puts into a user's netlist the strips without which it cannot be drawn. They are simulated like any other."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from optsynth.circuit.completion import with_packages
from optsynth.circuit.forks import drop_empty_leads, fold_forks
from optsynth.circuit.junctions import finish_ends, insert_junctions
from optsynth.circuit.routing import Cut, add_route, close_routes, cut_open_loops, loose_node, rank_cuts
from optsynth.circuit.side_by_side import is_crowded, place_parallel_chips, spread_crowded_nodes
from optsynth.circuit.sketch import Sketch, chip_size
from optsynth.errors import SpecError
from optsynth.layout.drawing import draw
from optsynth.layout.loops import count_open_loops
from optsynth.layout.plan import each_headings, graph_of
from optsynth.layout.rules import check_rules
from optsynth.network.board import Board
from optsynth.network.limits import Limits
from optsynth.network.netlist import Netlist

# The search for a drawing is bounded, since it runs whenever such a spec is opened.
_CUTS_TRIED = 4
_ARRANGEMENTS_TRIED = 12
_DRAWINGS_COMPARED = 3
_MOST_ELEMENTS = 150


class _Drawing(NamedTuple):
    """How many rules it breaks by not being the netlist, how many by crowding, and its routes' cost."""

    flaws: tuple[int, int]
    cost: float
    netlist: Netlist


def with_links(netlist: Netlist, board: Board, limits: Limits, f: float) -> Netlist | None:
    """The complete netlist, with its pads, vias and junctions. None if it needs no links, or none are found."""
    if len(netlist.elements) > _MOST_ELEMENTS or not _lacks_links(netlist):
        return None
    found, sound = [], 0
    for drawing in _drawings(with_packages(netlist, limits, f), board, limits, f):
        if drawing is None:  # what follows has its links where they do more harm
            if sound:
                break
            continue
        found.append(drawing)
        sound += not any(drawing.flaws)
        if sound == _DRAWINGS_COMPARED or (sound and not drawing.cost):
            break
    return min(found, key=lambda drawing: drawing[:2]).netlist if found else None


def _lacks_links(netlist: Netlist) -> bool:
    graph, _, _ = graph_of(netlist)
    if any(is_crowded(node, len(arms)) for node, arms in graph.arms.items()):
        return True
    parts = [graph.elements[index] for index in graph.looped if graph.elements[index].definition.is_bought]
    spans = [frozenset(part.nodes) for part in parts if chip_size(part)]
    return len(set(spans)) < len(spans) or (bool(parts) and count_open_loops(netlist) > 0)


def _drawings(netlist: Netlist, board: Board, limits: Limits, f: float) -> Iterator[_Drawing | None]:
    """With None after each choice of cuts."""
    plain = Sketch.of(netlist, limits)
    for element in netlist.elements:  # a via's land is in a link's way too
        plain.put(finish_ends(element, board, limits))
    tried = []
    for skipped in range(_CUTS_TRIED):
        for side in (1, -1):
            whole = plain.copy()
            place_parallel_chips(whole, side)
            fold_forks(whole)
            spread_crowded_nodes(whole)
            candidates = rank_cuts(whole, f)
            sketch, cuts = cut_open_loops(whole, [*candidates[skipped:], *candidates[:skipped]])
            if sketch.netlist not in tried and sketch.netlist != plain.netlist:
                tried.append(sketch.netlist)
                for directed in islice(_arrangements(sketch, cuts), _ARRANGEMENTS_TRIED):
                    with suppress(SpecError):  # two strips on one side of a node
                        yield from _draw(directed, cuts, board)
        yield None


def _arrangements(sketch: Sketch, cuts: Sequence[Cut]) -> Iterator[Sketch]:
    """With a direction for each element, those first that bring the two sides of each cut close."""
    near = [(cut.node, loose_node(sketch, cut)) for cut in cuts]
    seen = []
    for headings in each_headings(sketch.netlist, sketch.groups, near):
        directed = sketch.copy()
        for name, heading in headings.items():
            element = sketch.elements[name]
            if "direction" in element.definition.keys and not element.definition.is_ideal_line(element):
                directed.put(element, heading)
        if directed.elements not in seen:
            seen.append(dict(directed.elements))
            yield directed


def _draw(sketch: Sketch, cuts: Sequence[Cut], board: Board) -> Iterator[_Drawing]:
    """One, or none if a link finds no way."""
    routes, limits = [], sketch.limits
    for cut in cuts:
        if (route := add_route(sketch, cut)) is None:
            return
        routes.append(route)
    drop_empty_leads(sketch)
    # The routes' lengths are taken between the junctions as they will be.
    sketch = Sketch.of(insert_junctions(sketch.netlist, board, limits), limits)
    close_routes(sketch, routes)
    netlist = insert_junctions(sketch.netlist, board, limits)
    rules = [violation.rule for violation in check_rules(draw(netlist, board), limits)]
    wrong = sum(rule in ("loop", "open", "short", "length") for rule in rules)
    crowded = sum(rule in ("overlap", "gap") for rule in rules)
    yield _Drawing((wrong, crowded), sum(route.cost for route in routes), netlist)
