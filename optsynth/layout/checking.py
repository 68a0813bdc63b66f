"""Draws a netlist and checks the drawing against the problem's limits."""

import math
from dataclasses import replace

from optsynth.goals.problem import DesignProblem
from optsynth.layout.drawing import draw
from optsynth.layout.layers import Layout, Violation
from optsynth.layout.rules import check
from optsynth.network.netlist import Netlist


def check_layout(netlist: Netlist, problem: DesignProblem) -> tuple[Layout | None, list[Violation]]:
    if problem.board is None:
        return None, []
    layout, limits = draw(netlist, problem.board), problem.limits
    # The default max_width only guides the search: no fab objects to a wide strip.
    return layout, check(
        layout, limits if "max_width" in limits.given else replace(limits, max_width=math.inf)
    )
