"""The `ports` list: resistances, complex impedances, measured loads and R, L, C models."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from optsynth.errors import SpecError
from optsynth.network.terminations import Fixed, Load, Rlc, Termination
from optsynth.spec import bounds
from optsynth.spec.faults import Faults, fault_at, sequence
from optsynth.spec.networks import is_network
from optsynth.spec.sources import TOUCHSTONE_SUFFIX, Sources
from optsynth.spec.text import shown
from optsynth.spec.units import parse_impedance, split_quantity
from optsynth.spec.values import QUANTITY, TEXT, object_schema, parse_count

_PARTS = {"type": "array", "items": QUANTITY, "minItems": 1, "maxItems": 3}
PORTS_SCHEMA = {
    "type": "array",
    "maxItems": bounds.PORTS,
    "items": {
        "anyOf": [
            QUANTITY,
            object_schema({"file": TEXT, "copy": TEXT, "port": {"type": "integer", "minimum": 1}}, "file"),
            object_schema({"parallel": _PARTS}, "parallel"),
            object_schema({"series": _PARTS}, "series"),
        ]
    },
}


def parse_ports(data: Any, sources: Sources) -> tuple[Termination, ...]:
    faults, ports = Faults(), []
    for index, value in enumerate(sequence(data, "ports", bounds.PORTS)):
        with faults.at(index):
            ports.append(_port(value, sources))
    faults.raise_any()
    return tuple(ports)


def _port(value: Any, sources: Sources) -> Termination:
    if isinstance(value, Path) or is_network(value) or (isinstance(value, str) and _is_path(value)):
        value = {"file": value}
    if not isinstance(value, Mapping):
        z = parse_impedance(value)
        if z.real <= 0:
            raise SpecError(f"{shown(value)} takes no power: a port needs a resistance above 0")
        return Fixed(z)
    faults = Faults()
    given = faults.known_keys(value, ("file", "copy", "port", "parallel", "series"))
    faults.raise_any()
    if "file" in given and not given.keys() & {"parallel", "series"}:
        return _load(given, sources)
    if list(given) not in (["parallel"], ["series"]):
        raise SpecError("needs just one of file, parallel and series")
    [(key, parts)] = given.items()
    with faults.at(key):
        model = _model(parts, key == "parallel")
    faults.raise_any()
    return model


def _is_path(text: str) -> bool:
    return bool(
        TOUCHSTONE_SUFFIX.search(text) or re.search(r"[/\\]|[^\d\s]\.[A-Za-z]\w*$|^[A-Za-z_]{3}", text)
    )


def _load(given: dict[str, Any], sources: Sources) -> Load:
    data = sources.measured({key: value for key, value in given.items() if key != "port"})
    if data.ports > 1 and "port" not in given:
        raise SpecError(
            f"{data.path.name} has {data.ports} ports; say which is the load, as in "
            f"{{file: {'network' if is_network(given['file']) else given['file']}, port: 1}}"
        )
    try:
        return Load(data, parse_count(given.get("port", 1), data.ports) - 1)
    except SpecError as error:
        raise fault_at(f"{error}: those are the ports of {data.path.name}", "port") from None


def _model(parts: Any, parallel: bool) -> Rlc:
    found: dict[str, float] = {}
    for part in sequence(parts, "parts", 3):
        value, unit = split_quantity(part, units=("ohm", "H", "F"))
        unit = "ohm" if unit is None else unit
        if unit not in ("ohm", "H", "F") or value <= 0:
            raise SpecError(f"{shown(part)} is not a positive resistance, inductance or capacitance")
        if unit in found:
            raise SpecError(f"{shown(part)} is a second part in {unit}; give at most one each of R, L and C")
        found[unit] = value
    if "ohm" not in found:
        raise SpecError("takes no power: a port needs a resistance")
    return Rlc(parallel, found["ohm"], found.get("H"), found.get("F"))
