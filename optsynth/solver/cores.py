"""Where compiled work runs. Its calls release the interpreter, so threads are enough to fill the cores."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from optsynth.errors import SpecError, ToolError
from optsynth.progress import tell

Job = TypeVar("Job")
Answer = TypeVar("Answer")


CORES = "OPTSYNTH_CORES"


def core_count() -> int:
    """Those that this process may use, or as many as the environment says."""
    if given := os.environ.get(CORES):
        if not (given.isdecimal() and int(given)):
            raise SpecError(f"{CORES}: must be a whole number from 1, not {given!r}")
        return int(given)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_all_cores(work: Callable[[Job], Answer], jobs: Sequence[Job], counted: str = "") -> list[Answer]:
    """The answers in order. An interrupt drops the jobs that have not begun. Progress calls the jobs `counted`."""

    def collect(answers: Iterator[Answer]) -> list[Answer]:
        found = []
        for answer in answers:
            found.append(answer)
            if counted:
                tell(f"{len(found)} of {len(jobs)} {counted}")
        return found

    if min(len(jobs), core_count()) < 2:
        return collect(map(work, jobs))
    pool = ThreadPoolExecutor(core_count())
    try:
        return collect(pool.map(work, jobs))
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """For many small products. BLAS threads spin while they wait for each other, so on a busy machine they crawl."""
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1, "blas"):
        yield


def current_device() -> Any:
    """The device on which JAX would compute now."""
    import jax

    chosen = jax.default_device.value
    # JAX_DEFAULT_DEVICE names a kind, and `jax.default_device` takes a kind or a device.
    return devices_of_kind(chosen)[0] if chosen is None or isinstance(chosen, str) else chosen


def devices_of_kind(kind: str | None) -> tuple[Any, ...]:
    """All that JAX sees of this kind, or of the kind that it prefers."""
    import jax

    try:
        return tuple(jax.local_devices(backend=kind))
    except RuntimeError as error:
        cure = "; install optsynth[cuda] on a machine with one, or choose the CPU" * (kind == "gpu")
        raise ToolError(f"JAX finds no {(kind or 'device').upper()}{cure} ({error})") from None
