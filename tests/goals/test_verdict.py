"""The dense verdict's zooms, on reflections whose highest point is known."""

import numpy as np
import pytest

from optsynth.goals.response import Response
from optsynth.goals.verdict import judge
from tests.building import spec_of

LOW, HIGH = 1e9, 2e9
STEP = (HIGH - LOW) / 600


def verdict_of(reflection):
    """The goal's result, and how often the circuit was solved."""
    circuit = {"type": "cascade", "elements": [{"kind": "resistor", "value": 1}]}
    goals = (
        spec_of(band=["1 GHz", "2 GHz"], circuit=circuit, goals=[{"measure": "S11", "max": -10}])
        .problem()
        .goals
    )
    solves = []

    def respond(f):
        assert f.min() >= LOW
        assert f.max() <= HIGH
        solves.append(f)
        s = reflection(f)[None, None, None] + 0j
        return Response(f, s, s, None, None, None)

    return judge(goals, respond, np.zeros(0)).goals[0], len(solves)


@pytest.mark.parametrize("top", [LOW, LOW + STEP / 20, 1.2345678e9, HIGH - 0.7 * STEP, HIGH])
def test_a_smooth_peak_is_found_wherever_it_lies(top):
    found, _ = verdict_of(lambda f: 0.1 * np.exp(np.cos((f - top) / 2e8) - 1))
    assert found.worst == pytest.approx(-20, abs=1e-9)
    assert found.at == pytest.approx(top, abs=STEP / 6**5)


def test_ripples_take_one_zoom():
    found, solves = verdict_of(lambda f: 0.1 + 0.05 * np.cos(23 * f / LOW))
    assert found.worst == pytest.approx(20 * np.log10(0.15), abs=1e-9)
    assert solves == 2


@pytest.mark.parametrize("seed", range(20))
def test_a_resonance_far_narrower_than_the_grid_is_found(seed):
    top, width = np.random.default_rng(seed).uniform(LOW, HIGH), STEP / 100
    found, _ = verdict_of(lambda f: 0.5 / np.hypot(1, (f - top) / width))
    assert found.worst == pytest.approx(20 * np.log10(0.5), abs=1e-3)


def test_a_corner_is_found():
    found, _ = verdict_of(lambda f: 0.5 - abs(f - 1.7654321e9) / 2e9)
    assert found.at == pytest.approx(1.7654321e9, abs=STEP / 6**5)
