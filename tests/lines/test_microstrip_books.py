"""The books' microstrip cases. Each tolerance is the spread between their formula and ours."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from optsynth.lines.base import C0, COPPER, EPS0, ETA0
from optsynth.lines.field import field_single, field_static
from optsynth.lines.formulas.conductor import series_impedance
from optsynth.lines.formulas.coupled_microstrip import coupled_microstrip
from optsynth.lines.formulas.microstrip import microstrip, quasi_static
from optsynth.lines.planar import MEDIA
from optsynth.lines.synthesis import width_for
from tests.lines.planar_support import DB, MM, board, eps_eff

# case, w/h, C / eps0, Z0
IN_AIR = [
    ("fooks-table-3.1-u0.04", 0.04, 1.18587, 317.683),
    ("fooks-table-3.1-u0.1", 0.1, 1.43375, 262.759),
    ("fooks-table-3.1-u0.2", 0.2, 1.7027, 221.255),
    ("fooks-table-3.1-u0.4", 0.4, 2.09393, 179.915),
    ("fooks-table-3.1-u0.7", 0.7, 2.56365, 146.951),
    ("fooks-table-3.1-u1", 1.0, 2.97991, 126.423),
    ("fooks-table-3.1-u2", 2.0, 4.23158, 89.028),
    ("fooks-table-3.1-u4", 4.0, 6.52698, 57.719),
    ("fooks-table-3.1-u7", 7.0, 9.79686, 38.454),
    ("fooks-table-3.1-u10", 10.0, 12.9814, 29.021),
    ("fooks-table-3.1-u20", 20.0, 23.3628, 16.125),
]
# case, w/h, er, Z0, eps_eff
ANALYSIS = [
    ("fooks-table-a3.1-u0.1", 0.1, 2.5, 193.12, 1.851),
    ("fooks-table-a3.1-u0.2", 0.2, 2.5, 161.73, 1.872),
    ("fooks-table-a3.1-u0.4", 0.4, 2.5, 130.52, 1.9),
    ("fooks-table-a3.1-u0.6", 0.6, 2.5, 112.44, 1.924),
    ("fooks-table-a3.1-u0.8", 0.8, 2.5, 99.8, 1.946),
    ("fooks-table-a3.1-u1", 1.0, 2.5, 90.17, 1.966),
    ("fooks-table-a3.1-u1.5", 1.5, 2.5, 73.39, 2.008),
    ("fooks-table-a3.1-u2", 2.0, 2.5, 62.28, 2.043),
    ("fooks-table-a3.1-u4", 4.0, 2.5, 39.46, 2.139),
    ("fooks-table-a3.1-u6", 6.0, 2.5, 29.13, 2.199),
    ("fooks-table-a3.1-u8", 8.0, 2.5, 23.17, 2.239),
    ("fooks-table-a3.1-u10", 10.0, 2.5, 19.27, 2.269),
    ("fooks-ex-3.3", 1.0, 1.0, 126.23, 1.0),
    ("fooks-ex-3.4-w1", 1 / 1.58, 2.53, 109.6, 1.947),
    ("fooks-ex-3.4-w2", 2 / 1.58, 2.53, 79.85, 2.009),
    ("fooks-exercise-3.5", 6.0, 3.8, 24.0, None),
    ("fooks-exercise-3.5", 0.2, 3.8, 136.8, None),
    ("fooks-exercise-3.6", 4.7 / 1.58, 2.323, 50.0, None),
    ("fooks-exercise-3.7", 2.0, 9.6, 33.9, (0.105 * C0 / 2e9 / 6e-3) ** 2),
    ("fooks-sec-13.3", 1.0, 2.62, 88.5, 2.044),
    ("co_p3_20", 2.5, 8.0, 32.13, 5.953),
]
# case, Z0, er, w/h, eps_eff
SYNTHESIS = [
    ("fooks-table-a3.1-z20", 20.0, 2.5, 9.563, 2.263),
    ("fooks-table-a3.1-z25", 25.0, 2.5, 7.281, 2.226),
    ("fooks-table-a3.1-z30", 30.0, 2.5, 5.777, 2.193),
    ("fooks-table-a3.1-z40", 40.0, 2.5, 3.924, 2.137),
    ("fooks-table-a3.1-z50", 50.0, 2.5, 2.837, 2.09),
    ("fooks-table-a3.1-z60", 60.0, 2.5, 2.128, 2.051),
    ("fooks-table-a3.1-z70", 70.0, 2.5, 1.635, 2.018),
    ("fooks-table-a3.1-z80", 80.0, 2.5, 1.275, 1.99),
    ("fooks-table-a3.1-z100", 100.0, 2.5, 0.796, 1.945),
    ("fooks-table-a3.1-z120", 120.0, 2.5, 0.506, 1.913),
    ("fooks-table-a3.1-z150", 150.0, 2.5, 0.259, 1.881),
    ("fooks-table-a3.1-z180", 180.0, 2.5, 0.134, 1.859),
    ("fooks-ex-3.5", 100, 2.53, 0.787, 1.964),
    ("fooks-exercise-3.4", 50, 9.6, 0.99, None),
    ("fooks-exercise-4.8-data", 50, 9.8, 0.97, 6.56),
    ("fooks-exercise-5.5-data", 30, 4.0, 4.35, 3.29),
    ("fooks-exercise-5.5-data", 50, 4.0, 2.05, 3.08),
    ("fooks-tab-9.5", 25, 2.5, 11.5 / 1.58, 2.226),
    ("fooks-tab-9.5", 50, 2.5, 4.48 / 1.58, 2.09),
    ("fooks-tab-9.5", 130, 2.5, 0.64 / 1.58, 1.901),
]
# case, er normal to the board, er in its plane, eps_eff at w/h = 0.25, 0.5, 1, 2, 4, 6
COLLIN_TABLE = [
    ("co_table33_rigorous_er2", 2, 2, [1.588, 1.61, 1.645, 1.696, 1.762, 1.801]),
    ("co_table33_closed_er2", 2, 2, [1.583, 1.605, 1.639, 1.689, 1.75, 1.789]),
    ("co_table33_series_er2", 2, 2, [1.589, 1.612, 1.649, 1.699]),
    ("co_table33_rigorous_boron_nitride", 3.4, 5.12, [2.671, 2.694, 2.731, 2.797, 2.906, 2.979]),
    ("co_table33_closed_boron_nitride", 3.4, 5.12, [2.67398, 2.69964, 2.73616, 2.80313, 2.89288, 2.95964]),
    ("co_table33_series_boron_nitride", 3.4, 5.12, [2.675, 2.698, 2.734, 2.802]),
    ("co_table33_rigorous_er6", 6, 6, [3.896, 4.003, 4.173, 4.428, 4.763, 4.966]),
    ("co_table33_closed_er6", 6, 6, [3.913, 4.025, 4.193, 4.444, 4.75, 4.943]),
    ("co_table33_series_er6", 6, 6, [3.896, 4.004, 4.169, 4.447]),
    ("co_table33_rigorous_er10", 10, 10, [6.195, 6.387, 6.69, 7.15, 7.757, 8.127]),
    ("co_table33_closed_er10", 10, 10, [6.244, 6.445, 6.748, 7.201, 7.75, 8.098]),
    ("co_table33_series_er10", 10, 10, [6.192, 6.4, 6.7, 7.16]),
]


@pytest.mark.parametrize(("case", "u", "capacitance", "z0"), IN_AIR)
def test_air_line(case, u, capacitance, z0):
    ((solved, _),) = field_static("microstrip", u * MM, None, board(1.0))
    assert (solved, ETA0 / solved) == approx((z0, capacitance), rel=5e-5)  # the table's rounding
    assert quasi_static(u * MM, board(1.0))[0] == approx(z0, rel=1e-4)


@pytest.mark.parametrize(
    ("case", "u", "er", "capacitance"),
    [
        ("fooks-table-a2.1-u0.01", 0.01, 1.0, 0.94),
        ("fooks-table-a2.1-u0.1", 0.1, 1.0, 1.434),
        ("fooks-table-a2.1-u1", 1.0, 1.0, 2.98),
        ("fooks-ex-a2.2", 0.01, 2.5, 15.1e-12 / EPS0),
    ],
)
def test_converged_sub_areas(case, u, er, capacitance):
    ((z0, eps),) = field_static("microstrip", u * MM, None, board(er))
    assert ETA0 * np.sqrt(eps) / z0 == approx(capacitance, rel=1e-3)


@pytest.mark.parametrize(("case", "u", "er", "z0", "eps"), ANALYSIS)
def test_analysis(case, u, er, z0, eps):
    found = quasi_static(u * MM, board(er))
    assert found[0] == approx(z0, rel=3e-3)
    assert eps is None or found[1] == approx(eps, rel=1e-2 if case == "fooks-exercise-3.7" else 3e-3)


@pytest.mark.parametrize(("case", "z0", "er", "u", "eps"), SYNTHESIS)
def test_synthesis(case, z0, er, u, eps):
    width = width_for("microstrip", z0, board(er), 1e9)
    assert width / MM == approx(u, rel=4e-3)
    assert eps is None or quasi_static(width, board(er))[1] == approx(eps, rel=2e-3)


@pytest.mark.parametrize(
    ("case", "er", "impedances", "widths"),
    [
        ("sk_microstrip_synthesis", 9.7, [25, 50, 75, 100], [3.14794, 0.98484, 0.366456, 0.13929]),
        ("co_p3_22", 6.0, [50, 61.2372, 75], [1.505, 1.0125, 0.649]),
    ],
)
def test_synthesis_by_older_formulas(case, er, impedances, widths):
    assert [width_for("microstrip", z, board(er), 1e9) / MM for z in impedances] == approx(widths, rel=1e-2)


def test_width_tolerance_fooks_exercise_3_4():
    narrow, wide = (width_for("microstrip", z, board(9.6), 1e9) / MM for z in (51, 49))
    assert (wide - narrow) / 2 == approx(0.04, abs=0.005)


@pytest.mark.parametrize(("case", "er", "in_plane", "expected"), COLLIN_TABLE)
def test_isotropic_and_anisotropic_permittivity(case, er, in_plane, expected):
    widths = np.array([0.25, 0.5, 1, 2, 4, 6])[: len(expected)] * MM
    substrate = board(er, er_in_plane=in_plane)
    # Collin's closed form is itself up to 0.9 % from his rigorous column.
    assert quasi_static(widths, substrate)[1] == approx(expected, rel=1e-2 if "closed" in case else 3e-3)
    if "rigorous" in case:
        assert [field_static("microstrip", w, None, substrate)[0][1] for w in widths] == approx(
            expected, rel=3e-3
        )


@pytest.mark.parametrize(
    ("case", "u", "er", "in_plane", "z0", "eps"),
    [
        ("co_ex3_4", 1.0, 9.7, None, 49.44, 6.556),
        ("co_ex3_5", 0.5, 11.6, 9.4, 62.96, 7.02),
        ("co_p3_21", 1.5, 8.0, 10.0, 42.97, 5.895),
    ],
)
def test_collins_closed_form(case, u, er, in_plane, z0, eps):
    assert quasi_static(u * MM, board(er, er_in_plane=in_plane)) == approx((z0, eps), rel=1e-2)


@pytest.mark.parametrize(
    ("case", "width", "eps", "spread"),
    [("fooks-ex-4.1-wheeler", 4.385, 2.065, 0.007), ("fooks-ex-4.1-bahl-garg", 4.305, 2.078, 0.014)],
)
def test_thick_strip(case, width, eps, spread):
    substrate = board(2.5, 1.58, 0.1)
    found = width_for("microstrip", 50, substrate, 1e9)
    assert (found / MM, quasi_static(found, substrate)[1]) == approx((width, eps), rel=spread)


def test_thick_strip_fooks_exercise_4_1():
    # The book leaves out the fall in eps_eff, which is worth 2.7 %.
    assert quasi_static(1.26 * MM, board(2.5, 1.58, 0.2))[0] == approx(90.7 * 1.027, rel=2e-3)


def test_side_wall_as_an_odd_mode():
    def factor(substrate, z0, distance):
        width = width_for("microstrip", z0, substrate, 1e9)
        return coupled_microstrip(width, 2 * distance * MM, substrate, 1e9).odd.z0.real / z0

    assert factor(board(2.5, 1.58), 50, 2.0) == approx(0.95, abs=0.005)  # fooks-ex-4.5
    assert factor(board(2.5, 1.5), 60, 3.3) < 0.98 < factor(board(2.5, 1.5), 60, 3.7)  # fooks-exercise-4.7


def test_dielectric_loss():
    substrate = board(2.5, 1.58, tand=0.001)
    wave = microstrip(width_for("microstrip", 50, substrate, 1e9), substrate, 1e9)
    assert wave.gamma.real * DB == approx(0.114, abs=0.001)  # fooks-ex-4.2
    substrate = board(2.5, tand=0.002)
    gamma = microstrip(width_for("microstrip", 100, substrate, 1e9), substrate, 1e9).gamma
    assert 2 * np.pi * DB * gamma.real / gamma.imag == approx(0.044, abs=0.001)  # fooks-exercise-4.3i
    gamma = microstrip(MM, board(9.7, tand=2e-4), 1e9).gamma
    assert gamma.real * C0 / 1e9 == approx(0.00152, rel=0.01)  # co_dielectric_loss


def surface_resistance(f, roughness=0.0):
    return series_impedance(1.0, 1.0, board(1.0, conductivity=COPPER, roughness=roughness), f)[0]


def test_skin_effect_and_roughness():
    assert surface_resistance(1e9) == approx(0.00825023, rel=1e-4)  # co_copper_rs
    depths = 1e6 / (COPPER * surface_resistance(np.array([1e9, 10e9])))
    assert depths == approx([2.09, 0.66], abs=0.01)  # fooks-exercise-4.4
    assert 35 / depths[0] == approx(17, abs=0.5)  # fooks-ex-4.3
    assert surface_resistance(1e9, 1.007e-6) / surface_resistance(1e9) == approx(
        1.2, abs=1e-3
    )  # fooks-exercise-4.5ii


# Collin's loss formulas assume a current distribution, and come out up to 10 % above the field solver.
@pytest.mark.parametrize(
    ("case", "width", "substrate", "f", "db_per_m", "spread"),
    [
        ("fooks-ex-4.4", 0.508, board(9.6, 1.27, 0.009), 4e9, 1.99, 0.02),
        ("fooks-ex-4.4", 0.508, board(9.6, 1.27, 0.009, roughness=1e-6), 4e9, 3.15, 0.02),
        ("fooks-exercise-4.6", 4.385, board(2.5, 1.58, 0.1), 2e9, 0.28, 0.03),
        ("co_ex3_6", 0.5, board(9.7, 0.5, 0.02, tand=2e-4), 4e9, 3.37, 0.1),
        ("co_p3_23", 1.5, board(9.5, 1.0, 0.01, tand=2e-3), 2e9, 2.081, 0.1),
    ],
)
def test_loss(case, width, substrate, f, db_per_m, spread):
    substrate = substrate._replace(conductivity=COPPER)
    alpha = microstrip(width * MM, substrate, f).gamma.real
    assert alpha * DB == approx(db_per_m, rel=spread)
    assert alpha == approx(field_single("microstrip", width * MM, None, substrate, f).gamma.real, rel=0.02)


# Three other dispersion models, which differ from Kirschning and Jansen's by up to 3 %.
@pytest.mark.parametrize(
    ("case", "u", "er", "height", "ghz", "expected", "spread"),
    [
        ("fooks-ex-4.6", 2.837, 2.5, 1.58, [2, 5, 10], [2.098, 2.138, 2.231], 0.022),
        ("sk_getsinger", 1.0, 9.7, 0.635, [5, 10, 20], [6.63976, 6.86508, 7.51006], 0.03),
        ("co_kobayashi", 1.0, 9.7, 0.635, [5, 10, 20], [6.66912, 6.86309, 7.30821], 0.005),
    ],
)
def test_dispersion(case, u, er, height, ghz, expected, spread):
    f = np.array(ghz) * 1e9
    assert eps_eff(microstrip(u * height * MM, board(er, height, dispersion=1.0), f), f) == approx(
        expected, rel=spread
    )


def test_frequency_of_a_five_per_cent_rise_co_p3_24():
    substrate = board(6.0, 0.5, dispersion=1.0)
    limit = 1.05 * quasi_static(2 * MM, substrate)[1]
    found = brentq(lambda f: eps_eff(microstrip(2 * MM, substrate, f), f) - limit, 1e9, 30e9)
    assert found == approx(
        12.111e9, rel=0.01
    )  # the case's Kirschning-Jansen figure; Kobayashi gives 11.6 GHz


def test_impedance_dispersion_fooks_ex_4_7():
    substrate = board(2.5, 1.58, dispersion=1.0)
    width = width_for("microstrip", 50, substrate, 6.3e9)
    assert width / MM == approx(4.57, abs=0.01)
    assert 50 / quasi_static(width, substrate)[0] == approx(1.012, abs=0.001)


def test_higher_modes():
    higher_mode = MEDIA["microstrip"].higher_mode
    assert higher_mode(0.5 * MM, None, board(2.5, 5.0)) == (
        approx(13.1e9, abs=1e8),
        "TM0 surface wave",
    )  # fooks-ex-4.9
    assert higher_mode(1.5 * MM, None, board(9.7, 0.5)) == (
        approx(24e9, abs=1e8),
        "transverse resonance",
    )  # fooks-ex-4.10
