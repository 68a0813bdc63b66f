"""Circulators and isolators with loss. The numbers are those of Fooks and Zakarevicius, exercises 10.1 and 10.2."""

import numpy as np
import pytest

import optsynth
from tests.building import F0, element, ideal, s_of

BOOK = {"loss": 0.5, "isolation": 20.0, "return_loss": -20 * np.log10(0.2 / 2.2)}  # a VSWR of 1.2
NODES = {"circulator": "p1 p2 p3", "isolator": "p1 p2"}


def analyse(kind, goals=(), **keys):
    circuit = {"type": "netlist", "elements": [{"kind": kind, "nodes": NODES[kind].split(), **keys}]}
    return optsynth.analyze(optsynth.Spec.of(circuit, band=F0, goals=list(goals)))


@pytest.mark.parametrize("kind", NODES)
def test_it_has_the_figures_that_it_is_given(kind):
    expected = np.array([[0.0909, 0.1, 0.9441], [0.9441, 0.0909, 0.1], [0.1, 0.9441, 0.0909]])
    s = analyse(kind, **BOOK).s[0]
    assert np.abs(s) == pytest.approx(expected[: len(s), : len(s)], abs=1e-4)


def test_with_a_load_it_hides_a_vswr_of_3_as_the_book_says():
    """The answer is for the worst phases of both loads, each of which is a resistor behind a line."""
    reflections = [
        s_of(
            [
                element("circulator", "p1 a b", **BOOK),
                ideal("a c", angle=first),
                element("resistor", "c gnd", value=150.0),
                ideal("b d", angle=second),
                element("resistor", "d gnd", value=52.5),
            ],
            F0,
        )
        for first in (0.0, 45.0, 90.0)
        for second in (0.0, 45.0, 90.0)
    ]
    worst = np.abs(reflections).max()
    assert (1 + worst) / (1 - worst) == pytest.approx(1.35, abs=0.01)


@pytest.mark.parametrize("kind", NODES)
def test_no_figures_give_it_gain(kind):
    """Also those that are refused in a spec, since a variable may lead to them."""
    rng = np.random.default_rng(0)
    for figures in rng.uniform(0, 1, (60, 3)) ** 2 * [3, 40, 40]:
        s = s_of([element(kind, NODES[kind], **dict(zip(BOOK, figures, strict=True)))], F0)[0]
        assert np.linalg.norm(s, 2) <= 1 + 1e-9


def test_figures_that_need_gain_are_refused_with_the_least_loss():
    with pytest.raises(optsynth.SpecError, match=r"needs a loss of at least 0\.17 dB"):
        analyse("circulator", isolation="20 dB")
    assert abs(analyse("circulator", isolation="20 dB", loss="0.17 dB").s[0, 0, 0]) == pytest.approx(0.1)
    with pytest.raises(optsynth.SpecError, match="would have gain"):
        analyse("circulator", isolation="20 dB", loss="0.16 dB")
    with pytest.raises(optsynth.SpecError, match="more than loss"):
        analyse("isolator", isolation="1 dB", loss="20 dB")


@pytest.mark.parametrize(("keys", "figure"), [({}, 0.0), ({"loss": 0.7}, 0.7), (BOOK, 0.5 - 0.0361)])
def test_an_isolators_noise_figure_is_its_available_loss(keys, figure):
    """That is its insertion loss, less the loss by the mismatch of its output."""
    (goal,) = analyse("isolator", [{"measure": "noise_figure", "max": 3}], **keys).goals
    assert goal.worst == pytest.approx(figure, abs=1e-3)


@pytest.mark.parametrize(("limit", "passes"), [(-30, False), (-13, True)])
def test_a_pass_cannot_rest_on_cancelling_a_mismatch_of_unknown_phase(limit, passes):
    """The transformer undoes the model's reflection of -0.1. With the other sign the two add up to -14 dB."""
    circuit = optsynth.Circuit()
    circuit.line("p1", "a", impedance=50 * (0.9 / 1.1) ** 0.5, angle=90.0, at=1e9)
    circuit.isolator("a", "p2", loss=0.5, isolation=20.0)
    result = optsynth.analyze(circuit.spec(goals=[optsynth.Goal("S11", max=limit, band=(1e9, 1e9))]))
    assert result.goals[0].passed and result.passed == passes
    assert all("would be -14.1 dB" in violation.message for violation in result.violations)


@pytest.mark.slow
def test_the_search_matches_the_antenna_in_place_of_cancelling_the_leak():
    circuit = optsynth.Circuit()
    z = circuit.variable("z", start=50.0, min=20.0, max=100.0)
    circuit.circulator("p1", "a", "p3", loss=0.4, isolation=23.0)
    circuit.line("a", "p2", impedance=z, angle=90.0, at=1e9)
    goals = [optsynth.Goal("S31", max=-20, band=(1e9, 1e9))]
    result = optsynth.design(circuit.spec(ports=[50, 25, 50], goals=goals))
    assert result.passed and result.values["z"] == pytest.approx((50 * 25) ** 0.5, rel=1e-3)
