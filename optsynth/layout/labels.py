"""The lettering of the report's layout picture, as SVG: ports, names, dimensions and the overall size.

Distances are counted in font sizes, so that the lettering looks the same on a board of any size.
"""

from collections.abc import Iterator, Sequence
from html import escape

from optsynth.layout.features import Place, StripEnd
from optsynth.layout.geometry import STEPS, Box, Outline, Point, bounds_of
from optsynth.layout.layers import INK, Layout
from optsynth.layout.text import format_downwards, format_mm, printable

FONT_PIXELS = 13  # the size of the page's small text

_PORT_COLOUR = "#1558b0"
_LETTER_WIDTH = 0.58  # the mean, in a sans-serif font
_LINE_HEIGHT = 1.15
_BASELINE = 0.35  # below the middle of a line
_PADDING_X, _PADDING_Y = 0.4, 0.2
_ARROW_LENGTH, _ARROW_HALF_WIDTH, _PORT_NUMBER_DISTANCE = 0.8, 0.4, 1.7
_LEADER_FIRST, _LEADER_STEP = 0.3, 0.6  # beyond the strip's edge; a step is about half a line
_MOST_LEADER_STEPS = 80  # nearly the picture's width
_SLIDE = 0.9  # of half a label: as far as it can move sideways and still meet its leader
_MOST_DIMENSIONED = 40  # more labels cannot be read
_LONGEST_LINE = 28  # characters


class Labels:
    """`items` are the SVG elements, and `taken` the boxes that they and the copper cover."""

    def __init__(self, layout: Layout, font: float) -> None:
        """`font` is the font size in metres of the board. What is labelled first gets the nearest spots."""
        self._font = font
        self.items: list[str] = []
        self.taken = [bounds_of(piece.points) for piece in layout.pieces]
        self.taken += [bounds_of(space.outline) for space in layout.spaces]
        for number, port in enumerate(layout.ports, 1):
            self._label_port(number, port)
        for place in (*layout.parts, *layout.spaces):
            self._label_place(place, [place.name])
        dimensioned = [place for place in layout.places if place.role != "neck"]
        for place in sorted(dimensioned, key=lambda place: -place.length)[:_MOST_DIMENSIONED]:
            self._label_place(place, [place.name, *_dimensions(place)])
        self._label_size(layout)

    def _label_port(self, number: int, port: StripEnd) -> None:
        """An arrow into the circuit, with the number behind it."""
        font, (dx, dy) = self._font, STEPS[port.heading]

        def behind(distance: float) -> Point:
            return port.x - dx * font * distance, port.y - dy * font * distance

        x, y = behind(_ARROW_LENGTH)
        barbs = (
            (x + side * dy * font, y + side * dx * font) for side in (_ARROW_HALF_WIDTH, -_ARROW_HALF_WIDTH)
        )
        arrow = ((port.x, port.y), *barbs)
        self.items.append(f'<path d="{format_path([arrow])}" fill="{_PORT_COLOUR}"/>')
        self.taken.append(bounds_of(arrow))
        self._write([f"P{number}"], behind(_PORT_NUMBER_DISTANCE), _PORT_COLOUR)

    def _label_place(self, place: Place, lines: Sequence[str]) -> None:
        """At the nearest free spot, with a leader to what it names. If there is none, the label is left out."""
        lines = [printable(line, _LONGEST_LINE) for line in lines]
        for leader_end, centre in self._spots_beside(place, lines):
            box = self._box(lines, centre)
            if not any(_overlap(box, taken) for taken in self.taken):
                leader = ((place.x, place.y), leader_end)
                self._draw_line(*leader)
                self.taken.append(bounds_of(leader))
                self._write(lines, centre)
                return

    def _spots_beside(self, place: Place, lines: Sequence[str]) -> Iterator[tuple[Point, Point]]:
        """The leader's end and the label's centre: the nearest first, and centred on the leader before slid."""
        _, _, half_x, half_y = self._box(lines, (0.0, 0.0))
        sides = ((1, 0), (-1, 0), (0, 1), (0, -1)) if place.heading % 2 else ((0, 1), (0, -1))
        for step in range(_MOST_LEADER_STEPS):
            reach = max(place.widths) / 2 + (_LEADER_FIRST + _LEADER_STEP * step) * self._font
            for slide in (0, 1, -1):
                for dx, dy in sides:
                    x = place.x + dx * (reach + half_x) + slide * dy * half_x * _SLIDE
                    y = place.y + dy * (reach + half_y) + slide * dx * half_y * _SLIDE
                    yield (place.x + dx * reach, place.y + dy * reach), (x, y)

    def _label_size(self, layout: Layout) -> None:
        """Dimension lines below and to the right of all else."""
        left, bottom, right, top = layout.bounds
        font, tick = self._font, self._font / 2
        x = max((box[2] for box in self.taken), default=right) + font
        y = min((box[1] for box in self.taken), default=bottom) - font
        self._draw_line((left, y + tick), (left, y), (right, y), (right, y + tick))
        self._draw_line((x - tick, bottom), (x, bottom), (x, top), (x - tick, top))
        wide, high = (f"{format_mm(side, 2)} mm" for side in layout.size)
        self._write([wide], ((left + right) / 2, y - font))
        self._write([high], (x + (len(high) * _LETTER_WIDTH / 2 + 0.5) * font, (bottom + top) / 2))

    def _box(self, lines: Sequence[str], centre: Point) -> Box:
        dx = (max(map(len, lines)) * _LETTER_WIDTH + _PADDING_X) * self._font / 2
        dy = (len(lines) * _LINE_HEIGHT + _PADDING_Y) * self._font / 2
        return centre[0] - dx, centre[1] - dy, centre[0] + dx, centre[1] + dy

    def _write(self, lines: Sequence[str], centre: Point, colour: str = INK) -> None:
        self.taken.append(self._box(lines, centre))
        # Scaled from a usual size, since renderers round or refuse very small fonts.
        scale = format_mm(self._font / FONT_PIXELS)
        for row, line in enumerate(lines):
            rows_up = (len(lines) - 1) / 2 - row
            y = centre[1] + rows_up * _LINE_HEIGHT * self._font - _BASELINE * self._font
            self.items.append(
                f'<text transform="translate({format_downwards((centre[0], y))}) scale({scale})" '
                f'font-size="{FONT_PIXELS}" text-anchor="middle" fill="{colour}">{escape(line)}</text>'
            )

    def _draw_line(self, *points: Point) -> None:
        path = "M" + "L".join(map(format_downwards, points))
        stroke = f'stroke="{INK}" stroke-opacity="0.6" stroke-width="{format_mm(self._font / 16)}"'
        self.items.append(f'<path d="{path}" fill="none" {stroke}/>')


def format_path(outlines: Sequence[Outline]) -> str:
    """Closed outlines as the `d` of an SVG path."""
    return "".join("M" + "L".join(map(format_downwards, outline)) + "Z" for outline in outlines)


def _overlap(a: Box, b: Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def _dimensions(place: Place) -> list[str]:
    gap = [] if place.gap is None else [f"gap {format_mm(place.gap, 3)}"]
    widths = "→".join(format_mm(width, 3) for width in place.widths)
    return gap if place.role == "gap" else [f"{widths} × {format_mm(place.length, 3)}", *gap]
