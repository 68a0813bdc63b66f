"""Whole designs on ideal elements, where the optimum is known."""

import numpy as np
import pytest

import optsynth
from optsynth.elements.e_series import SERIES
from tests.building import spec_of


def chebyshev_optimum(ratio, sections, low, high):
    """Collin's exact equal-ripple return loss."""
    peak = np.polynomial.Chebyshev.basis(sections)(1 / np.cos(np.pi * low / (low + high)))
    return 10 * np.log10(1 + 4 * ratio * peak**2 / (ratio - 1) ** 2)


def transformer(load, sections, low=2.0, high=4.0, limit=-10, **keys):
    return spec_of(
        band=[f"{low} GHz", f"{high} GHz"],
        ports=["50 ohm", f"{load} ohm"],
        circuit={"type": "transformer", "sections": sections},
        goals=[{"measure": "S11", "max": limit}],
        **keys,
    )


@pytest.mark.parametrize("sections", range(1, 9))
@pytest.mark.parametrize(("load", "low", "high"), [(200, 2, 4), (5, 1, 6), (60, 0.5, 9.5), (1000, 0.9, 1.3)])
def test_ideal_transformers_reach_the_chebyshev_optimum(load, low, high, sections):
    result = optsynth.design(transformer(load, sections, low, high))
    assert -result.goals[0].worst == pytest.approx(
        chebyshev_optimum(load / 50, sections, low, high), abs=0.05
    )


def own_transformer(**keys):
    line = {
        "kind": "line",
        "impedance": {"start": "60 ohm", "min": "20 ohm", "max": "250 ohm"},
        "angle": {"start": "50 deg", "min": "20 deg", "max": "130 deg"},
        "at": "3 GHz",
    }
    circuit = {"type": "cascade", "elements": [line] * 3}
    return spec_of(band=["2 GHz", "4 GHz"], ports=[50, 200], circuit=circuit, **keys)


def test_the_search_finds_the_optimum_from_a_poor_start_and_repeats_it():
    spec = own_transformer(goals=[{"measure": "S11", "max": -30}])
    first, again = (optsynth.design(spec, seed=3) for _ in range(2))
    assert -first.goals[0].worst == pytest.approx(chebyshev_optimum(4, 3, 2, 4), abs=0.01)
    assert first.values == again.values


def test_a_goal_given_as_a_jax_function():
    flat = optsynth.CustomGoal(lambda s, f: 1 - abs(s[:, 0, 0]) / 0.035, name="reflection")
    result = optsynth.design(own_transformer(), goals=[flat])
    assert result.goals[0].measure == "reflection"
    assert result.goals[0].margin == pytest.approx(1 - 10 ** (-30.80 / 20) / 0.035, abs=0.02)


@pytest.mark.parametrize(("limit", "sections"), [(-19, 2), (-20, 3), (-40, 4)])
def test_auto_takes_the_fewest_sections_that_pass(limit, sections):
    assert chebyshev_optimum(4, sections - 1, 2, 4) < -limit < chebyshev_optimum(4, sections, 2, 4)
    result = optsynth.design(transformer(200, "auto", limit=limit))
    assert result.passed
    assert len(result.to_json()["elements"]) == sections


def test_too_few_sections_fail_with_the_chebyshev_bound():
    result = optsynth.design(transformer(200, 3, limit=-35))
    assert not result.passed
    assert "limiting goal is S11" in result.notes[0]
    assert "30.8 dB" in result.notes[-1]
    assert "takes 4 sections" in result.notes[-1]


def test_limits_bind_the_search():
    result = optsynth.design(transformer(200, 3, limits={"impedance": ["70 ohm", "140 ohm"]}))
    impedances = [e["impedance"] for e in result.to_json()["elements"]]
    assert (min(impedances), max(impedances)) == pytest.approx((70, 140))


def match(load, limit=-20, band=("0.99 GHz", "1.01 GHz"), **keys):
    circuit = {"type": "match", "parts": ["lumped"], **keys}
    return spec_of(
        band=list(band), ports=[50, load], circuit=circuit, goals=[{"measure": "S11", "max": limit}]
    )


def test_a_matched_load_needs_no_network(tmp_path):
    result = optsynth.design(match("52 ohm"))
    assert result.passed
    assert "needs no matching network" in result.notes[0]
    result.save(tmp_path)
    assert optsynth.analyze(tmp_path / "design.yaml").passed


def test_a_snapped_match_is_the_best_in_the_catalogue():
    """Against every E12 pair in each of the eight L-sections, by plain impedance arithmetic."""
    load, jw = 12 + 31j, 2j * np.pi * np.linspace(0.99e9, 1.01e9, 21)
    digits = np.outer(SERIES["E12"], [1e-3, 1e-2, 1e-1]).reshape(-1, 1)
    parts = np.concatenate([jw * digits * 1e-9, 1 / (jw * digits * 1e-12)])
    series, shunt = parts[:, None], parts[None]
    z = np.stack([series + 1 / (1 / shunt + 1 / load), 1 / (1 / shunt + 1 / (series + load))])
    best = 20 * np.log10(np.abs((z - 50) / (z + 50)).max(axis=-1).min())
    result = optsynth.design(match("12+31j ohm", -15, series="E12"))
    assert result.goals[0].worst == pytest.approx(best, abs=0.01)
    assert len(result.runners_up) == 3
    assert all(other.scaled_margin <= result.goals[0].scaled_margin for other in result.runners_up)


def test_an_impossible_match_names_the_bode_fano_limit():
    result = optsynth.design(match({"parallel": ["120 ohm", "2.2 pF"]}, band=("1.7 GHz", "2.7 GHz")))
    assert not result.passed
    assert any("Bode-Fano" in note and "16.5 dB" in note for note in result.notes)
