"""The fence of vias that holds a grounded coplanar line's side grounds at the potential of the ground plane."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from optsynth.elements.packages import ANNULAR_RING
from optsynth.layout.features import Drill
from optsynth.layout.geometry import CLOSURE, Point
from optsynth.layout.regions import Region, grow, polygons_in
from optsynth.network.board import Board
from optsynth.network.limits import Limits

_GROUND_BEYOND_LAND = 0.4e-3
_GROUND_PER_HEIGHT = 1.5  # the slot's field has died away within this
_NEAREST = 0.4  # of the pitch: of two vias that are nearer, the later is left out
_LEAST_WEB = 0.4e-3  # between two holes


class Stitching(NamedTuple):
    """`pitch` is the largest distance between the vias along a slot."""

    pitch: float
    diameter: float

    @classmethod
    def of(cls, board: Board, limits: Limits) -> "Stitching | None":
        """None where there is no ground plane to stitch to, or no via is allowed."""
        return cls(limits.via_pitch, limits.via_diameter) if board.medium == "gcpw" and limits.vias else None

    @property
    def land(self) -> float:
        return self.diameter + 2 * ANNULAR_RING

    def ground_width(self, height: float) -> float:
        """Wider ground would need more than one row of vias, or it would resonate as a patch."""
        return max(self.land + _GROUND_BEYOND_LAND, _GROUND_PER_HEIGHT * height)


def stitch(pour: Region, bare: Region, ties: Sequence[Point], stitching: Stitching) -> tuple[Drill, ...]:
    """Vias in the pour along the edge of the `bare` board, and first beside each tie to the circuit."""
    least = max(_NEAREST * stitching.pitch, stitching.diameter + _LEAST_WEB)
    by_the_slots = grow(bare, stitching.land / 2 + CLOSURE)
    vias: list[Point] = []
    for room in polygons_in(grow(pour, -stitching.land / 2 + CLOSURE / 2)):
        reach = stitching.land + least
        near_ties = [tie for tie in shapely.points(np.reshape(ties, (-1, 2))) if room.distance(tie) < reach]
        spots = [shapely.shortest_line(room, tie).coords[0] for tie in near_ties]
        spots += _spots_along(room.boundary & by_the_slots, stitching.pitch)
        kept: list[Point] = []
        for spot in spots or [room.representative_point().coords[0]]:
            if all(math.dist(spot, other) >= least for other in kept):
                kept.append(spot)
        vias += kept
    return tuple(Drill("stitching", round(x, 9), round(y, 9), stitching.diameter) for x, y in vias)


def _spots_along(fence: Region, pitch: float) -> Iterator[Point]:
    """The ends and corners, where the two grounds most want to differ, and then the straight runs between them."""
    lines = shapely.line_merge(shapely.multilinestrings([p for p in shapely.get_parts(fence) if p.length]))
    paths = sorted(
        list(shapely.normalize(line).coords) for line in shapely.get_parts(lines.simplify(CLOSURE))
    )
    yield from (path[end] for path in paths for end in (0, -1))
    yield from (corner for path in paths for corner in path)
    for path in paths:
        for start, end in pairwise(path):
            between = np.linspace(start, end, math.ceil(math.dist(start, end) / pitch) + 1)[1:-1]
            yield from map(tuple, between.tolist())
