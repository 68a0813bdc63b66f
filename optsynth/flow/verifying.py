"""`verify`: the verdict on a layout from the field solver, in place of the circuit model's."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.elements.measured import Measured
from optsynth.errors import SpecError
from optsynth.flow.designing import explain
from optsynth.flow.review import review
from optsynth.flow.sizing import find_solutions
from optsynth.flow.yielding import with_yield
from optsynth.fullwave.comparison import FullWave, frequency_shift
from optsynth.fullwave.fitting import in_bands
from optsynth.fullwave.measuring import Measurement, measure, working_bands
from optsynth.fullwave.protocol import FieldSolver
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.goals.response import Response, SolveOptions
from optsynth.goals.topology import Solution
from optsynth.notices import Code, has_code
from optsynth.optimise.search import Search
from optsynth.optimise.settings import SearchSettings
from optsynth.progress import Progress
from optsynth.result import Result
from optsynth.result.records import format_touchstone
from optsynth.spec.completion import netlist_of
from optsynth.spec.model import Spec
from optsynth.spec.units import format_quantity

_FINE = (
    1.5  # times as many cells along each axis: enough to show the mesh's error, for about five times the work
)
_PROGRESS_STEPS = 5  # lines for one simulation
# The shift between solver and circuit model is read off the bands and their skirts, where the slopes are.
_BELOW_BANDS, _ABOVE_BANDS = 0.9, 1.1
_SHIFT_POINTS = 601


class FieldRun(NamedTuple):
    """A design by the circuit model, and by the solver."""

    reviewed: Result
    measured: Measurement

    @property
    def passed(self) -> bool:
        return self.measured.verdict.passed and not self.reviewed.violations


def verify(
    spec: Spec, problem: DesignProblem, solver: FieldSolver, seed: int, fine: bool, progress: Progress
) -> Result:
    """Simulates the layout once, or with `fine` on two meshes, whose difference is each margin's uncertainty."""
    require_solver(spec, problem, solver)
    if spec.family:
        reviewed, solution = design_on_circuit_model(spec, problem, SearchSettings(seed), progress)
        note = "The spec names a family, so it was first designed on the circuit model, with no correction."
        reviewed = replace(reviewed, notes=(*reviewed.notes, note))
    else:
        reviewed, solution = review(spec, netlist_of(spec), problem), None
    runs = [simulate_design(reviewed, solver, 1.0, "full-wave", progress)]
    if fine:
        runs.append(simulate_design(reviewed, solver, _FINE, "full-wave, fine mesh", progress))
    result = conclude_runs(runs[-1], runs, seed, progress)
    if fine:
        result = _add_uncertainties(result, runs[0])
    if not result.passed and reviewed.passed:
        advice = "The circuit model passes this layout. 'optsynth design --fullwave' corrects it for the difference."
        result = replace(result, notes=(*result.notes, advice))
    return add_family_notes(result, solution, seed) if solution else result


def require_solver(spec: Spec, problem: DesignProblem, solver: FieldSolver) -> None:
    """All that can be refused before any long work."""
    if problem.board is None:
        raise spec.fault("a full-wave simulation needs one: ideal lines have no layout", "substrate")
    if problem.board.medium not in solver.lines:
        cause = f"the solver {solver.name} covers {', '.join(solver.lines)} only, not {problem.board.medium}"
        raise spec.fault(cause, "substrate", "line")
    spec.sweep_hz()
    solver.require()


def design_on_circuit_model(
    spec: Spec, problem: DesignProblem, settings: SearchSettings, progress: Progress
) -> tuple[Result, Solution]:
    """The layout that a plain `design` gives."""
    if not problem.custom_goals:
        spec.require_goals()
    best = find_solutions(spec, Search(problem, settings), progress)[0]
    result = review(spec, best.netlist, problem, best.verdict)
    if spec.yield_.optimize and problem.goals:
        centred = with_yield(result, spec.yield_.samples, settings.seed, True, progress)
        result = review(spec, centred.netlist, problem)
    return result, best


def simulate_design(
    reviewed: Result, solver: FieldSolver, refine: float, label: str, progress: Progress
) -> FieldRun:
    """Solves the fields of a reviewed design's layout. `refine` divides the size of the cells."""
    assert reviewed.layout is not None
    steps_told = 0

    def advance(fraction: float) -> None:
        nonlocal steps_told
        steps_done = int(_PROGRESS_STEPS * fraction)
        if steps_done > steps_told:
            steps_told = steps_done
            progress(f"{label}: {100 * steps_done // _PROGRESS_STEPS} %")

    progress(f"{label}: starting")
    try:
        measured = measure(
            solver, reviewed.netlist, reviewed.layout, reviewed.problem, reviewed.f, refine, advance
        )
    except SpecError as error:
        raise reviewed.request.fault(str(error), "circuit") from None
    return FieldRun(reviewed, measured)


def conclude_runs(run: FieldRun, runs: Sequence[FieldRun], seed: int, progress: Progress) -> Result:
    """The result of `run`, one of `runs`, with the solver's verdict, and its yield if the spec has tolerances."""
    reviewed, measured = run
    spec, solved = reviewed.spec, _record_runs(run, runs)
    # Between copper that is cut into islands at a block, the solver sees no more coupling than the circuit model.
    warnings = reviewed.warnings if measured.assembly.blocks else _drop_settled(reviewed.warnings)
    assert reviewed.problem.board is not None and reviewed.layout is not None
    omissions = measured.solver.omissions(reviewed.problem.board.substrate, reviewed.layout)
    file = f"fullwave.s{reviewed.netlist.ports}p"
    result = replace(
        reviewed,
        goals=measured.verdict.goals,
        fullwave=solved,
        warnings=(*warnings, *measured.warnings),
        left_out=(*omissions, *_drop_settled(reviewed.left_out)),
        extra_files={file: format_touchstone(solved.f, solved.s, spec.name)},
    )
    if not (spec.tolerances and reviewed.problem.goals):
        return result
    fitted = replace(result, netlist=measured.model.netlist, problem=measured.model.problem)
    studied = with_yield(fitted, spec.yield_.samples, seed, False, progress)
    note = "The yield is that of the circuit model fitted to the full-wave result; no varied board was simulated."
    return replace(studied, netlist=result.netlist, problem=result.problem, notes=(*studied.notes, note))


def _record_runs(run: FieldRun, runs: Sequence[FieldRun]) -> FullWave:
    """The response of `run` on the sweep as far as the solver went, with the time and the margins of all runs."""
    reviewed, measured = run
    f = reviewed.f[reviewed.f <= measured.f[-1]]
    if len(f) <= 1 and len(reviewed.f) > 1:  # nearly all the sweep lies beyond the solver's reach
        f = measured.f
    shift, difference = compare_with_model(measured, reviewed)
    # The same layout on another mesh is not one more layout.
    verdicts = [other.measured.verdict for other in runs if other is run or other.reviewed is not reviewed]
    margins = [min(goal.scaled_margin for goal in verdict.goals) for verdict in verdicts if reviewed.goals]
    return FullWave(
        f,
        measured.model.s(f),
        circuit_goals=reviewed.goals,
        shift=shift,
        difference=difference,
        cells=measured.cells,
        seconds=sum(other.measured.seconds for other in runs),
        solver=measured.solver.name,
        margins=tuple(margins),
    )


def add_family_notes(result: Result, solution: Solution, seed: int) -> Result:
    """With what the family has to say, less the doubts that the solver has just settled."""
    told = explain(result, [solution], seed)  # no runners-up: their margins would be the circuit model's
    added = (warning for warning in told.warnings if warning not in result.warnings)
    return replace(told, warnings=(*result.warnings, *_drop_settled(added)))


def compare_with_model(measured: Measurement, reviewed: Result) -> tuple[float | None, float]:
    """The solver's shift in frequency from a circuit model's response, and their largest difference in S.

    The shift is taken against the spec's terminations: in 50 ohm, a match has no feature to go by. The difference
    is taken in 50 ohm, in the bands in which the circuit has to work.
    """
    circuit, options = Analysis(reviewed.netlist, reviewed.problem), SolveOptions()
    in_band = measured.f[in_bands(measured.f, working_bands(reviewed.problem, reviewed.f))]
    low = max(_BELOW_BANDS * in_band[0], measured.f[0])
    high = min(_ABOVE_BANDS * in_band[-1], measured.f[-1])
    around = np.unique(np.linspace(low, high, _SHIFT_POINTS))

    # The search for the shift asks for the model further out, where a block's file may have ended.
    keys = (value for element in reviewed.netlist.elements for value in element.keys.values())
    spans = [value.span for value in keys if isinstance(value, Measured)]
    first = max((span[0] for span in spans), default=0.0)
    last = min((span[1] for span in spans), default=np.inf)

    def modelled(f: np.ndarray) -> np.ndarray:
        return _first_state(circuit.response(np.clip(f, first, last), options))

    solved = _first_state(measured.model.responder(options)(around))
    difference = np.abs(measured.model.s(in_band) - circuit.s(in_band)).max()
    return frequency_shift(around, solved, modelled), float(difference)


def _first_state(response: Response) -> np.ndarray:
    """S as (frequency, port, port)."""
    return np.moveaxis(response.s[:, :, 0], -1, 0)


def _drop_settled(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(text for text in texts if not has_code(text, Code.CIRCUIT_MODEL_ONLY))


def _add_uncertainties(result: Result, coarse: FieldRun) -> Result:
    """How far each margin moved from the coarse mesh to the result's, with a warning where that exceeds it."""
    assert result.fullwave is not None
    pairs = zip(result.goals, coarse.measured.verdict.goals, strict=True)
    changes = tuple(abs(goal.margin - other.margin) for goal, other in pairs)
    warnings = tuple(
        f"The margin of {goal.measure}, {format_quantity(goal.margin, goal.unit, 2)}, is smaller than its change "
        f"between the two meshes, {format_quantity(change, goal.unit, 2)}: this goal may go either way."
        for goal, change in zip(result.goals, changes, strict=True)
        if abs(goal.margin) < change
    )
    solved = replace(result.fullwave, uncertainties=changes)
    return replace(result, fullwave=solved, warnings=result.warnings + warnings)
