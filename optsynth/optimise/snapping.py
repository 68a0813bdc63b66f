"""From the continuous optimum to catalogue and grid values. Rounding each alone can lose several dB."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from optsynth.errors import SpecError
from optsynth.network.netlist import Variable
from optsynth.optimise.catalogue import is_discrete, neighbours

_BEAM = 3
_MOST_TRIED = 130


class Snap(NamedTuple):
    """Snaps sort best first: by the breach of constraints, then by load."""

    rank: tuple[float, float]
    values: Mapping[str, float]


Settle = Callable[[Sequence[Mapping[str, float]], set[str]], list[Snap]]
"""Holds the named variables at each set of values, and lets the others move."""


def snap(
    variables: Sequence[Variable], values: Mapping[str, float], grid: float | None, settle: Settle
) -> Mapping[str, float]:
    """Fixes one variable at a time, coarsest first, while the rest make up for it; then tries neighbours."""
    discrete = [v for v in variables if is_discrete(v, grid)]
    discrete.sort(key=lambda v: (not v.series, abs(values[v.name]) if v.unit == "m" else 0.0))
    beam, held = [values], set()
    for variable in discrete:
        held.add(variable.name)
        reach = 2 if variable.series else 1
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
        ranked = sorted(settle(options, held), key=lambda found: found.rank)
        beam = [found.values for found in ranked[: _BEAM if variable.series else 2]]
    if not discrete:
        return values
    best = ranked[0]
    for _ in range(8):
        found = min(settle(_around(discrete, best.values, grid), held), key=lambda found: found.rank)
        if (found.rank[0], found.rank[1] * 1.0001) >= best.rank:
            break
        best = found
    return best.values


def _around(
    variables: Sequence[Variable], values: Mapping[str, float], grid: float | None
) -> list[dict[str, float]]:
    """Every combination of neighbouring values if they are few; else changes of one variable, then of two."""
    for reach in (2, 1):
        near = {v.name: neighbours(v, values[v.name], grid, reach) for v in variables}
        if np.prod([float(len(options)) for options in near.values()]) <= _MOST_TRIED:
            return [{**values, **dict(zip(near, chosen, strict=True))} for chosen in product(*near.values())]
    moves = [{name: value} for name, options in near.items() for value in options[1:]]
    moves += [a | b for a, b in combinations(moves, 2) if a.keys() != b.keys()]
    return [{**values, **move} for move in moves[:_MOST_TRIED]] or [dict(values)]
