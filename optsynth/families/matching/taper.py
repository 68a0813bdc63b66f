"""Tapered lines between two resistances."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import ClassVar, Literal

import numpy as np

from optsynth.elements.expression import Value
from optsynth.errors import SpecError
from optsynth.families.drawing import Sketch, Strip
from optsynth.families.family import Counts, Family
from optsynth.families.matching.bode_fano import bode_fano_obstacles
from optsynth.families.matching.taper_synthesis import (
    exponential_impedances,
    klopfenstein_cutoff,
    klopfenstein_impedances,
)
from optsynth.families.targets import Brief
from optsynth.goals.screening import rough_error_ratio
from optsynth.goals.topology import Solution, Topology
from optsynth.network.netlist import Netlist

_LENGTHS = sorted({round(10 * 1.03**step) for step in range(200)})  # degrees, up to ten wavelengths
_SEGMENTS = 12
_SLICES = (48, 96, 192, 384)
_FINE, _COARSEST = (
    10.0,
    30.0,
)  # degrees in a slice at the top frequency; they overstate reflections by 0.5, 5 %
_CUTOFFS = (0.99, 1.0, 0.97, 0.94)  # small-reflection theory puts the band's edge a little too low
_MOST_CUTOFF = 12.0  # radians: 98 dB below the bare step
_OHM = 1e-3  # the search takes constraints as lengths


class Taper(Family):
    """The size that is searched is the length, in steps of 3 %: a longer taper is nearly always better."""

    type: Literal["taper"] = "taper"
    profile: Literal["linear", "exponential", "klopfenstein", "free"] = "klopfenstein"

    counted: ClassVar[str] = "degrees at the lowest frequency"

    def counts(self, brief: Brief) -> Counts:
        low, high = brief.band
        if low <= 0:
            raise SpecError("no taper matches at 0 Hz: give the band a lower edge")
        options = [n for n in _LENGTHS if n * high / low <= _COARSEST * _SLICES[-1]]
        if not options:
            raise SpecError("the band is too wide for the model of a taper: keep it within 1000 to 1")
        if longest := brief.limits.max_length if brief.board else None:
            options = self._within(brief, options, longest)
        if self.profile in ("klopfenstein", "free"):
            return Counts.of("auto", options, math.ceil(_theory(brief)))
        loads = {}
        for count in options:
            loads[count] = rough_error_ratio(
                self._drawn(brief, count, _CUTOFFS[0]).netlist, brief.problem, 61
            )
            if loads[count] <= 1:
                break
        return Counts(options, min(loads, key=lambda count: loads[count]))

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        shares = _CUTOFFS if self.profile == "klopfenstein" else _CUTOFFS[:1]
        drawn = [self._drawn(brief, count, share) for share in shares]
        return [min(drawn, key=lambda candidate: rough_error_ratio(candidate.netlist, brief.problem, 61))]

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        if any(brief.impedance(port).imag for port in (1, 2)):
            return [
                "A taper matches resistances: for a reactive load use type: match.",
                *bode_fano_obstacles(brief),
            ]
        found, (low, high) = [], brief.impedance_range(brief.centre)
        if brief.board and not all(0.99 * low <= brief.resistance(port) <= 1.01 * high for port in (1, 2)):
            found.append(f"The limits allow lines of {low:.3g} to {high:.3g} ohm, short of the ports' own.")
        if brief.return_loss:
            found.append(
                f"The shortest taper that holds {brief.return_loss:.1f} dB at all frequencies from the band's "
                f"lower edge up is Klopfenstein's, {_theory(brief):.0f} deg long there. "
                "Over a finite band, profile: free or type: transformer can be shorter."
            )
        return found

    def _within(self, brief: Brief, options: list[int], longest: float) -> list[int]:
        def too_long(count: int) -> bool:
            return _length(self._drawn(brief, count, _CUTOFFS[0]).netlist) > longest

        return options[: max(bisect_left(options, True, key=too_long), 1)]

    def _drawn(self, brief: Brief, count: int, share: float) -> Topology:
        sketch, (low, high) = Sketch(brief), brief.band
        source, load = brief.resistance(1), brief.resistance(2)
        slices = next((n for n in _SLICES if count * high / low <= _FINE * n), _SLICES[-1])
        places = np.linspace(0, 1, 2 if self.profile == "linear" else _SEGMENTS + 1)
        if self.profile in ("linear", "exponential"):
            impedances = exponential_impedances(source, load, places)
        else:
            cutoff = min(share * math.radians(count), _MOST_CUTOFF)
            impedances = klopfenstein_impedances(source, load, places, cutoff)
        free = self.profile == "free"
        knots = [sketch.strip(str(n) if free else None, float(z)) for n, z in enumerate(impedances)]
        if free:
            # One way only: else the best short "taper" is a row of deep steps.
            sign = (1 if load > source else -1) * (-1 if brief.board else _OHM)
            sketch.constraints += [sign * (after.size - before.size) for before, after in pairwise(knots)]
        node, segments = sketch.feed(1, "+x"), len(knots) - 1
        for number, ends in enumerate(pairwise(knots), 1):
            node = _segment(sketch, node, f"t{number}", ends, count / segments, slices // segments)
        sketch.end_at(node, 2)
        edge = "the band's lower edge"
        return sketch.candidate(f"{self.profile} taper, {count} deg at {edge}", key=count, scatter=0)


def _segment(sketch: Sketch, node: str, name: str, ends: Sequence[Strip], degrees: float, slices: int) -> str:
    """A straight-sided strip, or ideal lines in small steps. `degrees` hold at the lowest frequency."""
    brief, (first, last) = sketch.brief, (end.size for end in ends)
    if brief.board:
        middle = (sketch.start(first) + sketch.start(last)) / 2
        length = degrees / 360 * brief.wavelength(middle, brief.band[0])
        keys = {"widths": (first, last), "length": sketch.on_grid(length, length / 2), "slices": slices}
        sketch.add(name, "taper", (node, f"n_{name}"), **keys, direction="+x")
        return f"n_{name}"
    for number in range(1, slices + 1):
        impedance: Value = first + (last - first) * ((number - 0.5) / slices)
        nodes = (node, node := f"n_{name}_{number}")
        sketch.add(
            f"{name}_{number}", "line", nodes, impedance=impedance, angle=degrees / slices, at=brief.band[0]
        )
    return node


def _theory(brief: Brief) -> float:
    return math.degrees(
        klopfenstein_cutoff(brief.resistance(2) / brief.resistance(1), brief.return_loss or 0.0)
    )


def _length(netlist: Netlist) -> float:
    return sum(element["length"] or 0.0 for element in netlist.elements)


FAMILIES = (Taper,)
