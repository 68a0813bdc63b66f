"""One step of space mapping: the optimum of a fitted model, as far away as that model can be trusted.

The search holds the residual at fixed frequencies, but a filter's residual moves with its resonances. Left alone,
the search would tune the filter to where the residual suits it. So where that matters the tuning is held by a
constraint, with the residual moved to match, and is searched for outside.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.elements.expression import Name, Value, evaluate
from optsynth.fullwave.fitting import all_states
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution, Topology
from optsynth.network.netlist import Netlist, Variable
from optsynth.optimise.finishing import finish
from optsynth.optimise.layout_rules import add_rules, improve_within_rules
from optsynth.optimise.search import Search
from optsynth.optimise.settings import SearchSettings

_MISPLACED_ERROR = 0.01  # the error in S that a residual at the wrong frequency may cause
_FLAT_SLOPE = 1e-3  # added to a residual's slope, so that a flat one leaves a finite leeway
_MOST_TUNINGS = 7  # each is a whole minimax; they narrow the range of shifts to about a twentieth
_SHIFT_RANGE = (-0.5, 1.5)  # as shares of the shift that the search takes when left alone
_NUDGE = 1e-6  # relative, for slopes by finite differences
_SERIES_STEP = 0.2  # between the values of the coarsest catalogue
_LEAST_GRID_STEPS = 1.01  # however short the reach, a size may move to its neighbour on the grid
_METRES_PER_SHIFT = 0.1  # the search takes its constraints for lengths
_ANY_SHIFT = 10.0  # a leeway that holds nothing, yet keeps the compiled shape
_RETUNING_COST = 1.06  # the factor on the error ratio, 0.5 dB, that is given up to stay on frequency
_SAFE_ERROR_RATIO = 0.95  # but only while this much margin, 0.45 dB, is left


class FittedOptimum(NamedTuple):
    """`solution` is that of `problem`, whose residual is where the solution's values put it."""

    solution: Solution
    problem: DesignProblem


def take_step(
    design: Netlist,
    problem: DesignProblem,
    points: np.ndarray,
    rules: tuple[Value, ...],
    reach: float,
    retuning: float | None,
    settings: SearchSettings,
) -> FittedOptimum:
    """On the problem's correction, which was fitted at `points`. No dimension moves by more than the share `reach`.

    `retuning` is the shift in frequency that would put the response where it was designed to be, if known.
    """
    near = replace(design, variables=tuple(_narrow(v, reach, problem) for v in design.variables))
    topology = add_rules(Topology("fitted model", near, constraints=rules), problem)
    optima = []

    def improve(start: Solution) -> Solution:
        optima.append(_find_best_tuning(start.topology, problem, points, retuning, settings))
        return optima[-1].solution

    start = Solution(topology, design.values, error_ratio=1.0)
    found = improve_within_rules(start, improve, problem, settings.sizes.rule_rounds)
    return optima[-1]._replace(solution=found)


def _narrow(v: Variable, reach: float, problem: DesignProblem) -> Variable:
    """Parts are attached to the solver's result afterwards, so only the copper is held near."""
    assert problem.board is not None
    if v.unit != "m":
        return v
    size = max(abs(v.start), float(problem.board.substrate.height))
    span = max(reach * size, _LEAST_GRID_STEPS * (problem.limits.grid or 0))
    return replace(v, min=max(v.min, v.start - span), max=min(v.max, v.start + span))


def _find_best_tuning(
    topology: Topology,
    problem: DesignProblem,
    points: np.ndarray,
    retuning: float | None,
    settings: SearchSettings,
) -> FittedOptimum:
    """Brent's search over the shift in frequency, with a minimax at each shift that it tries."""
    from scipy.optimize import minimize_scalar

    correction = problem.correction
    assert correction is not None
    tuning, leeway = _linearise_tuning(topology.netlist, problem, points)

    def shift_of(optimum: FittedOptimum) -> float:
        return evaluate(tuning, optimum.solution.values)

    def hold(shift: float, within: float) -> FittedOptimum:
        pins = tuple(_METRES_PER_SHIFT * (within + sign * (tuning - shift)) for sign in (1, -1))
        pinned = replace(topology, constraints=topology.constraints + pins)
        start = Solution(pinned, topology.netlist.values, error_ratio=1.0)
        moved = replace(problem, correction=correction.shifted(shift))
        return FittedOptimum(finish(Search(moved, settings), start), moved)

    def tune_to(shift: float) -> FittedOptimum | None:
        """None if the bounds keep it from that shift. Snapping may add as much again as the leeway."""
        optimum = hold(shift, leeway)
        return optimum if abs(shift_of(optimum) - shift) <= 2 * leeway else None

    def error_ratio_at(share: float) -> float:
        if optimum := tune_to(share * unheld_shift):
            found.append(optimum)
            return optimum.solution.error_ratio
        return found[0].solution.error_ratio * (2 + abs(share))  # a wall that slopes back to no shift

    found = [hold(0.0, _ANY_SHIFT)]
    if correction.slopes:  # they move the residual with the design already
        return found[0]
    unheld_shift = shift_of(found[0])
    if abs(unheld_shift) > leeway:
        found = [hold(0.0, leeway)]
        options = {"maxiter": _MOST_TUNINGS, "xatol": leeway / abs(unheld_shift)}
        minimize_scalar(error_ratio_at, bounds=_SHIFT_RANGE, options=options)
    best = min(found, key=lambda optimum: optimum.solution.error_ratio)
    if retuning is None or abs(shift_of(best) - retuning) <= leeway:
        return best
    # Radiation tilts a passband, and a sliver of margin is not worth a filter that is off centre.
    if retuned := tune_to(retuning):
        found.append(retuned)
    allowed = min(best.solution.error_ratio * _RETUNING_COST, _SAFE_ERROR_RATIO)
    good = (optimum for optimum in found if optimum.solution.error_ratio <= allowed)
    return min(good, key=lambda optimum: abs(shift_of(optimum) - retuning), default=best)


def _linearise_tuning(design: Netlist, problem: DesignProblem, f: np.ndarray) -> tuple[Value, float]:
    """The response's shift in frequency as a linear function of the variables, and how much of it is harmless.

    A variable's rate is the least-squares fit of S's slope by that variable to S's slope by a shift.
    """
    correction = problem.correction
    assert problem.board is not None and correction is not None
    netlist, board = correction.apply(design, problem.board)
    lower = np.maximum(f / (1 + _NUDGE), correction.f[0])
    here = all_states(netlist, board, f, 1)
    by_shift = (all_states(netlist, board, lower, 1) - here) / _NUDGE
    shift_square = np.vdot(by_shift, by_shift).real + 1e-12  # an attenuator's may be 0
    tuning: Value = 0.0
    coarseness = 0.0  # the shift that snapping one variable can force
    for v in netlist.variables:
        if v.min < v.max:
            nudge = _NUDGE * (abs(v.start) or v.max - v.min)
            others = tuple(replace(o, start=o.start + nudge) if o is v else o for o in netlist.variables)
            by_value = (all_states(replace(netlist, variables=others), board, f, 1) - here) / nudge
            rate = float(np.vdot(by_shift, by_value).real / shift_square)
            tuning = tuning + rate * (Name(v.name) - v.start)
            spacing = _SERIES_STEP * v.start if v.series else (problem.limits.grid or 0.0) * (v.unit == "m")
            coarseness = max(coarseness, abs(rate) * spacing / 2)
    below, at = (correction.sample(correction.residual, x, np.zeros(len(f))) for x in (lower, f))
    residual_slope = np.abs(below - at).max() / _NUDGE
    return tuning, max(_MISPLACED_ERROR / (float(residual_slope) + _FLAT_SLOPE), coarseness)
