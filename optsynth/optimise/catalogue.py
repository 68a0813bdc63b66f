"""The values that can be bought or drawn: E-series (IEC 60063) and the fab's grid."""

import math
from functools import cache

import numpy as np

from optsynth.network.netlist import Variable

_E24 = (10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91)
SERIES = {
    "E12": tuple(10 * value for value in _E24[::2]),
    "E24": tuple(10 * value for value in _E24),
    "E96": tuple(round(100 * 10 ** (step / 96)) for step in range(96)),
}
_ROUNDING = 1e-9  # relative: a value this close to an allowed one, or to a bound, is on it


def is_discrete(variable: Variable, grid: float | None) -> bool:
    return variable.min < variable.max and bool(variable.series or (grid and variable.unit == "m"))


def neighbours(variable: Variable, value: float, grid: float | None, reach: int) -> list[float]:
    """Up to `reach` allowed values on each side of this one, nearest first. None may lie within the bounds."""
    if variable.series:
        allowed = _series(variable.series)
    else:
        assert grid is not None
        allowed = np.round((math.floor(value / grid) + np.arange(-reach - 1, reach + 3)) * grid, 15)
    slack = _ROUNDING * max(abs(variable.min), abs(value))
    allowed = allowed[(allowed >= variable.min - slack) & (allowed <= variable.max + slack)]
    above = int(np.searchsorted(allowed, value + slack, side="right"))
    on_one = above > 0 and value - allowed[above - 1] <= slack
    near = allowed[max(0, above - reach - on_one) : above + reach]
    return sorted(map(float, near), key=lambda other: abs(other - value))


@cache
def _series(name: str) -> np.ndarray:
    return np.array([float(f"{digits}e{power}") for power in range(-17, 7) for digits in SERIES[name]])
