"""The true minimax problem, in its epigraph form, by SLSQP with exact Jacobians:

    minimise t over (t, u)    subject to    |e_k(u)| ≤ t for every error,    c_j(u) ≥ 0,    u within its box.

The maximum of the errors has corners; this form has none. SLSQP's unknowns are x = (t, steps of the free variables).
"""

from collections.abc import Callable

import numpy as np

from optsynth.goals.measures import NO_ANSWER
from optsynth.goals.topology import Solution
from optsynth.optimise.descent import Point, Start
from optsynth.optimise.lanes import bind
from optsynth.optimise.packing import PackedProblem
from optsynth.optimise.search import Search
from optsynth.optimise.settings import MinimaxSettings
from optsynth.progress import tell

_NULL = 1e-9  # an error ratio that is rounding alone, and cannot serve as a scale
_FAR_OUTSIDE = -1e3  # the slack that stands for a NaN, so that SLSQP steps back


def feasible_first(found: Point | Solution) -> tuple[float, float]:
    """Sorts by the breach of constraints, then by error ratio."""
    return found.breach, found.error_ratio


def minimax_on_grid(search: Search, packed: PackedProblem, start: Start) -> Point:
    call = bind(search.descent, [packed])

    def evaluate(u: np.ndarray) -> Point:
        tell("refining the best")
        return call([start._replace(u=u)])[0]

    return minimax(evaluate, start.u, start.lower, start.upper, search.settings.minimax)


def minimax(
    evaluate: Callable[[np.ndarray], Point],
    u: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    settings: MinimaxSettings,
) -> Point:
    """The best point seen on the way from `u`: SLSQP's last one may be worse."""
    from scipy.optimize import minimize

    best = latest = first = evaluate(u)
    free = upper > lower
    scale = first.error_ratio  # so that t begins at 1
    if not free.any() or not np.isfinite(first.error_slopes).all() or not _NULL < scale < NO_ANSWER:
        return first
    in_band = first.errors != 0
    # SLSQP begins with a unit Hessian, so each variable is measured by how strongly it acts.
    strength = np.abs(first.error_slopes[free][:, in_band]).max(axis=1) / scale
    least_strength = max(1.0, strength.max() / settings.stride_spread)
    stride = 1 / np.maximum(strength, least_strength)

    def visit(x: np.ndarray) -> Point:
        nonlocal best, latest
        moved = u.copy()
        moved[free] = np.clip(u[free] + stride * x[1:], lower[free], upper[free])
        if not np.array_equal(moved, latest.u):
            latest = evaluate(moved)
            best = min(best, latest, key=feasible_first)
        return latest

    def slacks(x: np.ndarray) -> np.ndarray:
        point = visit(x)
        below_bound = x[0] - np.abs(point.errors[in_band]) / scale
        inside_rules = point.constraints - settings.inside
        return np.nan_to_num(np.concatenate([below_bound, inside_rules]), nan=_FAR_OUTSIDE)

    def slack_slopes(x: np.ndarray) -> np.ndarray:
        point = visit(x)
        # The slope of |e| is the part of e's slope that lies along e.
        unwind = np.exp(-1j * np.angle(point.errors[in_band]))
        size_slopes = (point.error_slopes[:, in_band] * unwind).real / scale
        by_steps = np.concatenate([-size_slopes, point.constraint_slopes], axis=1)[free] * stride[:, None]
        by_bound = np.arange(by_steps.shape[1]) < in_band.sum()
        return np.nan_to_num(np.column_stack([by_bound, by_steps.T]))

    only_bound = np.eye(1 + free.sum())[0]  # both the start, t = 1 with no step, and the gradient of t
    step_bounds = zip((lower - u)[free] / stride, (upper - u)[free] / stride, strict=True)
    minimize(
        lambda x: x[0],
        only_bound,
        jac=lambda x: only_bound,
        method="SLSQP",
        bounds=[(0, None), *step_bounds],
        constraints={"type": "ineq", "fun": slacks, "jac": slack_slopes},
        options={"maxiter": settings.most_steps, "ftol": settings.tolerance},
    )
    return best
