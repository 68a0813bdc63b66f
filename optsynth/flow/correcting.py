"""`design` with a field solver: space mapping. Simulate, fit the circuit model to that, optimise it, simulate again.

The aim is a layout that meets the goals with room for the solver's own error. Where no correction gives
that, the circuit gets its family's trims, and then the next size if the spec leaves that open.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from optsynth.errors import SpecError
from optsynth.flow import designing
from optsynth.flow.restraining import count_doubts, has_strayed
from optsynth.flow.review import review
from optsynth.flow.sizing import find_solutions, larger_sizes, with_trims
from optsynth.flow.stepping import take_step
from optsynth.flow.verifying import FieldRun, find_out_of_reach, record_runs, require_solver, simulate_design
from optsynth.flow.yield_target import grow_to_yield
from optsynth.flow.yielding import with_yield
from optsynth.fullwave.comparison import compare_with_model
from optsynth.fullwave.protocol import FieldSolver
from optsynth.fullwave.slopes import with_slopes
from optsynth.goals.analysis import Analysis
from optsynth.goals.guarding import guard
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution
from optsynth.network.netlist import Netlist
from optsynth.optimise.search import Search
from optsynth.optimise.settings import SearchSettings
from optsynth.optimise.sizing import is_snapped
from optsynth.progress import Progress, offer
from optsynth.result import Basis, Result
from optsynth.spec.completion import top_frequency
from optsynth.spec.model import Spec

_RUNS_PER_SIZE, _MOST_RUNS_PER_SIZE = 5, 10  # the further ones only while each brings a clear gain
_LARGER_SIZES = 2  # an even and an odd one, since a family may do well with only one of them
_REACH = 0.2  # of a size: as far as a fitted model is trusted at first
_AFTER_SMALL_GAIN, _AFTER_LOSS = 0.6, 0.3  # the factors on that reach after a step that falls short
_CLEAR_GAIN = 0.94  # the share of an error ratio, 0.5 dB, for which a design with room is run again
_ANY_GAIN = 0.995  # one without is run again for any gain beyond the mesh's noise
_MOST_MISS = 1.12  # an error ratio, 1 dB outside a goal
_AMPLE = 0.5  # an error ratio, with 6 dB to spare, that is not worth improving
_POOR_GUIDE = 0.5  # a fitted model is one when a step brings less than this share of the promised gain


class FieldCheck(NamedTuple):
    """With `is_required`, a design that the solver cannot take is an error, and not left to the circuit model."""

    solver: FieldSolver
    is_required: bool = False
    most_runs: int | None = None

    def allows_more(self, runs: Sequence[FieldRun]) -> bool:
        return self.most_runs is None or len(runs) < self.most_runs


class _Refused(Exception):
    """The solver cannot take a design's first layout."""


class _Standing(NamedTuple):
    """How good a layout is, with the lower first. Once it passes, the error ratio is that of the guarded goals.

    It also `fails` if the solver's error in frequency alone could make it miss by much: such a pass is luck.
    """

    breaks_rules: bool
    fails: bool
    error_ratio: float

    @classmethod
    def of(cls, netlist: Netlist, problem: DesignProblem, breaks_rules: bool = False) -> "_Standing":
        verdict, shifted = (Analysis(netlist, each).verdict() for each in (problem, _widen_bands(problem)))
        if not verdict.passed or shifted.error_ratio > _MOST_MISS:
            return cls(breaks_rules, True, max(verdict.error_ratio, shifted.error_ratio / _MOST_MISS))
        return cls(breaks_rules, False, Analysis(netlist, guard(problem)).verdict().error_ratio)

    @property
    def has_room(self) -> bool:
        return not self.breaks_rules and not self.fails and self.error_ratio <= 1

    @property
    def is_ample(self) -> bool:
        return self.has_room and self.error_ratio < _AMPLE

    def is_far_below(self, other: "_Standing", share: float = _CLEAR_GAIN) -> bool:
        return self._replace(error_ratio=self.error_ratio / share) < other

    def is_worth_a_run(self, than: "_Standing") -> bool:
        return (
            self.is_far_below(than) if than.has_room else self.has_room or self.is_far_below(than, _ANY_GAIN)
        )


class _Layout(NamedTuple):
    """A simulated layout, and the solutions of the search from whose first it comes."""

    run: FieldRun
    standing: _Standing
    solutions: Sequence[Solution]


def design_in_field(
    spec: Spec, problem: DesignProblem, check: FieldCheck, settings: SearchSettings, progress: Progress
) -> Result:
    if not check.is_required and (reason := why_not_solved(spec, problem, check.solver)):
        return _design_unsolved(spec, problem, settings, progress, reason)
    require_solver(spec, problem, check.solver)
    designing.require_designable(spec, problem)
    search, runs = Search(guard(problem), settings), list[FieldRun]()

    def design_from(sizes: Sequence[int]) -> Result:
        solutions = find_solutions(spec, search, progress, sizes)
        mapping = _SpaceMapping(spec, problem, check, settings, progress, runs)
        first, *later = _starts_in_order(spec, search, solutions)
        try:
            mapping.correct(first)
        except SpecError as error:
            raise _Refused(str(error)) from None
        with suppress(SpecError):  # a circuit with more freedom may be too large for the solver
            for others in later:
                if mapping.wants_more:
                    mapping.correct(others)
            _give_freedom(mapping, search, solutions)
        return mapping.conclude()

    def design_larger(sizes: Sequence[int]) -> Result | None:
        with suppress(_Refused):
            return design_from(sizes) if check.allows_more(runs) else None
        return None

    try:
        smallest = design_from(())
    except _Refused as refusal:
        if check.is_required:
            raise spec.fault(str(refusal), "circuit") from None
        return _design_unsolved(spec, problem, settings, progress, str(refusal))
    return grow_to_yield(spec, problem, smallest, design_larger)


def _starts_in_order(spec: Spec, search: Search, solutions: list[Solution]) -> list[list[Solution]]:
    """A user's own values count too, since they may allow for what the circuit model lacks.

    They go first if the search has left them far behind on a model that is doubtful there.
    """
    found, problem = solutions[0], search.problem
    start = found.topology.netlist
    if spec.family or start.values == found.values or not is_snapped(start, problem.limits.grid):
        return [solutions]
    own = search.judge(found.topology, start.values)
    if has_strayed(found, problem) and count_doubts(start, problem, top_frequency(spec, problem)):
        return [[own], solutions]
    return [solutions, [own]] if own.passed or spec.correction else [solutions]


def _give_freedom(mapping: "_SpaceMapping", search: Search, solutions: list[Solution]) -> None:
    """While no layout has room: the family's trims, and then larger sizes."""
    spec, problem, smallest = mapping.spec, mapping.problem, solutions[0]
    if mapping.wants_more and (trimmed := with_trims(spec, problem, smallest)):
        mapping.correct([trimmed, *solutions[1:]])
    for _ in range(_LARGER_SIZES):
        # If the search found no size with room in the circuit model, it has tried the larger ones already.
        sizes = larger_sizes(spec, problem, solutions[0].topology.size) if solutions[0].passed else []
        if not (mapping.wants_more and sizes):
            break
        solutions = find_solutions(spec, search, mapping.progress, sizes)
        if solutions[0].rank < smallest.rank:
            mapping.correct(solutions)


def _design_unsolved(
    spec: Spec, problem: DesignProblem, settings: SearchSettings, progress: Progress, reason: str
) -> Result:
    return replace(designing.design(spec, problem, settings, progress), rests_on=Basis.circuit_only(reason))


def why_not_solved(spec: Spec, problem: DesignProblem, solver: FieldSolver) -> str | None:
    if obstacle := find_out_of_reach(problem, solver):
        return obstacle.cause
    if switched_off := [name for name, is_on in spec.models if not is_on]:
        return f"models.{switched_off[0]} is off, so the fields were not solved"
    return None


@dataclass
class _SpaceMapping:
    """The field runs of one design. `runs` are those of all designs for the spec so far."""

    spec: Spec
    problem: DesignProblem
    check: FieldCheck
    settings: SearchSettings
    progress: Progress
    runs: list[FieldRun]
    layouts: list[_Layout] = field(default_factory=list)

    @property
    def has_runs_left(self) -> bool:
        return self.check.allows_more(self.runs)

    @property
    def wants_more(self) -> bool:
        return self.has_runs_left and not any(layout.standing.has_room for layout in self.layouts)

    def correct(self, solutions: Sequence[Solution]) -> None:
        """Seeks the best layout near the first solution. Raises SpecError if the solver refuses that one."""
        runs_before = len(self.runs)
        first = best = self._simulate(solutions[0].netlist, solutions)
        reach, use_slopes = _REACH, False
        while self.has_runs_left and not best.standing.is_ample:
            netlist, promised = self._propose(best, first, reach, use_slopes)
            is_new = all(netlist.values != run.result.values for run in self.runs)
            if not (is_new and promised.is_worth_a_run(best.standing)):
                if use_slopes or not best.standing.fails:
                    break
                use_slopes = True  # the fields may know a way on that the fitted model does not
                continue
            try:
                moved = self._simulate(netlist, solutions)
            except SpecError:
                break
            if _falls_short(best.standing, promised, moved.standing):
                reach *= _AFTER_SMALL_GAIN if moved.standing < best.standing else _AFTER_LOSS
            is_slow, had_slopes = not moved.standing.is_far_below(best.standing), use_slopes
            use_slopes |= _falls_short(best.standing, promised, moved.standing) or (
                is_slow and moved.standing.fails
            )
            best = min(best, moved, key=lambda layout: layout.standing)
            allowed = _RUNS_PER_SIZE if is_slow and had_slopes == use_slopes else _MOST_RUNS_PER_SIZE
            if best.standing.has_room or len(self.runs) - runs_before >= (self.check.most_runs or allowed):
                break
        self.layouts.append(best)

    def conclude(self) -> Result:
        best = min(self.layouts, key=lambda layout: layout.standing)
        spec, seed = self.spec, self.settings.seed
        result = record_runs(best.run, self.runs)
        if spec.tolerances and self.problem.goals:
            centring = spec.yield_.is_centred and self.has_runs_left
            result = with_yield(result, spec.yield_.samples, seed, centring, self.progress, self._judge)
        if not all(goal.passed for goal in result.goals):
            advice = "The fitted model finds no better values nearby: try a larger circuit, or easier goals."
            if not self.has_runs_left:
                advice = (
                    f"No layout met the goals in the {len(self.runs)} full-wave runs allowed; more may help."
                )
            result = replace(result, notes=(*result.notes, advice))
        # The search ranked the runners-up on the guarded goals, and the user reads them against the spec's.
        plain = Search(self.problem, self.settings)
        chosen, *others = best.solutions
        return designing.explain(result, [chosen, *(plain.judge(s.topology, s.values) for s in others)], seed)

    def _propose(
        self, best: _Layout, first: _Layout, reach: float, use_slopes: bool
    ) -> tuple[Netlist, _Standing]:
        """The optimum of the fitted model, and how that model rates it."""
        result, measured = best.run.result, best.run.measured
        fitted, retuning = result.problem, None
        if use_slopes:
            self.progress("taking the fields' derivatives")
            fitted = with_slopes(measured, result.netlist, fitted)
        else:
            designed = first.run.modelled.netlist
            shift, _ = compare_with_model(result.netlist, fitted, measured.bands, designed)
            retuning = shift and 1 / (1 + shift) - 1
        self.progress("optimising the fitted model")
        rules, proposals = best.solutions[0].topology.constraints, []
        # Where there is no room to be had, the goals as they were asked may still be met.
        for aim in (guard(fitted), _widen_bands(fitted), fitted):
            found = take_step(result.netlist, aim, measured.fit.points, rules, reach, retuning, self.settings)
            netlist = result.netlist.starting_at(found.solution.values)
            predicted = replace(fitted, correction=found.problem.correction)
            proposals.append((netlist, _Standing.of(netlist, predicted, found.solution.violations > 0)))
            if not proposals[-1][1].fails:
                break
        return min(proposals, key=lambda proposal: proposal[1])

    def _simulate(self, netlist: Netlist, solutions: Sequence[Solution]) -> _Layout:
        run = self._run(netlist)
        return _Layout(run, _Standing.of(netlist, run.result.problem, bool(run.result.violations)), solutions)

    def _judge(self, netlist: Netlist) -> Result:
        return record_runs(self._run(netlist), self.runs)

    def _run(self, netlist: Netlist) -> FieldRun:
        modelled, label = review(self.spec, netlist, self.problem), f"full-wave run {len(self.runs) + 1}"
        self.runs.append(simulate_design(modelled, self.check.solver, 1.0, label, self.progress))
        offer(self.runs[-1].result)
        return self.runs[-1]


def _widen_bands(problem: DesignProblem) -> DesignProblem:
    """With room for the solver's error in frequency, and none in level."""
    guarded = guard(problem)
    goals = (replace(goal, band=tight.band) for goal, tight in zip(problem.goals, guarded.goals, strict=True))
    return replace(guarded, goals=tuple(goals))


def _falls_short(before: _Standing, promised: _Standing, found: _Standing) -> bool:
    if found > before or (found.fails and not promised.fails):
        return True
    if before.fails != found.fails:
        return False
    return before.error_ratio - found.error_ratio < _POOR_GUIDE * (before.error_ratio - promised.error_ratio)
