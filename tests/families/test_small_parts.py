"""Attenuators, bias tees and phase shifters, at their textbook starts."""

import numpy as np
import pytest
from pytest import approx

import optsynth
from optsynth.errors import SpecError
from optsynth.goals.analysis import Analysis
from tests.families.proposing import BOARD, Proposer


def attenuator(decibels, spec=None, **keys):
    goal = {
        "use": "attenuator",
        "attenuation": f"{decibels} dB",
        "flatness": "0.001 dB",
        "return_loss": "80 dB",
    }
    return Proposer.of({"type": "attenuator", **keys}, goal, **spec or {})


@pytest.mark.parametrize("ports", [(50, 50), (50, 75), (300, 50)])
@pytest.mark.parametrize("sections", [1, 2, 3])
def test_pads_start_exact(ports, sections):
    proposer = attenuator(45, {"ports": [f"{z} ohm" for z in ports]}, sections=sections)
    assert [proposer.review(topology).passed for topology in proposer.topologies()] == [True, True]


def test_pads_say_what_cannot_be_had():
    assert "5.72 dB" in attenuator(3, {"ports": ["50 ohm", "75 ohm"]}).explain_failure()
    with pytest.raises(SpecError, match="vias"):
        attenuator(3, {"limits": {"vias": False}}).topologies()
    with pytest.raises(SpecError, match="goal on S21"):
        Proposer.of({"type": "attenuator"}, {"measure": "S11", "max": "-20 dB"}).topologies()


def test_large_attenuation_is_split_or_warned_of():
    assert [attenuator(decibels).sizes.options[0] for decibels in (3, 20, 30, 60)] == [1, 1, 2, 3]
    for decibels, warned in ((40, True), (10, False)):
        proposer = attenuator(decibels, style="pi", sections=1)
        assert bool(proposer.warnings(proposer.topologies()[0])) == warned


def bias(spec=None, **keys):
    return Proposer.of({"type": "bias", **keys}, {"use": "bias"}, **spec or {})


@pytest.mark.parametrize("style", ["stubs", "lumped"])
@pytest.mark.parametrize("spec", [{}, {"substrate": BOARD}])
def test_bias_passes_rf_from_1_to_2_and_dc_from_3_to_2(style, spec):
    proposer = bias(spec, style=style)
    for count in proposer.sizes.options:
        (topology,) = proposer.topologies(count)
        assert proposer.review(topology).passed
        dc = np.abs(Analysis(topology.netlist, proposer.targets.problem).s(np.array([1e3]))[0])
        assert (dc[1, 2], dc[0, 2]) == approx((1, 0), abs=0.02)  # the copper's resistance


def test_bias_names_the_style_that_can_be_built():
    with pytest.raises(SpecError, match="style: stubs"):
        bias({"limits": {"vias": False}}, style="lumped").topologies()
    wide = bias({"band": ["10 MHz", "2 GHz"]})
    assert "resonate within the band" in wide.warnings(wide.topologies()[0])


def shifter(shift, error=0.01, return_loss=60, spec=None, **keys):
    limits = {"shift": f"{shift} deg", "phase_error": f"{error} deg", "return_loss": f"{return_loss} dB"}
    return Proposer.of({"type": "phase_shifter", **keys}, {"use": "phase_shifter", **limits}, **spec or {})


@pytest.mark.parametrize("vias", [True, False])
@pytest.mark.parametrize(
    ("shift", "style"), [(-45, "loaded"), (30, "loaded"), (-90, "switched"), (120, "switched"), (-270, None)]
)
def test_every_form_starts_exact_in_either_sense(shift, style, vias):
    proposer = shifter(shift, spec={"limits": {"vias": vias}}, **{"style": style} if style else {})
    for count in proposer.sizes.options:
        assert all(proposer.review(topology).passed for topology in proposer.topologies(count))


@pytest.mark.parametrize(
    ("case", "shift", "count", "form", "half", "error", "return_loss"),
    [
        ("fooks-txt-12.4-loaded-45", 45, 2, 0, 0.1, 1.113, 19.632),
        ("fooks-txt-12.4-loaded-22p5", 22.5, 2, 1, 0.1, 2.145, 21.523),
        ("fooks-txt-12.4-switched-90", 90, 2, 0, 0.2, 1.6721, 16.54),
        ("fooks-txt-12.4-switched-180", 180, 2, 0, 0.1, 0.84074, 20.12),
    ],
)
def test_starts_are_the_books_designs(case, shift, count, form, half, error, return_loss):
    proposer = shifter(shift, spec={"band": [f"{1 - half} GHz", f"{1 + half} GHz"]})
    phase, first, second, *_ = proposer.review(proposer.topologies(count)[form]).goals
    assert abs(phase.worst - shift) == approx(error, abs=0.002)  # the case's last digit
    assert -max(first.worst, second.worst) == approx(return_loss, abs=0.002)


@pytest.mark.parametrize(("style", "switches"), [("loaded", 2), ("switched", 4)])
def test_layout_has_pads_for_the_switches_and_the_design_reads_back(style, switches, tmp_path):
    proposer = shifter(-45, spec={"substrate": BOARD, "band": "3 GHz"}, style=style)
    for topology in (c for count in proposer.sizes.options for c in proposer.topologies(count)):
        result = proposer.review(topology)
        assert not result.violations and not result.layout.spaces
        assert len(result.layout.parts) == switches
        (tmp_path / "design.yaml").write_text(result.spec.to_yaml())
        again = optsynth.analyze(optsynth.load(tmp_path / "design.yaml"))
        assert again.goals[0].worst == approx(result.goals[0].worst)


def test_a_shifter_needs_a_shift():
    with pytest.raises(SpecError, match="not centred on 0"):
        shifter(0).topologies()
    with pytest.raises(SpecError, match="style: switched"):
        shifter(180, style="loaded").topologies()
