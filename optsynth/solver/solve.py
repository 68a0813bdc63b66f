"""From a packed circuit to its S-matrix. Frequency is the last axis of every array here."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from optsynth.arrays import Array, fold, namespace, solve_unpivoted, take, whole
from optsynth.elements.blocks import on_one_diagonal
from optsynth.elements.cell import LEAK, Cell, Section, of_reactive, of_section, scattering
from optsynth.elements.cell_models import CELL_MODELS, SINGLE, Conditions, cross_section
from optsynth.elements.complex_parts import complex_of, reciprocal
from optsynth.elements.reactive import Reactive
from optsynth.lines.base import Substrate, Wave
from optsynth.solver import tape
from optsynth.solver.adjoint import LOOP_RESISTANCE, join_with_slopes
from optsynth.solver.program import Program, Steps
from optsynth.solver.resonators import beside_resonator
from optsynth.solver.sections import attach_sections, surroundings
from optsynth.solver.tables import Table

LOWEST = 1e-3
"""Hz. 0 Hz is computed here, where no model divides by zero and no result differs."""

_ROUNDING = 1e-9


class Grid(NamedTuple):
    """Where to solve. With `nodes`, line models are evaluated only there, and interpolated by `weights`.

    With `tables` they are looked up, and the substrate that `solve` is given has no say in them.
    """

    f: Array
    state: Array = 0.0
    blocks: Array | None = None
    block_noise: Array | None = None
    nodes: Array | None = None
    weights: Array | None = None
    tables: dict[str, Table] | None = None


class Scattering(NamedTuple):
    """S in 50 ohm, and if asked for, the correlation of the noise waves in units of k times 290 K."""

    s: Array
    noise: Array | None
    constraints: Array
    return_difference: Array | None = None  # of the waves that go round through the blocks


def solve(
    program: Program, inputs: Array, substrate: Substrate | None, grid: Grid, noise: bool = False
) -> Scattering:
    xp = namespace(program, inputs, substrate, grid)
    registers = tape.run(program.tape, xp.asarray(inputs))
    on, waves = _conditions(program, registers, substrate, grid, xp)
    runs = _runs(program, registers, on, waves, xp)
    ports = len(program.ports)
    if program.formulas:
        grid = _with_formulas(grid, program, registers, substrate, noise)
    if program.sections:
        joined = _join(runs, program.steps, program.steps.keeps.shape[1])[0] if program.steps else None
        s = attach_sections(program.sections, surroundings(runs, joined), registers, waves, on)
    elif program.steps is None:
        s11, s21, s22 = (entry[0] for entry in scattering(runs))
        s = xp.concatenate([s11, s21, s21, s22]).reshape(2, 2, -1)
    else:
        terminals = ports + (0 if grid.blocks is None else len(grid.blocks))
        s = join_with_slopes(_join, runs, program.steps, terminals)
    correlation = _thermal_noise(s) if noise else None
    loop = None
    if grid.blocks is not None:
        s, correlation, loop = _attach_blocks(s, correlation, grid, ports)
    return Scattering(s, correlation, program.constraints @ registers, loop)


def _with_formulas(
    grid: Grid, program: Program, registers: Array, substrate: Substrate | None, noise: bool
) -> Grid:
    """With the blocks that are formulas evaluated, and put after those that are data."""
    xp = namespace(registers, grid)
    f = xp.maximum(grid.f, LOWEST)
    entries = (entry for formula in program.formulas for entry in formula.items())
    s = on_one_diagonal([formula.matrix(f, substrate, rows @ registers) for formula, rows in entries])

    def appended(known: Array | None, new: Array) -> Array:
        return new if known is None else on_one_diagonal([known, new])

    if noise:
        correlation = _thermal_noise(s)
        # With gain that would be negative. Such noise is unknown, and must not pass a goal.
        has_gain = xp.real(xp.diagonal(correlation)).min(axis=-1) < -_ROUNDING
        grid = grid._replace(block_noise=appended(grid.block_noise, xp.where(has_gain, np.nan, correlation)))
    return grid._replace(blocks=appended(grid.blocks, s))


def _thermal_noise(s: Array) -> Array:
    """Of a passive network at 290 K, whose noise follows from its loss (Bosma's theorem)."""
    return namespace(s).eye(len(s))[..., None] - _product(s, _adjoint(s))


def solve_runs(program: Program, inputs: Array, substrate: Substrate | None, grid: Grid) -> Cell:
    """The cascade of each run, with entries as (run, frequency)."""
    xp = namespace(program, inputs, substrate, grid)
    registers = tape.run(program.tape, xp.asarray(inputs))
    return _runs(program, registers, *_conditions(program, registers, substrate, grid, xp), xp)


def fraction_of(program: Program, runs: Cell) -> list[Array]:
    """A denominator, then the numerators of S's upper triangle, for a circuit without blocks or sections.

    They are sums of products of the cells' entries, and so have no poles where S has.
    """
    if program.steps is None:
        a, b, c, d, k = (entry[0] for entry in runs)
        return [a + b + c + d, a - d + b - c, 2 * k, d - a + b - c]
    s, determinant = _join(runs, program.steps, len(program.ports))
    return [determinant, *(s[np.triu_indices(len(s))] * determinant[None])]


def _conditions(
    program: Program, registers: Array, substrate: Any, grid: Grid, xp: Any
) -> tuple[Conditions, Any]:
    """With the waves on the program's single strips, if it has any."""
    f = xp.maximum(grid.f, LOWEST)[None]
    ((medium, strips),) = program.strips.items()
    on = Conditions(f, grid.state, medium, substrate, partial(_waves, medium, substrate, grid))
    return on, on.waves(SINGLE, *(strips @ registers)[..., None])[0] if strips.size else None


def _runs(program: Program, registers: Array, on: Conditions, waves: Wave, xp: Any) -> Cell:
    table = _cell_table(program, registers, on, waves, xp)
    for branches in program.branches:
        shunts = shunt_of(_chain(table, branches.cells), branches.shorted)
        table = xp.concatenate([table, _rows(shunts, on.f.shape[1], xp)])
    if program.resonators is not None:
        resonators = beside_resonator(*(Cell(*take(table, places)) for places in program.resonators))
        table = xp.concatenate([table, _rows(resonators, on.f.shape[1], xp)])
    return _chain(table, program.runs)


def _cell_table(program: Program, registers: Array, on: Conditions, waves: Wave, xp: Any) -> Array:
    """Five rows for each cell: a wire first, then every output of every model, in the order of their names."""
    f = on.f
    found: list[Any] = [Cell(xp.ones((1, 1)), 0.0, 0.0, 1.0, 1.0)]
    for name, stack in sorted(program.stacks.items()):
        model, _, variant = name.partition(":")
        touched = [Wave(take(waves.z0, index), take(waves.gamma, index)) for index in stack.strips]
        columns = (stack.values @ registers)[..., None]
        for output in CELL_MODELS[model](on, variant, touched, *columns):
            size = (columns.shape[1], f.shape[1])
            if isinstance(output, Reactive):
                output = Reactive(*(_once(whole(field)) for field in output))
            found.append(type(output)(*(xp.broadcast_to(field, size) for field in output)))
    # Sections and junction arms are converted together: one copy of those formulas compiles faster.
    for form, convert in ((Section, of_section), (Reactive, of_reactive)):
        places = [place for place, output in enumerate(found) if isinstance(output, form)]
        if places:
            fields = zip(*(found[place] for place in places), strict=True)
            cell = convert(form(*map(xp.concatenate, fields)))  # type: ignore[arg-type]
            rows, start = _rows(cell, f.shape[1], xp), 0
            for place in places:
                end = start + 5 * len(found[place][0])
                found[place], start = rows[start:end], end
    return xp.concatenate([_rows(x, f.shape[1], xp) if isinstance(x, Cell) else x for x in found])


def _once(value: Array) -> Array:
    """The same value. XLA repeats sums and products for each entry that uses them, but never a look-up."""
    return value if namespace(value) is np or not value.ndim else take(value, np.arange(len(value)))


def _waves(medium: str, substrate: Any, grid: Grid, name: str, width: Array, gap: Array) -> Sequence[Wave]:
    if grid.tables and name in grid.tables:
        return grid.tables[name].waves(width, gap)
    xp = namespace(substrate, grid, width)
    f = xp.maximum(grid.f, LOWEST)[None]
    if grid.nodes is None:
        return [
            Wave(*xp.broadcast_arrays(*wave))
            for wave in cross_section(medium, name, width, gap, substrate, f)
        ]

    nodes = grid.nodes[None]

    def spread(values: Array, weights: Array) -> Array:
        return complex_of(xp.real(values) @ weights, xp.imag(values) @ weights)

    waves = [
        xp.broadcast_arrays(*wave, nodes)
        for wave in cross_section(medium, name, width, gap, substrate, nodes)
    ]
    per_hertz = grid.weights * (f / nodes.T)  # gamma over f is what is smooth
    return [Wave(spread(z0, grid.weights), spread(gamma, per_hertz)) for z0, gamma, _ in waves]


def _rows(cell: Cell, points: int, xp: Any) -> Array:
    """Joined along the last axis, where XLA gives each entry a plain loop of its own."""
    if xp is np:
        rows = np.empty((len(cell.a), len(cell), points), complex)
        for place, entry in enumerate(cell):
            rows[:, place] = entry
        return rows.reshape(-1, points)
    entries = [xp.broadcast_to(xp.asarray(x, dtype=complex), (len(cell.a), points)) for x in cell]
    return xp.concatenate(entries, axis=1).reshape(-1, points)


def _chain(table: Array, cells: Array) -> Cell:
    """Cascades each column of `cells`."""
    xp = namespace(table, cells)

    def entries(places: Array) -> tuple[Array, Array]:
        return take(table, places[:4].reshape(2, 2, -1)), take(table, places[4])

    def append(chain: tuple[Array, Array], places: Array) -> tuple[Array, Array]:
        (left, k), (right, scale) = chain, entries(places)
        return left[:, 0, None] * right[None, 0] + left[:, 1, None] * right[None, 1], k * scale

    matrix, k = fold(append, entries(cells[0]), (cells[1:],), xp)
    return Cell(matrix[0, 0], matrix[0, 1], matrix[1, 0], matrix[1, 1], k)


def shunt_of(dead_ends: Cell, shorted: Array) -> Cell:
    xp = namespace(dead_ends, shorted)
    a, b, c, d, _ = dead_ends
    current = xp.where(shorted[:, None], d, c)
    voltage = xp.where(shorted[:, None], b, a) + LEAK * current
    return Cell(voltage, 0.0, current, voltage, voltage)


def _join(runs: Cell, steps: Steps, terminals: int) -> tuple[Array, Array]:
    """The general N-port solver: S, and the determinant of the system.

    It keeps the impedance matrix of the open nodes, each loaded with 50 ohm, and adds one run at a time as an
    update of rank two. The loads keep every division away from zero, so there is no pivoting, and a half-wave
    line, which has no admittance matrix, is no special case. A node's last run takes its load off again.
    """
    xp = namespace(runs, steps)
    if xp is np:
        return _join_in_place(runs, steps, terminals)
    table = xp.stack(runs, axis=1)
    unit = xp.eye(steps.keeps.shape[1], dtype=complex)[..., None]

    def add(state: tuple, run: Array, slots: Array, weights: Array, closes: Array, keeps: Array) -> tuple:
        z, determinant = state

        def at_terminals(matrix: Array) -> Array:
            picked = take(matrix, slots) * weights[..., None, None]
            return picked[:, 0] + picked[:, 1]

        rows = _once(at_terminals(z))
        (z11, z12), (_, z22) = at_terminals(xp.swapaxes(rows, 0, 1))
        entries, divisor = _update_by_run(Cell(*take(table, run)), closes, z11, z12, z22)
        m = take(xp.stack(entries) * reciprocal(divisor)[None], np.array([[0, 1], [1, 2]]))
        first, second = _once(m[0][:, None] * rows[0][None] + m[1][:, None] * rows[1][None])
        z = z - rows[0][:, None] * first[None] - rows[1][:, None] * second[None]
        return xp.where((keeps[:, None] & keeps[None])[..., None], z, unit), determinant * divisor

    ones = xp.ones(table.shape[-1], dtype=complex)
    z, determinant = fold(add, (unit * ones[None, None], ones), tuple(steps), xp)
    return (2 * z - unit)[:terminals, :terminals], determinant


def _join_in_place(runs: Cell, steps: Steps, terminals: int) -> tuple[Array, Array]:
    """The same steps in NumPy, which can leave out what a step does not touch, and change the matrix where it lies."""
    unit = np.eye(steps.keeps.shape[1], dtype=complex)[..., None]
    determinant = np.ones(runs.a.shape[-1], dtype=complex)
    z = unit * determinant
    product = np.empty_like(z)

    def at_terminal(matrix: Array, slots: list[int], weights: list[float]) -> Array:
        if weights == [1.0, 0.0]:
            return matrix[slots[0]].copy()
        return matrix[slots[0]] * weights[0] + matrix[slots[1]] * weights[1]

    for run, slots, weights, closes, keeps in zip(*(field.tolist() for field in steps), strict=True):
        one, other = zip(slots, weights, strict=True)
        near, far = at_terminal(z, *one), at_terminal(z, *other)
        between = at_terminal(near, *one), at_terminal(near, *other), at_terminal(far, *other)
        entries, divisor = _update_by_run(Cell(*(entry[run] for entry in runs)), closes, *between)
        m11, m12, m22 = np.array(entries) * reciprocal(divisor)
        z -= np.multiply(near[:, None], m11 * near + m12 * far, out=product)
        z -= np.multiply(far[:, None], m12 * near + m22 * far, out=product)
        for slot in (slot for slot, is_kept in enumerate(keeps) if not is_kept):
            z[slot] = z[:, slot] = unit[slot]
        determinant *= divisor
    return 2 * z[:terminals, :terminals] - unit[:terminals, :terminals], determinant


def _update_by_run(run: Cell, closes: Array, z11: Array, z12: Array, z22: Array) -> tuple[list[Array], Array]:
    """The upper triangle of the update's 2 by 2 matrix, and their divisor, from the impedances at the run's ends."""
    a, b, c, d, k = run
    a, b = a + LOOP_RESISTANCE * c, b + LOOP_RESISTANCE * d
    a, c = a - b * closes[1], c - d * closes[1]
    c, d = c - a * closes[0], d - b * closes[0]
    divisor = b + d * z11 + a * z22 - 2 * k * z12 + c * (z11 * z22 - z12 * z12)
    return [d + c * z22, -(k + c * z12), a + c * z11], namespace(divisor).where(divisor == 0, 1.0, divisor)


def _attach_blocks(
    s: Array, noise: Array | None, grid: Grid, ports: int
) -> tuple[Array, Array | None, Array]:
    xp = namespace(s, grid)
    blocks: Array = grid.blocks
    loop = (1 + LEAK) * xp.eye(len(blocks))[..., None] - _product(blocks, s[ports:, ports:])
    outwards = xp.swapaxes(
        solve_unpivoted(xp.swapaxes(loop, 0, 1), xp.swapaxes(s[:ports, ports:], 0, 1)), 0, 1
    )
    through = _product(outwards, blocks)
    if noise is not None:
        direct = xp.broadcast_to(xp.eye(ports)[..., None], s[:ports, :ports].shape)
        paths = xp.concatenate([direct, through], axis=1)
        noise = _product(_product(paths, noise), _adjoint(paths))
        noise = noise + _product(_product(outwards, grid.block_noise), _adjoint(outwards))
    return s[:ports, :ports] + _product(through, s[ports:, :ports]), noise, loop


def _product(left: Array, right: Array) -> Array:
    return (left[:, :, None] * right[None]).sum(axis=1)


def _adjoint(matrix: Array) -> Array:
    return matrix.swapaxes(0, 1).conj()
