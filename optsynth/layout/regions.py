"""Areas as shapely geometry, and back as outlines."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
import shapely

from optsynth.layout.features import Area, Feature
from optsynth.layout.geometry import ROUNDING, Outline
from optsynth.layout.layers import Layer, Layout

Region: TypeAlias = shapely.Geometry

Artwork: TypeAlias = dict[Layer[Feature], tuple[Feature, ...]]
"""A layout's layers as they are written, in order: the areas of each are merged."""


def convex_region(outline: Outline) -> Region:
    """The points may come in any order."""
    return shapely.convex_hull(shapely.linestrings(outline))


def convex_regions(outlines: Sequence[Outline]) -> np.ndarray:
    """The `convex_region` of each, in one call."""
    owners = np.repeat(np.arange(len(outlines)), [len(outline) for outline in outlines])
    points = [point for outline in outlines for point in outline]
    return shapely.convex_hull(shapely.linestrings(points, indices=owners))


def unite(outlines: Iterable[Outline]) -> Region:
    return shapely.union_all([shapely.make_valid(shapely.polygons(outline)) for outline in outlines])


def grow(region: Region, distance: float) -> Region:
    """Outwards, or inwards by a negative distance, with the corners kept sharp."""
    return shapely.buffer(region, distance, join_style="mitre")


def polygons_in(region: Region) -> list[Region]:
    """Without the lines and points that an intersection can leave. A collection may hold multipolygons."""
    return [part for part in shapely.get_parts(shapely.get_parts(region)) if part.area > 0]


def simple_outlines(region: Region) -> list[Outline]:
    """Anticlockwise outlines that cover the region. Rings are cut in two, since not every format has holes."""
    outlines = []
    pending = polygons_in(region)
    while pending:
        polygon = pending.pop()
        if polygon.interiors:
            left, bottom, right, top = polygon.bounds
            hole_left, _, hole_right, _ = polygon.interiors[0].bounds
            cut = (hole_left + hole_right) / 2
            for half in (shapely.box(left, bottom, cut, top), shapely.box(cut, bottom, right, top)):
                pending += polygons_in(polygon & half)
        else:
            # The normal form runs clockwise from a fixed corner, so the same shape always gives the same text.
            ring = shapely.normalize(shapely.simplify(polygon, ROUNDING)).exterior
            outlines.append(tuple(ring.coords[:0:-1]))
    return sorted(outlines)


def merge_layers(layout: Layout) -> Artwork:
    artwork: Artwork = {}
    for layer, features in layout.by_layer():
        if layer.holds is Area:
            features = tuple(map(Area, simple_outlines(unite(outlines_in(features)))))
        artwork[layer] = features
    return artwork


def outlines_in(features: Iterable[Feature]) -> list[Outline]:
    """Of those that are areas."""
    return [feature.points for feature in features if isinstance(feature, Area)]
