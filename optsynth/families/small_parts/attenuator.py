"""T and pi attenuators of chip resistors."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np

from optsynth.errors import SpecError
from optsynth.families.drawing import Sketch
from optsynth.families.family import Auto, Counts, Family, between
from optsynth.families.matching.ladder import Series
from optsynth.families.small_parts.attenuator_synthesis import least_loss, pi_pad, t_pad
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution, Topology
from optsynth.network.netlist import GROUND

_MOST = 4
_MOST_PER_PAD = 20.0  # dB; beyond it, leakage that is not modelled decides
_BODY = 0.05e-12  # farads across a small chip resistor, roughly
_BEYOND = 0.5  # dB past a limit that has no partner
_VANISHING = 1e-3  # of the ports' level: what stands for an arm that the least loss leaves out


class Attenuator(Family):
    """`sections` equal pads in a row; without a `style`, both are tried."""

    type: Literal["attenuator"] = "attenuator"
    style: Literal["t", "pi"] | None = None
    sections: Annotated[int, between(1, _MOST)] | Auto = "auto"
    series: Series | None = None

    def counts(self, brief: Brief) -> Counts:
        if not brief.limits.vias:
            raise SpecError(
                "an attenuator's shunt resistors need a ground: neither style works with vias: false"
            )
        fewest = min(math.ceil(_attenuation(brief) / _MOST_PER_PAD - 0.05), _MOST)
        return Counts.of(self.sections, range(max(fewest, 1), _MOST + 1))

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        return [self._pads(brief, style, count) for style in ([self.style] if self.style else ["pi", "t"])]

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        least = least_loss(brief.resistance(1), brief.resistance(2))
        if _attenuation(brief) < least:
            return [
                f"Resistors cannot match these ports with less than {least:.2f} dB of loss. "
                "For less, use type: transformer or match."
            ]
        causes = ["The steps of the E-series limit it; a finer series may pass."] * (
            self.series in ("E12", "E24")
        )
        if brief.board:
            causes.append("The pads and vias limit its top frequency; a thinner board has shorter vias.")
        return causes

    def remarks(self, brief: Brief, best: Solution) -> list[str]:
        return ["The resistors' power rating is yours to check: the first ones take most of the input power."]

    def cautions(self, brief: Brief, best: Solution, f: np.ndarray, s: np.ndarray) -> list[str]:
        parts = (
            e for e in best.netlist.resolved().elements if e.kind == "resistor" and GROUND not in e.nodes
        )
        largest = max(parts, key=lambda e: e["value"])
        leak = 10 * math.log10(1 + (2 * math.pi * brief.band[1] * _BODY * largest["value"]) ** 2)
        if leak < 0.2:
            return []
        return [
            f"{largest.name} is an ideal resistor: {_BODY * 1e12:g} pF across a real one passes up to {leak:.1f} dB "
            "more at the top of the band. More sections need smaller resistors."
        ]

    def _pads(self, brief: Brief, style: str, count: int) -> Topology:
        sketch, source, load = Sketch(brief), brief.resistance(1), brief.resistance(2)
        mirrored = brief.ports[0] == brief.ports[1]
        # The first pad makes the whole change of level, which costs less than sharing it.
        first = max(_attenuation(brief) / count, least_loss(source, load), 1e-3)
        other = max((_attenuation(brief) - first) / max(count - 1, 1), 0.1)
        arms: list[tuple[bool, float]] = []
        for ends in [(source, load, first), *[(load, load, other)] * (count - 1)]:
            if style == "t":
                values = [max(r, _VANISHING * load) for r in t_pad(*ends)]
            else:
                values = [1 / max(g, _VANISHING / load) for g in pi_pad(*ends)]
            for place, value in enumerate(values):
                shunt = (place == 1) == (style == "t")
                if arms and place == 0:  # like arms of neighbouring pads are one resistor
                    last = arms.pop()[1]
                    value = last * value / (last + value) if shunt else last + value
                arms.append((shunt, value))
        node = sketch.feed(1, "+x")
        for number, (shunt, start) in enumerate(arms, 1):
            twin = min(number, len(arms) + 1 - number) if mirrored else number
            resistance = sketch.part_value(f"R_{twin}", "resistor", start, self.series)
            node = sketch.link(f"link{number}", node) if number > 1 else node
            nodes = (node, GROUND) if shunt else (node, node := f"n{number}")
            sketch.part(f"R{number}", "resistor", nodes, resistance, "+y" if shunt else "+x")
        sketch.end_at(node, 2)
        name = "T" if style == "t" else "pi"
        return sketch.candidate(f"{count}-section {name} attenuator", key=style, scatter=0)


def _attenuation(brief: Brief) -> float:
    """In dB, as the goals ask for it."""
    limits = [goal.decibels for goal in brief.goals_on(2, 1)]
    most = min((-low for low, _ in limits if low is not None), default=None)
    least = max((-high for _, high in limits if high is not None), default=None)
    if least is not None:
        return least + _BEYOND if most is None else (least + most) / 2
    if most is None:
        raise SpecError("an attenuator needs a goal on S21, such as {use: attenuator, attenuation: 10 dB}")
    return max(most - _BEYOND, most / 2)


FAMILIES = (Attenuator,)
