"""Takes an explored solution to the optimum nearby, on values that can be made, and gives it its verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from optsynth.goals.topology import Solution, Topology
from optsynth.optimise.descent import Start
from optsynth.optimise.grid import exchange_peaks
from optsynth.optimise.minimax import feasible_first, minimax_on_grid
from optsynth.optimise.packing import PackedProblem
from optsynth.optimise.search import Search, start_at
from optsynth.optimise.settings import Finish
from optsynth.optimise.sharpening import sharpen
from optsynth.optimise.snapping import snap
from optsynth.solver.program import ReducedCircuit

_PERFECT = 1e-6  # an error ratio 120 dB inside its goal, where the peaks are rounding


def finish(search: Search, solution: Solution) -> Solution:
    """By the method that the settings choose. The error ratio is that of the dense verdict."""
    topology = solution.topology
    if not topology.is_free:
        return solution if solution.verdict else search.judge(topology, solution.values)
    circuit = search.admit(topology)
    on_device = sharpen(search, solution, circuit) if search.settings.finish is Finish.P_NORM else None
    best, packed = on_device or _finish_by_minimax(search, solution, circuit)
    settle = partial(_settle, search, topology, packed)
    grid = search.problem.limits.grid
    values = snap(topology.netlist.variables, best.values, grid, settle, search.settings.snap)
    return best if values == best.values else search.judge(topology, values)


def _finish_by_minimax(
    search: Search, explored: Solution, circuit: ReducedCircuit
) -> tuple[Solution, PackedProblem]:
    topology = explored.topology
    best, packed = _solve_minimax(search, explored, circuit)
    if best.error_ratio > explored.error_ratio * search.settings.minimax.misled:
        # The grid flattered this solution, so it may have won over a start that is really better.
        textbook = search.judge(topology, topology.netlist.values)
        if textbook.error_ratio < best.error_ratio:
            other, other_packed = _solve_minimax(search, textbook, circuit)
            if feasible_first(other) < feasible_first(best):
                return other, other_packed
    return best, packed


def _solve_minimax(
    search: Search, solution: Solution, circuit: ReducedCircuit
) -> tuple[Solution, PackedProblem]:
    """Again and again, as the grid takes in the peaks that it missed. Gives the best, and its grid's problem."""
    settings, topology = search.settings.minimax, solution.topology
    f = search.first_grid(circuit)
    found = []
    for _ in range(settings.exchanges):
        packed = search.pack(circuit, f)
        point = minimax_on_grid(search, packed, start_at(topology, packed, solution.values))
        solution = search.judge(topology, packed.space.read(topology.netlist.variables, point.u))
        found.append((replace(solution, breach=point.breach), packed))
        grid_agrees = solution.error_ratio <= max(point.error_ratio * settings.grid_error, _PERFECT)
        passes_on_grid_only = point.error_ratio <= 1 < solution.error_ratio
        assert solution.verdict is not None
        tried, f = (
            f,
            exchange_peaks(search.problem, f, point, solution.verdict.peaks, search.settings.exchange),
        )
        if (grid_agrees and not passes_on_grid_only) or np.array_equal(f, tried):
            break
    return min(found, key=lambda entry: feasible_first(entry[0]))


def _settle(
    search: Search,
    topology: Topology,
    packed: PackedProblem,
    options: Sequence[Mapping[str, float]],
    held: set[str],
) -> list[Solution]:
    """From each set of values, a short descent of the variables that are not held."""
    variables = topology.netlist.variables
    is_held = np.zeros(len(packed.space.origin), dtype=bool)
    is_held[: len(variables)] = [variable.name in held for variable in variables]
    lanes = []
    for values in options:
        free = start_at(topology, packed, values)
        start = Start(free.u, np.where(is_held, free.u, free.lower), np.where(is_held, free.u, free.upper))
        if np.any(start.upper > start.lower):
            start = start.with_schedule(search.settings.snap.settle)
        lanes.append((packed, start))
    settled = []
    for values, point in zip(options, search.descend(lanes), strict=True):
        # The way through the unit cube and back would round a catalogue's value.
        exact = {name: values[name] for name in held}
        moved = packed.space.read(variables, point.u) | exact
        settled.append(Solution(topology, moved, point.error_ratio, breach=point.breach))
    return settled
