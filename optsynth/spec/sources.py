"""The files that a spec names: found relative to its folder, and each read once."""

import os
import re
from collections.abc import Iterator, Mapping
from copy import copy as shallow_copy
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from optsynth.elements.measured import Measured
from optsynth.errors import SpecError
from optsynth.spec import bounds
from optsynth.spec.document import Document
from optsynth.spec.faults import Faults, sequence
from optsynth.spec.networks import is_network, measured_network
from optsynth.spec.text import read_bytes, shown
from optsynth.spec.touchstone import MeasuredFile, read_touchstone
from optsynth.spec.yaml_text import read_document

TOUCHSTONE_SUFFIX = re.compile(r"\.([syz]\d+p|ts)$", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class UnreadFile(Measured):
    """Stands for a file, or a subfolder, of a folder of parts that could not be read. It holds no data."""

    cause: str = ""

    @classmethod
    def at_path(cls, path: Path, cause: str) -> "UnreadFile":
        return cls(path, np.empty(0), np.empty((0, 2, 2), complex), cause=cause)


class Sources:
    """Share one among the variants of a spec, and they share its measured data."""

    def __init__(self, folder: str | Path = ".") -> None:
        self.folder = Path(folder).resolve()
        self.within: tuple[Path, ...] = ()  # the specs being read as subcircuits, outermost first
        self._measured: dict[tuple[Path, Path | None], MeasuredFile] = {}
        self._documents: dict[Path, Document] = {}

    def inside(self, spec: Path) -> "Sources":
        """For the files that a subcircuit's spec names. All that has been read is shared."""
        inner = shallow_copy(self)
        inner.folder, inner.within = spec.parent.resolve(), (*self.within, spec.resolve())
        return inner

    def locate(self, name: object) -> Path:
        """The absolute path. Backslashes separate folders, unless a file is really named so."""
        if not isinstance(name, str | Path) or not str(name).strip() or "\0" in str(name):
            raise SpecError(f"needs the path of a file, not {shown(name)}")
        path = self.folder / os.path.expanduser(name)
        if not os.path.exists(path):
            path = self.folder / os.path.expanduser(str(name).replace("\\", "/"))
        # Only the folder is resolved: a link's own name may be what tells the number of ports.
        return Path(os.path.realpath(path.parent)) / path.name

    def document(self, path: Path) -> Document:
        if path not in self._documents:
            self._documents[path] = read_document(path)
        return self._documents[path]

    def measured(self, reference: Any) -> MeasuredFile:
        """The data of a path, or of `{file: PATH, copy: PATH}`, where `copy` stands in for a missing file.

        From Python, a scikit-rf `Network` may stand for the path.
        """
        copy = None
        if isinstance(reference, Mapping):
            faults = Faults()
            given = faults.known_keys(reference, ("file", "copy"))
            if "file" not in given:
                faults.add("is missing", "file")
            faults.raise_any()
            reference, copy = given["file"], self.locate(given["copy"]) if "copy" in given else None
        if is_network(reference):
            return measured_network(reference)
        key = self.locate(reference), copy
        if key not in self._measured:
            self._measured[key] = _read_either(*key)
        return self._measured[key]

    def several(self, reference: Any) -> tuple[Measured, ...]:
        """The data of a file or a folder, or of a list of them. A folder's bad files come as `UnreadFile`."""
        listed = reference if isinstance(reference, list | tuple) else [reference]
        found: dict[Path, Measured] = {}
        for entry in sequence(listed, "files", bounds.FOLDER_FILES):
            is_folder = isinstance(entry, str | Path) and os.path.isdir(self.locate(entry))
            files = self._folder(self.locate(entry)) if is_folder else [self.measured(entry)]
            found |= {data.path: data for data in files}
        return tuple(found.values())

    def _folder(self, folder: Path) -> list[Measured]:
        closed: list[OSError] = []
        paths = list(islice(_touchstone_files(folder, closed), bounds.FOLDER_FILES + 1))
        causes = {Path(e.filename): f"{e.filename}: cannot be read: {e.strerror}" for e in closed}
        if not paths:
            raise SpecError(
                causes.get(folder) or f"{folder}: holds no Touchstone file (.s2p), nor do its subfolders"
            )
        if len(paths) > bounds.FOLDER_FILES:
            raise SpecError(
                f"{folder}: holds more than {bounds.FOLDER_FILES} Touchstone files; list the subfolders to use"
            )
        files: list[Measured] = []
        for path in paths:
            try:
                files.append(self.measured(path))
            except SpecError as error:
                causes[path] = str(error)
        return files + [UnreadFile.at_path(path, cause) for path, cause in causes.items()]


def _touchstone_files(folder: Path, closed: list[OSError]) -> Iterator[Path]:
    """At any depth, in the order of their names. Hidden entries and folders of results hold no parts."""
    seen = set()
    for parent, folders, names in os.walk(folder, onerror=closed.append, followlinks=True):
        real = os.path.realpath(parent)
        holds_results = Path(parent) != folder and {"design.yaml", "result.json"} <= set(names)
        if real in seen or holds_results:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        visible = sorted(name for name in names if not name.startswith("."))
        yield from (Path(parent, name) for name in visible if TOUCHSTONE_SUFFIX.search(name))


def _read_either(path: Path, copy: Path | None) -> MeasuredFile:
    if copy is None or not os.path.isfile(copy):
        return read_touchstone(path)
    if not os.path.isfile(path):
        return read_touchstone(copy)
    data = read_touchstone(path)
    if data.content != read_bytes(copy, bounds.TOUCHSTONE_BYTES):
        changed = f"{path} is used, and is no longer the same as its copy {copy}"
        return replace(data, warnings=(*data.warnings, changed))
    return data
