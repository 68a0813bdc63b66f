"""What the goals ask of a coupler's or a divider's two outputs."""

from optsynth.families.targets import Brief
from optsynth.goals.goal import Goal


def output_phase(brief: Brief, fed: int = 1) -> float | None:
    """The phase of port 2 over port 3 that the goals ask for with this port fed, in degrees."""
    for goal in brief.goals:
        limits = [limit for limit in (goal.min, goal.max) if limit is not None]
        if goal.measure.kind == "phase" and (sign := _ratio_sign(goal, fed)):
            return sign * sum(limits) / len(limits)
    return None


def asks_for_ratio(brief: Brief) -> bool:
    return any(goal.measure.kind == "magnitude" and _ratio_sign(goal, 1) for goal in brief.goals)


def output_limits(brief: Brief, port: int) -> tuple[float | None, float | None]:
    """The tightest floor and ceiling on the transmission from port 1 to this port, in dB."""
    limits = [goal.decibels for goal in brief.goals_on(port, 1)]
    floors, ceilings = ([pair[side] for pair in limits] for side in (0, 1))
    return (
        max((level for level in floors if level is not None), default=None),
        min((level for level in ceilings if level is not None), default=None),
    )


def degrees_apart(first: float, second: float) -> float:
    return abs((first - second + 180) % 360 - 180)


def phase_obstacles(brief: Brief, own: float) -> list[str]:
    """For a circuit whose phase(S21/S31) is `own` by nature."""
    wanted = output_phase(brief)
    if wanted is None or degrees_apart(wanted, own) < 30:
        return []
    others = {90: "type: branchline", -90: "type: lange or coupled_line", 0: "type: ring", 180: "type: ring"}
    nearest = min(others, key=lambda phase: degrees_apart(phase, wanted))
    advice = f"; {others[nearest]} gives {nearest} deg" if nearest != own else ""
    return [f"phase(S21/S31) of this circuit is {own:g} deg, and the goals ask for {wanted:g} deg{advice}."]


def _ratio_sign(goal: Goal, fed: int) -> int:
    """1 for a measure of port 2 over port 3, -1 for the inverse, else 0."""
    paths = [{term.row + 1, term.column + 1} for term in goal.measure.terms]
    return (paths == [{fed, 2}, {fed, 3}]) - (paths == [{fed, 3}, {fed, 2}])
