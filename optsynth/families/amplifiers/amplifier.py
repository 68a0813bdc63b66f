"""One-transistor amplifiers: an input ladder, the device with its stabilising resistors, an output ladder."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice, product
from typing import Literal, NamedTuple

import numpy as np

from optsynth.elements.measured import Measured
from optsynth.errors import SpecError
from optsynth.families.amplifiers.stabilisers import Core, Dampers, Stage
from optsynth.families.amplifiers.stability import stability_goals, stability_warnings
from optsynth.families.amplifiers.synthesis import most_gain
from optsynth.families.drawing import Sketch
from optsynth.families.family import Counts
from optsynth.families.matching import ladder
from optsynth.families.matching.ladder import Ladder, Rung
from optsynth.families.matching.ladder_family import LadderFamily
from optsynth.families.matching.ladder_starts import Start, exact_starts, inherited
from optsynth.families.targets import Brief
from optsynth.goals.goal import Goal
from optsynth.goals.topology import Solution, Topology

_STEMS = ("in", "out")
_TWO_SECTIONS = 4  # elements: the smallest size that matches any stable stage exactly
_MOST_FRESH = 12  # for each stage
_MOST_GROWN = 48
_PARENTS = 4


class Key(NamedTuple):
    """Both ladders are listed from their port towards the device."""

    dampers: Dampers
    ladders: tuple[Ladder, ...]


class Amplifier(LadderFamily):
    """Starts from the stabilised device's conjugate match.

    `max_elements` holds for each of the two ladders. The size that is searched also counts the stabilising parts.
    """

    type: Literal["amplifier"] = "amplifier"
    device: Measured

    def implied_goals(self, goals: Sequence[Goal]) -> tuple[Goal, ...]:
        """An oscillator must not pass because nobody asked about stability."""
        if any(goal.measure.kind == "mu" for goal in goals):
            return ()
        return stability_goals([self.device, *self.library])

    def counts(self, brief: Brief) -> Counts:
        if self.device.ports != 2:
            raise SpecError(
                f"device: {self.device.path.name} has {self.device.ports} port(s), and must have 2"
            )
        return super().counts(brief)

    def sizes(self, brief: Brief, rungs: Sequence[Rung]) -> Counts:
        most = max(count for count in range(self.max_elements + 1) if ladder.assorted(rungs, count))
        dampers = [stage.dampers.elements for stage in _stages(self._core(rungs), brief)]
        options = sorted({own + count for own in dampers for count in range(2 * most + 1)})
        return Counts.of("auto", options, min(dampers) + _TWO_SECTIONS)

    def ladders(
        self, brief: Brief, rungs: Sequence[Rung], count: int, earlier: Sequence[Solution]
    ) -> list[Topology]:
        core = self._core(rungs)
        found = {c.key: c for c in islice(self._grown(brief, core, rungs, earlier), _MOST_GROWN)}
        inherits = bool(found)
        for stage in _stages(core, brief):
            left = count - stage.dampers.elements
            if left > _TWO_SECTIONS and inherits:
                continue
            for key, start in ladder.thinned(self._fresh(brief, stage, rungs, left), _MOST_FRESH):
                grown = (found[key].netlist.values,) if key in found else ()
                found[key] = replace(_candidate(self._sketch(brief, core, key), key, start), starts=grown)
        return list(found.values())

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        found = []
        for goal in brief.goals:
            wanted = goal.max if goal.measure.kind == "noise_figure" else goal.decibels[0]
            f, noise = np.linspace(*goal.band, 41), self.device.noise
            if wanted is None or goal.measure.over or goal.measure.term[:2] != (1, 0):
                continue
            if goal.measure.kind == "noise_figure" and noise:
                least = 10 * np.log10(np.interp(f, noise.f, noise.least_factor).max())
                found.append(f"The device's own least noise figure over the goal's band is {least:.2f} dB.")
            elif goal.measure.kind == "magnitude":
                most = 10 * np.log10(most_gain(self.device.at(f)).min())
                found.append(
                    f"The most gain that the device gives when stable, without feedback, is {most:.1f} dB."
                )
        if not brief.limits.vias:
            found.append(
                "With vias: false only series resistors can stabilise it; shunt ones often cost less."
            )
        return found

    def remarks(self, brief: Brief, best: Solution) -> list[str]:
        known = stability_goals([self.device])
        low, high = known[0].band[0], known[-1].band[1]
        return [
            "Bias is left to you: the circuit has no supply feeds and no DC blocks, and its resistors, coils and "
            "stubs conduct DC. Add them to design.yaml and analyse it again, since they change stability.",
            f"The device is known from {low / 1e6:.5g} to {high / 1e6:.5g} MHz only, at the bias and with the "
            "grounding of its file. Nothing is known of stability outside that, nor of compression.",
        ]

    def cautions(self, brief: Brief, best: Solution, f: np.ndarray, s: np.ndarray) -> list[str]:
        return stability_warnings(best.netlist, brief.problem) + super().cautions(brief, best, f, s)

    def _core(self, rungs: Sequence[Rung]) -> Core:
        return Core(self.device, any(rung.kind == "inductor" for rung in rungs), self.series, self.q)

    def _fresh(
        self, brief: Brief, stage: Stage, rungs: Sequence[Rung], count: int
    ) -> list[tuple[Key, Start]]:
        """Ladders of about equal size, with their exact values where there are any."""
        sketch = Sketch(brief)

        def side(port: int, size: int) -> list[tuple[Ladder, Start]]:
            facing, stem = (stage.source, stage.load)[port - 1].conjugate(), _STEMS[port - 1]
            topologies = ladder.assorted(rungs, size, 64 if size <= 2 else 4)
            exact = [
                (topology, start)
                for topology in topologies
                for start in exact_starts(sketch, topology, brief.impedance(port), facing, stem)[:1]
            ]
            return exact if size == 2 and exact else [(t, dict(exact).get(t, {})) for t in topologies]

        reach = 2 if count > _TWO_SECTIONS or count == 2 else 1
        return [
            (Key(stage.dampers, (first, second)), {**stage.values, **before, **after})
            for size in range(count + 1)
            if abs(2 * size - count) <= reach and max(size, count - size) <= self.max_elements
            for (first, before), (second, after) in product(side(1, size), side(2, count - size))
        ]

    def _grown(
        self, brief: Brief, core: Core, rungs: Sequence[Rung], earlier: Sequence[Solution]
    ) -> Iterator[Topology]:
        seen = set()
        for parent, side in product(earlier[:_PARENTS], (0, 1)):
            old = parent.topology.key
            assert isinstance(old, Key)
            for topology, place in ladder.grown(old.ladders[side], rungs):
                key = Key(old.dampers, (old.ladders[0], topology) if side else (topology, old.ladders[1]))
                if key not in seen and len(topology) <= self.max_elements:
                    seen.add(key)
                    sketch = self._sketch(brief, core, key)
                    start = inherited(sketch, topology, place, parent.values, _STEMS[side])
                    yield _candidate(sketch, key, {**parent.values, **start})

    def _sketch(self, brief: Brief, core: Core, key: Key) -> Sketch:
        sketch = Sketch(brief, package=self.package)
        (first, second), made_of = key.ladders, (self.series, self.q)
        node = ladder.draw(sketch, sketch.feed(1, "+x"), first, brief.resistance(1), *made_of, "in")
        node = core.draw(sketch, node, key.dampers)
        sketch.end_at(ladder.draw(sketch, node, second, brief.resistance(2), *made_of, "out", True), 2)
        return sketch


@lru_cache(maxsize=1)
def _stages(core: Core, brief: Brief) -> list[Stage]:
    return core.stages(brief)


def _candidate(sketch: Sketch, key: Key, start: Mapping[str, float]) -> Topology:
    first, second = ladder.described(key.ladders[0]), ladder.described(key.ladders[1][::-1])
    stage = ", ".join([*key.dampers.before, "device", *key.dampers.after])
    label = " - ".join(filter(None, (first, stage, second)))
    candidate = sketch.candidate(label, key=key, scatter=1, spread=0.25)
    return replace(candidate, netlist=candidate.netlist.starting_at(start))


FAMILIES = (Amplifier,)
