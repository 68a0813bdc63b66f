"""Ridge guide and fin line, by transverse resonance. A fin is a thin ridge, so one model serves both.

Source: Collin, Foundations for Microwave Engineering, sections 3.20 and 3.21. The capacitance of a ridge's
edge is the static one of a step (Collin's 3.245 is its series for small gaps) and passes over into that of a
window as the ridge grows thin. The guide is uniformly filled: a fin's substrate is left out.
"""

from typing import NamedTuple

import numpy as np

from optsynth.arrays import Real, namespace
from optsynth.lines.base import C0, COPPER, Wave
from optsynth.lines.formulas import fitted
from optsynth.lines.formulas.resonance import leading, rising_root
from optsynth.lines.waveguide import Mode, mode_wave


class Ridges(NamedTuple):
    """A cross-section with one or two centred `ridges` that leave `gap` free."""

    width: Real
    height: Real
    ridge_width: Real
    gap: Real
    ridges: Real = 2.0

    @property
    def trough(self) -> Real:
        return (self.width - self.ridge_width) / 2


def ridge_waveguide(
    f: Real,
    width: Real,
    height: Real,
    ridge_width: Real,
    gap: Real,
    ridges: Real = 2.0,
    er: Real = 1.0,
    tand: Real = 0.0,
    conductivity: Real = COPPER,
) -> Wave:
    """The lowest mode. The impedance is that of power and the voltage across the centre of the gap."""
    mode, scale = ridge_mode(Ridges(width, height, ridge_width, gap, ridges))
    return mode_wave(f, mode, er, tand, conductivity, scale)


def fin_line(
    f: Real,
    width: Real,
    height: Real,
    gap: Real,
    thickness: Real = 35e-6,
    er: Real = 1.0,
    tand: Real = 0.0,
    conductivity: Real = COPPER,
) -> Wave:
    """Two fins in the E-plane of a rectangular guide, with a centred slot."""
    return ridge_waveguide(f, width, height, thickness, gap, 2.0, er, tand, conductivity)


def ridge_mode(shape: Ridges) -> tuple[Mode, Real]:
    """The lowest mode, and the ratio of its power-voltage impedance to its wave impedance."""
    xp = namespace(shape)
    width, height, ridge_width, gap, count = shape
    high = np.pi / xp.maximum(2 * shape.trough, ridge_width) * 1.01
    kc = rising_root(lambda kc: _even_residual(kc, shape), high)

    # Hz for a voltage of one at the centre: a sine under the ridge, a cosine in the trough.
    under, across = kc * ridge_width / 2, kc * shape.trough
    peak = xp.cos(under) / (height * xp.sin(across))
    under_ridge = (under - xp.sin(2 * under) / 2) / (2 * kc * gap**2)
    in_trough = peak**2 * (across + xp.sin(2 * across) / 2) / (2 * kc)
    # In the plane of the ridge's flank, what Hz lacks in the gap it gains on the flank. The gain fades along
    # the wall that carries the ridge.
    mean, rise = peak * xp.cos(across), height - gap + 1e-9 * height
    gain = (gap * mean - xp.sin(under)) / rise
    fading = 2 * rise / np.pi * xp.tanh(np.pi * count * shape.trough / height)
    flank = rise * (mean + gain) ** 2 + fading * mean * gain
    area = gap * under_ridge + height * in_trough
    axial = (2 * (under_ridge + in_trough) + height * peak**2 + flank) / area

    # The transverse field crowds at the corners, so its wall integral is taken from how the cut-off moves as
    # the metal grows: d(kc^2)/dn = kc^2 (axial - transverse).
    nudge = 1e-6
    grown, raised = 2 * nudge * gap * leading([0, 1, 0], kc), kc * (1 + nudge * leading([0, 0, 1], kc))
    thicker = Ridges(width - grown, height - grown, ridge_width + grown, gap - grown, count)
    base, by_growth, by_kc = xp.asarray(_even_residual(raised, thicker))
    transverse = axial + 2 / gap * (by_growth - base) / (by_kc - base)
    # At cut-off, electric and magnetic energy are equal, so Hz also gives the power for that voltage.
    return Mode(kc, transverse, axial), 1 / (2 * area)


def te20_cutoff(shape: Ridges, er: float = 1.0) -> float:
    """The cut-off in Hz of the first mode that is odd about the centre."""

    def residual(kc: Real) -> Real:
        under = kc * shape.ridge_width / 2
        # Thin ridges stand in a null of this mode's field, and their edges then store nothing.
        edge = _edge_susceptance(kc, shape) * np.sin(under)
        load = np.arctan2(np.sin(under), shape.height / shape.gap * np.cos(under) - edge) % (2 * np.pi)
        return kc * shape.trough + load - np.pi

    high = 1.01 * np.pi / max(shape.trough, shape.ridge_width / 2)
    return float(rising_root(residual, high) * C0 / (2 * np.pi * er**0.5))


def _even_residual(kc: Real, shape: Ridges) -> Real:
    """The phase from the centre to a side wall, less a quarter wave."""
    xp = namespace(kc, shape)
    under = kc * shape.ridge_width / 2
    load = shape.height / shape.gap * xp.sin(under) + _edge_susceptance(kc, shape) * xp.cos(under)
    return kc * shape.trough + xp.arctan2(load, xp.cos(under)) - np.pi / 2


def _edge_susceptance(kc: Real, shape: Ridges) -> Real:
    """The susceptance of one edge of the ridge, relative to the admittance of the trough."""
    xp = namespace(kc, shape)
    mirrored = 2 / shape.ridges  # a single ridge is half of a double one
    period, u = shape.height * mirrored, xp.minimum(shape.gap / shape.height, 1 - 1e-9)
    x = kc * period / (2 * np.pi)
    closed, opened = xp.cos(np.pi * u / 2) ** 2, xp.sin(np.pi * u / 2) ** 2

    static = static_edge(u, shape.ridge_width / (shape.gap * mirrored) + 1e-12)

    # The trough's first evanescent mode decays more slowly than a static field, and meets the side wall.
    decay = xp.sqrt(xp.maximum(1 - x**2, 0.01))
    excess = 1 / (decay * xp.tanh(2 * np.pi * decay * shape.trough / period)) - 1
    dynamic = closed**2 * (excess / (1 + excess * opened**2) + (x * (1 - 3 * opened) / 4) ** 2)
    return 2 * x * (static + dynamic)


def static_edge(u: Real, t: Real) -> Real:
    """The capacitance of one edge, for a gap of `u` heights and a ridge `t` gaps wide.

    It lies between a thin window's and a step's, which are exact. It leaves the first as t ln(1/t), like a
    thick window, and nears the second as exp(-2 pi t).
    """
    xp, fit = namespace(u, t), fitted.RIDGE_EDGE
    window = -xp.log(xp.sin(np.pi * u / 2) ** 2) / 2
    step = xp.log((1 - u**2) / (4 * u)) + (u + 1 / u) * xp.arctanh(u)
    return step + (window - step) * xp.exp(-fit.rate * t * xp.log(fit.wide + fit.thin / t))
