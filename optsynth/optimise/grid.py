"""The few frequencies at which the search looks, and their exchange for the peaks that they miss."""

from collections.abc import Sequence

import numpy as np

from optsynth.goals.goal import Goal
from optsynth.goals.problem import DesignProblem
from optsynth.optimise.descent import Point
from optsynth.optimise.settings import ExchangeSettings
from optsynth.solver.program import bucket

Peaks = Sequence[tuple[float, float]]
"""Frequencies and error ratios, highest first."""

_POINTS_PER_VARIABLE = 2  # each variable can add a ripple, which has a peak and a dip
_SPARE_POINTS = 8  # in each band, for its edges and for what the terminations do
_STOPBAND_SHARE = 0.5  # a stopband has fewer ripples than a passband
_EVEN, _CHEBYSHEV = 0.3, 0.7  # the blend of spacings: equal ripples crowd at a band's edges


def search_grid(goals: Sequence[Goal], variables: int) -> np.ndarray:
    """Enough frequencies for the ripples that this many variables can make, closer at the bands' edges."""
    shares: dict[tuple[float, float], float] = {}
    for goal in goals:
        share = _STOPBAND_SHARE if _is_rejection(goal) else 1.0
        shares[goal.band] = max(shares.get(goal.band, 0.0), share)
    if not shares:
        return np.zeros(0)
    spots = [low for low, high in shares if low == high]
    bands = {band: share for band, share in shares.items() if band[0] < band[1]}
    all_shares = sum(bands.values())
    total = bucket(len(spots) + int(all_shares * (_POINTS_PER_VARIABLE * variables + _SPARE_POINTS)))
    cuts = np.round(np.cumsum([0, *bands.values()]) / (all_shares or 1) * (total - len(spots)))
    counts = np.diff(cuts).astype(int)
    spread = [_spread_over(band, count) for band, count in zip(bands, counts, strict=True)]
    return np.resize(np.concatenate([np.array(spots), *spread]), total)


def sizes_by_goal(problem: DesignProblem, f: np.ndarray, point: Point) -> np.ndarray:
    """The built-in goals' error ratios as (goal, frequency of `f`); 0 outside a goal's band."""
    # Each built-in goal's row also spans the custom goals' frequencies, which stay where they are.
    shape = len(problem.goals), len(f) + sum(goal.points for goal in problem.custom_goals)
    return np.abs(point.errors[: shape[0] * shape[1]]).reshape(shape)[:, : len(f)]


def estimate_peaks(f: np.ndarray, error_ratios: np.ndarray, goals: Sequence[Goal]) -> Peaks:
    """The peaks between the frequencies, highest first, each from the parabola through its three nearest."""
    rising, places = np.unique(f, return_index=True)
    peaks = []
    for goal, sizes in zip(goals, error_ratios[:, places], strict=True):
        inside = (rising >= goal.band[0]) & (rising <= goal.band[1])
        x, y = rising[inside], sizes[inside]
        slopes = np.diff(y) / np.diff(x)
        for n in np.flatnonzero((slopes[:-1] > 0) & (slopes[1:] < 0)):
            curvature = (slopes[n + 1] - slopes[n]) / (x[n + 2] - x[n])
            top = (x[n] + x[n + 1] - slopes[n] / curvature) / 2
            peaks.append((float(top), float(y[n + 1] - curvature * (top - x[n + 1]) ** 2)))
    return sorted(peaks, key=lambda peak: -peak[1])


def exchange_peaks(
    problem: DesignProblem, f: np.ndarray, point: Point, peaks: Peaks, settings: ExchangeSettings
) -> np.ndarray:
    """`exchange`, for the grid on which the search came to this point."""
    if not peaks:
        return f
    worst = sizes_by_goal(problem, f, point).max(axis=0)
    return exchange(f, worst, point.error_ratio, peaks, problem.goals, settings)


def exchange(
    f: np.ndarray,
    error_ratios: np.ndarray,
    largest: float,
    peaks: Peaks,
    goals: Sequence[Goal],
    settings: ExchangeSettings,
) -> np.ndarray:
    """The grid with its idlest frequencies moved to the high peaks that it missed, as in Remez's exchange.

    `error_ratios` are the worst at each of `f`, `largest` is the worst that the search saw, and `peaks` are the
    verdict's. The grid keeps its size, so nothing is compiled anew, and its bands' edges.
    """
    is_edge = np.isin(f, [goal.band for goal in goals])
    importance = np.where(is_edge, np.inf, error_ratios)
    high = (at for at, error_ratio in peaks if error_ratio > settings.high_peak * largest)
    missed = [at for at in dict.fromkeys(high) if at not in f]
    flank_low, flank_high = (share * largest for share in settings.beside_peak)
    moved = f.copy()
    for peak in missed[: len(f) // settings.points_per_move]:
        # A point that already sits beside a peak hands over to it; only a new peak takes an idle one.
        nearest = np.abs(f - peak).argmin()
        place = nearest if flank_low < importance[nearest] < flank_high else importance.argmin()
        if np.isfinite(importance[place]):
            moved[place] = peak
            importance[place] = np.inf
    return moved


def _is_rejection(goal: Goal) -> bool:
    term = goal.measure.term
    return goal.measure.kind == "magnitude" and term.row != term.column and goal.decibels[0] is None


def _spread_over(band: tuple[float, float], count: int) -> np.ndarray:
    low, high = band
    even = np.linspace(0, 1, count)
    blended = _EVEN * even + _CHEBYSHEV * np.sin(np.pi / 2 * even) ** 2
    f = np.clip(low + (high - low) * blended, low, high)
    f[-1] = high
    return f
