"""Two ends as data sheets write them: `2400-2483.5 MHz`, `DC to 6 GHz`, `[2.4, 2.5 GHz]`."""

import re
from typing import Any

from optsynth.errors import SpecError
from optsynth.spec.shorthand import NUMBER, find_shorthand
from optsynth.spec.text import plain, shown
from optsynth.spec.units import NEEDS_UNIT, parse_quantity

_BARE = rf"{NUMBER}|\d+,\d+"
_END = rf"(?:dc|(?:{_BARE})\s*(?:[a-z]+\d*[a-z]*)?)"
_DASHED = re.compile(rf"({_END})\s*(?<!\de)--?\s*({_END})", re.IGNORECASE)
_WORDED = re.compile(
    rf"(.+?)\s*(?:\sto\s|\.{{2,3}}|…|~)\s*(.+)|({_END})(?:,\s+|(?<=[a-z]),)({_END})", re.IGNORECASE
)
_LONGEST = 200  # characters; the patterns backtrack


def split_span(value: Any) -> list[Any]:
    """The ends that are written here: the items of a list, the two sides of a span, or the one value."""
    ends = list(value) if isinstance(value, list | tuple) else [value]
    if len(ends) != 1 or not isinstance(ends[0], str) or len(ends[0]) > _LONGEST:
        return ends
    text = re.sub(r"^\[(.*)\]", r"\1", plain(ends[0]))
    match = _DASHED.fullmatch(text) or _WORDED.fullmatch(text)
    return [end for end in match.groups() if end] if match else ends


def ends_of(value: Any, unit: str) -> list[Any]:
    """As `split_span`, with the last end's unit lent to a first that needs one."""
    ends = split_span(value)
    if len(ends) != 2:
        return ends
    first, last = (plain(str(end))[:_LONGEST] for end in ends)
    if unit == "Hz" and first.lower() == "dc":
        return [0, ends[1]]
    symbol = _symbol_of(last)
    if not symbol or not re.fullmatch(_BARE, first):
        return ends
    if unit in NEEDS_UNIT:
        return [f"{first} {symbol}", ends[1]]
    if isinstance(value, str) and parse_quantity(f"1 {symbol}", unit) != 1:
        raise SpecError(f"{shown(value)} is ambiguous: give {first} its own unit")
    return ends


def _symbol_of(text: str) -> str:
    if match := re.fullmatch(rf"(?:{_BARE})\s*([^\W\d]+)", text):
        return match[1]
    code = find_shorthand(text)
    return code.letter + code.unit if code else ""
