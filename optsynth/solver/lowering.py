"""Takes a netlist's elements apart into the few things that the solver knows.

Those are edges (cells in cascade between two nodes), pairs (two modes between two pairs of nodes) and blocks
(any S-matrix). A new kind of element is one method here.
"""

from collections import defaultdict
from typing import NamedTuple

from optsynth.elements.blocks import Block, block_of
from optsynth.elements.expression import Name, Value, evaluate
from optsynth.elements.junctions.catalogue import MODELS as JUNCTION_MODELS
from optsynth.elements.packages import PACKAGES, via_land, via_lead
from optsynth.errors import SpecError
from optsynth.lines.guides import GUIDES
from optsynth.lines.planar import MEDIA
from optsynth.network.board import Board
from optsynth.network.netlist import GROUND, Element, Netlist

ETCH = "@etch"
_CREEP = {"tee": -0.5, "cross": -0.5, "bend": -0.5, "gap": 0.5, "open_end": 0.5}


def part_factor(element: Element) -> str:
    return f"@{element.name}"


class Use(NamedTuple):
    """One row of a cell model's stack."""

    strips: tuple[int, ...]
    values: tuple[Value, ...]


class CellRef(NamedTuple):
    model: str
    use: int
    output: int = 0
    flipped: bool = False


def flip(cells: tuple[CellRef, ...]) -> tuple[CellRef, ...]:
    return tuple(cell._replace(flipped=not cell.flipped) for cell in reversed(cells))


class Edge(NamedTuple):
    start: str
    end: str
    cells: tuple[CellRef, ...]


class Pair(NamedTuple):
    nodes: tuple[str, ...]
    even: CellRef
    odd: CellRef


class Lowered:
    """With `as_made`, the circuit also depends on the inputs `ETCH` and each part's `part_factor`."""

    def __init__(self, netlist: Netlist, board: Board | None, as_made: bool = False) -> None:
        self.strips: dict[tuple[Value, Value], int] = {}
        self.uses: dict[str, dict[Use, int]] = {}
        self.edges: list[Edge] = []
        self.pairs: list[Pair] = []
        self.blocks: list[tuple[Block, tuple[str, ...]]] = []
        self._board, self._as_made = board, as_made
        self._etch: Value = Name(ETCH) if as_made else 0.0
        self._real = board is not None and board.discontinuities
        self._models = JUNCTION_MODELS.get(board.medium, {}) if board else {}
        self._creep = _edge_creep(netlist) if as_made and self._real else {}
        for element in netlist.elements:
            getattr(self, "_guide" if element.kind in GUIDES else f"_{element.kind}")(element)

    def _line(self, e: Element) -> None:
        self._between(e, self._section(e, self._length(e)))

    def _stub(self, e: Element) -> None:
        if e["end"] == "short":
            via = self._end("via", e["width"], e["via"]) if e["via"] and e["width"] else ()
            self._edge(e.nodes[0], GROUND, self._section(e, self._length(e)) + via)
        else:
            fringe = self._end("open_end", e["width"]) if e["fringe"] and e["width"] else ()
            self._edge(e.nodes[0], _inner(e), self._section(e, self._length(e) + self._etch / 2) + fringe)

    def _taper(self, e: Element) -> None:
        (first, last), slices = e["widths"], e["slices"]
        widths = (first + (last - first) * ((n + 0.5) / slices) for n in range(slices))
        self._between(e, sum((self._strip_line(w, self._length(e) / slices) for w in widths), ()))

    def _guide(self, e: Element) -> None:
        sizes = (e[name] for name in GUIDES[e.kind].parameters)
        self._between(e, self._cells(f"guide:{e.kind}", (), e["length"], *sizes))

    def _coupled(self, e: Element) -> None:
        if e["width"] is None:
            variant, values = "ideal", (e["even"], e["odd"], _delay(e))
        else:
            assert self._board is not None
            medium = self._board.medium
            if MEDIA[medium].coupled is None or (e.kind == "lange" and medium != "microstrip"):
                raise SpecError(f"{e.name}: there is no model of a {e.kind} element in {medium}")
            variant = str(e["fingers"]) if e.kind == "lange" else "strips"
            ends = self._etch / 2 if len(e.nodes) == 2 else 0.0
            values = (e["width"] + self._etch, e["gap"] - self._etch, e["length"] + ends)
        if len(e.nodes) == 4:
            self.pairs.append(Pair(e.nodes, *self._cells(f"pair:{variant}", (), *values, outputs=2)))
        else:
            strips = (self._strip(e["width"]),) if variant != "ideal" and "open_end" in self._models else ()
            fringe = float(e["fringe"] and self._real)
            self._between(e, self._cells(f"open_pair:{variant}", strips, fringe, *values))

    _lange = _coupled

    def _resistor(self, e: Element) -> None:
        value = e["value"] * Name(part_factor(e)) if self._as_made else e["value"]
        values = [value if e.kind == kind else 0.0 for kind in ("resistor", "inductor", "capacitor")]
        loss = (1 / e["q"] if e["q"] else 0.0, e["at"] or 0.0)
        self._mount(e, self._cells("part", (), *values, float(e.kind == "capacitor"), *loss))

    _inductor = _capacitor = _resistor

    def _switch(self, e: Element) -> None:
        self._mount(e, self._cells("switch", (), e["state"] - 1.0, e["resistance"], e["capacitance"]))

    def _transformer(self, e: Element) -> None:
        self._between(e, self._cells("transformer", (), e["ratio"]))

    def _touchstone(self, e: Element) -> None:
        inner = tuple(_inner(e, n) for n in range(len(e.nodes)))
        for terminal, node in zip(inner, e.nodes, strict=True):
            self._edge(terminal, node, self._lead(e, node))
        self.blocks.append((block_of(e.kind, e["file"]), inner))

    _circulator = _isolator = _touchstone

    def _step(self, e: Element) -> None:
        extra = e["offset"] if e.kind == "step" else float(e["mitre"])
        self._between(e, self._junction(e.kind, e["widths"], extra, 1))

    _bend = _step

    def _tee(self, e: Element) -> None:
        arms = self._junction(e.kind, e["widths"], 0.0, len(e.nodes))
        for index, node in enumerate(e.nodes):
            self._edge(node, _inner(e), arms[index : index + 1])

    def _cross(self, e: Element) -> None:
        arms = self._junction(e.kind, e["widths"], 0.0, 5)
        for index, node in enumerate(e.nodes):
            self._edge(node, _inner(e, index // 2), arms[index : index + 1])
        self._edge(_inner(e, 1), _inner(e), arms[4:])

    def _gap(self, e: Element) -> None:
        assert self._board is not None
        if "gap" not in self._models:
            raise SpecError(f"{e.name}: there is no model of a series gap in {self._board.medium}")
        self._between(e, self._arms("gap", e["widths"], e["gap"] - self._etch, self._count_gap_arms()))

    def _open_end(self, e: Element) -> None:
        self._edge(e.nodes[0], _inner(e), self._end("open_end", e["width"]))

    def _via(self, e: Element) -> None:
        self._edge(e.nodes[0], GROUND, self._end("via", e["width"], e["diameter"]))

    def _mount(self, e: Element, body: tuple[CellRef, ...]) -> None:
        inner = (
            self._junction("pads", (PACKAGES[e["package"]].pad_width,), PACKAGES[e["package"]].gap, 2)
            if e["package"]
            else ()
        )
        cells = (
            flip(self._lead(e, e.nodes[0])) + inner[:1] + body + flip(inner[1:]) + self._lead(e, e.nodes[1])
        )
        self._between(e, cells)

    def _lead(self, e: Element, node: str) -> tuple[CellRef, ...]:
        """From the body of a chip part out to one of its nodes."""
        if not (self._real and e["package"]):
            return ()
        width, length, _ = PACKAGES[e["package"]]
        cells = self._strip_line(width, length)
        if node == GROUND and e["via"]:
            land = via_land(width, e["via"])
            cells += self._strip_line(land, via_lead(width, e["via"])) + self._end("via", land, e["via"])
        return cells

    def _section(self, e: Element, length: Value) -> tuple[CellRef, ...]:
        if e["width"] is None:
            return self._cells("ideal_line", (), e["impedance"], _delay(e))
        return self._strip_line(e["width"], length, e["gap"])

    def _length(self, e: Element) -> Value:
        return (e["length"] or 0.0) + sum(self._creep.get(node, 0.0) for node in e.nodes) * self._etch

    def _strip_line(self, width: Value, length: Value, slot: Value | None = None) -> tuple[CellRef, ...]:
        return self._cells("line", (self._strip(width, slot),), length)

    def _strip(self, width: Value, slot: Value | None = None) -> int:
        if self._board is None:
            raise SpecError("an element with a width needs a substrate")
        slot = (slot or self._board.slot) - self._etch if MEDIA[self._board.medium].has_slots else 0.0
        return self.strips.setdefault((width + self._etch, slot), len(self.strips))

    def _end(self, kind: str, width: Value, extra: Value = 0.0) -> tuple[CellRef, ...]:
        return self._junction(kind, (width,), extra, 1)

    def _junction(self, kind: str, widths: tuple[Value, ...], extra: Value, arms: int) -> tuple[CellRef, ...]:
        return self._arms(kind, widths, extra, arms) if self._real and kind in self._models else ()

    def _arms(self, kind: str, widths: tuple[Value, ...], extra: Value, arms: int) -> tuple[CellRef, ...]:
        made = (width + self._etch for width in widths)
        return self._cells(f"junction:{kind}", tuple(map(self._strip, widths)), extra, *made, outputs=arms)

    def _count_gap_arms(self) -> int:
        assert self._board is not None
        substrate = self._board.substrate
        size = substrate.height
        wave = MEDIA[self._board.medium].single(size, size, substrate, 1e9)
        return len(self._models["gap"].arms((size, size), (wave, wave), size, substrate, 1e9))

    def _cells(
        self, model: str, strips: tuple[int, ...], *values: Value, outputs: int = 1
    ) -> tuple[CellRef, ...]:
        uses = self.uses.setdefault(model, {})
        use = uses.setdefault(Use(strips, values), len(uses))
        return tuple(CellRef(model, use, output) for output in range(outputs))

    def _between(self, e: Element, cells: tuple[CellRef, ...]) -> None:
        self._edge(e.nodes[0], e.nodes[1], cells)

    def _edge(self, start: str, end: str, cells: tuple[CellRef, ...]) -> None:
        self.edges.append(Edge(start, end, cells))


def _inner(element: Element, index: int = 0) -> str:
    return f"@{element.name}.{index}"


def _delay(element: Element) -> Value:
    return element["angle"] / 360 / element["at"]


def _edge_creep(netlist: Netlist) -> dict[str, float]:
    """By node, how much longer the strip there grows, as a share of the copper gained across a width."""
    creep: dict[str, float] = defaultdict(float)
    for e in netlist.elements:
        if e.kind == "step":
            first, last = (evaluate(width, netlist.values) for width in e["widths"])
            shift = 0.5 * ((first > last) - (first < last))
            creep[e.nodes[0]] += shift
            creep[e.nodes[1]] -= shift
        for node in e.nodes:
            creep[node] += _CREEP.get(e.kind, 0.0)
    return creep
