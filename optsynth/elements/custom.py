"""Kinds of element that users define in their own modules."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.elements.expression import Expr, Value
from optsynth.elements.keys import DIRECTION, DIRECTIONS, MOUNTING, UNITS, Key
from optsynth.elements.kind import Band
from optsynth.elements.kinds.mounted import Mounted, mount_terminals
from optsynth.elements.lowering import Lowering
from optsynth.elements.shape import Patch, Pin, Shape
from optsynth.errors import SpecError
from optsynth.lines.base import Substrate

if TYPE_CHECKING:
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element

_RESERVED = (*MOUNTING, "kind", "name", "nodes", "shunt", "file", "copy", "f", "substrate", "band")
_TOUCHING = 1e-9  # metres: the grid of the layout

Copper = tuple[Sequence[tuple[Any, Any, str, Any]], Sequence[Sequence[tuple[Any, Any]]]]


class ElementKind:
    """A kind of element of your own. Subclass it, and pass the class to `optsynth.register`.

    `name` is its `kind` in a spec and its method on a `Circuit`. `keys` gives each of its numbers a unit: one
    of "", m, ohm, H, F, Hz, s, deg and dB. Set `active` if it can have gain.
    """

    name: ClassVar[str]
    nodes: ClassVar[int] = 2
    keys: ClassVar[Mapping[str, str]] = {}
    active: ClassVar[bool] = False

    def s(self, f: Any, substrate: Substrate | None, *args: Any, **values: Any) -> Any:
        """S in 50 ohm as (frequency, node, node), with each node against ground. Write it in `jax.numpy`.

        `f` is a row of frequencies in Hz, and `values` holds a scalar for each key, in SI units.
        """
        raise NotImplementedError

    def copper(self, *args: Any, **values: Any) -> Copper | None:
        """Its pins and its convex polygons, in metres. Without them it is a part that is soldered on.

        A pin is (x, y, direction, width): the middle of the edge where a strip meets it, and "+x", "+y", "-x"
        or "-y" for the way out. There is one for each node. `values` may be variables of the search, so use
        only + - * / on them.
        """
        return None

    def warnings(self, band: Band, substrate: Substrate | None, *args: Any, **values: Any) -> list[str]:
        """Each way in which the model is outside its range somewhere in this band."""
        return []


class CustomKind(Mounted):
    """A user's `ElementKind` as a kind like any other. It is its own `Formula`."""

    is_fixed_in_yield = True

    def __init__(self, given: type[ElementKind]) -> None:
        _check_declaration(given)
        self._given, self.module = given(), given.__module__
        self._has_copper = given.copper is not ElementKind.copper
        self.name, self.ports, self.nodes = given.name, given.nodes, (given.nodes,)
        self.has_gain, self.is_bought = given.active, not self._has_copper
        own = {key: Key(key.replace("_", " "), unit=unit, sign="any") for key, unit in given.keys.items()}
        on_pads = given.nodes == 2 and not self._has_copper
        self.keys = own | (MOUNTING if on_pads else {"direction": DIRECTION})
        self.forms = (tuple(own),)

    @property
    def doc(self) -> str:
        return " ".join((type(self._given).__doc__ or self.name).partition("\n\n")[0].split())

    def read(self, keys: Mapping[str, Any], key: str) -> Any:
        """The user's keys stay hidden: a `width` or an `angle` of theirs need not mean what ours do."""
        return keys.get(key) if key in MOUNTING else None

    def lower(self, element: Element, into: Lowering) -> None:
        into.formulas.append((self, tuple(self._values(element).values()), mount_terminals(element, into)))

    def matrix(self, f: Array, substrate: Substrate | None, values: Array) -> Array:
        import jax

        xp = namespace(f, substrate, values)
        named = dict(zip(self._given.keys, values, strict=True))
        try:
            with jax.enable_x64(True):
                s = xp.asarray(self._given.s(f, substrate, **named), dtype=complex)
        except (jax.errors.TracerArrayConversionError, jax.errors.ConcretizationTypeError) as error:
            raise SpecError(
                f"{self._method('s')} cannot be traced by JAX: use jax.numpy in place of numpy and math, "
                "and jax.numpy.where in place of `if`"
            ) from error
        wanted = (len(f), self.ports, self.ports)
        if s.shape not in (wanted, wanted[1:]):
            raise SpecError(f"{self._method('s')} gives the shape {s.shape}, and must give {wanted}")
        return xp.moveaxis(xp.broadcast_to(s, wanted), 0, -1)

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        yield from super().range_warnings(element, board, span)
        yield from self._given.warnings(span, board.substrate if board else None, **self._values(element))

    def is_etched(self, element: Element) -> bool:
        return self._has_copper

    def shape(self, element: Element) -> Shape | None:
        copper = self._given.copper(**self._values(element))
        if copper is None:
            return super().shape(element)
        pins = self._pins(copper[0])
        outlines = [tuple((_number(x), _number(y)) for x, y in polygon) for polygon in copper[1]]
        joints = self._joints(pins, outlines)
        return Shape(pins, tuple(Patch("strip", *patch) for patch in zip(outlines, joints, strict=True)))

    def width_at(self, element: Element, end: int) -> Value | None:
        """Junctions are put in only at pads: a pin of the user's may face any way."""
        return None if self._has_copper else super().width_at(element, end)

    def _values(self, element: Element) -> dict[str, Any]:
        return {key: element.keys[key] for key in self._given.keys}

    def _method(self, name: str) -> str:
        return f"{type(self._given).__qualname__}.{name}"

    def _pins(self, given: Sequence[tuple[Any, Any, str, Any]]) -> tuple[Pin, ...]:
        if len(given) != self.ports or any(len(pin) != 4 or pin[2] not in DIRECTIONS for pin in given):
            raise SpecError(
                f"{self._method('copper')} must give {self.ports} pins as (x, y, direction, width), "
                f"with a direction from {', '.join(DIRECTIONS)}"
            )
        return tuple(Pin(_number(x), _number(y), DIRECTIONS.index(way), _number(w)) for x, y, way, w in given)

    def _joints(self, pins: Sequence[Pin], outlines: Sequence[Any]) -> list[tuple[int | str, ...]]:
        """For each polygon, the pins and the other polygons that it touches. Only a drawing needs them."""
        import shapely

        numbers = [x for points in (*outlines, [pin[:2] for pin in pins]) for point in points for x in point]
        if any(isinstance(number, Expr) for number in numbers):
            return [()] * len(outlines)
        polygons = [shapely.Polygon(outline) for outline in outlines]
        if any(not np.isclose(p.area, p.convex_hull.area, rtol=1e-6, atol=0) for p in polygons):
            raise SpecError(f"{self._method('copper')} gives a polygon that is not convex: cut it into parts")
        points = [shapely.Point(pin.x, pin.y) for pin in pins]
        joints: list[tuple[int | str, ...]] = []
        for index, polygon in enumerate(polygons):
            at_pins = [n for n, point in enumerate(points) if polygon.distance(point) < _TOUCHING]
            beside = [n for n, other in enumerate(polygons) if polygon.distance(other) < _TOUCHING]
            joints.append((*at_pins, *(f"{min(index, n)}-{max(index, n)}" for n in beside)))
        return joints


def _number(value: Any) -> Value:
    return value if isinstance(value, Expr) else float(value)


def _check_declaration(given: type[ElementKind]) -> None:
    label = given.__qualname__
    if not re.fullmatch(r"[a-z][a-z0-9_]*", str(getattr(given, "name", ""))):
        raise SpecError(f"{label}.name must be a word of small letters, digits and _, such as 'varactor'")
    if not isinstance(given.nodes, int) or given.nodes < 1:
        raise SpecError(f"{label}.nodes must be a count of 1 or more, not {given.nodes!r}")
    if given.s is ElementKind.s:
        raise SpecError(f"{label} has no model: give it a method s(self, f, substrate, ...)")
    if not isinstance(given.keys, Mapping):
        raise SpecError(f"{label}.keys must give each key its unit, as in {{'length': 'm'}}")
    for key, unit in given.keys.items():
        if key in _RESERVED or not str(key).isidentifier():
            raise SpecError(f"{label}.keys: {key!r} cannot be a key; it is taken, or is not a name")
        if unit not in UNITS:
            raise SpecError(f"{label}.keys: the unit of {key} must be one of {UNITS}, not {unit!r}")
