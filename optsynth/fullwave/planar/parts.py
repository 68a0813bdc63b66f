"""The port of a chip part: a sheet of copper over its gap, with a source that is spread evenly along it.

Shorted, the sheet is a piece of strip, with a strip's inductance and capacitance to the ground. The port's current
is the mean of that over the gap.
"""

import numpy as np
import shapely

from optsynth.fullwave.planar.vectors import dot

_INSIDE = 0.02  # of a gap's length: a cell belongs to the part if it reaches this far in
_FAR = 1e6  # lengths of the gap


def rises_over_gap(gap: np.ndarray, corners: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
    """The source's voltage between each pair of neighbouring cells, which have these corners, for 1 V in all.

    Each cell takes the mean over itself of a ramp from 0 to 1 along the gap. So the voltages sum to nothing round
    any loop within the copper, however the cells lie.
    """
    along, across = gap[1] - gap[0], gap[3] - gap[0]
    offset = corners - gap[0]
    scaled = np.stack(
        [dot(offset, along) / dot(along, along), dot(offset, across) / dot(across, across)], axis=-1
    )
    outlines = shapely.polygons(scaled)  # the gap is now the unit square
    inside = shapely.intersects(outlines, shapely.box(_INSIDE, 0, 1 - _INSIDE, 1))
    ramp = (scaled[..., 0].mean(axis=1) > 0.5).astype(float)
    ramp[inside] = _mean_beyond(outlines[inside], 0.0) - _mean_beyond(outlines[inside], 1.0)
    first, second = neighbours.T
    return np.where(inside[first] | inside[second], ramp[second] - ramp[first], 0.0)


def _mean_beyond(outlines: np.ndarray, start: float) -> np.ndarray:
    """The mean of max(0, x - start) over each polygon."""
    beyond = shapely.clip_by_rect(outlines, start, -_FAR, _FAR, _FAR)
    centres = shapely.bounds(shapely.centroid(beyond))[:, 0]  # NaN where nothing is left
    return np.nan_to_num(centres - start) * shapely.area(beyond) / shapely.area(outlines)
