"""Line models are costly and smooth: over a long sweep they are evaluated at a few nodes only."""

import numpy as np

from optsynth.lines.base import Substrate
from optsynth.solver.program import Program
from optsynth.solver.solve import Grid, solve

_NODE_COUNTS = (6, 8, 10, 12, 16, 24, 32, 48)
_TOLERANCE = 5e-9  # in S; far enough below 1e-6 for the values between those tried


def interpolated(grid: Grid, program: Program, trials: list[np.ndarray], substrate: Substrate | None) -> Grid:
    """The grid with the fewest Chebyshev nodes in log f that reproduce the direct result at these inputs."""
    f = np.asarray(grid.f)
    if substrate is None or f.min() <= 0 or f.min() == f.max() or len(f) < 2 * _NODE_COUNTS[0]:
        return grid
    direct = [solve(program, inputs, substrate, grid).s for inputs in trials]
    for count in (count for count in _NODE_COUNTS if 2 * count <= len(f)):
        logs, weights, _ = chebyshev(count, np.log(f))
        fewer = grid._replace(nodes=np.exp(logs), weights=weights)
        errors = (
            solve(program, inputs, substrate, fewer).s - s for inputs, s in zip(trials, direct, strict=True)
        )
        if all(np.max(np.abs(error)) < _TOLERANCE for error in errors):
            return fewer
    return grid


def line_weights(nodes: np.ndarray, sweep: np.ndarray, f: np.ndarray) -> np.ndarray:
    """From the nodes that `interpolated` chose for a sweep to other frequencies within it."""
    return chebyshev(len(nodes), np.log(np.concatenate([sweep, f])))[1][:, len(sweep) :]


def chebyshev(count: int, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Nodes that span `x`, and the matrices from values there to values at `x` and to the series' coefficients."""
    centre, reach = (x.max() + x.min()) / 2, (x.max() - x.min()) / 2
    angles, orders = (np.arange(count) + 0.5) * np.pi / count, np.arange(count)
    series = np.cos(np.outer(angles, orders)) * np.where(orders, 2, 1) / count
    basis = np.cos(np.outer(orders, np.arccos(np.clip((x - centre) / reach, -1, 1))))
    return centre + reach * np.cos(angles), series @ basis, series
