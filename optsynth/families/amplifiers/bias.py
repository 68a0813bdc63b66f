"""The resistors that set a stage's operating point, from the figures that the user gives.

The supply reaches a bypassed node through the `dropper`. From there the choke feeds the collector or drain, and the
`upper` resistor the base, or with the `lower` one the gate. More current then lowers the base's or the gate's drive,
which steadies it. A bipolar is taken as a fixed beta and base voltage, and a FET as drawing its stated current.
"""

from collections.abc import Sequence
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from optsynth.errors import SpecError

_BASE_VOLTAGE = 0.8  # of a silicon or SiGe RF transistor at a few mA
# Volts across the upper resistor: with less, the spread of the base voltage sets the current.
_LEAST_DRIVE = 0.3
# Ohms from the supply to the device: room for a choke, and a resistor that parts the stages.
_LEAST_DROP = 5.0
_LEAST_CURRENT = 1e-4  # amperes: a gate divider draws a third of this, and a base resistor is beyond megohms
_GATE_RESISTANCE = 10e3  # ohms: it loads no gate and adds no noise, and a gate's leakage drops little in it
_DIVIDER = (50e3, 150e3)  # ohms in all


class Bias(BaseModel):
    """The operating point of each stage: `voltage` and `current` at the collector or drain, as in the device's file.

    A bipolar has `beta`, and a FET the `gate_voltage` at which it draws that current.
    """

    model_config = ConfigDict(extra="forbid", frozen=True)

    supply: Annotated[float, "V", Field(gt=0)]
    voltage: Annotated[float, "V", Field(gt=0)]
    current: Annotated[float, "A", Field(gt=0)]
    beta: Annotated[float, Field(ge=1)] | None = None
    base_voltage: Annotated[float, "V", Field(gt=0)] | None = None
    gate_voltage: Annotated[float, "V"] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.beta is None) == (self.gate_voltage is None):
            raise ValueError("needs either beta, for a bipolar transistor, or gate_voltage, for a FET")
        if self.is_fet and self.base_voltage:
            raise ValueError("base_voltage belongs to a bipolar transistor; a FET has only its gate_voltage")
        if self.current < _LEAST_CURRENT:
            raise ValueError(f"the current must be at least {1e3 * _LEAST_CURRENT:g} mA")
        if self.drop < _LEAST_DROP:
            least = self.voltage + _LEAST_DROP * self.current
            raise ValueError(
                f"the supply must be at least {least:.3g} V, to leave room for a choke and a resistor"
            )
        if self.voltage < self.input_voltage + _LEAST_DRIVE:
            raise ValueError(
                f"the voltage must be at least {self.input_voltage + _LEAST_DRIVE:.3g} V, since the "
                f"{'gate is fed from the drain' if self.is_fet else 'base is fed from the collector'}"
            )
        return self

    @property
    def is_fet(self) -> bool:
        return self.gate_voltage is not None

    @property
    def input_voltage(self) -> float:
        return (self.base_voltage or _BASE_VOLTAGE) if self.gate_voltage is None else self.gate_voltage

    @property
    def base_drop(self) -> float:
        """The ohms between the collector and the base. A gate takes no current, and allows any."""
        return (self.voltage - self.input_voltage) * self.beta / self.current if self.beta else np.inf

    @property
    def drop(self) -> float:
        """The ohms between the supply and the collector or drain."""
        return (self.supply - self.voltage) / self.current


class BiasResistors(NamedTuple):
    """In ohms. `feed` and `lead` are what the RF circuit has in the collector's and the base's way.

    A gate at 0 V has only the `lower` resistor. One below has only the `upper`, which leads to a pad of its own.
    """

    dropper: float
    upper: float | None
    lower: float | None
    feed: float
    lead: float


class OperatingPoint(NamedTuple):
    """At the collector or drain, then at the base or gate, and in the dropper."""

    voltage: float
    current: float
    input_voltage: float
    supply_current: float


def choose_stopper(bias: Bias, values: Sequence[float]) -> float:
    """The resistor that keeps RF from the base's or the gate's bypass, where that has no choke."""
    return min(values, key=lambda value: abs(value - min(bias.base_drop / 2, _GATE_RESISTANCE)))


def choose_resistors(bias: Bias, feed: float, lead: float, values: Sequence[float]) -> BiasResistors:
    """Of these `values`, those that come nearest to the operating point. Raises SpecError."""
    stocked, bypassed = np.array(values), bias.voltage + bias.current * feed

    def nearest(ohms: float) -> float:
        return float(stocked[np.abs(stocked - ohms).argmin()])

    def dropper_for(drawn: float) -> tuple[float, float]:
        """With the voltage that it leaves, when `drawn` flows beside the stage's own current."""
        dropper = nearest((bias.supply - bypassed) / (bias.current + drawn))
        return dropper, bias.supply - dropper * (bias.current + drawn)

    if bias.beta:
        base_current = bias.current / bias.beta
        dropper, left = dropper_for(base_current)
        upper = (left - bias.input_voltage) / base_current - lead
        if not 0 < upper < stocked[-1]:
            raise SpecError(f"bias: the base would need a resistor of {upper:.3g} ohm, which is not made")
        return BiasResistors(dropper, nearest(upper), None, feed, lead)
    if bias.input_voltage <= 0:
        gate = nearest(_GATE_RESISTANCE)
        to_pad, to_ground = (gate, None) if bias.input_voltage else (None, gate)
        return BiasResistors(dropper_for(0.0)[0], to_pad, to_ground, feed, lead)
    dropper, left = dropper_for(2 * bypassed / sum(_DIVIDER))
    totals = stocked[:, None] + stocked[None]
    misses = np.abs(left * stocked[None] / totals - bias.input_voltage)
    misses[(totals < _DIVIDER[0]) | (totals > _DIVIDER[1])] = np.inf
    upper, lower = stocked[list(np.unravel_index(misses.argmin(), misses.shape))]
    return BiasResistors(dropper, float(upper), float(lower), feed, lead)


def operating_point(bias: Bias, resistors: BiasResistors, beta: float | None = None) -> OperatingPoint:
    """What these resistors give, with another `beta` if one is named."""
    dropper, upper, lower, feed, lead = resistors
    current, input_voltage, beside = bias.current, bias.input_voltage, 0.0
    if (beta := beta or bias.beta) and upper:
        beside = (bias.supply - input_voltage) / (upper + lead + (1 + beta) * dropper)
        current = beta * beside
    elif upper and lower:
        beside = (bias.supply - dropper * current) / (dropper + upper + lower)
        input_voltage = beside * lower
    voltage = bias.supply - dropper * (current + beside) - feed * current
    return OperatingPoint(voltage, current, input_voltage, current + beside)
