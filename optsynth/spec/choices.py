"""One word out of a few, by any of the names that it goes by."""

import re
from collections.abc import Iterable
from typing import Any

from optsynth.errors import SpecError
from optsynth.spec.text import plain, unknown

# A bare 0402 or 0603 is always the size in inches, although both are also metric names of smaller chips.
_METRIC = {"0402": "1005", "0603": "1608", "0805": "2012", "1206": "3216"}
_OTHER_NAMES = {
    "gcpw": ("cpwg", "cbcpw", "grounded_cpw"),
    **{
        inch: (metric, f"{metric}M", f"{metric} metric", f"{inch}_{metric}Metric", f"{inch} inch")
        for inch, metric in _METRIC.items()
    },
}


def parse_choice(value: Any, choices: Iterable[str], what: str = "value") -> str:
    """In any case, with or without hyphens, underscores and spaces."""
    choices, word = list(choices), _folded(str(value))
    for choice in choices:
        if word in map(_folded, (choice, *_OTHER_NAMES.get(choice, ()), *_as_numbers(choice))):
            return choice
    metric = [_METRIC[choice] for choice in choices if choice in _METRIC]
    note = f", which are sizes in inches, or their metric names {', '.join(metric)}" if metric else ""
    raise SpecError(unknown(what, value, choices) + note)


def choice_schema(choices: Iterable[str]) -> dict[str, Any]:
    """Editors read a size such as 0402 as a number."""
    words = [word for choice in choices for word in (choice, *_OTHER_NAMES.get(choice, ()))]
    return {"enum": [*words, *(int(word) for word in words if word.isdecimal())]}


def _as_numbers(choice: str) -> tuple[str, ...]:
    """The size 0402 is also known as the number 402, and as 258, which YAML 1.1 makes of it."""
    if not choice.isdecimal():
        return ()
    return (str(int(choice)), str(int(choice, 8))) if max(choice) < "8" else (str(int(choice)),)


def _folded(word: str) -> str:
    return re.sub(r"(?<=\w)[-_ ]", "", plain(word).lower())
