"""Runs one netlist over drawn boards, in chunks of one size, on all cores."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from optsynth.arrays import take
from optsynth.elements.expression import Value
from optsynth.goals.problem import DesignProblem
from optsynth.lines.base import Substrate
from optsynth.network.netlist import Netlist
from optsynth.optimise.grid import search_grid
from optsynth.optimise.packing import Objective, PackedProblem
from optsynth.solver.compiled import compiled
from optsynth.solver.cores import current_device, on_all_cores
from optsynth.tolerance import kernel
from optsynth.tolerance.factors import Boards, Tolerance, boards_of, draws, factors_of

CHUNK = 512  # boards to a call: one size, so one compile, and enough to hide the cost of calling
_GPU_CHUNK = 2**14  # holds all boards of a usual study in one call
_GPU_POINTS = 2**19  # boards times frequencies, which bounds the memory of such a call
_GRID_ERROR = 1.003  # 0.03 dB: well below the spread that any tolerance causes
_TEST_BOARDS = 8  # on which a grid is checked, by the plain path
_DECIDING = (0.5, 2.0)  # error ratios: further inside or outside a goal, the exact peak does not matter
_DENSITIES = (12, 28, 60, 124, 252)  # as counts of variables, by which `search_grid` sizes a grid


def boards_to_a_call(function: Callable[..., Any], points: int, platform: str) -> int:
    """Only error ratios are wanted for thousands of boards. The chunks of a CPU are shared between its cores."""
    if platform == "cpu" or function is not kernel.error_ratios:
        return CHUNK
    return min(max(_GPU_POINTS // points // CHUNK, 1) * CHUNK, _GPU_CHUNK)


class Sampler:
    """`grid_error` is the most that its grid missed of an error ratio on a few boards, in dB."""

    def __init__(
        self,
        netlist: Netlist,
        problem: DesignProblem,
        tolerances: Mapping[str, Tolerance],
        constraints: tuple[Value, ...] = (),
    ) -> None:
        self.problem = replace(problem, custom_goals=())  # a yield counts the spec's goals only
        self.objective = Objective.of(self.problem)
        self.circuit = problem.reduce(netlist, constraints, as_made=True)
        self.factors = factors_of(tolerances, self.circuit)
        self.variables = np.array(list(netlist.values.values()), dtype=float)
        trials = [self._make_board(row) for row in self.draw(_TEST_BOARDS, 0)]
        f, self.grid_error = self._choose_grid(trials)
        self.packed = self.pack(f)
        self._sampling = kernel.sample_nodes(self.packed, self.variables, trials)

    def draw(self, count: int, *seed: int) -> np.ndarray:
        return next(draws(self.factors, count, count, seed))

    def pack(self, f: np.ndarray) -> PackedProblem:
        nominal = self._make_board(np.zeros(len(self.factors))).inputs
        return kernel.pack_nominal(self.circuit, self.problem, f, np.concatenate([self.variables, nominal]))

    def error_ratios(self, deviations: np.ndarray, variables: np.ndarray | None = None) -> np.ndarray:
        """Each goal's error ratio as (board, goal): a board passes where none is above 1."""
        return self.run(
            kernel.error_ratios, self.objective, self.packed, deviations, variables, self._sampling
        )

    def run(
        self,
        function: Callable[..., Any],
        static: Hashable,
        packed: PackedProblem,
        deviations: np.ndarray,
        variables: np.ndarray | None = None,
        *more: Any,
        quick_compile: bool = False,
    ) -> np.ndarray:
        import jax

        at, count = self.variables if variables is None else variables, len(deviations)
        size = boards_to_a_call(function, len(packed.conditions.grid.f), current_device().platform)
        padded = np.pad(deviations, ((0, -count % size), (0, 0)))
        chunks = np.split(padded, len(padded) // size)
        make_boards = partial(boards_of, self.circuit, self.factors)
        executable = compiled(
            function, static, packed, at, make_boards(chunks[0]), *more, quick_compile=quick_compile
        )
        with jax.enable_x64(True):  # once, since a call would copy each of their many small arrays
            packed, at, more = jax.device_put((packed, at, more), current_device())

        def call(chunk: np.ndarray) -> np.ndarray:
            with jax.enable_x64(True):
                return np.asarray(executable(packed, at, make_boards(chunk), *more))

        return np.concatenate(on_all_cores(call, chunks))[:count]

    def _make_board(self, deviation: np.ndarray) -> Boards:
        inputs, substrate = boards_of(self.circuit, self.factors, deviation[None])
        return Boards(
            inputs[0], substrate and Substrate._make(x if x is None else take(x, 0) for x in substrate)
        )

    def _choose_grid(self, boards: list[Boards]) -> tuple[np.ndarray, float]:
        """The coarsest grid that sees the same worst points as a far denser one."""

        def error_ratios_on(f: np.ndarray) -> np.ndarray:
            packed = kernel.pack_nominal(self.circuit, self.problem, f)
            with np.errstate(all="ignore"):
                found = [
                    kernel.board_error_ratios(self.objective, packed, self.variables, board)
                    for board in boards
                ]
            return np.clip(found, *_DECIDING)

        exact = error_ratios_on(search_grid(self.problem.goals, 2 * _DENSITIES[-1]))
        for density in _DENSITIES:
            f = search_grid(self.problem.goals, density)
            error = float((exact / error_ratios_on(f)).max())
            if error < _GRID_ERROR:
                break
        return f, 20 * float(np.log10(error))
