"""One step of space mapping: the optimum of a fitted model, as far away as that model can be trusted.

The search holds the residual at fixed frequencies, but a filter's residual moves with its resonances. Left alone,
the search would tune the filter to where the residual suits it. So where that matters the tuning is held by a
constraint, with the residual moved to match, and is searched for outside.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.elements.expression import Name, Value, evaluate
from optsynth.fullwave.fitting import FittedModel, all_states
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution, Topology
from optsynth.layout.checking import check_layout
from optsynth.layout.clearance import constraints
from optsynth.network.netlist import Netlist, Variable
from optsynth.optimise.optimiser import Optimiser
from optsynth.tolerance.centring import centre
from optsynth.tolerance.factors import Tolerance
from optsynth.tolerance.sampler import Sampler

_RULE_ROUNDS = 3
_MISPLACED = 0.01  # the error in S that a residual at the wrong frequency may cause
_TUNINGS = 7
_NUDGE = 1e-6
_SERIES_STEP = 0.2  # between the values of the coarsest catalogue
_AS_LENGTH = 0.1  # metres for each unit of shift: the search takes its constraints for lengths
_FREE = 10.0
_FOR_HOME = 1.06  # the factor on the load, 0.5 dB, that is given up to stay on frequency
_SOUND = 0.95  # but only with a load this low


class Step(NamedTuple):
    """`trial` is on `model`, whose residual is where the trial's values put it."""

    trial: Solution
    model: FittedModel


def step(
    design: Netlist,
    problem: DesignProblem,
    model: FittedModel,
    rules: tuple[Value, ...],
    reach: float,
    home: float | None,
    seed: int,
) -> Step:
    """No dimension moves by more than the share `reach`. The layout rules hold for the design, not for the fit.

    `home` is the shift in frequency that would put the response where it was designed to be, if known.
    """
    assert problem.board is not None
    near = replace(model.netlist, variables=tuple(_within(v, reach, problem) for v in design.variables))
    at = design
    for _ in range(_RULE_ROUNDS):
        rules = tuple(dict.fromkeys([*rules, *constraints(at, problem.board, problem.limits)]))
        found = _best_tuning(Topology("fitted model", near, constraints=rules), model, home, seed)
        at = design.starting_at(found.trial.values)
        if not check_layout(at, problem)[1]:
            break
    return found


def centred(
    found: Step, design: Netlist, problem: DesignProblem, tolerances: Mapping[str, Tolerance], seed: int
) -> Mapping[str, float]:
    """The values of best yield on the fitted model, if they keep to the goals and the rules."""
    trial, model = found
    sampler = Sampler(trial.netlist, model.problem, tolerances, trial.topology.constraints)
    if not sampler.factors:
        return trial.values
    values = centre(sampler, seed)
    sound = replace(model, netlist=model.netlist.starting_at(values)).verdict().passed
    return values if sound and not check_layout(design.starting_at(values), problem)[1] else trial.values


def _within(v: Variable, reach: float, problem: DesignProblem) -> Variable:
    """Parts are attached to the solver's result afterwards, so only the copper is held near."""
    assert problem.board is not None
    if v.unit != "m":
        return v
    span = max(
        reach * max(abs(v.start), float(problem.board.substrate.height)), 1.01 * (problem.limits.grid or 0)
    )
    return replace(v, min=max(v.min, v.start - span), max=min(v.max, v.start + span))


def _best_tuning(candidate: Topology, model: FittedModel, home: float | None, seed: int) -> Step:
    from scipy.optimize import minimize_scalar

    tuning, leeway = _tuning(model)

    def held(shift: float, within: float) -> Step:
        pin = tuple(_AS_LENGTH * (within + sign * (tuning - shift)) for sign in (1, -1))
        start = Solution(
            replace(candidate, constraints=candidate.constraints + pin), model.netlist.values, 1.0
        )
        moved = model.shifted(shift)
        return Step(Optimiser(moved.problem, seed).finish(start), moved)

    def tuned_to(shift: float) -> Step | None:
        tried = held(shift, leeway)
        return tried if abs(evaluate(tuning, tried.trial.values) - shift) <= 2 * leeway else None

    def load_at(share: float) -> float:
        if tried := tuned_to(share * wanted):
            found.append(tried)
        return tried.trial.error_ratio if tried else found[0].trial.error_ratio * (2 + abs(share))

    found = [held(0.0, _FREE)]
    wanted = evaluate(tuning, found[0].trial.values)
    if abs(wanted) > leeway:
        found = [held(0.0, leeway)]
        options = {"maxiter": _TUNINGS, "xatol": leeway / abs(wanted)}
        minimize_scalar(load_at, bounds=(-0.5, 1.5), options=options)
    best = min(found, key=lambda tried: tried.trial.error_ratio)
    if home is None or abs(evaluate(tuning, best.trial.values) - home) <= leeway:
        return best
    # Radiation tilts a passband, and a sliver of margin is not worth a filter that is off centre.
    allowed = min(best.trial.error_ratio * _FOR_HOME, _SOUND)
    found += filter(None, [tuned_to(home)])
    good = (tried for tried in found if tried.trial.error_ratio <= allowed)
    return min(good, key=lambda tried: abs(evaluate(tuning, tried.trial.values) - home), default=best)


def _tuning(model: FittedModel) -> tuple[Value, float]:
    """The response's shift in frequency as a linear function of the variables, and how much of it is harmless."""
    netlist, problem, f = model.netlist, model.problem, model.points
    assert problem.board is not None and problem.residual is not None
    here, lower = (
        all_states(netlist, problem.board, f, 1),
        np.maximum(f / (1 + _NUDGE), model.residuals[0].f[0]),
    )
    by_shift = (all_states(netlist, problem.board, lower, 1) - here) / _NUDGE
    tuning: Value = 0.0
    coarseness = 0.0
    for v in netlist.variables:
        if v.min < v.max:
            nudge = _NUDGE * (abs(v.start) or v.max - v.min)
            others = tuple(replace(o, start=o.start + nudge) if o is v else o for o in netlist.variables)
            by_value = (all_states(replace(netlist, variables=others), problem.board, f, 1) - here) / nudge
            rate = float(np.vdot(by_shift, by_value).real / (np.vdot(by_shift, by_shift).real + 1e-12))
            tuning = tuning + rate * (Name(v.name) - v.start)
            spacing = _SERIES_STEP * v.start if v.series else (problem.limits.grid or 0.0) * (v.unit == "m")
            coarseness = max(coarseness, abs(rate) * spacing / 2)
    slope = np.abs(problem.residual.at(lower) - problem.residual.at(f)).max() / _NUDGE
    return tuning, max(_MISPLACED / (float(slope) + 1e-3), coarseness)
