"""What the solver's tests share."""

import numpy as np

from optsynth.fullwave.planar.simulation import simulate
from optsynth.fullwave.planar.stackup import Stackup
from optsynth.lines.base import Substrate

BOARD = Substrate(3.66, 0.508e-3, thickness=35e-6)
THIN = Substrate(3.66, 0.508e-3, conductivity=np.inf)


def solve(geometry, substrate, f, refine=1.0, **stackup):
    return simulate(geometry, Stackup(substrate, **stackup), f, refine).s


def wave_of(s11, s21, millimetres):
    """Impedance and propagation constant of a line that is shorter than half a wave."""
    z0 = 50 * np.sqrt(((1 + s11) ** 2 - s21**2) / ((1 - s11) ** 2 - s21**2))
    return z0, -np.log(s21 / (1 - s11 * (z0 - 50) / (z0 + 50))) / (millimetres * 1e-3)


def impedances(s):
    one = np.eye(s.shape[-1])
    return 50 * np.linalg.solve(one - s, one + s)


def gain(s):
    return np.linalg.norm(s, 2, axis=(1, 2)).max()
