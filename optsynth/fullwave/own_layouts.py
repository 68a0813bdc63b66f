"""`optsynth.solve_layout`: the built-in field solver, for shapes of the user's own."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import skrf

from optsynth.errors import SpecError
from optsynth.fullwave.planar.simulation import simulate
from optsynth.fullwave.planar.stackup import Stackup
from optsynth.fullwave.protocol import Z0, check_request
from optsynth.lines.base import Substrate


def solve_layout(
    layout: Mapping[str, Any], substrate: Substrate, f: Any, refine: float = 1.0, *, line: str = "microstrip"
) -> skrf.Network:
    """S of a layout in 50 ohm, at the rising frequencies `f` in Hz.

    `layout` is as under `layout` in `result.json`, in mm; `polygons` and `ports` are enough. Each of its `parts`
    is a further port, across the gap between its pads. `refine` divides the size of the cells. `line` is
    "microstrip", "stripline" or "gcpw". Doubts about the result are given as Python warnings.
    """
    f = check_request(f, refine)
    if (np.diff(f) <= 0).any():
        raise SpecError("f: the frequencies must rise")
    solved = simulate(layout, Stackup(substrate, line), f, refine)
    for text in solved.warnings:
        warnings.warn(text, stacklevel=2)
    return skrf.Network(frequency=skrf.Frequency.from_f(f, unit="Hz"), s=solved.s, z0=Z0)
