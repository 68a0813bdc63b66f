"""How long work tells its caller where it is."""

from collections.abc import Callable

Progress = Callable[[str], None]
"""Called with a line of text at each step."""


def silent(message: str) -> None:
    """The `Progress` of a caller who does not ask."""
