"""One-bit phase shifters: a line loaded by switched stubs, or a choice of two paths."""

import math
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum
from typing import Annotated, ClassVar, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from optsynth.circuit.builder import Circuit
from optsynth.elements.expression import Value, maximum
from optsynth.elements.packages import PACKAGES
from optsynth.errors import SpecError
from optsynth.families.drawing import Drawing, Strip, opposite
from optsynth.families.family import InLineFamily, Sizes
from optsynth.families.small_parts.phase_shifter_synthesis import (
    compensating_stub,
    loaded_line,
    switched_stubs,
)
from optsynth.families.targets import Targets
from optsynth.goals.topology import Solution, Topology
from optsynth.network.netlist import GROUND
from optsynth.notices import Code, Notice

_INVERTER = 2.4  # times the ports' impedance, as in the book
_LEGS_APART = 5.0  # board heights: the legs of a U couple if they are closer
# In degrees.
_USUAL_LOADED = 45.0  # beyond it, switched lines are the default
_MOST_LOADED = 135.0  # towards 180, a loaded line's impedances go to zero
_MAIN_SPAN = (20.0, 150.0)  # the loads at its ends may take up most of the main line
_BRANCH_SPAN = (1.0, 135.0)  # a switch's pads may be nearly all the stub that is needed
_SHORT_LEG, _LEG_REACH = 5.0, 100.0  # of the short path, and the room to move a leaky switch's resonance away
_STUB_REACH = 40.0  # either way from the length of a stub that levels the shift
# The number of random starts, and their share of each range. Switches that leak make resonances, hence local optima.
_LOADED_SCATTER, _SWITCHED_SCATTER = (4, 0.1), (6, 0.15)


class ShifterVariant(Enum):
    GROUNDED = "loaded line, eighth-wave stubs switched to ground"
    TRANSFORMED = "loaded line, three-eighths-wave stubs switched to ground"
    CONNECTED = "loaded line, open stubs switched on to it"
    SWITCHED = "switched lines"
    LEVELLED = "switched lines, with two stubs that level the shift"

    @property
    def is_loaded(self) -> bool:
        return self not in (ShifterVariant.SWITCHED, ShifterVariant.LEVELLED)


class SwitchModel(BaseModel):
    """Every switch of the circuit, such as a PIN diode: its resistance when on and capacitance when off."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    resistance: Annotated[float, "ohm", Field(ge=0)] = 0.0
    capacitance: Annotated[float, "F", Field(ge=0)] = 0.0


class Shift(NamedTuple):
    """State `slow` lags state `fast` by 0 to 180 degrees."""

    degrees: float
    fast: int
    slow: int


class PhaseShifter(InLineFamily):
    """The shift is the middle of the goal on the phase between the two states."""

    type: Literal["phase_shifter"] = "phase_shifter"
    style: Literal["loaded", "switched"] | None = None
    switch: SwitchModel = SwitchModel()

    states: ClassVar[int] = 2
    counted: ClassVar[str] = "stubs"

    def sizes(self, targets: Targets) -> Sizes:
        if not self._is_loaded(targets):
            return Sizes((0, 2), 0)
        if _read_shift(targets).degrees > _MOST_LOADED:
            raise SpecError(
                f"a loaded line cannot shift by more than {_MOST_LOADED:g} deg: use style: switched"
            )
        return Sizes((2,), 2)

    def variants(self, targets: Targets, size: int, earlier: Sequence[Solution]) -> list[ShifterVariant]:
        if not self._is_loaded(targets):
            return [ShifterVariant.LEVELLED if size else ShifterVariant.SWITCHED]
        grounded = [ShifterVariant.GROUNDED, ShifterVariant.TRANSFORMED] if targets.limits.vias else []
        return [*grounded, ShifterVariant.CONNECTED]

    def draw(self, circuit: Circuit, nodes: Sequence[str], targets: Targets, variant: ShifterVariant) -> None:
        drawing, shift = Drawing(circuit, nodes, targets), _read_shift(targets)
        z0 = math.sqrt(targets.resistance(1) * targets.resistance(2))
        if variant is ShifterVariant.CONNECTED:
            self._draw_connected_stubs(drawing, z0, shift)
        elif variant.is_loaded:
            self._draw_grounded_stubs(drawing, z0, shift, variant is ShifterVariant.TRANSFORMED)
        else:
            self._draw_two_paths(drawing, z0, shift, variant is ShifterVariant.LEVELLED)

    def describe(self, variant: ShifterVariant) -> str:
        return variant.value

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        scatter, spread = _LOADED_SCATTER if topology.variant.is_loaded else _SWITCHED_SCATTER
        return replace(topology, scatter=scatter, spread=spread)

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        if best.variant.is_loaded:
            return [
                "A loaded line suits shifts of up to 45 deg over some 20 %; for more use style: switched."
            ]
        return [
            "Switched lines need switches that isolate well, and stubs of low impedance to hold a large shift "
            "over a band. For a small shift, style: loaded has half as many switches."
        ]

    def notes(self, targets: Targets, best: Solution) -> list[str]:
        is_ideal = self.switch == SwitchModel()
        model = "ideal; give switch: {resistance, capacitance}" if is_ideal else "R on and C off"
        return [
            f"Each switch is closed in the state that it names, and is taken as {model}. Their bias is left to "
            "you. The Touchstone file holds state 1."
        ]

    def warnings(self, targets: Targets, best: Solution, f: object, s: object) -> list[str]:
        if targets.board is None or targets.board.medium != "microstrip":
            return []
        text = (
            "The copper round the switches can move the shift by 1 to 2 deg from the model's: "
            "check with a full-wave run."
        )
        return [Notice(Code.CIRCUIT_MODEL_ONLY, text)]

    def _is_loaded(self, targets: Targets) -> bool:
        return self.style == "loaded" if self.style else _read_shift(targets).degrees <= _USUAL_LOADED

    def _draw_switch(
        self, drawing: Drawing, name: str, nodes: Sequence[str], state: int, direction: str
    ) -> None:
        keys = self.switch.model_dump()
        drawing.add(name, "switch", nodes, state=state, **keys, package=drawing.package, direction=direction)

    def _draw_grounded_stubs(self, drawing: Drawing, z0: float, shift: Shift, transformed: bool) -> None:
        """At each end of a quarter wave, an eighth wave whose far end is switched between open and ground.

        Shorted, it is inductive and speeds the line up. `transformed` through a quarter wave, it slows it.
        """
        through, loading = loaded_line(z0, shift.degrees)
        branch = [("stub", loading, 45.0, _half_switch(drawing))]
        if transformed:
            high = min(_INVERTER * z0, drawing.targets.impedance_range(drawing.f)[1])
            branch = [("inverter", high, 90.0, 0.0), ("stub", high**2 / loading, 45.0, _half_switch(drawing))]
        for number, node, side in _draw_main_line(drawing, through, 90.0):
            for name, impedance, degrees, less in branch:
                strip = drawing.strip(name, impedance)
                length = drawing.length(name, strip, degrees, _BRANCH_SPAN, less)
                drawing.line(f"{name}{number}", node, f"{name}{number}_end", strip, length, side)
                node = f"{name}{number}_end"
            self._draw_switch(
                drawing, f"D{number}", (node, GROUND), shift.slow if transformed else shift.fast, side
            )

    def _draw_connected_stubs(self, drawing: Drawing, z0: float, shift: Shift) -> None:
        """At each end of a line, an open stub behind a switch: a capacitor that slows the line when it is on."""
        between, reactance = switched_stubs(z0, shift.degrees)
        degrees = math.degrees(math.atan(z0 / reactance))
        strip = drawing.strip(None, z0)  # it is short, and would grow into a sliver if its width were free
        for number, node, side in _draw_main_line(drawing, z0, between):
            self._draw_switch(drawing, f"D{number}", (node, f"on{number}"), shift.slow, side)
            length = drawing.length("stub", strip, degrees, _BRANCH_SPAN, _half_switch(drawing))
            drawing.stub(f"stub{number}", f"on{number}", strip, length, "open", side)

    def _draw_two_paths(self, drawing: Drawing, z0: float, shift: Shift, levelled: bool) -> None:
        """Two U-shaped paths back to back, the short one above and the long one below."""
        (start, end), strip = drawing.nodes, drawing.strip("path", z0)
        span: Value = drawing.at_least(_LEGS_APART * drawing.targets.height)
        for name, state, out, extra in (
            ("short", shift.fast, "+y", 0.0),
            ("long", shift.slow, "-y", shift.degrees / 2),
        ):
            leg = drawing.length(name, strip, _SHORT_LEG + extra, (extra / 2, extra + _LEG_REACH))
            self._draw_switch(drawing, f"D{name}1", (start, f"{name}_a"), state, out)
            drawing.line(f"{name}1", f"{name}_a", f"{name}_b", strip, leg, out)
            if name == "short" and levelled:
                span = _draw_levelling_stubs(drawing, f"{name}_b", f"{name}_c", strip, z0, shift.degrees)
            elif drawing.targets.board or levelled:
                drawing.line(f"{name}2", f"{name}_b", f"{name}_c", strip, span)
            else:  # ideal legs need no room between them
                drawing.circuit.join(f"{name}_b", f"{name}_c")
            drawing.line(f"{name}3", f"{name}_c", f"{name}_d", strip, leg, opposite(out))
            self._draw_switch(drawing, f"D{name}2", (f"{name}_d", end), state, opposite(out))


def _draw_main_line(drawing: Drawing, impedance: float, degrees: float) -> list[tuple[int, str, str]]:
    """Gives the number and the node of each of its ends, and the side on which that end's load lies."""
    start, end = drawing.nodes
    strip = drawing.strip("main", impedance)
    drawing.line("main", start, end, strip, drawing.length("main", strip, degrees, _MAIN_SPAN))
    return [(1, start, "+y"), (2, end, "-y")]


def _half_switch(drawing: Drawing) -> float:
    """The length that a switch's pad adds to its stub."""
    return PACKAGES[drawing.package].length / 2 if drawing.targets.board else 0.0


def _draw_levelling_stubs(
    drawing: Drawing, start: str, end: str, path: Strip, z0: float, shift: float
) -> Value:
    """A quarter-wave line with a stub at each end, which are the corners of the U. Gives the U's inner span."""
    # Without vias, an open half-wave stub stands for the shorted quarter wave; it has twice the slope.
    quarters, far_end = (1, "short") if drawing.targets.limits.vias else (2, "open")
    stub = drawing.strip("stub", quarters * compensating_stub(z0, shift))
    middle = drawing.strip("middle", z0)
    degrees = 90 * quarters
    reach = (degrees - _STUB_REACH, degrees + _STUB_REACH)
    length = drawing.length("stub", stub, degrees, reach, less=drawing.width(middle) / 2)
    span = drawing.length("middle", middle, less=drawing.width(stub))
    drawing.line("short2", start, end, middle, span)
    for number, node in enumerate((start, end), 1):
        drawing.stub(f"stub{number}", node, stub, length, far_end)
    return span + (maximum(drawing.width(stub), drawing.width(path)) - drawing.width(path))


def _read_shift(targets: Targets) -> Shift:
    for goal in targets.goals:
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
