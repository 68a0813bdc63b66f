"""Whether a goal makes sense for its circuit. A goal that every design meets is a slip of the sign."""

from collections.abc import Iterator, Sequence
from math import log10

from optsynth.goals.goal import Goal, Measure
from optsynth.goals.measures import MOST_AXIAL_RATIO
from optsynth.network.terminations import PairPin, Termination

Cause = tuple[str, str]
"""The key at fault, and what is wrong with it."""

_USUAL_VSWR = 3.0  # the most that is commonly asked for


def goal_faults(goal: Goal, ports: int, states: int, has_gain: bool, in_set: bool) -> Iterator[Cause]:
    measure, name = goal.measure, goal.measure.text
    if measure.kind in ("noise_figure", "mu", "k") and ports != 2:
        yield "measure", f"{name} belongs to a two-port, and this circuit has {_counted(ports, 'port')}"
    elif (port := 1 + max(max(term.row, term.column) for term in measure.terms)) > ports:
        yield "measure", f"{name} names port {port}, but this circuit has {_counted(ports, 'port')}"
    elif (state := 1 + max(term.state for term in measure.terms)) > states:
        yield "measure", f"{name} names state {state}, but this circuit has {_counted(states, 'state')}"
    elif measure.over == measure.term:
        yield "measure", f"{name} compares a parameter with itself"
    elif goal.min is not None and goal.max is not None and goal.min >= goal.max:
        yield "min", "must lie below max" + (": give a range to aim for" if goal.min == goal.max else "")
    elif measure.kind == "phase":
        if goal.min is None or goal.max is None:
            yield "measure", "a phase needs both min and max, since it wraps around"
        elif goal.max - goal.min >= 360:
            yield "max", "min and max are 360 deg or more apart, so every phase lies between them"
    elif measure.kind == "vswr":
        if goal.max is not None and goal.max <= 1:
            yield "max", "must lie above 1, the VSWR of a perfect match"
        elif goal.max is None and goal.min is not None and goal.min <= 1:
            yield "min", "a VSWR is never below 1, so every design would pass"
    elif measure.kind == "noise_figure" and goal.max is not None and goal.max <= 0:
        yield "max", "a noise figure is never below 0 dB"
    elif measure.kind == "axial_ratio":
        if goal.max is not None and goal.max <= 0:
            yield "max", "must lie above 0 dB, the axial ratio of a perfect circle"
        elif goal.max is None and goal.min is not None and goal.min <= 0:
            yield "min", "an axial ratio is never below 0 dB, so every design would pass"
        elif max(goal.min or 0.0, goal.max or 0.0) >= MOST_AXIAL_RATIO:
            yield (
                "measure",
                f"an axial ratio is given as {MOST_AXIAL_RATIO:g} dB at most, so its limits must lie below that",
            )
    elif measure.kind == "excess_loss":
        if ports < 2:
            yield "measure", f"{name} needs another port for the power to reach"
        elif goal.max is not None and goal.max <= 0:
            yield "max", f"{name} is a loss, so it is above 0 dB"
    elif measure.kind == "resistance" and not has_gain:
        if goal.max is not None and goal.max < 0:
            yield "max", "a passive circuit's resistance is never below 0"
        elif goal.max is None and goal.min is not None and goal.min <= 0:
            yield "min", "a passive circuit's resistance is never below 0, so every design would pass"
    elif measure.kind == "magnitude" and measure.over is None:
        yield from _sign_faults(goal, has_gain, in_set)


def far_field_faults(goal: Goal, antennas: int) -> Iterator[Cause]:
    name = goal.measure.text
    if goal.measure.is_far_field and antennas == 0:
        cause = "it takes circuit: {type: patch}, or an element of the kind patch"
        hint = "; for an amplifier's gain, use S21" * (goal.measure.kind == "antenna_gain")
        yield "measure", f"{name} belongs to an antenna, and this circuit has none: {cause}{hint}"
    elif goal.measure.is_far_field and antennas > 1:
        yield (
            "measure",
            f"{name} is given for one patch, and this circuit has {antennas}: arrays are not covered",
        )


def pin_warnings(goals: Sequence[Goal], ports: Sequence[Termination]) -> Iterator[str]:
    """For goals on the match of one pin, which says little of that of its differential port."""
    for measure in (goal.measure for goal in goals):
        is_plain = measure.term.modes == "ss" and measure.over is None and measure.kind != "excess_loss"
        if is_plain and _is_reflection(measure) and isinstance(ports[measure.term.row], PairPin):
            yield (
                f"{measure.text} is that of one pin of a differential port; for the port's own match, "
                "use a mixed-mode measure such as Sdd22"
            )


def _is_reflection(measure: Measure) -> bool:
    term = measure.term
    return term.row == term.column and term.modes[0] == term.modes[1]


def goal_warning(goal: Goal) -> str | None:
    measure = goal.measure
    if measure.kind in ("magnitude", "vswr") and not measure.over and _is_reflection(measure):
        least, most = goal.decibels
        if most is None and least is not None and least < -6:
            return f"the goal on {measure.text} asks for a reflection of at least {least:.3g} dB, not a match"
    return None


def _sign_faults(goal: Goal, has_gain: bool, in_set: bool) -> Iterator[Cause]:
    measure = goal.measure
    least, most = goal.decibels
    reflection = _is_reflection(measure)
    if has_gain and not reflection:
        return
    if least is not None and least > 0 and not has_gain:
        key, size = "min" if measure.sign > 0 else "max", least
        cause = f"a passive circuit has no gain, so {measure.text} is below 0 dB"
    elif most is not None and most > 0 and least is None:
        key, size = "max" if measure.sign > 0 else "min", most
        what = "a reflection" if reflection else "a passive circuit's transmission"
        cause = f"{what} is below 0 dB, so every design would pass"
    else:
        return
    if measure.sign < 0:
        cause = f"{measure.text} is a loss, so it is positive"
    advice = _readings(size, reflection, measure.sign)
    yield key, f"{cause}; " + ("a set's losses, isolation and rejection are positive" if in_set else advice)


def _readings(size: float, reflection: bool, sign: int) -> str:
    """Each thing that the limit may have meant. Turning its sign alone may ask for the very opposite."""
    at_least, at_most = ("max: -", "min: -") if sign > 0 else ("min: ", "max: ")
    if reflection:
        readings = [f"for a return loss of {size:g} dB write {at_least}{size:g} dB"]
    else:
        readings = [
            f"for a loss of at most {size:g} dB write {at_most}{size:g} dB",
            f"for a rejection of {size:g} dB write {at_least}{size:g} dB",
        ]
    if sign > 0 and size < 1:
        readings.append(f"a linear magnitude of {size:g} is {20 * log10(size):.3g} dB")
    elif sign > 0 and reflection and size <= _USUAL_VSWR:
        readings.append("for a VSWR use the measure vswr(i)")
    return "; ".join(readings)


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
