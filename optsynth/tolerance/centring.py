"""Design for yield: moves the variables up the gradient of a smooth yield over one common set of boards."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from optsynth.optimise.packing import Space, named
from optsynth.optimise.snapping import Snap, snap
from optsynth.solver import tape
from optsynth.tolerance import kernel
from optsynth.tolerance.sampler import CHUNK, Sampler

_STREAM = 99
_SOFTNESS = 0.15  # of the spread of the margins: the width over which a board counts as partly passing
_MOST_STEPS = 30
_NUDGE = 1e-4
_INSIDE = 1e-9  # metres


def centre(sampler: Sampler, seed: int) -> Mapping[str, float]:
    """The variables' centred values, snapped, within their bounds and the circuit's constraints."""
    from scipy.optimize import minimize

    variables = sampler.circuit.netlist.variables
    deviations = sampler.draw(2 * CHUNK, seed, _STREAM)
    space = Space.of(variables, len(variables))
    start, free = space.place(list(sampler.variables)), space.extent > 0

    def margins(values: np.ndarray, boards: np.ndarray = deviations) -> np.ndarray:
        return -np.log(sampler.loads(boards, values).max(axis=1))

    softness = _SOFTNESS * max(float(np.std(np.maximum(margins(sampler.variables), -3))), 1e-6)
    # Each variable is measured by how far it moves the margins, as SLSQP begins with a unit Hessian.
    few, inwards = deviations[:CHUNK], np.where(start < 0.5, _NUDGE, -_NUDGE)
    before = margins(space.values(start), few)
    moves = [margins(space.values(start + step), few) - before for step in np.diag(inwards)]
    stride = np.minimum(3 * softness * _NUDGE / (np.sqrt(np.mean(np.square(moves), axis=1)) + 1e-30), 0.1)

    def values_at(x: np.ndarray) -> np.ndarray:
        return space.values(np.clip(start + stride * x, 0, 1))

    def cost(x: np.ndarray) -> tuple[float, np.ndarray]:
        table = (
            sampler.run(kernel.margin_slopes, sampler.plan, sampler.bench, deviations, values_at(x))
            / softness
        )
        odds, weights = _log_odds(table[:, 0])
        slopes = weights @ np.nan_to_num(table[:, 1:], posinf=0.0, neginf=0.0)
        return -odds, -slopes * (values_at(x) + space.shift) * space.extent * stride

    found = minimize(
        cost,
        np.zeros(len(variables)),
        jac=True,
        method="SLSQP",
        bounds=list(zip(-start * free / stride, (1 - start) * free / stride, strict=True)),
        constraints={"type": "ineq", "fun": lambda x: 1e3 * (_clearances(sampler, values_at(x)) - _INSIDE)},
        options={"maxiter": _MOST_STEPS, "ftol": 1e-3},
    )

    @cache
    def rank(*values: float) -> tuple[float, float]:
        odds, _ = _log_odds(margins(np.array(values), few) / softness)
        return max(-_clearances(sampler, np.array(values)).min(), 0.0), float(np.logaddexp(0, -odds))

    def settle(options: Sequence[Mapping[str, float]], held: set[str]) -> list[Snap]:
        return [Snap(rank(*(option[v.name] for v in variables)), option) for option in options]

    values = named(variables, space, np.clip(start + stride * np.nan_to_num(found.x), 0, 1))
    return snap(variables, values, sampler.problem.limits.grid, settle)


def _log_odds(margins: np.ndarray) -> tuple[float, np.ndarray]:
    """The smooth yield as log(passing / failing), which has a slope also near 0 and 100 %; and its gradient."""
    passing, failing = (-np.logaddexp(0, sign * margins) for sign in (-1, 1))
    passed, failed = np.logaddexp.reduce(passing), np.logaddexp.reduce(failing)
    return float(passed - failed), np.exp(passing + failing - passed) + np.exp(passing + failing - failed)


def _clearances(sampler: Sampler, values: np.ndarray) -> np.ndarray:
    program = sampler.bench.program
    inputs = np.concatenate([values, np.zeros(len(sampler.circuit.inputs) - len(values))])
    return np.append(program.constraints @ tape.run(program.tape, inputs), 1.0)
