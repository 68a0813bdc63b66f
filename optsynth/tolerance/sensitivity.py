"""What limits a yield: each tolerance's share of the spread, and the worst corner."""

from itertools import product
from typing import NamedTuple

import numpy as np

from optsynth.tolerance.factors import Stream, draws
from optsynth.tolerance.sampler import Sampler

_PROBES = 1024  # boards for each tolerance: a ranking needs its shares to a few percent only
_MOST_CORNER_FACTORS = 10  # whose corners are as many as the probes
_HOPELESS = 100  # error ratios are capped here, so that a board with no answer does not drown the others


class Influence(NamedTuple):
    """A tolerance's `share` of the spread of the least margin, and the yield if it were zero."""

    tolerance: str
    share: float
    yield_without: float


class Corner(NamedTuple):
    """The worst combination of limits: each tolerance's deviation, and the goal that suffers most."""

    deviations: dict[str, float]
    measure: str
    scaled_margin: float


def rank_tolerances(sampler: Sampler, seed: int) -> tuple[Influence, ...]:
    """By total Sobol indices (Jansen's estimator): at an optimum a margin falls both ways, so slopes mislead.

    A tolerance's effect is the mean square change of the margin when it alone is drawn again.
    """
    factors = sampler.factors
    base, other = np.hsplit(
        next(draws(factors * 2, _PROBES, _PROBES, (seed, Stream.RANKING))), [len(factors)]
    )
    alone = np.eye(len(factors), dtype=bool)[:, None]
    boards = np.concatenate([base, *np.where(alone, other, base), *np.where(alone, 0.0, base)])
    margins = -np.log(np.minimum(sampler.error_ratios(boards).max(axis=1), _HOPELESS))
    before, redrawn, without = np.split(margins.reshape(-1, _PROBES), [1, 1 + len(factors)])
    effects, yields = ((redrawn - before) ** 2).mean(axis=1).tolist(), (without >= 0).mean(axis=1).tolist()
    total = sum(effects) or 1.0
    found = (
        Influence(f.name, effect / total, y) for f, effect, y in zip(factors, effects, yields, strict=True)
    )
    return tuple(sorted(found, key=lambda influence: -influence.share))


def find_worst_corner(sampler: Sampler, seed: int) -> Corner:
    """Every corner if they are few; else the worst of a sample, worsened one factor at a time."""
    size = len(sampler.factors)
    if size <= _MOST_CORNER_FACTORS:
        corners = np.array(list(product((-1.0, 1.0), repeat=size)))
    else:
        corners = np.sign(sampler.draw(_PROBES, seed, Stream.RANKING))
    while True:
        error_ratios = sampler.error_ratios(corners)
        board, goal = np.unravel_index(error_ratios.argmax(), error_ratios.shape)
        if board == 0 or size <= _MOST_CORNER_FACTORS:
            break
        corners = corners[board] * np.vstack([np.ones(size), 1 - 2 * np.eye(size)])
    deviations = {
        f.name: float(f.change(sign)) for f, sign in zip(sampler.factors, corners[board], strict=True)
    }
    return Corner(
        deviations, sampler.problem.goals[goal].measure.text, -20 * float(np.log10(error_ratios.max()))
    )
