"""A design problem in SI units, apart from the circuit that is to solve it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from optsynth.elements.expression import Value
from optsynth.goals.correction import Correction
from optsynth.goals.goal import CustomGoal, Goal
from optsynth.goals.response import SolveOptions, SweepConditions, conditions_at
from optsynth.network.antenna import with_far_ports
from optsynth.network.board import Board
from optsynth.network.components import Components
from optsynth.network.limits import Limits
from optsynth.network.netlist import Netlist
from optsynth.network.terminations import Termination
from optsynth.solver.program import ReducedCircuit

Band = tuple[float, float]


@dataclass(frozen=True)
class DesignProblem:
    """Without a board, lines are ideal. A `correction` belongs to one netlist, whose layout a field solver saw.

    `asked_bands` are the user's own, where the goals' bands have been widened to leave room for an error.
    """

    board: Board | None
    ports: tuple[Termination, ...]
    goals: tuple[Goal, ...]
    limits: Limits
    custom_goals: tuple[CustomGoal, ...] = ()
    correction: Correction | None = None
    asked_bands: tuple[Band, ...] = ()
    components: Components = field(default_factory=Components)

    def reduce(
        self, netlist: Netlist, constraints: Sequence[Value] = (), as_made: bool = False
    ) -> ReducedCircuit:
        """The netlist on this board, as the solver takes it for `respond`."""
        board = self.board
        if self.correction and board:
            netlist, board = self.correction.apply(netlist, board)
        return ReducedCircuit(with_far_ports(netlist), board, constraints, as_made)

    def conditions(
        self, f: np.ndarray, options: SolveOptions, circuit: ReducedCircuit, inputs: int = 0
    ) -> SweepConditions:
        """All that is known beforehand at these frequencies, for a circuit that is packed to so many `inputs`."""
        conditions = conditions_at(f, options, self.ports, circuit.blocks, self._hold_at_edges)
        if (correction := self.correction) is None:
            return conditions
        points = conditions.grid.f, np.asarray(conditions.grid.state)
        # The slopes multiply the inputs themselves, so their centre goes into the constant.
        at_zero = correction.at(dict.fromkeys(correction.slopes, 0.0))
        residual, slopes = correction.sample(at_zero.residual, *points), None
        if correction.slopes:
            slopes = np.zeros((inputs, *residual.shape), complex)
            for name, slope in correction.slopes.items():
                slopes[circuit.inputs.index(name)] = correction.sample(slope, *points)
        return conditions._replace(residual=residual, residual_slopes=slopes)

    def _hold_at_edges(self, f: np.ndarray) -> np.ndarray:
        """Where loads and measured parts are read. An error shifts the copper's response, and not theirs."""
        if not self.asked_bands:
            return f
        low, high = np.array(self.asked_bands).T[..., None]
        nearest = np.clip(f[None], low, high)
        held = np.take_along_axis(nearest, np.abs(nearest - f).argmin(axis=0)[None], axis=0)[0]
        widened = [
            goal.band
            for goal in self.goals
            if goal.band not in self.asked_bands and not goal.measure.is_stability
        ]
        return np.where(np.any([(f >= low) & (f <= high) for low, high in widened], axis=0), held, f)
