"""Replaces the files of one run by those of the next, all or none, and loses nothing of the user's."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from optsynth.errors import SpecError
from optsynth.folders.kept import MOST_NAMED, Kept
from optsynth.folders.ledger import (
    COPIES,
    MANIFEST,
    FolderKind,
    Ledger,
    checksum,
    checksum_at,
    is_copy,
    read_ledger,
    source_name,
    write_ledger,
)
from optsynth.folders.moving import is_held_open, move_all
from optsynth.folders.stage import NEW, OLD, departed, dissolve, make_stage, stages_in
from optsynth.phrases import format_names

Planned = Mapping[str, bytes | None]
"""Files by name, with their content where it is known before the work."""

_ELSEWHERE = "choose another folder with -o"


def check_writable(folder: Path) -> None:
    """Raises SpecError unless this is a folder that can be written to, or can be made one."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not os.path.isdir(existing):
        what = "a file" if os.path.exists(existing) else "a broken link"
        raise SpecError(f"{existing}: is {what}, but the results need a folder; {_ELSEWHERE}")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise SpecError(f"{existing}: cannot be written to; {_ELSEWHERE}")


class ResultFolder:
    """The folder of a run that reads `inputs`. Whoever writes must hold its lock, and then call `kept.tell`.

    A file is removed only if the ledger has its checksum. Any other that must make way goes to `kept`.
    """

    def __init__(
        self, path: Path, kind: FolderKind, inputs: Sequence[Path] = (), kept: Kept | None = None
    ) -> None:
        self.path, self.kept = path, kept or Kept(path)
        self._kind, self._inputs = kind, inputs

    def check(self, planned: Planned) -> None:
        """Before the work: raises SpecError if `write` would, or would move a file that was never ours."""
        with self._explained():
            ledger = self._checked_ledger(planned)
            recorded = ledger.present(self.path)
            occupied = self._occupied(self._to_write(planned), recorded)
        if foreign := [name for name in occupied if name not in recorded]:
            others = f" (nor {format_names(foreign[1:], MOST_NAMED)})" * (len(foreign) > 1)
            raise SpecError(
                f"{self.path / foreign[0]}: would be replaced, but optsynth did not write it{others}; "
                f"move {'them' if others else 'it'} away, or {_ELSEWHERE}"
            )

    def write(self, files: Mapping[str, bytes], source: Path | None = None) -> None:
        """Puts these in place of the earlier run's. On any failure or interrupt, those are put back.

        The manifest leaves first and comes last, so that it never stands beside another run's files. In
        between, the ledger holds both runs, so that the next one can clear up after a kill.
        """
        with self._explained():
            ledger = self._checked_ledger(files)
            self.path.mkdir(parents=True, exist_ok=True)
            self.tidy()
            recorded = {n: known for n, known in ledger.present(self.path).items() if not self._is_input(n)}
            fresh = {name: files[name] for name in self._to_write(files)}
            leaving = [*self._occupied(fresh, recorded), *self._stale(files, recorded)]
            arriving = {name: [checksum(content)] for name, content in fresh.items()}
            staying = {name: known for name, known in recorded.items() if name not in leaving}
            both = {name: recorded.get(name, []) + arriving.get(name, []) for name in recorded | arriving}
            origin = source_name(source, self.path) if source else None
            after = Ledger(self._kind, origin, staying | arriving)
            self._swap(fresh, leaving, ledger, after._replace(checksums=both))
            write_ledger(self.path, after)
            if any(map(is_copy, leaving)):
                with suppress(OSError):
                    (self.path / COPIES).rmdir()

    def clear(self, unchanged: Iterable[str] = ()) -> None:
        """Removes the run, and the folder if it is then empty. The caller vouches for the files `unchanged`."""
        with self._explained():
            ledger = read_ledger(self.path)
            if not ledger.checksums and not stages_in(self.path):
                return
            if vouched := {name: [found] for name in unchanged if (found := checksum_at(self.path / name))}:
                write_ledger(self.path, ledger._replace(checksums={**ledger.checksums, **vouched}))
        self.write({})
        with suppress(OSError):
            self.path.rmdir()

    def tidy(self) -> None:
        """Clears up after runs that were killed."""
        with self._explained():
            for stage in stages_in(self.path):
                dissolve(stage, read_ledger(self.path), self.kept)

    def _checked_ledger(self, planned: Planned) -> Ledger:
        """Raises SpecError for what keeping a file cannot mend."""
        check_writable(self.path)
        ledger = read_ledger(self.path)
        recorded = ledger.present(self.path)
        if ledger.kind not in (None, self._kind):
            found = format_names(sorted(recorded), MOST_NAMED)
            raise SpecError(
                f"{self.path}: holds the results of a {ledger.kind} ({found}), which a "
                f"{self._kind} must not replace; remove them, or {_ELSEWHERE}"
            )
        names = self._to_write(planned)
        for name in names:
            path = self.path / name
            check_writable(path.parent)
            if path.is_dir():
                raise SpecError(f"{path}: is a folder, where a result file must go; {_ELSEWHERE}")
            if self._is_input(name):
                raise SpecError(f"{path}: is an input of this run and would be overwritten; {_ELSEWHERE}")
        for name in dict.fromkeys([*self._occupied(names, recorded), *self._stale(planned, recorded)]):
            if is_held_open(self.path / name):
                raise SpecError(f"{self.path / name}: is open in another program; close it, or {_ELSEWHERE}")
        return ledger

    def _to_write(self, planned: Planned) -> list[str]:
        """All but the inputs and copies that are there already. Those stay whose they were."""
        return [name for name, content in planned.items() if not self._is_in_place(name, content)]

    def _is_in_place(self, name: str, content: bytes | None) -> bool:
        path = self.path / name
        if content is None or not path.is_file():
            return False
        return (is_copy(name) or self._is_input(name)) and path.read_bytes() == content

    def _occupied(self, names: Iterable[str], recorded: Iterable[str]) -> list[str]:
        """The names that are taken, spelt as in the ledger."""
        return [self._spelt(name, recorded) for name in names if os.path.lexists(self.path / name)]

    def _stale(self, planned: Planned, recorded: Mapping[str, list[str]]) -> list[str]:
        """The earlier run's other files. One in `inputs/` that may be the user's stays: a spec may name it."""
        wanted = self._occupied(planned, recorded)
        others = [name for name in recorded if name not in wanted and not self._is_input(name)]
        return [
            name for name in others if not is_copy(name) or checksum_at(self.path / name) in recorded[name]
        ]

    def _spelt(self, name: str, recorded: Iterable[str]) -> str:
        """Where the file system ignores case, the ledger may know this file by another spelling."""
        status = (self.path / name).lstat()
        alike = (other for other in recorded if other.casefold() == name.casefold())
        return next((other for other in alike if os.path.samestat(status, (self.path / other).lstat())), name)

    def _is_input(self, name: str) -> bool:
        path = self.path / name
        return path.exists() and any(source.exists() and path.samefile(source) for source in self._inputs)

    def _swap(self, fresh: Mapping[str, bytes], leaving: Sequence[str], before: Ledger, both: Ledger) -> None:
        stage = make_stage(self.path)
        going = sorted(leaving, key=lambda name: name != MANIFEST)
        coming = sorted(fresh, key=lambda name: name == MANIFEST)
        moves = [(self.path / name, stage / OLD / name) for name in going]
        moves += [(stage / NEW / name, self.path / name) for name in coming]
        try:
            for name, content in fresh.items():
                (stage / NEW / name).parent.mkdir(parents=True, exist_ok=True)
                (stage / NEW / name).write_bytes(content)
            write_ledger(self.path, both)
            move_all(moves)
        except BaseException:
            if not departed(stage):  # else not all could be put back, and the next run sees to it
                shutil.rmtree(stage, ignore_errors=True)
                with suppress(OSError):
                    write_ledger(self.path, before)
            raise
        dissolve(stage, both, self.kept)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            place, cause = error.filename or self.path, error.strerror or error
            raise SpecError(f"{place}: the results cannot be written: {cause}") from None
