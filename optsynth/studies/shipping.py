"""Packs orders for a worker that may run on another system, or on another version of Python."""

import io
import pickle
from collections.abc import Sequence
from pathlib import Path, PurePath, PurePosixPath, PureWindowsPath
from typing import Any, Self

from optsynth.studies.rows import Order


class _SendersPath:
    """A full path on the machine that runs the study. A worker can name it in a result, but not open it."""

    def absolute(self) -> Self:
        return self

    def resolve(self) -> Self:
        return self


class _PosixPath(_SendersPath, PurePosixPath):
    pass


class _WindowsPath(_SendersPath, PureWindowsPath):
    pass


class _Packer(pickle.Pickler):
    """A `WindowsPath` cannot be made on Linux, nor a `PosixPath` on Windows, and their module has moved."""

    def reducer_override(self, value: Any) -> Any:
        if not isinstance(value, PurePath):
            return NotImplemented
        full = value.absolute() if isinstance(value, Path) else value
        return _WindowsPath if isinstance(full, PureWindowsPath) else _PosixPath, (str(full),)


def pack(orders: Sequence[Order]) -> bytes:
    """For `pickle.loads`."""
    packed = io.BytesIO()
    _Packer(packed).dump(orders)
    return packed.getvalue()
