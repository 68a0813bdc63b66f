"""The folder of a single run: checked before the work, and written after it."""

import json
import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

from optsynth.errors import SpecError, ToolError
from optsynth.folders.folder import ResultFolder
from optsynth.folders.kept import new_folder
from optsynth.folders.ledger import DESIGN, MANIFEST, FolderKind, read_ledger
from optsynth.folders.locking import locked
from optsynth.spec.model import Spec

REPORT = "report.html"
_LAYOUTS = ("layout.dxf", "layout.gbr", "layout.kicad_mod", "layout.svg")
_PATIENCE = 10.0  # seconds; another single run holds the lock only while it writes


def response_name(ports: int) -> str:
    return f"response.s{ports}p"


def fullwave_name(ports: int) -> str:
    return f"fullwave.s{ports}p"


def fitted_name(ports: int) -> str:
    return f"fitted.s{ports}p"


def design_in(path: str | Path) -> Path:
    """The design of a result folder. Any other path stays as it is."""
    return Path(path, DESIGN) if os.path.isdir(path) else Path(path)


def retuned_folder(source: Path) -> Path:
    """The default of `retune`: never the design's own folder, nor one with the results of another design."""
    stem = Path(os.path.abspath(source)).parent.name if source.name == DESIGN else source.stem

    def is_free(folder: Path) -> bool:
        kind, origin, _ = read_ledger(folder)
        owner = folder.resolve() / origin if origin else source
        return kind in (None, FolderKind.SINGLE) and (not owner.exists() or owner.samefile(source))

    return next(filter(is_free, (Path("out", f"{stem}-retuned" + f"-{n}" * (n > 1)) for n in count(1))))


def spare_folder(folder: Path) -> Path:
    """For an unfinished design: this folder, or one beside it if that would replace a finished result."""

    def is_free(place: Path) -> bool:
        if not os.path.lexists(place / MANIFEST):
            return place == folder or not os.path.lexists(place)
        with suppress(OSError, ValueError, AttributeError):
            return json.loads((place / MANIFEST).read_bytes()).get("unfinished") is True
        return False

    home = Path(os.path.abspath(folder)) if folder.name in ("", "..") else folder
    others = (home.with_name(f"{home.name}-unfinished" + f"-{n}" * (n > 1)) for n in count(1))
    return next(filter(is_free, chain([folder], others)))


class Destination:
    """Where the results of `spec`, read from `source`, go. `locate` gives the folder as things stand.

    `measured` are the files that the board was fitted to.
    """

    def __init__(
        self,
        spec: Spec,
        locate: Callable[[], Path],
        source: Path | None = None,
        measured: Sequence[Path] = (),
    ) -> None:
        self._spec, self._locate, self._source, self._measured = spec, locate, source, measured
        self.folder = self._choose()

    def check(self) -> None:
        """Raises SpecError if the files that every run on this spec writes cannot go there."""
        ports = len(self._spec.problem().ports)
        names = [DESIGN, MANIFEST, REPORT, response_name(ports)]
        names += [*_LAYOUTS, fullwave_name(ports)] if self._spec.substrate else []
        names += [fitted_name(ports)] if self._measured else []
        self.folder.check({**dict.fromkeys(names), **self._spec.copies()})

    def write(self, files: Mapping[str, bytes]) -> None:
        while True:
            with locked(self.folder.path, _PATIENCE):
                chosen = self._choose()  # a run on another spec may have taken the default folder meanwhile
                if chosen.path == self.folder.path:
                    return self.folder.write(files, self._source)
            self.folder = chosen

    def write_or_rescue(self, files: Mapping[str, bytes]) -> None:
        """If the folder has become unusable during the work, saves elsewhere and raises ToolError."""
        try:
            self.write(files)
        except SpecError as refusal:
            for parent in (self.folder.path, Path(tempfile.gettempdir())):
                try:
                    spare = new_folder(parent, "rescued")
                    ResultFolder(spare, FolderKind.SINGLE).write(files)
                except (OSError, SpecError):
                    continue
                raise ToolError(f"{refusal}\nThe results of this run are in {spare} instead.") from None
            raise

    def _choose(self) -> ResultFolder:
        return ResultFolder(self._locate(), FolderKind.SINGLE, [*self._spec.input_files, *self._measured])
