"""Round and slanted copper, vias, parts, wires and radiation, against closed forms and invariances."""

import numpy as np
import pytest

from optsynth.errors import SpecError
from optsynth.fullwave.geometry import read_board
from optsynth.fullwave.planar import dense
from optsynth.fullwave.planar.rational import sweep_adaptively
from optsynth.fullwave.planar.side_grounds import short_ports
from optsynth.fullwave.planar.solver import Solution
from optsynth.fullwave.planar.stackup import Stackup
from optsynth.lines import microstrip
from optsynth.lines.base import C0, EPS0, MU0
from tests.fullwave.layouts import box, coupler, line, port, series_part, stub, turned
from tests.fullwave.planar.solving import BOARD, THIN, gain, impedances, solve

F = np.array([2e9, 5e9, 9e9])


def circle(x, radius, corners=72):
    angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    return np.c_[x + radius * np.cos(angles), radius * np.sin(angles)].tolist()


def resonance(geometry, substrate, low, high):
    """Where a lossless one-port radiates most."""
    f = np.linspace(low, high, 2001)
    return f[abs(solve(geometry, substrate, f)[:, 0, 0]).argmin()]


def test_a_disc_has_the_capacitance_that_chew_and_kong_give():
    radius, height, er = 10.0, 0.5, 2.2
    fringe = np.log(radius / (2 * height)) + 1.41 * er + 1.77 + height / radius * (0.268 * er + 1.65)
    expected = EPS0 * (np.pi * er * radius**2 / height + 2 * radius * fringe) * 1e-3
    geometry = {
        "polygons": [box(0, -0.05, 0.2, 0.05), circle(10.1, radius, 144)],
        "ports": [port(0, 0, 0.1, "+x")],
    }
    z = impedances(solve(geometry, THIN._replace(er=er, height=height * 1e-3), [1e6]))
    assert -1 / (2 * np.pi * 1e6 * z[0, 0, 0].imag) == pytest.approx(expected, rel=0.005)


def test_a_resonator_is_the_same_at_any_slant():
    def slanted(degrees):
        cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        bar = np.array(box(1.2, -0.5, 16, 0.5)) @ [[cosine, sine], [-sine, cosine]] + [4, 0]
        geometry = {"polygons": [box(0, -0.1, 4, 0.1), circle(4, 0.6, 24), bar.tolist()]}
        return resonance(geometry | {"ports": [port(0, 0, 0.2, "+x")]}, THIN, 5.5e9, 6.3e9)

    assert 5.6e9 < slanted(0) < 6.2e9
    assert slanted(37) == pytest.approx(slanted(0), rel=0.001)


@pytest.mark.parametrize(("medium", "length"), [("microstrip", THIN.height), ("stripline", THIN.height / 4)])
def test_a_via_under_a_plate_is_a_coaxial_line(medium, length):
    """A thicker via cuts the inductance by the logarithm of the diameters, whatever the rest of the loop has.

    In stripline it is two vias of half the height, in parallel.
    """

    def inductance(diameter):
        geometry = {"polygons": [box(0, -0.5, 2, 0.5), box(2, -3, 8, 3)], "ports": [port(0, 0, 1, "+x")]}
        geometry["vias"] = [{"x": 5, "y": 0, "diameter": diameter}]
        return impedances(solve(geometry, THIN, [1e8], line=medium))[0, 0, 0].imag / (2 * np.pi * 1e8)

    assert inductance(0.2) - inductance(0.8) == pytest.approx(
        MU0 * length / (2 * np.pi) * np.log(4), rel=0.05
    )


def test_a_shorted_part_is_a_piece_of_line():
    shorted = short_ports(solve(series_part(), THIN, F), np.array([False, False, True]))
    np.testing.assert_allclose(shorted, solve(line(), THIN, F), atol=0.004)


def test_at_low_frequencies_a_part_has_the_voltage_between_its_pads_with_the_plus_end_ahead():
    z = impedances(solve(series_part(), BOARD, [1e6]))[0]
    np.testing.assert_allclose(z[2], z[1] - z[0], rtol=1e-4)


def test_a_wire_over_a_gap_adds_about_the_inductance_of_a_wire_in_space():
    length, radius, f = 1.0e-3, 12.5e-6, 1e8  # 0.8 mm of span, and two legs
    wired = series_part(0.3, gap=0.7) | {"parts": [], "wires": [{"start": [3.6, 0], "end": [4.4, 0]}]}
    s = solve(wired, THIN, [f])
    total = (-1 / np.linalg.inv(impedances(s))[0, 1, 0]).imag / (2 * np.pi * f)
    z0, gamma = microstrip(THIN, width=0.3e-3, f=f)
    strips = (z0 * gamma).imag / (2 * np.pi * f) * 7.2e-3
    assert total - strips == pytest.approx(
        MU0 * length / (2 * np.pi) * (np.log(2 * length / radius) - 1), rel=0.25
    )


def test_a_patch_radiates_as_jackson_and_alexopoulos_say():
    """Their bandwidth (1991) is good to some per cent; a lossless patch has no other loss."""
    er, height, length, width = 2.2, 0.8e-3, 20e-3, 24e-3
    geometry = {"polygons": [box(0, -0.1, 1, 0.1), box(1, -12, 21, 12)], "ports": [port(0, 0, 0.2, "+x")]}
    f = np.linspace(4.5e9, 5.3e9, 1601)
    resistance = impedances(solve(geometry, THIN._replace(er=er, height=height), f))[:, 0, 0].real
    centre, (low, high) = f[resistance.argmax()], f[resistance > resistance.max() / 2][[0, -1]]
    k, c1 = 2 * np.pi * centre / C0, 1 - 1 / er + 0.4 / er**2
    p = 1 - 0.016605 * (k * width) ** 2 + 0.00761 * 3 / 560 * (k * width) ** 4 - 0.01828 * (k * length) ** 2
    efficiency = 1 / (1 + 0.75 * np.pi * k * height * (1 - 1 / er) ** 3 / c1)
    q = 3 / 16 * er / (p * c1) * length / width * C0 / (centre * height) * efficiency
    assert centre / (high - low) == pytest.approx(q, rel=0.1)


def test_a_turned_board_has_the_same_s_and_is_reciprocal_and_passive():
    geometry = stub(at=3.0) | {"vias": [{"x": 3, "y": 5.5, "diameter": 0.3}]}
    f = np.linspace(1e6, 0.02 * C0 / BOARD.height, 21)
    s = solve(geometry, BOARD, f)
    np.testing.assert_allclose(solve(turned(geometry), BOARD, f), s, atol=0.003)
    np.testing.assert_allclose(s, s.mT, atol=1e-6)
    assert gain(s) < 1.01


def test_a_finer_mesh_changes_little():
    coarse, fine = (Solution(read_board(stub()), Stackup(BOARD), F, refine) for refine in (1, 2))
    assert len(fine.mesh.cells) > 2 * len(coarse.mesh.cells)
    np.testing.assert_allclose(fine.s(F), coarse.s(F), atol=0.01)


def test_the_sweep_finds_a_resonance_far_narrower_than_its_samples():
    f, asked = np.linspace(1e9, 10e9, 20001), []

    def response(f):
        asked.extend(f)
        notch = 1 - 1 / (1 + 2j * 2000 * (f / 4.321e9 - 1))
        return np.stack([notch * np.exp(-3j * f / 1e9), 0.1 * np.sqrt(f / 1e10)], axis=1)

    found = sweep_adaptively(response, f)
    assert len(asked) < 100
    np.testing.assert_allclose(found, response(f), atol=1e-3)


def test_jax_gives_what_numpy_gives(monkeypatch):
    expected, solvers = Solution(read_board(line()), Stackup(BOARD), F).s(F), []
    monkeypatch.setattr(dense, "gpu_present", lambda: True)
    monkeypatch.setattr(dense, "InNumpy", solvers.append)
    np.testing.assert_allclose(Solution(read_board(line()), Stackup(BOARD), F).s(F), expected, atol=1e-7)
    assert not solvers


@pytest.mark.parametrize(
    ("draw", "size"),
    [
        (stub, 6.0),
        (line, 0.8),
        (lambda length: line(length=length), 6.0),
        (lambda gap: coupler(gap=gap), 0.22),
        (lambda length: series_part(length=length), 8.0),
        (lambda diameter: stub() | {"vias": [{"x": 4, "y": 5.5, "diameter": diameter}]}, 0.3),
    ],
)
def test_a_derivative_is_that_of_finite_differences(draw, size):
    """The differences are of layouts that are meshed afresh, and so also hold the change of the mesh's own error."""
    step = 0.002
    solution = Solution(read_board(draw(size)), Stackup(BOARD), F)
    expected = (solve(draw(size + step), BOARD, F) - solve(draw(size - step), BOARD, F)) / (2 * step)
    found = solution.derivative(read_board(draw(size + step)), step, F)
    assert abs(found - expected).max() < 0.06 * abs(expected).max()


@pytest.mark.parametrize(
    ("moved", "cause"), [(line(length=9), "less than 10 µm"), (series_part(), "same ports")]
)
def test_a_derivative_needs_a_slight_change(moved, cause):
    with pytest.raises(SpecError, match=cause):
        Solution(read_board(line()), Stackup(BOARD), F[:1]).derivative(read_board(moved), 1.0, F[:1])
