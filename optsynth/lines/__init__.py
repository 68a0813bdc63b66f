"""Transmission lines as plain functions: a cross-section and a frequency give `z0` and `gamma`.

All numbers are SI and broadcast. On plain numbers, lists and NumPy arrays a function runs at once in NumPy.
On JAX arrays it works under `jit`, `grad` and `vmap`, in every argument and every field of the substrate.
"""

from optsynth.lines.base import Modes, Substrate, Wave
from optsynth.lines.guide_lines import (
    circular_waveguide,
    coax,
    fin_line,
    parallel_plate,
    rectangular_waveguide,
    ridge_waveguide,
    rlgc,
    two_wire,
)
from optsynth.lines.planar_lines import (
    broadside_stripline,
    coupled_microstrip,
    coupled_stripline,
    cpw,
    gcpw,
    lange,
    microstrip,
    stripline,
)
from optsynth.lines.synthesis import (
    Unreachable,
    broadside_for,
    lange_for,
    length_for,
    pair_for,
    size_for,
    width_for,
)
from optsynth.lines.validity import range_warnings

__all__ = [
    "Modes",
    "Substrate",
    "Unreachable",
    "Wave",
    "broadside_for",
    "broadside_stripline",
    "circular_waveguide",
    "coax",
    "coupled_microstrip",
    "coupled_stripline",
    "cpw",
    "fin_line",
    "gcpw",
    "lange",
    "lange_for",
    "length_for",
    "microstrip",
    "pair_for",
    "parallel_plate",
    "range_warnings",
    "rectangular_waveguide",
    "ridge_waveguide",
    "rlgc",
    "size_for",
    "stripline",
    "two_wire",
    "width_for",
]
