"""One netlist at its values, by the plain path: every model at every frequency, in NumPy, with no compile.

Verdicts come from here, so that none depends on a fast path or on the grid that the search used.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from optsynth.elements.measured import Measured
from optsynth.goals.problem import DesignProblem
from optsynth.goals.response import Response, SolveOptions, respond
from optsynth.goals.verdict import Verdict, judge
from optsynth.network.netlist import Netlist
from optsynth.network.terminations import Load


class Analysis:
    def __init__(self, netlist: Netlist, problem: DesignProblem) -> None:
        if problem.correction:
            problem = replace(problem, correction=problem.correction.at(netlist.values))
        self._problem = problem
        self._circuit = problem.reduce(netlist.resolved())
        self._program = self._circuit.pack()
        self._options = SolveOptions.of(problem.goals)

    def response(self, f: np.ndarray, options: SolveOptions | None = None) -> Response:
        board, options = self._circuit.board, options or self._options
        conditions = self._problem.conditions(f, options, self._circuit)
        return respond(self._program, np.zeros(0), board.substrate if board else None, conditions, options)

    def s(self, f: np.ndarray, state: int = 1) -> np.ndarray:
        """The circuit alone in 50 ohm, as (frequency, port, port)."""
        return np.moveaxis(self.response(f, SolveOptions(state)).bare[:, :, state - 1], -1, 0)

    def verdict(self) -> Verdict:
        problem = self._problem
        measured = [port.data for port in problem.ports if isinstance(port, Load)]
        measured += [block for block in self._circuit.blocks if isinstance(block, Measured)]
        solved = problem.correction.f if problem.correction else np.zeros(0)
        knots = np.concatenate([solved, *(data.f for data in measured)])
        return judge(problem.goals, self.response, knots, problem.custom_goals)


@dataclass(frozen=True, eq=False)
class SweptCircuit:
    """A netlist over a sweep. It is solved when `s` is first read, which for a row of a batch is never."""

    netlist: Netlist
    problem: DesignProblem
    f: np.ndarray

    @cached_property
    def s(self) -> np.ndarray:
        """As `Analysis.s`."""
        return Analysis(self.netlist, self.problem).s(self.f)
