"""A user's folder of makers' Touchstone files, sorted into inductors and capacitors by what they do in the band."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from optsynth.elements.chip_catalogue import CATALOGUE
from optsynth.elements.expression import Name
from optsynth.elements.measured import REFERENCE, Measured
from optsynth.errors import SpecError
from optsynth.families.chips import Quality
from optsynth.families.targets import Targets
from optsynth.goals.topology import RealPart, Topology
from optsynth.network.components import LIMITS
from optsynth.network.limits import Limits

_NAMED = 4  # files in one warning
_BEST_Q = 1e4  # beyond it, a file's loss is rounding
_MOST_PAD_CAPACITANCE = 2e-12  # of both pads of a part's test fixture
_LEAST_SERIES = 1e-4  # of 50 ohm: a smaller impedance between the ports is rounding


class LibraryPart(NamedTuple):
    """`value` and `q` are those of the part that stands in for it, and acts like it at the band's centre."""

    value: float
    q: float
    data: Measured


class PartLibrary:
    """`parts` holds those that can be used, by kind and rising in value."""

    def __init__(self, library: tuple[Measured, ...], targets: Targets) -> None:
        self._targets = targets
        self.parts: dict[str, list[LibraryPart]] = {}
        skipped: dict[str, list[Measured]] = {}
        for data in library:
            if cause := self._sort_in(data):
                skipped.setdefault(cause, []).append(data)
        for parts in self.parts.values():
            parts.sort(key=lambda part: part.value)
        self.warnings = skipped_warnings(skipped, library)
        if not self.parts:
            raise SpecError("; ".join(["the library holds no inductor or capacitor to use", *self.warnings]))

    @property
    def quality(self) -> Quality:
        return Quality(**{kind: median(part.q for part in parts) for kind, parts in self.parts.items()})

    @property
    def limits(self) -> Limits:
        """The targets', with the range of values that is in stock."""
        ranges: dict = {LIMITS[kind]: (parts[0].value, parts[-1].value) for kind, parts in self.parts.items()}
        return replace(self._targets.limits, **ranges)

    def offer_for(self, topology: Topology) -> Topology:
        """With these parts to stand in for each of its inductors and capacitors."""
        stock = {
            kind: [RealPart(part.value, part.data) for part in parts] for kind, parts in self.parts.items()
        }
        free = (e for e in topology.netlist.elements if e.kind in stock and isinstance(e["value"], Name))
        real_parts = {e["value"].name: stock[e.kind] for e in free}
        return replace(topology, real_parts=real_parts)

    def _sort_in(self, data: Measured) -> str | None:
        """Adds the part by its series reactance at the band's centre, or gives the reason why it is of no use."""
        targets = self._targets
        if data.ports != 2:
            return "not a two-port"
        if not data.covers(*targets.band):
            return "does not cover the band"
        (s11, s12), (s21, s22) = np.moveaxis(data.at(np.array([targets.centre, *targets.band])), 0, -1)
        if not s21.all():
            return "not measured in series between its two ports"
        # B and C of its chain matrix: the impedance between the ports, and about the admittance to ground.
        z = REFERENCE * ((1 + s11) * (1 + s22) - s12 * s21) / (2 * s21)
        y = ((1 - s11) * (1 - s22) - s12 * s21) / (2 * s21 * REFERENCE)
        omega, in_series = 2 * math.pi * targets.centre, abs(z[0]) / REFERENCE
        if in_series < abs(y[0]) * REFERENCE / 3:
            if in_series > _LEAST_SERIES and 0 < y[0].imag < omega * _MOST_PAD_CAPACITANCE:
                return "nearly a short circuit between its ports in this band"
            return "not measured in series between its two ports"
        if abs(z[0].imag) <= abs(z[0].real) or len(set(np.sign(z.imag))) > 1:
            return "resistive or self-resonant in the band"
        reactance = float(z[0].imag)
        kind, value = (
            ("inductor", reactance / omega) if reactance > 0 else ("capacitor", -1 / (reactance * omega))
        )
        low, high = getattr(targets.limits, LIMITS[kind])
        if LIMITS[kind] not in targets.limits.given or low <= value <= high:
            q = abs(reactance) / max(float(z[0].real), abs(reactance) / _BEST_Q)
            self.parts.setdefault(kind, []).append(LibraryPart(self._stand_in(kind, value), q, data))
            return None
        return f"outside limits.{LIMITS[kind]} at the band's centre"

    def _stand_in(self, kind: str, value: float) -> float:
        """The value of the part that acts at the band's centre as an ideal one of this value does."""
        targets = self._targets
        if not targets.has_real_parts:
            return value
        chips = CATALOGUE[targets.package_at(targets.centre)]
        stray = (
            chips.coil.strays(value, 0.0).capacitance if kind == "inductor" else chips.capacitor.inductance
        )
        return float(value / (1 + (2 * math.pi * targets.centre) ** 2 * value * stray))


def skipped_warnings(skipped: Mapping[str, Sequence[Measured]], library: Sequence[Measured]) -> list[str]:
    """One for each cause, however many files it holds for."""
    names, warnings = part_names(library), []
    for cause, files in skipped.items():
        more = f" and {len(files) - _NAMED} more" if len(files) > _NAMED else ""
        warnings.append(
            f"library: skipped {', '.join(names[data] for data in files[:_NAMED])}{more}: {cause}"
        )
    return warnings


def part_names(library: Sequence[Measured]) -> dict[Measured, str]:
    """Each file's name, with as many of its folders as tell it from the others."""
    names: dict[Measured, str] = {}
    for depth in range(1, max((len(data.path.parts) for data in library), default=0) + 1):
        tails = {data: "/".join(data.path.parts[-depth:]) for data in library if data not in names}
        uses = Counter(tails.values())
        names |= {data: tail for data, tail in tails.items() if uses[tail] == 1}
    return {data: names.get(data, str(data.path)) for data in library}
