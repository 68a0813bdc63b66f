"""Two-terminal chips: resistors, inductors, capacitors and switches."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import pi
from typing import TYPE_CHECKING

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.elements.cell import LEAK, series
from optsynth.elements.cell_models import Conditions, TwoPorts, cell_model
from optsynth.elements.chip_catalogue import CATALOGUE, GENERIC, IDEAL
from optsynth.elements.chip_strays import Strays
from optsynth.elements.complex_parts import complex_of
from optsynth.elements.expression import Value
from optsynth.elements.keys import (
    MOST_STATES,
    MOUNTING,
    Key,
)
from optsynth.elements.kind import Conductor
from optsynth.elements.kinds.mounted import Mounted, mount_in_series
from optsynth.elements.lowering import Lowering
from optsynth.elements.measured import REFERENCE
from optsynth.elements.packages import PACKAGES
from optsynth.errors import SpecError
from optsynth.lines.base import Wave

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element

_LOSS_KEYS = {
    "q": Key("quality factor; without it an ideal part is lossless"),
    "at": Key("frequency at which q holds; without it q is the same at every frequency", unit="Hz"),
}
_PART_KEYS = {
    **MOUNTING,
    "model": Key(
        "generic gives it the loss and the strays of its package", "choice", choices=(IDEAL, GENERIC)
    ),
    "factor": Key("on this board the part acts as its value times this, as retune has found", default=1.0),
}
_DC_SHARE = 0.05  # of a coil's resistance at `at` that is left at 0 Hz, as in ADS


def _ideal_part(f: Array, *values: Array) -> tuple[Array, Array]:
    """Its impedance as a voltage over a current, so that a capacitor at 0 Hz stays finite.

    Q is the same at every frequency, unless `q_at` names one. Then a capacitor has a fixed conductance, and
    an inductor a resistance that levels off towards 0 Hz.
    """
    resistance, inductance, capacitance, is_capacitor, dissipation, q_at = values
    xp = namespace(f, values)
    omega, omega_q = 2 * pi * f, 2 * pi * q_at
    levelling = xp.where(q_at > 0, _DC_SHARE**2 * (omega_q**2 - omega**2), 0.0)
    ohms = resistance + inductance * dissipation * xp.sqrt(omega * omega + levelling)
    voltage = complex_of(is_capacitor + ohms / REFERENCE, inductance * omega / REFERENCE)
    leak = dissipation * xp.where(q_at > 0, omega_q, omega)
    scaled = capacitance * REFERENCE
    return voltage, complex_of(1 - is_capacitor + scaled * leak, scaled * omega)


def _generic_part(f: Array, package: str, is_inductor: Array, *values: Array) -> tuple[Array, Array]:
    """The same with the strays of its size. A Q of its own takes the place of the catalogue's loss."""
    _, inductance, capacitance, is_capacitor, dissipation, _ = values
    chips, xp = CATALOGUE[package], namespace(f, values)
    kinds = chips.coil_strays(inductance, f), chips.capacitor.strays(capacitance), chips.resistor.strays()
    is_resistor = 1 - is_inductor - is_capacitor
    ohms, henries, farads = (
        is_inductor * of_coil + is_capacitor * of_capacitor + is_resistor * of_resistor
        for of_coil, of_capacitor, of_resistor in zip(*kinds, strict=True)
    )
    strays = Strays(xp.where(dissipation > 0, 0.0, ohms) / REFERENCE, henries / REFERENCE, farads * REFERENCE)
    return strays.around(*_ideal_part(f, *values), f)


@cell_model
def part(on: Conditions, _: str, waves: Sequence[Wave], *values: Array) -> TwoPorts:
    """A resistor, inductor or capacitor in series. One model serves all three, so it is compiled once."""
    return (series(*_ideal_part(on.f, *values)),)


@cell_model
def chip(on: Conditions, package: str, waves: Sequence[Wave], replaced: Array, *values: Array) -> TwoPorts:
    """A generic part of any kind, less the inductance of this length of strip, which the pads' model counts."""
    voltage, current = _generic_part(on.f, package, *values)
    reactance = waves[0].gamma.imag * waves[0].z0.real * replaced / REFERENCE
    return (series(voltage - complex_of(0.0, reactance) * current, current),)


def generic_impedance(element: Element, f: np.ndarray) -> np.ndarray:
    """Of the body of a generic part whose value is a plain number."""
    values = _values_of(element, element["value"] * element["factor"])
    voltage, current = _generic_part(f, element["package"], float(element.kind == "inductor"), *values)
    return np.asarray(REFERENCE * voltage / (current + LEAK))


def replaced_strip(element: Element) -> float:
    """The length of strip between its pads whose inductance a chip's own data already hold.

    Makers give coils and capacitors from pad to pad, and a resistor's film without the way to it.
    """
    return 0.0 if element.kind == "resistor" else PACKAGES[element["package"]].gap


def _values_of(element: Element, value: Value) -> list[Value]:
    """The parameters of `_ideal_part`."""
    values = [value if element.kind == kind else 0.0 for kind in ("resistor", "inductor", "capacitor")]
    dissipation = 1 / element["q"] if element["q"] else 0.0
    return [*values, float(element.kind == "capacitor"), dissipation, element["at"] or 0.0]


@cell_model
def switch(on: Conditions, _: str, waves: Sequence[Wave], *values: Array) -> TwoPorts:
    """A resistance in the state in which it is closed, and else a capacitance."""
    state, resistance, capacitance = values
    xp = namespace(on.f, values)
    closed = xp.abs(on.state - state) < 0.5
    admittance = 2j * pi * on.f * capacitance * REFERENCE
    return (series(xp.where(closed, resistance / REFERENCE, 1.0), xp.where(closed, 1.0, admittance)),)


class _Lumped(Mounted):
    forms = (("value",),)
    is_lumped = True
    left_out = "Self-resonance and body parasitics of chip parts; a maker's Touchstone file includes them."

    def faults(self, element: Element, board: Board | None) -> Iterator[str]:
        if element["model"] == GENERIC and not (board and element["package"]):
            yield f"a generic {self.name} needs a {'package' if board else 'substrate'}"

    def lower(self, element: Element, into: Lowering) -> None:
        values = _values_of(element, into.part_value(element))
        if element["model"] == GENERIC:
            size, has_pads = element["package"], into.models_junctions and into.has_model("pads")
            if size is None:
                raise SpecError(f"{element.name}: a generic {self.name} needs a package")
            strips = (into.strip(PACKAGES[size].pad_width),)
            replaced = replaced_strip(element) if has_pads else 0.0
            body = into.cells(f"chip:{size}", strips, replaced, float(self.name == "inductor"), *values)
        else:
            body = into.cells("part", (), *values)
        mount_in_series(element, body, into)


class Resistor(_Lumped):
    """A resistor."""

    name = "resistor"
    prefix = "r"
    keys = {"value": Key("resistance", unit="ohm", sign="non-negative"), **_PART_KEYS}

    def conductor(self, element: Element) -> Conductor | None:
        return "metal" if element["value"] == 0 else "resistors"


class Inductor(_Lumped):
    """An inductor."""

    name = "inductor"
    conducts = "metal"
    prefix = "l"
    keys = {"value": Key("inductance", unit="H", sign="non-negative"), **_LOSS_KEYS, **_PART_KEYS}
    tuned_by = "value"


class Capacitor(_Lumped):
    """A capacitor."""

    name = "capacitor"
    conducts = None
    prefix = "c"
    keys = {"value": Key("capacitance", unit="F", sign="non-negative"), **_LOSS_KEYS, **_PART_KEYS}
    tuned_by = "value"


class Switch(Mounted):
    """A switch that is closed in one state of the circuit."""

    name = "switch"
    keys = {
        "state": Key("the state, from 1, in which it is closed", "integer", most=MOST_STATES),
        "resistance": Key("when closed", unit="ohm", default=0.0, sign="non-negative"),
        "capacitance": Key("when open", unit="F", default=0.0, sign="non-negative"),
        **MOUNTING,
    }
    forms = (("state",),)
    left_out = "The bias of switches, the inductance of their leads, and their power rating and distortion."

    def lower(self, element: Element, into: Lowering) -> None:
        body = into.cells("switch", (), element["state"] - 1.0, element["resistance"], element["capacitance"])
        mount_in_series(element, body, into)

    def joined_at_dc(self, element: Element) -> list[Sequence[str]]:
        return [element.nodes]
