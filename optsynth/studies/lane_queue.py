"""Gathers the lanes of many rows into full calls of the device.

Each row runs in a thread of its own, and so keeps the whole logic of a single design: counts, topologies and
rules. A call leaves when it is full, or when every row is waiting. No lane depends on its neighbours.
"""

import threading
from collections.abc import Hashable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from typing import NamedTuple

from optsynth.optimise.descent import Descent, Point
from optsynth.optimise.lanes import Lane, RunLanes


class _Ticket(NamedTuple):
    descent: Descent
    lane: Lane
    end: Future[Point]


class LaneQueue:
    """`call` takes up to `width` lanes of one shape."""

    def __init__(self, call: RunLanes, width: int) -> None:
        self._call, self._width = call, width
        self._changed = threading.Condition()
        self._queues: dict[Hashable, list[_Ticket]] = {}
        self._members = 0
        self._waiting: dict[int, list[_Ticket]] = {}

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

    def run(self, descent: Descent, lanes: Sequence[Lane]) -> list[Point]:
        """The end point of each lane. While it waits, the thread makes whichever calls are due."""
        if self._width == 1:  # there is nothing to gather, and the call takes any number
            return self._call(descent, lanes)
        tickets = [_Ticket(descent, lane, Future()) for lane in lanes]
        with self._changed:
            for ticket in tickets:
                self._queues.setdefault(_shape(ticket), []).append(ticket)
        while due := self._due(tickets):
            try:
                points = self._call(due[0].descent, [ticket.lane for ticket in due])
                for ticket, point in zip(due, points, strict=True):
                    ticket.end.set_result(point)
            except Exception as error:
                for ticket in due:
                    ticket.end.set_exception(error)
            with self._changed:
                self._changed.notify_all()
        return [ticket.end.result() for ticket in tickets]

    def _due(self, own: list[_Ticket]) -> list[_Ticket]:
        """The lanes of the next call; none once all of `own` have ended."""
        with self._changed:
            self._waiting[threading.get_ident()] = own
            try:
                while not _ended(own):
                    queue: list[_Ticket] = max(self._queues.values(), key=len)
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


def _ended(tickets: list[_Ticket]) -> bool:
    return all(ticket.end.done() for ticket in tickets)


def _shape(ticket: _Ticket) -> Hashable:
    import jax

    leaves, structure = jax.tree.flatten(ticket.lane)
    return ticket.descent, structure, tuple((leaf.shape, leaf.dtype) for leaf in leaves)
