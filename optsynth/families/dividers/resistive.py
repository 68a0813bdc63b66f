"""Resistive two-way dividers: port 1 is common."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import ClassVar, Literal

from optsynth.elements.expression import Value
from optsynth.families.dividers.synthesis import resistive_tap
from optsynth.families.drawing import Sketch, opposite
from optsynth.families.family import Counts, Family
from optsynth.families.matching.ladder import Series
from optsynth.families.outputs import asks_for_ratio, output_limits, phase_obstacles
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution, Topology
from optsynth.network.netlist import GROUND

_STAR = 20 * math.log10(0.5)
_OUTWARDS = {1: "-x", 2: "+y", 3: "-y"}
_SPOKE = 0.4e-3  # keeps the chips apart for soldering
_RANGE = 300.0  # resistors lie within this factor of their port's resistance
_LIGHT_SHUNT = 0.2  # the least normalised conductance at which a shunt starts


class ResistiveDivider(Family):
    """A star of three resistors. Unequal ports or an unequal split take resistors to ground as well."""

    type: Literal["resistive_divider"] = "resistive_divider"
    series: Series | None = None

    ports: ClassVar[int] = 3
    counted: ClassVar[str] = "resistors to ground"

    def counts(self, brief: Brief) -> Counts:
        return Counts(range(4) if _can_ground(brief) else (0,), 0)

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        split = _split(brief)
        alike = split == 0 and brief.ports[1] == brief.ports[2]
        choices = [
            ports for ports in combinations(_OUTWARDS, count) if not alike or (2 in ports) == (3 in ports)
        ]
        return [self._candidate(brief, split, alike, shunted) for shunted in choices]

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        found = phase_obstacles(brief, 0)
        floors = [output_limits(brief, port)[0] for port in (2, 3)]
        isolation = min((goal.decibels[1] or 0.0 for goal in brief.goals_on(3, 2)), default=0.0)
        too_strong = all(floor is not None and floor > _STAR for floor in floors)
        if too_strong or (_split(brief) == 0 and isolation < _STAR - 1):
            found.append(
                "A matched star of resistors loses 6 dB to each output and isolates them by no more; "
                "type: wilkinson loses 3 dB and isolates them."
            )
        if not _can_ground(brief) and (_split(brief) or len(set(map(brief.resistance, _OUTWARDS))) > 1):
            found.append(
                "To match all three ports, unequal ports or an unequal split take a resistor to ground, and "
                "the limits allow no vias; type: wilkinson needs none."
            )
        return found

    def _candidate(self, brief: Brief, split: float, alike: bool, shunted: tuple[int, ...]) -> Topology:
        sketch, tap = Sketch(brief), resistive_tap(abs(split))
        weak = 3 if split > 0 else 2

        def resistor(stem: str, port: int, share: float) -> Value:
            level, name = brief.resistance(port), f"{stem}{min(port, 2) if alike else port}"
            return sketch.variable(name, "ohm", share * level, level / _RANGE, level * _RANGE, self.series)

        for port, outwards in _OUTWARDS.items():
            inwards = opposite(outwards)
            node = sketch.feed(port, inwards)
            if port in shunted:
                value = resistor(
                    "r_shunt", port, 1 / max(tap.shunt_conductance * (port == weak), _LIGHT_SHUNT)
                )
                sketch.part(f"shunt{port}", "resistor", (node, GROUND), value, "-y" if port == 1 else "+x")
                node = sketch.link(f"link{port}", node, inwards)
            value = resistor("r_", port, tap.series if port == weak else tap.main)
            inner = _spoke(sketch, port)
            sketch.part(f"r{port}", "resistor", (node, inner), value, inwards)
        label = "star of resistors" + f", shunted at port {', '.join(map(str, shunted))}" * bool(shunted)
        return sketch.candidate(label, scatter=len(shunted), spread=0.1)


def _spoke(sketch: Sketch, port: int) -> str:
    """On a board, a short strip from the centre. Its width is free, to make up for the pads. Gives its far node."""
    brief = sketch.brief
    if brief.board is None:
        return "centre"
    strip, least = sketch.strip("spoke", brief.resistance(1)), max(_SPOKE, brief.limits.min_gap)
    sketch.line(
        f"spoke{port}", "centre", f"inner{port}", strip, sketch.on_grid(least, least), _OUTWARDS[port]
    )
    return f"inner{port}"


def _can_ground(brief: Brief) -> bool:
    return brief.board is None or brief.limits.vias


def _split(brief: Brief) -> float:
    """Unlike `Brief.split`, this does not take what one output lacks to reach the other."""
    limits = {port: output_limits(brief, port) for port in (2, 3)}
    levels = {port: (low + high) / 2 for port, (low, high) in limits.items() if low and high}
    if asks_for_ratio(brief) or not levels:
        return brief.split
    if len(levels) == 2:
        return levels[2] - levels[3]
    ((port, level),) = levels.items()
    if abs(level - _STAR) < 1:
        return 0.0
    # The two outputs' voltages add up to about the input's.
    other = 20 * math.log10(max(1 - 10 ** (level / 20), 1e-3))
    return (level - other) * (1 if port == 2 else -1)


FAMILIES = (ResistiveDivider,)
