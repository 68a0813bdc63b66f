"""The search on the device: many starts side by side, with no trip to the host.

A scattered start first takes Adam steps, which cross the plateaus where nearly everything is reflected. Then
come damped Gauss-Newton steps on the p-norm of the loads. As p grows, that norm becomes their maximum.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, solve_unpivoted
from optsynth.optimise.packing import PackedProblem, Plan, residuals

_ADAM_RATE = 0.06
_NEWTON_STEPS = 4
_STEP_SHARES = (1.0, 0.5, 0.2, 0.05, 0.01, 0.0)
_PENALTY = 200.0
_CUSHION = 0.01  # the penalty starts this far inside a constraint, so that its balance lies inside too


class Start(NamedTuple):
    """One lane's start and box in the unit cube, and its schedule. With no steps, the start is only evaluated."""

    u: Array
    lower: Array
    upper: Array
    adam_steps: Array = np.int32(0)
    steps: Array = np.int32(0)
    first_power: Array = np.float64(4)
    last_power: Array = np.float64(256)


class Point(NamedTuple):
    """The residuals at `u` with their exact Jacobians, as (variable, row)."""

    u: Array
    usage: Array
    usage_slopes: Array
    constraints: Array
    constraint_slopes: Array

    @property
    def error_ratio(self) -> float:
        return float(np.nan_to_num(np.abs(self.usage).max(), nan=1e30, posinf=1e30))

    @property
    def breach(self) -> float:
        return float(-np.min(self.constraints, initial=0.0))


def descend(plan: Plan, packs: PackedProblem, starts: Start) -> Point:
    """The best point of each lane; every array has the lanes as its first axis."""
    import jax

    if len(starts.u) > 1:
        return jax.vmap(partial(_descend, plan))(packs, starts)
    # Loops under `vmap` mask all that they carry, which a single lane need not compile.
    alone = _descend(plan, *jax.tree.map(lambda leaf: leaf[0], (packs, starts)))
    return jax.tree.map(lambda leaf: leaf[None], alone)


class _Model(NamedTuple):
    """The residuals as one real row: the usage's real parts, its imaginary parts, then the constraints.

    Few and large real arrays compile faster than many small or complex ones.
    """

    u: Array
    values: Array
    slopes: Array


def _descend(plan: Plan, packed: PackedProblem, start: Start) -> Point:
    import jax
    import jax.numpy as jnp
    import optax

    @jax.jit  # traced once, for the shapes and the loop
    def evaluate(u: Array) -> _Model:
        def row(at: Array) -> Array:
            usage, constraints = residuals(plan, packed, at)
            return jnp.concatenate([usage.real, usage.imag, constraints])

        along = jax.vmap(lambda direction: jax.jvp(row, (u,), (direction,)), out_axes=(None, 0))
        return _Model(u, *along(jnp.eye(len(u))))

    blank = jax.tree.map(lambda leaf: jnp.ones(leaf.shape, leaf.dtype), evaluate.eval_shape(start.u))
    count = (len(blank.values) - len(packed.program.constraints)) // 2
    adam = optax.adam(_ADAM_RATE, b1=0.7, b2=0.9, eps=1e-30)

    def advance(state: tuple) -> tuple:
        taken, best, damping, power, memory, _ = state
        warming = taken <= start.adam_steps
        scale, penalty = _cost(best.values, count, power)
        shrink = jnp.where(np.arange(len(best.values)) < 2 * count, 1 / scale, 1.0)
        model = _Model(best.u, best.values * shrink, best.slopes * shrink[None])
        rounds = jnp.where(warming, jnp.minimum(taken, 1), _NEWTON_STEPS)
        step, gradient, hoped = _newton(model, count, start, power, damping, rounds)
        update, memory = adam.update(_finite(gradient), memory)
        trial = evaluate(
            jnp.clip(best.u + _finite(jnp.where(warming, update, step)), start.lower, start.upper)
        )
        norm, owed = _cost(trial.values, count, power)
        gain, promise = jnp.log(scale / norm) + penalty - owed, 1 + penalty - hoped
        keep = warming | (gain > 0)
        best = jax.tree.map(lambda new, old: jnp.where(keep, new, old), trial, best)
        change = jnp.where(
            gain > 0.6 * promise, 0.3, jnp.where(gain > 0.2 * promise, 1.0, jnp.where(keep, 2.0, 5.0))
        )
        damping = jnp.where(warming, damping, jnp.maximum(damping * change, 1e-4))
        done = ~warming & (power >= start.last_power) & ~(promise > 0.02 / power)
        sharpen = ~warming & (promise < 0.1) & (keep | (promise < 0.01))
        power = jnp.where(sharpen, jnp.minimum(2 * power, start.last_power), power)
        return taken + 1, best, damping, power, memory, done

    first = (
        np.int32(0),
        blank._replace(u=start.u),
        np.float64(10),
        start.first_power,
        adam.init(start.u),
        False,
    )
    last = start.adam_steps + start.steps
    end = jax.lax.while_loop(lambda state: (state[0] <= last) & ~state[-1], advance, first)[1]
    (real, imag, constraints), slopes = _parts(end.values, count), _parts(end.slopes, count)
    return Point(end.u, jax.lax.complex(real, imag), jax.lax.complex(*slopes[:2]), constraints, slopes[2])


def _parts(values: Array, count: int) -> tuple[Array, Array, Array]:
    return values[..., :count], values[..., count : 2 * count], values[..., 2 * count :]


def _finite(values: Array) -> Array:
    import jax.numpy as jnp

    return jnp.where(jnp.isfinite(values), values, 0.0)


def _gram(rows: Array, weights: Array) -> Array:
    """As a sum: a CPU hands a matrix product to other threads, which takes longer than one of this size."""
    return ((rows * weights[None])[:, None] * rows[None]).sum(axis=-1)


def _cost(values: Array, count: int, power: Array) -> tuple[Array, Array]:
    """The p-norm of the usage, and the penalty on the constraints."""
    import jax.numpy as jnp

    real, imag, constraints = _parts(values, count)
    logs = jnp.log(real**2 + imag**2 + 1e-200) / 2
    top = logs.max(axis=-1)
    norm = jnp.exp(top + jnp.log(jnp.exp(power * (logs - top[..., None])).sum(axis=-1)) / power)
    return norm, _PENALTY * ((_CUSHION - constraints).clip(min=0.0) ** 2).sum(axis=-1)


def _newton(
    model: _Model, count: int, start: Start, power: Array, damping: Array, rounds: Array
) -> tuple[Array, Array, Array]:
    """Minimises the cost of a linear model whose norm is 1, within the box.

    Gives the step, the gradient where the last round began, and the cost after the step.
    """
    import jax
    import jax.numpy as jnp

    lower, upper = start.lower - model.u, start.upper - model.u
    by_real, by_imag, by_constraint = _parts(model.slopes, count)

    def improve(_: Array, state: tuple) -> tuple:
        step, values, norm = state[:3]
        real, imag, constraints = _parts(values, count)
        size = jnp.sqrt(real**2 + imag**2 + 1e-200)
        share = jnp.exp((power - 2) * jnp.log(size / norm)) / norm
        cos, sin = (real / size)[None], (imag / size)[None]
        along, across = by_real * cos + by_imag * sin, by_imag * cos - by_real * sin
        pull = along @ (share * size)
        breach = (_CUSHION - constraints).clip(min=0.0)
        rows = jnp.concatenate([along, across, by_constraint], axis=1)
        weights = jnp.concatenate([(power - 1) * share, share, 2 * _PENALTY * (breach > 0)])
        hessian = _gram(rows, weights) - (power - 1) / norm * jnp.outer(pull, pull)
        gradient = pull - 2 * _PENALTY * by_constraint @ breach + damping * step
        free = ~(((step <= lower) & (gradient >= 0)) | ((step >= upper) & (gradient <= 0)))
        hessian = hessian * (free[:, None] & free[None]) + damping * jnp.eye(len(step))
        direction = -solve_unpivoted(hessian, (gradient * free)[:, None])[:, 0]
        tried = jnp.clip(
            step[None] + np.array(_STEP_SHARES)[:, None] * direction[None], lower[None], upper[None]
        )
        moved = model.values[None] + (tried[..., None] * model.slopes[None]).sum(axis=1)
        norms, penalties = _cost(moved, count, power)
        chosen = jnp.argmin(norms + penalties + damping / 2 * (tried**2).sum(axis=1))
        step, values, norm, penalty = (
            jax.lax.dynamic_index_in_dim(x, chosen, keepdims=False, allow_negative_indices=False)
            for x in (tried, moved, norms, penalties)
        )
        return step, values, norm, penalty, gradient

    still = jnp.zeros_like(model.u)
    step, _, norm, penalty, gradient = jax.lax.fori_loop(
        0, rounds, improve, (still, model.values, 1.0, 0.0, still)
    )
    return step, gradient, norm + penalty
