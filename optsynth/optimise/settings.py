"""The numbers that tune the search, with their reasons. `SearchSettings` holds them all.

They are empirical, and `benchmarks/families.py` shows what a change does. None of them enters a verdict.
Positions and steps are in the unit cube of `Space`, where 1 is a variable's whole range.
"""

from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from optsynth.optimise.user_optimizer import UserOptimizer


class Schedule(NamedTuple):
    """How one start descends: Adam steps, then Gauss-Newton steps while the p of the p-norm doubles."""

    adam_steps: int = 0
    steps: int = 0
    first_power: float = 4  # low enough for every frequency to pull, which smooths away small valleys
    last_power: float = 256  # with ten equal peaks, this norm is within 0.08 dB of their maximum


class DescentSettings(NamedTuple):
    """Compiled into the descent."""

    # Adam has few steps to cross a plateau, so they are long, its memory is short, and no slope is too small.
    adam_rate: float = 0.06
    adam_decays: tuple[float, float] = (0.7, 0.9)
    adam_epsilon: float = 1e-30

    penalty: float = 200.0  # a breach of 0.07 costs as much as the whole norm
    cushion: float = 0.01  # the penalty starts this far inside a constraint, so its balance lies inside too

    newton_rounds: int = 4  # on each linear model: they are cheap beside a new Jacobian
    step_shares: tuple[float, ...] = (1.0, 0.5, 0.2, 0.05, 0.01, 0.0)  # tried at once; 0 is never uphill

    first_damping: float = 10.0  # holds the first step to about a tenth of a range
    least_damping: float = 1e-4  # keeps the Hessian regular where a variable has no effect
    # The gain, as a share of the predicted gain, that shows the linear model to be good, or fair.
    good_gain: float = 0.6
    fair_gain: float = 0.2
    # The factors on the damping after a good step, a poor one and a rejected one. A fair one keeps it.
    after_good: float = 0.3
    after_poor: float = 2.0
    after_rejected: float = 5.0

    # p doubles once little is predicted at this p; after a rejected step, only once next to nothing is.
    little_gain: float = 0.1
    no_gain: float = 0.01
    converged_gain: float = 0.02  # over p: well below the norm's own distance from the maximum


class ExploreSettings(NamedTuple):
    given: Schedule = Schedule(steps=40)  # a textbook start converges well within these
    scout: Schedule = Schedule(adam_steps=6, steps=10, last_power=16)  # enough to tell a start's valley
    # Of the scouts, these few and one in so many more go on, unless they are far behind the leader.
    least_survivors: int = 2
    scouts_per_survivor: int = 6
    hopeless: float = 3.0
    breach_weight: float = 20.0  # in a ranking, breaching a constraint by 0.05 doubles the error ratio
    least_wide_scatter: int = 3  # a wider search scatters starts even where the family asks for none
    most_uncompiled: int = 100  # so many plain verdicts take about as long as one compile
    least_constraints: int = 8  # room for layout rules that are added later, so that they compile nothing
    # At a usual rate of 0.01, a user's optimiser can cross a whole range in these steps.
    user_steps: int = 100


class Finish(Enum):
    """How the best explored solutions are brought to their optimum."""

    MINIMAX = auto()  # exactly, by SLSQP on the host
    P_NORM = auto()  # on the device, where that is as good, and else by MINIMAX: for many designs at once


class MinimaxSettings(NamedTuple):
    most_steps: int = 80  # few need half of these; the rest creep along a valley
    tolerance: float = 1e-6  # of the starting error ratio
    inside: float = 1e-6  # constraints are held this far inside, so that rounding cannot break a rule
    stride_spread: float = 30.0  # a variable with little effect strides at most this much further than any
    exchanges: int = 6  # of the grid's frequencies for missed peaks; two or three are usual
    grid_error: float = 1.001  # a peak that the grid misses by less than 0.01 dB is left alone
    misled: float = 1.003  # a finish 0.03 dB worse than was explored shows that the grid flattered it


class PNormSettings(NamedTuple):
    schedule: Schedule = Schedule(steps=40, first_power=256, last_power=2048)  # 0.01 dB from the maximum
    exchanges: int = 4  # beyond these, minimax is the quicker way
    grid_error: float = 1.003  # 0.03 dB, which leaves room for the norm's own error
    near_miss: float = 1.02  # the last 0.17 dB may decide the verdict, so minimax looks for them
    setback: float = 1.02  # a finish this much worse than was explored has stalled, or the grid flattered it
    top: float = 0.993  # errors within 0.06 dB of the largest count as limiting
    level: float = 0.1  # a point with less slope left is an optimum: none was 0.03 dB from that of SLSQP
    foreseen_error: float = 1.001  # a peak that a parabola puts this far above the grid is taken in at once
    near_rule: float = 0.02  # a constraint that is this close is held by the method of multipliers
    multiplier_rounds: int = 8  # four are usual
    softness: float = 0.1  # their first scale on the constraints, which makes the penalty a hundredth
    power_along_rules: float = 32  # each round begins this low: at a sharp maximum the steps are short
    closing: float = 0.25  # the scale doubles after a round that leaves more of the miss than this
    rest: float = 0.005  # they go on until a round moves less
    inside: float = 1e-3  # they aim this far inside, since they close in from either side
    most_given_up: float = 0.002  # of the error ratio, 0.02 dB, for staying further inside than is needed


class ExchangeSettings(NamedTuple):
    """Shares of the grid's largest error ratio, but for the last."""

    high_peak: float = 0.98  # a lower peak will not limit the next optimum
    beside_peak: tuple[float, float] = (0.9, 0.999)  # a point on a peak's flank, and not itself limiting
    points_per_move: int = 4  # most of the grid stays, or the optimum would escape where it has left


class SnapSettings(NamedTuple):
    # Catalogue values are coarse, so more of them are tried, and kept, than of the fab's grid.
    series_reach: int = 2
    series_beam: int = 3
    grid_reach: int = 1
    grid_beam: int = 2
    settle: Schedule = Schedule(steps=8, first_power=64)  # the others start close to their optimum
    most_neighbours: int = 130  # holds all 5 x 5 x 5 combinations of three parts
    most_moves: int = 8  # from neighbour to neighbour; the beam seldom ends further from the best
    least_gain: float = 1.0001  # ends a walk among equals


class RealPartSettings(NamedTuple):
    topologies: int = 5  # of a size: each costs a descent for every part that is tried
    promising: float = 1.2  # real parts seldom beat the ideal design by more
    reach: int = 2  # parts tried on each side of the ideal value, as for a catalogue
    beam: int = 3


class SizeSettings(NamedTuple):
    runners_up: int = 3  # as many as a reader compares
    most_finished: int = 8  # in one go, which bounds the time among many equal topologies
    least_lead: float = 1.01  # a solution must lead the best finished one by this to be worth finishing
    near_miss: float = 1.5  # an error ratio below this earns a wider search before its size is given up
    wide_effort: int = 3  # that search has this many times the starts, up to this many times as far
    wide_topologies: int = 6  # and takes this many of the best
    progress: float = 0.97  # a size or a wider search counts as better if it gains this, 0.26 dB
    patience: int = 3  # sizes that are no better: an even order may gain nothing over the odd one before
    rule_rounds: int = 3  # each adds the layout rules that the last optimum came near to
    most_drawn: int = 4  # drawing more topologies before exploring them would cost more than it saves
    most_ports_with_room: int = 4  # in a tree of dividers, room for more sections costs more than a compile
    # Room is compiled for one of these sizes, so that another band or board finds it ready.
    reserved_sizes: tuple[int, ...] = (4, 7, 11)
    least_reserved_two_port: int = 7  # room is cheap in a two-port of one topology
    spare_strip_sizes: int = 2  # but not in a section of coupled strips, whose work grows as their cube
    # A user's own circuit: a few starts near the given values, and more across the whole bounds.
    own_near_starts: int = 3
    own_near_spread: float = 0.1
    own_wide_starts: int = 12


class SearchSettings(NamedTuple):
    """The same settings give the same design. Without an `optimizer`, exploring begins with Adam."""

    seed: int = 0
    optimizer: "UserOptimizer | None" = None
    finish: Finish = Finish.MINIMAX
    descent: DescentSettings = DescentSettings()
    explore: ExploreSettings = ExploreSettings()
    minimax: MinimaxSettings = MinimaxSettings()
    p_norm: PNormSettings = PNormSettings()
    exchange: ExchangeSettings = ExchangeSettings()
    snap: SnapSettings = SnapSettings()
    real_parts: RealPartSettings = RealPartSettings()
    sizes: SizeSettings = SizeSettings()
