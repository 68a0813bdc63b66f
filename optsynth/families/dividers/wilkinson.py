"""Wilkinson dividers: port 1 is common."""

import math
from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

from optsynth.families.dividers.synthesis import WilkinsonValues, wilkinson_values
from optsynth.families.dividers.wilkinson_arms import STRAY_COUPLING, Arms, draw_ideal, draw_printed
from optsynth.families.drawing import Sketch
from optsynth.families.family import Auto, Counts, Family, between
from optsynth.families.matching.ladder import Series
from optsynth.families.matching.transformer_synthesis import chebyshev_impedances, chebyshev_return_loss
from optsynth.families.outputs import phase_obstacles
from optsynth.families.routing import port_arm, room_obstacles
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution, Topology

_MOST = 8
_MOST_STEPS = 3  # of an output transformer
_SAME_LEVEL = 0.02
_SPARE = 6.0  # dB: an output transformer may take up half of the allowed reflection


class Wilkinson(Family):
    """Two arms of quarter-wave sections with a resistor after each, and output transformers where they are unequal."""

    type: Literal["wilkinson"] = "wilkinson"
    sections: Annotated[int, between(1, _MOST)] | Auto = "auto"
    series: Series | None = None

    ports: ClassVar[int] = 3

    def counts(self, brief: Brief) -> Counts:
        return Counts.of(self.sections, range(1, _MOST + 1), _fewest_sections(brief) or _MOST)

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        designs = [_values(brief, count)]
        if _highest(designs[0]) > brief.impedance_range(brief.centre)[1]:
            designs.append(_values(brief, count, trunk=True))
        return [self._candidate(brief, values) for values in designs]

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        count, found = best.topology.key, phase_obstacles(brief, 0)
        assert isinstance(count, int)
        found += room_obstacles(brief, max(count, 2) / 3, "type: resistive_divider")
        needed, most = _highest(_values(brief, count, trunk=True)), brief.impedance_range(brief.centre)[1]
        if needed > most:
            found.append(
                f"This divider wants an arm of {needed:.0f} ohm, and the limits allow {most:.0f} ohm. Use a "
                "thicker board, or for a large split type: coupled_line or resistive_divider."
            )
        fewest = _fewest_sections(brief)
        if fewest is None or fewest > count:
            found.append(
                f"The Chebyshev bound for {count} section(s) over this band is {_bound(brief, count):.1f} dB of "
                f"input return loss; the goal takes {fewest or f'more than {_MOST}'} sections."
            )
        return found

    def cautions(self, brief: Brief, best: Solution, f: object, s: object) -> list[str]:
        stray = 20 * math.log10(STRAY_COUPLING)
        ceilings = [goal.decibels[1] or 0.0 for goal in (*brief.match_goals, *brief.goals_on(3, 2))]
        if brief.board is None or min(ceilings, default=0.0) > stray + _SPARE:
            return []
        return [
            f"The arms still couple by up to about {stray:.0f} dB, which is not simulated and counts against a "
            f"goal of {min(ceilings):g} dB. Check with a full-wave run."
        ]

    def _candidate(self, brief: Brief, values: WilkinsonValues) -> Topology:
        sketch = Sketch(brief)
        alike = brief.split == 0 and brief.ports[1] == brief.ports[2]
        tags = ("", "") if alike else ("a", "b")
        strips = [
            [sketch.strip(f"{number}{tag}", impedance) for number, impedance in enumerate(arm, 1)]
            for tag, arm in zip(tags, values.arms, strict=True)
        ]
        fork = port_arm(sketch, 1, "+x")
        if values.trunk is not None:
            strip = sketch.strip("trunk", values.trunk)
            sketch.line("trunk", fork, fork := "fork", strip, sketch.length("trunk", strip, 90, (45, 135)))
        resistors = [
            sketch.part_value(f"r_{number}", "resistor", value, self.series)
            for number, value in enumerate(values.resistors, 1)
        ]
        arms = Arms(fork, _outputs(sketch, values, tags), strips, tags, resistors)
        (draw_printed if brief.board else draw_ideal)(sketch, arms)
        label = f"{len(resistors)}-section Wilkinson divider"
        label += " with an input transformer" * (values.trunk is not None)
        return sketch.candidate(label, key=len(resistors), scatter=0)


def _values(brief: Brief, count: int, trunk: bool = False) -> WilkinsonValues:
    load = math.sqrt(brief.resistance(2) * brief.resistance(3))
    return wilkinson_values(brief.resistance(1), load, brief.split, count, brief.band, trunk)


def _highest(values: WilkinsonValues) -> float:
    return max(map(max, values.arms))


def _bound(brief: Brief, count: int) -> float:
    parallel = 1 / sum(1 / end for end in _values(brief, 1).ends)
    return chebyshev_return_loss(brief.resistance(1) / parallel, count, brief.band)


def _fewest_sections(brief: Brief) -> int | None:
    ceilings = [goal.decibels[1] or 0.0 for goal in brief.goals_on(1, 1)]
    return next((n for n in range(1, _MOST + 1) if _bound(brief, n) >= -min(ceilings, default=0.0)), None)


def _outputs(sketch: Sketch, values: WilkinsonValues, tags: tuple[str, str]) -> list[str]:
    """The nodes at which the arms end. Both outputs get as many steps, which keeps them in phase."""
    brief = sketch.brief
    ratio, steps = brief.resistance(2) / values.ends[0], 0
    if not math.isclose(ratio, 1, rel_tol=_SAME_LEVEL):
        wanted = (brief.return_loss or 0.0) + _SPARE
        enough = (n for n in range(1, _MOST_STEPS) if chebyshev_return_loss(ratio, n, brief.band) >= wanted)
        steps = next(enough, _MOST_STEPS)
    nodes = []
    for port, inwards, end, tag in zip((2, 3), ("-y", "+y"), values.ends, tags, strict=True):
        node = port_arm(sketch, port, inwards)
        impedances = chebyshev_impedances(brief.resistance(port), end, steps, brief.band) if steps else []
        for number, impedance in enumerate(impedances, 1):
            name = f"out{number}{tag}"
            strip = sketch.strip(name, impedance)
            length = sketch.length(name, strip, 90, (30, 135))
            sketch.line(name, node, node := f"{name}_end", strip, length, inwards)
        nodes.append(node)
    return nodes


FAMILIES = (Wilkinson,)
