"""Circulators and isolators, from the three figures of a data sheet.

Each is an ideal circulator with a reciprocal two-port at every port, which holds the loss and the mismatch. What that
two-port reflects inwards goes on to the next port, and is the leak. So the noise follows from the loss, as for any
passive circuit. The transmission and the leak are taken as positive and the reflection as negative: in a lossless
junction the last two are equal and opposite.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import ceil, log
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.elements.cell import Cell, series
from optsynth.elements.cell_models import Conditions, TwoPorts, cell_model
from optsynth.elements.expression import Value
from optsynth.elements.keys import Key
from optsynth.elements.kind import Kind
from optsynth.elements.kinds.mounted import mount_terminals
from optsynth.elements.lowering import Lowering, inner_node
from optsynth.elements.nodes import GROUND
from optsynth.lines.base import Wave

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element

_CIRCULATOR = np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0]], dtype=complex)
_PERFECT = 300.0  # dB: an isolation or a return loss that is not given
_MOST_LEAK = 0.9  # of the transmission: with more, nothing circulates, and the two-port is singular
_ROUNDING = 1e-12


class _Port(NamedTuple):
    """The real S of the two-port, from the outside in, and the leak as a share of the transmission."""

    outer: Array
    through: Array
    inner: Array
    leak: Array

    @property
    def gain(self) -> Array:
        """The most by which it multiplies a wave: its largest singular value."""
        xp = namespace(self)
        mean, spread = (self.outer + self.inner) / 2, (self.outer - self.inner) / 2
        return xp.abs(mean) + xp.sqrt(spread * spread + self.through * self.through)


def _port_for(kind: str, *decibels: Array) -> _Port:
    """The one that gives the whole part this loss, isolation and return loss."""
    xp = namespace(decibels)
    forward, backward, reflected = (xp.exp(-log(10) / 20 * xp.abs(figure)) for figure in decibels)
    leak = xp.minimum(backward / forward, _MOST_LEAK)
    if kind == "circulator":
        return _Port(-reflected - forward * leak**2, xp.sqrt(forward * (1 - leak**3)), leak, leak)
    # An isolator's leak is what the load on its third port reflects, so its mismatch need cost no more than it must.
    through = xp.sqrt(forward * (1 - leak * reflected**2))
    return _Port(-reflected * (1 + forward * leak), through, reflected, leak)


@cell_model
def ferrite(on: Conditions, kind: str, waves: Sequence[Wave], *decibels: Array) -> TwoPorts:
    """The two-port at each port, and an isolator's load.

    Figures that would need gain are refused where they are read. Where variables lead to them, the loss is raised.
    """
    port = _port_for(kind, *decibels)
    scale = 1 / namespace(port).maximum(port.gain, 1.0)
    s11, s21, s22 = (scale * term for term in port[:3])
    square = s21 * s21
    a, b = (1 + s11) * (1 - s22) + square, (1 + s11) * (1 + s22) - square
    c, d = (1 - s11) * (1 - s22) - square, (1 - s11) * (1 + s22) + square
    two_port = Cell(a, b, c, d, 2 * s21)
    return (two_port,) if kind == "circulator" else (two_port, series(1 + port.leak, 1 - port.leak))


class _Ferrite(Kind):
    keys = {
        "loss": Key("insertion loss; without it there is none", unit="dB", sign="non-negative"),
        "isolation": Key("loss against the circulation; without it nothing leaks", unit="dB"),
        "return_loss": Key("at each port; by default, the isolation", unit="dB"),
    }
    is_bought = True
    is_fixed_in_yield = True
    left_out = "The band, delay, phases and power rating of circulators and isolators."
    ideal: np.ndarray

    def faults(self, element: Element, board: Board | None) -> Iterator[str]:
        loss, isolation, return_loss = _figures(element)
        assert isinstance(loss, float | int) and isinstance(isolation, float | int)
        if isolation < loss + 1:
            yield "isolation must be at least 1 dB more than loss"
        elif _port_for(self.name, loss, isolation, return_loss).gain > 1 + _ROUNDING:
            losses = np.arange(ceil(100 * loss), 100 * min(isolation - 1, 10)) / 100
            enough = losses[_port_for(self.name, losses, isolation, return_loss).gain <= 1]
            cure = f"a loss of at least {enough[0]:g} dB" if len(enough) else "a higher return_loss"
            yield f"would have gain: with this leak and mismatch, the {self.name}'s model needs {cure}"

    def lower(self, element: Element, into: Lowering) -> None:
        if not has_figures(element):
            into.blocks.append((self.ideal, mount_terminals(element, into)))
            return
        port, *load = into.cells(
            f"ferrite:{self.name}", (), *_figures(element), outputs=4 - len(element.nodes)
        )
        terminals = tuple(inner_node(element, n) for n in range(3))
        for node, terminal in zip(element.nodes, terminals, strict=False):
            into.edge(node, terminal, (port,))
        if load:
            into.edge(terminals[2], GROUND, tuple(load))
        into.blocks.append((_CIRCULATOR, terminals))


def has_figures(element: Element) -> bool:
    """Whether it is a ferrite with figures from a data sheet, and not an ideal one."""
    return isinstance(element.definition, _Ferrite) and any(element[key] is not None for key in _Ferrite.keys)


def _figures(element: Element) -> tuple[Value, Value, Value]:
    isolation = element["isolation"] or _PERFECT
    return element["loss"] or 0.0, isolation, element["return_loss"] or isolation


class Circulator(_Ferrite):
    """A 50 ohm circulator, first node to second to third. Without keys it is ideal."""

    name = "circulator"
    nodes = (3,)
    ideal = _CIRCULATOR


class Isolator(_Ferrite):
    """A 50 ohm isolator, passing from the first node to the second. Without keys it is ideal."""

    name = "isolator"
    ideal = _CIRCULATOR[:2, :2]
