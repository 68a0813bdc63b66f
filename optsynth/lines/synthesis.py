"""From impedances to dimensions, by inverting the models that analyse them. NumPy only.

The impedance meant is the real part of the lossy, dispersive `z0` at the given frequency.
"""

from collections.abc import Callable

import numpy as np

from optsynth.arrays import Array
from optsynth.errors import SpecError
from optsynth.lines.base import Modes, Substrate
from optsynth.lines.formulas.lange import lange
from optsynth.lines.formulas.stripline import broadside_stripline
from optsynth.lines.planar import MEDIA

# The sizes searched, in substrate heights.
WIDTHS = (0.01, 100.0)
PAIR_WIDTHS = (0.02, 20.0)
PAIR_GAPS = (0.01, 20.0)
_TOLERANCE = 1e-11


class Unreachable(SpecError):
    """No size gives the impedance. The message gives the range that can be reached."""


def width_for(
    medium_name: str,
    impedance: float,
    substrate: Substrate,
    f: float,
    gap: float | None = None,
    *,
    nearest: bool = False,
) -> float:
    """The width of a single line. With `nearest`, a target out of reach gets the closest width."""
    medium = MEDIA[medium_name]
    if medium.has_slots and gap is None:
        raise SpecError(f"a {medium_name} line needs the gap to its side grounds")
    sizes = np.log(substrate.height * np.geomspace(WIDTHS[0], WIDTHS[1], 96))

    def log_impedance(log_width: Array) -> Array:
        return np.log(medium.single(np.exp(log_width), gap, substrate, f).z0.real)

    values = log_impedance(sizes)
    low, high = np.exp([values.min(), values.max()])
    if not low <= impedance <= high:
        if nearest:
            return float(np.exp(sizes[values.argmin() if impedance < low else values.argmax()]))
        raise Unreachable(
            f"{impedance:g} ohm is out of reach in {medium_name} on this substrate: widths of "
            f"{_span(WIDTHS, substrate)} give {low:.4g} to {high:.4g} ohm"
        )
    target = np.log(impedance)
    for _ in range(2):  # each pass narrows the bracket 95 times, and the last bracket is interpolated
        i = _crossing(values - target)
        sizes = np.linspace(sizes[i], sizes[i + 1], 96)
        values = log_impedance(sizes)
    i = _crossing(values - target)
    part = (target - values[i]) / (values[i + 1] - values[i])
    return float(np.exp(sizes[i] + part * (sizes[i + 1] - sizes[i])))


def pair_for(
    medium_name: str, z_even: float, z_odd: float, substrate: Substrate, f: float, *, nearest: bool = False
) -> tuple[float, float]:
    """The width and gap of an edge-coupled pair. With `nearest`, a target out of reach gets the closest."""
    coupled = MEDIA[medium_name].coupled
    if coupled is None:
        raise SpecError(f"there is no model of coupled lines in {medium_name}")
    return _solve_pair(
        lambda width, gap: coupled(width, gap, substrate, f),
        f"coupled {medium_name}",
        (z_even, z_odd),
        substrate,
        nearest,
    )


def lange_for(
    z_even: float, z_odd: float, fingers: int, substrate: Substrate, f: float, *, nearest: bool = False
) -> tuple[float, float]:
    """The finger width and gap of a Lange coupler whose equivalent pair has these impedances."""
    if fingers < 2 or fingers % 2:
        raise SpecError(f"a Lange coupler needs an even number of fingers, not {fingers}")
    return _solve_pair(
        lambda width, gap: lange(width, gap, fingers, substrate, f),
        f"a Lange coupler of {fingers} fingers",
        (z_even, z_odd),
        substrate,
        nearest,
    )


def broadside_for(
    z_even: float, z_odd: float, substrate: Substrate, f: float, *, nearest: bool = False
) -> tuple[float, float]:
    """The width of two striplines one above the other, and the gap between them."""
    room = 1 - 2 * substrate.thickness / substrate.height
    if room <= 0.1:
        raise SpecError("two strips of this thickness do not fit between the ground planes")
    return _solve_pair(
        lambda width, gap: broadside_stripline(width, gap, substrate, f),
        "broadside-coupled stripline",
        (z_even, z_odd),
        substrate,
        nearest,
        gaps=(PAIR_GAPS[0], 0.9 * room),
    )


def _crossing(misses: Array) -> int:
    return int(np.argmin(misses[:-1] * misses[1:]))


def _solve_pair(
    model: Callable[[Array, Array], Modes],
    name: str,
    target: tuple[float, float],
    substrate: Substrate,
    nearest: bool,
    gaps: tuple[float, float] = PAIR_GAPS,
) -> tuple[float, float]:
    """Bounded Gauss-Newton in the logarithms of the sizes, from the best point of a grid."""
    if min(target) <= 0:
        raise Unreachable(f"the mode impedances must be positive, not {target[0]:g} and {target[1]:g} ohm")
    lower, upper = np.log(np.array([PAIR_WIDTHS, gaps]).T * substrate.height)

    def misses(points: Array) -> Array:
        modes = model(*np.exp(points).T)
        return np.log(np.stack([modes.even.z0.real, modes.odd.z0.real], axis=-1) / target)

    grid = np.stack(np.meshgrid(*np.linspace(lower, upper, 14).T), axis=-1).reshape(-1, 2)
    on_grid = misses(grid)
    ranked = grid[np.argsort(np.sum(on_grid**2, axis=1))]
    least, best = _descend(misses, ranked[0], lower, upper)
    if least > 1e-9:  # far apart, the gap has almost no slope to follow; come at it from close by
        close = ranked[ranked[:, 1] < (lower[1] + upper[1]) / 2][0]
        least, best = min((least, best), _descend(misses, close, lower, upper), key=lambda found: found[0])
    if least > 1e-9 and not nearest:
        reached, closest = np.exp(on_grid) * target, np.exp(misses(best[None])[0]) * target
        low, high = reached.min(axis=0), reached.max(axis=0)
        raise Unreachable(
            f"Z0e {target[0]:g} and Z0o {target[1]:g} ohm are out of reach in {name} on this substrate: "
            f"widths of {_span(PAIR_WIDTHS, substrate)} and gaps of {_span(gaps, substrate)} give Z0e "
            f"{low[0]:.4g} to {high[0]:.4g} and Z0o {low[1]:.4g} to {high[1]:.4g} ohm, though not in every "
            f"combination; the nearest pair is {closest[0]:.4g} and {closest[1]:.4g} ohm"
        )
    return float(np.exp(best[0])), float(np.exp(best[1]))


def _descend(
    misses: Callable[[Array], Array], point: Array, lower: Array, upper: Array
) -> tuple[float, Array]:
    """The least miss that is found from this point, and where."""
    nudge = 1e-6
    stencil = np.array([[0, 0], [nudge, 0], [0, nudge]])
    best, least, step = point, np.inf, np.zeros(2)
    for _ in range(60):
        miss, *nudged = misses(point + stencil)
        if (size := np.hypot(*miss)) < least:
            best, least = point, size
            step = _bounded_step((np.array(nudged) - miss).T / nudge, miss, point <= lower, point >= upper)
        else:
            step = step / 4
        if least < _TOLERANCE or np.abs(step).max() < _TOLERANCE:
            break
        point = np.clip(best + step, lower, upper)
    return least, best


def _bounded_step(jacobian: Array, miss: Array, at_lower: Array, at_upper: Array) -> Array:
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
