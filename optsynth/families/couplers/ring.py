"""Hybrid rings (rat races): 1 input, 2 through, 3 coupled, 4 isolated."""

import math
from collections.abc import Sequence
from typing import ClassVar, Literal, NamedTuple

from optsynth.families.couplers.ring_synthesis import RingImpedances, classic_ring, modified_ring
from optsynth.families.drawing import Sketch, Strip
from optsynth.families.family import Family
from optsynth.families.outputs import degrees_apart, output_phase, phase_obstacles
from optsynth.families.routing import port_arm, room_obstacles, trim_to_junctions
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution, Topology


class _Places(NamedTuple):
    """The ports on a rectangle two quarter waves long. The long arm is its right half, from `top` to `bottom`."""

    top_left: int
    top: int
    bottom: int
    bottom_left: int


class Ring(Family):
    """A rectangular ring. Its outputs are in phase unless a phase goal asks for 180 degrees."""

    type: Literal["ring"] = "ring"
    style: Literal["classic", "modified"] = "classic"

    ports: ClassVar[int] = 4

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        strong, weak = (2, 3) if brief.split >= 0 else (3, 2)
        split, modified = abs(brief.split), self.style == "modified"
        orders = [(strong, weak, split)]
        if split and not modified:  # the long arm may as well be of the low impedance
            orders.append((weak, strong, -split))
        candidates = []
        for series, cross, ratio in orders:
            places = _Places(series, 1, cross, 4) if _opposed(brief) else _Places(1, series, 4, cross)
            designs = [modified_ring(ratio)] * modified + [classic_ring(ratio)]
            first, *others = (_sketch(brief, places, design, modified) for design in designs)
            starts = [{name: v.start for name, v in other.variables.items()} for other in others]
            label = f"{self.style} ring, long arm from port {places.top} to {places.bottom}"
            candidates.append(first.candidate(label, starts, scatter=1))
        return candidates

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        found = phase_obstacles(brief, 180 if _opposed(brief) else 0)
        found += room_obstacles(brief, 2, "type: branchline or wilkinson")
        level = math.prod(map(brief.resistance, range(1, 5))) ** 0.25
        classic, modified = (level * ring(abs(brief.split)).cross for ring in (classic_ring, modified_ring))
        most = brief.impedance_range(brief.centre)[1]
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


def _opposed(brief: Brief) -> bool:
    """Whether port 1 is the difference port. Port 4 is then the sum port, so a goal on either tells."""
    if (phase := output_phase(brief)) is not None:
        return degrees_apart(phase, 0) > 90
    return (phase := output_phase(brief, fed=4)) is not None and degrees_apart(phase, 0) < 90


def _sketch(brief: Brief, places: _Places, design: RingImpedances, stepped: bool) -> Sketch:
    sketch = Sketch(brief)
    alike = len({brief.resistance(port) for port in places}) == 1
    a, b, c, d = (
        port_arm(sketch, port, way) for port, way in zip(places, ("+x", "-y", "+y", "+x"), strict=True)
    )

    def strip(name: str, impedance: float, first: int, second: int) -> Strip:
        """Each arm is an inverter at the centre, so it scales with the two ports that it joins."""
        return sketch.strip(name, impedance * math.sqrt(brief.resistance(first) * brief.resistance(second)))

    top = strip("series", design.series, places.top_left, places.top)
    bottom = strip("series" if alike else "series2", design.series, places.bottom_left, places.bottom)
    left = strip("cross", design.cross, places.top_left, places.bottom_left)
    long = strip("long", design.cross, places.top, places.bottom)
    middle = strip("middle", design.middle, places.top, places.bottom) if stepped else long
    span, pitch = sketch.length("series", top, 90, (45, 135)), sketch.length("pitch", left, 90, (45, 135))
    # A mitred corner is about half a width shorter than its centre line.
    reach = sketch.length("long", long, 90, (45, 135), less=-0.5 * long.width(brief))
    lines = {
        "top": (a, b, top, span, "+x"),
        "bottom": (d, c, bottom, span, "+x"),
        "left": (a, d, left, pitch, "-y"),
        "long_top": (b, "upper", long, reach, "+x"),
        "long_middle": ("upper", "lower", middle, pitch, "-y"),
        "long_bottom": (c, "lower", long, reach, "+x"),
    }
    for name, line in lines.items():
        sketch.line(name, *line)
    trim_to_junctions(sketch, lines)
    return sketch


FAMILIES = (Ring,)
