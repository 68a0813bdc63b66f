"""The width for an impedance, read off a scale that all strips on one board and at one frequency share.

A family asks for many widths, and so does each row of a batch. `width_for` is the plain path, with a search for each.
"""

from functools import lru_cache
from math import exp, log, prod

import numpy as np

from optsynth.lines.planar import MEDIA
from optsynth.lines.size_search import WIDTHS
from optsynth.lines.synthesis import width_for
from optsynth.network.board import Board

_MARKS = 768  # about 1 % apart
# Of the width, between polynomials through four and six marks; a kink in the model parts them.
_AGREEMENT = 1e-9


def read_width(board: Board, impedance: float, f: float) -> float:
    """The width nearest to this impedance."""
    if impedance > 0 and (scale := _scale(board, f)):
        impedances, widths = scale
        above = int(np.searchsorted(impedances, log(impedance)))
        if 3 <= above <= _MARKS - 3:
            rough, fine = (
                _through(impedances[above - n : above + n], widths[above - n : above + n], log(impedance))
                for n in (2, 3)
            )
            if abs(rough - fine) < _AGREEMENT:
                return exp(fine)
    return width_for(board.medium, impedance, board.substrate, f, board.slot, nearest=True)


@lru_cache(maxsize=32)
def _scale(board: Board, f: float) -> tuple[np.ndarray, np.ndarray] | None:
    """The logarithms of rising impedances and of their widths. None if an impedance may have several widths."""
    widths = board.substrate.height * np.geomspace(*WIDTHS, _MARKS)[::-1]
    with np.errstate(all="ignore"):
        impedances = np.log(MEDIA[board.medium].single(widths, board.slot, board.substrate, f).z0.real)
    return (impedances, np.log(widths)) if np.all(np.diff(impedances) > 0) else None


def _through(xs: np.ndarray, ys: np.ndarray, x: float) -> float:
    """Lagrange's polynomial through these points."""
    nodes = xs.tolist()
    shares = (prod((x - other) / (own - other) for other in nodes if other != own) for own in nodes)
    return float(sum(share * y for share, y in zip(shares, ys.tolist(), strict=True)))
