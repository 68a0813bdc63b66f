"""The layout as a picture: true to scale for the file, and with labels for the report."""

from collections.abc import Iterator, Sequence
from html import escape

from optsynth.layout.features import Area, Drill, Feature, Place, Wire
from optsynth.layout.geometry import Box, bounds_of_all, corners, pad_box
from optsynth.layout.labels import FONT_PIXELS, Labels, format_path
from optsynth.layout.layers import BOARD_COLOUR, TOP_COPPER, Layout, Paint
from optsynth.layout.regions import Artwork, merge_layers, outlines_in
from optsynth.layout.text import format_downwards, format_mm, printable

POUR_VEIL = 0.5  # the opacity of the board's colour over a pour, so that the strips stand out

_MARGIN, _PEN = 1e-3, 0.04e-3  # of the picture that is true to scale
# The labelled picture is sized for a page's column, on which text is to have its usual size.
_FONTS_ACROSS = 62
_ASPECT = 1.4  # a layout taller than this width over height is scaled by its height
_LEAST_SPAN = 8e-3  # a smaller layout is not blown up to the column's width
_PENS_PER_FONT = 14
_BODY_LENGTH, _BODY_WIDTH = 1.8, 0.8  # a chip's body against the gap between its pads


def draw_to_scale(layout: Layout, artwork: Artwork, name: str) -> str:
    """One unit is 1 mm, and it prints at its true size."""
    left, bottom, right, top = box = pad_box(_extent(layout), _MARGIN)
    size = f'width="{format_mm(right - left)}mm" height="{format_mm(top - bottom)}mm"'
    return _document(box, size, name, list(_draw_layers(layout, artwork, _PEN)))


def draw_annotated(layout: Layout, name: str) -> str:
    """An `<svg>` element with port numbers, names, strips' width by length in mm, and the overall size."""
    left, bottom, right, top = extent = _extent(layout)
    font = max(right - left, _ASPECT * (top - bottom), _LEAST_SPAN) / _FONTS_ACROSS
    labels = Labels(layout, font)
    left, bottom, right, top = box = pad_box(bounds_of_all(map(corners, (extent, *labels.taken))), font)
    pixels_per_metre = FONT_PIXELS / font
    size = f'width="{(right - left) * pixels_per_metre:.0f}" height="{(top - bottom) * pixels_per_metre:.0f}"'
    layers = _draw_layers(layout, merge_layers(layout), font / _PENS_PER_FONT)
    return _document(box, size, name, [*layers, *labels.items])


def _draw_layers(layout: Layout, artwork: Artwork, pen: float) -> Iterator[str]:
    for layer, features in artwork.items():
        if layer.paint is None or not features:
            continue
        if layer.holds is Area:
            path = format_path(outlines_in(features))
            yield f'<path class="{layer.name}" d="{path}" {_fill(layer.paint)}/>'
        else:
            yield from (_draw_feature(feature, layer.paint, pen) for feature in features)
        if layer is TOP_COPPER and layout.pour:
            yield f'<path d="{format_path(layout.pour)}" {_fill(Paint(BOARD_COLOUR, POUR_VEIL))}/>'


def _draw_feature(feature: Feature, paint: Paint, pen: float) -> str:
    """A via, a wire or a place. Ports are shown by the labels."""
    stroke = f'stroke="{paint.colour}" stroke-width="{format_mm(pen)}"'
    if isinstance(feature, Drill):
        centre = f'cx="{format_mm(feature.x)}" cy="{format_mm(-feature.y)}"'
        return f'<circle {centre} r="{format_mm(feature.diameter / 2)}" {_fill(paint)}/>'
    if isinstance(feature, Wire):
        path = f"M{format_downwards(feature.start)}L{format_downwards(feature.end)}"
        return f'<path d="{path}" {stroke} stroke-linecap="round"/>'
    assert isinstance(feature, Place)
    if paint.filled:
        length, width = _BODY_LENGTH * feature.length, _BODY_WIDTH * feature.widths[0]
        body = feature._replace(length=length, widths=(width,))
        return f'<path d="{format_path([body.outline])}" {_fill(paint)}/>'
    dashes = f'stroke-dasharray="{format_mm(4 * pen)}"'
    return f'<path d="{format_path([feature.outline])}" fill="none" {stroke} {dashes}/>'


def _fill(paint: Paint) -> str:
    opacity = f' fill-opacity="{paint.opacity}"' if paint.opacity < 1 else ""
    return f'fill="{paint.colour}"{opacity}'


def _document(box: Box, size: str, name: str, items: Sequence[str]) -> str:
    left, bottom, right, top = box
    view = f"{format_downwards((left, top))} {format_mm(right - left)} {format_mm(top - bottom)}"
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{view}" font-family="sans-serif">'
    board = f'<path d="{format_path([corners(box)])}" fill="{BOARD_COLOUR}"/>'
    return "\n".join([head, f"<title>{escape(printable(name))}</title>", board, *items, "</svg>", ""])


def _extent(layout: Layout) -> Box:
    """The box around the circuit and every area that is painted."""
    painted = [feature for layer, features in layout.by_layer() if layer.paint for feature in features]
    return bounds_of_all([corners(layout.bounds), *outlines_in(painted)])
