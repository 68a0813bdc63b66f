"""The walk over sizes: finds the smallest circuit that meets the goals and the layout rules, at its optimum."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from optsynth.goals.topology import Solution, Topology
from optsynth.layout.checking import check_layout
from optsynth.network.netlist import Netlist
from optsynth.optimise.catalogue import is_discrete, neighbours
from optsynth.optimise.contest import Contest
from optsynth.optimise.finishing import finish
from optsynth.optimise.layout_rules import add_rules
from optsynth.optimise.search import Search
from optsynth.progress import Progress


class Proposals(NamedTuple):
    """What a family offers the walk. `sizes` rise, `guess` is one of them, and `counted` is what they count.

    `propose` gives the topologies of a size, from the solutions of the size before if that has been tried.
    `room` is the largest size for which room is compiled, if the family knows that no larger is likely.
    """

    sizes: Sequence[int]
    guess: int
    counted: str
    propose: Callable[[int, Sequence[Solution]], list[Topology]]
    room: int | None = None


def choose_size(search: Search, proposals: Proposals, progress: Progress) -> list[Solution]:
    """The best solution, then its runners-up.

    From the guess, the walk goes down while sizes pass, or else up until one passes or several gain nothing.
    """
    sizes, settings = list(proposals.sizes), search.settings.sizes
    contests: dict[int, Contest] = {}  # by their place among the sizes

    def try_size(place: int) -> Contest:
        progress(f"searching, {proposals.counted}: {sizes[place]}")
        earlier = contests[place - 1].explored if place - 1 in contests else []
        topologies = proposals.propose(sizes[place], earlier)
        contests[place] = Contest(search, topologies, only_size=len(sizes) == 1)
        return contests[place]

    _reserve_room(search, proposals)
    best = guess = sizes.index(proposals.guess)
    if try_size(guess).passed:
        while best > 0 and try_size(best - 1).passed:
            best -= 1
    else:
        for place in range(guess + 1, len(sizes)):
            if contests[best].passed or place - best > settings.patience:
                break
            if try_size(place).beats(contests[best]):
                best = place
        # Where every size so far breaks a layout rule, the guess may simply be too large.
        for place in reversed(range(guess)):
            breaks_rules, _ = contests[best].rank
            if best < guess or not breaks_rules:
                break
            if try_size(place).beats(contests[best]):
                best = place
    progress("verifying")
    return contests[best].conclude()


def optimise_netlist(search: Search, netlist: Netlist, progress: Progress) -> Solution:
    """The best values for a given netlist, from its starts, from near them, and from across its bounds."""
    progress("optimising")
    settings = search.settings.sizes
    near = Topology("own circuit", netlist, scatter=settings.own_near_starts, spread=settings.own_near_spread)
    wide = Topology("own circuit", netlist, scatter=settings.own_wide_starts, spread=1.0)
    winner = Contest(search, [near, wide], only_size=True).winner
    winner = replace(winner, topology=replace(near, constraints=winner.topology.constraints))
    return winner if winner.passed else _keep_good_start(search, near, winner)


def is_snapped(netlist: Netlist, grid: float | None) -> bool:
    """Whether every start can be bought or drawn as it is."""
    discrete = (v for v in netlist.variables if is_discrete(v, grid))
    return all(
        any(math.isclose(v.start, value) for value in neighbours(v, v.start, grid, 1)) for v in discrete
    )


def _keep_good_start(search: Search, own: Topology, winner: Solution) -> Solution:
    """Layout rules that no values can keep would else wreck a circuit that meets its goals, and for nothing."""
    start = search.judge(own, own.netlist.values)
    if not winner.violations and start.error_ratio > 1:
        return winner
    others = [finish(search, start)]
    if is_snapped(own.netlist, search.problem.limits.grid):
        others.append(start)
    found = [
        winner,
        *(replace(s, violations=len(check_layout(s.netlist, search.problem)[1])) for s in others),
    ]
    if meeting_goals := [solution for solution in found if solution.error_ratio <= 1]:
        return min(meeting_goals, key=lambda solution: (solution.violations, solution.error_ratio))
    return min(found, key=lambda solution: solution.rank)


def _reserve_room(search: Search, proposals: Proposals) -> None:
    """Makes room for the sizes that the walk is likely to reach, so that they share one compile."""
    settings, guess = search.settings.sizes, proposals.guess
    if len(proposals.sizes) == 1 or len(search.problem.ports) > settings.most_ports_with_room:
        return
    least = guess + 1
    if guess and len(search.problem.ports) == 2:
        least = max(guess + 2, settings.least_reserved_two_port)
    most = next((size for size in settings.reserved_sizes if size >= least), least)
    most = most if proposals.room is None else max(proposals.room, guess)
    # The two largest, since an odd and an even size may differ in their kinds of element.
    largest = [size for size in proposals.sizes if size <= most][-2:]
    topologies = [topology for size in largest for topology in proposals.propose(size, [])]
    if any(element["gaps"] for topology in topologies for element in topology.netlist.elements):
        near = (size for size in proposals.sizes if guess <= size <= guess + settings.spare_strip_sizes)
        topologies = [topology for size in near for topology in proposals.propose(size, [])]
    for topology in topologies:
        search.admit(add_rules(topology, search.problem))
