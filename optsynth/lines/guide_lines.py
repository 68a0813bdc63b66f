"""The public lines that need no substrate: the sizes and the frequency give the wave of the lowest mode.

`er` and `tand` are of the filling, and `conductivity` is of the metal. Each function hands all its arguments,
by name, to its entry in `GUIDES`.
"""

import numpy as np

from optsynth.arrays import RealLike, namespace
from optsynth.errors import SpecError
from optsynth.lines.base import COPPER, Wave
from optsynth.lines.evaluation import as_numbers, evaluate
from optsynth.lines.guides import GUIDES


def rlgc(
    inductance: RealLike,
    capacitance: RealLike,
    f: RealLike,
    *,
    resistance: RealLike = 0.0,
    conductance: RealLike = 0.0,
) -> Wave:
    """The telegrapher's line, from four values per metre that do not vary with frequency."""
    return _wave("rlgc", **locals())


def coax(
    inner_diameter: RealLike,
    outer_diameter: RealLike,
    f: RealLike,
    *,
    er: RealLike = 1.0,
    tand: RealLike = 0.0,
    conductivity: RealLike = COPPER,
) -> Wave:
    """A solid wire in a thick tube. `outer_diameter` is that of the dielectric."""
    return _wave("coax", **locals())


def two_wire(
    diameter: RealLike,
    spacing: RealLike,
    f: RealLike,
    *,
    er: RealLike = 1.0,
    tand: RealLike = 0.0,
    conductivity: RealLike = COPPER,
) -> Wave:
    """Two solid wires, `spacing` from centre to centre."""
    return _wave("two_wire", **locals())


def parallel_plate(
    width: RealLike,
    spacing: RealLike,
    f: RealLike,
    *,
    er: RealLike = 1.0,
    tand: RealLike = 0.0,
    conductivity: RealLike = COPPER,
    fill: RealLike = 1.0,
) -> Wave:
    """Plates without their fringing field. The dielectric takes the share `fill` of the spacing."""
    return _wave("parallel_plate", **locals())


def rectangular_waveguide(
    width: RealLike,
    height: RealLike,
    f: RealLike,
    *,
    er: RealLike = 1.0,
    tand: RealLike = 0.0,
    conductivity: RealLike = COPPER,
) -> Wave:
    """TE10. The impedance is that of power and the voltage across the centre."""
    return _wave("rectangular_waveguide", **locals())


def circular_waveguide(
    diameter: RealLike,
    f: RealLike,
    *,
    er: RealLike = 1.0,
    tand: RealLike = 0.0,
    conductivity: RealLike = COPPER,
) -> Wave:
    """TE11. The impedance is that of power and the voltage along the diameter."""
    return _wave("circular_waveguide", **locals())


def ridge_waveguide(
    width: RealLike,
    height: RealLike,
    ridge_width: RealLike,
    gap: RealLike,
    f: RealLike,
    *,
    ridges: int = 2,
    er: RealLike = 1.0,
    tand: RealLike = 0.0,
    conductivity: RealLike = COPPER,
) -> Wave:
    """A rectangular guide with one or two centred ridges that leave `gap` free."""
    return _wave("ridge_waveguide", **locals())


def fin_line(
    width: RealLike,
    height: RealLike,
    gap: RealLike,
    f: RealLike,
    *,
    thickness: RealLike = 35e-6,
    er: RealLike = 1.0,
    tand: RealLike = 0.0,
    conductivity: RealLike = COPPER,
) -> Wave:
    """Two fins in the E-plane of a rectangular guide, without a substrate under them."""
    return _wave("fin_line", **locals())


def _wave(kind: str, **arguments: RealLike) -> Wave:
    guide = GUIDES[kind]
    for inner, outer in guide.nested:
        smaller, larger = as_numbers(inner, arguments[inner]), as_numbers(outer, arguments[outer])
        if namespace(smaller, larger) is np and np.any(smaller >= larger):
            raise SpecError(f"{inner} must be smaller than {outer}")
    return evaluate(guide.wave, **arguments)
