"""A drawn circuit: what the rule check and the file writers read. Metres, with y upwards."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from optsynth.elements.keys import DIRECTIONS

Point = tuple[float, float]
Outline = tuple[Point, ...]
Box = tuple[float, float, float, float]

STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))
"""The unit vector of each heading; a heading is an index into `DIRECTIONS`."""

CLOSURE = 1e-6
"""A loop is closed if its ends meet within this distance."""

TOLERANCE = 1e-8
"""Points lie on a 1 nm grid, so a dimension that is at a limit may read a few nanometres beyond it."""


class Violation(NamedTuple):
    """`rule` is one of width, gap, overlap, size, vias, length, loop."""

    rule: str
    message: str


class Piece(NamedTuple):
    """A convex piece of copper, drawn for `element`. Pieces that share one of their `joints` are joined.

    `role` is strip, junction, mitre, pad, land or seam. `slot` is the distance to the side grounds, if any.
    """

    element: str
    role: str
    points: Outline
    joints: frozenset[Hashable]
    heading: int
    slot: float | None

    def extent(self, across: bool = False) -> float:
        """The size along its heading, or across it."""
        values = [point[(self.heading + across) % 2] for point in self.points]
        return max(values) - min(values)


class Via(NamedTuple):
    element: str
    x: float
    y: float
    diameter: float


class Terminal(NamedTuple):
    """The middle of an edge at which a port or a ground is connected. `heading` points into the circuit."""

    x: float
    y: float
    width: float
    heading: int


class Place(NamedTuple):
    """The centre, heading and size of something. `gap` is that between an element's own strips."""

    name: str
    kind: str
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


class Wire(NamedTuple):
    element: str
    start: Point
    end: Point


@dataclass(frozen=True)
class Layout:
    """`places` are the elements that have dimensions, `parts` the gaps between chips' pads, and `spaces` the
    room kept for elements without copper. `faults` are what could not be drawn as the netlist says.
    """

    pieces: tuple[Piece, ...]
    vias: tuple[Via, ...]
    ports: tuple[Terminal, ...]
    places: tuple[Place, ...]
    parts: tuple[Place, ...]
    spaces: tuple[Place, ...]
    wires: tuple[Wire, ...]
    pour: tuple[Outline, ...]
    warnings: tuple[str, ...]
    faults: tuple[Violation, ...]

    @property
    def bounds(self) -> Box:
        """Left, bottom, right and top of the circuit, without a coplanar board's side grounds."""
        outlines = [piece.points for piece in self.pieces] + [space.outline for space in self.spaces]
        return bounds_of(point for outline in outlines for point in outline)

    @property
    def size(self) -> tuple[float, float]:
        left, bottom, right, top = self.bounds
        return right - left, top - bottom

    def to_json(self) -> dict[str, Any]:
        """The geometry in mm."""
        outlines = [piece.points for piece in self.pieces] + list(self.pour)
        return {
            "polygons": [[[mm(x), mm(y)] for x, y in outline] for outline in outlines],
            "vias": [{"x": mm(v.x), "y": mm(v.y), "diameter": mm(v.diameter)} for v in self.vias],
            "ports": [
                {"x": mm(p.x), "y": mm(p.y), "width": mm(p.width), "direction": DIRECTIONS[p.heading]}
                for p in self.ports
            ],
            "parts": [
                {
                    "name": p.name,
                    "x": mm(p.x),
                    "y": mm(p.y),
                    "direction": DIRECTIONS[p.heading],
                    "length": mm(p.length),
                    "width": mm(p.widths[0]),
                }
                for p in self.parts
            ],
            "wires": [
                {"name": w.element, "start": list(map(mm, w.start)), "end": list(map(mm, w.end))}
                for w in self.wires
            ],
        }


def bounds_of(points: Iterable[Point]) -> Box:
    xs, ys = zip(*(list(points) or [(0.0, 0.0)]), strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def corners(box: Box) -> Outline:
    left, bottom, right, top = box
    return (left, bottom), (right, bottom), (right, top), (left, top)


def mm(length: float) -> float:
    """Millimetres, to the nanometre and with no negative zero."""
    return round(float(length) * 1e3, 6) + 0.0


def decimal(length: float, digits: int = 6) -> str:
    """Millimetres as text, with no exponent and no trailing zeros."""
    return f"{round(float(length) * 1e3, digits) + 0.0:.{digits}f}".rstrip("0").rstrip(".")


def at(x: float, y: float) -> str:
    return f"at ({decimal(x, 2)}, {decimal(y, 2)}) mm"


def listed(names: Iterable[str], most: int = 6) -> str:
    unique = list(dict.fromkeys(names))
    rest = f" and {len(unique) - most} more" if len(unique) > most else ""
    return ", ".join(unique[:most]) + rest


def printable(text: str, most: int = 80) -> str:
    """A user's text on one line, without control characters."""
    return "".join(c if c.isprintable() else " " for c in text[:most])
