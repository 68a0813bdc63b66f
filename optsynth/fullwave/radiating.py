"""An antenna's far field, from that of its copper and the waves that the rest of the circuit sends into that."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from optsynth.elements.antennas.patch import FAR_PORTS
from optsynth.elements.antennas.pattern import PHI, THETA, Pattern
from optsynth.elements.measured import Measured
from optsynth.fullwave.assembly import Assembly, Island, put_together
from optsynth.fullwave.fitting import all_states
from optsynth.fullwave.protocol import Directions
from optsynth.layout.layers import Layout
from optsynth.network.antenna import antennas_of, lone_antenna
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist, port_node


class Radiator(NamedTuple):
    """A circuit's one antenna: the number of its island, and the angle from x to its length, in radians."""

    island: int
    heading: float
    polarisation: str

    def in_own_frame(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        cos, sin = np.cos(self.heading), np.sin(self.heading)
        return np.array([cos * x + sin * y, cos * y - sin * x])


def radiates(island: Island, netlist: Netlist) -> bool:
    names = {antenna.name for antenna in antennas_of(netlist)}
    return any(piece.element in names for piece in island.layout.pieces)


def find_radiator(netlist: Netlist, layout: Layout, assembly: Assembly) -> Radiator | None:
    antenna = lone_antenna(netlist)
    if antenna is None:
        return None
    number = next(n for n, island in enumerate(assembly.islands) if radiates(island, netlist))
    heading = next(piece.heading for piece in layout.pieces if piece.element == antenna.name)
    return Radiator(number, heading * np.pi / 2, antenna["polarisation"])


def directions_of(radiator: Radiator | None, f: float) -> Directions:
    """Those of a `Pattern`, on the board."""
    if radiator is None:
        return Directions(f, np.zeros(1), np.zeros(1))
    return Directions(f, THETA.ravel(), PHI.ravel() + radiator.heading)


def join_islands(
    assembly: Assembly,
    radiator: Radiator | None,
    f: np.ndarray,
    solved: Sequence[np.ndarray],
    board: Board,
    states: int,
) -> np.ndarray:
    """The whole circuit's S as `all_states` gives it, and so with the ports of an antenna's far field."""
    if radiator is None:
        return all_states(put_together(assembly, f, _without_far_field(solved), board), board, f, states)
    s, incident = _solve_with_probes(assembly, radiator, f, solved, board, states)
    broadside = np.einsum("fxi,ipsf->xpsf", solved[radiator.island][:, -FAR_PORTS:], incident)
    rows = np.concatenate([s, radiator.in_own_frame(*broadside)])
    return np.pad(rows, ((0, 0), (0, FAR_PORTS), (0, 0), (0, 0)))


def join_pattern(
    assembly: Assembly,
    radiator: Radiator,
    f: np.ndarray,
    solved: Sequence[np.ndarray],
    board: Board,
    fields: np.ndarray,
    at: float,
) -> Pattern:
    """With port 1 fed. `fields` are those of its island, in the `directions_of` it at the frequency `at`."""
    _, incident = _solve_with_probes(assembly, radiator, f, solved, board, 1)
    on_board = fields @ incident[:, 0, 0, np.abs(f - at).argmin()]
    x, y = radiator.in_own_frame(*on_board).reshape(2, *THETA.shape)
    return Pattern.of(at, x, y, radiator.polarisation)


def _without_far_field(solved: Sequence[np.ndarray]) -> list[np.ndarray]:
    return [s[:, : s.shape[2]] for s in solved]


def _solve_with_probes(
    assembly: Assembly,
    radiator: Radiator,
    f: np.ndarray,
    solved: Sequence[np.ndarray],
    board: Board,
    states: int,
) -> tuple[np.ndarray, np.ndarray]:
    """S, and the waves into the antenna's island as (its port, the circuit's port, state, frequency).

    The island gets a further port for each of its own, which repeats the wave that comes in there.
    """
    square = _without_far_field(solved)
    joined, own = put_together(assembly, f, square, board), square[radiator.island]
    ports, count = joined.ports, own.shape[1]
    s = np.zeros((len(f), 2 * count, 2 * count), complex)
    s[:, :count, :count], s[:, count:, :count] = own, np.eye(count)
    probes = tuple(port_node(ports + 1 + n) for n in range(count))
    elements = list(joined.elements)
    place = len(assembly.blocks) + radiator.island
    island = elements[place].with_keys(file=Measured(Path(), f, s))
    elements[place] = replace(island, nodes=island.nodes + probes)
    whole = all_states(Netlist(tuple(elements)), board, f, states)
    return whole[:ports, :ports], whole[ports:, :ports]
