"""The resonances of a closed metal box whose floor is covered by a dielectric.

The modes have no magnetic field (LSM) or no electric field (LSE) normal to the floor, and m and n half waves along
the sides. Across the height they resonate as two shorted lines in series. Fooks and Zakarevicius, section 4.5.4,
give an estimate of the lowest; these are the exact roots.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, takewhile
from math import hypot, pi, sqrt
from typing import NamedTuple

import numpy as np

from optsynth.lines.base import C0

_POINTS = 400  # of a scan for roots: those of one m and n lie far apart, unless the box is many waves high


class Cavity(NamedTuple):
    """`air` is the height above the dielectric, and may be 0."""

    length: float
    width: float
    dielectric: float
    air: float
    er: float

    def resonances(self, low: float, high: float) -> Iterator[float]:
        """All between these frequencies, in no order."""
        most = 2 * pi * high * sqrt(self.er) / C0
        for m in takewhile(lambda m: m * pi / self.length < most, count()):
            for n in takewhile(lambda n: self._along_floor(m, n) < most, count()):  # noqa: B023
                along = self._along_floor(m, n)
                if m and n:
                    yield from _roots(partial(self._lsm, along), low, high)
                if m or n:
                    yield from _roots(partial(self._lse, along), low, high)

    def lowest_resonance(self) -> float:
        """It lies between those of the box when it is full and when it is empty."""
        sides = sorted((self.length, self.width, self.dielectric + self.air))
        empty = C0 / 2 * hypot(1 / sides[1], 1 / sides[2])
        return min(self.resonances(0.99 * empty / sqrt(self.er), 1.01 * empty))

    def _along_floor(self, m: int, n: int) -> float:
        return pi * hypot(m / self.length, n / self.width)

    def _layers(self, along: float, f: np.ndarray) -> list["_Layer"]:
        k0 = 2 * pi * f / C0
        return [_Layer.of(er * k0**2 - along**2, h) for er, h in ((self.er, self.dielectric), (1, self.air))]

    def _lsm(self, along: float, f: np.ndarray) -> np.ndarray:
        below, above = self._layers(along, f)
        return below.square * below.sine / self.er * above.cosine + above.square * above.sine * below.cosine

    def _lse(self, along: float, f: np.ndarray) -> np.ndarray:
        below, above = self._layers(along, f)
        return below.sine * above.cosine + above.sine * below.cosine


class _Layer(NamedTuple):
    """k², sin(k h) / k and cos(k h), for the wavenumber k across it. Where k is imaginary, both are over cosh."""

    square: np.ndarray
    sine: np.ndarray
    cosine: np.ndarray

    @classmethod
    def of(cls, square: np.ndarray, height: float) -> "_Layer":
        k = np.sqrt(np.abs(square)) + 1e-30
        sine = np.where(square > 0, np.sin(k * height), np.tanh(k * height)) / k
        return cls(square, sine, np.where(square > 0, np.cos(k * height), 1.0))


def _roots(residual: Callable[[np.ndarray], np.ndarray], low: float, high: float) -> Iterator[float]:
    from scipy.optimize import brentq

    f = np.linspace(low, high, _POINTS)
    for before in np.flatnonzero(np.diff(residual(f) > 0)):
        yield brentq(residual, f[before], f[before + 1])
