"""The true minimax problem: the least bound that every load stays under, by SLSQP with exact Jacobians."""

from collections.abc import Callable

import numpy as np

from optsynth.optimise.descent import Point

_INSIDE = 1e-6  # constraints are held this far inside, so that rounding cannot break a rule
_MOST_STEPS = 80


def feasible_first(point: Point) -> tuple[float, float]:
    return point.breach, point.error_ratio


def minimax(
    evaluate: Callable[[np.ndarray], Point], u: np.ndarray, lower: np.ndarray, upper: np.ndarray
) -> Point:
    """The best point seen on the way from `u`."""
    from scipy.optimize import minimize

    best = latest = first = evaluate(u)
    free = upper > lower
    if not free.any() or not np.isfinite(first.usage_slopes).all() or not 1e-9 < first.error_ratio < 1e29:
        return first
    rows = first.usage != 0
    scale = first.error_ratio
    # SLSQP begins with a unit Hessian, so each variable is measured by how strongly it acts.
    strength = np.abs(first.usage_slopes[free][:, rows]).max(axis=1) / scale
    stride = 1 / np.clip(strength, max(1.0, strength.max() / 30), None)

    def at(x: np.ndarray) -> Point:
        nonlocal best, latest
        moved = u.copy()
        moved[free] = np.clip(u[free] + stride * x[1:], lower[free], upper[free])
        if not np.array_equal(moved, latest.u):
            latest = evaluate(moved)
            best = min(best, latest, key=feasible_first)
        return latest

    def room(x: np.ndarray) -> np.ndarray:
        point = at(x)
        slack = np.concatenate([x[0] - np.abs(point.usage[rows]) / scale, point.constraints - _INSIDE])
        return np.nan_to_num(slack, nan=-1e3)

    def room_slopes(x: np.ndarray) -> np.ndarray:
        point = at(x)
        loads = (point.usage_slopes[:, rows] * np.exp(-1j * np.angle(point.usage[rows]))).real / scale
        slopes = np.concatenate([-loads, point.constraint_slopes], axis=1)[free] * stride[:, None]
        return np.nan_to_num(np.column_stack([np.arange(slopes.shape[1]) < rows.sum(), slopes.T]))

    aim = np.eye(1 + free.sum())[0]
    minimize(
        lambda x: x[0],
        aim,
        jac=lambda x: aim,
        method="SLSQP",
        bounds=[(0, None), *zip((lower - u)[free] / stride, (upper - u)[free] / stride, strict=True)],
        constraints={"type": "ineq", "fun": room, "jac": room_slopes},
        options={"maxiter": _MOST_STEPS, "ftol": 1e-6},
    )
    return best
