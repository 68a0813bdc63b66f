"""Moves files, all or none, also where another program may hold one open."""

import errno
import os
import shutil
import time
from collections.abc import Callable, Sequence
from pathlib import Path

# Seconds between tries. On Windows, virus scanners and indexers hold a new file open for a moment.
_PAUSES = (0.05, 0.15, 0.4)


def move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        _persist(lambda: os.replace(source, target))
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        shutil.move(source, target)  # a linked folder on another disk


def move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """In this order. On any failure or interrupt, those that were made are undone."""
    begun = []
    try:
        for source, target in moves:
            begun.append((source, target))
            move(source, target)
    except BaseException:
        for source, target in reversed(begun):
            if os.path.lexists(target) and not os.path.lexists(source):
                move(target, source)
        raise


def is_held_open(path: Path) -> bool:
    """Windows refuses to rename a file that is open, even to its own name. Elsewhere this does nothing."""
    try:
        _persist(lambda: os.rename(path, path))
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def _persist(step: Callable[[], None]) -> None:
    for pause in _PAUSES:
        try:
            return step()
        except PermissionError:
            time.sleep(pause)
    return step()
