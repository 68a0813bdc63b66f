"""The compiled work of a tolerance study: one circuit on many boards."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.goals.goal import Goal
from optsynth.goals.measures import apply_weight, unweighted_error, values
from optsynth.goals.problem import DesignProblem
from optsynth.goals.response import Response, SolveOptions, respond, terminate
from optsynth.optimise.packing import Objective, PackedProblem, pack_problem
from optsynth.solver.cores import current_device
from optsynth.solver.interpolation import interpolated
from optsynth.solver.program import ReducedCircuit
from optsynth.solver.sampling import Sampling, Sweep, sampled
from optsynth.solver.sweep import solve_boards
from optsynth.tolerance.factors import Boards

FAILED = 1e6
"""The error ratio of a board that has no answer, such as one whose strip is etched away."""

_CPU_BOARDS = 4  # at once: as many as fit a core's cache


def pack_nominal(
    circuit: ReducedCircuit, problem: DesignProblem, f: np.ndarray, inputs: np.ndarray | None = None
) -> PackedProblem:
    """What all boards share. Given `inputs` at which to check it, line models are interpolated over frequency."""
    packed = pack_problem(circuit, circuit.shape, problem, f)
    if inputs is None or circuit.board is None:
        return packed
    grid = interpolated(packed.conditions.grid, packed.program, [inputs], circuit.board.substrate)
    return packed._replace(conditions=packed.conditions._replace(grid=grid))


def sample_nodes(packed: PackedProblem, variables: np.ndarray, trials: Sequence[Boards]) -> Sampling | None:
    """The few frequencies from which these single boards' S can be interpolated, if there are such."""
    boards = [(np.concatenate([variables, board.inputs]), board.substrate) for board in trials]
    grid = packed.conditions.grid
    with np.errstate(all="ignore"):
        sweep = Sweep(packed.program, None, grid._replace(state=0.0))
        return None if grid.state.any() else sampled(sweep, boards).sampling


def board_error_ratios(objective: Objective, packed: PackedProblem, variables: Array, board: Boards) -> Array:
    """Each goal's largest error ratio on one board."""
    return _worst_ratios(objective, packed, _respond(objective.options, packed, variables, board))


def error_ratios(
    objective: Objective,
    packed: PackedProblem,
    variables: Array,
    boards: Boards,
    sampling: Sampling | None = None,
) -> Array:
    """As (board, goal)."""
    judge = partial(_worst_ratios, objective, packed)
    return _map_responses(
        judge, (len(objective.criteria),), objective.options, packed, variables, boards, sampling
    )


def measures(goals: tuple[Goal, ...], packed: PackedProblem, variables: Array, boards: Boards) -> Array:
    """Each goal's measure as (board, goal, frequency)."""

    def measure(response: Response) -> Array:
        return namespace(response).stack([values(goal, response) for goal in goals])

    shape = len(goals), len(packed.conditions.f)
    return _map_responses(measure, shape, SolveOptions.of(goals), packed, variables, boards)


def margin_slopes(objective: Objective, packed: PackedProblem, variables: Array, boards: Boards) -> Array:
    """A row for each board: its least margin in nepers, then that margin's gradient by the variables."""
    import jax

    def margin(at: Array, board: Boards) -> Array:
        return -jax.numpy.log(board_error_ratios(objective, packed, at, board).max())

    return _map_boards(boards, lambda board: jax.numpy.append(*jax.value_and_grad(margin)(variables, board)))


def _worst_ratios(objective: Objective, packed: PackedProblem, response: Response) -> Array:
    xp = namespace(response)
    errors = (
        unweighted_error(goal, packed.numbers[n], response) for n, goal in enumerate(objective.criteria)
    )
    squares = xp.where(packed.in_band, xp.stack([error.real**2 + error.imag**2 for error in errors]), 0.0)
    worst = xp.sqrt(xp.where(xp.isnan(squares), np.inf, squares).max(axis=1) + 1e-30)
    # A weight keeps the order of errors, so the worst alone needs it.
    return xp.where(xp.isinf(worst), FAILED, apply_weight(worst, packed.numbers[:, 2]))


def _map_responses(
    function: Callable[[Response], Array],
    shape: tuple[int, ...],
    options: SolveOptions,
    packed: PackedProblem,
    variables: Array,
    boards: Boards,
    sampling: Sampling | None = None,
) -> Array:
    """A row of this shape for each board. Goals on S alone, of a circuit of cells alone, take the path of `model.s`."""
    import jax
    import jax.numpy as jnp

    conditions, count = packed.conditions, len(boards.inputs)
    substrate = jax.tree.map(lambda numbers: numbers[None, :, None], boards.substrate)
    state = conditions.grid.state if options.states > 1 else 0.0
    sweep = Sweep(packed.program, substrate, conditions.grid._replace(state=state), sampling)
    if not sweep.has_fraction or options != SolveOptions(options.states, options.delay):
        return _map_boards(boards, lambda board: function(_respond(options, packed, variables, board)))

    def finish(bare: Array, inputs: Array) -> Array:
        if conditions.residual_slopes is not None:
            bare = bare + (inputs[:, None, None, None] * conditions.residual_slopes).sum(axis=0)
        return function(terminate(bare, conditions, options))

    inputs = jnp.hstack([jnp.broadcast_to(variables, (count, len(variables))), boards.inputs])
    return solve_boards(sweep, inputs, jax.vmap(finish, (2, 0)), jnp.zeros((count, *shape)))


def _respond(options: SolveOptions, packed: PackedProblem, variables: Array, board: Boards) -> Response:
    inputs = namespace(variables, board).concatenate([variables, board.inputs])
    return respond(packed.program, inputs, board.substrate, packed.conditions, options)


def _map_boards(boards: Boards, function: Callable[[Boards], Any]) -> Any:
    """A CPU is fastest on as many boards as fit its cache, a GPU on all at once."""
    import jax

    return jax.lax.map(
        function, boards, batch_size=_CPU_BOARDS if current_device().platform == "cpu" else len(boards.inputs)
    )
