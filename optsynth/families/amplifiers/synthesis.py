"""Stability and gain of a two-port (Fooks and Zakarevicius, chapter 11). S is (..., port, port) in 50 ohm."""

import numpy as np

from optsynth.goals.stability import rollett

_LEAST_FEEDBACK = 1e-15  # as in K, so that their product holds for a unilateral device too


def most_gain(s: np.ndarray) -> np.ndarray:
    """The maximum available gain, or the maximum stable gain where K is below 1."""
    k = np.maximum(rollett(np.moveaxis(s, (-2, -1), (0, 1))), 1.0)
    return np.abs(s[..., 1, 0]) ** 2 / _feedback(s) / (k + np.sqrt(k**2 - 1))


def conjugate_match(s: np.ndarray) -> tuple[complex, complex]:
    """The source and load reflections that match both ports; where none do, those that would without S12."""
    s11, s22, determinant = complex(s[0, 0]), complex(s[1, 1]), complex(np.linalg.det(s))
    if rollett(s) <= 1 or abs(determinant) >= 1:
        return s11.conjugate(), s22.conjugate()

    def facing(own: complex, other: complex) -> complex:
        b = 1 + abs(own) ** 2 - abs(other) ** 2 - abs(determinant) ** 2
        c = own - determinant * other.conjugate()
        return 2 * c.conjugate() / (b + max(b**2 - 4 * abs(c) ** 2, 0.0) ** 0.5)

    return facing(s11, s22), facing(s22, s11)


def input_reflection(s: np.ndarray, load: np.ndarray) -> np.ndarray:
    """At port 1, with this reflection at port 2."""
    return s[..., 0, 0] + s[..., 0, 1] * s[..., 1, 0] * load / (1 - s[..., 1, 1] * load)


def _feedback(s: np.ndarray) -> np.ndarray:
    return np.maximum(np.abs(s[..., 0, 1] * s[..., 1, 0]), _LEAST_FEEDBACK)
