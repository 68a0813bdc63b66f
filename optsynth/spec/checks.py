"""The faults that lie between the keys of a spec, each of which is sound by itself."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from optsynth.goals.goal import Goal
from optsynth.network.antenna import antennas_of
from optsynth.network.chip_limits import beyond_belief
from optsynth.network.netlist import Netlist
from optsynth.network.terminations import PairPin
from optsynth.notices import Code, has_code
from optsynth.spec import ranges
from optsynth.spec.faults import Faults
from optsynth.spec.file_checks import UsedFile
from optsynth.spec.goal_checks import far_field_faults, goal_faults
from optsynth.spec.own_circuit import OwnCircuit
from optsynth.spec.ports import width_faults
from optsynth.spec.tolerances import check_tolerances, usual_tolerances
from optsynth.spec.unmeasured_goals import unmeasured_faults

if TYPE_CHECKING:
    from optsynth.spec.model import Spec


def check_spec(spec: Spec, faults: Faults) -> tuple[str, ...]:
    """Adds the faults. Gives those with which the spec has to open all the same, since an earlier release took it."""
    if spec.housing:
        spec.housing.check_board(spec.substrate, faults)
        if faults:
            return ()
    shape, board, files = spec._shape(), spec._board(), spec._files()
    has_pair = any(isinstance(port, PairPin) for port in spec.ports)
    if len(spec.ports) > shape.ports:
        pins = ", with two for a differential one" * has_pair
        faults.add(f"lists {len(spec.ports)} ports{pins}, but this circuit has {shape.ports}", "ports")
    goals = _check_goals(spec, files, faults)
    for used in files:
        for cause in used.faults(goals, None if spec.sweep.band else spec.band, spec.sweep.band):
            faults.add(cause, *used.place)
    _check_library(spec, faults)
    unbelieved: list[str] = []
    if isinstance(shape, Netlist):
        ranges.check_values(shape, board, faults)
        if not faults:
            unbelieved = _check_chips(spec, shape, faults)
    if not faults and any(used.unmeasured for used in files):
        faults += unmeasured_faults(files, spec.netlist(), spec.problem())
    if not faults and (has_pair or any(port.width for port in spec.ports)):
        faults += width_faults(spec.problem())
    if spec.yield_.is_centred and not spec.tolerances:
        spec.tolerances.update(usual_tolerances(spec.substrate))
    check_tolerances(spec.tolerances, board.substrate if board else None, faults)
    if spec.yield_.is_centred and not spec.tolerances:
        faults.add("needs a tolerances block", "yield", "optimize" if spec.yield_.optimize else "target")
    if spec.substrate and spec.substrate.gap and spec.substrate.gap < (spec.limits.min_gap or 0):
        faults.add("lies below limits.min_gap", "substrate", "gap")
    missing = [
        fault for fault in faults if spec.is_written_design and has_code(fault.cause, Code.MISSING_DATA)
    ]
    faults[:] = [fault for fault in faults if fault not in missing]
    if isinstance(spec.circuit, OwnCircuit):
        faults[:] = map(spec.circuit.as_written, faults)
    return (*(str(fault.cause) for fault in missing), *unbelieved)


def _check_goals(spec: Spec, files: Sequence[UsedFile], faults: Faults) -> list[Goal]:
    """Gives the goals that have a band."""
    shape, goals = spec._shape(), []
    has_gain = any(used.has_gain for used in files)
    has_gain |= isinstance(shape, Netlist) and any(e.definition.has_gain for e in shape.elements)
    antennas = len(antennas_of(shape)) if isinstance(shape, Netlist) else getattr(shape, "antennas", 0)
    for written in spec.goals:
        if written.band is None and spec.band is None:
            faults.add("has no band; give it one, or give the spec one", "goals", written.position)
            continue
        goals.append(written.goal(spec.band))
        states, in_set = getattr(shape, "states", 1), bool(written.goal_set)
        causes = goal_faults(goals[-1], shape.ports, states, has_gain, in_set)
        for key, cause in (*causes, *far_field_faults(goals[-1], antennas)):
            if written.goal_set:
                cause = f"{key} of {written.measure.text} in {written.goal_set.name}: {cause}"
            faults.add(cause, "goals", written.position, *(() if written.goal_set else (key,)))
    return goals


def _check_library(spec: Spec, faults: Faults) -> None:
    source = spec._parts()
    if source.library and isinstance(spec.circuit, OwnCircuit):
        cause = "only a family chooses from a library; in your own circuit, give each part as a touchstone element"
        faults.add(cause, *source.place)
    elif source.library and not spec._stock().parts:
        faults.add("; ".join(["holds no part to use", *spec._stock().skipped]), *source.place)


def _check_chips(spec: Spec, written: Netlist, faults: Faults) -> list[str]:
    """A chip that is too large for the goals is a fault if it was asked to be generic, and is else given back."""
    unasked = []
    with faults.at("circuit"):
        netlist, (_, top, _) = spec.netlist(), spec._tops()
        for index, element in enumerate(netlist.elements if netlist and spec.goals else ()):
            if not (cause := beyond_belief(element, top)):
                continue
            if spec.components or written.elements[index].keys.get("model"):
                faults.add(cause, "circuit", "elements", index)
            else:
                unasked.append(f"{element.name}: {cause}")
    return unasked
