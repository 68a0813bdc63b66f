"""Goals with room for the field solver's own error. A design that meets these meets the user's on the real board."""

from dataclasses import replace
from math import log10

from optsynth.elements.measured import REFERENCE
from optsynth.goals.goal import Goal
from optsynth.goals.problem import DesignProblem
from optsynth.lines.base import C0
from optsynth.network.board import Board

FREQUENCY_ERROR = 0.003
"""How far a resonance may lie from where the solver has it, as a share of its frequency."""

_STRAY_WAVE = 0.005  # in S: what the solver's ports and mesh add to a small reflection, or to a leak
_THICK_BOARD, _ITS_STRAY_WAVE = 0.02, 0.012  # in wavelengths of air; the feeds' radiation grows as its square
_LEAST_ROOM = 0.3  # dB under any ceiling: the solver's error in a coupling or a rejection
_NULL_ROOM = 1.0  # dB under a match or an isolation: what the two solvers commonly differ by there
_RATIO_ROOM = 1.0  # dB under a ratio such as a directivity: that stray wave, on a leak of -28 dB
# At each side of a window: what the two solvers differ by in a coupling and a balance, in dB, and in degrees.
_LEVEL_ERROR, _BALANCE_ERROR, _PHASE_ERROR = 0.15, 0.05, 0.3
_MOST_OF_WINDOW, _MOST_OF_IMPEDANCE = 0.2, 0.15  # the second is a share of its limit or of its window
_GAIN_ERROR = 0.3  # dB on such a board, and in proportion to its height: what an antenna's connector radiates
_AXIAL_RATIO_ERROR = 0.3  # dB: that of its mesh, whose cut corners set the coupling of two modes
# dB: beyond it a goal lies in the solver's noise, and more room would only add sections
_MOST_ROOM, _MOST_ROOM_ON_THICK_BOARD = 1.5, 3.0


def guard(problem: DesignProblem) -> DesignProblem:
    """Each band widened by the error in frequency, each ceiling on a wave lowered, and each window narrowed."""
    goals = tuple(_guard_goal(goal, problem) for goal in problem.goals)
    asked = tuple(goal.band for goal in problem.goals if not goal.measure.is_stability)
    return replace(problem, goals=goals, asked_bands=asked)


def _guard_goal(goal: Goal, problem: DesignProblem) -> Goal:
    if goal.measure.is_stability:  # its band is that of the device's data, and has no edge to keep off
        return goal
    low, high = goal.band
    goal = replace(goal, band=(low * (1 - FREQUENCY_ERROR), high * (1 + FREQUENCY_ERROR)))
    measure = goal.measure
    if measure.unit == "ohm":
        return _narrow_impedance(goal)
    if measure.is_far_field:
        return _narrow_far_field(goal, problem.board)
    if goal.min is not None and goal.max is not None and measure.kind in ("magnitude", "phase"):
        error = _PHASE_ERROR if measure.kind == "phase" else _BALANCE_ERROR if measure.over else _LEVEL_ERROR
        room = min(error, _MOST_OF_WINDOW * (goal.max - goal.min))
        return replace(goal, min=goal.min + room, max=goal.max - room)
    if measure.kind not in ("magnitude", "vswr"):
        return goal
    floor, ceiling = goal.decibels
    if floor is not None or ceiling is None:
        return goal
    if measure.over:
        return _with_ceiling(goal, ceiling - _RATIO_ROOM)
    # A match or an isolation is a null, to which the mesh's error adds. Only radiation gets round a filter.
    is_null = measure.term.row == measure.term.column or len(problem.ports) > 2
    stray = max(_radiated_wave(problem.board, high), is_null * _STRAY_WAVE)
    room = 20 * log10(1 + stray / 10 ** (ceiling / 20))
    most = min(_MOST_ROOM * stray / _STRAY_WAVE, _MOST_ROOM_ON_THICK_BOARD)
    return _with_ceiling(goal, ceiling - max(min(room, most), _NULL_ROOM if is_null else _LEAST_ROOM))


def _radiated_wave(board: Board | None, f: float) -> float:
    if board is None or board.medium == "stripline":
        return 0.0
    return _ITS_STRAY_WAVE * (float(board.substrate.height) * f / C0 / _THICK_BOARD) ** 2


def _narrow_far_field(goal: Goal, board: Board | None) -> Goal:
    low, high = goal.min, goal.max
    thickness = float(board.substrate.height) * goal.band[1] / C0 if board else 0.0
    room = (
        _GAIN_ERROR * thickness / _THICK_BOARD if goal.measure.kind == "antenna_gain" else _AXIAL_RATIO_ERROR
    )
    if high is not None and (low is not None or goal.measure.kind == "axial_ratio"):
        room = min(room, _MOST_OF_WINDOW * (high - (low or 0.0)))
    return replace(goal, min=None if low is None else low + room, max=None if high is None else high - room)


def _narrow_impedance(goal: Goal) -> Goal:
    """Each limit moved inwards by what the stray wave makes of an impedance of that size."""
    low, high = goal.min, goal.max
    allowance = high - low if low is not None and high is not None else max(abs(high or low or 0.0), 1.0)

    def room(limit: float) -> float:
        return min(
            _STRAY_WAVE * (abs(limit) + REFERENCE) ** 2 / (2 * REFERENCE), _MOST_OF_IMPEDANCE * allowance
        )

    return replace(
        goal, min=None if low is None else low + room(low), max=None if high is None else high - room(high)
    )


def _with_ceiling(goal: Goal, decibels: float) -> Goal:
    """In the terms of the goal's own measure."""
    if goal.measure.kind == "vswr":
        reflection = 10 ** (decibels / 20)
        return replace(goal, max=(1 + reflection) / (1 - reflection))
    return replace(goal, max=decibels) if goal.measure.sign > 0 else replace(goal, min=-decibels)
