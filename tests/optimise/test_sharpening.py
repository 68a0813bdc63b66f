"""The finish on the device, beside SLSQP on the host."""

import math
from dataclasses import replace

import numpy as np
import pytest

from optsynth.elements.expression import Name
from optsynth.families.proposing import propose
from optsynth.goals.goal import Goal
from optsynth.optimise import sharpening
from optsynth.optimise.descent import Point, Start
from optsynth.optimise.exploring import explore
from optsynth.optimise.finishing import finish
from optsynth.optimise.grid import estimate_peaks
from optsynth.optimise.search import Search
from optsynth.optimise.settings import Finish, PNormSettings, Schedule, SearchSettings
from tests.building import spec_of

ON_DEVICE = SearchSettings(finish=Finish.P_NORM)


@pytest.fixture(scope="module")
def held_short():
    """An ideal transformer whose sections may be only 80 degrees long, explored; and SLSQP's optimum."""
    goals = [{"measure": "S11", "max": "-15 dB"}]
    circuit = {"type": "transformer", "sections": 2}
    spec = spec_of(band=["2 GHz", "4 GHz"], ports=["50 ohm", "100 ohm"], circuit=circuit, goals=goals)
    problem = spec.problem()
    (topology,) = propose(spec.family, spec.family.read_targets(problem), 2)
    (angle,) = (v.name for v in topology.netlist.variables if v.unit == "deg")
    search = Search(problem, SearchSettings())
    (explored,) = explore(search, [replace(topology, constraints=((80 - Name(angle)) * 1e-3,))])
    return problem, angle, explored, finish(search, explored)


def loss_in_db(found, best):
    return 20 * math.log10(found.error_ratio / best.error_ratio)


def test_a_binding_rule_is_held_with_no_help_from_the_host(held_short, monkeypatch):
    problem, angle, explored, best = held_short
    monkeypatch.setattr("optsynth.optimise.minimax.minimax", None)
    found = finish(Search(problem, ON_DEVICE), explored)
    assert 79.99 < found.values[angle] <= 80
    assert abs(loss_in_db(found, best)) < 0.03


def test_a_descent_that_stalls_is_found_out(held_short):
    problem, _, explored, best = held_short
    topology = replace(explored.topology, constraints=(Name(explored.netlist.variables[0].name),))
    stalled = ON_DEVICE._replace(p_norm=PNormSettings(schedule=Schedule()))
    search = Search(problem, stalled)
    found, _ = sharpening.sharpen(search, replace(explored, topology=topology), search.admit(topology))
    # Chebyshev's optimum for 2 : 1, over a band whose edges are at 60 and 120 degrees.
    ripple = 50 / (2 * math.sqrt(5000)) / 7
    assert found.error_ratio == pytest.approx(ripple / math.hypot(1, ripple) * 10 ** (15 / 20), rel=0.004)
    assert loss_in_db(found, best) < -1


@pytest.mark.parametrize(
    ("u", "slopes", "constraint", "left"),
    [
        (0.5, [[2, -6], [0, 0]], 1.0, 0.0),  # two errors that pull against each other
        (0.5, [[2, -2], [4, 4]], 1.0, 2.0),  # both fall with the second variable
        (0.0, [[2, -2], [4, 4]], 1.0, 0.0),  # which is at its bound
        (1.0, [[2, -2], [4, 4]], 1.0, 2.0),  # or at the other
        (0.5, [[2, -2], [4, 4]], 0.0, 0.0),  # or is held by a rule
    ],
)
def test_the_slope_that_is_left(u, slopes, constraint, left):
    errors = np.array([2j, -2])
    at = np.array([0.5, u])
    point = Point(at, errors, np.array(slopes) * errors / 2, np.array([constraint]), np.array([[0.0], [1.0]]))
    start = Start(at, np.zeros(2), np.ones(2))
    assert sharpening.slope_left(point, start, PNormSettings()) == pytest.approx(left, abs=1e-9)


def test_peaks_are_foreseen_within_each_goals_band(held_short):
    goal: Goal = held_short[0].goals[0]
    f = np.array([4.0, 2.0, 2.4, 3.1, 3.1, 3.5, 5.0, 6.0]) * 1e9
    sizes = np.where(f <= 4e9, 3 - (f / 1e9 - 2.9) ** 2, [0, 0, 0, 0, 0, 0, 9, 0])
    assert estimate_peaks(f, sizes[None], [goal]) == [pytest.approx((2.9e9, 3.0))]
