"""Short names for contents, by which kept work is told from work that has to be done again."""

import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path

PACKAGE = Path(__file__).parent

_HEX_DIGITS = 32  # 128 bits: no two contents will share a name by chance


def digest(parts: Mapping[str, bytes]) -> str:
    """Of named parts in any order. Each goes in with its length, so none can pass for the start of the next.

    Batch folders store these, so the method must stay as it is.
    """
    total = hashlib.sha256()
    for name, content in sorted(parts.items()):
        total.update(f"{name!a} {len(content)} ".encode() + content)
    return total.hexdigest()[:_HEX_DIGITS]


def digest_sources(places: Iterable[Path]) -> str:
    """Of these modules and folders of the package, which may change while its version number stands.

    It is the same wherever the package is installed, and with either kind of line end.
    """
    files = (path for place in places for path in (place.rglob("*.py") if place.is_dir() else [place]))
    modules = (path for path in files if path.stem.isidentifier())  # not an editor's or a system's side files
    return digest({m.relative_to(PACKAGE).as_posix(): m.read_bytes().replace(b"\r", b"") for m in modules})
