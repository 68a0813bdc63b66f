"""Chooses the circuit: the smallest of its family that meets the goals and the layout rules, at its optimum."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from optsynth.families.family import Counts, Family
from optsynth.families.targets import Brief
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution, Topology
from optsynth.layout.checking import check_layout
from optsynth.layout.clearance import constraints
from optsynth.network.netlist import Netlist
from optsynth.optimise.optimiser import Optimiser

Progress = Callable[[str], None]

_MOST_FINISHED = 8
_RUNNERS_UP = 3
_NEAR_MISS = 1.5  # a load below this earns a wider search before its size is given up
_PROGRESS = 0.97  # a larger size must cut the load to this share to count as better
_PATIENCE = 3
_RULE_ROUNDS = 3
_RESERVED_SIZES = (4, 7, 11)


class Finished(NamedTuple):
    trial: Solution
    violations: int

    @property
    def rank(self) -> tuple[bool, float]:
        return self.violations > 0, self.trial.error_ratio

    @property
    def passed(self) -> bool:
        return not self.violations and self.trial.error_ratio <= 1


@dataclass
class Attempt:
    """The search at one size. `waiting` are the explored trials not yet finished, best first."""

    explored: list[Solution]
    waiting: list[Solution]
    finished: list[Finished] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return bool(self.finished) and self.finished[0].passed

    @property
    def rank(self) -> tuple[bool, float]:
        return self.finished[0].rank if self.finished else (False, self.explored[0].error_ratio)


class Choice(NamedTuple):
    best: Solution
    runners_up: list[Solution]


class Sizer:
    def __init__(
        self,
        problem: DesignProblem,
        seed: int = 0,
        progress: Progress = lambda message: None,
        optimiser: Optimiser | None = None,
    ) -> None:
        self._problem, self._progress = problem, progress
        self._optimiser = optimiser or Optimiser(problem, seed)

    def own_circuit(self, netlist: Netlist, scatter: int = 12) -> Solution:
        """The best values for a given netlist, from its starts and from `scatter` more across its bounds."""
        self._progress("optimising")
        near = self._bound(Topology("own circuit", netlist, scatter=scatter // 4, spread=0.1))
        attempt = self._attempt(
            [near, replace(near, scatter=scatter, spread=1.0)] if scatter else [near], True
        )
        return attempt.finished[0].trial

    def family(self, family: Family) -> Choice:
        brief = Brief(self._problem)
        counts = family.counts(brief)
        options, attempts = list(counts.options), dict[int, Attempt]()
        self._reserve(family, brief, counts)

        def attempt_at(place: int) -> Attempt:
            count = options[place]
            self._progress(f"searching, {family.counted}: {count}")
            earlier = attempts[place - 1].explored if place - 1 in attempts else []
            attempts[place] = self._attempt(family.propose(brief, count, earlier), len(options) == 1)
            return attempts[place]

        best = place = options.index(counts.guess)
        if attempt_at(place).passed:
            while best > 0 and attempt_at(best - 1).passed:
                best -= 1
        else:
            while place + 1 < len(options) and place - best < _PATIENCE and not attempts[best].passed:
                place += 1
                if _better(attempt_at(place), attempts[best]):
                    best = place
            # Where every size so far breaks a layout rule, the guess may simply be too large.
            place = options.index(counts.guess)
            while best >= options.index(counts.guess) and attempts[best].rank[0] and place > 0:
                place -= 1
                best = place if _better(attempt_at(place), attempts[best]) else best
        chosen = attempts[best]
        self._progress("verifying")
        self._finish(chosen, float("inf"), 1 + _RUNNERS_UP * (len(chosen.explored) > 2))
        others = [entry.trial for entry in chosen.finished[1:] if not entry.violations]
        return Choice(chosen.finished[0].trial, others[:_RUNNERS_UP])

    def _reserve(self, family: Family, brief: Brief, counts: Counts) -> None:
        if len(counts.options) > 1:
            # Room is cheap in a two-port of one topology, and lets another band or board find it compiled.
            least = (
                max(counts.guess + 2, 7)
                if counts.guess and len(self._problem.ports) == 2
                else counts.guess + 1
            )
            most = next((size for size in _RESERVED_SIZES if size >= least), least)
            sizes = [count for count in counts.options if count <= most][-2:]
            proposed = [candidate for size in sizes for candidate in family.propose(brief, size, [])]
            self._optimiser.reserve([self._bound(candidate) for candidate in proposed])

    def _attempt(self, candidates: Sequence[Topology], only: bool) -> Attempt:
        # Drawing each of many topologies would cost more than searching it; those that get far are drawn then.
        if len(candidates) <= 4 or self._problem.limits.max_length:
            candidates = [self._bound(candidate) for candidate in candidates]
        explored = self._optimiser.explore(candidates)
        attempt = Attempt(explored, list(explored))
        self._finish(attempt, float("inf") if only else _NEAR_MISS)
        if not attempt.passed and (only or attempt.rank[1] < _NEAR_MISS):
            again = self._optimiser.explore([trial.topology for trial in explored[:6]], effort=3)
            attempt.waiting = [
                trial for trial in again if trial.error_ratio < _PROGRESS * explored[0].error_ratio
            ] + attempt.waiting
            self._finish(attempt, _NEAR_MISS)
        return attempt

    def _finish(self, attempt: Attempt, worth: float, at_least: int = 1) -> None:
        """Finishes waiting trials while one could still win: snapping and the dense grid only add to a load."""
        for _ in range(_MOST_FINISHED):
            if not attempt.waiting or attempt.waiting[0].error_ratio > worth:
                return
            if (
                len(attempt.finished) >= at_least
                and (False, attempt.waiting[0].error_ratio * 1.01) > attempt.rank
            ):
                return
            attempt.finished.append(self._within_rules(attempt.waiting.pop(0)))
            attempt.finished.sort(key=lambda entry: entry.rank)

    def _within_rules(self, trial: Solution) -> Finished:
        for _ in range(_RULE_ROUNDS):
            trial = self._optimiser.finish(trial)
            violations = len(check_layout(trial.netlist, self._problem)[1])
            tighter = self._bound(trial.topology, trial.netlist) if violations else trial.topology
            if tighter.constraints == trial.topology.constraints:
                break
            trial = replace(trial, topology=tighter)
        return Finished(trial, violations)

    def _bound(self, candidate: Topology, at: Netlist | None = None) -> Topology:
        """With the layout rules that are near to binding at these values as constraints."""
        if self._problem.board is None:
            return candidate
        rules = constraints(at or candidate.netlist, self._problem.board, self._problem.limits)
        return replace(candidate, constraints=tuple(dict.fromkeys([*candidate.constraints, *rules])))


def _better(attempt: Attempt, than: Attempt) -> bool:
    breaks_rules, error_ratio = attempt.rank
    return attempt.passed or (breaks_rules, error_ratio / _PROGRESS) < than.rank
