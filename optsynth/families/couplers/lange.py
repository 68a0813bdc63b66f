"""Lange couplers, unfolded: 1 input, 2 through, 3 coupled, 4 isolated."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from optsynth.circuit.builder import Circuit
from optsynth.errors import SpecError
from optsynth.families.advice import explain_phase
from optsynth.families.couplers.backward import (
    PHASE,
    BackwardCoupler,
    coupling_of,
    draw_port,
    ideal_section,
    mode_impedances,
    printed_section,
)
from optsynth.families.couplers.backward_synthesis import even_impedances
from optsynth.families.drawing import Drawing
from optsynth.families.family import Auto, Sizes, between
from optsynth.families.targets import Targets
from optsynth.goals.topology import Solution, Topology
from optsynth.lines.formulas.lange import lange
from optsynth.lines.synthesis import lange_for
from optsynth.notices import Code, Notice

_FINGERS = (4, 6, 8)
_SHORT_ENDS = 0.01  # of the coupler's length: shorter end bars are within the model's own error
_EQUAL_SPLIT = 10 * math.log10(2)


class LangeCoupler(BackwardCoupler):
    """One quarter wave of interdigitated microstrip fingers; without a substrate, the ideal pair that they make."""

    type: Literal["lange"] = "lange"
    fingers: Annotated[int, between(_FINGERS[0], _FINGERS[-1]), Field(multiple_of=2)] | Auto = "auto"

    counted: ClassVar[str] = "fingers"

    def sizes(self, targets: Targets) -> Sizes:
        return Sizes.of(self.fingers, _FINGERS if targets.board else _FINGERS[:1])

    def draw(self, circuit: Circuit, nodes: Sequence[str], targets: Targets, fingers: int) -> None:
        drawing, board = Drawing(circuit, nodes, targets), targets.board
        if board is None:
            section = ideal_section(drawing, "1", _even_impedance(targets))
        else:
            size = _size_fingers(targets, fingers)
            section = printed_section(
                drawing,
                "finger",
                size,
                lambda width, gap: lange(width, gap, fingers, board.substrate, drawing.f),
            )
        ends = [draw_port(drawing, port, section) for port in (1, 2, 3, 4)]
        kind, count = ("lange", fingers) if board else ("coupled", None)
        drawing.add("fingers", kind, ends, **section.keys, fingers=count, direction="+x", side="right")

    def describe(self, fingers: int) -> str:
        return f"Lange coupler of {fingers} fingers"

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        return replace(topology, scatter=1)

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        found, limits = explain_phase(targets, PHASE), targets.limits
        if targets.board is None:
            return found
        width, gap = _size_fingers(targets, best.variant)
        if width < limits.min_width or gap < limits.min_gap:
            found.append(
                f"This coupling wants {best.variant} fingers {width * 1e3:.2g} mm wide and {gap * 1e3:.2g} mm apart, "
                f"and the limits are {limits.min_width * 1e3:.3g} and {limits.min_gap * 1e3:.3g} mm. Both grow with "
                "the board's height; type: branchline needs no fine lines."
            )
        return found

    def warnings(self, targets: Targets, best: Solution, f: object, s: object) -> list[str]:
        if targets.board is None:
            return []
        ends = 2 * (best.values["w_finger"] + best.values["s_finger"]) / best.values["l_finger"]
        if ends <= _SHORT_ENDS:
            return []
        text = (
            f"The bars at the fingers' ends add {ends:.0%} to the coupler's length, and neither they nor the bond "
            "wires are in the model. They cost match and directivity: check with a full-wave run."
        )
        return [Notice(Code.CIRCUIT_MODEL_ONLY, text)]


def _even_impedance(targets: Targets) -> float:
    return even_impedances(coupling_of(targets) or _EQUAL_SPLIT, 1, targets.band)[0]


def _size_fingers(targets: Targets, fingers: int) -> tuple[float, float]:
    """Their width and gap, whatever the limits."""
    assert targets.board is not None
    if targets.board.medium != "microstrip":
        raise SpecError(
            f"a Lange coupler is a microstrip circuit, and this board is {targets.board.medium}: "
            "use line: microstrip, or type: branchline"
        )
    modes = mode_impedances(targets, _even_impedance(targets))
    return lange_for(*modes, fingers, targets.board.substrate, targets.centre, nearest=True)


FAMILIES = (LangeCoupler,)
