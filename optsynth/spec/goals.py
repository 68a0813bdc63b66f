"""The `goals` list: goals as written, and goal sets with their parameters filled in."""

import contextlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from optsynth.errors import SpecError
from optsynth.families.family import Family
from optsynth.goals.goal import FORMS, FUNCTIONS, Goal, Measure, parse_measure
from optsynth.network.terminations import Termination, pins_by_port
from optsynth.spec import bounds, many_ways
from optsynth.spec.arithmetic import DIMENSIONS, Lookup, Quantity, parse_arithmetic
from optsynth.spec.choices import parse_choice
from optsynth.spec.document import Document
from optsynth.spec.examples import goal_sets
from optsynth.spec.faults import Faults, fault_at, mapping, sequence
from optsynth.spec.sources import Sources
from optsynth.spec.spans import split_span
from optsynth.spec.text import find_meant, plain, shown, unknown
from optsynth.spec.units import parse_quantity, split_quantity
from optsynth.spec.values import (
    BAND,
    QUANTITY,
    TEXT,
    Band,
    object_schema,
    parse_band,
    parse_flag,
    parse_text,
    quantity,
)

_KEYS = {
    "measure": {"type": "string", "description": FORMS},
    "min": QUANTITY,
    "max": QUANTITY,
    "band": BAND,
    "weight": {"type": "number", "exclusiveMinimum": 0},
}
_USE = {"type": "object", "properties": {"use": TEXT}, "required": ["use"]}
GOALS_SCHEMA = {
    "type": "array",
    "maxItems": bounds.GOALS,
    "items": {"anyOf": [object_schema(_KEYS, "measure"), _USE]},
}
_WEIGHT = quantity("", 1e-6, 1e6)

Argument = Quantity | Band | None
"""A goal set's parameter: a quantity, a band, or the default band."""


@dataclass(frozen=True)
class WrittenGoal:
    """A goal whose band may be left to the spec. It, or its set, stands at `position` in the list."""

    measure: Measure
    band: Band | None
    min: float | None
    max: float | None
    weight: float
    position: int = 0
    goal_set: Path | None = None

    def goal(self, default_band: Band | None) -> Goal:
        band = self.band or default_band
        assert band is not None
        return Goal(self.measure, band, self.min, self.max, self.weight)


class _LeftOut(Exception):
    """The goal uses an optional parameter that was not given."""


def parse_goals(
    data: Any, sources: Sources, circuit: object = None, ports: Sequence[Termination] | None = None
) -> tuple[WrittenGoal, ...]:
    """A family, as the `circuit`, may have defaults of its own for the shipped sets.

    The `ports` give mixed-mode measures their pins. They are None if they are at fault themselves.
    """
    defaults = circuit.goal_defaults if isinstance(circuit, Family) else {}
    faults = Faults()
    goals: list[WrittenGoal] = []
    for position, entry in enumerate(sequence(data, "goals", bounds.GOALS)):
        with faults.at(position):
            uses_set = "use" in mapping(entry, "{measure: S11, max: -20 dB}")
            found = _goal_set(entry, sources, defaults) if uses_set else [_goal(entry, {})]
            if ports is not None:
                found = [replace(goal, measure=goal.measure.on_pins(pins_by_port(ports))) for goal in found]
            goals += [replace(new, position=position) for goal in found for new in _spread(goal, circuit)]
            sequence(goals, "goals, those of the sets included", bounds.GOALS)
    faults.raise_any()
    return tuple(goals)


def _spread(goal: WrittenGoal, circuit: object) -> list[WrittenGoal]:
    ports = getattr(getattr(circuit, "netlist", circuit), "ports", 0)
    is_divider = goal.goal_set is not None and goal.goal_set.resolve() == goal_sets()["divider"]
    if not (is_divider and many_ways.LEAST_PORTS <= ports <= many_ways.MOST_PORTS):
        return [goal]
    return [replace(goal, measure=measure) for measure in many_ways.for_all_outputs(goal.measure, ports)]


def _goal(
    entry: Any, arguments: Mapping[str, Argument], omitted: frozenset[str] = frozenset()
) -> WrittenGoal:
    def lookup(name: str) -> Quantity:
        if name in omitted:
            raise _LeftOut
        found = arguments.get(name)
        if not isinstance(found, Quantity):
            names = [key for key, value in arguments.items() if isinstance(value, Quantity)]
            raise SpecError(unknown("parameter", name, names) if names else f"{shown(name)} is not a number")
        return found

    faults = Faults()
    given = faults.known_keys(mapping(entry, "{measure: S11, max: -20 dB}"), _KEYS)
    for key in _KEYS:
        if key not in given and (key in entry or key == "measure"):
            faults.add("has no value" if key in entry else "is missing", key)
    if not faults and not given.keys() & {"min", "max"}:
        faults.add("needs min, max or both")
    limits: dict[str, float] = {}
    if "measure" in given:
        with faults.at("measure"):
            measure = _measure(given["measure"])
            for key in ("min", "max"):
                if key in given:
                    with faults.at(key):
                        limits[key] = _limit(given[key], measure, lookup)
    band, weight = None, 1.0
    with faults.at("band"):
        named = given.get("band")
        if isinstance(named, str) and named in arguments and not isinstance(arguments[named], Quantity):
            band = arguments[named]
        elif named is not None:
            band = _band(named, lookup)
    with faults.at("weight"):
        weight = _WEIGHT.parse(_constant(given.get("weight", 1.0), "", lookup))
    faults.raise_any()
    assert not isinstance(band, Quantity)
    return WrittenGoal(measure, band, limits.get("min"), limits.get("max"), weight)


def _measure(value: Any) -> Measure:
    text = plain(parse_text(value))
    try:
        return parse_measure(text)
    except ValueError as error:
        function, bracket, ports = text.partition("(")
        meant = find_meant(function, FUNCTIONS)
        hint = f"; did you mean '{meant}{bracket}{ports}'?" if meant and meant != function.lower() else ""
        raise SpecError(f"{error}{hint}") from None


def _band(value: Any, lookup: Lookup) -> Band:
    """A goal's band may hold arithmetic, so `2.5 GHz - 100 MHz` is one frequency. A span comes out below 0."""

    def read(edge: Any) -> float:
        return _constant(edge, "Hz", lookup)

    written = value if isinstance(value, list | tuple) else [value]
    if len(written) == 1:
        with contextlib.suppress(SpecError):
            return parse_band(read(written[0]), float)
    return parse_band(value, read)


def _limit(value: Any, measure: Measure, lookup: Lookup) -> float:
    if measure.kind == "vswr" and isinstance(value, str):
        value = value.replace(" ", "").removesuffix(":1")
    if measure.kind == "antenna_gain" and isinstance(value, str):
        value = value.replace("dBic", "dB").replace("dBi", "dB")
    limit = _constant(value, measure.unit, lookup)
    if measure.unit == "dB" and abs(limit) > 300:
        raise SpecError(f"{shown(value)} is beyond 300 dB, which no computation resolves")
    return limit


def _constant(value: Any, unit: str, lookup: Lookup) -> float:
    number = parse_arithmetic(value, unit, lookup)
    assert isinstance(number, float)
    return number + 0.0


def _goal_set(
    entry: Mapping[Any, Any], sources: Sources, defaults: Mapping[str, Mapping[str, str]]
) -> list[WrittenGoal]:
    try:
        document = _find_set(parse_text(entry["use"], 1000), sources)
        parameters, templates = _read_set(document)
    except SpecError as error:
        raise fault_at(str(error), "use") from None
    faults = Faults()
    given = faults.known_keys(entry, ("use", *parameters, "band", "weight"))
    for set_name, own in defaults.items():
        if document.path and document.path.resolve() == goal_sets()[set_name]:
            given = {**own, **given}
    arguments: dict[str, Argument] = {}
    omitted = set()
    for name, parameter in parameters.items():
        with faults.at(name):
            value = given.get(name, parameter.default)
            if value is None and (name in entry or not parameter.optional):
                raise SpecError(f"is missing; the goal set {shown(entry['use'])} needs it")
            if value is None:
                omitted.add(name)
            elif parameter.unit == "band":
                arguments[name] = None if value == "band" else parse_band(value)
            else:
                arguments[name] = Quantity(parse_quantity(value, parameter.unit), DIMENSIONS[parameter.unit])
    with faults.at("band"):
        band = parse_band(given["band"]) if "band" in given else None
    with faults.at("weight"):
        weight = _WEIGHT.parse(given.get("weight", 1.0))
    faults.raise_any()
    goals = []
    for index, template in enumerate(templates):
        with faults.at("goals", index):
            try:
                goals.append(_goal(template, arguments, frozenset(omitted)))
            except _LeftOut:
                continue
    if faults or not goals:
        raise fault_at(str(document.error(faults)) or "gives no goal with these parameters", "use")
    return [replace(g, band=g.band or band, weight=g.weight * weight, goal_set=document.path) for g in goals]


def _find_set(name: str, sources: Sources) -> Document:
    """The user's own set comes first, but a spec that happens to have the name is not one."""
    if name.lower().endswith((".yaml", ".yml")):
        return sources.document(sources.locate(name))
    for candidate in (f"{name}.yaml", f"{name}.yml", f"objectives/{name}.yaml"):
        if os.path.isfile(path := sources.locate(candidate)):
            document = sources.document(path)
            if isinstance(document.data, Mapping) and not document.data.keys() & {"circuit", "spec"}:
                return document
    shipped = goal_sets()
    return sources.document(shipped[parse_choice(name, shipped, "goal set")])


@dataclass(frozen=True)
class _Parameter:
    unit: str
    default: Any = None
    optional: bool = False


def _read_set(document: Document) -> tuple[dict[str, _Parameter], list[Any]]:
    faults, parameters, templates = Faults(), {}, []
    with faults.at():
        given = faults.known_keys(mapping(document.data, "goals: [...]"), ("parameters", "goals"))
        with faults.at("goals"):
            templates = sequence(given.get("goals"), "goals", bounds.GOALS)
        with faults.at("parameters"):
            for name, value in mapping(given.get("parameters", {}), "{return_loss: 20 dB}").items():
                with faults.at("parameters", name):
                    parameters[name] = _parameter(name, value)
    if faults:
        raise document.error(faults)
    return parameters, templates


def _parameter(name: str, value: Any) -> _Parameter:
    if name in ("use", "band", "weight", "pi"):
        raise SpecError("this name has another meaning; choose another")
    if value == "band" or isinstance(value, list) or len(split_span(value)) == 2:
        return _Parameter("band", value)
    if not isinstance(value, Mapping):
        return _Parameter(split_quantity(value)[1] or "", value)
    faults = Faults()
    given = faults.known_keys(value, ("unit", "optional"))
    faults.raise_any()
    unit = parse_choice(given.get("unit", ""), ("band", *DIMENSIONS), "unit")
    return _Parameter(unit, optional=parse_flag(given.get("optional", False)))
