"""Sine and cosine from the Pade approximant of exp(jx): XLA calls its own an element at a time.

It gives the tangent of half the angle, from which both follow. XLA never repeats a division, so the polynomials
are worked out once, and not in every array that uses them.
"""

from functools import cache
from math import comb, perm, pi
from typing import Any

import numpy as np

from optsynth.arrays import Array, namespace

_PI_REST = 1.2246467991473532e-16  # pi less its nearest double
_DEGREE = 11  # leaves an error below 1e-16 within half a turn of zero
_OFF_POLE = 1e-100  # keeps the tangent and its square finite at half a turn


def sin_cos(angle: Array) -> tuple[Array, Array]:
    return (np.sin(angle), np.cos(angle)) if namespace(angle) is np else _traced()(angle)


@cache
def _traced() -> Any:
    import jax
    import jax.numpy as jnp

    @jax.custom_jvp
    def both(angle: Array) -> tuple[Array, Array]:
        turns = jnp.floor(angle * (0.5 / pi) + 0.5)
        x = angle - turns * (2 * pi) - turns * (2 * _PI_REST)
        square, parts = x * x, [0.0, 0.0]
        for n in reversed(range(_DEGREE + 1)):
            parts[n % 2] = parts[n % 2] * square + (-1) ** (n // 2) * comb(_DEGREE, n) / perm(2 * _DEGREE, n)
        tangent = x * parts[1] / (parts[0] + _OFF_POLE)
        scale = 1 / (1 + tangent * tangent)
        return 2 * tangent * scale, (1 - tangent * tangent) * scale

    @both.defjvp
    def _(primals: tuple[Array], tangents: tuple[Array]) -> tuple[Any, Any]:
        sin, cos = both(primals[0])
        return (sin, cos), (cos * tangents[0], -sin * tangents[0])

    return both
