"""The books' worked numbers for non-planar lines.

Where a book takes c as 3e8 or eta0 as 120 pi, frequencies and impedances are scaled to match.
"""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

from optsynth.lines import waveguide
from optsynth.lines.base import C0, COPPER, ETA0, MU0
from optsynth.lines.formulas import tem
from optsynth.lines.formulas.parallel_plate import parallel_plate
from optsynth.lines.guides import GUIDES

DB = 20 / np.log(10)
ROUND_C = C0 / 3e8


def capacitance(wave, f):
    return (wave.gamma / wave.z0).imag / (2 * np.pi * f)


def eps_eff(wave, f):
    return (wave.gamma.imag * C0 / (2 * np.pi * f)) ** 2


def test_sk_free_space_impedance():
    assert parallel_plate(1e9, 1.0, 1.0, conductivity=np.inf).z0 == approx(376.73, abs=0.005)


def test_co_copper_rs():
    assert tem.wall_impedance(1e9, COPPER).real == approx(0.00825023, rel=1e-4)


def test_fooks_ex_4_3_and_exercise_4_4():
    depth = 1 / (COPPER * tem.wall_impedance(np.array([1e9, 10e9]), COPPER).real)
    assert depth == approx([2.09e-6, 0.66e-6], abs=1e-8)
    assert 35e-6 / depth[0] == approx(17, abs=0.5)


def test_fooks_ex_1_1():
    wave = tem.rlgc(1e9, 250e-9, 95e-12, 1.6, 600e-6)
    assert wave.z0.real == approx(51.3, abs=0.1)
    assert (wave.gamma.real, 2 * np.pi / wave.gamma.imag) == approx((0.031, 0.205), abs=0.001)
    assert (DB * wave.gamma.real, wave.gamma.imag, eps_eff(wave, 1e9)) == approx(
        (0.27, 30.62, 2.14), abs=0.01
    )


def test_fooks_ex_3_1():
    er = brentq(lambda er: tem.coax(1e8, 0.914e-3, 3e-3, er, 0, np.inf).z0.real - 50, 1, 10)
    wave = tem.coax(1e8, 0.914e-3, 3e-3, er, 0, np.inf)
    assert (er, 2 * np.pi / wave.gamma.imag) == approx((2.03, 2.10), abs=0.01)
    assert capacitance(wave, 1e8) == approx(95e-12, abs=1e-12)


def test_fooks_exercise_3_2i():
    outer = 1e-3 * np.exp(2 * np.pi * 50 / ETA0)
    empty, bead = capacitance(tem.coax(1e8, 1e-3, outer, np.array([1, 2.25])), 1e8)
    assert (bead - empty) * 5e-3 == approx(0.417e-12, abs=1e-15)


def test_fooks_ex_a1_1():
    """The capacitance alone: the example's node voltages belong to its finite-difference mesh."""
    assert capacitance(parallel_plate(1e3, 1.0, 0.01, 4.0, fill=0.4), 1e3) == approx(1.265e-9, abs=1e-12)


def test_co_loaded_parallel_plate():
    f = np.array([0.001, 2, 5, 10, 20]) * 1e9 * ROUND_C
    wave = parallel_plate(f, 1.0, 0.01, 10.0, conductivity=np.inf, fill=0.4)
    assert eps_eff(wave, f) == approx([1.5625, 1.61526, 2.20766, 6.80919, 9.1567], rel=1e-3)


def test_co_p3_17():
    best = minimize_scalar(lambda ratio: tem.coax(1e10, 0.02 / ratio, 0.02).gamma.real, bounds=(2, 6)).x
    assert (best, tem.coax(1e10, 0.02 / best, 0.02).z0.real) == approx((3.59112, 76.7079), rel=1e-3)


def test_co_p3_18():
    wave = tem.coax(1e9, 0.02 / 3, 0.02, 2.56, 0.001 / 2.56)
    assert (wave.z0.real, wave.gamma.real) == approx((41.1695, 0.0129283), rel=1e-3)
    # The imaginary part is a 2 % remainder of two terms, and the case leaves out the metal's own inductance
    # and curvature. So it is checked on the telegrapher's line with the case's R, L, G and C.
    shape, omega, eps0 = np.log(3) / (2 * np.pi), 2 * np.pi * 1e9, 1e-9 / (36 * np.pi)
    resistance = tem.wall_impedance(1e9, COPPER).real * 400 / (2 * np.pi)
    line = tem.rlgc(1e9, MU0 * shape, 2.56 * eps0 / shape, resistance, omega * 0.001 * eps0 / shape)
    assert line.z0.imag == approx(0.000209556, rel=1e-3)


def test_co_rect_cutoffs():
    modes = dict(GUIDES["rectangular_waveguide"].modes(width=1, height=0.5))
    assert [C0 / modes[name] for name in ("TE10", "TE01", "TE11")] == approx([2, 1, 0.894427], rel=1e-5)


@pytest.mark.parametrize(
    ("kind", "zeros"),
    [
        ("TM", [[2.405, 5.520, 8.654], [3.832, 7.016, 10.174], [5.135, 8.417, 11.620]]),
        ("TE", [[3.832, 7.016, 10.174], [1.841, 5.331, 8.536], [3.054, 6.706, 9.970]]),
    ],
    ids=["sk_bessel_zeros_tm,co_bessel_zeros_tm", "sk_bessel_zeros_te,co_bessel_zeros_te"],
)
def test_bessel_zeros(kind, zeros):
    found = [[waveguide.circular_mode(2.0, kind, n, m).kc for m in (1, 2, 3)] for n in (0, 1, 2)]
    np.testing.assert_allclose(found, zeros, atol=1e-3)


def test_co_circular_cutoffs():
    modes = dict(GUIDES["circular_waveguide"].modes(diameter=2))
    found = C0 / modes["TE11"], C0 / modes["TM01"], waveguide.circular_mode(2.0).transverse / 2
    assert found == approx((3.41, 2.61, 0.4185), rel=2e-3)


def test_co_circular_te11():
    wave = waveguide.circular_waveguide(np.array([9e9, 11e9]) * ROUND_C, 0.02)
    assert DB * wave.gamma.real == approx([0.36, 0.11], abs=0.006)
    assert waveguide.circular_mode(0.02).cutoff() / ROUND_C == approx(8.79e9, abs=6e6)


def test_co_p3_41():
    gamma = waveguide.rectangular_waveguide(20e9 * ROUND_C, 0.01, 0.004).gamma
    cutoff = waveguide.rectangular_mode(0.01, 0.004).cutoff() / ROUND_C
    assert (cutoff, gamma.imag, 5 * DB * gamma.real) == approx((15e9, 277.062, 2.32945), rel=3e-3)


def test_co_p3_49():
    modes = GUIDES["ridge_waveguide"].modes(width=0.01, height=0.004, ridge_width=0.005, gap=0.001)
    assert C0 / modes[0][1] == approx(0.0356171, rel=2e-3)


def test_co_p3_51():
    modes = GUIDES["fin_line"].modes(width=22.86e-3, height=10.16e-3, gap=2e-3, thickness=0)
    assert C0 / modes[0][1] == approx(60.5032e-3, rel=1e-4)  # a Galerkin solution, matched to 0.01 %


def test_co_p3_53():
    beta = waveguide.rectangular_waveguide(10e9 + np.array([-1e3, 1e3]), 0.025, 0.0125).gamma.imag
    assert 100 * np.diff(beta)[0] / (2 * np.pi * 2e3) == approx(416.667e-9, rel=2e-3)
