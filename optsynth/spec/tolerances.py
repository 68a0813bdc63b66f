"""The `tolerances` block."""

import re
from collections.abc import Mapping
from typing import Any

from optsynth.errors import SpecError
from optsynth.lines.base import Substrate
from optsynth.spec.choices import parse_choice
from optsynth.spec.faults import Faults, mapping
from optsynth.spec.text import shown
from optsynth.spec.units import parse_quantity, split_quantity
from optsynth.spec.values import QUANTITY, object_schema
from optsynth.tolerance.factors import Tolerance

UNITS = {"er": "", "tand": "", "height": "m", "thickness": "m", "etch": "m", "parts": ""}
_DISTRIBUTIONS = ("normal", "uniform")

_ONE = {
    "anyOf": [
        QUANTITY,
        object_schema({"limit": QUANTITY, "distribution": {"enum": list(_DISTRIBUTIONS)}}, "limit"),
    ]
}
TOLERANCES_SCHEMA = object_schema(dict.fromkeys(UNITS, _ONE))


def parse_tolerances(data: Any) -> dict[str, Tolerance]:
    faults, found = Faults(), {}
    for key, value in faults.known_keys(mapping(data, "{er: 0.05, height: 5%}"), UNITS).items():
        with faults.at(key):
            found[key] = _tolerance(key, value)
    faults.raise_any()
    return found


def check_tolerances(
    tolerances: Mapping[str, Tolerance], substrate: Substrate | None, faults: Faults
) -> None:
    for key, tolerance in tolerances.items():
        if key != "parts" and substrate is None:
            faults.add("needs a substrate: ideal lines do not vary", "tolerances", key)
        elif key in ("er", "height"):
            nominal = float(getattr(substrate, key))
            least = nominal - tolerance.limit * (nominal if tolerance.relative else 1)
            if least <= 0 or (key == "er" and least < 1):
                cause = "takes er below 1" if key == "er" else "is as large as the height itself"
                faults.add(f"{cause}; a percentage needs its %", "tolerances", key)


def _tolerance(key: str, value: Any) -> Tolerance:
    distribution = "normal"
    if isinstance(value, Mapping):
        faults = Faults()
        given = faults.known_keys(value, ("limit", "distribution"))
        with faults.at("distribution"):
            distribution = parse_choice(given.get("distribution", "normal"), _DISTRIBUTIONS, "distribution")
        if "limit" not in given:
            faults.add("is missing", "limit")
        faults.raise_any()
        value = given["limit"]
    if isinstance(value, str):
        value = re.sub(r"^\s*(±|\+/?-)", "", value)
    limit, unit = split_quantity(value, key == "thickness", [UNITS[key]])
    relative = unit == ""
    if key == "parts" and not relative and limit:
        raise SpecError(f"needs a percentage, as in 5%, not {shown(value)}")
    if key == "etch" or not relative:
        limit = parse_quantity(value, UNITS[key], copper=key == "thickness")
    if limit < 0 or (relative and limit >= 1):
        raise SpecError(f"must be at least 0 and below 100%, not {shown(value)}")
    return Tolerance(limit, relative or key == "parts", distribution)
