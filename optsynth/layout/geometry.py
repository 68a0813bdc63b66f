"""Points, outlines and boxes. All lengths in this package are metres, and y runs upwards."""

from collections.abc import Iterable, Iterator

from optsynth.elements.expression import Expr, Value

Point = tuple[float, float]
Outline = tuple[Point, ...]
Box = tuple[float, float, float, float]
"""Left, bottom, right and top."""

STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))
"""The unit vector of each heading; a heading is an index into `DIRECTIONS`."""

CLOSURE = 1e-6
"""A loop is closed if its ends meet within this distance, which is far below what a fab can resolve."""

TOLERANCE = 1e-8
"""Points lie on a 1 nm grid, so a dimension that is at a limit may read a few nanometres beyond it."""

ROUNDING = 1e-12
"""Far below the grid and far above the error of a board's coordinates in double precision."""


def bounds_of(points: Iterable[Point]) -> Box:
    """The smallest box around the points; without any, the origin."""
    xs, ys = zip(*(list(points) or [(0.0, 0.0)]), strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def bounds_of_all(outlines: Iterable[Outline]) -> Box:
    return bounds_of(point for outline in outlines for point in outline)


def corners(box: Box) -> Outline:
    """Anticlockwise from the bottom left."""
    left, bottom, right, top = box
    return (left, bottom), (right, bottom), (right, top), (left, top)


def centre_of(box: Box) -> Point:
    left, bottom, right, top = box
    return (left + right) / 2, (bottom + top) / 2


def pad_box(box: Box, margin: float) -> Box:
    left, bottom, right, top = box
    return left - margin, bottom - margin, right + margin, top + margin


def edges_of(outline: Outline) -> Iterator[tuple[Point, Point]]:
    """Each edge's start and end, with the one that closes the outline."""
    return zip(outline, outline[1:] + outline[:1], strict=True)


def as_number(value: Value) -> float:
    """A dimension of a placement that was made at the variables' starts, and so holds no expression."""
    assert not isinstance(value, Expr)
    return value


def as_point(spot: tuple[Value, Value]) -> Point:
    return as_number(spot[0]), as_number(spot[1])
