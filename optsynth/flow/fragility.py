"""Warns of a pass that the circuit model's own error could undo."""

from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter

from optsynth.elements.kind import Kind
from optsynth.fullwave.planar.stackup import LINES
from optsynth.goals.problem import DesignProblem
from optsynth.goals.screening import rough_error_ratio
from optsynth.network.netlist import Element, Netlist
from optsynth.network.remembering import remembered

# What full-wave runs of designed circuits have shown.
_SHIFT = 0.01
_GAP_ERROR = 0.07  # about 0.4 dB of coupling
_TUNING, _COUPLING = attrgetter("tuned_by"), attrgetter("coupled_by")


def fragility(netlist: Netlist, problem: DesignProblem) -> list[str]:
    """For a design on a board that passes."""
    board = problem.board
    if board is None:
        return []
    drawn, causes = netlist.resolved(), []
    if detuned_error_ratio(netlist, problem) > 1:
        causes.append("it were tuned 1 % higher or lower")
    if any(e.definition.coupled_by for e in drawn.elements) and any(
        rough_error_ratio(_scaled(drawn, _COUPLING, 1 + error), problem) > 1
        for error in (_GAP_ERROR, -_GAP_ERROR)
    ):
        causes.append("its coupled lines' gaps acted as 7 % wider or narrower")
    if not causes:
        return []
    check = ", or check it with 'optsynth verify'" if board.medium in LINES else ""
    return [
        f"This pass is within the circuit model's own error: a goal would be missed if {' or if '.join(causes)}. "
        f"Design to tighter goals than you need{check}."
    ]


@remembered
def detuned_error_ratio(netlist: Netlist, problem: DesignProblem) -> float:
    """The worse of the design tuned 1 % higher and 1 % lower."""
    drawn = netlist.resolved()
    return max(rough_error_ratio(_scaled(drawn, _TUNING, 1 + shift), problem) for shift in (_SHIFT, -_SHIFT))


def _scaled(netlist: Netlist, key_of: Callable[[Kind], str | None], factor: float) -> Netlist:
    """`key_of` names the key to scale in each kind of element."""

    def scaled(e: Element) -> Element:
        key = key_of(e.definition)
        if not (key and e[key]):
            return e
        is_list = e.definition.keys[key].count
        return e.with_keys(**{key: tuple(x * factor for x in e[key]) if is_list else e[key] * factor})

    return replace(netlist, elements=tuple(map(scaled, netlist.elements)))
