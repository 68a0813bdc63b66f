"""Matching networks, by a search over ladder topologies."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from optsynth.errors import SpecError
from optsynth.families.drawing import Sketch
from optsynth.families.family import Counts, Unit
from optsynth.families.matching import ladder
from optsynth.families.matching.bode_fano import bode_fano_obstacles
from optsynth.families.matching.ladder import Ladder, Rung
from optsynth.families.matching.ladder_family import LadderFamily
from optsynth.families.matching.ladder_starts import exact_starts, inherited
from optsynth.families.matching.tuner import tuner_obstacles, tuners
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution, Topology

_MOST_TOPOLOGIES = 64
_Place = Annotated[float, Unit("deg"), Field(ge=0, le=3600)]


class Match(LadderFamily):
    """Tries ladders of 0, 1, 2, ... elements. Where they are too many, the best of one size seed the next."""

    type: Literal["match"] = "match"
    stubs_at: Annotated[tuple[_Place, ...], Field(max_length=3)] = ()

    def counts(self, brief: Brief) -> Counts:
        if self.library and self.series:
            raise SpecError("a library sets the values that can be had: leave out series")
        if not self.stubs_at:
            return super().counts(brief)
        if self.library or self.parts not in (None, ("stubs",)):
            raise SpecError("stubs_at makes a tuner of stubs alone: leave out parts and library")
        if sorted(set(self.stubs_at)) != list(self.stubs_at):
            raise SpecError("stubs_at: each place is measured from the load, so they must rise")
        return Counts((len(self.stubs_at),), len(self.stubs_at))

    def sizes(self, brief: Brief, rungs: Sequence[Rung]) -> Counts:
        return Counts([count for count in range(self.max_elements + 1) if ladder.assorted(rungs, count)], 0)

    def ladders(
        self, brief: Brief, rungs: Sequence[Rung], count: int, earlier: Sequence[Solution]
    ) -> list[Topology]:
        if self.stubs_at:
            return tuners(brief, self.stubs_at)
        parents = [(trial.topology.key, trial.values) for trial in earlier]
        origins: dict[Ladder, list[tuple[int, Mapping[str, float]]]] = {}
        for parent, values in parents:
            assert isinstance(parent, tuple)
            for topology, place in ladder.grown(parent, rungs):
                origins.setdefault(topology, []).append((place, values))
        topologies = list(origins)[:_MOST_TOPOLOGIES] or ladder.assorted(rungs, count)
        return [self._candidate(brief, topology, origins.get(topology, [])[:1]) for topology in topologies]

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        return bode_fano_obstacles(brief) + (tuner_obstacles(brief, self.stubs_at) if self.stubs_at else [])

    def remarks(self, brief: Brief, best: Solution) -> list[str]:
        if best.topology.key == () and best.error_ratio <= 1:
            return ["The load already meets the goals: it needs no matching network."]
        return []

    def _candidate(
        self, brief: Brief, topology: Ladder, origins: Sequence[tuple[int, Mapping[str, float]]]
    ) -> Topology:
        sketch = Sketch(brief, package=self.package)
        end = ladder.draw(sketch, sketch.feed(1, "+x"), topology, brief.resistance(1), self.series, self.q)
        sketch.end_at(end, 2)
        starts = exact_starts(sketch, topology, brief.impedance(1), brief.impedance(2))
        starts += [inherited(sketch, topology, place, values) for place, values in origins]
        label = ladder.described(topology) or "direct connection"
        # Lines repeat every half wave, so they have more local optima than parts do.
        scatter = len(topology) + 2 * sum(not rung.lumped for rung in topology)
        candidate = sketch.candidate(label, starts[1:], topology, scatter=scatter, spread=1.0)
        return replace(candidate, netlist=candidate.netlist.starting_at(starts[0] if starts else {}))


FAMILIES = (Match,)
