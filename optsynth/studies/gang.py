"""Gathers the lanes of many rows into full calls of the device.

Each row runs in a thread of its own, and so keeps the whole logic of a single design: counts, topologies and
rules. A call leaves when it is full, or when every row is waiting. No lane depends on its neighbours.
"""

import threading
from collections.abc import Callable, Hashable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from typing import NamedTuple

from optsynth.optimise.descent import Point
from optsynth.optimise.packing import Plan
from optsynth.studies.devices import Job


class _Lane(NamedTuple):
    plan: Plan
    job: Job
    end: Future[Point]


class Gang:
    """`call` takes up to `width` jobs of one shape."""

    def __init__(self, call: Callable[[Plan, Sequence[Job]], list[Point]], width: int) -> None:
        self._call, self._width = call, width
        self._changed = threading.Condition()
        self._queues: dict[Hashable, list[_Lane]] = {}
        self._members = 0
        self._waiting: dict[int, list[_Lane]] = {}

    @contextmanager
    def member(self) -> Iterator[None]:
        """Within this, the others wait for the lanes that this thread may bring."""
        with self._changed:
            self._members += 1
        try:
            yield
        finally:
            with self._changed:
                self._members -= 1
                self._changed.notify()

    def run(self, plan: Plan, jobs: Sequence[Job]) -> list[Point]:
        """The end point of each job. While it waits, the thread makes whichever calls are due."""
        lanes = [_Lane(plan, job, Future()) for job in jobs]
        with self._changed:
            for lane in lanes:
                self._queues.setdefault(_shape(lane), []).append(lane)
        while due := self._due(lanes):
            try:
                for lane, point in zip(due, self._call(due[0].plan, [lane.job for lane in due]), strict=True):
                    lane.end.set_result(point)
            except Exception as error:
                for lane in due:
                    lane.end.set_exception(error)
            with self._changed:
                self._changed.notify_all()
        return [lane.end.result() for lane in lanes]

    def _due(self, own: list[_Lane]) -> list[_Lane]:
        """The lanes of the next call; none once all of `own` have ended."""
        with self._changed:
            self._waiting[threading.get_ident()] = own
            try:
                while not _ended(own):
                    queue: list[_Lane] = max(self._queues.values(), key=len)
                    if len(queue) >= self._width or (queue and self._all_wait()):
                        due, queue[:] = queue[: self._width], queue[self._width :]
                        self._changed.notify()  # another call may be due as well
                        return due
                    self._changed.wait()
                return []
            finally:
                del self._waiting[threading.get_ident()]

    def _all_wait(self) -> bool:
        return len(self._waiting) >= self._members and not any(map(_ended, self._waiting.values()))


def _ended(lanes: list[_Lane]) -> bool:
    return all(lane.end.done() for lane in lanes)


def _shape(lane: _Lane) -> Hashable:
    import jax

    leaves, structure = jax.tree.flatten(lane.job)
    return lane.plan, structure, tuple((leaf.shape, leaf.dtype) for leaf in leaves)
