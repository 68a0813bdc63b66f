"""The page's tables, as text."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from optsynth.goals.verdict import GoalResult
from optsynth.layout.text import format_size
from optsynth.network.terminations import Fixed, Load, Termination
from optsynth.report.tables import ELEMENT_COLUMNS, GOAL_COLUMNS, element_rows, element_values, goal_row
from optsynth.spec.tolerances import UNITS
from optsynth.spec.units import format_band, format_quantity
from optsynth.tolerance.interval import Share
from optsynth.tolerance.study import YieldStudy

if TYPE_CHECKING:
    from optsynth.result import Result


class Cell(NamedTuple):
    """`style` is a class of the page. `bar` is the share of the cell to fill."""

    text: str
    style: str = ""
    bar: float | None = None


class Table(NamedTuple):
    columns: Sequence[str]
    rows: list[list[Cell]]


def _table(columns: Sequence[str], rows: Sequence[Sequence[str | Cell]]) -> Table:
    return Table(columns, [[Cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows])


def tightest(goals: Sequence[GoalResult]) -> GoalResult:
    return min(goals, key=lambda goal: (goal.passed, goal.scaled_margin))


def goals_table(result: Result) -> Table:
    """With a full-wave verdict, the circuit model's margins stand beside it."""
    solved = result.fullwave
    modelled = {goal_row(goal)[:3]: goal for goal in solved.circuit_goals} if solved else {}
    rows = []
    for goal in result.goals:
        *texts, margin, verdict = goal_row(goal)
        row = [Cell(texts[0]), *(Cell(text, "figure") for text in texts[1:])]
        row.append(Cell(margin, "figure strong" if goal.passed else "figure fail"))
        if solved:
            other = modelled.get(goal_row(goal)[:3])
            row.append(Cell(goal_row(other)[-2] if other else "", "figure"))
        rows.append([*row, Cell(verdict, verdict.lower())])
    return Table([*GOAL_COLUMNS[:-1], *["in the model"] * bool(solved), ""], rows)


def elements_table(result: Result) -> Table:
    return _table(ELEMENT_COLUMNS, element_rows(result.netlist))


def parts_table(result: Result) -> Table:
    """What has to be bought, with like parts on one row."""
    names: dict[tuple[str, str], list[str]] = {}
    for element in result.netlist.resolved().elements:
        if element.definition.is_bought:
            keys = {key: value for key, value in element.keys.items() if key not in ("via", "state")}
            values = element_values(replace(element, keys=keys))
            names.setdefault((element.kind, values), []).append(element.name)
    rows = [
        (str(len(found)), *part, ", ".join(found))
        for part, found in sorted(names.items(), key=lambda item: item[0][0])
    ]
    return _table(("count", "kind", "part", "elements"), rows)


def runners_up_table(result: Result) -> Table:
    """After the design itself, for comparison."""
    rows: list[list[str | Cell]] = []
    least = min((goal.scaled_margin for goal in result.goals), default=math.nan)
    chosen = (f"this design: {result.label}", least, result.netlist)
    for label, scaled_margin, netlist in (chosen, *result.runners_up) if result.runners_up else ():
        elements = (e for e in netlist.resolved().elements if not e.definition.is_junction)
        values = "\n".join(f"{e.name}: {element_values(e)}" for e in elements)
        margin = Cell(f"{scaled_margin:.2f} dB", "figure" if scaled_margin >= 0 else "figure fail")
        rows.append([label, margin, Cell(values, "lines")])
    return _table(("circuit", "least scaled margin", "values"), rows)


def yield_tables(result: Result, study: YieldStudy) -> tuple[Table, Table]:
    """Each goal's own yield, and the tolerances by rank with the worst corner."""
    goals = [
        (goal.measure.text, Cell(format_band(goal.band), "figure"), Cell(str(share), bar=share.estimate))
        for goal, share in study.goals
    ]
    ranking = []
    for name, share, without in study.ranking:
        key, deviation = name.partition(":")[0], study.worst_corner.deviations[name]
        size = (
            f"{100 * abs(deviation):.3g} %" if key == "parts" else format_quantity(abs(deviation), UNITS[key])
        )
        ranking.append(
            (
                name,
                f"±{size}, {result.spec.tolerances[key].distribution}",
                Cell(f"{100 * share:.0f} %", bar=share),
                Cell(f"about {math.floor(100 * without)} %", "figure"),
                Cell("−+"[deviation > 0] + size, "figure"),
            )
        )
    return (
        _table(("goal", "band", "yield of this goal alone"), goals),
        _table(("tolerance", "limit", "share of the spread", "yield without it", "worst corner"), ranking),
    )


def facts(result: Result) -> Iterator[tuple[str, str]]:
    """What the design stands on, for the head of the page."""
    board, study, ports = result.problem.board, result.yield_study, list(map(_port, result.problem.ports))
    if board:
        er, height, tand, metal = board.substrate[:4]
        sizes = f"{format_quantity(height, 'm')} high, {format_quantity(metal, 'm')} of metal"
        yield "board", f"{board.medium}, εr {er:.4g}, tan δ {tand:.3g}, {sizes}"
    else:
        yield "board", "none: ideal lines"
    if result.layout and result.layout.pieces:
        yield "size", format_size(result.layout.size)
    if len(set(ports)) == 1:
        yield "ports", f"{len(ports)} of {ports[0]}"
    else:
        yield "ports", "; ".join(f"P{number} {port}" for number, port in enumerate(ports, 1))
    if study:
        yield "yield", str(Share(study.estimate, study.interval))


def _port(port: Termination) -> str:
    if isinstance(port, Load):
        return port.data.path.name + f", port {port.port + 1}" * (port.data.ports > 1)
    if isinstance(port, Fixed):
        z = complex(port.z)
        return f"{z.real:.4g}{z.imag:+.4g}j ohm" if z.imag else format_quantity(z.real, "ohm")
    parts = ((port.resistance, "ohm"), (port.inductance, "H"), (port.capacitance, "F"))
    texts = (format_quantity(value, unit) for value, unit in parts if value is not None)
    return (" ∥ " if port.parallel else " + ").join(texts)
