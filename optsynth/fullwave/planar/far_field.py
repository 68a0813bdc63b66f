"""The far field of the solved currents, over the infinite grounded board.

In the direction (theta, phi) only that part of the current radiates which varies as exp(-j kr), with
kr = k sin theta. Its components u along kr and v across it drive the stack-up's TM and TE lines, so that

    r E_theta = -eta0 J_u / (2 pi Y_TM),    r E_phi = eta0 k^2 cos(theta) J_v / (2 pi Y_TE).

A current I up a wall counts as a J_u of j kr I / (er k^2 - kr^2). What the surface wave takes, and the loss in
copper and dielectric, is missing from this field, and so from the gain, as it should be.

The feeds and their launchers radiate too, as a connector does. They exchange power with the antenna, and no
calibration can undo that: without their field, a lossless antenna on a thick board would radiate 15 % more than
it is given.
"""

import numpy as np

from optsynth.fullwave.planar.stackup import AIR, Stackup, dielectrics, node_admittances
from optsynth.fullwave.planar.sweep import Projection
from optsynth.lines.base import C0, ETA0

_NEAREST_HORIZON = np.pi / 2 - 1e-4  # there the TM admittance of the air is infinite


def current_moments(projection: Projection, amounts: np.ndarray) -> np.ndarray:
    """(frequency, 3, cell, excitation): the current's integral along x and y, and the current up a wall.

    `amounts` are those of the projection's vectors.
    """
    currents = projection.impedance.currents
    by_vector = [matrix @ projection.basis for matrix in (*currents.moment, currents.rising)]
    return np.stack(by_vector) @ amounts[:, None]


def radiate(
    stackup: Stackup,
    f: np.ndarray,
    centres: np.ndarray,
    moments: np.ndarray,
    theta: np.ndarray,
    phi: np.ndarray,
) -> np.ndarray:
    """(frequency, x or y, direction, excitation): waves whose squares are 4 pi times the watts in a steradian.

    `moments` are the `current_moments` of cells at `centres`. Directions are in radians, and x and y are those of
    Ludwig's third definition.
    """
    k, theta = 2 * np.pi * f[:, None] / C0, np.minimum(theta, _NEAREST_HORIZON)
    kr, cos, sin = k * np.sin(theta), np.cos(phi), np.sin(phi)
    distances = np.outer(cos, centres[:, 0]) + np.outer(sin, centres[:, 1])
    spectrum = np.exp(1j * kr[..., None] * distances)[:, None] @ moments
    along_x, along_y, rising = spectrum.transpose(1, 3, 0, 2)
    below, _ = dielectrics(stackup, f[:, None])
    te, tm = node_admittances(stackup, below, AIR, k, kr)
    e_theta = -(along_x * cos + along_y * sin + 1j * kr * rising / (below.normal * k**2 - kr**2)) / tm
    e_phi = k**2 * np.cos(theta) * (along_y * cos - along_x * sin) / te
    # The phase is that seen from the ground plane, as in the circuit model.
    scale = np.sqrt(ETA0 / np.pi) * np.exp(1j * k * np.cos(theta) * stackup.height)
    fields = np.stack([e_theta * cos - e_phi * sin, e_theta * sin + e_phi * cos]) * scale
    return fields.transpose(2, 0, 3, 1)
