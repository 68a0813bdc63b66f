"""The feed lines that are added outside the reference planes, and the bare lines that calibrate them."""

from typing import NamedTuple

import numpy as np
import shapely

from optsynth.errors import SpecError
from optsynth.fullwave.geometry import TOUCHING, Board, Port, merge, rectangle, side_by_side
from optsynth.fullwave.openems.mesh import WALL_HEIGHTS, Mesh, edge_inset, pad
from optsynth.fullwave.openems.raster import around
from optsynth.fullwave.openems.scene import Scene, launcher, lines_on, part_terminal, staple

# Distances in substrate heights.
FEED_LENGTH = 5  # for the launcher's near field to die away
SHORTEST_FEED = 2
COUPLING_RANGE = 10  # feeds nearer than this are calibrated together
CLEARANCE = 2  # other metal nearer than this couples to a feed noticeably


REACH = 1.5  # of a feed over its planned length, at most: the launcher moves outwards to a mesh line


class Feed(NamedTuple):
    """Parallel strips that end on one reference plane."""

    ports: list[int]
    length: float


def plan_feeds(board: Board, height: float) -> tuple[list[Feed], list[str]]:
    """Group the ports, and give each group the feed that there is room for."""
    feeds = []
    for group in side_by_side(board.ports, COUPLING_RANGE * height):
        ports = [board.ports[n] for n in group]
        length = max(FEED_LENGTH * height, *(port.width for port in ports))
        while any(
            board.metal.intersects(rectangle(port, -(REACH + 0.2) * length, -2 * TOUCHING)) for port in ports
        ):
            length *= 0.9
            if length < SHORTEST_FEED * height:
                raise SpecError(
                    f"geometry: ports, entry {group[0] + 1}: metal behind the port leaves no room to feed it"
                )
        feeds.append(Feed(group, length))
    warnings = []
    for feed in feeds:
        others = feed_strips(board, [other for other in feeds if other is not feed], REACH)
        for n in feed.ports:
            port = board.ports[n]
            if rectangle(port, -REACH * feed.length, 0).intersects(others).any():
                raise SpecError(f"geometry: ports, entry {n + 1}: its feed would cross that of another port")
            if np.any(
                rectangle(port, -feed.length, -height / 2, CLEARANCE * height).intersects(
                    [board.metal, *others]
                )
            ):
                warnings.append(
                    f"the feed of port {n + 1} runs close to other metal, and that coupling stays in the result"
                )
    return feeds, warnings


def feed_strips(board: Board, feeds: list[Feed], stretch: float = 1.0) -> list[shapely.Polygon]:
    return [rectangle(board.ports[n], -stretch * feed.length, 0) for feed in feeds for n in feed.ports]


def fed_scene(board: Board, feeds: list[Feed], mesh: Mesh, er: float) -> Scene:
    """The board with its feeds, their launchers and the parts' terminals."""
    strips, launchers = [], {}
    for feed in feeds:
        for n in feed.ports:
            port = board.ports[n]
            line = _launcher_line(port, feed.length, mesh)
            strips.append(_strip(port, line, mesh))
            launchers[n] = launcher(port, line, mesh)
    metal = merge([board.metal, *strips])
    terminals = [launchers[n] for n in range(len(board.ports))]
    terminals += [part_terminal(part, metal, mesh) for part in board.parts]
    wires = tuple(box for feet in board.wires for box in staple(feet, metal, mesh))
    return Scene(metal, board.vias, mesh, er, terminals, [], wires)


def calibration_scene(board: Board, feed: Feed, mesh: Mesh, er: float) -> Scene:
    """A feed on the cells that it has in `mesh`, turned to run along +x and joined to its mirror image at x = 0.

    The terminals are the near launchers and then the far ones. The loops take each strip's current at x = 0.
    """
    ports = [board.ports[n] for n in feed.ports]
    lead, height = ports[0], mesh.height
    behind = lead.sign * (lead.centre[lead.axis] - mesh.lines[lead.axis])
    start = behind[_launcher_line(lead, feed.length, mesh)]
    behind = np.sort(behind[behind > 0])
    # The current is taken in a short cell that straddles the plane.
    half_cell = mesh.surface_cell / 2
    behind = behind[behind > 3 * half_cell]
    kept = np.r_[half_cell, behind[: np.searchsorted(behind, start + 2 * height) + 1]]
    x = pad(np.r_[-kept[::-1], kept], (WALL_HEIGHTS - 2) * height, mesh.outer_cell)

    ports = [Port((0.0, port.centre[1 - port.axis]), 0, 1, port.width) for port in ports]
    y = mesh.lines[1 - lead.axis]
    if mesh.wall is None:
        low = np.searchsorted(y, min(port.centre[1] - port.width / 2 for port in ports) - 2 * height)
        high = np.searchsorted(y, max(port.centre[1] + port.width / 2 for port in ports) + 2 * height)
        y = pad(y[max(low - 1, 0) : high + 1], (WALL_HEIGHTS - 2) * height, mesh.outer_cell)
    bare = mesh._replace(lines=(x, y, mesh.lines[2]), wall=None if mesh.wall is None else 1)

    near = int(np.argmin(abs(x + start)))
    ends = [(port, near) for port in ports] + [(port._replace(sign=-1), len(x) - 1 - near) for port in ports]
    level = around(mesh.lines[2], mesh.surface, mesh.surface, 0.4)
    loops = [((0.0, 0.0), around(y, *lines_on(port, bare), 0.4), level) for port in ports]
    metal = merge([_strip(port, line, bare) for port, line in ends])
    return Scene(metal, (), bare, er, [launcher(port, line, bare) for port, line in ends], loops)


def _launcher_line(port: Port, length: float, mesh: Mesh) -> int:
    behind = port.sign * (port.centre[port.axis] - mesh.lines[port.axis])
    return int(np.argmin(np.where(behind > length - TOUCHING, behind, np.inf)))


def _strip(port: Port, line: int, mesh: Mesh) -> shapely.Polygon:
    """From the reference plane to just past the launcher, where its end needs no correction."""
    lines = mesh.lines[port.axis]
    overhang = float(edge_inset(abs(lines[line - port.sign] - lines[line]), mesh.surface_cell, mesh.growth))
    return rectangle(port, -abs(lines[line] - port.centre[port.axis]) - overhang, 0)
