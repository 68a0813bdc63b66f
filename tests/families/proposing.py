"""A family's proposals for a spec, judged at their starts without compiling."""

from typing import NamedTuple

from optsynth.families.proposing import propose, sizes_of
from optsynth.families.targets import Targets
from optsynth.flow.review import review
from optsynth.goals.topology import Solution
from optsynth.spec.model import Spec
from tests.building import spec_of

BOARD = {"material": "RO4350B", "height": "0.508 mm"}


class Proposer(NamedTuple):
    spec: Spec
    targets: Targets

    @classmethod
    def of(cls, circuit, *goals, band="1 GHz", **keys):
        spec = spec_of(circuit=circuit, goals=list(goals), band=band, **keys)
        return cls(spec, spec.family.read_targets(spec.problem()))

    @property
    def sizes(self):
        return sizes_of(self.spec.family, self.targets)

    def topologies(self, count=None):
        return propose(self.spec.family, self.targets, self.sizes.guess if count is None else count, [])

    def review(self, topology):
        return review(self.spec, topology.netlist, self.targets.problem)

    def explain_failure(self):
        return " ".join(
            self.spec.family.explain_failure(self.targets, Solution(self.topologies()[0], {}, 2.0))
        )

    def warnings(self, topology, **values):
        solution = Solution(topology, {**topology.netlist.values, **values}, 1.0)
        return " ".join(self.spec.family.warnings(self.targets, solution, None, None))
