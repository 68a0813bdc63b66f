"""What goes into the search, a topology, and what comes out, a solution."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from optsynth.elements.expression import Value
from optsynth.elements.measured import Measured
from optsynth.goals.verdict import Verdict
from optsynth.network.netlist import Netlist


class RealPart(NamedTuple):
    """A maker's two-port file, and the value of the ideal part that acts like it in the band."""

    value: float
    data: Measured


@dataclass(frozen=True)
class Topology:
    """A netlist to size. Its variables' starts are the classical design, and `label` names it to the user.

    `starts` are further starting points by variable name. `scatter` more are drawn at random, each variable
    moved by about `spread` of its range; a spread of 1 or more draws from the whole range. `constraints` are
    lengths that must not be negative. `variant` is what its family drew it from, and `size` what that counts.

    `real_parts` lists, for a variable that is a lumped element's value, the parts that may stand in for that
    element, rising in value. The search then ends with one of them in its place.
    """

    label: str
    netlist: Netlist
    starts: tuple[Mapping[str, float], ...] = ()
    scatter: int = 3
    spread: float = 0.05
    constraints: tuple[Value, ...] = ()
    variant: Any = None
    size: int | None = None
    real_parts: Mapping[str, Sequence[RealPart]] = field(default_factory=dict)

    @property
    def is_free(self) -> bool:
        return any(variable.min < variable.max for variable in self.netlist.variables)


@dataclass(frozen=True)
class Solution:
    """A topology at the values found. `error_ratio` is the largest of any goal: 1 just passes.

    `breach` is how far the worst constraint is broken, and `violations` counts the layout rules that are.
    `verdict` is the dense one at these very values, once it is taken: for other values, make another solution.
    """

    topology: Topology
    values: Mapping[str, float]
    error_ratio: float
    breach: float = 0.0
    violations: int = 0
    verdict: Verdict | None = None

    @property
    def netlist(self) -> Netlist:
        return self.topology.netlist.starting_at(self.values)

    @property
    def variant(self) -> Any:
        return self.topology.variant

    @property
    def rank(self) -> tuple[bool, float]:
        """Lower is better, and any that keeps the layout rules is better than any that does not."""
        return self.violations > 0, self.error_ratio

    @property
    def passed(self) -> bool:
        return not self.violations and self.error_ratio <= 1
