"""What the commands that work on a spec share: their options, progress, and the way a run ends."""

import json
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from optsynth.folders.ledger import FolderKind
    from optsynth.result import Result
    from optsynth.spec.model import Spec

SpecPath = Annotated[Path, typer.Argument(metavar="SPEC", help="The YAML spec.", show_default=False)]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="DIR", help="Where the results go.", show_default="out/<file name>"
    ),
]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="The same seed gives the same result.")]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change the spec, as in substrate.height=0.8mm."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")]
Progress = Callable[[str], None]
_PATIENCE = 10.0  # seconds; another run holds the lock only while it writes


def run_on_spec(
    path: Path,
    output: Path | None,
    overrides: list[str] | None,
    as_json: bool,
    verb: "Callable[[Spec, Progress], Result]",
    measured: Sequence[Path] = (),
) -> None:
    """With `measured` files, the run is `retune`."""
    from optsynth.folders.default_folder import default_folder
    from optsynth.folders.ledger import FolderKind
    from optsynth.result.saving import Destination, retuned_folder, spare_folder
    from optsynth.spec.reading import load

    def locate() -> Path:
        return output or (retuned_folder(path) if measured else default_folder(path, FolderKind.SINGLE))

    spec = load(path, overrides or ())
    destination = Destination(spec, locate, path, measured)
    destination.check()
    try:
        with progress_line() as progress:
            result = verb(spec, progress)
    except KeyboardInterrupt as interrupt:
        from optsynth.flow.watching import Interrupted

        # What `retune` searches for on its way is no design for the user's board yet.
        if measured or not isinstance(interrupt, Interrupted):
            raise
        spare = spare_folder(locate())
        result, destination = interrupt.result, Destination(spec, lambda: spare, path)
    try:
        destination.write_or_rescue(result.render_files())
        folder = destination.folder.path
        if as_json:
            print(json.dumps(result.to_json(), indent=1))
            if folder != (output or folder.with_name(path.stem)):
                print(f"Results are in {folder}", file=sys.stderr)
        else:
            from optsynth.cli.summary import show

            show(result, folder)
    finally:
        destination.folder.kept.tell()  # last, where it is seen
    if result.is_unfinished:
        raise KeyboardInterrupt
    raise typer.Exit(0 if result.passed else 1)


def write_views(
    files: Mapping[str, bytes],
    kind: "FolderKind",
    spec: "Spec",
    source: Path,
    output: Path | None,
    message: str,
) -> None:
    """Writes what was made of a design into a folder of its own, whose name ends the message."""
    from optsynth.folders.default_folder import default_folder
    from optsynth.folders.folder import ResultFolder
    from optsynth.folders.locking import locked

    folder = ResultFolder(output or default_folder(source, kind), kind, [source, *spec.input_files])
    folder.check(files)
    try:
        with locked(folder.path, _PATIENCE):
            folder.write(files, source)
        print(message, folder.path)
    finally:
        folder.kept.tell()


@contextmanager
def progress_line() -> Iterator[Progress]:
    """On standard error: a spinner in a terminal, and plain lines in a log."""
    if not sys.stderr.isatty():
        yield lambda message: print(message, file=sys.stderr, flush=True)
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("starting") as status:
        yield lambda message: status.update(Text(message))
