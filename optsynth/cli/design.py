"""`optsynth design`, `optsynth analyze`, `optsynth yield` and `optsynth verify`."""

from typing import Annotated

import typer

import optsynth
from optsynth.cli.running import AsJson, Output, Overrides, Seed, SpecPath, run_on_spec

Solver = Annotated[
    str | None, typer.Option(metavar="builtin|openems", help="The field solver.", show_default="builtin")
]


def design(
    spec: SpecPath,
    output: Output = None,
    seed: Seed = 0,
    overrides: Overrides = None,
    as_json: AsJson = False,
    fullwave: Annotated[
        bool | None,
        typer.Option(
            "--fullwave/--no-fullwave",
            help="Insist on the field solver's verdict, or use the circuit model alone.",
            show_default="the field solver wherever it covers the board",
        ),
    ] = None,
    runs: Annotated[
        int | None,
        typer.Option(
            min=1, metavar="N", help="The most layouts to simulate.", show_default="5 to 10 of each size"
        ),
    ] = None,
    solver: Solver = None,
) -> None:
    """Optimise the circuit, verify it, and write the results."""
    if runs and fullwave is False:
        raise typer.BadParameter("counts full-wave runs, and --no-fullwave makes none", param_hint="--runs")
    if solver and fullwave is False:
        raise typer.BadParameter(
            "makes full-wave runs, and --no-fullwave asks for none", param_hint="--solver"
        )
    run_on_spec(
        spec,
        output,
        overrides,
        as_json,
        lambda loaded, progress: optsynth.design(
            loaded, seed, fullwave=fullwave, runs=runs, progress=progress, solver=solver or "builtin"
        ),
    )


def analyze(
    spec: SpecPath,
    output: Output = None,
    seed: Seed = 0,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Verify a cascade or netlist as it stands, and write the results."""
    run_on_spec(spec, output, overrides, as_json, lambda loaded, _: optsynth.analyze(loaded))


def estimate_yield(
    spec: SpecPath,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="Boards to draw.", show_default="the spec's")
    ] = None,
    output: Output = None,
    seed: Seed = 0,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Study the tolerances of a cascade or netlist as it stands."""
    run_on_spec(
        spec,
        output,
        overrides,
        as_json,
        lambda loaded, progress: optsynth.estimate_yield(loaded, samples, seed, progress=progress),
    )


def verify(
    spec: SpecPath,
    fine: Annotated[
        bool, typer.Option("--fine", help="Judge on a finer mesh, and give the change as the uncertainty.")
    ] = False,
    solver: Solver = None,
    output: Output = None,
    seed: Seed = 0,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Simulate the layout with a field solver, and judge the goals on that."""
    run_on_spec(
        spec,
        output,
        overrides,
        as_json,
        lambda loaded, progress: optsynth.verify(
            loaded, seed, fine=fine, progress=progress, solver=solver or "builtin"
        ),
    )
