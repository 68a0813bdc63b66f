"""One-bit phase shifters: a line loaded by switched stubs, or a choice of two paths."""

import math
from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from optsynth.elements.expression import Value, maximum
from optsynth.elements.packages import PACKAGES
from optsynth.errors import SpecError
from optsynth.families.drawing import Sketch, Strip, opposite
from optsynth.families.family import Counts, Family, Unit
from optsynth.families.small_parts.phase_shifter_synthesis import (
    compensating_stub,
    loaded_line,
    switched_stubs,
)
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution, Topology
from optsynth.network.netlist import GROUND

_MOST_LOADED = 45.0  # degrees: beyond it, switched lines are the default
_TRANSFORMER = 2.4  # times the ports' impedance, as in the book


class Switch(BaseModel):
    """Every switch of the circuit, such as a PIN diode: its resistance when on and capacitance when off."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    resistance: Annotated[float, Unit("ohm"), Field(ge=0)] = 0.0
    capacitance: Annotated[float, Unit("F"), Field(ge=0)] = 0.0


class Shift(NamedTuple):
    """State `slow` lags state `fast` by 0 to 180 degrees."""

    degrees: float
    fast: int
    slow: int


class PhaseShifter(Family):
    """The shift is the middle of the goal on the phase between the two states."""

    type: Literal["phase_shifter"] = "phase_shifter"
    style: Literal["loaded", "switched"] | None = None
    switch: Switch = Switch()

    states: ClassVar[int] = 2
    counted: ClassVar[str] = "stubs"

    def counts(self, brief: Brief) -> Counts:
        if self._loaded(brief):
            if _shift(brief).degrees > 135:
                raise SpecError("a loaded line cannot shift by more than 135 deg: use style: switched")
            return Counts((2,), 2)
        return Counts((0, 2), 0)

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        if not self._loaded(brief):
            return [self._switched(brief, count > 0)]
        forms = ("grounded", "transformed", "connected") if brief.limits.vias else ("connected",)
        return [self._loaded_line(brief, form) for form in forms]

    def cautions(self, brief: Brief, best: Solution, f: object, s: object) -> list[str]:
        if brief.board is None or brief.board.medium != "microstrip":
            return []
        return [
            "The copper round the switches can move the shift by 1 to 2 deg from the model's: "
            "check with a full-wave run."
        ]

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        if self._loaded(brief):
            return [
                "A loaded line suits shifts of up to 45 deg over some 20 %; for more use style: switched."
            ]
        return [
            "Switched lines need switches that isolate well, and stubs of low impedance to hold a large shift "
            "over a band. For a small shift, style: loaded has half as many switches."
        ]

    def remarks(self, brief: Brief, best: Solution) -> list[str]:
        model = (
            "ideal; give switch: {resistance, capacitance}" if self.switch == Switch() else "R on and C off"
        )
        return [
            f"Each switch is closed in the state that it names, and is taken as {model}. Their bias is left to "
            "you. The Touchstone file holds state 1."
        ]

    def _loaded(self, brief: Brief) -> bool:
        return self.style == "loaded" if self.style else _shift(brief).degrees <= _MOST_LOADED

    def _switch(self, sketch: Sketch, name: str, nodes: Sequence[str], state: int, direction: str) -> None:
        keys = self.switch.model_dump()
        sketch.add(name, "switch", nodes, state=state, **keys, package=sketch.package, direction=direction)

    def _loaded_line(self, brief: Brief, form: str) -> Topology:
        sketch, shift, z0 = Sketch(brief), _shift(brief), _level(brief)
        (through, loading), between = loaded_line(z0, shift.degrees), 90.0
        pads = PACKAGES[sketch.package].length if brief.board else 0.0
        sections = [("stub", loading, 45.0)]
        if form == "transformed":
            high = min(_TRANSFORMER * z0, brief.impedance_range(sketch.f)[1])
            sections = [("inverter", high, 90.0), ("stub", high**2 / loading, 45.0)]
        elif form == "connected":
            through, (between, reactance) = z0, switched_stubs(z0, shift.degrees)
            sections = [("stub", z0, math.degrees(math.atan(z0 / reactance)))]
        ends = sketch.feed(1, "+x"), sketch.feed(2, "-x")
        main = sketch.strip("main", through)
        sketch.line("main", *ends, main, sketch.length("main", main, between, (20, 150)))
        for number, node in enumerate(ends, 1):
            side = "+y" if number == 1 else "-y"
            if form == "connected":
                self._switch(sketch, f"D{number}", (node, node := f"on{number}"), shift.slow, side)
            for name, impedance, degrees in sections:
                # A stub that is switched on is short, and would grow into a sliver if its width were free.
                strip = sketch.strip(None if form == "connected" else name, impedance)
                length = sketch.length(name, strip, degrees, (1, 135), less=pads / 2 * (name == "stub"))
                if form == "connected":
                    sketch.stub(f"{name}{number}", node, strip, length, "open", side)
                else:
                    sketch.line(f"{name}{number}", node, node := f"{name}{number}_end", strip, length, side)
            if form != "connected":
                # A shorted eighth wave is inductive and speeds the line up; behind a quarter wave, it slows it.
                state = shift.fast if form == "grounded" else shift.slow
                self._switch(sketch, f"D{number}", (node, GROUND), state, side)
        labels = {
            "grounded": "eighth-wave stubs switched to ground",
            "transformed": "three-eighths-wave stubs switched to ground",
            "connected": "open stubs switched on to it",
        }
        return sketch.candidate(f"loaded line, {labels[form]}", scatter=4, spread=0.1)

    def _switched(self, brief: Brief, stubs: bool) -> Topology:
        """Two U-shaped paths back to back, the short one above and the long one below."""
        sketch, shift, z0 = Sketch(brief), _shift(brief), _level(brief)
        ends, strip = (sketch.feed(1, "+x"), sketch.feed(2, "-x")), sketch.strip("path", z0)
        # The legs of a U couple unless they are several heights apart.
        apart = 5 * float(brief.board.substrate.height) if brief.board else 0.0
        span: Value = 0.0
        for name, state, out in (("short", shift.fast, "+y"), ("long", shift.slow, "-y")):
            extra = shift.degrees / 2 * (name == "long")
            leg = sketch.length(name, strip, 5 + extra, (extra / 2, extra + 100))
            self._switch(sketch, f"D{name}1", (ends[0], f"{name}_a"), state, out)
            sketch.line(f"{name}1", f"{name}_a", f"{name}_b", strip, leg, out)
            if name == "short" and stubs:
                span = _stubs_between(sketch, f"{name}_b", f"{name}_c", strip, z0, shift.degrees)
            else:
                span = span or sketch.on_grid(apart, apart)
                sketch.line(f"{name}2", f"{name}_b", f"{name}_c", strip, span)
            sketch.line(f"{name}3", f"{name}_c", f"{name}_d", strip, leg, opposite(out))
            self._switch(sketch, f"D{name}2", (f"{name}_d", ends[1]), state, opposite(out))
        if not (brief.board or stubs):
            sketch.elements = [e for e in sketch.elements if e["angle"] != 0]
            for name in ("short", "long"):
                sketch.join(f"{name}_b", f"{name}_c")
        label = "switched lines" + ", with two stubs that level the shift" * stubs
        return sketch.candidate(label, scatter=6, spread=0.15)


def _stubs_between(sketch: Sketch, start: str, end: str, path: Strip, z0: float, shift: float) -> Value:
    """A quarter-wave line with a stub at each end, which are the corners of the U. Gives the U's inner span."""
    brief, vias = sketch.brief, sketch.brief.limits.vias
    # Without vias, an open half-wave stub stands for the shorted quarter wave; it has twice the slope.
    stub = sketch.strip("stub", compensating_stub(z0, shift) * (1 if vias else 2))
    degrees, middle = 90 if vias else 180, sketch.strip("middle", z0)
    length = sketch.length("stub", stub, degrees, (degrees - 40, degrees + 40), less=middle.width(brief) / 2)
    span = sketch.length("middle", middle, 90, (45, 135), less=stub.width(brief))
    sketch.line("short2", start, end, middle, span)
    for number, node in enumerate((start, end), 1):
        sketch.stub(f"stub{number}", node, stub, length, "short" if vias else "open")
    return span + (maximum(stub.width(brief), path.width(brief)) - path.width(brief))


def _level(brief: Brief) -> float:
    return math.sqrt(brief.resistance(1) * brief.resistance(2))


def _shift(brief: Brief) -> Shift:
    for goal in brief.goals:
        term, over = goal.measure.term, goal.measure.over
        if goal.measure.kind == "phase" and over and over.state != term.state:
            lag = -((goal.min or 0.0) + (goal.max or 0.0)) / 2 % 360
            fast, slow = over.state + 1, term.state + 1
            if lag:
                return Shift(lag, fast, slow) if lag <= 180 else Shift(360 - lag, slow, fast)
    raise SpecError(
        "a phase shifter needs a goal on phase(S21@2/S21@1) that is not centred on 0, "
        "such as {use: phase_shifter, shift: -45 deg}"
    )


FAMILIES = (PhaseShifter,)
