"""The runs of one circuit on many boards at once: `solve.solve_runs`, laid out for speed. JAX only.

Under `vmap` the boards lead every axis, so each look-up in the table of cells is a transposed copy. Here they lie
between the cells and the frequencies, and a row of the table has one real number for each board and frequency: a
point. Each row is written once, in place, and is read by the very loop that multiplies it.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from optsynth.arrays import Array, fold, namespace, take
from optsynth.elements.cell import Cell, Section, of_reactive, of_section
from optsynth.elements.cell_models import CELL_MODELS, SINGLE, Conditions, cross_section
from optsynth.elements.complex_parts import complex_of
from optsynth.elements.reactive import Reactive
from optsynth.lines.base import Substrate, Wave
from optsynth.solver import tape
from optsynth.solver.program import Program
from optsynth.solver.resonators import beside_resonator
from optsynth.solver.solve import LOWEST, Grid, shunt_of
from optsynth.solver.widths import look_up, parts_of

_ZERO, _ONE = 0, 1  # the table's first rows
_WIRE = np.array([_ONE, _ZERO, _ZERO, _ONE, _ONE])
_BY_COLUMNS = np.array([0, 2, 1, 3, 4])  # a cell's entries as a, c, b, d and k, and back
_MOST_SHUNT_PARTS = 4  # its voltage and its current
_ALL_PARTS = 10


class _Split(NamedTuple):
    """Cells as their distinct real parts, each (cell, point). A section has seven, where five entries have ten."""

    parts: list[Array]
    sources: list[int]  # for each entry's real and imaginary part: `_ZERO`, `_ONE`, or 2 and up for a part


class Batch(NamedTuple):
    """All that differs from board to board. Whatever has two axes or more has the boards on its last but one."""

    values: dict[str, Array]  # by cell model: (parameter, use, board, 1)
    strips: Array | None  # (width or slot, strip, board, 1), if the grid has no nodes
    at_nodes: Array | None  # else the `parts_of` their waves, as (node, part, strip, board, 1)
    looked_up: Array | None  # or, from a table, as (strip, board, part and node)
    substrate: Substrate | None
    state: Array
    inputs: Array  # (board, input)


def prepare_batch(
    program: Program, inputs: Array, substrate: Substrate | None, grid: Grid, widths: Array | None = None
) -> Batch:
    """From inputs as (board, input). The substrate's numbers and the grid's state are shared, or (1, board, 1).

    `widths` is a table from `tabulate_widths` at the grid's nodes.
    """
    import jax

    registers = jax.vmap(partial(tape.run, program.tape), out_axes=1)(inputs)
    values = {name: (stack.values @ registers)[..., None] for name, stack in program.stacks.items()}
    ((medium, rows),) = program.strips.items()
    strips = (rows @ registers)[..., None] if rows.size else None
    batch = Batch(values, None, None, None, substrate, grid.state, inputs)
    if strips is None or grid.nodes is None:
        return batch._replace(strips=strips)
    if widths is None:
        return batch._replace(at_nodes=_waves_at_nodes(medium, substrate, grid.nodes, SINGLE, *strips)[0])
    return batch._replace(looked_up=look_up(widths, strips[0].ravel()).reshape(*strips.shape[1:3], -1))


def solve_many_runs(program: Program, batch: Batch, grid: Grid) -> Cell:
    """With entries as (run, point)."""
    import jax.numpy as jnp

    models, order = _merge(_evaluate_models(program, batch, grid))
    size = 2 + sum(len(part) for cells in models for part in cells.parts)
    size += _MOST_SHUNT_PARTS * sum(len(branches.shorted) for branches in program.branches)
    size += 0 if program.resonators is None else _ALL_PARTS * program.resonators.shape[-1]
    # The one hangs on the frequencies, or XLA would fill a table before the loop over chunks and copy that.
    column = jnp.where(np.arange(size) == _ONE, jnp.isfinite(grid.f[0]), 0.0)
    table = jnp.broadcast_to(column[:, None], (size, len(batch.inputs) * len(grid.f)))

    # The rows of each cell's parts, in the order of the plain path's table, which begins with a wire.
    rows = np.column_stack([_WIRE, np.full(5, _ZERO)]).reshape(1, -1).astype(np.int32)
    for cells in models:
        table, rows = _write(table, rows, cells)
    rows = rows[np.append(0, 1 + order)]
    for branches in program.branches:
        dead_ends = cascade(table, take(rows.reshape(-1, 2), branches.cells))
        table, rows = _write(table, rows, _split(shunt_of(dead_ends, branches.shorted)))
    if program.resonators is not None:
        parts = (cascade(table, take(rows.reshape(-1, 2), places[None])) for places in program.resonators)
        table, rows = _write(table, rows, _split(beside_resonator(*parts)))
    return cascade(table, take(rows.reshape(-1, 2), program.runs))


def cascade(table: Array, rows: Array) -> Cell:
    """Multiplies the cells whose entries are in these rows, as (position, entry, chain, real or imaginary).

    The product goes back and forth between two arrays, so that no step needs a copy of it.
    """
    import jax.numpy as jnp

    def read(at: Array) -> Array:
        return complex_of(take(table, at[..., 0]), take(table, at[..., 1]))

    def append(chain: Array, twice: Array, result: Array) -> Array:
        a, b, c, d = (read(twice[entry]) for entry in range(4))
        left, right, k = chain[:2], chain[2:4], chain[4:]
        return write_rows(result, 0, left * a + right * c, left * b + right * d, k * read(twice[4, :1]))

    def append_two(state: tuple[Array, Array], pair: Array) -> tuple[Array, Array]:
        chain, spare = state
        spare = append(chain, pair[0], spare)
        return append(spare, pair[1], chain), spare

    if len(rows) % 2:
        chain, rows = read(rows[0, _BY_COLUMNS]), rows[1:]
    else:
        chain = jnp.broadcast_to(_WIRE[:, None, None] + 0j, (len(_WIRE), rows.shape[2], table.shape[1]))
    if len(rows):
        # Each entry is looked up for both rows of the matrix: XLA would copy a look-up that it has to broadcast.
        twice = jnp.stack([rows, rows], axis=2)
        pairs = twice.reshape(-1, 2, *twice.shape[1:])
        chain, _ = fold(append_two, (chain, jnp.zeros_like(chain)), (pairs,), jnp)
    return Cell(*(chain[entry] for entry in _BY_COLUMNS))


def write_rows(array: Array, first: int, *blocks: Array) -> Array:
    """With its rows from the first on replaced by these blocks, in place.

    XLA gives each block one loop, whose work it repeats nowhere else. It also keeps that loop on one thread: for
    loops as short as these, waking another takes longer than the work.
    """
    import jax

    for block in blocks:
        array = jax.lax.dynamic_update_slice_in_dim(array, block, first, 0)
        first += len(block)
    return array


def _evaluate_models(program: Program, batch: Batch, grid: Grid) -> list[Cell | Section | Reactive]:
    """Every output of every model, in the order of their names, with fields as (use, board, frequency)."""
    xp = namespace(batch.inputs)
    (medium,) = program.strips
    substrate: Any = batch.substrate  # None only where no model asks for it
    weights: Array = grid.weights
    f = xp.maximum(grid.f, LOWEST)[None, None]

    def waves(name: str, width: Array, gap: Array) -> Sequence[Wave]:
        if grid.nodes is None:
            modes = cross_section(medium, name, width, gap, substrate, f)
            return [Wave(*xp.broadcast_arrays(*mode)) for mode in modes]
        modes = _waves_at_nodes(medium, substrate, grid.nodes, name, width, gap)
        return [_wave_of(_spread(mode, weights), f) for mode in modes]

    if batch.looked_up is not None:
        by_part = batch.looked_up.reshape(*batch.looked_up.shape[:2], -1, len(weights))
        singles = xp.tensordot(xp.moveaxis(by_part, 2, 0), weights, 1)
    elif batch.at_nodes is not None:
        singles = _spread(batch.at_nodes, weights)
    elif batch.strips is not None:
        singles = xp.stack(parts_of(waves(SINGLE, *batch.strips)[0], f))

    def touch(strips: Array) -> Wave:
        rows = singles.reshape(-1, *singles.shape[2:])
        return _wave_of([take(rows, part * singles.shape[1] + strips) for part in range(len(singles))], f)

    on, outputs = Conditions(f, batch.state, medium, substrate, waves), []
    for name, stack in sorted(program.stacks.items()):
        model, _, variant = name.partition(":")
        shape = (*batch.values[name].shape[1:3], len(grid.f))
        for output in CELL_MODELS[model](on, variant, list(map(touch, stack.strips)), *batch.values[name]):
            wide = {id(field): xp.broadcast_to(field, shape) for field in output}
            outputs.append(type(output)(*(wide[id(field)] for field in output)))
    return outputs


def _waves_at_nodes(
    medium: str, substrate: Any, nodes: Array, name: str, width: Array, gap: Array
) -> list[Array]:
    """Each mode as `Batch.at_nodes`. The nodes are too few to fill a processor's vectors, so boards go last."""
    xp = namespace(width)

    def boards_last(x: Array) -> Array:
        return xp.moveaxis(x, -1, 0) if np.ndim(x) else x

    f, board = nodes[:, None, None], Substrate._make(map(boards_last, substrate))
    modes = cross_section(medium, name, boards_last(width), boards_last(gap), board, f)
    return [xp.stack(parts_of(mode, f), axis=1)[..., None] for mode in modes]


def _spread(at_nodes: Array, weights: Array) -> Array:
    """As (part, strip, board, frequency)."""
    return namespace(at_nodes).tensordot(at_nodes[..., 0], weights, (0, 0))


def _wave_of(parts: Sequence[Array], f: Array) -> Wave:
    resistance, reactance, alpha, beta = parts
    return Wave(complex_of(resistance, reactance), complex_of(alpha * f, beta * f))


def _merge(outputs: Sequence[Cell | Section | Reactive]) -> tuple[list[_Split], np.ndarray]:
    """With all sections together, and all arms of junctions, since one copy of their formulas compiles faster.

    The second result says where each cell now stands.
    """
    xp = namespace(*outputs)
    ends = np.cumsum([len(output[0]) for output in outputs], dtype=int)
    together: dict[Any, list[int]] = {}
    for number, output in enumerate(outputs):
        together.setdefault(number if isinstance(output, Cell) else type(output), []).append(number)
    merged, order = [], []
    for numbers in together.values():
        first = outputs[numbers[0]]
        if not isinstance(first, Cell):
            first = type(first)(*map(xp.concatenate, zip(*(outputs[n] for n in numbers), strict=True)))
        merged.append(_split(first))
        order += [cell for n in numbers for cell in range(ends[n] - len(outputs[n][0]), ends[n])]
    return merged, np.argsort(order)


def _split(cells: Cell | Section | Reactive) -> _Split:
    if isinstance(cells, Reactive):
        a, b, c, d, _ = of_reactive(cells)
        return _Split([a, b.imag, c.imag, d], [2, _ZERO, _ZERO, 3, _ZERO, 4, 5, _ZERO, _ONE, _ZERO])
    parts: list[Array] = []
    known: dict[int, list[int]] = {}
    entries = of_section(cells) if isinstance(cells, Section) else cells
    for entry in entries:
        if isinstance(entry, float):
            known[id(entry)] = [{0.0: _ZERO, 1.0: _ONE}[entry], _ZERO]
        elif id(entry) not in known:
            is_complex = np.iscomplexobj(entry)
            known[id(entry)] = [2 + len(parts), 3 + len(parts) if is_complex else _ZERO]
            parts += [entry.real, entry.imag] if is_complex else [entry]
    return _Split(parts, [source for entry in entries for source in known[id(entry)]])


def _write(table: Array, rows: np.ndarray, cells: _Split) -> tuple[Array, np.ndarray]:
    """Puts the parts below the rows that are in use, and appends the rows of these cells."""
    first, count = int(rows.max()) + 1, len(cells.parts[0])
    table = write_rows(table, first, *(part.reshape(count, -1) for part in cells.parts))
    sources = np.array([cells.sources])
    new = np.where(sources < 2, sources, first + (sources - 2) * count + np.arange(count)[:, None])
    return table, np.vstack([rows, new.astype(np.int32)])
