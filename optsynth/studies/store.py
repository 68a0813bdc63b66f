"""The folder of a study's results. Each row stands or falls alone, so a run can be killed at any moment."""

import contextlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from optsynth.digests import digest
from optsynth.errors import SpecError
from optsynth.folders.folder import ResultFolder, check_writable
from optsynth.folders.ledger import DESIGN, MANIFEST, FolderKind, read_ledger
from optsynth.folders.locking import locked
from optsynth.studies.rows import Design

ROWS, TABLE, PLOT = "rows", "designs.csv", "tradeoff.png"
_SEAL = ("fingerprint", "checksum", "files")


def row_folder(number: int) -> str:
    return f"{ROWS}/{number:04}"


class Store:
    """The results of the study at `source`, which reads `inputs`."""

    def __init__(self, folder: Path, inputs: Sequence[Path], source: Path | None = None) -> None:
        self._folder, self._inputs, self._source = folder, inputs, source
        self._summary = ResultFolder(folder, FolderKind.BATCH, inputs)

    def check(self, numbers: Iterable[int]) -> None:
        """Raises SpecError if these rows and their summary would replace an input, or a file of another's."""
        self._summary.check(dict.fromkeys((MANIFEST, TABLE, PLOT)))
        check_writable(self._folder / ROWS)
        for path in self._inputs:
            if path.resolve().is_relative_to((self._folder / ROWS).resolve()):
                raise SpecError(
                    f"{path}: is an input of this run and lies among its results; choose another folder with -o"
                )
        for number in numbers:
            folder = self._folder / row_folder(number)
            if folder.is_symlink():
                raise SpecError(f"{folder}: is a link, where a row must go; remove it, or choose another -o")
            if folder.exists():
                self._row(folder).check(dict.fromkeys((DESIGN, MANIFEST)))

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps a second run out. However it ends, says where the user's files were moved."""
        with locked(self._folder):
            try:
                yield
            finally:
                self._summary.kept.tell()

    def summarise(self, record: Mapping[str, Any], files: Mapping[str, bytes]) -> None:
        """Replaces the files that speak of the whole study."""
        manifest = _json({**record, "files": sorted(files)})
        self._summary.write({**files, MANIFEST: manifest}, self._source)

    def keep(self, wanted: Mapping[int, str]) -> Iterator[tuple[int, Design]]:
        """The rows of earlier runs that have these fingerprints, under their new numbers. All others go."""
        numbers = {row_folder(number): number for number in wanted}
        needed, placed, moved = set(wanted.values()), set(), {}
        for folder in sorted(self._folder.glob(f"{ROWS}/[0-9][0-9][0-9][0-9]*/")):
            if (
                folder.is_symlink()
                or not folder.is_dir()
                or read_ledger(folder).kind not in (None, FolderKind.ROW)
            ):
                continue
            number, record = numbers.get(f"{ROWS}/{folder.name}", 0), _read_record(folder)
            design = _intact(folder, record) if record else None
            if design and record["fingerprint"] == wanted.get(number):
                self._row(folder).tidy()
                placed.add(number)
                yield number, design
                continue
            if design and record["fingerprint"] in needed:
                moved[record["fingerprint"]] = design
            # The seal vouches for a row that has no ledger, as those of release 0.1.0.
            self._row(folder).clear([*design.files, MANIFEST] if design else ())
        self._summary.kept.tell()
        for number, fingerprint in wanted.items():
            if number not in placed and fingerprint in moved:
                self.write(number, fingerprint, moved[fingerprint])
                yield number, moved[fingerprint]

    def write(self, number: int, fingerprint: str, design: Design) -> None:
        seal = dict(zip(_SEAL, (fingerprint, _checksum(design), sorted(design.files)), strict=True))
        files = {**design.files, MANIFEST: _json(design.record | seal)}
        self._row(self._folder / row_folder(number)).write(files)

    def _row(self, folder: Path) -> ResultFolder:
        return ResultFolder(folder, FolderKind.ROW, kept=self._summary.kept)


def _json(record: Mapping[str, Any]) -> bytes:
    return json.dumps(record, indent=1).encode() + b"\n"


def _checksum(design: Design) -> str:
    return digest({**design.files, MANIFEST: json.dumps(design.record).encode()})


def _read_record(folder: Path) -> dict[str, Any]:
    """Empty unless a batch wrote it."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        record = json.loads((folder / MANIFEST).read_bytes())
        inside = all((folder / name).resolve().is_relative_to(folder.resolve()) for name in record["files"])
        if inside and isinstance(record["fingerprint"], str):
            return dict(record)
    return {}


def _intact(folder: Path, record: Mapping[str, Any]) -> Design | None:
    try:
        files = {name: (folder / name).read_bytes() for name in record["files"]}
    except OSError:
        return None
    design = Design({key: value for key, value in record.items() if key not in _SEAL}, files)
    return design if _checksum(design) == record.get("checksum") else None
