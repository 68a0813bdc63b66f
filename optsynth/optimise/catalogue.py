"""The values that can be bought or drawn: a generic part's, an E-series, and the fab's grid."""

import math

import numpy as np

from optsynth.elements.e_series import series_values
from optsynth.network.components import StockVariable
from optsynth.network.netlist import Variable

_ROUNDING = 1e-9  # relative: a value this close to an allowed one, or to a bound, is on it


def is_discrete(variable: Variable, grid: float | None) -> bool:
    return variable.min < variable.max and bool(variable.series or (grid and variable.unit == "m"))


def neighbours(variable: Variable, value: float, grid: float | None, reach: int) -> list[float]:
    """Up to `reach` allowed values on each side of this one, nearest first. None may lie within the bounds."""
    if isinstance(variable, StockVariable):
        allowed = np.array(variable.values)
    elif variable.series:
        allowed = series_values(variable.series)
    else:
        assert grid is not None
        allowed = np.round((math.floor(value / grid) + np.arange(-reach - 1, reach + 3)) * grid, 15)
    slack = _ROUNDING * max(abs(variable.min), abs(value))
    allowed = allowed[(allowed >= variable.min - slack) & (allowed <= variable.max + slack)]
    above = int(np.searchsorted(allowed, value + slack, side="right"))
    on_one = above > 0 and value - allowed[above - 1] <= slack
    near = allowed[max(0, above - reach - on_one) : above + reach]
    return sorted(map(float, near), key=lambda other: abs(other - value))
