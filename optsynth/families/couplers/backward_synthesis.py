"""Backward couplers of quarter-wave TEM sections.

The coupled wave is the reflection of a stepped line with the sections' even-mode impedances (Fooks and
Zakarevicius, section 8.4), so that line is synthesised, exactly, from the ratio of coupled to through wave.
"""

import math

import numpy as np
from numpy.polynomial import Polynomial, chebyshev, polynomial

from optsynth.families.matching.transformer_synthesis import peel_steps

_NARROWEST = 0.03  # cosine of the edge angle; narrower bands are maximally flat


def even_impedances(coupling: float, sections: int, band: tuple[float, float]) -> list[float]:
    """Normalised, for this coupling in dB with nearly equal ripple over the band. The odd ones are their inverses.

    An odd count gives a symmetric coupler, whose outputs are in quadrature; an even count, one that tapers.
    """
    ratio = 1 / math.sqrt(10 ** (coupling / 10) - 1)
    edge = max(math.cos(math.pi * band[0] / sum(band)), _NARROWEST)
    # In x = cos^2(theta), coupled over through power is (1 - x) times a polynomial, here exact at the nodes.
    rest = Polynomial([1.0, -1.0])
    nodes = edge**2 * (1 + chebyshev.chebpts1((sections + 1) // 2 if sections % 2 else sections)) / 2
    if sections % 2:
        shape = Polynomial.fit(nodes, ratio / np.sqrt(1 - nodes), len(nodes) - 1, domain=(0, edge**2))
        power, inner = rest * shape.convert() ** 2, _in_z(shape.roots())
        zeros = np.concatenate([inner, 1 / inner])
    else:
        miss = Polynomial.fromroots(nodes)
        power = ratio**2 * (1 - miss / miss(1.0))
        zeros = _in_z((power // rest).roots())
    above, below = (polynomial.polyfromroots(z).real for z in ([1.0, *zeros], _in_z((1 + power).roots())))
    at_centre = abs(polynomial.polyval(-1, above) / polynomial.polyval(-1, below))
    above *= math.sqrt(power(0.0) / (1 + power(0.0))) / at_centre * np.sign(above[0] * below[0])
    return peel_steps(above, below, 1.0)


def _in_z(roots: np.ndarray) -> np.ndarray:
    """Roots in x as roots in z = exp(-2j theta), outside the unit circle."""
    z = np.exp(-2j * np.arccos(np.sqrt(roots.astype(complex))))
    return np.where(np.abs(z) > 1, z, 1 / z)
