"""The variables of a user's own circuit, and the names that its arithmetic may use."""

import contextlib
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from optsynth.elements.expression import Name, Value
from optsynth.elements.kinds import KINDS
from optsynth.errors import SpecError
from optsynth.network.netlist import SERIES, Variable
from optsynth.spec import bounds
from optsynth.spec.arithmetic import (
    DIMENSIONS,
    NAME,
    Quantity,
    is_literal,
    parse_arithmetic,
    parse_expression,
    refuse_implied_product,
)
from optsynth.spec.choices import parse_choice
from optsynth.spec.faults import Faults, PlacedError, mapping
from optsynth.spec.text import plain, shown, unknown
from optsynth.spec.units import parse_quantity, split_quantity
from optsynth.spec.values import QUANTITY, object_schema

_KEYS = {"start": QUANTITY, "min": QUANTITY, "max": QUANTITY, "series": {"enum": list(SERIES)}}
VALUE = {"anyOf": [QUANTITY, object_schema(_KEYS)]}


class Scope:
    """Variables and named expressions. A bound that was left out is infinite until the limits give one.

    `uses` gives the units that each name may have where it is used: they tell what its `10n` is.
    """

    def __init__(self, uses: Mapping[str, Sequence[str]] | None = None) -> None:
        self._uses = uses or {}
        self.variables: dict[str, Variable] = {}
        self._formulas: dict[str, str] = {}
        self._known: dict[str, Quantity] = {}
        self._faulty: set[str] = set()
        self._open: list[str] = []

    def declare(self, data: Mapping[Any, Any]) -> None:
        if len(data) > bounds.VARIABLES:
            raise SpecError(f"has {len(data)} variables; the limit is {bounds.VARIABLES}")
        faults = Faults()
        for name, value in data.items():
            self._faulty.add(name)
            with faults.at(str(name)):
                if not re.fullmatch(NAME, str(name)) or plain(name) != name or name == "pi":
                    raise SpecError("a name has letters, digits and _, begins with a letter, and is not pi")
                if isinstance(value, Mapping):
                    self._add(_ranged(name, value, None, self._uses.get(name, ())))
                elif is_literal(value):
                    refuse_implied_product(value, (data.keys() - {name}).__contains__)
                    number, unit = split_quantity(value, units=self._uses.get(name, ()))
                    self._add(Variable(name, unit or "", number, number, number))
                else:
                    self._formulas[name] = value
                self._faulty.remove(name)
        for name in self._formulas:
            with faults.at(name):
                self.lookup(name)
        faults.raise_any()

    def lookup(self, name: str) -> Quantity:
        if name in self._known:
            return self._known[name]
        if name in self._open:
            raise SpecError(f"is defined by itself: {' -> '.join([*self._open, name])}")
        if name in self._faulty:
            raise PlacedError([])  # already listed where it is declared
        if name not in self._formulas:
            raise SpecError(unknown("variable", name, [*self.variables, *self._formulas]))
        self._open.append(name)
        try:
            self._known[name] = parse_expression(self._formulas[name], self.lookup, self._uses.get(name, ()))
        finally:
            self._open.pop()
            if name not in self._known and not self._open:
                self._faulty.add(name)
        return self._known[name]

    def value(self, data: Any, unit: str, inline_name: str) -> Value:
        """An element's value: a quantity, arithmetic, or a variable declared on the spot."""
        if not isinstance(data, Mapping):
            return parse_arithmetic(data, unit, self.lookup)
        if inline_name in self._known or inline_name in self._formulas:
            raise SpecError(f"would be the variable {shown(inline_name)}, but that name is taken")
        if len(self.variables) >= bounds.VARIABLES:
            raise SpecError(f"is beyond the limit of {bounds.VARIABLES} variables")
        self._add(_ranged(inline_name, data, unit))
        return Name(inline_name)

    def include(self, subcircuit: str, variables: Iterable[Variable]) -> None:
        """Lets arithmetic name a subcircuit's variables, which stay its own."""
        for variable in variables:
            name = f"{subcircuit}.{variable.name}"
            self._known.setdefault(name, Quantity(Name(name), DIMENSIONS[variable.unit]))

    def _add(self, variable: Variable) -> None:
        self.variables[variable.name] = variable
        self._known[variable.name] = Quantity(Name(variable.name), DIMENSIONS[variable.unit])


def _ranged(name: str, data: Mapping[Any, Any], unit: str | None, uses: Sequence[str] = ()) -> Variable:
    faults = Faults()
    given = faults.known_keys(data, _KEYS)
    series = given.pop("series", None)
    numbers = {}
    unclear = Faults()
    for key, value in given.items():
        with unclear.at(key):
            unit = split_quantity(value, units=uses)[1] if unit is None else unit
    if unit is None and unclear:
        raise PlacedError([*faults, *unclear])
    for key, value in given.items():
        with faults.at(key):
            numbers[key] = parse_quantity(value, unit or "")
    if series is not None:
        with faults.at("series"):
            series = parse_choice(series, SERIES, "series")
            if unit not in ("ohm", "H", "F"):
                raise SpecError("only a resistance, an inductance or a capacitance comes in a series")
    if "start" not in given and len(given) < 2:
        faults.add("needs a start, or both min and max")
    faults.raise_any()
    low, high = numbers.get("min", -math.inf), numbers.get("max", math.inf)
    start = numbers.get("start", (low + high) / 2)
    if low > high:
        faults.add(f"lies above max, {shown(given['max'])}", "min")
    elif not low <= start <= high:
        side = "below min" if start < low else "above max"
        faults.add(f"{shown(given['start'])} lies {side}, {shown(given[side[-3:]])}", "start")
    elif series and (start <= 0 or -math.inf < low <= 0):
        faults.add("a series has only values above 0, so start and min must be too", "series")
    faults.raise_any()
    return Variable(name, unit or "", start, low, high, series)


def units_by_name(entries: Any) -> dict[str, list[str]]:
    """For each name in the elements' values, the units that it may have. Faults are named later."""
    units = defaultdict[str, set[str]](set)
    for entry in entries if isinstance(entries, list | tuple) else ():
        with contextlib.suppress(SpecError):
            keys = KINDS[parse_choice(mapping(entry, "").get("kind"), KINDS)].keys
            for key in keys.keys() & entry.keys():
                for text in _texts_in(entry[key]):
                    for name in re.findall(rf"(?<![\w.]){NAME}", text):
                        # In arithmetic it may also be a length, as in `run * 250 nH/m`.
                        units[name] |= {keys[key].unit} if name == text else {keys[key].unit, "m"}
    return {name: sorted(found) for name, found in units.items()}


def _texts_in(value: Any) -> list[str]:
    return [item for item in (value if isinstance(value, list | tuple) else [value]) if isinstance(item, str)]
