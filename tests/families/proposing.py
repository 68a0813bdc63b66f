"""A family's proposals for a spec, judged at their starts without compiling."""

from typing import NamedTuple

from optsynth.families.targets import Brief
from optsynth.flow.review import review
from optsynth.goals.topology import Solution
from optsynth.spec.model import Spec
from tests.building import spec_of

BOARD = {"material": "RO4350B", "height": "0.508 mm"}


class Proposer(NamedTuple):
    spec: Spec
    brief: Brief

    @classmethod
    def of(cls, circuit, *goals, band="1 GHz", **keys):
        spec = spec_of(circuit=circuit, goals=list(goals), band=band, **keys)
        return cls(spec, Brief(spec.problem()))

    @property
    def counts(self):
        return self.spec.family.counts(self.brief)

    def candidates(self, count=None):
        return self.spec.family.propose(self.brief, self.counts.guess if count is None else count, [])

    def review(self, candidate):
        return review(self.spec, candidate.netlist, self.brief.problem)

    def obstacles(self):
        return " ".join(self.spec.family.obstacles(self.brief, Solution(self.candidates()[0], {}, 2.0)))

    def cautions(self, candidate, **values):
        trial = Solution(candidate, {**candidate.netlist.values, **values}, 1.0)
        return " ".join(self.spec.family.cautions(self.brief, trial, None, None))
