"""A user's own circuit, of type `cascade` or `netlist`, read by the table of element kinds."""

import contextlib
import itertools
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from optsynth.elements.keys import Key
from optsynth.elements.kind import Kind
from optsynth.elements.kinds import KINDS
from optsynth.elements.measured import REFERENCE
from optsynth.errors import SpecError
from optsynth.network.netlist import GROUND, Element, Netlist, port_node, port_number
from optsynth.spec import bounds
from optsynth.spec.arithmetic import NAME
from optsynth.spec.choices import parse_choice
from optsynth.spec.faults import Faults, fault_at, mapping, sequence
from optsynth.spec.sources import Sources
from optsynth.spec.text import shown
from optsynth.spec.values import parse_count, parse_flag, parse_text
from optsynth.spec.variables import Scope
from optsynth.spec.wiring import check_wiring

OWN_TYPES = ("cascade", "netlist")


@dataclass(frozen=True)
class OwnCircuit:
    """The netlist as written: a variable's bound that was left out is infinite."""

    type: str
    netlist: Netlist


def through_line(name: str = "through") -> Element:
    """Joins the two ports and does nothing else."""
    return Element(name, "line", ("p1", "p2"), {"impedance": REFERENCE, "angle": 0.0, "at": 1e9})


def takes_shunt(kind: Kind) -> bool:
    return "package" in kind.keys or kind.nodes == (1,)


def parse_own_circuit(circuit_type: str, data: Mapping[Any, Any], sources: Sources) -> OwnCircuit:
    faults, scope = Faults(), Scope(_units_by_name(data.get("elements")))
    cascade = circuit_type == "cascade"
    given = faults.known_keys(data, ("type", "variables", "elements", *(() if cascade else ("open",))))
    with faults.at("variables"):
        scope.declare(mapping(given.get("variables", {}), "{w: {start: 1 mm}}"))
    elements: list[Element] = []
    left_open = []
    with faults.at("elements"):
        entries = sequence(given.get("elements"), "elements", bounds.ELEMENTS)
        taken = {str(entry.get("name")) for entry in entries if isinstance(entry, Mapping)}
        for index, entry in enumerate(entries):
            with faults.at("elements", index):
                element = _element(entry, cascade, taken, scope, sources)
                if any(other.name == element.name for other in elements):
                    raise fault_at(f"another element is already named {shown(element.name)}", "name")
                elements.append(element)
    with faults.at("open"):
        left_open = [_node(node) for node in sequence(given.get("open", []), "nodes", bounds.ELEMENTS)]
    faults.raise_any()
    netlist = Netlist(tuple(_chained(elements) if cascade else elements), tuple(scope.variables.values()))
    if not cascade:
        check_wiring(netlist, left_open)
    return OwnCircuit(circuit_type, netlist)


def _units_by_name(entries: Any) -> dict[str, list[str]]:
    """For each name in the elements' values, the units that it may have. Faults are named later."""
    units = defaultdict[str, set[str]](set)
    for entry in entries if isinstance(entries, list | tuple) else ():
        with contextlib.suppress(SpecError):
            keys = KINDS[parse_choice(mapping(entry, "").get("kind"), KINDS)].keys
            for key in keys.keys() & entry.keys():
                for text in _texts_in(entry[key]):
                    for name in re.findall(rf"(?<![\w.]){NAME}", text):
                        # In arithmetic it may also be a length, as in `run * 250 nH/m`.
                        units[name] |= {keys[key].unit} if name == text else {keys[key].unit, "m"}
    return {name: sorted(found) for name, found in units.items()}


def _texts_in(value: Any) -> list[str]:
    return [item for item in (value if isinstance(value, list | tuple) else [value]) if isinstance(item, str)]


def _element(entry: Any, cascade: bool, taken: set[str], scope: Scope, sources: Sources) -> Element:
    entry = mapping(entry, "{kind: line, width: 1 mm, length: 10 mm}")
    if "kind" not in entry:
        raise fault_at(f"is missing; choose from {', '.join(KINDS)}", "kind")
    try:
        kind_name = parse_choice(entry["kind"], KINDS, "kind")
    except SpecError as error:
        raise fault_at(str(error), "kind") from None
    kind, faults = KINDS[kind_name], Faults()
    copy = ("copy",) if "file" in kind.keys else ()
    given = faults.known_keys(entry, (*kind.keys, *copy, "kind", "name", "nodes", "shunt"))
    misspelt = bool(faults)
    name = _fresh_name(kind.prefix or kind_name, taken) if "name" not in given else "unnamed"
    with faults.at("name"):
        name = parse_text(given.get("name", name), 64)
        if not re.fullmatch(NAME, name):
            raise SpecError(f"{shown(name)} must have only letters, digits and _, and begin with a letter")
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
            counts = kind.nodes or (keys["file"].ports,)
            nodes = (_chain_nodes if cascade else _given_nodes)(kind_name, counts, given)
    faults.raise_any()
    return Element(name, kind_name, nodes, keys)


def _fresh_name(prefix: str, taken: set[str]) -> str:
    name = next(name for n in itertools.count(1) if (name := f"{prefix}{n}") not in taken)
    taken.add(name)
    return name


def _value(name: str, key: Key, value: Any, inline_name: str, scope: Scope) -> Any:
    if key.type == "choice":
        return parse_choice(value, key.choices, name)
    if key.type == "flag":
        return parse_flag(value)
    if key.type == "integer":
        number = parse_count(value, key.most)
        if key.even and number % 2:
            raise SpecError(f"must be even, not {number}")
        return number
    if key.count is None:
        return scope.value(value, key.unit, inline_name)
    if not isinstance(value, list | tuple) or len(value) != key.count:
        raise SpecError(f"needs a list of {key.count} values")
    faults, items = Faults(), []
    for index, item in enumerate(value):
        with faults.at(index):
            items.append(scope.value(item, key.unit, f"{inline_name}{index + 1}"))
    faults.raise_any()
    return tuple(items)


def _node(value: Any) -> str:
    node = parse_text(value, 64)
    if node.lower() in (GROUND, "ground", "0"):
        return GROUND
    if re.fullmatch(r"p0\d*", node.lower()):
        raise SpecError(f"{shown(node)} looks like a port, but ports are p1, p2 and so on")
    return node.lower() if port_number(node.lower()) else node


def _given_nodes(kind_name: str, counts: tuple[int, ...], given: Mapping[str, Any]) -> tuple[str, ...]:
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


def _chain_nodes(kind_name: str, counts: tuple[int, ...], given: Mapping[str, Any]) -> tuple[str, ...]:
    """With the placeholders `here` and `next`, which `_chained` names."""
    if "nodes" in given:
        raise fault_at("a cascade takes its elements in order; nodes belong in type: netlist", "nodes")
    if min(counts) > 2:
        raise fault_at(f"this {kind_name} has {counts[0]} nodes, so it needs type: netlist", "kind")
    try:
        shunt = parse_flag(given.get("shunt", counts == (1,)))
    except SpecError as error:
        raise fault_at(str(error), "shunt") from None
    if shunt and not takes_shunt(KINDS[kind_name]):
        raise fault_at(f"a {kind_name} is always in series; a line in shunt is kind: stub", "shunt")
    if counts == (1,) and not shunt:
        raise fault_at(f"this {kind_name} has one node, so it is always in shunt", "shunt")
    return ("here",) if counts == (1,) else ("here", GROUND if shunt else "next")


def _chained(elements: list[Element]) -> list[Element]:
    if not any("next" in element.nodes for element in elements):
        name = _fresh_name("through", {element.name for element in elements})
        elements = [*elements, replace(through_line(name), nodes=("here", "next"))]
    steps = sum("next" in element.nodes for element in elements)
    nodes = [port_node(1), *(f"n{i}" for i in range(1, steps)), port_node(2), ""]
    chained, position = [], 0
    for element in elements:
        names = {"here": nodes[position], "next": nodes[position + 1], GROUND: GROUND}
        chained.append(replace(element, nodes=tuple(names[node] for node in element.nodes)))
        position += "next" in element.nodes
    return chained
