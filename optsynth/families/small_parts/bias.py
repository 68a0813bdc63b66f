"""Bias tees: port 1 carries RF alone, port 2 RF and DC, port 3 DC alone."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import numpy as np

from optsynth.elements.expression import Value
from optsynth.errors import SpecError
from optsynth.families.drawing import Sketch
from optsynth.families.family import Auto, Counts, Family, between
from optsynth.families.matching.ladder import Quality, Series
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution, Topology
from optsynth.network.netlist import GROUND, port_node

_MOST = 3
_LONGEST_QUARTER_WAVE = 0.05  # metres; beyond it, lumped parts are the default
_WIDEST = 7.5  # board heights; the model of a tee holds up to 8
_SMALL_WINDING = 0.2e-12  # farads: a chip coil with less across it is a special one


class Bias(Family):
    """A blocking capacitor, and a DC arm of `sections` pairs: line and open stub, or choke and capacitor."""

    type: Literal["bias"] = "bias"
    style: Literal["stubs", "lumped"] | None = None
    sections: Annotated[int, between(1, _MOST)] | Auto = "auto"
    series: Series | None = None
    q: Quality = Quality()

    ports: ClassVar[int] = 3

    def counts(self, brief: Brief) -> Counts:
        if brief.band[0] <= 0:
            raise SpecError("a bias tee blocks 0 Hz at port 1: give the band a lower edge")
        if self._lumped(brief) and not brief.limits.vias:
            raise SpecError(
                "style lumped grounds its capacitors through vias: with vias: false use style: stubs"
            )
        return Counts.of(self.sections, range(1, _MOST + 1))

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        sketch = Sketch(brief)
        block = self._value(sketch, "C_block", "capacitor")
        sketch.part("Cblock", "capacitor", (sketch.feed(1, "+x"), "blocked"), block, q=self.q.capacitor)
        end, node = sketch.link("link", "blocked"), sketch.feed(2, "-x")
        sketch.join(end, node)
        lumped = self._lumped(brief)
        for number in range(1, count + 1):
            node = self._parts(sketch, node, number) if lumped else _lines(sketch, node, number)
        # Whatever the supply's impedance, its feed is a plain trace.
        sketch.join(sketch.link("supply", node, "+y"), port_node(3))
        label = f"{count}-section bias tee of {'chokes and capacitors' if lumped else 'lines and open stubs'}"
        return [sketch.candidate(label, scatter=count)]

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        if self._lumped(brief):
            return ["Pads, vias and the parts' Q limit a lumped tee; at high frequencies try style: stubs."]
        most = brief.impedance_range(brief.centre)[1]
        return [
            f"The line to the supply, of at most {most:.0f} ohm here, is an open circuit only near the band's "
            "centre. For a wider band use style: lumped."
        ]

    def remarks(self, brief: Brief, best: Solution) -> list[str]:
        return [
            "Port 1 carries RF alone, port 2 RF and DC, and port 3 takes the supply. The goals hold with port 3 "
            "terminated as in the spec. Current and voltage ratings, and decoupling below the band, are yours."
        ]

    def cautions(self, brief: Brief, best: Solution, f: np.ndarray, s: np.ndarray) -> list[str]:
        choke = best.values.get("L_1")
        winding = 1 / ((2 * math.pi * brief.band[1]) ** 2 * choke) if choke else math.inf
        if winding > _SMALL_WINDING:
            return []
        return [
            f"L1 is an ideal coil: {winding * 1e12:.2g} pF across a real one makes it resonate within the band. "
            "Put its maker's Touchstone file in design.yaml and analyse that."
        ]

    def _lumped(self, brief: Brief) -> bool:
        if self.style or not brief.limits.vias:
            return self.style == "lumped"
        low, high = brief.band
        quarter = brief.wavelength(brief.limits.min_width if brief.board else None, brief.centre) / 4
        return high > 2 * low or quarter > _LONGEST_QUARTER_WAVE

    def _parts(self, sketch: Sketch, node: str, number: int) -> str:
        choke, bypass = (
            self._value(sketch, f"L_{number}", "inductor"),
            self._value(sketch, f"C_{number}", "capacitor"),
        )
        node = sketch.link(f"before{number}", node, "+y")
        sketch.part(f"L{number}", "inductor", (node, f"dc{number}"), choke, "+y", q=self.q.inductor)
        node = sketch.link(f"after{number}", f"dc{number}", "+y")
        sketch.part(f"C{number}", "capacitor", (node, GROUND), bypass, "+x", q=self.q.capacitor)
        return node

    def _value(self, sketch: Sketch, name: str, kind: str) -> Value:
        """Ideal parts only get better as they grow, and real ones do not: so at most twice what the match needs."""
        brief, coil = sketch.brief, kind == "inductor"
        omega, level = 2 * math.pi * brief.band[0], brief.resistance(2)
        times = max(10 ** ((brief.return_loss or 20.0) / 20) / 2, 2.0)
        needed = times * level / omega if coil else times / (level * omega)
        limit, span = "inductance" if coil else "capacitance", (needed / 10, 2 * needed)
        if limit in brief.limits.given:
            least, most = getattr(brief.limits, limit)
            span = max(least, min(span[0], most / 3)), min(most, max(span[1], 3 * least))
        return sketch.variable(name, "H" if coil else "F", 1.5 * needed, *span, self.series)


def _lines(sketch: Sketch, node: str, number: int) -> str:
    brief = sketch.brief
    thin = sketch.strip(None, brief.impedance_range(sketch.f)[1])
    wide = sketch.strip(f"stub{number}", brief.resistance(2) / 2)
    if brief.board:
        # A wider stub always isolates better in the model, long after it has stopped being a line.
        width = sketch.variables[f"w_stub{number}"]
        most = max(
            min(width.max, _WIDEST * float(brief.board.substrate.height), wide.wavelength / 8), width.min
        )
        sketch.variables[width.name] = replace(width, start=min(width.start, most), max=most)
    length = sketch.length(f"line{number}", thin, 90, (45, 135), less=wide.width(brief) / 2)
    sketch.line(f"t{number}", node, f"dc{number}", thin, length, "+y")
    length = sketch.length(f"stub{number}", wide, 90, (45, 135), less=thin.width(brief) / 2)
    sketch.stub(f"s{number}", f"dc{number}", wide, length, "open", "+x" if number % 2 else "-x")
    return f"dc{number}"


FAMILIES = (Bias,)
