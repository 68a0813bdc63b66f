"""Draws all that brings DC to the stages. It lies above the signal's line, and the matching below.

                                                pad
                       +-------------------------+
                       |- 100 nF                 |- 100 nF
                    dropper                   dropper
               +-------+                 +-------+
             upper     |               upper     |
       bypass -|       |- bypass bypass -|       |- bypass
            stopper  choke            stopper  choke
    -- block --+-- Q1 -+----- block -----+-- Q2 -+-- block --

A bypass on its via is a nanohenry, and no short at a few GHz. So the way from collector to base has two, or the
resistors' own capacitance would be feedback as strong as the device's.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from optsynth.elements.chip_catalogue import CATALOGUE
from optsynth.elements.expression import Value, maximum
from optsynth.elements.packages import PACKAGES, via_land
from optsynth.elements.shape import shape_of
from optsynth.families.amplifiers.bias import Bias, BiasResistors, choose_resistors, choose_stopper
from optsynth.families.amplifiers.drawing import AmplifierDrawing, StageName
from optsynth.families.chips import Quality
from optsynth.network.netlist import GROUND, Element, Netlist

CHOKE = 100.0
"""Ohms: a coil's reactance, or a stub's impedance, that is enough to spare the band."""

_CHOKE_SPAN = (15.0, 600.0)  # ohms: a small choke is a part of the match, and a large one does nothing more
_LEAST_CHOKE = 2e-9  # henries: twice the bypass on its via, which would else be the choke itself
_NEAR_RESONANCE = 0.5  # of a coil's own, beyond which makers' coils differ widely
_BLOCK = 20.0  # ohms: little enough to pass the signal, and enough for the match to have a slope by it
# Ohms and farads: beyond them, its tolerance would decide the match.
_MOST_BLOCK, _LEAST_BLOCK = 200.0, 0.5e-12
_BYPASS = 0.03  # ohms at the band's centre, so that it is still a short two decades below
_DECOUPLING = 100e-9  # farads on the rail: the largest that every size has
_DAMPING_SHARE = 0.6  # of the drop from the supply that the feed may take: the rest steadies the current
_LEAST_DAMPING, _MOST_BASE_DAMPING = 1.0, 1e3  # ohms


class Feeds(NamedTuple):
    """The nodes of the signal's line at which a stage takes its DC, and the tags of any damping resistors there.

    `in_base` names the resistors of that line through which the base's current flows.
    """

    name: StageName
    base: str
    collector: str
    in_base: tuple[str, ...]
    base_damping: str | None
    collector_damping: str | None


class Powering(NamedTuple):
    """The bias, and what its parts are made of."""

    bias: Bias
    series: str | None
    q: Quality

    def draw_block(self, drawing: AmplifierDrawing, node: str, tag: str) -> str:
        (least, most), omega = drawing.targets.limits.capacitance, _omega(drawing)
        least = max(least, min(max(1 / (omega * _MOST_BLOCK), _LEAST_BLOCK), most / 2))
        value = drawing.variable(f"C_{tag}", "F", 1 / (omega * _BLOCK), least, most, self.series)
        node = drawing.link(f"link_{tag}", node)
        drawing.part(f"C{tag}", "capacitor", (node, f"n_{tag}"), value, q=self.q.capacitor)
        return f"n_{tag}"

    def draw_bypass(self, drawing: AmplifierDrawing, node: str, tag: str, direction: str) -> None:
        self._draw_capacitor(drawing, node, tag, direction, 1 / (_omega(drawing) * _BYPASS))

    @property
    def most_before_base(self) -> float:
        """The ohms of a stabiliser that the base's current flows through: two of them leave room for the rest."""
        return min(_MOST_BASE_DAMPING, self.bias.base_drop / 4)

    def most_damping(self, drawing: AmplifierDrawing) -> float:
        """The ohms that the collector's feed can have beside its choke, or 0 if that is next to none."""
        most = _DAMPING_SHARE * self.bias.drop - _coil_resistance(drawing, _choke_span(drawing)[1])
        return most if most > 2 * _LEAST_DAMPING else 0.0

    def part_stages(self, drawing: AmplifierDrawing, node: str) -> str:
        """With the strip that it takes to keep one stage's bypass from the next one's."""
        if drawing.targets.board is None:
            return node
        chip = PACKAGES[drawing.package]
        reach = chip.length + drawing.start(via_land(chip.pad_width, drawing.targets.limits.via_diameter))
        return drawing.run(
            "apart", node, drawing.at_least(_tidy(2 * reach - chip.length - 2 * drawing.spacing)), "+x"
        )

    def draw_supply(self, drawing: AmplifierDrawing, stages: Sequence[Feeds]) -> None:
        """Call it when the signal's line is drawn: the loops are closed over that."""
        places = _places_along(drawing, stages)
        *others, last = columns = [self._draw_stage(drawing, feeds, places) for feeds in stages]
        height = max(column.y for column in columns) + drawing.spacing
        for column in others:
            column.rise_to(height)
            last.rise_to(height)
            column.cross_to(last, "rail")
        last.end_in_pad("Vsupply", self.bias.supply)

    def _draw_stage(
        self, drawing: AmplifierDrawing, feeds: Feeds, places: Mapping[str, tuple[Value, float]]
    ) -> "_Column":
        """Gives the collector's column, which has come as far as the rail."""
        stem, values = feeds.name.stem, self._resistor_values(drawing)
        base = _Column(drawing, f"{stem}b", feeds.base, *places[feeds.base])
        collector = _Column(drawing, f"{stem}c", feeds.collector, *places[feeds.collector])
        feed = self._draw_choke(collector, feeds.collector_damping, f"{stem}feed", self.most_damping(drawing))
        if feeds.base_damping:
            lead = self._draw_choke(base, feeds.base_damping, "", self.most_before_base)
        else:
            lead = choose_stopper(self.bias, values)
            base.part(f"R{stem}stopper", "resistor", lead)
        lead += sum(drawing.start(e["value"]) for e in drawing.elements if e.name in feeds.in_base)
        for column, side in ((collector, "+x"), (base, "-x")):
            self.draw_bypass(drawing, column.branch(), f"{column.stem}_bypass", side)
        dropper, upper, lower, *_ = choose_resistors(self.bias, feed, lead, values)

        if lower and upper:
            drawing.part(f"R{stem}lower", "resistor", (base.branch(), GROUND), lower, "-x")
        elif lower:
            base.part(f"R{stem}lower", "resistor", lower, to=GROUND)
        if upper:
            base.part(f"R{stem}upper", "resistor", upper)
        height = max(base.y, collector.y, places[feeds.name.device][1]) + drawing.spacing
        collector.rise_to(height)
        if self.bias.input_voltage < 0:
            base.end_in_pad(f"V{stem}gate", self.bias.input_voltage, height)
        elif upper:
            base.rise_to(height)
            base.cross_to(collector, f"{stem}back")
        collector.part(f"R{stem}dropper", "resistor", dropper)
        self._draw_capacitor(drawing, collector.branch(), f"{stem}rail", "+x", _DECOUPLING)
        return collector

    def _draw_choke(self, column: "_Column", damping: str | None, undamped: str, most: float) -> float:
        """With any damping resistor, of at `most` so many ohms. Gives the resistance of both at DC."""
        drawing, tag = column.drawing, damping or undamped
        coil = drawing.variable(f"L_{tag}", "H", CHOKE / _omega(drawing), *_choke_span(drawing), self.series)
        column.part(f"L{tag}", "inductor", coil, self.q.inductor)
        ohms: Value = 0.0
        if damping:
            ohms = drawing.variable(f"R_{tag}", "ohm", CHOKE / 2, _LEAST_DAMPING, most, self.series)
            column.part(f"R{tag}", "resistor", ohms)
        return drawing.start(ohms) + _coil_resistance(drawing, drawing.start(coil))

    def _draw_capacitor(
        self, drawing: AmplifierDrawing, node: str, tag: str, direction: str, wanted: float
    ) -> None:
        limits, made = drawing.targets.limits, CATALOGUE[drawing.package].stock["capacitor"].values("E12")
        most = min(wanted, limits.capacitance[1]) if "capacitance" in limits.given else wanted
        value = max((value for value in made if value <= most * (1 + 1e-9)), default=made[0])
        drawing.part(f"C{tag}", "capacitor", (node, GROUND), value, direction, self.q.capacitor)

    def _resistor_values(self, drawing: AmplifierDrawing) -> tuple[float, ...]:
        stock = CATALOGUE[drawing.package].stock["resistor"]
        return stock.values(self.series or drawing.targets.components.series)


class _Column:
    """Chips and strips in a line upwards from the signal's. `y` is how far their copper has come."""

    def __init__(self, drawing: AmplifierDrawing, stem: str, node: str, x: Value, y: float) -> None:
        self.drawing, self.stem, self.node, self.x = drawing, stem, node, x
        self.width = drawing.start(drawing.pad_strip().size)
        self.y = y + self.width / 2
        self._strips = 0

    def rise_to(self, y: float) -> None:
        self._strips += 1
        self.node = self.drawing.run(f"{self.stem}{self._strips}", self.node, _tidy(y - self.y), "+y")
        self.y = y

    def part(self, name: str, kind: str, value: Value, q: float | None = None, to: str | None = None) -> None:
        self.rise_to(self.y + self.drawing.spacing)
        self.drawing.part(name, kind, (self.node, to or f"n_{name}"), value, "+y", q)
        self.node, self.y = f"n_{name}", self.y + PACKAGES[self.drawing.package].length

    def branch(self) -> str:
        """A node from which a chip may leave sideways."""
        self.rise_to(self.y + self.drawing.spacing)
        self.y += PACKAGES[self.drawing.package].pad_width
        return self.node

    def cross_to(self, other: "_Column", name: str) -> None:
        """Both have come to one height. This one ends there, and the other goes on."""
        length = other.x - self.x - self.width
        self.drawing.run(
            name, self.node, _tidy(length) if isinstance(length, float) else length, "+x", other.node
        )
        other.y += other.width

    def end_in_pad(self, name: str, voltage: float, height: float = 0.0) -> None:
        self.rise_to(max(self.y + 2 * self.drawing.spacing, height))
        self.drawing.add(name, "supply", (self.node,), voltage=voltage, direction="+y")


def resistors_in(netlist: Netlist, name: StageName) -> BiasResistors:
    """Those of a stage as it was designed."""
    own = {
        e.name.replace(name.stem, "", 1): e
        for e in netlist.resolved().elements
        if e.name[1:].startswith(name.stem)
    }

    def ohms(*keys: str) -> float:
        found = [own[key] for key in keys if key in own]
        return sum(_resistance_at_dc(e.kind, e["value"], e["package"]) for e in found)

    lead = ohms("Rstopper", "Lin1", "Rin2") + ohms("Rin1") * (
        "Cin1" not in own
    )  # a shunt one has a capacitor
    feed = ohms("Lout1", "Rout1") if "Lout1" in own else ohms("Lfeed")
    return BiasResistors(ohms("Rdropper"), ohms("Rupper") or None, ohms("Rlower") or None, feed, lead)


def loop_closers(netlist: Netlist) -> list[str]:
    """The bias resistors that join the feeds to each other. Without them, the circuit has no loop."""
    return [e.name for e in netlist.elements if e.name.endswith(("upper", "dropper"))]


def _omega(drawing: AmplifierDrawing) -> float:
    return 2 * math.pi * drawing.f


def _tidy(length: float) -> float:
    return round(length, 12)


def _choke_span(drawing: AmplifierDrawing) -> tuple[float, float]:
    """In henries: those that are made with no ferrite, and that act as coils in the band."""
    targets, chips = drawing.targets, CATALOGUE[drawing.package]
    low, high = (reactance / _omega(drawing) for reactance in _CHOKE_SPAN)
    low = max(low, _LEAST_CHOKE)
    if "inductance" in targets.limits.given:
        low, high = (
            min(max(x, targets.limits.inductance[0]), targets.limits.inductance[1]) for x in (low, high)
        )
    if targets.has_real_parts:
        made = chips.stock["inductor"].values()
        sound = [x for x in made if targets.band[1] < _NEAR_RESONANCE * chips.self_resonance(x)]
        high = min(high, max(sound, default=made[0]))
    return min(low, high / 2), high


def _coil_resistance(drawing: AmplifierDrawing, inductance: float) -> float:
    return _resistance_at_dc("inductor", inductance, drawing.package if drawing.targets.board else None)


def _resistance_at_dc(kind: str, value: float, package: str | None) -> float:
    """A coil's is that of the generic one of its size, whatever its Q."""
    if kind == "resistor":
        return value
    return float(CATALOGUE[package].coil.strays(value, 0.0).resistance) if package else 0.0


def _signal_path(drawing: AmplifierDrawing, start: str) -> Iterator[Element]:
    """The elements in series from this node on."""
    onward = {e.nodes[0]: e for e in drawing.elements if e["direction"] == "+x"}
    while start in onward:
        yield onward[start]
        start = onward[start].nodes[1]


def _places_along(drawing: AmplifierDrawing, stages: Sequence[Feeds]) -> dict[str, tuple[Value, float]]:
    """The centre of each node from the first feed on, and by each device's name, the top of its copper."""
    fed = [node for feeds in stages for node in (feeds.base, feeds.collector)]
    if drawing.targets.board is None:
        return dict.fromkeys([*fed, *(feeds.name.device for feeds in stages)], (0.0, 0.0))
    branches = [e for e in drawing.elements if e["direction"] in ("+y", "-y")]

    def half_junction(node: str) -> Value:
        widths = [e.width_at(0) or 0.0 for e in branches if e.nodes[0] == node]
        return (
            maximum(*widths, drawing.pad_strip().size if node in fed else 0.0) / 2
            if widths or node in fed
            else 0.0
        )

    x: Value = 0.0
    y, places = 0.0, {fed[0]: (x, 0.0)}
    for e in _signal_path(drawing, fed[0]):
        drawn = e.with_keys(via=drawing.targets.limits.via_diameter) if e["footprint"] else e
        shape = shape_of(drawn, 0.0)
        first, second = shape.pins
        if e["footprint"]:
            top = max(drawing.start(corner[1]) for patch in shape.patches for corner in patch.points)
            places[e.name] = x, y + top - drawing.start(first.y)
        x = x + (half_junction(e.nodes[0]) + second.x - first.x + half_junction(e.nodes[1]))
        y += drawing.start(second.y - first.y)
        places[e.nodes[1]] = x, y
    return places
