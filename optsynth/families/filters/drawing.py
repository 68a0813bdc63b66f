"""A sketch that knows a filter's mask and symmetry, and notes where the textbook asks for more than the limits."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optsynth.elements.expression import Value
from optsynth.elements.junctions.catalogue import MODELS
from optsynth.elements.packages import PACKAGES
from optsynth.errors import SpecError
from optsynth.families.drawing import Sketch, Strip
from optsynth.families.filters.mask import Mask
from optsynth.families.filters.prototype import butterworth, chebyshev
from optsynth.families.matching.ladder import Quality, Series
from optsynth.families.targets import Band, Brief

_WIDEST_GAP = 6.0  # in heights of the board
_SLACK = 1.15  # the search makes up for a start that is this far outside the limits


class Unbuildable(SpecError):
    """The style cannot be drawn at all. The message completes "style X ..."."""


@dataclass(frozen=True)
class Request:
    """What a style is asked for. The prototype is Chebyshev's if `equal_ripple`, else Butterworth's."""

    brief: Brief
    mask: Mask
    order: int
    ripple: float
    equal_ripple: bool
    series: Series | None
    q: Quality

    def prototype(self, order: int) -> list[float]:
        return (chebyshev if self.equal_ripple else butterworth)(order, self.ripple)

    @property
    def g(self) -> list[float]:
        return self.prototype(self.order)

    @property
    def level(self) -> float:
        return math.sqrt(self.brief.resistance(1) * self.brief.resistance(2))

    def levels(self, count: int) -> list[float]:
        """Impedance levels that lead from one port's to the other's."""
        first, last = self.brief.resistance(1), self.brief.resistance(2)
        return [first * (last / first) ** ((index + 0.5) / count) for index in range(count)]

    def need_vias(self) -> None:
        if not self.brief.limits.vias:
            raise Unbuildable("needs grounds, which limits.vias forbids")


class Draft(NamedTuple):
    """One topology of a style; `detail` tells it from the others."""

    sketch: "FilterSketch"
    detail: str = ""


Style = Callable[[Request], list[Draft]]


class FilterSketch(Sketch):
    """`unmet` names the textbook values that the limits do not allow."""

    def __init__(self, request: Request, f: float | None = None, symmetric: bool = True) -> None:
        super().__init__(request.brief, f or request.mask.f)
        self.request = request
        self.symmetric = symmetric and self.brief.ports[0] == self.brief.ports[1]
        self.unmet: list[str] = []

    def twin(self, index: int, count: int) -> str:
        """The name of an element's variables, which it shares with its mirror image."""
        return str(1 + (min(index, count - 1 - index) if self.symmetric else index))

    def want(self, what: str, value: float, bounds: Band, unit: str, scale: float = 1.0) -> None:
        low, high = bounds
        if not low / _SLACK <= value <= high * _SLACK:
            side, bound = ("least", low) if value < low else ("most", high)
            self.unmet.append(
                f"{what} of {value / scale:.3g} {unit}, where the {side} is {bound / scale:.3g} {unit}"
            )

    @property
    def impedance_range(self) -> Band:
        """Of a `slender_strip`."""
        low, high = self.brief.impedance_range(self.f)
        if self.brief.board:
            low = float(np.real(self.brief.wave(self.widest(self.request.level), self.f).z0))
        return low, high

    def slender_strip(self, name: str, impedance: float) -> Strip:
        return self.strip(name, max(impedance, self.impedance_range[0]), self.widest(self.request.level))

    def strips(self, impedances: Sequence[float]) -> list[Strip]:
        """One for each of a row of sections."""
        bounds = self.impedance_range
        if self.symmetric:
            impedances = [math.sqrt(a * b) for a, b in zip(impedances, impedances[::-1], strict=True)]
        for impedance in (max(impedances), min(impedances)):
            self.want("a line", impedance, bounds, "ohm")
        return [
            self.slender_strip(self.twin(index, len(impedances)), z) for index, z in enumerate(impedances)
        ]

    def chip(
        self, name: str, twin: str, kind: str, nodes: Sequence[str], reactance: float, direction: str = "+x"
    ) -> None:
        """An inductor or capacitor of this reactance; its name and its variable's begin with L or C."""
        omega, limits = 2 * math.pi * self.f, self.brief.limits
        if kind == "inductor":
            letter, start = "L", reactance / omega
            self.want("an inductor", start, limits.inductance, "nH", 1e-9)
        else:
            letter, start = "C", 1 / (omega * reactance)
            self.want("a capacitor", start, limits.capacitance, "pF", 1e-12)
        if self.brief.board and PACKAGES[self.package].gap < limits.min_gap:
            self.unmet.append("chips, whose pads are closer than min_gap")
        value = self.part_value(f"{letter}_{twin}", kind, start, self.request.series)
        self.part(f"{letter}{name}", kind, nodes, value, direction, q=getattr(self.request.q, kind))

    @property
    def gap_range(self) -> Band:
        assert self.brief.board is not None
        least = self.brief.limits.min_gap
        return least, max(_WIDEST_GAP * float(self.brief.board.substrate.height), 2 * least)

    def gap(self, twin: str, start: float) -> Value:
        self.want("a gap", start, (self.gap_range[0], math.inf), "mm", 1e-3)
        return self.variable(f"s_{twin}", "m", start, *self.gap_range)

    def end_length(self, width: Value) -> float:
        """The length of strip that the fringe of its open end stands for."""
        board = self.brief.board
        if board is None or not board.discontinuities:
            return 0.0
        size = self.start(width)
        wave = self.brief.wave(size, self.f)
        (end,) = MODELS[board.medium]["open_end"].arms((size,), (wave,), 0.0, board.substrate, self.f)
        return float((end.angle + end.b * np.real(wave.z0)) / np.imag(wave.gamma))

    def via_length(self, width: Value) -> float:
        """The length of strip that the inductance of a via at its end stands for."""
        board = self.brief.board
        if board is None or not board.discontinuities or "via" not in MODELS[board.medium]:
            return 0.0
        size, drill = self.start(width), self.brief.limits.via_diameter
        wave = self.brief.wave(size, self.f)
        (via,) = MODELS[board.medium]["via"].arms((size,), (wave,), drill, board.substrate, self.f)
        return float(np.arctan((via.x_in + via.x_out) / np.real(wave.z0)) / np.imag(wave.gamma))


def side_of(index: int) -> str:
    """Branches take alternate sides, so that neighbours do not couple."""
    return "-y" if index % 2 else "+y"
