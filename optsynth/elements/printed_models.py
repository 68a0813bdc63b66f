"""The two-ports of an interdigital capacitor and of a meander inductor.

Both begin with the capacitance matrices of all their strips, and take loss and dispersion from a lone strip. In a part
that is short against the wavelength, the pattern of voltages and currents over the strips is known. So the matrices
reduce to a pair of lines, or to one, and no system is solved at each frequency. Loss, strays and the first
self-resonance follow from the sizes. `benchmarks/printed_parts.py` holds both to the field solver.
"""

from collections.abc import Sequence
from math import pi
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, fold, namespace
from optsynth.elements.cell import Cell
from optsynth.elements.cell_models import Conditions, TwoPorts, cell_model
from optsynth.elements.complex_parts import reciprocal
from optsynth.elements.measured import REFERENCE
from optsynth.lines.base import C0, EPS0, ETA0, Wave
from optsynth.lines.formulas.matrices import solve
from optsynth.lines.formulas.multistrip import static_capacitances

_MEAN_DISTANCE = 0.2235  # of a rectangle from itself, geometrically, over the sum of its sides (Grover)
_DOUBLINGS = 6  # a ladder of 64 sections is within 0.02 degrees of a line that is half a wave long
_RESONANCES = 3  # of a comb's fingers, of which the first lies four times above its range

# Fitted by least squares to the field solutions of the benchmark's seeds 0, 1 and 2.
_OUTER_FIELD, _OUTER_AIR, _TIPS_SHIELDED = 0.21, 10.0, 0.02
_CUT_CORNER, _WIDE_CORNER, _SHORT_LEADS = 4.76, 1.70, 0.086
_END_CHARGE, _CORNER_CHARGE, _LINK_SHIELDED = 1.09, 0.77, 0.25


class _Strips(NamedTuple):
    """Capacitance matrices over a lone strip's capacitance, as (use, strip, strip).

    `thinned` is in air too, with the metal receded for Wheeler's rule of loss. That adds the share `thinning` to a lone
    strip's inductance.
    """

    filled: Array
    air: Array
    thinned: Array
    thinning: Array


def _like_strips(on: Conditions, count: int, width: Array, gap: Array) -> _Strips:
    xp = namespace(on.substrate, width, gap)

    def of_use(width: Array, gap: Array) -> tuple[Array, Array]:
        return static_capacitances(on.medium, width * np.ones(count), gap * np.ones(count - 1), on.substrate)

    if xp is np:
        matrices, alone = map(np.stack, zip(*map(of_use, width, gap), strict=True))
    else:
        import jax

        matrices, alone = jax.vmap(of_use)(width, gap)
    filled, air, thinned = (alone[:, n, :1] for n in range(3))
    return _Strips(
        matrices[:, 0] / filled[..., None],
        matrices[:, 1] / air[..., None],
        matrices[:, 2] / air[..., None],
        air / thinned - 1,
    )


def _between(matrix: Array, first: np.ndarray, second: np.ndarray) -> Array:
    """The energy that two patterns over the strips share, as a column of uses."""
    return (matrix * np.outer(first, second)).sum(axis=(1, 2))[:, None]


def _series(alone: Wave, strips: _Strips, inductance: Array, thinned: Array) -> Array:
    """The impedance per metre, from the inductances relative to a lone strip's."""
    lone = alone.gamma * alone.z0
    return lone.real * ((thinned - inductance).real / strips.thinning) + 1j * lone.imag * inductance.real


def _inverse(matrix: Array) -> Array:
    """Of a symmetric matrix of two rows, which is held as its entries 11, 22 and 12."""
    determinant = matrix[0] * matrix[1] - matrix[2] * matrix[2]
    return namespace(matrix).stack([matrix[1], matrix[0], -matrix[2]]) * reciprocal(determinant)


@cell_model
def combs(on: Conditions, fingers: str, waves: Sequence[Wave], *sizes: Array) -> TwoPorts:
    """The fingers of each comb share one voltage, so the two are coupled lines with opposite ends open.

    With the totals Y and Z of the pair, its open-circuit impedances are 1 / Y and the sum over its resonances n of
    2 / (Y + n² pi² / Z). Between opposite ends the terms alternate in sign. Those far above the band are inductors.
    """
    width, gap, length = sizes
    xp, count = namespace(on.f, on.substrate, waves, sizes), int(fingers)
    strips, (alone,) = _like_strips(on, count, width, gap), waves
    second = np.arange(count) % 2.0
    pairs = (1 - second, 1 - second), (second, second), (1 - second, second)
    filled, air, thinned = (xp.stack([_between(matrix, *pair) for pair in pairs]) for matrix in strips[:3])
    outer = 2j * pi * on.f * _outer_capacitance(on, gap, count * (width + gap) - gap)
    y = filled * length * alone.gamma * reciprocal(alone.z0) + np.array([1, 1, -1])[:, None, None] * outer
    series = _series(alone, strips, _inverse(air), _inverse(thinned)) * length

    n = np.arange(_RESONANCES + 1)
    weights = np.array([np.ones(len(n)), np.ones(len(n)), (-1.0) ** n]) * np.where(n, 2, 1)
    rest = np.array([1 / 3, 1 / 3, -1 / 6]) - (weights[:, 1:] / (n[1:] * pi) ** 2).sum(axis=1)
    terms = _inverse(y[:, None] + ((n * pi) ** 2)[:, None, None] * _inverse(series)[:, None])
    z = (weights[..., None, None] * terms).sum(axis=1) + rest[:, None, None] * series
    z11, z22, z21 = z * (1 / REFERENCE)
    scale = reciprocal((1 + z11) * (1 + z22))
    return (Cell(z11 * scale, (z11 * z22 - z21 * z21) * scale, scale, z22 * scale, z21 * scale),)


def _outer_capacitance(on: Conditions, gap: Array, across: Array) -> Array:
    """From each comb's feed to the other comb, less what the ground takes from wide gaps at the tips."""
    depth, er = _image_distance(on) / 2, on.substrate.er
    gained = _OUTER_FIELD * (er + _OUTER_AIR) * depth * depth / (depth + across)
    return EPS0 * (gained - _TIPS_SHIELDED * er * across * gap / (depth + gap))


@cell_model
def meander(on: Conditions, legs: str, waves: Sequence[Wave], *sizes: Array) -> TwoPorts:
    """One current runs to and fro, and the voltage falls evenly along its way.

    That makes one line of the whole. The charge between the legs is a capacitor across it, of the same energy.
    """
    width, gap, length = sizes
    xp, count, (alone,) = namespace(on.f, on.substrate, waves, sizes), int(legs), waves
    strips = _like_strips(on, count, width, gap)
    same, to_and_fro = np.ones(count), (-1.0) ** np.arange(count)
    middles = (np.arange(count) + 0.5) / count - 0.5
    to_ground, of_middles, along = (
        _between(strips.filled, v, v) for v in (same, middles, to_and_fro / count)
    )
    per_metre = alone.gamma * reciprocal(alone.z0)
    across = 1j * REFERENCE * per_metre.imag * length * (of_middles + (along - to_ground) / 12)
    in_air = xp.stack([strips.air, strips.thinned])
    fluxes = solve(in_air, xp.broadcast_to(to_and_fro[:, None], (*in_air.shape[:-1], 1)))
    of_legs = _series(alone, strips, *(fluxes * to_and_fro[:, None]).sum(axis=-2))

    links = (count - 1) * gap + 2 * count * width
    corners = 1j * ETA0 / C0 * on.f * _corner_inductance(on, count, *sizes)
    series = of_legs * length + links * alone.gamma * alone.z0 + corners
    of_turns = to_ground * _END_CHARGE * (width + gap) + count * _CORNER_CHARGE * width
    shunt = per_metre * (to_ground * length + of_turns - (count - 1) * _LINK_SHIELDED * gap)
    a, b, c = _line(series / REFERENCE, shunt * REFERENCE)
    return (Cell(a + across * b, b, c + 2 * across * (a - 1), a + across * b, 1 + across * b),)


def _line(series: Array, shunt: Array) -> tuple[Array, Array, Array]:
    """A, B and C of a line with these totals, as a fine ladder. That compiles far sooner than complex roots do."""

    def double(half: tuple[Array, Array, Array], _: Array) -> tuple[Array, Array, Array]:
        a, b, c = half
        return 2 * a * a - 1, 2 * a * b, 2 * a * c

    series, shunt = series / 2**_DOUBLINGS, shunt / 2**_DOUBLINGS
    tee = 1 + series * shunt / 2, series * (1 + series * shunt / 4), shunt
    a, b, c = fold(double, tee, (np.arange(_DOUBLINGS),), namespace(series, shunt))
    return a, b, c


def _corner_inductance(on: Conditions, count: int, width: Array, gap: Array, length: Array) -> Array:
    """What the corners of so many legs add to the inductance of endless strips, over mu0 / 2 pi. It is negative.

    It follows from the partial inductances of the legs and of the links between them, with their images in the ground
    (Greenhouse's method). The fitted terms are for the current that cuts each corner, and for the feeds.
    """
    xp = namespace(on.substrate, width, gap, length)
    image, own = _image_distance(on), _MEAN_DISTANCE * (width + on.substrate.thickness)

    def potential(along: Array, apart: Array) -> Array:
        """Between the ends of two parallel currents: Neumann's integral, less what lines with no end have."""
        near = xp.hypot(apart, own)
        far = xp.hypot(near, image)
        straight = along * xp.log((along + xp.hypot(along, near)) / (along + xp.hypot(along, far)))
        return straight - xp.hypot(along, near) + xp.hypot(along, far)

    steps = np.arange(count).reshape(-1, 1, 1)
    # The pairs of legs that lie so many pitches apart, with the sign of their currents.
    pairs = (-1.0) ** steps * (count - steps) * np.where(steps, 2, 1)
    apart, reach = steps * (width + gap), length + width
    between_ends = (
        potential(reach, apart) - potential(0.0, apart) + potential(apart, reach) - potential(apart, 0.0)
    )
    cut = count * width * (_CUT_CORNER * image / (image + width) - _WIDE_CORNER)
    return (pairs * between_ends).sum(axis=0) - cut - _SHORT_LEADS * image * image / (image + 4 * gap)


def _image_distance(on: Conditions) -> Array:
    """In stripline, that of the one image which gives a thin strip its inductance."""
    return on.substrate.height * (2 / pi if on.medium == "stripline" else 2)
