"""`optsynth batch`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import optsynth
from optsynth.cli.running import AsJson, Output, Overrides, Seed, progress_line

if TYPE_CHECKING:
    from optsynth.studies.running import Batch

_EXIT_STATUS = {"pass": 0, "fail": 1, "invalid": 2, "error": 3}
_WORDS = {"fail": "FAIL", "invalid": "invalid", "error": "in error"}


def batch(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="The YAML study.", show_default=False)],
    output: Output = None,
    device: Annotated[
        str | None,
        typer.Option(metavar="cpu|gpu", help="Where to compute.", show_default="a GPU if there is one"),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
    ] = None,
    fullwave: Annotated[
        bool, typer.Option("--fullwave", help="End each row with the field solver, as 'design' does.")
    ] = False,
    seed: Seed = 0,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Design every row of a study. A run that was stopped goes on where it left off."""
    with progress_line() as progress:
        found = optsynth.batch(
            study,
            output,
            seed,
            overrides=overrides or (),
            device=device,
            scheduler=scheduler,
            progress=progress,
            fullwave=fullwave,
        )
    record = found.to_json()
    for fault in record["faults"]:
        print(f"error: row {fault['row']}: {fault['message']}", file=sys.stderr)
    if unlisted := record["counts"]["invalid"] + record["counts"]["error"] - len(record["faults"]):
        print(f"error: and {unlisted:,} more rows, which the CSV lists", file=sys.stderr)
    print(json.dumps(record, indent=1) if as_json else _summary(found, record["counts"]))
    raise typer.Exit(max(_EXIT_STATUS[row["status"]] for row in found.rows))


def _summary(found: "Batch", counts: dict[str, int]) -> str:
    from optsynth.studies.store import PLOT, TABLE

    solved = sum(row["status"] == "pass" and row["basis"] == "field" for row in found.rows)
    words = {"pass in full-wave simulation": solved, "pass within the circuit model": counts["pass"] - solved}
    words |= {word: counts[status] for status, word in _WORDS.items()}
    shares = ", ".join(f"{count:,} {word}" for word, count in words.items() if count)
    lines = [f"{found.name}: of {len(found.rows):,} rows, {shares}."]
    if passing := [row for row in found.rows if row["status"] == "pass"]:
        best = max(passing, key=lambda row: row["margin"])
        lines.append(
            f"Row {best['row']} has the most margin, {best['margin']:.2f} dB: {found.folder / best['design']}"
        )
    if warned := sum(bool(row["warnings"]) for row in found.rows):
        lines.append(f"warning: {warned:,} of the rows have warnings, in the CSV's last column")
    return "\n".join([*lines, f"Results are in {found.folder / TABLE} and {found.folder / PLOT}"])
