"""Impedance, K, excess loss and a stage's losses, against scikit-rf and closed forms."""

from pathlib import Path

import numpy as np
import pytest
import skrf
from pytest import approx
from scipy.stats import norm

import optsynth
from optsynth.errors import SpecError
from optsynth.goals.goal import Goal, parse_measure
from optsynth.goals.guarding import guard
from optsynth.goals.measures import complex_error, criterion_of, margins, values
from tests.building import F0, analysis, constant_block, element, ideal, spec_of

DEVICE_FILE = str(Path(__file__).parents[2] / "specs" / "synthetic-bipolar.s2p")
DEVICE = {"kind": "touchstone", "file": DEVICE_FILE}
F = np.array([F0])


def cascade(*elements, goals, **keys):
    return spec_of(band="1 GHz", circuit={"type": "cascade", "elements": list(elements)}, goals=goals, **keys)


@pytest.mark.parametrize("ports", [(50, 50), (3 + 2j, 80 - 30j)])
@pytest.mark.parametrize("port", [0, 1])
def test_impedance_and_k_of_any_two_port(ports, port):
    s = np.array([[0.3 - 0.5j, 0.05j], [2 + 1j, -0.2 + 0.4j]])
    response = analysis([element("touchstone", "p1 p2", file=constant_block(s))], ports=ports).response(F)
    network, other = skrf.Network(f=F, s=s[None], f_unit="Hz"), 1 - port
    (z,) = network.z
    seen = z[port, port] - z[0, 1] * z[1, 0] / (z[other, other] + ports[other])
    found = [
        values(Goal(name, max=1.0), response)[0] for name in (f"re(Z{port + 1})", f"im(Z{port + 1})", "k")
    ]
    assert found == approx([seen.real, seen.imag, network.stability[0]])


def test_an_open_circuit_has_no_small_resistance():
    response = analysis([ideal("p1", angle=0.0, end="open")]).response(F)
    assert values(Goal("re(Z1)", max=1.0), response) > 1e6


@pytest.mark.parametrize("limits", [{"max": 0.0}, {"min": 0.0}, {"min": -5.0}, {"min": -3.0, "max": 20.0}])
def test_the_search_and_the_verdict_agree_on_a_reactance(limits):
    goal, f = Goal("im(Z1)", **limits), np.linspace(0.52, 1.5, 50) * F0
    response = analysis([ideal("p1", end="open")]).response(f)
    assert values(goal, response) == approx(-50 / np.tan(np.pi / 2 * f / F0), abs=1e-6)
    error_ratio = np.abs(complex_error(*criterion_of(goal), response))
    assert ((error_ratio <= 1) == (margins(goal, values(goal, response)) >= 0)).all()


@pytest.mark.parametrize(("text", "ours"), [("Re(Z1)", "re(Z1)"), ("imag(Zin2)", "im(Z2)"), ("K", "k")])
def test_spellings(text, ours):
    assert parse_measure(text) == parse_measure(ours)


def test_z11_is_not_taken_for_the_input_impedance():
    with pytest.raises(ValueError, match="not a measure"):
        parse_measure("re(Z11)")


@pytest.mark.parametrize(
    "goal",
    [
        {"measure": "re(Z1)", "min": "0 ohm"},
        {"measure": "re(Z1)", "max": "-1 ohm"},
        {"measure": "im(Z3)", "max": "1 ohm"},
        {"measure": "im(Z1)", "max": "1 dB"},
        {"measure": "excess_loss(1)", "max": "-1 dB"},
    ],
)
def test_a_senseless_goal_is_refused(goal):
    with pytest.raises(SpecError, match=r"goals\.1\."):
        cascade({"kind": "resistor", "value": 10}, goals=[goal])


def test_the_fields_leave_room_inside_an_impedances_limits():
    goals = [{"measure": "re(Z1)", "max": 1}, {"measure": "im(Z1)", "min": -2, "max": 0}]
    ceiling, window = guard(cascade({"kind": "resistor", "value": 10}, goals=goals).problem()).goals
    assert 0.8 < ceiling.max < 0.9 and -2 < window.min < window.max < 0


def test_an_impedance_is_designed_for_and_has_its_yield():
    resistor = {"kind": "resistor", "value": {"start": "5 ohm", "min": "1 ohm", "max": "100 ohm"}}
    goals = [{"measure": "re(Z1)", "min": "69.5 ohm", "max": "70.5 ohm"}, {"measure": "k", "min": 0.5}]
    result = optsynth.design(cascade(resistor, goals=goals, tolerances={"parts": "6%"}))
    assert list(result.values.values()) == approx([20], abs=0.4)
    (value,) = result.values.values()
    expected = np.diff(norm(value, 0.02 * value).cdf([19.5, 20.5]))[0]
    assert result.yield_study.estimate == approx(expected, abs=0.01)
    assert "Spread of re(Z1)" in result.render_files()["report.html"].decode()


def test_a_goal_on_k_does_not_stand_in_for_the_one_on_mu():
    circuit = {"type": "amplifier", "device": DEVICE_FILE}
    spec = spec_of(band="1 GHz", circuit=circuit, goals=[{"measure": "k", "min": 1}])
    assert [goal.measure.text for goal in spec.problem().goals] == ["k", "mu"]


def test_a_dividers_goals_hold_its_loss():
    star = [{"kind": "resistor", "nodes": [f"p{n}", "m"], "value": 50 / 3} for n in (1, 2, 3)]
    own, goals = {"type": "netlist", "elements": star}, [{"use": "divider", "isolation": "6 dB"}]
    *others, loss = optsynth.analyze(spec_of(band="1 GHz", circuit=own, goals=goals)).goals
    assert all(goal.passed for goal in others) and not loss.passed
    assert (loss.worst, loss.max) == approx((10 * np.log10(2), 1.0))
    for given, allowed in (({}, 4.0), ({"insertion_loss": "2 dB"}, 2.0)):
        family = spec_of(band="1 GHz", circuit={"type": "resistive_divider"}, goals=[goals[0] | given])
        assert family.problem().goals[-1].max == allowed


def test_the_losses_round_a_device_are_those_of_its_resistors():
    before, after = {"kind": "resistor", "value": 10}, {"kind": "resistor", "value": 200, "shunt": True}
    goals = [{"measure": "S21", "min": "1 dB"}]
    result = optsynth.analyze(cascade(before, DEVICE, after, goals=goals, ports=["75 ohm", "25 ohm"]))
    found = result.to_json()["amplifier"]
    assert (found["loss_before"], found["loss_after"]) == approx(10 * np.log10([85 / 75, 225 / 200]))
    assert found["k"] == approx(result.network["1ghz"].stability[0], rel=1e-3)


def test_no_losses_are_told_where_feedback_bridges_the_device():
    elements = [DEVICE | {"nodes": ["p1", "p2"]}, {"kind": "resistor", "value": 500, "nodes": ["p1", "p2"]}]
    circuit, goals = {"type": "netlist", "elements": elements}, [{"measure": "S21", "min": "1 dB"}]
    assert "amplifier" not in optsynth.analyze(spec_of(band="1 GHz", circuit=circuit, goals=goals)).to_json()
