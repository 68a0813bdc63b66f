"""The minimax finish on the device, where the finishes of many designs run side by side.

It is the search's own descent, on a p-norm that is all but the maximum. Two things change between descents. The grid
takes in the peaks that it missed. And the penalty, which holds a constraint only roughly, is shifted until it holds it
exactly: that is the method of multipliers (Hestenes and Powell), in which the shift stands for the multiplier.
`minimax.py` is the plain path, on the host.
"""

import numpy as np

from optsynth.goals.topology import Solution
from optsynth.optimise.descent import Point, Start
from optsynth.optimise.grid import estimate_peaks, exchange_peaks, sizes_by_goal
from optsynth.optimise.packing import PackedProblem
from optsynth.optimise.search import Search, start_at
from optsynth.solver.program import ReducedCircuit


def sharpen(
    search: Search, explored: Solution, circuit: ReducedCircuit
) -> tuple[Solution, PackedProblem] | None:
    """The optimum with its verdict, and its grid's problem. None wherever the plain path could do better."""
    settings, topology = search.settings.p_norm, explored.topology
    f = search.first_grid(circuit)
    packed = search.pack(circuit, f)
    first = start_at(topology, packed, explored.values)
    (point,) = search.descend([(packed, first)])
    peaks = estimate_peaks(f, sizes_by_goal(search.problem, f, point), search.problem.goals)
    if not peaks or peaks[0][1] < point.error_ratio * settings.foreseen_error:
        peaks = ()
    for attempt in range(settings.exchanges):
        tried, f = f, exchange_peaks(search.problem, f, point, peaks, search.settings.exchange)
        if not np.array_equal(f, tried):
            packed = search.pack(circuit, f)
        elif attempt:
            return None
        found = _descend_within_rules(search, packed, first._replace(u=point.u))
        if found is None or np.abs(found.u - first.u).max() > settings.sliding:
            return None
        point = found
        solution = search.judge(topology, packed.space.read(topology.netlist.variables, point.u))
        if solution.error_ratio <= point.error_ratio * settings.grid_error:
            return None if 1 < solution.error_ratio < settings.near_miss else (solution, packed)
        assert solution.verdict is not None
        peaks = solution.verdict.peaks
    return None


def _descend_within_rules(search: Search, packed: PackedProblem, start: Start) -> Point | None:
    """None unless it ends inside every constraint, and no further inside than costs next to nothing."""
    settings, cushion = search.settings.p_norm, search.settings.descent.cushion
    cushions = np.full(len(packed.program.constraints), cushion)
    for _ in range(settings.multiplier_rounds):
        shifts = cushion - cushions
        (point,) = search.descend([(_shifted(packed, shifts), start.with_schedule(settings.schedule))])
        constraints = point.constraints - shifts
        pressed = np.maximum(cushions - constraints, 0.0)
        # The penalty's slope is the multiplier: the share of the error ratio that a unit of this constraint costs.
        given_up = 2 * search.settings.descent.penalty * pressed @ constraints
        if np.all(constraints >= search.settings.minimax.inside) and given_up < settings.most_given_up:
            return point._replace(constraints=constraints)
        cushions = np.maximum(cushions - constraints, 0.0) + settings.inside
        start = start._replace(u=point.u)
    return None


def _shifted(packed: PackedProblem, shifts: np.ndarray) -> PackedProblem:
    """With these added to its constraints, whose first weight is that of the constant."""
    weights = packed.program.constraints.copy()
    weights[:, 0] += shifts * packed.clearance
    return packed._replace(program=packed.program._replace(constraints=weights))
