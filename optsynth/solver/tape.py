"""Arithmetic between variables as data, so that netlists of one size share a compiled program.

Registers hold 1, the inputs, and the result of each operation that is not linear. Every value is then a row
of weights on the registers.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from optsynth.arrays import Array, fold, namespace
from optsynth.elements.expression import Expr, Name, Operation, Value

_CODES = ("mul", "div", "max", "min", "sqrt")
_VAST = 1e100  # not infinity, which a weight of zero would turn into NaN
Weights = dict[int, float]
"""By register: 0 is the constant, input i is i + 1, operation k is -(k + 1)."""


class Tape(NamedTuple):
    codes: Array  # (operation,)
    operands: Array  # (operation, 2, register)


class Recorder:
    def __init__(self, inputs: Sequence[str]) -> None:
        self.inputs = {name: index + 1 for index, name in enumerate(inputs)}
        self.operations: list[tuple[int, Weights, Weights]] = []
        self._known: dict[Expr, Weights] = {}

    def weights(self, value: Value) -> Weights:
        if isinstance(value, Name):
            return {self.inputs[value.name]: 1.0}
        if not isinstance(value, Operation):
            return {0: float(value)}  # type: ignore[arg-type]
        if value not in self._known:
            self._known[value] = self._record(value)
        return self._known[value]

    def _record(self, value: Operation) -> Weights:
        first, last = self.weights(value.args[0]), self.weights(value.args[-1])
        if value.op in ("add", "sub"):
            sign = 1.0 if value.op == "add" else -1.0
            return {key: first.get(key, 0.0) + sign * last.get(key, 0.0) for key in first | last}
        if value.op in ("mul", "div") and set(last) == {0}:
            return {key: w * last[0] if value.op == "mul" else w / last[0] for key, w in first.items()}
        if value.op == "mul" and set(first) == {0}:
            return {key: w * first[0] for key, w in last.items()}
        self.operations.append((_CODES.index(value.op), first, last))
        return {-len(self.operations): 1.0}

    def rows(self, values: Sequence[Value], inputs: int, operations: int) -> np.ndarray:
        """Weights as a matrix, for a tape padded to these counts."""
        return _matrix([self.weights(value) for value in values], inputs, operations)

    def tape(self, inputs: int, operations: int) -> Tape:
        padded = self.operations + [(0, {}, {})] * (operations - len(self.operations))
        operands = _matrix([weights for _, *pair in padded for weights in pair], inputs, operations)
        codes = np.array([code for code, _, _ in padded], dtype=np.int32)
        return Tape(codes, operands.reshape(operations, 2, 1 + inputs + operations))


def _matrix(rows: Sequence[Weights], inputs: int, operations: int) -> np.ndarray:
    matrix = np.zeros((len(rows), 1 + inputs + operations))
    for row, weights in zip(matrix, rows, strict=True):
        for key, weight in weights.items():
            row[key if key >= 0 else inputs - key] = weight
    return matrix


def run(tape: Tape, inputs: Array) -> Array:
    """The registers for these inputs."""
    xp = namespace(tape, inputs)
    count = len(tape.codes)
    registers = xp.concatenate([xp.ones(1), inputs, xp.zeros(count)])
    places = xp.arange(len(registers))

    def step(registers: Array, code: Array, operands: Array, place: Array) -> Array:
        a, b = xp.sum(operands * registers[None], axis=1)
        return xp.where(places == place, _operate(code, a, b, xp), registers)

    return fold(step, registers, (*tape, places[len(places) - count :]), xp) if count else registers


def bounds(tape: Tape, lower: np.ndarray, upper: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Limits that the registers keep to while the inputs keep to these; vast where a divisor may vanish."""
    low, high = (np.concatenate([[1.0], edge, np.zeros(len(tape.codes))]) for edge in (lower, upper))
    for place, (code, operands) in enumerate(zip(*tape, strict=True), 1 + len(lower)):
        a, b = np.transpose(spanned(operands, low, high))
        unbounded = _CODES[code] == "div" and b[0] <= 0 <= b[1]
        corners = [-_VAST, _VAST] if unbounded else _operate(code, a[:, None], b[None], np)
        low[place], high[place] = np.clip([np.min(corners), np.max(corners)], -_VAST, _VAST)
    return low, high


def spanned(weights: np.ndarray, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least and the most of values given as rows of weights on registers within these limits."""
    rising, falling = np.maximum(weights, 0), np.minimum(weights, 0)
    return rising @ low + falling @ high, rising @ high + falling @ low


def _operate(code: Array, a: Array, b: Array, xp: Any) -> Array:
    result = xp.where(code == 0, a * b, a / xp.where(code == 1, b, 1.0))
    result = xp.where(code < 2, result, xp.where(code == 2, xp.maximum(a, b), xp.minimum(a, b)))
    return xp.where(code == 4, xp.sqrt(xp.where(a > 0, a, 1.0)) * (a > 0), result)
