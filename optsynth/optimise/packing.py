"""A candidate and its task as arrays: the argument of the compiled search."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.goals.goal import Goal
from optsynth.goals.measures import Criterion, criterion_of, unweighted_usage, weighted
from optsynth.goals.problem import DesignProblem
from optsynth.goals.response import Conditions, SolveOptions, conditions_at, respond
from optsynth.lines.base import Substrate
from optsynth.network.netlist import Variable
from optsynth.solver.program import Program, ReducedCircuit, Shape, bucket
from optsynth.solver.solve import LOWEST
from optsynth.solver.tables import Table, tables_of


class Space(NamedTuple):
    """Maps the unit cube to the variables: `exp(origin + u * extent) - shift`.

    Part values and impedances move by ratios; lengths and angles, which may reach zero, more nearly by steps.
    """

    origin: Array
    extent: Array
    shift: Array

    @classmethod
    def of(cls, variables: Sequence[Variable], size: int) -> "Space":
        rows = np.zeros((size, 3))
        for row, v in zip(rows, variables, strict=False):
            base = v.min
            if v.min <= 0 or v.unit in ("m", "deg"):
                base = max(v.min, 0) + max((v.start - v.min) / 2, (v.max - v.min) / 20) or 1.0
            row[:] = np.log(base), np.log1p((v.max - v.min) / base), base - v.min
        return cls(*rows.T.copy())

    def values(self, u: Array) -> Array:
        return namespace(self, u).exp(self.origin + u * self.extent) - self.shift

    def place(self, values: Sequence[float]) -> np.ndarray:
        u, count = np.zeros(len(self.origin)), len(values)
        rise = np.log(np.maximum(np.add(values, self.shift[:count]), 1e-300)) - self.origin[:count]
        u[:count] = rise / np.maximum(self.extent[:count], 1e-300) * (self.extent[:count] > 0)
        return np.clip(u, 0, 1)


class Plan(NamedTuple):
    """What is static in a search. Custom goals are their functions and counts of points, last on the grid."""

    options: SolveOptions
    criteria: tuple[Criterion, ...]
    custom: tuple[tuple[Callable[[Array, Array], Array], int], ...]

    @classmethod
    def of(cls, problem: DesignProblem) -> "Plan":
        criteria = tuple(criterion_of(goal)[0] for goal in problem.goals)
        return cls(
            SolveOptions.of(problem.goals),
            criteria,
            tuple((g.margin, g.points) for g in problem.custom_goals),
        )


class PackedProblem(NamedTuple):
    program: Program
    space: Space
    substrate: Substrate | None
    conditions: Conditions
    numbers: Array  # (goal, 3), from `criterion_of`
    in_band: Array  # (goal, frequency)
    clearance: Array  # the length by which constraints are measured
    tables: dict[str, Table] | None = None  # of the lines on `substrate`: whoever changes that must drop them


def pack_problem(
    circuit: ReducedCircuit, shape: Shape, problem: DesignProblem, f: np.ndarray
) -> PackedProblem:
    """`f` are the frequencies of the built-in goals, from `search_grid`."""
    extra = [np.linspace(*goal.band, goal.points) for goal in problem.custom_goals if goal.band]
    points = np.concatenate([f, *extra])
    in_band = [(points >= goal.band[0]) & (points <= goal.band[1]) for goal in problem.goals]
    substrate = None
    if problem.board:
        substrate = Substrate(*(x if x is None else np.float64(x) for x in problem.board.substrate))
    program, space = circuit.pack(shape), Space.of(circuit.netlist.variables, shape["inputs"])
    conditions = conditions_at(
        points, SolveOptions.of(problem.goals), problem.ports, circuit.blocks, problem.residual
    )
    tables = None
    if substrate and len(circuit.inputs) == len(circuit.netlist.variables):
        tables = tables_of(
            program, space.values(0), space.values(1), substrate, conditions.grid.f.clip(LOWEST)
        )
    return PackedProblem(
        program,
        space,
        substrate,
        conditions,
        np.array([criterion_of(goal)[1] for goal in problem.goals]).reshape(-1, 3),
        np.array(in_band, dtype=bool).reshape(-1, len(points)),
        np.float64(10 * problem.limits.min_gap),
        tables,
    )


def search_grid(goals: Sequence[Goal], variables: int) -> np.ndarray:
    """Enough frequencies for the ripples that this many variables can make, closer at the bands' edges."""
    shares: dict[tuple[float, float], float] = {}
    for goal in goals:
        term = goal.measure.term
        rejects = goal.measure.kind == "magnitude" and term.row != term.column and goal.decibels[0] is None
        shares[goal.band] = max(shares.get(goal.band, 0.0), 0.5 if rejects else 1.0)
    if not shares:
        return np.zeros(0)
    spots = [low for low, high in shares if low == high]
    bands = {band: share for band, share in shares.items() if band[0] < band[1]}
    total = bucket(len(spots) + int(sum(bands.values()) * (2 * variables + 8)))
    cuts = np.round(np.cumsum([0, *bands.values()]) / (sum(bands.values()) or 1) * (total - len(spots)))
    f = [np.array(spots)]
    for (low, high), count in zip(bands, np.diff(cuts).astype(int), strict=True):
        even = np.linspace(0, 1, count)
        f.append(np.clip(low + (high - low) * (0.3 * even + 0.7 * np.sin(np.pi / 2 * even) ** 2), low, high))
        f[-1][-1] = high
    return np.resize(np.concatenate(f), total)


def residuals(plan: Plan, packed: PackedProblem, u: Array) -> tuple[Array, Array]:
    """Each goal's complex usage at each frequency, in one row; and the constraints, which must not be negative."""
    xp = namespace(packed, u)
    conditions = packed.conditions._replace(grid=packed.conditions.grid._replace(tables=packed.tables))
    response = respond(packed.program, packed.space.values(u), packed.substrate, conditions, plan.options)
    rows = []
    if plan.criteria:
        used = [unweighted_usage(goal, packed.numbers[n], response) for n, goal in enumerate(plan.criteria)]
        rows.append(xp.where(packed.in_band, weighted(xp.stack(used), packed.numbers[:, 2:]), 0.0).ravel())
    start = len(response.f) - sum(points for _, points in plan.custom)
    for margin_of, points in plan.custom:
        own = slice(start, start := start + points)
        margin = xp.ravel(margin_of(xp.moveaxis(response.s[:, :, 0, own], -1, 0), response.f[own]))
        rows.append(xp.where(margin < 0, 1 - margin, xp.exp(-xp.maximum(margin, 0.0))).astype(complex))
    return xp.concatenate(rows), response.constraints / packed.clearance


def named(variables: Sequence[Variable], space: Space, u: np.ndarray) -> Mapping[str, float]:
    found = space.values(u)
    return {v.name: float(np.clip(x, v.min, v.max)) for v, x in zip(variables, found, strict=False)}
