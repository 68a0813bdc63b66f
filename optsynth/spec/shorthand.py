"""Values as schematics and parts lists write them: `10n`, `2.4G`, `4p7`, `4R7`. The key supplies the unit."""

import re
from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from optsynth.errors import SpecError
from optsynth.spec.text import plain, shown

NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?"
_LETTER = r"meg|[fpnumkgr]"
_AFTER = re.compile(rf"([-+]?\s*{NUMBER})\s*({_LETTER})", re.IGNORECASE)
_INSIDE = re.compile(rf"([-+]?\s*\d+)({_LETTER})(\d+)\s*(F|H|Hz|ohms?)?", re.IGNORECASE)

_POWERS = {"f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "r": 0, "k": 3, "M": 6, "meg": 6, "g": 9}
# What each letter may stand for, by the unit that is wanted. Where there are two symbols, it is ambiguous.
_SYMBOLS: dict[str, dict[str, tuple[str, ...]]] = {
    "f": {"F": ("fF",)},
    "p": {"F": ("pF",), "H": ("pH",), "s": ("ps",)},
    "n": {"F": ("nF",), "H": ("nH",), "s": ("ns",)},
    "u": {"F": ("uF",), "H": ("uH",), "s": ("us",), "m": ("um",), "S/m": ("uS/m",)},
    "r": {"ohm": ("ohm",)},
    "k": {"ohm": ("kohm",), "Hz": ("kHz",), "": ("e3",)},
    "M": {"ohm": ("Mohm", "mohm"), "Hz": ("MHz",), "S/m": ("MS/m",), "": ("e6",)},
    "meg": {"ohm": ("Mohm",), "Hz": ("MHz",), "S/m": ("MS/m",), "": ("e6",)},
    "m": {"ohm": ("mohm", "Mohm"), "Hz": ("MHz",), "F": ("mF",), "H": ("mH",), "s": ("ms",)},
    "g": {"Hz": ("GHz",)},
}
_LEAST_FEMTO = Decimal("0.001")  # 1e-12 f can only be farads


class Shorthand(NamedTuple):
    """`letter` is in lower case, but for `M`. `unit` is what follows a code such as `4p7F`."""

    number: Decimal
    letter: str
    unit: str = ""

    @property
    def value(self) -> Decimal:
        return self.number.scaleb(_POWERS[self.letter])

    def written(self, value: Decimal) -> str:
        """Another value with the same letter."""
        return f"{float(value.scaleb(-_POWERS[self.letter])):.12g}{self.letter.replace('g', 'G')}"


def find_shorthand(value: object) -> Shorthand | None:
    text = plain(value) if isinstance(value, str) and len(value) < 100 else ""
    if match := _INSIDE.fullmatch(text):
        number, letter, unit = f"{match[1]}.{match[3]}", match[2], match[4] or ""
    elif (match := _AFTER.fullmatch(text)) and match[2] != "F":
        number, letter, unit = match[1], match[2], ""
    else:
        return None
    return Shorthand(Decimal("".join(number.split())), letter if letter == "M" else letter.lower(), unit)


def find_prefixed(value: object) -> Shorthand | None:
    """A shorthand whose size is known whatever its unit is."""
    found = find_shorthand(value)
    return found if found and not found.unit and found.letter not in ("f", "m", "r") else None


def spell_out(text: str, units: Collection[str]) -> str:
    """A shorthand with its unit, which is one of `units`: `4p7` as `4.7 pF`. Other text is returned as it is."""
    found = find_shorthand(text)
    if found is None:
        return text
    number, letter, unit = found
    if unit or letter == "r":
        return f"{number} {letter.replace('meg', 'M').replace('r', '')}{unit or 'ohm'}"
    if letter == "f" and text.endswith("f"):
        if abs(number) < _LEAST_FEMTO or "F" not in units:
            return text
        raise SpecError(
            f"{shown(text)} is ambiguous: f may be femto or farad; write {number} fF or {number} F"
        )
    if letter in ("m", "M") and "m" in units:
        return text  # metres
    symbols = [symbol for unit in units for symbol in _SYMBOLS[letter].get(unit, ())]
    readings = [f"{number:f}{symbol}" if symbol[0] == "e" else f"{number} {symbol}" for symbol in symbols]
    if len(readings) == 1 and letter != "m":
        return readings[0]
    if not readings:
        return text
    cause = (
        f"{letter} may be milli, mega or metres" if letter in ("m", "M") else "nothing here tells its unit"
    )
    raise SpecError(f"{shown(text)} is ambiguous: {cause}; write {' or '.join(readings)}")
