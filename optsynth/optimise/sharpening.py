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
        if (found := _descend(search, packed, first.with_schedule(settings.schedule), point)) is None:
            return None
        point = found
        solution = search.judge(topology, packed.space.read(topology.netlist.variables, point.u))
        if solution.error_ratio <= point.error_ratio * settings.grid_error:
            is_near_miss = 1 < solution.error_ratio < settings.near_miss
            has_lost = solution.error_ratio > explored.error_ratio * settings.setback
            return None if is_near_miss or has_lost else (solution, packed)
        assert solution.verdict is not None
        peaks = solution.verdict.peaks
    return None


def _descend(search: Search, packed: PackedProblem, start: Start, last: Point) -> Point | None:
    """From `last`, which may be of another grid. None unless it comes to rest."""
    settings = search.settings.p_norm
    if np.all(last.constraints > settings.near_rule):
        (point,) = search.descend([(packed, start._replace(u=last.u))])
        if np.all(point.constraints > settings.near_rule):
            return point if np.abs(point.u - start.u).max() <= settings.sliding else None
        last = point
    return _descend_along_rules(search, packed, start, last)


def _descend_along_rules(search: Search, packed: PackedProblem, start: Start, point: Point) -> Point | None:
    """None unless it ends inside every constraint, and no further inside than costs next to nothing.

    A multiplier is the share of the error ratio that a unit of its constraint costs. Shifted by it, even a soft
    penalty holds, and only a soft one lets the descent take long steps along a constraint that is curved.
    """
    settings, cushion = search.settings.p_norm, search.settings.descent.cushion
    stiffness, scale = 2 * search.settings.descent.penalty, settings.softness
    multipliers, miss = np.zeros_like(point.constraints), np.inf
    start = start._replace(first_power=np.float64(settings.power_along_rules))
    for _ in range(settings.multiplier_rounds):
        shifts = cushion - multipliers / (stiffness * scale) - scale * settings.inside
        before = point.u
        (point,) = search.descend([(_with_constraints(packed, scale, shifts), start._replace(u=before))])
        multipliers = stiffness * scale * np.maximum(cushion - point.constraints, 0.0)
        point = point._replace(constraints=(point.constraints - shifts) / scale)
        is_inside = np.all(point.constraints >= search.settings.minimax.inside)
        is_at_rest = np.abs(point.u - before).max() < settings.rest
        if is_inside and is_at_rest and multipliers @ point.constraints < settings.most_given_up:
            return point
        last_miss, miss = miss, np.abs(point.constraints - settings.inside)[multipliers > 0].max(initial=0.0)
        if miss > settings.closing * last_miss:
            scale = min(2 * scale, 1.0)
    return None


def _with_constraints(packed: PackedProblem, scale: float, shifts: np.ndarray) -> PackedProblem:
    """With each constraint c as scale c + shift. Their first weight is that of the constant."""
    weights = scale * packed.program.constraints
    weights[:, 0] += shifts * packed.clearance
    return packed._replace(program=packed.program._replace(constraints=weights))
