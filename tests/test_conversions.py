"""Network conversions against scikit-rf, circuit theory and the books' worked numbers."""

import jax
import numpy as np
import pytest
import skrf
from pytest import approx

from optsynth import conversions as convert
from optsynth.lines.base import C0
from optsynth.lines.formulas.tem import rlgc

THROUGH = np.array([[0, 1], [1, 0]])
DB = 20 / np.log(10)


def random_network(ports, seed=0):
    """Five frequencies of S, and complex references that differ by port and frequency."""
    rng = np.random.default_rng(seed)
    s = rng.normal(0, 0.4, (5, ports, ports)) + 1j * rng.normal(0, 0.4, (5, ports, ports))
    return s, rng.uniform(5, 150, (5, ports)) + 1j * rng.normal(0, 40, (5, ports))


def series(z):
    return np.array([[1, z], [0, 1]])


def shunt(z):
    return np.array([[1, 0], [1 / z, 1]])


def line(z0, wavelengths, loss_db=0.0):
    angle = loss_db / DB + 2j * np.pi * wavelengths
    return np.array([[np.cosh(angle), z0 * np.sinh(angle)], [np.sinh(angle) / z0, np.cosh(angle)]])


def reflection(load, z0):
    return convert.z_to_s(np.array([[load]]), z0)[0, 0]


def seen_through(gamma, wavelengths, loss_db=0.0):
    return convert.shift_planes(np.array([[gamma]]), loss_db / DB + 2j * np.pi * wavelengths)[0, 0]


def impedance(gamma, z0):
    return convert.s_to_z(np.array([[gamma]]), z0)[0, 0]


def vswr(gamma):
    return impedance(abs(gamma), 1.0)  # the normalised impedance at a voltage maximum


@pytest.mark.parametrize("ports", [1, 2, 4])
def test_complex_references_agree_with_scikit_rf(ports):
    (s, z0), (_, other) = random_network(ports), random_network(ports, seed=1)
    z, y = skrf.network.s2z(s, z0, "power"), skrf.network.s2y(s, z0, "power")
    for found, expected in [
        (convert.s_to_z(s, z0), z),
        (convert.s_to_y(s, z0), y),
        (convert.z_to_s(z, z0), s),
        (convert.y_to_s(y, z0), s),
        (convert.renormalize(s, z0, other), skrf.network.renormalize_s(s, z0, other, "power")),
    ]:
        np.testing.assert_allclose(found, expected, rtol=1e-9)


def test_chain_matrices_agree_with_scikit_rf():
    s, z0 = random_network(2)
    z = skrf.network.s2z(s, z0, "power")
    abcd = skrf.network.z2a(z)
    np.testing.assert_allclose(convert.s_to_abcd(s, z0), abcd, rtol=1e-9)
    np.testing.assert_allclose(convert.abcd_to_s(abcd, z0), s, rtol=1e-9)


def test_a_through_between_conjugate_references_is_matched():
    s = convert.renormalize(THROUGH, 50, np.array([15 + 25j, 15 - 25j]))
    np.testing.assert_allclose(np.abs(s), THROUGH, atol=1e-14)


def test_one_matrix_broadcasts_against_many_references():
    loads = np.array([25.0, 50, 150])
    s = convert.renormalize(THROUGH, 50, np.stack([np.full(3, 50), loads], axis=-1))
    np.testing.assert_allclose(s[:, 0, 0], (loads - 50) / (loads + 50), atol=1e-14)


def test_moving_the_planes_adds_or_removes_matched_lines():
    inner, feeds = series(25) @ shunt(30j), np.array([0.5 / DB + 0.2j * np.pi, 0.6j * np.pi])
    bare, fed = convert.abcd_to_s(inner), convert.abcd_to_s(line(50, 0.1, 0.5) @ inner @ line(50, 0.3))
    np.testing.assert_allclose(convert.shift_planes(bare, feeds), fed)
    np.testing.assert_allclose(convert.shift_planes(fed, -feeds), bare)


def test_the_gradient_through_a_through_line_is_exact():
    def s11(load):
        return convert.renormalize(THROUGH, 50.0, jax.numpy.array([50.0, load]))[0, 0]

    assert jax.jit(jax.grad(s11))(75.0) == approx(100 / 125**2)


def test_only_a_two_port_has_a_chain_matrix():
    with pytest.raises(ValueError, match="two-port"):
        convert.s_to_abcd(random_network(3)[0])


TWO_PORTS = {  # the chain matrix, then S11, S21 = S12 and S22
    "fooks-ex-2.1a": (line(50, 0.6), 0, -0.809017 + 0.587785j, 0),
    "fooks-ex-2.1b-core": (shunt(50), -0.333333, 0.666667, -0.333333),
    "fooks-ex-2.1b": (line(50, 3 / 8) @ shunt(50) @ line(50, 1 / 4), -1j / 3, -0.471405 + 0.471405j, 1 / 3),
    "fooks-ex-2.1c": (series(25) @ shunt(50), 0, 0.5, -0.25),
    "fooks-ex-2.1d": (series(100) @ shunt(50), 0.428571, 0.285714, -0.142857),
    "fooks-exercise-2.1i": (line(50, 0, 10), 0, 0.316228, 0),
    "fooks-exercise-2.1ii": (line(50, 0.25), 0, -1j, 0),
    "fooks-exercise-2.1iii": (np.diag([2, 0.5]), 0.6, 0.8, -0.6),
    "fooks-exercise-2.1v-a": (line(100, 0.25), 0.6, -0.8j, 0.6),
    "fooks-exercise-2.1v-b": (
        line(100, 0.1),
        0.271195 + 0.298614j,
        0.677376 - 0.615178j,
        0.271195 + 0.298614j,
    ),
    "fooks-exercise-2.4iii": (series(25) @ shunt(50) @ series(100) @ shunt(50), 0.096774, 0.129032, -0.16129),
}


@pytest.mark.parametrize("case", TWO_PORTS)
def test_two_ports_of_the_books(case):
    abcd, s11, s21, s22 = TWO_PORTS[case]
    np.testing.assert_allclose(convert.abcd_to_s(abcd), [[s11, s21], [s21, s22]], atol=1e-6)


def test_fooks_exercise_2_1vi():
    np.testing.assert_allclose(convert.z_to_s(np.array([[0, -100], [100, 0]])), [[0.6, -0.8], [0.8, 0.6]])


INPUT_IMPEDANCES = {  # Z0, load, wavelengths (negative: towards the load), loss in dB, result, tolerance
    "fooks-ex-1.4": (50, 100, 0.125, 0, 40 - 30j, 1e-9),
    "fooks-exercise-1.6ii": (50, 100, 0.125, 0.125 * 3, 41.4 - 28j, 0.1),
    "fooks-exercise-1.8i": (75, 37.5 + 52.5j, 0.3, 0, 31.9 - 41j, 0.1),
    "fooks-exercise-1.8ii": (75, 37.5 + 52.5j, 0.3, 0.3 * 3.83, 42 - 36j, 0.1),
    "fooks-ex-6.1": (1, 1 / 3, -0.1, 0, 0.48 - 0.61j, 0.01),
    "fooks-exr-6.3i": (1, 1 / 2, -(123.3 - 102.5) / (2 * (123.3 - 25.1)), 0, 0.7 - 0.51j, 0.005),
    "co_p3_12": (1, (4 + 2j) / 0.1 / 50, -0.4, 0, 1.453 + 0.397j, 0.001),
}


@pytest.mark.parametrize("case", INPUT_IMPEDANCES)
def test_input_impedances_of_the_books(case):
    z0, load, wavelengths, loss_db, expected, tolerance = INPUT_IMPEDANCES[case]
    found = impedance(seen_through(reflection(load, z0), wavelengths, loss_db), z0)
    assert found == approx(expected, abs=tolerance)


def test_fooks_exr_6_2i():
    assert impedance(0.7 * np.exp(-1j * np.pi / 6), 1) == approx(1.84 - 2.52j, abs=0.005)


def test_fooks_ex_1_2():
    gamma = reflection(68 - 12j, 75)
    to_minimum = np.angle(-gamma) / (4 * np.pi)
    assert (abs(gamma), vswr(gamma), to_minimum) == approx((0.097, 1.215, 0.09), abs=0.001)
    assert np.angle(gamma, deg=True) == approx(-115.5, abs=0.1)
    assert impedance(seen_through(gamma, to_minimum), 75) == approx(61.7, abs=0.1)


def test_fooks_exercise_1_2():
    assert vswr(0.1) == approx(1.22, abs=0.01)
    power = np.abs(convert.renormalize(THROUGH, 1, np.array([1, vswr(0.1)]))[:, 0]) ** 2
    assert power == approx([0.01, 0.99])
    assert -10 * np.log10(power) == approx([20, 0.044], abs=0.001)


def test_fooks_exercise_1_3ii():
    """A shorted 10 dB pad whose own VSWR is 1.05: the two reflections add or oppose."""
    short, own = abs(seen_through(-1, 0, 10)), reflection(1.05, 1)
    assert (vswr(short - own), vswr(short + own)) == approx((1.164, 1.284), abs=0.001)


def test_fooks_exercise_1_4():
    gamma = reflection(200, 1)
    assert -20 * np.log10(gamma) == approx(0.087, abs=0.001)
    assert vswr(seen_through(gamma, 0, 0.1)) == approx(60.5, abs=0.1)


def test_fooks_exercise_1_7():
    gamma, beta = reflection(100 + 100j, 50), rlgc(1e9, 50 / C0, 1 / (50 * C0)).gamma.imag
    assert (abs(gamma), vswr(gamma)) == approx((0.62, 4.27), abs=0.01)
    assert (np.angle(gamma, deg=True), 1e3 * (np.angle(gamma) + np.pi) / (2 * beta)) == approx(
        (29.7, 87.3), abs=0.1
    )


def test_co_bounce_reflections():
    assert (reflection(3, 1), reflection(1 / 3, 1)) == approx((0.5, -0.5))


def test_co_p3_10():
    s = convert.renormalize(THROUGH, 50, np.array([50, 25 + 25j]))
    assert (vswr(s[0, 0]), abs(s[1, 0]) ** 2) == approx((2.618, 0.8), rel=1e-3)


def test_co_p3_4():
    """The step response in the frequency domain: a delay of 40 ns, then a pole at 1 / (50 us)."""
    omega = 1 / 50e-6
    gamma = rlgc(omega / (2 * np.pi), 50 / 3e8, 1 / (50 * 3e8)).gamma
    at_source = convert.shift_planes(convert.z_to_s(np.array([[1 / (1j * omega * 1e-6)]])), 12 * gamma)[0, 0]
    voltage = (np.exp(-12 * gamma) + at_source * np.exp(12 * gamma)) / 2
    assert voltage == approx(np.exp(-1j * omega * 40e-9) / (1 + 1j), rel=1e-6)
