"""The search among the topologies of one size: explore them all, and finish those that could win."""

import math
from collections.abc import Sequence
from functools import partial

from optsynth.goals.topology import Solution, Topology
from optsynth.optimise.exploring import explore
from optsynth.optimise.finishing import finish
from optsynth.optimise.layout_rules import add_rules, improve_within_rules
from optsynth.optimise.real_parts import choose_real_parts
from optsynth.optimise.search import Search
from optsynth.progress import offer


class Contest:
    """Making one runs it, as far as is needed to tell whether this size passes.

    `explored` holds each topology's best with ideal parts, best first. With `only_size` there is no other size to
    turn to, so even a hopeless one is searched in full.
    """

    def __init__(self, search: Search, topologies: Sequence[Topology], only_size: bool) -> None:
        self._search = search
        self._settings = settings = search.settings.sizes
        if len(topologies) <= settings.most_drawn or search.problem.limits.max_length:
            topologies = [add_rules(topology, search.problem) for topology in topologies]
        offer(Solution(topologies[0], topologies[0].netlist.values, math.inf))
        self.explored = explore(search, topologies)
        offer(self.explored[0])
        self._entrants = self.explored  # the same with real parts, once those are chosen
        self._waiting = list(self.explored)
        self._finished: list[Solution] = []
        self._finish_leaders(math.inf if only_size else settings.near_miss)
        if not self.passed and (only_size or self._leader.error_ratio < settings.near_miss):
            self._search_wider()

    @property
    def passed(self) -> bool:
        return bool(self._finished) and self._leader.passed

    @property
    def rank(self) -> tuple[bool, float]:
        return self._leader.rank

    @property
    def winner(self) -> Solution:
        """Of a contest for the only size, or one that is concluded."""
        return self._finished[0]

    def beats(self, other: "Contest") -> bool:
        """Whether this size passes, or gains enough over one that was tried before it."""

        def is_ahead() -> bool:
            breaks_rules, error_ratio = self.rank
            return self.passed or (breaks_rules, error_ratio / self._settings.progress) < other.rank

        ahead, behind = (self, other) if is_ahead() else (other, self)
        if ahead._is_ideal and not behind._is_ideal and not behind._leader.violations:
            # Snapping and real parts can cost far more than its lead, and only the other has paid for them.
            ahead._finish_leaders(math.inf)
        return is_ahead()

    def conclude(self) -> list[Solution]:
        """The winner, then the runners-up that keep the layout rules. No topology stands twice."""
        most = 1 + self._settings.runners_up
        # One or two topologies are variants of one circuit, and are not worth finishing only to be listed.
        self._finish_leaders(math.inf, topologies=most if len(self.explored) > 2 else 1)
        best_of = {self.winner.topology.label: self.winner}
        for solution in self._finished:
            if not solution.violations:
                best_of.setdefault(solution.topology.label, solution)
        return list(best_of.values())[:most]

    @property
    def _is_ideal(self) -> bool:
        """Whether its rank is still that of exploring, with neither snapped values nor real parts."""
        return not self._finished and self._entrants is self.explored

    @property
    def _leader(self) -> Solution:
        return (self._finished or self._entrants)[0]

    def _search_wider(self) -> None:
        settings = self._settings
        topologies = [solution.topology for solution in self._entrants[: settings.wide_topologies]]
        again = explore(self._search, topologies, settings.wide_effort)
        to_beat = settings.progress * self._entrants[0].error_ratio
        self._waiting = [solution for solution in again if solution.error_ratio < to_beat] + self._waiting
        self._finish_leaders(settings.near_miss)

    def _finish_leaders(self, worst: float, topologies: int = 1) -> None:
        """Finishes waiting solutions no worse than `worst`: those that could win, and this many topologies."""
        has_ideal_parts = any(solution.topology.real_parts for solution in self._entrants)
        if has_ideal_parts and self._leader.error_ratio <= worst:
            self._entrants = choose_real_parts(self._search, self._entrants)
            self._waiting = list(self._entrants)
        most = len(self._finished) + self._settings.most_finished
        while self._waiting and self._waiting[0].error_ratio <= worst and len(self._finished) < most:
            labels = {solution.topology.label for solution in self._finished}
            could_win = self._could_win(self._waiting[0])
            if not could_win and len(labels) >= topologies:
                return
            solution = self._waiting.pop(0)
            if could_win or solution.topology.label not in labels:
                self._finish(solution)

    def _could_win(self, explored: Solution) -> bool:
        """Snapping and the dense grid only add to an error ratio, so one that is behind now stays behind."""
        if not self._finished or self._leader.violations:
            return True
        return explored.error_ratio * self._settings.least_lead <= self._leader.error_ratio

    def _finish(self, explored: Solution) -> None:
        search, rounds = self._search, self._settings.rule_rounds
        self._finished.append(improve_within_rules(explored, partial(finish, search), search.problem, rounds))
        offer(self._finished[-1])
        self._finished.sort(key=lambda solution: solution.rank)
