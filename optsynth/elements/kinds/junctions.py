"""The places where strips meet, turn or end. Their equivalent circuits are in `elements.junctions`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from optsynth.elements.expression import Value, evaluate, maximum
from optsynth.elements.keys import (
    DIRECTION,
    WIDTH,
    Key,
    widths_at,
)
from optsynth.elements.kind import Band, Kind
from optsynth.elements.lowering import Cells, Lowering, inner_node
from optsynth.elements.nodes import GROUND
from optsynth.elements.ranges import junction_warnings
from optsynth.elements.shape import (
    EAST,
    NORTH,
    SOUTH,
    WEST,
    Dimensions,
    Patch,
    Pin,
    Shape,
    end_pins,
    rectangle,
    with_via,
)
from optsynth.errors import SpecError

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element


class _Junction(Kind):
    """Its reference planes are the edges of the copper that its strips share."""

    is_junction = True
    forms: tuple[tuple[str, ...], ...] = (("widths",),)
    extra: str | None = None
    """The key of its model's one number beside the widths."""
    edge_growth = 0.0
    """As `strip_growth`, where that is the same at every node."""

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        if board and board.discontinuities:
            yield from junction_warnings(self.name, *self._sizes(element), board, span[1])

    def strip_growth(self, element: Element, values: Mapping[str, float]) -> tuple[float, ...]:
        return (self.edge_growth,) * len(element.nodes)

    def _arms(self, element: Element, into: Lowering, count: int = 1) -> Cells:
        return into.junction(self.name, *self._sizes(element), arms=count)

    def _sizes(self, element: Element) -> tuple[tuple[Any, ...], Any]:
        widths = element["widths"] or (element["width"],)
        extra = element[self.extra] if self.extra else 0.0
        return widths, float(extra) if isinstance(extra, bool) else extra


class Step(_Junction):
    """A change of width."""

    name = "step"
    conducts = "metal"
    keys = {
        "widths": widths_at(2),
        "offset": Key("how far left the second strip's centre lies", unit="m", default=0.0, sign="any"),
    }
    extra = "offset"

    def lower(self, element: Element, into: Lowering) -> None:
        into.between(element, self._arms(element, into))

    def strip_growth(self, element: Element, values: Mapping[str, float]) -> tuple[float, ...]:
        """The wider strip's end grows into the narrower strip."""
        first, last = (evaluate(width, values) for width in element["widths"])
        growth = 0.5 * ((first > last) - (first < last))
        return growth, -growth

    def shape(self, element: Element) -> Shape:
        first, second = element["widths"]
        seam = Patch("junction", rectangle(0.0, 0.0, first), (0, 1))
        return Shape((Pin(0.0, 0.0, WEST, first), Pin(0.0, element["offset"], EAST, second)), (seam,))

    def dimensions(self, element: Element) -> Dimensions | None:
        """An offset may leave the strips less to meet over than the narrower one's width."""
        if not element["offset"]:
            return None
        overlap = sum(element["widths"]) / 2 - abs(element["offset"])
        return Dimensions("neck", 0.0, (min(*element["widths"], overlap),))


class Tee(_Junction):
    """A T-junction: the two through arms, then the branch."""

    name = "tee"
    conducts = "metal"
    nodes = (3,)
    keys = {"widths": widths_at(3)}
    edge_growth = -0.5

    def lower(self, element: Element, into: Lowering) -> None:
        arms = self._arms(element, into, 3)
        for index, node in enumerate(element.nodes):
            into.edge(node, inner_node(element), arms[index : index + 1])

    def shape(self, element: Element) -> Shape:
        first, second, branch = element["widths"]
        across = maximum(first, second)
        pins = (*end_pins(branch, first, second), Pin(branch / 2, across / 2, NORTH, branch))
        return Shape(pins, (Patch("junction", rectangle(0.0, branch, across), (0, 1, 2)),), handed=True)


class Cross(_Junction):
    """A crossing: two opposite arms, then the other two.

    Each pair of opposite arms meets at a centre of its own, and a fifth arm joins the two centres.
    """

    name = "cross"
    conducts = "metal"
    nodes = (4,)
    keys = {"widths": widths_at(4)}
    edge_growth = -0.5

    def lower(self, element: Element, into: Lowering) -> None:
        arms = self._arms(element, into, 5)
        for index, node in enumerate(element.nodes):
            into.edge(node, inner_node(element, index // 2), arms[index : index + 1])
        into.edge(inner_node(element, 1), inner_node(element), arms[4:])

    def shape(self, element: Element) -> Shape:
        first, second, upper, lower = element["widths"]
        along, across = maximum(upper, lower), maximum(first, second)
        branches = Pin(along / 2, across / 2, NORTH, upper), Pin(along / 2, -across / 2, SOUTH, lower)
        copper = Patch("junction", rectangle(0.0, along, across), (0, 1, 2, 3))
        return Shape((*end_pins(along, first, second), *branches), (copper,), handed=True)


class Bend(_Junction):
    """A right-angle corner."""

    name = "bend"
    conducts = "metal"
    keys = {"widths": widths_at(2), "mitre": Key("cut the corner along its diagonal", "flag", default=False)}
    extra = "mitre"
    edge_growth = -0.5

    def lower(self, element: Element, into: Lowering) -> None:
        into.between(element, self._arms(element, into))

    def shape(self, element: Element) -> Shape:
        first, second = element["widths"]
        corners = rectangle(0.0, second, first)
        copper = Patch("junction", corners, (0, 1))
        if element["mitre"]:
            copper = Patch("mitre", (corners[0], *corners[2:]), (0, 1))
        pins = Pin(0.0, 0.0, WEST, first), Pin(second / 2, first / 2, NORTH, second)
        return Shape(pins, (copper,), handed=True)


class Gap(_Junction):
    """A series gap between two strip ends.

    It has a size of its own and cannot be ideal, so it is modelled even where junctions are not.
    """

    name = "gap"
    conducts = None
    keys = {"widths": widths_at(2), "gap": Key("distance between the ends", unit="m"), "direction": DIRECTION}
    forms = (("widths", "gap"),)
    is_junction = False
    extra = "gap"
    edge_growth = 0.5

    def lower(self, element: Element, into: Lowering) -> None:
        if not into.has_model("gap"):
            raise SpecError(f"{element.name}: there is no model of a series gap in {into.board.medium}")
        into.between(element, into.junction_arms("gap", element["widths"], element["gap"] - into.etch, 2))

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        if board:
            yield from junction_warnings("gap", *self._sizes(element), board, span[1])

    def shape(self, element: Element) -> Shape:
        return Shape(end_pins(element["gap"], *element["widths"]))

    def dimensions(self, element: Element) -> Dimensions:
        return Dimensions("gap", element["gap"], tuple(element["widths"]), element["gap"])

    def width_at(self, element: Element, end: int) -> Value:
        return element["widths"][end]


class OpenEnd(_Junction):
    """The fringing field of a strip's end."""

    name = "open_end"
    conducts = None
    nodes = (1,)
    keys = {"width": WIDTH}
    forms = (("width",),)
    edge_growth = 0.5

    def lower(self, element: Element, into: Lowering) -> None:
        into.edge(element.nodes[0], inner_node(element), self._arms(element, into))

    def shape(self, element: Element) -> Shape:
        return Shape((Pin(0.0, 0.0, WEST, element["width"]),))

    def open_ends(self, element: Element) -> bool:
        return True


class Via(_Junction):
    """A via to ground, centred on a strip's end."""

    name = "via"
    conducts = "metal"
    nodes = (1,)
    keys = {"width": WIDTH, "diameter": Key("drill diameter", unit="m")}
    forms = (("width", "diameter"),)
    extra = "diameter"

    def lower(self, element: Element, into: Lowering) -> None:
        into.edge(element.nodes[0], GROUND, self._arms(element, into))

    def shape(self, element: Element) -> Shape:
        end = Shape((Pin(0.0, 0.0, WEST, element["width"]),))
        return with_via(end, 0.0, element["width"], element["diameter"], 0)

    def joined_at_dc(self, element: Element) -> list[Sequence[str]]:
        return [(*element.nodes, GROUND)]
