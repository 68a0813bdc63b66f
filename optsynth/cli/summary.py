"""A result in the terminal."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from optsynth.goals.verdict import GoalResult
from optsynth.layout.layers import MEASUREMENT, UNFINISHED
from optsynth.network.dc import describe_dc
from optsynth.report.antenna import describe_antenna
from optsynth.report.tables import (
    ELEMENT_COLUMNS,
    ESTIMATE_COLUMNS,
    GOAL_COLUMNS,
    describe_stage_loss,
    format_elements,
    format_estimate,
    format_goal,
    format_key,
)
from optsynth.result import Result, RunnerUp

_FAILED = "bold red"
_WIDTH_IN_A_PIPE = 160  # so that a row of a table stays one line for whatever reads it


def show(result: Result, folder: Path) -> None:
    """The elements, the goals and the runners-up, then all that is to be said, and last the verdict."""
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = _WIDTH_IN_A_PIPE
    console.print(Text(": ".join(filter(None, (result.spec.name, result.label))), "bold"))
    if result.calibration:
        console.print(_table(ESTIMATE_COLUMNS, map(format_estimate, result.calibration.estimates)))
    console.print(_table(ELEMENT_COLUMNS, format_elements(result.netlist)))
    if result.goals:
        console.print(_table(GOAL_COLUMNS, map(_goal_row, result.goals)))
    if result.runners_up:
        console.print(_runners_up_table(result.runners_up, result.basis))
    lines = [Text(f"warning: {warning}", "yellow") for warning in result.warnings]
    for rule, message in result.violations:
        lines.append(
            Text(f"{'no pass' if rule in (MEASUREMENT, UNFINISHED) else 'rule broken'}: {message}", "red")
        )
    for study in (result.calibration, result.yield_study, result.fullwave):
        lines += map(Text, study.summary() if study else ())
    lines.append(Text(describe_dc(result.netlist)))
    if result.stage_loss:
        lines.append(Text(describe_stage_loss(result.stage_loss)))
    if result.antenna:
        lines.append(Text(describe_antenna(result.antenna)))
    lines += map(Text, result.notes)
    lines.append(_verdict(result) + Text(f" Results are in {folder}"))
    for line in lines:
        console.print(line, soft_wrap=True)


def _goal_row(goal: GoalResult) -> list[str | Text]:
    *texts, verdict = format_goal(goal)
    return [*texts, Text(verdict, "green" if goal.passed else _FAILED)]


def _runners_up_table(runners_up: Sequence[RunnerUp], basis: str) -> Table:
    rows = []
    for label, scaled_margin, netlist in runners_up:
        lumped = (element for element in netlist.resolved().elements if element.definition.is_lumped)
        rows.append(
            (label, f"{scaled_margin:.2f} dB", ", ".join(format_key(part, "value") for part in lumped))
        )
    has_parts = any(parts for _, _, parts in rows)
    margin = "least margin" + ", in the circuit model" * (basis == "field")
    return _table(("runner-up", margin, "parts" if has_parts else ""), rows)


def _verdict(result: Result) -> Text:
    if result.is_unfinished:
        return Text.assemble(("UNFINISHED", _FAILED), ": do not build this.")
    if not result.passed:
        is_met = all(goal.passed for goal in result.goals)  # then it is a layout rule that fails it
        return Text.assemble(("FAIL", _FAILED), "." if is_met else f" {result.rests_on.text}.")
    if not result.goals:
        return Text("No goals to judge.")
    return Text.assemble(("PASS", "bold green"), f" {result.rests_on.text}.")


def _table(columns: Sequence[str], rows: Iterable[Sequence[str | Text]]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=True, collapse_padding=True)
    for column in columns:
        table.add_column(column, overflow="fold")
    for row in rows:
        table.add_row(*(Text(cell) if isinstance(cell, str) else cell for cell in row))
    return table
