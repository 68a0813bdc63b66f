import numpy as np
import pytest
import shapely
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.special import ellipk

from optsynth.fullwave.geometry import Via
from optsynth.fullwave.openems.raster import cut_edges, metal_nodes, via_bundle
from optsynth.lines.base import ETA0
from tests.fullwave.layouts import box, coupler, line, planned, stub, turned


def laplacian(x, y, x_scale=1.0, y_scale=1.0):
    """Of the mesh's network of capacitors in vacuum."""
    steps = [sparse.diags([-1.0, 1.0], [0, 1], (len(lines) - 1, len(lines))) for lines in (x, y)]
    along_x, along_y = sparse.kron(steps[0], sparse.eye(len(y))), sparse.kron(sparse.eye(len(x)), steps[1])
    c_x, c_y = np.gradient(y) / np.diff(x)[:, None] * x_scale, np.gradient(x)[:, None] / np.diff(y) * y_scale
    return (
        along_x.T @ sparse.diags(c_x.ravel()) @ along_x + along_y.T @ sparse.diags(c_y.ravel()) @ along_y
    ).tocsr()


def capacitance(matrix, live, grounded):
    free = ~(live | grounded).ravel()
    potential = live.ravel().astype(float)
    potential[free] = spsolve(matrix[free][:, free], -(matrix @ potential)[free])
    return potential @ matrix @ potential


def air_impedance_on_mesh(scene, at):
    """Of the cross-section at x = `at`, as it is handed to the solver."""
    x, y, z = scene.mesh.lines
    column, nodes = np.argmin(abs(x - at)), metal_nodes(scene.metal, scene.mesh)
    scale = np.ones((len(y) - 1, len(z)))
    scale[:, scene.mesh.surface] = cut_edges(scene.metal, nodes.T, scene.mesh, 1).scale[:, column]
    live, grounded = np.zeros((2, len(y), len(z)), bool)
    live[:, scene.mesh.surface], grounded[:, 0] = nodes[column], True
    return ETA0 / capacitance(laplacian(y, z, scale), live, grounded)


def hammerstad_jensen(u):
    shape = 6 + (2 * np.pi - 6) * np.exp(-((30.666 / u) ** 0.7528))
    return ETA0 / (2 * np.pi) * np.log(shape / u + np.sqrt(1 + 4 / u**2))


def stepped(width, other):
    """A strip whose upper edge competes for mesh lines with that of its ends."""
    geometry = line(other, 30)
    geometry["polygons"].append(box(3, -other / 2, 27, width - other / 2))
    return geometry


@pytest.mark.parametrize("ends", [0.2, 1.1])
def test_impedance_follows_an_edge_that_moves_in_steps_of_ten_microns(ends):
    widths = ends + np.arange(1, 31) * 0.01
    found = np.array([air_impedance_on_mesh(planned(stepped(w, ends)).scene, 15e-3) for w in widths])
    error = found / hammerstad_jensen(widths / 0.5) - 1
    # An edge snapped to the mesh would be off by up to 2 % and 6 %, and stand still in between.
    assert abs(error).max() < 0.008
    assert (np.diff(found) < 0).all()


@pytest.mark.parametrize("offset", [0.002, 0.01, 0.03, 0.07, 0.11])
def test_nearly_coincident_edges_make_no_tiny_cells(offset):
    geometry = stub()
    geometry["polygons"] += [box(1, -3, 3.6 + offset, 0), box(4.4 - offset, -2 - offset, 7, 0)]
    mesh = planned(geometry).scene.mesh
    assert min(np.diff(lines).min() for lines in mesh.lines) > 0.65 * 0.1e-3


@pytest.mark.parametrize("height", [0.25e-3, 0.5e-3, 1.6e-3])
def test_a_narrow_gap_has_its_capacitance(height):
    """The odd mode of coplanar strips is exact by conformal mapping; the ground is left out to match."""
    plan = planned(coupler(width=1.0, gap=0.15), height=height, top=4e9)
    mesh, metal = plan.scene.mesh, plan.scene.metal
    x, y, z = mesh.lines
    above = z[mesh.surface :] - mesh.height
    z, surface = np.r_[-above[:0:-1], above], len(above) - 1
    column, nodes = np.argmin(abs(x - 4e-3)), metal_nodes(metal, mesh)
    scale = np.ones((len(y) - 1, len(z)))
    scale[:, surface] = cut_edges(metal, nodes.T, mesh, 1).scale[:, column]
    live, other = np.zeros((2, len(y), len(z)), bool)
    live[:, surface], other[:, surface] = nodes[column] & (y > 0), nodes[column] & (y < 0)
    m = (0.075 / 1.075) ** 2
    assert not plan.warnings
    # 2 % of this capacitance is 12 µm of the gap, less than any etching tolerance.
    assert capacitance(laplacian(y, z, scale), live, other) == pytest.approx(
        ellipk(1 - m) / ellipk(m), rel=0.02
    )


def test_a_gap_too_fine_is_warned_of_and_not_shorted():
    plan = planned(coupler(gap=0.005))
    assert any("too narrow" in warning for warning in plan.warnings)
    mesh, metal = plan.scene.mesh, plan.scene.metal
    shorted = cut_edges(metal, metal_nodes(metal, mesh).T, mesh, 1).shorted
    middle = np.searchsorted(mesh.lines[1], 0) - 1
    assert not shorted[middle].any()


@pytest.mark.parametrize("radius", [0.72, 1.0, 1.5, 2.6])
@pytest.mark.parametrize("centre", [(0, 0), (0.5, 0.5), (0.3, 0.1)])
def test_a_via_has_the_inductance_of_a_round_post(radius, centre):
    x = np.arange(-30.0, 31) * 1e-4
    via = Via((centre[0] * 1e-4, centre[1] * 1e-4), radius * 1e-4)
    bundle, mur = via_bundle(via, shapely.box(-1, -1, 1, 1), x, x)
    sleeves = [np.where(np.diff(bundle, axis=axis), 1 / mur, 1) for axis in (0, 1)]
    wall = np.ones_like(bundle)
    wall[1:-1, 1:-1] = False
    coaxial = np.log(1.0787 * 30 / radius) / (2 * np.pi)  # a wire in a square tube
    # The sleeve is uniform, while the current around a lopsided bundle is not.
    assert 1 / capacitance(laplacian(x, x, *sleeves), bundle, wall) == pytest.approx(coaxial, rel=0.015)


def test_the_mesh_turns_with_the_layout_and_refines():
    mesh, other = planned(stub()).scene.mesh, planned(turned(stub())).scene.mesh
    np.testing.assert_allclose(other.lines[1], mesh.lines[0], atol=1e-9)
    np.testing.assert_allclose(other.lines[0], -mesh.lines[1][::-1], atol=1e-9)
    assert planned(stub(), refine=2).scene.mesh.surface_cell == pytest.approx(mesh.surface_cell / 2)
