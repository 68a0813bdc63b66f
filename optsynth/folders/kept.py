"""Where files go that stood in a run's way and may hold the user's work."""

import logging
import os
import shutil
from itertools import count
from pathlib import Path

from optsynth.folders.moving import move
from optsynth.phrases import format_names

MOST_NAMED = 10  # a single run's files; a batch may have thousands


def new_folder(parent: Path, word: str) -> Path:
    """Makes `word-1` there, or the first of `word-2`, `word-3`, ... that does not exist."""
    folders = (parent / f"{word}-{number}" for number in count(1))
    while True:
        try:
            (folder := next(folders)).mkdir()
        except FileExistsError:
            continue
        return folder


class Kept:
    """A folder `kept-N` in `root`, made when it is first needed. Files have the place in it that they had in `root`."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._folder: Path | None = None
        self._untold: dict[Path, list[str]] = {}

    def take(self, source: Path, former: Path) -> None:
        """Moves the file `source`, which the user knows as `former`."""
        name = former.relative_to(self._root)
        folder = self._folder_with_room(name)
        move(source, folder / name)
        self._untold.setdefault(folder, []).append(name.as_posix())

    def copy(self, source: Path, former: Path) -> None:
        name = former.relative_to(self._root)
        target = self._folder_with_room(name) / name
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(source, target)

    def tell(self) -> None:
        """Says what was taken since the last time. Unless logging is set up, this goes to standard error."""
        for folder, names in self._untold.items():
            logging.getLogger("optsynth").warning(
                "Moved to %s, since you may have written or changed them: %s",
                folder,
                format_names(sorted(names), MOST_NAMED),
            )
        self._untold.clear()

    def _folder_with_room(self, name: Path) -> Path:
        if self._folder is None or os.path.lexists(self._folder / name):
            self._folder = new_folder(self._root, "kept")
        return self._folder
