"""Lays a user's cascade out along a line, so that its junctions, ends and pads can be put in."""

from collections import Counter
from dataclasses import replace

from optsynth.circuit.junctions import insert_junctions
from optsynth.elements.keys import DIRECTIONS
from optsynth.elements.packages import package_for
from optsynth.errors import SpecError
from optsynth.network.board import Board
from optsynth.network.limits import Limits
from optsynth.network.netlist import GROUND, Netlist


def complete_cascade(chain: Netlist, board: Board | None, limits: Limits, f: float) -> Netlist:
    """Chip parts get the package that suits the frequency `f`, unless they name one."""
    if board is None:
        return chain
    heading, branches, elements = 0, Counter[str](), []
    for e in chain.elements:
        if e.definition.is_lumped and not e["package"]:
            e = e.with_keys(package=package_for(f, limits.min_gap))
        shunt = len(e.nodes) == 1 or GROUND in e.nodes
        direction = heading
        if shunt and (e["width"] or e["package"]):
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
