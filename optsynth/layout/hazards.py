"""What the circuit model cannot see in a layout.

Radiation, surface waves and transverse resonance follow Fooks and Zakarevicius, Microwave Engineering Using
Microstrip Circuits, section 4.5.
"""

from collections.abc import Iterator
from itertools import combinations
from math import log10, pi, sin, sqrt

from optsynth.layout.geometry import Layout, Piece, bounds_of, decimal, listed
from optsynth.layout.pour import NARROWEST_GROUND
from optsynth.lines.base import C0, ETA0, Substrate
from optsynth.lines.formulas.microstrip import quasi_static
from optsynth.lines.planar import MEDIA
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist

_COUPLING = 10 ** (-25 / 20)
_RADIATION = 0.03
_NEAR_MODE = 0.9
_SQUAT = 4.0


def hazards(layout: Layout, netlist: Netlist, board: Board, f_max: float) -> list[str]:
    """At most one warning of each kind, for frequencies up to `f_max`."""
    if f_max <= 0 or any(min(place.widths) <= 0 for place in layout.places):
        return []
    return [
        *_coupling(layout, board, f_max),
        *_squat_sections(layout, board, f_max),
        *_higher_modes(layout, board, f_max),
        *_radiation(netlist.resolved(), board, f_max),
    ]


def radiated_fraction(width: float, substrate: Substrate, f: float) -> float:
    """The part of the incident power that a microstrip's open end radiates: Fooks (4.47) and (4.51)."""
    z0, eeff = quasi_static(width, substrate)
    factor = 8 / (3 * eeff) * (1 + 4 / (5 * eeff) - 1 / substrate.er)
    return float(2 * pi * ETA0 / z0 * (substrate.height * f / C0) ** 2 * factor)


def _ghz(f: float) -> str:
    return f"{f / 1e9:.3g} GHz"


def _side_by_side(layout: Layout) -> Iterator[tuple[Piece, Piece, float, float]]:
    """Parallel strips of different elements, with the gap between them and the length that they share."""
    strips = [(piece, bounds_of(piece.points)) for piece in layout.pieces if piece.role == "strip"]
    for (a, p), (b, q) in combinations(strips, 2):
        if a.element != b.element and a.heading % 2 == b.heading % 2:
            along, across = a.heading % 2, 1 - a.heading % 2
            shared = min(p[along + 2], q[along + 2]) - max(p[along], q[along])
            gap = max(p[across], q[across]) - min(p[across + 2], q[across + 2])
            if shared > 0 and gap > 0:
                yield a, b, gap, shared


def _coupling(layout: Layout, board: Board, f_max: float) -> Iterator[str]:
    medium, found, unshielded = MEDIA[board.medium], [], []
    for a, b, gap, shared in _side_by_side(layout):
        if a.slot and b.slot:
            if gap < a.slot + b.slot + NARROWEST_GROUND and shared > gap:
                unshielded.append(f"{a.element} and {b.element}")
        elif medium.coupled is not None and gap < 6 * board.substrate.height:
            width = sqrt(a.extent(across=True) * b.extent(across=True))
            even, odd = medium.coupled(width, gap, board.substrate, f_max)
            backward = abs((even.z0 - odd.z0) / (even.z0 + odd.z0))
            backward *= sin(min((even.gamma + odd.gamma).imag / 2 * shared, pi / 2))
            forward = sin(min(abs((even.gamma - odd.gamma).imag) / 2 * shared, pi / 2))
            if (level := float(max(backward, forward))) > _COUPLING:
                found.append((level, f"{a.element} and {b.element}", gap, shared))
    if found:
        (level, pair, gap, shared), *others = sorted(found, reverse=True)
        more = f" So do, more weakly, {listed((o[1] for o in others), 3)}." if others else ""
        yield (
            f"{pair} run {decimal(gap, 2)} mm apart for {decimal(shared, 2)} mm and couple by up to about "
            f"{20 * log10(level):.0f} dB, which is not simulated.{more}"
        )
    if unshielded:
        yield f"There is no room for ground between {listed(unshielded, 3)}; the model assumes that there is."


def _squat_sections(layout: Layout, board: Board, f_max: float) -> Iterator[str]:
    """Sections that are wide against their length, against the wavelength and against their neighbours."""
    wavelength = C0 / (f_max * sqrt(board.substrate.er))
    # A stub that is all end has no line left to hide the fringing of its sides.
    widest = {"line": wavelength / 8, "stub": wavelength / 20}
    lines = {place.name: widest[place.kind] for place in layout.places if place.kind in widest}
    names = []
    for piece in layout.pieces:
        width = piece.extent(across=True)
        if (
            piece.element in lines
            and piece.role == "strip"
            and width > max(_SQUAT * piece.extent(), lines[piece.element])
        ):
            joined = [p for p in layout.pieces if p.joints & piece.joints and p.element != piece.element]
            if all(p.extent(across=p.heading % 2 == piece.heading % 2) < width / 2 for p in joined):
                names.append(piece.element)
    if names:
        yield (
            f"Sections more than {_SQUAT:g} times as wide as they are long ({listed(names)}) act partly as "
            "stubs across the line, which the line and step models leave out. Check with a full-wave run."
        )


def _higher_modes(layout: Layout, board: Board, f_max: float) -> Iterator[str]:
    modes: dict[str, list[tuple[float, str]]] = {}
    for piece in layout.pieces:
        if piece.role == "strip":
            f, mode = MEDIA[board.medium].higher_mode(piece.extent(across=True), piece.slot, board.substrate)
            if f_max > _NEAR_MODE * f:
                modes.setdefault(mode, []).append((f, piece.element))
    for mode, strips in modes.items():
        names = listed(name for _, name in sorted(strips))
        yield (
            f"The {mode} sets in at about {_ghz(min(strips)[0])} on {names}, "
            f"and the circuit is used up to {_ghz(f_max)}. The model leaves it out and does not hold near or "
            "above that frequency."
        )


def _radiation(netlist: Netlist, board: Board, f_max: float) -> Iterator[str]:
    if board.medium != "microstrip":
        return
    ends = [
        (radiated_fraction(e["width"], board.substrate, f_max), e.name)
        for e in netlist.elements
        if e["width"] is not None
        and (e["end"] == "open" or e.kind == "open_end" or (e.kind == "coupled" and len(e.nodes) == 2))
    ]
    if strong := sorted((end for end in ends if end[0] > _RADIATION), reverse=True):
        yield (
            f"At {_ghz(f_max)} each open end of {listed(name for _, name in strong)} radiates up to about "
            f"{min(strong[0][0], 1):.0%} of the power that reaches it, which is not simulated. "
            "A thinner board or a shield reduces it."
        )
