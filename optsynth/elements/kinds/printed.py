"""Printed lumped parts: the interdigital capacitor and the meander inductor (Fooks and Zakarevicius, section 10.3)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import sqrt
from typing import TYPE_CHECKING

from optsynth.elements import printed_models
from optsynth.elements.expression import Value
from optsynth.elements.keys import DIRECTION, VIA, Key
from optsynth.elements.kind import Band, Kind
from optsynth.elements.lowering import Cells, Lowering, flip
from optsynth.elements.nodes import GROUND
from optsynth.elements.packages import via_land, via_lead
from optsynth.elements.ranges import junction_warnings, strip_warnings
from optsynth.elements.shape import WEST, Patch, Shape, end_pins, rectangle, with_via
from optsynth.errors import SpecError
from optsynth.lines.base import C0
from optsynth.lines.planar import MEDIA
from optsynth.lines.planar_limits import outside
from optsynth.notices import Code, Notice

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element

_Range = tuple[str, float, float, float]  # name, value, least, most

_MOST_STRIPS = 16


def _depth(board: Board) -> float:
    """From the strips to the nearest ground."""
    return float(board.substrate.height) / (2 if board.medium == "stripline" else 1)


class _Printed(Kind):
    """Like strips side by side, between two pins that lie in line."""

    forms = (("width", "gap", "length"),)
    tuned_by = "length"
    coupled_by = "gap"
    left_out = Notice(
        Code.CIRCUIT_MODEL_ONLY, "Coupling between a printed part and the copper that meets it."
    )

    def faults(self, element: Element, board: Board | None) -> Iterator[str]:
        yield from super().faults(element, board)
        if board and not MEDIA[board.medium].coupled:
            yield f"coupled strips are not modelled in {board.medium}"
        if element["via"] is not None and GROUND not in element.nodes:
            yield "has a via, but no grounded end"

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        if board is None:
            return
        width, gap, substrate = element["width"], element["gap"], board.substrate
        wavelength = C0 / (span[1] * sqrt(substrate.er))
        yield from strip_warnings([width], None, board, span[1])
        yield from outside(
            self.name.replace("_", " "),
            ("w/h", width / _depth(board), 0.08, 1.5),
            ("gap/w", gap / width, 0.4, 3),
            ("thickness/gap", substrate.thickness / gap, 0, 0.35),
            ("length/(w + gap)", element["length"] / (width + gap), 3, float("inf")),
            *self._electrical_sizes(element, wavelength),
        )
        if element["via"] and board.discontinuities:
            land = via_land(self.width_at(element, 0), element["via"])
            assert isinstance(land, float)
            yield from junction_warnings("via", (land,), element["via"], board, span[1])

    def shape(self, element: Element) -> Shape:
        shape, via = self._copper(element), element["via"]
        if via is None or GROUND not in element.nodes:
            return shape
        last = shape.pins[1]
        lead = via_lead(last.width, via)
        if element.nodes[1] == GROUND:
            return with_via(shape, last.x + lead, last.width, via, 1)
        return with_via(shape, -lead, last.width, via, 0, WEST)

    def width_at(self, element: Element, end: int) -> Value:
        raise NotImplementedError

    def needs_via(self, element: Element) -> bool:
        return GROUND in element.nodes

    def _copper(self, element: Element) -> Shape:
        raise NotImplementedError

    def _electrical_sizes(self, element: Element, wavelength: float) -> list[_Range]:
        """Against the wavelength in the dielectric. Beyond these ranges the error in S passes 0.1."""
        raise NotImplementedError

    def _body(self, element: Element, into: Lowering, model: str, length: Value) -> Cells:
        if not MEDIA[into.board.medium].coupled:
            raise SpecError(f"{element.name}: there is no model of coupled strips in {into.board.medium}")
        width, gap = element["width"] + into.etch, element["gap"] - into.etch
        return into.cells(model, (into.strip(element["width"]),), width, gap, length)

    def _lead(self, element: Element, end: int, length: Value, into: Lowering) -> Cells:
        """Outwards to one of its nodes: a strip as wide as its pin, and at the ground the via's land and barrel."""
        node, width, via = element.nodes[end], self.width_at(element, end), element["via"]
        cells = into.strip_line(width, length + into.growth_at(node))
        if node == GROUND and via and into.models_junctions:
            land = via_land(width, via)
            cells += into.strip_line(land, via_lead(width, via)) + into.junction("via", (land,), via)
        return cells


class InterdigitalCapacitor(_Printed):
    """Two combs whose fingers lie between each other. Their bars are as thick as a finger is wide. Of an odd
    count the first has one finger more, so the two ends then differ."""

    name = "interdigital_capacitor"
    prefix = "c"
    conducts = None
    keys = {
        "width": Key("of each finger", unit="m"),
        "gap": Key("between the fingers, and at their tips", unit="m"),
        "length": Key("over which the fingers overlap", unit="m", sign="non-negative"),
        "fingers": Key("of both combs together", "integer", default=4, most=_MOST_STRIPS),
        "via": VIA,
        "direction": DIRECTION,
    }

    def faults(self, element: Element, board: Board | None) -> Iterator[str]:
        yield from super().faults(element, board)
        if element["fingers"] < 2:
            yield "needs at least 2 fingers"

    def lower(self, element: Element, into: Lowering) -> None:
        """The slot round a finger's tip is taken as one pitch more of overlap."""
        pitch = element["width"] + element["gap"]
        model = f"{printed_models.combs.__name__}:{element['fingers']}"
        body = self._body(element, into, model, element["length"] + into.etch + pitch)
        first, second = (self._lead(element, end, (pitch - into.etch) / 2, into) for end in (0, 1))
        into.between(element, flip(first) + body + second)

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        yield from super().range_warnings(element, board, span)
        if board is None:
            return
        # In a smaller one, the charge between the lines that meet it counts, and the model cannot know their widths.
        slots = (element["fingers"] - 1) * element["length"] / _depth(board)
        ranges = (
            ("length of all slots/h", slots, 5, float("inf")),
            ("gap/h", element["gap"] / _depth(board), 0, 1.5),
        )
        yield from outside("interdigital capacitor", *ranges)
        if board.substrate.mask:
            yield "under solder mask, the interdigital capacitor model has up to 15 % too little capacitance"

    def width_at(self, element: Element, end: int) -> Value:
        return element["fingers"] * (element["width"] + element["gap"]) - element["gap"]

    def _copper(self, element: Element) -> Shape:
        width, pitch, across = element["width"], element["width"] + element["gap"], self.width_at(element, 0)
        total = element["length"] + 2 * pitch
        patches = [
            Patch("junction", rectangle(0.0, width, across), (0, "bar 0")),
            Patch("junction", rectangle(total - width, total, across), (1, "bar 1")),
        ]
        for n in range(element["fingers"]):
            start, stop = (pitch, total - width) if n % 2 else (width, total - pitch)
            y = (across - width) / 2 - n * pitch
            patches.append(Patch("strip", rectangle(start, stop, width, y), (f"bar {n % 2}",)))
        return Shape(end_pins(total, across, across), tuple(patches))

    def _electrical_sizes(self, element: Element, wavelength: float) -> list[_Range]:
        across = element["fingers"] * (element["width"] + element["gap"])
        return [
            ("length/wavelength", element["length"] / wavelength, 0, 1 / 8),
            ("bar/wavelength", across / wavelength, 0, 1 / 16),
        ]


class MeanderInductor(_Printed):
    """A strip that is folded to one side, and back, in each turn. A lead as long as the gap runs to each node."""

    name = "meander_inductor"
    prefix = "l"
    conducts = "metal"
    keys = {
        "width": Key("of the strip", unit="m"),
        "gap": Key("between the legs", unit="m"),
        "length": Key("of each leg, between its corners", unit="m", sign="non-negative"),
        "turns": Key("each has two legs", "integer", default=2, most=_MOST_STRIPS // 2),
        "via": VIA,
        "direction": DIRECTION,
        "side": Key("where the legs lie, looking from the first node", "choice", choices=("right", "left")),
    }

    def lower(self, element: Element, into: Lowering) -> None:
        model = f"{printed_models.meander.__name__}:{2 * element['turns']}"
        body = self._body(element, into, model, element["length"] - into.etch)
        first, second = (self._lead(element, end, element["gap"] - into.etch / 2, into) for end in (0, 1))
        into.between(element, flip(first) + body + second)

    def width_at(self, element: Element, end: int) -> Value:
        return element["width"]

    def _copper(self, element: Element) -> Shape:
        """Only the leads have the role of strips, which the layout takes to run along the element's heading."""
        width, gap, count = element["width"], element["gap"], 2 * element["turns"]
        reach = (element["length"] + width) * (1.0 if element["side"] == "left" else -1.0)
        total = count * (width + gap) + gap
        joints: Sequence[int | str] = [0, *(f"joint {n}" for n in range(2 * count)), 1]
        patches = []
        for n in range(count + 1):
            x = n * (width + gap)
            link = Patch("junction", rectangle(x, x + gap, width, reach * (n % 2)), (*joints[2 * n :][:2],))
            patches.append(link._replace(role="strip") if n in (0, count) else link)
            if n < count:
                leg = rectangle(x + gap, x + gap + width, element["length"] + 2 * width, reach / 2)
                patches.append(Patch("junction", leg, (*joints[2 * n + 1 :][:2],)))
        return Shape(end_pins(total, width, width), tuple(patches))

    def _electrical_sizes(self, element: Element, wavelength: float) -> list[_Range]:
        unfolded = 2 * element["turns"] * (element["length"] + 2 * element["width"] + element["gap"])
        return [("unfolded length/wavelength", unfolded / wavelength, 0, 0.35)]
