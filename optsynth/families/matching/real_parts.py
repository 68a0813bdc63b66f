"""Designs with ideal inductors and capacitors, then searches the real parts around each value."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from optsynth.families.family import Counts
from optsynth.families.matching.library import Part, Shelf
from optsynth.goals.problem import DesignProblem
from optsynth.goals.screening import rough_error_ratio
from optsynth.goals.topology import Solution, Topology
from optsynth.network.netlist import Element, Netlist
from optsynth.optimise.optimiser import Optimiser

_TOPOLOGIES = 5
_BEAM = 3
_PROMISING = 1.2  # real parts seldom beat the ideal design by more
_PROGRESS = 0.97

Chosen = Mapping[str, Part]
"""By the name of the variable that each part stands in for."""


class Fitted(NamedTuple):
    error_ratio: float
    parts: int
    topology: Topology


def with_real_parts(
    problem: DesignProblem,
    shelf: Shelf,
    sizes: Counts,
    propose: Callable[[int, Sequence[Solution]], list[Topology]],
) -> list[Topology]:
    """The best circuits of the smallest size that passes, or of the best size, with files in place of parts."""
    optimiser = Optimiser(problem)
    optimiser.reserve([candidate for count in sizes.options[:7][-2:] for candidate in propose(count, [])])
    explored: list[Solution] = []
    closest: list[Solution] = []
    best: list[Fitted] = []

    def fitted(trials: Sequence[Solution]) -> list[Fitted]:
        found = [_fit(trial, shelf, optimiser) for trial in trials[:_TOPOLOGIES]]
        return sorted(found, key=lambda entry: entry.error_ratio)

    for count in sizes.options:
        explored = optimiser.explore(propose(count, explored))
        if not closest or explored[0].error_ratio < _PROGRESS * closest[0].error_ratio:
            closest = explored
        found = fitted([trial for trial in explored if trial.error_ratio < _PROMISING])
        if found and (not best or found[0].error_ratio <= max(1.0, _PROGRESS * best[0].error_ratio)):
            best = found
        if best and best[0].error_ratio <= 1:
            break
    best = best or fitted(closest)
    return [entry.topology for entry in best if entry.parts == best[0].parts]


def _fit(ideal: Solution, shelf: Shelf, optimiser: Optimiser) -> Fitted:
    """Fixes one part at a time while the rest make up for it; then swaps single files while that helps."""
    kinds = {e["value"].name: e.kind for e in ideal.netlist.elements if e.kind in shelf.parts}
    tried: list[tuple[Solution, Chosen]] = [(ideal, {})]
    for name, kind in kinds.items():
        options = [
            (_holding(trial, name, part), {**chosen, name: part})
            for trial, chosen in tried[:_BEAM]
            for part in shelf.near(kind, trial.values[name], 2)
        ]
        parts = {id(candidate): chosen for candidate, chosen in options}
        trials = optimiser.explore([candidate for candidate, _ in options])
        tried = [(trial, parts[id(trial.topology)]) for trial in trials]

    def judged(trial: Solution, chosen: Chosen) -> tuple[float, Solution, Chosen]:
        return rough_error_ratio(_mounted(trial.netlist, chosen), optimiser.problem), trial, chosen

    error_ratio, trial, chosen = min((judged(*entry) for entry in tried), key=lambda entry: entry[0])
    while swaps := [
        judged(trial, {**chosen, name: other})
        for name, part in chosen.items()
        for other in shelf.near(kinds[name], part.value, 2)
        if other is not part
    ]:
        if (better := min(swaps, key=lambda entry: entry[0]))[0] >= error_ratio:
            break
        error_ratio, trial, chosen = better
    netlist = _mounted(trial.netlist, chosen)
    return Fitted(error_ratio, len(chosen), replace(ideal.topology, netlist=netlist, starts=(), scatter=0))


def _holding(trial: Solution, name: str, part: Part) -> Topology:
    netlist = trial.netlist
    held = {"start": part.value, "min": part.value, "max": part.value, "series": None}
    variables = tuple(replace(v, **held) if v.name == name else v for v in netlist.variables)  # type: ignore[arg-type]
    return replace(trial.topology, netlist=replace(netlist, variables=variables), starts=(), scatter=0)


def _mounted(netlist: Netlist, chosen: Chosen) -> Netlist:
    def swapped(e: Element) -> Element:
        if e.kind not in ("inductor", "capacitor"):
            return e
        copper = {key: value for key, value in e.keys.items() if key in ("package", "via", "direction")}
        return Element(e.name, "touchstone", e.nodes, {"file": chosen[e["value"].name].data, **copper})

    variables = tuple(variable for variable in netlist.variables if variable.name not in chosen)
    return Netlist(tuple(map(swapped, netlist.elements)), variables)
