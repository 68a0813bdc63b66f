"""Finds the devices, and runs the lanes of one shape on all of them."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from optsynth.errors import SpecError
from optsynth.optimise.descent import Point, Start, descend
from optsynth.optimise.lanes import lane_count, run_lanes
from optsynth.optimise.packing import PackedProblem, Plan
from optsynth.solver.compiled import compiled
from optsynth.solver.cores import current_device, devices_of_kind
from optsynth.spec.text import unknown

KINDS = ("cpu", "gpu")
Devices = tuple[Any, ...]
Job = tuple[PackedProblem, Start]


def check_kind(kind: str | None) -> None:
    if kind is not None and kind not in KINDS:
        raise SpecError(f"--device: {unknown('device', kind, KINDS)}")


def devices_of(kind: str | None) -> Devices:
    """All of this kind, or of the kind that JAX would use now. Raises ToolError if there is none."""
    return devices_of_kind(kind or current_device().platform)


def width_of(devices: Devices) -> int:
    """The lanes of one call."""
    import jax

    with jax.default_device(devices[0]):
        return lane_count() * len(devices)


def run_on(devices: Devices, plan: Plan, jobs: Sequence[Job]) -> list[Point]:
    """The end points of at most `width_of(devices)` jobs of one shape."""
    import jax

    if len(devices) == 1:
        return run_lanes(plan, jobs)
    packed, start = jobs[0]
    idle = packed, start._replace(adam_steps=np.int32(0), steps=np.int32(0))
    arrays = jax.tree.map(lambda *leaves: np.stack(leaves), *jobs, *[idle] * (width_of(devices) - len(jobs)))
    # The store keeps executables for one device only.
    executable = compiled(descend_sharded, (plan, devices), *arrays, store=False, hasty=True)
    with jax.enable_x64(True):
        ends = [np.asarray(field) for field in executable(*arrays)]
    return [Point(*(field[lane] for field in ends)) for lane in range(len(jobs))]


def descend_sharded(static: tuple[Plan, Devices], packs: PackedProblem, starts: Start) -> Point:
    """`descend`, with a share of the lanes on each device. The devices exchange nothing."""
    import jax
    from jax.sharding import Mesh, PartitionSpec

    plan, devices = static
    mesh, lanes = Mesh(np.array(devices), ("lanes",)), PartitionSpec("lanes")
    sharded = jax.shard_map(
        partial(descend, plan), mesh=mesh, in_specs=lanes, out_specs=lanes, check_vma=False
    )
    return sharded(packs, starts)
