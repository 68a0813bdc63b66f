"""One circuit inside another: a copy under a prefix, which the layout turns as a whole."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from optsynth.elements.expression import Name, Value, substitute
from optsynth.elements.keys import DIRECTIONS
from optsynth.elements.nodes import GROUND, port_node
from optsynth.errors import SpecError
from optsynth.layout.plan import headings_of
from optsynth.network.board import Board
from optsynth.network.netlist import Element, Netlist

_SAME_BOARD = (
    0.005  # a share by which er or the height may differ, as between a datasheet and a rounded figure
)


def placed_copy(
    netlist: Netlist, name: str, nodes: Sequence[str], direction: str | None, values: Mapping[str, Value]
) -> Netlist:
    """The netlist with its ports on these nodes, all else that it names prefixed, and its +x along `direction`."""
    if not netlist.elements:
        raise SpecError("has no elements")
    if len(nodes) != netlist.ports:
        raise SpecError(f"has {netlist.ports} ports, so it needs {netlist.ports} nodes, and has {len(nodes)}")
    if direction is not None and direction not in DIRECTIONS:
        raise SpecError(f"direction must be one of {', '.join(DIRECTIONS)}, not {direction!r}")
    if unknown := sorted(values.keys() - netlist.values.keys()):
        raise SpecError(f"has no variable {unknown[0]!r}; it has {', '.join(netlist.values) or 'none'}")
    outer = {GROUND: GROUND} | {port_node(number): node for number, node in enumerate(nodes, 1)}
    renamed = renamed_variables(netlist.values, name, values)
    turns = DIRECTIONS.index(direction or "+x")

    def copy(element: Element) -> Element:
        element = element.map_expressions(lambda value: substitute(value, renamed))
        if element["direction"]:
            element = element.with_keys(
                direction=DIRECTIONS[(DIRECTIONS.index(element["direction"]) + turns) % 4]
            )
        inner_nodes = tuple(outer.get(node, f"{name}.{node}") for node in element.nodes)
        return replace(element, name=f"{name}.{element.name}", nodes=inner_nodes)

    # Laid out alone first, so that every copy of it looks the same.
    has_copper = any(e.definition.is_etched(e) or e["package"] or e["footprint"] for e in netlist.elements)
    directed = with_directions(netlist) if has_copper else netlist
    variables = (replace(v, name=f"{name}.{v.name}") for v in netlist.variables if v.name not in values)
    return Netlist(tuple(map(copy, directed.elements)), tuple(variables))


def renamed_variables(names: Iterable[str], prefix: str, values: Mapping[str, Value]) -> dict[str, Value]:
    """What each variable of a subcircuit becomes in the circuit around it."""
    return {name: values.get(name, Name(f"{prefix}.{name}")) for name in names}


def with_directions(netlist: Netlist) -> Netlist:
    """Each element that can have a `direction` has the one in which the layout draws it."""
    wanted = [e.name for e in netlist.elements if _takes_direction(e) and not e["direction"]]
    return _directed(netlist, headings_of(netlist), wanted) if wanted else netlist


def turned_to_fit(netlist: Netlist, subcircuits: Mapping[str, str]) -> Netlist:
    """Each subcircuit turned so that it meets its neighbours. `subcircuits` names it for each of its elements."""
    wanted = [e.name for e in netlist.elements if e.name in subcircuits and e["direction"]]
    return _directed(netlist, headings_of(netlist, subcircuits), wanted) if wanted else netlist


def board_warnings(subcircuits: Mapping[str, Board], board: Board | None) -> tuple[str, ...]:
    """For those that were made for another board than the one on which they now lie."""
    differences = {name: _difference(own, board) for name, own in subcircuits.items()}
    return tuple(
        f"the subcircuit {name} was made for a board with {difference}; it is simulated on this one"
        for name, difference in differences.items()
        if difference
    )


def _difference(own: Board, other: Board | None) -> str | None:
    """What sets the first board apart from the second, if that changes a strip's impedance or length."""
    if other is None:
        return None  # its strips are refused without a board, and its parts do not mind
    if own.medium != other.medium:
        return f"line {own.medium}"
    if not math.isclose(own.substrate.er, other.substrate.er, rel_tol=_SAME_BOARD):
        return f"er {own.substrate.er:g}"
    if not math.isclose(own.substrate.height, other.substrate.height, rel_tol=_SAME_BOARD):
        return f"a height of {own.substrate.height * 1e3:g} mm"
    return None


def _takes_direction(element: Element) -> bool:
    return "direction" in element.definition.keys and not element.definition.is_ideal_line(element)


def _directed(netlist: Netlist, headings: Mapping[str, int], names: Sequence[str]) -> Netlist:
    elements = (
        e.with_keys(direction=DIRECTIONS[headings[e.name]]) if e.name in names and e.name in headings else e
        for e in netlist.elements
    )
    return replace(netlist, elements=tuple(elements))
