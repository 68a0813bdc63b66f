"""Circuits of resistors, whose yields are known exactly."""

import numpy as np
import pytest
from scipy.stats import norm

import optsynth
from optsynth.flow.yielding import with_yield
from optsynth.solver.program import ReducedCircuit
from optsynth.solver.solve import Grid, solve
from optsynth.spec.completion import netlist_of
from tests.building import spec_of


def s21(resistance):
    return float(20 * np.log10(100 / (100 + resistance)))


def two_resistors(first="30 ohm", tolerance="15%", **keys):
    """Passes while the sum lies between 38 and 43 ohm."""
    return spec_of(
        band="1 GHz",
        circuit={
            "type": "cascade",
            "elements": [
                {"kind": "resistor", "name": "large", "value": first},
                {"kind": "resistor", "name": "small", "value": "10 ohm"},
            ],
        },
        goals=[{"measure": "S21", "min": s21(43)}, {"measure": "S21", "max": s21(38)}],
        tolerances={"parts": tolerance},
        **keys,
    )


SIGMA = np.hypot(1.5, 0.5)


@pytest.fixture(scope="module")
def study():
    return optsynth.estimate_yield(two_resistors(), samples=20_000).yield_study


def test_the_yield_and_each_goals_are_the_exact_ones(study):
    below, above = norm.cdf(3 / SIGMA), norm.cdf(2 / SIGMA)
    assert study.interval[0] <= below + above - 1 <= study.interval[1]
    assert study.interval[1] - study.interval[0] < 0.005  # half the binomial width
    assert [share.estimate for _, share in study.goals] == pytest.approx([below, above], abs=0.002)


def test_the_larger_part_causes_most_of_the_spread(study):
    large, small = study.ranking
    assert (large.tolerance, small.tolerance) == ("parts: large", "parts: small")
    assert large.share > 0.8
    assert small.yield_without == pytest.approx(norm.cdf(2) + norm.cdf(4 / 3) - 1, abs=0.005)


def test_the_worst_corner_and_the_envelope(study):
    assert study.worst_corner.deviations == pytest.approx({"parts: large": 0.15, "parts: small": 0.15})
    expected = [s21(40 - SIGMA * norm.ppf(p)) for p in (0.01, 0.1, 0.5, 0.9, 0.99)]
    assert study.envelopes["S21"][:, 0] == pytest.approx(expected, abs=0.01)


def test_a_uniform_tolerance():
    """The sum of two uniform parts has a trapezoid for its density, flat within 3 ohm of its centre."""
    spec = two_resistors(tolerance={"limit": "15%", "distribution": "uniform"})
    assert optsynth.estimate_yield(spec, 5000).yield_study.estimate == pytest.approx(5 / 9, abs=0.006)


def test_centring_finds_the_middle_of_the_window():
    spec = two_resistors({"start": "28.5 ohm", "min": "10 ohm", "max": "60 ohm"})
    result = with_yield(optsynth.analyze(spec), 8000, 0, True, lambda message: None)
    study = result.yield_study
    assert result.values["large_value"] == pytest.approx(30.4, abs=0.3)
    assert study.nominal.interval[1] < study.centred.interval[0]
    assert study.estimate == study.centred.estimate


def test_a_worse_centred_design_is_not_returned(monkeypatch):
    monkeypatch.setattr("optsynth.flow.yielding.centre", lambda *_: {"large_value": 28.5})
    spec = two_resistors({"start": "30.5 ohm", "min": "10 ohm", "max": "60 ohm"})
    result = with_yield(optsynth.analyze(spec), 2000, 0, True, lambda message: None)
    assert result.values["large_value"] == 30.5
    assert result.yield_study.estimate == result.yield_study.nominal.estimate


def etched(etch):
    """Strips gain the etch in width and half of it at each free edge; the gap loses it."""
    elements = [
        {"kind": "line", "width": f"{1.0 + etch} mm", "length": f"{6 - etch / 2} mm"},
        {"kind": "stub", "end": "open", "width": f"{0.6 + etch} mm", "length": "5 mm"},
        {"kind": "line", "width": f"{0.4 + etch} mm", "length": f"{7 - etch} mm"},
        {"kind": "line", "width": f"{2.0 + etch} mm", "length": f"{4 + etch} mm"},
        {"kind": "gap", "widths": [f"{2.0 + etch} mm"] * 2, "gap": f"{0.2 - etch} mm"},
    ]
    spec = spec_of(
        band="8 GHz",
        substrate={"er": 3.5, "height": "0.5 mm"},
        circuit={"type": "cascade", "elements": elements},
    )
    return netlist_of(spec), spec.problem().board


def test_etch_gives_the_circuit_that_is_drawn_with_that_much_more_copper():
    grid = Grid(np.array([3e9, 8e9]))
    (nominal, board), (redrawn, _) = etched(0.0), etched(0.04)
    as_made = solve(
        ReducedCircuit(nominal, board, as_made=True).pack(), np.array([0.04e-3]), board.substrate, grid
    ).s
    assert as_made == pytest.approx(
        solve(ReducedCircuit(redrawn, board).pack(), np.zeros(0), board.substrate, grid).s, abs=1e-9
    )


def test_a_study_needs_tolerances_and_a_circuit_with_values():
    goals = [{"measure": "S11", "max": -10}]
    with pytest.raises(optsynth.SpecError, match="optsynth design"):
        optsynth.estimate_yield(spec_of(band="1 GHz", circuit={"type": "match"}, goals=goals))
    with pytest.raises(optsynth.SpecError, match="tolerances"):
        optsynth.estimate_yield(two_resistors().model_copy(update={"tolerances": {}}))
