"""From the continuous optimum to catalogue and grid values. Rounding each alone can lose several dB."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations, product
from math import prod

from optsynth.errors import SpecError
from optsynth.goals.topology import Solution
from optsynth.network.netlist import Variable
from optsynth.optimise.catalogue import is_discrete, neighbours
from optsynth.optimise.minimax import feasible_first
from optsynth.optimise.settings import SnapSettings

Settle = Callable[[Sequence[Mapping[str, float]], set[str]], list[Solution]]
"""Holds the named variables at each set of values, and lets the others move."""


def snap(
    variables: Sequence[Variable],
    values: Mapping[str, float],
    grid: float | None,
    settle: Settle,
    settings: SnapSettings,
) -> Mapping[str, float]:
    """A beam search that fixes one variable at a time, coarsest first; then a descent among neighbours."""
    discrete = [variable for variable in variables if is_discrete(variable, grid)]
    if not discrete:
        return values
    # Catalogue parts come first, then lengths from the shortest, for which a step of the grid is largest.
    discrete.sort(key=lambda v: (not v.series, abs(values[v.name]) if v.unit == "m" else 0.0))
    best = _fix_in_turn(discrete, values, grid, settle, settings)
    held = {variable.name for variable in discrete}
    has_moved = True
    for _ in range(settings.most_moves):
        # Once no neighbour is better, only the free variables still gain, which takes one descent and not all.
        around = _neighbourhood(discrete, best.values, grid, settings) if has_moved else [dict(best.values)]
        found = min(settle(around, held), key=feasible_first)
        if (found.breach, found.error_ratio * settings.least_gain) >= feasible_first(best):
            break
        has_moved, best = any(found.values[name] != best.values[name] for name in held), found
    return best.values


def _fix_in_turn(
    variables: Sequence[Variable],
    values: Mapping[str, float],
    grid: float | None,
    settle: Settle,
    settings: SnapSettings,
) -> Solution:
    """The variables that are still free make up for each one that is fixed."""
    beam, held = [values], set()
    for variable in variables:
        held.add(variable.name)
        reach = settings.series_reach if variable.series else settings.grid_reach
        width = settings.series_beam if variable.series else settings.grid_beam
        options = [
            {**known, variable.name: value}
            for known in beam
            for value in neighbours(variable, known[variable.name], grid, reach)[: 2 * reach]
        ]
        if not options:
            raise SpecError(
                f"no {variable.series or 'grid'} value lies between the bounds of {variable.name}, "
                f"{variable.min:.4g} and {variable.max:.4g} {variable.unit}"
            )
        ranked = sorted(settle(options, held), key=feasible_first)
        beam = [solution.values for solution in ranked[:width]]
    return ranked[0]


def _neighbourhood(
    variables: Sequence[Variable], values: Mapping[str, float], grid: float | None, settings: SnapSettings
) -> list[dict[str, float]]:
    """Every combination of neighbouring values if they are few; else changes of one variable, then of two."""
    for reach in (settings.series_reach, settings.grid_reach):
        near = {v.name: neighbours(v, values[v.name], grid, reach) for v in variables}
        if prod(map(len, near.values())) <= settings.most_neighbours:
            return [{**values, **dict(zip(near, chosen, strict=True))} for chosen in product(*near.values())]
    singles = [{name: value} for name, options in near.items() for value in options[1:]]
    pairs = [a | b for a, b in combinations(singles, 2) if a.keys() != b.keys()]
    moves = (singles + pairs)[: settings.most_neighbours]
    return [{**values, **move} for move in moves] or [dict(values)]
