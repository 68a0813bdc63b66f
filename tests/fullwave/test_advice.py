"""Designs that the solver has shown the circuit model to get wrong say so."""

import pytest

from optsynth.families.proposing import propose
from optsynth.goals.topology import Solution
from optsynth.layout.drawing import draw
from optsynth.layout.hazards import find_hazards
from tests.building import spec_of
from tests.layout.circuits import BOARD, line, netlist, part


def advises_fullwave(count, **keys):
    spec = spec_of(substrate={"er": 2.5, "height": "1.58 mm"}, **keys)
    targets = spec.family.read_targets(spec.problem())
    start = propose(spec.family, targets, count, [])[0]
    found = spec.family.warnings(targets, Solution(start, start.netlist.values, 1.0), spec.sweep_hz(), None)
    return any("full-wave" in text for text in found)


@pytest.mark.parametrize(("band", "advised"), [("1.5 GHz", True), ("50 MHz", False)])
def test_a_lange_coupler_with_long_ends(band, advised):
    goals = [{"use": "coupler", "coupling": "6 dB"}]
    assert advises_fullwave(4, band=band, circuit={"type": "lange"}, goals=goals) == advised


@pytest.mark.parametrize(("top", "advised"), [("2.1 GHz", True), ("2.4 GHz", False)])
def test_a_narrow_filter(top, advised):
    goals = [{"use": "bandpass", "lower_stopband": "1.4 GHz", "upper_stopband": "3 GHz"}]
    circuit = {"type": "bandpass", "style": "coupled"}
    assert advises_fullwave(3, band=["2 GHz", top], circuit=circuit, goals=goals) == advised


@pytest.mark.parametrize(("length", "advised"), [(0.2, True), (2, False)])
def test_a_stub_that_is_all_end(length, advised):
    stub = part("cap", "stub", "a", width=1.85, length=length, end="open", direction="+x")
    circuit = netlist(line("feed", "p1 a", 0.6, 2, "+x"), stub)
    assert (
        any("full-wave" in text for text in find_hazards(draw(circuit, BOARD), circuit, BOARD, 6e9))
        == advised
    )


def test_a_narrow_notch_between_distant_pass_bands():
    goals = [{"use": "bandstop", "lower_passband": "2.1 GHz", "upper_passband": "2.8 GHz"}]
    goals[0]["stopband"] = ["2.43 GHz", "2.47 GHz"]
    assert advises_fullwave(3, circuit={"type": "bandstop", "style": "coupled"}, goals=goals)


def test_a_printed_phase_shifter():
    goals = [{"use": "phase_shifter", "shift": "22.5 deg"}]
    assert advises_fullwave(1, band="2 GHz", circuit={"type": "phase_shifter"}, goals=goals)
