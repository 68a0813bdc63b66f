"""`optsynth pulse`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import optsynth
from optsynth.cli.running import Overrides, write_views
from optsynth.errors import SpecError


def _time_option(text: str, default: str) -> Any:
    return typer.Option(help=text, metavar="TIME", show_default=default)


def pulse(
    design: Annotated[
        Path,
        typer.Argument(
            metavar="DESIGN", help="A design.yaml, its folder, or your own netlist.", show_default=False
        ),
    ],
    width: Annotated[str | None, _time_option("Of the pulse, as in 2ns.", "a step")] = None,
    rise: Annotated[str | None, _time_option("From 10 to 90 %.", "one that spans the sweep")] = None,
    duration: Annotated[str | None, _time_option("To show.", "until it has settled")] = None,
    port: Annotated[int, typer.Option(metavar="N", help="Where the generator stands.")] = 1,
    state: Annotated[int, typer.Option(metavar="1|2", help="Of the switches.")] = 1,
    overrides: Overrides = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="Where the files go.", show_default="out/<design>-pulse"
        ),
    ] = None,
) -> None:
    """Plot the voltage at each port after a step or a pulse."""
    from optsynth.folders.ledger import FolderKind
    from optsynth.result.saving import design_in
    from optsynth.transient.files import render_files

    times = {
        name: _read_time(name, text)
        for name, text in (("width", width), ("rise", rise), ("duration", duration))
    }
    source = design_in(design)
    spec = optsynth.load(source, overrides or ())
    waveforms = optsynth.pulse(spec, port=port, state=state, **times)
    lines = [waveforms.title, *(f"warning: {text}" for text in waveforms.warnings), "The waveforms are in"]
    write_views(render_files(waveforms), FolderKind.PULSE, spec, source, output, "\n".join(lines))


def _read_time(name: str, text: str | None) -> float | None:
    from optsynth.spec.units import parse_quantity

    try:
        return None if text is None else parse_quantity(text, "s")
    except SpecError as error:
        raise SpecError(f"--{name}: {error}") from None
