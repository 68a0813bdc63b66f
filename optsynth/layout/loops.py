"""Which loops of a netlist stay open, whatever the search does with the lengths that it has."""

from collections.abc import Mapping
from math import dist

from optsynth.elements.expression import Value, evaluate, names_in
from optsynth.layout.geometry import CLOSURE, as_point
from optsynth.layout.linear import simplified
from optsynth.layout.plan import plan_of
from optsynth.network.netlist import Netlist

_LEAST_SHARE = 0.5  # of its start: a line that has to shrink further is no longer the line that was meant


def count_open_loops(netlist: Netlist, subcircuits: Mapping[str, str] | None = None) -> int:
    """`subcircuits` is as for `orient`. A loop that the user has drawn and left to the search is not counted."""
    plan = plan_of(netlist, subcircuits)
    is_open = [dist(as_point(spot), as_point(target)) > CLOSURE for *_, spot, target in plan.placed.misses]
    if not (any(is_open) and netlist.variables):
        return sum(is_open)
    misses = plan.with_expressions(netlist).placed.misses
    return sum(
        not all(_can_vanish(simplified(a - b), netlist) for a, b in zip(spot, target, strict=True))
        for (*_, spot, target), counts in zip(misses, is_open, strict=True)
        if counts
    )


def _can_vanish(miss: Value, netlist: Netlist) -> bool:
    """To first order. Widths are not counted on, since they set impedances."""
    values = netlist.values
    lengths = set().union(*(names_in(e["length"]) for e in netlist.elements if e["length"] is not None))
    lowest = highest = now = evaluate(miss, values)
    for v in netlist.variables:
        if v.name in lengths & names_in(miss):
            ends = (max(v.min, min(_LEAST_SHARE * v.start, v.start)), v.max)
            moves = [0.0, *(evaluate(miss, {**values, v.name: end}) - now for end in ends)]
            lowest, highest = lowest + min(moves), highest + max(moves)
    return lowest < CLOSURE and highest > -CLOSURE
