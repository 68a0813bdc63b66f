"""Designs on grounded coplanar line get the field verdict, with the vias that are drawn for them."""

import numpy as np
import pytest

import optsynth
from tests.building import spec_of

BOARD = {"er": 3.66, "tand": 0.004, "height": "0.254 mm", "line": "gcpw", "gap": "0.2 mm"}
LINE = {"kind": "line", "nodes": ["p1", "p2"], "width": "0.3 mm", "length": "6 mm"}


def line(**keys):
    circuit, goals = {"type": "netlist", "elements": [LINE]}, [{"measure": "S21", "min": "-1 dB"}]
    return spec_of(band=["5 GHz", "6 GHz"], substrate=BOARD, circuit=circuit, goals=goals, **keys)


@pytest.fixture(scope="module")
def solved():
    return optsynth.design(line())


def test_a_stitched_line_is_that_of_the_closed_form(solved):
    assert (solved.passed, solved.basis, solved.warnings) == (True, "field", ())
    modelled = optsynth.analyze(line())
    assert np.abs(modelled.s[:, 0, 0]).max() > 0.15
    np.testing.assert_allclose(solved.s, modelled.s, atol=0.02)


def test_other_vias_are_another_board(solved, tmp_path):
    solved.save(tmp_path)
    assert optsynth.analyze(tmp_path / "design.yaml").basis == "field"
    edited = optsynth.load(tmp_path / "design.yaml", ["limits.via_pitch=5 mm"])
    assert optsynth.analyze(edited).basis == "circuit"


def test_without_vias_the_verdict_says_that_the_fields_were_not_solved():
    result = optsynth.design(line(limits={"vias": False}))
    assert result.basis == "circuit"
    assert "stitched with vias" in result.rests_on.text
