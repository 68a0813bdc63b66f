"""The slopes of the N-port solver by the adjoint method, in place of differentiating each of its steps.

A step of the solver adds one run to the impedance matrix z of the open nodes:

    z' = z - rᵀ M r,    r = E z,    M = (Y⁻¹ + E z Eᵀ)⁻¹,

where E picks the run's two terminals and Y is its admittance matrix. Since z is symmetric, a change passes through as

    dz' = Aᵀ dz A - rᵀ ∂M r,    A = I - Eᵀ M r,

with ∂M the change of M by the run's own. So one pass backwards through the steps gives W = r A A ... for each, which
is the voltage at the run's place for a current into each terminal, and dz = -Σ Wᵀ ∂M W in the end. That pass is shared
by all variables, and none of them carries a matrix of all nodes.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, namespace, take, whole
from optsynth.elements.cell import Cell
from optsynth.elements.complex_parts import reciprocal
from optsynth.lines.formulas.matrices import triangle
from optsynth.solver.program import Steps

LOOP_RESISTANCE = 1e-9  # per run, of 50 ohm: fixes the current in a lossless loop at its resonance


class _Stage(NamedTuple):
    """What a step saw and did: r, and the upper triangles of E z Eᵀ and of M."""

    rows: Array
    seen: Array
    update: Array


def join_with_slopes(
    join: Callable[[Cell, Steps, int], tuple[Array, Array]], runs: Cell, steps: Steps, terminals: int
) -> Array:
    """The S that `join` gives, with derivatives by this method."""
    if namespace(runs, steps) is np:
        return join(runs, steps, terminals)[0]
    import jax

    joined = jax.custom_jvp(lambda runs, steps: join(runs, steps, terminals)[0])
    joined.defjvp(partial(_join_and_slope, terminals))
    return joined(runs, steps)


def _join_and_slope(
    terminals: int, given: tuple[Cell, Steps], changes: tuple[Cell, Steps]
) -> tuple[Array, Array]:
    import jax

    runs, steps = given
    cells, on_runs = jax.jvp(partial(_cells_of_steps, steps), (runs,), (changes[0],))
    z, stages = _forwards(cells, steps)
    voltages = _backwards(stages, steps, terminals)
    _, on_update = jax.jvp(partial(_update, seen=stages.seen.swapaxes(0, 1)), (cells,), (on_runs,))

    row, column = np.triu_indices(terminals)
    (a_row, b_row), (a_column, b_column) = (voltages[:, :, index].swapaxes(0, 1) for index in (row, column))
    products = whole((a_row * a_column, a_row * b_column + b_row * a_column, b_row * b_column))
    first, mutual, second = (dm[:, None] * product for dm, product in zip(on_update, products, strict=True))
    upper = whole(-2 * (first + mutual + second).sum(axis=0))
    return 2 * z[:terminals, :terminals] - np.eye(terminals)[..., None], take(upper, triangle(terminals))


def _cells_of_steps(steps: Steps, runs: Cell) -> Cell:
    """Each step's run as (step, frequency), with the loads taken off the nodes that it closes."""
    a, b, c, d, k = (take(entry, steps.run) for entry in whole(runs))
    first, second = steps.closes.T[..., None]
    a, b = a + LOOP_RESISTANCE * c, b + LOOP_RESISTANCE * d
    a, c = a - b * second, c - d * second
    c, d = c - a * first, d - b * first
    return whole(Cell(a, b, c, d, k))


def _update(cell: Cell, seen: Array) -> Array:
    """M, in a form that needs no Y."""
    import jax.numpy as jnp

    (a, b, c, d, k), (z11, z12, z22) = cell, seen
    divisor = b + d * z11 + a * z22 - 2 * k * z12 + c * (z11 * z22 - z12 * z12)
    scale = whole(reciprocal(whole(jnp.where(divisor == 0, 1.0, divisor))))
    return whole(jnp.stack([(d + c * z22) * scale, -(k + c * z12) * scale, (a + c * z11) * scale]))


def _forwards(cells: Cell, steps: Steps) -> tuple[Array, _Stage]:
    """The last z, and the stages on the way to it."""
    import jax
    import jax.numpy as jnp

    unit = np.eye(steps.keeps.shape[1], dtype=complex)[..., None]

    def add(z: Array, entry: tuple[Cell, Steps]) -> tuple[Array, _Stage]:
        cell, step = entry

        def at_terminals(matrix: Array) -> Array:
            picked = take(matrix, step.slots) * step.weights[..., None, None]
            return picked[:, 0] + picked[:, 1]

        rows = whole(at_terminals(z))
        (z11, z12), (_, z22) = at_terminals(rows.swapaxes(0, 1))
        seen = jnp.stack([z11, z12, z22])
        update = _update(cell, seen)
        first, second = _times(update, rows)
        z = z - rows[0][:, None] * first[None] - rows[1][:, None] * second[None]
        return jnp.where((step.keeps[:, None] & step.keeps[None])[..., None], z, unit), _Stage(
            rows, seen, update
        )

    return jax.lax.scan(add, jnp.tile(unit, cells.a.shape[-1]), (cells, steps))


def _backwards(stages: _Stage, steps: Steps, terminals: int) -> Array:
    """W, as (step, the run's end, terminal, frequency)."""
    import jax
    import jax.numpy as jnp

    slots = steps.keeps.shape[1]
    picks = ((steps.slots[..., None] == np.arange(slots)) * steps.weights[..., None]).sum(axis=2)

    def remove(currents: Array, entry: tuple[_Stage, Array, Array]) -> tuple[Array, Array]:
        stage, pick, keeps = entry
        currents = currents * keeps[:, None, None]
        voltages = whole(sum(stage.rows[:, slot, None] * currents[slot][None] for slot in range(slots)))
        first, second = _times(stage.update, voltages)
        return currents - pick[0][:, None, None] * first[None] - pick[1][:, None, None] * second[
            None
        ], voltages

    fed = jnp.tile(np.eye(slots, terminals, dtype=complex)[..., None], stages.seen.shape[-1])
    return jax.lax.scan(remove, fed, (stages, picks, steps.keeps), reverse=True)[1]


def _times(update: Array, pair: Array) -> Array:
    m = take(update, triangle(2))
    return whole(m[0][:, None] * pair[0][None] + m[1][:, None] * pair[1][None])
