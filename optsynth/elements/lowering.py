"""The few things that the solver knows, into which each kind of element takes itself apart.

Those are edges (two-ports, called cells, in cascade between two nodes), mode pairs (the even and the odd mode
between two pairs of nodes), floating ports, sections of many strips, and blocks (any S-matrix, given as data or as a
formula).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from optsynth.elements.blocks import Block
from optsynth.elements.expression import Name, Value
from optsynth.elements.formula import Formula
from optsynth.elements.junctions.catalogue import MODELS as JUNCTION_MODELS
from optsynth.errors import SpecError
from optsynth.lines.planar import MEDIA

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element, Netlist

ETCH = "@etch"
"""The input by which every strip of a board as made is wider, and every gap narrower."""


def part_factor(element: Element) -> str:
    """The input that multiplies a lumped part's value on a board as made."""
    return f"@{element.name}"


def inner_node(element: Element, index: int = 0) -> str:
    return f"@{element.name}.{index}"


class Use(NamedTuple):
    """One row of a cell model's stack: the strips that it touches, by number, and its parameters."""

    strips: tuple[int, ...]
    values: tuple[Value, ...]


class CellRef(NamedTuple):
    model: str
    use: int
    output: int = 0
    flipped: bool = False


Cells = tuple[CellRef, ...]
"""A cascade. With no cell it is a wire."""


def flip(cells: Cells) -> Cells:
    return tuple(cell._replace(flipped=not cell.flipped) for cell in reversed(cells))


class Edge(NamedTuple):
    start: str
    end: str
    cells: Cells


class ModePair(NamedTuple):
    """`nodes` are both ends of the first strip, then both of the second."""

    nodes: tuple[str, ...]
    even: CellRef
    odd: CellRef


class FloatingPort(NamedTuple):
    """`node` has against the ground the voltage of `plus` against `minus`, and its current flows between those."""

    plus: str
    minus: str
    node: str


class StripSection(NamedTuple):
    """Coupled strips, at their sizes as made. `strips` numbers the cross-section that each has alone.

    `terminals` are both ends of each strip in turn, then the taps on the first and on the last. Each is met by one
    edge at most.
    """

    terminals: tuple[str, ...]
    strips: tuple[int, ...]
    widths: tuple[Value, ...]
    gaps: tuple[Value, ...]
    length: Value
    taps: tuple[Value, ...]


class Lowering:
    """A netlist taken apart. Its methods are what a kind's `lower` has to work with.

    With `as_made`, the circuit also depends on the inputs `ETCH` and each part's `part_factor`. Methods that take
    a width take it as drawn, and add the etch themselves.
    """

    def __init__(self, netlist: Netlist, board: Board | None, as_made: bool = False) -> None:
        self.strips: dict[tuple[Value, Value], int] = {}
        self.uses: dict[str, dict[Use, int]] = {}
        self.edges: list[Edge] = []
        self.pairs: list[ModePair] = []
        self.floating: list[FloatingPort] = []
        self.sections: list[StripSection] = []
        self.blocks: list[tuple[Block, tuple[str, ...]]] = []
        self.formulas: list[tuple[Formula, tuple[Value, ...], tuple[str, ...]]] = []
        self.etch: Value = (Name(ETCH) if as_made else 0.0) + (board.etch if board else 0.0)
        self.models_junctions = board is not None and board.discontinuities
        self._board, self._as_made = board, as_made
        self._growth = _strip_growth(netlist) if self.etch != 0 and self.models_junctions else {}
        for element in netlist.elements:
            element.definition.lower(element, self)

    @property
    def board(self) -> Board:
        if self._board is None:
            raise SpecError("an element with a width needs a substrate")
        return self._board

    def has_model(self, junction: str) -> bool:
        return self._board is not None and junction in JUNCTION_MODELS.get(self._board.medium, {})

    def edge(self, start: str, end: str, cells: Cells) -> None:
        self.edges.append(Edge(start, end, cells))

    def between(self, element: Element, cells: Cells) -> None:
        self.edge(element.nodes[0], element.nodes[1], cells)

    def cells(self, model: str, strips: tuple[int, ...], *values: Value, outputs: int = 1) -> Cells:
        """The two-ports that this cell model gives for these strips and parameters. Like uses are one."""
        uses = self.uses.setdefault(model, {})
        use = uses.setdefault(Use(strips, values), len(uses))
        return tuple(CellRef(model, use, output) for output in range(outputs))

    def strip(self, width: Value, slot: Value | None = None) -> int:
        """The number of this cross-section, whose wave is then worked out once for all who touch it."""
        board = self.board
        slot = (slot or board.slot) - self.etch if MEDIA[board.medium].has_slots else 0.0
        return self.strips.setdefault((width + self.etch, slot), len(self.strips))

    def strip_line(self, width: Value, length: Value, slot: Value | None = None) -> Cells:
        return self.cells("line", (self.strip(width, slot),), length)

    def junction(self, kind: str, widths: Sequence[Value], extra: Value = 0.0, arms: int = 1) -> Cells:
        """The arms of a junction; none, which makes it ideal, if it is not modelled on this board."""
        if not (self.models_junctions and self.has_model(kind)):
            return ()
        return self.junction_arms(kind, widths, extra, arms)

    def junction_arms(self, kind: str, widths: Sequence[Value], extra: Value, arms: int) -> Cells:
        strips, etched = tuple(map(self.strip, widths)), (width + self.etch for width in widths)
        return self.cells(f"junction:{kind}", strips, extra, *etched, outputs=arms)

    def etched_length(self, element: Element) -> Value:
        """A strip's length, with what the edges at its nodes give or take."""
        return element["length"] + sum(self._growth.get(node, 0.0) for node in element.nodes) * self.etch

    def growth_at(self, node: str) -> Value:
        """What the edges at this node give to the length of a strip that ends there."""
        return self._growth.get(node, 0.0) * self.etch

    def part_value(self, element: Element) -> Value:
        value = element["value"] * element["factor"]
        return value * Name(part_factor(element)) if self._as_made else value


def _strip_growth(netlist: Netlist) -> dict[str, float]:
    growth: dict[str, float] = defaultdict(float)
    values = netlist.values
    for element in netlist.elements:
        for node, share in zip(element.nodes, element.definition.strip_growth(element, values), strict=True):
            growth[node] += share
    return growth
