"""Hands a spec's circuit to the search: a family with its sizes, or the user's own netlist."""

from functools import partial

from optsynth.errors import SpecError
from optsynth.families.family import Family
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution
from optsynth.optimise.search import Search
from optsynth.optimise.sizing import Proposals, choose_size, optimise_netlist
from optsynth.progress import Progress
from optsynth.spec.completion import netlist_of
from optsynth.spec.model import Spec


def find_solutions(spec: Spec, search: Search, progress: Progress) -> list[Solution]:
    """The best solution, then its runners-up."""
    circuit = spec.family or netlist_of(spec)
    try:
        if not isinstance(circuit, Family):
            return [optimise_netlist(search, circuit, progress)]
        brief = Brief(search.problem)
        counts = circuit.counts(brief)
        proposals = Proposals(counts.options, counts.guess, circuit.counted, partial(circuit.propose, brief))
        return choose_size(search, proposals, progress)
    except SpecError as error:
        raise spec.fault(str(error), "circuit") from None
