"""The `circuit` element: the circuit of another spec, as a part of this one."""

import re
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from optsynth.circuit.builder import Circuit
from optsynth.elements.keys import DIRECTIONS
from optsynth.errors import SpecError
from optsynth.spec import bounds
from optsynth.spec.choices import parse_choice
from optsynth.spec.faults import Faults, fault_at, mapping
from optsynth.spec.sources import Sources
from optsynth.spec.text import unknown
from optsynth.spec.values import TEXT, Schema
from optsynth.spec.variables import VALUE, Scope

SUBCIRCUIT = "circuit"
SUBCIRCUIT_KEYS: dict[str, Schema] = {
    "file": TEXT | {"description": "a design.yaml, or a spec of type cascade or netlist"},
    "direction": {"enum": list(DIRECTIONS), "description": "where its own +x points; default: as it fits"},
    "values": {"type": "object", "additionalProperties": VALUE, "description": "in place of its variables"},
}


class Subcircuit(NamedTuple):
    """`files` are those that it was read from."""

    circuit: Circuit
    ports: int
    files: tuple[Path, ...]


def default_name(file: object) -> str:
    """`lowpass` for both lowpass.yaml and lowpass/design.yaml."""
    path = PureWindowsPath(str(file))  # which takes either slash
    word = re.sub(r"\W+", "_", path.parent.name if path.stem == "design" else path.stem)
    return word if re.match(r"[^\W\d_]", word) else SUBCIRCUIT


def parse_subcircuit(
    given: Mapping[str, Any], name: str, scope: Scope, sources: Sources
) -> tuple[Subcircuit, dict[str, Any]]:
    """The subcircuit, and the arguments with which to add it. The elements after it may use its variables."""
    try:
        subcircuit = _read(sources.locate(given["file"]), sources)
    except SpecError as error:
        raise fault_at(str(error), "file") from None
    faults, variables = Faults(), subcircuit.circuit.variables
    keys: dict[str, Any] = {"values": {}}
    if "direction" in given:
        with faults.at("direction"):
            keys["direction"] = parse_choice(given["direction"], DIRECTIONS, "direction")
    values: Mapping[Any, Any] = {}
    with faults.at("values"):
        values = mapping(given.get("values", {}), "{w: 1 mm}")
    for key, value in values.items():
        with faults.at("values", str(key)):
            if key not in variables:
                raise SpecError(unknown("variable", key, variables))
            keys["values"][key] = scope.value(value, variables[key].unit, f"{name}_{key}")
    faults.raise_any()
    scope.include(name, [variable for key, variable in variables.items() if key not in keys["values"]])
    return subcircuit, keys


def _read(path: Path, sources: Sources) -> Subcircuit:
    from optsynth.spec.completion import circuit_of
    from optsynth.spec.model import Spec

    path = path / "design.yaml" if path.is_dir() else path
    if path.resolve() in sources.within:
        raise SpecError(f"{path} is a part of itself")
    if len(sources.within) >= bounds.SUBCIRCUIT_DEPTH:
        raise SpecError(f"subcircuits are nested deeper than the limit of {bounds.SUBCIRCUIT_DEPTH} levels")
    spec = Spec.from_document(sources.document(path), sources.inside(path))
    circuit = circuit_of(spec)
    return Subcircuit(circuit, circuit.netlist().ports, tuple(spec.input_files))
