"""Two-way dividers. `split` is the power at port 2 over that at port 3, in dB."""

import math
from typing import NamedTuple

import numpy as np

from optsynth.families.matching.transformer_synthesis import chebyshev_impedances

_LEAST_REACH = 0.02  # of half a turn, either side of 90 degrees: one frequency would not fix the resistors
_PULL = 1e-4  # the weight that keeps them at usual values, too small to show in the reflection


class WilkinsonValues(NamedTuple):
    """In ohms, from the input onwards. `arms` and `ends` are those towards port 2 and port 3.

    `trunk` is the quarter wave before the junction, if any. `ends` are the loads that the arms want.
    """

    trunk: float | None
    arms: tuple[list[float], list[float]]
    resistors: list[float]
    ends: tuple[float, float]


def wilkinson_values(
    source: float, load: float, split: float, sections: int, band: tuple[float, float], trunk: bool = False
) -> WilkinsonValues:
    """The arms in parallel are a Chebyshev transformer, and the resistors match the odd mode over the band.

    Each arm is the other scaled by the split, so that no voltage falls across a resistor. With a `trunk`
    this is the split tee of Fooks and Zakarevicius, section 10.4, whose arms have lower impedances.
    """
    voltage = 10 ** (split / 20)
    ends = (load / voltage, load * voltage)
    parallel = load / (voltage + 1 / voltage)
    steps = chebyshev_impedances(source, parallel, sections + trunk, band)
    shape = [step / parallel for step in steps[trunk:]]
    second, third = ([end * z for z in shape] for end in ends)
    resistors = [sum(ends) * r for r in _odd_mode_resistors(shape, band)]
    return WilkinsonValues(steps[0] if trunk else None, (second, third), resistors, ends)


def _odd_mode_resistors(impedances: list[float], band: tuple[float, float]) -> list[float]:
    """Shunt resistors after each section of a shorted line that make it look like 1 ohm, by least squares."""
    if len(impedances) == 1:
        return [1.0]
    from scipy.optimize import least_squares

    reach = max(0.5 - band[0] / sum(band), _LEAST_REACH) * math.pi
    angle = math.pi / 2 + reach * np.cos(np.linspace(0, math.pi / 2, 2 * len(impedances)))
    cos, sin = np.cos(angle), 1j * np.sin(angle)
    usual = np.log(np.arange(len(impedances)) + 1.0)

    def misses(logs: np.ndarray) -> np.ndarray:
        voltage, current = 0 * sin, 1 + 0 * sin
        for z, resistor in zip(impedances, np.exp(logs), strict=True):
            voltage, current = cos * voltage + sin * z * current, sin * voltage / z + cos * current
            current = current + voltage / resistor
        reflection = (voltage - current) / (voltage + current)
        # A narrow band leaves some resistors free; the last term keeps those at usual values.
        return np.concatenate([reflection.real, reflection.imag, _PULL * (logs - usual)])

    return [float(r) for r in np.exp(least_squares(misses, usual).x)]


class TapValues(NamedTuple):
    """Normalised. `main` is in series with the input and with the strong output; the others are the weak one's."""

    main: float
    series: float
    shunt_conductance: float


def resistive_tap(split: float) -> TapValues:
    """The star of resistors that is matched at all three ports, for a split of 0 dB or more.

    From the input to the strong output it is a T attenuator. Its shunt leg is the weak output's series resistor,
    followed by that port and a resistor across it. At 0 dB that resistor vanishes, and the others are a third.
    """
    # With g across the weak port, the three matches fix the rest, and the voltages differ by (1 + g^2) / (1 - g).
    voltage = 10 ** (split / 20)
    conductance = (math.sqrt(voltage**2 + 4 * (voltage - 1)) - voltage) / 2
    main = (1 - conductance**2) / (3 + conductance**2)
    return TapValues(main, (1 - main**2) / (2 * main) - 1 / (1 + conductance), conductance)
