"""Sampled network data: a measured load, a vendor's part, a transistor."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from optsynth.errors import SpecError

REFERENCE = 50.0
"""Ohm. Every S-matrix inside the program is referred to it."""

_EDGE = 1e-9  # a band edge typed in GHz may differ from the file's own in the last digit
_MOST_SHUNT = 0.05  # in S: how far the file of a two-terminal part may be from a series impedance
_MOST_ESL = 0.95e-9  # henries: with less, it may be a large capacitor above its own resonance


@dataclass(frozen=True, eq=False)
class Noise:
    """Two-port noise parameters: least noise factor (not dB), its source reflection in 50 ohm, Rn in ohm."""

    f: np.ndarray
    least_factor: np.ndarray
    best_reflection: np.ndarray
    resistance: np.ndarray


@dataclass(frozen=True, eq=False)
class Measured:
    """S-parameters in 50 ohm, as (frequency, port, port), at strictly rising frequencies."""

    path: Path
    f: np.ndarray
    s: np.ndarray
    noise: Noise | None = None

    @property
    def ports(self) -> int:
        return self.s.shape[-1]

    @property
    def span(self) -> tuple[float, float]:
        return float(self.f[0]), float(self.f[-1])

    def covers(self, low: float, high: float) -> bool:
        return bool(self.f[0] * (1 - _EDGE) <= low and high <= self.f[-1] * (1 + _EDGE))

    def at(self, f: np.ndarray) -> np.ndarray:
        """S interpolated linearly; never extrapolated."""
        if not self.covers(np.min(f), np.max(f)):
            raise SpecError(
                f"{self.path}: covers {self.f[0]:.6g} to {self.f[-1]:.6g} Hz, "
                f"but is needed from {np.min(f):.6g} to {np.max(f):.6g} Hz"
            )
        if len(self.f) == 1:
            return np.broadcast_to(self.s[0], (*np.shape(f), self.ports, self.ports)).copy()
        below = np.clip(np.searchsorted(self.f, f) - 1, 0, len(self.f) - 2)
        share = np.clip((f - self.f[below]) / (self.f[below + 1] - self.f[below]), 0, 1)[..., None, None]
        return self.s[below] + share * (self.s[below + 1] - self.s[below])


def series_impedance(s: np.ndarray) -> np.ndarray:
    """B of a two-port's chain matrix, from S as (..., 2, 2). It stays finite where nothing gets through."""
    (s11, s12), (s21, s22) = np.moveaxis(s, (-2, -1), (0, 1))
    return REFERENCE * ((1 + s11) * (1 + s22) - s12 * s21) / (2 * s21 + 1e-15)


def part_measured(data: Measured) -> str:
    """Whether a file shows an inductor or a capacitor at its lowest frequency above 0 Hz; else it is a block."""
    if data.ports != 2 or data.f[-1] <= 0:
        return "block"
    lowest = np.argmax(data.f > 0)
    f, ((s11, s12), (s21, s22)) = data.f[lowest], data.s[lowest]
    if not s21 or max(abs(s11 + s21 - 1), abs(s22 + s12 - 1), abs(s21 - s12)) > _MOST_SHUNT:
        return "block"
    z = series_impedance(data.s[lowest])
    if -z.imag > abs(z.real):
        return "capacitor"
    return "inductor" if z.imag > 2 * np.pi * f * _MOST_ESL else "block"
