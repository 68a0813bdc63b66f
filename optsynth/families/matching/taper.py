"""Tapered lines between two resistances."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from optsynth.circuit.builder import Circuit
from optsynth.errors import SpecError
from optsynth.families.drawing import Drawing, Strip
from optsynth.families.family import InLineFamily, Sizes
from optsynth.families.matching.bode_fano import explain_bode_fano
from optsynth.families.matching.taper_synthesis import (
    exponential_impedances,
    klopfenstein_cutoff,
    klopfenstein_impedances,
)
from optsynth.families.proposing import build_topology
from optsynth.families.targets import Targets
from optsynth.goals.screening import rough_error_ratio
from optsynth.goals.topology import Solution, Topology

_LENGTHS = sorted({round(10 * 1.03**step) for step in range(200)})  # degrees, up to ten wavelengths
_SEGMENTS = 12  # straight-sided, by which a curved profile is drawn
_SLICES = (48, 96, 192, 384)  # few choices, so that tapers share their compiled code
# Degrees in a slice at the top frequency. They overstate reflections by 0.5 % and by 5 %.
_FINE, _COARSEST = 10.0, 30.0
_CUTOFFS = (0.99, 1.0, 0.97, 0.94)  # small-reflection theory puts the band's edge a little too low
_MOST_CUTOFF = 12.0  # radians: 98 dB below the bare step
_POINTS = 61  # frequencies, enough for the first ripples, which are the highest
_OHM = 1e-3  # the search takes constraints as lengths
_REACH = 0.01  # a port this close to the range of impedances counts as inside it


class TaperVariant(NamedTuple):
    """Its length in `degrees` at the band's lower edge, and Klopfenstein's `cutoff` as a share of that."""

    degrees: int
    cutoff: float = _CUTOFFS[0]


class TaperedLine(InLineFamily):
    """The size that is searched is the length, in steps of 3 %: a longer taper is nearly always better."""

    type: Literal["taper"] = "taper"
    profile: Literal["linear", "exponential", "klopfenstein", "free"] = "klopfenstein"

    counted: ClassVar[str] = "degrees at the lowest frequency"

    def sizes(self, targets: Targets) -> Sizes:
        """The guess is Klopfenstein's length; for a profile with no such theory, the first that passes."""
        low, high = targets.band
        if low <= 0:
            raise SpecError("no taper matches at 0 Hz: give the band a lower edge")
        options = [degrees for degrees in _LENGTHS if degrees * high / low <= _COARSEST * _SLICES[-1]]
        if not options:
            raise SpecError("the band is too wide for the model of a taper: keep it within 1000 to 1")
        if targets.board and targets.limits.max_length:
            options = self._keep_within(targets, options, targets.limits.max_length)
        if self.profile in ("klopfenstein", "free"):
            return Sizes.of("auto", options, math.ceil(_klopfenstein_length(targets)))
        ratios = {}
        for degrees in options:
            ratios[degrees] = self._error_ratio(targets, TaperVariant(degrees))
            if ratios[degrees] <= 1:
                break
        return Sizes(options, min(ratios, key=lambda degrees: ratios[degrees]))

    def variants(self, targets: Targets, size: int, earlier: Sequence[Solution]) -> list[TaperVariant]:
        if self.profile != "klopfenstein":
            return [TaperVariant(size)]
        choices = [TaperVariant(size, cutoff) for cutoff in _CUTOFFS]
        return [min(choices, key=lambda variant: self._error_ratio(targets, variant))]

    def draw(self, circuit: Circuit, nodes: Sequence[str], targets: Targets, variant: TaperVariant) -> None:
        drawing, node = Drawing(circuit, nodes, targets), nodes[0]
        is_free = self.profile == "free"
        impedances = self._impedances(targets, variant)
        knots = [drawing.strip(str(n) if is_free else None, float(z)) for n, z in enumerate(impedances)]
        if is_free:
            # One way only: else the best short "taper" is a row of deep steps.
            rising = 1 if targets.resistance(2) > targets.resistance(1) else -1
            scale = rising * (-1 if targets.board else _OHM)
            drawing.keep_positive(*(scale * (after.size - before.size) for before, after in pairwise(knots)))
        at_top = variant.degrees * targets.band[1] / targets.band[0]
        slices = next((count for count in _SLICES if at_top <= _FINE * count), _SLICES[-1])
        segments = len(knots) - 1
        for number, ends in enumerate(pairwise(knots), 1):
            node = _draw_segment(
                drawing, node, f"t{number}", ends, variant.degrees / segments, slices // segments
            )
        drawing.end_at(node, 2)

    def describe(self, variant: TaperVariant) -> str:
        return f"{self.profile} taper, {variant.degrees} deg at the band's lower edge"

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        return replace(topology, scatter=0)

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        if targets.is_reactive:
            return [
                "A taper matches resistances: for a reactive load use type: match.",
                *explain_bode_fano(targets),
            ]
        found = []
        low, high = targets.impedance_range(targets.centre)
        reached = all(
            (1 - _REACH) * low <= targets.resistance(port) <= (1 + _REACH) * high for port in (1, 2)
        )
        if targets.board and not reached:
            found.append(f"The limits allow lines of {low:.3g} to {high:.3g} ohm, short of the ports' own.")
        if targets.return_loss:
            found.append(
                f"The shortest taper that holds {targets.return_loss:.1f} dB at all frequencies from the band's "
                f"lower edge up is Klopfenstein's, {_klopfenstein_length(targets):.0f} deg long there. "
                "Over a finite band, profile: free or type: transformer can be shorter."
            )
        return found

    def _impedances(self, targets: Targets, variant: TaperVariant) -> np.ndarray:
        """At the ends of its segments."""
        source, load = targets.resistance(1), targets.resistance(2)
        places = np.linspace(0, 1, 2 if self.profile == "linear" else _SEGMENTS + 1)
        if self.profile in ("linear", "exponential"):
            return exponential_impedances(source, load, places)
        cutoff = min(variant.cutoff * math.radians(variant.degrees), _MOST_CUTOFF)
        return klopfenstein_impedances(source, load, places, cutoff)

    def _error_ratio(self, targets: Targets, variant: TaperVariant) -> float:
        return rough_error_ratio(build_topology(self, targets, variant).netlist, targets.problem, _POINTS)

    def _keep_within(self, targets: Targets, options: list[int], longest: float) -> list[int]:
        """Those that fit with their feeds, and at least the shortest."""

        def is_too_long(degrees: int) -> bool:
            netlist = build_topology(self, targets, TaperVariant(degrees)).netlist
            return sum(element["length"] or 0.0 for element in netlist.elements) > longest

        return options[: max(bisect_left(options, True, key=is_too_long), 1)]


def _draw_segment(
    drawing: Drawing, node: str, name: str, ends: Sequence[Strip], degrees: float, slices: int
) -> str:
    """A straight-sided strip, or ideal lines in small steps. `degrees` hold at the lowest frequency."""
    targets, lowest = drawing.targets, drawing.targets.band[0]
    first, last = (end.size for end in ends)
    if targets.board:
        middle = (drawing.start(first) + drawing.start(last)) / 2
        exact = degrees / 360 * targets.wavelength(middle, lowest)
        keys = {"widths": (first, last), "length": drawing.on_grid(exact, exact / 2), "slices": slices}
        drawing.add(name, "taper", (node, f"n_{name}"), **keys, direction="+x")
        return f"n_{name}"
    for number in range(1, slices + 1):
        impedance = first + (last - first) * ((number - 0.5) / slices)
        end = f"n_{name}_{number}"
        drawing.add(
            f"{name}_{number}", "line", (node, end), impedance=impedance, angle=degrees / slices, at=lowest
        )
        node = end
    return node


def _klopfenstein_length(targets: Targets) -> float:
    """In degrees at the band's lower edge."""
    ratio = targets.resistance(2) / targets.resistance(1)
    return math.degrees(klopfenstein_cutoff(ratio, targets.return_loss or 0.0))


FAMILIES = (TaperedLine,)
