"""A strip seen as a parallel-plate line with a fringe: what microstrip and stripline junctions start from.

Constants called fitted come from a static three-dimensional field solution for thin metal, never from a
full-wave case. It covered 0.1 <= w/h <= 10 and 1 <= er <= 9.8, with h the distance from strip to ground.
"""

from collections.abc import Callable
from math import pi
from typing import NamedTuple

from optsynth.arrays import Array, namespace
from optsynth.lines.base import C0, EPS0, MU0, Substrate, Wave
from optsynth.lines.dielectric import at_frequency


class StripMedium(NamedTuple):
    """All that sets the junctions of one medium apart from those of another."""

    grounds: int  # planes, at equal distances from the strip
    overhang: float  # fitted: how far current spreads at a step, in fringe widths
    reach: float  # fitted: the length of edge that an inner corner shields, in fringe widths
    corner: tuple[float, float]  # fitted: the charge that an inner corner loses goes with a + b / er
    bend: tuple[float, float]  # fitted: the squares of a corner that lie in its arms, and that a mitre adds
    mouth: tuple[float, float]  # fitted: the share of a wide branch's fringe that stays open, and its fall
    inset: tuple[float, ...]  # fitted: how the fringes move a branch's plane
    end_extension: Callable[[Array, Substrate], Array]
    gap_capacitance: Callable[[Array, Array, Array], Array]  # (w/h, gap/h, er), over eps0 h

    def depth(self, substrate: Substrate) -> Array:
        """From the strip to a ground plane."""
        return substrate.height / self.grounds

    def spacing(self, substrate: Substrate) -> Array:
        """Of the single pair of plates that holds the same charge as the strip's faces."""
        return substrate.height / self.grounds**2


class PlateLine(NamedTuple):
    width: Array
    z0: Array
    beta: Array
    span: Array  # between the magnetic walls of the plates that have the strip's inductance
    eps: Array  # effective permittivity
    edge: Array  # fringing capacitance of one edge per length, over eps0

    @property
    def fringe(self) -> Array:
        """What both edges add to the width."""
        return self.span - self.width


class Plates(NamedTuple):
    """A junction's strips, and the scales that turn shapes into ohms and siemens."""

    strips: tuple[PlateLine, ...]
    er: Array
    spacing: Array
    square: Array  # reactance of one square of the plates
    per_metre: Array  # omega eps0


def plates(
    medium: StripMedium, widths: tuple[Array, ...], waves: tuple[Wave, ...], substrate: Substrate, f: Array
) -> Plates:
    er, spacing, omega = at_frequency(substrate, f).er, medium.spacing(substrate), 2 * pi * f
    square, per_metre = omega * (MU0 * spacing), omega * EPS0
    strips = []
    for width, wave in zip(widths, waves, strict=True):
        z0, beta = wave.z0.real, wave.gamma.imag
        # Resistance at very low frequencies, or dispersion far above range, would leave no fringe.
        span = width + _positive(square / (beta * z0) - width, 0.05 * spacing)
        edge = _positive((beta / (z0 * per_metre) - er * width / spacing) / 2, 0.05)
        strips.append(PlateLine(width, z0, beta, span, (beta * C0 / omega) ** 2, edge))
    return Plates(tuple(strips), er, spacing, square, per_metre)


def corner_squares(ratio: Array) -> Array:
    """The squares in a right-angle corner between plates whose widths have this ratio: 0.559 if equal.

    Exact, by conformal mapping, between the planes that meet at the inner corner.
    """
    xp = namespace(ratio)
    angle = xp.arctan(ratio)
    return 2 / pi * (ratio * (pi / 2 - angle) + angle / ratio + xp.log((ratio + 1 / ratio) / 4))


def squares_saved(ratio: Array) -> Array:
    """What a through line's current saves by bulging into a branch `ratio` times as wide. Exact likewise."""
    xp = namespace(ratio)
    return 2 / pi * (ratio * xp.arctan(ratio / 2) - xp.log(1 + ratio * ratio / 4))


def _positive(x: Array, softness: Array) -> Array:
    return (x + namespace(x, softness).sqrt(x * x + softness * softness)) / 2
