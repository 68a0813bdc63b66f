"""Mesh lines: fine at the edges of the metal, and growing away from them.

Lines go where an edge needs no correction. Where edges ask for lines too close together they share one, and
`raster` makes up the difference, so that no cell is tiny and no edge is moved.
"""

import itertools
from typing import NamedTuple

import numpy as np
import shapely

from optsynth.fullwave.geometry import TOUCHING, Board, Edges, merge, outline
from optsynth.lines.base import C0

CELLS_PER_HEIGHT = 5  # sets the cell at an edge, unless a strip or gap needs a smaller one
MOST_CELLS_PER_HEIGHT = 25  # a sliver may not ask for more
CELLS_PER_WAVELENGTH = 30  # in the dielectric
CELLS_PER_STRIP = 1.7  # two lines on the metal
CELLS_PER_GAP = 1.3  # one line between the strips
GROWTH = 0.4  # of the cell size with distance, within the circuit
OUTER_GROWTH = 1.6  # from one cell to the next, towards the walls
CLOSEST = 0.75  # lines nearer than this many edge cells are merged
WALL_HEIGHTS = 16  # from the metal to the absorbing walls

Region = tuple[float, float, float]
"""From, to, and the cell size wanted there."""


class Mesh(NamedTuple):
    lines: tuple[np.ndarray, np.ndarray, np.ndarray]
    surface: int  # index of the z line that carries the metal
    wall: int | None  # the axis whose first cell is cut in half by a magnetic wall
    outer_cell: float
    growth: float

    @property
    def cells(self) -> int:
        return int(np.prod([len(lines) for lines in self.lines]))

    @property
    def height(self) -> float:
        return float(self.lines[2][self.surface])

    @property
    def surface_cell(self) -> float:
        """The thickness of the cells above and below the metal."""
        return float(self.lines[2][self.surface + 1]) - self.height


def edge_inset(cell: np.ndarray | float, surface_cell: float, growth: float) -> np.ndarray:
    """How far a sheet of metal on a Yee mesh acts as if it reached beyond its last line.

    On a uniform mesh it is a quarter of the cell's diagonal, from the Wiener-Hopf factor of the five-point
    Laplacian with a conducting half plane: the "thirds rule" for square cells. Cells that grow away from the
    edge add to it. That term is fitted to the static impedance of strips 0.2 to 2 heights wide.
    """
    return np.hypot(cell, surface_cell) / 4 * (1 + 0.4 * growth)


def build_mesh(
    board: Board,
    feeds: list[shapely.Polygon],
    er: float,
    height: float,
    top_frequency: float,
    refine: float,
    wall: int | None,
) -> tuple[Mesh, list[str]]:
    """The mesh of a board with its feeds, and warnings about what it cannot resolve."""
    metal = merge([board.metal, *feeds])
    edges = outline(metal)
    largest = C0 / top_frequency / np.sqrt(er) / CELLS_PER_WAVELENGTH
    usual = min([height / CELLS_PER_HEIGHT, largest, *(1.4 * via.radius for via in board.vias)])
    smallest = min(height / MOST_CELLS_PER_HEIGHT, largest)
    needed = _feature_cells(edges)
    fine = np.maximum(np.minimum(needed, usual), smallest)
    fine = np.minimum(fine, 2 * fine.min()) / refine
    largest, growth, surface_cell = largest / refine, GROWTH / refine, float(fine.min())
    outer_cell = 3 * largest
    planar = []
    for axis, cell in enumerate(fine):
        wanted, regions = _edge_lines(edges, axis, cell, float(edge_inset(cell, surface_cell, growth)), board)
        regions += [
            (via.centre[axis] - via.radius, via.centre[axis] + via.radius, cell) for via in board.vias
        ]
        for feed in feeds:
            low, high = feed.bounds[axis::2]
            regions.append((low, high, max((high - low) / 4 / refine, cell)))
        low, high = metal.bounds[axis::2]
        fixed = np.r_[low - 2 * height, _merge_close(wanted, CLOSEST * cell), high + 2 * height]
        lines = pad(_fill(fixed, regions, largest, growth), (WALL_HEIGHTS - 2) * height, outer_cell)
        planar.append(_upper_half(lines, np.mean(board.metal.bounds[axis::2])) if axis == wall else lines)
    z = _vertical_lines(height, surface_cell, largest, outer_cell, refine)
    mesh = Mesh((planar[0], planar[1], z), int(np.argmin(abs(z - height))), wall, outer_cell, growth)
    warnings = []
    if (needed < 0.75 * fine).any():
        size = fine.min() * 1e6
        warnings.append(f"a strip or gap is too narrow for the full-wave mesh, whose cells are {size:.0f} µm")
    return mesh, warnings


def pad(lines: np.ndarray, distance: float, outer_cell: float) -> np.ndarray:
    """Add growing cells on both sides, as far as `distance`."""
    below = lines[0] - _growing(lines[1] - lines[0], distance, outer_cell)[::-1]
    return np.r_[below, lines, lines[-1] + _growing(lines[-1] - lines[-2], distance, outer_cell)]


def _growing(cell: float, distance: float, largest: float) -> np.ndarray:
    offsets = [0.0]
    while offsets[-1] < distance:
        cell = min(cell * OUTER_GROWTH, largest)
        offsets.append(offsets[-1] + cell)
    return np.array(offsets[1:])


def _feature_cells(edges: Edges) -> np.ndarray:
    """The cell along x and along y that the narrowest strip or gap needs."""
    step = edges.end - edges.start
    length = np.hypot(*step.T)
    cells = np.full(2, np.inf)
    for start, tangent, extent, normal in zip(
        edges.start, step / length[:, None], length, edges.normal, strict=True
    ):
        ends = np.sort([(edges.start - start) @ tangent, (edges.end - start) @ tangent], axis=0)
        overlap = np.minimum(ends[1], extent) - np.maximum(ends[0], 0)
        facing = (edges.normal @ normal < -0.99) & (overlap > TOUCHING)
        apart = (((edges.start + edges.end) / 2 - start) @ normal)[facing]
        needed = np.where(apart > 0, apart / CELLS_PER_GAP, -apart / CELLS_PER_STRIP)
        # A notch or tooth much shallower than a cell holds no field worth resolving.
        needed = needed[(overlap[facing] > abs(apart) / 2) & (needed > 0)]
        if needed.size:
            cells = np.minimum(cells, needed.min() / np.maximum(abs(normal), 1e-9))
    return cells


def _edge_lines(
    edges: Edges, axis: int, cell: float, inset: float, board: Board
) -> tuple[list[float], list[Region]]:
    """The lines either side of each edge across this axis, and the regions that must be fine."""
    wanted: list[float] = []
    regions: list[Region] = []
    for start, end, normal in zip(*edges, strict=True):
        low, high = sorted((start[axis], end[axis]))
        if abs(normal[axis]) < 1e-3 or _ends_feed(board, axis, start, end):
            continue
        if high - low > TOUCHING:
            regions.append((low, high, cell / abs(normal[axis])))
        else:
            inner = (low + high) / 2 - np.sign(normal[axis]) * inset
            pair = sorted((inner, inner + np.sign(normal[axis]) * cell))
            wanted += pair
            regions.append((pair[0], pair[1], cell))
    return wanted, regions


def _ends_feed(board: Board, axis: int, start: np.ndarray, end: np.ndarray) -> bool:
    """The far end of a feed is calibrated out, and needs no fine cells."""
    middle = (start + end) / 2
    in_line = any(
        p.axis == axis and abs(p.centre[1 - axis] - middle[1 - axis]) < TOUCHING for p in board.ports
    )
    return in_line and board.metal.distance(shapely.Point(middle)) > TOUCHING


def _merge_close(wanted: list[float], closest: float) -> np.ndarray:
    """Replace the nearest lines by their mean until none are close. Ties merge at once, to keep symmetry."""
    lines = np.sort(wanted)
    weights: np.ndarray = np.ones(len(lines))
    while len(lines) > 1 and (gaps := np.diff(lines)).min() < closest:
        cluster = np.r_[0, np.cumsum(gaps > gaps.min() + 1e-6 * closest)]
        totals = np.bincount(cluster, weights)
        lines, weights = np.bincount(cluster, weights * lines) / totals, totals
    return lines


def _fill(fixed: np.ndarray, regions: list[Region], largest: float, growth: float) -> np.ndarray:
    """Divide each interval into cells that follow the wanted size."""
    low, high, size = np.array(regions).T[:, :, None]
    lines = [fixed[:1]]
    for start, end in itertools.pairwise(fixed):
        x = start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, 401))) / 2
        middle = (x[1:] + x[:-1]) / 2
        distance = np.maximum(np.maximum(low - middle, middle - high), 0)
        wanted = np.minimum((size + growth * distance).min(axis=0), largest)
        count = np.r_[0, np.cumsum(np.diff(x) / wanted)]
        cells = max(1, int(count[-1] + 0.6))
        lines.append(np.interp(np.linspace(0, count[-1], cells + 1)[1:], count, x))
    return np.concatenate(lines)


def _upper_half(lines: np.ndarray, middle: float) -> np.ndarray:
    """openEMS puts a magnetic wall in the middle of the first cell, so that cell must straddle the mirror."""
    upper = lines[lines > middle + TOUCHING]
    if np.abs(lines - middle).min() <= TOUCHING:
        upper = np.r_[middle + (upper[0] - middle) / 3, upper]
    return np.r_[2 * middle - upper[0], upper]


def _vertical_lines(
    height: float, cell: float, largest: float, outer_cell: float, refine: float
) -> np.ndarray:
    region = [(height - cell, height + cell, cell)]
    board = _fill(np.array([0, height - cell]), region, min(largest, height / 3 / refine), GROWTH / refine)
    near = _fill(np.array([height + cell, 2 * height]), region, outer_cell, GROWTH / refine)
    far = 2 * height + _growing(near[-1] - near[-2], (WALL_HEIGHTS - 1) * height, outer_cell)
    return np.r_[board, height, near, far]
