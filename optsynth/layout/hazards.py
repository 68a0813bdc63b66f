"""What the circuit model cannot see in a layout.

Radiation, surface waves and transverse resonance follow Fooks and Zakarevicius, Microwave Engineering Using
Microstrip Circuits, section 4.5.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import log10, pi, sin, sqrt
from typing import NamedTuple

from optsynth.layout.features import Piece
from optsynth.layout.geometry import bounds_of
from optsynth.layout.layers import Layout
from optsynth.layout.pour import NARROWEST_GROUND
from optsynth.layout.text import format_mm
from optsynth.lines.base import C0, ETA0, Substrate
from optsynth.lines.formulas.microstrip import quasi_static
from optsynth.lines.planar import MEDIA
from optsynth.network.antenna import antennas_of
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist
from optsynth.notices import Code, Notice
from optsynth.phrases import format_ghz, format_names

_MOST_COUPLING = 10 ** (-25 / 20)  # a stronger stray wave would show in the usual goals of 20 dB
_FARTHEST_COUPLING = 6  # board heights; strips further apart are taken as uncoupled
MOST_RADIATION = 0.03  # of the power: 0.13 dB at each open end
_NEAR_MODE = 0.9  # of a higher mode's cut-off, which the formulas only estimate
_SQUAT = 4.0  # width over length, beyond which the current runs more across a section than along it
_PAIRS_NAMED = 3  # each takes two names of a sentence


class _ParallelRun(NamedTuple):
    """Two strips side by side: the gap between them, and the length that they share."""

    first: Piece
    second: Piece
    gap: float
    length: float

    @property
    def names(self) -> str:
        return f"{self.first.element} and {self.second.element}"


def find_hazards(layout: Layout, netlist: Netlist, board: Board, f_max: float) -> list[Notice]:
    """At most one warning of each kind, for frequencies up to `f_max`. A field solution settles them all."""
    if f_max <= 0 or any(min(place.widths) <= 0 for place in layout.places):
        return []
    antennas = {element.name for element in antennas_of(netlist)}  # their modes are in their model
    strips = [piece for piece in layout.pieces if piece.role == "strip" and piece.element not in antennas]
    runs = list(_find_parallel_runs(strips))
    warnings = [
        *_warn_of_coupling(runs, board, f_max),
        *_warn_of_missing_ground(runs),
        *_warn_of_squat_sections(layout, netlist, board, f_max),
        *_warn_of_higher_modes(strips, board, f_max),
        *_warn_of_radiation(netlist.resolved(), board, f_max),
        *_warn_of_antennas(netlist),
    ]
    return [Notice(Code.CIRCUIT_MODEL_ONLY, text) for text in warnings]


def radiated_fraction(width: float, substrate: Substrate, f: float) -> float:
    """The part of the incident power that a microstrip's open end radiates: Fooks (4.47) and (4.51)."""
    z0, eeff = quasi_static(width, substrate)
    factor = 8 / (3 * eeff) * (1 + 4 / (5 * eeff) - 1 / substrate.er)
    return float(2 * pi * ETA0 / z0 * (substrate.height * f / C0) ** 2 * factor)


def _find_parallel_runs(strips: Sequence[Piece]) -> Iterator[_ParallelRun]:
    """Only of different elements: the coupling within one is in its model."""
    boxed = [(strip, bounds_of(strip.points)) for strip in strips]
    for (a, box_a), (b, box_b) in combinations(boxed, 2):
        if a.element != b.element and a.heading % 2 == b.heading % 2:
            # A box holds its lower edge on an axis at that index, and its upper edge two further on.
            along, across = a.heading % 2, 1 - a.heading % 2
            length = min(box_a[along + 2], box_b[along + 2]) - max(box_a[along], box_b[along])
            gap = max(box_a[across], box_b[across]) - min(box_a[across + 2], box_b[across + 2])
            if length > 0 and gap > 0:
                yield _ParallelRun(a, b, gap, length)


def _estimate_coupling(run: _ParallelRun, board: Board, f_max: float) -> float:
    """The larger of the backward and the forward wave, for a coupled pair of the strips' geometric mean width.

    Backward it is (Ze - Zo) / (Ze + Zo) times the sine of the mean electrical length, and forward the sine of half
    the difference between the modes' lengths. Past 90 degrees each has had its peak at a lower frequency.
    """
    coupled = MEDIA[board.medium].coupled
    is_coplanar = run.first.slot and run.second.slot
    if is_coplanar or coupled is None or run.gap >= _FARTHEST_COUPLING * board.substrate.height:
        return 0.0
    width = sqrt(run.first.extent(across=True) * run.second.extent(across=True))
    even, odd = coupled(width, run.gap, board.substrate, f_max)
    mean_angle = float((even.gamma + odd.gamma).imag) / 2 * run.length
    beat_angle = abs(float((even.gamma - odd.gamma).imag)) / 2 * run.length
    backward = abs((even.z0 - odd.z0) / (even.z0 + odd.z0)) * sin(min(mean_angle, pi / 2))
    forward = sin(min(beat_angle, pi / 2))
    return max(float(backward), forward)


def _warn_of_coupling(runs: Sequence[_ParallelRun], board: Board, f_max: float) -> Iterator[str]:
    levels = [(_estimate_coupling(run, board, f_max), run.names, run.gap, run.length) for run in runs]
    strong = sorted((entry for entry in levels if entry[0] > _MOST_COUPLING), reverse=True)
    if not strong:
        return
    (level, pair, gap, length), *others = strong
    weaker = format_names((names for _, names, _, _ in others), _PAIRS_NAMED)
    more = f" So do, more weakly, {weaker}." if others else ""
    yield (
        f"{pair} run {format_mm(gap, 2)} mm apart for {format_mm(length, 2)} mm and couple by up to about "
        f"{20 * log10(level):.0f} dB, which is not simulated.{more}"
    )


def _warn_of_missing_ground(runs: Sequence[_ParallelRun]) -> Iterator[str]:
    """Coplanar strips between whose slots the pour does not fit."""
    pairs = []
    for run in runs:
        if run.first.slot and run.second.slot:
            room_needed = run.first.slot + run.second.slot + NARROWEST_GROUND
            if run.gap < room_needed and run.length > run.gap:
                pairs.append(run.names)
    if pairs:
        names = format_names(pairs, _PAIRS_NAMED)
        yield f"There is no room for ground between {names}; the model assumes that there is."


def _warn_of_squat_sections(layout: Layout, netlist: Netlist, board: Board, f_max: float) -> Iterator[str]:
    """Sections that are wide against their length, against the wavelength and against their neighbours."""
    wavelength = C0 / (f_max * sqrt(board.substrate.er))
    widest = {
        e.name: wavelength * share for e in netlist.elements if (share := e.definition.widest_when_short)
    }
    pieces, names = layout.pieces, []
    for piece in pieces:
        if piece.role != "strip" or piece.element not in widest:
            continue
        width = piece.extent(across=True)
        if width > max(_SQUAT * piece.extent(), widest[piece.element]):
            joined = (
                other for other in pieces if other.joints & piece.joints and other.element != piece.element
            )
            beside = (other.extent(across=other.heading % 2 == piece.heading % 2) for other in joined)
            if all(other_width < width / 2 for other_width in beside):
                names.append(piece.element)
    if names:
        yield (
            f"Sections more than {_SQUAT:g} times as wide as they are long ({format_names(names)}) act partly as "
            "stubs across the line, which the line and step models leave out. Check with a full-wave run."
        )


def _warn_of_higher_modes(strips: Sequence[Piece], board: Board, f_max: float) -> Iterator[str]:
    """A warning for each mode that is the first higher one of some strip, from the lowest cut-off."""
    first_higher_mode = MEDIA[board.medium].higher_mode
    cutoffs: dict[str, list[tuple[float, str]]] = {}
    for strip in strips:
        cutoff, mode = first_higher_mode(strip.extent(across=True), strip.slot, board.substrate)
        if f_max > _NEAR_MODE * cutoff:
            cutoffs.setdefault(mode, []).append((cutoff, strip.element))
    for mode, found in cutoffs.items():
        lowest, names = min(found)[0], format_names(name for _, name in sorted(found))
        yield (
            f"The {mode} sets in at about {format_ghz(lowest)} on {names}, "
            f"and the circuit is used up to {format_ghz(f_max)}. The model leaves it out and does not hold near or "
            "above that frequency."
        )


def _warn_of_antennas(netlist: Netlist) -> Iterator[str]:
    antennas = antennas_of(netlist)
    if len(antennas) > 1:
        yield f"The antennas {format_names(e.name for e in antennas)} couple, which is not simulated."
    if names := [e.name for e in antennas if e["inset"] and e["corner"]]:
        yield (
            f"Beside an inset, the model may misplace the second mode of {format_names(names)} by more than that "
            "mode is wide. Do not trust its match or its axial ratio without a full-wave run."
        )


def _warn_of_radiation(netlist: Netlist, board: Board, f_max: float) -> Iterator[str]:
    if board.medium != "microstrip":
        return
    open_ended = (e for e in netlist.elements if e.definition.open_ends(e))
    fractions = [(radiated_fraction(e["width"], board.substrate, f_max), e.name) for e in open_ended]
    strong = sorted((entry for entry in fractions if entry[0] > MOST_RADIATION), reverse=True)
    if strong:
        most, names = min(strong[0][0], 1), format_names(name for _, name in strong)
        yield (
            f"At {format_ghz(f_max)} each open end of {names} radiates up to about "
            f"{most:.0%} of the power that reaches it, which is not simulated. "
            "A thinner board or a shield reduces it."
        )
