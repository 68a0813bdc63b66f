"""Hybrid rings, after Fooks and Zakarevicius, sections 7.6 and 7.7.

The series arms join each input to its through port. The cross arms join it to its coupled port, and one of them
is three quarter waves long. Impedances are normalised, and `split` is through over coupled power in dB.
"""

import math
from typing import NamedTuple


class RingImpedances(NamedTuple):
    """`middle` is that of the long arm's middle quarter wave; its outer two are like the other cross arm."""

    series: float
    cross: float
    middle: float


def classic_ring(split: float) -> RingImpedances:
    """Matched and isolated at its centre, by (7.47)."""
    cross = math.sqrt(1 + 10 ** (split / 10))
    return RingImpedances(math.sqrt(1 + 10 ** (-split / 10)), cross, cross)


def modified_ring(split: float) -> RingImpedances:
    """Two impedances in turn, by (7.48) and (7.49): a large split from lower impedances, with less isolation."""
    voltage = 10 ** (split / 20)
    ratio = (voltage + math.sqrt(voltage**2 + 8 * voltage)) / 4
    series = math.sqrt(1 + ratio**-3)
    return RingImpedances(series, ratio * series, series)
