"""A study's results as one line a row, and as CSV."""

import contextlib
import csv
import io
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from optsynth.errors import SpecError
from optsynth.folders.ledger import DESIGN
from optsynth.spec.shorthand import find_prefixed
from optsynth.spec.units import split_quantity
from optsynth.studies.rows import FAIL, PASS, Design, Failure
from optsynth.studies.store import row_folder
from optsynth.studies.study import Row

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# What a spreadsheet takes for a formula, a number, a date or a truth value; and its own mark of text.
_MISREAD = re.compile(
    rf"\s*[-=+@'＝＋－＠].*|[\d\s.,:/%$()e+-]*\d[\s.%)]*|[\d\s/-]*{_MONTH}[\d\s/-]+|\d+[ /-]{_MONTH}|true|false",
    re.IGNORECASE | re.DOTALL,
)


@dataclass(frozen=True)
class Line:
    """`changes` are as the study gives them. `goals` and `variables` are by their columns' names."""

    number: int
    changes: Mapping[str, Any]
    status: str
    message: str = ""
    margin: float | None = None
    topology: str | None = None
    size: tuple[float | None, float | None] = (None, None)
    yields: tuple[float | None, ...] = (None, None, None)
    goals: Mapping[str, float | None] = field(default_factory=dict)
    variables: Mapping[str, float] = field(default_factory=dict)
    warnings: str = ""
    basis: str | None = None

    @classmethod
    def of(cls, number: int, row: Row, answer: Design | Failure) -> "Line":
        changes = {change.key: change.value for change in row}
        if isinstance(answer, Failure):
            return cls(number, changes, *answer)
        record, study = answer.record, answer.record.get("yield")
        margins = [goal["scaled_margin"] for goal in record["goals"]]
        reasons = [violation["message"] for violation in record["violations"]] + record["notes"]
        return cls(
            number,
            changes,
            PASS if record["passed"] else FAIL,
            "" if record["passed"] else " | ".join(reasons),
            None if None in margins else min(margins),
            record.get("circuit"),
            tuple(record.get("size", (None, None))),
            (study["estimate"], *study["interval"]) if study else (None, None, None),
            {f"goal {n}: {goal['measure']}": goal["worst"] for n, goal in enumerate(record["goals"], 1)},
            {f"variable: {name}": value for name, value in record["variables"].items()},
            " | ".join(record["warnings"]),
            record["basis"],
        )


def quantity_of(key: str, value: Any) -> tuple[float, str | None] | None:
    """A changed value in SI with its unit, if it is a number. Digits that were given as text are not."""
    if key != "name" and (prefixed := find_prefixed(value)):
        return float(prefixed.value), None
    with contextlib.suppress(SpecError):
        number, unit = split_quantity(value, copper=True)
        if key != "name" and (unit is not None or not isinstance(value, str)):
            return (value if isinstance(value, int) else number), unit
    return None


def text_of(value: Any) -> str:
    if isinstance(value, str):
        return value
    return json.dumps(value, ensure_ascii=False).replace('"', "")


def records_of(lines: Sequence[Line], keys: Sequence[str]) -> list[dict[str, Any]]:
    """All have the same columns, with None where a row has no value."""
    goals = dict.fromkeys(name for line in lines for name in line.goals)
    variables = dict.fromkeys(name for line in lines for name in line.variables)
    records = []
    for line in lines:
        found = {
            "status": line.status,
            "margin": line.margin,
            **{name: line.goals.get(name) for name in goals},
            **dict(zip(("yield_estimate", "yield_low", "yield_high"), line.yields, strict=True)),
            **dict(zip(("size_x", "size_y"), line.size, strict=True)),
            "topology": line.topology,
            **{name: line.variables.get(name) for name in variables},
            "design": f"{row_folder(line.number)}/{DESIGN}" if line.status in (PASS, FAIL) else None,
            "basis": line.basis,
            "message": line.message or None,
            "warnings": line.warnings or None,
        }
        asked = {key: _asked(key, line.changes) for key in keys if key != "row"}
        records.append({"row": line.number, **asked, **found})
    return records


def to_csv(records: Sequence[Mapping[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, records[0]))
    writer.writerows(map(_cell, record.values()) for record in records)
    return text.getvalue().encode("utf-8-sig", "backslashreplace")  # without the mark, Excel misreads µ and Ω


def _asked(key: str, changes: Mapping[str, Any]) -> Any:
    if key not in changes:
        return None
    quantity = quantity_of(key, changes[key])
    return quantity[0] if quantity else text_of(changes[key])


def _cell(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = " ".join(value.split())
    return f"'{text}" if _MISREAD.fullmatch(text) else text
