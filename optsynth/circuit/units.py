"""Finds the unit of a variable from the keys in which it is used: in Python, numbers carry none."""

from dataclasses import replace

from optsynth.elements.expression import Expr, Name, Operation, Value
from optsynth.network.netlist import UNKNOWN_UNIT, Netlist

_LIKE_TERMS = ("add", "sub", "max", "min")


def with_units(netlist: Netlist) -> Netlist:
    """A variable that stands alone as a key has that key's unit; else that of the sum which it is a term of.

    One whose unit does not follow, such as a factor on another variable, is a plain number. The unit decides how
    the search scales a variable, whether it is rounded to the fab's grid, and how it is written.
    """
    units = {v.name: v.unit for v in netlist.variables if v.unit != UNKNOWN_UNIT}
    if len(units) == len(netlist.variables):
        return netlist
    uses = [(value, key.unit) for element in netlist.elements for key, value in element.quantities()]
    for value, unit in sorted(uses, key=lambda use: not isinstance(use[0], Name)):
        _hand_down(value, unit, units)
    return replace(
        netlist, variables=tuple(replace(v, unit=units.get(v.name, "")) for v in netlist.variables)
    )


def _hand_down(value: Value, unit: str, units: dict[str, str]) -> None:
    if isinstance(value, Name):
        units.setdefault(value.name, unit)
    elif isinstance(value, Operation):
        first, last = value.args[0], value.args[-1]
        if value.op in _LIKE_TERMS:
            _hand_down(first, unit, units)
            _hand_down(last, unit, units)
        elif value.op in ("mul", "div") and not isinstance(last, Expr):
            _hand_down(first, unit, units)
        elif value.op == "mul" and not isinstance(first, Expr):
            _hand_down(last, unit, units)
