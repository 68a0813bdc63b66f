"""Copper that a fab cannot make: pieces that come close although the netlist does not join them, and slivers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from optsynth.layout.features import Piece
from optsynth.layout.geometry import CLOSURE, ROUNDING, TOLERANCE, Point
from optsynth.layout.regions import Region, convex_region, convex_regions, grow, polygons_in

_CLOSING = 0.6  # of a slot's width: growing each side by just over a half closes it


class Approach(NamedTuple):
    """Two pieces, by index, with bare board between them; a `distance` of 0 if they touch or overlap.

    It is a `notch` if other pieces nearby join the two into one conductor.
    """

    first: int
    second: int
    distance: float
    place: Point
    notch: bool


class Sliver(NamedTuple):
    """A fin of copper, with the index of its piece."""

    piece: int
    place: Point
    length: float


def find_approaches(pieces: Sequence[Piece], reach: float, depth: float) -> Iterator[Approach]:
    """The pairs within `reach`. A notch in one conductor counts only if it is deeper than `depth`."""
    if not pieces:
        return
    tree = shapely.STRtree(convex_regions([piece.points for piece in pieces]))
    pairs = np.array(sorted(tree.query(tree.geometries, "dwithin", reach).T.tolist())).reshape(-1, 2)
    pairs = pairs[pairs[:, 0] < pairs[:, 1]].astype(int)
    shared = shapely.intersection(*tree.geometries[pairs.T])
    overlaps = shapely.area(shared) > CLOSURE * shapely.length(shared)  # by more than a hairline
    for (first, second), region, overlap in zip(pairs.tolist(), shared, overlaps.tolist(), strict=True):
        if approach := _judge_pair(pieces, tree, (first, second), region, overlap, depth):
            yield approach


def _judge_pair(
    pieces: Sequence[Piece],
    tree: shapely.STRtree,
    pair: tuple[int, int],
    shared: Region,
    overlap: bool,
    depth: float,
) -> Approach | None:
    """None if the two are meant to meet, or leave only a shallow notch. `tree` holds the pieces' regions."""
    first, second = pair
    a, b, regions = pieces[first], pieces[second], tree.geometries
    if "seam" in (a.role, b.role):
        return None
    has_land = "land" in (a.role, b.role)  # a via's land is meant to overlap its strip
    collide = overlap and not has_land
    if a.joints & b.joints and not collide:
        return None
    between = shapely.shortest_line(regions[first], regions[second]) if shared.is_empty else shared
    distance = between.length if shared.is_empty else 0.0
    if collide:
        return Approach(first, second, distance, between.centroid.coords[0], False)

    apart = distance > TOLERANCE
    slot = _slot_between(regions[first], regions[second], distance) if apart else shared
    # Closing the slot of two pieces that face each other only by their corners leaves nothing.
    around = shapely.GeometryCollection([between, slot]).envelope
    near = tree.query(around, "dwithin", depth).tolist()
    notch = _are_linked(a, b, [pieces[index] for index in near if index not in (first, second)])
    if notch and apart:
        bare = polygons_in(slot - shapely.union_all(regions[near]))
        between = max(bare, key=shapely.area, default=None)
        if between is None or between.area <= distance * (depth + TOLERANCE):
            return None
    elif notch and (has_land or shared.length <= depth + TOLERANCE):
        return None
    return Approach(first, second, distance, between.centroid.coords[0], notch)


def _slot_between(a: Region, b: Region, distance: float) -> Region:
    """What growing the two until they merge, and shrinking them again, has filled in."""
    both = a | b
    closed = grow(grow(both, _CLOSING * distance), -_CLOSING * distance)
    return closed - grow(both, ROUNDING)


def _are_linked(a: Piece, b: Piece, others: list[Piece]) -> bool:
    """Whether a chain of these other pieces joins the two."""
    reached = set(a.joints)
    while joined := [piece for piece in others if piece.joints & reached]:
        reached.update(*(piece.joints for piece in joined))
        others = [piece for piece in others if piece not in joined]
    return bool(reached & b.joints)


def find_slivers(pieces: Sequence[Piece], width: float) -> Iterator[Sliver]:
    """Pieces that stand out as a fin thinner than `width` and longer than it.

    Fins are what is lost when all the copper is shrunk by half of `width` and grown again.
    """
    thin = [
        index
        for index, piece in enumerate(pieces)
        if piece.role in ("strip", "junction") and piece.shorter_side < width - TOLERANCE
    ]
    if not thin:
        return
    copper = shapely.union_all([convex_region(piece.points) for piece in pieces])
    radius = (width - TOLERANCE) / 2
    fins = copper - grow(grow(copper, -radius), radius + TOLERANCE)
    for index in thin:
        for fin in polygons_in(fins & convex_region(pieces[index].points)):
            left, bottom, right, top = fin.bounds
            length = max(right - left, top - bottom)
            if length > width:
                yield Sliver(index, fin.centroid.coords[0], length)
                break
