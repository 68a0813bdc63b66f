from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import skrf
from pytest import approx

import optsynth
from optsynth.elements.measured import Measured
from optsynth.errors import SpecError
from optsynth.families.amplifiers.drawing import DEVICE
from optsynth.families.amplifiers.screening import Tuned
from optsynth.families.amplifiers.stability import stability_warnings
from optsynth.families.proposing import build_topology
from optsynth.network.netlist import Netlist
from tests.building import analysis, element
from tests.families.proposing import BOARD, Proposer

DEVICE_FILE = Path(__file__).parents[2] / "specs" / "synthetic-bipolar.s2p"
MATCHED = [{"measure": name, "max": "-60 dB"} for name in ("S11", "S22")]
STABLE = {"measure": "mu", "min": 1, "band": ["100 MHz", "6 GHz"]}


def amplifier(*goals, spec=None, **keys):
    return Proposer.of({"type": "amplifier", "device": str(DEVICE_FILE), **keys}, *goals, **spec or {})


def unscreened(proposer, size, earlier=()):
    """Every circuit of this size, at its textbook start."""
    family, targets = proposer.spec.family, proposer.targets
    variants = family.all_variants(targets).of_size(size, earlier)
    return [family.plan_search(targets, build_topology(family, targets, each)) for each in variants]


@pytest.mark.parametrize("parts", [["lumped"], ["lines", "stubs"]])
def test_starts_are_stable_and_matched_at_both_ports(parts):
    proposer = amplifier(*MATCHED, STABLE, parts=parts, spec={"ports": ["75 ohm", "50 ohm"]})
    full = [c for c in unscreened(proposer, 5) if [len(side) for side in c.variant.ladders] == [2, 2]][:6]
    assert full and all(proposer.review(topology).passed for topology in full)
    assert proposer.warnings(full[0]) == ""


@pytest.mark.parametrize("parts", [["lumped"], ["lines", "stubs"]])
@pytest.mark.parametrize("vias", [True, False])
def test_every_size_has_a_layout_within_the_rules(parts, vias):
    spec = {"substrate": BOARD, "limits": {"vias": vias}, "band": "2 GHz"}
    proposer = amplifier(*MATCHED, STABLE, parts=parts, max_elements=2, spec=spec)
    for count in proposer.spec.family.all_variants(proposer.targets).sizes():
        topology = unscreened(proposer, count)[-1]
        assert topology.variant.stabilisers[0].parts() + sum(map(len, topology.variant.ladders)) == count
        assert not proposer.review(topology).violations


def test_warns_where_the_goals_leave_it_unstable():
    proposer = amplifier(
        {"measure": "S21", "min": "15 dB"}, {"measure": "mu", "min": 1}, spec={"band": "4 GHz"}
    )
    (bare,) = proposer.topologies(0)
    assert proposer.review(bare).goals[1].passed
    assert "NOT unconditionally stable" in proposer.warnings(bare)
    assert "band: [100 MHz, 6000 MHz]" in proposer.warnings(bare)


@pytest.mark.parametrize(("damping", "oscillates"), [(5.0, True), (20.0, False)])
def test_warns_of_an_oscillation_that_padding_hides_from_mu(damping, oscillates):
    """The input is -10 ohm with 5 pF, in a loop with 5 nH and a resistor that also parts it from the port."""
    f = np.linspace(0.5e9, 2e9, 301)
    z = -10 + 1 / (2j * np.pi * f * 5e-12)
    s = np.zeros((len(f), 2, 2), complex)
    s[:, 0, 0], s[:, 1, 0] = (z - 50) / (z + 50), 2
    elements = (
        element("resistor", "p1 a", value=200.0),
        element("resistor", "a gnd", value=damping),
        element("inductor", "a b", value=5e-9),
        element("touchstone", "b p2", DEVICE, file=Measured(Path("device"), f, s)),
    )
    assert np.abs(analysis(elements).s(f)[:, 0, 0]).max() < 1
    warnings = stability_warnings(Netlist(elements), amplifier(STABLE).targets.problem)
    found = [float(warning.partition("likely to oscillate near ")[2].split()[0]) for warning in warnings]
    assert found == approx(
        [1.007] * oscillates, rel=0.03
    )  # the net negative resistance moves it off resonance


def test_without_a_goal_on_mu_an_unstable_circuit_does_not_pass(tmp_path):
    gain, loose = {"measure": "S21", "min": "1 dB"}, {"measure": "mu", "min": 0}
    (bare,) = amplifier(gain, loose).topologies(0)
    assert amplifier(gain, loose).review(bare).passed
    amplifier(gain).review(bare).save(tmp_path)
    met, stability = optsynth.analyze(tmp_path / "design.yaml").goals
    assert met.passed and not stability.passed
    assert (stability.measure, stability.band) == ("mu", (100e6, 6e9))


def test_where_mu_allows_it_the_bare_device_is_tried_and_no_circuit_twice():
    proposer = amplifier(*MATCHED, {"measure": "mu", "min": 0})
    (bare,) = proposer.topologies(0)
    keys = [c.variant.circuit for c in unscreened(proposer, 1, [Tuned(bare, {}, 2.0)])]
    assert len(set(keys)) == len(keys) > 8


@pytest.mark.parametrize("parts", [["lumped"], ["lines", "stubs"]])
def test_the_screening_offers_a_few_circuits_that_pass_and_none_smaller_could(parts):
    goals = {"use": "amplifier", "gain": "14 dB", "noise_figure": "2.2 dB", "stable_band": STABLE["band"]}
    proposer = amplifier(goals, parts=parts, spec={"substrate": BOARD, "band": ["1 GHz", "1.05 GHz"]})
    topologies = proposer.topologies()
    assert len(topologies) <= 3 and proposer.review(topologies[0]).passed
    assert not any(
        proposer.review(smaller).passed for smaller in proposer.topologies(proposer.sizes.guess - 1)
    )


def test_a_goal_that_the_screening_cannot_tell_leaves_all_sizes_and_more_circuits():
    proposer = amplifier({"measure": "S21", "min": "1 dB"}, {"measure": "group_delay(S21)", "max": "1 ns"})
    assert len(proposer.sizes.options) > 8 and len(proposer.topologies(2)) > 3


def test_it_is_proposed_for_a_users_function_alone():
    proposer = amplifier(STABLE, max_elements=1)
    own = (optsynth.CustomGoal(lambda s, f: abs(s[:, 1, 0]) - 2, band=(1e9, 1.1e9)),)
    targets = proposer.spec.family.read_targets(replace(proposer.targets.problem, goals=(), custom_goals=own))
    assert proposer._replace(targets=targets).topologies()


def test_names_the_devices_own_limits():
    goals = {"measure": "S21", "min": "30 dB"}, {"measure": "noise_figure", "max": "0.5 dB"}
    said, device = amplifier(*goals, max_elements=0).explain_failure(), skrf.Network(str(DEVICE_FILE))
    at = int(np.argmin(np.abs(device.f - 1e9)))
    assert f"{10 * np.log10(device.max_gain[at]):.1f} dB" in said
    assert f"{device.nfmin_db[at]:.2f} dB" in said


def test_refuses_a_device_that_is_no_two_port(tmp_path):
    (tmp_path / "load.s1p").write_text("# GHz S RI R 50\n0.5 0 0.5\n2 0 0.5\n")
    with pytest.raises(SpecError, match="must have 2"):
        amplifier(*MATCHED, device=str(tmp_path / "load.s1p")).topologies()


def test_the_measured_transistor_makes_a_stable_lna(shared):
    result = optsynth.design(optsynth.load(shared("specs/circuits/lna.yaml")), fullwave=False)
    assert result.passed and not any("oscillate" in warning for warning in result.warnings)
    assert result.network.stability.min() > 1
    assert result.network["860-930mhz"].s_db[:, 1, 0].min() == approx(result.goals[0].worst, abs=0.05)
    assert any("Bias is left to you" in note for note in result.notes)


def test_a_resistor_after_the_device_can_be_little_stronger_than_stability_needs():
    proposer = amplifier({"measure": "noise_figure", "max": "1.5 dB"}, STABLE)
    (stage,) = (t for t in unscreened(proposer, 1) if t.label == "device, shunt R")
    (resistor,) = stage.netlist.variables
    circuits = (stage.netlist.starting_at({resistor.name: resistor.min * factor}) for factor in (1, 1.55))
    assert [proposer.review(replace(stage, netlist=c)).goals[1].passed for c in circuits] == [True, False]


def test_a_power_fets_output_is_not_matched_with_a_resistor(shared):
    result = optsynth.design(optsynth.load(shared("faults/amplifier-burns-output/spec.yaml")))
    assert result.passed and result.to_json()["amplifier"]["loss_after"] < 0.3
    assert any("device's output is grounded" in note for note in result.notes)
