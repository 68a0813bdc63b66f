"""The searches behind synthesis. Each takes plain numbers and finds the sizes for one target, in NumPy.

All work in the logarithms of sizes and impedances, in which the models are nearly straight.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from optsynth.errors import SpecError
from optsynth.lines.base import Modes, Substrate, Wave

Search: TypeAlias = Callable[[Callable[..., Any], tuple[float, ...], dict[str, Any]], tuple[float, ...]]
"""(the model, the impedance of each mode, the model's other arguments) to the sizes."""

# The sizes searched, in substrate heights. They reach beyond the models' ranges, which warn for themselves.
WIDTHS = (0.01, 100.0)
PAIR_WIDTHS = (0.02, 20.0)
PAIR_GAPS = (0.01, 20.0)

MET = 1e-9  # the relative miss in impedance up to which a target counts as reached
_CONVERGED = 1e-11  # well below that, and still above the models' rounding
_SCAN_POINTS = 96  # one NumPy call on this many costs little more than a call on one
_GRID_POINTS = 14  # a side: steps of about half a neper, within which Gauss-Newton converges
_MOST_STEPS = 60  # a target in reach takes under ten; the rest let the nearest pair settle
_NUDGE = 1e-6  # nepers, for the Jacobian
_STACKED_SHARE = 0.9  # of the room between the ground planes that the gap of a broadside pair may take
_LEAST_ROOM = 0.1  # of the height, that two stacked strips must leave free


class Unreachable(SpecError):
    """No size gives the impedance. The message gives the range that can be reached."""


def find_width(
    model: Callable[..., Wave], targets: tuple[float, ...], given: dict[str, Any], name: str, nearest: bool
) -> tuple[float]:
    """Scans all widths, then narrows the bracket in which the impedance is crossed."""
    (impedance,), substrate = targets, given["substrate"]
    log_widths = np.log(substrate.height * np.geomspace(*WIDTHS, _SCAN_POINTS))

    def log_impedance(log_width: np.ndarray) -> np.ndarray:
        return np.log(model(width=np.exp(log_width), **given).z0.real)

    values = log_impedance(log_widths)
    low, high = np.exp([values.min(), values.max()])
    if low <= impedance <= high:
        return (_narrow_bracket(log_impedance, np.log(impedance), log_widths, values),)
    if nearest:
        return (float(np.exp(log_widths[values.argmin() if impedance < low else values.argmax()])),)
    raise Unreachable(
        f"{impedance:g} ohm is out of reach in {name} on this substrate: widths of "
        f"{_span(WIDTHS, substrate)} give {low:.4g} to {high:.4g} ohm"
    )


def find_size(
    line: Callable[..., Wave],
    targets: tuple[float, ...],
    given: dict[str, Any],
    size: str,
    between: tuple[float, float],
) -> tuple[float]:
    """The same for any argument of a line, whose impedance may turn, and whose wave may be cut off."""
    (impedance,) = targets
    sizes = np.geomspace(*between, _SCAN_POINTS)
    wave = line(**{size: sizes}, **given)
    if isinstance(wave, Modes):
        raise SpecError("size_for takes a single line; for a pair use pair_for, lange_for or broadside_for")

    def resistance(log_size: np.ndarray) -> np.ndarray:
        return np.asarray(line(**{size: np.exp(log_size)}, **given).z0.real)

    values, travels = np.asarray(wave.z0.real), np.asarray(wave.gamma.imag > wave.gamma.real)
    if (first := first_crossing(values - impedance, travels)) is not None:
        bracket = slice(first, first + 2)
        return (_narrow_bracket(resistance, impedance, np.log(sizes[bracket]), values[bracket]),)
    reached = values[travels]
    finding = f"gives {reached.min():.4g} to {reached.max():.4g} ohm" if reached.size else "carries no wave"
    raise Unreachable(
        f"{impedance:g} ohm is out of reach: {size} from {between[0]:g} to {between[1]:g} {finding}"
    )


def first_crossing(misses: np.ndarray, travels: np.ndarray) -> int | None:
    """The index after which `misses` first changes its sign between two waves that travel."""
    crossings = np.flatnonzero((misses[:-1] * misses[1:] <= 0) & travels[:-1] & travels[1:])
    return int(crossings[0]) if crossings.size else None


def _narrow_bracket(
    function: Callable[[np.ndarray], np.ndarray], target: float, log_sizes: np.ndarray, values: np.ndarray
) -> float:
    """The size at which `function` meets the target. Two scans of 95 cells each, then a straight line."""

    def crossing() -> int:
        misses = values - target
        return int(np.argmin(misses[:-1] * misses[1:]))

    for _ in range(2):
        i = crossing()
        log_sizes = np.linspace(log_sizes[i], log_sizes[i + 1], _SCAN_POINTS)
        values = function(log_sizes)
    i = crossing()
    part = (target - values[i]) / (values[i + 1] - values[i])
    return float(np.exp(log_sizes[i] + part * (log_sizes[i + 1] - log_sizes[i])))


def stacked_gaps(substrate: Substrate) -> tuple[float, float]:
    """The gaps searched for a broadside pair, in substrate heights."""
    room = float(1 - 2 * substrate.thickness / substrate.height)
    if room <= _LEAST_ROOM:
        raise Unreachable("two strips of this thickness do not fit between the ground planes")
    return PAIR_GAPS[0], _STACKED_SHARE * room


def find_stacked_pair(
    model: Callable[..., Modes], targets: tuple[float, ...], given: dict[str, Any], nearest: bool
) -> tuple[float, float]:
    gaps = stacked_gaps(given["substrate"])
    return find_pair(model, targets, given, "broadside-coupled stripline", nearest, gaps)


def find_pair(
    model: Callable[..., Modes],
    targets: tuple[float, ...],
    given: dict[str, Any],
    name: str,
    nearest: bool,
    gaps: tuple[float, float] = PAIR_GAPS,
) -> tuple[float, float]:
    """Bounded Gauss-Newton in width and gap, from the best point of a grid."""
    (z_even, z_odd), substrate = targets, given["substrate"]
    if not (z_even > 0 and z_odd > 0):
        raise Unreachable(f"the mode impedances must be positive, not {z_even:g} and {z_odd:g} ohm")
    lower, upper = np.log(np.array([PAIR_WIDTHS, gaps]).T * substrate.height)

    def misses(points: np.ndarray) -> np.ndarray:
        width, gap = np.exp(points).T
        even, odd = model(width=width, gap=gap, **given)
        return np.log(np.stack([even.z0.real, odd.z0.real], axis=-1) / targets)

    descend = partial(_descend, misses, lower, upper)
    grid = np.stack(np.meshgrid(*np.linspace(lower, upper, _GRID_POINTS).T), axis=-1).reshape(-1, 2)
    on_grid = misses(grid)
    ranked = grid[np.argsort(np.sum(on_grid**2, axis=1))]
    least, best = descend(ranked[0])
    if least > MET:  # far apart, the gap has almost no slope to follow; come at it from close by
        close = ranked[ranked[:, 1] < (lower[1] + upper[1]) / 2][0]
        least, best = min((least, best), descend(close), key=lambda found: found[0])
    if least > MET and not nearest:
        reached, closest = np.exp(on_grid) * targets, np.exp(misses(best[None])[0]) * targets
        low, high = reached.min(axis=0), reached.max(axis=0)
        raise Unreachable(
            f"Z0e {z_even:g} and Z0o {z_odd:g} ohm are out of reach in {name} on this substrate: "
            f"widths of {_span(PAIR_WIDTHS, substrate)} and gaps of {_span(gaps, substrate)} give Z0e "
            f"{low[0]:.4g} to {high[0]:.4g} and Z0o {low[1]:.4g} to {high[1]:.4g} ohm, though not in every "
            f"combination; the nearest pair is {closest[0]:.4g} and {closest[1]:.4g} ohm"
        )
    return float(np.exp(best[0])), float(np.exp(best[1]))


def _descend(
    misses: Callable[[np.ndarray], np.ndarray], lower: np.ndarray, upper: np.ndarray, point: np.ndarray
) -> tuple[float, np.ndarray]:
    """The least miss that is found from this point, and where. A step that does not help is quartered."""
    stencil = np.array([[0, 0], [_NUDGE, 0], [0, _NUDGE]])
    best, least, step = point, np.inf, np.zeros(2)
    for _ in range(_MOST_STEPS):
        miss, *nudged = misses(point + stencil)
        if (size := np.hypot(*miss)) < least:
            best, least = point, size
            jacobian = (np.array(nudged) - miss).T / _NUDGE
            step = _bounded_step(jacobian, miss, point <= lower, point >= upper)
        else:
            step = step / 4
        if least < _CONVERGED or np.abs(step).max() < _CONVERGED:
            break
        point = np.clip(best + step, lower, upper)
    return least, best


def _bounded_step(
    jacobian: np.ndarray, miss: np.ndarray, at_lower: np.ndarray, at_upper: np.ndarray
) -> np.ndarray:
    """A Gauss-Newton step of at most one neper, holding any size that presses on its bound."""
    step = np.linalg.lstsq(jacobian, -miss)[0]
    held = (at_lower & (step < 0)) | (at_upper & (step > 0))
    if held.all():
        downhill = -jacobian.T @ miss
        held = (at_lower & (downhill < 0)) | (at_upper & (downhill > 0))
    if held.any():
        step = np.linalg.lstsq(jacobian * ~held, -miss)[0]
    return step / max(1.0, np.abs(step).max())


def _span(limits: tuple[float, float], substrate: Substrate) -> str:
    return f"{limits[0] * substrate.height * 1e3:.3g} to {limits[1] * substrate.height * 1e3:.3g} mm"
