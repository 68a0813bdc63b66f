"""From copper on a stack-up to its S-parameters at the ports' planes, and their derivatives."""

from collections.abc import Callable

import numpy as np

from optsynth.fullwave.deembed import feed_chain, waves_at_planes
from optsynth.fullwave.geometry import Board
from optsynth.fullwave.planar.currents import measure_cells
from optsynth.fullwave.planar.derivatives import follow_feed, follow_layout
from optsynth.fullwave.planar.far_field import current_moments, radiate
from optsynth.fullwave.planar.feeds import plan_feeds
from optsynth.fullwave.planar.green import RadialTables
from optsynth.fullwave.planar.impedance import Weights, fill_impedance, weigh_terms
from optsynth.fullwave.planar.mesh import Mesh, mesh_board
from optsynth.fullwave.planar.rational import spread_samples
from optsynth.fullwave.planar.side_grounds import find_side_grounds, short_ports
from optsynth.fullwave.planar.stackup import Stackup
from optsynth.fullwave.planar.sweep import Projection, reduce_band
from optsynth.fullwave.planar.vectors import norm
from optsynth.fullwave.protocol import Z0
from optsynth.lines.base import C0

_CELLS_PER_WAVELENGTH = 16  # in the densest dielectric, at the top frequency
_LONGEST_CELL = 12  # in heights
_SAMPLES = 25  # frequencies at which the sweep's basis must settle
_CENTRE = 0.7  # of the top frequency: the one that is factorised
_LEAST_PHASE = 0.05  # radians across the board at that frequency, or the matrix would be too near to singular
_NEAREST = 1e-3  # of the shortest side: the least distance in the tables
_NUDGE = 1e-3  # of the shortest side: the largest move of a point, when the matrix is differenced


class Solution:
    """A board, solved over the band of the rising frequencies `f`. `refine` divides the size of the cells.

    If it `is_antenna`, S and its derivatives have two more rows: the far field at broadside, along x and y.
    """

    def __init__(
        self,
        board: Board,
        stackup: Stackup,
        f: np.ndarray,
        refine: float = 1.0,
        progress: Callable[[float], None] = lambda fraction: None,
        is_antenna: bool = False,
    ) -> None:
        self._stackup, self._is_antenna = stackup, is_antenna
        self._board = self._with_side_grounds(board)
        numbers = np.arange(len(self._board.ports) + len(board.parts))
        self._tied = (numbers >= len(board.ports)) & (numbers < len(self._board.ports))
        height, wavelength = stackup.nearest_ground, 2 * np.pi / stackup.wavenumber(f[-1])
        longest = min(wavelength / _CELLS_PER_WAVELENGTH, _LONGEST_CELL * height) / refine
        self._feeds, self.warnings = plan_feeds(
            self._board, stackup, 2 * np.pi * f[-1] / C0, longest, is_antenna
        )
        self.mesh, self._standards = mesh_board(self._board, self._feeds, height, longest, refine)
        progress(0.1)

        meshes = [self.mesh, *self._standards]
        reach = max(float(norm(np.ptp(mesh.points, axis=0))) for mesh in meshes)
        centre = max(_CENTRE * f[-1], _LEAST_PHASE * C0 / (2 * np.pi * reach))
        self.tables = RadialTables(
            stackup, (f[0], max(f[-1], centre)), _NEAREST * self.mesh.shortest_side, reach
        )
        weights = weigh_terms(self.tables, np.r_[centre, f[spread_samples(f, _SAMPLES)]])
        samples, at_centre = weights.pick(slice(1, None)), weights.pick(slice(1))
        impedance = fill_impedance(self.mesh, self.tables)
        progress(0.5)
        self.circuit = reduce_band(impedance, samples, at_centre)
        progress(0.8)
        alike = {_shape_of(mesh): mesh for mesh in self._standards}
        solved = {
            shape: reduce_band(fill_impedance(mesh, self.tables), samples, at_centre)
            for shape, mesh in alike.items()
        }
        self._calibrations = [solved[_shape_of(mesh)] for mesh in self._standards]
        progress(0.9)

    def s(self, f: np.ndarray) -> np.ndarray:
        """(frequency, port, port) in 50 ohm, the parts after the ports, at a few dozen frequencies of the band."""
        return self._scatter(self.circuit, self._calibrations, f, weigh_terms(self.tables, f))

    def pattern(self, f: float, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
        """An antenna's far field in these directions, as (x or y, direction, port), for a wave of 1 at each port."""
        at = np.array([f])
        s, amounts = self._drive(self.circuit, self._calibrations, weigh_terms(self.tables, at))
        centres, moments = measure_cells(self.mesh).centre, current_moments(self.circuit, amounts)
        fields = radiate(self._stackup, at, centres, moments, theta, phi).reshape(1, 2 * len(theta), -1)
        rows = short_ports(np.concatenate([s, fields], axis=1), self._tied)
        return rows[0, -2 * len(theta) :].reshape(2, len(theta), -1)

    def derivative(self, moved: Board, change: float, f: np.ndarray) -> np.ndarray:
        """dS/dp, where a `change` of the dimension p by a few microns turns the board into `moved`."""
        moves = follow_layout(self.mesh, self._feeds, self._board, self._with_side_grounds(moved))
        scale = _NUDGE * self.mesh.shortest_side / max(abs(moves).max(), 1e-30)

        def nudged(projection: Projection, mesh: Mesh, moves: np.ndarray) -> Projection:
            if abs(scale * moves).max() < _NUDGE**2 * self.mesh.shortest_side:
                return projection
            mesh = mesh._replace(points=mesh.points + scale * moves)
            refilled = Projection(fill_impedance(mesh, self.tables, projection.impedance.near))
            refilled.extend(projection.basis)
            return refilled

        calibrations = [
            nudged(calibration, standard, follow_feed(standard, feed, self.mesh, moves, self._board))
            for feed, standard, calibration in zip(
                self._feeds, self._standards, self._calibrations, strict=True
            )
        ]
        weights = weigh_terms(self.tables, f)
        after = self._scatter(nudged(self.circuit, self.mesh, moves), calibrations, f, weights)
        return (after - self._scatter(self.circuit, self._calibrations, f, weights)) / (scale * change)

    def _with_side_grounds(self, board: Board) -> Board:
        ties = find_side_grounds(board, self._stackup.height, self._stackup.line == "gcpw")
        return board._replace(ports=board.ports + ties)

    def _scatter(
        self, circuit: Projection, calibrations: list[Projection], f: np.ndarray, weights: Weights
    ) -> np.ndarray:
        s, amounts = self._drive(circuit, calibrations, weights)
        if not self._is_antenna:
            return short_ports(s, self._tied)
        # Straight upwards, every cell is as far away as any other.
        moment = current_moments(circuit, amounts).sum(axis=2, keepdims=True)
        broadside = radiate(self._stackup, f, np.zeros((1, 2)), moment, np.zeros(1), np.zeros(1))
        return short_ports(np.concatenate([s, broadside[:, :, 0]], axis=1), self._tied)

    def _drive(
        self, circuit: Projection, calibrations: list[Projection], weights: Weights
    ) -> tuple[np.ndarray, np.ndarray]:
        """S, and the currents as amounts of the circuit's vectors, for a wave of 1 at each port's plane."""
        amounts = circuit.solve(weights)
        current = circuit.port_currents(amounts)
        count = current.shape[1]
        chain = np.zeros((2, 2, len(current), count, count), complex)
        chain[0, 0] = chain[1, 1] = np.eye(count)  # parts have no feed
        for feed, calibration in zip(self._feeds, calibrations, strict=True):
            ports = np.array(feed.ports)
            chain[..., ports[:, None], ports] = _calibrate(calibration, weights)
        incident, reflected = waves_at_planes(np.eye(count) - Z0 * current, current, chain, Z0)
        per_wave = np.linalg.inv(incident)
        return reflected @ per_wave, amounts @ per_wave


def _shape_of(mesh: Mesh) -> bytes:
    """To a tenth of a nanometre. Feeds that are alike share one calibration."""
    return mesh.cells.tobytes() + np.rint(mesh.points * 1e10).astype(int).tobytes()


def _calibrate(standard: Projection, weights: Weights) -> np.ndarray:
    """A feed's chain matrix.

    The standard's slits are ports so that the basis is as exact for their currents as for the launchers'. Here
    they are shorted, by sources that make up for the drop in their resistors.
    """
    near, _, slits = np.split(standard.port_currents(standard.solve(weights)), 3, axis=2)
    strips = near.shape[2]
    launchers, plane = slice(2 * strips), slice(2 * strips, None)
    current = near + slits @ np.linalg.solve(np.eye(strips) - Z0 * slits[:, plane], Z0 * near[:, plane])
    return feed_chain(
        np.eye(2 * strips, strips) - Z0 * current[:, launchers], current[:, launchers], current[:, plane]
    )
