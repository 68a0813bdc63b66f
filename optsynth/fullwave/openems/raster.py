"""Metal and vias on the mesh, true to a fraction of a cell.

A Yee mesh is a network of capacitors (electric edges) and inductors (magnetic faces). Metal can only short
whole edges, so alone it would move in steps of a cell. Scaling the capacitor and the inductor next to the metal
moves its effective edge continuously, and is written as small boxes of material around the points at which
openEMS samples them: a quarter of a cell off each edge and face.
"""

from typing import NamedTuple

import numpy as np
import shapely

from optsynth.fullwave.geometry import TOUCHING, Via, outline
from optsynth.fullwave.openems.mesh import Mesh, edge_inset

HAIR = TOUCHING / 100  # keeps a point on a mesh line inside a box in spite of rounding
SCALE_RANGE = (0.3, 6.0)  # of a capacitor; wider would shorten the time step
INNER_CORNER = 3.4  # fitted so that a strip at 45° is as fast as one along the mesh
NEGLIGIBLE = 0.005

Span = tuple[float, float]
Box = tuple[Span, Span, Span]


class Patch(NamedTuple):
    """A box of material."""

    box: Box
    er: float
    mur: float


class Cuts(NamedTuple):
    """The mesh edges of the surface along one axis, as (along, across)."""

    shorted: np.ndarray
    scale: np.ndarray  # of the capacitor
    slanted: np.ndarray  # crossed by a slanted stretch of the outline


def oriented(axis: int, along: Span, across: Span, z: Span) -> Box:
    return (along, across, z) if axis == 0 else (across, along, z)


def around(lines: np.ndarray, first: int, last: int, cells: float) -> Span:
    """From line `first` to line `last`, and a fraction of a cell beyond each."""
    below = lines[first] - lines[max(first - 1, 0)]
    above = lines[min(last + 1, len(lines) - 1)] - lines[last]
    return lines[first] - cells * below, lines[last] + cells * above


def metal_nodes(metal: shapely.Geometry, mesh: Mesh) -> np.ndarray:
    """Which (x, y) nodes of the surface are metal."""
    x, y, _ = mesh.lines
    return shapely.intersects_xy(metal.buffer(HAIR, join_style="mitre"), x[:, None], y[None, :])


def rasterise_sheet(metal: shapely.Geometry, mesh: Mesh, er: float) -> tuple[list[Box], list[Patch]]:
    """The shorted runs of mesh edges, and the patches that put the metal's outline in its true place."""
    nodes = metal_nodes(metal, mesh)
    height, reach = mesh.height, 0.3 * mesh.surface_cell
    wires, patches, face_scales = [], [], []
    for axis, inside in enumerate((nodes, nodes.T)):
        along, across = mesh.lines[axis], mesh.lines[1 - axis]
        cuts = cut_edges(metal, inside, mesh, axis)
        for j, row in enumerate(cuts.shorted.T):
            for first, last in np.flatnonzero(np.diff(np.r_[0, row, 0])).reshape(-1, 2):
                wires.append(oriented(axis, (along[first], along[last]), _thin(across[j]), _thin(height)))
        for i, j in np.argwhere(abs(cuts.scale - 1) > NEGLIGIBLE):
            spans, scale = (_middle(along, i), around(across, j, j, 0.3)), cuts.scale[i, j]
            patches.append(Patch(oriented(axis, *spans, (height - reach, height)), er * scale, 1))
            patches.append(Patch(oriented(axis, *spans, (height, height + reach)), scale, 1))
        face_scales.append(_face_scales(cuts, inside))
    face = np.clip(face_scales[0] * face_scales[1].T, *SCALE_RANGE)
    for i, j in np.argwhere(abs(face - 1) > NEGLIGIBLE):
        box = _middle(mesh.lines[0], i), _middle(mesh.lines[1], j), (height - reach, height + reach)
        patches.append(Patch(box, 1, 1 / face[i, j]))
    return wires, patches


def cut_edges(metal: shapely.Geometry, inside: np.ndarray, mesh: Mesh, axis: int) -> Cuts:
    along, across = mesh.lines[axis], mesh.lines[1 - axis]
    shorted = inside[1:] & inside[:-1]
    scale, slanted = np.ones(shorted.shape), np.zeros_like(shorted)
    for start, end, normal in zip(*outline(metal.buffer(HAIR, join_style="mitre")), strict=True):
        j = np.flatnonzero((across < start[1 - axis]) != (across < end[1 - axis]))
        share = (across[j] - start[1 - axis]) / (end[1 - axis] - start[1 - axis] or 1)
        crossing = start[axis] + share * (end[axis] - start[axis])
        i = np.searchsorted(along, crossing) - 1
        on_mesh = (i >= 0) & (i < len(along) - 1)
        i, j, crossing = i[on_mesh], j[on_mesh], crossing[on_mesh]
        shorted[i, j] = False
        slanted[i, j] = abs(normal[1 - axis]) > 1e-3
        if abs(normal[axis]) > 0.85:  # edges near 45° stay a staircase
            last, beyond = (i, i + 1) if normal[axis] > 0 else (i + 1, i)
            cut = inside[last, j] & ~inside[beyond, j]
            scales = capacitor_scale(abs(crossing - along[last]), along[i + 1] - along[i], mesh)
            scale[i[cut], j[cut]] = scales[cut]
    return Cuts(shorted, scale, slanted)


def _face_scales(cuts: Cuts, inside: np.ndarray) -> np.ndarray:
    """What each face's inductor is divided by, so that a wave along the outline keeps its speed."""
    side = np.diff(inside.astype(int), axis=0)
    stair = cuts.slanted[:, 1:] | cuts.slanted[:, :-1]
    between_cuts = side[:, 1:] * side[:, :-1] == 1
    scale = np.where(between_cuts | stair, (cuts.scale[:, 1:] + cuts.scale[:, :-1]) / 2, 1)
    # The current of a slanted edge cuts across the inner corners of its staircase. Each axis gives half of that.
    inner = stair & (cuts.shorted[:, 1:] | cuts.shorted[:, :-1])
    return np.where(inner, cuts.scale[:, 1:] * cuts.scale[:, :-1] * np.sqrt(INNER_CORNER), scale)


def capacitor_scale(overhang: np.ndarray, cell: np.ndarray, mesh: Mesh) -> np.ndarray:
    """The scale that makes a sheet act as if it ended `overhang` beyond its last line.

    The edge's capacitor is the share s of all that the next node sees (from the same factorisation as
    `edge_inset`). Scaling it by 1 + k is a rank-one change that moves the sheet by ks / (1 + ks) of a cell.
    """
    shift = (overhang - edge_inset(cell, mesh.surface_cell, mesh.growth)) / cell
    share = mesh.surface_cell / (cell + np.hypot(cell, mesh.surface_cell))
    return np.clip(1 + shift / (share * (1 - shift)), *SCALE_RANGE)


def rasterise_via(via: Via, metal: shapely.Geometry, mesh: Mesh) -> tuple[list[Box], list[Patch]]:
    """A bundle of shorted columns, in a sleeve whose permeability gives it the round post's inductance."""
    x, y, z = mesh.lines
    whole = [x, y]
    if mesh.wall is not None:  # the via may reach into the half that is left out
        half = whole[mesh.wall]
        whole[mesh.wall] = np.r_[half[0] + half[1] - half[:1:-1], half]
    bundle, mur = via_bundle(via, metal, *whole)
    bundle = bundle[-len(x) :, -len(y) :]
    posts = [(_thin(x[i]), _thin(y[j]), (0.0, mesh.height)) for i, j in np.argwhere(bundle)]
    sleeve = []
    for axis, inside in enumerate((bundle, bundle.T)):
        for i, j in np.argwhere(inside[1:] != inside[:-1]):
            spans = _middle(mesh.lines[axis], i), around(mesh.lines[1 - axis], j, j, 0.3)
            sleeve += [Patch(oriented(axis, *spans, _middle(z, k)), 1, mur) for k in range(mesh.surface)]
    return posts, sleeve


def via_bundle(via: Via, metal: shapely.Geometry, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, float]:
    """The nodes that stand for a via, and the permeability of the faces around them."""
    distance = np.hypot(x[:, None] - via.centre[0], y[None, :] - via.centre[1])
    distance[~shapely.intersects_xy(metal, x[:, None], y[None, :])] = np.inf
    dx, dy = np.gradient(x), np.gradient(y)
    unit = 100 * via.radius  # larger than any bundle, which keeps the matrix of logarithms regular
    for reach in np.unique(distance[distance <= distance.min() + 2 * via.radius]):
        bundle = distance <= reach + HAIR
        i, j = np.nonzero(bundle)
        # One column acts as a wire of radius 0.14 of the cell's diagonal.
        apart = np.hypot(x[i, None] - x[i], y[j, None] - y[j]) + np.diag(0.14 * np.hypot(dx[i], dy[j]))
        radius = unit * np.exp(1 / np.linalg.solve(np.log(apart / unit), np.ones(len(i))).sum())
        faces = ((bundle[1:] != bundle[:-1]) * dy / np.diff(x)[:, None]).sum()
        faces += ((bundle[:, 1:] != bundle[:, :-1]) * dx[:, None] / np.diff(y)).sum()
        mur = 1 + np.log(radius / via.radius) * faces / (2 * np.pi)
        if mur > 0.6:
            break
    return bundle, max(float(mur), SCALE_RANGE[0])


def _thin(at: float) -> Span:
    return at - HAIR, at + HAIR


def _middle(lines: np.ndarray, cell: int) -> Span:
    return _thin((lines[cell] + lines[cell + 1]) / 2)
