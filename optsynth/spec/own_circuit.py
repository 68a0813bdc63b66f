"""A user's own circuit, of type `cascade` or `netlist`: its text is read, and handed to a `Circuit`."""

import itertools
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from optsynth.circuit import arguments
from optsynth.circuit.builder import Circuit
from optsynth.elements.expression import NAME
from optsynth.elements.keys import Key
from optsynth.elements.kind import Kind
from optsynth.elements.kinds import KINDS
from optsynth.elements.measured import REFERENCE
from optsynth.errors import SpecError
from optsynth.network.board import Board
from optsynth.network.netlist import GROUND, Element, Netlist, port_node
from optsynth.spec import bounds
from optsynth.spec.choices import parse_choice
from optsynth.spec.faults import Fault, Faults, PlacedError, fault_at, mapping, sequence
from optsynth.spec.footprints import parse_footprint
from optsynth.spec.sources import Sources
from optsynth.spec.subcircuit import SUBCIRCUIT, SUBCIRCUIT_KEYS, Subcircuit, default_name, parse_subcircuit
from optsynth.spec.text import shown
from optsynth.spec.values import parse_count, parse_flag, parse_text
from optsynth.spec.variables import Scope, units_by_name
from optsynth.spec.wiring import check_wiring

_LONGEST_NAME = 200  # room for the prefixes of subcircuits within subcircuits


@dataclass(frozen=True)
class OwnCircuit:
    """The netlist as written, with its subcircuits flattened. A variable's bound that was left out is infinite.

    With `junctions`, a netlist still lacks them, as a cascade does. `positions` gives each element's place in the
    list that was written, where that is not its own. One that `takes_links` gets them if it cannot be drawn
    without; a result's does not.
    """

    type: str
    netlist: Netlist
    junctions: bool = False
    subcircuit_boards: Mapping[str, Board] = field(default_factory=dict)
    subcircuit_files: tuple[Path, ...] = ()
    positions: tuple[int, ...] = ()
    takes_links: bool = field(default=False, compare=False)

    @classmethod
    def of(cls, circuit: Circuit) -> "OwnCircuit":
        """Of a circuit from Python."""
        netlist = circuit.netlist()
        check_wiring(netlist, circuit.open_nodes)
        boards = dict(circuit.subcircuit_boards)
        return cls("netlist", netlist, circuit.junctions, boards, takes_links=circuit.junctions)

    def as_written(self, fault: Fault) -> Fault:
        """A fault of one of the netlist's elements, moved to the entry that the element came from."""
        if not self.positions or "elements" not in fault.place[:-1]:
            return fault
        depth = fault.place.index("elements") + 1
        index, *key = fault.place[depth:]
        position, name = self.positions[int(index)], self.netlist.elements[int(index)].name
        if self.positions.count(position) == 1 and "." not in name:
            return Fault((*fault.place[:depth], position, *key), fault.cause)
        return Fault(
            (*fault.place[:depth], position), f"{'.'.join(map(str, [name, *key[:1]]))}: {fault.cause}"
        )


@dataclass(frozen=True)
class _Entry:
    """One item of `elements`, read."""

    name: str
    kind: str
    nodes: tuple[str, ...]
    keys: Mapping[str, Any]
    subcircuit: Subcircuit | None = None


def through_line(name: str = "through") -> Element:
    """Joins the two ports and does nothing else."""
    return Element(name, "line", ("p1", "p2"), {"impedance": REFERENCE, "angle": 0.0, "at": 1e9})


def takes_shunt(kind: Kind) -> bool:
    return "via" in kind.keys or kind.nodes == (1,)


def parse_own_circuit(circuit_type: str, data: Mapping[Any, Any], sources: Sources) -> OwnCircuit:
    faults, scope = Faults(), Scope(units_by_name(data.get("elements")))
    cascade = circuit_type == "cascade"
    netlist_keys = () if cascade else ("open", "junctions")
    given = faults.known_keys(data, ("type", "variables", "elements", *netlist_keys))
    with faults.at("variables"):
        scope.declare(mapping(given.get("variables", {}), "{w: {start: 1 mm}}"))
    entries: list[_Entry] = []
    left_open = []
    with faults.at("elements"):
        listed = sequence(given.get("elements"), "elements", bounds.ELEMENTS)
        taken = {str(item.get("name")) for item in listed if isinstance(item, Mapping)}
        for index, item in enumerate(listed):
            with faults.at("elements", index):
                entry = _entry(item, cascade, taken, scope, sources)
                if any(other.name == entry.name for other in entries):
                    raise fault_at(f"another element is already named {shown(entry.name)}", "name")
                entries.append(entry)
    with faults.at("open"):
        left_open = [_node(node) for node in sequence(given.get("open", []), "nodes", bounds.ELEMENTS)]
    subcircuits = [entry.subcircuit for entry in entries if entry.subcircuit]
    with faults.at("junctions"):
        junctions = parse_flag(given.get("junctions", bool(subcircuits)))
    faults.raise_any()

    circuit, positions = _build(_chained(entries) if cascade else entries, scope)
    takes_links = not cascade and (junctions or "junctions" not in given)
    own = OwnCircuit(circuit_type, circuit.netlist(), junctions, takes_links=takes_links)
    if subcircuits:  # only a netlist can hold their elements, which need not form a chain
        files = tuple(path for subcircuit in subcircuits for path in subcircuit.files)
        boards = circuit.subcircuit_boards
        own = OwnCircuit("netlist", own.netlist, junctions, boards, files, positions, takes_links)
    try:
        if not cascade:
            check_wiring(own.netlist, [*left_open, *circuit.open_nodes])
    except PlacedError as error:
        raise PlacedError(map(own.as_written, error.faults)) from None
    return own


def _build(entries: list[_Entry], scope: Scope) -> tuple[Circuit, tuple[int, ...]]:
    """The circuit, and for each of its elements the entry that it came from."""
    circuit, faults = Circuit.on(None, Netlist((), tuple(scope.variables.values()))), Faults()
    positions: list[int] = []
    for index, entry in enumerate(entries):
        with faults.at("elements", index):
            if entry.subcircuit:
                circuit.add(entry.subcircuit.circuit, entry.nodes, entry.name, **entry.keys)
            else:
                circuit.element(entry.kind, *entry.nodes, name=entry.name, **entry.keys)
            if len(circuit.elements) > bounds.ELEMENTS + 1 or len(circuit.variables) > bounds.VARIABLES:
                limits = f"{bounds.ELEMENTS} elements or {bounds.VARIABLES} variables"
                raise SpecError(f"takes the circuit beyond the limit of {limits}")
        faults.raise_any()
        positions += [index] * (len(circuit.elements) - len(positions))
    return circuit, tuple(positions)


def _entry(item: Any, cascade: bool, taken: set[str], scope: Scope, sources: Sources) -> _Entry:
    item = mapping(item, "{kind: line, width: 1 mm, length: 10 mm}")
    if "kind" not in item:
        raise fault_at(f"is missing; choose from {', '.join([*KINDS, SUBCIRCUIT])}", "kind")
    try:
        kind_name = parse_choice(item["kind"], [*KINDS, SUBCIRCUIT], "kind")
    except SpecError as error:
        raise fault_at(str(error), "kind") from None
    if kind_name == SUBCIRCUIT:
        return _subcircuit_entry(item, cascade, taken, scope, sources)
    kind, faults = KINDS[kind_name], Faults()
    copy = ("copy",) if "file" in kind.keys else ()
    given = faults.known_keys(item, (*kind.keys, *copy, "kind", "name", "nodes", "shunt"))
    misspelt = bool(faults)
    name = _name(given, lambda: _fresh_name(kind.prefix or kind_name, taken), faults)
    keys = {}
    for key in filter(kind.keys.__contains__, given):
        with faults.at(key):
            if kind.keys[key].type == "file":
                keys[key] = sources.measured({"file": given[key], "copy": given.get("copy")})
            else:
                keys[key] = _value(key, kind.keys[key], given[key], f"{name}_{key}", scope)
    if not misspelt:
        with faults.at():
            kind.check_form(given)
    if "file" in keys or kind.nodes:
        with faults.at():
            counts = kind.node_counts(keys)
            nodes = _nodes(kind_name, counts, given, cascade, takes_shunt(kind))
    faults.raise_any()
    return _Entry(name, kind_name, nodes, keys)


def _subcircuit_entry(
    item: Mapping[Any, Any], cascade: bool, taken: set[str], scope: Scope, sources: Sources
) -> _Entry:
    faults = Faults()
    given = faults.known_keys(item, (*SUBCIRCUIT_KEYS, "kind", "name", "nodes"))
    if "file" not in given:
        faults.add("is missing; name the design.yaml, or the spec, of the circuit to put here", "file")
    faults.raise_any()
    wanted = default_name(given["file"])
    name = _name(given, lambda: _fresh_name(wanted, taken, bare=True), faults)
    faults.raise_any()
    subcircuit, keys = parse_subcircuit(given, name, scope, sources)
    nodes = _nodes(SUBCIRCUIT, (subcircuit.ports,), given, cascade, False)
    return _Entry(name, SUBCIRCUIT, nodes, keys, subcircuit)


def _name(given: Mapping[str, Any], fresh: Callable[[], str], faults: Faults) -> str:
    if "name" not in given:
        return fresh()
    with faults.at("name"):
        name = parse_text(given["name"], _LONGEST_NAME)
        if not re.fullmatch(NAME, name):
            raise SpecError(f"{shown(name)} must have only letters, digits and _, and begin with a letter")
        return name
    return "unnamed"


def _fresh_name(prefix: str, taken: set[str], bare: bool = False) -> str:
    """The prefix with the first number that is free; if `bare`, first the prefix alone."""
    numbered = (f"{prefix}{n}" for n in itertools.count(2 if bare else 1))
    name = next(name for name in itertools.chain([prefix] * bare, numbered) if name not in taken)
    taken.add(name)
    return name


def _value(name: str, key: Key, value: Any, inline_name: str, scope: Scope) -> Any:
    if key.type == "choice":
        return parse_choice(value, key.choices, name)
    if key.type == "pads":
        return parse_footprint(value)
    if key.type == "flag":
        return parse_flag(value)
    if key.type == "integer":
        number = parse_count(value, key.most)
        if key.even and number % 2:
            raise SpecError(f"must be even, not {number}")
        return number
    if key.count is None:
        return scope.value(value, key.unit, inline_name)
    if not isinstance(value, list | tuple) or len(value) not in key.counts:
        raise SpecError(f"needs {key.wanted_list}")
    faults, items = Faults(), []
    for index, item in enumerate(value):
        with faults.at(index):
            items.append(scope.value(item, key.unit, f"{inline_name}{index + 1}"))
    faults.raise_any()
    return tuple(items)


def _node(value: Any) -> str:
    return arguments.node(parse_text(value, _LONGEST_NAME))


def _nodes(
    kind_name: str, counts: tuple[int, ...], given: Mapping[str, Any], cascade: bool, may_shunt: bool
) -> tuple[str, ...]:
    if cascade:
        return _chain_nodes(kind_name, counts, given, may_shunt)
    if "shunt" in given:
        raise fault_at(f"belongs in a cascade; in a netlist, make the second node {GROUND}", "shunt")
    value = given.get("nodes", [])
    listed = value if isinstance(value, list | tuple) else [value]
    if len(listed) not in counts:
        raise fault_at(
            f"this {kind_name} needs {' or '.join(map(str, counts))}, and has {len(listed)}", "nodes"
        )
    try:
        return tuple(map(_node, listed))
    except SpecError as error:
        raise fault_at(str(error), "nodes") from None


def _chain_nodes(
    kind_name: str, counts: tuple[int, ...], given: Mapping[str, Any], may_shunt: bool
) -> tuple[str, ...]:
    """With the placeholders `here` and `next`, which `_chained` names."""
    if "nodes" in given:
        raise fault_at("a cascade takes its elements in order; nodes belong in type: netlist", "nodes")
    if min(counts) > 2:
        raise fault_at(f"this {kind_name} has {counts[0]} nodes, so it needs type: netlist", "kind")
    try:
        shunt = parse_flag(given.get("shunt", counts == (1,)))
    except SpecError as error:
        raise fault_at(str(error), "shunt") from None
    if shunt and not may_shunt:
        raise fault_at(f"a {kind_name} is always in series; a line in shunt is kind: stub", "shunt")
    if counts == (1,) and not shunt:
        raise fault_at(f"this {kind_name} has one node, so it is always in shunt", "shunt")
    return ("here",) if counts == (1,) else ("here", GROUND if shunt else "next")


def _chained(entries: list[_Entry]) -> list[_Entry]:
    if not any("next" in entry.nodes for entry in entries):
        through = through_line(_fresh_name("through", {entry.name for entry in entries}))
        entries = [*entries, _Entry(through.name, through.kind, ("here", "next"), through.keys)]
    steps = sum("next" in entry.nodes for entry in entries)
    nodes = [port_node(1), *(f"n{i}" for i in range(1, steps)), port_node(2), ""]
    chained, position = [], 0
    for entry in entries:
        names = {"here": nodes[position], "next": nodes[position + 1], GROUND: GROUND}
        chained.append(replace(entry, nodes=tuple(names[node] for node in entry.nodes)))
        position += "next" in entry.nodes
    return chained
