"""Room for parts that share their nodes: chips in parallel, and more arms than a node has sides."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from optsynth.circuit.sketch import Sketch, chip_size, pin_width
from optsynth.elements.expression import maximum
from optsynth.elements.keys import DIRECTIONS
from optsynth.layout.plan import graph_of
from optsynth.network.netlist import Element, port_number

_SIDES = 4


def place_parallel_chips(sketch: Sketch, side: int) -> None:
    """Chips between the same two nodes become the rungs of a ladder, to the left (1) or the right (-1)."""
    by_nodes = defaultdict(list)
    for element in sketch.elements.values():
        if chip_size(element):
            by_nodes[frozenset(element.nodes)].append(element)
    for chips in by_nodes.values():
        if len(chips) > 1:
            _draw_ladder(sketch, sorted(chips, key=lambda chip: chip_size(chip) or (), reverse=True), side)


def _draw_ladder(sketch: Sketch, chips: Sequence[Element], side: int) -> None:
    """The first and longest lies in the line. A short lead at each end keeps the rails off the neighbours."""
    sizes = [size for chip in chips if (size := chip_size(chip))]
    directed = next((chip for chip in chips if chip["direction"]), None)
    heading = DIRECTIONS.index(directed["direction"]) if directed else 0
    first, last = (directed or chips[0]).nodes
    width, before = sketch.link_width(max(pad for _, pad in sizes)), set(sketch.elements)
    rails = [
        sketch.link(first, width, sketch.spacing, heading),
        sketch.link(last, width, sketch.spacing, heading + 2),
    ]
    sketch.leads |= {lead.name: tuple(chips) for lead in rails}
    for row, (chip, (length, pad)) in enumerate(zip(chips, sizes, strict=True)):
        if row:
            rails = [sketch.link(rail.nodes[1], width, sketch.spacing, heading + side) for rail in rails]
        start, end = (rail.nodes[1] for rail in rails)
        if length < sizes[0][0]:
            end = sketch.link(end, sketch.link_width(pad), sizes[0][0] - length, heading + 2).nodes[1]
        is_turned = chip.nodes[0] != first
        sketch.put(replace(chip, nodes=(end, start) if is_turned else (start, end)), heading + 2 * is_turned)
    if directed is None:
        members = [*(chip.name for chip in chips), *(sketch.elements.keys() - before)]
        sketch.groups |= dict.fromkeys(members, chips[0].name)


def is_crowded(node: str, arms: int) -> bool:
    return arms + bool(port_number(node)) > _SIDES


def spread_crowded_nodes(sketch: Sketch) -> None:
    """A crowded node keeps its way in and two branches. A short link leads on to the others."""
    while True:
        graph, _, _ = graph_of(sketch.netlist)
        node = next((node for node, arms in graph.arms.items() if is_crowded(node, len(arms))), None)
        if node is None:
            return
        arms = [(graph.elements[index].name, end) for index, end in graph.arms[node]]  # through arms first
        widths = [pin_width((sketch.elements[name], end)) for name, end in arms[:2]]
        link = sketch.link(node, maximum(*widths) or sketch.link_width(0.0), sketch.spacing, None)
        for name, end in arms[0 if port_number(node) else 1 : -2]:
            sketch.move(name, end, link.nodes[1])
