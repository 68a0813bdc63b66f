"""Design for yield: moves the variables up the gradient of a smooth yield over one common set of boards.

A board whose least margin is m, in nepers, counts as passing by the logistic function of m / softness. SLSQP
maximises the log-odds of the sum, which have a slope also where nearly all boards pass, or nearly none.
"""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from optsynth.goals.topology import Solution, Topology
from optsynth.optimise.settings import SnapSettings
from optsynth.optimise.snapping import snap
from optsynth.optimise.space import Space
from optsynth.progress import Progress, silent
from optsynth.solver import tape
from optsynth.tolerance import kernel
from optsynth.tolerance.factors import Stream
from optsynth.tolerance.interval import percent
from optsynth.tolerance.sampler import CHUNK, Sampler

_SOFTNESS = 0.15  # of the spread of the margins: the width over which a board counts as partly passing
_LOST_MARGIN = -3.0  # nepers: boards that fail by more would only inflate that spread
_LEAST_SPREAD = 1e-6  # nepers, where no tolerance moves the margin
_STRIDE = 3  # softnesses by which a variable's unit step moves the margins: from failing to passing
_LONGEST_STRIDE = 0.1  # of its range, for a variable that hardly acts
_MOST_STEPS = 30  # each is a gradient on every board
_TOLERANCE = 1e-3  # of the log-odds: far below what this many boards can tell
_NUDGE = 1e-4  # of a range, for the strides by finite differences
_INSIDE = 1e-9  # metres: constraints are held this far inside, so that rounding cannot break a rule
_PER_METRE = 1e3  # SLSQP's tolerance also holds for constraints, so they are given in mm


def centre(sampler: Sampler, seed: int, progress: Progress = silent) -> Mapping[str, float]:
    """The variables' centred values, snapped, within their bounds and the circuit's constraints."""
    deviations = sampler.draw(2 * CHUNK, seed, Stream.CENTRING)
    margins = _margins(sampler, deviations, sampler.variables)
    spread = float(np.std(np.maximum(margins, _LOST_MARGIN)))
    softness = _SOFTNESS * max(spread, _LEAST_SPREAD)
    values = _maximise_odds(sampler, deviations, softness, progress)
    progress("yield: snapping the centred design")
    return _snap_for_yield(sampler, values, deviations[:CHUNK], softness)


def _maximise_odds(
    sampler: Sampler, deviations: np.ndarray, softness: float, progress: Progress
) -> Mapping[str, float]:
    """SLSQP's unknowns x are steps from the nominal design, each in its variable's stride."""
    from scipy.optimize import minimize

    variables = sampler.circuit.netlist.variables
    space = Space.of(variables, len(variables))
    start = space.place(list(sampler.variables))
    stride = _measure_strides(sampler, space, start, deviations[:CHUNK], softness)

    yields: list[float] = []

    def position(x: np.ndarray) -> np.ndarray:
        return np.clip(start + stride * x, 0, 1)

    def cost(x: np.ndarray) -> tuple[float, np.ndarray]:
        values = space.values(position(x))
        table = sampler.run(kernel.margin_slopes, sampler.objective, sampler.packed, deviations, values)
        margins = table[:, 0] / softness
        yields.append(float(np.mean(margins >= 0)))
        progress(
            f"yield: centring, step {len(yields)}; at best {percent(max(yields))} of {len(margins):,} boards pass"
        )
        margin_slopes = np.nan_to_num(table[:, 1:] / softness, posinf=0.0, neginf=0.0)
        odds, by_margin = _log_odds(margins)
        by_value = by_margin @ margin_slopes
        return -odds, -by_value * (values + space.shift) * space.extent * stride

    def slacks(x: np.ndarray) -> np.ndarray:
        return _PER_METRE * (_clearances(sampler, space.values(position(x))) - _INSIDE)

    free = space.extent > 0
    found = minimize(
        cost,
        np.zeros(len(variables)),
        jac=True,
        method="SLSQP",
        bounds=list(zip(-start * free / stride, (1 - start) * free / stride, strict=True)),
        constraints={"type": "ineq", "fun": slacks},
        options={"maxiter": _MOST_STEPS, "ftol": _TOLERANCE},
    )
    return space.read(variables, position(np.nan_to_num(found.x)))


def _measure_strides(
    sampler: Sampler, space: Space, start: np.ndarray, deviations: np.ndarray, softness: float
) -> np.ndarray:
    """SLSQP begins with a unit Hessian, so each variable is measured by how far it moves the margins."""
    before = _margins(sampler, deviations, space.values(start))
    inwards = np.where(start < 0.5, _NUDGE, -_NUDGE)
    moves = [_margins(sampler, deviations, space.values(start + step)) - before for step in np.diag(inwards)]
    rms_move = np.sqrt(np.mean(np.square(moves), axis=1))
    return np.minimum(_STRIDE * softness * _NUDGE / (rms_move + 1e-30), _LONGEST_STRIDE)


def _snap_for_yield(
    sampler: Sampler, values: Mapping[str, float], deviations: np.ndarray, softness: float
) -> Mapping[str, float]:
    """Ranks by -log(smooth yield) in place of the error ratio. No variable moves to make up for another."""
    topology = Topology("centred", sampler.circuit.netlist)
    variables = topology.netlist.variables

    @cache
    def rate(*at: float) -> tuple[float, float]:
        odds, _ = _log_odds(_margins(sampler, deviations, np.array(at)) / softness)
        breach = max(-_clearances(sampler, np.array(at)).min(), 0.0)
        return float(np.logaddexp(0, -odds)), breach

    def settle(options: Sequence[Mapping[str, float]], held: set[str]) -> list[Solution]:
        rated = (rate(*(option[v.name] for v in variables)) for option in options)
        return [
            Solution(topology, option, loss, breach)
            for option, (loss, breach) in zip(options, rated, strict=True)
        ]

    return snap(variables, values, sampler.problem.limits.grid, settle, SnapSettings())


def _margins(sampler: Sampler, deviations: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Each board's least, in nepers."""
    return -np.log(sampler.error_ratios(deviations, values).max(axis=1))


def _log_odds(margins: np.ndarray) -> tuple[float, np.ndarray]:
    """log(Σ p / Σ (1 - p)) with p the logistic function of each margin, and its gradient by the margins."""
    log_passing = -np.logaddexp(0, -margins)
    log_failing = -np.logaddexp(0, margins)
    log_passed = np.logaddexp.reduce(log_passing)
    log_failed = np.logaddexp.reduce(log_failing)
    log_slopes = log_passing + log_failing  # the logistic function's slope is p (1 - p)
    gradient = np.exp(log_slopes - log_passed) + np.exp(log_slopes - log_failed)
    return float(log_passed - log_failed), gradient


def _clearances(sampler: Sampler, values: np.ndarray) -> np.ndarray:
    """The constraints of the circuit as drawn, and one that always holds, so that there is at least one."""
    program = sampler.packed.program
    inputs = np.concatenate([values, np.zeros(len(sampler.circuit.inputs) - len(values))])
    return np.append(program.constraints @ tape.run(program.tape, inputs), 1.0)
