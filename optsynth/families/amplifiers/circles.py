"""The reflections at which a two-port has one gain, one noise figure, or the edge of stability.

They are circles (Fooks and Zakarevicius, 11.2 to 11.5). S is (port, port) in 50 ohm. `port` is 0 for the source's
reflection and 1 for the load's.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np


class Circle(NamedTuple):
    centre: complex
    radius: float


class NoiseParameters(NamedTuple):
    """The noise factor from a source of reflection Γ is least + rise |Γ - best|² / (1 - |Γ|²)."""

    least: float
    best: complex
    rise: float

    @classmethod
    def through(cls, sources: Sequence[complex], factors: Sequence[float]) -> Self:
        """From the noise factors at four sources that lie on no one circle: F (1 - |Γ|²) is linear in four unknowns."""
        at = np.array(sources)
        terms = np.column_stack([np.ones(4), np.abs(at) ** 2, -2 * at.real, -2 * at.imag])
        constant, square, real, imag = np.linalg.solve(terms, np.multiply(factors, 1 - np.abs(at) ** 2))
        total, pull = constant + square, complex(real, imag)
        rise = float(total + np.sqrt(max(total**2 - 4 * abs(pull) ** 2, 0.0))) / 2
        return cls(rise - square, pull / rise if rise else 0j, rise)

    def circle(self, factor: float) -> Circle:
        excess = (factor - self.least) / self.rise
        radius = np.sqrt(excess * (excess + 1 - abs(self.best) ** 2)) / (1 + excess)
        return Circle(self.best / (1 + excess), float(radius))


def stability_circle(s: np.ndarray, port: int) -> Circle:
    """On it, the other port reflects all that it is sent."""
    pull, spread = _terms(s, port)
    with np.errstate(all="ignore"):
        return Circle(complex(pull.conjugate() / spread), float(abs(s[0, 1] * s[1, 0] / spread)))


def gain_circle(s: np.ndarray, port: int, gain: float) -> Circle:
    """For this ratio of powers, with the other port matched: the available gain, or at the load the operating gain."""
    pull, spread = _terms(s, port)
    share, feedback = gain / abs(s[1, 0]) ** 2, abs(s[0, 1] * s[1, 0])
    passing = 1 - abs(s[1 - port, 1 - port]) ** 2 - spread  # 2 K |S12 S21|, which holds without feedback too
    size = np.sqrt(max(1 - passing * share + (feedback * share) ** 2, 0.0))
    scale = 1 + share * spread
    return Circle(complex(share * pull.conjugate() / scale), float(size / abs(scale)))


def _terms(s: np.ndarray, port: int) -> tuple[np.complex128, np.float64]:
    own, other, determinant = s[port, port], s[1 - port, 1 - port], np.linalg.det(s)
    return own - determinant * other.conjugate(), abs(own) ** 2 - abs(determinant) ** 2
