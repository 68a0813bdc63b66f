"""A low- or high-pass filter that stops on its passing side."""

import numpy as np
import pytest

import optsynth
from optsynth.goals.analysis import Analysis
from optsynth.goals.topology import Solution
from tests.families.proposing import Proposer

EDGE = 10.2e6
LOSSY = {"inductor": 150, "capacitor": 1000}
RESONANT = {"C_1": 1.746e-9, "L_2": 162.5e-9, "C_3": 9.777e-9}  # scikit-rf: -15.7 dB at 4.5 MHz
# The same at EDGE² / f.
MIRRORED = {
    f"{'L' if name[0] == 'C' else 'C'}{name[1:]}": 1 / ((2 * np.pi * EDGE) ** 2 * value)
    for name, value in RESONANT.items()
}
MASKS = {
    "lowpass": {"passband": ["10 MHz", "10.2 MHz"], "stopband": ["20 MHz", "45 MHz"]},
    "highpass": {"passband": ["10.2 MHz", "10.4 MHz"], "stopband": ["2 MHz", "5 MHz"]},
}


@pytest.mark.parametrize(("shape", "values"), [("lowpass", RESONANT), ("highpass", MIRRORED)])
def test_a_hole_is_named_with_the_goal_that_closes_it(shape, values):
    proposer = Proposer.of({"type": shape, "order": 5, "q": LOSSY}, {"use": shape, **MASKS[shape]})
    family, targets = proposer.spec.family, proposer.targets
    (ladder,) = (t for t in proposer.topologies() if t.netlist.values.keys() == values.keys())
    assert family.preferred_goals(targets, Solution(ladder, {}, 1.0)) == ()
    holed = Solution(ladder, values, 1.0)
    (goal,) = family.preferred_goals(targets, holed)
    assert goal.min == -1 and goal.band[shape == "lowpass"] == EDGE
    assert "falls to -15.7 dB" in " ".join(family.warnings(targets, holed, np.array([EDGE]), None))


def test_the_mismatch_of_unlike_ports_is_no_hole():
    goals = {"use": "lowpass", **MASKS["lowpass"]}
    proposer = Proposer.of({"type": "lowpass", "order": 2}, goals, ports=["50 ohm", "2 ohm"])
    ladder = next(t for t in proposer.topologies() if "C_1" in t.netlist.values)
    omega, q = 2 * np.pi * EDGE, np.sqrt(50 / 2 - 1)
    section = Solution(ladder, {"C_1": q / 50 / omega, "L_2": 2 * q / omega}, 1.0)
    assert abs(Analysis(section.netlist, proposer.targets.problem).response(np.array([1e5])).s[1, 0]) < 0.5
    assert proposer.spec.family.preferred_goals(proposer.targets, section) == ()


def test_a_true_low_pass_is_preferred_where_one_passes(shared):
    spec = optsynth.load(shared("faults/lowpass-with-hole/spec.yaml"), ["sweep.band=[0.1 MHz, 10 MHz]"])
    result = optsynth.design(spec)
    assert result.passed and len(result.goals) == 3 and not result.warnings
    assert result.network.s_db[:, 1, 0].min() > -1
