"""Arithmetic in a spec, from text to expression trees, with dimensions. Nothing is ever executed."""

import math
import re
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import NamedTuple

from optsynth.elements.expression import NAME, Expr, Value, apply
from optsynth.errors import SpecError
from optsynth.spec import bounds
from optsynth.spec.shorthand import NUMBER, find_shorthand
from optsynth.spec.text import plain, shown
from optsynth.spec.units import NOUNS, parse_quantity, split_quantity, unit_of_symbol

Dimension = tuple[float, ...]
"""The powers of `BASES`."""

BASES = ("m", "s", "ohm", "deg", "dB", "V")
DIMENSIONS: dict[str, Dimension] = {
    "": (0, 0, 0, 0, 0, 0),
    **{base: tuple(int(base == other) for other in BASES) for base in BASES},
    "Hz": (0, -1, 0, 0, 0, 0),
    "H": (0, 1, 1, 0, 0, 0),
    "F": (0, 1, -1, 0, 0, 0),
    "S/m": (-1, 0, -1, 0, 0, 0),
    "ohm/m": (-1, 0, 1, 0, 0, 0),
    "H/m": (-1, 1, 1, 0, 0, 0),
    "F/m": (-1, 1, -1, 0, 0, 0),
    "A": (0, 0, -1, 0, 0, 1),
}
UNITS = {dimension: unit for unit, dimension in DIMENSIONS.items()}
PLAIN = DIMENSIONS[""]
_UNIT_OPTIONAL = ("ohm", "deg", "dB", "S/m", "ohm/m")
_MOST_POWER = 4

_PER_METRE = r"(?:[A-Za-z]?[SHF]|ohm)/m\b"
_TOKEN = re.compile(rf"\s*(?:({NUMBER})(\s*(?:{_PER_METRE}|%|{NAME}))?|({NAME}|\*\*|\S))")
SIGNS = {"add": "+", "sub": "-", "mul": "*", "div": "/"}
_OPERATIONS = {sign: op for op, sign in SIGNS.items()}


class Quantity(NamedTuple):
    """`dimension` is None for a bare 0, which suits any. `size` and `depth` are the written-out tree's."""

    value: Value
    dimension: Dimension | None
    size: int = 1
    depth: int = 1


Lookup = Callable[[str], Quantity]


def is_literal(value: object) -> bool:
    """Whether this is one number, with at most a unit, rather than arithmetic or a name."""
    pattern = r"[-+]?\s*[\d.][\d.,]*([eE][-+]?\d+)?(/\d+)?\s*[^\s*/+^(),\d-]*"
    if not isinstance(value, str) or find_shorthand(value):
        return True
    return len(value) < 100 and bool(re.fullmatch(pattern, plain(value)))


def refuse_implied_product(value: object, is_name: Callable[[str], bool]) -> None:
    """`2k` is no shorthand where k is a variable."""
    if not find_shorthand(value):
        return
    number, symbol = re.split(rf"(?<=[\d.])\s*(?![eE])(?={NAME})", plain(str(value)), maxsplit=1)
    if unit_of_symbol(symbol) is None and is_name(symbol):
        raise SpecError(
            f"{shown(value)} is ambiguous, since {symbol} is a name here; write '{number} * {symbol}', "
            "or the value with its whole unit"
        )


def parse_expression(text: str, lookup: Lookup, units: Sequence[str] = ()) -> Quantity:
    """`lookup` gives what a name stands for, or raises SpecError. A term such as `10n` is in one of `units`."""
    parser = _Parser(text, lookup, units)
    try:
        result = parser.sum()
    except RecursionError:
        raise SpecError(f"is nested deeper than the limit of {bounds.EXPRESSION_DEPTH} levels") from None
    if parser.tokens:
        raise parser.unexpected()
    return result


def parse_arithmetic(value: object, unit: str, lookup: Lookup) -> Value:
    """A number or arithmetic that must come out in this unit."""
    if is_literal(value):
        refuse_implied_product(value, partial(_is_name, lookup))
        return parse_quantity(value, unit)
    result = parse_expression(str(value), lookup, [unit])
    if result.dimension not in (None, DIMENSIONS[unit]) and not (
        result.dimension == PLAIN and unit in _UNIT_OPTIONAL
    ):
        raise SpecError(f"{shown(value)} is {_noun(result.dimension)}, but {NOUNS[unit]} is needed")
    return result.value


def _is_name(lookup: Lookup, name: str) -> bool:
    try:
        lookup(name)
    except SpecError:
        return False
    return True


def _noun(dimension: Dimension | None) -> str:
    if dimension is None or dimension in UNITS:
        return NOUNS[UNITS[dimension or PLAIN]]
    return "in " + " ".join(f"{b}^{p:g}" for b, p in zip(BASES, dimension, strict=True) if p)


def product_of(first: Dimension, second: Dimension, power: float = 1) -> Dimension:
    return tuple(a + power * b for a, b in zip(first, second, strict=True))


class _Parser:
    """Recursive descent. A token is (number, unit, other), of which the first or the last is set."""

    def __init__(self, text: str, lookup: Lookup, units: Sequence[str]) -> None:
        self.text, self.lookup, self.units = text, lookup, units
        self.tokens: list[tuple[str, str, str]] = _TOKEN.findall(plain(text))[::-1]
        if re.search(r"(?<![\w.])\d+,\d", plain(text)):
            raise SpecError(f"the comma in {shown(text)} is ambiguous; write a decimal point, or ', '")

    def unexpected(self) -> SpecError:
        what = f"has an unexpected {shown(''.join(self.tokens[-1]))}" if self.tokens else "ends early"
        return SpecError(f"{shown(self.text)} {what}; it may use + - * / ** ( ), max, min and sqrt")

    def take(self, *signs: str) -> str:
        return self.tokens.pop()[2] if self.tokens and self.tokens[-1][2] in signs else ""

    def sum(self) -> Quantity:
        result = self.product()
        while sign := self.take("+", "-"):
            result = self.combine(_OPERATIONS[sign], result, self.product())
        return result

    def product(self) -> Quantity:
        result = self.signed()
        while sign := self.take("*", "/"):
            result = self.combine(_OPERATIONS[sign], result, self.signed())
        return result

    def signed(self) -> Quantity:
        if sign := self.take("+", "-"):
            return self.combine("mul", Quantity(float(sign + "1"), PLAIN), self.signed())
        base = self.atom()
        if not self.take("**", "^"):
            return base
        power = self.signed()
        if power.dimension not in (None, PLAIN) or power.value not in range(-_MOST_POWER, _MOST_POWER + 1):
            raise SpecError(f"a power must be a whole number from -{_MOST_POWER} to {_MOST_POWER}")
        assert isinstance(power.value, float)
        result = Quantity(1.0, PLAIN)
        for _ in range(int(abs(power.value))):
            result = self.combine("mul" if power.value > 0 else "div", result, base)
        return result

    def atom(self) -> Quantity:
        if self.take("("):
            return self.closed(self.sum())
        if not self.tokens or not (self.tokens[-1][0] or re.fullmatch(NAME, self.tokens[-1][2])):
            raise self.unexpected()
        number, symbol, name = self.tokens.pop()
        if number:
            return self.constant(number, symbol)
        if not self.take("("):
            return Quantity(math.pi, PLAIN) if name == "pi" else self.lookup(name)
        arguments = [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        if name == "sqrt" and len(arguments) == 1:
            return self.closed(self.combine(name, *arguments))
        if name in ("max", "min") and len(arguments) > 1:
            return self.closed(reduce(lambda a, b: self.combine(name, a, b), arguments))
        raise SpecError(f"{shown(self.text)}: the functions are sqrt(x), max(x, y, ...) and min(x, y, ...)")

    def constant(self, number: str, spaced_symbol: str) -> Quantity:
        text, symbol = number + spaced_symbol, spaced_symbol.strip()
        if symbol and unit_of_symbol(symbol) is None and not find_shorthand(text):
            raise SpecError(f"unknown unit {shown(symbol)}; a product is written '{number} * {symbol}'")
        refuse_implied_product(text, partial(_is_name, self.lookup))
        # A term need not have the unit of the whole, so m and M stay metres.
        value, unit = split_quantity(text, units=() if unit_of_symbol(symbol) else self.units)
        return Quantity(value, None if unit is None and not value else DIMENSIONS[unit or ""])

    def closed(self, result: Quantity) -> Quantity:
        if not self.take(")"):
            raise self.unexpected()
        return result

    def combine(self, op: str, *arguments: Quantity) -> Quantity:
        first, last = arguments[0].dimension, arguments[-1].dimension
        if op == "sqrt":
            dimension = first and product_of(PLAIN, first, 0.5)
        elif op in ("mul", "div"):
            dimension = first and last and product_of(first, last, 1 if op == "mul" else -1)
        elif first and last and first != last:
            raise SpecError(f"{shown(self.text)} mixes units: one term is {_noun(first)}, one {_noun(last)}")
        else:
            dimension = first or last
        try:
            value = apply(op, *(argument.value for argument in arguments))
        except (ArithmeticError, ValueError):
            value = math.nan
        if not isinstance(value, Expr) and not math.isfinite(value):
            raise SpecError(f"{shown(self.text)} divides by zero, overflows, or takes a negative's root")
        size, depth = 1 + sum(a.size for a in arguments), 1 + max(a.depth for a in arguments)
        if size > bounds.EXPRESSION_TERMS or depth > bounds.EXPRESSION_DEPTH:
            raise SpecError(
                f"is beyond the limit of {bounds.EXPRESSION_TERMS} terms or {bounds.EXPRESSION_DEPTH} levels"
            )
        return Quantity(value, dimension, size, depth)
