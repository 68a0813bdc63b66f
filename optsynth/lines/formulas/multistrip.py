"""Any number of microstrips or striplines side by side, as modes that do not mix.

The modes are those of the static capacitance matrices. Loss and dispersion change each mode's wave, and not its
shape. Each strip is also worked out alone, and the waves are scaled by what that differs from the closed form of a
single line. So strips that lie far apart are exactly single lines.
"""

from math import e, pi
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.lines.base import ETA0, Substrate, Wave
from optsynth.lines.dielectric import at_frequency
from optsynth.lines.formulas import mask
from optsynth.lines.formulas import microstrip_dispersion as dispersion
from optsynth.lines.formulas.conductor import lossy_thickness
from optsynth.lines.formulas.cross_section import VANISHING, dielectric_share, isotropic_equivalent
from optsynth.lines.formulas.matrices import eigenvectors
from optsynth.lines.formulas.quasi_tem import LosslessMode, lossy_wave
from optsynth.lines.formulas.strip_charges import Layers, capacitances

FAR = 1.0
"""Metres: a gap across which strips do not couple."""

_STEP = 1e-3  # of the metal's thickness, by which it recedes for Wheeler's rule
# The three cross-sections: with the dielectric, without it, and without it and with the metal receded.
_IS_FILLED, _IS_RECEDED = np.array([1.0, 0.0, 0.0]), np.array([0.0, 0.0, 1.0])
# In one dielectric all modes are equally fast. This much capacitance on each strip then decides their shapes, and
# keeps their derivatives finite. The second does that for like strips that do not couple.
_TIE, _TIE_BY_ORDER = 1e-4, 1e-9
# A mode with r times a lone strip's inductance disperses 2 / (1 + r^-10) times as much. That follows the even and
# the odd mode of Kirschning and Jansen's pair.
_DISPERSION_POWER = 10


class StaticModes(NamedTuple):
    """`voltages` and `currents` are (strip, mode); the one is the other's inverse transpose.

    Each mode's currents have squares that sum to 1. `lossless` lists the modes, and then each strip alone.
    """

    voltages: Array
    currents: Array
    lossless: LosslessMode

    @property
    def impedances(self) -> Array:
        return np.asarray(self.lossless.impedance)[: len(self.voltages)]

    @property
    def permittivities(self) -> Array:
        return np.asarray(self.lossless.eps_eff)[: len(self.voltages)]


def static_modes(medium: str, widths: Array, gaps: Array, substrate: Substrate) -> StaticModes:
    """Of strips along the one axis of `widths`. Thick or masked copper is a thin strip that is wider."""
    xp = namespace(widths, gaps, substrate)
    step = _STEP * lossy_thickness(substrate.thickness)
    matrices, alone = static_capacitances(medium, widths, gaps, substrate)
    filled, air, receded = matrices

    voltages = eigenvectors(filled + np.diag(_TIE + _TIE_BY_ORDER * np.arange(len(widths))), air)
    currents = air @ voltages
    scale = xp.sqrt((currents * currents).sum(axis=0))
    voltages, currents = voltages * scale, currents / scale

    by_mode = (voltages * (matrices @ voltages)).sum(axis=1)
    filled, air, receded = xp.concatenate([by_mode, alone], axis=1)
    eps = filled / air
    filling = eps / substrate.er if medium == "stripline" else dielectric_share(eps, substrate.er)
    lossless = LosslessMode(ETA0 / (air * xp.sqrt(eps)), eps, filling, (1 / receded - 1 / air) / step)
    return StaticModes(voltages, currents, lossless)


def static_capacitances(medium: str, widths: Array, gaps: Array, substrate: Substrate) -> tuple[Array, Array]:
    """Maxwell's matrix, and each strip alone: with the dielectric, without it, and with the metal receded too."""
    step = _STEP * lossy_thickness(substrate.thickness)
    return capacitances(*_thin_strips(medium, widths, gaps, substrate, step))


def modal_waves(
    medium: str, modes: StaticModes, widths: Array, singles: Wave, substrate: Substrate, f: Array
) -> Wave:
    """As (mode, frequency). `singles` are the closed form's waves on each strip alone, in the same shape."""
    xp, count = namespace(modes, singles, substrate, f), len(widths)
    shares = (modes.currents * modes.currents).T
    width = xp.concatenate([1 / (shares @ (1 / widths)), widths])[:, None]
    mode = LosslessMode(*(xp.asarray(field)[:, None] for field in modes.lossless[:4]))
    local = at_frequency(substrate, f)
    eps = mode.eps_eff + mode.filling * (local.er - substrate.er)
    inductance = mode.impedance * xp.sqrt(mode.eps_eff)
    mode = mode._replace(impedance=inductance / xp.sqrt(eps), eps_eff=eps)
    if medium == "microstrip":
        alone = inductance[count:]
        sooner = 2 / (1 + (xp.concatenate([shares @ alone, alone]) / inductance) ** _DISPERSION_POWER)
        mode = _dispersed(mode, width, sooner, local, f)
    own = lossy_wave(mode, width, local, f)
    return Wave(
        *(x[:count] * (shares @ (single / x[count:])) for x, single in zip(own, singles, strict=True))
    )


def _dispersed(
    mode: LosslessMode, width: Array, sooner: Array, substrate: Substrate, f: Array
) -> LosslessMode:
    """Kirschning and Jansen's permittivity of a lone strip, with Hammerstad and Jensen's rise in impedance."""
    xp = namespace(mode, width, substrate, f)
    er, fn = substrate.er, dispersion.normalised_frequency(substrate, f)
    p12, p34 = dispersion.permittivity_terms(width / substrate.height, er, fn)
    at_f = mode.drawn_in(er, dispersion.air_share(sooner * p12, (0.1844 + p34) * fn))
    rise = xp.sqrt(mode.eps_eff / at_f.eps_eff) * at_f.filling / mode.filling
    return at_f._replace(impedance=mode.impedance * rise)


def _thin_strips(
    medium: str, widths: Array, gaps: Array, substrate: Substrate, step: Array
) -> tuple[Array, Array, Layers]:
    """The widths, the gaps and the layers of the three cross-sections."""
    xp = namespace(widths, gaps, substrate)
    er, stretch = isotropic_equivalent(substrate)
    er, stretch = 1 + (er - 1) * _IS_FILLED, 1 + (stretch - 1) * _IS_FILLED
    height, shrink = substrate.height, 2 * step * _IS_RECEDED
    thickness, lossy = substrate.thickness + VANISHING * height, lossy_thickness(substrate.thickness)

    def widening(t: Array) -> Array:
        """Of each edge, by Wheeler's limits for a narrow and a wide strip."""
        return t / (2 * pi) * xp.log(1 + e / (t / (4 * pi * widths) + t / (2 * height)))

    growth = widening(thickness) + widening(lossy - shrink[:, None]) - widening(lossy)
    if medium == "stripline":
        depth = stretch * (height - thickness + 2 * shrink) / 2
        layers = Layers(er, depth, er, depth)
    else:
        cover = None if substrate.cover is None else substrate.cover + shrink
        layers = Layers(er, stretch * (height + shrink), xp.ones(len(er)), cover)
        growth = growth * (2 / (er + 1))[:, None]  # the walls stand in air, and a thin edge in both
        if substrate.mask:
            growth = growth + _IS_FILLED[:, None] * mask.widening(widths, substrate) / 2

    widths, gaps = widths - shrink[:, None], gaps + shrink[:, None]
    # A gap's capacitance goes with its logarithm, so this adds that of the facing walls, and never closes it.
    closing = (growth[:, :-1] + growth[:, 1:]) / gaps
    inner, outer = -xp.expm1(-closing) / closing, xp.ones((len(er), 1))
    leftwards, rightwards = (growth * xp.concatenate(x, axis=1) for x in ([outer, inner], [inner, outer]))
    return widths + leftwards + rightwards, gaps * xp.exp(-closing), layers
