"""A user's folder of makers' Touchstone files, sorted into inductors and capacitors by what they do in the band."""

import math
from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from optsynth.elements.measured import REFERENCE, Measured
from optsynth.errors import SpecError
from optsynth.families.matching.ladder import Quality
from optsynth.families.targets import Brief
from optsynth.network.limits import Limits

_LIMITS = {"inductor": "inductance", "capacitor": "capacitance"}
_NAMED = 4
_BEST_Q = 1e4  # beyond it, a file's loss is rounding


class Part(NamedTuple):
    """`value` and `q` are those of the ideal part that acts like it at the band's centre."""

    value: float
    q: float
    data: Measured


class Shelf:
    """`parts` holds those that can be used, by kind and rising in value."""

    def __init__(self, library: tuple[Measured, ...], brief: Brief) -> None:
        self._brief = brief
        self.parts: dict[str, list[Part]] = {}
        skipped: dict[str, list[str]] = {}
        for data in library:
            if cause := self._put(data):
                skipped.setdefault(cause, []).append(data.path.name)
        for parts in self.parts.values():
            parts.sort(key=lambda part: part.value)
        self.warnings = [f"library: skipped {_some(names)}: {cause}" for cause, names in skipped.items()]
        if not self.parts:
            raise SpecError("; ".join(["the library holds no inductor or capacitor to use", *self.warnings]))

    @property
    def quality(self) -> Quality:
        return Quality(**{kind: median(part.q for part in parts) for kind, parts in self.parts.items()})

    @property
    def limits(self) -> Limits:
        """The brief's, with the range of values that is in stock."""
        ranges: dict = {
            _LIMITS[kind]: (parts[0].value, parts[-1].value) for kind, parts in self.parts.items()
        }
        return replace(self._brief.limits, **ranges)

    def near(self, kind: str, value: float, reach: int) -> list[Part]:
        """Up to `reach` parts at or above this value, and as many below."""
        parts = self.parts[kind]
        above = sum(part.value < value for part in parts)
        return parts[max(above - reach, 0) : above + reach]

    def _put(self, data: Measured) -> str | None:
        """Gives the reason if the part is of no use."""
        brief = self._brief
        if data.ports != 2:
            return "not a two-port"
        if not data.covers(*brief.band):
            return "does not cover the band"
        (s11, s12), (s21, s22) = np.moveaxis(data.at(np.array([brief.centre, *brief.band])), 0, -1)
        # In series, S11 + S21 is 1; in shunt, S21 - S11 is.
        if abs(s21[0] - s11[0] - 1) < abs(s21[0] + s11[0] - 1) / 3 or not s21.all():
            return "not measured in series between its two ports"
        z = REFERENCE * ((1 + s11) * (1 + s22) - s12 * s21) / (2 * s21)
        if abs(z[0].imag) <= abs(z[0].real) or len(set(np.sign(z.imag))) > 1:
            return "resistive or self-resonant in the band"
        omega, reactance = 2 * math.pi * brief.centre, float(z[0].imag)
        kind, value = (
            ("inductor", reactance / omega) if reactance > 0 else ("capacitor", -1 / (reactance * omega))
        )
        low, high = getattr(brief.limits, _LIMITS[kind])
        if _LIMITS[kind] not in brief.limits.given or low <= value <= high:
            q = abs(reactance) / max(float(z[0].real), abs(reactance) / _BEST_Q)
            self.parts.setdefault(kind, []).append(Part(value, q, data))
            return None
        return f"outside limits.{_LIMITS[kind]} at the band's centre"


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more
