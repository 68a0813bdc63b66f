"""What a drawing joins, read from its polygons, vias and wires alone."""

from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np
import shapely

from optsynth.layout.geometry import CLOSURE, TOLERANCE, Point
from optsynth.layout.layers import Layout
from optsynth.layout.regions import Region, grow, polygons_in

_REACH = 2 * CLOSURE  # a terminal at the end of a loop may lie as far off its copper as the loop misses
_LEAST_NECK = 10 * TOLERANCE  # copper that meets only at a corner carries no current


class Groups:
    """Things that have been joined, directly or through others."""

    def __init__(self, links: Iterable[Iterable[Hashable]] = ()) -> None:
        self._parent: dict[Hashable, Hashable] = {}
        for link in links:
            self.join(*link)

    def __getitem__(self, member: Hashable) -> Hashable:
        """The one that stands for its whole group."""
        way = []
        while member in self._parent:
            way.append(member)
            member = self._parent[member]
        self._parent.update(dict.fromkeys(way, member))
        return member

    def join(self, *members: Hashable) -> None:
        for other in members[1:]:
            if self[other] != self[members[0]]:
                self._parent[self[other]] = self[members[0]]


class Conductors:
    """The separate conductors of the strip layer, without a coplanar pour.

    The ground plane joins none of them: a cut between two shorted stubs is still a cut. `grounded` are those that
    have a via or touch the side grounds, and `places` gives a point on each conductor.
    """

    def __init__(self, layout: Layout) -> None:
        patches = np.array([shapely.polygons(piece.points) for piece in layout.pieces], dtype=object)
        metal = grow(shapely.union_all(grow(patches, TOLERANCE)), -_LEAST_NECK)
        self._islands = shapely.STRtree(polygons_in(metal))
        self._wired = Groups(self._islands_at([wire.start, wire.end]) for wire in layout.wires)
        drills = [(via.x, via.y) for via in layout.vias]
        self._ties = list(zip(map(shapely.Point, drills), self.at(drills), strict=True))
        self._ties += self._ties_to_side_grounds(layout)
        self.grounded = {conductor for _, conductor in self._ties}
        inside = shapely.get_coordinates(shapely.point_on_surface(self._islands.geometries)).tolist()
        self.places: dict[Hashable, Point] = {self._wired[n]: (x, y) for n, (x, y) in enumerate(inside)}

    def at(self, points: Sequence[Point]) -> list[Hashable]:
        """The conductor under each point. One on bare board stands alone, or with others at the same spot."""
        return [self._wired[island] for island in self._islands_at(points)]

    def is_grounded_at(self, point: Point, within: float) -> bool:
        """A via elsewhere on the same conductor would ground it only at 0 Hz."""
        (here,), probe = self.at([point]), shapely.Point(point)
        return any(on == here and tie.distance(probe) <= within + _REACH for tie, on in self._ties)

    def _islands_at(self, points: Sequence[Point]) -> list[Hashable]:
        probes = shapely.points(np.reshape(points, (-1, 2)))
        under = dict(self._islands.query(probes, "dwithin", _REACH).T.tolist())
        bare = [n for n in range(len(points)) if n not in under]
        for n in bare:
            under[n] = next(points[m] for m in bare if shapely.dwithin(probes[m], probes[n], _REACH))
        return [under[n] for n in range(len(points))]

    def _ties_to_side_grounds(self, layout: Layout) -> Iterator[tuple[Region, Hashable]]:
        """One that ends in the slot, because there was no room for ground beyond it, does not count."""
        widest_slot = max((piece.slot or 0.0 for piece in layout.pieces), default=0.0)
        for outline in layout.pour:
            ground = shapely.polygons(outline)
            for number in self._islands.query(ground, "dwithin", _REACH).tolist():
                island = self._islands.geometries[number]
                if shapely.distance(island, shapely.points(outline)).max() > widest_slot + _REACH:
                    yield island & grow(ground, _REACH), self._wired[number]
