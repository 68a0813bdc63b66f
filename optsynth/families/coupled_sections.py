"""Sizes a pair of coupled strips, for couplers and filters alike."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optsynth.elements.expression import Value
from optsynth.families.drawing import Drawing, Strip
from optsynth.lines.base import Modes
from optsynth.lines.planar import MEDIA
from optsynth.lines.synthesis import pair_for
from optsynth.network.board import Board

WIDEST_GAP = 10.0
"""In substrate heights: where the models of a pair end."""
_DIGITS = 6  # of an ohm: mirror images differ by rounding only, and are solved once


class CoupledStrips(NamedTuple):
    """The keys of a `coupled` element but for its length, and its strips with the modes' mean wavelength."""

    keys: dict[str, Value]
    strip: Strip

    def with_length(self, drawing: Drawing, length: Value) -> dict[str, Value]:
        extent = {"length": length} if drawing.targets.board else {"angle": length, "at": drawing.f}
        return self.keys | extent


def size_pair(board: Board, even: float, odd: float, f: float) -> tuple[float, float]:
    """The width and the gap that come nearest to these mode impedances, whatever the limits."""
    return _solve_pair(board, round(even, _DIGITS), round(odd, _DIGITS), f)


@lru_cache(maxsize=256)
def _solve_pair(board: Board, even: float, odd: float, f: float) -> tuple[float, float]:
    return pair_for(board.medium, even, odd, board.substrate, f, nearest=True)


def coupled_strips(
    drawing: Drawing, width: Value, gap: Value, modes: Callable[[float, float], Modes] | None = None
) -> CoupledStrips:
    """`modes` takes a width and a gap, and is by default the board's model of two strips."""
    size = drawing.start(width), drawing.start(gap)
    if modes:
        even, odd = modes(*size)
    else:
        board = drawing.targets.board
        model = board and MEDIA[board.medium].coupled
        assert board and model
        even, odd = model(*size, board.substrate, drawing.f)
    mean_beta = float(np.imag(even.gamma + odd.gamma)) / 2
    return CoupledStrips({"width": width, "gap": gap}, Strip(width, 2 * math.pi / mean_beta))
