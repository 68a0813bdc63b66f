"""The ideal transformer, which is the same at every frequency and has no copper."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from optsynth.arrays import Array
from optsynth.elements.cell import (
    Cell,
)
from optsynth.elements.cell_models import Conditions, TwoPorts, cell_model
from optsynth.elements.keys import (
    Key,
)
from optsynth.elements.kind import Kind
from optsynth.elements.lowering import Lowering
from optsynth.lines.base import Wave

if TYPE_CHECKING:
    from optsynth.network.netlist import Element


@cell_model
def transformer(on: Conditions, _: str, waves: Sequence[Wave], ratio: Array) -> TwoPorts:
    return (Cell(ratio, 0.0, 0.0, 1 / ratio, 1.0),)


class Transformer(Kind):
    """An ideal transformer."""

    name = "transformer"
    keys = {"ratio": Key("first node's voltage over the second's")}
    forms = (("ratio",),)
    is_bought = True

    def lower(self, element: Element, into: Lowering) -> None:
        into.between(element, into.cells("transformer", (), element["ratio"]))
