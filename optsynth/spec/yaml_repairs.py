"""Mends YAML text where what people type or paste is clear, but is not YAML. Lines keep their numbers."""

import contextlib
import re

from ruamel.yaml import YAML, tokens
from ruamel.yaml.error import YAMLError

from optsynth.errors import SpecError
from optsynth.spec.shorthand import NUMBER

_QUOTED = re.compile(r'(^ *|\bname"?: *|[:\[{,-] *)"([^"\n]*)"', re.MULTILINE)
# The escapes that programs write. \xba is none of them: it begins a folder such as \xband.
_ESCAPE = re.compile(r"\\(?:[\\/ ]|n?$|x(?![ab][a-f])[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8})")
_SPACED_QUANTITY = re.compile(r"[-+.\d]+\\[t_][^.\\]*")
_LIST_AND_UNIT = re.compile(r"(\[[-+\d.,eE ]+\]) *((?:[^\W\d]|[%°])[\w/]*)(?= *(?:$|[,\]}#]))", re.MULTILINE)


def repair(text: str, name: str) -> str:
    return _share_units(_escape_windows_paths(_tidy(text, name)))


def _tidy(text: str, name: str) -> str:
    """Without what editors, word processors and web pages slip in, and YAML would trip over."""
    text = re.sub("[\u00a0\u2002\u2003\u2007\u2009\u202f\u3000\x0c]", " ", text)
    text = re.sub("[\u200b\ufeff]|^```\\w* *$", "", text, flags=re.MULTILINE)
    if tab := re.search(r"^ *\t[ \t]*[^\s#]", text, re.MULTILINE):
        line = text.count("\n", 0, tab.start()) + 1
        raise SpecError(f"{name}:{line}: the line is indented with a tab; YAML needs spaces")
    return re.sub("^( *)[\u2013\u2014\u2212] ", r"\1- ", text.replace("\t", " "), flags=re.MULTILINE)


def _escape_windows_paths(text: str) -> str:
    r"""Explorer copies a path in double quotes, where YAML would read the \a of "data\ant.s1p" as a bell."""

    def escape(match: re.Match[str]) -> str:
        before, content = match.groups()
        is_path = not before.startswith("name") and not _SPACED_QUANTITY.fullmatch(content)
        if is_path and "\\" in _ESCAPE.sub("", content):
            return before + '"' + content.replace("\\", "\\\\") + '"'
        return match[0]

    return _QUOTED.sub(escape, text)


def _share_units(text: str) -> str:
    """`[2.4, 2.5] GHz` as `[2.4 GHz, 2.5 GHz]`. Brackets inside a name or a comment are left alone."""
    if not _LIST_AND_UNIT.search(text):
        return text
    list_ends = set()
    with contextlib.suppress(YAMLError, AssertionError, ValueError, OverflowError):  # the parser names these
        for token in YAML(typ="safe", pure=True).scan(text):
            if isinstance(token, tokens.FlowSequenceEndToken):
                list_ends.add(token.end_mark.index)

    def share(match: re.Match[str]) -> str:
        if match.end(1) not in list_ends:
            return match[0]
        # What may be a decimal comma is kept in one piece, so that it is refused as everywhere else.
        return re.sub(rf"\d+,\d+(?![\d.])|{NUMBER}", rf"\g<0> {match[2]}", match[1])

    return _LIST_AND_UNIT.sub(share, text)
