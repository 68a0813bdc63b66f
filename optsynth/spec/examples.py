"""The example specs and the goal sets that come with the program, in a checkout and in the wheel."""

from pathlib import Path

from optsynth.errors import SpecError
from optsynth.spec.text import unknown

_PACKAGE = Path(__file__).resolve().parents[1]


def data_folder(name: str) -> Path:
    """The folder `specs` or `objectives`."""
    installed = _PACKAGE / "data" / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


def examples() -> dict[str, Path]:
    """Example specs and studies by name. Their subcircuits lie in a folder below."""
    return {path.stem: path for path in sorted(data_folder("specs").glob("*.yaml"))}


def find_example(name: str) -> Path:
    known = examples()
    found = known.get(name.lower().removesuffix(".yaml"))
    if found is None:
        raise SpecError(unknown("example", name, known))
    return found


def files_of(example: Path) -> dict[str, bytes]:
    """The example and all that it needs, by their paths from its folder.

    Examples name their loads, base specs and subcircuits by such paths, after a space.
    """
    folder = example.parent
    paths = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    found, pending = {}, [example.name]
    while pending:
        name = pending.pop()
        found[name] = paths[name].read_bytes()
        pending += [other for other in paths.keys() - found.keys() if f" {other}".encode() in found[name]]
    return dict(sorted(found.items()))


def goal_sets() -> dict[str, Path]:
    return {path.stem: path for path in sorted(data_folder("objectives").glob("*.yaml"))}
