"""Lets one run at a time write into a folder."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from optsynth.errors import SpecError
from optsynth.folders.folder import check_writable

_POLL = 0.05  # seconds


@contextmanager
def locked(folder: Path, patience: float = 0.0) -> Iterator[None]:
    """Makes the folder, and waits so many seconds for another run. The lock ends with the process."""
    check_writable(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SpecError(f"{folder}: cannot be made: {error.strerror}; choose another with -o") from None
    end = time.monotonic() + patience
    while True:
        with ExitStack() as handles:
            if _acquire(folder, handles):
                yield
                return
        if time.monotonic() >= end:
            raise SpecError(f"{folder}: another run is writing here; choose another with -o")
        time.sleep(_POLL)


def _acquire(folder: Path, handles: ExitStack) -> bool:
    """False if another run has the lock. A file system without locks lets every run in."""
    if sys.platform == "win32":
        import msvcrt

        try:  # a folder cannot be locked here; this file goes when its last handle closes
            handle = os.open(folder / ".optsynth.lock", os.O_RDWR | os.O_CREAT | os.O_TEMPORARY)
            handles.callback(os.close, handle)
            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        except OSError as error:
            return not isinstance(error, PermissionError)
    else:
        import fcntl

        try:
            handle = os.open(folder, os.O_RDONLY)
            handles.callback(os.close, handle)
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return not isinstance(error, BlockingIOError)
    return True
