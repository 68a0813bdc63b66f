"""`verify`: the verdict on a layout from a field solver, in place of the circuit model's."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from optsynth.errors import SpecError
from optsynth.flow.designing import explain, require_designable
from optsynth.flow.review import review
from optsynth.flow.sizing import find_solutions
from optsynth.flow.stored import apply_correction
from optsynth.flow.yielding import with_yield
from optsynth.fullwave.comparison import FullWave, compare_with_model
from optsynth.fullwave.measuring import Measurement, measure
from optsynth.fullwave.protocol import FieldSolver
from optsynth.fullwave.storing import store
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.optimise.search import Search
from optsynth.optimise.settings import SearchSettings
from optsynth.progress import Progress
from optsynth.result import Result
from optsynth.result.records import format_touchstone
from optsynth.result.saving import fullwave_name
from optsynth.spec.completion import netlist_of
from optsynth.spec.model import Spec
from optsynth.spec.units import format_quantity

_FINE = (
    1.5  # times as many cells along each axis: enough to show the mesh's error, for about five times the work
)
_PROGRESS_STEPS = 5  # lines for one simulation


class FieldRun(NamedTuple):
    """One layout: by the plain circuit model, by the solver, and the solver's data."""

    modelled: Result
    result: Result
    measured: Measurement


class OutOfReach(NamedTuple):
    """Why a solver cannot take a spec, and the key that says so."""

    cause: str
    place: tuple[str, ...]


def verify(
    spec: Spec, problem: DesignProblem, solver: FieldSolver, seed: int, fine: bool, progress: Progress
) -> Result:
    """Simulates the layout once, or with `fine` on two meshes, whose difference is each margin's uncertainty."""
    require_solver(spec, problem, solver)
    solutions = []
    if spec.family:
        require_designable(spec, problem)
        solutions = find_solutions(spec, Search(problem, SearchSettings(seed)), progress)[:1]
        modelled = review(spec, solutions[0].netlist, problem, solutions[0].verdict)
        if spec.yield_.is_centred and problem.goals:
            modelled = review(
                spec, with_yield(modelled, spec.yield_.samples, seed, True, progress).netlist, problem
            )
        note = "The spec names a family, so it was first designed on the circuit model, with no correction."
        modelled = replace(modelled, notes=(*modelled.notes, note))
    else:
        modelled = review(spec, netlist_of(spec), problem)
    try:
        runs = [simulate_design(modelled, solver, 1.0, "full-wave", progress)]
        if fine:
            runs.append(simulate_design(modelled, solver, _FINE, "full-wave, fine mesh", progress))
    except SpecError as error:
        raise spec.fault(str(error), "circuit") from None
    result = record_runs(runs[-1], runs)
    if spec.tolerances and problem.goals:
        result = with_yield(result, spec.yield_.samples, seed, False, progress)
    if fine:
        result = _add_uncertainties(result, runs[0].result)
    if not result.passed and modelled.passed:
        advice = "The circuit model passes this layout. 'optsynth design' corrects it for the difference."
        result = replace(result, notes=(*result.notes, advice))
    return explain(result, solutions, seed) if solutions else result


def find_out_of_reach(problem: DesignProblem, solver: FieldSolver) -> OutOfReach | None:
    """What can be told before there is a layout."""
    if problem.board is None:
        return OutOfReach("ideal lines have no layout to simulate", ("substrate",))
    if problem.board.medium not in solver.lines:
        cause = f"the solver {solver.name} covers {', '.join(solver.lines)} only, not {problem.board.medium}"
        return OutOfReach(cause, ("substrate", "line"))
    return None


def require_solver(spec: Spec, problem: DesignProblem, solver: FieldSolver) -> None:
    """All that can be refused before any long work."""
    if obstacle := find_out_of_reach(problem, solver):
        raise spec.fault(obstacle.cause, *obstacle.place)
    spec.sweep_hz()
    solver.require()


def simulate_design(
    modelled: Result, solver: FieldSolver, refine: float, label: str, progress: Progress
) -> FieldRun:
    """`refine` divides the size of the cells. Raises SpecError, without a place, if the solver refuses the layout."""
    netlist, layout, problem = modelled.netlist, modelled.layout, modelled.problem
    assert layout is not None
    progress(f"{label}: starting")
    measured = measure(solver, netlist, layout, problem, modelled.f, refine, _in_steps(label, progress))
    return FieldRun(modelled, apply_correction(modelled, store(measured, netlist, layout, problem)), measured)


def record_runs(run: FieldRun, runs: Sequence[FieldRun]) -> Result:
    """The result of `run` with its record: its response as far as the solver went, and the margins of all runs."""
    modelled, result, measured = run
    solved_at = measured.fit.f
    f = result.f[result.f <= solved_at[-1]]
    if len(f) <= 1 and len(result.f) > 1:  # nearly all the sweep lies beyond the solver's reach
        f = solved_at
    shift, difference = compare_with_model(result.netlist, result.problem, measured.bands)
    # The same layout on another mesh is not one more layout.
    judged = [other.result.goals for other in runs if other is run or other.modelled is not modelled]
    record = FullWave(
        f,
        Analysis(result.netlist, result.problem).s(f),
        circuit_goals=modelled.goals,
        shift=shift,
        difference=difference,
        cells=measured.cells,
        seconds=sum(other.measured.seconds for other in runs),
        solver=measured.solver.name,
        margins=tuple(min(goal.scaled_margin for goal in goals) for goals in judged if goals),
    )
    file = {fullwave_name(result.netlist.ports): format_touchstone(record.f, record.s, result.spec.name)}
    return replace(result, fullwave=record, extra_files=file)


def _in_steps(label: str, progress: Progress) -> Callable[[float], None]:
    steps_told = 0

    def advance(fraction: float) -> None:
        nonlocal steps_told
        steps_done = int(_PROGRESS_STEPS * fraction)
        if steps_done > steps_told:
            steps_told = steps_done
            progress(f"{label}: {100 * steps_done // _PROGRESS_STEPS} %")

    return advance


def _add_uncertainties(result: Result, coarse: Result) -> Result:
    """How far each margin moved from the coarse mesh to the result's, with a warning where that exceeds it."""
    assert result.fullwave is not None
    changes = tuple(
        abs(goal.margin - other.margin) for goal, other in zip(result.goals, coarse.goals, strict=True)
    )
    warnings = tuple(
        f"The margin of {goal.measure}, {format_quantity(goal.margin, goal.unit, 2)}, is smaller than its change "
        f"between the two meshes, {format_quantity(change, goal.unit, 2)}: this goal may go either way."
        for goal, change in zip(result.goals, changes, strict=True)
        if abs(goal.margin) < change
    )
    solved = replace(result.fullwave, uncertainties=changes)
    return replace(result, fullwave=solved, warnings=result.warnings + warnings)
