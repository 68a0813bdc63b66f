"""The ranges of the models that several kinds of element share. All numbers are plain."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from optsynth.elements.junctions.catalogue import MODELS as JUNCTION_MODELS
from optsynth.lines.planar import MEDIA

if TYPE_CHECKING:
    from optsynth.network.board import Board


def strip_warnings(widths: Iterable[float], slot: float | None, board: Board, f_max: float) -> Iterator[str]:
    for width in widths:
        yield from MEDIA[board.medium].warnings(width, slot or board.slot, board.substrate, f_max)


def junction_warnings(
    kind: str, widths: tuple[float, ...], extra: float, board: Board, f_max: float
) -> Iterator[str]:
    model = JUNCTION_MODELS[board.medium].get(kind)
    if model is None:
        yield f"no {kind.replace('_', ' ')} model is applied in {board.medium}: it is taken as ideal"
    else:
        yield from model.warnings(widths, extra, board.substrate, f_max)
