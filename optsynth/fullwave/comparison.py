"""What a full-wave run found, beside the circuit model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from optsynth.goals.verdict import GoalResult
from optsynth.spec.units import format_quantity

_MOST_SHIFT = 0.2
_FLATTEST = 0.25  # the rms slope of |S| over ln f below which an error of 0.005 in S would pass for 2 %
_VAGUEST = 0.02  # the mismatch that is left, as a shift, beyond which a small shift describes nothing


@dataclass(frozen=True, eq=False)
class FullWave:
    """`s` is (frequency, port, port) in 50 ohm on the real board, with the parts attached.

    `shift` is how far it lies above the circuit model in frequency, as a share, or None if it has no feature to
    tell by. `difference` is the most that its S differs from the model's in the goals' bands. `uncertainties` are
    the changes of the goals' margins between two meshes. `margins` are the least scaled margins of the layouts
    that were simulated, in order.
    """

    f: np.ndarray
    s: np.ndarray
    circuit_goals: tuple[GoalResult, ...]
    shift: float | None
    difference: float
    cells: int
    seconds: float
    solver: str
    uncertainties: tuple[float, ...] = ()
    margins: tuple[float, ...] = ()

    def summary(self) -> list[str]:
        if self.solver == "openems":
            lines = [
                f"Full-wave: openEMS on {self.cells / 1e3:.0f} thousand cells, {self.seconds:.0f} s. "
                "Metal thickness and loss are added from the circuit model."
            ]
        else:
            lines = [f"Full-wave: the built-in solver on {self.cells} cells, {self.seconds:.1f} s."]
        against = f"S differs from the circuit model's by up to {self.difference:.2g}"
        if self.shift is not None:
            side = "lower" if self.shift < 0 else "higher"
            against += f"; the response lies {100 * abs(self.shift):.2f} % {side} in frequency"
        lines.append(f"{against}.")
        if len(self.margins) > 1:
            steps = ", ".join(f"{margin:.2f}" for margin in self.margins)
            lines.append(f"Least margin of each of the {len(self.margins)} layouts simulated: {steps} dB.")
        if self.uncertainties:
            changes = (
                f"{goal.measure} {format_quantity(change, goal.unit, 2)}"
                for goal, change in zip(self.circuit_goals, self.uncertainties, strict=True)
            )
            lines.append(f"Change of each margin between the two meshes: {', '.join(changes)}.")
        return lines

    def to_json(self) -> dict[str, Any]:
        return {
            "solver": self.solver,
            "shift": self.shift,
            "difference": self.difference,
            "circuit_goals": [goal.to_json() for goal in self.circuit_goals],
            "uncertainties": list(self.uncertainties) or None,
            "margins": list(self.margins),
            "cells": self.cells,
            "seconds": self.seconds,
        }


def frequency_shift(f: np.ndarray, s: np.ndarray, model: Callable[[np.ndarray], np.ndarray]) -> float | None:
    """The stretch of the frequency axis that takes the magnitudes of `model(f)` nearest to those of `s`, less 1."""
    from scipy.interpolate import make_interp_spline
    from scipy.optimize import minimize_scalar

    if len(f) < 3:
        return None
    wide = np.linspace(f[0] / (1 + _MOST_SHIFT), f[-1] / (1 - _MOST_SHIFT), 2001)
    curve, target = make_interp_spline(wide, model(wide)), np.abs(s)

    def mismatch(shift: float) -> float:
        return float(np.sqrt(np.mean((np.abs(curve(f / (1 + shift))) - target) ** 2)))

    trials, step = np.linspace(-_MOST_SHIFT, _MOST_SHIFT, 201, retstep=True)
    rough = min(trials, key=mismatch)
    if abs(rough) > _MOST_SHIFT - step / 2:
        return None
    shift = float(minimize_scalar(mismatch, bounds=(rough - step, rough + step), options={"xatol": 1e-6}).x)
    slope = np.sqrt(np.mean((np.gradient(target, f, axis=0) * f[:, None, None]) ** 2))
    return shift if slope > _FLATTEST and mismatch(shift) < slope * max(_VAGUEST, abs(shift)) else None
