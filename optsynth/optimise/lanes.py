"""Runs starts through compiled code, a few lanes to a call, on all cores."""

from collections.abc import Callable, Sequence
from functools import cache, partial, wraps
from typing import Any

import numpy as np

from optsynth.optimise.buffers import Buffers, Form, from_buffers, to_buffers
from optsynth.optimise.descent import Descent, Point, Start, descend
from optsynth.optimise.packing import PackedProblem
from optsynth.optimise.user_optimizer import UserDescent
from optsynth.solver.compiled import compiled, holds_formulas
from optsynth.solver.cores import current_device, on_all_cores

Lane = tuple[PackedProblem, Start]
"""One start of one problem. The lanes of a call run side by side, and none depends on another."""

RunLanes = Callable[[Descent, Sequence[Lane]], list[Point]]
"""Gives the end point of each lane."""

_GPU_LANES = 64  # about as many starts as one size of a family has
_MANY_CALLS = 5  # for fewer, it is quicker to send a problem along with each


def lane_count() -> int:
    """A CPU core is kept busy by one lane, which then stops as soon as it has converged; a GPU needs many."""
    return 1 if current_device().platform == "cpu" else _GPU_LANES


def run_lanes(
    static: Descent | UserDescent, lanes: Sequence[Lane], kernel: Callable[..., Any] = descend
) -> list[Any]:
    """The kernel's answer for each lane. All problems have one shape."""
    width = lane_count()
    bound: dict[tuple[int, ...], Callable[[Sequence[Start]], list[Any]]] = {}
    groups = [tuple(zip(*lanes[first : first + width], strict=True)) for first in range(0, len(lanes), width)]
    keys = [tuple(map(id, packs)) for packs, _ in groups]
    calls = []
    for key, (packs, starts) in zip(keys, groups, strict=True):
        if key not in bound:
            bound[key] = bind(static, packs, kernel, for_many=keys.count(key) >= _MANY_CALLS)
        calls.append(partial(bound[key], starts))
    return [answer for answers in on_all_cores(lambda call: call(), calls, "descents") for answer in answers]


def bind(
    static: Descent | UserDescent,
    packs: Sequence[PackedProblem],
    kernel: Callable[..., Any] = descend,
    for_many: bool = True,
) -> Callable[[Sequence[Start]], list[Any]]:
    """A function from one start for each of these problems to the kernel's answers.

    `for_many` calls, the problems move to the device once.
    """
    import jax

    width = lane_count()
    problems, problem_form = to_buffers(packs, width)
    origin = np.zeros(len(packs[0].space.origin))
    example, start_form = to_buffers([Start(origin, origin, origin)], width)
    executable = compiled(
        _on_buffers(kernel),
        (static, problem_form, start_form),
        problems,
        example,
        store=static.storable and not holds_formulas(packs[0].program),
        quick_compile=True,
    )
    if for_many:
        with jax.enable_x64(True):
            problems = jax.device_put(problems)

    def call(starts: Sequence[Start]) -> list[Any]:
        with jax.enable_x64(True):
            return split_lanes(executable(problems, to_buffers(starts, width)[0]), len(starts))

    return call


@cache
def _on_buffers(kernel: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(kernel)
    def unpacking(static: tuple[Any, Form, Form], problems: Buffers, starts: Buffers) -> Any:
        own, problem_form, start_form = static
        return kernel(own, from_buffers(problems, problem_form), from_buffers(starts, start_form))

    return unpacking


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
