"""What makes the circuit model give a field solver's result, and follow it when the design changes a little."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from optsynth.elements.antennas.pattern import Pattern
from optsynth.elements.expression import Value
from optsynth.lines.base import Substrate
from optsynth.network.board import Board
from optsynth.network.netlist import Element, Netlist

Slot = tuple[str, str]
"""An element's name, and one of its keys; in a list, with the item's place, as in `gaps.0`."""

STEPPED = ("length", "taps", "inset")
"""The keys that are offset by a step."""

_HELD_BEYOND = 0.005


class DielectricOffset(NamedTuple):
    """`permittivity` is a factor on er - 1. `loss` is added to tand, and stands for the Q that radiation takes."""

    permittivity: float = 1.0
    loss: float = 0.0

    def apply(self, substrate: Substrate) -> Substrate:
        """With dispersion, which a field solution has whatever the spec says."""
        er, in_plane = (
            x if x is None else 1 + (x - 1) * self.permittivity for x in (substrate.er, substrate.er_in_plane)
        )
        assert er is not None
        return substrate._replace(
            er=er, er_in_plane=in_plane, tand=substrate.tand + self.loss, dispersion=1.0
        )


@dataclass(frozen=True, eq=False)
class Correction:
    """S(values, f) = model(sizes(values) + offsets, f) + residual(f) + Σ slope(f) (value - centre).

    The `offsets`, and that of the `dielectric`, put the model's resonances where the solver's are, and
    so move with the design. The `residual` is what no offset explains, above all stray coupling.
    It is (port, port, state, frequency), straight between the frequencies `f`, and 0 beyond them.

    `slopes` are the residual's own derivatives by the variables, at the values `centre`, where they are known.
    An antenna's has the ports of its far field after the circuit's own, and the `pattern` that was solved.
    """

    offsets: Mapping[Slot, float]
    dielectric: DielectricOffset
    f: np.ndarray
    residual: np.ndarray
    slopes: Mapping[str, np.ndarray] = field(default_factory=dict)
    centre: Mapping[str, float] = field(default_factory=dict)
    pattern: Pattern | None = None

    @property
    def span(self) -> tuple[float, float]:
        """Where the residual counts. Its ends hold a little further, as far as a widened goal reaches."""
        return float(self.f[0]) * (1 - _HELD_BEYOND), float(self.f[-1]) * (1 + _HELD_BEYOND)

    def apply(self, netlist: Netlist, board: Board) -> tuple[Netlist, Board]:
        """The circuit as the model has to take it. The layout is always drawn from the netlist as it is."""
        return offset_netlist(netlist, self.offsets), solved_board(board, self.dielectric)

    def sample(self, values: np.ndarray, f: np.ndarray, states: np.ndarray) -> np.ndarray:
        """The residual, or one of its slopes, as (port, port, point), at a frequency and a state for each point."""
        below = np.clip(np.searchsorted(self.f, f) - 1, 0, max(len(self.f) - 2, 0))
        above = np.minimum(below + 1, len(self.f) - 1)
        share = np.clip((f - self.f[below]) / np.maximum(self.f[above] - self.f[below], 1e-30), 0, 1)
        state = np.minimum(states.astype(int), values.shape[2] - 1)
        inside = (f >= self.span[0]) & (f <= self.span[1]) & (states < values.shape[2])
        return ((1 - share) * values[:, :, state, below] + share * values[:, :, state, above]) * inside

    def at(self, values: Mapping[str, float]) -> "Correction":
        """For the design at these values alone, with the slopes worked into the residual."""
        moves = (slope * (values[name] - self.centre[name]) for name, slope in self.slopes.items())
        return replace(self, residual=sum(moves, self.residual), slopes={})

    def without_far_field(self, ports: int) -> "Correction":
        """For a model of S alone, at this many ports."""
        slopes = {name: slope[:ports, :ports] for name, slope in self.slopes.items()}
        return replace(self, residual=self.residual[:ports, :ports], slopes=slopes)

    def shifted(self, shift: float) -> "Correction":
        """With the residual this share higher in frequency, as it is once the design has been tuned so far."""
        earlier = np.clip(self.f / (1 + shift), self.f[0], self.f[-1])
        states = range(self.residual.shape[2])
        moved = [self.sample(self.residual, earlier, np.full(len(earlier), state)) for state in states]
        return replace(self, residual=np.stack(moved, axis=2))


def offset_netlist(netlist: Netlist, offsets: Mapping[Slot, Value]) -> Netlist:
    """Lengths move by a step, and other sizes by a factor that stays positive however large the offset."""
    elements = {element.name: element for element in netlist.elements}
    for (name, slot), offset in offsets.items():
        key, _, place = slot.partition(".")
        sizes = list(elements[name][key]) if place else [elements[name][key]]
        size = sizes[int(place or 0)]
        sizes[int(place or 0)] = size + offset if key in STEPPED else size * ((2.0 + offset) / (2.0 - offset))
        elements[name] = elements[name].with_keys(**{key: tuple(sizes) if place else sizes[0]})
    return replace(netlist, elements=tuple(elements.values()))


def sizes_of(element: Element, key: str) -> dict[str, Any]:
    """The value of this key, or each item of its list, by its slot's name."""
    if element.definition.keys[key].count:
        return {f"{key}.{place}": item for place, item in enumerate(element[key])}
    return {key: element[key]}


def solved_board(board: Board, dielectric: DielectricOffset) -> Board:
    """A field solution has junctions whatever the spec says, so its model has them too."""
    return replace(board, substrate=dielectric.apply(board.substrate), discontinuities=True)
