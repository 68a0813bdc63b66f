"""A spec as YAML again: with units, one element a line, and whole without its goal sets."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel

from optsynth.elements.kinds import KINDS
from optsynth.elements.measured import Measured
from optsynth.goals.goal import Goal
from optsynth.network.components import keep_ideal
from optsynth.network.netlist import GROUND, Element, Netlist, Variable
from optsynth.network.terminations import Fixed, Load, PairPin, Termination, pins_by_port
from optsynth.spec import bounds
from optsynth.spec.arithmetic_text import format_value, written_quantity
from optsynth.spec.correction import StoredCorrection
from optsynth.spec.family_keys import Shape, shapes_of
from optsynth.spec.footprints import written_footprint
from optsynth.spec.materials import Material
from optsynth.spec.text import read_bytes
from optsynth.spec.tolerances import UNITS, Tolerance
from optsynth.spec.touchstone import MeasuredFile
from optsynth.spec.values import Band, Block, Read
from optsynth.spec.wiring import open_nodes
from optsynth.spec.yaml_text import scalar

if TYPE_CHECKING:
    from optsynth.spec.model import Spec

Copies = Mapping[Measured, str]

_MOST_TEXTS = 1024  # remembered: the rows of a batch have most of their words in common


def content_of(data: Measured) -> bytes:
    return data.content if isinstance(data, MeasuredFile) else read_bytes(data.path, bounds.TOUCHSTONE_BYTES)


def copy_names(files: Sequence[Measured]) -> dict[Measured, str]:
    """A path under inputs/ for each file, distinct also where the file system ignores case."""
    names: dict[Any, str] = {}
    for path in dict.fromkeys(data.path for data in files):
        name, number = f"inputs/{path.name}", 1
        while name.lower() in map(str.lower, names.values()):
            number += 1
            name = f"inputs/{path.stem}-{number}{path.suffix}"
        names[path] = name
    return {data: names[data.path] for data in files}


def to_yaml(spec: Spec, copies: Copies) -> str:
    netlist = spec.netlist()
    if netlist and spec.substrate and spec.lacks_junctions:  # else its ideal parts would be read as generic
        netlist = keep_ideal(netlist)
    data = {
        "format": spec.format,
        "name": spec.name,
        "band": spec.band and _band(spec.band),
        "substrate": spec.substrate and _block(spec.substrate),
        "housing": spec.housing and _block(spec.housing),
        "ports": [_port(spec.ports[pins[0]], copies) for pins in pins_by_port(spec.ports)],
        "circuit": _own(netlist, spec, copies) if netlist else _family(spec.family, copies),
        "goals": [_goal(goal, spec.band) for goal in spec.problem().goals],
        # A netlist's elements say what they are.
        "components": None if netlist else _components(spec, copies),
        "limits": _block(spec.limits),
        "models": _block(spec.models),
        "sweep": _block(spec.sweep),
        "tolerances": {key: _tolerance(value, UNITS[key]) for key, value in spec.tolerances.items()},
        "yield": _block(spec.yield_) or ({} if "yield_" in spec.model_fields_set else None),
    }
    lines = []
    for key, value in data.items():
        if value or (key == "yield" and value is not None):
            lines += _lines(key, value, {"goals": 1, "circuit": 2 if netlist else 0}.get(key, 0))
    return "\n".join(lines + (_correction(spec.correction) if spec.correction else [])) + "\n"


def _correction(stored: StoredCorrection) -> list[str]:
    lines = ["# The field solver's result for this layout. Leave it as it is, or remove it whole."]
    lines += _lines("correction", stored.fields(), 2)
    for key, text in stored.encoded_arrays().items():
        lines += [f"  {key}: |", *(f"    {line}" for line in text)]
    return lines


def _quantity(value: float, unit: str) -> str | float:
    text = written_quantity(value, unit)
    return text if unit else scalar(text)


def _band(band: Band) -> Any:
    edges = [_quantity(edge, "Hz") for edge in band]
    return edges if band[0] < band[1] else edges[0]


def _block(block: Block) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, field in type(block).model_fields.items():
        value = getattr(block, key)
        if key not in block.model_fields_set or value is None:
            continue
        unit = next((note.unit for note in field.metadata if isinstance(note, Read)), "")
        if isinstance(value, Block):
            data[key] = _block(value)
        elif isinstance(value, tuple):
            data[key] = [_quantity(item, unit) for item in value]
        elif isinstance(value, float):
            data[key] = _quantity(value, unit)
        else:
            data[key] = value.name if isinstance(value, Material) else value
    return data


def _components(spec: Spec, copies: Copies) -> dict[str, Any]:
    """Of a library, the files that can be used."""
    if spec.components is None:
        return {}
    data = _block(spec.components.model_copy(update={"library": None}))
    files = [_file(part, copies) for part in spec.components.library if part in copies]
    return data | ({"library": files} if files else {})


def _tolerance(tolerance: Tolerance, unit: str) -> Any:
    def written(limit: float) -> str | float:
        return f"{_quantity(100 * limit, '')}%" if tolerance.relative else _quantity(limit, unit)

    more: dict[str, Any] = {} if tolerance.below is None else {"below": written(tolerance.below)}
    more |= {} if tolerance.distribution == "normal" else {"distribution": tolerance.distribution}
    return {"limit": written(tolerance.limit), **more} if more else written(tolerance.limit)


def _file(data: Measured, copies: Copies) -> dict[str, Any]:
    if not data.path.is_absolute():  # a Network from Python, which has no file but its copy
        return {"file": copies[data]}
    return {"file": data.path.as_posix(), "copy": copies[data]}


def _impedance(z: complex) -> str | float:
    return f"{z.real:.15g}{z.imag:+.15g}j ohm" if z.imag else _quantity(z.real, "ohm")


def _port(port: Termination, copies: Copies) -> Any:
    tab = {"width": _quantity(port.width, "m")} if port.width else {}
    if isinstance(port, Load):
        data = _file(port.data, copies) | ({"port": port.port + 1} if port.data.ports > 1 else {})
        return data | ({"delay": _quantity(port.delay, "s")} if port.delay else {}) | tab
    if isinstance(port, PairPin):
        pitch = {"pitch": _quantity(port.pitch, "m")} if port.pitch else {}
        return {"differential": _impedance(2 * complex(port.z))} | pitch | tab
    if isinstance(port, Fixed):
        text = _impedance(complex(port.z).conjugate() if port.is_presented else complex(port.z))
        return (
            {"present" if port.is_presented else "impedance": text} | tab
            if port.is_presented or tab
            else text
        )
    parts = ((port.resistance, "ohm"), (port.inductance, "H"), (port.capacitance, "F"))
    return {"parallel" if port.parallel else "series": [_quantity(v, unit) for v, unit in parts if v]} | tab


def _goal(goal: Goal, default_band: Band | None) -> dict[str, Any]:
    data: dict[str, Any] = {"measure": goal.measure.text}
    for key, limit in (("min", goal.min), ("max", goal.max)):
        if limit is not None:
            data[key] = _quantity(limit, goal.measure.unit)
    if goal.band != default_band:
        data["band"] = _band(goal.band)
    return data | ({"weight": goal.weight} if goal.weight != 1 else {})


def _family(model: Any, copies: Copies) -> dict[str, Any]:
    def written(value: Any, shape: Shape) -> Any:
        if isinstance(value, Measured):
            return _file(value, copies)
        if isinstance(value, BaseModel):
            return _family(value, copies)
        if shape.item and isinstance(value, tuple | list | set | frozenset):
            return [
                written(item, shape.item)
                for item in (value if isinstance(value, Sequence) else sorted(value))
            ]
        return _quantity(value, shape.unit or "") if isinstance(value, float) else value

    shapes = shapes_of(type(model))
    return {key: written(value, shapes[key]) for key, value in model if key in model.model_fields_set}


def _own(netlist: Netlist, spec: Spec, copies: Copies) -> dict[str, Any]:
    units, cascade = {variable.name: variable.unit for variable in netlist.variables}, spec.is_cascade
    data: dict[str, Any] = {"type": "cascade" if cascade else "netlist"}
    if spec.lacks_junctions and not cascade:
        data["junctions"] = True
    if netlist.variables:
        data["variables"] = {variable.name: _variable(variable) for variable in netlist.variables}
    data["elements"] = [_element(element, cascade, units, copies) for element in netlist.elements]
    return data | ({"open": left_open} if (left_open := open_nodes(netlist)) else {})


def _variable(variable: Variable) -> Any:
    if variable.min == variable.max and not variable.series:
        return _quantity(variable.start, variable.unit)
    numbers = {"start": variable.start, "min": variable.min, "max": variable.max}
    data = {key: _quantity(value, variable.unit) for key, value in numbers.items() if math.isfinite(value)}
    return data | ({"series": variable.series} if variable.series else {})


def _element(element: Element, cascade: bool, units: Mapping[str, str], copies: Copies) -> dict[str, Any]:
    data: dict[str, Any] = {"name": element.name, "kind": element.kind}
    if not cascade:
        data["nodes"] = list(element.nodes)
    elif GROUND in element.nodes:
        data["shunt"] = True
    for name, value in element.keys.items():
        key = KINDS[element.kind].keys[name]
        if isinstance(value, Measured):
            data |= _file(value, copies)
        elif value is not None and key.type == "quantity":
            texts = [format_value(item, key.unit, units) for item in (value if key.count else [value])]
            numbers = [text if text in units else scalar(text) for text in texts]
            data[name] = numbers if key.count else numbers[0]
        elif value is not None and key.type == "pads":
            data[name] = written_footprint(value)
        elif value is not None:
            data[name] = {"integer": int, "flag": bool}.get(key.type, str)(value)
    return data


def _lines(key: str, value: Any, levels: int) -> list[str]:
    """Block style for this many levels, and each value below them on one line."""
    if not levels or not isinstance(value, dict | list) or key == "open":
        return [f"{_inline(key)}: {_inline(value)}"]
    if isinstance(value, list):
        return [f"{key}:", *(f"  - {_inline(item)}" for item in value)]
    return [f"{key}:", *(f"  {line}" for k, v in value.items() for line in _lines(k, v, levels - 1))]


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if not isinstance(value, str):
        return "null" if value is None else str(value).lower()
    return _text(value)


@lru_cache(_MOST_TEXTS)
def _text(value: str) -> str:
    """In quotes if it could be read as anything else."""
    harmless = re.fullmatch(r"[-+]?[\w/(][\w ./*+()%@-]*", value) and value.count("(") == value.count(")")
    misread = scalar(value) != value or value.isdecimal() or value.lower() in ("yes", "no", "on", "off")
    if harmless and not misread and value == value.strip():
        return value
    escaped = (c if c.isprintable() else f"\\U{ord(c):08x}" for c in re.sub(r'(["\\])', r"\\\1", value))
    return f'"{"".join(escaped)}"'
