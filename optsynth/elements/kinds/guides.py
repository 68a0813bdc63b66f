"""Cables and waveguides, which bring their own dielectric and take no room on the board."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from optsynth.arrays import Array
from optsynth.elements.cell_models import Conditions, TwoPorts, cell_model, section_of
from optsynth.elements.keys import (
    LENGTH,
    Key,
)
from optsynth.elements.kind import Band, Kind
from optsynth.elements.lowering import Lowering
from optsynth.lines.base import Wave
from optsynth.lines.guides import GUIDES

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element


@cell_model
def guide(on: Conditions, name: str, waves: Sequence[Wave], length: Array, *sizes: Array) -> TwoPorts:
    wave = GUIDES[name].wave(on.f, **dict(zip(GUIDES[name].parameters, sizes, strict=True)))
    return (section_of(wave, length),)


_WITH_TWO_CONDUCTORS = ("rlgc", "coax", "two_wire", "parallel_plate")


class GuideLine(Kind):
    """A length of one of the lines in `lines.guides`, whose parameters are its keys."""

    def __init__(self, name: str) -> None:
        self.name, self._guide = name, GUIDES[name]
        self.conducts = "metal" if name in _WITH_TWO_CONDUCTORS else "unknown"
        sizes = {
            key: Key(
                key.replace("_", " "),
                unit=parameter.unit,
                default=parameter.default,
                sign="positive" if parameter.least is None else "non-negative",
            )
            for key, parameter in self._guide.parameters.items()
        }
        self.keys = {**sizes, "length": LENGTH}
        self.forms = (tuple(key for key in self.keys if self.keys[key].default is None),)

    @property
    def doc(self) -> str:
        return f"A length of {self.name.replace('_', ' ')} line."

    def faults(self, element: Element, board: Board | None) -> Iterator[str]:
        yield from self._guide.faults(**self._sizes(element))

    def lower(self, element: Element, into: Lowering) -> None:
        sizes = self._sizes(element).values()
        into.between(element, into.cells(f"guide:{self.name}", (), element["length"], *sizes))

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        yield from self._guide.warnings(*span, **self._sizes(element))

    def is_etched(self, element: Element) -> bool:
        return False

    def is_ideal_line(self, element: Element) -> bool:
        return True

    def _sizes(self, element: Element) -> dict[str, float]:
        return {key: element[key] for key in self._guide.parameters}
