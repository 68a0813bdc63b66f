"""Stepped quarter-wave transformers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal

from optsynth.circuit.builder import Circuit
from optsynth.families.drawing import Drawing
from optsynth.families.family import Auto, InLineFamily, Sizes, between
from optsynth.families.matching.bode_fano import NEAR_BOUND, explain_bode_fano
from optsynth.families.matching.transformer_synthesis import chebyshev_impedances, chebyshev_return_loss
from optsynth.families.targets import Targets
from optsynth.goals.topology import Solution, Topology

_MOST_SECTIONS = 12
_SPAN = (20.0, 135.0)  # degrees: short sections serve a reactive load, or a limit on length
_REACTIVE_SCATTER, _REACTIVE_SPREAD = (
    8,
    0.3,
)  # the textbook start ignores a reactance, so the search looks further


class SteppedTransformer(InLineFamily):
    """Starts from the exact Chebyshev design; impedances and lengths are then free."""

    type: Literal["transformer"] = "transformer"
    sections: Annotated[int, between(1, _MOST_SECTIONS)] | Auto = "auto"

    def sizes(self, targets: Targets) -> Sizes:
        return Sizes.of(
            self.sections, range(1, _MOST_SECTIONS + 1), _fewest_sections(targets) or _MOST_SECTIONS
        )

    def draw(self, circuit: Circuit, nodes: Sequence[str], targets: Targets, sections: int) -> None:
        drawing, node = Drawing(circuit, nodes, targets), nodes[0]
        impedances = chebyshev_impedances(
            targets.resistance(1), targets.resistance(2), sections, targets.band
        )
        # Where the exact solution applies as it stands, the sections stay of one length, as it assumes.
        one_length = _is_textbook_case(targets, impedances)
        for number, impedance in enumerate(impedances, 1):
            strip = drawing.strip(str(number), impedance)
            length = drawing.length("section" if one_length else str(number), strip, 90, _SPAN)
            drawing.line(f"t{number}", node, f"n{number}", strip, length)
            node = f"n{number}"
        drawing.end_at(node, 2)

    def describe(self, sections: int) -> str:
        return f"{sections}-section transformer"

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        if targets.is_reactive:
            return replace(topology, scatter=_REACTIVE_SCATTER, spread=_REACTIVE_SPREAD)
        return replace(topology, scatter=1)

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        if targets.return_loss is None or targets.is_reactive:
            return explain_bode_fano(targets)
        bound, needed = _bound(targets, best.variant), _fewest_sections(targets)
        if bound > NEAR_BOUND * targets.return_loss:
            return []
        line = (
            f"The Chebyshev bound for {best.variant} quarter-wave section(s) over this band "
            f"is {bound:.1f} dB of return loss"
        )
        if bound < targets.return_loss:
            line += f"; {targets.return_loss:.1f} dB takes {needed or f'more than {_MOST_SECTIONS}'} sections"
        return [f"{line}."]


def _is_textbook_case(targets: Targets, impedances: Sequence[float]) -> bool:
    """Ideal lines within the limits, between resistances, over one band."""
    low, high = targets.limits.impedance
    one_band = len({goal.band for goal in targets.goals}) == 1
    within_limits = all(low <= impedance <= high for impedance in impedances)
    return targets.board is None and not targets.is_reactive and one_band and within_limits


def _bound(targets: Targets, sections: int) -> float:
    return chebyshev_return_loss(targets.resistance(2) / targets.resistance(1), sections, targets.band)


def _fewest_sections(targets: Targets) -> int | None:
    wanted = targets.return_loss or 0.0
    return next((n for n in range(1, _MOST_SECTIONS + 1) if _bound(targets, n) >= wanted), None)


FAMILIES = (SteppedTransformer,)
