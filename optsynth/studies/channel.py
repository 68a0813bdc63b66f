"""Messages between a batch and one of its worker processes, as pickles on a pair of pipes."""

import contextlib
import pickle
import threading
from collections.abc import Callable
from enum import Enum, auto
from typing import IO, Any


class Signal(Enum):
    """The messages beside orders, answers and errors."""

    PREPARE = auto()  # to a worker: compile for the order that follows
    BEGIN = auto()  # to a worker: ask for orders until there are no more
    MORE = auto()  # from a worker: it is answered by an order, or by None
    DONE = auto()  # from a worker: it has answered all its orders
    CLOSED = auto()  # the other side has gone


class Channel:
    """A thread hands each message that arrives to `receive`, and `Signal.CLOSED` after the last."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes], receive: Callable[[Any], None]) -> None:
        self._outgoing = outgoing
        threading.Thread(target=_listen, args=(incoming, receive), daemon=True).start()

    def send(self, message: Any) -> None:
        """If the other side has gone, `receive` hears of that."""
        packed = pickle.dumps(message)
        with contextlib.suppress(OSError):
            self._outgoing.write(packed)
            self._outgoing.flush()

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._outgoing.close()


def _listen(incoming: IO[bytes], receive: Callable[[Any], None]) -> None:
    with contextlib.suppress(Exception), incoming:  # a message that was cut short may fail in any way
        while True:
            receive(pickle.load(incoming))
    receive(Signal.CLOSED)
