"""The first sizes of a patch: the textbook's, tuned on the element's model.

A patch is too narrow in band for the search to find it from a start that is a few percent off.
"""

import math
from typing import NamedTuple

import numpy as np

from optsynth.elements.antennas.patch import PatchSizes, patch_waves, resonator
from optsynth.elements.measured import REFERENCE
from optsynth.lines.base import C0, Substrate
from optsynth.lines.formulas.microstrip import microstrip

Shares = tuple[float, float]

_WIDEST_START = 1.4
_NARROWING = 2.0  # an inset lowers the second mode by about this times the square of its depth
_TUNINGS = 6  # of the length, whose fringe hardly depends on it
_SCAN = np.linspace(0.9, 1.1, 801)  # shares of the frequency, in steps that resolve a Q of 1000


class Bounds(NamedTuple):
    """Each as shares of the patch's first length, within the range of the model."""

    length: Shares
    width: Shares
    inset: Shares
    corner: Shares


_LINEAR = Bounds((0.88, 1.12), (0.85, 1.6), (0.03, 0.43), (0.0, 0.0))
# An inset lowers the second mode, so the patch must be narrower, which raises its resistance and asks for more inset.
_CIRCULAR = Bounds((0.88, 1.12), (0.68, 1.15), (0.03, 0.32), (0.01, 0.23))


def bounds_of(polarisation: str) -> Bounds:
    return _LINEAR if polarisation == "linear" else _CIRCULAR


class Resonance(NamedTuple):
    """Of the plain rectangle: its unloaded Q, and the resistance at its edge."""

    q: float
    resistance: float


def resonant_length(width: float, substrate: Substrate, f: float) -> float:
    """Half a wave on a strip of this width, less the fringes of its two ends (Fooks and Zakarevicius, 10.7)."""
    wave = microstrip(width, substrate, f)
    half_wave = math.pi / float(wave.gamma.imag)
    return half_wave - 2 * float(resonator(wave, width, half_wave, substrate, f).extension)


def resonance_of(width: float, length: float, substrate: Substrate, f: float) -> Resonance:
    wave = microstrip(width, substrate, f)
    z0, edge = float(wave.z0.real), resonator(wave, width, length, substrate, f).edge
    nepers = float(wave.gamma.real) * length + 2 * float(edge.real) * z0
    return Resonance(math.pi / (2 * nepers), z0 / nepers)


def plain_patch(is_circular: bool, substrate: Substrate, f: float) -> tuple[float, float]:
    """Width and length. A circular one is square, and a linear one half a wave wide in the mean of board and air."""
    width = C0 / f / math.sqrt(2 * (substrate.er + 1))
    for _ in range(_TUNINGS):
        length = resonant_length(width, substrate, f)
        width = length if is_circular else min(width, _WIDEST_START * length)
    return width, length


def tuned_patch(
    polarisation: str, substrate: Substrate, f: float, feed: float, gap: float, source: complex | None
) -> PatchSizes:
    """With an inset that matches `source` at `f`; without a source, fed at its edge, where it is then resistive."""
    from scipy.optimize import least_squares

    is_circular, bounds = polarisation != "linear", bounds_of(polarisation)
    width, length = plain_patch(is_circular, substrate, f)
    q, resistance = resonance_of(width, length, substrate, f)
    # The corners part the two diagonal modes by 1 / Q. The second mode then takes half of the power.
    corner = length * np.clip(math.sqrt(0.5 / q), *bounds.corner)
    inset = 0.0
    if source is not None:
        share = min(abs(source) / resistance * (1 + is_circular), 1.0)
        # The strip's coupling to the patch makes the resistance fall faster than the textbook's squared cosine.
        inset = length * np.clip(math.acos(share ** (1 / 3)) / math.pi, *bounds.inset)
    start = PatchSizes(
        width * (1 - is_circular * _NARROWING * (inset / length) ** 2), length, feed, inset, gap
    )
    _, x, _ = patch_waves(start, "linear", substrate, f * _SCAN)
    start = start._replace(length=length * _SCAN[abs(x).argmax()], corner=corner)

    free = ["length"] + ["inset"] * (source is not None) + ["width", "corner"] * is_circular

    def sizes_at(shares: np.ndarray) -> PatchSizes:
        return start._replace(**dict(zip(free, (length * shares).tolist(), strict=True)))

    def errors(shares: np.ndarray) -> list[float]:
        (reflection,), (x,), (y,) = patch_waves(sizes_at(shares), polarisation, substrate, np.array([f]))
        z = REFERENCE * (1 + reflection) / (1 - reflection)
        wrong = [resistance * (1 / z).imag if source is None else (z - source.conjugate()) / (z + source)]
        if is_circular:  # x / y is linear in the second mode's detuning, however far off that is
            wrong.append(x / y - (1j if polarisation == "right" else -1j))
        return [part for error in wrong for part in (error.real, error.imag)]

    low, high = np.array([getattr(bounds, name) for name in free]).T
    shares = np.clip([getattr(start, name) / length for name in free], low, high)
    return sizes_at(least_squares(errors, shares, bounds=(low, high), x_scale="jac").x)


def impedance_of(sizes: PatchSizes, polarisation: str, substrate: Substrate, f: float) -> complex:
    (reflection,), _, _ = patch_waves(sizes, polarisation, substrate, np.array([f]))
    return complex(REFERENCE * (1 + reflection) / (1 - reflection))


def matched_bandwidth(q: float, return_loss: float) -> float:
    """The widest band, as a share, over which one resonator has this return loss: it is then overcoupled."""
    reflection = 10 ** (-return_loss / 20)
    return 2 * reflection / (1 - reflection**2) / q


def circular_bandwidth(q: float, axial_ratio: float) -> float:
    """The same for an axial ratio in dB, of two modes in quadrature."""
    return 2 * math.sinh(axial_ratio * math.log(10) / 40) / q
