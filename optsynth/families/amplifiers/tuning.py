"""Brings a cascade near to its best values, so that circuits can be compared before any is compiled."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from optsynth.elements.measured import REFERENCE
from optsynth.families.amplifiers.cascade import Cascade, Solved, Sweep
from optsynth.goals.goal import Goal
from optsynth.goals.measures import complex_error, criterion_of
from optsynth.goals.problem import Band, DesignProblem
from optsynth.goals.response import SolveOptions, SweepConditions, conditions_at, terminate
from optsynth.goals.stability import rollett
from optsynth.network.netlist import Variable

_LOWEST = 1e-5  # of a band's top, where it reaches 0 Hz
_LEAST_POINTS, _POINTS_PER_NEPER, _MOST_POINTS = 3, 20, 25  # in a band in which the amplifier works
# The change of a stage's K that counts like a factor e in a reflection. It is twice that of a goal on mu, so that
# stability gets more room than the rest: 0.7 dB of margin is a K of 1.08.
_K_SCALE = 1.0
_HOPELESS = 1e6  # an error ratio, for NaN
_NUDGE = 1e-6  # of a variable's range, for slopes
_DAMPINGS = np.array([0.1, 1.0, 10.0])  # tried at once, as factors on the last that gained
_FIRST_DAMPING, _LEAST_DAMPING = 5.0, 1e-3
_LEAST_STEP = 0.1  # of a length's range: lengths may reach zero, so they cannot move by ratios alone


class Errors:
    """The goals that a cascade can tell, as complex numbers whose size is the error ratio.

    Where stability is asked for, each stage must have it by itself. That is taken from K, which unlike mu shows
    how far off it is also behind a DC block.
    """

    def __init__(self, problem: DesignProblem, stable: Sequence[Band], stable_points: int) -> None:
        goals = [goal for goal in problem.goals if goal.measure.kind not in ("group_delay", "loop_gain")]
        working = {goal.band for goal in goals if not goal.measure.is_stability}
        grids = {
            band: _working_grid(band)
            if band in working and band not in stable
            else wide_grid(band, stable_points)
            for band in dict.fromkeys([*(goal.band for goal in goals), *stable])
        }
        edges = np.cumsum([0, *map(len, grids.values())])
        self._places = {band: slice(*edges[n : n + 2]) for n, band in enumerate(grids)}
        self._goals = {band: [criterion_of(goal) for goal in goals if goal.band == band] for band in grids}
        self._stable = stable
        f = np.concatenate([np.zeros(0), *grids.values()])
        self._ports = conditions_at(f, SolveOptions(), problem.ports).ports
        source = np.full(len(f), REFERENCE + 0j) if self._ports is None else self._ports[0]
        self.sweep = Sweep(problem.board, f, source if SolveOptions.of(goals).noise else None)

    def of(self, cascade: Cascade, values: np.ndarray, residual: np.ndarray | float = 0.0) -> np.ndarray:
        """As (set of values, error). The `residual` is added to the cascade's S."""
        with np.errstate(all="ignore"):
            solved = cascade.solve(values)
            solved = solved._replace(s=solved.s + residual)
            rows = [row for band in self._places for row in self._in_band(solved, band, len(values))]
            errors = np.concatenate([np.zeros((len(values), 1)), *rows], axis=1)
        return np.where(np.isfinite(errors), errors, _HOPELESS)

    def _in_band(self, solved: Solved, band: Band, sets: int) -> list[np.ndarray]:
        place = self._places[band]
        ports = None if self._ports is None else np.tile(self._ports[:, place], sets)
        conditions = SweepConditions(np.tile(self.sweep.f[place], sets), None, ports)  # type: ignore[arg-type]
        response = terminate(solved.s[..., place].reshape(2, 2, -1), conditions, SolveOptions())
        if solved.noise_factor is not None:
            factor = np.broadcast_to(solved.noise_factor, solved.s.shape[2:])
            response = response._replace(noise_factor=factor[:, place].reshape(1, -1))
        rows = [complex_error(*criterion, response).reshape(sets, -1) for criterion in self._goals[band]]
        for stage in solved.stages if band in self._stable else ():
            shortfall = (1 - rollett(stage[..., place])) / _K_SCALE
            rows.append(np.where(shortfall > 0, 1 + shortfall, np.exp(shortfall)))
        return rows


def stable_bands(goals: Sequence[Goal]) -> list[Band]:
    """Those over which unconditional stability is asked for."""
    return list(dict.fromkeys(g.band for g in goals if g.measure.kind == "mu" and (g.min or 0) >= 1))


def _working_grid(band: Band) -> np.ndarray:
    low, high = max(band[0], _LOWEST * band[1]), band[1]
    count = _LEAST_POINTS + int(_POINTS_PER_NEPER * math.log(high / low))
    return np.unique(np.linspace(low, high, min(count, _MOST_POINTS)))


def wide_grid(band: Band, points: int) -> np.ndarray:
    """In even steps of the root of the frequency, which serves both ends of a band of decades."""
    low, high = max(band[0], _LOWEST * band[1]), band[1]
    return np.unique(np.clip(np.linspace(math.sqrt(low), math.sqrt(high), points) ** 2, low, high))


class Scale(NamedTuple):
    """Maps 0 to 1 on each variable's range, by ratios."""

    low: np.ndarray
    high: np.ndarray
    shift: np.ndarray

    @classmethod
    def of(cls, variables: Sequence[Variable]) -> "Scale":
        low, high = (np.array([getattr(v, edge) for v in variables]) for edge in ("min", "max"))
        return cls(low, high, _LEAST_STEP * high * [v.unit in ("m", "deg") for v in variables])

    def values(self, u: np.ndarray) -> np.ndarray:
        return np.asarray((self.low + self.shift) * np.exp(u * self._extent) - self.shift)

    def place(self, values: np.ndarray) -> np.ndarray:
        rise = np.log((np.clip(values, self.low, self.high) + self.shift) / (self.low + self.shift))
        return np.asarray(rise / np.maximum(self._extent, _NUDGE))

    @property
    def _extent(self) -> np.ndarray:
        return np.asarray(np.log((self.high + self.shift) / (self.low + self.shift)))


def descend(
    errors_at: Callable[[np.ndarray], np.ndarray], u: np.ndarray, powers: Sequence[float], is_free: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A damped Gauss-Newton step on the p-norm for each of the `powers`, from all starts `u` side by side.

    Gives their ends, and the last norm of each. The Hessian is that of `optimise/gauss_newton.py`.
    """
    (starts, size), rows = u.shape, np.arange(len(u))
    if not is_free.any():
        return u, norm(errors_at(u), powers[-1])
    damping, probes = (
        np.full(starts, _FIRST_DAMPING),
        _NUDGE * np.eye(1 + size, size, -1)[np.r_[True, is_free]],
    )
    for power in powers:
        probed = errors_at((u[:, None] + probes).reshape(-1, size)).reshape(starts, len(probes), -1)
        errors, best = probed[:, :1], norm(probed[:, 0], power)
        slopes = np.zeros((starts, size, errors.shape[-1]), complex)
        slopes[:, is_free] = (probed[:, 1:] - errors) * np.exp(-1j * np.angle(errors)) / _NUDGE
        slopes /= best[:, None, None]
        share = np.abs(errors) / best[:, None, None]
        weighted = slopes * share ** (power - 2)
        gradient = (weighted.real * share).sum(axis=-1)
        radial = weighted.real @ slopes.real.swapaxes(1, 2) - gradient[:, :, None] * gradient[:, None]
        hessian = (power - 1) * radial + weighted.imag @ slopes.imag.swapaxes(1, 2)

        moves = ~((u <= 0) & (gradient > 0) | (u >= 1) & (gradient < 0))
        dampings = damping[:, None] * _DAMPINGS
        systems = (hessian * (moves[:, :, None] & moves[:, None]))[:, None] + dampings[
            ..., None, None
        ] * np.eye(size)
        steps = np.linalg.pinv(systems, hermitian=True) @ (gradient * moves)[:, None, :, None]
        tried = np.clip(u[:, None] - steps[..., 0] * is_free, 0, 1)
        norms = norm(errors_at(tried.reshape(-1, size)), power).reshape(starts, -1)
        chosen = norms.argmin(axis=1)
        gains = norms[rows, chosen] < best
        u, best = np.where(gains[:, None], tried[rows, chosen], u), np.minimum(norms[rows, chosen], best)
        damping = np.maximum(
            np.where(gains, dampings[rows, chosen], _DAMPINGS[-1] * dampings[:, -1]), _LEAST_DAMPING
        )
    return u, best


def norm(errors: np.ndarray, power: float) -> np.ndarray:
    """Over the last axis."""
    sizes = np.abs(errors)
    largest = sizes.max(axis=-1, keepdims=True) + 1e-30
    return np.asarray(largest[..., 0] * (((sizes / largest) ** power).sum(axis=-1) + 1e-30) ** (1 / power))
