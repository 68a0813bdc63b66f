"""Chooses the few frequencies at which a circuit is solved for a long sweep.

S has poles close to the axis, but its numerators and their common denominator are sums of a few waves. So the
circuit is solved at a few Chebyshev nodes only, and those are interpolated. A chain of many wavelengths would need
as many nodes as the sweep has points. It is cut into groups of cells, whose matrices are interpolated instead.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.lines.base import Substrate
from optsynth.solver.interpolation import chebyshev, line_weights
from optsynth.solver.program import Program
from optsynth.solver.solve import Grid, fraction_of, solve_runs
from optsynth.solver.widths import tabulate_widths

_NODE_COUNTS = (12, 16, 20, 24, 28, 32, 40, 48, 56, 64, 80, 96, 128, 192, 256)
_TAIL = 3
_TOLERANCE = 3e-8  # of the last coefficients, against the least denominator: leaves S good to 1e-6
_GROUP_TOLERANCE = 1e-11  # against a group's least size: the same, after a resonance has magnified it by 1e5
_HEADROOM = 5
_GROUP = 8  # cells: interpolating a group costs as much as solving two or three of them

Trial = tuple[np.ndarray, Substrate | None]
"""A board on which the nodes are tried: the circuit's inputs, and the substrate."""


class Sampling(NamedTuple):
    """Row 0 of `f` holds the nodes; the other rows hold the sweep itself, in pieces of the same length."""

    f: Array
    line_weights: Array | None  # for each row, those of a `Grid`
    spread: Array  # from the nodes to the sweep's frequencies, and then to the last Chebyshev coefficients
    groups: Array | None = None  # the program's runs, cut into groups: (position, entry, group and run)


class Sweep(NamedTuple):
    program: Program
    substrate: Substrate | None
    grid: Grid
    sampling: Sampling | None = None
    widths: Array | None = None  # from `tabulate_widths`

    @property
    def has_fraction(self) -> bool:
        """Whether the circuit is of cells alone, as `solve.fraction_of` needs it."""
        return self.grid.blocks is None and not self.program.formulas and not self.program.sections

    def piece(self, index: Array) -> tuple[Program, Grid]:
        """What to solve for this row of the sampling."""
        assert self.sampling is not None
        f, weights, _, groups = self.sampling
        grid = self.grid._replace(f=f[index], weights=None if weights is None else weights[index])
        return self.program if groups is None else self.program._replace(runs=groups), grid


def tabulated(sweep: Sweep, lower: np.ndarray, upper: np.ndarray) -> Sweep:
    """With a table of its strips' waves, if one serves inputs within these bounds."""
    if sweep.substrate is None or sweep.grid.nodes is None or not sweep.has_fraction:
        return sweep
    return sweep._replace(
        widths=tabulate_widths(sweep.program, lower, upper, sweep.substrate, sweep.grid.nodes)
    )


def sampled(sweep: Sweep, trials: Sequence[Trial]) -> Sweep:
    """With the fewest nodes that serve the first of these boards, and as many of the rest as is worth while."""
    f, chosen, served = sweep.grid.f, sweep, 0
    if not sweep.has_fraction or np.ptp(sweep.grid.state) or f.min() < 0 or f.min() == f.max():
        return sweep
    for sampling in _samplings(sweep):
        candidate = sweep._replace(sampling=sampling)
        if not _serves(candidate, *trials[0]):
            continue
        count = 1 + sum(_serves(candidate, *trial) for trial in trials[1:])
        if count > served:
            chosen, served = candidate, count
        if count == len(trials):
            break
    return chosen


def _samplings(sweep: Sweep) -> Iterator[Sampling]:
    """From the cheapest to the dearest."""
    f, nodes, runs = sweep.grid.f, sweep.grid.nodes, sweep.program.runs
    for groups in [None, _cut(runs)] if len(runs) > _GROUP else [None]:
        for count in (count for count in _NODE_COUNTS if 2 * count <= len(f)):
            # In the root of f the skin effect is as smooth as the rest.
            roots, spread, series = chebyshev(count, np.sqrt(f))
            starts = np.minimum(np.arange(0, len(f), count), len(f) - count)  # the last piece overlaps
            pieces = np.vstack([roots**2, f[starts[:, None] + np.arange(count)]])
            weights = None if nodes is None else np.stack([line_weights(nodes, f, piece) for piece in pieces])
            yield Sampling(pieces, weights, np.hstack([spread, series[:, -_TAIL:]]), groups)


def _cut(runs: np.ndarray) -> np.ndarray:
    count = -(-len(runs) // _GROUP)
    length = -(-len(runs) // count)
    wires = np.broadcast_to(
        np.arange(5, dtype=runs.dtype)[:, None], (count * length - len(runs), *runs.shape[1:])
    )
    groups = np.concatenate([runs, wires]).reshape(count, length, *runs.shape[1:])
    return np.moveaxis(groups, 0, 2).reshape(length, 5, -1)


def _serves(sweep: Sweep, inputs: np.ndarray, substrate: Substrate | None) -> bool:
    assert sweep.sampling is not None
    program, grid = sweep.piece(0)
    runs = solve_runs(program, inputs, substrate, grid)
    terms = np.array(fraction_of(program, runs) if sweep.sampling.groups is None else runs)
    parts = split_terms(terms, len(grid.f))
    return bool(is_resolved(sweep.sampling, parts, parts @ sweep.sampling.spread, _HEADROOM))


def split_terms(terms: Array, points: int) -> Array:
    """From the terms of a fraction, or the entries of groups, to (term, real or imaginary, group and board, point)."""
    return namespace(terms).stack([terms.real, terms.imag], axis=1).reshape(len(terms), 2, -1, points)


def is_resolved(sampling: Sampling, at_nodes: Array, spread: Array, headroom: float = 1.0) -> Array:
    """Whether the last Chebyshev coefficients are small enough on every board. A board with no answer is not."""
    tail = (spread[..., -_TAIL:] ** 2).sum(axis=(0, 1, 3))
    if sampling.groups is None:
        size, tolerance = spread[0, 0, :, :-_TAIL] ** 2 + spread[0, 1, :, :-_TAIL] ** 2, _TOLERANCE
    else:
        size, tolerance = sum(part**2 for entry in at_nodes[:4] for part in entry), _GROUP_TOLERANCE
    return (tail[:, None] * (headroom / tolerance) ** 2 < size).all()
