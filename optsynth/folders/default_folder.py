"""Where results go when no folder is given."""

import os
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from optsynth.folders.ledger import DESIGN, MANIFEST, FolderKind, read_ledger

_OUT = Path("out")


def default_folder(source: Path, kind: FolderKind) -> Path:
    """The first folder for this spec or study that does not hold the results of another."""
    names = _view_names(source, kind) if kind in (FolderKind.BOARD, FolderKind.PULSE) else _names(source)
    folders = (_OUT / name for name in names)
    ledgers = {folder: read_ledger(folder) for folder in _up_to_a_new_one(folders)}
    owners = {folder: folder.resolve() / ledger.source for folder, ledger in ledgers.items() if ledger.source}
    owners = {folder: owner for folder, owner in owners.items() if os.path.exists(owner)}  # others have moved
    own = [folder for folder, owner in owners.items() if owner.samefile(source)]
    free = [folder for folder in ledgers if folder not in owners]
    return next(folder for folder in (*own, *free) if ledgers[folder].kind in (None, kind))


def _names(source: Path) -> Iterator[str]:
    """The file's own name, then with that of its folder, then numbered."""
    home = Path(os.path.abspath(source)).parent
    is_result = source.name == DESIGN and os.path.isfile(home / MANIFEST) and not home.samefile(os.curdir)
    if not is_result:  # every result is called design.yaml, so that name alone says nothing
        yield source.stem
    is_row = is_result and read_ledger(home).kind == FolderKind.ROW
    words = [home.parent.parent.name, home.name] if is_row else [home.name]
    name = "-".join(filter(None, [*words, source.stem]))
    yield name
    yield from (f"{name}-{number}" for number in count(2))


def _view_names(source: Path, kind: FolderKind) -> Iterator[str]:
    """After the design's folder, or after its file where that has a name of its own."""
    stem = Path(os.path.abspath(source)).parent.name if source.name == DESIGN else source.stem
    name = "-".join(filter(None, [stem, kind]))
    yield name
    yield from (f"{name}-{number}" for number in count(2))


def _up_to_a_new_one(folders: Iterator[Path]) -> Iterator[Path]:
    for folder in folders:
        yield folder
        if not os.path.lexists(folder):
            return
