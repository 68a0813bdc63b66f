"""Progress at a pace that can be read."""

import math
import time
from collections.abc import Callable

from optsynth.progress import Progress

_STEP = 2.0  # seconds


def paced(progress: Progress, at_once: bool = True) -> Callable[[Callable[[], str]], None]:
    """Takes a function that words the message, and calls it only when one is due."""
    told = -math.inf if at_once else time.monotonic()

    def tell(word: Callable[[], str]) -> None:
        nonlocal told
        if time.monotonic() > told + _STEP:
            told = time.monotonic()
            progress(word())

    return tell
