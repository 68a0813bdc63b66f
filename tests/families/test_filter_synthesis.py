"""The classical filter syntheses against the books' numbers, and against their own defining responses.

Of the books' filter cases none is left out, but three only in part: fooks-ex-9.1's intermediate terms and
fooks-ex-9.3's first pass are not exposed, and sk_cap_coupled_bandpass has shorted resonators, which no style builds.
Tolerances are those of the cases: a unit or two in the last printed digit.
"""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from optsynth.families.filters import synthesis as filters
from optsynth.families.filters.prototype import (
    HALF_POWER,
    butterworth,
    chebyshev,
    chebyshev_order,
    chebyshev_rejection,
    ripple_of,
)
from optsynth.lines.base import Substrate
from optsynth.lines.synthesis import pair_for


def series(z):
    return np.array([[1, z], [0, 1]])


def shunt(z):
    return np.array([[1, 0], [1 / z, 1]])


def line(z, theta):
    return np.array(
        [[math.cos(theta), 1j * z * math.sin(theta)], [1j * math.sin(theta) / z, math.cos(theta)]]
    )


def open_pair(even, odd, theta):
    a, across = (even + odd) / (even - odd) * math.cos(theta), (even - odd) / 2 / math.sin(theta)
    return np.array([[a, -1j * across * (a * a - 1)], [1j / across, a]])


def loss(parts, load=1.0):
    (a, b), (c, d) = np.linalg.multi_dot([np.eye(2), *parts])
    return 10 * math.log10(abs(a * load + b + c * load + d) ** 2 / (4 * load))


def ladder_loss(arms, w, load=1.0):
    parts = []
    for arm in arms:
        z = [x * factor for x, factor in ((arm.inductor, 1j * w), (arm.capacitor, -1j / w)) if x]
        total = 1 / sum(1 / x for x in z) if arm.parallel else sum(z)
        parts.append(shunt(total) if arm.shunt else series(total))
    return loss(parts, load)


def prototype_loss(g, w):
    load = g[-1] if len(g) % 2 else 1 / g[-1]
    return ladder_loss(filters.ladder(g, "lowpass", False), w, load)


def row_loss(impedances, theta, end, load=1.0, stretch=1):
    factor = -1j / math.tan(theta) if end == "open" else 1j * math.tan(theta)
    return loss(
        [line(z, stretch * theta) if n % 2 else shunt(z * factor) for n, z in enumerate(impedances)], load
    )


def half_power_frequency(g, ripple):
    order = len(g) - 1
    return math.cosh(math.acosh((10 ** (ripple / 10) - 1) ** -0.5) / order)


BUTTERWORTH = {  # fooks-tab-9.1; sk_butterworth_n2, n3 and n5
    1: [2.0],
    2: [1.4142, 1.4142],
    3: [1.0, 2.0, 1.0],
    4: [0.7654, 1.8478, 1.8478, 0.7654],
    5: [0.618, 1.618, 2.0, 1.618, 0.618],
    6: [0.5176, 1.4142, 1.9319, 1.9319, 1.4142, 0.5176],
    7: [0.445, 1.247, 1.8019, 2.0, 1.8019, 1.247, 0.445],
}
CHEBYSHEV = [
    ("fooks-tab-9.2-0.1db", 0.1, [0.3052, 1.0]),
    ("fooks-tab-9.2-0.1db", 0.1, [0.843, 0.622, 1.3554]),
    ("fooks-tab-9.2-0.1db", 0.1, [1.1088, 1.3062, 1.7704, 0.8181, 1.3554]),
    ("fooks-tab-9.2-0.1db", 0.1, [1.1812, 1.4228, 2.0967, 1.5734, 2.0967, 1.4228, 1.1812, 1.0]),
    ("fooks-tab-9.2-0.25db", 0.25, [1.3034, 1.1463, 1.3034, 1.0]),
    ("fooks-tab-9.2-0.25db", 0.25, [1.4345, 1.3422, 2.3126, 1.4279, 2.1737, 0.8858, 1.6196]),
    ("fooks-tab-9.2-0.25db", 0.25, [1.4468, 1.356, 2.3476, 1.4689, 2.3476, 1.356, 1.4468, 1.0]),
    ("fooks-ex-9.1", 0.05, [0.8794, 1.1132, 0.8794, 1.0]),
    ("sk_chebyshev_n2", 3.0, [3.10145, 0.533859, 5.80948]),
    ("sk_chebyshev_n3", 0.5, [1.59633, 1.09668, 1.59633, 1]),
    ("sk_chebyshev_n4", 0.5, [1.67036, 1.19255, 2.36617, 0.84186, 1.98413]),
    ("sk_chebyshev_n5", 0.1, [1.14684, 1.37121, 1.97503, 1.37121, 1.14684, 1]),
]
G3 = chebyshev(3, 0.5)


@pytest.mark.parametrize("order", BUTTERWORTH)
def test_butterworth_table(order):
    assert butterworth(order) == approx([*BUTTERWORTH[order], 1.0], abs=1e-4)


@pytest.mark.parametrize(("case", "ripple", "g"), CHEBYSHEV)
def test_chebyshev_tables(case, ripple, g):
    assert chebyshev(len(g) - 1, ripple) == approx(g, abs=2e-4, rel=2e-4)


@given(st.integers(1, 15), st.floats(0.001, 3), st.floats(1, 5))
def test_prototype_ladders_have_their_responses(order, ripple, w):
    assert prototype_loss(chebyshev(order, ripple), w) == approx(
        chebyshev_rejection(order, ripple, w), abs=1e-6
    )
    flat = 10 * math.log10(1 + (10 ** (ripple / 10) - 1) * w ** (2 * order))
    assert prototype_loss(butterworth(order, ripple), w) == approx(flat, abs=1e-6)


def test_order_and_ripple():
    assert chebyshev_order(0.5, 30, 2) == approx(3.94719, rel=1e-4)  # sk_filter_order
    assert prototype_loss(butterworth(5), 2) == approx(30.1072, rel=1e-4)
    assert ripple_of(20) == approx(0.04365, abs=1e-5)


def test_fooks_exr_9_1_to_9_3():
    """The three ask for the same two ratios, under the low-, high- and band-pass maps."""
    assert prototype_loss(butterworth(5, 0.2), 1.35729) == approx(HALF_POWER, abs=1e-3)
    at_30_db = half_power_frequency(chebyshev(5, 0.2), 0.2) / 0.640531
    assert chebyshev_rejection(5, 0.2, at_30_db) == approx(30, abs=1e-3)
    highpass = filters.ladder(butterworth(5, 0.2), "highpass", True)
    assert ladder_loss(highpass, 0.736764) == approx(HALF_POWER, abs=1e-3)


def test_fooks_tab_9_6():
    assert [prototype_loss(butterworth(n, 0.1), 10) for n in (1, 2, 3)] == approx(
        [5.2235, 23.691, 43.672], abs=1e-3
    )


def test_fooks_ex_9_2():
    arms, omega = filters.ladder(butterworth(3), "lowpass", False), 2 * math.pi * 400e6
    assert 50 * arms[0].inductor / omega == approx(19.9e-9, abs=0.05e-9)
    assert 1 / (50 * arms[1].capacitor * omega) == approx(15.9e-12, abs=0.05e-12)
    assert ladder_loss(arms, 2.5) == approx(23.9, abs=0.05)


@pytest.mark.parametrize(
    ("shape", "parts"),
    [
        ("bandpass", [127.032, 0.199401, 0.725621, 34.9084]),
        ("bandstop", [1.27032, 19.9401, 72.5621, 0.349084]),
    ],
)
def test_sk_lumped_bandpass_and_bandstop(shape, parts):
    arms, omega = filters.ladder(G3, shape, False, 0.1), 2e9 * math.pi
    found = [
        x for arm in arms[:2] for x in (50e9 * arm.inductor / omega, 1e12 / (50 * arm.capacitor * omega))
    ]
    assert found == approx(parts, rel=3e-4)
    assert [ladder_loss(arms, w) for w in (0.95124922, 1.05124922)] == approx([0.5, 0.5], rel=3e-4)


def test_fooks_ex_9_3():
    angles = filters.stepped_angles(butterworth(5), 25 / 50, 130 / 50, False)
    lengths = [
        angle / 360 * wavelength for angle, wavelength in zip(angles, (108.8, 99.8, 108.8), strict=False)
    ]
    assert lengths == approx([2.42, 12.26, 10.55], abs=0.06)


def test_sk_kuroda_lowpass():
    found = [50 * z for z in filters.open_stubs(G3, 45)]
    assert found == approx([81.3218, 129.817, 45.5921, 129.817, 81.3218], rel=3e-4)


@given(st.integers(1, 9), st.floats(20, 80), st.floats(0.05, 1.5))
def test_open_stubs_have_the_prototypes_response_in_richards_variable(order, angle, theta):
    g = chebyshev(order, 0.2)
    load = 1 / g[-1] if (order - order // 2 - 1) % 2 else g[-1]
    wanted = prototype_loss(g, math.tan(theta) / math.tan(math.radians(angle)))
    assert row_loss(filters.open_stubs(g, angle), theta, "open", load) == approx(wanted, abs=1e-6)


def test_sk_shorted_stub_bandpass():
    """The book keeps the lines at 50 ohm and the bandwidth narrow; the couplings of the two must agree."""
    stub, link, middle, *_ = filters.shorted_stubs(G3, 90 * 0.95)
    nodes = (1 / stub + 1 / link, 1 / middle + 2 / link)
    assert 50 / nodes[0] == approx(
        2.46001, rel=0.01
    )  # the cotangent's curvature over 5 %, and the line's share
    assert link**2 * nodes[0] * nodes[1] == approx(50 / 2.46001 * 50 / 3.5808, rel=0.02)


@pytest.mark.parametrize("order", [1, 2, 3, 4, 7, 12])
@pytest.mark.parametrize(("angle", "stretch"), [(45, 1), (60, 1), (85, 1), (15, 2), (25, 2), (40, 2)])
def test_shorted_stubs_are_brought_to_equal_ripple(order, angle, stretch):
    start = filters.shorted_stubs(chebyshev(order, 0.1), angle, 0.5)
    if stretch == 2:
        start = filters.sparse_stubs(chebyshev(2 * order - 1, 0.1), angle)
    impedances = filters.equal_ripple_stubs(start, angle, 0.1, stretch)
    thetas = np.radians(np.linspace(angle, 90, 150)[:-1])
    losses = [row_loss(impedances, theta, "short", stretch=stretch) for theta in thetas]
    assert (losses[0], max(losses)) == approx((0.1, 0.1), abs=1e-3)


def test_sk_cap_coupled_bandpass():
    end, inner, *_ = filters.inverters(G3, 0.1, math.pi / 4)
    found = [1e12 * b / (50 * 5e9 * math.pi) for b in (end / math.sqrt(1 - end**2), inner)]
    assert found == approx([0.289634, 0.0755785], rel=3e-4)


@given(st.floats(0.02, 0.6), st.floats(0.6, 1.6))
def test_a_series_capacitor_acts_as_its_inverter(inverter, far):
    reactance, angle = filters.series_coupling(inverter, 1.0, far)
    assert loss([series(-1j * reactance)], far) == approx(20 * math.log10((inverter + 1 / inverter) / 2))
    (a, b), (c, d) = line(1, -math.radians(angle)) @ series(-1j * reactance)
    assert (a * far + b) / (c * far + d) == approx(inverter**-2)


def test_sk_parallel_coupled_bandpass():
    modes = [filters.coupled_modes(j) for j in filters.inverters(G3, 0.1)]
    assert 50 * np.ravel(modes[:2]) == approx([70.6044, 39.2356, 56.6406, 44.7688], rel=3e-4)
    found = [loss([open_pair(*pair, w * math.pi / 2) for pair in modes]) for w in (0.9, 0.95, 0.975)]
    assert found == approx([19.4153, 0.565914, 0.488328], abs=0.005)


def test_fooks_ex_9_4():
    values = filters.inverters(butterworth(2), 0.158512)
    assert values == approx([0.42, 0.177, 0.42], abs=0.001)
    board = Substrate(2.5, 1.5e-3, conductivity=math.inf, dispersion=0.0)
    sizes = [
        pair_for("microstrip", *50 * np.array(filters.coupled_modes(j)), board, 2e9) for j in (0.42, 0.177)
    ]
    assert [1e3 * width for width, _ in sizes] == approx([2.88, 3.95], abs=0.03)
    assert [1e3 * gap for _, gap in sizes] == approx([0.15, 0.85], abs=0.01)


def test_fooks_exr_9_7():
    """One 3 dB pair is half-way down 72.8 % either side of its centre."""
    ratio = math.sqrt((1 + 10 ** (-3.01 / 20)) / (1 - 10 ** (-3.01 / 20)))
    assert loss([open_pair(ratio, 1 / ratio, (1 - 0.728) * math.pi / 2)]) == approx(HALF_POWER, abs=0.02)


def test_fooks_ex_9_5_and_exr_9_13():
    assert filters.notch_coupling(67.14 / 2000) == approx(0.2239, abs=1e-4)
    coupling = filters.notch_coupling(40 / 2000)
    ratio = math.sqrt((1 + coupling) / (1 - coupling))
    board = Substrate(2.5, 1.5e-3, conductivity=math.inf, dispersion=0.0)
    assert pair_for("microstrip", 50 * ratio, 50 / ratio, board, 2e9) == approx(
        (4.0322e-3, 0.81262e-3), abs=3e-5
    )


@pytest.mark.parametrize("width", [0.005, 0.02, 0.06])
def test_a_capacitive_branch_makes_a_notch_of_its_width(width):
    reactance, angle = filters.notch_branch(width)
    w = np.linspace(1 - width, 1 + width, 2001)
    branch = -reactance / w - 1 / np.tan(np.radians(angle) * w)
    assert branch[1000] == approx(0, abs=1e-9)
    assert np.ptp(w[np.abs(branch) < 0.5]) == approx(width, rel=0.05)  # the slope is that at the centre
