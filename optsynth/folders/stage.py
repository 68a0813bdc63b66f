"""The hidden folder through which a run's files come (`new/`) and those before them go (`old/`)."""

import os
import re
import secrets
import shutil
from pathlib import Path

from optsynth.folders.kept import Kept
from optsynth.folders.ledger import DESIGN, STAGE_PREFIX, Ledger, checksum_at, is_copy

NEW, OLD = "new", "old"
# Release 0.1.0 staged numbered files in place of the two folders.
_ENTRY, _NEW_ENTRY = re.compile(rf"({NEW}|{OLD})\d*"), re.compile(rf"{NEW}\d*")


def make_stage(folder: Path) -> Path:
    # Not by `mkdtemp`: on Windows, files would carry its private permissions out with them.
    stage = folder / f"{STAGE_PREFIX}{secrets.token_hex(4)}"
    stage.mkdir()
    return stage


def stages_in(folder: Path) -> list[Path]:
    """Those that killed runs have left. A folder of the user's with such a name holds other things."""
    folders = (path for path in folder.glob(f"{STAGE_PREFIX}*") if path.is_dir() and not path.is_symlink())
    entries = {path: os.listdir(path) for path in folders}
    return sorted(path for path, names in entries.items() if not names or any(map(_ENTRY.fullmatch, names)))


def departed(stage: Path) -> dict[str, Path]:
    """All in it but our new files, each by the name that it had in the result folder, where that is known."""
    found = {}
    for path in stage.rglob("*"):
        top = path.relative_to(stage).parts[0]
        if _NEW_ENTRY.fullmatch(top) or (path.is_dir() and not path.is_symlink()):
            continue
        home = stage / OLD if stage / OLD in path.parents else stage
        found[path.relative_to(home).as_posix()] = path
    return found


def dissolve(stage: Path, ledger: Ledger, kept: Kept) -> None:
    """Removes the stage, once all that the ledger does not vouch for is kept.

    Files are judged here, out of the user's reach, so that not even a change at the last moment is lost.
    """
    folder, files = stage.parent, departed(stage)
    foreign = [
        name for name, path in files.items() if checksum_at(path) not in ledger.checksums.get(name, ())
    ]
    if DESIGN in foreign and files[DESIGN].is_file():  # it must still open where it is kept
        text = files[DESIGN].read_text("utf-8", "replace")
        for name in filter(is_copy, ledger.checksums):
            copy = files.get(name, folder / name)
            if name in text and name not in foreign and copy.is_file():
                kept.copy(copy, folder / name)
    for name in foreign:
        kept.take(files[name], folder / name)
    shutil.rmtree(stage, ignore_errors=True)
