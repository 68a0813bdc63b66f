"""What a family designs for: the band, the impedance at each node, the goals, and what the board can make."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from optsynth.errors import SpecError
from optsynth.families.reading_goals import goals_on, match_goals, output_phase, output_split, working_band
from optsynth.families.width_scale import read_width
from optsynth.goals.goal import CustomGoal, Goal
from optsynth.goals.problem import DesignProblem
from optsynth.lines.base import C0, Substrate, Wave
from optsynth.lines.planar import MEDIA
from optsynth.network.board import Board
from optsynth.network.components import Components
from optsynth.network.limits import Limits
from optsynth.network.terminations import Load, Termination

Band = tuple[float, float]

LONGEST_QUARTER_WAVE = 0.1
"""In metres. Beyond it, lines are not what anyone means by default, and chip parts are."""
# Ohms: a short circuit at a port still leaves a textbook start something to divide by.
_LEAST_RESISTANCE = 0.1


@dataclass(frozen=True, eq=False)
class Targets:
    """What a family is asked for, in SI units, with its own ports counted from 1.

    Public are `band`, `centre`, `impedance(port)`, `return_loss`, `substrate`, and of the `limits`, `min_width`,
    `max_width` and `min_gap`.

    `ports` are the terminations that it sees at its nodes. `split` is the power at its first output over that
    at its second in dB, and `phase` the angle between them in degrees, or None if any will do. `custom_goals`
    are those of the design problem. A part of a larger circuit gets targets of its own.
    """

    board: Board | None
    limits: Limits
    band: Band
    ports: tuple[Termination, ...]
    goals: tuple[Goal, ...] = ()
    split: float = 0.0
    phase: float | None = None
    custom_goals: tuple[CustomGoal, ...] = ()
    trimmed: bool = False  # asks for the family's trims too
    components: Components = field(default_factory=Components)

    @classmethod
    def of(cls, problem: DesignProblem, outputs: Sequence[int] | None = None) -> Targets:
        """For a family that is the whole circuit, and splits its input between these two `outputs`, if any."""
        return cls(
            problem.board,
            problem.limits,
            working_band(problem.goals, problem.custom_goals),
            problem.ports,
            problem.goals,
            split=output_split(problem.goals, *outputs) if outputs else 0.0,
            phase=output_phase(problem.goals, *outputs) if outputs else None,
            custom_goals=problem.custom_goals,
            components=problem.components,
        )

    @property
    def problem(self) -> DesignProblem:
        """By which the family's circuit is judged on its own."""
        return DesignProblem(
            self.board, self.ports, self.goals, self.limits, self.custom_goals, components=self.components
        )

    @property
    def centre(self) -> float:
        return sum(self.band) / 2

    @property
    def substrate(self) -> Substrate | None:
        return self.board.substrate if self.board else None

    # The chips

    @property
    def has_real_parts(self) -> bool:
        return self.board is not None and not self.components.ideal

    @property
    def top(self) -> float:
        """The highest frequency of any goal but stability."""
        bands = [goal.band for goal in self.goals if not goal.measure.is_stability]
        return max(
            band[1] for band in (self.band, *bands, *(goal.band for goal in self.custom_goals)) if band
        )

    def package_at(self, f: float) -> str:
        """Of the chips of a circuit that is sized at this frequency."""
        return self.components.package_for(f, self.top, self.limits.min_gap)

    # The goals

    def goals_on(self, row: int, column: int) -> Iterator[Goal]:
        """The goals on the size of this S-parameter or of its reciprocal twin."""
        return goals_on(self.goals, row, column)

    @cached_property
    def match_goals(self) -> list[Goal]:
        return match_goals(self.goals)

    @cached_property
    def return_loss(self) -> float | None:
        """The most that any goal asks for, in dB."""
        return max((-(goal.decibels[1] or 0.0) for goal in self.match_goals), default=None)

    # The ports

    def impedance(self, port: int, f: float | None = None) -> complex:
        """Of a port, counted from 1, at the centre frequency unless another is given."""
        if not 1 <= port <= len(self.ports):
            raise SpecError(f"there is no port {port}: they count from 1 to {len(self.ports)}")
        termination = self.ports[port - 1]
        at = np.array([f or self.centre])
        if isinstance(termination, Load):
            at = np.clip(at, *termination.data.span)
        return complex(termination.impedance(at)[0])

    def resistance(self, port: int) -> float:
        """The resistance that a textbook start takes the port for."""
        return max(abs(self.impedance(port)), _LEAST_RESISTANCE)

    @property
    def is_reactive(self) -> bool:
        return any(self.impedance(port).imag for port in range(1, len(self.ports) + 1))

    def first_alike(self, port: int) -> int:
        """The first port with the same termination, whose variables this one can share."""
        return self.ports.index(self.ports[port - 1]) + 1

    # The strips that the board can make

    @property
    def height(self) -> float:
        """Of the substrate; 0 without one."""
        return float(self.board.substrate.height) if self.board else 0.0

    def wave(self, width: float, f: float) -> Wave:
        assert self.board is not None
        board = self.board
        if not (isinstance(width, float) and isinstance(f, float)):
            return MEDIA[board.medium].single(width, board.slot, board.substrate, f)
        if (width, f) not in self._waves:
            self._waves[width, f] = MEDIA[board.medium].single(width, board.slot, board.substrate, f)
        return self._waves[width, f]

    def width(self, impedance: float, f: float) -> float:
        """The width nearest to this impedance that the board can give, whatever the limits."""
        assert self.board is not None
        if (impedance, f) not in self._widths:
            self._widths[impedance, f] = read_width(self.board, impedance, f)
        return self._widths[impedance, f]

    def wavelength(self, width: float, f: float) -> float:
        return 2 * math.pi / float(np.imag(self.wave(width, f).gamma))

    def quarter_wave(self, f: float) -> float:
        """The longest that one can be: on the narrowest strip, or in air without a board."""
        return (self.wavelength(self.limits.min_width, f) if self.board else C0 / f) / 4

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

    @cached_property
    def _widths(self) -> dict[tuple[float, float], float]:
        """A family asks for the same few many times."""
        return {}

    @cached_property
    def _waves(self) -> dict[tuple[float, float], Wave]:
        return {}
