"""From a solution with ideal inductors and capacitors to the makers' parts that may stand in for them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from optsynth.elements.expression import Name
from optsynth.goals.screening import rough_error_ratio
from optsynth.goals.topology import RealPart, Solution, Topology
from optsynth.network.netlist import Element, Netlist
from optsynth.optimise.exploring import explore
from optsynth.optimise.layout_rules import add_rules
from optsynth.optimise.search import Search

Parts = Mapping[str, RealPart]
"""By the name of the variable that each stands in for."""

_COPPER_KEYS = ("package", "via", "direction")


def choose_real_parts(search: Search, ideal: Sequence[Solution]) -> list[Solution]:
    """The most promising of these solutions, which come best first, explored again with files for parts."""
    settings = search.settings.real_parts
    leaders = ideal[: settings.topologies]
    # Where none can pass, the steps between the parts' values decide as much as the ideal design does.
    promising = [solution for solution in leaders if solution.error_ratio < settings.promising] or leaders
    fitted = [_fit_parts(search, solution) for solution in promising]
    leader, _ = min(zip(promising, fitted, strict=True), key=lambda pair: pair[1].error_ratio)
    # Each number of measured parts is a compile of its own, so only the leader's number goes on.
    alike = [
        add_rules(real.topology, search.problem)
        for solution, real in zip(promising, fitted, strict=True)
        if len(solution.topology.real_parts) == len(leader.topology.real_parts)
    ]
    return explore(search, alike)


def _fit_parts(search: Search, ideal: Solution) -> Solution:
    """Fixes one part at a time while the rest make up for it; then swaps single files while that helps."""
    stock, reach = ideal.topology.real_parts, search.settings.real_parts.reach

    def try_parts(solution: Solution, parts: Parts) -> tuple[float, Solution, Parts]:
        return rough_error_ratio(_mount(solution.netlist, parts), search.problem), solution, parts

    tried = [try_parts(solution, parts) for solution, parts in _fix_in_turn(search, ideal)]
    error_ratio, solution, parts = min(tried, key=lambda entry: entry[0])
    while swaps := [
        try_parts(solution, {**parts, name: other})
        for name, part in parts.items()
        for other in _parts_near(stock[name], part.value, reach)
        if other is not part
    ]:
        swapped_ratio, _, swapped = min(swaps, key=lambda entry: entry[0])
        if swapped_ratio >= error_ratio:
            break
        error_ratio, parts = swapped_ratio, swapped
    netlist = _mount(solution.netlist, parts)
    topology = replace(ideal.topology, netlist=netlist, starts=(), scatter=0, real_parts={})
    return Solution(topology, netlist.values, error_ratio)


def _fix_in_turn(search: Search, ideal: Solution) -> list[tuple[Solution, Parts]]:
    """A beam search on the ideal circuit, which is compiled already, held at the real parts' values."""
    settings = search.settings.real_parts
    ranked: list[tuple[Solution, Parts]] = [(ideal, {})]
    for name, stock in ideal.topology.real_parts.items():
        options = [
            (_hold(solution, name, part.value), {**parts, name: part})
            for solution, parts in ranked[: settings.beam]
            for part in _parts_near(stock, solution.values[name], settings.reach)
        ]
        parts_of = {id(topology): parts for topology, parts in options}
        solutions = explore(search, [topology for topology, _ in options])
        ranked = [(solution, parts_of[id(solution.topology)]) for solution in solutions]
    return ranked


def _parts_near(stock: Sequence[RealPart], value: float, reach: int) -> Sequence[RealPart]:
    """Up to `reach` parts at or above this value, and as many below."""
    above = sum(part.value < value for part in stock)
    return stock[max(above - reach, 0) : above + reach]


def _hold(solution: Solution, name: str, value: float) -> Topology:
    netlist = solution.netlist
    variables = tuple(
        replace(v, start=value, min=value, max=value, series=None) if v.name == name else v
        for v in netlist.variables
    )
    return replace(solution.topology, netlist=replace(netlist, variables=variables), starts=(), scatter=0)


def _mount(netlist: Netlist, parts: Parts) -> Netlist:
    """With each part's file in place of the element whose value it stands in for."""

    def swap(element: Element) -> Element:
        value = element.keys.get("value")
        if not isinstance(value, Name) or value.name not in parts:
            return element
        copper = {key: x for key, x in element.keys.items() if key in _COPPER_KEYS}
        return Element(element.name, "touchstone", element.nodes, {"file": parts[value.name].data, **copper})

    variables = tuple(variable for variable in netlist.variables if variable.name not in parts)
    return Netlist(tuple(map(swap, netlist.elements)), variables)
