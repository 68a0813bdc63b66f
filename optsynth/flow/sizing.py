"""Hands a spec's circuit to the search: a family with its sizes, or the user's own netlist."""

from collections.abc import Sequence
from dataclasses import replace

from optsynth.errors import SpecError
from optsynth.families.family import Family, is_built_in
from optsynth.families.proposing import propose, sizes_of
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution, Topology
from optsynth.optimise.search import Search
from optsynth.optimise.sizing import Proposals, choose_size, optimise_netlist
from optsynth.progress import Progress
from optsynth.spec.completion import netlist_of
from optsynth.spec.model import Spec
from optsynth.spec.ranges import bounded


def find_solutions(spec: Spec, search: Search, progress: Progress) -> list[Solution]:
    """The best solution, then its runners-up."""
    circuit = spec.family or netlist_of(spec)
    try:
        if not isinstance(circuit, Family):
            return [optimise_netlist(search, circuit, progress)]
        return choose_size(search, _proposals_of(circuit, search.problem), progress)
    except SpecError as error:
        raise spec.fault(str(error), "circuit") from None


def _proposals_of(family: Family, problem: DesignProblem) -> Proposals:
    targets = family.read_targets(problem)
    sizes = sizes_of(family, targets)

    def topologies(size: int, earlier: Sequence[Solution]) -> list[Topology]:
        found = propose(family, targets, size, earlier)
        if is_built_in(family):
            return found
        # As in a user's own circuit, the bounds that were left out come from the limits.
        return [replace(t, netlist=bounded(t.netlist, targets.limits, targets.band)) for t in found]

    return Proposals(sizes.options, sizes.guess, family.counted, topologies)
