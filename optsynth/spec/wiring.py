"""Whether a netlist's nodes join up: a misspelt node would otherwise be a silent open circuit."""

from collections import Counter, defaultdict
from collections.abc import Collection

from optsynth.network.netlist import GROUND, Netlist, port_node, port_number
from optsynth.spec import bounds
from optsynth.spec.faults import Faults
from optsynth.spec.text import shown, suggestion


def open_nodes(netlist: Netlist) -> list[str]:
    """The inner nodes that only one element touches, and only once."""
    uses = Counter(node for element in netlist.elements for node in element.nodes)
    return [node for node, count in uses.items() if count == 1 and node != GROUND and not port_number(node)]


def check_wiring(netlist: Netlist, left_open: Collection[str]) -> None:
    faults = Faults()
    users = defaultdict(list)
    for index, element in enumerate(netlist.elements):
        for node in element.nodes:
            users[node].append(index)
    if netlist.ports > bounds.PORTS:
        faults.add(f"uses the port p{netlist.ports}; the limit is {bounds.PORTS} ports", "elements")
    elif missing := [n for n in map(port_node, range(1, max(netlist.ports, 1) + 1)) if n not in users]:
        faults.add(
            f"nothing is connected to {', '.join(missing)}; ports are the nodes p1, p2, ...", "elements"
        )
    faults.raise_any()
    for node in open_nodes(netlist):
        if node not in left_open:
            hint = suggestion(node, {GROUND, *users} - {node}) if len(faults) < bounds.FAULTS_LISTED else ""
            way_out = "if that is meant, list it in circuit.open, or in Python call leave_open"
            cause = f"nothing else is connected to {shown(node)} ({way_out})"
            faults.add(cause + hint, "elements", users[node][0], "nodes")
    for node in left_open:
        if node not in users:
            faults.add(f"no element has the node {shown(node)}", "open")
    reached: set[int] = set()
    pending = [node for node in users if port_number(node)]
    while pending:
        for index in set(users[pending.pop()]) - reached:
            reached.add(index)
            pending += [node for node in netlist.elements[index].nodes if node != GROUND]
    for index, element in enumerate(netlist.elements):
        if index not in reached:
            faults.add(
                f"{element.name} has no path to any port, other than through ground", "elements", index
            )
        elif len(element.nodes) == 2 and element.nodes[0] == element.nodes[1]:
            faults.add(f"both ends of {element.name} are on the same node", "elements", index, "nodes")
    faults.raise_any()
