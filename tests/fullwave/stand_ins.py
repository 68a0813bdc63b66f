"""Quick stand-ins for `simulate`, whose true answers are known."""

import numpy as np

from optsynth.fullwave import measuring
from optsynth.fullwave.protocol import Simulation
from optsynth.fullwave.solvers import SOLVERS, OpenEms
from optsynth.lines.formulas.microstrip import microstrip
from optsynth.network.board import Board
from tests.building import s_of


def install(monkeypatch, solve):
    """`solve(netlist, geometry, substrate, f, refine)` takes the solver's place. Returns the geometries it is given."""
    seen, netlists, take_apart = [], [], measuring.take_apart

    def watch(netlist, *others):
        netlists.append(netlist)
        return take_apart(netlist, *others)

    class StandIn(OpenEms):
        """Its board is thin and lossless too, which is the harder case for the fit."""

        def require(self):
            pass

        def simulate(self, layout, board, f, *, refine, exact_to, progress):
            geometry = layout.to_json()
            seen.append(geometry)
            progress(1.0)
            return Simulation(solve(netlists[-1], geometry, board.substrate, f, refine), 0.0, 1000, (), False)

    monkeypatch.setattr(measuring, "take_apart", watch)
    monkeypatch.setitem(SOLVERS, "builtin", StandIn())
    return seen


def other_board(factor):
    """The circuit model on a board whose er is `factor(refine)` times the spec's. For circuits without parts."""
    return lambda netlist, geometry, substrate, f, refine: s_of(
        netlist, f, Board(substrate._replace(er=substrate.er * factor(refine)))
    )


def strips_along_x(netlist, geometry, substrate, f, refine):
    """Nodal analysis of a row of rectangles, from the geometry alone. A part's port has its gap's inductance."""
    spans = [np.sort(np.array(polygon), axis=0)[[0, -1]] for polygon in geometry["polygons"]]
    places = sorted({round(x, 4) for span in spans for x in span[:, 0]})

    def between(first, second=None):
        row = np.zeros(len(places))
        row[places.index(round(first, 4))] = 1
        return row if second is None else row - between(second)

    y = np.zeros((len(f), len(places), len(places)), complex)
    for (left, bottom), (right, top) in spans:
        z0, gamma = microstrip((top - bottom) * 1e-3, substrate, f)
        half = np.tanh(gamma * (right - left) * 0.5e-3)
        for row, admittance in ((between(left) + between(right), half), (between(left, right), 1 / half)):
            y += np.outer(row, row) * (admittance / z0 / 2)[:, None, None]
    for part in geometry["parts"]:  # a pad's end acts as about 0.3 heights of further strip
        z0, gamma = microstrip(part["width"] * 1e-3, substrate, f)
        for end in (places.index(round(part["x"] + side * part["length"] / 2, 4)) for side in (-1, 1)):
            y[:, end, end] += gamma / z0 * 0.3 * substrate.height
    rows = [between(port["x"]) for port in geometry["ports"]]
    rows += [between(p["x"] + p["length"] / 2, p["x"] - p["length"] / 2) for p in geometry["parts"]]
    z = np.array(rows) @ np.linalg.inv(y) @ np.array(rows).T
    for n, part in enumerate(geometry["parts"], len(geometry["ports"])):
        z0, gamma = microstrip(part["width"] * 1e-3, substrate, f)
        z[:, n, n] += z0 * gamma * part["length"] * 1e-3
    return np.linalg.solve(z + 50 * np.eye(len(rows)), z - 50 * np.eye(len(rows)))
