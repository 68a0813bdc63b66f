"""The patch antenna: a rectangle of copper that is fed at the middle of one edge, or in a notch there."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from optsynth.elements.antennas.patch import PatchFormula, PatchSizes
from optsynth.elements.antennas.polarisation import POLARISATIONS
from optsynth.elements.expression import Value, minimum
from optsynth.elements.keys import DIRECTION, Key
from optsynth.elements.kind import Band, Kind
from optsynth.elements.lowering import Lowering, inner_node
from optsynth.elements.shape import WEST, Patch, Pin, Shape, Spot, rectangle
from optsynth.lines.base import C0

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element

# The range over which the model has been compared with the field solver.
_ASPECTS = (0.65, 1.7)  # width over length
_THICKEST = 0.03  # in wavelengths of air, at the resonance
_DEEPEST_INSET = 0.45  # of the length
_WIDEST_NOTCH = 0.45  # of the width
_LARGEST_CORNER = 0.25  # of the length
_HIGHEST = 1.3  # times the resonance: beyond it lie modes that the model lacks


class PatchAntenna(Kind):
    """A rectangular patch antenna, which resonates where its length is half a wave.

    With two more nodes, which only `network.antenna` gives it, those are the ports of its far field.
    """

    name = "patch"
    nodes = (1,)
    conducts = None
    keys = {
        "width": Key("along the edge that is fed", unit="m"),
        "length": Key("from the edge that is fed to the far one", unit="m"),
        "feed_width": Key("of the strip that feeds it", unit="m"),
        "inset": Key("depth of the notch in which that strip runs", unit="m"),
        "gap": Key("on each side of the strip in the notch", unit="m"),
        "polarisation": Key("that is wanted", "choice", choices=POLARISATIONS, default="linear"),
        "corner": Key("side of the two opposite corners that are cut off, if it is circular", unit="m"),
        "direction": DIRECTION,
    }
    forms = (("width", "length", "feed_width"), ("width", "length", "feed_width", "inset", "gap"))
    tuned_by = "length"
    left_out = (
        "The edges of the board: under an antenna the ground and the substrate are taken as infinite. "
        "What a line to its port radiates, which may move the gain by several tenths of a dB."
    )

    def faults(self, element: Element, board: Board | None) -> Iterator[str]:
        yield from super().faults(element, board)
        if board and (cause := board_fault(board)):
            yield cause
        width, length, feed, inset, gap, corner = drawn_sizes(element)
        if element["polarisation"] == "linear" and corner:
            yield "cut corners make it circular: give polarisation as right or left, or leave out corner"
        if element["polarisation"] != "linear" and not corner:
            yield "circular polarisation needs corner, the side of the two corners that are cut off"
        if feed + 2 * gap + 2 * corner > width or (inset and feed + 2 * gap == width):
            yield "its width has no room for the feed, with the gaps and the corners beside that"
        if max(inset, corner) >= length:
            yield "its inset and its corner must be less than its length"

    def lower(self, element: Element, into: Lowering) -> None:
        width, length, feed, inset, gap, corner = drawn_sizes(element)
        etch = into.etch
        # Both ends of a notch move alike, and a slanted edge moves by sqrt 2 along the sides.
        gap, corner = gap and gap - etch, corner and corner + etch * (1 - math.sqrt(0.5))
        pins = tuple(inner_node(element, number) for number in range(len(element.nodes)))
        for node, pin in zip(element.nodes, pins, strict=True):
            into.edge(node, pin, ())
        formula = PatchFormula(element["polarisation"], has_far_ports=len(pins) > 1)
        into.formulas.append((formula, (width + etch, length + etch, feed + etch, inset, gap, corner), pins))

    def strip_growth(self, element: Element, values: Mapping[str, float]) -> tuple[float, ...]:
        return (-0.5, 0.0, 0.0)[: len(element.nodes)]

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        if board is None:
            return
        width, length, feed, inset, gap, corner = drawn_sizes(element)
        wavelength = 2 * length * math.sqrt(board.substrate.er)
        beyond = {
            f"a width of {_ASPECTS[0]:g} to {_ASPECTS[1]:g} lengths": not (
                _ASPECTS[0] <= width / length <= _ASPECTS[1]
            ),
            f"a board up to {_THICKEST:g} wavelengths thick": board.substrate.height > _THICKEST * wavelength,
            f"an inset up to {_DEEPEST_INSET:g} of the length": inset > _DEEPEST_INSET * length,
            f"a feed and its gaps up to {_WIDEST_NOTCH:g} of the width": feed + 2 * gap
            > _WIDEST_NOTCH * width,
            f"corners up to {_LARGEST_CORNER:g} of the length": corner > _LARGEST_CORNER * length,
            f"up to {_HIGHEST:g} times its resonance": span[1] > _HIGHEST * C0 / wavelength,
        }
        for holds_for, is_beyond in beyond.items():
            if is_beyond:
                yield f"the model of a patch holds for {holds_for}, and is used beyond that"

    def shape(self, element: Element) -> Shape:
        """With an inset it is the strip, the bar beyond that, and a side on either hand. Each is convex."""
        width, length, feed, inset, gap, corner = drawn_sizes(element)
        pins = (Pin(0.0, 0.0, WEST, feed),)
        side = width / 2
        notch = minimum(feed / 2 + gap, side) if inset else 0.0
        cut = minimum(corner, side - notch, length) if corner else 0.0
        turn = 1 if element["polarisation"] == "left" else -1

        def outer_edge(y: float, is_cut_at_feed: bool) -> list[Spot]:
            """From the edge that is fed to the far one."""
            if is_cut_at_feed:
                spots = [(0.0, y * (side - cut)), (cut, y * side), (length, y * side)]
            else:
                spots = [(0.0, y * side), (length - cut, y * side), (length, y * (side - cut))]
            return list(dict.fromkeys(spots))

        edges = {-turn: outer_edge(-turn, True), turn: outer_edge(turn, False)}
        if not inset:
            return Shape(pins, (Patch("strip", (*edges[-1], *reversed(edges[1])), (0,)),))
        depth = minimum(inset, length)
        patches = [
            Patch("strip", rectangle(0.0, depth, feed), (0, "tap")),
            Patch("strip", rectangle(depth, length, 2 * notch), ("tap", "body")),
            *(
                Patch("strip", (*edge, (length, y * notch), (0.0, y * notch)), ("body",))
                for y, edge in edges.items()
            ),
        ]
        return Shape(pins, tuple(patches))

    def width_at(self, element: Element, end: int) -> Value:
        return element["feed_width"]

    def joined_at_dc(self, element: Element) -> list[Sequence[str]]:
        return []


def drawn_sizes(element: Element) -> PatchSizes:
    """Those that it does not have are 0."""
    keys = ("width", "length", "feed_width", "inset", "gap", "corner")
    return PatchSizes(*(element[key] or 0.0 for key in keys))


def board_fault(board: Board) -> str | None:
    """Why no patch can radiate from this board."""
    if board.medium != "microstrip":
        return f"a patch antenna needs microstrip, and the substrate's line is {board.medium}"
    if board.substrate.cover is not None:
        return "a patch antenna cannot radiate under a lid: leave out the housing, or the substrate's cover"
    return None
