"""A field solution as a design stores it, and the correction that it gives to that design, edited or not."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optsynth.digests import digest
from optsynth.elements.measured import Measured
from optsynth.fullwave.fitting import all_states, in_bands
from optsynth.fullwave.measuring import Measurement
from optsynth.goals.correction import Correction, DielectricOffset, offset_netlist, sizes_of, solved_board
from optsynth.goals.problem import DesignProblem
from optsynth.goals.response import SolveOptions
from optsynth.layout.layers import Layout
from optsynth.layout.stitching import Stitching
from optsynth.lines.base import MASK_FIELDS
from optsynth.network.antenna import with_far_ports
from optsynth.network.board import Board
from optsynth.network.limits import Limits
from optsynth.network.netlist import Netlist
from optsynth.spec.correction import StoredCorrection

REACH = 0.2
"""The share by which a size may change before a correction is no longer trusted."""

_DECIMALS = 8  # of the dielectric's offsets, so that they are written exactly
_ROUNDING = 1e-9  # a design is written with 15 digits
# How closely the frequencies that are kept must give the rest: 0.01 dB, down to a level of -40 dB.
_RELATIVE_ERROR, _ABSOLUTE_ERROR = 1e-3, 1e-5
_IN_BAND = 0.1  # of those errors, in a goal's band: a match to a load far from 50 ohm magnifies them
_FOR_DELAY = 0.1  # of those errors: a delay is a slope, and shows them more
_MOST_NUMBERS = 50_000  # of S: as text they fill half of the largest spec that opens
_BOARD = "the substrate"  # no element can have this name
# These move no resonance, and the model follows them well.
_ONLY_LOSS = ("tand", "conductivity", "roughness", "mask_tand")


class Size(NamedTuple):
    """One number of an element or of the board. A list has one for each item, whose `key` ends with its place."""

    owner: str
    key: str
    is_length: bool
    value: float


class Edit(NamedTuple):
    """The size that has moved furthest since the layout was solved, and by what share."""

    name: str
    share: float

    def __str__(self) -> str:
        return f"the {self.name} has changed" + f" by {100 * self.share:.2g} %" * bool(self.share)


def store(
    measured: Measurement, netlist: Netlist, layout: Layout, problem: DesignProblem
) -> StoredCorrection:
    """With only as many frequencies as the residual needs: the circuit model supplies the rest of the curve."""
    fit, board, solver = measured.fit, problem.board, measured.solver
    assert board is not None
    sizes = list(_sizes(netlist, board))
    tolerance = (_RELATIVE_ERROR * np.abs(fit.s) + _ABSOLUTE_ERROR) * (
        _FOR_DELAY if SolveOptions.of(problem.goals).delay else 1
    )
    tolerance *= np.where(in_bands(fit.f, measured.bands), _IN_BAND, 1)
    edges = np.searchsorted(fit.f, np.ravel(measured.bands)).clip(max=len(fit.f) - 1)
    most = max(_MOST_NUMBERS // fit.s[..., 0].size, len(edges) + 2)
    while len(kept := _thin(fit.f, fit.residual, tolerance, edges)) > most:
        tolerance *= 2
    return StoredCorrection(
        solver.name,
        _digest_of(netlist, board, problem.limits),
        np.array([size.value for size in sizes]),
        np.array([fit.offsets.get((size.owner, size.key), 0.0) for size in sizes]),
        DielectricOffset(*(round(number, _DECIMALS) for number in fit.dielectric)),
        fit.f[kept],
        fit.s[..., kept].astype(np.complex64),
        not measured.assembly.blocks,
        measured.warnings,
        tuple(solver.omissions(board.substrate, layout)),
        measured.pattern,
    )


def belongs_to(stored: StoredCorrection, netlist: Netlist, board: Board, limits: Limits) -> bool:
    """Whether these are still the elements and nodes that were solved, whatever their sizes."""
    ports = with_far_ports(netlist).ports
    is_whole = len(stored.sizes) == len(list(_sizes(netlist, board))) and len(stored.s) == ports
    return is_whole and stored.circuit == _digest_of(netlist, board, limits)


def largest_edit(stored: StoredCorrection, netlist: Netlist, board: Board) -> Edit | None:
    """A length counts against the board's height at least, since a short one may double and change little."""
    edits = []
    for size, solved in zip(_sizes(netlist, board), stored.sizes.tolist(), strict=True):
        change = abs(size.value - solved)
        if change > _ROUNDING * max(abs(solved), abs(size.value)) + _ROUNDING**2 * size.is_length:
            scale = max(abs(solved), float(board.substrate.height) * size.is_length) or abs(size.value)
            only_loss = size.owner == _BOARD and size.key in _ONLY_LOSS
            edits.append(
                Edit(f"{size.key.partition('.')[0]} of {size.owner}", 0.0 if only_loss else change / scale)
            )
    return max(edits, key=lambda edit: edit.share, default=None)


def correction_of(stored: StoredCorrection, netlist: Netlist, board: Board) -> Correction:
    """The residual is the stored S less the model's, at the sizes that were solved."""
    sizes = list(_sizes(netlist, board))
    offsets = {(s.owner, s.key): x for s, x in zip(sizes, stored.offsets.tolist(), strict=True) if x}
    solved = [size._replace(value=x) for size, x in zip(sizes, stored.sizes.tolist(), strict=True)]
    then, then_board = _with_sizes(netlist, board, solved)
    modelled = all_states(
        offset_netlist(then, offsets),
        solved_board(then_board, stored.dielectric),
        stored.f,
        stored.s.shape[2],
    )
    return Correction(offsets, stored.dielectric, stored.f, stored.s - modelled, pattern=stored.pattern)


def _sizes(netlist: Netlist, board: Board) -> Iterator[Size]:
    """In an order that does not depend on how the file is arranged."""
    for element in sorted(netlist.resolved().elements, key=lambda element: element.name):
        for name, value in sorted(element.keys.items()):
            key = element.definition.keys[name]
            if key.type == "quantity" and value is not None:
                for slot, number in sizes_of(element, name).items():
                    yield Size(element.name, slot, key.unit == "m", float(number))
    numbers = board.substrate._asdict() | {"gap": board.slot}
    for name in (
        "er",
        "height",
        "tand",
        "thickness",
        "conductivity",
        "roughness",
        "cover",
        "er_in_plane",
        "gap",
        *MASK_FIELDS,
    ):
        if numbers.get(name) is not None and (name != "gap" or board.medium in ("cpw", "gcpw")):
            is_length = name in ("height", "thickness", "cover", "gap", "mask_thickness")
            yield Size(_BOARD, name, is_length, float(np.nan_to_num(numbers[name], posinf=1e30)))
    if board.etch:
        yield Size(_BOARD, "etch", True, board.etch)


def _with_sizes(netlist: Netlist, board: Board, sizes: Sequence[Size]) -> tuple[Netlist, Board]:
    by_owner: dict[str, dict[str, list[float]]] = {}
    for size in sizes:
        by_owner.setdefault(size.owner, {}).setdefault(size.key.partition(".")[0], []).append(size.value)
    elements = []
    for element in netlist.resolved().elements:
        own, keys = by_owner.get(element.name, {}), element.definition.keys
        elements.append(element.with_keys(**{k: tuple(x) if keys[k].count else x[0] for k, x in own.items()}))
    numbers = {key: number for key, (number,) in by_owner[_BOARD].items()}
    slot, etch = numbers.pop("gap", board.slot), numbers.pop("etch", 0.0)
    return Netlist(tuple(elements)), Board(board.substrate._replace(**numbers), board.medium, slot, etch=etch)


def _digest_of(netlist: Netlist, board: Board, limits: Limits) -> str:
    """Of all but the sizes: kinds, nodes, which keys are given, words, the content of files, and the stitching."""
    substrate = board.substrate
    switches = (
        board.discontinuities,
        substrate.dispersion,
        substrate.cover,
        substrate.er_in_plane,
        substrate.causal_at,
    )
    parts = {"": f"{board.medium} {[bool(switch) for switch in switches]}" + " masked" * bool(substrate.mask)}
    if stitching := Stitching.of(board, limits):
        parts[""] += f" {stitching.pitch:.6g} {stitching.diameter:.6g}"
    for element in netlist.elements:
        words = [element.kind, *element.nodes]
        for name, value in sorted(element.keys.items()):
            if isinstance(value, Measured):
                words.append(digest({"content": getattr(value, "content", b"")}))
            elif value is not None:
                words.append(name if element.definition.keys[name].type == "quantity" else f"{name}={value}")
        parts[element.name] = " ".join(words)
    return (
        "c" + digest({name: text.encode() for name, text in sorted(parts.items())})[:15]
    )  # never read as a number


def _thin(f: np.ndarray, values: np.ndarray, tolerance: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Places in `f` between which straight lines give `values` within the tolerance (Douglas and Peucker)."""
    rows, allowed = values.reshape(-1, len(f)), tolerance.reshape(-1, len(f))
    kept = np.union1d(kept, [0, len(f) - 1])
    while True:
        straight = np.array([np.interp(f, f[kept], row[kept]) for row in rows])
        excess = (np.abs(straight - rows) / allowed).max(axis=0)
        worst = [first + int(excess[first:last].argmax()) for first, last in pairwise(kept)]
        added = [place for place in worst if excess[place] > 1]
        if not added:
            return kept
        kept = np.union1d(kept, added)
