"""The side grounds of a coplanar line, where they reach a port.

A connector holds them at the potential of the ground plane. So each gets a port of its own beside the strip's,
is fed and calibrated with it, and is then shorted at the reference plane.
"""

import numpy as np
import shapely

from optsynth.errors import SpecError
from optsynth.fullwave.geometry import TOUCHING, Board, Port, rectangle

_WIDEST_SLOT = 4  # in heights; copper further off is no side ground
# Unless the board is known to have them: on thin prepreg a usual gap is many heights.
_WIDEST_COPLANAR_SLOT = 25
# In heights: so much of a ground is tied down, since a wider port would have modes of its own.
_TIED_WIDTH = 4
_TIED_SHARES = (1.0, 0.5, 0.25)  # or as much of that as there is room for


def find_side_grounds(board: Board, height: float, coplanar: bool) -> tuple[Port, ...]:
    """Ports for the copper that holds a via and ends on a port's plane beside it.

    It must lie on both sides, or it might be a shorted stub. On a board known to be `coplanar` one side will do.
    """
    pieces = shapely.get_parts(board.metal)
    centres = shapely.MultiPoint([via.centre for via in board.vias])
    grounded = shapely.union_all(pieces[shapely.intersects(pieces, centres)])
    ties: list[Port] = []
    for number, port in enumerate(board.ports, 1):
        flanks = _flanks(
            board, grounded, port, height, _WIDEST_COPLANAR_SLOT if coplanar else _WIDEST_SLOT, ties
        )
        if coplanar and not flanks:
            raise SpecError(
                f"geometry: ports, entry {number}: a coplanar line needs side grounds that are stitched with vias "
                "and end on the port's plane"
            )
        if coplanar or len(flanks) == 2:
            for tie in flanks:
                ties = _add_tie(ties, tie)
    return tuple(ties)


def short_ports(s: np.ndarray, shorted: np.ndarray) -> np.ndarray:
    """S of the other ports, with those of this mask shorted. Rows beyond the ports' are kept."""
    is_tied = np.pad(shorted, (0, s.shape[1] - len(shorted)))
    kept, tied = s[:, ~is_tied], s[:, is_tied]
    echoes = np.linalg.solve(np.eye(shorted.sum()) + tied[:, :, shorted], tied[:, :, ~shorted])
    return kept[:, :, ~shorted] - kept[:, :, shorted] @ echoes


def _flanks(
    board: Board, grounded: shapely.Geometry, port: Port, height: float, widest_slot: float, ties: list[Port]
) -> list[Port]:
    """The stretches of the port's plane to be tied: at most one on each side."""
    across, middle = 1 - port.axis, port.centre[1 - port.axis]
    hairline = rectangle(port, TOUCHING, 2 * TOUCHING, (widest_slot + _TIED_WIDTH) * height)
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
        if near - port.width / 2 < widest_slot * height:
            for share in _TIED_SHARES:
                width = share * min(far - near, _TIED_WIDTH * height)
                tie = _stretch(port, *sorted(middle + side * distance for distance in (near, near + width)))
                if _has_room(tie, board, ties, height):
                    found.append(tie)
                    break
    return found


def _has_room(tie: Port, board: Board, ties: list[Port], height: float) -> bool:
    """Whether its feed is clear of ground that reaches past the plane, and of a tie round the corner."""
    if board.metal.intersects(rectangle(tie, -height, -2 * TOUCHING, -TOUCHING)):
        return False
    edge = rectangle(tie, 0, TOUCHING, TOUCHING)
    return not any(edge.intersects(rectangle(other, 0, TOUCHING)) for other in ties if other.axis != tie.axis)


def _add_tie(ties: list[Port], new: Port) -> list[Port]:
    """Two ports may share the ground between them."""
    edge = rectangle(new, 0, TOUCHING, TOUCHING)
    met = [tie for tie in ties if edge.intersects(rectangle(tie, 0, TOUCHING))]
    ends = [tie.centre[1 - tie.axis] + side * tie.width / 2 for tie in (new, *met) for side in (-1, 1)]
    return [tie for tie in ties if tie not in met] + [_stretch(new, min(ends), max(ends))]


def _stretch(port: Port, low: float, high: float) -> Port:
    """A port on the same plane, between these places across it."""
    along, across = port.centre[port.axis], (low + high) / 2
    return port._replace(centre=(along, across) if port.axis == 0 else (across, along), width=high - low)
