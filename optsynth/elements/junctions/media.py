"""The formulas in which microstrip and stripline junctions differ."""

from math import log, pi

from optsynth.arrays import Real, namespace
from optsynth.elements.junctions import fitted
from optsynth.elements.junctions.plates import StripMedium
from optsynth.lines.base import Substrate


def _microstrip_end(width: Real, substrate: Substrate) -> Real:
    """Hammerstad (1981), as restated in Qucs' technical papers. Stated range: w/h < 20."""
    xp = namespace(width, substrate)
    u = width / substrate.height
    wide = 1.166 + (1 + 1 / substrate.er) * (0.9 + xp.log(u + 2.475))
    return 0.102 * substrate.height * (u + 0.106) / (u + 0.264) * wide


def _stripline_end(width: Real, substrate: Substrate) -> Real:
    """The exact b ln 2 / pi of a wide strip, with a fitted fall for narrow ones."""
    b, fit = substrate.height, fitted.STRIPLINE_ENDS
    return log(2) / pi * b * (width + fit.end_narrow * b) / (width + fit.end_wide * b)


def _through_dielectric(u: Real, g: Real, er: Real) -> Real:
    """Exact for a slit across a wide strip: the flux on the side of one ground plane."""
    xp = namespace(g)
    decay = xp.exp(-pi / 2 * g)
    return er * u / pi * xp.log1p(2 * decay / (1 - decay))


def _microstrip_gap(u: Real, g: Real, er: Real) -> Real:
    """The flux through the air is fitted. Beyond g = 1 it carries most of the coupling."""
    xp, fit = namespace(u, g, er), fitted.MICROSTRIP_GAP
    fall = 1 + g * (fit.fall + fit.fall_dielectric * (er - 1) / (er + 1))
    reach = (fit.reach + fit.reach_in_air / er) * xp.exp(fit.power * xp.log(u)) / fall
    return _through_dielectric(u, g, er) + (u + fit.width) / pi * xp.log1p(reach / g)


def _stripline_gap(u: Real, g: Real, er: Real) -> Real:
    """The width that takes part is fitted: flux spreads sideways in a long gap."""
    fit = fitted.STRIPLINE_ENDS
    return 2 * _through_dielectric(u / (1 + fit.gap_spread * g) + fit.gap_edges, g, er)


MICROSTRIP = StripMedium(1, fitted.MICROSTRIP, _microstrip_end, _microstrip_gap)
STRIPLINE = StripMedium(2, fitted.STRIPLINE, _stripline_end, _stripline_gap)
