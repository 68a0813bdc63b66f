"""Resistors that make a transistor stable: where they can go, how they are drawn, and which cost least."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.elements.measured import REFERENCE, Measured
from optsynth.families.amplifiers.synthesis import conjugate_match, rollett
from optsynth.families.drawing import Sketch
from optsynth.families.matching.ladder import Quality, Series
from optsynth.families.targets import Brief
from optsynth.goals.analysis import Analysis
from optsynth.goals.goal import Goal, parse_measure
from optsynth.goals.screening import rough_error_ratio
from optsynth.network.netlist import GROUND, port_node
from optsynth.network.terminations import Fixed

DEVICE = "device"
SERIES, SHUNT, CHOKED = "series R", "shunt R", "choked shunt R"
"""A choked resistor is grounded through a coil or a stub: it damps low frequencies, where the gain is highest."""

_STRENGTHS = np.geomspace(0.03, 3, 9)  # a series resistance, or a shunt conductance, in 50 ohm
_STAGES = 4
_ROOM = 1.05  # in K at the centre: nearer to 1, the match wants reflections near 1
_MOST_REFLECTION = 0.95


class Dampers(NamedTuple):
    """Before and after the device, in the signal's order."""

    before: tuple[str, ...]
    after: tuple[str, ...]

    @property
    def elements(self) -> int:
        return sum(1 + (damper == CHOKED) for damper in (*self.before, *self.after))


_CHOICES = (
    Dampers((), (SHUNT,)),
    Dampers((), (SERIES,)),
    Dampers((), (CHOKED,)),
    Dampers((), (SERIES, SHUNT)),
    Dampers((), (CHOKED, SERIES)),
    Dampers((SERIES,), ()),
    Dampers((SHUNT,), ()),
    Dampers((CHOKED,), ()),
    Dampers((SERIES,), (SHUNT,)),
    Dampers((SERIES,), (SERIES,)),
    Dampers((CHOKED,), (SERIES,)),
    Dampers((CHOKED,), (SHUNT,)),
    Dampers((CHOKED, SERIES), (SERIES, SHUNT)),
)


class Stage(NamedTuple):
    """The device with its dampers at their starting values, and the impedances that it wants to see."""

    dampers: Dampers
    values: Mapping[str, float]
    source: complex
    load: complex


class Core(NamedTuple):
    """The device, and what its dampers are made of."""

    device: Measured
    lumped: bool
    series: Series | None
    q: Quality

    def draw(self, sketch: Sketch, node: str, dampers: Dampers) -> str:
        """Adds the dampers and the device from this node on, and gives the node that they reach."""
        for number, damper in enumerate(dampers.before, 1):
            node = self._damper(sketch, node, damper, f"sin{number}")
        node = sketch.link("lead_in", node)
        sketch.add(DEVICE, "touchstone", (node, node := "device_out"), file=self.device, direction="+x")
        for number, damper in enumerate(dampers.after, 1):
            node = self._damper(sketch, node, damper, f"sout{number}")
        return sketch.link("lead_out", node)

    def stages(self, brief: Brief) -> list[Stage]:
        """The few that reach the goal on mu and then best meet the others when matched, and any simpler one."""
        asked = [goal for goal in brief.goals if goal.measure.kind == "mu" and (goal.min or 0) >= 1]
        choices = [d for d in _CHOICES if brief.limits.vias or {*d.before, *d.after} == {SERIES}]
        ranked = [self._stage(brief, dampers, asked) for dampers in (Dampers((), ()), *choices)]
        chosen: list[Stage] = []
        for (shortfall, _), stage in sorted(ranked, key=lambda entry: entry[0]):
            simpler = all(stage.dampers.elements < other.dampers.elements for other in chosen)
            if len(chosen) < _STAGES or (simpler and (shortfall <= 1 or not asked)):
                chosen.append(stage)
        return chosen

    def _stage(self, brief: Brief, dampers: Dampers, asked: list[Goal]) -> tuple[tuple[float, float], Stage]:
        sketch, centre = Sketch(brief), np.array([brief.centre])
        sketch.join(self.draw(sketch, port_node(1), dampers), port_node(2))
        netlist = sketch.candidate("").netlist
        # Without a goal on it, the stage is still made stable in the band, or its ports could not be matched.
        stability = replace(brief.problem, goals=(*asked, Goal(parse_measure("mu"), brief.band, min=1.0)))
        tried = []
        for strength in _STRENGTHS if netlist.variables else [1.0]:
            damped = netlist.starting_at(_resistances(dampers, float(strength)))
            s = Analysis(damped, stability).s(centre)[0]
            shortfall = rough_error_ratio(damped, stability)
            tried.append((max(shortfall, 1.0), rollett(s) < _ROOM, damped, s))
            if tried[-1][:2] == (1.0, False):
                break
        shortfall, _, damped, s = min(tried, key=lambda entry: entry[:2])
        source, load = (_impedance(reflection) for reflection in conjugate_match(s))
        at_centre = tuple(
            replace(goal, band=(float(np.clip(brief.centre, *goal.band)),) * 2)
            for goal in brief.goals
            if goal.measure.kind == "noise_figure" or (goal in brief.goals_on(2, 1) and goal.measure.term.row)
        )
        matched = replace(brief.problem, ports=(Fixed(source), Fixed(load)), goals=at_centre)
        return (shortfall, rough_error_ratio(damped, matched, 1)), Stage(dampers, damped.values, source, load)

    def _damper(self, sketch: Sketch, node: str, damper: str, name: str) -> str:
        node = sketch.link(f"link_{name}", node)
        value = sketch.variable(f"R_{name}", "ohm", REFERENCE, 1.0, 10e3, self.series)
        far = {SERIES: f"n_{name}", SHUNT: GROUND, CHOKED: f"cold_{name}"}[damper]
        sketch.part(f"R{name}", "resistor", (node, far), value, "+x" if damper == SERIES else "-y")
        if damper == CHOKED and self.lumped:
            coil = sketch.part_value(f"L_{name}", "inductor", REFERENCE / (math.pi * sketch.f), self.series)
            far = sketch.link(f"choke_{name}", far, "-y")
            sketch.part(f"L{name}", "inductor", (far, GROUND), coil, "-y", q=self.q.inductor)
        elif damper == CHOKED:
            strip = sketch.strip(None, min(2 * REFERENCE, sketch.brief.impedance_range(sketch.f)[1]))
            sketch.stub(f"s{name}", far, strip, sketch.length(name, strip, 45, (5, 100)), "short", "-y")
        return far if damper == SERIES else node


def _resistances(dampers: Dampers, strength: float) -> dict[str, float]:
    return {
        f"R_{stem}{number}": REFERENCE * (strength if damper == SERIES else 1 / strength)
        for stem, side in zip(("sin", "sout"), dampers, strict=True)
        for number, damper in enumerate(side, 1)
    }


def _impedance(reflection: complex) -> complex:
    reflection *= min(1.0, _MOST_REFLECTION / max(abs(reflection), 1e-9))
    return REFERENCE * (1 + reflection) / (1 - reflection)
