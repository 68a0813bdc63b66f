"""Adds the tolerance study to a result, after centring the design if the spec asks for that."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from optsynth.flow.review import review
from optsynth.layout.clearance import derive_constraints
from optsynth.layout.layers import Violation
from optsynth.network.netlist import Netlist
from optsynth.progress import Progress
from optsynth.result import Result
from optsynth.spec.tolerances import usual_tolerances
from optsynth.tolerance.centring import centre
from optsynth.tolerance.sampler import Sampler
from optsynth.tolerance.study import YieldStudy, count_passes, study_of

_COARSE_GRID = 0.05  # dB: missing less of a peak moves a yield by less than its interval


def with_yield(
    result: Result,
    samples: int,
    seed: int,
    optimize: bool,
    progress: Progress,
    judge: Callable[[Netlist], Result] | None = None,
) -> Result:
    """`judge` gives the verdict on the centred design, where that is not the circuit model's."""
    progress("yield: preparing")
    sampler = _make_sampler(result)
    shares = count_passes(sampler, samples, seed, progress)
    nominal, centred, notes = None, None, []
    if optimize and sampler.factors and any(v.min < v.max for v in result.netlist.variables):
        progress("yield: centring")
        netlist = result.netlist.starting_at(centre(sampler, seed, progress))
        moved = judge(netlist) if judge else review(result.request, netlist, result.problem)
        if len(moved.violations) > len(result.violations) or (result.passed and not moved.passed):
            notes.append(
                "The centred design misses a goal or a layout rule as drawn, so the nominal one is kept."
            )
        else:
            other = _make_sampler(moved)
            other_shares = count_passes(other, samples, seed, progress)
            nominal, centred = shares[0], other_shares[0]
            if centred.estimate > nominal.estimate:
                result, sampler, shares = moved, other, other_shares
    if result.spec.tolerances and result.spec.tolerances == usual_tolerances(result.spec.substrate):
        notes.append(
            "The tolerances are the usual ones of this material and of an ordinary fab; design.yaml lists them."
        )
    if result.problem.correction:
        notes.append(
            "The yield is that of the circuit model fitted to the full-wave result; no varied board was simulated."
        )
    progress("yield: ranking the tolerances")
    study = replace(study_of(sampler, shares, samples, seed, result.f), nominal=nominal, centred=centred)
    warnings = (*result.warnings, *_collect_warnings(sampler, result))
    return replace(
        result,
        yield_study=study,
        seed=seed,
        violations=(*result.violations, *_check_target(study, result.spec.yield_.target)),
        warnings=warnings,
        notes=(*result.notes, *notes),
    )


def _check_target(study: YieldStudy, target: float | None) -> Iterator[Violation]:
    if target and study.estimate < target:
        reached = math.floor(1000 * study.estimate) / 10  # so that a miss does not read as the target
        yield Violation("yield", f"the yield is {reached:g} %, under yield.target {100 * target:g} %")


def _make_sampler(result: Result) -> Sampler:
    problem = result.problem
    rules = derive_constraints(result.netlist, problem.board, problem.limits) if problem.board else ()
    return Sampler(result.netlist, problem, result.spec.tolerances, rules)


def _collect_warnings(sampler: Sampler, result: Result) -> list[str]:
    found = []
    if not sampler.factors:
        found.append(
            "None of the tolerances acts on this circuit, so its yield says no more than its verdict."
        )
    if sampler.grid_error > _COARSE_GRID:
        found.append(
            f"The yield may be too high: its frequencies miss narrow peaks by {sampler.grid_error:.2f} dB."
        )
    if result.problem.custom_goals:
        found.append("The yield counts the spec's goals only, not those given as functions.")
    if names := [e.name for e in result.netlist.elements if e.definition.is_fixed_in_yield]:
        found.append(
            "Measured blocks, ferrites, resonators and elements of your own do not vary in the yield study: "
            f"{', '.join(names)}."
        )
    return found
