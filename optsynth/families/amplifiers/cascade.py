"""An amplifier's netlist as a chain of ABCD matrices, for many sets of values at once and with no compile.

It has the solver's own cells. It is quick because all that no variable moves is multiplied out once, and it differs
from the solver in two ways: junctions keep the sizes of the start, and nothing is fed back through the bias. So it
serves to choose among circuits and to start them, never to judge one.

Impedances are in units of 50 ohm, and arrays are (set of values, frequency).
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from optsynth.arrays import Array
from optsynth.elements.blocks import block_noise
from optsynth.elements.cell import Cell, Section, of_reactive, of_section
from optsynth.elements.cell_models import CELL_MODELS, Conditions
from optsynth.elements.expression import OPERATIONS, Expr, Name, Operation, Value
from optsynth.elements.lowering import CellRef, Edge, Lowering, Use, flip
from optsynth.elements.measured import REFERENCE, Measured
from optsynth.lines.base import Wave
from optsynth.lines.planar import MEDIA
from optsynth.network.board import Board
from optsynth.network.netlist import GROUND, Netlist, port_node

_TABLE_WIDTHS = np.geomspace(0.02e-3, 60e-3, 161)  # 5 % apart, so that a straight line between them is good
_ARRAY_OPERATIONS = OPERATIONS | {"max": np.maximum, "min": np.minimum, "sqrt": np.sqrt}


class Chain(NamedTuple):
    """A two-port's ABCD matrix."""

    a: Array = 1.0
    b: Array = 0.0
    c: Array = 0.0
    d: Array = 1.0

    def then(self, other: "Chain") -> "Chain":
        a, b, c, d = self
        return Chain(
            a * other.a + b * other.c,
            a * other.b + b * other.d,
            c * other.a + d * other.c,
            c * other.b + d * other.d,
        )

    def scattering(self, determinant: Array) -> np.ndarray:
        """The determinant is given, since AD - BC of a device that is all but unilateral would be rounding."""
        a, b, c, d = self
        entries = np.broadcast_arrays(a + b - c - d, 2 * determinant, 2.0, b + d - a - c)
        return np.asarray(np.reshape(entries, (2, 2, *entries[0].shape)) / (a + b + c + d))


class Solved(NamedTuple):
    """S in 50 ohm as (port, port, ...), of the whole and of each stage."""

    s: np.ndarray
    stages: list[np.ndarray]
    noise_factor: np.ndarray | None


class _Branch(NamedTuple):
    """What hangs from a node, up to an open end or the ground."""

    links: tuple["_Link", ...]
    is_shorted: bool


class _Device(NamedTuple):
    """Its impedance matrix, the correlation of its noise voltages, and the branches from its common lead."""

    z: np.ndarray
    noise: np.ndarray | None
    common: tuple["_Link", ...]


_Link = Chain | CellRef | _Branch


class Sweep:
    """Frequencies on a board, with what is the same there for every circuit."""

    def __init__(self, board: Board | None, f: np.ndarray, source: np.ndarray | None = None) -> None:
        """With the impedance of a `source`, in ohms, the noise factor is found too."""
        self.board, self.f, self.source = board, f, source
        medium, substrate = (board.medium, board.substrate) if board else ("", None)
        self.conditions = Conditions(f[None], 0.0, medium, substrate, None)  # type: ignore[arg-type]
        self._tables: dict[float, np.ndarray] = {}
        self._devices: dict[Measured, tuple[np.ndarray, np.ndarray | None]] = {}

    def wave(self, width: np.ndarray, slot: float) -> Wave:
        """With the frequency as a further, last axis."""
        if slot not in self._tables:
            assert self.board is not None
            single = MEDIA[self.board.medium].single
            with np.errstate(all="ignore"):
                waves = single(_TABLE_WIDTHS[:, None], slot, self.board.substrate, self.f[None])
            self._tables[slot] = np.array(np.broadcast_arrays(*waves, self.f)[:2])
        place = np.interp(np.log(width), np.log(_TABLE_WIDTHS), np.arange(len(_TABLE_WIDTHS)))
        below = np.minimum(place.astype(int), len(_TABLE_WIDTHS) - 2)
        lower, upper = self._tables[slot][:, below], self._tables[slot][:, below + 1]
        return Wave(*(lower + (place - below)[..., None] * (upper - lower)))

    def device(self, data: Measured) -> tuple[np.ndarray, np.ndarray | None]:
        """Z and the noise voltages' correlation, in units in which a resistor's is its resistance."""
        if data not in self._devices:
            loaded = 2 * np.linalg.pinv(np.eye(2) - data.at(self.f))  # Z + 1
            noise = None
            if self.source is not None:
                waves = np.moveaxis(block_noise([data], self.f), -1, 0)
                noise = np.moveaxis(loaded @ waves @ loaded.conj().swapaxes(1, 2), 0, -1) / 4
            self._devices[data] = np.moveaxis(loaded - np.eye(2), 0, -1), noise
        return self._devices[data]


class Cascade:
    """Each end of the `opened` resistors sees it grounded. `stages` are the nodes at which each begins and ends."""

    def __init__(
        self,
        netlist: Netlist,
        sweep: Sweep,
        opened: Collection[str] = (),
        stages: Sequence[tuple[str, str]] = (),
    ) -> None:
        self._sweep, self._names = sweep, [variable.name for variable in netlist.variables]
        self._lowered = lowered = Lowering(_open_loops(netlist, opened), sweep.board)
        self._strips = list(lowered.strips)
        self._moving = {
            model: moving
            for model, uses in lowered.uses.items()
            if (moving := {n: use for use, n in uses.items() if self._moves(model, use)})
        }
        start = {name: np.array([value]) for name, value in netlist.values.items()}
        self._still = {model: self._cells(model, list(uses), start) for model, uses in lowered.uses.items()}
        self._edges: dict[str, list[Edge]] = defaultdict(list)
        for start_node, end, cells in lowered.edges:
            self._edges[start_node].append(Edge(start_node, end, cells))
            self._edges[end].append(Edge(end, start_node, flip(cells)))
        self._sections = self._follow_signal({first for first, _ in stages}, {last for _, last in stages})

    def solve(self, values: np.ndarray) -> Solved:
        """For the netlist's variables as (set, variable)."""
        columns = dict(zip(self._names, values.T, strict=True))
        moved = {
            model: dict(
                zip(uses, zip(*self._cells(model, list(uses.values()), columns)[0], strict=True), strict=True)
            )
            for model, uses in self._moving.items()
        }
        source = self._sweep.source
        noise = None if source is None else _Noise(source / REFERENCE)
        sections, determinants, stages = [], [], []
        for parts in self._sections:
            chains, determinant = [], np.ones((len(values), len(self._sweep.f)))
            for part in parts:
                if isinstance(part, _Device):
                    lead = 1 / _chain(part.common, moved).c if part.common else 0.0
                    (z11, z12), (z21, z22) = ((entry + lead for entry in row) for row in part.z)
                    chains.append(Chain(z11 / z21, z11 * z22 / z21 - z12, 1 / z21, z22 / z21))
                    determinant = determinant * z12 / z21
                    noise = noise and noise.through(chains[-1], (part.noise, np.real(lead)))
                else:
                    chains.append(_chain(part, moved))
                    noise = noise and noise.through(chains[-1])
            sections.append(reduce(Chain.then, chains))
            determinants.append(determinant)
            if len(parts) > 1:
                stages.append(sections[-1].scattering(determinant))
        is_one = len(sections) == 1
        whole = (
            stages[0] if is_one else reduce(Chain.then, sections).scattering(np.prod(determinants, axis=0))
        )
        factor = None if noise is None or source is None else noise.factor(source.real / REFERENCE)
        return Solved(whole, stages, factor)

    def _moves(self, model: str, use: Use) -> bool:
        sizes = (*use.values, *(self._strips[strip][0] for strip in use.strips))
        return not model.startswith("junction") and any(isinstance(size, Expr) for size in sizes)

    def _cells(self, model: str, uses: Sequence[Use], columns: Mapping[str, np.ndarray]) -> list[Chain]:
        """Each of the model's outputs, as (use, set, frequency)."""
        count = max(map(len, columns.values()), default=1)

        def stacked(values: Sequence[Value]) -> np.ndarray:
            table = np.empty((len(values), count if any(isinstance(v, Expr) for v in values) else 1))
            for row, value in zip(table, values, strict=True):
                row[:] = _evaluate(value, columns)
            return table

        waves = []
        for touched in zip(*(use.strips for use in uses), strict=True):
            widths, slots = zip(*(self._strips[strip] for strip in touched), strict=True)
            waves.append(self._sweep.wave(stacked(widths), slots[0]))
        parameters = (
            stacked(values)[..., None] for values in zip(*(use.values for use in uses), strict=True)
        )
        name, _, variant = model.partition(":")
        outputs = CELL_MODELS[name](self._sweep.conditions, variant, waves, *parameters)
        cells = (
            x if isinstance(x, Cell) else of_section(x) if isinstance(x, Section) else of_reactive(x)
            for x in outputs
        )
        scale = np.ones((len(uses), 1, len(self._sweep.f)))
        return [
            Chain(*(entry * inverse for entry in cell[:4])) for cell in cells for inverse in [scale / cell.k]
        ]

    def _follow_signal(self, firsts: Collection[str], lasts: Collection[str]) -> list[list[Any]]:
        """The sections between these nodes. Each is its links, or a device with the links before and after it."""
        pins = {port.node: port for port in self._lowered.floating}
        devices = {}
        for data, nodes in self._lowered.blocks:
            first, second = (pins[node].plus if node in pins else node for node in nodes)
            common = self._hanging(pins[nodes[0]].minus, ()) if nodes[0] in pins else ()
            assert isinstance(data, Measured)
            devices[first] = _Device(*self._sweep.device(data), _folded(common)), second
        sections: list[list[Any]] = [[]]
        links: list[_Link] = []

        def cut() -> None:
            sections[-1].append(_folded(links))
            sections.append([])
            links.clear()

        node = port_node(1)
        while True:
            path = [Edge(node, node, ()), *next(self._paths(node, None, {*devices, port_node(2)}))]
            on_path = {edge.end for edge in path}
            for _, node, cells in path:
                links += map(self._link, cells)
                if node in firsts and node not in lasts:
                    cut()
                links += self._hanging(node, on_path)
                if node in lasts:
                    cut()
            sections[-1].append(_folded(links))
            if node not in devices:
                return sections
            links.clear()
            device, node = devices[node]
            sections[-1].append(device)

    def _paths(self, node: str, last: str | None, ends: Collection[str]) -> Iterator[list[Edge]]:
        if node in ends:
            yield []
        for edge in self._edges[node]:
            if edge.end not in (last, GROUND):
                yield from ([edge, *rest] for rest in self._paths(edge.end, node, ends))

    def _hanging(self, node: str, but: Collection[str]) -> tuple[_Link, ...]:
        """The branches from this node, but for those to these nodes."""
        found: list[_Link] = []
        for edge in self._edges[node]:
            if edge.end not in but:
                beyond = () if edge.end == GROUND else self._hanging(edge.end, (node,))
                branch = _Branch(_folded([*map(self._link, edge.cells), *beyond]), edge.end == GROUND)
                if len(branch.links) and isinstance(last := branch.links[-1], _Branch):
                    branch = _Branch(_folded([*branch.links[:-1], *last.links]), last.is_shorted)
                is_still = all(isinstance(link, Chain) for link in branch.links)
                found.append(_chain([branch], {}) if is_still else branch)
        return tuple(found)

    def _link(self, cell: CellRef) -> _Link:
        if cell.use in self._moving.get(cell.model, ()):
            return cell
        return _turned([entry[cell.use] for entry in self._still[cell.model][cell.output]], cell)


class _Noise(NamedTuple):
    """The source as the next two-port sees it: its impedance, the signal's power and the noise's.

    Those are of the open-circuit voltage, and the noise is what it has beyond its own resistance's.
    """

    z: Array
    signal: Array = 1.0
    excess: Array = 0.0

    def through(self, chain: Chain, device: tuple[Any, Array] | None = None) -> "_Noise":
        """A passive two-port adds no excess. A `device` is given by its noise and its common lead's resistance."""
        passed = 1 / (chain.a + chain.c * self.z)
        z, power = (chain.b + chain.d * self.z) * passed, passed.real**2 + passed.imag**2
        excess = power * self.excess
        if device:
            ((c11, c12), (_, c22)), lead = device
            own = power * (c11.real + lead) - 2 * (passed * (c12 + lead)).real + c22.real + lead
            excess = excess + power * self.z.real + own - z.real
        return _Noise(z, power * self.signal, excess)

    def factor(self, source_resistance: Array) -> np.ndarray:
        return np.asarray((self.excess + self.z.real) / (self.signal * source_resistance))


def _chain(links: Sequence[_Link], moved: Mapping[str, Mapping[int, Sequence[Array]]]) -> Chain:
    total = None
    for link in links:
        if isinstance(link, _Branch):
            a, b, c, d = _chain(link.links, moved)
            admittance = d / b if link.is_shorted else c / a
            a, b, c, d = total or Chain()
            total = Chain(a + b * admittance, b, c + d * admittance, d)
        else:
            chain = _turned(moved[link.model][link.use], link) if isinstance(link, CellRef) else link
            total = chain if total is None else total.then(chain)
    return total or Chain()


def _turned(entries: Sequence[Array], cell: CellRef) -> Chain:
    a, b, c, d = entries
    return Chain(d, b, c, a) if cell.flipped else Chain(a, b, c, d)


def _folded(links: Sequence[_Link]) -> tuple[_Link, ...]:
    """With neighbours that nothing moves made one."""
    found: list[_Link] = []
    for link in links:
        if found and isinstance(link, Chain) and isinstance(found[-1], Chain):
            found[-1] = found[-1].then(link)
        else:
            found.append(link)
    return tuple(found)


def _evaluate(value: Value, columns: Mapping[str, np.ndarray]) -> Array:
    if isinstance(value, Operation):
        return _ARRAY_OPERATIONS[value.op](*(_evaluate(argument, columns) for argument in value.args))
    return columns[value.name] if isinstance(value, Name) else value


def _open_loops(netlist: Netlist, opened: Collection[str]) -> Netlist:
    elements = [e for e in netlist.elements if e.name not in opened]
    for e in (e for e in netlist.elements if e.name in opened):
        elements += [replace(e, nodes=(node, GROUND)) for node in e.nodes]
    return replace(netlist, elements=tuple(elements))
