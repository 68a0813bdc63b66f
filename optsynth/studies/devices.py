"""Finds the devices, and runs the lanes of one shape on all of them."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from optsynth.errors import SpecError
from optsynth.optimise.descent import Descent, Point, Start, descend
from optsynth.optimise.lanes import Lane, lane_count, run_lanes, split_lanes, stack_lanes
from optsynth.optimise.packing import PackedProblem
from optsynth.optimise.settings import Schedule
from optsynth.solver.compiled import compiled
from optsynth.solver.cores import current_device, devices_of_kind
from optsynth.spec.text import unknown

KINDS = ("cpu", "gpu")
Devices = tuple[Any, ...]


def check_kind(kind: str | None) -> None:
    if kind is not None and kind not in KINDS:
        raise SpecError(f"--device: {unknown('device', kind, KINDS)}")


def devices_of(kind: str | None) -> Devices:
    """All of this kind, or of the kind that JAX would use now. Raises ToolError if there is none."""
    return devices_of_kind(kind or current_device().platform)


def share_gpu() -> None:
    """For a worker, before JAX starts: it takes memory as it needs it, and not three quarters of it at once."""
    os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")


def width_of(devices: Devices) -> int:
    """The lanes of one call."""
    import jax

    with jax.default_device(devices[0]):
        return lane_count() * len(devices)


def run_on(devices: Devices, descent: Descent, lanes: Sequence[Lane]) -> list[Point]:
    """The end points of lanes of one shape: on several devices, of at most `width_of(devices)`."""
    import jax

    if len(devices) == 1:
        return run_lanes(descent, lanes)
    packed, start = lanes[0]
    idle = packed, start.with_schedule(Schedule())
    width = width_of(devices)
    arrays = stack_lanes([*lanes, *[idle] * (width - len(lanes))], width)
    # The store keeps executables for one device only.
    executable = compiled(descend_sharded, (descent, devices), *arrays, store=False, quick_compile=True)
    with jax.enable_x64(True):
        return split_lanes(executable(*arrays), len(lanes))


def descend_sharded(static: tuple[Descent, Devices], packs: PackedProblem, starts: Start) -> Point:
    """`descend`, with a share of the lanes on each device. The devices exchange nothing."""
    import jax
    from jax.sharding import Mesh, PartitionSpec

    descent, devices = static
    mesh, lanes = Mesh(np.array(devices), ("lanes",)), PartitionSpec("lanes")
    # The partitioner of JAX 0.11 crashes on empty arrays, so each device makes those for itself.
    leaves, structure = jax.tree.flatten((packs, starts))

    def descend_share(*filled: Any) -> Point:
        shares, count = iter(filled), len(filled[0])
        whole = [next(shares) if x.size else jax.numpy.zeros((count, *x.shape[1:]), x.dtype) for x in leaves]
        return descend(descent, *jax.tree.unflatten(structure, whole))

    sharded = jax.shard_map(descend_share, mesh=mesh, in_specs=lanes, out_specs=lanes, check_vma=False)
    return sharded(*(leaf for leaf in leaves if leaf.size))
