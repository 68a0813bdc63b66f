"""The preferred values of IEC 60063."""

from functools import cache

import numpy as np

_E24 = (10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91)
SERIES = {
    "E12": tuple(10 * value for value in _E24[::2]),
    "E24": tuple(10 * value for value in _E24),
    "E96": tuple(round(100 * 10 ** (step / 96)) for step in range(96)),
}


@cache
def series_values(name: str) -> np.ndarray:
    """Rising, from femtofarads to megohms."""
    return np.array([float(f"{digits}e{power}") for power in range(-17, 7) for digits in SERIES[name]])
