"""An antenna's pattern over the half space above its infinite ground, and that of the patch's model."""

from typing import NamedTuple

import numpy as np

from optsynth.elements.antennas.patch import PatchSizes, resonator
from optsynth.elements.antennas.polarisation import split_polarisation
from optsynth.lines.base import C0, Substrate
from optsynth.lines.dielectric import at_frequency
from optsynth.lines.formulas.microstrip import microstrip

THETA, PHI = np.meshgrid(np.radians(np.arange(91)), np.radians(np.arange(0, 360, 15)), indexing="ij")
"""The directions of a far field, from broadside and from the patch's length. On a thin board the field falls to
nothing within a few degrees of the horizon, which takes the fine steps in theta."""

CUT_ANGLES = np.arange(-90, 91, 2)
"""In degrees from broadside. Stored designs hold their cuts at these, so they cannot change."""
CUTS_SHAPE = (2, 2, len(CUT_ANGLES))


class Pattern(NamedTuple):
    """The directivity at `f`, as (plane, polarisation, angle).

    The planes are along the patch, with the feed at the negative angles, and across it, with its right-hand side
    there. The wanted polarisation comes first.
    """

    f: float
    cuts: np.ndarray

    @classmethod
    def of(cls, f: float, x: np.ndarray, y: np.ndarray, polarisation: str) -> "Pattern":
        """From a far field of any strength in the directions `THETA` and `PHI`."""
        power = np.abs(split_polarisation(x, y, polarisation)) ** 2
        theta = THETA[:, 0]
        over_sphere = np.trapezoid(power.sum(axis=0).mean(axis=1) * np.sin(theta), theta) / 2
        quarter = PHI.shape[1] // 4
        cuts = [power[:, abs(CUT_ANGLES), quarter * (plane + 2 * (CUT_ANGLES < 0))] for plane in range(2)]
        return cls(f, np.array(cuts) / (over_sphere or 1.0))

    @property
    def directivity(self) -> float:
        """At broadside, in both polarisations together."""
        return float(self.cuts[0, :, len(CUT_ANGLES) // 2].sum())


def modelled_pattern(
    sizes: PatchSizes, polarisation: str, substrate: Substrate, f: float, broadside: tuple[complex, complex]
) -> Pattern:
    """Of the two modes, whose fields at broadside are given. Each is a half cosine of current on the board."""
    sides = (sizes.width, sizes.length), (sizes.length, sizes.width)
    k, er = 2 * np.pi * f / C0, at_frequency(substrate, f).er
    index = np.sqrt(er - np.sin(THETA) ** 2 + 1e-12)
    cos, cot = np.cos(THETA), 1 / np.tan(k * substrate.height * index)
    tm, te = cos / (1 - 1j * er * cos * cot / index), cos / (cos - 1j * index * cot)
    e_theta = e_phi = np.zeros_like(tm)
    for strength, (width, length), phi in zip(broadside, sides, (PHI, PHI - np.pi / 2), strict=True):
        mode = resonator(microstrip(width, substrate, f), width, length, substrate, f)
        along = k * np.sin(THETA) * np.cos(phi) * (length + 2 * mode.extension) / (2 * np.pi)
        across = k * np.sin(THETA) * np.sin(phi) * width / (2 * np.pi)
        current = strength * (np.sinc(along + 0.5) + np.sinc(along - 0.5)) * np.sinc(across)
        e_theta, e_phi = e_theta + current * tm * np.cos(phi), e_phi - current * te * np.sin(phi)
    x, y = e_theta * np.cos(PHI) - e_phi * np.sin(PHI), e_theta * np.sin(PHI) + e_phi * np.cos(PHI)
    return Pattern.of(f, x, y, polarisation)
