"""The formulas in which microstrip and stripline junctions differ."""

from math import log, pi

from optsynth.arrays import Array, namespace
from optsynth.elements.junctions.plates import StripMedium
from optsynth.lines.base import Substrate


def _microstrip_end(width: Array, substrate: Substrate) -> Array:
    """Hammerstad (1981), as restated in Qucs' technical papers. Stated range: w/h < 20."""
    xp = namespace(width, substrate)
    u = width / substrate.height
    wide = 1.166 + (1 + 1 / substrate.er) * (0.9 + xp.log(u + 2.475))
    return 0.102 * substrate.height * (u + 0.106) / (u + 0.264) * wide


def _stripline_end(width: Array, substrate: Substrate) -> Array:
    """The exact b ln 2 / pi of a wide strip, with a fitted fall for narrow ones."""
    b = substrate.height
    return log(2) / pi * b * (width + 0.125 * b) / (width + 0.39 * b)


def _through_dielectric(u: Array, g: Array, er: Array) -> Array:
    """Exact for a slit across a wide strip: the flux on the side of one ground plane."""
    xp = namespace(g)
    decay = xp.exp(-pi / 2 * g)
    return er * u / pi * xp.log1p(2 * decay / (1 - decay))


def _microstrip_gap(u: Array, g: Array, er: Array) -> Array:
    """The flux through the air is fitted. Beyond g = 1 it carries most of the coupling."""
    xp = namespace(u, g, er)
    reach = (2.96 + 0.93 / er) * xp.exp(0.424 * xp.log(u)) / (1 + g * (0.334 + 0.524 * (er - 1) / (er + 1)))
    return _through_dielectric(u, g, er) + (u + 0.322) / pi * xp.log1p(reach / g)


def _stripline_gap(u: Array, g: Array, er: Array) -> Array:
    """The width that takes part is fitted: flux spreads sideways in a long gap."""
    return 2 * _through_dielectric(u / (1 + 0.1 * g) + 0.035, g, er)


MICROSTRIP = StripMedium(
    grounds=1,
    overhang=1.6,
    reach=1.22,
    corner=(0.98, 0.27),
    bend=(0.417, 0.18),
    mouth=(0.61, 0.37),
    inset=(0.426, -0.385, 0.119, 0.063, -0.102),
    end_extension=_microstrip_end,
    gap_capacitance=_microstrip_gap,
)

STRIPLINE = StripMedium(
    grounds=2,
    overhang=2.5,
    reach=1.58,
    corner=(1.46, 0.0),
    bend=(0.44, 0.15),
    mouth=(0.87, 0.91),
    inset=(0.424, -0.423, 0.009, 0.138, -0.154),
    end_extension=_stripline_end,
    gap_capacitance=_stripline_gap,
)
