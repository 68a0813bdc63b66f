"""`design`, from a spec to a reviewed result with its explanations."""

import math
from collections.abc import Sequence
from dataclasses import replace

from optsynth.errors import SpecError
from optsynth.families.family import Family
from optsynth.families.targets import Brief
from optsynth.flow.fragility import fragility
from optsynth.flow.review import netlist_of, review
from optsynth.flow.sizing import Choice, Progress, Sizer
from optsynth.flow.yielding import with_yield
from optsynth.goals.goal import CustomGoal
from optsynth.goals.problem import DesignProblem
from optsynth.optimise.optimiser import Optimiser
from optsynth.result import Result, RunnerUp
from optsynth.spec.model import Spec
from optsynth.spec.units import format_band, format_quantity

_AT_BOUND = 1e-3


def problem_with(spec: Spec, goals: Sequence[CustomGoal]) -> DesignProblem:
    """The spec's task with the user's own goals, each given a band."""
    problem = spec.problem()
    default = spec.band_hz or next((goal.band for goal in problem.goals), None)
    for goal in goals:
        if not isinstance(goal, CustomGoal):
            raise SpecError("goals: wrap each function as optsynth.CustomGoal(function, band=(low, high))")
        if not (goal.band or default):
            raise SpecError(f"the goal {goal.name!r} has no band; give it one, or give the spec one")
    return replace(problem, custom_goals=tuple(replace(goal, band=goal.band or default) for goal in goals))


def design(spec: Spec, problem: DesignProblem, seed: int, progress: Progress) -> Result:
    if not problem.custom_goals:
        spec.require_goals()
    spec.sweep_hz()  # a fault in it should not wait until after the search
    return concluded(spec, problem, choose(spec, problem, seed, progress), seed, progress)


def concluded(spec: Spec, problem: DesignProblem, choice: Choice, seed: int, progress: Progress) -> Result:
    """The chosen design reviewed, with its yield if the spec has tolerances."""
    result = review(spec, choice.best.netlist, problem)
    if spec.tolerances and problem.goals:
        result = with_yield(result, spec.yield_.samples, seed, spec.yield_.optimize, progress)
    if result.passed:
        result = replace(result, warnings=(*result.warnings, *fragility(result.netlist, problem)))
    return explained(result, choice, seed)


def choose(
    spec: Spec, problem: DesignProblem, seed: int, progress: Progress, optimiser: Optimiser | None = None
) -> Choice:
    sizer, circuit = Sizer(problem, seed, progress, optimiser), spec.family or netlist_of(spec)
    try:
        return (
            sizer.family(circuit) if isinstance(circuit, Family) else Choice(sizer.own_circuit(circuit), [])
        )
    except SpecError as error:
        raise spec.fault(str(error), "circuit") from None


def explained(result: Result, choice: Choice, seed: int) -> Result:
    """With what the search and the family have to say about the design."""
    family, brief = result.request.family, Brief(result.problem)
    best = replace(choice.best, values=result.values)
    notes, warnings = [*result.notes, *_limiting(result)], list(result.warnings)
    if family:
        notes += ([] if result.passed else family.obstacles(brief, best)) + family.remarks(brief, best)
        warnings += family.cautions(brief, best, result.f, result.s)
    others = (
        RunnerUp(t.topology.label, -20 * math.log10(t.error_ratio), t.netlist) for t in choice.runners_up
    )
    return replace(
        result,
        label=best.topology.label if family else "",
        start=best.topology.netlist,
        runners_up=tuple(others),
        notes=tuple(notes),
        warnings=tuple(warnings),
        seed=seed,
    )


def _limiting(result: Result) -> list[str]:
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
