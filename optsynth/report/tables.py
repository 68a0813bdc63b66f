"""A result's goals and dimensions as rows of text, for the terminal and the report alike."""

from optsynth.elements.kinds import KINDS
from optsynth.elements.measured import Measured
from optsynth.goals.verdict import GoalResult
from optsynth.network.netlist import Element, Netlist
from optsynth.spec.units import format_band, format_quantity

GOAL_COLUMNS = ("goal", "band", "limit", "worst", "at", "margin", "")
ELEMENT_COLUMNS = ("element", "kind", "nodes", "values")
_UNSHOWN = ("direction", "fringe", "side", "slices")


def goal_row(goal: GoalResult) -> tuple[str, ...]:
    def shown(value: float) -> str:
        return f"{value:.2f} {goal.unit}" if goal.unit in ("dB", "deg") else format_quantity(value, goal.unit)

    low, high = (
        None if limit is None else format_quantity(limit, goal.unit) for limit in (goal.min, goal.max)
    )
    limit = f"{low} to {high}" if low and high else f"≥ {low}" if low else f"≤ {high}"
    at, verdict = format_quantity(goal.at, "Hz"), "pass" if goal.passed else "FAIL"
    return goal.measure, format_band(goal.band), limit, shown(goal.worst), at, shown(goal.margin), verdict


def element_rows(netlist: Netlist) -> list[tuple[str, ...]]:
    """All elements but the junctions, which have no dimensions of their own."""
    elements = (e for e in netlist.resolved().elements if not e.definition.is_junction)
    return [(e.name, e.kind, " ".join(e.nodes), element_values(e)) for e in elements]


def element_values(element: Element) -> str:
    texts = []
    for key, value in element.keys.items():
        unit = KINDS[element.kind].keys[key].unit
        if isinstance(value, Measured):
            texts.append(value.path.name)
        elif isinstance(value, float | tuple):
            numbers = " to ".join(
                format_quantity(x, unit) for x in (value if isinstance(value, tuple) else (value,))
            )
            texts.append(numbers if key == "value" else f"{key} {numbers}")
        elif key not in _UNSHOWN:
            texts.append(str(value) if key in ("end", "package") else f"{key} {value}")
    return ", ".join(texts)
