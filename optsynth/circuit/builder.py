"""`Circuit`: elements between named nodes, in SI units. Python users, YAML specs and families all build with it."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from optsynth.circuit import arguments
from optsynth.circuit.subcircuits import placed_copy, renamed_variables, turned_to_fit
from optsynth.circuit.units import with_units
from optsynth.elements.expression import NAME, Name, Value, names_in, substitute
from optsynth.elements.kinds import KINDS
from optsynth.errors import SpecError
from optsynth.lines.base import Substrate
from optsynth.network.board import Board
from optsynth.network.netlist import Element, Netlist, Variable

if TYPE_CHECKING:
    from optsynth.spec.model import Spec


class Circuit:
    """A circuit on a `substrate`, or of ideal lines and parts without one.

    `line` is microstrip, stripline, cpw or gcpw, and `gap` a coplanar line's slot. Nodes are any names; p1, p2
    and so on are the ports, and gnd is the ground. There is a method for each kind of element, which takes its
    nodes and then its keys, as in `circuit.line("p1", "a", width=1e-3, length=10e-3)`.

    On a board, the steps, bends, tees, open ends, pads and vias that the copper will have are put in and
    modelled. With `junctions=False` the circuit is only the elements that it was given.
    """

    def __init__(
        self,
        substrate: Substrate | None = None,
        line: str = "microstrip",
        gap: float | None = None,
        *,
        junctions: bool = True,
    ) -> None:
        self.board = arguments.board(substrate, line, gap)
        self.junctions = junctions
        self.elements: list[Element] = []
        self.variables: dict[str, Variable] = {}
        self.constraints: list[Value] = []  # lengths that a family's search must keep from going negative
        self.open_nodes: list[str] = []
        self.subcircuit_boards: dict[str, Board] = {}
        self._names: set[str] = set()
        self._unturned: dict[str, str] = {}  # by element, the subcircuit that is still free to turn with it

    @classmethod
    def on(cls, board: Board | None, netlist: Netlist | None = None, junctions: bool = True) -> Circuit:
        """From the package's own records."""
        circuit = cls(junctions=junctions)
        circuit.board = board
        if netlist:
            circuit.elements, circuit._names = list(netlist.elements), {e.name for e in netlist.elements}
            circuit.variables = {variable.name: variable for variable in netlist.variables}
        return circuit

    @property
    def substrate(self) -> Substrate | None:
        return self.board.substrate if self.board else None

    def variable(
        self,
        name: str,
        start: float,
        min: float = -math.inf,
        max: float = math.inf,
        *,
        series: str | None = None,
        unit: str | None = None,
    ) -> Value:
        """A number that `design` may move. Use it, or arithmetic on it, as the value of any key.

        A bound that is left out comes from the spec's limits. `series` is E12, E24 or E96. The `unit` is that of
        the keys in which it is used, unless you give one.
        """
        if name in self.variables:
            raise SpecError(f"this circuit already has a variable {name!r}")
        self.variables[name] = arguments.variable(name, start, min, max, series, unit)
        return Name(name)

    def element(self, kind: str, /, *nodes: str, name: str | None = None, **keys: Any) -> None:
        """Adds an element of this kind. A key that is None counts as left out."""
        definition = arguments.kind(kind)
        name = self._new_name(name, definition.prefix or kind)
        try:
            given = arguments.keys(definition, keys)
            element = Element(name, kind, arguments.nodes(definition, given, nodes), given)
            self._check_own(value for _, value in element.quantities())
        except SpecError as error:
            raise SpecError(f"{kind} {name}: {error}") from None
        self.elements.append(element)
        self._names.add(name)

    def add(
        self,
        part: Any,
        nodes: Sequence[str],
        name: str | None = None,
        direction: str | None = None,
        values: Mapping[str, Value] | None = None,
    ) -> None:
        """Adds a copy of another circuit, with its ports on these nodes; or a scikit-rf `Network` as a block.

        The other circuit may also be a design: a `Result`, its `Spec`, or the path of a `design.yaml`. Its
        elements, inner nodes and variables are prefixed with `name` and a dot. Its own +x is turned to
        `direction`, or by default to wherever it fits. `values` replaces some of its variables by numbers, or by
        variables of this circuit, which is how two copies are kept alike.
        """
        from optsynth.spec import from_python

        if isinstance(nodes, str):
            raise SpecError(f"nodes must be a list, as in nodes=['p1', 'a'], not {nodes!r}")
        if from_python.is_network(part):
            self.element("touchstone", *nodes, name=name, file=part, direction=direction)
            return
        inner = part if isinstance(part, Circuit) else from_python.circuit_of(part)
        name = self._new_name(name, "circuit")
        try:
            replaced = {key: arguments.quantity(value, key) for key, value in (values or {}).items()}
            self._check_own(replaced.values())
            copy = placed_copy(inner.netlist(), name, list(map(arguments.node, nodes)), direction, replaced)
            self._check_free(copy)
        except SpecError as error:
            raise SpecError(f"subcircuit {name}: {error}") from None
        self.elements += copy.elements
        self.variables |= {variable.name: variable for variable in copy.variables}
        self._names |= {name, *(element.name for element in copy.elements)}
        renamed = renamed_variables(inner.variables, name, replaced)
        self.constraints += [substitute(length, renamed) for length in inner.constraints]
        self.open_nodes += [f"{name}.{node}" for node in inner.open_nodes]
        self.subcircuit_boards |= {f"{name}.{key}": board for key, board in inner.subcircuit_boards.items()}
        if inner.board:
            self.subcircuit_boards[name] = inner.board
        if direction is None:
            self._unturned |= {element.name: name for element in copy.elements}

    def append(self, element: Element) -> None:
        """Adds one of the package's own records, whose keys need no check."""
        if element.name in self._names:
            raise SpecError(f"this circuit already has an element {element.name!r}")
        self._names.add(element.name)
        self.elements.append(element)

    def swap(self, name: str, *elements: Element) -> None:
        """Puts such records in the place of the element of this name."""
        place = [element.name for element in self.elements].index(name)
        self.elements[place : place + 1] = elements
        self._names |= {element.name for element in elements}

    def leave_open(self, *nodes: str) -> None:
        """Says that nothing is meant to be joined to these nodes. A dead end is otherwise taken for a misspelling."""
        self.open_nodes += map(arguments.node, nodes)

    def join(self, node: str, other: str) -> None:
        """Makes two nodes one, which keeps the name `other`."""
        for index, element in enumerate(self.elements):
            if node in element.nodes:
                nodes = tuple(other if name == node else name for name in element.nodes)
                self.elements[index] = replace(element, nodes=nodes)

    def spec(self, ports: Sequence[Any] = (), goals: Sequence[Any] = (), **keys: Any) -> Spec:
        """This circuit as a spec to design, analyse or study. The arguments are those of `Spec.of`."""
        from optsynth.spec.model import Spec

        return Spec.of(self, ports=ports, goals=goals, **keys)

    def netlist(self) -> Netlist:
        """The elements as they were given, with each subcircuit turned and each variable's unit known."""
        netlist = with_units(Netlist(tuple(self.elements), tuple(self.variables.values())))
        return turned_to_fit(netlist, self._unturned) if self._unturned else netlist

    def __getattr__(self, kind: str) -> Callable[..., None]:
        if kind not in KINDS:
            raise AttributeError(f"a Circuit has no {kind!r}; the kinds of element are {', '.join(KINDS)}")
        method = partial(self.element, kind)
        method.__doc__ = KINDS[kind].manual
        return method

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *KINDS]

    def __repr__(self) -> str:
        ports = Netlist(tuple(self.elements)).ports
        return f"<Circuit: {ports} ports, {len(self.elements)} elements, variables {list(self.variables)}>"

    def _new_name(self, wanted: str | None, prefix: str) -> str:
        if wanted is None:
            return next(name for n in itertools.count(1) if (name := f"{prefix}{n}") not in self._names)
        if not isinstance(wanted, str) or not re.fullmatch(NAME, wanted):
            raise SpecError(
                f"the name {wanted!r} must have only letters, digits and _, and begin with a letter"
            )
        if wanted in self._names:
            raise SpecError(f"another element is already named {wanted!r}")
        return wanted

    def _check_free(self, copy: Netlist) -> None:
        taken = (copy.values.keys() & self.variables.keys()) | {e.name for e in copy.elements} & self._names
        if taken:
            raise SpecError(f"this circuit already has something named {min(taken)!r}")

    def _check_own(self, values: Iterable[Value]) -> None:
        if unknown := sorted(set().union(*map(names_in, values)) - self.variables.keys()):
            raise SpecError(f"uses the variable {unknown[0]!r}, which belongs to another circuit")
