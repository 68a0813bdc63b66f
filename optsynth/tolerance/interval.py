"""A confidence interval for a share of boards counted on scrambled Sobol sequences."""

from typing import NamedTuple

import numpy as np

CONFIDENCE = 0.95
_LEAST_PER_SEQUENCE = 2  # boards of the rarer outcome, below which the scatter between sequences is mostly 0


class Share(NamedTuple):
    estimate: float
    interval: tuple[float, float]

    def __str__(self) -> str:
        """Rounded down, and the interval outwards, so that 99.98 % never reads as 100 %."""
        estimate, low = (np.floor(1000 * x + 1e-9) / 10 for x in (self.estimate, self.interval[0]))
        return f"{estimate:.1f} % ({low:.1f} to {np.ceil(1000 * self.interval[1] - 1e-9) / 10:.1f} %)"


def percent(share: float) -> str:
    """Rounded down, as a `Share` is."""
    return f"{np.floor(1000 * share + 1e-9) / 10:.1f} %"


def share_of(passes: np.ndarray, sizes: np.ndarray) -> Share:
    """From the count that passed in each of several independent sequences.

    Sobol points are not independent, so the binomial interval would be too wide. The scatter between sequences
    gives the number of independent boards that they are worth (Korn and Graubard's method). Where nearly all
    boards pass, or nearly none, that scatter says too little, and each board counts as one. The interval is
    then Clopper and Pearson's for that number of boards.
    """
    from scipy.special import betaincinv, ndtri, stdtrit

    total, passed, tail = int(sizes.sum()), int(passes.sum()), (1 - CONFIDENCE) / 2
    share, worth = passed / total, float(total)
    if min(passed, total - passed) >= _LEAST_PER_SEQUENCE * len(sizes) and len(sizes) > 1:
        variance = np.sum((passes - share * sizes) ** 2) * len(sizes) / (len(sizes) - 1) / total**2
        if variance > 0:
            worth = share * (1 - share) / variance * (ndtri(tail) / stdtrit(len(sizes) - 1, tail)) ** 2
    good, bad = share * worth, (1 - share) * worth
    low = float(betaincinv(good, bad + 1, tail)) if passed else 0.0
    return Share(share, (low, float(betaincinv(good + 1, bad, 1 - tail)) if passed < total else 1.0))
