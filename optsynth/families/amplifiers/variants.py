"""Which amplifiers there are of each size, and how each is drawn and started."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise, product, starmap
from typing import NamedTuple

from optsynth.circuit.builder import Circuit
from optsynth.families.amplifiers.drawing import AmplifierDrawing, StageName
from optsynth.families.amplifiers.screening import Tuned
from optsynth.families.amplifiers.stabilisers import StabilisedDevice, Stabilisers, Stage, hold_to_need
from optsynth.families.matching.ladder import (
    Ladder,
    describe_ladder,
    draw_ladder,
    grow,
    list_ladders,
    thin_out,
)
from optsynth.families.matching.ladder_family import LadderStock
from optsynth.families.matching.ladder_starts import Parent, Start, exact_starts, inherit_start
from optsynth.families.targets import Targets
from optsynth.goals.topology import Topology

_STEMS = ("in", "out", "mid")
_BETWEEN = 2  # the side that lies between two stages
_TWO_SECTIONS = 4  # elements: the smallest size that matches any stable stage exactly
# How many variants of one size are tried, since the ladders multiply their choices.
_MOST_FRESH = 12  # for each stage
_MOST_GROWN = 48
_PARENTS = 4
# Ladders for one side: all that may have an exact start, and a few longer ones.
_MOST_EXACT, _MOST_INEXACT = 64, 4


class AmplifierVariant(NamedTuple):
    """`stabilisers` are by stage. The ladders are the input's and the output's, each listed from its port towards the
    device, and then any between the stages.

    It starts from `values`, or from a `parent` whose ladder on one `side` was shorter, or both. What is `fixed` is
    drawn as plain numbers.
    """

    stabilisers: tuple[Stabilisers, ...]
    ladders: tuple[Ladder, ...]
    values: Mapping[str, float] | None = None
    parent: Parent | None = None
    side: int = 0
    fixed: Mapping[str, float] | None = None

    @property
    def circuit(self) -> tuple[tuple[Stabilisers, ...], tuple[Ladder, ...]]:
        """What is drawn, whatever the starts."""
        return self.stabilisers, self.ladders

    def describe(self, names: Sequence[StageName]) -> str:
        first, last, *between = self.ladders
        stages = [
            ", ".join([*s.before, name.device, *s.after])
            for s, name in zip(self.stabilisers, names, strict=True)
        ]
        parts = [describe_ladder(first), stages[0], *map(describe_ladder, between), *stages[1:]]
        return " - ".join(filter(None, (*parts, describe_ladder(last[::-1]))))


@dataclass(frozen=True)
class Variants:
    """Those of one device, in as many stages as there are `names`. A ladder has at most `max_elements`."""

    stage: StabilisedDevice
    names: tuple[StageName, ...]
    stock: LadderStock
    max_elements: int

    @property
    def targets(self) -> Targets:
        return self.stock.targets

    @cached_property
    def stages(self) -> dict[Stabilisers, Stage]:
        return {s.stabilisers: s for s in self.stage.choose_stages(self.targets, len(self.names))}

    @property
    def is_single(self) -> bool:
        """Whether it is one stage with no bias, whose ladders can be matched to it exactly."""
        return len(self.names) == 1 and not self.stage.powering

    def sizes(self) -> list[int]:
        """They count the stabilising parts and the ladders' elements."""
        sides = range(len(self.names) + 1)
        longest = [max(n for n in range(self.max_elements + 1) if self._ladders(side, n)) for side in sides]
        in_stages = {self.stage.parts(*each) for each in product(self.stages, repeat=len(self.names))}
        return sorted({own + matching for own in in_stages for matching in range(sum(longest) + 1)})

    def of_size(self, size: int, earlier: Sequence[Tuned] = ()) -> list[AmplifierVariant]:
        """Those that grow from the best earlier ones, and fresh ones while they can be matched exactly."""
        grown = {variant.circuit: variant for variant in islice(self._grow(earlier, size), _MOST_GROWN)}
        found = dict(grown)
        for stages in product(self.stages.values(), repeat=len(self.names)):
            in_ladders = size - self.stage.parts(*(stage.stabilisers for stage in stages))
            if in_ladders < 0 or (grown and in_ladders > (_TWO_SECTIONS if self.is_single else 0)):
                continue
            for fresh in thin_out(self._match(stages, in_ladders), _MOST_FRESH):
                found[fresh.circuit] = grown.get(fresh.circuit, fresh)._replace(values=fresh.values)
        return list(found.values())

    def draw(self, circuit: Circuit, nodes: Sequence[str], variant: AmplifierVariant) -> None:
        stage, targets = self.stage, self.targets
        drawing = AmplifierDrawing(circuit, nodes, targets, stage.package, variant.values, variant.fixed)

        def ladder(side: int, node: str) -> str:
            level, first_side = targets.resistance(1 + (side == 1)), "-y" if stage.powering else "+y"
            elements = variant.ladders[side]
            return draw_ladder(
                drawing, node, elements, level, stage.series, stage.q, _STEMS[side], side == 1, first_side
            )

        node, feeds = nodes[0], []
        for number, (name, stabilisers) in enumerate(zip(self.names, variant.stabilisers, strict=True)):
            node = ladder(_BETWEEN if number else 0, node)
            node, fed = stage.draw(drawing, node, stabilisers, name, is_first=not number)
            feeds.append(fed)
        drawing.end_at(ladder(1, node), 2)
        if stage.powering:
            stage.powering.draw_supply(drawing, feeds)

    def with_starts(self, topology: Topology) -> Topology:
        """A drawn variant with its bounds and all its starts."""
        variant = topology.variant
        last = self.stages[variant.stabilisers[-1]]
        drawn = hold_to_need(topology.netlist, last, self.names[-1], bool(self.stage.powering))
        starts = [] if variant.values is None else [drawn.values]
        if variant.parent:
            ladder, stem = variant.ladders[variant.side], _STEMS[variant.side]
            moved = inherit_start(self.targets, drawn.values, ladder, variant.parent, stem)
            starts.append(drawn.starting_at({**variant.parent.values, **moved}).values)
        first, *others = starts or [{}]
        return replace(topology, netlist=drawn.starting_at(first), starts=tuple(others))

    def in_stages(self, values: Mapping[str, float]) -> dict[str, float]:
        """Of these values, those of the stabilisers, the chokes and the ground leads."""
        stems = tuple(name.stem for name in self.names)
        return {
            key: x
            for key, x in values.items()
            if key.partition("_")[2].startswith(stems) and "block" not in key
        }

    def _match(self, stages: Sequence[Stage], count: int) -> list[AmplifierVariant]:
        """Two ladders of about equal size with `count` elements in all, at their exact values if there are any."""
        most_uneven = 2 if count > _TWO_SECTIONS or count == 2 else 1
        stabilisers, variants = tuple(stage.stabilisers for stage in stages), []
        values = {
            key: x for s, name in zip(stages, self.names, strict=True) for key, x in s.starts(name).items()
        }
        for at_input in range(count + 1):
            at_output = count - at_input
            if abs(at_input - at_output) > most_uneven or max(at_input, at_output) > self.max_elements:
                continue
            inputs = self._match_side(0, stages[0].source, at_input)
            outputs = self._match_side(1, stages[-1].load, at_output)
            variants += [
                AmplifierVariant(
                    stabilisers, (first, last, *[()] * (len(stages) - 1)), {**values, **before, **after}
                )
                for (first, before), (last, after) in product(inputs, outputs)
            ]
        return variants

    def _match_side(self, side: int, wanted: complex, size: int) -> list[tuple[Ladder, Start]]:
        """Ladders that show the stage the impedance that it wants. Of two elements, only those that do so exactly."""
        ladders, ends = self._ladders(side, size), (self.targets.impedance(side + 1), wanted.conjugate())
        exact = {
            ladder: starts[0]
            for ladder in ladders
            if (starts := exact_starts(self.targets, ladder, *ends, _STEMS[side]))
        }
        if size == 2 and exact:
            return list(exact.items())
        return [(ladder, exact.get(ladder, {})) for ladder in ladders]

    def _ladders(self, side: int, size: int) -> list[Ladder]:
        ladders = list_ladders(self._elements(side), size, _MOST_EXACT if size <= 2 else _MOST_INEXACT)
        return [ladder for ladder in ladders if self._fits(side, ladder)]

    def _elements(self, side: int) -> Ladder:
        """Between two biased stages, the ladder lies on the second's base, which it must not ground."""
        is_live = self.stage.powering and side == _BETWEEN
        return tuple(
            e for e in self.stock.elements if not (is_live and e.shunt and e.kind in ("inductor", "short"))
        )

    def _fits(self, side: int, ladder: Ladder) -> bool:
        """The bias leaves room for one branch at a node. Beside its DC block, a second capacitor would add nothing."""
        if self.stage.powering and ladder:
            at_block = ladder[0 if side == _BETWEEN else -1]
            is_crowded = any(first.shunt and second.shunt for first, second in pairwise(ladder))
            if is_crowded or (at_block.kind == "capacitor" and not at_block.shunt):
                return False
        return len(ladder) <= self.max_elements

    def _grow(self, earlier: Sequence[Tuned], size: int) -> Iterator[AmplifierVariant]:
        """Each distinct circuit with one element more than one of the best earlier ones."""
        seen = set()
        for parent in earlier[:_PARENTS]:
            for variant in (*self._with_more_damping(parent), *self._with_longer_ladder(parent)):
                has_size = self.stage.parts(*variant.stabilisers) + sum(map(len, variant.ladders)) == size
                if (
                    has_size
                    and variant.circuit not in seen
                    and all(starmap(self._fits, enumerate(variant.ladders)))
                ):
                    seen.add(variant.circuit)
                    yield variant

    def _with_longer_ladder(self, parent: Tuned) -> Iterator[AmplifierVariant]:
        old = parent.topology.variant
        for side, shorter in enumerate(old.ladders):
            for ladder, place in grow(shorter, self._elements(side)):
                ladders = (*old.ladders[:side], ladder, *old.ladders[side + 1 :])
                yield AmplifierVariant(old.stabilisers, ladders, None, Parent(place, parent.values), side)

    def _with_more_damping(self, parent: Tuned) -> Iterator[AmplifierVariant]:
        """A single stage needs none of these: each of its choices is matched afresh."""
        old = parent.topology.variant
        for (number, name), stage in product(
            enumerate(self.names), () if self.is_single else self.stages.values()
        ):
            stabilisers = (*old.stabilisers[:number], stage.stabilisers, *old.stabilisers[number + 1 :])
            resistors = {key: value for key, value in stage.starts(name).items() if key.startswith("R_")}
            yield AmplifierVariant(stabilisers, old.ladders, {**parent.values, **resistors})
