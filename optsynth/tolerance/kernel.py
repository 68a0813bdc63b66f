"""The compiled work of a tolerance study: one circuit on many boards."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.goals.goal import Goal
from optsynth.goals.measures import criterion_of, usage, values
from optsynth.goals.problem import DesignProblem
from optsynth.goals.response import Conditions, Response, SolveOptions, conditions_at, respond
from optsynth.optimise.packing import Plan
from optsynth.solver.cores import current_device
from optsynth.solver.interpolation import interpolated
from optsynth.solver.program import Program, ReducedCircuit
from optsynth.tolerance.factors import Boards

FAILED = 1e6
"""The load of a board that has no answer, such as one whose strip is etched away."""


class Bench(NamedTuple):
    """What all boards share."""

    program: Program
    conditions: Conditions
    numbers: Array
    in_band: Array


def bench_of(
    circuit: ReducedCircuit, problem: DesignProblem, f: np.ndarray, trials: Sequence[np.ndarray] = ()
) -> Bench:
    """Given `trials`, inputs at which to check it, the line models are interpolated over frequency."""
    program, conditions = (
        circuit.pack(),
        conditions_at(f, SolveOptions.of(problem.goals), problem.ports, circuit.blocks, problem.residual),
    )
    if trials and problem.board:
        conditions = conditions._replace(
            grid=interpolated(conditions.grid, program, list(trials), problem.board.substrate)
        )
    in_band = np.array([(f >= goal.band[0]) & (f <= goal.band[1]) for goal in problem.goals])
    return Bench(program, conditions, np.array([criterion_of(goal)[1] for goal in problem.goals]), in_band)


def board_loads(plan: Plan, bench: Bench, variables: Array, board: Boards) -> Array:
    """Each goal's largest load on one board."""
    response = _respond(plan.options, bench, variables, board)
    xp = namespace(response)
    used = xp.stack([usage(goal, bench.numbers[n], response) for n, goal in enumerate(plan.criteria)])
    squares = xp.where(bench.in_band, used.real**2 + used.imag**2, 0.0)
    return xp.sqrt(xp.where(xp.isnan(squares), FAILED**2, squares).max(axis=1) + 1e-30)


def loads(plan: Plan, bench: Bench, variables: Array, boards: Boards) -> Array:
    """As (board, goal)."""
    return _over(boards, lambda board: board_loads(plan, bench, variables, board))


def measures(goals: tuple[Goal, ...], bench: Bench, variables: Array, boards: Boards) -> Array:
    """Each goal's measure as (board, goal, frequency)."""

    def measure(board: Boards) -> Array:
        response = _respond(SolveOptions.of(goals), bench, variables, board)
        return namespace(response).stack([values(goal, response) for goal in goals])

    return _over(boards, measure)


def margin_slopes(plan: Plan, bench: Bench, variables: Array, boards: Boards) -> Array:
    """A row for each board: its least margin in nepers, then that margin's gradient by the variables."""
    import jax

    def margin(at: Array, board: Boards) -> Array:
        return -jax.numpy.log(board_loads(plan, bench, at, board).max())

    return _over(boards, lambda board: jax.numpy.append(*jax.value_and_grad(margin)(variables, board)))


def _respond(options: SolveOptions, bench: Bench, variables: Array, board: Boards) -> Response:
    inputs = namespace(variables, board).concatenate([variables, board.inputs])
    return respond(bench.program, inputs, board.substrate, bench.conditions, options)


def _over(boards: Boards, function: Callable[[Boards], Any]) -> Any:
    """A CPU is fastest on as many boards as fit its cache, a GPU on all at once."""
    import jax

    return jax.lax.map(
        function, boards, batch_size=8 if current_device().platform == "cpu" else len(boards.inputs)
    )
