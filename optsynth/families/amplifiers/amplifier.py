"""One-transistor amplifiers: an input ladder, the device with its stabilising resistors, an output ladder."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice, product
from typing import Literal, NamedTuple

import numpy as np

from optsynth.circuit.builder import Circuit
from optsynth.elements.measured import Measured
from optsynth.errors import SpecError
from optsynth.families.amplifiers.stabilisers import (
    DEVICE,
    StabilisedDevice,
    Stabilisers,
    Stage,
    hold_to_need,
)
from optsynth.families.amplifiers.stability import stability_goals, stability_warnings
from optsynth.families.amplifiers.synthesis import most_gain
from optsynth.families.drawing import Drawing
from optsynth.families.family import Sizes
from optsynth.families.matching.ladder import (
    Ladder,
    describe_ladder,
    draw_ladder,
    grow,
    list_ladders,
    thin_out,
)
from optsynth.families.matching.ladder_family import LadderFamily
from optsynth.families.matching.ladder_starts import Parent, Start, exact_starts, inherit_start
from optsynth.families.targets import Targets
from optsynth.goals.goal import Goal
from optsynth.goals.stage_loss import without_device
from optsynth.goals.topology import Solution, Topology
from optsynth.network.dc import dc_paths
from optsynth.network.netlist import GROUND, port_node
from optsynth.phrases import format_hertz

_STEMS = ("in", "out")
_TWO_SECTIONS = 4  # elements: the smallest size that matches any stable stage exactly
# How many variants of one size are tried. Each costs an exploration, and two ladders multiply their choices.
_MOST_FRESH = 12  # for each stage
_MOST_GROWN = 48
_PARENTS = 4
_MOST_EXACT, _MOST_INEXACT = (
    64,
    4,
)  # ladders for one side: all that may have an exact start, and a few longer ones
_SPREAD = 0.25  # of each range: the goals on gain and noise lead away from the conjugate match
_POINTS = 41  # in a goal's band, at which the device's own limits are read


class AmplifierVariant(NamedTuple):
    """Both ladders are listed from their port towards the device.

    It starts from the conjugate match, `matched`, or from a `parent` whose ladder on one `side` was shorter, or both.
    """

    stabilisers: Stabilisers
    ladders: tuple[Ladder, ...]
    matched: Mapping[str, float] | None = None
    parent: Parent | None = None
    side: int = 0

    @property
    def circuit(self) -> tuple[Stabilisers, tuple[Ladder, ...]]:
        """What is drawn, whatever the starts."""
        return self.stabilisers, self.ladders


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

    def sizes(self, targets: Targets) -> Sizes:
        if self.device.ports != 2:
            raise SpecError(
                f"device: {self.device.path.name} has {self.device.ports} port(s), and must have 2"
            )
        in_ladders = range(2 * max(self.ladder_sizes(targets)) + 1)
        in_stages = [stage.stabilisers.elements for stage in self._stages(targets)]
        options = sorted({own + matching for own in in_stages for matching in in_ladders})
        return Sizes.of("auto", options, min(in_stages) + _TWO_SECTIONS)

    def variants(self, targets: Targets, size: int, earlier: Sequence[Solution]) -> list[AmplifierVariant]:
        """Those that grow from the best earlier ones, and fresh ones while they can be matched exactly."""
        grown = {variant.circuit: variant for variant in islice(self._grow(targets, earlier), _MOST_GROWN)}
        found = dict(grown)
        for stage in self._stages(targets):
            in_ladders = size - stage.stabilisers.elements
            if in_ladders > _TWO_SECTIONS and grown:
                continue
            for fresh in thin_out(self._match_stage(targets, stage, in_ladders), _MOST_FRESH):
                found[fresh.circuit] = grown.get(fresh.circuit, fresh)._replace(matched=fresh.matched)
        return list(found.values())

    def draw(
        self, circuit: Circuit, nodes: Sequence[str], targets: Targets, variant: AmplifierVariant
    ) -> None:
        stock, (first, second) = self.stock(targets), variant.ladders
        drawing = Drawing(circuit, nodes, stock.targets, package=self.package)
        node = draw_ladder(drawing, nodes[0], first, targets.resistance(1), self.series, stock.q, _STEMS[0])
        node = self._stabilised_device(targets).draw(drawing, node, variant.stabilisers)
        node = draw_ladder(
            drawing, node, second, targets.resistance(2), self.series, stock.q, _STEMS[1], backwards=True
        )
        drawing.end_at(node, 2)

    def describe(self, variant: AmplifierVariant) -> str:
        first, second = describe_ladder(variant.ladders[0]), describe_ladder(variant.ladders[1][::-1])
        stage = ", ".join([*variant.stabilisers.before, "device", *variant.stabilisers.after])
        return " - ".join(filter(None, (first, stage, second)))

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        variant = topology.variant
        stage = next(stage for stage in self._stages(targets) if stage.stabilisers == variant.stabilisers)
        drawn = hold_to_need(topology.netlist, stage)
        starts = [] if variant.matched is None else [variant.matched]
        if variant.parent:
            ladder, stem = variant.ladders[variant.side], _STEMS[variant.side]
            moved = inherit_start(targets, drawn.values, ladder, variant.parent, stem)
            starts.append(drawn.starting_at({**variant.parent.values, **moved}).values)
        first, *others = starts or [{}]
        planned = replace(
            topology, netlist=drawn.starting_at(first), starts=tuple(others), scatter=1, spread=_SPREAD
        )
        return self.stock(targets).offer_parts(planned)

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        found, noise = [], self.device.noise
        for goal in targets.goals:
            wanted = goal.max if goal.measure.kind == "noise_figure" else goal.decibels[0]
            if wanted is None or goal.measure.over or goal.measure.term[:2] != (1, 0):
                continue
            f = np.linspace(*goal.band, _POINTS)
            if goal.measure.kind == "noise_figure" and noise:
                least = 10 * np.log10(np.interp(f, noise.f, noise.least_factor).max())
                found.append(f"The device's own least noise figure over the goal's band is {least:.2f} dB.")
            elif goal.measure.kind == "magnitude":
                most = 10 * np.log10(most_gain(self.device.at(f)).min())
                found.append(
                    f"The most gain that the device gives when stable, without feedback, is {most:.1f} dB."
                )
        found.append(
            "A resistor after the device is tried only as far as stability needs it, since it burns output power. "
            "To match with one, edit design.yaml."
        )
        if not targets.limits.vias:
            found.append(
                "With vias: false only series resistors can stabilise it; shunt ones often cost less."
            )
        return found

    def notes(self, targets: Targets, best: Solution) -> list[str]:
        known = stability_goals([self.device])
        low, high = known[0].band[0], known[-1].band[1]
        paths = dc_paths(without_device(best.netlist, DEVICE))
        grounded = [
            f"At DC the device's {side} is grounded{' through resistors' * (path.through == 'resistors')}: "
            "break that path with a capacitor, or feed the bias through it from a bypassed supply."
            for node, side in ((port_node(3), "input"), (port_node(4), "output"))
            for path in paths
            if (path.first, path.second) == (node, GROUND) and path.through != "unknown"
        ]
        return [
            *grounded,
            "Bias is left to you: the circuit has no supply feeds and no DC blocks, and its resistors, coils and "
            "stubs conduct DC. Add them to design.yaml and analyse it again, since they change stability.",
            f"The device is known from {format_hertz(low)} to {format_hertz(high)} only, at the bias and with "
            "the grounding of its file. Nothing is known of stability outside that, nor of compression.",
        ]

    def warnings(self, targets: Targets, best: Solution, f: np.ndarray, s: np.ndarray) -> list[str]:
        return stability_warnings(best.netlist, targets.problem) + super().warnings(targets, best, f, s)

    def _stabilised_device(self, targets: Targets) -> StabilisedDevice:
        stock = self.stock(targets)
        has_coils = any(element.kind == "inductor" for element in stock.elements)
        return StabilisedDevice(self.device, has_coils, self.series, stock.q)

    def _stages(self, targets: Targets) -> list[Stage]:
        return _choose_stages(self._stabilised_device(targets), self.stock(targets).targets)

    def _match_stage(self, targets: Targets, stage: Stage, count: int) -> list[AmplifierVariant]:
        """Two ladders of about equal size with `count` elements in all, at their exact values if there are any."""
        most_uneven = 2 if count > _TWO_SECTIONS or count == 2 else 1
        variants = []
        for at_input in range(count + 1):
            at_output = count - at_input
            if abs(at_input - at_output) > most_uneven or max(at_input, at_output) > self.max_elements:
                continue
            inputs = self._match_side(targets, 1, stage.source, at_input)
            outputs = self._match_side(targets, 2, stage.load, at_output)
            variants += [
                AmplifierVariant(stage.stabilisers, (first, second), {**stage.values, **before, **after})
                for (first, before), (second, after) in product(inputs, outputs)
            ]
        return variants

    def _match_side(
        self, targets: Targets, port: int, wanted: complex, size: int
    ) -> list[tuple[Ladder, Start]]:
        """Ladders that show the stage the impedance that it wants. Of two elements, only those that do so exactly."""
        ladders = list_ladders(
            self.stock(targets).elements, size, _MOST_EXACT if size <= 2 else _MOST_INEXACT
        )
        ends = targets.impedance(port), wanted.conjugate()
        exact = {
            ladder: starts[0]
            for ladder in ladders
            if (starts := exact_starts(targets, ladder, *ends, _STEMS[port - 1]))
        }
        if size == 2 and exact:
            return list(exact.items())
        return [(ladder, exact.get(ladder, {})) for ladder in ladders]

    def _grow(self, targets: Targets, earlier: Sequence[Solution]) -> Iterator[AmplifierVariant]:
        """Each distinct circuit with one element more in one ladder than one of the best earlier solutions."""
        seen = set()
        for solution, side in product(earlier[:_PARENTS], (0, 1)):
            old = solution.variant
            for ladder, place in grow(old.ladders[side], self.stock(targets).elements):
                ladders = (old.ladders[0], ladder) if side else (ladder, old.ladders[1])
                variant = AmplifierVariant(
                    old.stabilisers, ladders, None, Parent(place, solution.values), side
                )
                if variant.circuit not in seen and len(ladder) <= self.max_elements:
                    seen.add(variant.circuit)
                    yield variant


@lru_cache(maxsize=1)
def _choose_stages(device: StabilisedDevice, targets: Targets) -> list[Stage]:
    return device.choose_stages(targets)


FAMILIES = (Amplifier,)
