"""Designs rows on the devices of this machine."""

import threading
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice

from optsynth.optimise.descent import Descent, Point
from optsynth.optimise.lanes import Lane
from optsynth.progress import Progress, silent
from optsynth.solver.cores import core_count
from optsynth.studies.devices import devices_of, run_on, width_of
from optsynth.studies.lane_queue import LaneQueue
from optsynth.studies.rows import Answer, Design, Failure, Order
from optsynth.studies.searching import design_row

_MOST_ROWS_AT_ONCE = 512  # each has a thread, and holds its arrays while it waits


class Local:
    """Raises ToolError if there is no such device."""

    def __init__(self, device: str | None, seed: int) -> None:
        self._devices, self._seed = devices_of(device), seed

    def answers(self, orders: Iterable[Order]) -> Generator[Answer, None, None]:
        """In the order in which they are finished."""
        width, stopped, waiting = width_of(self._devices), threading.Event(), iter(orders)

        def go_on(step: str = "") -> None:
            if stopped.is_set():
                raise CancelledError

        def call(descent: Descent, lanes: Sequence[Lane]) -> list[Point]:
            go_on()
            return run_on(self._devices, descent, lanes)

        queue = LaneQueue(call, width)
        threads = min(max(2 * width if width > 1 else 1, core_count()), _MOST_ROWS_AT_ONCE)
        pool, running = ThreadPoolExecutor(threads), set[Future[Answer]]()
        try:
            while True:
                for order in islice(waiting, 2 * threads - len(running)):
                    running.add(pool.submit(self._answer, order, queue, go_on))
                if not running:
                    return
                done, running = wait(running, return_when=FIRST_COMPLETED)
                yield from (future.result() for future in done)
        finally:
            stopped.set()
            pool.shutdown(cancel_futures=True)

    def prepare(self, order: Order) -> None:
        """Takes the row as far as its first descent, so that this is compiled when the rows come."""

        def call(descent: Descent, lanes: Sequence[Lane]) -> list[Point]:
            run_on(self._devices, descent, lanes[:1])
            raise CancelledError

        with suppress(Exception):  # any fault shows again when the row is designed
            self._answer(order, LaneQueue(call, 1), silent)

    def _answer(self, order: Order, queue: LaneQueue, go_on: Progress) -> Answer:
        import jax

        try:
            with jax.default_device(self._devices[0]):
                return order.number, Design.of(design_row(order, self._seed, queue, go_on))
        except Exception as error:
            return order.number, Failure.of(error)
