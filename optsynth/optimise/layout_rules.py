"""The layout rules as constraints of the search, by constraint generation.

Only the rules that are near to binding are constraints. An optimum that breaks another adds it, and is sought again.
"""

from collections.abc import Callable
from dataclasses import replace

from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution, Topology
from optsynth.layout.checking import check_layout
from optsynth.layout.clearance import derive_constraints
from optsynth.network.netlist import Netlist


def add_rules(topology: Topology, problem: DesignProblem, at: Netlist | None = None) -> Topology:
    """With the rules that are near to binding in the layout of `at`, or else of its own start."""
    if problem.board is None:
        return topology
    rules = derive_constraints(at or topology.netlist, problem.board, problem.limits)
    return replace(topology, constraints=tuple(dict.fromkeys([*topology.constraints, *rules])))


def improve_within_rules(
    start: Solution,
    improve: Callable[[Solution], Solution],
    problem: DesignProblem,
    rounds: int,
) -> Solution:
    """What `improve` finds, with the count of rules that it still breaks."""
    for _ in range(rounds):
        found = improve(start)
        netlist = found.netlist
        _, violations = check_layout(netlist, problem)
        if not violations:
            break
        tighter = add_rules(start.topology, problem, netlist)
        if tighter.constraints == start.topology.constraints:
            break
        start = Solution(tighter, found.values, found.error_ratio)
    return replace(found, violations=len(violations))
