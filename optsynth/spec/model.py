"""The spec: everything that the user asked for, checked and in SI units."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PrivateAttr, ValidationError, ValidationInfo

from optsynth.circuit.builder import Circuit
from optsynth.circuit.subcircuits import board_warnings
from optsynth.elements.measured import REFERENCE, Measured
from optsynth.errors import SpecError
from optsynth.families.family import OWN_TYPES, Family, families
from optsynth.families.reading_goals import match_goals
from optsynth.families.stocking import library_of
from optsynth.goals.goal import Goal
from optsynth.goals.problem import DesignProblem
from optsynth.network.board import Board
from optsynth.network.chip_limits import chip_warnings
from optsynth.network.components import from_stock, mount_chips
from optsynth.network.limits import resolve_limits
from optsynth.network.netlist import Netlist
from optsynth.network.terminations import Fixed, Load, Termination, pins_by_port
from optsynth.spec import ranges, writing
from optsynth.spec.blocks import GivenLimits, Housing, Laminate, Models, Sweep, YieldSettings
from optsynth.spec.checks import check_spec
from optsynth.spec.choices import parse_choice
from optsynth.spec.circuit_schema import circuit_schema
from optsynth.spec.components import GivenComponents, PartSource
from optsynth.spec.correction import CORRECTION_SCHEMA, StoredCorrection, parse_correction
from optsynth.spec.document import Document
from optsynth.spec.family_keys import measured_in, parse_keys
from optsynth.spec.faults import Fault, Faults, fault_at, faults_of, mapping
from optsynth.spec.file_checks import UsedFile
from optsynth.spec.from_python import spec_data
from optsynth.spec.goal_checks import goal_warning, pin_warnings
from optsynth.spec.goals import GOALS_SCHEMA, WrittenGoal, parse_goals
from optsynth.spec.library import Stock, take_stock
from optsynth.spec.own_circuit import OwnCircuit, parse_own_circuit, through_line
from optsynth.spec.plugins import import_plugins
from optsynth.spec.ports import PORTS_SCHEMA, parse_ports
from optsynth.spec.sources import Sources
from optsynth.spec.text import escaped
from optsynth.spec.tolerances import TOLERANCES_SCHEMA, Tolerance, parse_tolerances
from optsynth.spec.values import (
    LONGEST_NAME,
    QUANTITY,
    Band,
    Block,
    FrequencyBand,
    Read,
    parse_count,
    parse_text,
    sources_of,
)

FORMAT = 1
_NO_SPAN = (1e9, 1e9)  # sizes the default limits of a spec that names no frequency


def _circuit(data: Any, info: ValidationInfo) -> Family | OwnCircuit:
    if isinstance(data, Circuit):
        return OwnCircuit.of(data)
    if isinstance(data, Family):
        return data
    data = mapping(data, "{type: transformer}")
    if "type" not in data:
        raise fault_at(f"is missing; choose from {', '.join([*families(), *OWN_TYPES])}", "type")
    try:
        own = str(data["type"]).lower() in OWN_TYPES  # then the families need not be imported
        name = parse_choice(data["type"], OWN_TYPES if own else [*families(), *OWN_TYPES], "circuit type")
    except SpecError as error:
        raise fault_at(str(error), "type") from None
    if name in OWN_TYPES:
        return parse_own_circuit(name, data, sources_of(info))
    family: Family = parse_keys(families()[name], data, sources_of(info))
    return family


def _written_goals(data: Any, info: ValidationInfo) -> tuple[WrittenGoal, ...]:
    return parse_goals(data, sources_of(info), info.data.get("circuit"), info.data.get("ports"))


_NO_COMPONENTS = GivenComponents()


class Spec(Block):
    """What to design or analyse: a circuit, its board, its ports and its goals."""

    format: Annotated[int, Read(lambda value: parse_count(value, FORMAT), {"const": FORMAT})] = FORMAT
    name: Annotated[str, Read(lambda value: parse_text(value), QUANTITY)] = Field(
        "design", description="default: the file's name"
    )
    band: Annotated[Band | None, FrequencyBand] = Field(None, description="the default band of the goals")
    substrate: Laminate | None = None
    housing: Housing | None = None
    ports: Annotated[
        tuple[Termination, ...],
        Read(lambda data, info: parse_ports(data, sources_of(info)), PORTS_SCHEMA),
    ] = Field((), description="default 50 ohm each; port 1 is the source")
    circuit: Annotated[Family | OwnCircuit, Read(_circuit, circuit_schema)]
    goals: Annotated[
        tuple[WrittenGoal, ...],
        Read(_written_goals, GOALS_SCHEMA),
    ] = ()
    components: GivenComponents | None = None
    limits: GivenLimits = GivenLimits()
    models: Models = Models()
    sweep: Sweep = Sweep()
    tolerances: Annotated[dict[str, Tolerance], Read(parse_tolerances, TOLERANCES_SCHEMA)] = Field(
        default_factory=dict
    )
    yield_: YieldSettings = Field(YieldSettings(), alias="yield")
    correction: Annotated[StoredCorrection | None, Read(parse_correction, CORRECTION_SCHEMA)] = Field(
        None, description="what a field solver found for this layout; written by optsynth"
    )

    _source: Document = PrivateAttr(Document(None))
    _inputs: tuple[Path, ...] = PrivateAttr(())
    _notes: tuple[str, ...] = PrivateAttr(())
    _missing_data: tuple[str, ...] = PrivateAttr(())

    @classmethod
    def model_validate(cls, obj: Any, **_: Any) -> Spec:  # type: ignore[override]
        """The spec from plain data, whose paths are relative to the current folder. Raises SpecError."""
        return obj if isinstance(obj, Spec) else cls.from_document(Document(obj), Sources())

    @classmethod
    def of(cls, circuit: Circuit | Family | Mapping[str, Any], **keys: Any) -> Spec:
        """A spec from Python: numbers are SI and need no unit, though text with a unit is read too.

        `circuit` is a `Circuit`, or a family as in `{"type": "match"}`. `keys` are those of a spec, with `yield_`
        for `yield`. `substrate` may be a `Substrate`, a goal a `Goal`, and any file a scikit-rf `Network`.
        """
        return cls.model_validate(spec_data(circuit, keys))

    @classmethod
    def from_document(cls, document: Document, sources: Sources) -> Spec:
        import_plugins()
        data = document.data
        if data is None:
            raise document.error([Fault((), "is empty; a spec needs at least a circuit")])
        if isinstance(data, dict):
            if cause := _other_format(data):
                raise document.error([cause])
            if document.path and data.get("name") is None:
                data = {**data, "name": escaped(document.path.stem)[:LONGEST_NAME].strip() or None}
        try:
            spec: Spec = cls.__pydantic_validator__.validate_python(data, context=sources)
        except ValidationError as error:
            raise document.error(faults_of(error, data)) from None
        spec._source, spec._notes = replace(document, data=None), document.warnings
        spec._inputs = (document.path.absolute(),) if document.path else ()
        return spec

    @property
    def band_hz(self) -> Band | None:
        return self.band

    @property
    def family(self) -> Family | None:
        """Its `library` holds only the parts whose data can bear the goals."""
        if not isinstance(self.circuit, Family):
            return None
        if self._parts().is_own and (stock := self._stock()).skipped:
            return self.circuit.model_copy(update={"library": stock.parts})
        return self.circuit

    @property
    def is_cascade(self) -> bool:
        return isinstance(self.circuit, OwnCircuit) and self.circuit.type == "cascade"

    @property
    def lacks_junctions(self) -> bool:
        """Whether the junctions and ends between the elements of `netlist()` are still to be put in."""
        own = self.circuit
        if not isinstance(own, OwnCircuit):
            return False
        has_bare_parts = any(e.definition.is_lumped and not e["package"] for e in own.netlist.elements)
        return (
            self.is_cascade
            or own.junctions
            or (own.takes_links and has_bare_parts and self._has_real_parts())
        )

    @property
    def is_written_design(self) -> bool:
        """Whether it is a complete netlist with `format`, as every `design.yaml` is."""
        own = self.circuit
        is_complete = isinstance(own, OwnCircuit) and not (self.is_cascade or own.junctions)
        return is_complete and "format" in self.model_fields_set

    @property
    def input_files(self) -> list[Path]:
        """The spec, its goal sets and its Touchstone files."""
        sets = [goal.goal_set for goal in self.goals if goal.goal_set]
        paths = [*self._inputs, *sets, *(used.data.path for used in self._files())]
        paths += [data.path for data in self._parts().library]
        paths += self.circuit.subcircuit_files if isinstance(self.circuit, OwnCircuit) else ()
        return list(dict.fromkeys(path.resolve() for path in paths if path.is_absolute()))

    @property
    def missing_data(self) -> tuple[str, ...]:
        """Where the goals rest on data that a file or a generic part lacks. The spec opens, but cannot pass."""
        return self._missing_data

    @property
    def warnings(self) -> list[str]:
        problem, netlist = self.problem(), self.netlist()
        found = [*self._notes, *self._stock().skipped, *self._parts().warnings(self._board())]
        found += self.substrate.warnings(self.models) if self.substrate else ()
        found += filter(None, map(goal_warning, problem.goals))
        found += pin_warnings(problem.goals, problem.ports)
        for used in self._files():
            if used.place != self._parts().place:  # a design speaks of the parts that it uses
                found += used.warnings(problem.goals, self.sweep.band)
        found += self._board_warnings()
        if netlist:
            found += ranges.value_warnings(netlist, problem.board, problem.limits)
            found += chip_warnings(netlist, *self._tops())
        if netlist and self.is_cascade:  # a netlist may be a written design, whose ranges are wide on purpose
            found += ranges.range_warnings(netlist)
        return list(dict.fromkeys(found))

    def problem(self) -> DesignProblem:
        board, span = self._board(), self._span() or _NO_SPAN
        ports = self.ports + (Fixed(complex(REFERENCE)),) * (self._shape().ports - len(self.ports))
        impedances = [_typical_impedance(port, span) for port in ports]
        limits = resolve_limits(self.limits.given, board, span, impedances)
        return DesignProblem(
            board, ports, self._goals(), limits, components=self._parts().components(self._stock().parts)
        )

    def fault(self, cause: str, *place: str | int) -> SpecError:
        """An error at this key of the spec, for a fault that shows only once the spec is used."""
        return self._source.error([Fault(place, cause)])

    def require_goals(self) -> None:
        """Raises SpecError if there is nothing to design for."""
        if not self.goals:
            cause = "this command needs at least one, such as {measure: S11, max: -20 dB}"
            raise self.fault(cause, "goals")

    def netlist(self) -> Netlist | None:
        """The circuit of a `netlist` or `cascade` spec."""
        if isinstance(self.circuit, Family):
            return None
        problem, span = self.problem(), self._span() or _NO_SPAN
        limits, components = problem.limits, problem.components
        netlist = ranges.bounded(self.circuit.netlist, limits, span)
        if self._has_real_parts() or (problem.board and components.package):
            # With `junctions: false` and no `components`, a part without a package is meant to have no copper.
            gets_pads = self.components or self.lacks_junctions
            package = components.package_for(span[1], span[1], limits.min_gap) if gets_pads else None
            netlist = mount_chips(netlist, package, components.ideal)
        return from_stock(netlist, components.series, limits)

    def sweep_hz(self) -> np.ndarray:
        """The frequencies to write and plot."""
        low, high = self.sweep.band or self._default_sweep()
        return np.linspace(low, high, self.sweep.points if low < high else 1)

    def with_netlist(self, netlist: Netlist) -> Spec:
        """The same spec with this circuit. A netlist without elements is a through connection."""
        if isinstance(self.circuit, OwnCircuit):
            faults = Faults()
            ranges.check_values(netlist, self._board(), faults, ranges=False)
            if faults:  # sound at the start, but the variables' ranges let a size turn negative
                _, _, index, *key = faults[0].place
                label = ".".join([netlist.elements[int(index)].name, *map(str, key[:1])])
                cause = f"at the values found, {label}: {faults[0].cause}; narrow its variables' ranges"
                raise self.fault(cause, "circuit")
        # Snapping may have taken a value just past its bound.
        variables = (replace(v, min=min(v.min, v.start), max=max(v.max, v.start)) for v in netlist.variables)
        circuit = OwnCircuit("netlist", Netlist(netlist.elements or (through_line(),), tuple(variables)))
        implied = (
            WrittenGoal(g.measure, g.band, g.min, g.max, g.weight) for g in self._goals()[len(self.goals) :]
        )
        design = self.model_copy(
            update={
                "format": FORMAT,
                "circuit": circuit,
                "goals": (*self.goals, *implied),
                "components": None,
                "correction": None,
            }
        )
        design._inputs = tuple(self.input_files)
        design._notes += (
            self._stock().skipped + self._parts().warnings(self._board()) + self._board_warnings()
        )
        if (
            self.family
            and not self._parts().is_own
            and any(e["file"] in self._parts().library for e in netlist.elements)
        ):
            library = library_of(self.family.read_targets(self.problem()))
            design._notes += tuple(library.warnings if library else ())
        return design

    def with_correction(self, correction: StoredCorrection | None) -> Spec:
        return self.model_copy(update={"correction": correction})

    def to_yaml(self) -> str:
        """The spec as a file that opens from any folder, with its goal sets written out."""
        return writing.to_yaml(self, self._copy_names())

    def copies(self) -> dict[str, bytes]:
        """The Touchstone files to put beside `to_yaml()`, by relative path."""
        return {name: writing.content_of(data) for data, name in self._copy_names().items()}

    def _has_real_parts(self) -> bool:
        """Whether a part of the user's that names no `model` is generic. A stored design keeps its parts."""
        is_ideal = self.components.ideal if self.components else self.is_written_design
        return self.substrate is not None and not is_ideal

    def _board_warnings(self) -> tuple[str, ...]:
        own = self.circuit
        return board_warnings(own.subcircuit_boards, self._board()) if isinstance(own, OwnCircuit) else ()

    def _copy_names(self) -> dict[Measured, str]:
        return writing.copy_names([used.data for used in self._files()])

    def _shape(self) -> Family | Netlist:
        return self.circuit if isinstance(self.circuit, Family) else self.circuit.netlist

    def _board(self) -> Board | None:
        lid = self.housing.height if self.housing else None
        return self.substrate.board(self.models, self.limits.min_gap or 0.0, lid) if self.substrate else None

    def _goals(self) -> tuple[Goal, ...]:
        written = tuple(goal.goal(self.band) for goal in self.goals)
        return written + (self.family.implied_goals(written) if self.family and written else ())

    def _span(self) -> Band | None:
        """Where the circuit works. Stability is asked for far beyond that."""
        bands = [goal.band for goal in self._goals() if not goal.measure.is_stability]
        return _hull(bands) or self.band or _hull([goal.band for goal in self._goals()]) or self.sweep.band

    def _default_sweep(self) -> Band:
        span = _hull([goal.band for goal in self._goals()]) or self.band
        if span is None:
            cause = "no frequencies are given: add band, goals, or sweep: {band: [1 GHz, 4 GHz]}"
            raise self.fault(cause)
        margin = max((span[1] - span[0]) / 2, span[1] / 10) if self.goals else 0.0
        wanted = max(span[0] - margin, span[0] / 2), span[1] + margin
        spans = [used.data.span for used in self._files()]
        low, high = max(s[0] for s in [wanted, *spans]), min(s[1] for s in [wanted, *spans])
        if low > high * (1 + 1e-9):
            raise self.fault("the files share no frequency here", "ports")
        return low, max(low, high)

    def _parts(self) -> PartSource:
        return PartSource(self.circuit, self.components or _NO_COMPONENTS)

    def _tops(self) -> tuple[float, float, float]:
        """The highest frequency of the match, of all goals but stability, and of all."""
        goals, top = self._goals(), (self._span() or (0.0, 0.0))[1]
        working = max((goal.band[1] for goal in match_goals(goals)), default=top)
        return working, top, max((goal.band[1] for goal in goals), default=top)

    def _stock(self) -> Stock:
        bands = dict.fromkeys(goal.band or self.band for goal in self.goals)
        return take_stock(self._parts().library, tuple(filter(None, bands)), self.sweep.band)

    def _files(self) -> list[UsedFile]:
        listed = (self.ports[pins[0]] for pins in pins_by_port(self.ports))
        loads = [UsedFile(p.data, ("ports", i), p.port) for i, p in enumerate(listed) if isinstance(p, Load)]
        if isinstance(self.circuit, Family):
            shared = () if self._parts().is_own else self._stock().parts
            found = [*measured_in(self.family, ("circuit",)), *measured_in(shared, self._parts().place)]
            return loads + [UsedFile(*entry) for entry in found]
        return loads + [
            UsedFile(value, ("circuit", "elements", index, key))
            for index, element in enumerate(self.circuit.netlist.elements)
            for key, value in element.keys.items()
            if isinstance(value, Measured)
        ]

    def _check(self, faults: Faults) -> None:
        self._missing_data = check_spec(self, faults)


def _other_format(data: dict[Any, Any]) -> Fault | None:
    """Said alone, because the other faults would only follow from it."""
    version = data.get("format")
    if isinstance(version, int | float) and version > FORMAT:
        return Fault(("format",), f"{version} is newer than this optsynth reads ({FORMAT}); upgrade optsynth")
    if "spec" in data and "circuit" not in data and data.keys() & {"vary", "cases"}:
        return Fault((), "is a study, not a spec; run it with 'optsynth batch'")
    return None


def _hull(bands: list[Band]) -> Band | None:
    return (min(band[0] for band in bands), max(band[1] for band in bands)) if bands else None


def _typical_impedance(port: Termination, span: Band) -> float:
    f = np.array([sum(span) / 2])
    z = port.impedance(np.clip(f, *port.data.span) if isinstance(port, Load) else f)
    return float(np.clip(abs(z[0]), 1e-3, 1e6))
