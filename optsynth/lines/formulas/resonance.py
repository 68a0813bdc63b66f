"""The root of a transverse-resonance condition, in a fixed number of steps so that it can be traced."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from optsynth.arrays import Real, RealArray, namespace

_CELLS = 64  # two rounds leave 1/4096 of the span, from which two Newton steps reach double precision


def rising_root(residual: Callable[[Real], Real], high: Real) -> Real:
    """The one point between 0 and `high` at which `residual` passes from negative to positive.

    Two rounds on a grid bracket it, then two Newton steps make it exact and carry the derivatives.
    """
    middle = residual(high / 2)
    xp = namespace(middle)
    low, cell = xp.zeros_like(middle), high
    for _ in range(2):
        cell = cell / _CELLS
        low = low + cell * xp.sum(residual(low + cell * leading(np.arange(1, _CELLS), low)) < 0, axis=0)
    root, step = low + cell / 2, 1e-7 * high
    for _ in range(2):
        value, beyond = xp.asarray(residual(root + step * leading([0, 1], root)))
        root = root - value * step / (beyond - value)
    return root


def leading(values: ArrayLike, like: Real) -> RealArray:
    """`values` along a new first axis: several evaluations in one call compile much faster than apart."""
    return np.reshape(np.asarray(values, dtype=float), (-1,) + (1,) * np.ndim(like))
