"""Which ports a circuit joins or grounds at DC, from its netlist alone: files and fitted models stop short of 0 Hz."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from optsynth.elements.measured import REFERENCE, Measured
from optsynth.network.netlist import GROUND, Element, Netlist, port_node
from optsynth.phrases import format_names

Conductor = Literal["metal", "resistors", "unknown"]
_CONDUCTORS: tuple[Conductor, ...] = ("metal", "resistors", "unknown")
"""A path is named for the last of these that it needs. A coil counts as metal."""

_JOINING = {"line", "taper", "step", "tee", "cross", "bend", "inductor"}
_CABLES = {"rlgc", "coax", "two_wire", "parallel_plate"}
_INSULATING = {"capacitor", "gap", "open_end"}
_MOST_SHUNT = 0.05  # in S: how far the file of a two-terminal part may be from a series impedance
_MOST_ESL = 0.95e-9  # henries: with less, it may be a large capacitor above its own resonance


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
    """An element that is not known here may join any of its nodes, to each other and to the ground."""
    kind, nodes = element.kind, element.nodes
    if kind == "touchstone":
        kind = part_measured(element["file"])
    if kind == "resistor":
        yield from _join(nodes, "metal" if element["value"] == 0 else "resistors")
    elif kind in _JOINING | _CABLES:
        yield from _join(nodes, "metal")
    elif kind in ("coupled", "lange"):
        yield from (DcPath(nodes[start], nodes[start + 1], "metal") for start in (0, 2) if len(nodes) == 4)
    elif kind in ("stub", "via"):
        yield from _join([*nodes, GROUND] if element["end"] != "open" else [], "metal")
    elif kind not in _INSULATING:
        yield from _join([*nodes] if kind == "switch" else [*nodes, GROUND], "unknown")


def _join(nodes: Iterable[str], through: Conductor) -> Iterator[DcPath]:
    return (DcPath(first, second, through) for first, second in combinations(nodes, 2))


def part_measured(data: Measured) -> str:
    """Whether a file shows an inductor or a capacitor at its lowest frequency above 0 Hz; else it is a block."""
    if data.ports != 2 or data.f[-1] <= 0:
        return "block"
    lowest = np.argmax(data.f > 0)
    f, ((s11, s12), (s21, s22)) = data.f[lowest], data.s[lowest]
    if not s21 or max(abs(s11 + s21 - 1), abs(s22 + s12 - 1), abs(s21 - s12)) > _MOST_SHUNT:
        return "block"
    z = REFERENCE * ((1 + s11) * (1 + s22) - s12 * s21) / (2 * s21)
    if -z.imag > abs(z.real):
        return "capacitor"
    return "inductor" if z.imag > 2 * np.pi * f * _MOST_ESL else "block"
