"""Coupled strips: a symmetric pair, and the fingers of a Lange coupler. Both are an even and an odd mode."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from optsynth.arrays import Array
from optsynth.elements.cell import (
    LEAK,
    Section,
    of_reactive,
    of_section,
    of_symmetric,
    scattering,
)
from optsynth.elements.cell_models import Conditions, TwoPorts, cell_model, ideal_line, junction, section_of
from optsynth.elements.expression import Value
from optsynth.elements.keys import (
    ANGLE,
    AT,
    DIRECTION,
    FRINGE,
    LENGTH,
    WIDTH,
    Key,
)
from optsynth.elements.kind import Band, Kind
from optsynth.elements.kinds.strips import delay_of
from optsynth.elements.lowering import Lowering, ModePair
from optsynth.elements.ranges import junction_warnings
from optsynth.elements.reactive import Reactive
from optsynth.elements.shape import Patch, Shape, end_pins, rectangle
from optsynth.errors import SpecError
from optsynth.lines.base import Wave
from optsynth.lines.planar import MEDIA
from optsynth.notices import Code, Notice

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element

_PAIR_KEYS = {
    "width": WIDTH,
    "length": LENGTH,
    "gap": Key("gap between the strips", unit="m"),
    "direction": DIRECTION,
    "side": Key("where the second strip lies, looking along the first", "choice", choices=("right", "left")),
}


@cell_model
def pair(on: Conditions, variant: str, waves: Sequence[Wave], *values: Array) -> TwoPorts:
    """The even and the odd mode of coupled lines. The variant is `ideal`, `strips` or a count of fingers."""
    if variant == "ideal":
        even, odd, delay = values
        return (*ideal_line(on, "", (), even, delay), *ideal_line(on, "", (), odd, delay))
    width, gap, length = values
    return tuple(section_of(mode, length) for mode in on.waves(variant, width, gap))


@cell_model
def open_pair(on: Conditions, variant: str, waves: Sequence[Wave], fringe: Array, *values: Array) -> TwoPorts:
    """Coupled lines between diagonal ends, with the other two open: one section of a band-pass filter.

    Half the sums and differences of the two modes' S give the four-port. It is unchanged by a half turn, so with
    its two ends driven in phase, and then in antiphase, the two open ends act as one one-port on a two-port.
    """
    even, odd = (scattering(of_section(Section(*mode))) for mode in pair(on, variant, waves, *values))
    reflected, beside = (even[0] + odd[0]) / 2, (even[0] - odd[0]) / 2
    along, across = (even[1] + odd[1]) / 2, (even[1] - odd[1]) / 2
    end = 1 - LEAK
    if waves:
        a, _, c, _, _ = of_reactive(Reactive(*junction(on, "open_end", waves, fringe, values[0])[0]))
        end = end * (a - fringe * c) / (a + fringe * c)

    def reflection(sign: int) -> Array:
        own, to_end = reflected + sign * across, along + sign * beside
        return own + to_end**2 * end / (1 - end * own)

    in_phase, in_antiphase = reflection(1), reflection(-1)
    return (of_symmetric((in_phase + in_antiphase) / 2, (in_phase - in_antiphase) / 2),)


def _leftwards(element: Element) -> float:
    """The sign of y on the second strip."""
    return 1.0 if element["side"] == "left" else -1.0


class Coupled(Kind):
    """Two coupled lines. Four nodes: both ends of the first strip, then both of the second, in the same
    direction. Two nodes: the first strip's start and the second's end, with the other ends open."""

    name = "coupled"
    conducts = "metal"
    nodes: tuple[int, ...] = (2, 4)
    keys = {
        **_PAIR_KEYS,
        "even": Key("even-mode impedance of an ideal pair", unit="ohm"),
        "odd": Key("odd-mode impedance of an ideal pair", unit="ohm"),
        "angle": ANGLE,
        "at": AT,
        "fringe": FRINGE,
    }
    forms: tuple[tuple[str, ...], ...] = (("width", "gap", "length"), ("even", "odd", "angle", "at"))
    tuned_by = "length"
    coupled_by = "gap"

    def faults(self, element: Element, board: Board | None) -> Iterator[str]:
        yield from super().faults(element, board)
        if not self.is_etched(element) and element["even"] < element["odd"]:
            yield "odd must not lie above even"
        elif self.is_etched(element) and board and not MEDIA[board.medium].coupled:
            yield f"coupled strips are not modelled in {board.medium}"

    def lower(self, element: Element, into: Lowering) -> None:
        if self.is_etched(element):
            variant = self._cross_section(element, into.board.medium)
            ends = into.etch / 2 if self.open_ends(element) else 0.0
            values = (element["width"] + into.etch, element["gap"] - into.etch, element["length"] + ends)
        else:
            variant, values = "ideal", (element["even"], element["odd"], delay_of(element))
        if len(element.nodes) == 4:
            into.pairs.append(ModePair(element.nodes, *into.cells(f"pair:{variant}", (), *values, outputs=2)))
            return
        fringes = self.is_etched(element) and into.has_model("open_end")
        strips = (into.strip(element["width"]),) if fringes else ()
        fringe = float(element["fringe"] and into.models_junctions)
        into.between(element, into.cells(f"open_pair:{variant}", strips, fringe, *values))

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        if board and self.is_etched(element):
            width = element["width"]
            yield from MEDIA[board.medium].coupled_warnings(width, element["gap"], board.substrate, span[1])
            if board.discontinuities and element["fringe"]:
                yield from junction_warnings("open_end", (width,), 0.0, board, span[1])

    def is_ideal_line(self, element: Element) -> bool:
        return not self.is_etched(element)

    def shape(self, element: Element) -> Shape | None:
        if not self.is_etched(element):
            return None
        width, length = element["width"], element["length"]
        pitch = (width + element["gap"]) * _leftwards(element)
        pins = (*end_pins(length, width, width), *end_pins(length, width, width, pitch))
        first, second = rectangle(0.0, length, width), rectangle(0.0, length, width, pitch)
        if self.open_ends(element):
            return Shape((pins[0], pins[3]), (Patch("strip", first, (0,)), Patch("strip", second, (1,))))
        return Shape(pins, (Patch("strip", first, (0, 1)), Patch("strip", second, (2, 3))))

    def width_at(self, element: Element, end: int) -> Value | None:
        return element["width"]

    def open_ends(self, element: Element) -> bool:
        return self.is_etched(element) and len(element.nodes) == 2

    def _cross_section(self, element: Element, medium: str) -> str:
        if MEDIA[medium].coupled is None:
            raise SpecError(f"{element.name}: there is no model of a coupled element in {medium}")
        return "strips"

    def joined_at_dc(self, element: Element) -> list[Sequence[str]]:
        return [element.nodes[:2], element.nodes[2:]] if len(element.nodes) == 4 else []


class Lange(Coupled):
    """Interdigitated fingers with ideal bond wires; nodes as for coupled."""

    name = "lange"
    nodes = (4,)
    keys = {**_PAIR_KEYS, "fingers": Key("an even number of fingers", "integer", default=4, even=True)}
    forms = (("width", "gap", "length"),)
    left_out = Notice(Code.CIRCUIT_MODEL_ONLY, "The inductance of a Lange coupler's bond wires.")

    def shape(self, element: Element) -> Shape:
        """Two combs. The first has its bar at the start and the second at the end; wires join the other ends."""
        width, count = element["width"], element["fingers"]
        start = width + element["gap"]
        end = start + element["length"]
        total = end + start
        pitch = start * _leftwards(element)
        patches, wires = [], []
        for n in range(count):
            outer, second = n in (0, count - 1), n % 2 == 1
            near = 0.0 if outer else start if second else width
            far = total if outer else total - width if second else end
            patches.append(
                Patch("strip", rectangle(near, far, width, n * pitch), (2, 3) if second else (0, 1))
            )
            if n >= 2:
                x = start + width / 2 if second else end - width / 2
                wires.append(((x, (n - 2) * pitch), (x, n * pitch)))
        if count > 2:
            span, shift = (count - 2) * start, width / 2 * _leftwards(element)
            middle = (count - 2) / 2 * pitch
            first_bar = rectangle(0.0, width, span, middle + shift)
            second_bar = rectangle(total - width, total, span, middle + pitch - shift)
            patches += [Patch("junction", first_bar, (0, 1)), Patch("junction", second_bar, (2, 3))]
        pins = (*end_pins(total, width, width), *end_pins(total, width, width, (count - 1) * pitch))
        return Shape(pins, tuple(patches), wires=tuple(wires))

    def width_at(self, element: Element, end: int) -> None:
        """No junction model fits the corner of a comb."""

    def _cross_section(self, element: Element, medium: str) -> str:
        if medium != "microstrip":
            raise SpecError(f"{element.name}: there is no model of a lange element in {medium}")
        return str(element["fingers"])
