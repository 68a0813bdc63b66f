"""Runs starts through the compiled search, a few lanes to a call, on all cores."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from optsynth.optimise.descent import Point, Start, descend
from optsynth.optimise.packing import PackedProblem, Plan
from optsynth.solver.compiled import compiled
from optsynth.solver.cores import current_device, on_all_cores


def lane_count() -> int:
    """A CPU core is kept busy by one lane, which then stops as soon as it has converged; a GPU needs many."""
    return 1 if current_device().platform == "cpu" else 64


def run_lanes(plan: Plan, jobs: Sequence[tuple[PackedProblem, Start]]) -> list[Point]:
    """The end point of each job. All problems have one shape."""
    width = lane_count()
    chunks = [jobs[first : first + width] for first in range(0, len(jobs), width)]
    bound: dict[tuple[int, ...], Callable[[Sequence[Start]], list[Point]]] = {}
    calls = []
    for packs, starts in (zip(*chunk, strict=True) for chunk in chunks):
        if (key := tuple(map(id, packs))) not in bound:
            bound[key] = bind(plan, packs)
        calls.append(partial(bound[key], starts))
    return [point for points in on_all_cores(lambda call: call(), calls) for point in points]


def bind(plan: Plan, packs: Sequence[PackedProblem]) -> Callable[[Sequence[Start]], list[Point]]:
    """A function from one start for each of these problems to their end points."""
    import jax

    width = lane_count()

    def stacked(items: Sequence[Any]) -> Any:
        if width == 1:
            return jax.tree.map(lambda leaf: np.asarray(leaf)[None], items[0])
        return jax.tree.map(lambda *leaves: np.stack(leaves), *items, *[items[0]] * (width - len(items)))

    arrays, origin = stacked(packs), np.zeros(len(packs[0].space.origin))
    executable = compiled(
        descend, plan, arrays, stacked([Start(origin, origin, origin)]), store=not plan.custom, hasty=True
    )
    with jax.enable_x64(True):
        arrays = jax.device_put(arrays)

    def call(starts: Sequence[Start]) -> list[Point]:
        with jax.enable_x64(True):
            ends = [np.asarray(field) for field in executable(arrays, stacked(starts))]
        return [Point(*(field[lane] for field in ends)) for lane in range(len(starts))]

    return call
