"""A `footprint` as text: read, written, and its schema."""

from collections.abc import Sequence
from typing import Any

from optsynth.elements.footprints import EXAMPLE, MOST_PADS, PAD_KEYS, Pad, read_footprint
from optsynth.elements.keys import DIRECTIONS
from optsynth.elements.nodes import GROUND
from optsynth.spec.arithmetic_text import written_quantity
from optsynth.spec.choices import choice_schema, parse_choice
from optsynth.spec.faults import Faults, mapping, sequence
from optsynth.spec.units import parse_quantity
from optsynth.spec.values import QUANTITY, Schema, object_schema

_PAD: dict[str, Schema] = {
    "port": {"anyOf": [{"type": "integer", "minimum": 1}, {"const": GROUND}]},
    "x": QUANTITY,
    "y": QUANTITY,
    "size": {"type": "array", "items": QUANTITY, "minItems": 2, "maxItems": 2},
    "direction": choice_schema(DIRECTIONS),
}
FOOTPRINT_SCHEMA: Schema = {
    "type": "array",
    "items": object_schema(_PAD, "x", "y", "size"),
    "minItems": 1,
    "maxItems": MOST_PADS,
}


def parse_footprint(value: Any) -> tuple[Pad, ...]:
    faults, pads = Faults(), []
    for index, entry in enumerate(sequence(value, f"pads such as {EXAMPLE}", MOST_PADS)):
        with faults.at(index):
            pads.append(_in_metres(entry))
    faults.raise_any()
    return read_footprint(pads)


def _in_metres(entry: Any) -> dict[str, Any]:
    faults = Faults()
    pad = faults.known_keys(mapping(entry, EXAMPLE), PAD_KEYS)
    for key, value in pad.items():
        with faults.at(key):
            if key == "size":
                pad[key] = [parse_quantity(side, "m") for side in sequence(value, "lengths", 2)]
            elif key == "direction":
                pad[key] = parse_choice(value, DIRECTIONS, key)
            elif key != "port":
                pad[key] = parse_quantity(value, "m")
    faults.raise_any()
    return pad


def written_footprint(pads: Sequence[Pad]) -> list[dict[str, Any]]:
    def written(value: Any) -> Any:
        if isinstance(value, tuple):
            return list(map(written, value))
        return written_quantity(value, "m") if isinstance(value, float) else value

    return [{key: written(value) for key, value in pad.items() if value is not None} for pad in pads]
