"""`design`, from a spec to a reviewed result with its explanations."""

import math
from collections.abc import Sequence
from dataclasses import replace

from optsynth.errors import SpecError
from optsynth.families.family import Family, type_of
from optsynth.families.in_chips import explain_size
from optsynth.flow.fragility import fragility
from optsynth.flow.other_makers import other_makers
from optsynth.flow.radiation import check_radiation
from optsynth.flow.review import review
from optsynth.flow.sizing import find_solutions
from optsynth.flow.yield_target import grow_to_yield, misses_only_yield
from optsynth.flow.yielding import with_yield
from optsynth.goals.goal import CustomGoal
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution
from optsynth.notices import Code, without_code
from optsynth.optimise.search import Search
from optsynth.optimise.settings import SearchSettings
from optsynth.progress import Progress
from optsynth.result import Result, RunnerUp
from optsynth.spec.model import Spec
from optsynth.spec.units import format_band, format_quantity

_AT_BOUND = 1e-3  # relative: snapping and rounding leave a value this close to the bound that holds it


def problem_with(spec: Spec, goals: Sequence[CustomGoal]) -> DesignProblem:
    """The spec's design problem with the user's own goals, each given a band."""
    problem = spec.problem()
    default = spec.band_hz or next((goal.band for goal in problem.goals), None)
    for goal in goals:
        if not isinstance(goal, CustomGoal):
            raise SpecError("goals: wrap each function as optsynth.CustomGoal(function, band=(low, high))")
        if not (goal.band or default):
            raise SpecError(f"the goal {goal.name!r} has no band; give it one, or give the spec one")
    return replace(problem, custom_goals=tuple(replace(goal, band=goal.band or default) for goal in goals))


def require_designable(spec: Spec, problem: DesignProblem) -> None:
    """Raises SpecError for what should not wait until after the search."""
    if not problem.custom_goals:
        spec.require_goals()
    spec.sweep_hz()


def design(spec: Spec, problem: DesignProblem, settings: SearchSettings, progress: Progress) -> Result:
    require_designable(spec, problem)
    search = Search(problem, settings)

    def design_from(sizes: Sequence[int]) -> Result:
        return conclude(spec, problem, find_solutions(spec, search, progress, sizes), settings.seed, progress)

    return grow_to_yield(spec, problem, design_from(()), design_from)


def conclude(
    spec: Spec, problem: DesignProblem, solutions: Sequence[Solution], seed: int, progress: Progress
) -> Result:
    """Reviews the first of the solutions, with its yield if the spec has tolerances."""
    best = solutions[0]
    result = review(spec, best.netlist, problem, best.verdict)
    if spec.tolerances and problem.goals:
        result = with_yield(result, spec.yield_.samples, seed, spec.yield_.is_centred, progress)
    result = check_radiation(result)
    if result.passed:
        result = replace(result, warnings=(*result.warnings, *fragility(result.netlist, problem)))
    return explain(result, solutions, seed)


def explain(result: Result, solutions: Sequence[Solution], seed: int) -> Result:
    """Adds what the search and the family have to say. The result comes from the first of the solutions."""
    family = result.request.family
    found, *runners_up = solutions
    best = Solution(found.topology, result.values, found.error_ratio)  # centring may have moved it
    notes, warnings = [*result.notes, *_explain_miss(result)], list(result.warnings)
    if result.passed:
        warnings += other_makers(result.netlist, result.problem)
    if family:
        targets = family.read_targets(result.problem)
        if not result.passed and not misses_only_yield(result):
            notes += family.explain_failure(targets, best)
            notes += (
                explain_size(type_of(type(family)), targets, best, result.layout.size)
                if result.layout
                else []
            )
        notes += family.notes(targets, best)
        has_warnings = type(family).warnings is not Family.warnings  # else the sweep need not be solved
        doubts = family.warnings(targets, best, result.f, result.s) if has_warnings else []
        warnings += without_code(doubts, Code.CIRCUIT_MODEL_ONLY) if result.basis == "field" else doubts
    others = (
        RunnerUp(other.topology.label, -20 * math.log10(other.error_ratio), other.netlist)
        for other in runners_up
    )
    return replace(
        result,
        label=best.topology.label if family else "",
        family_size=best.topology.size,
        start=best.topology.netlist,
        runners_up=tuple(others),
        notes=tuple(notes),
        warnings=tuple(warnings),
        seed=seed,
    )


def _explain_miss(result: Result) -> list[str]:
    """For a design that misses its goals: the one that limits it, and the bounds that it presses on."""
    goal = min(result.goals, key=lambda goal: goal.scaled_margin)
    if goal.passed:
        return []
    notes = [
        f"The limiting goal is {goal.measure} over {format_band(goal.band)}: the best design reaches "
        f"{format_quantity(goal.worst, goal.unit)} and misses by {format_quantity(-goal.margin, goal.unit, 3)}."
    ]
    pressed = [
        f"{v.name} = {format_quantity(v.start, v.unit)}"
        for v in result.netlist.variables
        if v.min < v.max and any(math.isclose(v.start, edge, rel_tol=_AT_BOUND) for edge in (v.min, v.max))
    ]
    return notes + [f"At their bounds, so wider limits may help: {', '.join(pressed)}."] * bool(pressed)
