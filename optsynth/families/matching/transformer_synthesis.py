"""The exact equal-ripple quarter-wave transformer."""

import math

import numpy as np
from numpy.polynomial import polynomial

_NARROWEST = 1e-3  # cosine of the edge angle; narrower bands are maximally flat to rounding


def chebyshev_impedances(source: float, load: float, sections: int, band: tuple[float, float]) -> list[float]:
    """From source to load. A band of one frequency gives the maximally flat design.

    In z = exp(-2j theta) the reflection is a ratio of polynomials whose roots are known in closed form; peeling
    it one step at a time gives each junction's reflection, with no small-reflection approximation.
    """
    if math.isclose(source, load, rel_tol=1e-9):
        return [source] * sections
    edge = max(_edge_cosine(band), _NARROWEST)
    angles = (2 * np.arange(sections) + 1) * np.pi / (2 * sections)
    spread = math.asinh(1 / _ripple(load / source, sections, edge)) / sections
    zeros, poles = (np.exp(-2j * np.arccos(edge * np.cos(angles + 1j * y))) for y in (0.0, spread))
    above = polynomial.polyfromroots(zeros).real
    below = polynomial.polyfromroots(np.where(np.abs(poles) > 1, poles, 1 / poles)).real
    above *= (load - source) / (load + source) * below.sum() / above.sum()
    return peel_steps(above, below, source)


def peel_steps(above: np.ndarray, below: np.ndarray, source: float) -> list[float]:
    """The impedances of the stepped line whose reflection is this ratio of polynomials in z."""
    impedances = [source]
    for _ in range(len(below) - 1):
        step = above[0] / below[0]
        above, below = (above - step * below)[1:], (below - step * above)[:-1]
        impedances.append(float(impedances[-1] * (1 + step) / (1 - step)))
    return impedances[1:]


def chebyshev_return_loss(ratio: float, sections: int, band: tuple[float, float]) -> float:
    """In dB: the best that this many lossless quarter-wave sections can hold over the band."""
    edge = _edge_cosine(band)
    ripple = _ripple(ratio, sections, edge) if edge > 1e-12 else 0.0
    return 10 * math.log10(1 + ripple**-2) if ripple > 1e-100 else math.inf


def _edge_cosine(band: tuple[float, float]) -> float:
    return math.cos(math.pi * band[0] / (band[0] + band[1]))


def _ripple(ratio: float, sections: int, edge: float) -> float:
    return abs(ratio - 1) / (2 * math.sqrt(ratio)) / math.cosh(sections * math.acosh(1 / edge))
