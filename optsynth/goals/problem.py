"""A design problem in SI units, apart from the circuit that is to solve it."""

from dataclasses import dataclass

from optsynth.elements.measured import Measured
from optsynth.goals.goal import CustomGoal, Goal
from optsynth.network.board import Board
from optsynth.network.limits import Limits
from optsynth.network.terminations import Termination


@dataclass(frozen=True)
class DesignProblem:
    """Without a board, lines are ideal. `residual` is added to the circuit model's S: what a field solver saw."""

    board: Board | None
    ports: tuple[Termination, ...]
    goals: tuple[Goal, ...]
    limits: Limits
    custom_goals: tuple[CustomGoal, ...] = ()
    residual: Measured | None = None
