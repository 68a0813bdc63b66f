"""Draws into a `Circuit` in ohms and degrees, as strips on the targets' board or as ideal lines without one."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self

from optsynth.circuit.builder import Circuit
from optsynth.elements.expression import Name, Value, evaluate, maximum
from optsynth.elements.keys import DIRECTIONS
from optsynth.elements.packages import PACKAGES
from optsynth.errors import SpecError
from optsynth.families.targets import Targets
from optsynth.network.netlist import GROUND, Element, Variable, port_node, port_number

QUARTER_WAVE_SPAN = (45.0, 135.0)
"""In degrees: room to make up for any junction, and too little to turn into another circuit."""
SAME_LEVEL = 0.02
"""Resistances this close in ratio reflect less than -40 dB, and need no transformer between them."""
MITRE = 0.5
"""A mitred corner is about this many widths shorter than its centre line."""
CHIP_SPACING = 0.4e-3
"""Metres of strip that keep two chips apart for soldering."""

_WIDEST_STRIP = 8.0  # in distances to the ground: the end of the tee model's range
_LEVEL_ROOM = 1.3  # whatever that range, a strip may be this much lower in impedance than its circuit
_RESISTOR_RANGE = 30.0  # a factor either way from its start, beyond which it is a short or an open circuit
_ROUNDING = 1e-9
_PART_UNITS = {"inductor": "H", "capacitor": "F", "resistor": "ohm"}
_COPPER_KEYS = ("direction", "package", "side")


class Strip(NamedTuple):
    """A cross-section. `size` is its width on a board, and its impedance without one."""

    size: Value
    wavelength: float


class Drawing:
    """One family's part of a circuit, between its `nodes`, sized at the frequency `f`.

    Lengths are in metres on a board, and in degrees at `f` without one. What the circuit held before is only
    looked at, and a name that it has taken is an error: `Circuit.add` keeps two families' names apart.
    """

    def __init__(
        self,
        circuit: Circuit,
        nodes: Sequence[str],
        targets: Targets,
        f: float | None = None,
        package: str | None = None,
    ) -> None:
        self.circuit, self.nodes, self.targets = circuit, tuple(nodes), targets
        self.f = f or targets.centre
        self.package = package or targets.package_at(self.f)
        self.values: dict[str, float] = {}  # the starts of its own variables
        self._before = tuple(circuit.elements)
        self._taken_nodes = {node for element in self._before for node in element.nodes} - {GROUND, *nodes}

    @classmethod
    def trial(cls, targets: Targets, *arguments: Any) -> Self:
        """On a circuit of its own, to see what a variant would be like."""
        ports = [port_node(number) for number in range(1, len(targets.ports) + 1)]
        return cls(Circuit.on(targets.board), ports, targets, *arguments)

    @property
    def elements(self) -> list[Element]:
        """Those that it has drawn."""
        return self.circuit.elements[len(self._before) :]

    # Variables and sizes

    def variable(
        self, name: str, unit: str, start: float, low: float, high: float, series: str | None = None
    ) -> Value:
        """The start is moved inside the bounds. Asking for a name again gives the same variable, for symmetry."""
        if name not in self.values:
            if name in self.circuit.variables:
                raise SpecError(f"this circuit already has a variable {name!r}")
            high = max(low, high)
            self.values[name] = min(max(start, low), high)
            self.circuit.variables[name] = Variable(name, unit, self.values[name], low, high, series)
        return Name(name)

    def lower_max(self, value: Value, most: float) -> None:
        """Lowers a variable's upper bound, as far as its lower one."""
        assert isinstance(value, Name)
        old = self.circuit.variables[value.name]
        most = max(min(old.max, most), old.min)
        self.values[old.name] = min(old.start, most)
        self.circuit.variables[old.name] = replace(old, start=self.values[old.name], max=most)

    def start(self, value: Value) -> float:
        return evaluate(value, self.values)

    def keep_positive(self, *lengths: Value) -> None:
        self.circuit.constraints += lengths

    def widest(self, level: float) -> float:
        """The most that a strip at a tee, gap or via may be, in a circuit of this impedance.

        On a wider one, the search would find its optimum where the models of those junctions fail.
        """
        targets = self.targets
        if targets.board is None:
            return math.inf
        low, high = targets.width_range(self.f)
        to_ground = targets.height / (2 if targets.board.medium == "stripline" else 1)
        needed = targets.width(level / _LEVEL_ROOM, self.f)
        return min(high, max(_WIDEST_STRIP * to_ground, needed, low))

    def strip(self, name: str | None, impedance: float, widest: float = math.inf) -> Strip:
        """A cross-section that starts at this impedance, or as near as the limits allow. Without a name, fixed."""
        targets = self.targets
        if targets.board is None:
            if name is None:
                return Strip(impedance, 360.0)
            return Strip(
                self.variable(self.size_name(name), "ohm", impedance, *targets.limits.impedance), 360.0
            )
        low, high = targets.width_range(self.f)
        high = min(high, widest)
        width = min(max(targets.width(impedance, self.f), low), high)
        wavelength = targets.wavelength(width, self.f)
        if name is None:
            return Strip(self.on_grid(width, low, high), wavelength)
        return Strip(self.variable(self.size_name(name), "m", width, low, high), wavelength)

    def port_strip(self, port: int) -> Strip:
        return self.strip(None, self.targets.resistance(port))

    def pad_strip(self) -> Strip:
        """As wide as a chip's pads, for runs too short to have a wavelength that matters."""
        low, high = self.targets.limits.min_width, self.targets.limits.max_width
        width = min(max(PACKAGES[self.package].pad_width, low), high)
        return Strip(self.on_grid(width, low, high), 0.0)

    def width(self, strip: Strip) -> Value:
        """The room that a strip takes up, which is none for an ideal line."""
        return strip.size if self.targets.board else 0.0

    def length(
        self,
        name: str,
        strip: Strip,
        degrees: float = 90.0,
        span: tuple[float, float] = QUARTER_WAVE_SPAN,
        less: Value = 0.0,
    ) -> Value:
        """A free length that starts at this angle, `less` what its junctions take up, within `span` degrees."""
        if self.targets.board is None:
            return self.variable(self.length_name(name), "deg", degrees, *span)
        start, low, high = (angle / 360 * strip.wavelength for angle in (degrees, *span))
        taken, least = self.start(less), self.targets.limits.min_gap
        return self.variable(
            self.length_name(name), "m", start - taken, max(low - taken, least), max(high, 2 * least)
        )

    def size_name(self, name: str) -> str:
        """Of the variable that `strip` makes: a width, or an impedance."""
        return f"w_{name}" if self.targets.board else f"z_{name}"

    def length_name(self, name: str) -> str:
        """Of the variable that `length` makes: a length, or an angle."""
        return f"l_{name}" if self.targets.board else f"a_{name}"

    def part_value(self, name: str, kind: str, start: float, series: str | None = None) -> Value:
        """The free value of a chip, within the limits on inductance or capacitance."""
        bounds = {
            "inductor": self.targets.limits.inductance,
            "capacitor": self.targets.limits.capacitance,
            "resistor": (start / _RESISTOR_RANGE, start * _RESISTOR_RANGE),
        }
        return self.variable(name, _PART_UNITS[kind], start, *bounds[kind], series)

    def on_grid(self, length: float, low: float = 0.0, high: float = math.inf) -> float:
        """A fixed length on the fab's grid, inside these bounds if any grid value is."""
        limits = self.targets.limits
        snapped, step = limits.on_grid(length), limits.grid or 0.0
        too_short, too_long = snapped < low * (1 - _ROUNDING), snapped > high * (1 + _ROUNDING)
        return snapped + step * (too_short - too_long)

    def at_least(self, length: float) -> float:
        """Rounded up to the fab's grid."""
        return self.on_grid(length, length)

    # Elements

    def add(self, name: str, kind: str, nodes: Sequence[str], **keys: Any) -> None:
        """Any element. Keys that are None are left out, as are those of copper where there is no board.

        It skips the checks of `Circuit.element`, which are for users: a match draws hundreds of ladders.
        """
        if not self._taken_nodes.isdisjoint(nodes):
            raise SpecError(f"this circuit already has an inner node of {kind} {name}: {', '.join(nodes)}")
        left_out = () if self.targets.board else _COPPER_KEYS
        kept = {key: value for key, value in keys.items() if value is not None and key not in left_out}
        self.circuit.append(Element(name, kind, tuple(nodes), kept))

    def line(
        self, name: str, start: str, end: str, strip: Strip, length: Value, direction: str | None = "+x"
    ) -> None:
        self.add(name, "line", (start, end), **self._section(strip, length), direction=direction)

    def stub(
        self, name: str, node: str, strip: Strip, length: Value, end: str, direction: str = "+y"
    ) -> None:
        self.add(name, "stub", (node,), end=end, **self._section(strip, length), direction=direction)

    def part(
        self,
        name: str,
        kind: str,
        nodes: Sequence[str],
        value: Value,
        direction: str = "+x",
        q: float | None = None,
    ) -> None:
        self.add(name, kind, nodes, value=value, package=self.package, q=q, direction=direction)

    def link(self, name: str, start: str, direction: str = "+x") -> str:
        """On a board, a short strip that keeps two chip parts apart. Gives the node at its far end."""
        if self.targets.board is None:
            return start
        length = self.at_least(max(CHIP_SPACING, self.targets.limits.min_gap))
        self.line(name, start, f"{name}_end", self.pad_strip(), length, direction)
        return f"{name}_end"

    def end_at(self, node: str, port: int) -> None:
        """Ends a chain that has reached this node at one of the family's own.

        With nothing in series, two of those are one. The inner end of a feed then gives up its name; other nodes
        must keep theirs, and are joined by a line of no length.
        """
        end = self.nodes[port - 1]
        if node not in self.nodes or self._is_fed(node):
            self.circuit.join(node, end)
        elif self._is_fed(end):
            self.circuit.join(end, node)
        else:
            self.add("through", "line", (node, end), impedance=50.0, angle=0.0, at=self.f)

    def trim_to_junctions(self, names: Collection[str]) -> None:
        """Shortens these lines from centre-to-centre to drawn lengths. Call it when every arm is in place.

        A loop that is laid out between the centres of its junctions closes whatever its widths become.
        """
        if self.targets.board is None:
            return
        for line in self.elements:
            if line.name in names:
                first, last = (self._width_across(line, node) for node in line.nodes)
                taken = first if first == last else (first + last) / 2
                self.circuit.swap(line.name, line.with_keys(length=line["length"] - taken))

    def line_into(self, port: int) -> Element | None:
        """The strip that met one of the family's nodes before it was drawn, such as a feed."""
        node = self.nodes[port - 1]
        return next((e for e in self._before if node in e.nodes and e.kind == "line" and e["width"]), None)

    def width_into(self, port: int) -> Value:
        """Of that strip, or else of one with the port's impedance."""
        line = self.line_into(port)
        return line["width"] if line else self.port_strip(port).size

    def _is_fed(self, node: str) -> bool:
        return not port_number(node) and self.line_into(self.nodes.index(node) + 1) is not None

    def _width_across(self, line: Element, node: str) -> Value:
        along = (line["direction"], opposite(line["direction"]))
        crossing = [e for e in self.circuit.elements if node in e.nodes and e["direction"] not in along]
        widths = [e.width_at(e.nodes.index(node)) or 0.0 for e in crossing]
        return maximum(*widths) if widths else 0.0

    def _section(self, strip: Strip, length: Value) -> dict[str, Value]:
        if self.targets.board:
            return {"width": strip.size, "length": length}
        return {"impedance": strip.size, "angle": length, "at": self.f}


def opposite(direction: str) -> str:
    return DIRECTIONS[(DIRECTIONS.index(direction) + 2) % 4]
