"""Resistors that make a transistor stable: where they can go, how they are drawn, and which cost least."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.circuit.junctions import insert_junctions
from optsynth.elements.footprints import Pad
from optsynth.elements.measured import REFERENCE, Measured
from optsynth.families.amplifiers.cascade import Cascade, Sweep
from optsynth.families.amplifiers.drawing import AmplifierDrawing, StageName
from optsynth.families.amplifiers.powering import CHOKE, Feeds, Powering, loop_closers
from optsynth.families.amplifiers.synthesis import conjugate_match
from optsynth.families.amplifiers.tuning import Errors, stable_bands
from optsynth.families.chips import Quality, Series
from optsynth.families.stocking import with_chips
from optsynth.families.targets import Targets
from optsynth.goals.goal import Goal
from optsynth.goals.screening import rough_error_ratio
from optsynth.goals.stability import rollett
from optsynth.network.netlist import GROUND, Netlist
from optsynth.network.terminations import Fixed

SERIES, SHUNT, CHOKED = "series R", "shunt R", "choked shunt R"
"""A choked resistor is grounded through a coil or a stub: it damps low frequencies, where the gain is highest.

With bias, that coil is the feed's own choke, and a shunt resistor is grounded through a capacitor.
"""

_STRENGTHS = np.geomspace(0.03, 3, 65)  # a series resistance, or a shunt conductance, in 50 ohm; 7 % apart
_STABLE_POINTS = 40  # in a band of stability
_MOST_OVER_NEED = 1.4  # for a resistor after the device: a margin on mu, and a step or two of E12
_SPARE_GAIN = 0.89  # an error ratio: 1 dB at the centre is left for the band's edges and the ladders' loss
_LEAST_OHMS, _MOST_OHMS = 1.0, 10e3  # outside them a resistor does nothing, or leaves no gain
_CHOKE_STUB = 45.0, (5.0, 100.0)  # degrees, and their span: up to a quarter wave, which is open
_LONGEST_LEAD = (
    5e-3,
    1 / 16,
)  # in metres and in wavelengths: about 1 nH for two leads, and still an inductance
_STAGES = 4  # that are matched; each brings a dozen variants to every size
_ROOM = 1.05  # in K at the centre: nearer to 1, the match wants reflections near 1
_MOST_REFLECTION = 0.95  # beyond it, no ladder with loss can present the impedance


class Stabilisers(NamedTuple):
    """The resistors before and after the device, in the signal's order."""

    before: tuple[str, ...]
    after: tuple[str, ...]

    def parts(self, has_bias: bool = False) -> int:
        """With bias, the choke is there anyway, and a shunt resistor needs a capacitor."""
        return sum(
            1 + (resistor == (SHUNT if has_bias else CHOKED)) for resistor in (*self.before, *self.after)
        )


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
_CHOICES_WITH_BIAS = (  # its chokes are there anyway, so damping in them comes cheap
    Stabilisers((), (CHOKED, SHUNT)),
    Stabilisers((SERIES,), (CHOKED,)),
    Stabilisers((CHOKED,), (CHOKED,)),
    Stabilisers((CHOKED,), (CHOKED, SERIES)),
    Stabilisers((CHOKED,), (SERIES, SHUNT)),
)


class Stage(NamedTuple):
    """The device with its stabilisers at their starting values, and the impedances that it wants to see.

    `values` are by the names of the variables without their stage's stem. `instability` is the error ratio of the
    goals on mu, or 1 if they are met. `error_ratio` is that of the goals on gain and noise at the centre, between
    those impedances. `needed` is the least strength of its resistors that makes it stable, if any does.
    """

    stabilisers: Stabilisers
    values: Mapping[str, float]
    source: complex
    load: complex
    instability: float
    error_ratio: float
    needed: float | None

    def starts(self, name: StageName) -> dict[str, float]:
        return {key.replace("_", f"_{name.stem}", 1): value for key, value in self.values.items()}


_ALONE = StageName("alone", "")


class StabilisedDevice(NamedTuple):
    """The device on its `pads`, if any, and what its stabilisers are made of. Without `coils`, a choke is a stub."""

    device: Measured
    coils: bool
    series: Series | None
    q: Quality
    package: str | None = None
    pads: tuple[Pad, ...] | None = None
    powering: Powering | None = None

    def draw(
        self,
        drawing: AmplifierDrawing,
        node: str,
        stabilisers: Stabilisers,
        name: StageName,
        is_first: bool = True,
    ) -> tuple[str, Feeds]:
        """Adds the stage from this node on. Gives the node that it reaches, and those at which it takes its bias.

        With bias it ends in a DC block, and the first stage begins with one.
        """
        before, after = (
            [(resistor, name.tag(side, number)) for number, resistor in enumerate(resistors, 1)]
            for side, resistors in zip(("in", "out"), stabilisers, strict=True)
        )
        damping = [
            next((tag for resistor, tag in side if resistor == CHOKED), None) for side in (before, after)
        ]
        base = collector = ""
        if self.powering:
            before, after = ([entry for entry in side if entry[0] != CHOKED] for side in (before, after))
            if is_first:
                node = self.powering.draw_block(drawing, node, f"{name.stem}block_in")
            else:
                node = self.powering.part_stages(drawing, node)
            node = base = drawing.link(f"link_{name.stem}base", node)
        for resistor, tag in before:
            most = self.powering.most_before_base if self.powering and resistor == SERIES else _MOST_OHMS
            node = self._draw_resistor(drawing, node, resistor, tag, most)
        node = self._draw_device(drawing, drawing.link(name.link("in"), node), name)
        if self.powering:
            node = collector = drawing.link(f"link_{name.stem}collector", node)
        for resistor, tag in after:
            node = self._draw_resistor(drawing, node, resistor, tag, _MOST_OHMS)
        if self.powering:
            node = self.powering.draw_block(drawing, node, f"{name.stem}block_out")
        in_base = tuple(f"R{tag}" for resistor, tag in before if resistor == SERIES)
        return drawing.link(name.link("out"), node), Feeds(name, base, collector, in_base, *damping)

    def choose_stages(self, targets: Targets, count: int = 1) -> list[Stage]:
        """The few that reach the goal on mu and then best meet the others when matched, and any simpler one.

        Each is one of `count` stages, and is to give its share of the gain.
        """
        asked = stable_bands(targets.goals)
        # Without a goal on it, the stage is still made stable in the band, or its ports could not be matched.
        goals = tuple(goal for goal in targets.goals if goal.measure.kind == "mu" and goal.band in asked)
        stable = replace(targets.problem, goals=(*goals, Goal("mu", targets.band, min=1.0)))
        errors = Errors(stable, [*asked, targets.band], _STABLE_POINTS)
        centre, others = Sweep(targets.board, np.array([targets.centre])), _gain_and_noise(targets, count)
        stages = [
            self._size_stage(targets, choice, errors, centre, others) for choice in self._choices(targets)
        ]
        if any(map(_spares_output, stages)):
            stages = [stage for stage in stages if not stage.stabilisers.after]
        chosen: list[Stage] = []
        for stage in sorted(stages, key=lambda stage: (stage.instability, stage.error_ratio)):
            is_simpler = all(
                self.parts(stage.stabilisers) < self.parts(other.stabilisers) for other in chosen
            )
            if len(chosen) < _STAGES or (is_simpler and (stage.instability <= 1 or not asked)):
                chosen.append(stage)
        # A small choke, or inductance in the common lead, may do without any resistor.
        return [*chosen, *(s for s in stages[:1] if s not in chosen and (self.pads or self.powering))]

    def parts(self, *stabilisers: Stabilisers) -> int:
        return sum(each.parts(bool(self.powering)) for each in stabilisers)

    def _choices(self, targets: Targets) -> Sequence[Stabilisers]:
        if self.powering is None:
            return [c for c in _CHOICES if targets.limits.vias or {*c.before, *c.after} <= {SERIES}]
        can_damp = self.powering.most_damping(AmplifierDrawing.trial(targets, self.package))
        return [c for c in (*_CHOICES, *_CHOICES_WITH_BIAS) if can_damp or CHOKED not in c.after]

    def _size_stage(
        self,
        targets: Targets,
        stabilisers: Stabilisers,
        errors: Errors,
        centre: Sweep,
        others: tuple[Goal, ...],
    ) -> Stage:
        """With the weakest resistors that meet the goals on mu and leave room in K, or that come nearest."""
        netlist = self._alone(targets, stabilisers)
        damped = [netlist.starting_at(_resistances(stabilisers, x, _ALONE)).values for x in _STRENGTHS]
        values, opened = np.array([list(each.values()) for each in damped]), loop_closers(netlist)
        instability = (
            np.abs(errors.of(Cascade(netlist, errors.sweep, opened), values)).max(axis=1).clip(min=1.0)
        )
        s = Cascade(netlist, centre, opened).solve(values).s[..., 0]
        is_marginal = rollett(s) < _ROOM
        best = int(np.lexsort((is_marginal, instability))[0])
        source, load = (_impedance(reflection) for reflection in conjugate_match(s[..., best]))
        matched = replace(targets.problem, ports=(Fixed(source), Fixed(load)), goals=others)
        error_ratio = rough_error_ratio(netlist.starting_at(damped[best]), matched, 1)
        needed = float(_STRENGTHS[best]) if instability[best] == 1 and not is_marginal[best] else None
        return Stage(stabilisers, damped[best], source, load, float(instability[best]), error_ratio, needed)

    def _alone(self, targets: Targets, stabilisers: Stabilisers) -> Netlist:
        """The stage between two ports, with no ladders."""
        trial = AmplifierDrawing.trial(targets, self.package)
        node, feeds = self.draw(trial, trial.nodes[0], stabilisers, _ALONE)
        trial.end_at(node, 2)
        if self.powering:
            self.powering.draw_supply(trial, [feeds])
        return insert_junctions(with_chips(trial.circuit.netlist(), targets), targets.board, targets.limits)

    def _draw_device(self, drawing: AmplifierDrawing, node: str, name: StageName) -> str:
        lead = None
        if self.pads:
            longest, share = _LONGEST_LEAD
            longest = min(longest, share * drawing.targets.wavelength(min(self.pads[0]["size"]), drawing.f))
            lead = drawing.variable(f"l_{name.stem}ground", "m", 0.0, 0.0, longest)
        nodes = node, f"{name.device}_out"
        keys = {"file": self.device, "footprint": self.pads, "ground_lead": lead, "direction": "+x"}
        drawing.add(name.device, "touchstone", nodes, **keys)
        return nodes[1]

    def _draw_resistor(
        self, drawing: AmplifierDrawing, node: str, resistor: str, tag: str, most: float
    ) -> str:
        """Gives the node at which the signal goes on."""
        node = drawing.link(f"link_{tag}", node)
        value = drawing.variable(f"R_{tag}", "ohm", REFERENCE, _LEAST_OHMS, most, self.series)
        is_grounded = resistor == SHUNT and not self.powering
        far = f"n_{tag}" if resistor == SERIES else GROUND if is_grounded else f"cold_{tag}"
        drawing.part(f"R{tag}", "resistor", (node, far), value, "+x" if resistor == SERIES else "-y")
        if resistor == SHUNT and self.powering:
            self.powering.draw_bypass(drawing, drawing.link(f"block_{tag}", far, "-y"), tag, "-y")
        elif resistor == CHOKED and self.coils:
            coil = drawing.part_value(f"L_{tag}", "inductor", CHOKE / (2 * math.pi * drawing.f), self.series)
            far = drawing.link(f"choke_{tag}", far, "-y")
            drawing.part(f"L{tag}", "inductor", (far, GROUND), coil, "-y", q=self.q.inductor)
        elif resistor == CHOKED:
            strip = drawing.strip(None, min(CHOKE, drawing.targets.impedance_range(drawing.f)[1]))
            drawing.stub(f"s{tag}", far, strip, drawing.length(tag, strip, *_CHOKE_STUB), "short", "-y")
        return far if resistor == SERIES else node


def hold_to_need(netlist: Netlist, stage: Stage, name: StageName, is_fed: bool) -> Netlist:
    """With the resistors after the device little stronger than stability needs.

    A stronger one matches the output by burning its power, and saves parts, so the search would always take it.
    One through which the device `is_fed` is held by the supply's voltage, and by the size of its choke.
    """
    if stage.needed is None:
        return netlist
    variables, starts = {variable.name: variable for variable in netlist.variables}, stage.starts(name)

    def hold(key: str, least: float = 0.0, most: float = math.inf) -> None:
        if old := variables.get(key):
            variables[key] = replace(
                old, min=min(max(old.min, least), old.max), max=max(min(old.max, most), old.min)
            )

    strongest = _resistances(stage.stabilisers, _MOST_OVER_NEED * stage.needed, name)
    for number, resistor in enumerate(stage.stabilisers.after, 1):
        tag = name.tag("out", number)
        if resistor == SERIES:
            hold(f"R_{tag}", most=strongest[f"R_{tag}"])
        elif resistor == SHUNT or not is_fed:
            hold(f"R_{tag}", least=strongest[f"R_{tag}"])
        for choke in (key for key in starts if key != f"R_{tag}" and key.endswith(f"_{tag}")):
            hold(choke, least=starts[choke] / _MOST_OVER_NEED)
    return replace(netlist, variables=tuple(variables.values())).starting_at({})


def _spares_output(stage: Stage) -> bool:
    """Whether it shows that stability needs no resistor after the device."""
    is_good = stage.error_ratio <= _SPARE_GAIN or not stage.stabilisers.before
    return stage.needed is not None and not stage.stabilisers.after and is_good


def _gain_and_noise(targets: Targets, stages: int) -> tuple[Goal, ...]:
    """Those goals for one of the stages, each at the frequency of its band that is nearest to the centre."""
    gains = [goal for goal in targets.goals_on(2, 1) if goal.measure.term.row == 1]
    shares = [replace(g, min=g.min and g.min / stages, max=g.max and g.max / stages) for g in gains]
    goals = [*shares, *(goal for goal in targets.goals if goal.measure.kind == "noise_figure")]
    return tuple(replace(goal, band=(float(np.clip(targets.centre, *goal.band)),) * 2) for goal in goals)


def _resistances(stabilisers: Stabilisers, strength: float, name: StageName) -> dict[str, float]:
    return {
        f"R_{name.tag(side, number)}": REFERENCE * (strength if resistor == SERIES else 1 / strength)
        for side, resistors in zip(("in", "out"), stabilisers, strict=True)
        for number, resistor in enumerate(resistors, 1)
    }


def _impedance(reflection: complex) -> complex:
    if abs(reflection) > _MOST_REFLECTION:
        reflection *= _MOST_REFLECTION / abs(reflection)
    return REFERENCE * (1 + reflection) / (1 - reflection)
