"""A block whose S-matrix is a function of its keys, so that the search can move them."""

from collections.abc import Hashable
from typing import Protocol

from optsynth.arrays import Array
from optsynth.lines.base import Substrate


class Formula(Hashable, Protocol):
    """A compiled program knows it by its identity."""

    @property
    def ports(self) -> int: ...

    def matrix(self, f: Array, substrate: Substrate | None, values: Array) -> Array:
        """S in 50 ohm as (port, port, frequency), in the array library of the arguments."""
