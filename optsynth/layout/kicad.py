"""A KiCad footprint, in the format of KiCad 6, which later versions read too.

The copper is graphics, and the footprint is a net tie by its first keywords. Pads 1 to n are the ports, and
pad n + 1 is the ground: every via, and a spot on each part of a coplanar pour.
"""

import re
from collections.abc import Iterator

import shapely

from optsynth.elements.packages import ANNULAR_RING
from optsynth.layout.features import Area, Feature, Place, StripEnd, Wire
from optsynth.layout.geometry import STEPS, Outline, Point, bounds_of, bounds_of_all, centre_of, pad_box
from optsynth.layout.layers import TOP_COPPER, Layout
from optsynth.layout.pour import NARROWEST_GROUND
from optsynth.layout.regions import Artwork, Region, convex_region, grow, outlines_in, polygons_in, unite
from optsynth.layout.text import format_downwards, format_mm, printable

_COURTYARD = 0.25e-3  # beyond the copper, as in KiCad's own libraries
_TITLE_OFFSET = (
    1.2e-3  # from the copper to the middle of the reference and the value, which clears the courtyard
)
_TITLE_HEIGHT, _NAME_HEIGHT = 1.0, 0.4  # mm; a part's name has to fit on a small chip
_SNAPPING = 2e-9  # the most by which the grid moves an edge
# A port's pad is the largest of these rectangles that lies on the copper; sizes are shares of the port's width.
_PAD_DEPTHS = tuple(1 / 2**n for n in range(1, 8))
_PAD_WIDTHS = (1, 0.9, 0.5, 0.2)
_DEEP_ENOUGH = 1 / 8  # beyond this, more width is worth more than more depth


def format_footprint(layout: Layout, artwork: Artwork, name: str) -> str:
    copper = outlines_in(artwork[TOP_COPPER])
    left, bottom, right, top = box = bounds_of_all([*copper, *(space.outline for space in layout.spaces)])
    middle, courtyard = (left + right) / 2, pad_box(box, _COURTYARD)
    items = [
        '(layer "F.Cu")',
        f"(descr {_quote(name)})",
        '(tags "net tie")',
        "(attr smd exclude_from_pos_files exclude_from_bom)",
        _text("reference", "REF**", (middle, top + _TITLE_OFFSET), "F.SilkS", _TITLE_HEIGHT),
        _text("value", name, (middle, bottom - _TITLE_OFFSET), "F.Fab", _TITLE_HEIGHT),
        _frame(courtyard[:2], courtyard[2:], "F.CrtYd"),
    ]
    for layer, features in artwork.items():
        if layer.kicad:
            for feature in features:
                items += _graphics(feature, layer.kicad)
    items += _pads(layout, unite(copper))
    body = "".join(f"  {item}\n" for item in items)
    return f'(footprint "{_title(name)}" (version 20211014) (generator optsynth)\n{body})\n'


def _title(name: str) -> str:
    """The name in any script, without the signs that KiCad or a file system gives a meaning to."""
    title = re.sub(r"[^A-Za-z0-9._+\xa1-\U0010ffff-]+", "_", printable(name))
    return title if title.strip("._") else "layout"


def _graphics(feature: Feature, layer: str) -> Iterator[str]:
    if isinstance(feature, Area):
        points = " ".join(f"(xy {format_downwards(point)})" for point in feature.points)
        yield f'(fp_poly (pts {points}) (layer "{layer}") (width 0) (fill solid))'
    elif isinstance(feature, Place):
        yield _frame(feature.outline[0], feature.outline[2], layer)
        yield _text("user", feature.name, (feature.x, feature.y), layer, _NAME_HEIGHT)
    elif isinstance(feature, Wire):
        start, end = format_downwards(feature.start), format_downwards(feature.end)
        yield f'(fp_line (start {start}) (end {end}) (layer "{layer}") (width 0.025))'


def _pads(layout: Layout, copper: Region) -> Iterator[str]:
    """The ports, the chips' openings, the vias, and a ground pad inside each part of a pour."""
    for number, port in enumerate(layout.ports, 1):
        if (outline := _port_pad(port, copper)) is not None:
            yield _pad(str(number), outline, '"F.Cu" "F.Mask"')
    for piece in layout.pieces:
        if piece.role == "pad":  # the copper is there already: these open the mask and the stencil
            yield _pad("", piece.points, '"F.Paste" "F.Mask"')
    ground = str(len(layout.ports) + 1)
    for via in layout.vias:
        size = format_mm(via.diameter + 2 * ANNULAR_RING)
        yield (
            f'(pad "{ground}" thru_hole circle (at {format_downwards((via.x, via.y))}) (size {size} {size}) '
            f"(drill {format_mm(via.diameter)}) (layers *.Cu) (zone_connect 2))"
        )
    for part in polygons_in(unite(layout.pour)):
        if not (inner := grow(part, -NARROWEST_GROUND)).is_empty:
            spot = grow(inner.representative_point(), NARROWEST_GROUND / 2)
            yield _pad(ground, tuple(spot.exterior.coords), '"F.Cu"')


def _port_pad(port: StripEnd, copper: Region) -> Outline | None:
    """A rectangle at the port that adds no copper and leaves room for the next pad, if there is copper."""
    dx, dy = STEPS[port.heading]
    inside = grow(copper, _SNAPPING)

    def rectangle(depth: float, width: float) -> Outline:
        return tuple(
            (port.x + dx * along - dy * across, port.y + dy * along + dx * across)
            for along in (0, depth)
            for across in (-width / 2, width / 2)
        )

    def merit(size: tuple[float, float]) -> float:
        depth, width = size
        return min(depth, _DEEP_ENOUGH * port.width) * width

    sizes = [(port.width * deep, port.width * wide) for deep in _PAD_DEPTHS for wide in _PAD_WIDTHS]
    for depth, width in sorted(sizes, key=merit, reverse=True):
        if width > 0 and shapely.covers(inside, convex_region(rectangle(depth, width))):
            return rectangle(depth, width)
    return None


def _pad(number: str, outline: Outline, layers: str) -> str:
    left, bottom, right, top = box = bounds_of(outline)
    centre = format_downwards(centre_of(box))
    size = f"{format_mm(right - left)} {format_mm(top - bottom)}"
    return f'(pad "{number}" smd rect (at {centre}) (size {size}) (layers {layers}))'


def _frame(start: Point, end: Point, layer: str) -> str:
    ends = f"(start {format_downwards(start)}) (end {format_downwards(end)})"
    return f'(fp_rect {ends} (layer "{layer}") (width 0.05) (fill none))'


def _text(kind: str, text: str, point: Point, layer: str, size: float) -> str:
    font = f"(effects (font (size {size} {size}) (thickness {0.15 * size:g})))"
    return f'(fp_text {kind} {_quote(text)} (at {format_downwards(point)}) (layer "{layer}") {font})'


def _quote(text: str) -> str:
    # KiCad would expand ${NAME}, and take braces after ^, _ or ~ for markup.
    plain = printable(text).replace("{", "(").replace("}", ")")
    return '"' + plain.replace("\\", "\\\\").replace('"', '\\"') + '"'
