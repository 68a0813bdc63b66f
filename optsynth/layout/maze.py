"""The shortest way for a strip between two ends, along x and y, clear of what is already on the board."""

import heapq
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from optsynth.layout.features import StripEnd
from optsynth.layout.geometry import CLOSURE, STEPS, Box, Point, bounds_of, bounds_of_all, corners, pad_box

_BEND = 2.0  # strip widths of length that are worth one corner less
_BEYOND = 1.0  # metres: further than any board reaches

_State = tuple[int, int, int]
"""A crossing of the grid, by its two lines, and the heading in which the strip arrives there."""


class Leg(NamedTuple):
    """A straight part of a route. Its length is that of the centre line, from corner to corner."""

    heading: int
    length: float


def cost_of(route: Sequence[Leg], width: float) -> float:
    return sum(leg.length + _BEND * width for leg in route)


def find_route(
    start: StripEnd, goal: StripEnd, obstacles: Sequence[Box], ports: Sequence[StripEnd], clearance: float
) -> list[Leg] | None:
    """Both ends head out of their copper. No route passes behind a port, where the user's own line comes in."""
    width, arrival = start.width, (goal.heading + 2) % 4
    solid = [*obstacles, *(_swept(port, -_BEYOND) for port in ports)]
    dx, dy = STEPS[arrival]
    ahead, aside = (
        (goal.x - start.x) * dx + (goal.y - start.y) * dy,
        (goal.x - start.x) * dy - (goal.y - start.y) * dx,
    )
    if (
        start.heading == arrival
        and ahead >= 0
        and abs(aside) < CLOSURE / 2
        and _is_clear(start, ahead, solid)
    ):
        return [Leg(arrival, ahead)]
    keep_out = [_keep_out(box, (start, goal), clearance) for box in solid]
    out, back = (_way_out(end, keep_out) for end in (start, goal))
    runs_beside_port = max(out, back) > _BEYOND / 2
    if runs_beside_port or not (_is_clear(start, out, solid) and _is_clear(goal, back, solid)):
        return None
    first, last, pitch = _ahead(start, out), _ahead(goal, back), width + clearance
    frame = pad_box(bounds_of_all([*map(corners, obstacles), (first, last)]), 2 * pitch)
    between = _Grid(keep_out, (first, last), frame, pitch).search(start.heading, arrival, _BEND * width)
    if between is None:
        return None
    legs = groupby([Leg(start.heading, out), *between, Leg(arrival, back)], key=lambda leg: leg.heading)
    return [Leg(heading, sum(leg.length for leg in alike)) for heading, alike in legs]


def count_hidden_ports(ports: Sequence[StripEnd], obstacles: Sequence[Box]) -> int:
    """Those that no straight line reaches from outside."""
    return sum(not _is_clear(port, -_BEYOND, obstacles) for port in ports)


def _ahead(end: StripEnd, distance: float) -> Point:
    dx, dy = STEPS[end.heading]
    return end.x + dx * distance, end.y + dy * distance


def _swept(end: StripEnd, distance: float) -> Box:
    """The strip that runs on from this end."""
    dx, dy = (abs(step) * end.width / 2 for step in reversed(STEPS[end.heading]))
    ends = ((end.x, end.y), _ahead(end, distance))
    return bounds_of((x + side * dx, y + side * dy) for x, y in ends for side in (-1, 1))


def _overlap(a: Box, b: Box) -> bool:
    return max(a[0] - b[2], b[0] - a[2], a[1] - b[3], b[1] - a[3]) < -CLOSURE


def _is_clear(end: StripEnd, distance: float, solid: Sequence[Box]) -> bool:
    strip = _swept(end, distance)
    return not any(_overlap(strip, box) for box in solid)


def _keep_out(box: Box, ends: Sequence[StripEnd], clearance: float) -> Box:
    """Where a route's centre line may not run. It may turn at once on a pad of its own width."""
    around = list(pad_box(box, clearance + ends[0].width / 2))
    for end in ends:
        axis, front = end.heading % 2, (end.heading + 2) % 4  # a box's sides are indexed as headings into it
        edge = _swept(end, 0.0)
        if all(abs(box[side] - edge[side]) < CLOSURE for side in (front, 1 - axis, 3 - axis)):
            around[front] = _ahead(end, end.width / 2)[axis]
    return around[0], around[1], around[2], around[3]


def _way_out(end: StripEnd, keep_out: Sequence[Box]) -> float:
    """How far a strip runs straight on before it has room to turn."""
    axis, sign, distance = end.heading % 2, sum(STEPS[end.heading]), end.width / 2
    while inside := [box for box in keep_out if _overlap(_ahead(end, distance) * 2, box)]:
        distance = max(sign * (box[axis + 1 + sign] - (end.x, end.y)[axis]) for box in inside)
    return distance


class _Grid:
    """The lines along the obstacles' edges and through the ends, on which a shortest route lies (Hanan's grid)."""

    def __init__(self, keep_out: Sequence[Box], ends: tuple[Point, Point], frame: Box, pitch: float) -> None:
        """`pitch` is the least distance between two corners."""
        self._pitch = pitch
        lines = []
        for axis in (0, 1):
            wanted = [edge for box in (*keep_out, frame) for edge in box[axis::2]]
            wanted += [end[axis] + shift for end in ends for shift in (-pitch, 0.0, pitch)]
            found = np.unique(np.clip(wanted, frame[axis], frame[axis + 2]))
            lines.append(found[np.diff(found, prepend=-np.inf) > CLOSURE / 10])
        x, y = lines
        self._lines = x.tolist(), y.tolist()
        self._ends = [(int(abs(x - end[0]).argmin()), int(abs(y - end[1]).argmin())) for end in ends]
        # By axis, whether the step from each crossing to the next higher one is barred.
        self._barred = [
            _inside((x[1:] + x[:-1]) / 2, y, keep_out),
            _inside(x, (y[1:] + y[:-1]) / 2, keep_out),
        ]

    def search(self, leaving: int, arriving: int, bend: float) -> list[Leg] | None:
        """Dijkstra's, from the first end to the second."""
        (i, j), goal = self._ends
        came_from: dict[_State, _State | None] = {}
        queue: list[tuple[float, _State, _State | None]] = [(0.0, (i, j, leaving), None)]
        while queue:
            cost, state, before = heapq.heappop(queue)
            if state in came_from:
                continue
            came_from[state] = before
            if state == (*goal, arriving):
                return self._legs_to(state, came_from)
            for heading in (state[2], (state[2] + 1) % 4, (state[2] - 1) % 4):
                turns = heading != state[2]
                if state[:2] == goal and heading == arriving:  # the way into the goal is straight already
                    heapq.heappush(queue, (cost + bend, (*goal, heading), state))
                elif (reached := self._run(state, heading, turns * self._pitch)) and reached not in came_from:
                    heapq.heappush(
                        queue, (cost + self._distance(state, reached) + turns * bend, reached, state)
                    )
        return None

    def _run(self, state: _State, heading: int, least: float) -> _State | None:
        """The first crossing in this heading that is at least so far away, unless something is in the way."""
        (i, j, _), (di, dj), axis = state, STEPS[heading], heading % 2
        while 0 <= (i + di, j + dj)[axis] < len(self._lines[axis]):
            if self._barred[axis][min(i, i + di)][min(j, j + dj)]:
                break
            i, j = i + di, j + dj
            if self._distance(state, (i, j, heading)) > least - CLOSURE:
                return i, j, heading
        return None

    def _distance(self, a: _State, b: _State) -> float:
        x, y = self._lines
        return float(abs(x[a[0]] - x[b[0]]) + abs(y[a[1]] - y[b[1]]))

    def _legs_to(self, last: _State, came_from: dict[_State, _State | None]) -> list[Leg]:
        way = [last]
        while before := came_from[way[-1]]:
            way.append(before)
        return [Leg(b[2], self._distance(a, b)) for a, b in pairwise(reversed(way))]


def _inside(x: np.ndarray, y: np.ndarray, boxes: Sequence[Box]) -> list[list[bool]]:
    """For each x and each y, whether that point lies within a box, and not only on its edge."""
    inside = np.zeros((len(x), len(y)), dtype=bool)
    for left, bottom, right, top in (pad_box(box, -CLOSURE) for box in boxes):
        inside |= np.outer((left < x) & (x < right), (bottom < y) & (y < top))
    return list(inside.tolist())
