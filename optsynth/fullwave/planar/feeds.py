"""The lines that are added behind the ports to drive them.

A feed ends in a launcher: a wall of vertical current with a source in it. Ports that lie side by side share one
feed of several strips. Short-open calibration (`fullwave/deembed.py`) takes a feed off again.
"""

from typing import NamedTuple

import numpy as np
import shapely

from optsynth.errors import SpecError
from optsynth.fullwave.geometry import TOUCHING, Board, Port, rectangle, side_by_side
from optsynth.fullwave.planar.stackup import Stackup

# Distances in heights of the copper over its ground.
_LENGTH = 5  # for the launcher's near field to die away
_LONG = 24  # on a board so thick that launchers couple through the air, as (k h)^2 over their distance
_OF_ANTENNA = 2  # its launcher adds to the far field, so it stands where a connector would: at the port
_SHORTEST = 1.5
_COUPLING_RANGE = 30  # ports nearer than this share a feed
_CLEARANCE = 2  # other copper nearer than this couples to a feed noticeably

_THICK = 0.085  # k h, beyond which short feeds would give S a gain of over 0.005


class Feed(NamedTuple):
    """Parallel strips behind one reference plane. Its first `stub` of length is meshed with the circuit."""

    ports: list[int]
    length: float
    stub: float


def plan_feeds(
    board: Board, stackup: Stackup, k: float, longest: float, is_antenna: bool = False
) -> tuple[list[Feed], list[str]]:
    """Groups the ports, and gives each group as long a feed as there is room for.

    `k` is the wavenumber in free space at the top frequency, and `longest` the length of a cell.
    """
    height = stackup.height
    radiating = k * height > _THICK and not stackup.stripline
    groups = side_by_side(board.ports, _COUPLING_RANGE * height)
    widest = [max(board.ports[n].width for n in group) for group in groups]
    # The near field of a wide launcher reaches further.
    usual = [max(_LENGTH * height, min(width, _LONG * height)) for width in widest]
    lengths = [_LONG * height if radiating else length for length in usual]
    if is_antenna:
        lengths = [_OF_ANTENNA * height] * len(groups)

    def strips(number: int, margin: float) -> shapely.Geometry:
        start = -lengths[number] - max(margin, height / 2)
        end = -2 * margin if margin else -2 * TOUCHING
        return shapely.union_all([rectangle(board.ports[n], start, end, margin) for n in groups[number]])

    def meets_copper(number: int, margin: float) -> bool:
        others = [strips(other, 0.0) for other in range(len(groups)) if other != number]
        return bool(strips(number, margin).intersects([board.metal, *others]).any())

    def too_long(number: int) -> bool:
        return meets_copper(number, _CLEARANCE * height if lengths[number] > usual[number] else 0.0)

    while blocked := [number for number in range(len(groups)) if too_long(number)]:
        for number in blocked:
            lengths[number] *= 0.85
            if lengths[number] < _SHORTEST * height:
                raise SpecError(
                    f"geometry: ports, entry {groups[number][0] + 1}: "
                    "metal or another port behind the port leaves no room to feed it; "
                    "a port lies on an edge, and its direction points into the copper"
                )
    warnings = [
        f"the feed of port {group[0] + 1} runs close to other metal, and that coupling stays in the result"
        for number, group in enumerate(groups)
        if meets_copper(number, _CLEARANCE * height)
    ]
    feeds = [
        Feed(group, length, min(length / 3, 2 * height, longest))
        for group, length in zip(groups, lengths, strict=True)
    ]
    return feeds, warnings


def behind(port: Port, distance: float) -> np.ndarray:
    """The step from a port's plane to this far back along its feed."""
    return -port.sign * distance * np.eye(2)[port.axis]
