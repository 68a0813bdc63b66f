"""Runs one netlist over drawn boards, in chunks of one size, on all cores."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np

from optsynth.elements.expression import Value
from optsynth.goals.problem import DesignProblem
from optsynth.lines.base import Substrate
from optsynth.network.netlist import Netlist
from optsynth.optimise.packing import Plan, search_grid
from optsynth.solver.compiled import compiled
from optsynth.solver.cores import on_all_cores
from optsynth.solver.program import ReducedCircuit
from optsynth.tolerance import kernel
from optsynth.tolerance.factors import Boards, Tolerance, boards_of, draws, factors_of

CHUNK = 512
_GRID_ERROR = 1.003  # 0.03 dB
_DENSITIES = (12, 28, 60, 124, 252)  # as counts of variables, by which `search_grid` sizes a grid


class Sampler:
    """`grid_error` is the most that its grid missed of a load on a few trial boards, in dB."""

    def __init__(
        self,
        netlist: Netlist,
        problem: DesignProblem,
        tolerances: Mapping[str, Tolerance],
        constraints: tuple[Value, ...] = (),
    ) -> None:
        self.problem, self.plan = problem, Plan.of(problem)._replace(custom=())
        self.circuit = ReducedCircuit(netlist, problem.board, constraints, as_made=True)
        self.factors = factors_of(tolerances, self.circuit)
        self.variables = np.array(list(netlist.values.values()), dtype=float)
        f, self.grid_error = self._grid()
        self.bench = self.bench_at(f)

    def draw(self, count: int, *seed: int) -> np.ndarray:
        return next(draws(self.factors, count, count, seed))

    def bench_at(self, f: np.ndarray) -> kernel.Bench:
        nominal = self._one(np.zeros(len(self.factors))).inputs
        return kernel.bench_of(self.circuit, self.problem, f, [np.concatenate([self.variables, nominal])])

    def loads(self, deviations: np.ndarray, variables: np.ndarray | None = None) -> np.ndarray:
        """Each goal's load as (board, goal): a board passes where none is above 1."""
        return self.run(kernel.loads, self.plan, self.bench, deviations, variables)

    def run(
        self,
        function: Callable[..., Any],
        static: Hashable,
        bench: kernel.Bench,
        deviations: np.ndarray,
        variables: np.ndarray | None = None,
    ) -> np.ndarray:
        import jax

        at, count = self.variables if variables is None else variables, len(deviations)
        padded = np.pad(deviations, ((0, -count % CHUNK), (0, 0)))
        chunks = [
            boards_of(self.circuit, self.factors, part) for part in np.split(padded, len(padded) // CHUNK)
        ]
        executable = compiled(function, static, bench, at, chunks[0])

        def call(boards: Boards) -> np.ndarray:
            with jax.enable_x64(True):
                return np.asarray(executable(bench, at, boards))

        return np.concatenate(on_all_cores(call, chunks))[:count]

    def _one(self, deviation: np.ndarray) -> Boards:
        inputs, substrate = boards_of(self.circuit, self.factors, deviation[None])
        return Boards(inputs[0], substrate and Substrate(*(x if x is None else x[0] for x in substrate)))

    def _grid(self) -> tuple[np.ndarray, float]:
        """The coarsest grid that sees the same worst points as a far denser one."""
        boards = [self._one(row) for row in self.draw(8, 0)]

        def loads_on(f: np.ndarray) -> np.ndarray:
            bench = kernel.bench_of(self.circuit, self.problem, f)
            with np.errstate(all="ignore"):
                found = [kernel.board_loads(self.plan, bench, self.variables, board) for board in boards]
            return np.maximum(found, 0.5)  # far inside a goal, its exact peak does not matter

        exact = loads_on(search_grid(self.problem.goals, 2 * _DENSITIES[-1]))
        for density in _DENSITIES:
            f = search_grid(self.problem.goals, density)
            if (error := float((np.minimum(exact, 2) / np.minimum(loads_on(f), 2)).max())) < _GRID_ERROR:
                break
        return f, 20 * float(np.log10(error))
