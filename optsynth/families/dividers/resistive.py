"""Resistive two-way dividers: port 1 is common."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import ClassVar, Literal

from optsynth.circuit.builder import Circuit
from optsynth.elements.expression import Value
from optsynth.families.advice import explain_phase
from optsynth.families.chips import Series
from optsynth.families.dividers.synthesis import resistive_tap
from optsynth.families.drawing import CHIP_SPACING, Drawing, opposite
from optsynth.families.family import Family, PortFeed, Sizes
from optsynth.families.reading_goals import asks_for_ratio, output_limits
from optsynth.families.targets import Targets
from optsynth.goals.topology import Solution, Topology
from optsynth.network.netlist import GROUND

_STAR = 20 * math.log10(0.5)  # dB between any two ports of a matched, equal star
_NEAR_STAR = 1.0  # dB: a goal this close to that level means it
_LEAST_VOLTAGE = 1e-3  # left to one output where the other is asked to take everything
_INWARDS = {1: "+x", 2: "-y", 3: "+y"}
_RANGE = 300.0  # resistors lie within this factor of their port's resistance
_LIGHT_SHUNT = 0.2  # the least normalised conductance at which a shunt starts
_SPREAD = 0.1  # of each range: only the shunts' starts are guesses

ShuntedPorts = tuple[int, ...]


class ResistiveDivider(Family):
    """A star of three resistors. Unequal ports or an unequal split take resistors to ground as well."""

    type: Literal["resistive_divider"] = "resistive_divider"
    series: Series | None = None

    ports: ClassVar[int] = 3
    output_ports: ClassVar[tuple[int, int]] = (2, 3)
    counted: ClassVar[str] = "resistors to ground"
    # The star burns 3 dB.
    goal_defaults: ClassVar[dict[str, dict[str, str]]] = {"divider": {"insertion_loss": "4 dB"}}

    def sizes(self, targets: Targets) -> Sizes:
        return Sizes(range(4) if _can_ground(targets) else (0,), 0)

    def variants(self, targets: Targets, size: int, earlier: Sequence[Solution]) -> list[ShuntedPorts]:
        """Outputs that are alike stay so."""
        alike = _has_like_outputs(targets)
        return [ports for ports in combinations(_INWARDS, size) if not alike or (2 in ports) == (3 in ports)]

    def feeds(self, targets: Targets, shunted: ShuntedPorts) -> list[PortFeed]:
        return [PortFeed(port, inwards) for port, inwards in _INWARDS.items()]

    def draw(self, circuit: Circuit, nodes: Sequence[str], targets: Targets, shunted: ShuntedPorts) -> None:
        drawing, split, alike = Drawing(circuit, nodes, targets), _split(targets), _has_like_outputs(targets)
        tap = resistive_tap(abs(split))
        weak = 3 if split > 0 else 2

        def resistance(stem: str, port: int, share: float) -> Value:
            level, name = targets.resistance(port), f"{stem}{min(port, 2) if alike else port}"
            return drawing.variable(name, "ohm", share * level, level / _RANGE, level * _RANGE, self.series)

        for (port, inwards), node in zip(_INWARDS.items(), nodes, strict=True):
            if port in shunted:
                conductance = max(tap.shunt_conductance if port == weak else 0.0, _LIGHT_SHUNT)
                value = resistance("r_shunt", port, 1 / conductance)
                drawing.part(f"shunt{port}", "resistor", (node, GROUND), value, "-y" if port == 1 else "+x")
                node = drawing.link(f"link{port}", node, inwards)
            value = resistance("r_", port, tap.series if port == weak else tap.main)
            drawing.part(f"r{port}", "resistor", (node, _draw_spoke(drawing, port)), value, inwards)

    def describe(self, shunted: ShuntedPorts) -> str:
        return "star of resistors" + (f", shunted at port {', '.join(map(str, shunted))}" if shunted else "")

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        return replace(topology, scatter=len(topology.variant), spread=_SPREAD)

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        found, split = explain_phase(targets, 0), _split(targets)
        floors = [output_limits(targets.goals, port)[0] for port in (2, 3)]
        isolation = min((goal.decibels[1] or 0.0 for goal in targets.goals_on(3, 2)), default=0.0)
        too_strong = all(floor is not None and floor > _STAR for floor in floors)
        if too_strong or (split == 0 and isolation < _STAR - _NEAR_STAR):
            found.append(
                "A matched star of resistors loses 6 dB to each output and isolates them by no more; "
                "type: wilkinson loses 3 dB and isolates them."
            )
        unequal_ports = len(set(map(targets.resistance, _INWARDS))) > 1
        if not _can_ground(targets) and (split or unequal_ports):
            found.append(
                "To match all three ports, unequal ports or an unequal split take a resistor to ground, and "
                "the limits allow no vias; type: wilkinson needs none."
            )
        return found


def _draw_spoke(drawing: Drawing, port: int) -> str:
    """On a board, a short strip from the centre. Its width is free, to make up for the pads. Gives its far node."""
    targets = drawing.targets
    if targets.board is None:
        return "centre"
    strip = drawing.strip("spoke", targets.resistance(1))
    length = drawing.at_least(max(CHIP_SPACING, targets.limits.min_gap))
    drawing.line(f"spoke{port}", "centre", f"inner{port}", strip, length, opposite(_INWARDS[port]))
    return f"inner{port}"


def _can_ground(targets: Targets) -> bool:
    return targets.board is None or targets.limits.vias


def _has_like_outputs(targets: Targets) -> bool:
    return _split(targets) == 0 and targets.ports[1] == targets.ports[2]


def _split(targets: Targets) -> float:
    """Unlike `Targets.split`, this does not take the power that one output lacks to reach the other."""
    limits = {port: output_limits(targets.goals, port) for port in (2, 3)}
    levels = {port: (low + high) / 2 for port, (low, high) in limits.items() if low and high}
    if asks_for_ratio(targets.goals, 2, 3) or not levels:
        return targets.split
    if len(levels) == 2:
        return levels[2] - levels[3]
    ((port, level),) = levels.items()
    if abs(level - _STAR) < _NEAR_STAR:
        return 0.0
    # The two outputs' voltages add up to about the input's.
    other = 20 * math.log10(max(1 - 10 ** (level / 20), _LEAST_VOLTAGE))
    return level - other if port == 2 else other - level


FAMILIES = (ResistiveDivider,)
