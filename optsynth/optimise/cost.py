"""What a descent minimises: the p-norm of the goals' errors, and a penalty on the constraints.

This is least-pth approximation: the norm is smooth, and tends to the largest error ratio as p grows.
"""

from typing import NamedTuple

from optsynth.arrays import Array
from optsynth.optimise.packing import Objective, PackedProblem, residuals
from optsynth.optimise.settings import DescentSettings

TINY_SQUARE = 1e-200  # keeps the logarithm of an error of exactly 0 finite


class Linearisation(NamedTuple):
    """The residuals at `u` as one real row, and their slopes as (variable, row).

    The row holds the errors' real parts, their imaginary parts, then the constraints: few and large real
    arrays compile faster than many small or complex ones.
    """

    u: Array
    values: Array
    slopes: Array


def residual_row(objective: Objective, packed: PackedProblem, u: Array) -> Array:
    import jax.numpy as jnp

    errors, constraints = residuals(objective, packed, u)
    return jnp.concatenate([errors.real, errors.imag, constraints])


def linearise(objective: Objective, packed: PackedProblem, u: Array) -> Linearisation:
    """Exactly, in forward mode: there are fewer variables than residuals."""
    import jax
    import jax.numpy as jnp

    def along(direction: Array) -> tuple[Array, Array]:
        return jax.jvp(lambda at: residual_row(objective, packed, at), (u,), (direction,))

    values, slopes = jax.vmap(along, out_axes=(None, 0))(jnp.eye(len(u)))
    return Linearisation(u, values, slopes)


class Cost(NamedTuple):
    """The cost of rows that hold `error_count` complex errors, at p = `power`."""

    error_count: int
    power: Array
    settings: DescentSettings

    def breaches(self, constraints: Array) -> Array:
        return (self.settings.cushion - constraints).clip(min=0.0)

    def of(self, row: Array) -> tuple[Array, Array]:
        """The norm (Σ |e|^p)^(1/p), and the penalty w Σ breach²."""
        import jax.numpy as jnp

        real, imag, constraints = split_row(row, self.error_count)
        # In logarithms and relative to the largest, since |e|^256 overflows.
        logs = jnp.log(real**2 + imag**2 + TINY_SQUARE) / 2
        largest = logs.max(axis=-1)
        powers = jnp.exp(self.power * (logs - largest[..., None]))
        norm = jnp.exp(largest + jnp.log(powers.sum(axis=-1)) / self.power)
        penalty = self.settings.penalty * (self.breaches(constraints) ** 2).sum(axis=-1)
        return norm, penalty


def count_errors(row: Array, packed: PackedProblem) -> int:
    return (len(row) - len(packed.program.constraints)) // 2


def split_row(row: Array, count: int) -> tuple[Array, Array, Array]:
    """The errors' real parts, their imaginary parts, and the constraints."""
    return row[..., :count], row[..., count : 2 * count], row[..., 2 * count :]


def finite_or_zero(values: Array) -> Array:
    import jax.numpy as jnp

    return jnp.where(jnp.isfinite(values), values, 0.0)
