"""The `optsynth` command, and its exit status: 0 goals met, 1 not met, 2 bad input, 3 anything else."""

import gc
import os
import signal
import sys
from typing import Annotated

import typer

from optsynth import __version__
from optsynth.cli.batch import batch
from optsynth.cli.board import board
from optsynth.cli.design import analyze, design, estimate_yield, retune, verify
from optsynth.cli.fit import FitCommand, fit
from optsynth.cli.line import line
from optsynth.cli.pulse import pulse
from optsynth.cli.starting import init, schema
from optsynth.errors import SpecError, ToolError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for command in (
    init,
    design,
    analyze,
    estimate_yield,
    batch,
    verify,
    board,
    retune,
    pulse,
    line,
    fit,
    schema,
):
    app.command(command.__name__.removeprefix("estimate_"), cls=FitCommand if command is fit else None)(
        command
    )


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"optsynth {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """From a YAML spec to an optimised RF circuit, its layout and its yield."""


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that clean-ups run
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Most of a run is imports, whose objects live to the end: searching them for cycles costs a tenth of it.
    gc.set_threshold(100_000)
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)


def run(arguments: list[str]) -> int:
    try:
        app(arguments, prog_name="optsynth")
    except SystemExit as end:
        if end.code in (None, 0, 1, 2):
            return int(end.code or 0)
        return _fail("interrupted", 3)
    except SpecError as error:
        return _fail(str(error), 2)
    except ToolError as error:
        return _fail(str(error), 3)
    except Exception as error:
        if os.environ.get("OPTSYNTH_DEBUG"):
            raise
        return _fail(f"internal fault, {type(error).__name__}: {error}\nOPTSYNTH_DEBUG=1 shows where.", 3)
    return 0


def _fail(message: str, status: int) -> int:
    print(f"error: {message}", file=sys.stderr)
    return status
