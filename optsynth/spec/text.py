"""Text as it really comes: any common encoding and line end, and the characters of word processors."""

import codecs
import re
from collections.abc import Iterable
from pathlib import Path

from optsynth.errors import SpecError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", errors="replace") for b in range(0x80, 0x100)}
_PLAIN = str.maketrans(
    {
        **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"),
        **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " "),
        **dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u00ad"),
        **dict.fromkeys("\u00b5\u03bc", "u"),
        **dict.fromkeys("\u03a9\u2126", "ohm"),
        **dict.fromkeys("\u00b0\u00ba", "deg"),
        **dict.fromkeys("\u00d7\u00b7", "*"),
        **{chr(0xFF01 + i): chr(0x21 + i) for i in range(94)},  # full-width forms
        "\u00bd": " 1/2",
        "\u00bc": " 1/4",
    }
)
# The letters of the shortest word in which a slip can be told from another word, such as cpwg from cpw.
_LEAST_TO_SWAP = 3
_LEAST_TO_DROP = 5


def plain(text: str) -> str:
    """A typed value in ASCII: typographic minus signs and spaces, µ, Ω and °."""
    return text.translate(_PLAIN).strip()


def read_bytes(path: Path, most: int) -> bytes:
    try:
        if path.is_dir():
            raise SpecError(f"{path}: is a folder, not a file")
        with path.open("rb") as file:
            content = file.read(most + 1)
    except FileNotFoundError:
        raise SpecError(f"{path}: no such file{_similar_file(path)}") from None
    except SpecError:
        raise
    except (OSError, ValueError) as error:
        raise SpecError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(content) > most:
        raise SpecError(f"{path}: is larger than the limit of {most / 1e6:g} MB")
    return content


def wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, if the text is in one of them."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:200]
    if encoding is None and head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return encoding


def decode(content: bytes, path: Path) -> str:
    """The text with newlines for line ends. Bytes that are not Unicode are taken as Windows-1252."""
    encoding = wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise SpecError(f"{path}: is not a text file, or is cut short") from None
        text = content.decode(errors="surrogateescape").translate(_STRAY_BYTES)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise SpecError(f"{path}: is not a text file")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def is_legacy(content: bytes) -> bool:
    """Whether `decode` has to assume a code page."""
    return b"\0" not in content and content.decode(errors="ignore").encode() != content


def suggestion(word: object, known: Iterable[str]) -> str:
    """The end of a message: the one known word of which this is a mere slip of the keys, else nothing."""
    meant = find_meant(str(word)[:100], known)
    return f"; did you mean '{meant}'?" if meant else ""


def find_meant(word: str, known: Iterable[str]) -> str | None:
    """A word that only looks alike names another thing: RO4003C and RO3003, min_length and max_length.

    So digits and signs must be the same, and no letter may stand in place of another.
    """
    typed = _parts(word)
    meant = {name for name in known if _joined(name) == _joined(word) or _differ_by_slip(typed, _parts(name))}
    return meant.pop() if len(meant) == 1 else None


def _joined(name: str) -> str:
    return re.sub(r"(?<=[a-z])[-_ ](?=[a-z])", "", name.lower())


def _parts(name: str) -> list[str]:
    """Its words, and each other character."""
    return [part.lower() for part in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|.", name)]


def _differ_by_slip(typed: list[str], known: list[str]) -> bool:
    """Whether, in one word, two neighbouring letters are swapped, or one is left out or added."""
    differing = [pair for pair in zip(typed, known, strict=False) if pair[0] != pair[1]]
    if len(typed) != len(known) or len(differing) != 1:
        return False
    short, long = sorted(differing[0], key=len)
    swapped = (long[:i] + long[i + 1] + long[i] + long[i + 2 :] for i in range(len(long) - 1))
    shortened = (long[:i] + long[i + 1 :] for i in range(len(long)))
    return (len(long) >= _LEAST_TO_SWAP and short in swapped) or (
        len(long) >= _LEAST_TO_DROP and short in shortened
    )


def unknown(what: str, word: object, known: Iterable[str]) -> str:
    known = list(known)
    return f"unknown {what} {shown(word)}" + (
        suggestion(word, known) or (f"; choose from {', '.join(known[:40])}" if known else "")
    )


def shown(value: object) -> str:
    """A user's value for a message: short, and with no control characters."""
    if value is None:
        return "nothing"
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else "a list"
    text = str(value).lower() if isinstance(value, bool) else str(value)
    text = escaped(text[:61])
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def escaped(text: str) -> str:
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def _similar_file(path: Path) -> str:
    try:
        entries = list(path.parent.iterdir())
    except OSError:
        return ""
    # Explorer hides the suffix, and Notepad may add one.
    completed = [entry.name for entry in entries if entry.stem == path.name]
    both_suffixes = {f"{path.stem}.yaml", f"{path.stem}.yml"}
    completed += [entry.name for entry in entries if {entry.name, path.name} == both_suffixes]
    return suggestion(completed[0] if len(completed) == 1 else path.name, (entry.name for entry in entries))
