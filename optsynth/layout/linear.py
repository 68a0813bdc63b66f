"""Positions as sums of terms, so that what two of them share cancels in their difference."""

from collections.abc import Mapping

from optsynth.elements.expression import Expr, Operation, Value, evaluate, maximum

Sum = dict[Expr | None, float]
"""A factor for each term; that of `None` is the constant."""

_CANCELLED = 1e-12  # of a factor: what is left of it after a subtraction is only rounding
_DECIMALS = 12  # of a metre


class Sums:
    """Turns expressions into sums, and evaluates them at these values of the variables."""

    def __init__(self, values: Mapping[str, float]) -> None:
        self._values = values
        self._terms: dict[Expr | None, float] = {None: 1.0}
        self._done: dict[int, tuple[Expr, Sum]] = {}  # by identity: comparing deep trees is slow

    def of(self, value: Value) -> Sum:
        """Additions and constant factors are multiplied out. Any other operation stays whole, as one term."""
        pending = [value]  # a long circuit is deeper than Python's stack
        while pending:
            node = pending.pop()
            if isinstance(node, Expr) and id(node) not in self._done:
                args = node.args if isinstance(node, Operation) else ()
                if waiting := [a for a in args if isinstance(a, Expr) and id(a) not in self._done]:
                    pending += [node, *waiting]
                else:
                    self._done[id(node)] = (node, self._expand(node))
        return self._done[id(value)][1] if isinstance(value, Expr) else {None: value}

    def _expand(self, node: Expr) -> Sum:
        if isinstance(node, Operation):
            a, b = node.args[0], node.args[-1]
            if node.op in ("add", "sub"):
                return add_sums(self.of(a), self.of(b), 1.0 if node.op == "add" else -1.0)
            if node.op == "mul" and not isinstance(a, Expr):
                return add_sums({}, self.of(b), a)
            if node.op in ("mul", "div") and not isinstance(b, Expr):
                return add_sums({}, self.of(a), b if node.op == "mul" else 1 / b)
        return {node: 1.0}

    def value(self, total: Sum) -> float:
        for term in total:
            if term is not None and term not in self._terms:
                self._terms[term] = evaluate(term, self._values)
        return sum(factor * self._terms[term] for term, factor in total.items())


def add_sums(a: Sum, b: Sum, factor: float = 1.0) -> Sum:
    """`a + factor * b`."""
    total = dict(a)
    for term, weight in b.items():
        before = total.get(term, 0.0)
        total[term] = before + factor * weight
        if abs(total[term]) <= _CANCELLED * abs(before):
            del total[term]
    return total


def depends_on_variables(total: Sum) -> bool:
    return any(term is not None for term in total)


def as_expression(total: Sum) -> Value:
    terms: list[Value] = [factor if term is None else factor * term for term, factor in total.items()]
    while len(terms) > 1:  # in pairs, for a shallow tree
        terms = [sum(terms[n : n + 2], 0.0) for n in range(0, len(terms), 2)]
    return terms[0] if terms else 0.0


def simplified(value: Value) -> Value:
    """With like terms gathered, and without the rounding errors in its constant, so that it reads well in a file."""
    total = dict(Sums({}).of(value))
    constant = round(total.pop(None, 0.0), _DECIMALS)
    terms = [*total.items(), (None, constant)]
    added, taken = (as_expression({term: sign * x for term, x in terms if sign * x > 0}) for sign in (1, -1))
    return added - taken


def as_length(value: Value) -> Value:
    """Simplified, and stopped at 0 if it could fall below."""
    length = simplified(value)
    return maximum(length, 0.0) if min(Sums({}).of(length).values(), default=0.0) < 0 else length
