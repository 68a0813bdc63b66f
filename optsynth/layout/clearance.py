"""The layout rules as constraints on the search."""

from collections.abc import Iterator, Sequence
from math import hypot

from optsynth.elements.expression import Expr, Name, Value, maximum
from optsynth.elements.shape import Spot
from optsynth.layout.drawing import faults, pieces_of
from optsynth.layout.geometry import CLOSURE, TOLERANCE, Piece
from optsynth.layout.linear import Sum, Sums, expression, plus
from optsynth.layout.plan import Plan, plan_of
from optsynth.layout.proximity import approaches, slivers
from optsynth.network.board import Board
from optsynth.network.limits import Limits
from optsynth.network.netlist import Netlist

_NEAR = 3.0  # pieces within this many times min_gap are kept apart
_MOST_PAIRS = 36
_MOST_EDGES = 12


def constraints(netlist: Netlist, board: Board, limits: Limits) -> tuple[Value, ...]:
    """Expressions in metres that must not be negative, chosen at the variables' starts.

    They hold the size, close the loops, keep lengths from going negative, and part the pieces that are now
    close. Those that no variable can change are left out: the rule check reports them.
    """
    if not netlist.variables:
        return ()
    now = plan_of(netlist)
    free = now.with_expressions(netlist)
    sums = Sums(netlist.values)
    copper = [patch.points for patch in free.copper()]
    numbered = pieces_of(now, board)
    pieces, outlines = list(numbered.values()), [copper[number] for number in numbered]
    margins = [*_loops(free, netlist, sums), *_dimensions(free, netlist, limits, sums)]
    if not any(faults(now)):  # parting the two ends of an open loop would keep it open
        close = [margin for margin in _pairs(pieces, outlines, limits, sums) if any(margin)]
        unique = {frozenset(margin.items()): margin for margin in close}
        margins += sorted(unique.values(), key=sums.value)[:_MOST_PAIRS]
    found = list(map(expression, margins))
    if limits.max_length is not None:
        spots = [spot for outline in (*copper, *map(free.space, free.placed.origins)) for spot in outline]
        for axis in (0, 1):
            ends = [_furthest([sums.of(spot[axis]) for spot in spots], sign, sums) for sign in (1.0, -1.0)]
            found.append(limits.max_length - (ends[0] + ends[1]))
    return tuple(dict.fromkeys(value for value in found if isinstance(value, Expr)))


def _loops(free: Plan, netlist: Netlist, sums: Sums) -> Iterator[Sum]:
    """Both signs of each loop's miss, unless it is closed by construction, as a second point shows."""
    elsewhere = Sums(
        {
            v.name: v.start + (v.max - v.start) / (97 + n) - (v.start - v.min) / (211 + 3 * n)
            for n, v in enumerate(netlist.variables)
        }
    )
    for _, _, spot, target in free.placed.misses:
        for a, b in zip(spot, target, strict=True):
            miss = plus(sums.of(a), sums.of(b), -1.0)
            if any(miss) and not max(abs(sums.value(miss)), abs(elsewhere.value(miss))) < 1e-12:
                yield from (plus({None: CLOSURE / 2}, miss, sign) for sign in (1.0, -1.0))


def _dimensions(free: Plan, netlist: Netlist, limits: Limits, sums: Sums) -> Iterator[Sum]:
    """Dimensions that are beyond their limits now, and lengths that are differences of variables."""
    for e, shape in zip(netlist.elements, free.shapes, strict=True):
        if e.kind == "step" and e["offset"]:
            meeting = sum(e["widths"]) / 2 - limits.min_width
            necks = (sums.of(meeting + sign * e["offset"]) for sign in (1.0, -1.0))
            yield from (neck for neck in necks if sums.value(neck) < -TOLERANCE)
        if e["length"] is None or shape.space:
            continue
        length = sums.of(e["length"])
        if sums.value(length) < 0 or (
            not isinstance(e["length"], Name) and min(length.values(), default=0) < 0
        ):
            yield length
        widths = e["widths"] or (e["width"],)
        margins = [width - limits.min_width for width in widths]
        if "max_width" in limits.given:
            margins += [limits.max_width - width for width in widths]
        if e["gap"] is not None:
            margins.append(e["gap"] - limits.min_gap)
        yield from (margin for margin in map(sums.of, margins) if sums.value(margin) < -TOLERANCE)


def _pairs(
    pieces: Sequence[Piece], outlines: Sequence[Sequence[Spot]], limits: Limits, sums: Sums
) -> Iterator[Sum]:
    def along(index: int, axis: tuple[float, float]) -> list[Sum]:
        return [plus(plus({}, sums.of(x), axis[0]), sums.of(y), axis[1]) for x, y in outlines[index]]

    for found in approaches(pieces, _NEAR * limits.min_gap, limits.min_gap):
        a, b = found.first, found.second
        options = []
        for axis in _normals(pieces[a], pieces[b]):
            apart = plus(min(along(b, axis), key=sums.value), max(along(a, axis), key=sums.value), -1.0)
            options.append(plus(apart, {None: -limits.min_gap}))
        best = max(options, key=sums.value)
        if any(best):
            yield best
        elif found.distance < limits.min_gap - TOLERANCE:  # stuck along that axis, so along another
            yield max(filter(any, options), key=sums.value, default={})
    for index, _, _ in slivers(pieces, limits.min_width):
        sides = [along(index, axis) for axis in ((1.0, 0.0), (0.0, 1.0))]
        spans = [plus(max(side, key=sums.value), min(side, key=sums.value), -1.0) for side in sides]
        yield plus(min(spans, key=sums.value), {None: -limits.min_width})


def _normals(*pieces: Piece) -> list[tuple[float, float]]:
    """The axes along which convex pieces can be parted: x, y, and square to any slanted edge."""
    axes = [(1.0, 0.0), (0.0, 1.0)]
    for piece in pieces:
        for (x0, y0), (x1, y1) in zip(piece.points, piece.points[1:] + piece.points[:1], strict=True):
            if x0 != x1 and y0 != y1:
                length = hypot(x1 - x0, y1 - y0)
                axes.append(((y1 - y0) / length, (x0 - x1) / length))
    return axes + [(-x, -y) for x, y in axes]


def _furthest(positions: list[Sum], sign: float, sums: Sums) -> Value:
    """The largest of `sign` times these, leaving out those that another exceeds in every term."""
    kept: list[Sum] = []
    for position in sorted((plus({}, p, sign) for p in positions), key=sums.value, reverse=True):
        if len(kept) == _MOST_EDGES:
            break
        if not any(min(plus(other, position, -1.0).values(), default=0) >= 0 for other in kept):
            kept.append(position)
    return maximum(*map(expression, kept)) if kept else 0.0
