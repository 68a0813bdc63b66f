"""The dielectric resonator, against the definitions of Q and Fooks and Zakarevicius' exercise 10.3."""

import numpy as np
import pytest

import optsynth
from optsynth.elements.kinds.resonator import puck_frequency
from tests.building import element, s_of

RESONANCE = {"frequency": 10e9, "q": 3000.0, "coupling": 9.0}
PUCK = {"diameter": 3.19e-3, "height": 2.13e-3, "er": 85}
FEED = {"kind": "line", "width": 0.6e-3, "length": 3e-3}


def beside_a_line(band=(9.9e9, 10.1e9), **keys):
    puck = {**FEED, "kind": "dielectric_resonator", **RESONANCE, **keys}
    return optsynth.Spec.of(
        {"type": "cascade", "elements": [FEED, puck, FEED]},
        substrate={"material": "alumina", "height": 0.635e-3},
        goals=[{"measure": "S21", "min": -1, "band": band}],
    )


def test_its_notch_has_the_depth_of_its_coupling_and_the_width_of_its_loaded_q():
    loaded = 1 / (1 / 3000 + 9 / 3000)  # (10.3)
    f = 10e9 * np.array([0, 1, 1 - 0.5 / loaded, 1 + 0.5 / loaded])
    s = s_of([element("dielectric_resonator", "p1 p2", **RESONANCE)], f)
    assert s[:2, 1, 0] == pytest.approx([1, 0.1], abs=1e-6)
    assert np.abs(s[1:, 0, 0]) == pytest.approx(0.9 * np.sqrt([1, 0.5, 0.5]), rel=1e-3)


def test_the_books_puck_is_near_its_10_ghz_and_another_is_warned_of():
    """The book's chart is for a puck on alumina, whose ground raises the frequency."""
    assert 9.6e9 < puck_frequency(**PUCK) < 10e9
    fitting, other = (optsynth.analyze(beside_a_line(**{**PUCK, "er": er})) for er in (85, 36))
    assert not any("puck" in text for text in fitting.warnings)
    assert any("can hardly be tuned to 10 GHz" in text for text in other.warnings)
    assert len(fitting.layout.spaces) == 1 and not fitting.violations


def test_the_field_verdict_keeps_the_notch_that_the_copper_does_not_show():
    result = optsynth.verify(beside_a_line())
    assert result.basis == "field" and result.goals[0].worst == pytest.approx(-20, abs=0.7)


@pytest.mark.parametrize("frequency", [3.217e9, 7.777e9, 11.13e9])
def test_a_narrow_notch_in_a_wide_band_fails_its_goal(frequency):
    result = optsynth.analyze(beside_a_line((1e9, 12e9), frequency=frequency, q=20_000, coupling=0.5))
    assert result.goals[0].worst < -3
