"""Where compiled work runs. Its calls release the interpreter, so threads are enough to fill the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

Job = TypeVar("Job")
Answer = TypeVar("Answer")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_all_cores(work: Callable[[Job], Answer], jobs: Sequence[Job]) -> list[Answer]:
    """The answers in order. An interrupt drops the jobs that have not begun."""
    pool = ThreadPoolExecutor(core_count())
    try:
        return list(pool.map(work, jobs))
    finally:
        pool.shutdown(cancel_futures=True)


def current_device() -> Any:
    """The device on which JAX would compute now."""
    import jax

    return jax.default_device.value or jax.devices()[0]
