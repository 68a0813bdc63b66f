"""The side grounds of a coplanar line, where they reach a port.

A connector holds them at the potential of the ground plane. So each gets a port of its own beside the strip's,
is fed and calibrated with it, and is then shorted at the reference plane.
"""

import numpy as np
import shapely

from optsynth.errors import SpecError
from optsynth.fullwave.geometry import TOUCHING, Board, Port, rectangle

_WIDEST_SLOT = 4  # in heights; copper further off is no side ground
_TIED_WIDTH = (
    4  # in heights: so much of a ground is tied down, since a wider port would have modes of its own
)


def find_side_grounds(board: Board, height: float, coplanar: bool) -> tuple[Port, ...]:
    """Ports for the copper that holds a via and ends on a port's plane beside it.

    It must lie on both sides, or it might be a shorted stub. On a board known to be `coplanar` one side will do.
    """
    pieces = shapely.get_parts(board.metal)
    centres = shapely.MultiPoint([via.centre for via in board.vias])
    grounded = shapely.union_all(pieces[shapely.intersects(pieces, centres)])
    ties: list[Port] = []
    for number, port in enumerate(board.ports, 1):
        flanks = _flanks(board, grounded, port, height)
        if coplanar and not flanks:
            raise SpecError(
                f"geometry: ports, entry {number}: a coplanar line needs side grounds that are stitched with vias "
                "and end on the port's plane"
            )
        if coplanar or len(flanks) == 2:
            for low, high in flanks:
                ties = _add_tie(ties, port, low, high)
    return tuple(ties)


def short_ports(s: np.ndarray, shorted: np.ndarray) -> np.ndarray:
    """S of the other ports, with those of this mask shorted."""
    kept, tied = s[:, ~shorted], s[:, shorted]
    echoes = np.linalg.solve(np.eye(shorted.sum()) + tied[:, :, shorted], tied[:, :, ~shorted])
    return kept[:, :, ~shorted] - kept[:, :, shorted] @ echoes


def _flanks(board: Board, grounded: shapely.Geometry, port: Port, height: float) -> list[tuple[float, float]]:
    """The stretches of the port's plane to be tied: at most one on each side."""
    across, middle = 1 - port.axis, port.centre[1 - port.axis]
    hairline = rectangle(port, TOUCHING, 2 * TOUCHING, (_WIDEST_SLOT + _TIED_WIDTH) * height)
    ports = shapely.union_all([rectangle(other, 0, 2 * TOUCHING) for other in board.ports])
    stretches = [
        shapely.bounds(piece)[[across, 2 + across]] - middle
        for piece in shapely.get_parts(grounded.intersection(hairline))
        if not piece.is_empty and not piece.intersects(ports)
    ]
    found = []
    for side in (-1, 1):
        near, far = min(
            (sorted(side * ends) for ends in stretches if side * ends[0] > 0), default=(np.inf, np.inf)
        )
        if near - port.width / 2 < _WIDEST_SLOT * height:
            low, high = sorted(
                middle + side * distance for distance in (near, min(far, near + _TIED_WIDTH * height))
            )
            if not board.metal.intersects(
                rectangle(_stretch(port, low, high), -height, -2 * TOUCHING, -TOUCHING)
            ):
                found.append((low, high))
    return found


def _add_tie(ties: list[Port], port: Port, low: float, high: float) -> list[Port]:
    """Two ports may share the ground between them."""
    new = rectangle(_stretch(port, low, high), 0, TOUCHING, TOUCHING)
    met = [tie for tie in ties if new.intersects(rectangle(tie, 0, TOUCHING))]
    ends = [low, high] + [tie.centre[1 - tie.axis] + side * tie.width / 2 for tie in met for side in (-1, 1)]
    return [tie for tie in ties if tie not in met] + [_stretch(port, min(ends), max(ends))]


def _stretch(port: Port, low: float, high: float) -> Port:
    """A port on the same plane, between these places across it."""
    along, across = port.centre[port.axis], (low + high) / 2
    return port._replace(centre=(along, across) if port.axis == 0 else (across, along), width=high - low)
