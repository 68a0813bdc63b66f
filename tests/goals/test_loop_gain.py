from pathlib import Path

import jax
import numpy as np
import pytest
from pytest import approx

from optsynth.elements.measured import Measured
from optsynth.goals.analysis import Analysis
from optsynth.goals.goal import Goal
from optsynth.goals.stability import loop_gain, ports_with_gain
from optsynth.network.netlist import Netlist
from tests.building import element, spec_of

F = np.linspace(0.5e9, 2e9, 301)


def stage(name, nodes, z_in=50.0, z_out=50.0):
    """With no feedback, so that K and mu see its two ends and nothing else."""
    s = np.zeros((len(F), 2, 2), complex)
    s[:, 0, 0], s[:, 1, 1], s[:, 1, 0] = (z_in - 50) / (z_in + 50), (z_out - 50) / (z_out + 50), 3
    return element("touchstone", nodes, name, file=Measured(Path(name), F, s))


def judged(elements, *goals):
    problem = spec_of(band="1 GHz", circuit={"type": "match"}).problem()
    problem = type(problem)(None, problem.ports, goals, problem.limits)
    return Analysis(Netlist(tuple(elements)), problem).verdict().goals


@pytest.mark.parametrize(
    ("resistance", "oscillates"), [(5.0, True), (9.5, True), (10.5, False), (30.0, False)]
)
def test_an_oscillation_between_two_stages_fails_though_mu_passes(resistance, oscillates):
    """The first stage's output is -10 ohm with 5 pF, in a loop with 5 nH and the second's input."""
    elements = (
        stage("first", "p1 a", z_out=-10 + 1 / (2j * np.pi * F * 5e-12)),
        element("inductor", "a b", value=5e-9),
        stage("second", "b p2", z_in=resistance),
    )
    mu, loop = judged(elements, Goal("mu", (F[0], F[-1]), min=1), Goal("loop_gain", (F[0], F[-1]), max=1))
    assert mu.passed and loop.passed != oscillates


def test_one_loop_has_the_product_of_its_two_reflections():
    elements = stage("first", "p1 a", z_out=150.0), stage("second", "a p2", z_in=450.0)
    assert judged(elements, Goal("loop_gain", 1e9, max=1))[0].worst == approx(0.5 * 0.8)


def test_a_passive_circuit_has_none():
    mirror = Measured(Path("mirror"), F, np.tile(np.eye(2) * 0.9 + 0j, (len(F), 1, 1)))
    for elements in (
        [element("resistor", "p1 p2", value=10.0)],
        [element("touchstone", "p1 a", "x1", file=mirror), element("touchstone", "a p2", "x2", file=mirror)],
    ):
        assert judged(elements, Goal("loop_gain", 1e9, max=1))[0].worst == 0


def test_passive_blocks_are_closed_first_whatever_their_place():
    random = np.random.default_rng(0)
    loop = np.eye(4)[..., None] - 0.3 * (random.normal(size=(4, 4, 50)) + 1j * random.normal(size=(4, 4, 50)))
    has_gain = ports_with_gain([np.array([[0, 0], [3, 0]]), np.array([[0, 1], [1, 0]])])
    minors = [
        np.linalg.det(np.moveaxis(loop[np.ix_(kept, kept)], -1, 0)) for kept in ([2, 3], [2, 3, 0], range(4))
    ]
    expected = np.max(
        [np.zeros(50), 1 - (minors[1] / minors[0]).real, 1 - (minors[2] / minors[1]).real], axis=0
    )
    assert loop_gain(loop, has_gain) == approx(expected)
    with jax.enable_x64(True):
        assert np.asarray(jax.jit(loop_gain)(loop, has_gain)) == approx(expected)


def test_a_dc_block_takes_the_margin_of_mu_and_not_its_weight_in_the_search():
    pad = element("resistor", "p1 gnd", "r1", value=50.0), element("resistor", "p1 a", "r2", value=20.0)
    goal = Goal("mu", 1e7, min=1)
    (blocked,) = judged(
        (*pad, element("resistor", "a gnd", "r3", value=50.0), element("capacitor", "a p2", value=1e-12)),
        goal,
    )
    assert 0 < blocked.margin < 1e-3 and blocked.scaled_margin > 6
