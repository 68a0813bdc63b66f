"""From the capacitances of a cross-section to its static modes."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from optsynth.arrays import Real, RealArray, namespace
from optsynth.lines.base import ETA0, Substrate
from optsynth.lines.formulas.conductor import lossy_thickness
from optsynth.lines.formulas.quasi_tem import LosslessMode


class Capacitance(NamedTuple):
    """Of one strip in one mode, per metre and over eps0: without the dielectric, and with it."""

    air: Real
    filled: Real


CapacitanceModel: TypeAlias = Callable[[Real, Real, Substrate], list[Capacitance]]
"""(width, gap, substrate) to the capacitance of each mode."""

VANISHING = 1e-15  # of a neighbouring size: the thickness that stands for none under a logarithm
LEAST_ROOM = 1e-3  # of a cover's height: what is left above metal that would touch it
_STEP = 1e-3  # of the smallest size, by which the metal recedes: the central difference is good to about 1e-6

# The true cross-section, then the lossy one with its metal grown and shrunk a little.
_IS_LOSSY = np.array([0.0, 1.0, 1.0])
_RECESSION = np.array([0.0, -1.0, 1.0])


def static_modes(model: CapacitanceModel, width: Real, gap: Real, substrate: Substrate) -> list[LosslessMode]:
    """The modes, with conductor loss by Wheeler's incremental-inductance rule.

    The three cross-sections that it takes lie along a last axis, so that the model is compiled once.
    """
    xp = namespace(width, gap, substrate)

    def lifted(value: Real) -> RealArray:
        return xp.asarray(value, dtype=float)[..., None]

    lossy = lossy_thickness(substrate.thickness)
    step = _STEP / (1 / lossy + 1 / width + 1 / gap)
    shrink = lifted(2 * step) * _RECESSION
    board = Substrate(
        er=lifted(substrate.er),
        height=lifted(substrate.height) + shrink,
        thickness=lifted(substrate.thickness) + lifted(lossy - substrate.thickness) * _IS_LOSSY - shrink,
        cover=None if substrate.cover is None else lifted(substrate.cover),
        er_in_plane=None if substrate.er_in_plane is None else lifted(substrate.er_in_plane),
    )
    mean_er, _ = isotropic_equivalent(substrate)
    modes = []
    for capacitance in model(lifted(width) - shrink, lifted(gap) + shrink, board):
        air, filled = xp.asarray(capacitance.air), xp.asarray(capacitance.filled)
        eps = filled[..., 0] / air[..., 0]
        filling = dielectric_share(eps, mean_er) * (mean_er / substrate.er)
        crowding = (1 / air[..., 2] - 1 / air[..., 1]) / (2 * step)
        modes.append(LosslessMode(ETA0 / (air[..., 0] * xp.sqrt(eps)), eps, filling, crowding))
    return modes


def dielectric_share(eps_eff: Real, er: Real) -> Real:
    """The filling factor (eps_eff - 1) / (er - 1), kept finite in air."""
    return namespace(eps_eff, er).clip((eps_eff - 1 + 0.6e-5) / (er - 1 + 1e-5), 0, 1)


def isotropic_equivalent(substrate: Substrate) -> tuple[Real, Real]:
    """The permittivity, and the factor on heights in the dielectric, that give the same static field.

    Exact; Collin, equation 3.167.
    """
    if substrate.er_in_plane is None:
        return substrate.er, 1.0
    stretch = namespace(substrate).sqrt(substrate.er_in_plane / substrate.er)
    return substrate.er * stretch, stretch
