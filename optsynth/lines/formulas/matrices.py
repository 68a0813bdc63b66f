"""Linear systems and eigenvectors of small matrices, as (..., row, column).

Under JAX they are array arithmetic, with derivatives by the implicit function theorem. Its own routines call LAPACK,
which waits for XLA's threads on a stack of matrices, and so hangs once each core runs a search of its own.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from optsynth.arrays import Array, fold, namespace, whole

# Of Jacobi's method, beyond the binary logarithm of the size: it then converges to rounding.
_SPARE_SWEEPS = 4


def triangle(size: int) -> np.ndarray:
    """Where each entry of a symmetric matrix stands in its upper triangle."""
    places = np.zeros((size, size), np.int32)
    places[np.triu_indices(size)] = np.arange(size * (size + 1) // 2)
    return np.maximum(places, places.T)


def solve(matrix: Array, right: Array, product: Callable[[Array], Array] | None = None) -> Array:
    """`product` multiplies by the matrix. If it is given, it is differentiated in the place of the matrix."""
    xp = namespace(matrix, right)
    if xp is np:
        return np.linalg.solve(matrix, right)
    import jax

    inverse = _invert(jax.lax.stop_gradient(matrix), xp)
    return jax.lax.custom_linear_solve(
        product or (lambda x: matrix @ x),
        xp.asarray(right),
        lambda _, values: inverse @ values,
        lambda _, values: inverse.swapaxes(-1, -2) @ values,
    )


def _invert(matrix: Array, xp: Any) -> Array:
    """Jordan's exchanges in place, each on the largest entry of its column among the rows that are left."""
    size = matrix.shape[-1]
    places = np.arange(size)

    def exchange(state: tuple[Array, Array], step: Array) -> tuple[Array, Array]:
        table, steps = state
        column = xp.take(table, step, axis=-1, mode="clip")
        chosen = xp.argmax(xp.where(steps < 0, column.real**2 + column.imag**2, -1.0), axis=-1)[..., None]
        row = xp.take_along_axis(table, chosen[..., None], axis=-2, mode="clip")
        is_row, is_column = places == chosen, places == step
        per_pivot = 1 / xp.take(row, step, axis=-1, mode="clip")[..., None]
        # These are taken out first, so that the table can be changed in place.
        down, across = whole((xp.where(is_row, 1.0, column), xp.where(is_column, -1.0, row) * per_pivot))
        rest = xp.where(is_row[..., None] | is_column, 0.0, table)
        return rest - down[..., None] * across, xp.where(is_row, step, steps)

    table, steps = fold(exchange, (matrix, xp.full(matrix.shape[:-1], -1, places.dtype)), (places,), xp)
    rows = (places * (steps[..., None, :] == places[:, None])).sum(axis=-1)
    by_row = xp.take_along_axis(table, rows[..., None], axis=-2, mode="clip")
    return xp.take_along_axis(by_row, steps[..., None, :], axis=-1, mode="clip")


def eigenvectors(a: Array, b: Array) -> Array:
    """The columns v with a v = λ b v and vᵀ b v = 1, in any order, of two symmetric matrices of which `b` is positive.

    They have derivatives only where no two λ are the same.
    """
    if namespace(a, b) is not np:
        return _traced_eigenvectors()(a, b)[1]
    root = np.linalg.inv(np.linalg.cholesky(b)).T
    return root @ np.linalg.eigh(root.T @ a @ root)[1]


@cache
def _traced_eigenvectors() -> Any:
    import jax
    import jax.numpy as jnp

    @jax.custom_jvp
    def both(a: Array, b: Array) -> tuple[Array, Array]:
        places = np.arange(len(a))

        def orthogonalise(v: Array, step: Array) -> Array:
            overlaps = v[:, step] @ b @ v
            shares = jnp.where(places > step, overlaps / overlaps[step], 0.0)
            return (v - v[:, step, None] * shares) / jnp.where(places == step, jnp.sqrt(overlaps[step]), 1.0)

        def rotate(v: Array, partners: Array) -> Array:
            weighted, other = a @ v, v[:, partners]
            own, mutual = (v * weighted).sum(axis=0), (other * weighted).sum(axis=0) * (partners != places)
            split = own - own[partners] + jnp.where(partners > places, 1e-300, -1e-300)
            angle = jnp.arctan((mutual + mutual[partners]) / split) / 2
            return v * jnp.cos(angle) + other * jnp.sin(angle)

        v = fold(orthogonalise, jnp.eye(len(a)), (places,), jnp)
        v = fold(rotate, v, (_pairings(len(a)),), jnp)
        return (v * (a @ v)).sum(axis=0), v

    @both.defjvp
    def _(primals: tuple[Array, Array], tangents: tuple[Array, Array]) -> tuple[Any, Any]:
        values, v = both(*primals)
        by_a, by_b = (v.T @ tangent @ v for tangent in tangents)
        change, own = by_a - by_b * values, np.eye(len(v), dtype=bool)
        mixing = jnp.where(own, -by_b / 2, change / jnp.where(own, 1.0, values - values[:, None]))
        return (values, v), (jnp.diagonal(change), v @ mixing)

    return both


def _pairings(size: int) -> np.ndarray:
    """Each column's partner in each round of Jacobi's method. In a sweep, each meets every other once."""
    places = np.arange(size)
    return np.tile((places[:, None] - places) % size, (size.bit_length() + _SPARE_SWEEPS, 1))
