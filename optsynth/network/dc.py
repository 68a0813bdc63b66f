"""Which ports a circuit joins or grounds at DC, from its netlist alone: files and fitted models stop short of 0 Hz."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from optsynth.elements.kind import Conductor
from optsynth.network.netlist import GROUND, Element, Netlist, port_node
from optsynth.phrases import format_names

_CONDUCTORS: tuple[Conductor, ...] = ("metal", "resistors", "unknown")
"""A path is named for the last of these that it needs."""


class DcPath(NamedTuple):
    """Between the nodes of two ports, or of a port and the ground. Two ports are never joined by way of the ground."""

    first: str
    second: str
    through: Conductor


def dc_paths(netlist: Netlist) -> list[DcPath]:
    """Each pair that conducts, or may do so."""
    inside = [path for element in netlist.resolved().elements for path in _paths_in(element)]
    ports = [port_node(number) for number in range(1, netlist.ports + 1)]
    found: dict[tuple[str, str], DcPath] = {}
    for count, through in enumerate(_CONDUCTORS, 1):
        usable = [path for path in inside if path.through in _CONDUCTORS[:count]]
        reached = {port: _reach(port, usable) for port in ports}
        for first, second in combinations([*ports, GROUND], 2):
            if second in reached[first]:
                found.setdefault((first, second), DcPath(first, second, through))
    return list(found.values())


def describe_dc(netlist: Netlist) -> str:
    paths = dc_paths(netlist)
    joined, grounded = [], []
    for through, how in (("metal", ""), ("resistors", " through resistors")):
        own = [path for path in paths if path.through == through]
        between = [path for path in own if path.second != GROUND]
        groups = dict.fromkeys(tuple(sorted(_reach(path.first, between))) for path in between)
        joined += [f"{_name_ports(group)} joined{how}" for group in groups]
        if ports := [path.first for path in own if path.second == GROUND]:
            grounded.append(f"{_name_ports(ports)} grounded{how}")
    apart = ["no ports are joined"] * (netlist.ports > 1)
    text = f"At DC, {'; '.join([*(joined or apart), *(grounded or ['no port is grounded'])])}."
    if any(path.through == "unknown" for path in paths):
        elements = netlist.resolved().elements
        unknown = (e.name for e in elements if any(path.through == "unknown" for path in _paths_in(e)))
        text += f" That leaves out what {format_names(unknown)} may conduct."
    return text


def _name_ports(nodes: Sequence[str]) -> str:
    *others, last = (node.removeprefix("p") for node in nodes)
    return f"ports {', '.join(others)} and {last} are" if others else f"port {last} is"


def _reach(start: str, paths: Sequence[DcPath]) -> set[str]:
    neighbours = defaultdict(set)
    for first, second, _ in paths:
        neighbours[first].add(second)
        neighbours[second].add(first)
    reached, front = {start}, {start}
    while front:
        beside = {other for node in front for other in neighbours[node]}
        front = beside - reached - {GROUND}
        reached |= beside
    return reached


def _paths_in(element: Element) -> Iterator[DcPath]:
    if through := element.definition.conductor(element):
        for nodes in element.definition.joined_at_dc(element):
            yield from (DcPath(first, second, through) for first, second in combinations(nodes, 2))
