"""Measured parts and devices."""

from __future__ import annotations

from typing import TYPE_CHECKING

from optsynth.elements.keys import (
    MOUNTING,
    Key,
)
from optsynth.elements.kinds.mounted import Mounted, mount_terminals
from optsynth.elements.lowering import Lowering

if TYPE_CHECKING:
    from optsynth.network.netlist import Element


class Touchstone(Mounted):
    """A measured block."""

    name = "touchstone"
    prefix = "x"
    nodes = ()
    keys = {"file": Key("Touchstone file", "file"), **MOUNTING}
    forms = (("file",),)
    is_fixed_in_yield = True

    def lower(self, element: Element, into: Lowering) -> None:
        into.blocks.append((element["file"], mount_terminals(element, into)))
