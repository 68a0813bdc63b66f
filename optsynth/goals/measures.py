"""From a response to a goal's value, its margin, and the share of its allowance that is in use.

That share, the error ratio, makes goals comparable: 1 just passes, and -20 log of it is a margin in dB.
docs/search.md has a table of its forms.
"""

from math import log, pi, tanh
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.goals.goal import AnyTerm, Goal
from optsynth.goals.response import Response, delay_step_above
from optsynth.goals.stability import edwards_sinsky, rollett, stability_reserve

NO_ANSWER = 1e30
"""The error ratio where the circuit gives NaN: worse than any other, and still a number."""
MOST_AXIAL_RATIO = 60.0
"""In dB. It stands for that of a linear wave, and of one that turns the wrong way."""

_TINY = 1e-30  # a power ratio of -300 dB: keeps logarithms and their gradients finite at a perfect null
_DB = 10 / log(10)
_MU_SCALE = 0.5  # the change of mu that counts like a factor e in a reflection
_LOOP_SCALE = 0.1  # the same for a loop gain, which is near 1 wherever a FET's gate faces a capacitor
_PHASE_SCALE = 10.0  # the same for a phase, in degrees
_LEAST_OHMS = 1.0  # the same for an impedance whose limit is near 0
_NO_CEILING = -200.0  # dB: stands for a VSWR of 1, which no limit in dB can say


class Criterion(NamedTuple):
    """The static part of a goal. Its limits are data, so that changing them compiles nothing."""

    kind: str
    term: AnyTerm
    over: AnyTerm | None
    form: str


def criterion_of(goal: Goal) -> tuple[Criterion, np.ndarray]:
    """The criterion, and its numbers: a centre or limit, a scale, and the weight."""
    measure = goal.measure
    kind = "magnitude" if measure.kind == "vswr" else measure.kind
    low, high = goal.decibels if kind == "magnitude" else (goal.min, goal.max)
    if low is not None and high is not None:
        form, numbers = "window", ((low + high) / 2, max((high - low) / 2, 1e-300))
    elif kind == "excess_loss" and high is not None:
        form, numbers = "loss", (10 ** (-high / 20), 1.0)
    elif kind == "antenna_gain" and low is not None:
        form, numbers = "floor", (10 ** (low / 20), 1.0)
    elif kind == "axial_ratio" and high is not None:
        form, numbers = "ceiling", (_ratio_of_hands(high), 1.0)
    elif kind == "magnitude":
        if low is None:
            form, numbers = "ceiling", (10 ** ((_NO_CEILING if high is None else high) / 20), 1.0)
        else:
            form, numbers = ("loss" if low < 0 and measure.over is None else "floor"), (10 ** (low / 20), 1.0)
    else:
        limit, sign = (high, 1) if high is not None else (low, -1)
        assert limit is not None
        scales = {"mu": _MU_SCALE, "k": _MU_SCALE, "phase": _PHASE_SCALE, "noise_figure": 2 * limit}
        scales |= {"antenna_gain": 2 * _DB, "loop_gain": _LOOP_SCALE}
        scale = max(abs(limit), _LEAST_OHMS) if measure.unit == "ohm" else scales.get(kind, abs(limit))
        form, numbers = "bound", (limit, sign * max(scale, 1e-15))
    return Criterion(kind, measure.term, measure.over, form), np.array([*numbers, goal.weight])


def complex_error(criterion: Criterion, numbers: Array, response: Response) -> Array:
    """Complex numbers whose size is the error ratio at each frequency.

    They stay smooth through a null, where decibels do not, so that their linear model guides the search.
    """
    return apply_weight(unweighted_error(criterion, numbers, response), numbers[2])


def unweighted_error(criterion: Criterion, numbers: Array, response: Response) -> Array:
    xp = namespace(numbers, response)
    limit, scale, _ = numbers
    if criterion.form == "ceiling":
        error = _ratio(criterion, response) / limit
    elif criterion.form in ("loss", "floor"):
        power = _power_through(criterion, response)
        # What is lost over what gets through: halving a 0.5 dB loss then counts like 3 dB more rejection.
        lost = (xp.maximum(1 - power, 1e-12) / (1 - limit**2)) if criterion.form == "loss" else 1.0
        error = limit * xp.sqrt(lost / power)
    else:
        is_mu = criterion.kind == "mu" and criterion.form == "bound"
        value = (
            stability_reserve(response.bare[:2, :2, 0], limit)
            if is_mu
            else _value(criterion, response, limit)
        )
        error = (value - limit) / scale
        if criterion.form == "bound":
            error = xp.where(error > 0, 1 + error, xp.exp(xp.minimum(error, 0.0)))
    return error.astype(complex)


def apply_weight(error: Array, weight: Array) -> Array:
    """Multiplies a shortfall by the weight, and divides a margin in dB by it. A size of 1 stays 1."""
    xp = namespace(error, weight)
    size = xp.sqrt(_power(error))
    counted = xp.where(size > 1, 1 + (size - 1) * weight, xp.exp(xp.log(size) / weight))
    return error * xp.where(weight == 1, 1.0, counted / size)


def values(goal: Goal, response: Response) -> Array:
    """The measure in its own unit. A phase is given within half a turn of its limits."""
    criterion, numbers = criterion_of(goal)
    if goal.measure.kind == "vswr":
        xp = namespace(response)
        reflection = xp.abs(_ratio(criterion, response))
        return (1 + reflection) / xp.maximum(1 - reflection, 1e-12)
    return goal.measure.sign * _value(criterion, response, numbers[0])


def margins(goal: Goal, value: Array) -> Array:
    """How far inside its limits the value is, in its own unit."""
    xp = namespace(value)
    below = np.inf if goal.max is None else goal.max - value
    return xp.minimum(below, np.inf if goal.min is None else value - goal.min)


def _value(criterion: Criterion, response: Response, centre: Array) -> Array:
    xp = namespace(response)
    if criterion.kind in ("magnitude", "antenna_gain"):
        return _DB * xp.log(_power_through(criterion, response))
    if criterion.kind == "axial_ratio":
        ratio = xp.minimum(xp.sqrt(_power(_ratio(criterion, response))), _ratio_of_hands(MOST_AXIAL_RATIO))
        return 2 * _DB * xp.log((1 + ratio) / (1 - ratio))
    if criterion.kind == "excess_loss":
        return -_DB * xp.log(_power_through(criterion, response))
    if criterion.kind in ("resistance", "reactance"):
        z = response.impedance(criterion.term.row, criterion.term.state)
        return z.real if criterion.kind == "resistance" else z.imag
    if criterion.kind == "phase":
        return centre + _angle(_ratio(criterion, response) * xp.exp(-1j * pi / 180 * centre)) * (180 / pi)
    if criterion.kind == "group_delay":
        assert response.s_above is not None
        turn = _angle(criterion.term.of(response.s) * xp.conj(criterion.term.of(response.s_above)))
        return turn / (2 * pi * (delay_step_above(response.f) - response.f))
    if criterion.kind == "noise_figure":
        assert response.noise_factor is not None
        return _DB * xp.log(xp.maximum(response.noise_factor[0], _TINY))
    if criterion.kind == "loop_gain":
        return xp.zeros(len(response.f)) if response.loop_gain is None else response.loop_gain
    return (rollett if criterion.kind == "k" else edwards_sinsky)(response.bare[:2, :2, 0])


def _power_through(criterion: Criterion, response: Response) -> Array:
    """For an excess loss, the share of the power fed to its port that reaches all the others."""
    if criterion.kind != "excess_loss":
        return _power(_ratio(criterion, response))
    fed, state = criterion.term.row, criterion.term.state
    return sum(_power(response.s[port, fed, state]) for port in range(len(response.s)) if port != fed)


def _ratio(criterion: Criterion, response: Response) -> Array:
    if criterion.kind in ("antenna_gain", "axial_ratio"):
        assert response.far is not None
        return (response.far.wave if criterion.kind == "antenna_gain" else response.far.ratio_of_hands)[0]
    value = criterion.term.of(response.s)
    if criterion.over is None:
        return value
    divisor = criterion.over.of(response.s)
    return value * divisor.conj() / _power(divisor)


def _ratio_of_hands(axial_ratio: float) -> float:
    """The weaker of the two circular waves over the stronger, from an axial ratio in dB."""
    return tanh(axial_ratio / (4 * _DB))


def _power(value: Array) -> Array:
    return value.real**2 + value.imag**2 + _TINY


def _angle(value: Array) -> Array:
    return namespace(value).arctan2(value.imag, value.real + 1e-100)
