"""`result.json` and `response.sNp`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from optsynth import __version__
from optsynth.elements.measured import Measured
from optsynth.network.netlist import Netlist

if TYPE_CHECKING:
    from optsynth.result.result import Result

FORMAT = 1


def to_json(result: Result) -> dict[str, Any]:
    record = {
        "format": FORMAT,
        "version": __version__,
        "name": result.spec.name,
        "passed": result.passed,
        "warnings": result.warnings,
        "notes": result.notes,
        "violations": [violation._asdict() for violation in result.violations],
        "goals": [goal.to_json() for goal in result.goals],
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
        "layout": result.layout and result.layout.to_json(),
    }
    return {key: _plain(value) for key, value in record.items() if value is not None}


def _elements(netlist: Netlist) -> list[dict[str, Any]]:
    return [{"name": e.name, "kind": e.kind, "nodes": e.nodes, **e.keys} for e in netlist.resolved().elements]


def _plain(value: Any) -> Any:
    """As strict JSON, in which a number that is not finite is null."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    if isinstance(value, Measured):
        return str(value.path)
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def touchstone(f: np.ndarray, s: np.ndarray, name: str) -> bytes:
    """Version 1, in 50 ohm."""
    ports = s.shape[-1]
    # In quotes and escaped, so that no reader takes the name for one of its own comment keywords.
    lines = [f"! optsynth {__version__}, design {name!a}", "# Hz S RI R 50"]
    for frequency, matrix in zip(f, s, strict=True):
        rows = (
            [matrix.T.ravel()]
            if ports <= 2
            else [row[n : n + 4] for row in matrix for n in range(0, ports, 4)]
        )
        texts = (" ".join(f"{x.real:.12e} {x.imag:.12e}" for x in row.tolist()) for row in rows)
        lines.append(f"{frequency:.15g} " + "\n  ".join(texts))
    return ("\n".join(lines) + "\n").encode()
