"""The capacitance matrix of thin strips side by side, by a method of moments that is small enough to differentiate.

Each strip carries a few line charges at Chebyshev nodes, which stand for a polynomial times the singularity of its
edges. The potential of a line charge is that of a row of images, whose strengths are fitted to the layers' spectrum.
"""

from math import log, pi
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, namespace, whole
from optsynth.lines.formulas.matrices import solve, triangle

WIDEST = 8.0
"""In distances to the nearest plane. What a strip has beyond this width is a parallel-plate capacitor."""

_CHARGES = 6  # on each strip: they resolve a gap of a twentieth of its width to 1 %
_ANGLES = (np.arange(_CHARGES)[::-1] + 0.5) * pi / _CHARGES
_PLACES = (1 + np.cos(_ANGLES)) / 2  # as shares of the width
_ORDERS = np.arange(1, _CHARGES)
_CHEBYSHEV = np.cos(np.outer(_ANGLES, _ORDERS))
# The logarithm of the squared distance within a strip of width 1, as its Chebyshev series has it.
_OWN_LOGARITHM = -2 * log(4) - (_CHEBYSHEV * (4 / _ORDERS)) @ _CHEBYSHEV.T

# In distances to the nearest plane: the images' depths, and the wavenumbers at which they are fitted.
_DEPTHS = 2 * np.array([1, 1.3, 1.8, 2.6, 4, 6.5, 11, 20, 40, 100])
_WAVENUMBERS = np.geomspace(2e-3, 12, 40)
_WEIGHTS = 1 / np.minimum(_WAVENUMBERS, 1)
_FIT = np.linalg.pinv(-np.expm1(-np.outer(_WAVENUMBERS, _DEPTHS)) * _WEIGHTS[:, None]) * _WEIGHTS


class Layers(NamedTuple):
    """The dielectrics below and above the strips, each as far as a ground plane. Above, there may be none."""

    er_below: Array
    below: Array
    er_above: Array
    above: Array | None


def capacitances(widths: Array, gaps: Array, layers: Layers) -> tuple[Array, Array]:
    """Maxwell's matrix per metre over eps0, and the capacitance that each strip would have alone.

    The strips lie along the last axis of `widths` and `gaps`, and the layers have the axes before it.
    """
    xp = namespace(widths, gaps, layers)
    *batch, count = widths.shape
    nearest = layers.below if layers.above is None else xp.minimum(layers.below, layers.above)
    strengths = _image_strengths(layers, nearest)[..., None, :]
    middles = xp.maximum(widths - WIDEST * nearest[..., None], 0.0)
    per_width = layers.er_below / layers.below + (
        0.0 if layers.above is None else layers.er_above / layers.above
    )
    plates = middles * per_width[..., None]
    widths, gaps = (widths - middles) / nearest[..., None], gaps / nearest[..., None]
    lefts = (widths[..., :-1] + gaps) @ np.triu(np.ones((count - 1, count)), 1)
    x = (lefts[..., None] + widths[..., None] * _PLACES).reshape(*batch, -1)
    owners = np.repeat(np.eye(count), _CHARGES, axis=0)
    # Potentials are mutual, so their many logarithms are taken for the upper triangle only.
    row, column = np.triu_indices(len(owners))
    is_own, square = row // _CHARGES == column // _CHARGES, (x[..., row] - x[..., column]) ** 2
    own = _OWN_LOGARITHM[row % _CHARGES, column % _CHARGES] + 2 * xp.log(widths)[..., row // _CHARGES]
    direct = xp.where(is_own, own, whole(xp.log(xp.where(is_own, 1.0, square))))
    images = (strengths * whole(xp.log(whole(square)[..., None] + _DEPTHS**2))).sum(axis=-1)
    potential = whole((images - strengths.sum(axis=-1) * direct) / (2 * pi))[..., triangle(len(owners))]

    together = owners.T @ solve(potential, xp.broadcast_to(owners, (*batch, *owners.shape)))
    blocks = xp.einsum("...iaib->...iab", potential.reshape(*batch, count, _CHARGES, count, _CHARGES))
    alone = solve(blocks, xp.ones((*batch, count, _CHARGES, 1))).sum(axis=(-1, -2))
    return together + plates[..., None] * np.eye(count), alone + plates


def _image_strengths(layers: Layers, nearest: Array) -> Array:
    """The spectrum of the potential, times the wavenumber, is the sum of strength · (1 - exp(-k · depth))."""
    xp = namespace(layers, nearest)

    def admittance(er: Array, depth: Array | None) -> Array:
        fill = 1.0 if depth is None else xp.tanh(_WAVENUMBERS * (depth / nearest)[..., None])
        return er[..., None] / fill

    return 1 / (admittance(*layers[:2]) + admittance(*layers[2:])) @ _FIT.T
