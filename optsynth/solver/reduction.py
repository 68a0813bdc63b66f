"""Finds the least work that solves a lowered circuit.

Edges in series become one chain, and a dead end becomes a shunt cell in the chain that it hangs from. So does a
resonator that is coupled to it. What is left are runs between true junctions, put in an order that keeps few nodes
open at a time.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from math import sqrt
from typing import NamedTuple

from optsynth.elements.lowering import CellRef, Edge, FloatingPort, Lowering, ModePair, flip
from optsynth.network.netlist import GROUND, port_node

BRANCH = "@branch"
"""The model name of a dead end seen as a shunt cell; its `output` is its level of nesting."""
RESONATOR = "@resonator"
"""The model name of a coupled pair seen as a two-port."""

_MOST_REMEMBERED = 256  # circuits: a search of topologies may go through a hundred

Chain = tuple[CellRef, ...]
Terminal = tuple[tuple[str, float], ...]


class Branch(NamedTuple):
    cells: Chain
    shorted: bool


class Resonator(NamedTuple):
    """A pair's modes, and the shunt cells at the start and the end of its other strip; none is an open end."""

    even: Chain
    odd: Chain
    near: Chain
    far: Chain


class Step(NamedTuple):
    """A run joined to two terminals, each a weighted sum of slots. `closes` frees a terminal's slot."""

    run: int
    terminals: tuple[tuple[tuple[int, float], ...], ...]
    closes: tuple[bool, ...]


@dataclass(eq=False)
class Reduced:
    """Without steps or sections, the circuit is its one run. Slots begin with the ports, then the blocks' ports.

    Around sections most runs meet no other, and are kept `apart` with their two ends. The steps join the rest, and
    their slots begin with the terminals in `joined`.
    """

    levels: list[dict[Branch, int]]
    runs: dict[Chain, int]
    steps: list[Step]
    slots: int
    terminals: list[str]
    apart: list[tuple[int, str, str]] = field(default_factory=list)
    joined: list[str] = field(default_factory=list)
    resonators: dict[Resonator, int] = field(default_factory=dict)


def reduce(circuit: Lowering, ports: int) -> Reduced:
    """Circuits that are wired alike share the answer, whatever their values. Nobody may change it."""
    terminals = [port_node(n + 1) for n in range(ports)]
    terminals += [node for _, nodes in circuit.blocks for node in nodes]
    terminals += [node for _, _, nodes in circuit.formulas for node in nodes]
    of_sections = tuple(node for section in circuit.sections for node in section.terminals)
    return _reduce(
        tuple(circuit.edges), tuple(circuit.pairs), tuple(terminals), of_sections, tuple(circuit.floating)
    )


@lru_cache(_MOST_REMEMBERED)
def _reduce(
    all_edges: tuple[Edge, ...],
    all_pairs: tuple[ModePair, ...],
    outer_nodes: tuple[str, ...],
    of_sections: tuple[str, ...],
    floating: tuple[FloatingPort, ...],
) -> Reduced:
    edges, pairs, terminals = list(all_edges), [], list(outer_nodes)
    for index, pair in enumerate(all_pairs):
        nodes = [f"@pair{index}.{n}" if node == GROUND else node for n, node in enumerate(pair.nodes)]
        edges += [Edge(new, GROUND, ()) for new, old in zip(nodes, pair.nodes, strict=True) if old == GROUND]
        pairs.append(pair._replace(nodes=tuple(nodes)))
    outer = {*terminals, *of_sections, *(node for port in floating for node in port)}
    reduced = Reduced([], {}, [], len(terminals), terminals)
    runs = _collapse(edges, outer.union(*(pair.nodes for pair in pairs)), reduced.levels)
    runs, pairs = _fold_resonators(runs, pairs, outer, reduced)
    links = [link for pair in pairs for link in _mode_links(pair)]
    links += [((((p.plus, 1.0), (p.minus, -1.0)), ((p.node, 1.0),)), ()) for p in floating]
    if of_sections:
        _surround(links, runs, [*terminals, *of_sections], reduced)
    elif len(runs) == 1 and not links and len(terminals) == 2 and {*runs[0][:2]} == {*terminals}:
        reduced.runs[runs[0].cells if runs[0].start == terminals[0] else flip(runs[0].cells)] = 0
    else:
        _schedule([*links, *map(_link, runs)] or [_dead_end(terminals[0])], terminals, reduced)
    return reduced


def _collapse(given: Sequence[Edge], kept: set[str], levels: list[dict[Branch, int]]) -> list[Edge]:
    edges: dict[int, Edge] = {}
    touching: dict[str, list[int]] = defaultdict(list)
    shunts: dict[str, Chain] = defaultdict(tuple)

    def add(key: int, edge: Edge) -> None:
        edges[key] = edge
        touching[edge.start].append(key)
        touching[edge.end].append(key)

    def leaving(node: str) -> Edge:
        key = touching[node][0]
        edge = edges.pop(key)
        touching[edge.start].remove(key)
        touching[edge.end].remove(key)
        return edge if edge.start == node else Edge(node, edge.start, flip(edge.cells))

    def hang(tip: str) -> None:
        _, root, cells = leaving(tip)
        branch = Branch(flip(cells) + shunts.pop(tip, ()), tip == GROUND)
        if root != GROUND and branch != Branch((), False):
            level = max((cell.output + 1 for cell in branch.cells if cell.model == BRANCH), default=0)
            levels.extend({} for _ in range(level + 1 - len(levels)))
            shunts[root] += (CellRef(BRANCH, levels[level].setdefault(branch, len(levels[level])), level),)

    for key, edge in enumerate(given):
        add(key, edge)
    # Plain series nodes go first, so that a stub of many cells is one branch rather than a nest of them.
    while True:
        free = [node for node, keys in touching.items() if keys and node not in kept and node != GROUND]
        joins = [node for node in free if len(set(touching[node])) == len(touching[node]) == 2]
        tips = [node for node in free if len(touching[node]) == 1]
        for node in joins:
            if len(set(touching[node])) == 2:
                key = touching[node][0]
                before, after = leaving(node), leaving(node)
                add(key, Edge(before.end, after.end, flip(before.cells) + shunts.pop(node, ()) + after.cells))
        if joins:
            continue
        if not tips and not touching[GROUND]:
            break
        for node in tips:
            if touching[node]:
                hang(node)
        while touching[GROUND]:
            hang(GROUND)
    for node, cells in shunts.items():
        if touching[node]:
            key, edge = touching[node][0], leaving(node)
            add(key, edge._replace(cells=cells + edge.cells))
        elif node in kept:
            add(-1 - len(edges), Edge(node, _beyond(node), cells))
    return [edges[key] for key in sorted(edges)]


def _beyond(node: str) -> str:
    """The open end of the run that holds a node's shunt cells, where no other run does."""
    return f"@beyond {node}"


def _fold_resonators(
    runs: list[Edge], pairs: list[ModePair], outer: set[str], reduced: Reduced
) -> tuple[list[Edge], list[ModePair]]:
    """Each pair with a strip that meets nothing but a dead end at either end becomes a cell in a run."""
    loads = {run.start: run for run in runs if run.end == _beyond(run.start) and len(run.cells) == 1}
    arms = Counter([*outer, *(node for pair in pairs for node in pair.nodes)])
    arms.update(node for run in runs if run not in loads.values() for node in run[:2])
    runs, others = list(runs), []
    for pair in pairs:
        strips = pair.nodes[:2], pair.nodes[2:]
        loaded = [n for n in (1, 0) if all(arms[node] == 1 for node in strips[n])]
        if not loaded:
            others.append(pair)
            continue
        ends, through = strips[loaded[0]], strips[1 - loaded[0]]
        near, far = (loads[node].cells if node in loads else () for node in ends)
        resonator = Resonator((pair.even,), (pair.odd,), near, far)
        cell = CellRef(RESONATOR, reduced.resonators.setdefault(resonator, len(reduced.resonators)))
        runs = [run for run in runs if run.start not in ends] + [Edge(through[0], through[1], (cell,))]
    if not reduced.resonators:
        return runs, pairs
    # The tips stay, since the dead ends' cells are worked out before the resonators' are.
    tips = {node for node, count in Counter(node for run in runs for node in run[:2]).items() if count == 1}
    return _collapse(runs, outer.union(tips, *(pair.nodes for pair in others)), reduced.levels), others


Link = tuple[tuple[Terminal, ...], Chain]


def _mode_links(pair: ModePair) -> list[Link]:
    nodes = pair.nodes
    return [
        (tuple(((nodes[n], sqrt(0.5)), (nodes[n + 2], sign * sqrt(0.5))) for n in (0, 1)), (cell,))
        for cell, sign in ((pair.even, 1), (pair.odd, -1))
    ]


def _link(run: Edge) -> Link:
    return (((run.start, 1.0),), ((run.end, 1.0),)), run.cells


def _surround(links: list[Link], runs: list[Edge], terminals: list[str], reduced: Reduced) -> None:
    """Sets the runs apart that need no joining, since the work of that grows with the square of its terminals."""
    arms = Counter(node for link in (*links, *map(_link, runs)) for node in _nodes(link))
    for run in runs:
        if arms[run.start] == arms[run.end] == 1 and run.start in terminals:
            reduced.apart.append((reduced.runs.setdefault(run.cells, len(reduced.runs)), run.start, run.end))
        else:
            links.append(_link(run))
    met = {node for link in links for node in _nodes(link)}
    reduced.joined = [node for node in terminals if node in met]
    reduced.slots = len(reduced.joined)
    _schedule(links, reduced.joined, reduced)


def _dead_end(node: str) -> Link:
    return (((node, 1.0),), ((f"@end {node}", 1.0),)), ()


def _nodes(link: Link) -> list[str]:
    return [node for end in link[0] for node, _ in end]


def _schedule(links: list[Link], terminals: list[str], reduced: Reduced) -> None:
    slots = {node: index for index, node in enumerate(terminals)}
    waiting = Counter(node for link in links for node in _nodes(link))

    def growth(link: Link) -> tuple[int, int]:
        nodes = set(_nodes(link))
        opened = len(nodes - slots.keys())
        return opened, -sum(waiting[node] == 1 and node not in terminals for node in nodes)

    while links:
        link = min(links, key=growth)
        links.remove(link)
        for node in _nodes(link):
            if node not in slots:
                slots[node] = min(set(range(len(slots) + 1)) - set(slots.values()))
        reduced.slots = max(reduced.slots, max(slots.values()) + 1)
        ends = tuple(tuple((slots[node], weight) for node, weight in end) for end in link[0])
        closes = []
        for end in link[0]:
            waiting.subtract(node for node, _ in end)
            done = [node for node, _ in end if waiting[node] <= 0 and node not in terminals]
            closes.append(len(end) == 1 and bool(done))
            for node in dict.fromkeys(done):
                if len(end) == 1:
                    del slots[node]
                else:  # a mode cannot free one of its nodes alone; an empty dead end does it
                    links.append(_dead_end(node))
                    waiting.update(_nodes(links[-1]))
        reduced.steps.append(Step(reduced.runs.setdefault(link[1], len(reduced.runs)), ends, tuple(closes)))
