"""Finds each goal's worst point, on a dense grid that is then refined wherever something could hide."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from optsynth.goals.goal import CustomGoal, Goal
from optsynth.goals.measures import NO_ANSWER, complex_error, criterion_of, margins, values
from optsynth.goals.response import Response

Respond = Callable[[np.ndarray], Response]

_POINTS = 601  # in a band: tens of points to each ripple of the largest filter
_WIDE_BAND = 4  # a band of this ratio also gets points in even ratios, or its low end would have too few
_LOWEST_SHARE = 1e-5  # of a band's top: where those begin if the band reaches 0 Hz
_ZOOMS = 5  # each divides an interval by six, so the last is near a five-millionth of the band
_PARTS = 6
_SPLIT = np.arange(1, _PARTS) / _PARTS
_AROUND_TOP = 0.9 * np.arange(-3, 4)  # in intervals of the last zoom, and safely closer than those
_FITTED = 5  # points around a peak: their polynomial finds the top of a ripple to within such an interval
_MOST_KNOTS = 5000  # solved at once; the solver takes about 2 kB for each
_MOST_PEAKS = 24  # the highest of each goal: more than the ripples of the largest filter
_MOST_TURNS = 400  # in one zoom, which bounds the work on a long line, whose phase turns quickly everywhere
_FAST_TURN = 0.3  # radians between neighbours; a resonance that falls between them turns the phase by more


@dataclass(frozen=True)
class GoalResult:
    """A goal at its worst frequency `at`, in Hz. `margin` is in `unit`, and negative where the goal is missed.

    `scaled_margin` is in dB for every goal, and is what the search balances between them.
    """

    measure: str
    band: tuple[float, float]
    min: float | None
    max: float | None
    unit: str
    worst: float
    at: float
    margin: float
    scaled_margin: float

    @property
    def passed(self) -> bool:
        return bool(self.margin >= 0)

    def to_json(self) -> dict[str, Any]:
        fields = {key: value for key, value in vars(self).items() if value is not None}
        return {**fields, "band": list(self.band), "passed": self.passed}


@dataclass(frozen=True)
class Verdict:
    """`peaks` are the local maxima of the goals' error ratios as (frequency, error ratio), highest first."""

    goals: tuple[GoalResult, ...]
    peaks: tuple[tuple[float, float], ...]

    @property
    def passed(self) -> bool:
        return all(goal.passed for goal in self.goals)

    @property
    def error_ratio(self) -> float:
        return max((10 ** (-goal.scaled_margin / 20) for goal in self.goals), default=0.0)


def judge(
    goals: Sequence[Goal], respond: Respond, knots: np.ndarray, custom: Sequence[CustomGoal] = ()
) -> Verdict:
    """`knots` are the frequencies of measured data: its interpolation has corners there."""
    results: dict[int, GoalResult] = {}
    peaks: list[tuple[float, float]] = []
    for band in dict.fromkeys(goal.band for goal in goals):
        places = [index for index, goal in enumerate(goals) if goal.band == band]
        with np.errstate(all="ignore"):
            f, found, error_ratios = _scan([goals[index] for index in places], respond, knots)
        for index, value, error_ratio in zip(places, found, error_ratios, strict=True):
            results[index] = _worst(goals[index], f, value, error_ratio)
            peaks += [(float(f[peak]), float(error_ratio[peak])) for peak in _peaks(error_ratio)]
    judged = [results[index] for index in range(len(goals))] + [_custom(goal, respond) for goal in custom]
    return Verdict(tuple(judged), tuple(sorted(peaks, key=lambda peak: -peak[1])))


def _scan(goals: Sequence[Goal], respond: Respond, knots: np.ndarray) -> tuple[np.ndarray, ...]:
    """The frequencies tried in these goals' one band, and the values and error ratios as (goal, frequency)."""
    low, high = goals[0].band
    inside = _worst_knots(goals, respond, knots[(knots > low) & (knots < high)])
    fresh = np.union1d(_spread_evenly(low, high), inside)
    f, table = np.zeros(0), np.zeros((3, len(goals), 0))
    first = fresh
    for _ in range(_ZOOMS + 1):
        added = _tabulate(goals, respond(fresh))
        f, order = np.unique(np.concatenate([f, fresh]), return_index=True)
        table = np.concatenate([table, added], axis=-1)[..., order]
        found, error_ratios, phases = table
        fresh = _divide_doubtful(f, error_ratios, phases, first)
        if not len(fresh):
            break
    return f, found, error_ratios


def _spread_evenly(low: float, high: float) -> np.ndarray:
    f = np.linspace(low, high, _POINTS)
    if high > _WIDE_BAND * low:
        f = np.union1d(f, np.geomspace(max(low, high * _LOWEST_SHARE), high, _POINTS // 3)[1:-1])
    return f


def _tabulate(goals: Sequence[Goal], response: Response) -> np.ndarray:
    """The goals' values, their error ratios and the phases of their terms, each as (goal, frequency)."""
    found = [values(goal, response) for goal in goals]
    error_ratios = np.abs([complex_error(*criterion_of(goal), response) for goal in goals])
    phases = [np.angle(goal.measure.term.of(response.s)) for goal in goals]
    return np.array([found, np.nan_to_num(error_ratios, nan=NO_ANSWER, posinf=NO_ANSWER), phases])


def _divide_doubtful(
    f: np.ndarray, error_ratios: np.ndarray, phases: np.ndarray, first: np.ndarray
) -> np.ndarray:
    """New frequencies in the intervals beside each peak, and in those where a phase turns quickly.

    A peak is left alone once its neighbours are as close as all zooms of the `first` grid would bring them. Points
    that close are tried at once where its top is foreseen, so a smooth peak takes one zoom, and only a sharp one all.
    """
    if len(f) < 2:
        return np.zeros(0)
    changes = np.abs(phases[:, 1:] - phases[:, :-1])
    turns = np.minimum(changes, 2 * np.pi - changes).max(axis=0)
    doubtful = np.zeros(len(f) + 1, bool)  # by the interval below each frequency, and that above the last
    doubtful[np.flatnonzero(turns > _FAST_TURN)[:_MOST_TURNS] + 1] = True
    at_tops = []
    for error_ratio in error_ratios:
        for peak in _peaks(error_ratio).tolist():
            here, below, above = f[peak], f[max(peak - 1, 0)], f[min(peak + 1, len(f) - 1)]
            finest = _interval_at(first, here) / _PARTS**_ZOOMS
            if max(here - below, above - here) > finest:
                doubtful[peak : peak + 2] = True
                around = _foresee_top(f, error_ratio, peak) + finest * _AROUND_TOP
                at_tops.append(around[(around > below) & (around < above)])
    intervals = np.flatnonzero(doubtful[1:-1])
    divided = f[intervals, None] + (f[intervals + 1] - f[intervals])[:, None] * _SPLIT
    return np.concatenate([divided.ravel(), *at_tops])


def _interval_at(f: np.ndarray, at: float) -> float:
    above = min(max(int(f.searchsorted(at)), 1), len(f) - 1)
    return float(f[above] - f[above - 1])


def _foresee_top(f: np.ndarray, error_ratio: np.ndarray, peak: int) -> float:
    """Of the polynomial through the nearest points, by Newton's method. At a band's edge it is the edge."""
    if peak in (0, len(f) - 1):
        return float(f[peak])
    near = slice(max(peak - _FITTED // 2, 0), peak + _FITTED // 2 + 1)
    x, terms, top = f[near].tolist(), error_ratio[near].tolist(), float(f[peak])
    for order in range(1, len(x)):  # divided differences
        terms[order:] = [(terms[n] - terms[n - 1]) / (x[n] - x[n - order]) for n in range(order, len(x))]
    for _ in range(3):
        value = slope = curvature = 0.0
        for node, term in zip(x[::-1], terms[::-1], strict=True):
            curvature = curvature * (top - node) + 2 * slope
            slope = slope * (top - node) + value
            value = value * (top - node) + term
        if curvature < 0:
            top -= slope / curvature
    return top


def _worst_knots(goals: Sequence[Goal], respond: Respond, knots: np.ndarray) -> np.ndarray:
    """Too many knots are tried a block at a time. Each goal's worst of a block stands for it, with its neighbours."""
    if len(knots) <= _MOST_KNOTS:
        return knots
    kept = []
    for block in np.array_split(knots, len(knots) // _MOST_KNOTS + 1):
        response = respond(block)
        for goal in goals:
            worst = int(np.argmin(margins(goal, values(goal, response))))
            kept.append(block[max(worst - 1, 0) : worst + 2])
    return np.concatenate([knots[:: len(knots) // _MOST_KNOTS + 1], *kept])


def _peaks(error_ratio: np.ndarray) -> np.ndarray:
    padded = np.concatenate([[-np.inf], error_ratio, [-np.inf]])
    peaks = np.flatnonzero((error_ratio > padded[:-2]) & (error_ratio >= padded[2:]))
    return peaks[np.argsort(-error_ratio[peaks], kind="stable")[:_MOST_PEAKS]]


def _worst(goal: Goal, f: np.ndarray, value: np.ndarray, error_ratio: np.ndarray) -> GoalResult:
    margin = margins(goal, value)
    at = int(np.argmin(margin))  # a NaN wins, and fails
    scaled = -20 * np.log10(max(error_ratio.max(), 1e-15))
    numbers = (float(x) for x in (value[at], f[at], margin[at], scaled))
    return GoalResult(goal.measure.text, goal.band, goal.min, goal.max, goal.measure.unit, *numbers)


def _custom(goal: CustomGoal, respond: Respond) -> GoalResult:
    import jax

    assert goal.band is not None
    f = np.linspace(*goal.band, max(_POINTS, 10 * goal.points))
    s = np.moveaxis(respond(f).s[:, :, 0], -1, 0)
    with jax.enable_x64(True):
        margin = np.ravel(goal.margin(jax.numpy.asarray(s), jax.numpy.asarray(f)))
    place = int(np.argmin(margin))
    worst, at = float(margin[place]), f[place] if len(margin) == len(f) else f.mean()
    scaled = np.nan_to_num(worst * 20 / np.log(10) if worst >= 0 else -20 * np.log10(1 - worst), nan=-600.0)
    return GoalResult(goal.name, goal.band, 0.0, None, "", worst, float(at), worst, float(scaled))
