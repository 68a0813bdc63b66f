"""Draws a netlist and checks the drawing against the problem's limits."""

import math
from dataclasses import replace

from optsynth.goals.problem import DesignProblem
from optsynth.layout.drawing import draw
from optsynth.layout.layers import Layout, Violation
from optsynth.layout.pairs import check_pairs
from optsynth.layout.rules import check_rules
from optsynth.layout.stitching import Stitching
from optsynth.network.netlist import Netlist
from optsynth.network.remembering import remembered


def check_layout(netlist: Netlist, problem: DesignProblem) -> tuple[Layout | None, list[Violation]]:
    """The layout and the rules that it breaks. Ideal lines, without a board, have neither."""
    if problem.board is None:
        return None, []
    layout, violations = _check_layout(netlist, problem)
    return layout, list(violations)


@remembered
def _check_layout(netlist: Netlist, problem: DesignProblem) -> tuple[Layout, tuple[Violation, ...]]:
    assert problem.board is not None
    limits = problem.limits
    layout = draw(netlist, problem.board, Stitching.of(problem.board, limits))
    if "max_width" not in limits.given:  # its default only guides the search: no fab objects to a wide strip
        limits = replace(limits, max_width=math.inf)
    return layout, (*check_rules(layout, limits), *check_pairs(layout, problem.ports))
