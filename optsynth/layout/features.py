"""The five things that a layer can hold: areas, drills, ends of strips, places and wires.

Each has its entry in `result.json`, in mm. `from_json` raises KeyError, TypeError or ValueError for a bad entry.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from optsynth.elements.keys import DIRECTIONS
from optsynth.layout.geometry import Outline, Point, corners
from optsynth.layout.text import MM, to_mm


@dataclass(frozen=True)
class Area:
    """A filled polygon without holes. A layer's areas may overlap: their union counts."""

    points: Outline

    def to_json(self) -> list[list[float]]:
        return [_point_to_json(point) for point in self.points]

    @staticmethod
    def from_json(entry: Sequence[Sequence[float]]) -> Area:
        try:
            points = tuple(map(_read_point, entry))
        except (TypeError, ValueError):
            points = ()
        if len(points) < 3:
            raise ValueError("a polygon is three or more finite [x, y] points")
        return Area(points)


@dataclass(frozen=True)
class Pour(Area):
    """Ground beside the circuit. It does not count in the circuit's size."""


@dataclass(frozen=True)
class Piece(Area):
    """A convex piece of copper, drawn for `element`. Pieces that share one of their `joints` are joined.

    `role` is strip, junction, mitre, pad, land or seam. `slot` is the distance to the side grounds, if any.
    """

    element: str
    role: str
    joints: frozenset[Hashable]
    heading: int
    slot: float | None

    def extent(self, across: bool = False) -> float:
        """The size along its heading, or across it."""
        axis = (self.heading + across) % 2
        positions = [point[axis] for point in self.points]
        return max(positions) - min(positions)

    @property
    def shorter_side(self) -> float:
        return min(self.extent(), self.extent(across=True))


class Drill(NamedTuple):
    """The plated hole of a via to the ground plane."""

    element: str
    x: float
    y: float
    diameter: float

    def to_json(self) -> dict[str, float]:
        return {"x": to_mm(self.x), "y": to_mm(self.y), "diameter": to_mm(self.diameter)}

    @staticmethod
    def from_json(entry: Mapping[str, Any]) -> Drill:
        return Drill("", *_read_centre(entry), _read_size(entry, "diameter"))


class StripEnd(NamedTuple):
    """The middle of an edge at which a port or a ground is connected. `heading` points into the circuit."""

    x: float
    y: float
    width: float
    heading: int

    def to_json(self) -> dict[str, float | str]:
        return {
            "x": to_mm(self.x),
            "y": to_mm(self.y),
            "width": to_mm(self.width),
            "direction": DIRECTIONS[self.heading],
        }

    @staticmethod
    def from_json(entry: Mapping[str, Any]) -> StripEnd:
        heading = _read_heading(entry)
        return StripEnd(*_read_centre(entry), _read_size(entry, "width"), heading)


class Place(NamedTuple):
    """The centre, heading and size of an element.

    `role` is strip, neck or gap, as in its `Dimensions`, or part. `gap` is bare board inside it.
    """

    name: str
    role: str
    x: float
    y: float
    heading: int
    length: float
    widths: tuple[float, ...]
    gap: float | None = None

    @property
    def outline(self) -> Outline:
        dx, dy = self.length / 2, max(self.widths) / 2
        if self.heading % 2:
            dx, dy = dy, dx
        return corners((self.x - dx, self.y - dy, self.x + dx, self.y + dy))

    def to_json(self) -> dict[str, float | str]:
        return {
            "name": self.name,
            "x": to_mm(self.x),
            "y": to_mm(self.y),
            "direction": DIRECTIONS[self.heading],
            "length": to_mm(self.length),
            "width": to_mm(self.widths[0]),
        }

    @staticmethod
    def from_json(entry: Mapping[str, Any]) -> Place:
        x, y, width, heading = StripEnd.from_json(entry)
        return Place(str(entry.get("name", "")), "part", x, y, heading, _read_size(entry, "length"), (width,))


class Wire(NamedTuple):
    """A bond wire, by its two feet."""

    element: str
    start: Point
    end: Point

    def to_json(self) -> dict[str, str | list[float]]:
        return {"name": self.element, "start": _point_to_json(self.start), "end": _point_to_json(self.end)}

    @staticmethod
    def from_json(entry: Mapping[str, Any]) -> Wire:
        start, end = _read_point(entry["start"]), _read_point(entry["end"])
        return Wire(str(entry.get("name", "")), start, end)


Feature = Area | Drill | StripEnd | Place | Wire


def _point_to_json(point: Point) -> list[float]:
    return [to_mm(point[0]), to_mm(point[1])]


def _read_point(pair: Sequence[float]) -> Point:
    if isinstance(pair, str | Mapping) or len(pair) != 2:
        raise ValueError("a point is [x, y]")
    x, y = float(pair[0]) * MM, float(pair[1]) * MM
    if not math.isfinite(x + y):
        raise ValueError("x and y must be finite")
    return x, y


def _read_centre(entry: Mapping[str, Any]) -> Point:
    return _read_point((entry["x"], entry["y"]))


def _read_size(entry: Mapping[str, Any], key: str) -> float:
    size = float(entry[key]) * MM
    if not 0 < size < math.inf:
        raise ValueError(f"{key} must be positive")
    return size


def _read_heading(entry: Mapping[str, Any]) -> int:
    direction = entry["direction"]
    signed = f"+{direction}" if direction in ("x", "y") else direction
    if signed not in DIRECTIONS:
        raise ValueError(f"direction is {direction!r}, not one of +x, -x, +y, -y")
    return DIRECTIONS.index(signed)
