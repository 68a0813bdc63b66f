"""Builds a family's netlist in electrical terms, as ideal lines or as strips on the brief's board."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from optsynth.circuit.junctions import insert_junctions
from optsynth.elements.expression import Expr, Name, Value, evaluate
from optsynth.elements.keys import DIRECTIONS
from optsynth.elements.packages import PACKAGES, package_for
from optsynth.families.targets import Brief
from optsynth.goals.topology import Topology
from optsynth.network.netlist import Element, Netlist, Variable, port_node
from optsynth.network.terminations import resistance_of

_WIDEST_STRIP = 8.0  # in distances to the ground: the end of the tee model's range
_PART_UNITS = {"inductor": "H", "capacitor": "F", "resistor": "ohm"}


class Strip(NamedTuple):
    """A cross-section. `size` is its width on a board, and its impedance without one."""

    size: Value
    wavelength: float

    def width(self, brief: Brief) -> Value:
        return self.size if brief.board else 0.0


class Sketch:
    """Lengths are in metres on a board and in degrees at `f` without one. Junctions are put in at the end."""

    def __init__(self, brief: Brief, f: float | None = None, package: str | None = None) -> None:
        self.brief, self.f, self._package = brief, f or brief.centre, package
        self.variables: dict[str, Variable] = {}
        self.elements: list[Element] = []
        self.constraints: list[Value] = []

    def variable(
        self, name: str, unit: str, start: float, low: float, high: float, series: str | None = None
    ) -> Value:
        """Asking for a name again gives the same variable, which is how symmetry is made."""
        high = max(low, high)
        self.variables.setdefault(name, Variable(name, unit, min(max(start, low), high), low, high, series))
        return Name(name)

    def start(self, value: Value) -> float:
        return evaluate(value, {name: variable.start for name, variable in self.variables.items()})

    def widest(self, level: float) -> float:
        """The most that a strip at a tee, gap or via may be, in a circuit of this impedance.

        On a wider one, the search would find its optimum where the models of those junctions fail.
        """
        board = self.brief.board
        if board is None:
            return math.inf
        low, high = self.brief.width_range(self.f)
        depth = float(board.substrate.height) / (2 if board.medium == "stripline" else 1)
        return min(high, max(_WIDEST_STRIP * depth, self.brief.width(level / 1.3, self.f), low))

    def strip(self, name: str | None, impedance: float, widest: float = math.inf) -> Strip:
        """A cross-section that starts at this impedance, or as near as the limits allow. Without a name, fixed."""
        brief = self.brief
        if brief.board is None:
            size = (
                self.variable(f"z_{name}", "ohm", impedance, *brief.limits.impedance) if name else impedance
            )
            return Strip(size, 360.0)
        low, high = brief.width_range(self.f)
        high = min(high, widest)
        width = min(max(brief.width(impedance, self.f), low), high)
        size = self.variable(f"w_{name}", "m", width, low, high) if name else self.on_grid(width, low, high)
        return Strip(size, brief.wavelength(width, self.f))

    def length(
        self, name: str, strip: Strip, degrees: float, span: tuple[float, float], less: Value = 0.0
    ) -> Value:
        """A free length that starts at this angle, `less` what its junctions take up, within `span` degrees."""
        if self.brief.board is None:
            return self.variable(f"a_{name}", "deg", degrees, *span)
        start, low, high = (angle / 360 * strip.wavelength - self.start(less) for angle in (degrees, *span))
        least = self.brief.limits.min_gap
        return self.variable(
            f"l_{name}", "m", start, max(low, least), max(high + self.start(less), 2 * least)
        )

    def on_grid(self, length: float, low: float = 0.0, high: float = float("inf")) -> float:
        """A fixed length on the fab's grid, inside these bounds if any grid value is."""
        limits = self.brief.limits
        snapped = limits.on_grid(length)
        return snapped + (limits.grid or 0.0) * ((snapped < low * (1 - 1e-9)) - (snapped > high * (1 + 1e-9)))

    def add(self, name: str, kind: str, nodes: Sequence[str], **keys: Any) -> None:
        """Any element. Keys that are None are left out, as are those of copper where there is no board."""
        copper = () if self.brief.board else ("direction", "package", "side")
        kept = {key: value for key, value in keys.items() if value is not None and key not in copper}
        self.elements.append(Element(name, kind, tuple(nodes), kept))

    def line(
        self, name: str, start: str, end: str, strip: Strip, length: Value, direction: str = "+x"
    ) -> None:
        self.add(name, "line", (start, end), **self._section(strip, length), direction=direction)

    def stub(
        self, name: str, node: str, strip: Strip, length: Value, end: str, direction: str = "+y"
    ) -> None:
        self.add(name, "stub", (node,), end=end, **self._section(strip, length), direction=direction)

    def part(
        self, name: str, kind: str, nodes: Sequence[str], value: Value, direction: str = "+x", **keys: Any
    ) -> None:
        """A chip part; `keys` may give its `q` or another `package`."""
        self.add(name, kind, nodes, value=value, **{"package": self.package, **keys}, direction=direction)

    def part_value(self, name: str, kind: str, start: float, series: str | None = None) -> Value:
        """A free value within the limits on inductance or capacitance; a resistor's within a factor 30 of its start."""
        limits = self.brief.limits
        bounds = {"inductor": limits.inductance, "capacitor": limits.capacitance}.get(
            kind, (start / 30, start * 30)
        )
        return self.variable(name, _PART_UNITS[kind], start, *bounds, series)

    @property
    def package(self) -> str:
        return self._package or package_for(self.f, self.brief.limits.min_gap)

    def link(self, name: str, start: str, direction: str = "+x") -> str:
        """On a board, a short strip that keeps two chip parts apart. Gives the node at its far end."""
        if self.brief.board is None:
            return start
        limits = self.brief.limits
        width = min(max(PACKAGES[self.package].pad_width, limits.min_width), limits.max_width)
        least = max(0.4e-3, limits.min_gap)
        keys = {
            "width": self.on_grid(width, limits.min_width, limits.max_width),
            "length": self.on_grid(least, least),
        }
        self.add(name, "line", (start, f"{name}_end"), **keys, direction=direction)
        return f"{name}_end"

    def feed(self, port: int, inwards: str) -> str:
        """Gives the node at which the circuit meets this port, after a short line if the port is a resistance."""
        resistance, board = resistance_of(self.brief.ports[port - 1]), self.brief.board
        if board is None or resistance is None:
            return port_node(port)
        strip = self.strip(None, resistance)
        wanted = max(2 * float(board.substrate.height), self.start(strip.size), 1e-3)
        least = 2 * self.brief.limits.min_gap
        length = self.on_grid(max(min(wanted, strip.wavelength / 10), least), least)
        outer, inner = port_node(port), f"in{port}"
        if inwards.startswith("+"):
            self.line(f"feed{port}", outer, inner, strip, length, inwards)
        else:
            self.line(f"feed{port}", inner, outer, strip, length, opposite(inwards))
        return inner

    def join(self, node: str, other: str) -> None:
        """Makes two nodes one, which keeps the name `other`."""
        for index, e in enumerate(self.elements):
            nodes = tuple(other if name == node else name for name in e.nodes)
            self.elements[index] = Element(e.name, e.kind, nodes, e.keys)

    def end_at(self, node: str, port: int, inwards: str = "-x") -> None:
        """Ends a ladder that has reached this node at a port."""
        inner = self.feed(port, inwards)
        if node != port_node(1):
            self.join(node, inner)
        elif inner != port_node(port):
            self.join(inner, node)
        else:
            self.add("through", "line", (node, inner), impedance=50.0, angle=0.0, at=self.f)

    def candidate(
        self, label: str, starts: Sequence[Mapping[str, float]] = (), key: Hashable = None, **search: Any
    ) -> Topology:
        """`search` sets the candidate's `scatter` and `spread`. Lengths made by arithmetic are kept positive."""
        plain = Netlist(tuple(self.elements), tuple(self.variables.values()))
        netlist = insert_junctions(plain, self.brief.board, self.brief.limits)
        derived = (e["length"] for e in self.elements if isinstance(e["length"], Expr))
        lengths = (length - self.brief.limits.min_gap for length in derived if not isinstance(length, Name))
        constraints = tuple(dict.fromkeys([*self.constraints, *lengths]))
        return Topology(label, netlist, tuple(starts), constraints=constraints, key=key, **search)

    def _section(self, strip: Strip, length: Value) -> dict[str, Value]:
        if self.brief.board:
            return {"width": strip.size, "length": length}
        return {"impedance": strip.size, "angle": length, "at": self.f}


def opposite(direction: str) -> str:
    return DIRECTIONS[(DIRECTIONS.index(direction) + 2) % 4]
