"""Designs rows in a process for each core, since one interpreter can keep only one core busy with Python.

The workers are started as programs of their own. `multiprocessing` would either fork, which JAX's threads do not
survive, or run the user's script again in each.
"""

import os
import subprocess
import sys
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from typing import Any, Self

from optsynth.elements.custom import CustomKind
from optsynth.elements.kinds import KINDS
from optsynth.errors import ToolError
from optsynth.families.family import built_in_families, families
from optsynth.solver.cores import CORES, core_count, current_device
from optsynth.spec.plugins import is_plugin
from optsynth.studies.channel import Channel, Signal
from optsynth.studies.rows import ERROR, Answer, Failure, Order, build

ROWS_PER_WORKER = 16  # fewer are designed in less time than a worker takes to start
_BYTES_PER_WORKER = 2**30  # about twice what one takes while it compiles
_MOST_ON_GPU = 8  # each keeps a context of its own in the GPU's memory
_POLL = 0.5  # seconds: on Windows, Ctrl-C does not end a wait
_TUNING = {
    # glibc would hand the verdict's arrays back to the system and fetch them again, which adds a quarter to its time.
    "MALLOC_MMAP_THRESHOLD_": str(32 * 2**20),
    "MALLOC_TRIM_THRESHOLD_": str(64 * 2**20),
}


def count_workers(rows: int, device: str | None) -> int:
    """0 where this process does as well, or knows families or elements that another would not."""
    modules = [family.__module__ for name, family in families().items() if name not in built_in_families()]
    modules += [kind.module for kind in KINDS.values() if isinstance(kind, CustomKind)]
    if not all(map(is_plugin, modules)):
        return 0
    count = min(core_count(), rows // ROWS_PER_WORKER)
    if device != "cpu" and find_spec("jax_plugins"):  # which is how JAX comes to use a GPU
        count = min(count, _MOST_ON_GPU)
    with suppress(AttributeError, ValueError, OSError):  # a system that does not tell
        count = min(count, os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // _BYTES_PER_WORKER)
    return count if count > 1 else 0


class _Worker:
    """Its messages go to the `inbox`, each with the worker itself. `held` are the orders that it has not answered."""

    def __init__(self, arguments: list[str], cores: int, inbox: SimpleQueue[tuple["_Worker", Any]]) -> None:
        self.held: dict[int, Order] = {}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "optsynth.studies.worker", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_environment(cores),
            # Out of the reach of Ctrl-C: the batch alone answers that, and ends its workers.
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._process.stdin and self._process.stdout
        self.channel = Channel(self._process.stdout, self._process.stdin, lambda got: inbox.put((self, got)))

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        self.channel.close()


def _environment(cores: int) -> dict[str, str]:
    """Each library keeps to the worker's share of the cores. Handing small work to other threads costs a third more."""
    threads = dict.fromkeys((CORES, "PJRT_NPROC", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), str(cores))
    path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
    return {**_TUNING, **os.environ, **threads, "PYTHONPATH": path}


class Workers:
    """The processes start at once, and load while the batch goes on. A row that kills one stops no other."""

    def __init__(self, count: int, device: str | None, seed: int) -> None:
        if device is None and "jax" in sys.modules:  # the user's program may have chosen one
            device = current_device().platform
        self._arguments = [str(seed), *filter(None, [device])]
        self._count, self._cores = count, -(-core_count() // count)
        self._inbox = SimpleQueue[tuple[_Worker, Any]]()
        self._workers: list[_Worker] = []
        self._idle_deaths = 0  # in a row, of workers that held no order

    @contextmanager
    def running(self) -> Iterator[Self]:
        try:
            with suppress(OSError):  # such as an embedded Python, which is no program
                while len(self._workers) < self._count:
                    self._start()
            yield self
        finally:
            for worker in self._workers:
                worker.end()

    def prepare(self, order: Order) -> None:
        """They compile for this row in the meantime."""
        for worker in self._workers:
            worker.channel.send(Signal.PREPARE)
            worker.channel.send(order)

    def are_ready(self) -> bool:
        """Waits for their first word. If one has none, or is another build, the rows must be designed elsewhere."""
        return bool(self._workers) and all(self._receive()[1] == build() for _ in self._workers)

    def answers(self, orders: Iterable[Order]) -> Generator[Answer, None, None]:
        """In the order in which they are finished. The rows of a worker that died are tried again, each alone."""
        suspects = yield from self._share(iter(orders))
        for order in suspects:
            if (yield from self._share(iter([order]))):
                yield order.number, Failure(ERROR, "every worker that took this row died")

    def _share(self, orders: Iterator[Order]) -> Generator[Answer, None, list[Order]]:
        """Hands out the orders as they are asked for. Returns those that were lost with a worker."""
        busy, lost = set(self._workers), list[Order]()
        for worker in busy:
            worker.channel.send(Signal.BEGIN)
        while busy:
            worker, message = self._receive()
            if message is Signal.MORE:
                if order := next(orders, None):
                    worker.held[order.number] = order
                worker.channel.send(order)
            elif message is Signal.DONE:
                busy.remove(worker)
            elif message is Signal.CLOSED:
                lost += worker.held.values()
                busy = busy - {worker} | {self._replace(worker)}
            elif isinstance(message, Exception):
                raise message
            elif isinstance(message, tuple):
                del worker.held[message[0]]
                yield message
            elif message != build():  # the first word of one that took another's place
                raise ToolError("optsynth was changed while the batch ran; run it again")
        return lost

    def _replace(self, dead: _Worker) -> _Worker:
        dead.end()
        self._workers.remove(dead)
        self._idle_deaths = 0 if dead.held else self._idle_deaths + 1
        if self._idle_deaths > self._count:
            raise ToolError(
                f"the worker processes die before they take a row. If memory is short, set {CORES} lower; "
                "run this again to resume"
            )
        worker = self._start()
        worker.channel.send(Signal.BEGIN)
        return worker

    def _start(self) -> _Worker:
        self._workers.append(_Worker(self._arguments, self._cores, self._inbox))
        return self._workers[-1]

    def _receive(self) -> tuple[_Worker, Any]:
        while True:
            with suppress(Empty):
                return self._inbox.get(timeout=_POLL)
