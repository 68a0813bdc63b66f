"""Ridge guide and fin line against a finite-element solution of the cross-section."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import eigsh

from optsynth.lines.base import C0
from optsynth.lines.formulas.ridge import Ridges, ridge_mode, te20_cutoff
from optsynth.lines.guides import GUIDES


def graded(start, stop, cells):
    """Nodes that crowd towards `stop`, where the ridge's corner is."""
    return stop + (start - stop) * np.linspace(1, 0, cells + 1) ** 4


def solve(shape, odd_in_x, cells=28):
    """The lowest TE mode of one symmetry by bilinear elements on a quarter (single ridge: half) of the guide.

    Returns kc, the two wall integrals, and the power-voltage impedance over the wave impedance.
    """
    edge, gap, top = shape.ridge_width / 2, shape.gap / shape.ridges, shape.height / shape.ridges
    x = np.r_[graded(0, edge, cells), graded(shape.width / 2, edge, cells)[-2::-1]]
    y = np.r_[graded(0, gap, cells), graded(top, gap, cells)[-2::-1]]
    node = np.arange(x.size * y.size).reshape(x.size, y.size)
    i, j = np.nonzero(~((x[:-1, None] < edge) & (y[None, :-1] >= gap)))
    dx, dy = np.diff(x)[i, None, None], np.diff(y)[j, None, None]
    corners = np.stack([node[i, j], node[i, j + 1], node[i + 1, j], node[i + 1, j + 1]], axis=1)
    k, m = np.array([[1, -1], [-1, 1]]), np.array([[2, 1], [1, 2]]) / 6
    places = np.repeat(corners, 4, axis=1).ravel(), np.tile(corners, 4).ravel()
    stiffness, mass = (
        sparse.csc_array((blocks.ravel(), places), shape=(node.size, node.size))
        for blocks in (np.kron(k, m) * dy / dx + np.kron(m, k) * dx / dy, np.kron(m, m) * dx * dy)
    )
    free = np.setdiff1d(corners, node[0] if odd_in_x else [])
    values, vectors = eigsh(stiffness[free][:, free], 2, mass[free][:, free], sigma=-1, v0=np.cos(free))
    pick = np.argsort(values)[0 if odd_in_x else 1]  # the lowest even solution is the constant
    kc2, hz = values[pick], np.zeros(node.size)
    hz[free] = vectors[:, pick]
    hz = hz.reshape(node.shape)  # normalised: its square integrates to one

    walls = [
        (x[: cells + 1], hz[: cells + 1, cells]),
        (y[cells:], hz[cells, cells:]),
        (x[cells:], hz[cells:, -1]),
        (y, hz[-1]),
    ] + [(x, hz[:, 0])] * (shape.ridges == 1)
    axial = sum(np.trapezoid(field**2, along) for along, field in walls)
    transverse = sum(np.sum(np.diff(field) ** 2 / np.diff(along)) for along, field in walls) / kc2
    # Faraday's law round this half of the guide gives the voltage from the flux of Hz.
    voltage = shape.ridges * kc2 * np.sum(mass @ hz.ravel())
    return kc2**0.5, transverse, axial, voltage**2 / (2 * shape.ridges * kc2)


SHAPES = [
    Ridges(1, 0.4, 0.5, 0.1, 2),
    Ridges(1, 0.465, 0.25, 0.198, 2),
    Ridges(1, 0.5, 0.8, 0.05, 2),
    Ridges(1, 0.5, 0.3, 0.45, 2),
    Ridges(1, 1.0, 0.2, 0.1, 2),
    Ridges(1, 1.0, 0.6, 0.5, 2),
    Ridges(1, 0.45, 0.2, 0.15, 1),
    Ridges(1, 0.5, 0.5, 0.3, 1),
    Ridges(1, 0.5, 0.02, 0.1, 2),
    Ridges(1, 0.5, 0.004, 0.03, 2),
    Ridges(1, 0.5, 0.004, 0.3, 2),
    Ridges(1, 0.5, 0.8, 0.25, 1),
    Ridges(1, 1.0, 0.3, 0.8, 2),
]


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_the_lowest_mode_agrees_with_the_field(shape):
    kc, transverse, axial, scale = solve(shape, odd_in_x=True)
    mode, model_scale = ridge_mode(shape)
    # Collin puts transverse resonance at 1 %. Loss and impedance use its one-dimensional field as well.
    assert mode.kc == pytest.approx(kc, rel=0.01)
    assert model_scale == pytest.approx(scale, rel=0.05)
    stated = 0.05 if shape.height <= shape.width / 2 else 0.11  # the range that docs/guides.md gives
    assert (mode.transverse, mode.axial) == pytest.approx((transverse, axial), rel=stated)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_te20_agrees_with_the_field(shape):
    kc = solve(shape, odd_in_x=False)[0]
    assert te20_cutoff(shape) == pytest.approx(kc * C0 / (2 * np.pi), rel=0.06)  # it only sets a warning


@pytest.mark.parametrize("ridges", [1, 2])
def test_a_vanishing_ridge_leaves_the_rectangular_guide(ridges):
    box, f = {"width": 22.86e-3, "height": 10.16e-3}, np.array([5e9, 8e9, 12e9])
    ridged = GUIDES["ridge_waveguide"].wave(f, **box, ridge_width=5e-3, gap=10.1599e-3, ridges=ridges)
    plain = GUIDES["rectangular_waveguide"].wave(f, **box)
    np.testing.assert_allclose(ridged.z0, plain.z0, rtol=1e-4)
    np.testing.assert_allclose(ridged.gamma.real, plain.gamma.real, rtol=1e-3)
