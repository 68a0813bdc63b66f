"""`design --fullwave`: space mapping. Simulate, fit the circuit model to that, optimise it, simulate again."""

from dataclasses import replace

from optsynth.flow.review import review
from optsynth.flow.stepping import centre_on_model, take_step
from optsynth.flow.verifying import (
    FieldRun,
    add_family_notes,
    compare_with_model,
    conclude_runs,
    design_on_circuit_model,
    require_solver,
    simulate_design,
)
from optsynth.fullwave.protocol import FieldSolver
from optsynth.goals.problem import DesignProblem
from optsynth.optimise.settings import SearchSettings
from optsynth.progress import Progress
from optsynth.result import Result
from optsynth.spec.model import Spec

_REACH = 0.2  # of a size: as far as a fitted model is trusted at first
_AFTER_GAIN, _AFTER_LOSS = 0.6, 0.3  # the factors on that reach: later steps are corrections of the first
_WORTH_A_RUN = 0.94  # a design that passes is run again only to cut its error ratio to this share, 0.5 dB
_ANY_GAIN = 0.999  # one that fails is run again for any gain beyond rounding


def correct(
    spec: Spec,
    problem: DesignProblem,
    solver: FieldSolver,
    settings: SearchSettings,
    most_runs: int,
    progress: Progress,
) -> Result:
    require_solver(spec, problem, solver)
    seed = settings.seed
    reviewed, first = design_on_circuit_model(spec, problem, settings, progress)
    runs = [simulate_design(reviewed, solver, 1.0, f"full-wave run 1 of at most {most_runs}", progress)]
    best, reach = runs[0], _REACH
    while len(runs) < most_runs:
        progress("optimising the fitted model")
        design = best.reviewed.netlist
        shift, _ = compare_with_model(best.measured, reviewed)
        retuning = shift and 1 / (1 + shift) - 1
        found = take_step(
            design, problem, best.measured.model, first.topology.constraints, reach, retuning, settings
        )
        values, error_ratio = found.solution.values, found.solution.error_ratio
        centring = spec.yield_.optimize and bool(problem.goals) and error_ratio <= 1
        if centring:
            progress("yield: centring the fitted model")
            values = centre_on_model(found, design, problem, spec.tolerances, seed)
        elif not _is_promising(error_ratio, best):
            break
        if any(values == run.reviewed.values for run in runs):
            break
        moved = review(spec, design.starting_at(values), problem)
        runs.append(
            simulate_design(
                moved, solver, 1.0, f"full-wave run {len(runs) + 1} of at most {most_runs}", progress
            )
        )
        if centring and runs[-1].passed:
            best = runs[-1]
            break
        gained = _rank(runs[-1]) < _rank(best)
        best, reach = (runs[-1], reach * _AFTER_GAIN) if gained else (best, reach * _AFTER_LOSS)
    result = conclude_runs(best, runs, seed, progress)
    return add_family_notes(
        replace(result, notes=(*result.notes, *_notes(best, runs, most_runs))), first, seed
    )


def _rank(run: FieldRun) -> tuple[bool, float]:
    return bool(run.reviewed.violations), run.measured.verdict.error_ratio


def _is_promising(error_ratio: float, than: FieldRun) -> bool:
    breaks_rules, known = _rank(than)
    return breaks_rules or error_ratio < known * (_WORTH_A_RUN if than.passed else _ANY_GAIN)


def _notes(best: FieldRun, runs: list[FieldRun], most_runs: int) -> list[str]:
    notes = []
    if best is not runs[0]:
        notes.append(
            "The design makes up for the circuit model's error, so 'analyze' and 'yield' will show it off tune. "
            "Judge it with 'verify'."
        )
    if not best.passed:
        notes.append(
            f"No layout met the goals in the {most_runs} full-wave runs allowed; more may help."
            if len(runs) == most_runs
            else "The fitted model finds no better values nearby: try a larger circuit, or easier goals."
        )
    return notes
