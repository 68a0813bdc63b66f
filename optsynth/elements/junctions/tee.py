"""Tees and crosses of microstrip or stripline."""

from math import pi
from typing import NamedTuple

from optsynth.arrays import Real, namespace
from optsynth.elements.junctions.model import Arms, Waves, Widths
from optsynth.elements.junctions.plates import (
    PlateLine,
    StripMedium,
    corner_loss,
    corner_squares,
    equivalent_plates,
    shared_edge,
    squares_saved,
)
from optsynth.elements.reactive import Reactive
from optsynth.lines.base import Substrate

# Hammerstad's terms in (f / cut-off)^2 of the branch.
_BRANCH_GROWTH = 0.25  # of the branch's line, in spans of the through line
_THROUGH_LAG = 0.11  # of each through arm, in spans of the branch


def tee_or_cross(
    medium: StripMedium, widths: Widths, waves: Waves, extra: Real, substrate: Substrate, f: Real
) -> Arms:
    """A through line with one branch (a tee) or two opposite ones (a cross).

    The circuit and its terms in frequency are Hammerstad's (1981), as restated in Qucs' technical papers,
    but with pi^2 for his pi in the turns ratio, as averaging the through wave over the branch's mouth gives.
    A cross is two tees back to back, each on half of the through line. Its branches meet at a second centre,
    which a fifth arm joins to the first, so that current from one branch to the other also meets the right
    inductance.
    """
    xp = namespace(widths, waves, substrate, f)
    board = equivalent_plates(medium, widths, waves, substrate, f)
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
        edge: Real = through.edge / 2 + (branches[0].edge + branches[1].edge) / 4
        outline = 2 * ledge + 2 * along - widths[2] - widths[3]
    else:
        edge, shielded = shared_edge(medium, board, through, branches[0])
        outline = along + ledge + ledge * ledge / (ledge + shielded)
    charge = board.er * (across * along / board.spacing) + edge * outline
    share = (board.per_metre * charge - (a.beta / a.z0 + b.beta / b.z0) * length) / count

    length = length + sum(tap.lag for tap in taps) / count
    arms = [Reactive(a.z0, a.beta * length), Reactive(b.z0, b.beta * length)]
    for branch, tap in zip(branches, taps, strict=True):
        corners = 2 * board.per_metre * corner_loss(medium, board, through, branch)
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

    shift: Real  # of each through arm's plane, out from the branch's centre line
    length: Real  # of the branch's line, in from the through line's edge
    lag: Real
    growth: Real
    turns: Real


def _tap(medium: StripMedium, through: PlateLine, branch: PlateLine, count: int) -> _Tap:
    """Of one of `count` branches, each of which has that share of the through line's span."""
    xp = namespace(through, branch)
    span = through.span / count
    # The mouth is narrower than the branch's plates, whose fringe the through line's own displaces.
    kept, fall = medium.fit.mouth_open, medium.fit.mouth_fall
    mouth = branch.width * (1 + kept * branch.fringe / (branch.width + fall * through.fringe))
    inset = _inset(medium, through, branch, count)

    # (f / cut-off)^2 of the branch, levelled off where a second mode travels and the expansion ends.
    scale = (through.beta / pi) ** 2
    widest = scale * (branch.span**2 + span**2)
    scale = scale / xp.sqrt(1 + widest * widest)
    rise = scale * branch.span**2
    growth = _BRANCH_GROWTH * rise * span
    return _Tap(
        shift=span * squares_saved(mouth / span) / 2,
        length=inset - through.fringe / 2,
        lag=_THROUGH_LAG * rise * branch.span,
        growth=growth,
        turns=1 / xp.sqrt(1 + pi**2 * (rise / 12 + scale * (inset + growth) ** 2)),
    )


def _inset(medium: StripMedium, through: PlateLine, branch: PlateLine, count: int) -> Real:
    """Of a branch's plane from the through line's magnetic wall.

    Fed from its branch, each half of a tee is a corner, which is exact for plates. The fringes move that.
    """
    ratio = count * branch.span / through.span
    exact = (corner_squares(ratio / 2) - ratio / 2) / 2 + squares_saved(ratio) / 4
    share = through.fringe / through.span
    fit = medium.fit
    by_fringes = (
        fit.inset_through * through.fringe
        + fit.inset_branch * branch.fringe
        + fit.inset_width * (branch.width * share)
        + fit.inset_narrow * (branch.fringe**2 / branch.span)
        + fit.inset_opposite * ((count - 1) * branch.fringe * share)
    )
    return branch.span * exact + by_fringes
