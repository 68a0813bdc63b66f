"""`verify`: the verdict on a layout from the field solver, in place of the circuit model's."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.errors import SpecError
from optsynth.flow.designing import explain
from optsynth.flow.review import review
from optsynth.flow.sizing import find_solutions
from optsynth.flow.yielding import with_yield
from optsynth.fullwave.comparison import FullWave, frequency_shift
from optsynth.fullwave.fitting import in_bands
from optsynth.fullwave.measuring import Measurement, measure, working_bands
from optsynth.fullwave.solver import find_solver, job_count
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.goals.response import Response, SolveOptions
from optsynth.goals.topology import Solution
from optsynth.layout.hazards import find_hazards
from optsynth.optimise.search import Search
from optsynth.optimise.settings import SearchSettings
from optsynth.progress import Progress
from optsynth.result import Result
from optsynth.result.records import format_touchstone
from optsynth.spec.completion import netlist_of
from optsynth.spec.model import Spec
from optsynth.spec.units import format_quantity

FINE = 1.5

_SOLVED = ("Coupling between separate strips", "Dispersion", "Junctions", "The inductance of a Lange")
"""How the circuit model's omissions begin that the solver does not share."""


class FieldRun(NamedTuple):
    """A design by the circuit model, and by the solver."""

    reviewed: Result
    measured: Measurement

    @property
    def passed(self) -> bool:
        return self.measured.verdict.passed and not self.reviewed.violations


def verify(spec: Spec, problem: DesignProblem, seed: int, fine: bool, progress: Progress) -> Result:
    require_solver(spec, problem)
    if spec.family:
        reviewed, solution = design_on_circuit_model(spec, problem, SearchSettings(seed), progress)
        note = "The spec names a family, so it was first designed on the circuit model, with no correction."
        reviewed = replace(reviewed, notes=(*reviewed.notes, note))
    else:
        reviewed, solution = review(spec, netlist_of(spec), problem), None
    runs = [simulate_design(reviewed, 1.0, "full-wave", progress)]
    if fine:
        runs.append(simulate_design(reviewed, FINE, "full-wave, fine mesh", progress))
    result = conclude_runs(runs[-1], runs, seed, progress)
    if fine:
        result = _with_uncertainties(result, runs[0])
    if not result.passed and reviewed.passed:
        advice = "The circuit model passes this layout. 'optsynth design --fullwave' corrects it for the difference."
        result = replace(result, notes=(*result.notes, advice))
    return add_family_notes(result, solution, seed) if solution else result


def require_solver(spec: Spec, problem: DesignProblem) -> None:
    """All that can be refused before any long work."""
    if problem.board is None:
        raise spec.fault("a full-wave simulation needs one: ideal lines have no layout", "substrate")
    if problem.board.medium != "microstrip":
        cause = f"full-wave simulation covers microstrip only, not {problem.board.medium}"
        raise spec.fault(cause, "substrate", "line")
    spec.sweep_hz()
    job_count()
    find_solver()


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


def simulate_design(reviewed: Result, refine: float, label: str, progress: Progress) -> FieldRun:
    assert reviewed.layout is not None
    shown = [0]

    def advance(fraction: float) -> None:
        if (percent := 20 * int(5 * fraction)) > shown[-1]:
            shown.append(percent)
            progress(f"{label}: {percent} %")

    progress(f"{label}: starting")
    try:
        measured = measure(reviewed.netlist, reviewed.layout, reviewed.problem, reviewed.f, refine, advance)
    except SpecError as error:
        raise reviewed.request.fault(str(error), "circuit") from None
    return FieldRun(reviewed, measured)


def conclude_runs(run: FieldRun, runs: Sequence[FieldRun], seed: int, progress: Progress) -> Result:
    """The result of `run`, one of `runs`, with the solver's verdict."""
    reviewed, measured = run
    spec, model = reviewed.spec, measured.model
    f = reviewed.f[reviewed.f <= measured.f[-1]]
    f = f if len(f) > 1 or len(reviewed.f) == 1 else measured.f
    layouts = [other for other in runs if other is run or other.reviewed is not reviewed]
    solved = FullWave(
        f,
        model.s(f),
        reviewed.goals,
        *compare_with_model(measured, reviewed),
        cells=measured.cells,
        seconds=sum(other.measured.seconds for other in runs),
        margins=tuple(
            min(g.scaled_margin for g in r.measured.verdict.goals) for r in layouts if reviewed.goals
        ),
    )
    result = replace(
        reviewed,
        goals=measured.verdict.goals,
        fullwave=solved,
        warnings=(*_still_true(run), *measured.warnings),
        left_out=tuple(_left_out(run)),
        extra_files={f"fullwave.s{reviewed.netlist.ports}p": format_touchstone(f, solved.s, spec.name)},
    )
    if not (spec.tolerances and reviewed.problem.goals):
        return result
    fitted = replace(result, netlist=model.netlist, problem=model.problem)
    studied = with_yield(fitted, spec.yield_.samples, seed, False, progress)
    note = "The yield is that of the circuit model fitted to the full-wave result; no varied board was simulated."
    return replace(studied, netlist=result.netlist, problem=result.problem, notes=(*studied.notes, note))


def add_family_notes(result: Result, solution: Solution, seed: int) -> Result:
    """With what the family has to say, less its advice to do what has just been done."""
    told = explain(result, [solution], seed)  # no runners-up: their margins would be the circuit model's
    kept = (text for text in told.warnings if text in result.warnings or "full-wave" not in text)
    return replace(told, warnings=tuple(kept))


def compare_with_model(measured: Measurement, reviewed: Result) -> tuple[float | None, float]:
    """The solver's shift in frequency from a circuit model's response, and their largest difference in S."""
    circuit, bands = Analysis(reviewed.netlist, reviewed.problem), working_bands(reviewed.problem, reviewed.f)
    spans = [e["file"].span for e in reviewed.netlist.elements if e.kind == "touchstone"]
    first, last = max([0.0, *(span[0] for span in spans)]), min([np.inf, *(span[1] for span in spans)])
    inside = measured.f[in_bands(measured.f, bands)]
    around = np.unique(
        np.linspace(max(0.9 * inside[0], measured.f[0]), min(1.1 * inside[-1], measured.f[-1]), 601)
    )

    def matrices(response: Response) -> np.ndarray:
        """Against the spec's terminations: in 50 ohm, a match has no feature to go by."""
        return np.moveaxis(response.s[:, :, 0], -1, 0)

    solved = matrices(measured.model.responder(SolveOptions())(around))
    shift = frequency_shift(
        around, solved, lambda f: matrices(circuit.response(np.clip(f, first, last), SolveOptions()))
    )
    return shift, float(np.abs(measured.model.s(inside) - circuit.s(inside)).max())


def _still_true(run: FieldRun) -> list[str]:
    """The circuit model's warnings, less those about what it cannot see in the layout."""
    reviewed, problem = run.reviewed, run.reviewed.problem
    assert reviewed.layout is not None and problem.board is not None
    top = max(band[1] for band in working_bands(problem, reviewed.f))
    seen = (
        []
        if run.measured.assembly.blocks
        else find_hazards(reviewed.layout, reviewed.netlist, problem.board, top)
    )
    return [warning for warning in reviewed.warnings if warning not in seen]


def _left_out(run: FieldRun) -> list[str]:
    board = run.reviewed.problem.board
    assert board is not None
    found = ["Metal thickness, roughness and loss in the solver: they are added from the circuit model."]
    if board.substrate.cover is not None:
        found.append("The lid in the solver: its effect on the lines is added, but not its box modes.")
    if board.substrate.er_in_plane is not None:
        found.append("Anisotropy in the solver: it is added from the circuit model.")
    if run.reviewed.layout and run.reviewed.layout.wires:
        found.append(
            "The true shape of the bond wires: they are simulated as thin staples, 0.1 mm high or more."
        )
    return found + [text for text in run.reviewed.left_out if not text.startswith(_SOLVED)]


def _with_uncertainties(result: Result, coarse: FieldRun) -> Result:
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
