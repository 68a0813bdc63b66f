"""The side grounds of a coplanar board."""

from collections.abc import Sequence

import shapely

from optsynth.layout.features import Piece, Place, Pour, StripEnd
from optsynth.layout.geometry import CLOSURE, ROUNDING, STEPS, bounds_of_all, pad_box
from optsynth.layout.regions import Region, convex_region, grow, simple_outlines

NARROWEST_GROUND = 0.3e-3
"""Ground that would be narrower than this is left out: it could not hold a via, and might lift."""

# Beyond its slot the ground is this wide, so that it acts much like the endless one of the line model.
_LEAST_GROUND = 1e-3
_GROUND_PER_PORT_WIDTH = 2
_GRID = 1e-9  # that of the pieces


def pour_side_grounds(
    pieces: Sequence[Piece],
    ports: Sequence[StripEnd],
    grounds: Sequence[StripEnd],
    kept_clear: Sequence[Place],
    slot: float,
) -> tuple[Pour, ...]:
    """Ground all round the circuit at each piece's slot, open at the ports and tied to the grounded ends.

    A frame around the circuit is filled. From it are cut the pieces and the places that are `kept_clear`, each
    grown by its slot, and a channel from each port to the edge. `slot` serves where a piece has none.
    """
    copper = [convex_region(piece.points) for piece in pieces]
    slots = [max(piece.slot or slot, 0.0) for piece in pieces]

    def slot_at(end: StripEnd) -> float:
        return slots[shapely.distance(copper, shapely.Point(end.x, end.y)).argmin()]

    box = bounds_of_all([*(piece.points for piece in pieces), *(place.outline for place in kept_clear)])
    widest_port = max((port.width for port in ports), default=0.0)
    margin = max(slots) + max(_LEAST_GROUND, _GROUND_PER_PORT_WIDTH * widest_port)
    frame = list(pad_box(box, margin))

    bare = []
    for distance in sorted(set(slots)):
        alike = [region for region, own in zip(copper, slots, strict=True) if own == distance]
        bare.append(grow(shapely.union_all(alike), distance))
    bare += [grow(convex_region(place.outline), slot) for place in kept_clear]
    past_the_frame = box[2] - box[0] + box[3] - box[1] + margin
    for port in ports:
        # A heading is also the index of the side of a box that lies behind it.
        position = (port.x, port.y)[port.heading % 2]
        if abs(position - box[port.heading]) < CLOSURE:  # the ground ends flush with a port at the edge
            frame[port.heading] = box[port.heading]
        bare.append(_strip_behind(port, past_the_frame, port.width + 2 * slot_at(port)))

    pour = shapely.box(*frame) - shapely.union_all(bare)
    pour &= grow(grow(pour, -NARROWEST_GROUND / 2), NARROWEST_GROUND / 2 + ROUNDING)
    ties = [_strip_behind(end, slot_at(end) + CLOSURE, end.width) for end in grounds]
    tied = shapely.set_precision(shapely.union_all([pour, *ties]), _GRID)
    return tuple(map(Pour, simple_outlines(tied)))


def _strip_behind(end: StripEnd, length: float, width: float) -> Region:
    dx, dy = STEPS[end.heading]
    path = shapely.LineString([(end.x, end.y), (end.x - dx * length, end.y - dy * length)])
    return path.buffer(width / 2, cap_style="flat")
