"""What goes into the search, and what comes out."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

from optsynth.elements.expression import Value
from optsynth.network.netlist import Netlist


@dataclass(frozen=True)
class Topology:
    """A netlist to size. Its variables' starts are the classical design.

    `starts` are further starting points by variable name. `scatter` more are drawn at random, each variable
    moved by about `spread` of its range; a spread of 1 or more draws from the whole range. `constraints` are
    lengths that must not be negative. `key` is the family's own name for the topology.
    """

    label: str
    netlist: Netlist
    starts: tuple[Mapping[str, float], ...] = ()
    scatter: int = 3
    spread: float = 0.05
    constraints: tuple[Value, ...] = ()
    key: Hashable = None


@dataclass(frozen=True)
class Solution:
    """A candidate at the values found. `load` is the largest share of any goal's allowance in use: 1 just passes."""

    topology: Topology
    values: Mapping[str, float]
    error_ratio: float

    @property
    def netlist(self) -> Netlist:
        return self.topology.netlist.starting_at(self.values)
