"""The mean of each radial shape between every two cells.

Far pairs: the shape at the distance of the centres, corrected for the cells' second moments.

Near pairs: Gauss points in one cell, and from each an integral round the outline of the other. With H(r) the
integral of G r dr over a disc, the integral of G over a polygon is that of H over the angle which its sides
subtend, and the integral of G (x' - x) is that of H times the outward normal along them. Neither is singular.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from optsynth.fullwave.planar.currents import Cells
from optsynth.fullwave.planar.green import RadialTables
from optsynth.fullwave.planar.vectors import cross, dot, left_of, norm, sides_of

_NEAR = 3.0
"""Cells are near within this many times the sum of their half-lengths, taken along the line between them."""
_PANEL = 1.4  # the longest step of one Gauss rule in u, where the distance along a side is p sinh(u)
_FAR_CHUNK, _NEAR_CHUNK = 30_000, 1500  # pairs at a time, which keeps the work in the processor's cache
_GAUSS_2, _GAUSS_3 = (np.polynomial.legendre.leggauss(n) for n in (2, 3))
# The symmetric rule of degree 4 for a triangle: two orbits of (a, a, 1 - 2 a), each with its weight.
_TRIANGLE_ORBITS = ((0.445948490915965, 0.223381589678011), (0.091576213509771, 0.109951743655322))


class Couplings(NamedTuple):
    """`means` is (shape, cell, cell).

    `moments[a][b]` is the mean of G m_a m'_b for the static kernel between currents, where m is (1, x, y) from a
    cell's centre. It is sparse, since it matters only for near pairs.
    """

    means: np.ndarray
    moments: list[list[sparse.csr_array]]


def find_near_pairs(cells: Cells) -> np.ndarray:
    """(2, pair), with each pair in both orders."""
    found = []
    for rows in _row_chunks(len(cells.area)):
        squared, radial, total = _separations(cells, rows)
        # Half of a rectangle's side is sqrt(3) standard deviations. Its width counts half, as it does less harm.
        first, second = np.nonzero(squared <= 6 * _NEAR**2 * np.maximum(radial, total / 2))
        found.append(np.stack([first + rows.start, second + rows.start]))
    pairs = np.concatenate(found, axis=1)
    pairs = pairs[:, pairs[0] <= pairs[1]]
    return np.concatenate([pairs, pairs[::-1, pairs[0] < pairs[1]]], axis=1)


def integrate_pairs(cells: Cells, near: np.ndarray, tables: RadialTables) -> Couplings:
    count = len(cells.area)
    means = np.empty((tables.values.shape[1], count, count))
    for rows in _row_chunks(count):
        block = _far_means(cells, rows, tables)
        means[:, rows, rows.start :] = block
        means[:, rows.start :, rows] = block.mT

    points, weights = _gauss_points(cells)
    chunks = np.array_split(near, 1 + near.shape[1] // _NEAR_CHUNK, axis=1)
    found = [_near_means(cells, points[seen], weights[seen], seen, source, tables) for seen, source in chunks]
    close, moments = (np.concatenate(part) for part in zip(*found, strict=True))
    keys = near[0] * count + near[1]
    order = np.argsort(keys)
    reverse = order[np.searchsorted(keys[order], near[1] * count + near[0])]
    means[:, near[0], near[1]] = (close + close[reverse]).T / 2
    moments = (moments + moments[reverse].mT) / 2
    starts = np.searchsorted(near[0, order], np.arange(count + 1))
    return Couplings(
        means,
        [
            [sparse.csr_array((moments[order, a, b], near[1, order], starts)) for b in range(3)]
            for a in range(3)
        ],
    )


def _row_chunks(count: int) -> list[slice]:
    step = max(8, _FAR_CHUNK // count)
    return [slice(first, min(first + step, count)) for first in range(0, count, step)]


def _separations(cells: Cells, rows: slice) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From these cells to all from the first of them on: distance squared, and variance along it and in all."""
    later = slice(rows.start, None)
    dx, dy = (cells.centre[rows, None, a] - cells.centre[later, a] for a in range(2))
    xx, xy, yy = (
        cells.spread[rows, None, a, b] + cells.spread[later, a, b] for a, b in ((0, 0), (0, 1), (1, 1))
    )
    squared = dx * dx + dy * dy + 1e-30
    return squared, (xx * dx * dx + 2 * xy * dx * dy + yy * dy * dy) / squared, xx + yy


def _far_means(cells: Cells, rows: slice, tables: RadialTables) -> np.ndarray:
    """Four entries of the table are weighted to have the mean and the variance that log r has over the pair.

    That is linear interpolation of the table and of its second difference, which is continuous in the distance.
    """
    squared, radial, total = _separations(cells, rows)
    squared = np.maximum(squared, total)  # for near pairs, which are overwritten
    place = ((np.log(squared) + (total - 2 * radial) / squared) / 2 - tables.start) / tables.step
    place = np.clip(place, 1, len(tables.values) - 2.001)
    below = place.astype(np.int32)
    upper = place - below
    lower = 1 - upper
    bend = (radial / squared / tables.step**2 - lower * upper) / 2
    first, last = bend * lower, bend * upper
    weights = np.stack([first, lower - 2 * first + last, upper + first - 2 * last, last], axis=-1)
    entries = below[..., None] + np.arange(-1, 3, dtype=np.int32)
    starts = np.arange(0, weights.size + 1, 4, dtype=np.int32)
    lookup = sparse.csr_array(
        (weights.ravel(), entries.ravel(), starts), shape=(place.size, len(tables.values))
    )
    return (lookup @ tables.values).T.reshape(-1, *place.shape)


def _gauss_points(cells: Cells) -> tuple[np.ndarray, np.ndarray]:
    """Six points in each cell, and weights that sum to 1. A quadrilateral has three along and two across."""
    corners = cells.corners
    is_triangle = (corners[:, 2] == corners[:, 3]).all(axis=1)
    sides = sides_of(corners)
    lengths = norm(sides)
    lying = lengths[:, 0] + lengths[:, 2] > 0.999 * (lengths[:, 1] + lengths[:, 3])
    a, b, c, d = np.where(lying[:, None, None], corners, np.roll(corners, 1, axis=1)).transpose(1, 0, 2)[
        :, :, None
    ]
    u, v = (np.repeat(_GAUSS_3[0], 2)[:, None] + 1) / 2, (np.tile(_GAUSS_2[0], 3)[:, None] + 1) / 2
    along, across = (b - a) * (1 - v) + (c - d) * v, (d - a) * (1 - u) + (c - b) * u
    points = a + (b - a) * u + across * v
    weights = np.repeat(_GAUSS_3[1], 2) * cross(along, across)

    blends = np.concatenate([share + (1 - 3 * share) * np.eye(3) for share, _ in _TRIANGLE_ORBITS])
    points[is_triangle] = blends @ corners[is_triangle, :3]
    weights[is_triangle] = np.repeat([weight for _, weight in _TRIANGLE_ORBITS], 3)
    return points, weights / weights.sum(axis=1, keepdims=True)


def _near_means(
    cells: Cells,
    points: np.ndarray,
    weights: np.ndarray,
    seen: np.ndarray,
    source: np.ndarray,
    tables: RadialTables,
) -> tuple[np.ndarray, np.ndarray]:
    """(pair, shape) means and (pair, 3, 3) moments, from the Gauss points of the cells `seen`."""
    corners = cells.corners[source]
    sides = sides_of(corners)
    length = norm(sides)
    tangent = sides / np.maximum(length, 1e-300)[..., None]
    offset = corners[:, None] - points[:, :, None]
    distance, start = cross(offset, tangent[:, None]), dot(offset, tangent[:, None])
    real = np.broadcast_to(length[:, None] > 0, start.shape)
    end = start + length[:, None]
    around, along = np.zeros((*start.shape, tables.discs.shape[1])), np.zeros(start.shape)
    around[real], along[real] = _side_integrals(distance[real], start[real], end[real], tables)

    per_area = weights / cells.area[source, None]
    potential = around.sum(axis=2) * per_area[..., None]
    outward = -left_of(tangent)
    static = potential[..., -1:]
    first_moment = (along @ outward) * per_area[..., None] + (points - cells.centre[source, None]) * static
    own = np.concatenate([np.ones_like(static), points - cells.centre[seen, None]], axis=-1)
    return potential[..., :-1].sum(axis=1), own.mT @ np.concatenate([static, first_moment], axis=-1)


def _side_integrals(
    distance: np.ndarray, start: np.ndarray, end: np.ndarray, tables: RadialTables
) -> tuple[np.ndarray, np.ndarray]:
    """The integral of every H over the angle, and of the static one along the side.

    A side runs from `start` to `end` along a line at the signed `distance` from the point. The weights are scaled
    to the exact angle and length, since a constant H must cancel round the polygon.
    """
    angle = np.arctan2(distance * (end - start), distance * distance + start * end)
    away = np.maximum(abs(distance), 1e-5 * (end - start))
    first = np.arcsinh(start / away)
    span = np.arcsinh(end / away) - first
    panels = (span / _PANEL).astype(np.int32) + 1
    bounds = np.r_[0, np.cumsum(panels)].astype(np.int32)
    side = np.repeat(np.arange(len(panels)), panels)
    width = (span / panels)[side]
    middle = first[side] + width * (np.arange(len(side)) - bounds[side] + 0.5)
    stretch = np.cosh(middle + np.outer(_GAUSS_3[0] / 2, width))

    place = (np.log(stretch * away[side]) - tables.start) / tables.disc_step
    place = np.clip(place, 1, len(tables.discs) - 2)
    nearest = np.rint(place)
    offset = place - nearest
    # Quadratic interpolation: the kinks of a linear one would spoil derivatives.
    squared = offset * offset
    shares = np.stack([(squared - offset) / 2, 1 - squared, (squared + offset) / 2])
    entries = nearest.astype(np.int32) + np.arange(-1, 2, dtype=np.int32)[:, None, None]

    per_angle, per_length = _GAUSS_3[1][:, None] / stretch, _GAUSS_3[1][:, None] * stretch
    per_angle *= (angle / np.bincount(side, per_angle.sum(axis=0)))[side]
    by_panel = ((shares * per_angle).T.ravel(), entries.T.ravel(), 9 * bounds)
    lookup = sparse.csr_array(by_panel, shape=(len(panels), len(tables.discs)))
    static = (shares * tables.discs[:, -1].take(entries)).sum(axis=0)
    along = np.bincount(side, (per_length * static).sum(axis=0)) / np.bincount(side, per_length.sum(axis=0))
    return lookup @ tables.discs, along * (end - start)
