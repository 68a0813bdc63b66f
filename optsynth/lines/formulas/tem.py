"""Lines with a pure TEM mode: one given by R, L, G and C, the coaxial line and the two-wire line.

Source: Collin, Foundations for Microwave Engineering, chapter 3, table 3.1. Unlike the table, the metal's
internal inductance is kept, and a wire's resistance runs into its DC value at low frequency.
"""

import numpy as np

from optsynth.arrays import Complex, Real, namespace
from optsynth.lines.base import C0, COPPER, EPS0, LOWEST_FREQUENCY, MU0, Wave
from optsynth.lines.formulas.resonance import rising_root

_LOWEST_RESISTIVITY = 1e-40  # keeps gradients finite in perfect metal, and cannot be seen in a result


def angular(f: Real) -> Real:
    """2 pi f, kept just above zero."""
    return 2 * np.pi * namespace(f).maximum(f, LOWEST_FREQUENCY)


def wall_impedance(f: Real, conductivity: Real) -> Complex:
    """The surface impedance (1 + j) Rs of smooth metal that is several skin depths thick."""
    return (1 + 1j) * (angular(f) * MU0 / 2 * (1 / conductivity + _LOWEST_RESISTIVITY)) ** 0.5


def from_immittances(series: Complex, shunt: Complex) -> Wave:
    """The wave on a line of this series impedance and shunt admittance per metre."""
    xp = namespace(series, shunt)
    # Separate roots: each factor is passive, so neither comes near the branch cut, as their product does.
    root_series, root_shunt = xp.sqrt(series), xp.sqrt(shunt)
    return Wave(root_series / root_shunt, root_series * root_shunt)


def rlgc(
    f: Real, inductance: Real, capacitance: Real, resistance: Real = 0.0, conductance: Real = 0.0
) -> Wave:
    """The telegrapher's line, exact, with four values per metre that do not vary with frequency."""
    omega = angular(f)
    return from_immittances(resistance + 1j * omega * inductance, conductance + 1j * omega * capacitance)


def coax(
    f: Real,
    inner_diameter: Real,
    outer_diameter: Real,
    er: Real = 1.0,
    tand: Real = 0.0,
    conductivity: Real = COPPER,
) -> Wave:
    """A solid wire in a thick tube, at any ratio of diameters, up to the cut-off of TE11."""
    xp = namespace(inner_diameter, outer_diameter)
    metal = _wire(f, inner_diameter, conductivity) + wall_impedance(f, conductivity) / (
        np.pi * outer_diameter
    )
    return _filled(f, xp.log(outer_diameter / inner_diameter) / (2 * np.pi), metal, er, tand)


def two_wire(
    f: Real,
    diameter: Real,
    spacing: Real,
    er: Real = 1.0,
    tand: Real = 0.0,
    conductivity: Real = COPPER,
) -> Wave:
    """Two solid wires, `spacing` from centre to centre, in a uniform medium. Radiation is left out."""
    xp = namespace(diameter, spacing)
    ratio = spacing / diameter
    metal = 2 * _wire(f, diameter, conductivity, crowding=ratio / xp.sqrt(ratio**2 - 1))
    return _filled(f, xp.arccosh(ratio) / np.pi, metal, er, tand)


def coax_te11_cutoff(inner_diameter: float, outer_diameter: float, er: float = 1.0) -> float:
    """The cut-off in Hz of the first higher mode, from the exact Bessel equation. Plain numbers only."""
    from scipy.special import jvp, yvp

    def residual(kc: Real) -> Real:
        inner, outer = kc * inner_diameter / 2, kc * outer_diameter / 2
        return jvp(1, inner) - jvp(1, outer) * yvp(1, inner) / yvp(1, outer)

    # The root lies within 8 % of 4 / (d + D) at every ratio, and the first zero of Y1' lies above it.
    kc = rising_root(residual, 4.4 / (inner_diameter + outer_diameter))
    return float(kc * C0 / (2 * np.pi * er**0.5))


def _wire(f: Real, diameter: Real, conductivity: Real, crowding: Real = 1.0) -> Complex:
    """A round wire's impedance per metre: right at DC, and in two terms of the skin-effect series."""
    direct = 4 * (1 / conductivity + _LOWEST_RESISTIVITY) / (np.pi * diameter**2)
    skin = crowding * wall_impedance(f, conductivity) / (np.pi * diameter)
    return direct / 4 + namespace(skin).sqrt((0.75 * direct) ** 2 + skin**2)


def _filled(f: Real, shape: Real, metal: Complex, er: Real, tand: Real) -> Wave:
    """A uniformly filled line whose impedance in vacuum is `shape` times that of free space."""
    omega = angular(f)
    return from_immittances(metal + 1j * omega * MU0 * shape, omega * EPS0 * er * (1j + tand) / shape)
