"""A coupled pair whose one strip ends in loads is a two-port: a resonator beside a line.

As a cell it joins a chain, so a band-stop filter of such pairs needs no N-port solver.
"""

from optsynth.arrays import Array, namespace
from optsynth.elements.cell import LEAK, Cell

_LEAST_SIZE = 1e-3  # so that a chain of cells that all vanish together, as at 0 Hz, does not underflow


def beside_resonator(even: Cell, odd: Cell, near: Cell, far: Cell) -> Cell:
    """The through strip, with the shunt cells `near` and `far` at the other strip's start and end.

    With P and Q half the sum and half the difference of the modes' chain matrices, the strips' (V, I) obey
    x = P x' + Q y' and y = Q x' + P y'. The far load makes y' a multiple of the column r = (V, I), and the near one
    makes l y = 0 for the row l = (I, V). So x = (P - Q r l Q / l P r) x', and l P r goes into the cell's scale.
    """
    xp = namespace(even, odd, near, far)
    modes = [(e * odd.k, o * even.k) for e, o in zip(even[:4], odd[:4], strict=True)]
    p = [(e + o) * 0.5 for e, o in modes]
    q = [(e - o) * 0.5 for e, o in modes]
    row, column = (near.c + LEAK * near.a, near.a), (far.a, far.c)

    def times_column(matrix: list[Array]) -> list[Array]:
        return [matrix[n] * column[0] + matrix[n + 1] * column[1] for n in (0, 2)]

    p_column, q_column = times_column(p), times_column(q)
    row_q = [row[0] * q[n] + row[1] * q[n + 2] for n in (0, 1)]
    resonance = row[0] * p_column[0] + row[1] * p_column[1]
    entries = [resonance * p[2 * m + n] - q_column[m] * row_q[n] for m in (0, 1) for n in (0, 1)]
    size = xp.sqrt(sum(x.real * x.real + x.imag * x.imag for x in entries))
    scale = xp.maximum(_LEAST_SIZE / size, 1.0)
    return Cell(*(x * scale for x in (*entries, resonance * even.k * odd.k)))
