"""Cells for the copper inside the rim: a constrained Delaunay triangulation, paired into quadrilaterals.

SciPy triangulates the points. Edges of the boundary that it lacks are then brought in by flipping the edges that
cross them, after Sloan (1993).
"""

from collections import deque

import numpy as np
from scipy.spatial import Delaunay

from optsynth.errors import SpecError
from optsynth.fullwave.planar.vectors import cross, dot, norm

Edge = tuple[int, int]
Apexes = dict[Edge, int]
"""For each directed edge, the third corner of the triangle on its left."""

_MOST_SKEW = np.cos(np.radians(40))  # of a quadrilateral's angles


def fill_with_cells(points: np.ndarray, boundary: list[Edge]) -> np.ndarray:
    """(cell, 4) indices of points, anticlockwise, on the left of the boundary. A triangle repeats its last."""
    centre, size = points.mean(axis=0), np.ptp(points, axis=0).max()
    frame = 3.0 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])  # keeps the boundary off the convex hull
    scaled = np.concatenate([(points - centre) / size, frame])
    apexes: Apexes = {}
    for a, b, c in Delaunay(scaled).simplices.tolist():
        _add_triangle(apexes, a, b, c)
    fixed = set(boundary)
    for edge in boundary:
        if edge not in apexes and not _recover(apexes, scaled, edge, fixed):
            x, y = points[edge[0]] * 1e3
            raise SpecError(f"the copper at ({x:.4g}, {y:.4g}) mm has detail too fine to be meshed")
    return _pair_up(_inside(apexes, fixed), scaled, fixed)


def _add_triangle(apexes: Apexes, a: int, b: int, c: int) -> None:
    apexes[a, b], apexes[b, c], apexes[c, a] = c, a, b


def _flip(apexes: Apexes, a: int, b: int) -> Edge:
    left, right = apexes.pop((a, b)), apexes.pop((b, a))
    _add_triangle(apexes, a, right, left)
    _add_triangle(apexes, b, left, right)
    return left, right


def _crosses(points: np.ndarray, first: Edge, second: Edge | np.ndarray) -> np.ndarray:
    """Whether two edges cross at a point inside both. `second` may hold two arrays of ends."""
    a, b, c, d = (points[end] for end in (*first, *second))
    margin = -1e-24  # points that are in line but for rounding do not count
    return (cross(b - a, c - a) * cross(b - a, d - a) < margin) & (
        cross(d - c, a - c) * cross(d - c, b - c) < margin
    )


def _recover(apexes: Apexes, points: np.ndarray, wanted: Edge, fixed: set[Edge]) -> bool:
    edges = np.array([edge for edge in apexes if edge[0] < edge[1]])
    crossing = deque(map(tuple, edges[_crosses(points, wanted, edges.T)].tolist()))
    made = []
    for _ in range(10 * len(crossing) ** 2):
        if not crossing:
            break
        a, b = crossing.popleft()
        if not _crosses(points, (a, b), (apexes[a, b], apexes[b, a])):  # not convex: its turn comes later
            crossing.append((a, b))
        elif _crosses(points, wanted, new := _flip(apexes, a, b)):
            crossing.append(new)
        else:
            made.append(new)
    _restore_delaunay(apexes, points, made, fixed)
    return wanted in apexes


def _restore_delaunay(apexes: Apexes, points: np.ndarray, suspects: list[Edge], fixed: set[Edge]) -> None:
    """Flips each edge whose two opposite angles sum to more than 180 degrees."""
    while suspects:
        a, b = suspects.pop()
        if {(a, b), (b, a)} & fixed or (a, b) not in apexes or (b, a) not in apexes:
            continue
        tips = [apexes[a, b], apexes[b, a]]
        to_a, to_b = points[a] - points[tips], points[b] - points[tips]
        if np.arctan2(abs(cross(to_a, to_b)), dot(to_a, to_b)).sum() > np.pi + 1e-6:
            _flip(apexes, a, b)
            suspects += [(end, tip) for end in (a, b) for tip in tips]


def _inside(apexes: Apexes, boundary: set[Edge]) -> Apexes:
    inside: Apexes = {}
    front = list(boundary)
    while front:
        a, b = front.pop()
        if (a, b) not in inside:
            c = apexes[a, b]
            _add_triangle(inside, a, b, c)
            front += [(end, start) for start, end in ((a, b), (b, c), (c, a)) if (start, end) not in boundary]
    return inside


def _pair_up(apexes: Apexes, points: np.ndarray, boundary: set[Edge]) -> np.ndarray:
    """Joins neighbours, those that make the best rectangles first."""
    shared = sorted(edge for edge in apexes if edge[0] < edge[1] and edge not in boundary)
    quads = np.array([(a, apexes[b, a], b, apexes[a, b]) for a, b in shared], int).reshape(-1, 4)
    sides = points[np.roll(quads, -1, axis=1)] - points[quads]
    sides /= norm(sides)[..., None]
    following = np.roll(sides, -1, axis=1)
    skew = np.where(cross(sides, following) > 0, abs(dot(sides, following)), 1.0).max(axis=1)
    cells = []
    for n in np.argsort(np.round(skew, 6), kind="stable")[: np.count_nonzero(skew < _MOST_SKEW)]:
        a, right, b, left = quads[n].tolist()
        if (a, b) in apexes and (b, a) in apexes:
            cells.append((a, right, b, left))
            for edge in ((a, b), (b, left), (left, a), (b, a), (a, right), (right, b)):
                del apexes[edge]
    cells += sorted((a, b, c, c) for (a, b), c in apexes.items() if a < b and a < c)
    return np.array(cells)
