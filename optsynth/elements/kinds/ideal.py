"""Ideal parts, which are the same at every frequency and have no copper."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from optsynth.arrays import Array
from optsynth.elements.cell import (
    Cell,
)
from optsynth.elements.cell_models import Conditions, TwoPorts, cell_model
from optsynth.elements.keys import (
    Key,
)
from optsynth.elements.kind import Kind
from optsynth.elements.kinds.mounted import mount_terminals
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


class _Ferrite(Kind):
    is_bought = True
    s: np.ndarray

    def lower(self, element: Element, into: Lowering) -> None:
        into.blocks.append((self.s, mount_terminals(element, into)))


class Circulator(_Ferrite):
    """An ideal 50 ohm circulator, first node to second to third."""

    name = "circulator"
    nodes = (3,)
    s = np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0]], dtype=complex)


class Isolator(_Ferrite):
    """An ideal 50 ohm isolator, passing from the first node to the second."""

    name = "isolator"
    s = np.array([[0, 0], [1, 0]], dtype=complex)
