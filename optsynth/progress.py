"""How long work tells its caller where it is.

The steps of a run are told through a `Progress`, which is handed down. What happens deep within a step goes to the
`Watcher` of the thread, if it has one, so that the search and the solvers need not carry it.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Protocol

Progress = Callable[[str], None]
"""Called with a line of text at each step."""


def silent(message: str) -> None:
    """The `Progress` of a caller who does not ask."""


class Watcher(Protocol):
    def within_step(self, detail: str, is_long: bool) -> None: ...

    def consider(self, candidate: Any) -> None: ...


_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def tell(detail: str, is_long: bool = False) -> None:
    """How far the present step has come. It is shown now and then, or at once before work that `is_long`."""
    if watcher := _watcher.get():
        watcher.within_step(detail, is_long)


def offer(candidate: Any) -> None:
    """A `Solution` of the search, or a field solver's `Result`, that may be the best so far."""
    if watcher := _watcher.get():
        watcher.consider(candidate)
