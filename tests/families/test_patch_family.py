"""The family `patch`: its starts, what it refuses, and a design to the end."""

import pytest

import optsynth
from optsynth.families.antennas.synthesis import circular_bandwidth, matched_bandwidth
from optsynth.families.proposing import propose
from optsynth.flow.radiation import check_radiation
from optsynth.flow.review import review
from optsynth.goals.topology import Solution
from tests.building import spec_of

MATCH = {"measure": "S11", "max": "-10 dB"}
ROGERS = {"material": "RO4003C", "height": "1.524 mm"}


def patch_spec(band="2.45 GHz", substrate=ROGERS, goals=(MATCH,), ports=("50 ohm",), **keys):
    circuit = {"type": "patch", **keys}
    return spec_of(band=band, substrate=substrate, ports=list(ports), circuit=circuit, goals=list(goals))


def first_proposal(spec):
    (topology,) = propose(spec.family, spec.family.read_targets(spec.problem()), 1)
    return topology


@pytest.mark.parametrize(
    ("band", "substrate", "keys"),
    [
        ("2.45 GHz", ROGERS, {}),
        ("2.45 GHz", ROGERS, {"ports": ["30-20j ohm"]}),
        ("10 GHz", {"material": "RO3003", "height": "0.508 mm"}, {"feed": "transformer"}),
        ("1575 MHz", {"material": "FR-4", "height": "1.6 mm"}, {"polarisation": "right"}),
        ("2.45 GHz", {"material": "FR-4", "height": "1.6 mm"}, {"polarisation": "left", "feed": "inset"}),
    ],
)
def test_the_start_is_on_frequency_and_no_rule_fails_it(band, substrate, keys):
    spec = patch_spec(band, substrate, **keys)
    result = check_radiation(review(spec, first_proposal(spec).netlist, spec.problem()))
    assert result.passed
    assert 0.2 < result.antenna.efficiency < 0.95
    assert any("infinite" in text for text in result.left_out)


def test_a_circular_patch_must_be_circular_though_no_goal_says_so():
    _, implied = patch_spec(["2.4 GHz", "2.5 GHz"], polarisation="left").problem().goals
    assert (implied.measure.kind, implied.band, implied.max) == ("axial_ratio", (2.45e9, 2.45e9), 3)


def test_the_bandwidths_are_the_textbooks():
    assert matched_bandwidth(1, 9.542) == pytest.approx(0.75, rel=1e-3)  # (S^2 - 1) / 2S for a VSWR of 2
    assert circular_bandwidth(1, 3) == pytest.approx(0.348, rel=0.01)


def test_a_band_that_is_too_wide_is_explained():
    spec = patch_spec(["2.4 GHz", "2.5 GHz"])
    topology = first_proposal(spec)
    best = Solution(topology, topology.netlist.values, 2.0)
    (note,) = spec.family.explain_failure(spec.family.read_targets(spec.problem()), best)
    assert "thicker board" in note


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"substrate": None}, "needs a substrate"),
        ({"substrate": {**ROGERS, "line": "gcpw"}}, "needs microstrip"),
        ({"substrate": {**ROGERS, "cover": "20 mm"}}, "under a lid"),
        ({"band": "24 GHz"}, "wavelengths thick"),
        ({"goals": [{"measure": "axial_ratio", "max": "0 dB"}]}, "above 0 dB"),
    ],
)
def test_what_cannot_be_a_patch_is_refused(keys, cause):
    with pytest.raises(optsynth.SpecError, match=cause):
        optsynth.design(patch_spec(**keys))


@pytest.mark.parametrize("measure", ["antenna_gain", "axial_ratio"])
def test_a_measure_of_the_far_field_needs_an_antenna(measure):
    with pytest.raises(
        optsynth.SpecError, match=f"{measure} belongs to an antenna, and this circuit has none"
    ):
        spec_of(band="1 GHz", circuit={"type": "transformer"}, goals=[{"measure": measure, "min": "3 dB"}])


@pytest.mark.slow
def test_the_example_passes_in_the_fields_and_analyses_alike(tmp_path):
    from optsynth.spec.examples import find_example

    designed = optsynth.design(find_example("patch"))
    assert designed.passed and designed.basis == "field"
    designed.save(tmp_path)
    again = optsynth.analyze(tmp_path / "design.yaml")
    assert again.basis == "field"
    assert [goal.worst for goal in again.goals] == pytest.approx([goal.worst for goal in designed.goals])
    assert again.antenna.cuts == pytest.approx(designed.antenna.cuts)
