"""Many boards over a long sweep, from the nodes that `sampling` chose.

The last Chebyshev coefficients tell each time whether those were enough; if not, the boards are solved at every
frequency.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from optsynth.arrays import Array
from optsynth.elements.complex_parts import complex_of, reciprocal
from optsynth.lines.base import Substrate
from optsynth.lines.formulas.matrices import triangle
from optsynth.solver.many import Batch, cascade, prepare_batch, solve_many_runs
from optsynth.solver.many_ports import many_fractions
from optsynth.solver.program import Program
from optsynth.solver.sampling import Sweep, is_resolved, split_terms
from optsynth.solver.solve import solve

# Cells times frequencies times boards. On a CPU their table then stays in a core's cache, and under the 512 KiB
# from which XLA shares a loop between threads: for loops this short, that costs more than it saves.
_CHUNK = {"cpu": 2**13}
_LARGEST_CHUNK = 2**24
_REALS_PER_CELL = 7  # in that table
_CHUNKS_PREPARED = 16  # at once, since a board's lines and sizes are too little work for a chunk of their own
_PLAIN_CHUNKS = 8  # at once under `vmap`, whose loops are longer, and so worth sharing

Fill = Callable[[Array, Any, Array], Array]
"""Gives the result with the rows of some boards filled in, from the result, those boards and their first row."""


@cache
def sweeper() -> Any:
    """The JAX function from a `Sweep` and rows of inputs to S as (row, frequency, port, port).

    Each row ends with the state of the switches.
    """
    import jax

    # JAX calls rules whenever it likes, so each sets the precision for itself.
    @jax.custom_batching.custom_vmap
    def batched(sweep: Sweep, rows: Array) -> Array:
        with jax.enable_x64(True):
            return _in_chunks(sweep, rows)

    @batched.def_vmap
    def _(size: int, mapped: Any, sweep: Sweep, rows: Array) -> tuple[Array, bool]:
        with jax.enable_x64(True):
            s = batched(sweep, rows.reshape(-1, rows.shape[-1]))
            return s.reshape(*rows.shape[:2], *s.shape[1:]), True

    differentiable = jax.custom_jvp(batched)

    @differentiable.defjvp
    def _(primals: tuple[Sweep, Array], tangents: tuple[Sweep, Array]) -> tuple[Array, Array]:
        sweep = primals[0]
        # The odd mode of coupled microstrip has a kink in frequency, across which interpolated slopes are poor.
        if any("pair" in model for model in sweep.program.stacks):
            sweep = sweep._replace(grid=sweep.grid._replace(nodes=None, weights=None))
        with jax.enable_x64(True):
            return jax.jvp(lambda rows: everywhere(sweep, rows), primals[1:], tangents[1:])

    return jax.jit(differentiable)


def everywhere(sweep: Sweep, rows: Array, substrates: Substrate | None = None) -> Array:
    """As the `sweeper`, by solving at every frequency. With `substrates`, each row has a board of its own."""
    import jax

    def one(row: Array, own: Substrate | None) -> Array:
        s = solve(sweep.program, row[:-1], own or sweep.substrate, sweep.grid._replace(state=row[-1])).s
        return jax.numpy.moveaxis(s, -1, 0)

    return jax.vmap(one)(rows, substrates)


def _in_chunks(sweep: Sweep, rows: Array) -> Array:
    import jax

    ports = len(sweep.program.ports)
    blank = jax.lax.empty((len(rows), len(sweep.grid.f), ports, ports), complex)
    if not sweep.has_fraction:
        return _by_chunks(
            _writing(partial(everywhere, sweep)), blank, rows, _PLAIN_CHUNKS * _boards_at_once(sweep)
        )
    switched = sweep._replace(grid=sweep.grid._replace(state=rows[None, :, -1:]))
    return solve_boards(switched, rows[:, :-1], lambda s, _: jax.numpy.moveaxis(s, (0, 1), (2, 3)), blank)


def solve_boards(sweep: Sweep, inputs: Array, finish: Callable[[Array, Array], Array], blank: Array) -> Array:
    """Fills `blank`, which has a row for each board, for a circuit that `has_fraction`.

    `inputs` are (board, input). The substrate's numbers and the grid's state are shared, or (1, board, 1).
    `finish` makes a chunk's rows from its S, as (port, port, board, frequency), and its inputs.
    """
    at_once = _boards_at_once(sweep)
    solve_chunk = _writing(lambda batch: finish(_solve_batch(sweep, batch), batch.inputs))

    def solve_block(result: Array, block: tuple, first: Array) -> Array:
        own_inputs, substrate, state = block
        grid = sweep.grid._replace(state=state)
        batch = prepare_batch(sweep.program, own_inputs, substrate, grid, sweep.widths)
        return _by_chunks(solve_chunk, result, batch, at_once, first)

    boards = inputs, sweep.substrate, sweep.grid.state
    return _by_chunks(solve_block, blank, boards, at_once * _CHUNKS_PREPARED)


def _boards_at_once(sweep: Sweep) -> int:
    import jax

    cells = sum(stack.values.shape[1] * len(stack.outputs) for stack in sweep.program.stacks.values())
    if sweep.program.steps:  # the N-port solver's triangle of complex numbers
        cells = max(cells, sweep.program.steps.keeps.shape[1] ** 2 // _REALS_PER_CELL)
    size = max(cells, 1) * len(sweep.grid.f)
    if sweep.sampling:
        size = max(cells * len(sweep.sampling.spread), math.prod(_known_shape(sweep, 1)) // _REALS_PER_CELL)
    return max(1, _CHUNK.get(jax.default_backend(), _LARGEST_CHUNK) // size)


def _by_chunks(fill: Fill, result: Array, boards: Any, most: int, first: Array = 0) -> Array:
    """In `boards`, every array of two axes or more has the boards on its last but one."""
    import jax

    total = next(x.shape[-2] for x in jax.tree.leaves(boards) if np.ndim(x) > 1)
    if total <= most:
        return fill(result, boards, first)
    count = -(-total // most)
    size = -(-total // count)

    def step(index: Array, result: Array) -> Array:
        start = jax.numpy.minimum(index * size, total - size)  # the last chunk overlaps the one before

        def cut(x: Array) -> Array:
            return jax.lax.dynamic_slice_in_dim(x, start, size, -2) if np.ndim(x) > 1 else x

        return fill(result, jax.tree.map(cut, boards), first + start)

    return jax.lax.fori_loop(0, count, step, result)


def _writing(work: Callable[[Any], Array]) -> Fill:
    import jax

    return lambda result, chunk, first: jax.lax.dynamic_update_slice_in_dim(result, work(chunk), first, 0)


def _solve_batch(sweep: Sweep, batch: Batch) -> Array:
    """S as (port, port, board, frequency)."""
    ports = len(sweep.program.ports)
    if sweep.sampling is None:
        terms = many_fractions(sweep.program, solve_many_runs(sweep.program, batch, sweep.grid), smooth=False)
    else:
        terms = _from_nodes(sweep, batch)
    s = terms[1 + triangle(ports)] * reciprocal(terms[0])[None, None]
    return s.reshape(ports, ports, len(batch.inputs), -1)[..., : len(sweep.grid.f)]


class _Loop(NamedTuple):
    piece: Array  # the row of the sampling that comes next
    is_resolved: Array
    known: Array  # as `split_terms` gives it, at every frequency
    product: Array | None  # of the groups, if there are any: the fraction's terms


def _from_nodes(sweep: Sweep, batch: Batch) -> Array:
    """The fraction as (term, point). Nodes and sweep go through one loop, so that the solver is compiled once."""
    import jax
    import jax.numpy as jnp

    sampling, boards = sweep.sampling, len(batch.inputs)
    assert sampling is not None
    count, points = sampling.spread.shape

    def fraction(known: Array, product: Array | None) -> Array:
        return complex_of(known[:, 0], known[:, 1]).reshape(len(known), -1) if product is None else product

    def solve_piece(state: _Loop) -> _Loop:
        program, grid = sweep.piece(state.piece)
        runs = solve_many_runs(program, batch, grid)
        terms = many_fractions(program, runs) if sampling.groups is None else jnp.stack(runs)
        parts, first = (
            split_terms(terms, boards),
            jnp.minimum((state.piece - 1) * count, len(sweep.grid.f) - count),
        )
        known = jax.lax.cond(
            state.piece == 0,
            lambda: parts @ sampling.spread,
            lambda: jax.lax.dynamic_update_slice_in_dim(state.known, parts, first, -1),
        )
        product = None if sampling.groups is None else _multiply_groups(program, known)
        denominator = fraction(known, product)[0].reshape(boards, points)
        return _Loop(
            state.piece + 1, (state.piece == 0) & is_resolved(parts, known, denominator), known, product
        )

    product = None if sampling.groups is None else jax.lax.empty((4, boards * points), complex)
    start = _Loop(0, False, jax.lax.empty(_known_shape(sweep, boards), float), product)
    end = jax.lax.while_loop(
        lambda state: (state.piece < len(sampling.f)) & ~state.is_resolved, solve_piece, start
    )
    return fraction(end.known, end.product)


def _multiply_groups(program: Program, known: Array) -> Array:
    entries, parts, groups = known.shape[:3]
    rows = np.arange(entries * parts * groups, dtype=np.int32).reshape(entries, parts, groups, 1)
    return many_fractions(program, cascade(known.reshape(rows.size, -1), rows.transpose(2, 0, 3, 1)))


def _known_shape(sweep: Sweep, boards: int) -> tuple[int, ...]:
    assert sweep.sampling is not None
    ports, groups, points = len(sweep.program.ports), sweep.sampling.groups, sweep.sampling.spread.shape[1]
    if groups is None:
        return 1 + ports * (ports + 1) // 2, 2, 1, boards, points
    return 5, 2, groups.shape[-1], boards, points
