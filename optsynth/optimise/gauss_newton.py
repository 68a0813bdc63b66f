"""One damped Gauss-Newton step for the p-norm of complex errors, within a box.

The errors and constraints are taken as linear in the step s: e(s) = e + J s, c(s) = c + C s. The step minimises

    N(s) + w Σ b(s)² + λ |s|² / 2,    N = (Σ |e|^p)^(1/p),    b = max(cushion - c, 0),

which is convex. λ is Levenberg's damping. For p = 2 one linear solve would do; for a larger p it takes a few
rounds of Newton's method, projected on the box. They need no new evaluation of the circuit.
"""

from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, solve_unpivoted
from optsynth.optimise.cost import TINY_SQUARE, Cost, Linearisation, split_row


class NewtonRound(NamedTuple):
    """The step so far, and what the linear model predicts there. `gradient` is from before the last round."""

    step: Array
    values: Array
    norm: Array
    penalty: Array
    gradient: Array


def gauss_newton_step(
    model: Linearisation, cost: Cost, lower: Array, upper: Array, damping: Array, rounds: Array
) -> NewtonRound:
    """`model` is scaled so that its norm is 1. `lower` and `upper` bound the step."""
    import jax
    import jax.numpy as jnp

    def improve(_: Array, last: NewtonRound) -> NewtonRound:
        gradient, hessian = cost_derivatives(last.values, model.slopes, last.norm, cost)
        gradient = gradient + damping * last.step
        # A variable is held where it lies on a bound and the gradient presses it outwards.
        held_low = (last.step <= lower) & (gradient >= 0)
        held_high = (last.step >= upper) & (gradient <= 0)
        direction = _newton_direction(gradient, hessian, damping, free=~(held_low | held_high))

        # The line search tries all its lengths at once.
        shares = np.array(cost.settings.step_shares)
        steps = jnp.clip(last.step[None] + shares[:, None] * direction[None], lower[None], upper[None])
        values = model.values[None] + (steps[..., None] * model.slopes[None]).sum(axis=1)
        norms, penalties = cost.of(values)
        best = jnp.argmin(norms + penalties + damping / 2 * (steps**2).sum(axis=1))

        def pick(tried: Array) -> Array:
            return jax.lax.dynamic_index_in_dim(tried, best, keepdims=False, allow_negative_indices=False)

        return NewtonRound(pick(steps), pick(values), pick(norms), pick(penalties), gradient)

    zero = jnp.zeros_like(model.u)
    first = NewtonRound(step=zero, values=model.values, norm=1.0, penalty=0.0, gradient=zero)
    return jax.lax.fori_loop(0, rounds, improve, first)


def cost_derivatives(values: Array, slopes: Array, norm: Array, cost: Cost) -> tuple[Array, Array]:
    """The gradient and Hessian of norm plus penalty, for residuals that are linear in the step.

    Split each error's slopes into a, radial to the error in the complex plane, and t, tangential to it. Then
    ∇|e| = a and ∇²|e| = t tᵀ / |e|. With the weights q = (|e| / N)^(p - 2) / N,

        ∇N = Σ q |e| a,    ∇²N = Σ q ((p - 1) a aᵀ + t tᵀ) - (p - 1) / N ∇N ∇Nᵀ.

    The penalty adds -2 w Σ b C to the gradient, and 2 w C Cᵀ for each breached constraint to the Hessian.
    """
    import jax.numpy as jnp

    power, stiffness = cost.power, 2 * cost.settings.penalty
    real, imag, constraints = split_row(values, cost.error_count)
    real_slopes, imag_slopes, constraint_slopes = split_row(slopes, cost.error_count)

    size = jnp.sqrt(real**2 + imag**2 + TINY_SQUARE)
    weight = jnp.exp((power - 2) * jnp.log(size / norm)) / norm
    cos = (real / size)[None]
    sin = (imag / size)[None]
    radial = real_slopes * cos + imag_slopes * sin
    tangential = imag_slopes * cos - real_slopes * sin
    breaches = cost.breaches(constraints)

    norm_gradient = radial @ (weight * size)
    gradient = norm_gradient - stiffness * constraint_slopes @ breaches

    vectors = jnp.concatenate([radial, tangential, constraint_slopes], axis=1)
    weights = jnp.concatenate([(power - 1) * weight, weight, stiffness * (breaches > 0)])
    rank_one = (power - 1) / norm * jnp.outer(norm_gradient, norm_gradient)
    return gradient, _sum_outer_products(vectors, weights) - rank_one


def _newton_direction(gradient: Array, hessian: Array, damping: Array, free: Array) -> Array:
    """Solves (H + λ I) d = -g among the free variables. The others get 0."""
    import jax.numpy as jnp

    among_free = free[:, None] & free[None]
    damped = hessian * among_free + damping * jnp.eye(len(gradient))
    return -solve_unpivoted(damped, (gradient * free)[:, None])[:, 0]


def _sum_outer_products(vectors: Array, weights: Array) -> Array:
    """As a sum: a CPU hands a matrix product to other threads, which takes longer than one of this size."""
    return ((vectors * weights[None])[:, None] * vectors[None]).sum(axis=-1)
