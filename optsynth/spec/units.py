"""Quantities as people type them, to SI and back. Angles stay in degrees, levels in dB."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from numbers import Real

from optsynth.errors import SpecError
from optsynth.spec.shorthand import NUMBER, spell_out
from optsynth.spec.text import plain, shown

# Decimal factors, so that 2400 MHz and 2.4 GHz are the very same float.
SYMBOLS: dict[str, dict[str, str]] = {
    "m": {"nm": "1e-9", "um": "1e-6", "mm": "1e-3", "cm": "1e-2", "m": "1", "mil": "25.4e-6", "in": "0.0254"},
    "Hz": {"Hz": "1", "kHz": "1e3", "MHz": "1e6", "GHz": "1e9", "THz": "1e12"},
    "ohm": {"mohm": "1e-3", "ohm": "1", "kohm": "1e3", "Mohm": "1e6"},
    "H": {"pH": "1e-12", "nH": "1e-9", "uH": "1e-6", "mH": "1e-3", "H": "1"},
    "F": {"fF": "1e-15", "pF": "1e-12", "nF": "1e-9", "uF": "1e-6", "mF": "1e-3", "F": "1"},
    "s": {"ps": "1e-12", "ns": "1e-9", "us": "1e-6", "ms": "1e-3", "s": "1"},
    "deg": {"deg": "1", "rad": repr(180 / math.pi)},
    "dB": {"dB": "1"},
    "V": {"mV": "1e-3", "V": "1"},
    "A": {"uA": "1e-6", "mA": "1e-3", "A": "1"},
    "S/m": {"uS/m": "1e-6", "mS/m": "1e-3", "S/m": "1", "MS/m": "1e6"},
    "ohm/m": {"ohm/m": "1"},
    "H/m": {"nH/m": "1e-9", "uH/m": "1e-6", "H/m": "1"},
    "F/m": {"pF/m": "1e-12", "nF/m": "1e-9", "F/m": "1"},
    "": {"%": "0.01"},
}
NOUNS = {
    "m": "a length",
    "Hz": "a frequency",
    "ohm": "a resistance",
    "H": "an inductance",
    "F": "a capacitance",
    "s": "a time",
    "deg": "an angle",
    "dB": "a level in dB",
    "V": "a voltage",
    "A": "a current",
    "S/m": "a conductivity",
    "ohm/m": "a resistance per metre",
    "H/m": "an inductance per metre",
    "F/m": "a capacitance per metre",
    "": "a plain number",
}
NEEDS_UNIT = {
    "m": "mm",
    "Hz": "GHz",
    "H": "nH",
    "F": "pF",
    "s": "ns",
    "H/m": "nH/m",
    "F/m": "pF/m",
    "A": "mA",
}

_OUNCE = Decimal("35e-6")  # of copper on a square foot, as board houses round it
_WORDS = {
    "mils": "mil",
    "thou": "mil",
    "inch": "in",
    "inches": "in",
    '"': "in",
    "micron": "um",
    "microns": "um",
    "degree": "deg",
    "degrees": "deg",
    "hertz": "Hz",
    "percent": "%",
}
_EXACT = {symbol: (unit, Decimal(size)) for unit, sizes in SYMBOLS.items() for symbol, size in sizes.items()}
_ANY_CASE = {symbol.lower(): symbol for symbol in _EXACT} | _WORDS
_WRITTEN = {
    **{unit: tuple(sizes) for unit, sizes in SYMBOLS.items()},
    "m": ("um", "mm"),
    "deg": ("deg",),
    "V": ("V",),
    "ohm": ("ohm", "kohm", "Mohm"),
    "F": ("pF", "nF", "uF"),
    "H": ("nH", "uH", "mH"),
    "": (),
}
_QUANTITY = re.compile(rf"([-+]?)\s*({NUMBER})(?:/([1-9]\d*))?\s*([^\d\s.,+-]\S*)?")
_LARGEST = 1e30  # products of a few values must stay finite


def unit_of_symbol(symbol: str) -> tuple[str, Decimal] | None:
    """The SI unit that a symbol such as `mil` or `ghz` measures, and its size in it."""
    # In these two, case alone tells milli from mega.
    if symbol.lower() == "ms/m":
        return _EXACT.get(symbol)
    if symbol.lower().endswith(("ohm", "ohms")):
        prefix = symbol[: symbol.lower().rindex("ohm")]
        return _EXACT.get(prefix.replace("K", "k") + "ohm")
    return _EXACT.get(_ANY_CASE.get(symbol.lower(), ""))


def split_quantity(
    value: object, copper: bool = False, units: Iterable[str] = ()
) -> tuple[float, str | None]:
    """The value in SI and its unit, which is None for a bare number. `copper` allows a thickness in oz.

    `units` are those that would suit here, if that is known: they tell what `10n` is.
    """
    if isinstance(value, str):
        number, unit = _split_text(value, copper, tuple(units) or tuple(SYMBOLS))
    elif isinstance(value, Real) and not isinstance(value, bool):
        number, unit = float(Decimal(value) if isinstance(value, int) else value), None
    else:
        raise SpecError(f"needs a number, not {shown(value)}")
    if not abs(number) < _LARGEST:
        raise SpecError(f"{shown(value)} is not a finite number of a usable size")
    if 0 < abs(number) < 1 / _LARGEST:
        raise SpecError(f"{shown(value)} is too small to use; write 0 if you mean that")
    return number + 0.0, unit


class InSI:
    """Marks a number from Python, which is in SI units and so needs none written."""


def parse_quantity(value: object, unit: str, copper: bool = False) -> float:
    """The value in this SI unit. Lengths, frequencies, L, C and times must name theirs, unless they are 0."""
    number, found = split_quantity(value, copper, [unit])
    if found is None and number != 0 and unit in NEEDS_UNIT and not isinstance(value, InSI):
        raise SpecError(
            f"{shown(value)} has no unit; {NOUNS[unit]} needs one of {', '.join(SYMBOLS[unit])}, "
            f"as in '2.5 {NEEDS_UNIT[unit]}'"
        )
    if found is not None and found != unit:
        raise SpecError(f"{shown(value)} is {NOUNS[found]}, but {NOUNS[unit]} is needed")
    return number


def parse_impedance(value: object) -> complex:
    """Ohm from `50`, `50 Ω`, `15+25j ohm`, `15 + j25 ohm` or `(15 - j25) ohm`."""
    if isinstance(value, complex):
        return complex(parse_quantity(value.real, "ohm"), parse_quantity(value.imag, "ohm"))
    if not isinstance(value, str) or len(value) > 100 or not re.search(r"[ji]", value, re.IGNORECASE):
        return complex(parse_quantity(value, "ohm"))
    imaginary = rf"[ji]\*?({NUMBER})|({NUMBER})\*?[ji]"
    pattern = rf"\(?(?:([-+]?{NUMBER})(ohms?|r)?(?=[-+]))?([-+]?)(?:{imaginary})\)?([km]?ohms?|r)?"
    text = re.sub(r"(?<![\d\s])\s+|\s+(?![\d\s])", "", _decimal_points(plain(value)))
    match = re.fullmatch(pattern, text, re.IGNORECASE)
    if not match:
        raise SpecError(f"{shown(value)} is not an impedance; write it as '15+25j ohm'")
    symbol = match[6] or "ohm"
    real = parse_quantity(f"{match[1] or 0} {match[2] or symbol}", "ohm")
    return complex(real, parse_quantity(f"{match[3]}{match[4] or match[5]} {symbol}", "ohm"))


def format_quantity(value: float, unit: str, digits: int = 4) -> str:
    """For people: `1.64 mm`, `2.45 GHz`."""
    if not math.isfinite(value):
        return f"{value} {unit}".strip()
    return exact_quantity(float(f"{value:.{digits}g}"), unit)


def format_band(band: tuple[float, float]) -> str:
    low, high = (format_quantity(edge, "Hz", 6) for edge in band)
    return low if low == high else f"{low} to {high}"


def exact_quantity(value: float, unit: str) -> str:
    """The shortest text that `parse_quantity` reads back as this very float."""
    number = Decimal(repr(float(value) + 0.0))
    symbols = _WRITTEN.get(unit, ())
    symbol = unit
    if symbols:
        least = Decimal("0.1" if unit == "m" else 1)  # 0.508 mm, but 35 um
        fitting = [s for s in symbols if abs(number) >= least * _EXACT[s][1]]
        symbol = fitting[-1] if fitting else symbols[-1 if unit == "m" and not value else 0]
        number /= _EXACT[symbol][1]
    number = number.normalize()
    return f"{number:{'f' if -6 <= number.adjusted() < 9 else 'e'}} {symbol}".strip()


@lru_cache(maxsize=4096)
def _split_text(value: str, copper: bool, units: tuple[str, ...]) -> tuple[float, str | None]:
    match = _QUANTITY.fullmatch(spell_out(_decimal_points(plain(value)), units)) if len(value) < 100 else None
    if not match:
        raise SpecError(f"{shown(value)} is not a number, or a number with a unit")
    number, symbol = Decimal(match[1] + match[2]) / int(match[3] or 1), match[4]
    if symbol is None:
        return float(number), None
    if symbol.lower() == "oz":
        if not copper:
            raise SpecError(f"{shown(value)}: oz measures only the thickness of copper")
        return float(number * _OUNCE), "m"
    found = unit_of_symbol(symbol)
    if found is None:
        known = f"; {NOUNS[units[0]]} takes {', '.join(SYMBOLS[units[0]])}" if len(units) == 1 else ""
        hint = known if symbol.isascii() else "; save the file as UTF-8"
        raise SpecError(f"unknown unit {shown(symbol)} in {shown(value)}{hint}")
    return float(number * found[1]), found[0]


def _decimal_points(text: str) -> str:
    """A decimal comma as a point, unless it may as well separate thousands."""
    if match := re.search(r"(?<![\d.,])([1-9]\d{0,2}),(\d{3})(?![\d.,])", text):
        raise SpecError(
            f"the comma in {shown(text)} is ambiguous; write {match[1]}.{match[2]} or {match[1]}{match[2]}"
        )
    return re.sub(r"(?<=\d),(?=\d)", ".", text)
