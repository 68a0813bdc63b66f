"""Arithmetic between variables, kept as a tree. Constants are plain floats in SI units."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import TypeAlias

NAME = r"[^\W\d][\w.]*"
"""Of a variable or an element. The dot parts a subcircuit's name from those inside it."""

OPERATIONS: dict[str, Callable[..., float]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "max": max,
    "min": min,
    "sqrt": math.sqrt,
}


class Expr:
    """A value that depends on variables. Equal trees compare and hash alike."""

    def __add__(self, other: Value) -> Value:
        return apply("add", self, other)

    def __radd__(self, other: Value) -> Value:
        return apply("add", other, self)

    def __sub__(self, other: Value) -> Value:
        return apply("sub", self, other)

    def __rsub__(self, other: Value) -> Value:
        return apply("sub", other, self)

    def __mul__(self, other: Value) -> Value:
        return apply("mul", self, other)

    def __rmul__(self, other: Value) -> Value:
        return apply("mul", other, self)

    def __truediv__(self, other: Value) -> Value:
        return apply("div", self, other)

    def __rtruediv__(self, other: Value) -> Value:
        return apply("div", other, self)

    def __neg__(self) -> Value:
        return apply("mul", -1.0, self)


Value: TypeAlias = float | Expr


@dataclass(frozen=True)
class Name(Expr):
    name: str


@dataclass(frozen=True)
class Operation(Expr):
    op: str
    args: tuple[Value, ...]
    _hash: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        # Kept, because positions along a layout are deep trees that share most of their nodes.
        object.__setattr__(self, "_hash", hash((self.op, self.args)))

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type, tuple[str, tuple[Value, ...]]]:
        return Operation, (self.op, self.args)  # string hashes differ between processes


def apply(op: str, *args: Value) -> Value:
    """The operation on these values, folded where the answer is already known."""
    first, last = args[0], args[-1]  # no operation takes more than two
    if not isinstance(first, Expr):
        if not isinstance(last, Expr):
            return float(OPERATIONS[op](*args))
        if (op == "add" and first == 0) or (op == "mul" and first == 1):
            return last
        return 0.0 if op == "mul" and first == 0 else Operation(op, (float(first), last))
    if not isinstance(last, Expr):
        if (op in ("add", "sub") and last == 0) or (op in ("mul", "div") and last == 1):
            return first
        return 0.0 if op == "mul" and last == 0 else Operation(op, (first, float(last)))
    if op in ("sub", "max", "min") and first == last:
        return 0.0 if op == "sub" else first
    return Operation(op, args)


def maximum(*values: Value) -> Value:
    return reduce(lambda a, b: apply("max", a, b), dict.fromkeys(values))


def minimum(*values: Value) -> Value:
    return reduce(lambda a, b: apply("min", a, b), dict.fromkeys(values))


def substitute(value: Value, values: Mapping[str, Value]) -> Value:
    """The value with the given names replaced."""
    done: dict[Expr, Value] = {}

    def visit(node: Value) -> Value:
        if isinstance(node, Name):
            return values.get(node.name, node)
        if not isinstance(node, Operation):
            return node
        if node not in done:
            done[node] = apply(node.op, *map(visit, node.args))
        return done[node]

    return visit(value)


def evaluate(value: Value, values: Mapping[str, float]) -> float:
    result = substitute(value, values)
    if isinstance(result, Expr):
        raise KeyError(min(names_in(result)))
    return float(result)


def names_in(value: Value) -> set[str]:
    seen: set[Expr] = set()
    pending = [value]
    while pending:
        node = pending.pop()
        if isinstance(node, Expr) and node not in seen:
            seen.add(node)
            pending.extend(node.args if isinstance(node, Operation) else ())
    return {node.name for node in seen if isinstance(node, Name)}
