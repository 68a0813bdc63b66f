"""The unit cube in which the search moves, and the variables that it stands for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.network.netlist import Variable

_MOST_RATIO = 20  # a length's steps at the top of its range are about this many times those at the bottom
_TINY = 1e-300


class Space(NamedTuple):
    """Maps the unit cube to the variables: `exp(origin + u * extent) - shift`.

    Part values and impedances move by ratios; lengths and angles, which may reach zero, more nearly by steps.
    """

    origin: Array
    extent: Array
    shift: Array

    @classmethod
    def of(cls, variables: Sequence[Variable], size: int) -> "Space":
        """Padded to `size` with variables that cannot move."""
        origin, extent, shift = np.zeros((3, size))
        for index, variable in enumerate(variables):
            base = _shifted_minimum(variable)
            origin[index] = np.log(base)
            extent[index] = np.log1p((variable.max - variable.min) / base)
            shift[index] = base - variable.min
        return cls(origin, extent, shift)

    def values(self, u: Array) -> Array:
        return namespace(self, u).exp(self.origin + u * self.extent) - self.shift

    def place(self, values: Sequence[float]) -> np.ndarray:
        """The inverse of `values`, within the cube."""
        count = len(values)
        origin, extent, shift = (field[:count] for field in self)
        rise = np.log(np.maximum(np.add(values, shift), _TINY)) - origin
        u = np.zeros(len(self.origin))
        u[:count] = rise / np.maximum(extent, _TINY) * (extent > 0)
        return np.clip(u, 0, 1)

    def read(self, variables: Sequence[Variable], u: np.ndarray) -> dict[str, float]:
        """The values at `u` by name. Rounding leaves none outside its bounds."""
        pairs = zip(variables, self.values(u), strict=False)
        return {v.name: float(np.clip(value, v.min, v.max)) for v, value in pairs}


def _shifted_minimum(variable: Variable) -> float:
    if variable.min > 0 and variable.unit not in ("m", "deg"):
        return variable.min
    half_way_to_start = (variable.start - variable.min) / 2
    least = (variable.max - variable.min) / _MOST_RATIO
    return max(variable.min, 0) + max(half_way_to_start, least) or 1.0
