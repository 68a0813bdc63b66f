"""T and pi attenuators of chip resistors."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal, NamedTuple

import numpy as np

from optsynth.circuit.builder import Circuit
from optsynth.errors import SpecError
from optsynth.families.chips import Series
from optsynth.families.drawing import Drawing
from optsynth.families.family import Auto, InLineFamily, Sizes, between
from optsynth.families.small_parts.attenuator_synthesis import least_loss, pi_pad, t_pad
from optsynth.families.targets import Targets
from optsynth.goals.topology import Solution, Topology
from optsynth.network.netlist import GROUND

_MOST_SECTIONS = 4
_MOST_PER_PAD = 20.0  # dB; beyond it, leakage that is not modelled decides
_OVERLOAD = 0.05  # of a pad: a decibel too many is not worth another one
_LEAST_FIRST, _LEAST_OTHER = 1e-3, 0.1  # dB in a pad, which at 0 dB has no finite resistors
_BODY = 0.05e-12  # farads across a small chip resistor, roughly
_NOTICEABLE_LEAK = 0.2  # dB: about the flatness that is usually asked for
_BEYOND = 0.5  # dB past a limit that has no partner
_VANISHING = 1e-3  # of the ports' level: what stands for an arm that the least loss leaves out


class AttenuatorVariant(NamedTuple):
    style: str
    sections: int


class _Resistor(NamedTuple):
    shunt: bool
    ohms: float


class Attenuator(InLineFamily):
    """`sections` equal pads in a row; without a `style`, both are tried."""

    type: Literal["attenuator"] = "attenuator"
    style: Literal["t", "pi"] | None = None
    sections: Annotated[int, between(1, _MOST_SECTIONS)] | Auto = "auto"
    series: Series | None = None

    def sizes(self, targets: Targets) -> Sizes:
        if not targets.limits.vias:
            raise SpecError(
                "an attenuator's shunt resistors need a ground: neither style works with vias: false"
            )
        needed = math.ceil(_attenuation(targets) / _MOST_PER_PAD - _OVERLOAD)
        fewest = min(max(needed, 1), _MOST_SECTIONS)
        return Sizes.of(self.sections, range(fewest, _MOST_SECTIONS + 1))

    def variants(self, targets: Targets, size: int, earlier: Sequence[Solution]) -> list[AttenuatorVariant]:
        return [AttenuatorVariant(style, size) for style in ([self.style] if self.style else ["pi", "t"])]

    def draw(
        self, circuit: Circuit, nodes: Sequence[str], targets: Targets, variant: AttenuatorVariant
    ) -> None:
        drawing, node = Drawing(circuit, nodes, targets), nodes[0]
        resistors = _synthesise(targets, variant)
        mirrored = targets.ports[0] == targets.ports[1]
        for number, (shunt, ohms) in enumerate(resistors, 1):
            twin = min(number, len(resistors) + 1 - number) if mirrored else number
            value = drawing.part_value(f"R_{twin}", "resistor", ohms, self.series)
            if number > 1:
                node = drawing.link(f"link{number}", node)
            if shunt:
                drawing.part(f"R{number}", "resistor", (node, GROUND), value, "+y")
            else:
                drawing.part(f"R{number}", "resistor", (node, f"n{number}"), value)
                node = f"n{number}"
        drawing.end_at(node, 2)

    def describe(self, variant: AttenuatorVariant) -> str:
        return f"{variant.sections}-section {'T' if variant.style == 't' else 'pi'} attenuator"

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        return replace(topology, scatter=0)

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        least = least_loss(targets.resistance(1), targets.resistance(2))
        if _attenuation(targets) < least:
            return [
                f"Resistors cannot match these ports with less than {least:.2f} dB of loss. "
                "For less, use type: transformer or match."
            ]
        causes = []
        if self.series in ("E12", "E24"):
            causes.append("The steps of the E-series limit it; a finer series may pass.")
        if targets.board:
            causes.append("The pads and vias limit its top frequency; a thinner board has shorter vias.")
        return causes

    def notes(self, targets: Targets, best: Solution) -> list[str]:
        return ["The resistors' power rating is yours to check: the first ones take most of the input power."]

    def warnings(self, targets: Targets, best: Solution, f: np.ndarray, s: np.ndarray) -> list[str]:
        if targets.has_real_parts:
            return []
        in_series = [
            e for e in best.netlist.resolved().elements if e.kind == "resistor" and GROUND not in e.nodes
        ]
        largest = max(in_series, key=lambda e: e["value"])
        omega = 2 * math.pi * targets.band[1]
        leak = 10 * math.log10(1 + (omega * _BODY * largest["value"]) ** 2)
        if leak < _NOTICEABLE_LEAK:
            return []
        return [
            f"{largest.name} is an ideal resistor: {_BODY * 1e12:g} pF across a real one passes up to {leak:.1f} dB "
            "more at the top of the band. More sections need smaller resistors."
        ]


def _synthesise(targets: Targets, variant: AttenuatorVariant) -> list[_Resistor]:
    """From port 1 on. The first pad makes the whole change of level, which costs less than sharing it."""
    source, load, total = targets.resistance(1), targets.resistance(2), _attenuation(targets)
    first = max(total / variant.sections, least_loss(source, load), _LEAST_FIRST)
    resistors = _pad(variant.style, source, load, first)
    for _ in range(variant.sections - 1):
        other = max((total - first) / (variant.sections - 1), _LEAST_OTHER)
        near, *rest = _pad(variant.style, load, load, other)
        # The like arms of neighbouring pads are one resistor.
        a, b = resistors.pop().ohms, near.ohms
        resistors += [_Resistor(near.shunt, a * b / (a + b) if near.shunt else a + b), *rest]
    return resistors


def _pad(style: str, source: float, load: float, decibels: float) -> list[_Resistor]:
    if style == "t":
        arms = t_pad(source, load, decibels)
        return [_Resistor(place == 1, max(r, _VANISHING * load)) for place, r in enumerate(arms)]
    arms = pi_pad(source, load, decibels)
    return [_Resistor(place != 1, 1 / max(g, _VANISHING / load)) for place, g in enumerate(arms)]


def _attenuation(targets: Targets) -> float:
    """In dB: the middle of the goals' window on S21, or a little inside their one limit."""
    limits = [goal.decibels for goal in targets.goals_on(2, 1)]
    most = min((-low for low, _ in limits if low is not None), default=None)
    least = max((-high for _, high in limits if high is not None), default=None)
    if least is not None:
        return least + _BEYOND if most is None else (least + most) / 2
    if most is None:
        raise SpecError("an attenuator needs a goal on S21, such as {use: attenuator, attenuation: 10 dB}")
    return max(most - _BEYOND, most / 2)


FAMILIES = (Attenuator,)
