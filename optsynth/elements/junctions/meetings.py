"""Where microstrips or striplines meet: step, bend, tee and cross.

Inductance is that of plates between magnetic walls. Capacitance is counted from the copper: its area, its
free edges, and what its inner corners shield. So both stay right at width ratios that the published fits
(Garg-Bahl's step and cross, Hammerstad's tee) do not reach. Ranges are in `ranges.py`.
"""

from math import pi
from typing import NamedTuple

from optsynth.arrays import Array, namespace
from optsynth.elements.junctions.model import Arms, Waves, Widths
from optsynth.elements.junctions.plates import (
    PlateLine,
    Plates,
    StripMedium,
    corner_squares,
    plates,
    squares_saved,
)
from optsynth.elements.reactive import Reactive
from optsynth.lines.base import Substrate


def step(
    medium: StripMedium, widths: Widths, waves: Waves, offset: Array, substrate: Substrate, f: Array
) -> Arms:
    """A tee of the ln(csc sec) inductance of an aperture in plates, and the charge on the two ledges."""
    xp = namespace(widths, waves, offset, substrate, f)
    board = plates(medium, widths, waves, substrate, f)
    a, b = board.strips
    wide, narrow, span = xp.maximum(*widths), xp.minimum(*widths), xp.maximum(a.span, b.span)
    spread = medium.overhang * (span - wide)
    # ln sec as a series, which stays finite where the narrow strip overhangs the wide one.
    aside = (pi * offset / span) ** 2
    off_centre = aside * (1 / 2 + aside * (1 / 12 + aside / 45))
    centred = -xp.log(xp.sin(pi / 2 * (narrow + spread) / (wide + spread)))
    x = board.square / (2 * pi) * (centred + off_centre)

    edge, shielded = _edge(medium, board, a, b)
    ledges = (xp.abs((wide - narrow) / 2 + side) for side in (offset, -offset))
    charge = 1.07 * edge * sum(ledge * ledge / (ledge + shielded) for ledge in ledges)  # 1.07: fitted
    return (Reactive(x_in=x, b=board.per_metre * charge, x_out=x),)


def bend(
    medium: StripMedium, widths: Widths, waves: Waves, mitred: Array, substrate: Substrate, f: Array
) -> Arms:
    """A tee of the corner's whole inductance and capacitance. The 0.63 is fitted."""
    xp = namespace(widths, waves, mitred, substrate, f)
    board = plates(medium, widths, waves, substrate, f)
    a, b = board.strips
    area, outer = a.width * b.width, a.width + b.width
    in_arms = a.fringe / b.span + b.fringe / a.span
    cut = mitred * area / (a.span * b.span)
    squares = corner_squares(a.span / b.span) - medium.bend[0] * in_arms + medium.bend[1] * cut
    x = board.square * squares / 2

    outline = outer + mitred * (xp.sqrt(outer * outer - 2 * area) - outer)
    faces = board.er * (area * (1 - mitred / 2) / board.spacing)
    charge = faces + (a.edge + b.edge) / 2 * outline - 0.63 * _corner(medium, board, a, b)
    return (Reactive(x_in=x, b=board.per_metre * charge, x_out=x),)


def branching(
    medium: StripMedium, widths: Widths, waves: Waves, extra: Array, substrate: Substrate, f: Array
) -> Arms:
    """A through line with one branch (a tee) or two opposite ones (a cross).

    The circuit and its terms in frequency are Hammerstad's (1981), as restated in Qucs' technical papers,
    but with pi^2 for his pi in the turns ratio, as averaging the through wave over the branch's mouth gives.
    A cross is two tees back to back, each on half of the through line. Its branches meet at a second centre,
    which a fifth arm joins to the first, so that current from one branch to the other also meets the right
    inductance.
    """
    xp = namespace(widths, waves, substrate, f)
    board = plates(medium, widths, waves, substrate, f)
    a, b, *branches = board.strips
    count = len(branches)
    across = xp.maximum(a.width, b.width)
    along = xp.maximum(*widths[2:]) if count == 2 else widths[2]
    # Unequal arms act as their geometric mean, whose edge is recessed from the rectangle's.
    through = PlateLine(*(xp.sqrt(x * y) for x, y in zip(a, b, strict=True)))
    recess = (across - through.width) / 2
    taps = [_tap(medium, through, branch, count) for branch in branches]

    # The copper's charge, less what the arms' lines hold at zero frequency, goes to the centre.
    length = along / 2 - sum(tap.shift for tap in taps) / count
    ledge = across - (a.width + b.width) / 2
    if count == 2:
        edge = through.edge / 2 + (branches[0].edge + branches[1].edge) / 4
        outline = 2 * ledge + 2 * along - widths[2] - widths[3]
    else:
        edge, shielded = _edge(medium, board, through, branches[0])
        outline = along + ledge + ledge * ledge / (ledge + shielded)
    charge = board.er * (across * along / board.spacing) + edge * outline
    share = (board.per_metre * charge - (a.beta / a.z0 + b.beta / b.z0) * length) / count

    length = length + sum(tap.lag for tap in taps) / count
    arms = [Reactive(a.z0, a.beta * length), Reactive(b.z0, b.beta * length)]
    for branch, tap in zip(branches, taps, strict=True):
        corners = 2 * board.per_metre * _corner(medium, board, through, branch)
        depth = recess + tap.length
        rest = share - corners - branch.beta / branch.z0 * depth
        arms.append(Reactive(branch.z0, branch.beta * (depth + tap.growth), b=rest, turns=tap.turns))
    if count == 1:
        return tuple(arms)

    # Seen from its branches, a cross is a through line too. The fifth arm cancels this for like branches.
    crossing = PlateLine(*(xp.sqrt(x * y) for x, y in zip(*branches, strict=True)))
    passage = across / 2 - _tap(medium, crossing, through, count).shift
    x = (
        sum(
            arm.z0 * (strip.beta * passage - arm.angle) for arm, strip in zip(arms[2:], branches, strict=True)
        )
        / 2
    )
    return (*arms[:2], *(arm._replace(x_out=x * arm.turns**2) for arm in arms[2:]), Reactive(x_in=-x / 2))


class _Tap(NamedTuple):
    """One branch's effect. `lag` and `growth` are what frequency adds to the through arms and the branch."""

    shift: Array  # of each through arm's plane, out from the branch's centre line
    length: Array  # of the branch's line, in from the through line's edge
    lag: Array
    growth: Array
    turns: Array


def _tap(medium: StripMedium, through: PlateLine, branch: PlateLine, count: int) -> _Tap:
    xp = namespace(through, branch)
    span = through.span / count
    # The mouth is narrower than the branch's plates, whose fringe the through line's own displaces.
    kept, fall = medium.mouth
    mouth = branch.width * (1 + kept * branch.fringe / (branch.width + fall * through.fringe))
    inset = _inset(medium, through, branch, count)

    # (f / cut-off)^2 of the branch, levelled off where a second mode travels and the expansion ends.
    scale = (through.beta / pi) ** 2
    widest = scale * (branch.span**2 + span**2)
    scale = scale / xp.sqrt(1 + widest * widest)
    rise = scale * branch.span**2
    growth = 0.25 * rise * span
    return _Tap(
        shift=span * squares_saved(mouth / span) / 2,
        length=inset - through.fringe / 2,
        lag=0.11 * rise * branch.span,
        growth=growth,
        turns=1 / xp.sqrt(1 + pi**2 * (rise / 12 + scale * (inset + growth) ** 2)),
    )


def _inset(medium: StripMedium, through: PlateLine, branch: PlateLine, count: int) -> Array:
    """Of a branch's plane from the through line's magnetic wall.

    Fed from its branch, each half of a tee is a corner, which is exact for plates. The fringes move that.
    """
    ratio = count * branch.span / through.span
    exact = (corner_squares(ratio / 2) - ratio / 2) / 2 + squares_saved(ratio) / 4
    share = through.fringe / through.span
    opposite = (count - 1) * branch.fringe * share
    terms = (through.fringe, branch.fringe, branch.width * share, branch.fringe**2 / branch.span, opposite)
    return branch.span * exact + sum(k * term for k, term in zip(medium.inset, terms, strict=True))


def _edge(medium: StripMedium, board: Plates, a: PlateLine, b: PlateLine) -> tuple[Array, Array]:
    """The capacitance per length of an edge between two strips, and the length that a corner shields."""
    edges = a.edge + b.edge
    return edges / 2, medium.reach * board.spacing * edges / (a.eps + b.eps)


def _corner(medium: StripMedium, board: Plates, a: PlateLine, b: PlateLine) -> Array:
    """The capacitance, over eps0, that is lost where the fringes of two edges overlap."""
    constant, in_air = medium.corner
    return 2 * board.spacing * (constant + in_air / board.er) * a.edge * b.edge / (a.eps + b.eps)
