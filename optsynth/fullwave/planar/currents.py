"""The unknowns, and the charge and current that each puts in the cells.

An unknown is the current through one side: between two cells, down a wall, or along a wire. Within a cell the
charge is even, and the current is the linear field that has the same mean and first moments as those through its
sides imply. On a rectangle that is the rooftop function, and on a triangle that of Rao, Wilton and Glisson.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from optsynth.fullwave.planar.mesh import Mesh
from optsynth.fullwave.planar.parts import rises_over_gap
from optsynth.fullwave.planar.vectors import cross, left_of, outer, sides_of

_WALL_THICKNESS = 0.005  # of its length: seen from above, a wall is a very thin cell


class Cells(NamedTuple):
    """The copper's cells, then the wires, the vias' walls and the launchers'.

    `spread` is the mean of x x' over a cell, with x taken from its centre.
    """

    corners: np.ndarray
    area: np.ndarray
    centre: np.ndarray
    spread: np.ndarray


class Currents(NamedTuple):
    """Sparse (cell, unknown) matrices, unless noted.

    `moment[a]` is the integral of the current's component a over a cell, and `slope[a][b]` the area times its
    derivative along b. `inflow` is the net current into a cell, and `rising` the current up a wall.
    `outflow` is (side, unknown), and `drive` a dense (unknown, port): the launchers, the parts, the slits.
    """

    moment: list[sparse.csr_array]
    slope: list[list[sparse.csr_array]]
    inflow: sparse.csr_array
    rising: sparse.csr_array
    outflow: sparse.csr_array
    drive: np.ndarray


def wall_sides(mesh: Mesh) -> np.ndarray:
    return np.concatenate([mesh.vias, *mesh.launchers])


def measure_cells(mesh: Mesh) -> Cells:
    start, end = mesh.points[mesh.sides[wall_sides(mesh)]].transpose(1, 0, 2)
    left = left_of(end - start) * _WALL_THICKNESS / 2
    walls = np.stack([start - left, end - left, end + left, start + left], axis=1)
    corners = np.concatenate([mesh.points[mesh.cells], mesh.points[mesh.wires], walls])

    # Sums over the triangles between each side and the first corner.
    first = corners - corners[:, :1]
    second = np.roll(first, -1, axis=1)
    areas = cross(first, second) / 2
    area = areas.sum(axis=1)
    shares = areas / area[:, None]
    centre = np.einsum("cs,csa->ca", shares, first + second) / 3
    squares = sum(outer(v) for v in (first, second, first + second)) / 12
    spread = np.einsum("cs,csab->cab", shares, squares) - outer(centre)
    return Cells(corners, area, corners[:, 0] + centre, spread)


def expand_currents(mesh: Mesh, cells: Cells) -> Currents:
    """By the divergence theorem, with F the current out of each side and q their sum,

        integral of J = sum of F <x>,    integral of (J x' + x J') = sum of F <x x'> - q spread,

    where <> is the mean along a side. The second gives the slope, which is taken to have no curl.
    """
    count = len(cells.area)
    outflow, rising, drive = _number_unknowns(mesh, cells)
    start = cells.corners - cells.centre[:, None]
    step = sides_of(start)
    middle = start + step / 2
    second_moment = outer(middle) + outer(step) / 12 - cells.spread[:, None]
    variances, axes = np.linalg.eigh(cells.spread)
    axes = axes[:, None]
    principal = axes.mT @ second_moment @ axes / (variances[:, None, :, None] + variances[:, None, None, :])
    slope = axes @ principal @ axes.mT

    def summed(per_side: np.ndarray) -> sparse.csr_array:
        by_cell = sparse.csr_array((per_side.ravel(), np.arange(4 * count), 4 * np.arange(count + 1)))
        return by_cell @ outflow

    # A wire's current runs on from each foot to the centre of the cell under it.
    wires = np.repeat(outflow.shape[1] - len(mesh.feet) + np.arange(len(mesh.feet)), 2)
    spans = mesh.points[mesh.wires]
    feet = np.stack([spans[:, [0, 3]].mean(axis=1), spans[:, [1, 2]].mean(axis=1)], axis=1).reshape(-1, 2)
    onwards = cells.centre[mesh.feet.ravel()] - feet

    def at_feet(per_foot: np.ndarray | float) -> sparse.csr_array:
        entering = np.tile([-1.0, 1.0], len(mesh.feet)) * per_foot
        return sparse.csr_array((entering, (mesh.feet.ravel(), wires)), shape=rising.shape)

    return Currents(
        moment=[summed(middle[..., a]) + at_feet(onwards[:, a]) for a in range(2)],
        slope=[[summed(slope[..., a, b]) for b in range(2)] for a in range(2)],
        inflow=at_feet(1.0) - summed(np.ones((count, 4))),
        rising=rising,
        outflow=outflow,
        drive=drive,
    )


def _number_unknowns(mesh: Mesh, cells: Cells) -> tuple[sparse.csr_array, sparse.csr_array, np.ndarray]:
    """`outflow`, `rising` and `drive`. Unknowns between cells come first, then the walls', then the wires'."""
    pairs, _ = mesh.match_sides()
    cell_count = len(cells.area)
    walls = wall_sides(mesh)
    between, up, over = np.split(
        np.arange(len(pairs) + len(walls) + len(mesh.wires)), np.cumsum([len(pairs), len(walls)])
    )
    wire_sides = 4 * (len(mesh.cells) + np.arange(len(mesh.wires)))
    entries: list[tuple[np.ndarray, np.ndarray, np.ndarray | float]] = [
        (pairs[:, 0], between, 1.0),
        (pairs[:, 1], between, -1.0),
        (walls, up, -1.0),
        (wire_sides + 1, over, 1.0),
        (wire_sides + 3, over, -1.0),
    ]
    sides, unknowns, values = (
        np.concatenate(column)
        for column in zip(*(np.broadcast_arrays(*entry) for entry in entries), strict=True)
    )
    size = len(between) + len(up) + len(over)
    outflow = sparse.csr_array((values, (sides, unknowns)), shape=(4 * cell_count, size))
    wall_cells = np.arange(cell_count - len(walls), cell_count)
    rising = sparse.csr_array((np.ones(len(walls)), (wall_cells, up)), shape=(cell_count, size))

    launchers = [-outflow[sides].sum(axis=0) for sides in mesh.launchers]
    parts = [
        np.r_[rises_over_gap(mesh.points[gap], cells.corners, pairs // 4), np.zeros(size - len(pairs))]
        for gap in mesh.gaps
    ]
    slits = [outflow[sides].sum(axis=0) for sides in mesh.slits]
    return outflow, rising, np.column_stack(launchers + parts + slits)
