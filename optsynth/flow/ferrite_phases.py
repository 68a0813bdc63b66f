"""A data sheet gives no phase for a ferrite's leak or mismatch, so a pass must not rest on the model's guess."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from optsynth.elements.kinds.ferrites import has_figures
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution
from optsynth.goals.verdict import GoalResult
from optsynth.layout.layers import Violation
from optsynth.network.netlist import Element, Netlist
from optsynth.optimise.search import Search
from optsynth.phrases import format_names
from optsynth.spec.units import format_band, format_quantity

_ANGLES = (22.5, 45.0, 67.5, 90.0, 112.5, 135.0, 157.5)  # there and back, they take a reflection all round
_CLEAR_CHANGE = 0.05  # dB in a goal's margin


def check_ferrite_phases(
    netlist: Netlist, problem: DesignProblem, modelled: Sequence[GoalResult]
) -> Iterator[Violation]:
    """Each goal again, with a length of matched line in every port of the ferrites."""
    if not (names := [e.name for e in netlist.elements if has_figures(e)]):
        return
    drawn = netlist.resolved()
    for goal, nominal in zip(problem.goals, modelled, strict=False):  # functions come last
        alone, f = replace(problem, goals=(goal,), custom_goals=()), sum(goal.band) / 2 or 1.0
        turned = (Analysis(_turned(drawn, angle, f), alone).verdict().goals[0] for angle in _ANGLES)
        worst = min(turned, key=lambda found: found.scaled_margin)
        if not worst.passed and nominal.scaled_margin - worst.scaled_margin > _CLEAR_CHANGE:
            yield Violation(
                "data",
                f"the phases of {format_names(names)} are not known, and with others {worst.measure} over "
                f"{format_band(worst.band)} would be {format_quantity(worst.worst, worst.unit, 3)}. "
                "Use the maker's Touchstone file, or ease the goal",
            )


def without_cancelling(search: Search, found: Solution, optimise: Callable[[Netlist], Solution]) -> Solution:
    """If the solution leans on the guess, one that was sought with no leak or mismatch to cancel, should that pass."""

    def leans(solution: Solution) -> bool:
        verdict = solution.verdict or Analysis(solution.netlist, search.problem).verdict()
        return any(check_ferrite_phases(solution.netlist, search.problem, verdict.goals))

    start = found.topology.netlist
    if not (found.passed and any(map(has_figures, start.elements)) and leans(found)):
        return found
    perfect = (e.with_keys(isolation=None, return_loss=None) if has_figures(e) else e for e in start.elements)
    matched = optimise(replace(start, elements=tuple(perfect)))
    other = replace(search.judge(found.topology, matched.values), violations=matched.violations)
    return other if other.passed and not leans(other) else found


def _turned(netlist: Netlist, angle: float, f: float) -> Netlist:
    elements = []
    for element in netlist.elements:
        if has_figures(element):
            inner = tuple(f"@inside.{element.name}.{n}" for n in range(len(element.nodes)))
            keys = {"impedance": 50.0, "angle": angle, "at": f}
            elements += [Element(b, "line", (a, b), keys) for a, b in zip(element.nodes, inner, strict=True)]
            element = replace(element, nodes=inner)
        elements.append(element)
    return replace(netlist, elements=tuple(elements))
