"""The descent from one start, compiled whole, so that many run side by side with no trip to the host.

A scattered start first takes Adam steps, which cross the plateaus where nearly everything is reflected. Then
comes the Levenberg-Marquardt method on the p-norm of the errors: a step is kept if it gains, and the ratio of
its gain to the predicted gain sets the next damping. Whenever little is left to gain, p doubles.

The function that falls is log(norm) + penalty, so gains are relative, and one set of thresholds serves any goal.
"""

from collections.abc import Callable
from functools import partial
from math import isfinite
from typing import Any, NamedTuple

import numpy as np

from optsynth.arrays import Array
from optsynth.goals.measures import NO_ANSWER
from optsynth.optimise.cost import Cost, Linearisation, count_errors, finite_or_zero, linearise, split_row
from optsynth.optimise.gauss_newton import gauss_newton_step
from optsynth.optimise.packing import Objective, PackedProblem
from optsynth.optimise.settings import DescentSettings, Schedule


class Descent(NamedTuple):
    """All that is static in the compiled descent."""

    objective: Objective
    settings: DescentSettings = DescentSettings()

    @property
    def storable(self) -> bool:
        """A user's function has no name by which a later run could know it."""
        return not self.objective.custom


class Start(NamedTuple):
    """A start and its box in the unit cube, and its `Schedule`. With no steps, it is only evaluated."""

    u: Array
    lower: Array
    upper: Array
    adam_steps: Array = np.int32(0)
    steps: Array = np.int32(0)
    first_power: Array = np.float64(Schedule().first_power)
    last_power: Array = np.float64(Schedule().last_power)

    def with_schedule(self, schedule: Schedule) -> "Start":
        return self._replace(
            adam_steps=np.int32(schedule.adam_steps),
            steps=np.int32(schedule.steps),
            first_power=np.float64(schedule.first_power),
            last_power=np.float64(schedule.last_power),
        )


class Point(NamedTuple):
    """The complex errors and the constraints at `u`, with their exact Jacobians as (variable, row)."""

    u: Array
    errors: Array
    error_slopes: Array
    constraints: Array
    constraint_slopes: Array

    @property
    def error_ratio(self) -> float:
        largest = float(np.abs(self.errors).max())
        return largest if isfinite(largest) else NO_ANSWER

    @property
    def breach(self) -> float:
        return float(-np.min(self.constraints, initial=0.0))


class _Iteration(NamedTuple):
    number: Array
    current: Linearisation
    damping: Array
    power: Array
    adam_state: Any
    converged: Array


def descend(descent: Descent, packs: PackedProblem, starts: Start) -> Point:
    """The best point of each lane; every array has the lanes as its first axis."""
    return map_lanes(partial(_descend_lane, descent), packs, starts)


def map_lanes(function: Callable[[PackedProblem, Start], Any], packs: PackedProblem, starts: Start) -> Any:
    import jax

    if len(starts.u) > 1:
        return jax.vmap(function)(packs, starts)
    # Loops under `vmap` mask all that they carry, which a single lane need not compile.
    alone = function(*jax.tree.map(lambda leaf: leaf[0], (packs, starts)))
    return jax.tree.map(lambda leaf: leaf[None], alone)


def _descend_lane(descent: Descent, packed: PackedProblem, start: Start) -> Point:
    """The circuit stands once in the graph: iteration 0 takes no step, and so evaluates the start."""
    import jax
    import jax.numpy as jnp
    import optax

    objective, settings = descent
    evaluate = jax.jit(partial(linearise, objective, packed))  # traced once, for the shapes and the loop
    blank = jax.tree.map(lambda leaf: jnp.ones(leaf.shape, leaf.dtype), evaluate.eval_shape(start.u))
    count = count_errors(blank.values, packed)
    adam = optax.adam(settings.adam_rate, *settings.adam_decays, eps=settings.adam_epsilon)

    def advance(last: _Iteration) -> _Iteration:
        current, cost = last.current, Cost(count, last.power, settings)
        on_adam = last.number <= start.adam_steps
        norm, penalty = cost.of(current.values)

        # Adam wants only the gradient, which the first round gives.
        rounds = jnp.where(on_adam, jnp.minimum(last.number, 1), settings.newton_rounds)
        lower, upper = start.lower - current.u, start.upper - current.u
        newton = gauss_newton_step(_normalise(current, norm, count), cost, lower, upper, last.damping, rounds)
        adam_step, adam_state = adam.update(finite_or_zero(newton.gradient), last.adam_state)
        step = finite_or_zero(jnp.where(on_adam, adam_step, newton.step))

        moved = evaluate(jnp.clip(current.u + step, start.lower, start.upper))
        new_norm, new_penalty = cost.of(moved.values)
        gain = jnp.log(norm / new_norm) + penalty - new_penalty
        predicted = 1 + penalty - (newton.norm + newton.penalty)
        accepted = on_adam | (gain > 0)
        current = jax.tree.map(lambda new, old: jnp.where(accepted, new, old), moved, current)

        adapted = _adapt_damping(last.damping, gain, predicted, accepted, settings)
        damping = jnp.where(on_adam, last.damping, adapted)
        exhausted = (predicted < settings.little_gain) & (accepted | (predicted < settings.no_gain))
        power = jnp.where(~on_adam & exhausted, jnp.minimum(2 * last.power, start.last_power), last.power)
        worth_a_step = predicted > settings.converged_gain / last.power  # a NaN is not
        converged = ~on_adam & (last.power >= start.last_power) & ~worth_a_step
        return _Iteration(last.number + 1, current, damping, power, adam_state, converged)

    def goes_on(last: _Iteration) -> Array:
        return (last.number <= most_steps) & ~last.converged

    most_steps = start.adam_steps + start.steps
    first = _Iteration(
        number=np.int32(0),
        current=blank._replace(u=start.u),
        damping=np.float64(settings.first_damping),
        power=start.first_power,
        adam_state=adam.init(start.u),
        converged=False,
    )
    return _to_point(jax.lax.while_loop(goes_on, advance, first).current, count)


def _normalise(model: Linearisation, norm: Array, count: int) -> Linearisation:
    """With the errors divided by their norm, and the constraints as they are."""
    import jax.numpy as jnp

    is_error = np.arange(len(model.values)) < 2 * count
    factor = jnp.where(is_error, 1 / norm, 1.0)
    return Linearisation(model.u, model.values * factor, model.slopes * factor[None])


def _adapt_damping(
    damping: Array, gain: Array, predicted: Array, accepted: Array, settings: DescentSettings
) -> Array:
    import jax.numpy as jnp

    factor = jnp.where(accepted, settings.after_poor, settings.after_rejected)
    factor = jnp.where(gain > settings.fair_gain * predicted, 1.0, factor)
    factor = jnp.where(gain > settings.good_gain * predicted, settings.after_good, factor)
    return jnp.maximum(damping * factor, settings.least_damping)


def _to_point(model: Linearisation, count: int) -> Point:
    import jax

    real, imag, constraints = split_row(model.values, count)
    real_slopes, imag_slopes, constraint_slopes = split_row(model.slopes, count)
    errors = jax.lax.complex(real, imag)
    error_slopes = jax.lax.complex(real_slopes, imag_slopes)
    return Point(model.u, errors, error_slopes, constraints, constraint_slopes)
