"""A right-angle bend in microstrip or stripline."""

from optsynth.arrays import Real, namespace
from optsynth.elements.junctions import fitted
from optsynth.elements.junctions.model import Arms, Waves, Widths
from optsynth.elements.junctions.plates import (
    StripMedium,
    corner_loss,
    corner_squares,
    equivalent_plates,
)
from optsynth.elements.reactive import Reactive
from optsynth.lines.base import Substrate


def bend(
    medium: StripMedium, widths: Widths, waves: Waves, mitred: Real, substrate: Substrate, f: Real
) -> Arms:
    """A tee of the corner's whole inductance and capacitance.

    `mitred` is 1 for a corner that is cut along its diagonal, and 0 for a plain one.
    """
    xp = namespace(widths, waves, mitred, substrate, f)
    board = equivalent_plates(medium, widths, waves, substrate, f)
    a, b = board.strips
    area, outer = a.width * b.width, a.width + b.width
    in_arms = a.fringe / b.span + b.fringe / a.span
    cut = mitred * area / (a.span * b.span)
    squares = (
        corner_squares(a.span / b.span) - medium.fit.bend_in_arms * in_arms + medium.fit.bend_mitre * cut
    )
    x = board.square * squares / 2

    outline = outer + mitred * (xp.sqrt(outer * outer - 2 * area) - outer)
    faces = board.er * (area * (1 - mitred / 2) / board.spacing)
    lost = fitted.BOTH_MEDIA.bend_corner * corner_loss(medium, board, a, b)
    charge = faces + (a.edge + b.edge) / 2 * outline - lost
    return (Reactive(x_in=x, b=board.per_metre * charge, x_out=x),)
