"""Chooses the few frequencies at which a circuit is solved for a long sweep.

S has poles close to the axis, but its numerators and their common denominator are sums of a few waves. So the
circuit is solved at a few Chebyshev nodes only, and those are interpolated. A chain of many wavelengths would need
as many nodes as the sweep has points. A ladder that long is cut into groups of cells, whose matrices are
interpolated instead, and multiplied at every frequency.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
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
_GROUP_TOLERANCE = 5e-7  # the same for groups, where they are first magnified by the worst case
_HEADROOM = 5
_GROUP = 8  # cells: interpolating a group costs as much as solving two or three of them

Trial = tuple[np.ndarray, Substrate | None]
"""A board on which the nodes are tried: the circuit's inputs, and the substrate."""


class Sampling(NamedTuple):
    """Row 0 of `f` holds the nodes; the other rows hold the sweep itself, in pieces of the same length."""

    f: Array
    line_weights: Array | None  # for each row, those of a `Grid`
    spread: Array  # from the nodes to the sweep's frequencies, and then to the last Chebyshev coefficients
    groups: Array | None = None  # a ladder's one run, cut into groups: (position, entry, group)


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
    is_long_ladder = sweep.program.steps is None and len(runs) > _GROUP
    for groups in [None, _cut(runs)] if is_long_ladder else [None]:
        for count in (count for count in _NODE_COUNTS if 2 * count <= len(f)):
            # In the root of f the skin effect is as smooth as the rest.
            roots, spread, series = chebyshev(count, np.sqrt(f))
            starts = np.minimum(np.arange(0, len(f), count), len(f) - count)  # the last piece overlaps
            pieces = np.vstack([roots**2, f[starts[:, None] + np.arange(count)]])
            weights = None
            if nodes is not None:
                weights = np.stack(np.split(line_weights(nodes, f, pieces.ravel()), len(pieces), axis=1))
            yield Sampling(pieces, weights, np.hstack([spread, series[:, -_TAIL:]]), groups)


def _cut(runs: np.ndarray) -> np.ndarray:
    count = -(-len(runs) // _GROUP)
    length = -(-len(runs) // count)
    wires = np.tile(np.arange(5, dtype=runs.dtype), (count * length - len(runs), 1))
    return np.vstack([runs[..., 0], wires]).reshape(count, length, 5).transpose(1, 2, 0).copy()


def _serves(sweep: Sweep, inputs: np.ndarray, substrate: Substrate | None) -> bool:
    sampling = sweep.sampling
    assert sampling is not None
    program, grid = sweep.piece(0)
    runs = solve_runs(program, inputs, substrate, grid)
    terms = np.array(fraction_of(program, runs) if sampling.groups is None else runs)
    at_nodes = split_terms(terms, 1)
    spread = at_nodes @ sampling.spread
    values = spread[:, 0] + 1j * spread[:, 1]
    if sampling.groups is None:
        denominator = values[0, 0]
    else:
        matrices = np.moveaxis(values[:4, :, 0], 0, -1).reshape(values.shape[1], -1, 2, 2)
        denominator = reduce(np.matmul, matrices).sum(axis=(1, 2))[None]
    return bool(is_resolved(at_nodes, spread, denominator, _HEADROOM))


def split_terms(terms: Array, boards: int) -> Array:
    """From a fraction's terms, or groups' entries, to (term, real or imaginary, group, board, frequency)."""
    groups = terms.shape[1] if terms.ndim > 2 else 1
    return namespace(terms).stack([terms.real, terms.imag], axis=1).reshape(len(terms), 2, groups, boards, -1)


def is_resolved(at_nodes: Array, spread: Array, denominator: Array, headroom: float = 1.0) -> Array:
    """Whether the last Chebyshev coefficients leave S alone on every board. A board with no answer is not.

    `spread` is `at_nodes` times `Sampling.spread`, and the denominator is (board, that last axis). An error in one
    group may grow by the norms of all the others. The denominator need not grow with it: between two series
    capacitors at 0 Hz, or in a sharp resonance, the product cancels.
    """
    squared_tails = (spread[..., -_TAIL:] ** 2).sum(axis=(0, 1, 4))  # (group, board)
    if len(squared_tails) == 1:
        squared_error, tolerance = squared_tails[0], _TOLERANCE
    else:
        norms = _squared_norms(at_nodes)
        by_node = (squared_tails[..., None] / norms).sum(axis=0) * norms.prod(axis=0)
        squared_error, tolerance = len(norms) * by_node.max(axis=1), _GROUP_TOLERANCE
    size = (denominator.real**2 + denominator.imag**2)[:, :-_TAIL]
    return (squared_error[:, None] * (headroom / tolerance) ** 2 < size).all()


def _squared_norms(entries: Array) -> Array:
    """Of the largest singular value of each group's matrix, whose determinant is k squared."""
    xp = namespace(entries)
    a, b, c, d, k = (real * real + imag * imag for real, imag in entries)
    mean = (a + b + c + d) / 2
    return mean + xp.sqrt(xp.maximum(mean * mean - k * k, 0.0))
