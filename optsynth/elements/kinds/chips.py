"""Two-terminal chips: resistors, inductors, capacitors and switches."""

from __future__ import annotations

from collections.abc import Sequence
from math import pi
from typing import TYPE_CHECKING

from optsynth.arrays import Array, namespace
from optsynth.elements.cell import (
    series,
)
from optsynth.elements.cell_models import Conditions, TwoPorts, cell_model
from optsynth.elements.complex_parts import complex_of
from optsynth.elements.keys import (
    MOST_STATES,
    MOUNTING,
    Key,
)
from optsynth.elements.kind import Conductor
from optsynth.elements.kinds.mounted import Mounted, mount_in_series
from optsynth.elements.lowering import Lowering
from optsynth.elements.measured import REFERENCE
from optsynth.lines.base import Wave

if TYPE_CHECKING:
    from optsynth.network.netlist import Element

_LOSS_KEYS = {
    "q": Key("quality factor; lossless if left out"),
    "at": Key("frequency at which q holds; without it q is the same at every frequency", unit="Hz"),
}
_DC_SHARE = 0.05  # of a coil's resistance at `at` that is left at 0 Hz, as in ADS


@cell_model
def part(on: Conditions, _: str, waves: Sequence[Wave], *values: Array) -> TwoPorts:
    """A resistor, inductor or capacitor in series. One model serves all three, so it is compiled once.

    Q is the same at every frequency, unless `q_at` names one. Then a capacitor has a fixed conductance, and
    an inductor a resistance that levels off towards 0 Hz. The impedance is given as a voltage over a current,
    so that a capacitor at 0 Hz stays finite.
    """
    resistance, inductance, capacitance, is_capacitor, dissipation, q_at = values
    xp = namespace(on.f, values)
    omega, omega_q = 2 * pi * on.f, 2 * pi * q_at
    levelling = xp.where(q_at > 0, _DC_SHARE**2 * (omega_q**2 - omega**2), 0.0)
    ohms = resistance + inductance * dissipation * xp.sqrt(omega * omega + levelling)
    voltage = complex_of(is_capacitor + ohms / REFERENCE, inductance * omega / REFERENCE)
    leak = dissipation * xp.where(q_at > 0, omega_q, omega)
    scaled = capacitance * REFERENCE
    current = complex_of(1 - is_capacitor + scaled * leak, scaled * omega)
    return (series(voltage, current),)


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

    def lower(self, element: Element, into: Lowering) -> None:
        unit = self.keys["value"].unit
        values = [into.part_value(element) if unit == other else 0.0 for other in ("ohm", "H", "F")]
        dissipation = 1 / element["q"] if element["q"] else 0.0
        body = into.cells("part", (), *values, float(unit == "F"), dissipation, element["at"] or 0.0)
        mount_in_series(element, body, into)


class Resistor(_Lumped):
    """A resistor."""

    name = "resistor"
    prefix = "r"
    keys = {"value": Key("resistance", unit="ohm", sign="non-negative"), **MOUNTING}

    def conductor(self, element: Element) -> Conductor | None:
        return "metal" if element["value"] == 0 else "resistors"


class Inductor(_Lumped):
    """An inductor."""

    name = "inductor"
    conducts = "metal"
    prefix = "l"
    keys = {"value": Key("inductance", unit="H", sign="non-negative"), **_LOSS_KEYS, **MOUNTING}
    tuned_by = "value"


class Capacitor(_Lumped):
    """A capacitor."""

    name = "capacitor"
    conducts = None
    prefix = "c"
    keys = {"value": Key("capacitance", unit="F", sign="non-negative"), **_LOSS_KEYS, **MOUNTING}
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

    def lower(self, element: Element, into: Lowering) -> None:
        body = into.cells("switch", (), element["state"] - 1.0, element["resistance"], element["capacitance"])
        mount_in_series(element, body, into)

    def joined_at_dc(self, element: Element) -> list[Sequence[str]]:
        return [element.nodes]
