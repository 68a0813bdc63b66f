"""The generic chips of each size: what can be bought, and the constants of its model.

`docs/parts.md` names the source of each figure, and `python -m tools.fits.parts` fits them again.
"""

from functools import cache
from math import isclose
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.elements.chip_strays import Film, Plates, Strays, Winding
from optsynth.elements.e_series import series_values

GENERIC, IDEAL = "generic", "ideal"
"""The values of a part's `model`."""

_SMALL_CAPACITORS = tuple(float(f"{tenths}e-13") for tenths in range(1, 10))  # no series goes below 1 pF
_TOLERANCES = {"resistor": (0.01, 0.0), "inductor": (0.02, 0.1e-9), "capacitor": (0.02, 0.1e-12)}
_COARSE_TOLERANCES = {"resistor": 0.01, "inductor": 0.05, "capacitor": 0.1}
_BETWEEN_VALUES = 1.09  # above a value of E12, beyond its tolerance and short of the next


class Stock(NamedTuple):
    """One kind of part in one size, from `least` to `most` in this `series`.

    Above `fine` only E12 is made, and to a wider tolerance. The model is believed up to `top` Hz.
    """

    kind: str
    least: float
    fine: float
    most: float
    series: str
    top: float

    def values(self, series: str | None = None) -> tuple[float, ...]:
        """Rising. `series` takes the place of its own."""
        return _values(self, series or self.series)

    def is_made(self, value: float) -> bool:
        """Resistors come in two series, and some makers fill in E24 where the catalogue has E12."""
        return any(isclose(value, made, rel_tol=1e-6) for made in self.values() + self.values("E24"))

    def tolerance(self, value: float) -> float:
        """As a share of the value."""
        if value > self.fine * _BETWEEN_VALUES:
            return _COARSE_TOLERANCES[self.kind]
        share, least = _TOLERANCES[self.kind]
        return max(share, least / max(value, self.least))


class Chips(NamedTuple):
    """Beyond the largest `ceramic` coil, the winding has a ferrite core, whose dissipation is `core_loss`."""

    coil: Winding
    ceramic: float
    core_loss: float
    capacitor: Plates
    resistor: Film
    stock: dict[str, Stock]

    @property
    def ferrite_above(self) -> float:
        return self.ceramic * _BETWEEN_VALUES

    def coil_strays(self, inductance: Array, f: Array) -> Strays:
        has_core = inductance > self.ferrite_above
        dissipation = namespace(inductance).where(has_core, self.core_loss, self.coil.dissipation)
        return self.coil._replace(dissipation=dissipation).strays(inductance, f)

    def self_resonance(self, inductance: float) -> float:
        """Of a coil, in Hz."""
        across = self.coil.strays(inductance, 0.0).capacitance
        return float(1 / (2 * np.pi * np.sqrt(inductance * across))) if inductance > 0 else np.inf


def _stock(
    coils: tuple[float, float, float, str], capacitors: tuple[float, float, float], top: float
) -> dict[str, Stock]:
    """A resistor has no resonance of its own to get wrong, and is believed twice as far."""
    return {
        "inductor": Stock("inductor", *coils, top),
        "capacitor": Stock("capacitor", *capacitors, "E24", top),
        "resistor": Stock("resistor", 1.0, 1e6, 1e6, "E96", 2 * top),
    }


CATALOGUE = {
    "0201": Chips(
        coil=Winding(3.33, 1.0, 0.105e-12, -0.068, 50.8e6, 0.0),
        ceramic=33e-9,
        core_loss=0.0,
        capacitor=Plates(0.395, -0.25, 0.253e-9),
        resistor=Film(0.0, 0.0206e-12),
        stock=_stock((1e-9, 10e-9, 33e-9, "E24"), (0.2e-12, 100e-12, 100e-9), top=20e9),
    ),
    "0402": Chips(
        coil=Winding(1.10, 0.918, 0.0365e-12, 0.2, 5.82e6, 0.00276),
        ceramic=120e-9,
        core_loss=0.15,
        capacitor=Plates(0.321, -0.41, 0.361e-9),
        resistor=Film(0.1209e-9, 0.0392e-12),
        stock=_stock((1e-9, 120e-9, 680e-9, "E24"), (0.2e-12, 1e-9, 100e-9), top=12e9),
    ),
    "0603": Chips(
        coil=Winding(0.682, 0.854, 0.11e-12, -0.127, 8.26e6, 0.00469),
        ceramic=470e-9,
        core_loss=0.0542,
        capacitor=Plates(0.392, -0.438, 0.555e-9),
        resistor=Film(0.0267e-9, 0.0403e-12),
        stock=_stock((1.6e-9, 270e-9, 10e-6, "E24"), (0.5e-12, 1e-9, 1e-6), top=8e9),
    ),
    "0805": Chips(
        coil=Winding(0.626, 0.876, 0.13e-12, -0.168, 5e6, 0.00299),
        ceramic=1e-6,
        core_loss=0.0241,
        capacitor=Plates(0.361, -0.405, 0.448e-9),
        resistor=Film(0.33e-9, 0.241e-12),
        stock=_stock((2.2e-9, 1e-6, 10e-6, "E12"), (0.5e-12, 1e-9, 1e-6), top=6e9),
    ),
    "1206": Chips(
        coil=Winding(0.409, 0.863, 0.138e-12, 0.018, 11.8e6, 0.00475),
        ceramic=1e-6,
        core_loss=0.00934,
        capacitor=Plates(0.33, -0.347, 0.476e-9),
        resistor=Film(0.41e-9, 0.3e-12),
        stock=_stock((3.3e-9, 1e-6, 47e-6, "E12"), (1e-12, 1e-9, 1e-6), top=4e9),
    ),
}
"""From the smallest size up."""


@cache
def _values(stock: Stock, series: str) -> tuple[float, ...]:
    fine, coarse = series_values(series), series_values("E12")
    values = [*map(float, fine[fine <= stock.fine]), *map(float, coarse[coarse > stock.fine])]
    if stock.kind == "capacitor":
        values = [*_SMALL_CAPACITORS, *(value for value in values if value >= 1e-12)]
    return tuple(value for value in values if stock.least <= value <= stock.most)
