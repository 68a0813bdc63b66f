"""A result in the terminal."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from optsynth.report.tables import ELEMENT_COLUMNS, GOAL_COLUMNS, element_rows, element_values, goal_row
from optsynth.result import Result

_STYLES = {"pass": "green", "FAIL": "bold red"}


def show(result: Result, folder: Path) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 160
    console.print(Text(": ".join(filter(None, (result.spec.name, result.label))), "bold"))
    console.print(_table(ELEMENT_COLUMNS, element_rows(result.netlist)))
    if result.goals:
        console.print(_table(GOAL_COLUMNS, map(goal_row, result.goals)))
    if result.runners_up:
        rows = [
            (
                other.label,
                f"{other.scaled_margin:.2f} dB",
                ", ".join(
                    element_values(e).partition(",")[0]
                    for e in other.netlist.resolved().elements
                    if e.definition.is_lumped
                ),
            )
            for other in result.runners_up
        ]
        console.print(_table(("runner-up", "least margin", "parts" * any(row[2] for row in rows)), rows))
    lines = [Text(f"warning: {warning}", "yellow") for warning in result.warnings]
    lines += [Text(f"rule broken: {violation.message}", "red") for violation in result.violations]
    for study in (result.yield_study, result.fullwave):
        lines += map(Text, study.summary() if study else ())
    for text in (*lines, *map(Text, result.notes), _verdict(result) + Text(f" Results are in {folder}")):
        console.print(text, soft_wrap=True)


def _verdict(result: Result) -> Text:
    if not result.passed:
        return Text.assemble(("FAIL.", _STYLES["FAIL"]))
    basis = "in full-wave simulation" if result.fullwave else "within the circuit model"
    return Text.assemble(("PASS", "bold green"), f" {basis}.") if result.goals else Text("No goals to judge.")


def _table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=True, collapse_padding=True)
    for column in columns:
        table.add_column(column, overflow="fold")
    for row in rows:
        table.add_row(*(Text(cell, _STYLES.get(cell, "")) for cell in row))
    return table
