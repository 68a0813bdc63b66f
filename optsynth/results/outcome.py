"""All that one run found. The report, the files and the terminal are views of it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from optsynth.fullwave.comparison import FullWave
from optsynth.goals.problem import DesignProblem
from optsynth.goals.verdict import GoalResult
from optsynth.layout.layers import Layout, Violation
from optsynth.network.netlist import Netlist
from optsynth.spec.model import Spec
from optsynth.tolerance.study import YieldStudy


class RunnerUp(NamedTuple):
    label: str
    scaled_margin: float
    netlist: Netlist


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """`spec` is the design, `request` the spec that led to it. `s` is the circuit alone over the sweep `f`."""

    spec: Spec
    request: Spec
    netlist: Netlist
    problem: DesignProblem
    goals: tuple[GoalResult, ...]
    violations: tuple[Violation, ...]
    warnings: tuple[str, ...]
    left_out: tuple[str, ...]
    layout: Layout | None
    f: np.ndarray
    s: np.ndarray
    label: str = ""
    notes: tuple[str, ...] = ()
    start: Netlist | None = None  # the classical design, or the user's own starts
    runners_up: tuple[RunnerUp, ...] = ()
    seed: int | None = None
    yield_study: YieldStudy | None = None
    fullwave: FullWave | None = None
    extra_files: dict[str, bytes] = field(default_factory=dict)

    @property
    def passed(self) -> bool:
        """Whether every goal is met and the layout breaks no rule."""
        return all(goal.passed for goal in self.goals) and not self.violations
