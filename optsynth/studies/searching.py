"""The search for one row: that of a single design, with its lanes and its last steps run in the gang."""

from collections.abc import Sequence

import numpy as np

from optsynth.flow.designing import choose, concluded
from optsynth.flow.sizing import Progress
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution
from optsynth.optimise.catalogue import is_discrete
from optsynth.optimise.descent import Point
from optsynth.optimise.optimiser import Optimiser, start_at
from optsynth.optimise.packing import named
from optsynth.result import Result
from optsynth.spec.model import Spec
from optsynth.studies.devices import Job
from optsynth.studies.gang import Gang

_LAST_STEPS = {"steps": np.int32(40), "first_power": np.float64(256), "last_power": np.float64(2048)}
_EXCHANGES = 4
_GRID_ERROR = 1.003  # 0.03 dB
_NEAR_MISS = 1.02  # the last hundredths of a decibel may decide the verdict
_SLIDING = 0.1  # of a range: a point that still moves this far is in a curved valley, and only creeps
_NEAR_RULE = 0.02  # a penalty only approximates a constraint that is this close


def design_row(spec: Spec, seed: int, gang: Gang, progress: Progress) -> Result:
    problem = spec.problem()
    with gang.member():
        choice = choose(spec, problem, seed, progress, _RowOptimiser(problem, seed, gang))
    return concluded(spec, problem, choice, seed, progress)


class _RowOptimiser(Optimiser):
    def __init__(self, problem: DesignProblem, seed: int, gang: Gang) -> None:
        super().__init__(problem, seed)
        self._gang = gang

    def finish(self, trial: Solution) -> Solution:
        """On the device where that is enough; else as a single design does, by exact minimax and snapping."""
        variables, grid = trial.topology.netlist.variables, self.problem.limits.grid
        smooth = any(v.min < v.max for v in variables) and not any(is_discrete(v, grid) for v in variables)
        found = self._sharpened(trial) if smooth else None
        return found if found and not 1 < found.error_ratio < _NEAR_MISS else super().finish(trial)

    def _sharpened(self, trial: Solution) -> Solution | None:
        """Descends on a p-norm that is all but the maximum, moving the grid to the peaks that it missed."""
        candidate, circuit = trial.topology, self._circuit(trial.topology)
        self._grow([circuit])
        f, values = self._grid(circuit), trial.values
        for _ in range(_EXCHANGES):
            packed = self._pack(circuit, f)
            (point,) = self._descend([(packed, start_at(candidate, packed, values)._replace(**_LAST_STEPS))])
            moved = np.abs(point.u - start_at(candidate, packed, trial.values).u).max()
            if moved > _SLIDING or not np.all(point.constraints > _NEAR_RULE):
                break
            values = named(candidate.netlist.variables, packed.space, point.u)
            verdict = Analysis(candidate.netlist.starting_at(values), self.problem).verdict()
            if verdict.error_ratio <= point.error_ratio * _GRID_ERROR:
                return Solution(candidate, values, verdict.error_ratio)
            tried, f = f, self._exchanged(f, point, verdict)
            if np.array_equal(f, tried):
                break
        return None

    def _descend(self, jobs: Sequence[Job]) -> list[Point]:
        return self._gang.run(self._plan, jobs)
