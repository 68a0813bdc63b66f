"""A circuit's antenna. The solver gives its far field as the waves at two further ports."""

from dataclasses import replace

from optsynth.elements.antennas.patch import FAR_PORTS
from optsynth.elements.kinds.patch import PatchAntenna
from optsynth.network.netlist import Element, Netlist, port_node


def antennas_of(netlist: Netlist) -> list[Element]:
    return [element for element in netlist.elements if isinstance(element.definition, PatchAntenna)]


def lone_antenna(netlist: Netlist) -> Element | None:
    """Several have no far field here, since the circuit model lacks the coupling between them."""
    antennas = antennas_of(netlist)
    return antennas[0] if len(antennas) == 1 else None


def with_far_ports(netlist: Netlist) -> Netlist:
    """With the `FAR_PORTS` after its own, if it has one antenna."""
    antenna = lone_antenna(netlist)
    if antenna is None:
        return netlist
    far = (port_node(netlist.ports + 1 + number) for number in range(FAR_PORTS))
    radiating = replace(antenna, nodes=(*antenna.nodes, *far))
    return replace(netlist, elements=tuple(radiating if e is antenna else e for e in netlist.elements))
