"""Gives a user's own circuit the pads, vias, ends and junctions that its copper will have."""

from collections import Counter
from dataclasses import replace

from optsynth.circuit.junctions import insert_junctions
from optsynth.circuit.subcircuits import with_directions
from optsynth.elements.keys import DIRECTIONS
from optsynth.elements.packages import package_for
from optsynth.errors import SpecError
from optsynth.network.board import Board
from optsynth.network.limits import Limits
from optsynth.network.netlist import GROUND, Netlist


def complete_netlist(netlist: Netlist, board: Board | None, limits: Limits, f: float) -> Netlist:
    """Elements that have no `direction` get the one in which the layout would draw them."""
    if board is None:
        return netlist
    return insert_junctions(with_directions(with_packages(netlist, limits, f)), board, limits)


def complete_cascade(chain: Netlist, board: Board | None, limits: Limits, f: float) -> Netlist:
    """It is laid out along a line, with its branches on either side."""
    if board is None:
        return chain
    heading, branches, elements = 0, Counter[str](), []
    for e in with_packages(chain, limits, f).elements:
        shunt = len(e.nodes) == 1 or GROUND in e.nodes
        direction = heading
        if shunt and (e["width"] or e["package"] or e["footprint"]):
            direction = heading + 1 + 2 * branches[e.nodes[0]]
            branches[e.nodes[0]] += 1
            if branches[e.nodes[0]] > 2:
                raise SpecError(
                    f"{e.name}: a line has two sides, so put a line before a third stub or shunt part"
                )
        elif e.kind == "bend":
            heading = 0 if heading else 1
        elif e["direction"]:
            heading = DIRECTIONS.index(e["direction"])
        if "direction" in e.definition.keys and not e["direction"] and not e.definition.is_ideal_line(e):
            e = e.with_keys(direction=DIRECTIONS[direction % 4])
        elements.append(e)
    return insert_junctions(replace(chain, elements=tuple(elements)), board, limits)


def with_packages(netlist: Netlist, limits: Limits, f: float) -> Netlist:
    """Chip parts get the package that suits the frequency `f`, unless they name one."""
    package = package_for(f, limits.min_gap)
    bare = {e.name for e in netlist.elements if e.definition.is_lumped and not e["package"]}
    elements = (e.with_keys(package=package) if e.name in bare else e for e in netlist.elements)
    return replace(netlist, elements=tuple(elements))
