"""Turns directed strips that meet at bare nodes into strips joined by steps, bends, tees and crosses."""

from dataclasses import dataclass, replace
from itertools import count

from optsynth.elements.expression import Value, maximum
from optsynth.elements.keys import DIRECTIONS
from optsynth.elements.shape import shape_of
from optsynth.errors import SpecError
from optsynth.network.board import Board
from optsynth.network.limits import Limits
from optsynth.network.netlist import GROUND, Element, Netlist, port_number


@dataclass(frozen=True)
class _Arm:
    """What leaves a node: one end of an element, or a port (no element). `heading` indexes DIRECTIONS."""

    element: int | None
    end: int
    width: Value
    heading: int


def insert_junctions(netlist: Netlist, board: Board | None, limits: Limits) -> Netlist:
    """The netlist with its ends, vias and junctions made explicit.

    Lengths stay as drawn, between the junctions' edges. A node where something has no copper or no
    direction stays an ideal connection, as does one that a junction element already holds.
    """
    if board is None:
        return netlist
    elements = [finish_ends(e, board, limits) for e in netlist.elements]
    if not board.discontinuities:
        return replace(netlist, elements=tuple(elements))
    taken = {e.name for e in elements} | {node for e in elements for node in e.nodes}
    placed: dict[int, list[Element]] = {}
    for node in dict.fromkeys(node for e in netlist.elements for node in e.nodes if node != GROUND):
        arms = _arms_at(node, elements)
        if arms is None or (shape := _junction(node, arms)) is None:
            continue
        kind, arms = shape
        nodes = []
        for position, arm in enumerate(arms):
            keeps_name = arm.element is None or (position == 0 and port_number(node) is None)
            nodes.append(node if keeps_name else _fresh(f"{node}_", taken))
            if arm.element is not None:
                old = elements[arm.element]
                moved = (*old.nodes[: arm.end], nodes[-1], *old.nodes[arm.end + 1 :])
                elements[arm.element] = replace(old, nodes=moved)
        keys = {"widths": tuple(arm.width for arm in arms)} | ({"mitre": True} if kind == "bend" else {})
        first = min(arm.element for arm in arms if arm.element is not None)
        placed.setdefault(first, []).append(Element(_fresh(kind, taken), kind, tuple(nodes), keys))
    ordered = [item for index, element in enumerate(elements) for item in (element, *placed.get(index, ()))]
    return replace(netlist, elements=tuple(ordered))


def finish_ends(element: Element, board: Board, limits: Limits) -> Element:
    """With the via of a grounded end, and the fringing of an open one."""
    kind = element.definition
    if kind.needs_via(element) and not element["via"]:
        return element.with_keys(via=limits.via_diameter)
    may_fringe = "fringe" in kind.keys and "fringe" not in element.keys
    if may_fringe and kind.open_ends(element) and board.discontinuities:
        return element.with_keys(fringe=True)
    return element


def _arms_at(node: str, elements: list[Element]) -> list[_Arm] | None:
    arms = []
    for index, element in enumerate(elements):
        for end in (end for end, name in enumerate(element.nodes) if name == node):
            width = element.width_at(end)
            if width is None or element["direction"] is None:
                return None
            inwards = shape_of(element, 0.0).pins[end].heading + 2 if element["footprint"] else 2 * end
            arms.append(_Arm(index, end, width, (DIRECTIONS.index(element["direction"]) + inwards) % 4))
    if port_number(node) is None:
        return arms
    if not 1 < len(arms) < 4:
        return None
    through = [arm for arm in arms if _is_through(elements[arm.element or 0])]
    return [_port_arm(through + arms), *arms]


def _port_arm(arms: list[_Arm]) -> _Arm:
    """The user's own line, which meets a port's junction too.

    It continues the first of these arms that has nothing opposite. Between two arms in line it is the branch.
    """
    taken = {arm.heading for arm in arms}
    for arm in arms:
        if (opposite := (arm.heading + 2) % 4) not in taken:
            return _Arm(None, 0, arm.width, opposite)
    return _Arm(None, 0, maximum(*(arm.width for arm in arms)), (arms[0].heading + 1) % 4)


def _is_through(element: Element) -> bool:
    return len(element.nodes) > 1 and GROUND not in element.nodes


def _junction(node: str, arms: list[_Arm]) -> tuple[str, list[_Arm]] | None:
    """The kind of junction that these arms form, and the arms in the order of its nodes."""
    headings = {arm.heading for arm in arms}
    if len(headings) < len(arms):
        raise SpecError(f"two strips leave node {node} in the same direction; put a line between them")
    paired = [arm for arm in arms if (arm.heading + 2) % 4 in headings]
    if len(arms) == 4:
        return "cross", sorted(arms, key=lambda arm: (arm.heading - arms[0].heading) % 2)
    if len(arms) == 3:
        return "tee", [*paired, *(arm for arm in arms if arm not in paired)]
    if len(arms) == 2 and not paired:
        return "bend", arms
    return ("step", arms) if len(arms) == 2 and arms[0].width != arms[1].width else None


def _fresh(stem: str, taken: set[str]) -> str:
    name = next(name for number in count(1) if (name := f"{stem}{number}") not in taken)
    taken.add(name)
    return name
