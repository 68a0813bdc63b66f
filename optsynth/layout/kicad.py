"""A KiCad footprint, in the format of KiCad 6, which later versions read too.

The copper is graphics, and the footprint is a net tie by its first keywords. Pads 1 to n are the ports, and
pad n + 1 is the ground: every via, and a spot on each part of a coplanar pour.
"""

import re
from collections.abc import Iterator, Sequence

import shapely

from optsynth.elements.packages import ANNULAR_RING
from optsynth.layout.geometry import STEPS, Layout, Outline, Point, Terminal, bounds_of, decimal, printable
from optsynth.layout.pour import NARROWEST_GROUND
from optsynth.layout.regions import Region, convex, grown, merged, polygons_in

_COURTYARD = 0.25e-3


def footprint(layout: Layout, copper: Sequence[Outline], name: str) -> str:
    outlines = [*copper, *(space.outline for space in layout.spaces)]
    left, bottom, right, top = bounds_of(point for outline in outlines for point in outline)
    middle = (left + right) / 2
    items = [
        '(layer "F.Cu")',
        f"(descr {_quoted(name)})",
        '(tags "net tie")',
        "(attr smd exclude_from_pos_files exclude_from_bom)",
        _text("reference", "REF**", (middle, top + 1.2e-3), "F.SilkS", 1.0),
        _text("value", name, (middle, bottom - 1.2e-3), "F.Fab", 1.0),
        _frame((left - _COURTYARD, bottom - _COURTYARD), (right + _COURTYARD, top + _COURTYARD), "F.CrtYd"),
    ]
    for outline in copper:
        points = " ".join(f"(xy {_xy(point)})" for point in outline)
        items.append(f'(fp_poly (pts {points}) (layer "F.Cu") (width 0) (fill solid))')
    for mark in (*layout.parts, *layout.spaces):
        items.append(_frame(mark.outline[0], mark.outline[2], "F.Fab"))
        items.append(_text("user", mark.name, (mark.x, mark.y), "F.Fab", 0.4))
    for wire in layout.wires:
        items.append(
            f'(fp_line (start {_xy(wire.start)}) (end {_xy(wire.end)}) (layer "F.Fab") (width 0.025))'
        )
    items += _pads(layout, merged(copper))
    body = "".join(f"  {item}\n" for item in items)
    return f'(footprint "{_title(name)}" (version 20211014) (generator optsynth)\n{body})\n'


def _title(name: str) -> str:
    """The name in any script, without the signs that KiCad or a file system gives a meaning to."""
    title = re.sub(r"[^A-Za-z0-9._+\xa1-\U0010ffff-]+", "_", printable(name))
    return title if title.strip("._") else "layout"


def _pads(layout: Layout, copper: Region) -> Iterator[str]:
    for number, port in enumerate(layout.ports, 1):
        if (outline := _port_pad(port, copper)) is not None:
            yield _pad(str(number), outline, '"F.Cu" "F.Mask"')
    for piece in layout.pieces:
        if piece.role == "pad":  # the copper is there already: these open the mask and the stencil
            yield _pad("", piece.points, '"F.Paste" "F.Mask"')
    ground = str(len(layout.ports) + 1)
    for via in layout.vias:
        size = decimal(via.diameter + 2 * ANNULAR_RING)
        yield (
            f'(pad "{ground}" thru_hole circle (at {_xy((via.x, via.y))}) (size {size} {size}) '
            f"(drill {decimal(via.diameter)}) (layers *.Cu) (zone_connect 2))"
        )
    for part in polygons_in(merged(layout.pour)):
        if not (inner := grown(part, -NARROWEST_GROUND)).is_empty:
            spot = grown(inner.representative_point(), NARROWEST_GROUND / 2)
            yield _pad(ground, tuple(spot.exterior.coords), '"F.Cu"')


def _port_pad(port: Terminal, copper: Region) -> Outline | None:
    """A rectangle at the port that adds no copper and leaves room for the next pad, if there is copper."""
    dx, dy = STEPS[port.heading]
    inside = grown(copper, 2e-9)

    def rectangle(depth: float, width: float) -> Outline:
        return tuple(
            (port.x + dx * a - dy * b, port.y + dy * a + dx * b)
            for a in (0, depth)
            for b in (-width / 2, width / 2)
        )

    sizes = [(port.width / 2**n, port.width * share) for n in range(1, 8) for share in (1, 0.9, 0.5, 0.2)]
    for depth, width in sorted(sizes, key=lambda size: -min(size[0], port.width / 8) * size[1]):
        if width > 0 and shapely.covers(inside, convex(rectangle(depth, width))):
            return rectangle(depth, width)
    return None


def _pad(number: str, outline: Outline, layers: str) -> str:
    left, bottom, right, top = bounds_of(outline)
    centre = _xy(((left + right) / 2, (bottom + top) / 2))
    size = f"{decimal(right - left)} {decimal(top - bottom)}"
    return f'(pad "{number}" smd rect (at {centre}) (size {size}) (layers {layers}))'


def _xy(point: Point) -> str:
    return f"{decimal(point[0])} {decimal(-point[1])}"  # KiCad's y runs down


def _frame(start: Point, end: Point, layer: str) -> str:
    return f'(fp_rect (start {_xy(start)}) (end {_xy(end)}) (layer "{layer}") (width 0.05) (fill none))'


def _text(kind: str, text: str, point: Point, layer: str, size: float) -> str:
    font = f"(effects (font (size {size} {size}) (thickness {0.15 * size:g})))"
    return f'(fp_text {kind} {_quoted(text)} (at {_xy(point)}) (layer "{layer}") {font})'


def _quoted(text: str) -> str:
    # KiCad would expand ${NAME}, and take braces after ^, _ or ~ for markup.
    plain = printable(text).replace("{", "(").replace("}", ")")
    return '"' + plain.replace("\\", "\\\\").replace('"', '\\"') + '"'
