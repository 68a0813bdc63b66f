"""What goes to whoever designs a row, and what comes back. Neither refers to a file that must be there."""

import os
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from optsynth.digests import PACKAGE, digest, digest_sources
from optsynth.errors import SpecError, ToolError
from optsynth.families.family import source_of
from optsynth.folders.ledger import DESIGN
from optsynth.result import Result
from optsynth.spec.model import Spec

PASS, FAIL, INVALID, ERROR = STATUSES = ("pass", "fail", "invalid", "error")


class Order(NamedTuple):
    number: int
    spec: Spec
    fullwave: bool = False


class Design(NamedTuple):
    """`record` is the row's `result.json`, `files` are the others."""

    record: dict[str, Any]
    files: Mapping[str, bytes]

    @classmethod
    def of(cls, result: Result) -> "Design":
        record = result.to_json()
        record.pop("layout", None)
        if result.drawn_layout:
            record["size"] = [float(side) for side in result.drawn_layout.size]
        return cls(record, {DESIGN: result.spec.to_yaml().encode(), **result.spec.copies()})


class Failure(NamedTuple):
    """A row without a design: `INVALID` by its own fault, or an `ERROR` by ours or the machine's."""

    status: str
    message: str

    @classmethod
    def of(cls, error: Exception) -> "Failure":
        """Raises an error again if it concerns the whole run, or is to be debugged."""
        if isinstance(error, SpecError):
            return cls(INVALID, str(error))
        if isinstance(error, ToolError) or os.environ.get("OPTSYNTH_DEBUG"):
            raise error
        return cls(ERROR, f"internal fault, {type(error).__name__}: {error}")


Answer = tuple[int, Design | Failure]


def fingerprint(spec: Spec, seed: int, fullwave: bool = False) -> str:
    """Of everything that decides a row's design. Two rows with the same one have the same design."""
    parts = {
        "build": build().encode(),
        "seed": b"%d" % seed,
        "fullwave": b"%d" % fullwave,
        "spec": spec.to_yaml().encode(),
        **spec.copies(),
    }
    if source := source_of(spec.family):
        parts["family"] = source.encode()
    return digest(parts)


@cache
def build() -> str:
    """Names this program by its sources."""
    return digest_sources([PACKAGE])
