import jax
import jax.numpy as jnp
import numpy as np
import optax
import pytest

import optsynth
from optsynth.optimise.descent import Start
from optsynth.optimise.user_optimizer import check_optimizer, minimise
from tests.building import spec_of

OPTIMIZERS = {
    "needs params": optax.adamw(0.05),
    "chain with a schedule": optax.chain(
        optax.clip_by_global_norm(1.0), optax.sgd(optax.cosine_decay_schedule(0.3, 100))
    ),
    "zoom line search": optax.lbfgs(),
    "backtracking": optax.chain(optax.sgd(1.0), optax.scale_by_backtracking_linesearch(10)),
    "single-precision state": optax.chain(optax.sgd(0.2), optax.contrib.reduce_on_plateau()),
    "no transformation, but like one": optax.MultiSteps(optax.sgd(0.2), 2),
    "two sets of params": optax.lookahead(optax.sgd(0.2), 3, 0.5),
    "needs grad_fn": optax.contrib.sam(optax.sgd(0.2), optax.sgd(0.01), opaque_mode=True),
}


@pytest.mark.parametrize("name", OPTIMIZERS)
def test_every_kind_of_optimiser_finds_the_lowest_point_of_a_box(name):
    start = Start(np.array([0.9, 0.1]), np.zeros(2), np.ones(2))

    def bowl(u):
        return ((u - np.array([0.3, 1.2])) ** 2).sum()

    found = minimise(check_optimizer(OPTIMIZERS[name]), bowl, start, 100)
    assert np.asarray(found) == pytest.approx([0.3, 1.0], abs=0.01)


def broken(updates, state, params=None):
    raise RuntimeError("out of order")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("adam", "not 'adam'"),
        (0, "not 0"),
        ({}, "must be an optax optimiser"),
        (optax.adam, "adam itself, which has yet to be called"),
        (optax.MultiSteps, "MultiSteps itself"),
        (optax.GradientTransformation(lambda params: (), broken), "RuntimeError: out of order"),
    ],
)
def test_what_is_no_optimiser_is_refused(given, message):
    with pytest.raises(optsynth.SpecError, match=f"^optimizer: .*{message}"):
        optsynth.design(quarter_wave(), optimizer=given)


def quarter_wave():
    return spec_of(
        band=["1.9 GHz", "2.1 GHz"],
        ports=["50 ohm", "25 ohm"],
        circuit={"type": "transformer", "sections": 1},
        goals=[{"measure": "S11", "max": "-25 dB"}],
    )


def spying(optimizer, seen):
    """Notes the loss at each step."""

    def update(updates, state, params, *, value, **others):
        jax.debug.callback(lambda x: seen.append(float(x)), value)
        return updates, state

    return optax.chain(optax.GradientTransformationExtraArgs(lambda params: (), update), optimizer)


def test_each_optimiser_runs_as_itself_even_with_no_scattered_start(monkeypatch):
    monkeypatch.setattr("optsynth.optimise.exploring._scatter", lambda *arguments: [])
    idle, busy = [], []
    still = optsynth.design(quarter_wave(), optimizer=spying(optax.sgd(0.0), idle))
    moving = optsynth.design(quarter_wave(), optimizer=spying(optax.lbfgs(), busy))
    assert len(idle) == len(busy) >= 100
    assert len(set(idle)) <= len(idle) // 100
    assert min(busy) < min(idle)
    # The worst reflection of a quarter-wave transformer, 5 % off its centre.
    exact = -10 * np.log10(1 + 4 * 50 * 25 / 25**2 / np.cos(0.95 * np.pi / 2) ** 2)
    assert [result.goals[0].worst for result in (still, moving)] == pytest.approx([exact] * 2, abs=0.01)


def test_an_optimiser_that_gives_nan_leaves_the_start():
    wild = optax.stateless(lambda updates, params: updates * jnp.nan)
    start = Start(np.full(2, 0.5), np.zeros(2), np.ones(2))
    assert np.array_equal(minimise(check_optimizer(wild), jnp.sum, start, 3), start.u)
