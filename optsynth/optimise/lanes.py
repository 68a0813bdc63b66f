"""Runs starts through compiled code, a few lanes to a call, on all cores."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from optsynth.optimise.descent import Descent, Point, Start, descend
from optsynth.optimise.packing import PackedProblem
from optsynth.optimise.user_optimizer import UserDescent
from optsynth.solver.compiled import compiled
from optsynth.solver.cores import current_device, on_all_cores

Lane = tuple[PackedProblem, Start]
"""One start of one problem. The lanes of a call run side by side, and none depends on another."""

RunLanes = Callable[[Descent, Sequence[Lane]], list[Point]]
"""Gives the end point of each lane."""

_GPU_LANES = 64  # about as many starts as one size of a family has


def lane_count() -> int:
    """A CPU core is kept busy by one lane, which then stops as soon as it has converged; a GPU needs many."""
    return 1 if current_device().platform == "cpu" else _GPU_LANES


def run_lanes(
    static: Descent | UserDescent, lanes: Sequence[Lane], kernel: Callable[..., Any] = descend
) -> list[Any]:
    """The kernel's answer for each lane. All problems have one shape."""
    import jax

    width = lane_count()
    if not lanes:
        return []
    executable = _executable(static, kernel, *stack_lanes(lanes[:1], width))

    def call(some: Sequence[Lane]) -> list[Any]:
        with jax.enable_x64(True):
            return split_lanes(executable(*stack_lanes(some, width)), len(some))

    calls = [lanes[first : first + width] for first in range(0, len(lanes), width)]
    return [answer for answers in on_all_cores(call, calls) for answer in answers]


def bind(
    static: Descent | UserDescent, packs: Sequence[PackedProblem], kernel: Callable[..., Any] = descend
) -> Callable[[Sequence[Start]], list[Any]]:
    """A function from one start for each of these problems to the kernel's answers. The problems move once."""
    import jax

    width = lane_count()
    arrays = stack_lanes(packs, width)
    origin = np.zeros(len(packs[0].space.origin))
    example = stack_lanes([Start(origin, origin, origin)], width)
    executable = _executable(static, kernel, arrays, example)
    with jax.enable_x64(True):
        arrays = jax.device_put(arrays)

    def call(starts: Sequence[Start]) -> list[Any]:
        with jax.enable_x64(True):
            return split_lanes(executable(arrays, stack_lanes(starts, width)), len(starts))

    return call


def _executable(static: Descent | UserDescent, kernel: Callable[..., Any], *arrays: Any) -> Any:
    return compiled(kernel, static, *arrays, store=static.storable, quick_compile=True)


def stack_lanes(items: Sequence[Any], width: int) -> Any:
    """Along a new first axis, which copies of the first fill up to `width`."""
    import jax

    if width == 1:
        return jax.tree.map(lambda leaf: np.asarray(leaf)[None], items[0])
    filling = [items[0]] * (width - len(items))
    return jax.tree.map(lambda *leaves: np.stack(leaves), *items, *filling)


def split_lanes(stacked: Any, count: int) -> list[Any]:
    """The first `count` lanes, on the host."""
    import jax

    leaves, structure = jax.tree.flatten(stacked)
    on_host = [np.asarray(leaf) for leaf in leaves]
    return [jax.tree.unflatten(structure, [leaf[lane] for leaf in on_host]) for lane in range(count)]
