"""Follows a search from outside: shows the best margin so far, and keeps the best design for an interrupt."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from optsynth.errors import SpecError
from optsynth.flow.review import review
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution
from optsynth.layout.layers import UNFINISHED, Violation
from optsynth.progress import Progress, silent, watched_by
from optsynth.result import Result
from optsynth.spec.model import Spec

_QUIET = 2.0  # seconds between two lines within a step
_MOST_REVIEWED = 6  # after an interrupt, whoever has asked for it does not want to wait


class Interrupted(KeyboardInterrupt):
    """With the best design that had been found, which cannot pass."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def watched(
    spec: Spec, problem: DesignProblem, progress: Progress, run: Callable[[Progress], Result]
) -> Result:
    """What `run` gives. It is handed a `Progress` that adds the best margin to each line."""
    best = _BestSoFar(spec, problem, progress)
    try:
        with watched_by(best):
            return run(best.begin_step)
    except KeyboardInterrupt:
        if result := best.unfinished():
            raise Interrupted(result) from None
        raise


class _BestSoFar:
    """A search may have harder goals than the user's, so each solution is judged again, once it is to be shown."""

    def __init__(self, spec: Spec, problem: DesignProblem, progress: Progress) -> None:
        self._spec, self._problem, self._progress = spec, problem, progress
        self._step, self._told_at = "starting", time.monotonic()
        self._waiting: list[Solution] = []
        self._judged: list[tuple[float, Solution]] = []  # with its least scaled margin
        self._simulated: list[Result] = []

    def begin_step(self, step: str) -> None:
        self._step = step
        self._show(step)

    def within_step(self, detail: str, is_long: bool) -> None:
        if is_long or time.monotonic() > self._told_at + _QUIET:
            self._show(f"{self._step}, {detail}")

    def consider(self, candidate: Solution | Result) -> None:
        if isinstance(candidate, Result):
            self._simulated.append(candidate)
        else:
            self._waiting.append(candidate)

    def unfinished(self) -> Result | None:
        """A field solver's verdict goes before any of the circuit model."""
        found = self._simulated or self._review_leaders()
        if not found:
            return None
        best = max(found, key=lambda result: (result.passed, not result.violations, _margin_of(result)))
        cause = f"the run was interrupted at '{self._step}', and this is only the best design until then"
        return replace(best, violations=(Violation(UNFINISHED, cause), *best.violations))

    def _show(self, line: str) -> None:
        if self._progress is silent:
            return
        if self._simulated:
            line += f"; best margin so far {max(map(_margin_of, self._simulated)):.1f} dB, in the fields"
        elif leaders := self._leaders():
            line += f"; best margin so far {leaders[0][0]:.1f} dB"
        self._progress(line)
        self._told_at = time.monotonic()

    def _leaders(self) -> list[tuple[float, Solution]]:
        """Best first. Of those that meet the goals, a finished one leads: only its values can be bought and drawn."""
        while self._waiting:
            solution = self._waiting.pop()
            goals = Analysis(solution.netlist, self._problem).verdict().goals
            self._judged.append((min(goal.scaled_margin for goal in goals), solution))

        def merit(entry: tuple[float, Solution]) -> tuple[bool, bool, float]:
            margin, solution = entry
            return not solution.violations, margin >= 0 and solution.verdict is not None, margin

        return sorted(self._judged, key=merit, reverse=True)

    def _review_leaders(self) -> list[Result]:
        """Down to the first that keeps the layout rules."""
        found = []
        for _, solution in self._leaders()[:_MOST_REVIEWED]:
            with suppress(SpecError):
                result = review(self._spec, solution.netlist, self._problem)
                found.append(replace(result, label=solution.topology.label if self._spec.family else ""))
                if not result.violations:
                    break
        return found


def _margin_of(result: Result) -> float:
    return min((goal.scaled_margin for goal in result.goals), default=0.0)
