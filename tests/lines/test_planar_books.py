"""The books' stripline, coplanar, coupled-line and Lange cases.

Skrivervik and Collin take 120 pi for the impedance of free space, which is 0.07 % high.
"""

import numpy as np
import pytest
from pytest import approx

from optsynth.lines.base import C0, COPPER
from optsynth.lines.field import field_static
from optsynth.lines.formulas.coplanar import coplanar
from optsynth.lines.formulas.coupled_microstrip import coupled_microstrip
from optsynth.lines.formulas.lange import lange
from optsynth.lines.formulas.stripline import broadside_stripline, coupled_stripline, stripline
from optsynth.lines.synthesis import lange_for, pair_for, width_for
from tests.lines.planar_support import DB, MM, board, described, eps_eff


@pytest.mark.parametrize(
    ("case", "er", "w_over_b", "z0"),
    [
        ("fooks-ex-3.2", 2.32, [0.6, 0.6], [59.53, 59.45]),
        ("fooks-exercise-3.3i", 2.25, [4.08 / 5], [50]),
        ("fooks-exercise-3.3ii", 1.0, [7.22 / 5], [50]),
        ("sk_stripline_z0", 1.0, [0.05, 0.1, 0.2, 0.35], [235.857, 194.361, 153.135, 120.518]),
        ("sk_stripline_z0", 1.0, [0.5, 1, 2], [100.502, 65.3989, 38.606]),
        ("co_ex3_7", 2.2, [1.0], [44.09]),
        ("co_p3_28", 2.3, [0.5], [66.269]),
    ],
)
def test_stripline(case, er, w_over_b, z0):
    assert stripline(np.array(w_over_b) * MM, board(er), 1e9).z0.real == approx(z0, rel=1.5e-3)


def test_stripline_loss():
    def db_per_cm(**losses):
        return stripline(10 * MM, board(2.2, 10, 0.02, **losses), 10e9).gamma.real * DB / 100

    assert db_per_cm(tand=1e-3) == approx(0.00155 * DB, rel=0.006)  # co_ex3_7
    assert db_per_cm(conductivity=COPPER) == approx(0.00325, rel=0.02)  # co_ex3_7_conductor_total
    assert db_per_cm(conductivity=COPPER, tand=1e-3) == approx(0.0167, rel=0.02)
    # co_ex3_7_strip_loss plus the ground planes' share; its elliptical strip is a few per cent out.
    assert db_per_cm(conductivity=COPPER) == approx((0.000287095 + 7.096e-5) * DB, rel=0.05)


def impedances(modes):
    return [wave.z0.real for wave in modes]


def test_coupled_stripline():
    edge = coupled_stripline(MM, 0.2 * MM, board(1.0), 1e9)
    assert impedances(edge) == approx([72.2124, 55.9791], rel=1e-3)  # co_edge_coupled_stripline
    substrate = board(5.0, 4, 0.05)
    broadside = broadside_stripline(3.5 * MM, 0.5 * MM, substrate, 1e9)
    assert impedances(broadside) == approx([51.7479, 9.03185], rel=0.015)  # co_broadside_stripline, by Cohn
    solved = field_static("broadside", 3.5 * MM, 0.5 * MM, substrate, coupled=True)
    assert [z for z, _ in solved] == approx([51.267, 9.099], rel=1e-3)  # the same, by another field solver


@pytest.mark.parametrize(
    ("case", "width", "gap", "substrate", "grounded", "z0", "eps"),
    [
        ("sk_cpw_narrow_slot", 1.0, 0.1, board(9.7), False, 34.6445, 5.10626),
        ("co_ex3_8", 0.05, 0.05, board(12.9, 0.25, cover=0.8 * MM), True, 54.77, 7.0228),
        ("co_ex3_9", 0.6, 0.6, board(9.7, 100), False, 63.7, 5.35),
    ],
)
def test_coplanar(case, width, gap, substrate, grounded, z0, eps):
    assert described(coplanar(width * MM, gap * MM, substrate, 1e9, grounded)) == approx((z0, eps), rel=1e-3)


def test_coplanar_transformer_co_p3_32():
    widths = np.array([0.129581, 0.0861137, 0.0515724]) * MM
    wave = coplanar(widths, (0.3 * MM - widths) / 2, board(12.9, 0.4), 10e9)
    assert wave.z0.real == approx([50, 60, 72], rel=1e-3)
    assert np.pi / 2 / wave.gamma.imag[1] == approx(2.87017 * MM, rel=1e-3)


def test_coplanar_loss_co_ex3_9():
    def db_per_cm(**losses):
        return coplanar(0.6 * MM, 0.6 * MM, board(9.7, 100, 0.003, **losses), 4e9).gamma.real * DB / 100

    assert db_per_cm(tand=2e-4) == approx(0.001526, rel=0.01)
    # The book's formula is of first order in t, and the metal is only three skin depths thick.
    assert db_per_cm(conductivity=COPPER) == approx(0.02827, rel=0.05)


@pytest.mark.parametrize(
    ("case", "u", "g", "er", "even", "odd", "spread"),
    [
        ("fooks-table-a4.1", 2.3, 0.5, 2.5, (66.84, 2.1649), (45.10, 1.887), 1e-3),
        ("co_p3_27", 1.0, 0.1, 9.7, (65.5355, 6.9958), (26.9502, 5.51272), 0.01),
        ("co_coupled_microstrip", 0.5, 0.1, 9.7, (94.73, 6.5598), (33.014, 5.4056), 0.01),
    ],
)
def test_coupled_microstrip(case, u, g, er, even, odd, spread):
    modes = coupled_microstrip(u * MM, g * MM, board(er), 1e9)
    assert np.array([described(wave) for wave in modes]) == approx(np.array([even, odd]), rel=spread)
    if case.startswith("co_"):  # these are field solutions
        solved = field_static("microstrip", u * MM, g * MM, board(er), coupled=True)
        assert np.array(solved) == approx(np.array([even, odd]), rel=2e-4)


def coupling(modes):
    even, odd = impedances(modes)
    return (even - odd) / (even + odd)


def test_coupling_rises_with_frequency_as_collins_full_wave_curve():
    substrate = board(9.7, dispersion=1.0)
    assert coupling(coupled_microstrip(0.5 * MM, 0.1 * MM, substrate, 1e6)) == approx(0.483, abs=0.003)
    # The model's stated error at this frequency is 2.5 % in each impedance.
    assert coupling(coupled_microstrip(0.5 * MM, 0.1 * MM, substrate, 20e9)) == approx(0.524, abs=0.02)


def mode_impedances(c):
    return 50 * np.sqrt((1 + c) / (1 - c)), 50 * np.sqrt((1 - c) / (1 + c))


def quarter_wave(modes):
    return np.pi / (modes.even.gamma.imag + modes.odd.gamma.imag)


@pytest.mark.parametrize(
    ("case", "c", "height", "f", "sizes"),
    [
        ("fooks-ex-8.2i", 0.1, 1.58, 1e9, (4.39, 1.9134, 52.1)),
        ("fooks-exr-8.2", (1 + 10**1.5) ** -0.5, 3.2, 1.5e9, (8.5989, 1.724, 35.1)),
    ],
)
def test_coupler_sizes(case, c, height, f, sizes):
    substrate = board(2.5, height)
    width, gap = pair_for("microstrip", *mode_impedances(c), substrate, f)
    length = quarter_wave(coupled_microstrip(width, gap, substrate, f))
    assert np.array([width, gap, length]) / MM == approx(sizes, rel=0.007)  # read from the book's charts


def test_stray_coupling_fooks_exr_8_1():
    modes = coupled_microstrip(2.837 * 1.58 * MM, 5 * MM, board(2.5, 1.58), 1e9)
    assert -20 * np.log10(coupling(modes)) == approx(29.288, abs=0.05)
    assert quarter_wave(modes) / (50 * MM) == approx(1.04, abs=0.005)


def test_lange_fooks_ex_8_5():
    substrate = board(2.5)
    width, gap = lange_for(*mode_impedances(0.5), 4, substrate, 1e9)
    # The book takes both modes to have one velocity, which moves the sizes by a few parts in a thousand.
    assert (width / MM, gap / MM) == approx((0.664, 0.283), abs=0.003)
    neighbours = coupled_microstrip(width, gap, substrate, 1e9)
    assert impedances(neighbours) == approx([142.5, 67.96], rel=3e-3)
    assert (C0 / 4e9 / quarter_wave(neighbours)) ** 2 == approx(1.89, abs=0.005)
    assert impedances(lange(0.664 * MM, 0.283 * MM, 4, substrate, 1e9)) == approx([86.603, 28.867], rel=3e-3)


def test_stripline_synthesis_fooks_exercise_3_3():
    widths = [width_for("stripline", 50, board(er, 5), 1e9) / MM for er in (2.25, 1.0)]
    assert widths == approx([4.08, 7.22], abs=0.015)
    assert eps_eff(stripline(4.08 * MM, board(2.25, 5), 1e9)) == approx(2.25)
