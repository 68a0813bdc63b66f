"""DXF in its R12 form, which every CAD and field solver reads. Units are mm.

A file is a run of tags, each a group code and a value. Code 0 begins an entity, 2 is a name, 8 a layer, 10, 20 and
30 a point's x, y and z, 40 a size, 62 a colour, and 70 a count or flags.
"""

from collections.abc import Sequence

from optsynth.layout.features import Area, Drill, Feature, Place, StripEnd
from optsynth.layout.geometry import Outline, Point
from optsynth.layout.layers import DxfLayer
from optsynth.layout.regions import Artwork
from optsynth.layout.text import format_mm, printable

Tags = list[tuple[int, object]]

_MILLIMETRES = 4  # as $INSUNITS
_TEXT_HEIGHT = 0.4  # mm, about that of a small chip
_LONGEST_TEXT = 36  # a value holds 255 characters, and an escaped one takes seven


def format_dxf(artwork: Artwork) -> str:
    layers = list(dict.fromkeys(layer.dxf for layer in artwork if layer.dxf))
    entities: Tags = []
    for layer, features in artwork.items():
        if layer.dxf:
            for number, feature in enumerate(features, 1):
                entities += _entities(layer.dxf.name, feature, number)
    tags = [
        *_section("HEADER", [(9, "$ACADVER"), (1, "AC1009"), (9, "$INSUNITS"), (70, _MILLIMETRES)]),
        *_section("TABLES", _tables(layers)),
        *_section("ENTITIES", entities),
        (0, "EOF"),
    ]
    return "".join(f"{code:3}\n{value}\n" for code, value in tags)


def _section(name: str, tags: Tags) -> Tags:
    return [(0, "SECTION"), (2, name), *tags, (0, "ENDSEC")]


def _tables(layers: Sequence[DxfLayer]) -> Tags:
    """One solid line type, and the layers that use it."""
    tags: Tags = [(0, "TABLE"), (2, "LTYPE"), (70, 1)]
    tags += [(0, "LTYPE"), (2, "CONTINUOUS"), (70, 0), (3, "Solid"), (72, 65), (73, 0), (40, 0.0)]
    tags += [(0, "ENDTAB"), (0, "TABLE"), (2, "LAYER"), (70, len(layers))]
    for name, colour in layers:
        tags += [(0, "LAYER"), (2, name), (70, 0), (62, colour), (6, "CONTINUOUS")]
    return [*tags, (0, "ENDTAB")]


def _entities(layer: str, feature: Feature, number: int) -> Tags:
    """`number` counts the layer's features from 1."""
    if isinstance(feature, Area):
        return _polyline(layer, feature.points)
    if isinstance(feature, Drill):
        radius = format_mm(feature.diameter / 2)
        return [(0, "CIRCLE"), (8, layer), *_point((feature.x, feature.y)), (40, radius)]
    if isinstance(feature, StripEnd):
        return _text(layer, (feature.x, feature.y), f"P{number}")
    if isinstance(feature, Place):
        return _polyline(layer, feature.outline) + _text(layer, (feature.x, feature.y), feature.name)
    return [(0, "LINE"), (8, layer), *_point(feature.start), *_point(feature.end, 11)]


def _point(point: Point, code: int = 10) -> Tags:
    return [(code, format_mm(point[0])), (code + 10, format_mm(point[1])), (code + 20, 0)]


def _polyline(layer: str, outline: Outline) -> Tags:
    """Tag 66 says that vertices follow, and the flag 1 that the line is closed."""
    tags: Tags = [(0, "POLYLINE"), (8, layer), (66, 1), *_point((0.0, 0.0)), (70, 1)]
    for point in outline:
        tags += [(0, "VERTEX"), (8, layer), *_point(point)]
    return [*tags, (0, "SEQEND"), (8, layer)]


def _text(layer: str, point: Point, text: str) -> Tags:
    escaped = "".join(map(_escape, printable(text, _LONGEST_TEXT)))
    return [(0, "TEXT"), (8, layer), *_point(point), (40, _TEXT_HEIGHT), (1, escaped)]


def _escape(character: str) -> str:
    """Backslash, caret and per cent begin formatting codes. An escape has four hex digits."""
    if character.isascii() and character not in "\\^%":
        return character
    return f"\\U+{min(ord(character), 0xFFFD):04X}"
