"""A circuit as arrays. Circuits packed to one shape run on one compiled program."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array
from optsynth.elements.expression import Value
from optsynth.elements.formula import Formula
from optsynth.elements.lowering import ETCH, CellRef, Lowering, StripSection, Use, part_factor
from optsynth.lines.formulas.multistrip import FAR
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist
from optsynth.solver.reduction import BRANCH, RESONATOR, Chain, Reduced, Step, reduce
from optsynth.solver.tape import Recorder, Tape

Shape = Mapping[str, int]
"""Array sizes by name. The shape that holds several circuits is the largest of each size."""

_ENTRIES = np.arange(5)
_FLIPPED = np.array([3, 1, 2, 0, 4])
_MOST_INDEXED = 256  # as many as are kept reduced
_FILLER = 1e-3  # any harmless size: nothing reads the cells of a model that a circuit does not use


class Stack(NamedTuple):
    strips: Array  # (strip of the model, use)
    values: Array  # (parameter, use, register)
    outputs: Array  # empty, and as long as the model has outputs


class Branches(NamedTuple):
    cells: Array  # (position, entry, branch), as places in the table
    shorted: Array


class Steps(NamedTuple):
    run: Array  # (step,)
    slots: Array  # (step, terminal, 2)
    weights: Array  # (step, terminal, 2)
    closes: Array  # (step, terminal)
    keeps: Array  # (step, slot)


class Sections(NamedTuple):
    """Sections of coupled strips, and the S of all that surrounds them, by rows that hold its few entries.

    Its terminals are the circuit's own, and then each section's: the starts, the ends, and the two taps.
    """

    strips: Array  # (section, strip)
    values: Array  # (section, the widths, gaps, length and taps, register)
    last: Array  # (section,): the last strip that is no padding
    entries: Array  # (terminal, entry), as places in `sections.surroundings`
    sources: Array  # (terminal, entry): the terminal whose wave it scatters


class Program(NamedTuple):
    """Names and sizes are static under `jit`; all else is data."""

    tape: Tape
    strips: dict[str, Array]  # one entry, under the medium's name: (width or slot, strip, register)
    stacks: dict[str, Stack]  # by cell model
    branches: tuple[Branches, ...]
    runs: Array  # (position, entry, run)
    steps: Steps | None
    ports: Array  # empty, and as long as there are ports
    constraints: Array  # (constraint, register)
    formulas: tuple[dict[Formula, Array], ...] = ()  # one entry each, which makes it static: (key, register)
    sections: Sections | None = None
    resonators: Array | None = None  # (field of a `Resonator`, entry, resonator), as places in the table


class ReducedCircuit:
    """A netlist on a board, ready to be packed. `inputs` names the program's inputs in order."""

    def __init__(
        self, netlist: Netlist, board: Board | None, constraints: Sequence[Value] = (), as_made: bool = False
    ) -> None:
        self.netlist, self.board = netlist, board
        self.inputs = [variable.name for variable in netlist.variables]
        if as_made:
            self.inputs += [ETCH, *(part_factor(e) for e in netlist.elements if e.definition.is_lumped)]
        self._lowered = Lowering(netlist, board, as_made)
        self._reduced = reduce(self._lowered, netlist.ports)
        self._constraints = list(constraints)
        self._recorder = Recorder(self.inputs)
        uses = (use.values for stack in self._lowered.uses.values() for use in stack)
        arguments = (values for _, values, _ in self._lowered.formulas)
        sizes = ((*s.widths, *s.gaps, s.length, *s.taps) for s in self._lowered.sections)
        for values in (*self._lowered.strips, *uses, *arguments, *sizes, constraints):
            for value in values:
                self._recorder.weights(value)
        self.blocks = [block for block, _ in self._lowered.blocks]
        self.formulas = tuple(formula for formula, _, _ in self._lowered.formulas)
        self.shape = self._measure()

    def _measure(self) -> dict[str, int]:
        lowered, reduced = self._lowered, self._reduced
        shape = {
            "inputs": len(self.inputs),
            "operations": len(self._recorder.operations),
            "strips": len(lowered.strips),
            "constraints": len(self._constraints),
            "runs": len(reduced.runs),
            "run length": max(1, *map(len, reduced.runs)),
            "steps": len(reduced.steps),
            "slots": reduced.slots,
        }
        if lowered.sections:
            shape["=sections"] = len(lowered.sections)
            shape["=section strips"] = max(len(section.strips) for section in lowered.sections)
            shape["=entries"] = max(2, len(reduced.joined))
        if reduced.resonators:
            shape["resonators"] = len(reduced.resonators)
        for level, branches in enumerate(reduced.levels):
            shape[f"branches {level}"] = len(branches)
            shape[f"branch length {level}"] = max(1, *(len(branch.cells) for branch in branches))
        for model, uses in lowered.uses.items():
            strips, values = next(iter(uses))
            shape |= {
                f"uses {model}": len(uses),
                f"={model} strips": len(strips),
                f"={model} values": len(values),
            }
        cells = [cell for edge in lowered.edges for cell in edge.cells] + [pair.odd for pair in lowered.pairs]
        for cell in cells:
            shape[f"={cell.model} outputs"] = max(cell.output + 1, shape.get(f"={cell.model} outputs", 0))
        return shape

    def pack(self, shape: Shape | None = None) -> Program:
        shape = shape or self.shape
        size = shape["inputs"], shape["operations"]

        def rows(table: Sequence[Sequence[Value]]) -> np.ndarray:
            flat = self._recorder.rows([value for row in table for value in row], *size)
            return np.ascontiguousarray(flat.reshape(len(table), -1, flat.shape[1]).swapaxes(0, 1))

        strips = _padded(list(self._lowered.strips), shape["strips"], (_FILLER, _FILLER))
        stacks = {}
        for model in _models_in(shape):
            filler = Use((0,) * shape[f"={model} strips"], (_FILLER,) * shape[f"={model} values"])
            uses = _padded(list(self._lowered.uses.get(model, ())), shape[f"uses {model}"], filler)
            touched = np.array([use.strips for use in uses], dtype=np.int32).reshape(len(uses), -1).T.copy()
            outputs = shape[f"={model} outputs"]
            stacks[model] = Stack(touched, rows([use.values for use in uses]), np.zeros((outputs, 0)))
        branches, runs, steps, resonators = _index_cells(self._reduced, tuple(sorted(shape.items())))
        constraints = self._constraints + [1.0] * (shape["constraints"] - len(self._constraints))
        return Program(
            self._recorder.tape(*size),
            {self.board.medium if self.board else "": rows(strips) if strips else np.zeros(0)},
            stacks,
            branches,
            runs,
            steps,
            np.zeros((self.netlist.ports, 0)),
            self._recorder.rows(constraints, *size),
            tuple({f: self._recorder.rows(values, *size)} for f, values, _ in self._lowered.formulas),
            self._pack_sections(shape) if self._lowered.sections else None,
            resonators,
        )

    def _pack_sections(self, shape: Shape) -> Sections:
        """Padding is strips that lie far off, and whose terminals reflect nothing."""
        count, size = shape["=section strips"], (shape["inputs"], shape["operations"])
        sections: list[StripSection] = _padded(list(self._lowered.sections), shape["=sections"], ())
        strips, values, terminals = [], [], list(self._reduced.terminals)
        for number, s in enumerate(sections):
            spare = count - len(s.strips)
            strips.append([*s.strips, *s.strips[:1] * spare])
            sizes = [*s.widths, *s.widths[:1] * spare, *s.gaps, *[FAR] * spare, s.length, *s.taps]
            values.append(self._recorder.rows(sizes, *size))
            own = s.terminals if number < len(self._lowered.sections) else ("",) * len(s.terminals)
            terminals += [*own[:-2:2], *[""] * spare, *own[1:-2:2], *[""] * spare, *own[-2:]]
        last = np.array([len(section.strips) - 1 for section in sections], np.int32)
        return Sections(np.array(strips, np.int32), np.array(values), last, *self._wire(terminals, shape))

    def _wire(self, terminals: Sequence[str], shape: Shape) -> tuple[np.ndarray, np.ndarray]:
        """The `entries` and `sources` of `Sections`."""
        nothing, open_circuit = 0, 1
        s11, s21, s22, dead_end, joined = (2 + n * shape["runs"] for n in range(5))
        rows = {node: [(open_circuit, node)] for node in terminals if node}
        for run, start, end in self._reduced.apart:
            if end in rows:
                rows[start], rows[end] = (
                    [(s11 + run, start), (s21 + run, end)],
                    [(s21 + run, start), (s22 + run, end)],
                )
            else:
                rows[start] = [(dead_end + run, start)]
        for row, node in enumerate(self._reduced.joined):
            rows[node] = list(enumerate(self._reduced.joined, joined + row * shape["slots"]))
        entries, sources = np.full((2, len(terminals), shape["=entries"]), nothing, np.int32)
        for row, node in enumerate(terminals):
            for column, (entry, source) in enumerate(rows.get(node, ())):
                entries[row, column], sources[row, column] = entry, terminals.index(source)
        return entries, sources


def _models_in(shape: Shape) -> list[str]:
    return sorted(key.removeprefix("uses ") for key in shape if key.startswith("uses "))


@lru_cache(_MOST_INDEXED)
def _index_cells(
    reduced: Reduced, sizes: tuple[tuple[str, int], ...]
) -> tuple[tuple[Branches, ...], Array, Steps | None, Array | None]:
    """A program's branches, runs, steps and resonators, which no value has a say in. Programs share these arrays."""
    shape = dict(sizes)
    starts, rows_so_far = {}, 1
    for model in _models_in(shape):
        for output in range(shape[f"={model} outputs"]):
            starts[model, output] = rows_so_far
            rows_so_far += shape[f"uses {model}"]
    levels = [key for key in shape if key.startswith("branches ")]
    for level in range(len(levels)):
        starts[BRANCH, level] = rows_so_far
        rows_so_far += shape[f"branches {level}"]
    starts[RESONATOR, 0] = rows_so_far

    def place(cell: CellRef) -> np.ndarray:
        return 5 * (starts[cell.model, cell.output] + cell.use) + (_FLIPPED if cell.flipped else _ENTRIES)

    def chains(given: Sequence[Chain], count: int, length: int) -> np.ndarray:
        table = np.tile(_ENTRIES[None, :, None], (length, 1, count)).astype(np.int32)  # row 0 is a wire
        for column, chain in enumerate(given):
            for position, cell in enumerate(chain):
                table[position, :, column] = place(cell)
        return table

    branches = []
    for level in range(len(levels)):
        own = list(reduced.levels[level]) if level < len(reduced.levels) else []
        count = shape[f"branches {level}"]
        shorted = np.array([b.shorted for b in own] + [False] * (count - len(own)))
        branches.append(
            Branches(chains([b.cells for b in own], count, shape[f"branch length {level}"]), shorted)
        )
    resonators = None
    if count := shape.get("resonators", 0):
        known = reduced.resonators
        resonators = np.concatenate([chains([r[n] for r in known], count, 1) for n in range(4)])
    runs = chains(list(reduced.runs), shape["runs"], shape["run length"])
    return tuple(branches), runs, _pack_steps(reduced, shape) if shape["steps"] else None, resonators


def _pack_steps(reduced: Reduced, shape: Shape) -> Steps:
    count = shape["steps"]
    steps = Steps(
        np.zeros(count, np.int32),
        np.zeros((count, 2, 2), np.int32),
        np.zeros((count, 2, 2)),
        np.zeros((count, 2)),
        np.ones((count, shape["slots"]), bool),
    )
    alone = Step(0, (((0, 1.0),), ((1, 1.0),)), (False, False))
    for index, step in enumerate(reduced.steps or [alone]):
        steps.run[index], steps.closes[index] = step.run, step.closes
        for side, terminal in enumerate(step.terminals):
            for term, (slot, weight) in enumerate(terminal):
                steps.slots[index, side, term], steps.weights[index, side, term] = slot, weight
            steps.keeps[index, terminal[0][0]] &= not step.closes[side]
    return steps


def _padded(rows: list, count: int, filler: tuple) -> list:
    return rows + [rows[0] if rows else filler] * (count - len(rows))


def covering(*shapes: Shape) -> dict[str, int]:
    return {key: max(shape.get(key, 0) for shape in shapes) for key in sorted(set().union(*shapes))}


def rounded_up(shape: Shape) -> dict[str, int]:
    """The next of a few sizes, so that similar circuits meet in one. Sizes named `=...` are a model's own."""
    return {key: size if key[0] == "=" or key == "slots" else bucket(size) for key, size in shape.items()}


def bucket(size: int) -> int:
    """The next of 0, 1, 2, 4, 6, 8, 12, 16, 24, 32, 48, ..."""
    if size <= 2:
        return size
    power = 1 << (size - 1).bit_length()
    return 3 * power // 4 if 4 < size <= 3 * power // 4 else power
