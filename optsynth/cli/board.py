"""`optsynth board`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from optsynth.cli.running import write_views


class ConnectorName(StrEnum):
    SMA = "sma"
    UFL = "ufl"
    PADS = "pads"


def board(
    design: Annotated[
        Path,
        typer.Argument(metavar="DESIGN", help="A design.yaml, or its result folder.", show_default=False),
    ],
    connector: Annotated[
        ConnectorName, typer.Option(case_sensitive=False, help="SMA end launch, U.FL, or plain pads.")
    ] = ConnectorName.SMA,
    coupons: Annotated[
        bool, typer.Option("--coupons", help="Add the two lines that 'optsynth fit' needs.")
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="Where the files go.", show_default="out/<design>-board"
        ),
    ] = None,
) -> None:
    """Put a design on a board that can be ordered: a KiCad project, Gerbers and a parts list."""
    from optsynth.folders.ledger import FolderKind
    from optsynth.pcb.making import find_design, make_board, was_failed
    from optsynth.pcb.wording import format_notes
    from optsynth.spec.reading import load

    source = find_design(design)
    spec = load(source)
    made = make_board(spec, connector.value, coupons, was_failed(source))
    notes = f"{format_notes(spec.name, made.sections)}  The board is in"
    write_views(made.render_files(), FolderKind.BOARD, spec, source, output, notes)
    raise typer.Exit(0 if made.verdict.passed else 1)
