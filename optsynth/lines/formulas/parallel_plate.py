"""Parallel plates, filled or with a dielectric slab on the lower plate and air above it.

Source: Collin, Foundations for Microwave Engineering, chapter 3, equations 3.120 to 3.126. The fringing field
at the edges is left out, so the plates must be much wider than their spacing.
"""

import numpy as np

from optsynth.arrays import Real, namespace
from optsynth.lines.base import C0, COPPER, EPS0, MU0, Wave
from optsynth.lines.formulas.resonance import rising_root
from optsynth.lines.formulas.tem import angular, from_immittances, wall_impedance

_TINY = 1e-12  # under roots and in divisors that vanish for empty or full plates


def parallel_plate(
    f: Real,
    width: Real,
    spacing: Real,
    er: Real = 1.0,
    tand: Real = 0.0,
    conductivity: Real = COPPER,
    fill: Real = 1.0,
) -> Wave:
    """The lowest mode, exact in its dispersion. `fill` is the slab's share of the spacing.

    The impedance is that of power and the current in the lower plate.
    """
    xp = namespace(f, width, spacing, er, tand, conductivity, fill)
    omega = angular(f)
    contrast = (er - 1) * (omega / C0 * spacing) ** 2

    def phases(share: Real) -> tuple[Real, Real]:
        """The phase across the slab and the decay across the air, where eps_eff = er - share (er - 1)."""
        slab = xp.sqrt(xp.abs(share * contrast * fill**2 + _TINY))
        return slab, xp.sqrt(xp.abs((1 - share) * contrast * (1 - fill) ** 2 + _TINY))

    def residual(share: Real) -> Real:
        slab, air = phases(share)
        in_air = er * (1 - share) * (1 - fill) * xp.tanh(air) / air
        return share * fill * xp.sin(slab) / slab - in_air * xp.cos(slab)

    # The lowest mode has less than a quarter wave across the slab.
    share = rising_root(residual, 1 / xp.maximum(1.0, contrast * (2 * fill / np.pi) ** 2))
    slab, air = phases(share)

    # R, L, G and C from the energies of this field, with H = 1 on the lower plate: passive by construction.
    sinc, tanhc = xp.sin(2 * slab) / (2 * slab), xp.tanh(air) / air
    sech2, surface = 1 - xp.tanh(air) ** 2, xp.cos(slab) ** 2
    in_slab, in_air = fill * spacing / (2 * width), (1 - fill) * surface * spacing / (2 * width)
    slab_h2, air_h2 = in_slab * (1 + sinc), in_air * (tanhc + sech2)
    lossy = er * (1 - 1j * tand)
    axial = (er - 1) * (share * in_slab * (1 - sinc) / lossy + (1 - share) * in_air * (tanhc - sech2))
    metal = wall_impedance(f, conductivity) * (1 + surface * sech2) / width
    series = metal + 1j * omega * MU0 * (slab_h2 + air_h2 - axial)
    return from_immittances(series, 1j * omega * EPS0 / (slab_h2 / lossy + air_h2))


def first_resonance(spacing: float, er: float = 1.0, fill: float = 1.0) -> float:
    """The cut-off in Hz of the first mode that has half a wave between the plates (TM1 and TE1 share it)."""
    index = er**0.5

    def residual(k0: Real) -> Real:
        slab = index * k0 * spacing * fill
        return (
            np.arctan2(np.sin(slab), index * np.cos(slab)) % (2 * np.pi) + k0 * spacing * (1 - fill) - np.pi
        )

    high = 1.01 * np.pi / (spacing * max(index * fill, 1 - fill))
    return float(rising_root(residual, high) * C0 / (2 * np.pi))
