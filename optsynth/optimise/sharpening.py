"""The minimax finish on the device, where the finishes of many designs run side by side.

It is the search's own descent, on a p-norm that is all but the maximum. Two things change between descents. The grid
takes in the peaks that it missed. And the penalty, which holds a constraint only roughly, is shifted until it holds it
exactly: that is the method of multipliers (Hestenes and Powell), in which the shift stands for the multiplier.

`minimax.py` is the plain path, on the host. It takes over wherever the end point fails the test for an optimum.
"""

import numpy as np

from optsynth.goals.topology import Solution
from optsynth.optimise.descent import Point, Start
from optsynth.optimise.grid import estimate_peaks, exchange_peaks, sizes_by_goal
from optsynth.optimise.minimax import minimax_on_grid
from optsynth.optimise.packing import PackedProblem
from optsynth.optimise.search import Search, start_at
from optsynth.optimise.settings import PNormSettings, Schedule
from optsynth.solver.program import ReducedCircuit

_TINY = 1e-30  # stands for an error ratio of 0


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
        point = _solve_on_grid(search, packed, first.with_schedule(settings.schedule), point)
        solution = search.judge(topology, packed.space.read(topology.netlist.variables, point.u))
        if solution.error_ratio <= point.error_ratio * settings.grid_error:
            is_near_miss = 1 < solution.error_ratio < settings.near_miss
            has_lost = solution.error_ratio > explored.error_ratio * settings.setback
            return None if is_near_miss or has_lost or point.breach else (solution, packed)
        assert solution.verdict is not None
        peaks = solution.verdict.peaks
    return None


def _solve_on_grid(search: Search, packed: PackedProblem, start: Start, last: Point) -> Point:
    """From `last`, which may be of another grid. Where the device has not reached an optimum, SLSQP goes on."""
    settings = search.settings.p_norm
    if np.all(last.constraints > settings.near_rule):
        (last,) = search.descend([(packed, start._replace(u=last.u))])
    is_free = np.all(last.constraints > settings.near_rule)
    found = last if is_free else _descend_along_rules(search, packed, start, last)
    if found and slope_left(found, start, settings) < settings.level:
        return found
    return minimax_on_grid(search, packed, start._replace(u=(found or last).u).with_schedule(Schedule()))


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


def slope_left(point: Point, start: Start, settings: PNormSettings) -> float:
    """How steeply all the largest errors can still fall together, as a share of them over a variable's range.

    It is 0 at a minimax optimum, where some mean of their slopes is balanced by the rules and bounds that bind: the
    Karush-Kuhn-Tucker condition. In a narrow, curved valley the descent can stall far from that.
    """
    from scipy.optimize import nnls

    is_top = np.abs(point.errors) >= settings.top * point.error_ratio
    unwind = np.exp(-1j * np.angle(point.errors[is_top]))
    slopes = (point.error_slopes[:, is_top] * unwind).real / max(point.error_ratio, _TINY)
    axes = np.eye(len(point.u))
    holding = [
        -point.constraint_slopes[:, point.constraints < settings.near_rule],
        -axes[:, point.u <= start.lower],
        axes[:, point.u >= start.upper],
    ]
    forces = np.concatenate([slopes, *holding], axis=1)
    if not (is_top.any() and np.isfinite(forces).all()):
        return np.inf
    # The last equation makes the errors' weights add up to 1; what is least is the same for any factor on it.
    is_error = np.arange(forces.shape[1]) < is_top.sum()
    try:
        weights, _ = nnls(np.vstack([forces, is_error]), np.append(np.zeros(len(forces)), 1.0))
    except RuntimeError:  # it has not converged
        return np.inf
    total = weights @ is_error
    return float(np.linalg.norm(forces @ weights) / total) if total > 0 else np.inf


def _with_constraints(packed: PackedProblem, scale: float, shifts: np.ndarray) -> PackedProblem:
    """With each constraint c as scale c + shift. Their first weight is that of the constant."""
    weights = scale * packed.program.constraints
    weights[:, 0] += shifts * packed.clearance
    return packed._replace(program=packed.program._replace(constraints=weights))
