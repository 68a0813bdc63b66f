"""The many small arrays of a call's lanes as one buffer for each type of number.

Handing an array to a device costs about the same whatever its size, and a problem has over thirty.
"""

from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np

from optsynth.arrays import Array

Buffers = dict[str, Array]
"""By NumPy's code for the type, as (lane, number)."""


class Form(NamedTuple):
    """Of one lane: its tree, and each leaf's type and shape."""

    structure: Any
    leaves: tuple[tuple[str, tuple[int, ...]], ...]


def to_buffers(items: Sequence[Any], width: int) -> tuple[Buffers, Form]:
    """The items have one form. Copies of the first fill the lanes up to `width`."""
    import jax

    first, structure = jax.tree.flatten(items[0])
    lanes = [list(map(np.asarray, leaves)) for leaves in (first, *map(jax.tree.leaves, items[1:]))]
    form = Form(structure, tuple((leaf.dtype.str, leaf.shape) for leaf in lanes[0]))
    parts: dict[str, list[np.ndarray]] = {}
    for lane in lanes + lanes[:1] * (width - len(lanes)):
        for (kind, _), leaf in zip(form.leaves, lane, strict=True):
            parts.setdefault(kind, []).append(leaf.ravel())
    return {kind: np.concatenate(own, dtype=kind).reshape(width, -1) for kind, own in parts.items()}, form


def from_buffers(buffers: Buffers, form: Form) -> Any:
    """The items as one, in which every array has the lanes as its first axis."""
    import jax

    used, leaves = dict.fromkeys(buffers, 0), []
    for kind, shape in form.leaves:
        first, used[kind] = used[kind], used[kind] + prod(shape)
        leaves.append(buffers[kind][:, first : used[kind]].reshape(len(buffers[kind]), *shape))
    return jax.tree.unflatten(form.structure, jax.lax.optimization_barrier(leaves))
