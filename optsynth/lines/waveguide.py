"""Rectangular and circular waveguide: every TE and TM mode, with the loss of walls and filling.

Source: Collin, Foundations for Microwave Engineering, chapter 3, tables 3.4 and 3.6. The tables' attenuation
grows without bound at cut-off. Here the same wall integrals load the mode's equivalent line instead, which
agrees with them above cut-off and stays finite at it and below. Degenerate modes are taken as uncoupled.
"""

from typing import NamedTuple

import numpy as np

from optsynth.arrays import Real
from optsynth.lines.base import C0, COPPER, EPS0, MU0, Wave
from optsynth.lines.formulas.tem import angular, from_immittances, wall_impedance

_TE11_ROOT = 1.8411837813406595  # the first zero of J1'
_TE11_VOLTAGE = 2.0193687704261314  # (integral of E along the diameter)^2 / integral of E^2 over the disc


class Mode(NamedTuple):
    """What a hollow guide's shape contributes to one mode."""

    kc: Real  # cut-off wavenumber
    transverse: Real  # integral of Ht^2 round the wall, over its integral across the guide
    axial: Real | None  # the same of Hz^2; None for a TM mode

    def cutoff(self, er: Real = 1.0) -> Real:
        """The cut-off frequency in Hz."""
        return self.kc * C0 / (2 * np.pi * er**0.5)


def mode_wave(
    f: Real, mode: Mode, er: Real = 1.0, tand: Real = 0.0, conductivity: Real = COPPER, scale: Real = 1.0
) -> Wave:
    """The wave of one mode. Its impedance is the wave impedance times `scale`."""
    omega, wall = angular(f), wall_impedance(f, conductivity)
    magnetic, electric = 1j * omega * MU0, omega * EPS0 * er * (1j + tand)
    series, shunt = magnetic + wall * mode.transverse, electric
    if mode.axial is None:
        series = series + mode.kc**2 / electric
    else:
        shunt = shunt + mode.kc**2 / (magnetic + wall * mode.axial)
    return from_immittances(series * scale, shunt / scale)


def rectangular_mode(width: Real, height: Real, kind: str = "TE", m: int = 1, n: int = 0) -> Mode:
    """The mode with `m` half waves across the width and `n` across the height."""
    if kind not in ("TE", "TM") or min(m, n) < (kind == "TM") or m + n == 0:
        raise ValueError(f"a rectangular guide has no mode {kind}{m}{n}")
    kx2, ky2 = (m * np.pi / width) ** 2, (n * np.pi / height) ** 2
    kc2 = kx2 + ky2
    if kind == "TM":
        return Mode(kc2**0.5, 4 * (kx2 / width + ky2 / height) / kc2, None)
    sides, floors = (4 if m else 2) / width, (4 if n else 2) / height
    return Mode(kc2**0.5, (ky2 * sides + kx2 * floors) / kc2, sides + floors)


def circular_mode(diameter: Real, kind: str = "TE", n: int = 1, m: int = 1) -> Mode:
    """The mode with `n` periods round the wall, at the `m`-th Bessel zero."""
    if kind not in ("TE", "TM") or n < 0 or m < 1:
        raise ValueError(f"a circular guide has no mode {kind}{n}{m}")
    if (kind, n, m) == ("TE", 1, 1):
        root = _TE11_ROOT
    else:
        from scipy.special import jn_zeros, jnp_zeros

        root = float((jn_zeros if kind == "TM" else jnp_zeros)(n, m)[-1])
    kc, wall = 2 * root / diameter, 4 / diameter
    if kind == "TM":
        return Mode(kc, wall, None)
    return Mode(kc, wall * n**2 / (root**2 - n**2), wall * root**2 / (root**2 - n**2))


def rectangular_waveguide(
    f: Real, width: Real, height: Real, er: Real = 1.0, tand: Real = 0.0, conductivity: Real = COPPER
) -> Wave:
    """TE10. The impedance is that of power and the voltage across the centre: a step in height reflects."""
    return mode_wave(f, rectangular_mode(width, height), er, tand, conductivity, 2 * height / width)


def circular_waveguide(
    f: Real, diameter: Real, er: Real = 1.0, tand: Real = 0.0, conductivity: Real = COPPER
) -> Wave:
    """TE11 in one polarisation. The impedance is that of power and the voltage along the diameter."""
    return mode_wave(f, circular_mode(diameter), er, tand, conductivity, _TE11_VOLTAGE)
