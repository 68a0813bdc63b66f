"""The copper of a random netlist matches it, or breaks a rule. The check here reads only `result.json`'s layout."""

import random
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
import shapely
from scipy.cluster.hierarchy import DisjointSet

from optsynth.circuit.linking import with_links
from optsynth.elements.keys import DIRECTIONS
from optsynth.layout.drawing import draw
from optsynth.layout.rules import check_rules
from tests.layout.circuits import BOARD, chip, limits, line, netlist, stub

WAYS = dict(zip(DIRECTIONS, np.array([(1, 0), (0, 1), (-1, 0), (0, -1)]), strict=True))


def random_netlist(rng):
    """A chain between two ports, with shunts, parts in parallel, and bridges of one part or two."""
    nodes = ["p1", *(f"n{n}" for n in range(rng.randint(1, 5))), "p2"]
    elements = []

    def add_chip(first, second):
        package, direction = rng.choice(["0402", "0402", "0603"]), rng.choice([None] * 30 + [*DIRECTIONS])
        via = rng.choice([0.3] * 9 + [None]) if second == "gnd" else None
        elements.append(chip(f"c{len(elements)}", f"{first} {second}", direction, package, via=via))

    for first, second in pairwise(nodes):
        if rng.random() < 0.5:
            add_chip(first, second)
        else:
            elements.append(line(f"t{first}", f"{first} {second}", rng.choice([0.4, 1.1]), rng.uniform(1, 8)))
    for n in range(rng.randint(0, 4)):
        (first, second), what = rng.sample(nodes, 2), rng.random()
        if what < 0.3:
            add_chip(first, "gnd")
        elif what < 0.4:
            elements.append(stub(f"s{n}", first, 0.6, rng.uniform(1, 6)))
        elif what < 0.8:
            add_chip(first, second)
        else:
            for pair in ((first, f"bias{n}"), (second, f"bias{n}"), (f"bias{n}", "gnd")):
                add_chip(*pair)
    return netlist(*elements)


def matches(geometry, circuit):
    """Whether the ports and the chips' ends share copper exactly where they share a net, and vias are the grounds."""
    nets = DisjointSet(node for e in circuit.elements for node in e.nodes)
    for e in circuit.elements:
        if e.kind == "line":
            nets.merge(*e.nodes)
    copper = shapely.get_parts(shapely.union_all([shapely.Polygon(p) for p in geometry["polygons"]]))

    def under(entry, distance):
        point = shapely.Point((entry["x"], entry["y"]) + distance * WAYS[entry.get("direction", "+x")])
        return next((n for n, polygon in enumerate(copper) if polygon.distance(point) < 1e-4), None)

    met = {(nets[f"p{n}"], under(port, 0)) for n, port in enumerate(geometry["ports"], 1)}
    parts = {part["name"]: part for part in geometry["parts"]}
    for e in (e for e in circuit.elements if e.definition.is_lumped):
        for node, side in zip(e.nodes, (-1, 1), strict=True):
            net = f"gnd of {e.name}" if node == "gnd" else nets[node]
            met.add((net, under(parts[e.name], side * (parts[e.name]["length"] / 2 + 0.1))))
    is_one_to_one = len(met) == len(dict(met)) == len(copper) and {n for _, n in met} == set(
        range(len(copper))
    )
    grounded = {under(via, 0) for via in geometry["vias"]}
    return is_one_to_one and grounded == {n for net, n in met if net.startswith("gnd")}


def judge(drawn, given):
    layout = draw(drawn, BOARD)
    return matches(layout.to_json(), given), {violation.rule for violation in check_rules(layout, limits())}


def test_the_rules_find_an_open_or_a_short_exactly_where_the_copper_differs():
    outcomes = Counter()
    for seed in range(120):
        circuit = random_netlist(random.Random(seed))
        is_match, rules = judge(circuit, circuit)
        assert is_match == rules.isdisjoint({"open", "short"}), seed
        outcomes[is_match] += 1
    assert min(outcomes[True], outcomes[False]) > 25


@pytest.mark.slow
def test_with_its_links_the_copper_is_the_users_netlist_or_breaks_a_rule():
    outcomes = Counter()
    for seed in range(24):
        circuit = random_netlist(random.Random(seed))
        if linked := with_links(circuit, BOARD, limits(), 1e9):
            is_match, rules = judge(linked, circuit)
            assert is_match or rules, seed
            outcomes[not rules] += 1
    assert outcomes[True] > 12
