"""Prints the CPU seconds that a batch spends inside compiled kernels and outside, for whichever optsynth is imported.

python benchmarks/kernel_share.py FIRST_STUDY STUDY

The first study is run only to import and to compile. The second is timed whole, from reading it to its plot, in one
process on one core. Inside are the calls of compiled executables, with their arguments' way to the device, and all
that JAX's own threads do. Outside is the rest: Python, NumPy, SciPy and the files.
"""

import json
import os
import sys
import tempfile
import threading
import time
from typing import Any


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    os.environ["OPTSYNTH_CORES"] = "1"
    import jax

    import optsynth

    in_calls, in_threads = list[float](), list[float]()

    def timed_call(*arguments: Any, call: Any = jax.stages.Compiled.__call__) -> Any:
        began = time.thread_time()
        answer = jax.block_until_ready(call(*arguments))
        in_calls.append(time.thread_time() - began)
        return answer

    def timed_run(thread: threading.Thread, run: Any = threading.Thread.run) -> None:
        run(thread)
        in_threads.append(time.thread_time())

    first, study = sys.argv[1:]
    with tempfile.TemporaryDirectory() as scratch:
        optsynth.batch(first, f"{scratch}/first", device="cpu")
        jax.stages.Compiled.__call__, threading.Thread.run = timed_call, timed_run
        total, own = time.process_time(), time.thread_time()
        optsynth.batch(study, f"{scratch}/study", device="cpu")
        total, own = time.process_time() - total, time.thread_time() - own
    outside = own + sum(in_threads) - sum(in_calls)
    print(json.dumps([total - outside, outside]))


if __name__ == "__main__":
    main()
