"""Shares work on one design between the steps that ask for it: the search, the restraint and the review all draw it."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])
_MOST_REMEMBERED = 64  # the steps that share work follow each other closely, also in a batch


class _Call:
    """Equal to a call on the very same elements and other arguments, with the variables at the same values.

    It holds its arguments, so that no other object can come to have their identity.
    """

    def __init__(self, netlist: Any, others: tuple[Any, ...]) -> None:
        self.arguments = netlist, *others
        self._key = id(netlist.elements), tuple(netlist.values.items()), tuple(map(id, others))

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Call) and self._key == other._key


def remembered(function: _Function) -> _Function:
    """For a function of a netlist at its values, and of frozen records. Nobody may change what it gives."""

    @lru_cache(_MOST_REMEMBERED)
    def answer(call: _Call) -> Any:
        return function(*call.arguments)

    @wraps(function)
    def remembering(netlist: Any, *others: Any) -> Any:
        return answer(_Call(netlist, others))

    return cast(_Function, remembering)
