"""Multistart: descends from each topology's given starts and from scattered ones, on the search's grid."""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optsynth.goals.topology import Solution, Topology
from optsynth.optimise.descent import Point, Start
from optsynth.optimise.lanes import run_lanes
from optsynth.optimise.packing import PackedProblem
from optsynth.optimise.search import Search, group_of, start_at
from optsynth.optimise.user_optimizer import UserDescent, run_optimizer

_UNIFORM_WIDTH = np.sqrt(12)  # of a uniform distribution whose standard deviation is 1


class _Runner(NamedTuple):
    """A start in the race, for the topology numbered `owner`. A scout has to earn its full descent."""

    owner: int
    packed: PackedProblem
    start: Start
    is_scout: bool


def explore(search: Search, topologies: Sequence[Topology], effort: int = 1) -> list[Solution]:
    """Each topology's best, best first. More effort draws more and wider starts, and only those."""
    few = len(topologies) <= search.settings.explore.most_uncompiled
    if few and not any(topology.is_free for topology in topologies):
        solutions = [search.judge(topology, topology.netlist.values) for topology in topologies]
    else:
        solutions = _explore_compiled(search, topologies, effort)
    return sorted(solutions, key=lambda solution: solution.error_ratio)


def _explore_compiled(search: Search, topologies: Sequence[Topology], effort: int) -> list[Solution]:
    circuits = [search.admit(topology) for topology in topologies]
    solutions: list[Solution] = []
    for group in dict.fromkeys(map(group_of, circuits)):
        runners = []
        for owner, circuit in enumerate(circuits):
            if group_of(circuit) == group:
                packed = search.pack(circuit, search.first_grid(circuit))
                given, scouts = _make_starts(search, topologies[owner], packed, effort)
                runners += [_Runner(owner, packed, start, is_scout=False) for start in given]
                runners += [_Runner(owner, packed, start, is_scout=True) for start in scouts]
        best: dict[int, Solution] = {}
        for runner, point in zip(runners, _race(search, runners), strict=True):
            merit, topology = _merit(search, point), topologies[runner.owner]
            if runner.owner not in best or merit < best[runner.owner].error_ratio:
                values = runner.packed.space.read(topology.netlist.variables, point.u)
                best[runner.owner] = Solution(topology, values, merit)
        solutions += best.values()
    return solutions


def _make_starts(
    search: Search, topology: Topology, packed: PackedProblem, effort: int
) -> tuple[list[Start], list[Start]]:
    """The starts that descend to the end, and the scouts."""
    settings, own = search.settings.explore, topology.netlist.values
    starts = [start_at(topology, packed, {**own, **values}) for values in ({}, *topology.starts)]
    if not topology.is_free:
        return starts[:1], []
    scouts = _scatter(search, topology, starts, effort)
    if search.settings.optimizer:
        # It sets out from the given starts too, so that it has its say where nothing is scattered.
        scouts += starts
    # A wider search follows a plain one, in which the given starts have been to the end.
    given = [start.with_schedule(settings.given) for start in starts if effort == 1]
    if topology.spread < 1 and given:
        # A low power can lead a good start away into a worse valley, so it also descends on the maximum.
        given.append(given[0]._replace(first_power=given[0].last_power))
    return given, [start.with_schedule(settings.scout) for start in scouts]


def _scatter(search: Search, topology: Topology, around: Sequence[Start], effort: int) -> list[Start]:
    count = topology.scatter
    if effort > 1:
        count = max(count, search.settings.explore.least_wide_scatter) * effort
    size = len(topology.netlist.variables)
    # Seeded by the label, so that a topology's starts do not depend on which others are proposed.
    random = np.random.default_rng([search.settings.seed, effort, zlib.crc32(topology.label.encode())])
    scattered = []
    for index, draw in enumerate(_latin_hypercube(random, count, size)):
        base = around[index % len(around)]
        spread = topology.spread * (1 + index % effort)
        u = base.u.copy()
        u[:size] = draw if spread >= 1 else u[:size] + spread * _UNIFORM_WIDTH * (draw - 0.5)
        scattered.append(base._replace(u=np.clip(u, 0, base.upper)))
    return scattered


def _latin_hypercube(random: np.random.Generator, count: int, size: int) -> np.ndarray:
    """As (point, variable). Each variable has one point in each of `count` equal parts of its range."""
    strata = random.permuted(np.tile(np.arange(count), (size, 1)), axis=1)
    within = random.random((size, count))
    return (strata + within).T / max(count, 1)


def _race(search: Search, runners: Sequence[_Runner]) -> list[Point]:
    """Given starts run to the end; of the scouts, only those that look best after a few steps."""
    settings = search.settings.explore
    runners = _lead_with_optimizer(search, runners)
    points = search.descend([(runner.packed, runner.start) for runner in runners])

    merits = [_merit(search, point) for point in points]
    scouts = [index for index, runner in enumerate(runners) if runner.is_scout]
    scouts.sort(key=lambda index: merits[index])
    places = settings.least_survivors + len(scouts) // settings.scouts_per_survivor
    survivors = [index for index in scouts[:places] if merits[index] < settings.hopeless * min(merits)]

    onwards = settings.given._replace(first_power=settings.scout.last_power)
    lanes = []
    for index in survivors:
        resumed = runners[index].start._replace(u=points[index].u).with_schedule(onwards)
        lanes.append((runners[index].packed, resumed))
    for index, end in zip(survivors, search.descend(lanes), strict=True):
        points[index] = end
    return points


def _lead_with_optimizer(search: Search, runners: Sequence[_Runner]) -> Sequence[_Runner]:
    """With each scout where the user's optimiser takes it, if there is one. It then takes no Adam steps."""
    if search.settings.optimizer is None:
        return runners
    static = UserDescent(search.descent, search.settings.optimizer, search.settings.explore.user_steps)
    lanes = [(runner.packed, runner.start) for runner in runners if runner.is_scout]
    positions = iter(run_lanes(static, lanes, run_optimizer))

    def lead(scout: _Runner) -> _Runner:
        return scout._replace(start=scout.start._replace(u=next(positions), adam_steps=np.int32(0)))

    return [lead(runner) if runner.is_scout else runner for runner in runners]


def _merit(search: Search, point: Point) -> float:
    """The error ratio, made worse by what mending a breached constraint may cost."""
    return point.error_ratio * (1 + search.settings.explore.breach_weight * point.breach)
