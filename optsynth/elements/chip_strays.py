"""What a real chip has beside its value: the equivalent circuits whose constants `chip_catalogue.py` holds."""

from math import pi
from typing import NamedTuple

from optsynth.arrays import Array, namespace
from optsynth.elements.complex_parts import complex_of

_COIL, _CAPACITOR, _AT = 10e-9, 10e-12, 1e9  # the values and the frequency at which the constants hold
_LEAST = 1e-9  # of those values: keeps a power of zero, and its slope, finite


class Strays(NamedTuple):
    """A `resistance` and an `inductance` in series with the ideal part, and a `capacitance` across all three."""

    resistance: Array
    inductance: Array
    capacitance: Array

    def around(self, voltage: Array, current: Array, f: Array) -> tuple[Array, Array]:
        """The voltage and the current of the whole chip, from those of the ideal part in it."""
        omega = 2 * pi * f
        voltage = voltage + complex_of(self.resistance, omega * self.inductance) * current
        return voltage, current + complex_of(0.0, omega * self.capacitance) * voltage


class Winding(NamedTuple):
    """Of a 10 nH coil: its `resistance` at 1 GHz, and the `capacitance` across it.

    Each `_power` is that of the inductance with which a constant grows. The skin effect sets in at `knee` Hz, and
    `dissipation` is a further 1/Q at all frequencies.
    """

    resistance: float
    resistance_power: float
    capacitance: float
    capacitance_power: float
    knee: float
    dissipation: Array

    def strays(self, inductance: Array, f: Array) -> Strays:
        xp = namespace(inductance, f)
        size = xp.abs(inductance) / _COIL + _LEAST
        skin = xp.sqrt(xp.sqrt(f * f + self.knee**2) / _AT)
        resistance = self.resistance * size**self.resistance_power * skin
        resistance = resistance + 2 * pi * f * inductance * self.dissipation
        return Strays(resistance, 0.0, self.capacitance * size**self.capacitance_power)


class Plates(NamedTuple):
    """Of a 10 pF capacitor: its series `resistance`, which goes with a power of its value, and its `inductance`."""

    resistance: float
    resistance_power: float
    inductance: float

    def strays(self, capacitance: Array) -> Strays:
        size = namespace(capacitance).abs(capacitance) / _CAPACITOR + _LEAST
        return Strays(self.resistance * size**self.resistance_power, self.inductance, 0.0)


class Film(NamedTuple):
    """Of a resistor: the `inductance` in series with it, and the `capacitance` across both."""

    inductance: float
    capacitance: float

    def strays(self) -> Strays:
        return Strays(0.0, self.inductance, self.capacitance)
