"""A coupled pair whose one strip ends in loads is a two-port: a resonator beside a line.

As a cell it joins a chain, so a band-stop filter of such pairs needs no N-port solver.
"""

from optsynth.arrays import namespace, whole
from optsynth.elements.cell import LEAK, Cell

_LEAST_SIZE = 1e-3  # so that a chain of cells that all vanish together, as at 0 Hz, does not underflow


def beside_resonator(even: Cell, odd: Cell, near: Cell, far: Cell) -> Cell:
    """The through strip, with the shunt cells `near` and `far` at the other strip's start and end.

    With P and Q half the sum and half the difference of the modes' chain matrices, the strips' (V, I) obey
    x = P x' + Q y' and y = Q x' + P y'. The far load makes y' a multiple of the column r = (V, I), and the near one
    makes l y = 0 for the row l = (I, V). So x = (P - Q r l Q / l P r) x', and l P r goes into the cell's scale.
    """
    xp = namespace(even, odd, near, far)
    of_even, of_odd = (xp.stack(mode[:4]) * other.k[None] for mode, other in ((even, odd), (odd, even)))
    both = whole(xp.stack([of_even + of_odd, of_even - of_odd]) * 0.5)
    p, q = both
    row = whole(xp.stack([near.c + LEAK * near.a, near.a]))
    p_column, q_column = whole(both[:, ::2] * far.a[None, None] + both[:, 1::2] * far.c[None, None])
    row_q = whole(row[:1] * q[:2] + row[1:] * q[2:])
    resonance = whole(row[0] * p_column[0] + row[1] * p_column[1])
    entries = whole(resonance[None] * p - (q_column[:, None] * row_q[None]).reshape(p.shape))
    size = xp.sqrt((entries.real**2 + entries.imag**2).sum(axis=0))
    scale = whole(xp.maximum(_LEAST_SIZE / size, 1.0))
    return Cell(*whole(xp.concatenate([entries, (resonance * even.k * odd.k)[None]]) * scale[None]))
