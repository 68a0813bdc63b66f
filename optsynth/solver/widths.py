"""A single strip's wave as a piecewise polynomial in its width, for many boards of one substrate.

Unlike the search's tables, which keep to the variables' bounds, this one spans every width that can be drawn. So
the line's formulas, which are half of a sweep's graph and a quarter of its time, are not compiled at all.
"""

from math import log

import numpy as np

from optsynth.arrays import Array, namespace, take
from optsynth.elements.cell_models import SINGLE, cross_section
from optsynth.lines.base import Substrate, Wave
from optsynth.solver import tape
from optsynth.solver.interpolation import chebyshev
from optsynth.solver.program import Program

_NARROWEST = 2.0**-30  # metres: a nanometre
_PER_OCTAVE = 8  # pieces; dispersion turns sharply in width
_PIECES = 34 * _PER_OCTAVE  # up to 16 m
_TERMS = 8  # of each piece's polynomial
_TOLERANCE = 1e-10  # of Z0 and gamma, at the ends of a piece, where its polynomial is worst
_LARGER_PART = [0, 0, 3, 3]  # of Z0 and of gamma, against which each part's error is measured
_BEYOND = 4 * _PER_OCTAVE  # pieces on each side of the bounds, which must hold too


def parts_of(wave: Wave, f: Array) -> list[Array]:
    """The real and imaginary parts of Z0 and of gamma / f, which are what is smooth in frequency."""
    z0, gamma = wave
    return namespace(wave, f).broadcast_arrays(z0.real, z0.imag, gamma.real / f, gamma.imag / f)


def tabulate_widths(
    program: Program, lower: np.ndarray, upper: np.ndarray, substrate: Substrate, f: np.ndarray
) -> np.ndarray | None:
    """Rows are each piece's falling powers, and columns the `parts_of` the wave, each at every `f`.

    A piece that misses the formulas holds NaN, as at sizes so absurd that they lose their own digits. There is no
    table if one lies near the widths of inputs within these bounds, or if the strips' slots differ or vary.
    """
    ((medium, strips),) = program.strips.items()
    if not strips.size or strips[1, :, 1:].any() or np.ptp(strips[1, :, 0]):
        return None
    least, most = tape.spanned(strips[0], *tape.bounds(program.tape, lower, upper))
    first, last = _place(max(least.min(), _NARROWEST)) - _BEYOND, _place(most.max()) + _BEYOND
    if not 0 < first < last < _PIECES:
        return None

    def exact(offsets: np.ndarray) -> np.ndarray:
        """At these offsets from the pieces' middles, as (offset, piece, part, frequency)."""
        place = offsets[:, None, None] + 0.5 + np.arange(_PIECES)[None, :, None]
        width = _NARROWEST * 2 ** (place / _PER_OCTAVE)
        (wave,) = cross_section(medium, SINGLE, width, strips[1, 0, 0], substrate, f)
        return np.stack(parts_of(wave, f), axis=2)

    ends = np.array([-0.5, 0.5])
    nodes = chebyshev(_TERMS, ends)[0]
    powers = np.tensordot(np.linalg.inv(np.vander(nodes)), exact(nodes), axes=1)
    at_ends = exact(ends)
    errors = np.abs(np.tensordot(np.vander(ends, _TERMS), powers, axes=1) - at_ends)
    holds = (errors < _TOLERANCE * at_ends[:, :, _LARGER_PART]).all(axis=(0, 2, 3))
    if not holds[int(first) : int(last) + 1].all():
        return None
    powers[:, ~holds] = np.nan
    return powers.swapaxes(0, 1).reshape(_PIECES * _TERMS, -1)


def look_up(table: Array, widths: Array) -> Array:
    """The table's columns as (width, column); NaN for a width outside it."""
    xp = namespace(table, widths)
    place = _place(widths)
    is_inside = (place >= 0) & (place < _PIECES)
    piece = xp.where(is_inside, xp.floor(place), 0.0)
    offset = xp.where(is_inside, place - piece - 0.5, np.nan)[:, None]
    columns: Array = 0.0
    for power in range(_TERMS):
        columns = columns * offset + take(table, piece.astype(np.int32) * _TERMS + power)
    return columns


def _place(width: Array) -> Array:
    return namespace(width).log(width / _NARROWEST) * (_PER_OCTAVE / log(2))
