"""`solve.fraction_of` for many boards at once, with the N-port solver laid out for speed. JAX only.

The method is that of `solve._join`. The impedance matrix is symmetric, so only its upper triangle is kept, as rows of
points. Every look-up then takes whole rows, and none needs a transposed copy.
"""

from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, fold, namespace, take
from optsynth.elements.cell import Cell
from optsynth.elements.complex_parts import complex_of, reciprocal
from optsynth.lines.formulas.matrices import triangle
from optsynth.solver.adjoint import LOOP_RESISTANCE
from optsynth.solver.many import write_rows
from optsynth.solver.program import Program, Steps
from optsynth.solver.solve import fraction_of

_ROWS, _COLUMNS = np.triu_indices(2)  # of z11, z12 and z22


def many_fractions(program: Program, runs: Cell, smooth: bool = True) -> Array:
    """As (term, point). Unless `smooth`, the denominator may be 1, which cannot overflow."""
    xp, ports = namespace(runs), len(program.ports)
    if program.steps is None:
        return xp.stack(fraction_of(program, runs))
    z, determinant = _join(runs, program.steps)
    row, column = np.triu_indices(ports)
    s = 2 * take(z, triangle(program.steps.keeps.shape[1])[row, column]) - (row == column)[:, None]
    denominator = (determinant if smooth else xp.ones_like(determinant))[None]
    return xp.concatenate([denominator, s * denominator])


class _Work(NamedTuple):
    """The solver's state, and its intermediates, which are written over at each step. All are (row, point)."""

    z: Array
    determinant: Array
    rows: Array  # of z, at the run's first terminal and then at its second
    inverse: Array  # the three entries of the symmetric matrix that the run adds between those terminals
    gains: Array  # that matrix times the rows


def _join(runs: Cell, steps: Steps) -> tuple[Array, Array]:
    xp, size = namespace(runs), steps.keeps.shape[1]
    row, column = np.triu_indices(size)
    unit = (row == column)[:, None] + 0j

    def add(work: _Work, run: Cell, of_z: Array, of_rows: Array, weights: Array, keeps: Array) -> _Work:
        at_terminals = (_weighted(work.z, of_z[side], weights[side, :, None]) for side in (0, 1))
        rows = write_rows(work.rows, 0, *at_terminals)
        z11, z12, z22 = _weighted(rows, of_rows, weights[_COLUMNS].T)[:, None]

        a, b, c, d, k = (entry[None] for entry in run)
        m11, m12, m22 = d + c * z22, -(k + c * z12), a + c * z11
        divisor = b + d * z11 + m22 * z22 + (m12 - k) * z12
        divisor = xp.where(divisor == 0, 1.0, divisor)
        inverse = write_rows(work.inverse, 0, *(m * reciprocal(divisor) for m in (m11, m12, m22)))

        first, second = rows[:size], rows[size:]
        products = (inverse[side, None] * first + inverse[side + 1, None] * second for side in (0, 1))
        gains = write_rows(work.gains, 0, *products)
        z = work.z - sum(take(rows, at + row) * take(gains, at + column) for at in (0, size))
        return _Work(xp.where(keeps[:, None], z, unit), work.determinant * divisor, rows, inverse, gains)

    of_z = take(triangle(size), steps.slots)  # (step, terminal, term, slot)
    of_rows = xp.swapaxes(steps.slots[:, _COLUMNS] + size * _ROWS[None, :, None], 1, 2)  # (step, term, entry)
    keeps = steps.keeps[:, row] & steps.keeps[:, column]
    ones = xp.ones((1, runs.a.shape[-1]), dtype=complex)
    start = _Work(unit * ones, ones, *(xp.repeat(ones, count, axis=0) for count in (2 * size, 3, 2 * size)))
    work = fold(add, start, (_unloaded(runs, steps), of_z, of_rows, steps.weights, keeps), xp)
    return work.z, work.determinant[0]


def _unloaded(runs: Cell, steps: Steps) -> Cell:
    """Each step's run, with the negative loads that take the 50 ohm off the nodes which it closes."""
    a, b, c, d, k = (take(entry, steps.run) for entry in runs)
    near, far = steps.closes[:, :1], steps.closes[:, 1:]
    a, b = a + _scaled(c, LOOP_RESISTANCE), b + _scaled(d, LOOP_RESISTANCE)
    a, c = a - _scaled(b, far), c - _scaled(d, far)
    return Cell(a, b, c - _scaled(a, near), d - _scaled(b, near), k)


def _weighted(table: Array, rows: Array, weights: Array) -> Array:
    """A terminal is the weighted sum of two slots. Its two terms lead the axes of `rows` and `weights`."""
    return sum(_scaled(take(table, rows[term]), weights[term, :, None]) for term in (0, 1))


def _scaled(value: Array, factor: Array) -> Array:
    """XLA would make the real factor complex, and do twice the work."""
    return complex_of(value.real * factor, value.imag * factor)
