"""Puts into a user's netlist the strips without which it cannot be drawn. They are simulated like any other."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from typing import NamedTuple

from optsynth.circuit.completion import with_packages
from optsynth.circuit.forks import drop_empty_leads, fold_forks
from optsynth.circuit.junctions import finish_ends, insert_junctions
from optsynth.circuit.routing import Cut, add_route, close_routes, cut_open_loops, loose_node, rank_cuts
from optsynth.circuit.side_by_side import is_crowded, place_parallel_chips, spread_crowded_nodes
from optsynth.circuit.sketch import Sketch, chip_size
from optsynth.errors import SpecError
from optsynth.layout.drawing import draw
from optsynth.layout.geometry import bounds_of
from optsynth.layout.loops import count_open_loops
from optsynth.layout.maze import count_hidden_ports
from optsynth.layout.plan import each_headings, graph_of
from optsynth.layout.rules import check_rules
from optsynth.network.board import Board
from optsynth.network.limits import Limits
from optsynth.network.netlist import Netlist

# The search for a drawing is bounded, since it runs whenever such a spec is opened.
_CUTS_TRIED = 4
_ARRANGEMENTS_TRIED = 12
_DRAWINGS_COMPARED = 3
_MOST_ELEMENTS = 100


class _Drawing(NamedTuple):
    """`flaws` count the differences from the netlist, the places too close, and the ports behind copper."""

    flaws: tuple[int, int, int]
    cost: float
    netlist: Netlist

    @property
    def is_sound(self) -> bool:
        return not any(self.flaws)


def with_links(netlist: Netlist, board: Board, limits: Limits, f: float) -> Netlist | None:
    """The complete netlist, with its pads, vias and junctions. None if it needs no links, or none are found."""
    if len(netlist.elements) > _MOST_ELEMENTS or not _lacks_links(netlist):
        return None
    plain = Sketch.of(with_packages(netlist, limits, f), limits)
    for element in plain.netlist.elements:  # a via's land is in a link's way too
        plain.put(finish_ends(element, board, limits))
    found: list[_Drawing] = []
    for sketch, cuts in _cut_sketches(plain, f):
        found += _drawings(sketch, cuts, board)
        if any(drawing.is_sound for drawing in found):
            break
    return min(found, key=lambda drawing: (drawing.flaws, drawing.cost)).netlist if found else None


def _lacks_links(netlist: Netlist) -> bool:
    graph, _, _ = graph_of(netlist)
    if any(is_crowded(node, len(arms)) for node, arms in graph.arms.items()):
        return True
    parts = [graph.elements[index] for index in graph.looped if graph.elements[index].definition.is_bought]
    spans = [frozenset(part.nodes) for part in parts if part.definition.is_lumped or chip_size(part)]
    return len(set(spans)) < len(spans) or (bool(parts) and count_open_loops(netlist) > 0)


def _cut_sketches(plain: Sketch, f: float) -> Iterator[tuple[Sketch, list[Cut]]]:
    """With room for all parts, and no loop left open but at its cuts. Later ones have links that do more harm."""
    tried = [plain.netlist]
    for skipped, side in product(range(_CUTS_TRIED), (1, -1)):
        whole = plain.copy()
        place_parallel_chips(whole, side)
        if side < 0 and not whole.leads:  # only chips in parallel have a side
            continue
        fold_forks(whole)
        spread_crowded_nodes(whole)
        candidates = rank_cuts(whole, f)
        sketch, cuts = cut_open_loops(whole, [*candidates[skipped:], *candidates[:skipped]])
        if sketch.netlist not in tried:
            tried.append(sketch.netlist)
            yield sketch, cuts


def _drawings(sketch: Sketch, cuts: Sequence[Cut], board: Board) -> list[_Drawing]:
    """Until enough are sound to choose the one with the shortest links."""
    found = []
    for directed in islice(_arrangements(sketch, cuts), _ARRANGEMENTS_TRIED):
        with suppress(SpecError):  # the user's directions put two strips on one side of a node
            if drawing := _draw(directed, cuts, board):
                found.append(drawing)
        if sum(drawing.is_sound for drawing in found) == (_DRAWINGS_COMPARED if cuts else 1):
            break
    return found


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


def _draw(sketch: Sketch, cuts: Sequence[Cut], board: Board) -> _Drawing | None:
    """None if a link finds no way."""
    routes, limits = [], sketch.limits
    for cut in cuts:
        if (route := add_route(sketch, cut)) is None:
            return None
        routes.append(route)
    drop_empty_leads(sketch)
    # The routes' lengths are taken between the junctions as they will be.
    sketch = Sketch.of(insert_junctions(sketch.netlist, board, limits), limits)
    close_routes(sketch, routes)
    netlist = insert_junctions(sketch.netlist, board, limits)
    layout = draw(netlist, board)
    rules = [violation.rule for violation in check_rules(layout, limits)]
    wrong = sum(rule in ("loop", "open", "short", "length") for rule in rules)
    crowded = sum(rule in ("overlap", "gap") for rule in rules)
    hidden = count_hidden_ports(layout.ports, [bounds_of(piece.points) for piece in layout.pieces])
    return _Drawing((wrong, crowded, hidden), sum(route.cost for route in routes), netlist)
