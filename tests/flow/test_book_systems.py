"""The books' systems that are examples: the books' own figures on ideal lines, and the examples as they come.

`benchmarks/book_systems.py` designs them.
"""

import numpy as np
import pytest

import optsynth
from optsynth.spec.examples import examples
from tests.building import F0, element, ideal, s_of

SYSTEMS = [
    "tr-switch",
    "mixer",
    "tandem",
    "stub-bandpass",
    "printed-lc",
    "dielectric-resonator",
    "circulator",
    "isolator",
]


def decibels(s):
    return 20 * np.log10(np.abs(s))


@pytest.mark.parametrize(("section", "whole"), [(8.34, 3.0), (11.7, 6.0)])
def test_a_tandem_couples_as_in_exercises_8_3_and_8_4(section, whole):
    c = 10 ** (-section / 20)
    ratio = np.sqrt((1 + c) / (1 - c))
    pair = {"even": 50 * ratio, "odd": 50 / ratio, "angle": 90.0, "at": F0}
    s = s_of([element("coupled", "p1 a b p4", **pair), element("coupled", "p3 b a p2", **pair)], F0)[0]
    assert decibels(s[2, 0]) == pytest.approx(-whole, abs=0.02)
    assert np.abs(s[[0, 3], 0]).max() < 1e-6


def test_shunt_fets_of_3_ohm_isolate_by_the_25_db_of_section_12_4_3():
    """The book's chip loses about 1 dB, with its lines and matching. Its FETs have 3 kohm when off."""
    elements = []
    for port, state in (("p2", 2), ("p3", 1)):
        elements += [
            ideal(f"p1 {port}"),
            element("switch", f"{port} gnd", state=state, resistance=3.0),
            element("resistor", f"{port} gnd", value=3e3),
        ]
    s = s_of(elements, F0)[0]
    assert decibels(s[2, 1]) == pytest.approx(-25, abs=0.4)
    assert -1 < decibels(s[0, 1]) < -0.25


def hybrid(rf, first, second, lo):
    main = 50 / np.sqrt(2)
    return [
        ideal(f"{rf} {first}", main),
        ideal(f"{lo} {second}", main),
        ideal(f"{rf} {lo}"),
        ideal(f"{first} {second}"),
    ]


def test_a_mixers_isolation_is_its_diodes_return_loss():
    """Section 12.3.2. The RF port stays matched."""
    diodes = [element("resistor", f"{node} gnd", value=100.0) for node in "ab"]
    s = s_of([*hybrid("p1", "a", "b", "p2"), *diodes], F0)[0]
    assert np.abs(s[:, 0]) == pytest.approx([0, 1 / 3], abs=1e-6)


def test_at_the_image_a_mixers_diodes_see_an_open_and_a_short():
    """Section 12.3.2: the image filters open the hybrid's other ports, and the diodes lie an eighth wave off."""
    s = s_of([*hybrid("rf", "a", "b", "lo"), ideal("p1 a", angle=45.0), ideal("p2 b", angle=45.0)], F0)[0]
    assert sorted([s[0, 0] + s[1, 0], s[0, 0] - s[1, 0]], key=np.real) == pytest.approx([-1, 1], abs=1e-6)


def test_skriverviks_coupled_stubs_give_their_chebyshev_prototype():
    """(7.145) to (7.154), for 0.5 dB of ripple and order 3. Their error goes with the root of the bandwidth."""
    g, share, omega = np.array([1.5963, 1.0967, 1.5963]), 0.001, 2 * np.pi * F0
    end, inner = np.sqrt(np.pi * share / (4 * g[0])), np.pi * share / (4 * np.sqrt(g[0] * g[1]))
    susceptances = np.array([end / np.sqrt(1 - end**2), inner, inner, end / np.sqrt(1 - end**2)])
    nodes = ["p1", "a", "b", "c", "p2"]
    elements = [
        element("capacitor", f"{nodes[n]} {nodes[n + 1]}", value=b / (50 * omega))
        for n, b in enumerate(susceptances)
    ]
    shorter = np.degrees(susceptances[:-1] + susceptances[1:])
    elements += [ideal(node, angle=90 - less, end="short") for node, less in zip("abc", shorter, strict=True)]
    x = np.array([-3, -0.5, 0, 0.5, 3])
    chebyshev = -10 * np.log10(1 + (10**0.05 - 1) * (4 * x**3 - 3 * x) ** 2)
    s21 = decibels(s_of(elements, F0 * (1 + x * share / 2))[:, 1, 0])
    assert s21 == pytest.approx(chebyshev, rel=0.03, abs=0.1)


@pytest.mark.parametrize("name", SYSTEMS)
def test_an_example_keeps_the_layouts_rules_and_reads_back_as_a_design(name, tmp_path):
    result = optsynth.analyze(examples()[name])
    # Its starts need not meet its goals, which is what the rule `data` is about for a ferrite.
    assert result.layout.pieces and {violation.rule for violation in result.violations} <= {"data"}
    (tmp_path / "design.yaml").write_text(result.spec.to_yaml(), "utf-8")
    assert optsynth.analyze(tmp_path / "design.yaml").s == pytest.approx(result.s, abs=1e-9)
