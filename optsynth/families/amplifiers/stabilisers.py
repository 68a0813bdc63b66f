"""Resistors that make a transistor stable: where they can go, how they are drawn, and which cost least."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.circuit.junctions import insert_junctions
from optsynth.elements.measured import REFERENCE, Measured
from optsynth.families.amplifiers.synthesis import conjugate_match, rollett
from optsynth.families.chips import Quality, Series
from optsynth.families.drawing import Drawing
from optsynth.families.targets import Targets
from optsynth.goals.analysis import Analysis
from optsynth.goals.goal import Goal, parse_measure
from optsynth.goals.screening import rough_error_ratio
from optsynth.network.netlist import GROUND, Netlist
from optsynth.network.terminations import Fixed

DEVICE = "device"
SERIES, SHUNT, CHOKED = "series R", "shunt R", "choked shunt R"
"""A choked resistor is grounded through a coil or a stub: it damps low frequencies, where the gain is highest."""

_STRENGTHS = np.geomspace(0.03, 3, 9)  # a series resistance, or a shunt conductance, in 50 ohm
_HALVINGS = 3  # of the step between two of those, which finds the strength needed to 7 %
_MOST_OVER_NEED = 1.4  # for a resistor after the device: a margin on mu, and a step or two of E12
_SPARE_GAIN = 0.89  # an error ratio: 1 dB at the centre is left for the band's edges and the ladders' loss
_RESISTANCES = (1.0, 10e3)  # ohms: outside them a resistor does nothing, or leaves no gain
_CHOKE = 2 * REFERENCE  # a coil's reactance, or a stub's impedance: enough to spare the band
_CHOKE_STUB = 45.0, (5.0, 100.0)  # degrees, and their span: up to a quarter wave, which is open
_STAGES = 4  # that are matched; each brings a dozen variants to every size
_ROOM = 1.05  # in K at the centre: nearer to 1, the match wants reflections near 1
_MOST_REFLECTION = 0.95  # beyond it, no ladder with loss can present the impedance


class Stabilisers(NamedTuple):
    """The resistors before and after the device, in the signal's order."""

    before: tuple[str, ...]
    after: tuple[str, ...]

    @property
    def elements(self) -> int:
        return sum(2 if resistor == CHOKED else 1 for resistor in (*self.before, *self.after))


_CHOICES = (
    Stabilisers((), ()),
    Stabilisers((), (SHUNT,)),
    Stabilisers((), (SERIES,)),
    Stabilisers((), (CHOKED,)),
    Stabilisers((), (SERIES, SHUNT)),
    Stabilisers((), (CHOKED, SERIES)),
    Stabilisers((SERIES,), ()),
    Stabilisers((SHUNT,), ()),
    Stabilisers((CHOKED,), ()),
    Stabilisers((SERIES,), (SHUNT,)),
    Stabilisers((SERIES,), (SERIES,)),
    Stabilisers((CHOKED,), (SERIES,)),
    Stabilisers((CHOKED,), (SHUNT,)),
    Stabilisers((CHOKED, SERIES), (SERIES, SHUNT)),
)


class Stage(NamedTuple):
    """The device with its stabilisers at their starting values, and the impedances that it wants to see.

    `instability` is the error ratio of the goals on mu, or 1 if they are met. `error_ratio` is that of the goals
    on gain and noise at the centre, between those impedances. `needed` is the least strength of its resistors that
    makes it stable, if any does.
    """

    stabilisers: Stabilisers
    values: Mapping[str, float]
    source: complex
    load: complex
    instability: float
    error_ratio: float
    needed: float | None


class _Damped(NamedTuple):
    """A stage with resistors of one `strength`, and its S at the centre."""

    instability: float
    is_marginal: bool
    strength: float
    netlist: Netlist
    s: np.ndarray

    @property
    def is_stable(self) -> bool:
        return self.instability == 1 and not self.is_marginal


class StabilisedDevice(NamedTuple):
    """The device, and what its stabilisers are made of. Without `coils`, a choke is a stub."""

    device: Measured
    coils: bool
    series: Series | None
    q: Quality

    def draw(self, drawing: Drawing, node: str, stabilisers: Stabilisers) -> str:
        """Adds the stabilisers and the device from this node on, and gives the node that they reach."""
        for number, resistor in enumerate(stabilisers.before, 1):
            node = self._draw_resistor(drawing, node, resistor, f"sin{number}")
        node = drawing.link("lead_in", node)
        drawing.add(DEVICE, "touchstone", (node, "device_out"), file=self.device, direction="+x")
        node = "device_out"
        for number, resistor in enumerate(stabilisers.after, 1):
            node = self._draw_resistor(drawing, node, resistor, f"sout{number}")
        return drawing.link("lead_out", node)

    def choose_stages(self, targets: Targets) -> list[Stage]:
        """The few that reach the goal on mu and then best meet the others when matched, and any simpler one."""
        asked = [goal for goal in targets.goals if goal.measure.kind == "mu" and (goal.min or 0) >= 1]
        choices = [c for c in _CHOICES if targets.limits.vias or {*c.before, *c.after} <= {SERIES}]
        stages = [self._size_stage(targets, stabilisers, asked) for stabilisers in choices]
        if any(map(_spares_output, stages)):
            stages = [stage for stage in stages if not stage.stabilisers.after]
        chosen: list[Stage] = []
        for stage in sorted(stages, key=lambda stage: (stage.instability, stage.error_ratio)):
            is_simpler = all(stage.stabilisers.elements < other.stabilisers.elements for other in chosen)
            if len(chosen) < _STAGES or (is_simpler and (stage.instability <= 1 or not asked)):
                chosen.append(stage)
        return chosen

    def _size_stage(self, targets: Targets, stabilisers: Stabilisers, asked: list[Goal]) -> Stage:
        """With the weakest resistors that meet the goals on mu and leave room in K, or that come nearest."""
        netlist = self._alone(targets, stabilisers)
        # Without a goal on it, the stage is still made stable in the band, or its ports could not be matched.
        stable = replace(targets.problem, goals=(*asked, Goal(parse_measure("mu"), targets.band, min=1.0)))

        def damp(strength: float) -> _Damped:
            damped = netlist.starting_at(_resistances(stabilisers, strength))
            s = Analysis(damped, stable).s(np.array([targets.centre]))[0]
            instability = max(rough_error_ratio(damped, stable), 1.0)
            return _Damped(instability, bool(rollett(s) < _ROOM), strength, damped, s)

        tried: list[_Damped] = []
        for strength in _STRENGTHS if netlist.variables else [1.0]:
            tried.append(damp(float(strength)))
            if tried[-1].is_stable:
                break
        best = min(tried, key=lambda entry: entry[:2])
        if best.is_stable and stabilisers.after and len(tried) > 1:
            too_weak = tried[-2].strength
            for _ in range(_HALVINGS):
                between = damp(math.sqrt(too_weak * best.strength))
                best, too_weak = (between, too_weak) if between.is_stable else (best, between.strength)
        source, load = (_impedance(reflection) for reflection in conjugate_match(best.s))
        matched = replace(targets.problem, ports=(Fixed(source), Fixed(load)), goals=_gain_and_noise(targets))
        error_ratio = rough_error_ratio(best.netlist, matched, 1)
        needed = best.strength if best.is_stable else None
        return Stage(stabilisers, best.netlist.values, source, load, best.instability, error_ratio, needed)

    def _alone(self, targets: Targets, stabilisers: Stabilisers) -> Netlist:
        """The stage between two ports, with no ladders."""
        trial = Drawing.trial(targets)
        trial.end_at(self.draw(trial, trial.nodes[0], stabilisers), 2)
        return insert_junctions(trial.circuit.netlist(), targets.board, targets.limits)

    def _draw_resistor(self, drawing: Drawing, node: str, resistor: str, tag: str) -> str:
        """Gives the node at which the signal goes on."""
        node = drawing.link(f"link_{tag}", node)
        value = drawing.variable(f"R_{tag}", "ohm", REFERENCE, *_RESISTANCES, self.series)
        far = {SERIES: f"n_{tag}", SHUNT: GROUND, CHOKED: f"cold_{tag}"}[resistor]
        drawing.part(f"R{tag}", "resistor", (node, far), value, "+x" if resistor == SERIES else "-y")
        if resistor == CHOKED and self.coils:
            coil = drawing.part_value(f"L_{tag}", "inductor", _CHOKE / (2 * math.pi * drawing.f), self.series)
            far = drawing.link(f"choke_{tag}", far, "-y")
            drawing.part(f"L{tag}", "inductor", (far, GROUND), coil, "-y", q=self.q.inductor)
        elif resistor == CHOKED:
            strip = drawing.strip(None, min(_CHOKE, drawing.targets.impedance_range(drawing.f)[1]))
            drawing.stub(f"s{tag}", far, strip, drawing.length(tag, strip, *_CHOKE_STUB), "short", "-y")
        return far if resistor == SERIES else node


def hold_to_need(netlist: Netlist, stage: Stage) -> Netlist:
    """With the resistors after the device little stronger than stability needs.

    A stronger one matches the output by burning its power, and saves parts, so the search would always take it.
    """
    if stage.needed is None:
        return netlist
    variables = {variable.name: variable for variable in netlist.variables}

    def at_least(name: str, least: float) -> None:
        variables[name] = replace(variables[name], min=max(variables[name].min, least))

    strongest = _resistances(stage.stabilisers, _MOST_OVER_NEED * stage.needed)
    for number, resistor in enumerate(stage.stabilisers.after, 1):
        name = f"R_sout{number}"
        if resistor == SERIES:
            variables[name] = replace(variables[name], max=strongest[name])
        else:
            at_least(name, strongest[name])
        for choke in (other for other in stage.values if other != name and other.endswith(f"_sout{number}")):
            at_least(choke, stage.values[choke] / _MOST_OVER_NEED)
    return replace(netlist, variables=tuple(variables.values())).starting_at({})


def _spares_output(stage: Stage) -> bool:
    """Whether it shows that stability needs no resistor after the device."""
    is_good = stage.error_ratio <= _SPARE_GAIN or not stage.stabilisers.before
    return stage.needed is not None and not stage.stabilisers.after and is_good


def _gain_and_noise(targets: Targets) -> tuple[Goal, ...]:
    """Those goals, each at the frequency of its band that is nearest to the centre."""
    gains = [goal for goal in targets.goals_on(2, 1) if goal.measure.term.row == 1]
    goals = [goal for goal in targets.goals if goal.measure.kind == "noise_figure" or goal in gains]
    return tuple(replace(goal, band=(float(np.clip(targets.centre, *goal.band)),) * 2) for goal in goals)


def _resistances(stabilisers: Stabilisers, strength: float) -> dict[str, float]:
    return {
        f"R_{stem}{number}": REFERENCE * (strength if resistor == SERIES else 1 / strength)
        for stem, side in zip(("sin", "sout"), stabilisers, strict=True)
        for number, resistor in enumerate(side, 1)
    }


def _impedance(reflection: complex) -> complex:
    if abs(reflection) > _MOST_REFLECTION:
        reflection *= _MOST_REFLECTION / abs(reflection)
    return REFERENCE * (1 + reflection) / (1 - reflection)
