"""Whatever the shape, the cells must be convex, meet side to side, and cover the copper exactly once."""

import numpy as np
import pytest
import shapely

from optsynth.errors import SpecError
from optsynth.fullwave.geometry import read_board, rectangle
from optsynth.fullwave.planar.currents import expand_currents, measure_cells
from optsynth.fullwave.planar.feeds import Feed
from optsynth.fullwave.planar.mesh import join_copper, mesh_board
from optsynth.fullwave.planar.triangles import fill_with_cells
from optsynth.fullwave.planar.vectors import cross
from tests.fullwave.layouts import box, line, port

FEED = Feed([0], 3e-3, 1e-3)


def scribble(seed):
    """A strip with a port, and boxes, slanted bars, discs, arcs and triangles thrown over and beside it."""
    random = np.random.default_rng(seed)
    polygons = [box(0, -0.5, 12, 0.5)]
    for _ in range(random.integers(2, 7)):
        centre, size = random.uniform([6, -3], [14, 3]), random.uniform(0.1, 3, 2)
        angles = np.linspace(0, random.uniform(1, 6), random.integers(5, 40))
        arc = np.c_[np.cos(angles), np.sin(angles)]
        bar = np.array(box(*-size, *size)) * [1, 0.3]
        shapes = [
            bar,
            bar @ [arc[-1], [-arc[-1, 1], arc[-1, 0]]],
            size[0] * arc,
            random.uniform(-3, 3, (3, 2)),
        ]
        shapes.append(np.r_[size[0] * arc, 0.8 * size[0] * arc[::-1]])
        polygons.append((centre + shapes[random.integers(len(shapes))]).tolist())
    vias = [{"x": x, "y": y, "diameter": 0.3} for x, y in random.uniform([3, -1], [12, 1], (seed % 3, 2))]
    return {"polygons": polygons, "vias": vias, "ports": [port(0, 0, 1.0, "+x")]}


def meshed(geometry, longest=2e-3):
    return mesh_board(read_board(geometry), [FEED], 0.5e-3, longest, 1.0)[0]


@pytest.mark.parametrize("seed", range(20))
def test_the_cells_tile_any_copper(seed):
    board, mesh = read_board(scribble(seed)), meshed(scribble(seed))
    copper = shapely.difference(*join_copper(board, [rectangle(board.ports[0], -FEED.length, 0)]))
    corners = mesh.points[mesh.cells]
    sides = np.roll(corners, -1, axis=1) - corners
    assert (cross(sides, np.roll(sides, -1, axis=1)) >= 0).all()
    assert (shapely.area(shapely.polygons(corners)) > 0).all()
    assert shapely.area(shapely.polygons(corners)).sum() == pytest.approx(copper.area, rel=2e-3)
    unmatched = shapely.linestrings(mesh.points[mesh.sides[mesh.match_sides()[1]]])
    assert shapely.length(unmatched).sum() == pytest.approx(copper.length, rel=2e-3)


def test_a_boundary_that_delaunay_would_cross_is_kept():
    """A long thin strip, with another close beside each of its long sides."""
    rings = [box(0, 0, 10, 0.1), box(4, 0.2, 6, 0.3), box(3, -0.2, 7, -0.1)]
    boundary = [(4 * ring + n, 4 * ring + (n + 1) % 4) for ring in range(3) for n in range(4)]
    cells = fill_with_cells(np.concatenate(rings), boundary)
    assert sorted(map(sorted, cells.tolist())) == np.arange(12).reshape(3, 4).tolist()


def test_the_unknowns_can_carry_any_linear_current_that_spreads_from_a_point():
    mesh = meshed(scribble(3))
    cells = measure_cells(mesh)
    currents = expand_currents(mesh, cells)
    pairs, outer = mesh.match_sides()
    start, end = mesh.points[mesh.sides[pairs[:, 0]]].transpose(1, 0, 2)
    unknowns = np.zeros(len(currents.drive))
    unknowns[: len(pairs)] = cross((start + end) / 2, end - start)  # of the field J = (x, y)
    inner = np.setdiff1d(np.arange(len(mesh.cells)), outer // 4)

    def density(matrix):
        return (matrix @ unknowns / cells.area)[inner]

    np.testing.assert_allclose(density(currents.inflow), -2, rtol=1e-6)
    for a in range(2):
        np.testing.assert_allclose(density(currents.moment[a]), cells.centre[inner, a], atol=1e-9)
        for b in range(2):
            np.testing.assert_allclose(density(currents.slope[a][b]), float(a == b), atol=1e-4)


def test_detail_at_one_end_costs_the_rest_of_a_strip_two_rows_at_most():
    plain = line(length=60) | {"ports": line()["ports"][:1]}
    combed = plain | {"polygons": plain["polygons"] + [box(59, y, 62, y + 0.1) for y in (-0.55, -0.05, 0.45)]}
    counts = [(mesh.points[:, 0] < 30e-3).sum() for mesh in (meshed(plain), meshed(combed))]
    assert counts[1] <= counts[0] * 8 / 6  # the plain strip has six points across


@pytest.mark.parametrize("far_end", [box(8, -300, 600, 300), box(8, -0.5, 1e5, 0.5), box(8, -85, 178, 85)])
def test_a_layout_that_is_too_large_is_refused(far_end):
    geometry = {"polygons": [*line()["polygons"], far_end], "ports": line()["ports"][:1]}
    with pytest.raises(SpecError, match="limit is 4,000"):
        meshed(geometry)
