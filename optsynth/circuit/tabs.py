"""The strip on which a device's tab, or a pad, meets the circuit at a port that has a `width`."""

import math
from collections.abc import Sequence
from dataclasses import replace

from optsynth.network.board import Board
from optsynth.network.limits import Limits
from optsynth.network.netlist import GROUND, Element, Netlist, port_node
from optsynth.network.terminations import Termination

_HEIGHTS = 2.0  # of the board, over which the stray field of the step dies away before the port
_LONGEST = 1e-3  # metres: room to solder, and at a low impedance already an ohm or two at a few GHz


def ports_without_tab(netlist: Netlist, ports: Sequence[Termination]) -> list[int]:
    """Those, from 1, that have a width and are met by anything but one line of that width."""

    def has_tab(number: int, width: float) -> bool:
        first, *others = (e for e in netlist.elements if port_node(number) in e.nodes)
        own = first["width"] if first.kind == "line" and not others else None
        return isinstance(own, float) and math.isclose(own, width, rel_tol=1e-6)

    return [number for number, port in enumerate(ports, 1) if port.width and not has_tab(number, port.width)]


def with_tabs(netlist: Netlist, ports: Sequence[Termination], board: Board | None, limits: Limits) -> Netlist:
    """For a netlist whose junctions are still to be put in, which gives each tab its step or tee."""
    if board is None:
        return netlist
    length = min(_HEIGHTS * float(board.substrate.height), _LONGEST)
    length = max(limits.on_grid(max(length, 2 * limits.min_gap)), limits.grid or 0.0)
    for number in ports_without_tab(netlist, ports):
        netlist = _add_tab(netlist, number, {"width": ports[number - 1].width, "length": length})
    return netlist


def _add_tab(netlist: Netlist, number: int, keys: dict[str, object]) -> Netlist:
    """In line with what runs on from the port. Where only branches meet, port 1 lies left and the others right."""
    port, name = port_node(number), f"tab{number}"
    taken = {word for e in netlist.elements for word in (e.name, *e.nodes)}
    while not taken.isdisjoint((name, f"{name}_end")):
        name += "_"
    inner, leads_in = f"{name}_end", number == 1
    met = [e for e in netlist.elements if port in e.nodes]
    if through := next((e for e in met if len(e.nodes) > 1 and GROUND not in e.nodes), None):
        leads_in = through.nodes.index(port) % 2 == 0
        keys |= {"direction": through["direction"]} if through["direction"] else {}
    tab = Element(name, "line", (port, inner) if leads_in else (inner, port), keys)
    moved = [replace(e, nodes=tuple(inner if n == port else n for n in e.nodes)) for e in netlist.elements]
    return replace(netlist, elements=(tab, *moved) if number == 1 else (*moved, tab))
