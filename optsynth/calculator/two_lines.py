"""The propagation constant from two lines that differ only in length.

With T the transfer matrices, T_long inv(T_short) is similar to diag(exp(-gamma d), exp(gamma d)) for the
extra length d. Its eigenvalues therefore do not depend on the launches or on the line's impedance, provided
that both lines have the same launches.
"""

from typing import NamedTuple

import numpy as np

from optsynth.elements.measured import Measured
from optsynth.errors import SpecError
from optsynth.spec.units import format_band

FEWEST_POINTS = 16  # two for each part of the band in which the fit looks for scatter
_LEAST_PHASE = 0.05  # radians: two lines that differ by less are the same line measured twice
_MOST_STRAY_TURN = 0.3  # of the phase at 0 Hz from a whole turn; at 0.5 the count would be a guess
_LEAST_TRANSMISSION = 1e-4  # -80 dB: below this lies an analyser's noise


class ExtraLength(NamedTuple):
    """The extra length alone: gamma d at each frequency, in Np + j rad."""

    f: np.ndarray
    gamma_length: np.ndarray
    warnings: list[str]


def extra_line(first: Measured, second: Measured, band: tuple[float, float]) -> ExtraLength:
    """Either file may be the longer line."""
    names = f"{first.path} and {second.path}"
    # Interpolating a turning phasor would shrink it, and so add loss: only shared frequencies are used.
    f, i, j = np.intersect1d(first.f.round(), second.f.round(), return_indices=True)
    inside = (f > 0) & (f >= band[0] * (1 - 1e-9)) & (f <= band[1] * (1 + 1e-9))
    f, a, b = f[inside], first.s[i[inside]], second.s[j[inside]]
    if f.size < FEWEST_POINTS:
        raise SpecError(
            f"{names} share {f.size} frequencies in {format_band(band)}, and {FEWEST_POINTS} are needed; "
            "measure both with the same sweep, or widen --band"
        )
    for file, s in (first, a), (second, b):
        if np.abs(s[:, 1, 0]).min() < _LEAST_TRANSMISSION:
            raise SpecError(
                f"{file.path}: S21 falls below -80 dB in {format_band(band)}; is it a through line?"
            )

    warnings = []
    if min(np.abs(s[:, 0, 1]).min() for s in (a, b)) < _LEAST_TRANSMISSION:
        growth = a[:, 1, 0] / b[:, 1, 0]
        warnings.append(
            "S12 was not measured (or S21, from port 2), so the launches' reflections are not removed"
        )
    else:
        growth = _forward_eigenvalue(_transfer(b) @ np.linalg.inv(_transfer(a)))

    phase = np.unwrap(np.angle(growth))
    slope, at_dc = np.polyfit(f / f[-1], phase, 1)
    if abs(slope) < _LEAST_PHASE:
        raise SpecError(f"{names} differ by under 3 degrees in {format_band(band)}: are they the same line?")
    # Whole turns are known from the delay: the phase of a line runs to zero at 0 Hz.
    turns = round(at_dc / (2 * np.pi))
    if abs(at_dc / (2 * np.pi) - turns) > _MOST_STRAY_TURN:
        raise SpecError(
            f"the phase between {names} does not run to zero at 0 Hz, so its whole turns are unknown; "
            "start --band lower, and check that both have the same launches"
        )
    if np.abs(np.diff(phase)).max() > np.pi / 2:
        warnings.append("the phase moves by over 90 degrees between points, so whole turns may be lost")
    return ExtraLength(
        f, np.sign(slope) * (np.log(np.abs(growth)) + 1j * (phase - 2 * np.pi * turns)), warnings
    )


def _transfer(s: np.ndarray) -> np.ndarray:
    """(b1, a1) from (a2, b2)."""
    s11, s12, s21, s22 = s.reshape(-1, 4).T
    return (np.array([s12 * s21 - s11 * s22, s11, -s22, np.ones_like(s11)]) / s21).T.reshape(-1, 2, 2)


def _forward_eigenvalue(m: np.ndarray) -> np.ndarray:
    """exp(gamma d), as the mean of what the two directions measure."""
    half = (m[:, 1, 1] - m[:, 0, 0]) / 2
    root = np.sqrt(half**2 + m[:, 0, 1] * m[:, 1, 0])
    # A launch passes more than it reflects, so the forward wave's eigenvalue is the one nearer m22.
    root = np.where((root * half.conj()).real < 0, -root, root)
    return (m[:, 0, 0] + half + root) / np.sqrt(np.linalg.det(m))
