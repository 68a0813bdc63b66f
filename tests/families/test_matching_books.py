"""The classical starts of matches, tapers, amplifiers and small parts against the books' numbers.

Lengths are in wavelengths. Tolerances are those of the cases: most figures were read from a Smith chart.
"""

import cmath
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from optsynth.families.amplifiers import synthesis as amplifier
from optsynth.families.matching import synthesis as matching
from optsynth.families.matching import taper_synthesis as taper
from optsynth.families.matching.transformer_synthesis import chebyshev_impedances, chebyshev_return_loss
from optsynth.families.small_parts import attenuator_synthesis as attenuator
from optsynth.families.small_parts import phase_shifter_synthesis as phase_shifter
from optsynth.goals.stability import rollett
from tests.building import F0, analysis, constant_block, element, ideal, s_of

loads = st.builds(complex, st.floats(5, 400), st.floats(-300, 300))


def among(solutions, expected, tolerance):
    return any(tuple(solution) == approx(expected, abs=tolerance) for solution in solutions)


def reflection(elements, load, f=F0, source=50):
    return np.abs(analysis(elements, ports=[source, load]).response(np.atleast_1d(f)).s[0, 0, 0])


def cascade(impedances, degrees):
    nodes = ["p1", *(f"n{n}" for n in range(1, len(impedances))), "p2"]
    return [
        ideal(f"{a} {b}", float(z), degrees) for a, b, z in zip(nodes, nodes[1:], impedances, strict=False)
    ]


@pytest.mark.parametrize(
    ("case", "load", "line", "stub", "end", "expected", "tolerance"),
    [
        ("fooks-ex-6.2", 30 + 70j, 50, 50, "short", (0.275, 0.078), 0.0015),
        ("fooks-ex-6.2", 30 + 70j, 50, 50, "open", (0.275, 0.328), 0.0015),
        ("fooks-ex-6.3", 140 - 70j, 70, 40, "short", (0.150, 0.160), 0.001),
        ("fooks-exr-6.9", 30 + 20j, 50, 50, "short", (0.0155, 0.348), 0.003),
        ("fooks-exr-6.12i", 15 - 25j, 50, 50, "open", (0.007, 0.340), 0.001),
    ],
)
def test_single_stubs(case, load, line, stub, end, expected, tolerance):
    found = [
        (d / 360, matching.stub_angle(b * stub, end) / 360) for d, b in matching.single_stubs(50, load, line)
    ]
    assert among(found, expected, tolerance)


@pytest.mark.parametrize(
    ("case", "load", "offset", "spacing", "end", "expected"),
    [
        ("fooks-ex-6.4", 30 - 50j, 0.02, 0.14, "open", (0.097, 0.184)),
        ("fooks-exr-6.7", 30 - 50j, 0.02, 0.14, "short", (0.136, 0.162)),
        ("fooks-exr-6.12ii", 15 - 25j, 0.2, 0.13, "open", (0.129, 0.393)),
    ],
)
def test_double_stubs(case, load, offset, spacing, end, expected):
    pairs = matching.double_stubs(50, matching.seen_through(load, 50, 360 * offset), 360 * spacing)
    assert among([[matching.stub_angle(50 * b, end) / 360 for b in pair] for pair in pairs], expected, 0.001)


def test_double_stubs_have_a_forbidden_region():  # fooks-ex-6.4
    assert matching.most_conductance(0.14 * 360) == approx(1.683, abs=0.002)
    assert matching.double_stubs(50, 50 / 1.68, 0.14 * 360)
    assert not matching.double_stubs(50, 50 / 1.69, 0.14 * 360)


def test_impedance_synthesis():  # fooks-txt-6.11-impedance-synthesis
    with_stub = 50 / (1 + 1j * math.tan(2 * math.pi * 0.32781))
    assert matching.seen_through(with_stub, 50, 360 * 0.27498) == approx(30 - 70j, abs=0.05)


@pytest.mark.parametrize(
    ("case", "load", "plane", "impedance", "offset"),
    [("fooks-ex-6.5", 15 + 25j, 0, 102.8, 0.171), ("fooks-exr-6.12iii", 15 - 25j, 1, 24.3, 0.079)],
)
def test_quarter_wave_behind_a_line(case, load, plane, impedance, offset):
    found, degrees = matching.quarter_waves(50, load)[plane]
    assert (found, degrees / 360) == (approx(impedance, abs=0.05), approx(offset, abs=0.002))


@pytest.mark.parametrize(
    ("case", "load", "wanted", "impedance", "length"),
    [("fooks-ex-6.8", 100 - 100j, 65 + 30j, 150.0, 0.156), ("fooks-exr-6.6", 70 - 50j, 50, 98.7, 0.106)],
)
def test_one_series_line(case, load, wanted, impedance, length):
    ((found, degrees),) = matching.series_lines(wanted, load)
    assert (found, degrees / 360) == (approx(impedance, abs=0.1), approx(length, abs=0.001))


@pytest.mark.parametrize(
    ("case", "load", "lines", "expected", "tolerance"),
    [
        ("fooks-ex-6.9", 60 - 60j, (30, 100), (0.054, 0.133), 0.001),
        ("fooks-exr-6.10", 100, (120, 30), (0.070, 0.042), 0.001),
        ("fooks-exr-6.12v", 15 - 25j, (25, 100), (0.182, 0.053), 0.003),
        ("fooks-exr-6.13", 100, (100, 50), (0.078, 0.078), 0.001),
    ],
)
def test_two_series_lines(case, load, lines, expected, tolerance):
    assert among(np.array(matching.two_lines(50, load, *lines)) / 360, expected, tolerance)


@pytest.mark.parametrize(
    ("case", "z0", "load", "f", "shunt_at_load", "series", "shunt", "tolerance"),
    [
        ("fooks-ex-6.7", 50, 150, 100e6, True, ("L", 113e-9), ("C", 15.0e-12), 0.005),
        ("fooks-exr-6.4ii", 50, 30 + 50j, 1e9, True, ("C", 2.83e-12), ("C", 0.76e-12), 0.002),
        ("fooks-exr-6.12iv", 50, 15 - 25j, 1e9, False, ("L", 7.64e-9), ("C", 4.81e-12), 0.012),
        ("sk_lmatch_lowpass", 100, 200 - 100j, 500e6, True, ("L", 38.8e-9), ("C", 0.92e-12), 0.007),
        ("sk_lmatch_highpass", 100, 200 - 100j, 500e6, True, ("C", 2.61e-12), ("L", 46.1e-9), 0.007),
    ],
)
def test_l_sections(case, z0, load, f, shunt_at_load, series, shunt, tolerance):
    omega = 2 * math.pi * f
    reactance = omega * series[1] if series[0] == "L" else -1 / (omega * series[1])
    susceptance = omega * shunt[1] if shunt[0] == "C" else -1 / (omega * shunt[1])
    assert approx((reactance, susceptance), rel=tolerance) in matching.l_sections(z0, load, shunt_at_load)


@given(loads, st.floats(20, 160))
def test_every_stub_solution_matches_in_the_solver(load, spacing):
    for distance, b in matching.single_stubs(50, load, 50):
        stub = ideal("p1", angle=matching.stub_angle(50 * b, "open"), end="open")
        assert (
            reflection([stub, ideal("p1 p2", angle=distance)], load) < 1e-5
        )  # the solver's leak, times the Q
    for pair in matching.double_stubs(50, load, spacing):
        stubs = [
            ideal(node, angle=matching.stub_angle(50 * b, "short"), end="short")
            for node, b in zip(("p2", "p1"), pair, strict=True)
        ]
        assert reflection([*stubs, ideal("p1 p2", angle=spacing)], load) < 1e-5


@pytest.mark.parametrize(
    ("case", "load", "expected", "tolerance"),
    [
        ("fooks-ex-6.6", 200, [59.54, 100.0, 167.97], 0.01),
        ("fooks-exr-6.14-n1", 20, [31.6], 0.06),
        ("fooks-exr-6.14-n2", 20, [39.8, 25.1], 0.06),
        # The case's figures before rounding. They are log-binomial, and ours exact: that is the 0.02 ohm.
        ("fooks-exr-6.14-n4", 20, [47.217, 37.5503, 26.6309, 21.1788], 0.02),
        ("sk_quarter_wave", 100, [70.7107], 0.007),
        ("co_p3_22", 75, [61.2372], 0.001),
        ("co_p3_32", 72, [60.0], 0.001),
    ],
)
def test_maximally_flat_transformers(case, load, expected, tolerance):
    assert chebyshev_impedances(50, load, len(expected), (F0, F0)) == approx(expected, abs=tolerance)


def test_response_of_transformers():
    f = F0 * np.array([60, 75, 85]) / 90  # sk_quarter_wave
    assert reflection(cascade([70.7107], 90), 100, f) == approx([0.174078, 0.0911256, 0.0307996], rel=1e-4)
    # fooks-txt-6.6.2-two-section holds for small steps; the first is a quarter of the whole.
    two = cascade(chebyshev_impedances(50, 50.5, 2, (F0, F0)), 90)
    assert reflection(two, 50.5, 0.8 * F0) / (math.log(1.01) / 8) == approx(0.382, abs=0.001)


@pytest.mark.parametrize(
    ("load", "sections", "edge", "limit"),
    [(200, 3, 0.8, 44.496), (200, 3, 0.5, 19.537), (20, 4, 0.5, 31.091)],
)
def test_chebyshev_limits(load, sections, edge, limit):  # fooks-ex-6.6, fooks-exr-6.14-n4
    band = (edge * F0, (2 - edge) * F0)
    assert chebyshev_return_loss(load / 50, sections, band) == approx(limit, abs=0.001)
    lines = cascade(chebyshev_impedances(50, load, sections, band), 90)
    assert -20 * np.log10(reflection(lines, load, np.linspace(*band, 201)).max()) == approx(limit, abs=0.001)


def test_tapers_follow_their_small_reflection_responses():
    places, theta = (np.arange(200) + 0.5) / 200, np.linspace(0.2, 12, 60)
    step, cutoff = math.log(1.05) / 2, taper.klopfenstein_cutoff(1.05, 55.0)
    assert 20 * math.log10(math.cosh(cutoff) / step) == approx(55.0)
    for impedances, expected in (
        (taper.exponential_impedances(50, 52.5, places), np.sin(theta) / theta),
        (
            taper.klopfenstein_impedances(50, 52.5, places, cutoff),
            np.cos(np.sqrt(theta**2 - cutoff**2 + 0j)) / math.cosh(cutoff),
        ),
    ):
        found = reflection(cascade(impedances, math.degrees(1 / 200)), 52.5, theta * F0)
        assert found / step == approx(np.abs(expected), abs=1e-3)  # what is left is of second order


def polar(*entries):
    return np.array([cmath.rect(size, math.radians(angle)) for size, angle in entries]).reshape(2, 2)


def shunted(s, node, resistance):
    parts = [
        element("touchstone", "p1 p2", file=constant_block(s)),
        element("resistor", f"{node} gnd", value=resistance),
    ]
    return s_of(parts, F0)[0]


def test_the_books_amplifier():
    raw = polar((0.6, -100), (0.04, 33), (5.0, 110), (0.8, -30))  # fooks-ex-11.3-raw
    assert rollett(raw) == approx(0.651, abs=0.001)
    assert 10 * np.log10(amplifier.most_gain(raw)) == approx(21.0, abs=0.05)
    s = shunted(raw, "p2", 200.0)  # fooks-ex-11.3-stabilised
    assert np.abs(s).ravel() == approx([0.609, 0.033, 4.123, 0.491], abs=0.001)
    assert rollett(s) == approx(1.774, abs=0.001)
    assert amplifier.most_gain(s) == approx(38.6, abs=0.05)
    source, load = amplifier.conjugate_match(s)
    assert (source, load) == approx(polar((0.666, 106.1), (0.567, 47.9), (0, 0), (0, 0))[0], abs=0.002)
    assert amplifier.input_reflection(s, load) == approx(source.conjugate())


@pytest.mark.parametrize(
    ("case", "node", "facing", "unilateral", "k", "gain"),
    [
        ("fooks-exr-11.10ii", "p1", ((0.36, 118), (0.49, 24)), 19.8, 1.147, 20.68),
        ("fooks-exr-11.10iii", "p2", ((0.57, 83), (0.08, 71)), 19.2, 1.334, 19.55),
    ],
)
def test_a_resistor_at_either_side(case, node, facing, unilateral, k, gain):
    raw = polar((0.5, -90), (0.05, 33), (10.0, 100), (0.4, -20))
    assert rollett(raw) == approx(0.97, abs=0.005)  # fooks-exr-11.10i
    s = shunted(raw, node, 100.0)
    assert (rollett(s), 10 * np.log10(amplifier.most_gain(s))) == approx((k, gain), abs=0.005)
    s[0, 1] = 0  # the book's answers leave out the feedback
    assert amplifier.conjugate_match(s) == approx(polar(*facing, *facing)[0], abs=0.006)
    assert 10 * np.log10(amplifier.most_gain(s)) == approx(unilateral, abs=0.05)


def test_gain_of_matching_one_port():  # fooks-fig-11.5
    assert amplifier.most_gain(polar((0.7, 150), (0, 0), (1, 0), (0, 0))) == approx(1.961, abs=0.001)


def test_pads():
    assert attenuator.t_pad(50, 50, 10) == approx((25.9747, 35.1364, 25.9747), rel=1e-4)  # sk_t_attenuator
    first, _, last = attenuator.t_pad(75, 50, attenuator.least_loss(50, 75))
    assert (first, last) == approx((math.sqrt(75 * 25), 0), abs=1e-9)


def test_dc_block():  # fooks-txt-9.2.1-dc-block
    assert abs(s_of([element("capacitor", "p1 p2", value=1e-9)], F0)[0, 0, 0]) == approx(0.0016, abs=2e-5)


def test_phase_shifters():
    assert phase_shifter.loaded_line(50, 45) == (approx(46.2, abs=0.05), approx(121, abs=0.5))  # loaded-45
    assert phase_shifter.loaded_line(50, 22.5) == (approx(49, abs=0.05), approx(251, abs=0.5))  # loaded-22p5
    assert [phase_shifter.compensating_stub(50, shift) for shift in (90, 180)] == [
        50,
        25,
    ]  # switched-90, -180
