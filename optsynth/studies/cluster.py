"""Designs rows on the workers of a Dask scheduler. Specs and results travel whole, so no disk is shared."""

import pickle
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from typing import Any

from optsynth import __version__
from optsynth.errors import SpecError, ToolError
from optsynth.spec.text import shown
from optsynth.studies.devices import share_gpu
from optsynth.studies.local import Local
from optsynth.studies.rows import ERROR, Answer, Failure, Order, build
from optsynth.studies.shipping import pack

PATIENCE = 120.0  # seconds without any worker
_POLL = 1.0
_ROWS_PER_TASK = 16
_ROWS_PER_GPU_TASK = 256


@contextmanager
def connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise ToolError("--scheduler needs Dask: pip install 'optsynth[cluster]'") from None
    _check_address(address)
    try:
        client = Client(address, set_as_default=False)
    except (OSError, RuntimeError) as error:
        raise ToolError(
            f"no Dask scheduler answers at {address}; is 'dask scheduler' running? ({error})"
        ) from None
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close()


def _check_address(address: str) -> None:
    """Dask's client, given a bad one, holds up the program's exit for a minute."""
    from distributed import Security
    from distributed.comm import get_address_host_port

    try:
        host, port = get_address_host_port(address)
    except (ValueError, NotImplementedError):
        host, port = "", 0
    if not host or not 0 < port < 2**16:
        raise SpecError(f"--scheduler: {shown(address)} is not an address such as tcp://HOST:8786")
    if address.startswith("tls:") and not Security().get_connection_args("client")["ssl_context"]:
        raise SpecError("--scheduler: a tls:// address needs certificates in Dask's distributed.comm.tls")


class Cluster:
    """Dask hands the tasks of a worker that dies to another."""

    def __init__(self, client: Any, device: str | None, seed: int, progress: Callable[[str], None]) -> None:
        self._client, self._progress = client, progress
        self._address = client.scheduler.address
        self._work = partial(_work, device=device, seed=seed, wanted=build())
        self._most = _ROWS_PER_GPU_TASK if device == "gpu" else _ROWS_PER_TASK
        with self._explained():
            self._threads()
            self._submit([]).result()  # a worker that cannot serve is found before any result is replaced

    def answers(self, orders: Iterable[Order], count: int) -> Generator[Answer, None, None]:
        """For these `count` orders, in the order in which they are finished."""
        from distributed import KilledWorker, wait

        waiting, running = iter(orders), dict[Any, list[Order]]()
        with self._explained():
            while count or running:
                threads = self._threads()
                while count and len(running) < 2 * threads:
                    # Tasks shrink towards the end, so that the workers finish together.
                    task = list(islice(waiting, min(1 + count // (4 * threads), self._most)))
                    running[self._submit(task)], count = task, count - len(task)
                with suppress(TimeoutError), self._client.as_current():
                    wait(list(running), _POLL, "FIRST_COMPLETED")
                for future in [future for future in running if future.done()]:
                    task = running.pop(future)
                    try:
                        yield from future.result()
                    except KilledWorker:
                        if len(task) > 1:
                            running |= {self._submit([order]): [order] for order in task}
                        else:
                            yield task[0].number, Failure(ERROR, "every worker that took this row died")

    def _submit(self, task: list[Order]) -> Any:
        # As bytes, which Dask neither searches for keys nor unpacks on the scheduler.
        return self._client.submit(self._work, pack(task), pure=False)

    def _threads(self) -> int:
        """Of all workers, once there is one."""
        end, told = time.monotonic() + PATIENCE, False
        while not (threads := sum(self._client.nthreads().values())):
            if time.monotonic() > end:
                raise ToolError(
                    f"the scheduler has had no worker for {PATIENCE:g} s; start one with "
                    f"'dask worker {self._address}', and run this again to resume"
                )
            if not told:
                self._progress(f"waiting for a worker at {self._address}")
            told = True
            time.sleep(_POLL / 4)
        return threads

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except ToolError:
            raise
        except Exception as error:  # Dask has no base class for its own
            raise ToolError(
                f"the cluster at {self._address} failed, {type(error).__name__}: {error}\n"
                f"The scheduler and its workers must stay up, and need optsynth {__version__}. "
                "Run this again to resume."
            ) from None


def _work(task: bytes, device: str | None, seed: int, wanted: str) -> list[Answer]:
    if build() != wanted:
        raise ToolError(
            f"a worker has another build of optsynth ({__version__}); install the same everywhere"
        )
    share_gpu()
    try:
        local = Local(device, seed)
    except ToolError as error:
        raise ToolError(f"on a worker, {error}") from None
    return list(local.answers(pickle.loads(task)))
