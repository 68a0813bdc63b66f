"""Sizes candidates for one task: explores many starts together, then finishes the best."""

import zlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.elements.measured import Measured
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution, Topology
from optsynth.goals.verdict import Verdict
from optsynth.optimise.descent import Point, Start
from optsynth.optimise.lanes import bind, run_lanes
from optsynth.optimise.minimax import feasible_first, minimax
from optsynth.optimise.packing import PackedProblem, Plan, named, pack_problem, search_grid
from optsynth.optimise.snapping import Settle, Snap, snap
from optsynth.solver.program import ReducedCircuit, Shape, covering, rounded_up

_ADAM_STEPS = 6
_SCOUT_STEPS = 10
_STEPS = 40
_EXCHANGES = 6
_GRID_ERROR = 1.001  # a load that the search's grid misses by less than 0.01 dB is left alone
_MISLED = 1.003
_MOST_UNCOMPILED = 100  # verdicts that take about as long as one compile


class _Polished(NamedTuple):
    trial: Solution
    breach: float
    packed: PackedProblem

    def rank(self) -> tuple[float, float]:
        return self.breach, self.trial.error_ratio


class Optimiser:
    """The same seed gives the same results."""

    def __init__(self, problem: DesignProblem, seed: int = 0) -> None:
        self.problem, self._seed = problem, seed
        self._plan = Plan.of(problem)
        self._shapes: dict[Hashable, Shape] = {}

    def reserve(self, candidates: Sequence[Topology]) -> None:
        """Makes room for these in the shape that is compiled, so that trying them later compiles nothing."""
        self._grow([self._circuit(candidate) for candidate in candidates])

    def explore(self, candidates: Sequence[Topology], effort: int = 1) -> list[Solution]:
        """Each candidate's best on the search's grid, best first. More effort draws more and wider starts."""
        if len(candidates) <= _MOST_UNCOMPILED and not any(map(_is_free, candidates)):
            fixed = (
                self._judged(Solution(candidate, candidate.netlist.values, 0.0)) for candidate in candidates
            )
            return sorted(fixed, key=lambda trial: trial.error_ratio)
        circuits = [self._circuit(candidate) for candidate in candidates]
        self._grow(circuits)
        trials = []
        for group in dict.fromkeys(map(_group, circuits)):
            members = [index for index, circuit in enumerate(circuits) if _group(circuit) == group]
            packs = {index: self._pack(circuits[index]) for index in members}
            lanes = [(i, start) for i in members for start in self._starts(candidates[i], packs[i], effort)]
            best: dict[int, Point] = {}
            for (index, _), point in zip(lanes, self._race([(packs[i], s) for i, s in lanes]), strict=True):
                best[index] = min(best.get(index, point), point, key=_merit)
            for index, point in best.items():
                values = named(candidates[index].netlist.variables, packs[index].space, point.u)
                trials.append(Solution(candidates[index], values, _merit(point)))
        return sorted(trials, key=lambda trial: trial.error_ratio)

    def finish(self, trial: Solution) -> Solution:
        """The minimax optimum nearby, snapped. Its load is that of the dense verdict."""
        candidate, variables = trial.topology, trial.topology.netlist.variables
        if not _is_free(candidate):
            return self._judged(trial)
        circuit = self._circuit(candidate)
        self._grow([circuit])
        best = self._polished(trial, circuit)
        if best.trial.error_ratio > trial.error_ratio * _MISLED:
            # The grid flattered this trial, so it may have won over a start that is really better.
            start = self._judged(replace(trial, values=candidate.netlist.values))
            if start.error_ratio < best.trial.error_ratio:
                best = min(best, self._polished(start, circuit), key=_Polished.rank)
        values = snap(
            variables, best.trial.values, self.problem.limits.grid, self._settler(candidate, best.packed)
        )
        return best.trial if values is best.trial.values else self._judged(replace(trial, values=values))

    def _judged(self, trial: Solution) -> Solution:
        return replace(trial, error_ratio=Analysis(trial.netlist, self.problem).verdict().error_ratio)

    def _polished(self, trial: Solution, circuit: ReducedCircuit) -> _Polished:
        """Minimax on the grid, again and again as the grid takes in the peaks that it missed."""
        candidate, f, found = trial.topology, self._grid(circuit), []
        for _ in range(_EXCHANGES):
            packed = self._pack(circuit, f)
            start, evaluate = start_at(candidate, packed, trial.values), bind(self._plan, [packed])
            point = minimax(lambda u: evaluate([start._replace(u=u)])[0], *start[:3])  # noqa: B023
            trial = replace(trial, values=named(candidate.netlist.variables, packed.space, point.u))
            verdict = Analysis(trial.netlist, self.problem).verdict()
            found.append(_Polished(replace(trial, error_ratio=verdict.error_ratio), point.breach, packed))
            tried, f = f, self._exchanged(f, point, verdict)
            undecided = point.error_ratio <= 1 < verdict.error_ratio
            if (
                verdict.error_ratio <= max(point.error_ratio * _GRID_ERROR, 1e-6) and not undecided
            ) or np.array_equal(f, tried):
                break
        return min(found, key=_Polished.rank)

    def _circuit(self, candidate: Topology) -> ReducedCircuit:
        return ReducedCircuit(candidate.netlist, self.problem.board, candidate.constraints)

    def _grow(self, circuits: Sequence[ReducedCircuit]) -> None:
        for circuit in circuits:
            least = {"inputs": 1, "constraints": 8 if self.problem.board else 0}
            known = self._shapes.get(_group(circuit), least)
            self._shapes[_group(circuit)] = rounded_up(covering(known, circuit.shape))

    def _grid(self, circuit: ReducedCircuit) -> np.ndarray:
        return search_grid(self.problem.goals, self._shapes[_group(circuit)]["inputs"])

    def _pack(self, circuit: ReducedCircuit, f: np.ndarray | None = None) -> PackedProblem:
        return pack_problem(
            circuit, self._shapes[_group(circuit)], self.problem, self._grid(circuit) if f is None else f
        )

    def _starts(self, candidate: Topology, packed: PackedProblem, effort: int) -> list[Start]:
        own = candidate.netlist.values
        starts = [start_at(candidate, packed, {**own, **values}) for values in ({}, *candidate.starts)]
        if not starts[0].upper.any():
            return starts[:1]
        random = np.random.default_rng([self._seed, effort, zlib.crc32(candidate.label.encode())])
        count, size = (candidate.scatter if effort == 1 else max(candidate.scatter, 3) * effort), len(own)
        # A Latin hypercube: each variable's range is covered evenly, however few the starts.
        cube = (
            random.permuted(np.tile(np.arange(count), (size, 1)), axis=1) + random.random((size, count))
        ).T / max(count, 1)
        scattered = []
        for index, draw in enumerate(cube):
            base = starts[index % len(starts)]
            spread, u = candidate.spread * (1 + index % effort), base.u.copy()
            u[:size] = draw if spread >= 1 else u[:size] + spread * np.sqrt(12) * (draw - 0.5)
            scattered.append(base._replace(u=np.clip(u, 0, base.upper), adam_steps=np.int32(_ADAM_STEPS)))
        if candidate.spread < 1 and effort == 1:
            # A low power can lead a good start away into a worse valley, so it also descends on the maximum.
            starts.append(starts[0]._replace(first_power=starts[0].last_power))
        return [start._replace(steps=np.int32(_STEPS)) for start in starts + scattered]

    def _descend(self, jobs: Sequence[tuple[PackedProblem, Start]]) -> list[Point]:
        return run_lanes(self._plan, jobs)

    def _race(self, jobs: list[tuple[PackedProblem, Start]]) -> list[Point]:
        """Given starts run to the end; of the scattered ones, only those that look best after a few steps."""
        scouts = [index for index, (_, start) in enumerate(jobs) if start.adam_steps]
        short = {"steps": np.int32(_SCOUT_STEPS), "last_power": np.float64(16)}
        points = self._descend([(p, s._replace(**short) if s.adam_steps else s) for p, s in jobs])
        lead = min(map(_merit, points))
        going = sorted(scouts, key=lambda index: _merit(points[index]))[: 2 + len(scouts) // 6]
        going = [index for index in going if _merit(points[index]) < 3 * lead]
        resumed = {"adam_steps": np.int32(0), "first_power": np.float64(16)}
        ends = self._descend([(jobs[i][0], jobs[i][1]._replace(u=points[i].u, **resumed)) for i in going])
        for index, end in zip(going, ends, strict=True):
            points[index] = end
        return points

    def _exchanged(self, f: np.ndarray, point: Point, verdict: Verdict) -> np.ndarray:
        """The grid with its idlest frequencies moved to the high peaks that it missed."""
        if not verdict.peaks:
            return f
        goals, custom = self.problem.goals, sum(goal.points for goal in self.problem.custom_goals)
        loads = np.abs(point.usage[: len(goals) * (len(f) + custom)]).reshape(len(goals), -1)[:, : len(f)]
        busy = np.where(np.isin(f, [goal.band for goal in goals]), np.inf, loads.max(axis=0))
        missed = (
            at for at, error_ratio in verdict.peaks if error_ratio > 0.98 * point.error_ratio and at not in f
        )
        peaks = list(dict.fromkeys(missed))[: len(f) // 4]
        # A point that already sits beside a peak hands over to it; only a new peak takes an idle one.
        moved, gaps = f.copy(), np.abs(f[:, None] - np.array(peaks))
        for peak, nearest in zip(peaks, gaps.argmin(axis=0), strict=True):
            place = (
                nearest
                if 0.9 * point.error_ratio < busy[nearest] < 0.999 * point.error_ratio
                else int(busy.argmin())
            )
            if np.isfinite(busy[place]):
                moved[place], busy[place] = peak, np.inf
        return moved

    def _settler(self, candidate: Topology, packed: PackedProblem) -> Settle:
        variables = candidate.netlist.variables

        def settle(options: Sequence[Mapping[str, float]], held: set[str]) -> list[Snap]:
            jobs = []
            for values in options:
                start = start_at(candidate, packed, values)
                fixed = np.isin(
                    np.arange(len(start.u)), [i for i, v in enumerate(variables) if v.name in held]
                )
                lower, upper = np.where(fixed, start.u, start.lower), np.where(fixed, start.u, start.upper)
                steps = np.int32(8 if np.any(upper > lower) else 0)
                jobs.append((packed, Start(start.u, lower, upper, steps=steps, first_power=np.float64(64))))
            return [
                Snap(
                    feasible_first(p),
                    {**named(variables, packed.space, p.u), **{n: values[n] for n in held}},
                )
                for p, values in zip(run_lanes(self._plan, jobs), options, strict=True)
            ]

        return settle


def start_at(candidate: Topology, packed: PackedProblem, values: Mapping[str, float]) -> Start:
    u = packed.space.place([values[v.name] for v in candidate.netlist.variables])
    return Start(u, np.zeros_like(u), (packed.space.extent > 0).astype(float))


def _is_free(candidate: Topology) -> bool:
    return any(v.min < v.max for v in candidate.netlist.variables)


def _merit(point: Point) -> float:
    return point.error_ratio * (1 + 20 * point.breach)


def _group(circuit: ReducedCircuit) -> Hashable:
    """Circuits of one group can be padded to one shape at little cost."""
    block_ports = sum(block.ports if isinstance(block, Measured) else len(block) for block in circuit.blocks)
    return block_ports, circuit.shape["steps"] > 0
