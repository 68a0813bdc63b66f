"""Hands a spec's circuit to the search: a family with its sizes, or the user's own netlist."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from optsynth.errors import SpecError
from optsynth.families.family import Family, is_built_in
from optsynth.families.proposing import build_topology, propose, sizes_of
from optsynth.flow.ferrite_phases import without_cancelling
from optsynth.flow.fitting_size import fits, within_size
from optsynth.flow.preferring import Choose, meeting_goals, with_any_makers_parts, within_ranges
from optsynth.flow.restraining import restrain
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution, Topology
from optsynth.optimise.search import Search
from optsynth.optimise.sizing import Proposals, choose_size, optimise_netlist
from optsynth.progress import Progress
from optsynth.spec.completion import netlist_of, top_frequency
from optsynth.spec.model import Spec
from optsynth.spec.ranges import bounded


def find_solutions(
    spec: Spec, search: Search, progress: Progress, sizes: Sequence[int] = ()
) -> list[Solution]:
    """The best solution, then its runners-up. `sizes` are tried from the first, in place of a family's own."""
    circuit, top = spec.family or netlist_of(spec, redraw=True), top_frequency(spec, search.problem)
    try:
        if isinstance(circuit, Family):
            return _solve_family(circuit, spec, search, progress, sizes)

        def optimise(within: Search) -> list[Solution]:
            of_netlist = partial(optimise_netlist, within, progress=progress)
            return [without_cancelling(within, restrain(within, of_netlist(circuit), top), of_netlist)]

        def choose(within: Search) -> list[Solution]:
            return within_size(within, optimise, lambda: circuit)

        found = choose(search)
        if not (found[0].passed and found[0].topology.is_free):
            return found
        return with_any_makers_parts(search, found, choose, spec.problem(), ())
    except SpecError as error:
        raise spec.fault(str(error), "circuit") from None


def _solve_family(
    family: Family, spec: Spec, search: Search, progress: Progress, sizes: Sequence[int]
) -> list[Solution]:
    asked, top = spec.problem(), top_frequency(spec, search.problem)
    proposals = _proposals_of(family, spec, search.problem)
    proposals = proposals._replace(sizes=sizes, guess=sizes[0]) if sizes else proposals

    def optimise(within: Search, among: Proposals) -> list[Solution]:
        best, *others = choose_size(within, among, progress)
        return [restrain(within, best, top), *others]

    def choose(within: Search, among: Proposals) -> list[Solution]:
        return within_size(
            within, partial(optimise, among=among), lambda: among.propose(among.guess, [])[0].netlist
        )

    def from_size_of(solution: Solution) -> Choose:
        """Harder goals need no smaller circuit."""
        rest = [size for size in proposals.sizes if size >= (solution.topology.size or 0)]
        return partial(choose, among=proposals._replace(sizes=rest, guess=rest[0]))

    found = choose(search, proposals)
    if not found[0].passed:
        return found
    larger = [
        partial(choose, among=proposals._replace(sizes=[size], guess=size))
        for size in proposals.sizes
        if size > (found[0].topology.size or 0)
    ]
    found = within_ranges(search, found, larger, top)
    preferred = family.preferred_goals(family.read_targets(asked), found[0])
    better = meeting_goals(search, preferred, partial(choose, among=proposals)) if preferred else None
    found = better or found
    return with_any_makers_parts(search, found, from_size_of(found[0]), asked, preferred if better else ())


def larger_sizes(spec: Spec, problem: DesignProblem, than: int | None) -> list[int]:
    """Those that the spec leaves open."""
    if spec.family is None or than is None:
        return []
    return [size for size in _proposals_of(spec.family, spec, problem).sizes if size > than]


def with_trims(spec: Spec, problem: DesignProblem, solution: Solution) -> Solution | None:
    """The same circuit with its family's trims at their starts, if it has any."""
    family = spec.family
    if family is None or not family.has_trims:
        return None
    targets = replace(family.read_targets(problem), trimmed=True)
    topology = build_topology(family, targets, solution.variant)
    topology = replace(topology, label=f"{topology.label}, trimmed")
    trimmed = Solution(topology, topology.netlist.values | dict(solution.values), solution.error_ratio)
    return trimmed if not problem.limits.max_size or fits(trimmed.netlist, problem) else None


def _proposals_of(family: Family, spec: Spec, problem: DesignProblem) -> Proposals:
    """A family designs for what was asked, also where the search has harder goals."""
    targets = family.read_targets(replace(problem, goals=spec.problem().goals, asked_bands=()))
    sizes = sizes_of(family, targets)

    def topologies(size: int, earlier: Sequence[Solution]) -> list[Topology]:
        found = [replace(topology, size=size) for topology in propose(family, targets, size, earlier)]
        if is_built_in(family):
            return found
        # As in a user's own circuit, the bounds that were left out come from the limits.
        return [replace(t, netlist=bounded(t.netlist, targets.limits, targets.band)) for t in found]

    return Proposals(sizes.options, sizes.guess, family.counted, topologies, sizes.room)
