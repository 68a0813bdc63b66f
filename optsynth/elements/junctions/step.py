"""A step in the width of a microstrip or stripline."""

from math import pi

from optsynth.arrays import Real, namespace, whole
from optsynth.elements.junctions import fitted
from optsynth.elements.junctions.model import Arms, Waves, Widths
from optsynth.elements.junctions.plates import (
    StripMedium,
    equivalent_plates,
    shared_edge,
)
from optsynth.elements.reactive import Reactive
from optsynth.elements.trigonometry import sin_cos
from optsynth.lines.base import Substrate


def step(
    medium: StripMedium, widths: Widths, waves: Waves, offset: Real, substrate: Substrate, f: Real
) -> Arms:
    """A tee of the inductance of an aperture in plates, and the charge on the two ledges.

    The inductance, in squares, is ln(csc(pi narrow / 2 wide) sec(pi offset / span)) / pi, with both widths
    enlarged by the current's spread. Half of it lies on each side of the capacitance.
    """
    xp = namespace(widths, waves, offset, substrate, f)
    board = equivalent_plates(medium, widths, waves, substrate, f)
    a, b = board.strips
    wide, narrow, span = xp.maximum(*widths), xp.minimum(*widths), xp.maximum(a.span, b.span)
    spread = medium.fit.overhang * (span - wide)
    # ln sec as a series, which stays finite where the narrow strip overhangs the wide one.
    aside = (pi * offset / span) ** 2
    off_centre = aside * (1 / 2 + aside * (1 / 12 + aside / 45))
    centred = -whole(xp.log(sin_cos(pi / 2 * (narrow + spread) / (wide + spread))[0]))
    x = board.square / (2 * pi) * (centred + off_centre)

    edge, shielded = shared_edge(medium, board, a, b)
    ledges = (xp.abs((wide - narrow) / 2 + side) for side in (offset, -offset))
    charge = (
        fitted.BOTH_MEDIA.ledge_charge * edge * sum(ledge * ledge / (ledge + shielded) for ledge in ledges)
    )
    return (Reactive(x_in=x, b=board.per_metre * charge, x_out=x),)
