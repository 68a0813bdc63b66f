"""Wilkinson and resistive dividers on ideal lines. Tolerances of the books' cases are theirs."""

import numpy as np
import pytest
from pytest import approx

import optsynth
from optsynth.families.proposing import sizes_of
from tests.families.coupler_support import (
    ANY_LINE,
    db,
    failure_of,
    ports_of,
    proposed,
    s_of,
    spec_of,
    split_of,
    values_of,
    vswr,
    window,
)

ONE = {"type": "wilkinson", "sections": 1}
RESISTIVE = {"type": "resistive_divider"}
OCTAVE = (2 / 3, 4 / 3)


def test_the_books_wilkinson():
    spec = spec_of(ONE, split_of(0))  # fooks-txt-10.4-wilkinson, sk_wilkinson
    assert values_of(spec) == approx({"z_1": 70.7, "r_1": 100, "a_1": 90}, abs=0.02)
    assert s_of(spec) == approx(-0.707j * np.array([[0, 1, 1], [1, 0, 0], [1, 0, 0]]), abs=0.001)


def test_low_arms_bring_in_the_split_tee():
    spec = spec_of(ONE, split_of(0), limits={"impedance": ["10 ohm", "65 ohm"]})  # fooks-txt-10.4-split-tee
    values = proposed(spec)[-1].netlist.values
    assert (values["z_trunk"], values["z_1"], values["r_1"]) == approx((42.0, 59.5, 100), abs=0.05)


def test_two_sections_over_an_octave():
    spec = spec_of({**ONE, "sections": 2}, split_of(0), OCTAVE)  # fooks-txt-10.4-cohn
    values, s = values_of(spec), s_of(spec, np.linspace(*OCTAVE, 41))
    assert (values["z_1"], values["z_2"]) == approx((81.99, 60.99), abs=0.02)
    # Ours are fitted by least squares, where Cohn's ripple is equal.
    assert (values["r_1"], values["r_2"]) == approx((98.01, 241.02), rel=0.02)
    assert vswr(s[0, 0]).max() == approx(1.1067, abs=0.003)
    printed = s_of(spec, np.linspace(*OCTAVE, 41), z_1=81.99, z_2=60.99, r_1=98.01, r_2=241.02)
    assert db(printed[2, 1]).max() == approx(-27.316, abs=0.1)


def test_the_search_reaches_the_octaves_optimum_with_the_fewest_sections():
    goals = [{"measure": measure, "max": "-22 dB"} for measure in ("S11", "S22", "S32")]
    result = optsynth.design(spec_of({"type": "wilkinson"}, goals, (1, 2)), fullwave=False)
    assert result.label.startswith("2-section")
    assert max(goal.worst for goal in result.goals) == approx(-25.9, abs=0.1)


@pytest.mark.parametrize("sections", [1, 2, 5, 8])
@pytest.mark.parametrize(("split", "ports"), [(3, (50, 50, 50)), (-6, (50, 75, 75)), (0, (75, 50, 30))])
def test_unequal_wilkinsons_are_matched_and_isolated(sections, split, ports):
    s = s_of(spec_of({**ONE, "sections": sections}, split_of(split), ports=ports_of(*ports), limits=ANY_LINE))
    # The resistors are fitted over a band of at least 8 %, so they are not exact at its centre.
    assert abs(np.array([*np.diag(s), s[2, 1]])) == approx(0, abs=2e-3)
    assert s[1, 0] / s[2, 0] == approx(10 ** (split / 20), rel=1e-4)


def test_the_count_starts_at_the_chebyshev_bound():
    for loss, sections in ((14, 1), (25.8, 2), (26, 3)):
        spec = spec_of({"type": "wilkinson"}, [{"use": "divider", "return_loss": f"{loss} dB"}], OCTAVE)
        assert sizes_of(spec.family, spec.family.read_targets(spec.problem())).guess == sections


def test_series_snaps_only_the_resistors():
    for circuit in (ONE, RESISTIVE):
        variables = proposed(spec_of({**circuit, "series": "E24"}, split_of(0)))[0].netlist.variables
        assert all((v.series == "E24") == v.name.startswith("r_") for v in variables)


def test_the_books_resistive_divider():
    spec = spec_of(RESISTIVE, [window("S21", -6), window("S31", -6)])  # sk_resistive_divider
    assert list(values_of(spec).values()) == approx([50 / 3] * 2)
    assert s_of(spec) == approx((1 - np.eye(3)) / 2, abs=1e-6)


@pytest.mark.parametrize("split", [3, -10, 30])
def test_a_resistive_tap_is_matched(split):
    spec = spec_of(RESISTIVE, split_of(split))
    s = s_of(spec, topology=proposed(spec, 1)[2 if split > 0 else 1])
    assert abs(np.diag(s)) == approx(0, abs=1e-6)
    assert db(s[1, 0] / s[2, 0]) == approx(split, abs=1e-4)


def test_what_cannot_be_built_names_what_can():
    board = {"substrate": {"material": "RO4350B", "height": "0.508 mm"}}
    assert "type: coupled_line" in failure_of(spec_of(ONE, split_of(12), **board))
    assert "takes 2 sections" in failure_of(spec_of(ONE, [{"use": "divider"}], OCTAVE))
    assert "type: wilkinson" in failure_of(spec_of(RESISTIVE, [{"use": "divider"}]))
    assert "no vias" in failure_of(spec_of(RESISTIVE, split_of(6), limits={"vias": False}, **board))
