"""References such as C3, which a board needs and the names of a design's elements need not be."""

import re
from collections.abc import Sequence
from itertools import count

from optsynth.schematic.symbols import Symbol

CONNECTOR, HOLE, PRINTED = "J", "H", "TL"
_PREFIXES = {"resistor": "R", "inductor": "L", "capacitor": "C", "switch": "SW", "supply": "V"}
_OTHER = "U"
_USABLE = re.compile(r"([A-Z]{1,3})[1-9][0-9]{0,3}")


def is_supply(symbol: Symbol) -> bool:
    return any(element.kind == "supply" for element in symbol.elements)


def assign_references(symbols: Sequence[Symbol], is_part: Sequence[bool]) -> list[str]:
    """A part keeps its own name if that will do."""
    references: dict[int, str] = {}
    for number, symbol in enumerate(symbols):
        match = _USABLE.fullmatch(symbol.name.upper()) if is_part[number] else None
        if match and match[1] not in (CONNECTOR, HOLE, PRINTED) and match[0] not in references.values():
            references[number] = match[0]
    for number, symbol in enumerate(symbols):
        kind = "supply" if is_supply(symbol) else symbol.glyph
        prefix = _PREFIXES.get(kind, _OTHER) if is_part[number] else PRINTED
        free = (f"{prefix}{n}" for n in count(1) if f"{prefix}{n}" not in references.values())
        references.setdefault(number, next(free))
    return [references[number] for number in range(len(symbols))]
