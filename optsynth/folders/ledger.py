"""Which files of a folder we wrote, and with what checksums.

The ledger is a file of its own, since it must outlast `result.json`, which is absent while a run writes.
"""

import hashlib
import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple

MANIFEST, DESIGN, COPIES, LEDGER = "result.json", "design.yaml", "inputs", ".optsynth.json"
STAGE_PREFIX = ".writing-"
_NEXT_LEDGER = f"{LEDGER}.new"
# All that release 0.1.0, which kept no ledger, wrote beside `result.json` and `inputs/`.
_FIRST_NAMES = re.compile(
    r"design\.yaml|report\.html|(response|fullwave)\.s\d+p|layout\.(dxf|gbr|drl|svg|kicad_mod)"
    r"|designs\.csv|tradeoff\.png"
)
_RESPONSE_HEAD = b"! optsynth "


class FolderKind(StrEnum):
    """Of the run that a folder holds."""

    SINGLE = "single run"
    BATCH = "batch"
    ROW = "row of a batch"
    BOARD = "board"
    PULSE = "pulse"


class Ledger(NamedTuple):
    """`source` is the spec or study, as `source_name` gives it.

    A file has two checksums while it is being replaced, and none if we wrote it but cannot tell whether it
    has changed since.
    """

    kind: FolderKind | None
    source: str | None
    checksums: Mapping[str, list[str]]

    def present(self, folder: Path) -> dict[str, list[str]]:
        """The entries that are still there. What lies behind a linked folder is never ours."""
        return {name: known for name, known in self.checksums.items() if _lies_in(folder, name)}


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def checksum_at(path: Path) -> str | None:
    """None for a link, which we never write, and for whatever cannot be read as a file."""
    with suppress(OSError):
        if path.is_file() and not path.is_symlink():
            return checksum(path.read_bytes())
    return None


def is_copy(name: str) -> bool:
    """Whether this is the name of a copy of a Touchstone file."""
    return name.startswith(f"{COPIES}/")


def source_name(source: Path, folder: Path) -> str:
    """Relative to the folder, so that a project can be moved."""
    try:
        return Path(os.path.relpath(source.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return source.resolve().as_posix()


def read_ledger(folder: Path) -> Ledger:
    """With what a run without a ledger has written there. The kind and source lapse with the last file."""
    ledger = _stored(folder)
    if checksum_at(folder / MANIFEST) not in ledger.checksums.get(MANIFEST, ()):
        kind, names = _unrecorded(folder)
        checksums = {name: list[str]() for name in names} | dict(ledger.checksums)
        ledger = Ledger(kind or ledger.kind, ledger.source, checksums)
    if all(map(is_copy, ledger.present(folder))):
        return ledger._replace(kind=None, source=None)
    return ledger


def write_ledger(folder: Path, ledger: Ledger) -> None:
    """In one step. A ledger without entries leaves no file."""
    if not ledger.checksums:
        (folder / _NEXT_LEDGER).unlink(missing_ok=True)
        (folder / LEDGER).unlink(missing_ok=True)
        return
    (folder / _NEXT_LEDGER).write_bytes(json.dumps(ledger._asdict(), indent=1).encode() + b"\n")
    os.replace(folder / _NEXT_LEDGER, folder / LEDGER)


def _stored(folder: Path) -> Ledger:
    record = _read_json(folder / LEDGER)
    with suppress(KeyError, TypeError, ValueError, AttributeError):
        checksums = {name: [str(one) for one in known] for name, known in record["checksums"].items()}
        kind, source = record["kind"], record["source"]
        return Ledger(FolderKind(kind) if kind else None, str(source) if source else None, checksums)
    return Ledger(None, None, {})


def _unrecorded(folder: Path) -> tuple[FolderKind | None, list[str]]:
    """The files of release 0.1.0, or of a folder that was copied without its hidden files."""
    if not os.path.lexists(folder / MANIFEST):
        return None, _orphans(folder)
    record = _read_json(folder / MANIFEST)
    if not (record.keys() >= {"format", "version", "passed"} and isinstance(record.get("files"), list)):
        return None, []
    kind = (
        FolderKind.ROW
        if "fingerprint" in record
        else FolderKind.BATCH
        if "complete" in record
        else FolderKind.SINGLE
    )
    listed = [str(name) for name in record["files"]]
    copies = [name for name in listed if is_copy(name) and not _is_original(folder, name)]
    return kind, [MANIFEST, *filter(_FIRST_NAMES.fullmatch, listed), *copies, *_orphans(folder)]


def _orphans(folder: Path) -> list[str]:
    """What a run without a ledger wrote, and no `result.json` lists since a kill or the user took it."""
    if os.path.lexists(folder / LEDGER):
        return []
    was_killed = any(folder.glob(f"{STAGE_PREFIX}*/new[0-9]*"))
    responses = () if os.path.lexists(folder / MANIFEST) else folder.glob("response.s*p")
    if not was_killed and not any(_read(path).startswith(_RESPONSE_HEAD) for path in responses):
        return []
    return sorted(filter(_FIRST_NAMES.fullmatch, os.listdir(folder)))


def _is_original(folder: Path, name: str) -> bool:
    """`files` also lists a measurement of the user's that lay just where its copy would go."""
    return os.fsencode((folder / name).resolve().as_posix()) in _read(folder / DESIGN)


def _lies_in(folder: Path, name: str) -> bool:
    path = folder / name
    if not os.path.lexists(path) or (path.is_dir() and not path.is_symlink()):
        return False
    home = folder.resolve()
    parent = path.parent.resolve()
    return parent.is_relative_to(home) and parent == (home / name).parent


def _read(path: Path) -> bytes:
    with suppress(OSError):
        if path.is_file():
            return path.read_bytes()
    return b""


def _read_json(path: Path) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(record := json.loads(_read(path)), dict):
            return record
    return {}
