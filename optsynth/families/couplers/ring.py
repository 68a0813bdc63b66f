"""Hybrid rings (rat races): 1 input, 2 through, 3 coupled, 4 isolated."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, Literal, NamedTuple

from optsynth.circuit.builder import Circuit
from optsynth.families.advice import degrees_apart, explain_phase, explain_room
from optsynth.families.couplers.ring_synthesis import RingImpedances, classic_ring, modified_ring
from optsynth.families.drawing import MITRE, Drawing, Strip
from optsynth.families.family import Family, PortFeed
from optsynth.families.reading_goals import output_phase
from optsynth.families.targets import Targets
from optsynth.goals.topology import Solution, Topology


class RingPorts(NamedTuple):
    """The ports on a rectangle two quarter waves long. The long arm is its right half, from `top` to `bottom`."""

    top_left: int
    top: int
    bottom: int
    bottom_left: int


class RingVariant(NamedTuple):
    """`split` is the power through the series arm over that through the cross arm, in dB."""

    ports: RingPorts
    split: float


class Ring(Family):
    """A rectangular ring. Its outputs are in phase unless a phase goal asks for 180 degrees."""

    type: Literal["ring"] = "ring"
    style: Literal["classic", "modified"] = "classic"

    ports: ClassVar[int] = 4
    output_ports: ClassVar[tuple[int, int]] = (2, 3)
    has_trims: ClassVar[bool] = True

    def variants(self, targets: Targets, size: int, earlier: Sequence[Solution]) -> list[RingVariant]:
        strong, weak = (2, 3) if targets.split >= 0 else (3, 2)
        split = abs(targets.split)
        orders = [(strong, weak, split)]
        if split and self.style == "classic":  # the long arm may as well be of the low impedance
            orders.append((weak, strong, -split))
        if _is_opposed(targets):
            return [RingVariant(RingPorts(series, 1, cross, 4), ratio) for series, cross, ratio in orders]
        return [RingVariant(RingPorts(1, series, 4, cross), ratio) for series, cross, ratio in orders]

    def feeds(self, targets: Targets, variant: RingVariant) -> list[PortFeed]:
        headings = ("+x", "-y", "+y", "+x")
        return [
            PortFeed(port, inwards, is_arm=True)
            for port, inwards in zip(variant.ports, headings, strict=True)
        ]

    def draw(self, circuit: Circuit, nodes: Sequence[str], targets: Targets, variant: RingVariant) -> None:
        synthesise = modified_ring if self.style == "modified" else classic_ring
        self._draw_ring(Drawing(circuit, nodes, targets), variant.ports, synthesise(variant.split))

    def describe(self, variant: RingVariant) -> str:
        return f"{self.style} ring, long arm from port {variant.ports.top} to {variant.ports.bottom}"

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        """A modified ring can become a classic one, which is its second start."""
        if self.style == "classic":
            return replace(topology, scatter=1)
        trial = Drawing.trial(targets)
        self._draw_ring(trial, topology.variant.ports, classic_ring(topology.variant.split))
        return replace(topology, starts=(trial.values,), scatter=1)

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        found = explain_phase(targets, 180 if _is_opposed(targets) else 0)
        found += explain_room(targets, 2, "type: branchline or wilkinson")
        level = math.prod(map(targets.resistance, range(1, 5))) ** 0.25
        classic = level * classic_ring(abs(targets.split)).cross
        modified = level * modified_ring(abs(targets.split)).cross
        most = targets.impedance_range(targets.centre)[1]
        if classic <= most:
            return found
        if self.style == "modified" and modified <= most:
            advice = "The modified ring gets there by giving up isolation; type: coupled_line does not."
        elif modified <= most:
            advice = f"style: modified needs {modified:.0f} ohm, and gives up some isolation."
        else:
            advice = "Use a thicker board, or type: coupled_line for weak coupling."
        return [
            *found,
            f"An isolated ring with this split wants lines of {classic:.0f} ohm, and the limits allow "
            f"{most:.0f} ohm. {advice}",
        ]

    def _draw_ring(self, drawing: Drawing, ports: RingPorts, impedances: RingImpedances) -> None:
        """Six quarter waves, laid out between the centres of their junctions so that the loop closes."""
        resistance = drawing.targets.resistance
        trimmed = drawing.targets.trimmed

        def strip(name: str, impedance: float, first: int, second: int) -> Strip:
            """Each arm is an inverter at the centre, so it scales with the two ports that it joins."""
            return drawing.strip(name, impedance * math.sqrt(resistance(first) * resistance(second)))

        top = strip("series", impedances.series, ports.top_left, ports.top)
        alike = len(set(map(resistance, ports))) == 1 and not trimmed
        bottom = strip("series" if alike else "series2", impedances.series, ports.bottom_left, ports.bottom)
        left = strip("cross", impedances.cross, ports.top_left, ports.bottom_left)
        long = middle = strip("long", impedances.cross, ports.top, ports.bottom)
        if self.style == "modified" or trimmed:
            middle = strip("middle", impedances.middle, ports.top, ports.bottom)
        span = drawing.length("series", top)
        pitch = drawing.length("pitch", left)
        reach = drawing.length("long", long, less=-MITRE * drawing.width(long))
        at_top_left, at_top, at_bottom, at_bottom_left = (drawing.nodes[port - 1] for port in ports)
        lines = {
            "top": (at_top_left, at_top, top, span, "+x"),
            "bottom": (at_bottom_left, at_bottom, bottom, span, "+x"),
            "left": (at_top_left, at_bottom_left, left, pitch, "-y"),
            "long_top": (at_top, "upper", long, reach, "+x"),
            "long_middle": ("upper", "lower", middle, pitch, "-y"),
            "long_bottom": (at_bottom, "lower", long, reach, "+x"),
        }
        for name, line in lines.items():
            drawing.line(name, *line)
        drawing.trim_to_junctions(lines)


def _is_opposed(targets: Targets) -> bool:
    """Whether port 1 is the difference port. Port 4 is then the sum port, so a goal on either tells."""
    if targets.phase is not None:
        return degrees_apart(targets.phase, 0) > 90
    from_port_4 = output_phase(targets.goals, 2, 3, fed=4)
    return from_port_4 is not None and degrees_apart(from_port_4, 0) < 90


FAMILIES = (Ring,)
