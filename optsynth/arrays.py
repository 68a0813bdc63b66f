"""One formula, two array libraries.

Models are written against the namespace of their arguments. Given JAX arrays they are traced, compiled and
differentiated; given plain numbers they run at once in NumPy, with no compile and no import of JAX.
"""

import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from jax import Array as JaxArray
else:

    class JaxArray:
        """Stands for `jax.Array` at run time, so that annotations do not import JAX."""


# What functions give. A result is a JAX array if any argument was one, but it is typed as NumPy's, whose
# interface the two share: on a union of both, a type checker can follow neither `abs` nor `np.real`.
RealArray: TypeAlias = NDArray[np.float64]
"""Real values, in the shape to which the arguments broadcast; with no axis, a scalar."""

ComplexArray: TypeAlias = NDArray[np.complex128]
"""Complex values, likewise."""

# What they take.
Real: TypeAlias = float | NDArray[np.floating] | JaxArray
"""One real number, or an array of them that broadcasts against the other arguments."""

Complex: TypeAlias = complex | NDArray[np.inexact] | JaxArray
"""One number, real or complex, or such an array of them."""

Matrices: TypeAlias = NDArray[np.number] | JaxArray
"""Network parameters in the shape (..., port, port)."""

RealLike: TypeAlias = (
    Real | np.floating | np.integer | NDArray[np.integer] | Sequence[Real] | Sequence[Sequence[float]]
)
"""What a public function takes for a `Real`: also whole numbers and lists."""

Array: TypeAlias = Any
"""A number or an array of either library and of any kind, indices too. Prefer the aliases above."""

_PLAIN = frozenset((np.ndarray, np.float64, float, int, bool, str, dict, type(None)))


def namespace(*values: Any) -> Any:
    """`jax.numpy` if any value, or any member of a tuple, is a JAX array; else NumPy."""
    jax = sys.modules.get("jax")
    return jax.numpy if jax is not None and _holds(values, jax.Array) else np


def _holds(values: tuple, array_type: type) -> bool:
    for value in values:
        if type(value) in _PLAIN:  # far quicker than the other tests
            continue
        if _holds(value, array_type) if isinstance(value, tuple) else isinstance(value, array_type):
            return True
    return False


def fold(step: Callable[..., Any], carry: Any, rows: tuple[Array, ...], xp: Any) -> Any:
    """`carry = step(carry, *row)` over the leading axis of `rows`. Under JAX the graph holds one step."""
    if xp is np:
        for row in zip(*rows, strict=True):
            carry = step(carry, *row)
        return carry
    return sys.modules["jax"].lax.scan(lambda state, row: (step(state, *row), None), carry, rows)[0]


def take(table: Array, index: Array) -> Array:
    """Rows of a table, by indices that are known to lie inside it."""
    xp = namespace(table, index)
    return table[index] if xp is np else xp.asarray(table).at[index].get(mode="promise_in_bounds")


def whole(value: Array) -> Array:
    """The same array or tuple of arrays. XLA then works it out once, and not anew for each entry that uses it.

    On a CPU this takes effect only in `solver.compiled`, whose compiler options keep the barrier.
    """
    return value if namespace(value) is np else sys.modules["jax"].lax.optimization_barrier(value)


def solve_unpivoted(matrix: Array, right: Array) -> Array:
    """Gauss-Jordan on (row, column, ...), for matrices whose leading minors cannot vanish.

    Many small systems run faster as array arithmetic than through LAPACK, and on any device alike.
    """
    xp = namespace(matrix, right)
    size = matrix.shape[0]
    rows = xp.arange(size).reshape(size, *[1] * (matrix.ndim - 1))

    def eliminate(system: Array, pivot: Array) -> Array:
        row = system[pivot] / system[pivot, pivot]
        return xp.where(rows == pivot, row[None], system - system[:, pivot][:, None] * row[None])

    return fold(eliminate, xp.concatenate([matrix, right], axis=1), (xp.arange(size),), xp)[:, size:]
