"""The compiled work of a tolerance study: one circuit on many boards."""

from collections.abc import Callable
from typing import Any

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.goals.goal import Goal
from optsynth.goals.measures import complex_error, values
from optsynth.goals.problem import DesignProblem
from optsynth.goals.response import Response, SolveOptions, respond
from optsynth.optimise.packing import Objective, PackedProblem, pack_problem
from optsynth.solver.cores import current_device
from optsynth.solver.interpolation import interpolated
from optsynth.solver.program import ReducedCircuit
from optsynth.tolerance.factors import Boards

FAILED = 1e6
"""The error ratio of a board that has no answer, such as one whose strip is etched away."""

_CPU_BOARDS = 8  # at once: as many as fit a core's cache


def pack_nominal(
    circuit: ReducedCircuit, problem: DesignProblem, f: np.ndarray, inputs: np.ndarray | None = None
) -> PackedProblem:
    """What all boards share. Given `inputs` at which to check it, line models are interpolated over frequency."""
    packed = pack_problem(circuit, circuit.shape, problem, f)
    if inputs is None or circuit.board is None:
        return packed
    grid = interpolated(packed.conditions.grid, packed.program, [inputs], circuit.board.substrate)
    return packed._replace(conditions=packed.conditions._replace(grid=grid))


def board_error_ratios(objective: Objective, packed: PackedProblem, variables: Array, board: Boards) -> Array:
    """Each goal's largest error ratio on one board."""
    response = _respond(objective.options, packed, variables, board)
    xp = namespace(response)
    errors = xp.stack(
        [complex_error(goal, packed.numbers[n], response) for n, goal in enumerate(objective.criteria)]
    )
    squares = xp.where(packed.in_band, errors.real**2 + errors.imag**2, 0.0)
    return xp.sqrt(xp.where(xp.isnan(squares), FAILED**2, squares).max(axis=1) + 1e-30)


def error_ratios(objective: Objective, packed: PackedProblem, variables: Array, boards: Boards) -> Array:
    """As (board, goal)."""
    return _map_boards(boards, lambda board: board_error_ratios(objective, packed, variables, board))


def measures(goals: tuple[Goal, ...], packed: PackedProblem, variables: Array, boards: Boards) -> Array:
    """Each goal's measure as (board, goal, frequency)."""

    def measure(board: Boards) -> Array:
        response = _respond(SolveOptions.of(goals), packed, variables, board)
        return namespace(response).stack([values(goal, response) for goal in goals])

    return _map_boards(boards, measure)


def margin_slopes(objective: Objective, packed: PackedProblem, variables: Array, boards: Boards) -> Array:
    """A row for each board: its least margin in nepers, then that margin's gradient by the variables."""
    import jax

    def margin(at: Array, board: Boards) -> Array:
        return -jax.numpy.log(board_error_ratios(objective, packed, at, board).max())

    return _map_boards(boards, lambda board: jax.numpy.append(*jax.value_and_grad(margin)(variables, board)))


def _respond(options: SolveOptions, packed: PackedProblem, variables: Array, board: Boards) -> Response:
    inputs = namespace(variables, board).concatenate([variables, board.inputs])
    return respond(packed.program, inputs, board.substrate, packed.conditions, options)


def _map_boards(boards: Boards, function: Callable[[Boards], Any]) -> Any:
    """A CPU is fastest on as many boards as fit its cache, a GPU on all at once."""
    import jax

    return jax.lax.map(
        function, boards, batch_size=_CPU_BOARDS if current_device().platform == "cpu" else len(boards.inputs)
    )
