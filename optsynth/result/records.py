"""`result.json` and `response.sNp`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from optsynth import __version__
from optsynth.elements.measured import Measured
from optsynth.network.dc import dc_paths
from optsynth.network.netlist import Netlist

if TYPE_CHECKING:
    from optsynth.result.result import Result

FORMAT = 1
_VALUES_PER_LINE = 4  # the most that Touchstone 1 allows


def to_json(result: Result) -> dict[str, Any]:
    """What a run does not have is left out."""
    record = {
        "format": FORMAT,
        "version": __version__,
        "name": result.spec.name,
        "passed": result.passed,
        "unfinished": result.is_unfinished or None,
        "basis": result.basis,
        "warnings": result.warnings,
        "notes": result.notes,
        "violations": [violation._asdict() for violation in result.violations],
        "goals": [goal.to_json() for goal in result.goals],
        "dc": [{"between": path[:2], "through": path.through} for path in dc_paths(result.netlist)],
        "amplifier": result.stage_loss and result.stage_loss._asdict(),
        "antenna": result.antenna and result.antenna.to_json(),
        "circuit": result.label or None,
        "seed": result.seed,
        "variables": result.netlist.values,
        "elements": _elements(result.netlist),
        "runners_up": [
            {
                "circuit": other.label,
                "scaled_margin": other.scaled_margin,
                "elements": _elements(other.netlist),
            }
            for other in result.runners_up
        ],
        "left_out": result.left_out,
        "yield": result.yield_study and result.yield_study.to_json(),
        "fullwave": result.fullwave and result.fullwave.to_json(),
        "calibration": result.calibration and result.calibration.to_json(),
        "layout": result.layout and result.layout.to_json(),
    }
    return {key: _to_strict_json(value) for key, value in record.items() if value is not None}


def _elements(netlist: Netlist) -> list[dict[str, Any]]:
    return [{"name": e.name, "kind": e.kind, "nodes": e.nodes, **e.keys} for e in netlist.resolved().elements]


def _to_strict_json(value: object) -> object:
    """In strict JSON a number that is not finite is null."""
    if type(value) is float:
        return value if math.isfinite(value) else None
    if type(value) is str:
        return value
    if isinstance(value, np.ndarray):
        return _to_strict_json(value.tolist())
    if isinstance(value, Mapping):
        return {key: _to_strict_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_to_strict_json(item) for item in value]
    if isinstance(value, Measured):
        return str(value.path)
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def format_touchstone(f: np.ndarray, s: np.ndarray, name: str) -> bytes:
    """Version 1, in 50 ohm. `s` is (frequency, port, port)."""
    # In quotes and escaped, so that no reader takes the name for one of its own comment keywords.
    lines = [f"! optsynth {__version__}, design {name!a}", "# Hz S RI R 50"]
    for frequency, matrix in zip(f, s, strict=True):
        texts = (
            " ".join(f"{x.real:.12e} {x.imag:.12e}" for x in line.tolist()) for line in _split_lines(matrix)
        )
        lines.append(f"{frequency:.15g} " + "\n  ".join(texts))
    return ("\n".join(lines) + "\n").encode()


def _split_lines(matrix: np.ndarray) -> list[np.ndarray]:
    """A two-port is one line, by columns: S11, S21, S12, S22. With more ports each row begins a new line."""
    if len(matrix) <= 2:
        return [matrix.T.ravel()]
    return [row[n : n + _VALUES_PER_LINE] for row in matrix for n in range(0, len(row), _VALUES_PER_LINE)]
