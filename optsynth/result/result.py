"""What `design`, `analyze`, `estimate_yield`, `verify` and `retune` give back."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from optsynth.circuit.builder import Circuit
from optsynth.families.reading_goals import working_band
from optsynth.folders.ledger import DESIGN, MANIFEST
from optsynth.fullwave.comparison import FullWave
from optsynth.goals.analysis import SweptCircuit
from optsynth.goals.antenna import AntennaFigures, antenna_figures
from optsynth.goals.problem import DesignProblem
from optsynth.goals.stage_loss import StageLoss, stage_loss
from optsynth.goals.verdict import GoalResult
from optsynth.layout.layers import UNFINISHED, Layout, Violation
from optsynth.network.netlist import Netlist
from optsynth.result import records
from optsynth.result.calibration import Calibration
from optsynth.result.mixed_mode import mixed_mode_files
from optsynth.result.saving import REPORT, Destination, fitted_name, response_name
from optsynth.spec.completion import circuit_of
from optsynth.spec.model import Spec
from optsynth.tolerance.study import YieldStudy

if TYPE_CHECKING:
    import skrf
    from matplotlib.figure import Figure

_UNFINISHED_DESIGN = "# Unfinished: the search for this design was interrupted.\n"


class RunnerUp(NamedTuple):
    """Another circuit that the search found, with the least scaled margin of its goals in dB."""

    label: str
    scaled_margin: float
    netlist: Netlist


class Basis(NamedTuple):
    """What a verdict rests on. `text` says so as the end of a sentence."""

    name: Literal["field", "circuit"] = "circuit"
    text: str = "within the circuit model"

    @classmethod
    def circuit_only(cls, reason: str) -> "Basis":
        return cls("circuit", f"within the circuit model only: {reason}")


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A circuit with its verdict: all that one run found. The report, the files and the terminal are views of it.

    `spec` is the design, as a spec again, and `request` the spec that led to it. `s` is the circuit alone over
    the sweep `f`. Public are `passed`, `basis`, `goals`, `warnings`, `notes`, `values`, `spec`, `circuit`, `network`,
    `yield_study`, `fullwave`, `calibration`, `to_json`, `save` and `plot`.
    """

    spec: Spec
    request: Spec
    netlist: Netlist
    problem: DesignProblem
    goals: tuple[GoalResult, ...]
    violations: tuple[Violation, ...]
    warnings: tuple[str, ...]
    left_out: tuple[str, ...]
    layout: Layout | None
    swept: SweptCircuit
    label: str = ""
    family_size: int | None = None  # its order, or what else its family counts
    notes: tuple[str, ...] = ()
    start: Netlist | None = None  # the classical design, or the user's own starts
    runners_up: tuple[RunnerUp, ...] = ()
    seed: int | None = None
    yield_study: YieldStudy | None = None
    fullwave: FullWave | None = None
    rests_on: Basis = Basis()  # noqa: RUF009
    calibration: Calibration | None = None
    extra_files: dict[str, bytes] = field(default_factory=dict)

    @property
    def f(self) -> np.ndarray:
        return self.swept.f

    @property
    def s(self) -> np.ndarray:
        return self.swept.s

    @property
    def passed(self) -> bool:
        """Whether every goal is met and the layout breaks no rule."""
        return all(goal.passed for goal in self.goals) and not self.violations

    @property
    def is_unfinished(self) -> bool:
        """Whether the search for it was interrupted. Not public."""
        return any(violation.rule == UNFINISHED for violation in self.violations)

    @property
    def basis(self) -> Literal["field", "circuit"]:
        """Whether the verdict is a field solver's, of this very layout, or the circuit model's."""
        return self.rests_on.name

    @property
    def drawn_layout(self) -> Layout | None:
        """The layout, if it has any copper to show. Not public."""
        return self.layout if self.layout and self.layout.pieces else None

    @cached_property
    def stage_loss(self) -> StageLoss | None:
        """Of an amplifier with goals, over the band in which it works. Not public."""
        goals = [goal for goal in self.problem.goals if not goal.measure.is_stability and goal.band[1] > 0]
        return stage_loss(self.netlist, self.problem, working_band(goals, ())) if goals else None

    @cached_property
    def antenna(self) -> AntennaFigures | None:
        """Not public."""
        return antenna_figures(self.netlist, self.problem, self.f)

    @property
    def values(self) -> dict[str, float]:
        """The variables by name, in SI units."""
        return self.netlist.values

    @property
    def circuit(self) -> Circuit:
        """The design as a circuit to build on, with its variables starting at the values found."""
        return circuit_of(self.spec)

    @property
    def network(self) -> "skrf.Network":
        """The circuit alone over the sweep, all ports 50 ohm, with the field solver's correction if it has one."""
        import skrf

        frequency = skrf.Frequency.from_f(self.f, unit="Hz")
        return skrf.Network(frequency=frequency, s=self.s, z0=50, name=self.spec.name)

    def to_json(self) -> dict[str, Any]:
        """The content of `result.json`."""
        return records.to_json(self)

    def save(self, folder: str | Path) -> None:
        """Writes the result files, in place of an earlier run's.

        A file in their way that may be yours is moved to `kept-N` in the folder, and a warning is logged.
        """
        measured = self.calibration.files if self.calibration else ()
        destination = Destination(self.spec, lambda: Path(folder), measured=measured)
        try:
            destination.write(self.render_files())
        finally:
            destination.folder.kept.tell()

    def render_files(self) -> dict[str, bytes]:
        """The content of each result file, by its name. Not public."""
        from optsynth.layout.export import export_files
        from optsynth.report.page import render_page

        name, height = self.spec.name, self.spec.substrate.height if self.spec.substrate else None
        files = {
            DESIGN: (_UNFINISHED_DESIGN * self.is_unfinished + self.spec.to_yaml()).encode(),
            response_name(self.netlist.ports): records.format_touchstone(self.f, self.s, name),
            **mixed_mode_files(self.f, self.s, self.problem.ports, name),
            **(export_files(self.drawn_layout, name, height) if self.drawn_layout else {}),
            REPORT: render_page(self).encode(),
            **self.spec.copies(),
            **self.extra_files,
        }
        if fit := self.calibration:
            files[fitted_name(self.netlist.ports)] = records.format_touchstone(fit.f, fit.s, name)
        files[MANIFEST] = json.dumps({**self.to_json(), "files": sorted(files)}, indent=1).encode() + b"\n"
        return files

    def plot(self) -> "Figure":
        """The report's pictures as one matplotlib figure, made through pyplot."""
        from optsynth.report.figure import draw_figure

        return draw_figure(self)

    def _repr_html_(self) -> str:
        """A notebook shows the report."""
        from optsynth.report.page import render_in_frame

        return render_in_frame(self)

    def __repr__(self) -> str:
        return f"<Result {self.spec.name!r}: {'passed' if self.passed else 'failed'}>"
