"""Lange couplers, unfolded: 1 input, 2 through, 3 coupled, 4 isolated."""

import math
from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from optsynth.errors import SpecError
from optsynth.families.couplers.backward import (
    coupling_of,
    ideal_pair,
    mode_impedances,
    pair_port,
    printed_pair,
)
from optsynth.families.couplers.backward_synthesis import even_impedances
from optsynth.families.drawing import Sketch
from optsynth.families.family import Auto, Counts, Family, between
from optsynth.families.outputs import phase_obstacles
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution, Topology
from optsynth.lines.formulas.lange import lange
from optsynth.lines.synthesis import lange_for

_FINGERS = (4, 6, 8)
_SHORT_ENDS = 0.01
_EQUAL_SPLIT = 10 * math.log10(2)


class Lange(Family):
    """One quarter wave of interdigitated microstrip fingers; without a substrate, the ideal pair that they make."""

    type: Literal["lange"] = "lange"
    fingers: Annotated[int, between(_FINGERS[0], _FINGERS[-1]), Field(multiple_of=2)] | Auto = "auto"

    ports: ClassVar[int] = 4
    counted: ClassVar[str] = "fingers"

    def counts(self, brief: Brief) -> Counts:
        return Counts.of(self.fingers, _FINGERS if brief.board else _FINGERS[:1])

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        sketch, board = Sketch(brief), brief.board
        if board is None:
            pair = ideal_pair(sketch, "1", _even(brief))
        else:
            size = _size(brief, count)
            pair = printed_pair(
                sketch, "finger", size, lambda w, s: lange(w, s, count, board.substrate, sketch.f)
            )
        nodes = [pair_port(sketch, port, pair) for port in (1, 2, 3, 4)]
        kind, fingers = ("lange", count) if board else ("coupled", None)
        sketch.add("fingers", kind, nodes, **pair.keys, fingers=fingers, direction="+x", side="right")
        return [sketch.candidate(f"Lange coupler of {count} fingers", key=count, scatter=1)]

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        found, count, limits = phase_obstacles(brief, -90), best.topology.key, brief.limits
        assert isinstance(count, int)
        if brief.board is None:
            return found
        width, gap = _size(brief, count)
        if width < limits.min_width or gap < limits.min_gap:
            found.append(
                f"This coupling wants {count} fingers {width * 1e3:.2g} mm wide and {gap * 1e3:.2g} mm apart, and "
                f"the limits are {limits.min_width * 1e3:.3g} and {limits.min_gap * 1e3:.3g} mm. Both grow with "
                "the board's height; type: branchline needs no fine lines."
            )
        return found

    def cautions(self, brief: Brief, best: Solution, f: object, s: object) -> list[str]:
        if brief.board is None:
            return []
        ends = 2 * (best.values["w_finger"] + best.values["s_finger"]) / best.values["l_finger"]
        return [
            f"The bars at the fingers' ends add {ends:.0%} to the coupler's length, and neither they nor the bond "
            "wires are in the model. They cost match and directivity: check with a full-wave run."
        ] * (ends > _SHORT_ENDS)


def _even(brief: Brief) -> float:
    return even_impedances(coupling_of(brief) or _EQUAL_SPLIT, 1, brief.band)[0]


def _size(brief: Brief, fingers: int) -> tuple[float, float]:
    assert brief.board is not None
    if brief.board.medium != "microstrip":
        raise SpecError(
            f"a Lange coupler is a microstrip circuit, and this board is {brief.board.medium}: "
            "use line: microstrip, or type: branchline"
        )
    modes = mode_impedances(brief, _even(brief))
    return lange_for(*modes, fingers, brief.board.substrate, brief.centre, nearest=True)


FAMILIES = (Lange,)
