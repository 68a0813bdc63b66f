"""A bounded store of bytes in the user's cache folder. Whatever goes wrong with it, the result is only a miss."""

import contextlib
import hashlib
import hmac
import os
import re
import secrets
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

_DIGEST = hashlib.sha256().digest_size
# An entry or its draft, or a full-wave result as version 0.1.0 named it, which is only left to be trimmed.
_OWN_FILE = r"[0-9a-f]{64}(\.\w+)?|[0-9a-f]{32}-\d+-\d+\.npz"
_PATIENCE, _POLL = 60.0, 0.05  # seconds that a process waits for another, which may have been suspended


class Cache:
    """One subfolder of the cache. Compiled code is run as it is read, so only the user's own entries count.

    Where files do not tell their owner, as on Windows, each entry is signed with a secret of the user's.
    """

    def __init__(self, name: str, most_bytes: int) -> None:
        self._folder = _cache_folder(name)
        self._most_bytes = most_bytes

    def read(self, key: str) -> bytes | None:
        if self._folder is None:
            return None
        path = self._folder / _file_name(key)
        try:
            with path.open("rb") as file:
                if hasattr(os, "geteuid") and os.fstat(file.fileno()).st_uid != os.geteuid():
                    return None
                signature, data = file.read(_DIGEST), file.read()
            if not hmac.compare_digest(signature, _sign(path.name, data)):
                return None
        except OSError:
            return None
        with contextlib.suppress(OSError):
            os.utime(path)
        return data

    @contextlib.contextmanager
    def making(self, key: str) -> Iterator[None]:
        """Within this, other processes wait to make the same entry. Where files have no such lock, none waits."""
        with contextlib.ExitStack() as stack:
            with contextlib.suppress(OSError, ImportError):
                if self._folder and not (self._folder / _file_name(key)).exists():
                    self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                    path = self._folder / f"{_file_name(key)}.lock"
                    file = stack.enter_context(path.open("ab"))
                    stack.enter_context(_removing(path))
                    _wait_for_lock(file)
            yield

    def write(self, key: str, data: bytes) -> None:
        if self._folder is None:
            return
        with contextlib.suppress(OSError):
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            name = _file_name(key)
            with tempfile.NamedTemporaryFile(dir=self._folder, prefix=name + ".", delete=False) as file:
                file.write(_sign(name, data) + data)
            os.replace(file.name, self._folder / name)
        # Also after a failed write, whose remains count like any entry.
        with contextlib.suppress(OSError):
            _trim(self._folder, self._most_bytes)


@contextlib.contextmanager
def _removing(path: Path) -> Iterator[None]:
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            path.unlink()


def _wait_for_lock(file: BinaryIO) -> None:
    import fcntl

    end = time.monotonic() + _PATIENCE
    while time.monotonic() < end:
        with contextlib.suppress(BlockingIOError):
            return fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        time.sleep(_POLL)


def _cache_folder(name: str) -> Path | None:
    """`OPTSYNTH_CACHE` names the folder above it, or is `off`."""
    import platformdirs

    root = os.environ.get("OPTSYNTH_CACHE") or platformdirs.user_cache_dir("optsynth")
    return None if root.lower() == "off" else Path(root) / name


def _trim(folder: Path, most_bytes: float) -> None:
    """Of our own files, keeps as many of the latest used as fit."""
    entries, total = [], 0
    for path in folder.iterdir():
        with contextlib.suppress(FileNotFoundError):  # another run was quicker
            if re.fullmatch(_OWN_FILE, path.name):
                entries.append((path.stat(), path))
    for stat, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        total += stat.st_size
        if total > most_bytes:
            path.unlink(missing_ok=True)


def _sign(name: str, data: bytes) -> bytes:
    """Without a secret this is only a checksum. Raises OSError if the secret cannot be had."""
    secret = b"" if hasattr(os, "geteuid") else _load_secret()
    return hmac.digest(secret, name.encode() + data, "sha256")


def _load_secret() -> bytes:
    """It lies in the user's own profile, which others cannot read, wherever `OPTSYNTH_CACHE` points."""
    import platformdirs

    path = Path(platformdirs.user_data_dir("optsynth")) / "cache-secret"
    if path.exists() and len(secret := path.read_bytes()) == _DIGEST:
        return secret
    secret = secrets.token_bytes(_DIGEST)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(secret)
    return secret


def _file_name(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()
