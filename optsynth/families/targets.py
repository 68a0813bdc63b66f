"""A task as a family reads it: the band, the split, the ports, and lines by their impedance."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from optsynth.errors import SpecError
from optsynth.goals.goal import Goal
from optsynth.goals.problem import DesignProblem
from optsynth.lines.base import C0, Wave
from optsynth.lines.planar import MEDIA
from optsynth.lines.synthesis import width_for
from optsynth.network.terminations import Load

Band = tuple[float, float]


class Brief:
    def __init__(self, problem: DesignProblem) -> None:
        self.problem = problem
        self.board, self.ports, self.goals, self.limits = (
            problem.board,
            problem.ports,
            problem.goals,
            problem.limits,
        )
        self._widths: dict[tuple[float, float], float] = {}

    def goals_on(self, row: int, column: int) -> Iterator[Goal]:
        """The goals on the size of this S-parameter or its reciprocal twin, in any spelling; ports count from 1."""
        for goal in self.goals:
            measure = goal.measure
            same = {measure.term.row + 1, measure.term.column + 1} == {row, column}
            if same and measure.over is None and measure.kind in ("magnitude", "vswr"):
                yield goal

    @cached_property
    def match_goals(self) -> list[Goal]:
        """The goals that put a ceiling on some port's reflection."""
        own = (goal for port in range(1, len(self.ports) + 1) for goal in self.goals_on(port, port))
        return [goal for goal in own if goal.decibels[1] is not None]

    @cached_property
    def return_loss(self) -> float | None:
        """The most that any goal asks for, in dB."""
        return max((-(goal.decibels[1] or 0.0) for goal in self.match_goals), default=None)

    @cached_property
    def band(self) -> Band:
        """The span in which the circuit works: that of its match, else of its goals."""
        working = self.match_goals or [goal for goal in self.goals if goal.measure.kind != "mu"] or self.goals
        bands = [goal.band for goal in working] or [
            goal.band for goal in self.problem.custom_goals if goal.band
        ]
        if not bands or max(high for _, high in bands) <= 0:
            raise SpecError("a circuit family needs a goal above 0 Hz to design for")
        return min(low for low, _ in bands), max(high for _, high in bands)

    @property
    def centre(self) -> float:
        return sum(self.band) / 2

    def impedance(self, port: int, f: float | None = None) -> complex:
        """Of a port, counted from 1, at the centre frequency unless another is given."""
        termination, at = self.ports[port - 1], np.array([f or self.centre])
        inside = np.clip(at, *termination.data.span) if isinstance(termination, Load) else at
        return complex(termination.impedance(inside)[0])

    def resistance(self, port: int) -> float:
        """The resistance that a textbook start takes the port for."""
        return max(abs(self.impedance(port)), 0.1)

    @cached_property
    def split(self) -> float:
        """Power at port 2 over power at port 3, in dB, as the goals ask for it; 0 if they do not say."""
        for goal in self.goals:
            measure, (low, high) = goal.measure, goal.decibels
            if measure.kind == "magnitude" and measure.over and low is not None and high is not None:
                outputs = [max(term.row, term.column) + 1 for term in measure.terms]
                if sorted(outputs) == [2, 3]:
                    return (low + high) / 2 * (1 if outputs[0] == 2 else -1)
        floors = {}
        for port, sign in ((3, 1), (2, -1)):
            for low, high in (goal.decibels for goal in self.goals_on(port, 1)):
                if low is not None and high is not None and low + high < 0:
                    return sign * 10 * math.log10(10 ** (-(low + high) / 20) - 1)
                if low is not None:
                    floors[port] = low
        return floors[2] - floors[3] if len(floors) == 2 else 0.0

    def wave(self, width: float, f: float) -> Wave:
        assert self.board is not None
        return MEDIA[self.board.medium].single(width, self.board.slot, self.board.substrate, f)

    def width(self, impedance: float, f: float) -> float:
        """The width nearest to this impedance that the board can give, whatever the limits."""
        assert self.board is not None
        if (impedance, f) not in self._widths:
            medium, substrate, slot = self.board.medium, self.board.substrate, self.board.slot
            self._widths[impedance, f] = width_for(medium, impedance, substrate, f, slot, nearest=True)
        return self._widths[impedance, f]

    def wavelength(self, width: float | None, f: float) -> float:
        return C0 / f if width is None else 2 * math.pi / float(np.imag(self.wave(width, f).gamma))

    def width_range(self, f: float) -> Band:
        """Within the limits on width, and on impedance if the user set one."""
        low, high = self.limits.min_width, self.limits.max_width
        if "impedance" in self.limits.given:
            widest, narrowest = (self.width(z, f) for z in self.limits.impedance)
            low, high = max(low, narrowest), min(high, widest)
            if low > high:
                raise SpecError(
                    "limits: no strip on this board keeps to both the width and the impedance limits"
                )
        return low, high

    def impedance_range(self, f: float) -> Band:
        """The line impedances that can be built."""
        if self.board is None:
            return self.limits.impedance
        high, low = (float(np.real(self.wave(width, f).z0)) for width in self.width_range(f))
        return low, high
