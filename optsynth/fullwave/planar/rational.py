"""S at many frequencies from S at a few, by rational interpolation that checks itself.

The fit is the AAA algorithm (Nakatsukasa, Sete and Trefethen, 2018) with one denominator for all entries; SciPy's
takes one entry at a time. A rational function finds a sharp resonance between its samples, which a spline does not.
"""

from collections.abc import Callable

import numpy as np

_TOLERANCE = 1e-4  # in S
_FIRST, _ADDED = 25, 6  # samples at first, and in each further round
_MOST_SAMPLES = 400


def spread_samples(f: np.ndarray, count: int) -> np.ndarray:
    """Places in the rising frequencies `f`: about this many, closer together at the ends of the band."""
    if len(f) <= count:
        return np.arange(len(f))
    wanted = f[0] + (f[-1] - f[0]) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    return np.unique(np.minimum(np.searchsorted(f, wanted), len(f) - 1))


def sweep_adaptively(evaluate: Callable[[np.ndarray], np.ndarray], f: np.ndarray) -> np.ndarray:
    """`evaluate(f)`, whose first axis is frequency, from as few of the rising frequencies `f` as will do.

    Each round adds samples where the last two fits differ most. It ends when they agree at every frequency.
    """
    if len(f) <= 2 * _FIRST:
        return evaluate(f)
    x = f / f[-1]
    known = np.zeros(len(f), bool)
    new = spread_samples(f, _FIRST)
    first = evaluate(f[new])
    values = np.zeros((len(f), first[0].size), complex)
    values[new], known[new] = first.reshape(len(new), -1), True
    before = _interpolate(x[new[::2]], values[new[::2]], x)
    while known.sum() < min(_MOST_SAMPLES, len(f)):
        fitted = _interpolate(x[known], values[known], x)
        doubt, before = abs(fitted - before).max(axis=1), fitted
        if doubt.max() < _TOLERANCE:
            return fitted.reshape(len(f), *first.shape[1:])
        doubt[known] = -1
        peaks = np.flatnonzero((doubt >= np.r_[0, doubt[:-1]]) & (doubt >= np.r_[doubt[1:], 0]))
        new = np.sort(peaks[np.argsort(-doubt[peaks])[:_ADDED]])
        values[new], known[new] = evaluate(f[new]).reshape(len(new), -1), True
    for new in np.array_split(np.flatnonzero(~known), 1 + len(f) // _FIRST):
        if new.size:
            values[new] = evaluate(f[new]).reshape(len(new), -1)
    return values.reshape(len(f), *first.shape[1:])


def _interpolate(x: np.ndarray, values: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The barycentric fit to (sample, entry) values, at the `wanted` places."""
    left, strengths, _ = np.linalg.svd(values, full_matrices=False)
    mixed = (left * strengths)[
        :, strengths >= min(_TOLERANCE / 100, strengths[0])
    ]  # the same poles, fewer entries
    support = np.zeros(len(x), bool)
    error = abs(mixed - mixed.mean(axis=0)).max(axis=1)
    while True:
        support[np.flatnonzero(~support)[error.argmax()]] = True
        cauchy = 1 / (x[~support, None] - x[support])
        loewner = (mixed[~support].T[:, :, None] - mixed[support].T[:, None]) * cauchy
        triangle = np.linalg.qr(loewner.reshape(-1, support.sum()), mode="r")
        weights = np.linalg.svd(triangle)[2][-1].conj()
        error = abs(loewner @ weights / (cauchy @ weights)).max(axis=0)
        if error.max() < _TOLERANCE / 10 or 3 * support.sum() > 2 * len(x) - 3:
            break
    gaps = wanted[:, None] - x[support]
    terms = weights / np.where(gaps == 0, 1e-100, gaps)
    return terms @ values[support] / terms.sum(axis=1, keepdims=True)
