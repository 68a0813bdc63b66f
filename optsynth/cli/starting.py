"""`optsynth init` and `optsynth schema`."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from optsynth.errors import SpecError


def init(
    example: Annotated[
        str | None, typer.Argument(help="Leave out to list the examples.", show_default=False)
    ] = None,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="Where the copy goes.")
    ] = Path(),
) -> None:
    """Copy an example spec to start from."""
    from optsynth.spec.examples import examples, files_of, find_example

    if example is None:
        for name, path in examples().items():
            print(f"{name:26} {path.read_text('utf-8').partition(chr(10))[0].lstrip('# ')}")
        return
    source = find_example(example)
    files = files_of(source)
    _add_files(output, files)
    verb = "batch" if "\nspec:" in source.read_text("utf-8") else "design"
    print(
        f"Wrote {', '.join(str(output / name) for name in files)}. Next: optsynth {verb} {output / source.name}"
    )


def _add_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """All or none, and in place of nothing. They are the user's from the start, so no ledger lists them."""
    from optsynth.folders.folder import check_writable

    check_writable(folder)
    made = []
    try:
        missing = {}
        for name, content in files.items():
            target = folder / name
            if not os.path.lexists(target):
                missing[target] = content
            elif not target.is_file() or target.read_bytes() != content:
                raise SpecError(f"{target}: already exists; move it away, or choose another folder with -o")
        for target, content in missing.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            with target.open("xb") as file:
                made.append(target)
                file.write(content)
    except OSError as error:
        for target in made:
            target.unlink()
        raise SpecError(f"{error.filename or folder}: cannot be written: {error.strerror}") from None


def schema() -> None:
    """Print the JSON Schema of a spec."""
    from optsynth.spec.schema import json_schema

    print(json.dumps(json_schema(), indent=1))
