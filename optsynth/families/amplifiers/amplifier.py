"""Amplifiers of one or two stages: matching ladders, and devices with their stabilisers, pads and bias."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from optsynth.circuit.builder import Circuit
from optsynth.elements.measured import Measured
from optsynth.errors import SpecError
from optsynth.families.amplifiers import remarks
from optsynth.families.amplifiers.bias import Bias
from optsynth.families.amplifiers.drawing import BARE, MOUNTED, StageName
from optsynth.families.amplifiers.land_patterns import LAND_PATTERNS, describe_pins, land_pattern, pin_order
from optsynth.families.amplifiers.powering import Powering
from optsynth.families.amplifiers.screening import Screening, Tuned
from optsynth.families.amplifiers.stabilisers import StabilisedDevice
from optsynth.families.amplifiers.stability import (
    describe_reserve,
    grounding_warnings,
    loop_goals,
    stability_goals,
    stability_warnings,
    stage_warnings,
)
from optsynth.families.amplifiers.tuning import stable_bands
from optsynth.families.amplifiers.variants import AmplifierVariant, Variants
from optsynth.families.family import Sizes, between
from optsynth.families.matching.ladder_family import LadderFamily
from optsynth.families.proposing import build_topology
from optsynth.families.targets import Band, Targets
from optsynth.goals.goal import Goal
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution, Topology

# How many of the screened variants of a size the search gets: of one stage with no bias, of a larger circuit, which
# is slow to finish, and where the screening cannot tell some goal.
_PROPOSED_SINGLE, _PROPOSED_LARGE, _PROPOSED_BLIND = 3, 2, 12
# The error ratio sought in a large circuit: 0.7 dB for buyable values, connectors and tolerances.
_ROOM = 0.92
_SPREAD = 0.25  # of each range, for a wider search
_REMEMBERED = 32  # designs whose screening is kept: as many as a batch has in hand at once


class Amplifier(LadderFamily):
    """`max_elements` holds for each ladder. The size that is searched also counts the stabilising parts."""

    type: Literal["amplifier"] = "amplifier"
    device: Measured
    stages: Annotated[int, between(1, len(MOUNTED))] = 1
    footprint: Literal[tuple(LAND_PATTERNS)] | None = None  # type: ignore[valid-type]
    pins: str | None = None
    bias: Bias | None = None

    @model_validator(mode="after")
    def _check_pins(self) -> Self:
        if self.pins and not self.footprint:
            raise ValueError(f"pins needs a footprint: {', '.join(LAND_PATTERNS)}")
        if self.footprint:
            try:
                self._pin_order()
            except SpecError as error:
                raise ValueError(str(error)) from None
        return self

    def implied_goals(self, goals: Sequence[Goal]) -> tuple[Goal, ...]:
        """An oscillator must not pass because nobody asked about stability."""
        kinds, files = {goal.measure.kind for goal in goals}, [self.device, *self.library]
        outer = () if "mu" in kinds else stability_goals(files)
        return outer if self._names == (BARE,) or "loop_gain" in kinds else (*outer, *loop_goals(files))

    def sizes(self, targets: Targets) -> Sizes:
        variants = self.all_variants(targets)
        sizes = self._screening(targets).sizes(1.0 if variants.is_single else _ROOM)
        return replace(sizes, options=variants.sizes()) if _is_blind(targets) else sizes

    def variants(self, targets: Targets, size: int, earlier: Sequence[Solution]) -> list[AmplifierVariant]:
        """The best of the screening, at its values.

        In a large circuit, the search then tunes only the match. The rest is fixed, so that each stage stays stable
        by itself, and so that no later step changes a part that carries the bias.
        """
        variants, screening = self.all_variants(targets), self._screening(targets)
        count = _PROPOSED_SINGLE if variants.is_single else _PROPOSED_LARGE
        best = screening.best(size)[: _PROPOSED_BLIND if _is_blind(targets) else count]
        if variants.is_single:
            return [tuned.topology.variant._replace(values=tuned.values, parent=None) for tuned in best]
        best = [screening.fix(tuned, variants.in_stages(tuned.values)) for tuned in best]
        # The search does not know of each stage's own stability, and could prefer a circuit that lacks it.
        worst = max(min((tuned.error_ratio for tuned in best), default=1.0), 1.0)
        return [
            tuned.topology.variant._replace(
                values=tuned.values, parent=None, fixed=variants.in_stages(tuned.values)
            )
            for tuned in best
            if tuned.error_ratio <= worst
        ]

    def draw(
        self, circuit: Circuit, nodes: Sequence[str], targets: Targets, variant: AmplifierVariant
    ) -> None:
        self.all_variants(targets).draw(circuit, nodes, variant)

    def describe(self, variant: AmplifierVariant) -> str:
        return variant.describe(self._names)

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        planned = self.all_variants(targets).with_starts(topology)
        return self.stock(targets).offer_parts(
            replace(planned, scatter=int(_is_blind(targets)), spread=_SPREAD)
        )

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        return remarks.explain_failure(self.device, self.stages, bool(self.footprint), targets)

    def notes(self, targets: Targets, best: Solution) -> list[str]:
        if self.bias:
            found = remarks.describe_bias(self.bias, best.netlist, self._names)
        else:
            found = remarks.describe_missing_bias(best.netlist, self._names)
        if not self.all_variants(targets).is_single:
            found.append(describe_reserve(best.netlist, targets.problem, self.device, self._names))
        if self.footprint:
            found.append(
                f"{describe_pins(self.footprint, self._pin_order())} Check that against the data sheet."
            )
        return [*found, remarks.describe_data(self.device, bool(self.footprint))]

    def warnings(self, targets: Targets, best: Solution, f: np.ndarray, s: np.ndarray) -> list[str]:
        found = stability_warnings(best.netlist, targets.problem, self._names[0].device)
        if not self.all_variants(targets).is_single:
            found += stage_warnings(best.netlist, targets.problem, self.device, self._names)
        if self.footprint:
            found += grounding_warnings(best.netlist, targets.problem) + remarks.data_warnings(self.device)
        found += remarks.bias_warnings(self.bias, best.netlist, self._names) if self.bias else []
        return found + super().warnings(targets, best, f, s)

    def all_variants(self, targets: Targets) -> Variants:
        """Raises SpecError for keys that do not go with these targets."""
        return _variants_of(self, targets.problem, targets.band)

    @property
    def _names(self) -> tuple[StageName, ...]:
        return MOUNTED[: self.stages] if self.stages > 1 or self.footprint or self.bias else (BARE,)

    def _pin_order(self) -> str:
        assert self.footprint is not None
        return pin_order(self.footprint, self.pins, bool(self.bias and self.bias.is_fet))

    def _screening(self, targets: Targets) -> Screening:
        return _screening_of(self, targets.problem, targets.band)

    def _check(self, targets: Targets) -> None:
        if self.device.ports != 2:
            raise SpecError(
                f"device: {self.device.path.name} has {self.device.ports} port(s), and must have 2"
            )
        if self.footprint and targets.board is None:
            raise SpecError("a footprint is copper, and needs a substrate")
        if self.footprint and not targets.limits.vias:
            raise SpecError("a footprint is grounded through vias: leave out limits.vias, or the footprint")
        if self.footprint and targets.board and not targets.board.discontinuities:
            raise SpecError(
                "a footprint's ground inductance decides stability, and needs models.discontinuities"
            )
        if self.bias and targets.board and not self.footprint:
            raise SpecError(
                f"bias is laid out round the device's pads: give a footprint ({', '.join(LAND_PATTERNS)})"
            )
        if (self.bias or self.stages > 1) and (self.library or targets.components.library):
            raise SpecError(
                "with bias or two stages, the parts are generic ones: leave out library, and put your parts' "
                "files into design.yaml afterwards"
            )


def _is_blind(targets: Targets) -> bool:
    """Whether there are goals that the screening cannot tell."""
    return bool(targets.custom_goals) or any(goal.measure.kind == "group_delay" for goal in targets.goals)


# These two are kept by the problem's value, since each step of a design reads its targets anew.
@lru_cache(maxsize=_REMEMBERED)
def _variants_of(family: Amplifier, problem: DesignProblem, band: Band) -> Variants:
    targets = Targets(
        problem.board, problem.limits, band, problem.ports, problem.goals, components=problem.components
    )
    family._check(targets)
    stock = family.stock(targets)
    stage = StabilisedDevice(
        family.device,
        any(element.kind == "inductor" for element in stock.elements),
        family.series,
        stock.q,
        family.package,
        land_pattern(family.footprint, family._pin_order()) if family.footprint else None,
        Powering(family.bias, family.series, stock.q) if family.bias else None,
    )
    return Variants(stage, family._names, stock, family.max_elements)


@lru_cache(maxsize=_REMEMBERED)
def _screening_of(family: Amplifier, problem: DesignProblem, band: Band) -> Screening:
    variants = _variants_of(family, problem, band)

    def circuits(size: int, earlier: Sequence[Tuned]) -> list[Topology]:
        drawn = (build_topology(family, variants.targets, each) for each in variants.of_size(size, earlier))
        return [variants.with_starts(topology) for topology in drawn]

    inner = [goal.band for goal in problem.goals if goal.measure.kind == "loop_gain" and family.stages > 1]
    stable = list(dict.fromkeys([*stable_bands(problem.goals), *inner])) if problem.goals else [band]
    return Screening(
        variants.targets.problem,
        variants.sizes(),
        circuits,
        stable,
        () if variants.is_single else variants.names,
    )


FAMILIES = (Amplifier,)
