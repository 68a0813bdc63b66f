"""The netlist: what families propose, and all that the solver, the search, yield and layout know."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from optsynth.elements.expression import Expr, Value, evaluate
from optsynth.elements.keys import Key
from optsynth.elements.kind import Kind
from optsynth.elements.kinds import KINDS
from optsynth.elements.nodes import GROUND as GROUND
from optsynth.elements.nodes import port_node as port_node
from optsynth.elements.nodes import port_number as port_number
from optsynth.network.remembering import remembered

SERIES = ("E12", "E24", "E96")
UNKNOWN_UNIT = "?"
"""Of a variable from Python, until the keys that use it tell."""


@dataclass(frozen=True)
class Variable:
    """A value that the search may move; with `min == max` it is fixed. `series` snaps it to E12, E24 or E96."""

    name: str
    unit: str
    start: float
    min: float
    max: float
    series: str | None = None


@dataclass(frozen=True)
class Element:
    """`keys` are those of its kind in `KINDS`: floats or expressions (tuples for lists), words, `Measured`."""

    name: str
    kind: str
    nodes: tuple[str, ...]
    keys: Mapping[str, Any] = field(default_factory=dict)

    @property
    def definition(self) -> Kind:
        return KINDS[self.kind]

    def __getitem__(self, key: str) -> Any:
        """The key's value, else its default, else None."""
        return KINDS[self.kind].read(self.keys, key)

    def width_at(self, end: int) -> Value | None:
        """The width of its copper at one of its nodes, if a junction may be put in there."""
        return self.definition.width_at(self, end)

    def quantities(self) -> Iterator[tuple[Key, Value]]:
        """Each of its numbers and expressions, with the key that it belongs to."""
        for name, value in self.keys.items():
            key = self.definition.keys[name]
            if key.type == "quantity" and value is not None:
                yield from ((key, item) for item in (value if key.count else (value,)))

    def with_keys(self, **keys: Any) -> Element:
        return replace(self, keys={**self.keys, **keys})

    def map_expressions(self, change: Callable[[Expr], Value]) -> Element:
        def visit(value: Any) -> Any:
            if isinstance(value, tuple):
                return tuple(map(visit, value))
            return change(value) if isinstance(value, Expr) else value

        return replace(self, keys={key: visit(value) for key, value in self.keys.items()})


@dataclass(frozen=True)
class Netlist:
    """Elements between named nodes. Ports are the nodes p1, p2, ...; nothing is implied."""

    elements: tuple[Element, ...]
    variables: tuple[Variable, ...] = ()

    @property
    def ports(self) -> int:
        return max((port_number(node) or 0 for e in self.elements for node in e.nodes), default=0)

    @property
    def states(self) -> int:
        """A switch that is closed in state 1 is open in another, so any switch makes two."""
        return max((max(e["state"], 2) for e in self.elements if e["state"]), default=1)

    @property
    def values(self) -> dict[str, float]:
        return {variable.name: variable.start for variable in self.variables}

    def starting_at(self, values: Mapping[str, float]) -> Netlist:
        """The variables moved to these values, as far as their bounds allow."""
        moved = (
            replace(v, start=min(max(float(values.get(v.name, v.start)), v.min), v.max))
            for v in self.variables
        )
        return replace(self, variables=tuple(moved))

    @remembered
    def resolved(self) -> Netlist:
        """The same circuit with every expression replaced by its number at the variables' starts."""
        values = self.values
        return Netlist(tuple(e.map_expressions(lambda x: evaluate(x, values)) for e in self.elements))
