"""What the package has to know of a kind of element. Each kind in `kinds/` says all of it in one class."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from optsynth.elements.expression import Value
from optsynth.elements.keys import Key
from optsynth.elements.nodes import GROUND
from optsynth.elements.shape import Dimensions, Shape
from optsynth.errors import SpecError

if TYPE_CHECKING:
    from optsynth.elements.lowering import Lowering
    from optsynth.network.board import Board
    from optsynth.network.netlist import Element

Band = tuple[float, float]
Conductor = Literal["metal", "resistors", "unknown"]


class Kind:
    """One kind of element: its keys, its model, its copper, and where the model holds.

    Specs, the JSON Schema, the builder, the solver, the layout and the yield study all read it from here.
    A subclass's docstring begins with the sentence that users see in the schema.
    """

    name: str
    nodes: tuple[int, ...] = (2,)
    """The allowed counts of nodes; none means as many as the element's file has ports."""
    keys: Mapping[str, Key] = {}
    forms: tuple[tuple[str, ...], ...] = ((),)
    """The sets of required keys, of which an element has exactly one. Other keys are optional."""
    prefix: str = ""
    """Of the names of elements that are given none, if it is not the kind's name."""

    is_junction = False
    """It only joins or ends strips, and is put in wherever strips meet."""
    is_bought = False
    """It stands in the parts list."""
    is_lumped = False
    """It has one `value`, which comes in a series and varies with the tolerance of `parts`."""
    is_fixed_in_yield = False
    """No tolerance acts on its model, though a real one varies."""
    is_seen_by_fields = True
    """False if its copper does not tell what it does. A field solver then leaves it to its model."""
    has_gain = False
    tuned_by: str | None = None
    """The key in proportion to which its frequencies fall."""
    coupled_by: str | None = None
    """The key that sets how strongly its strips couple."""
    widest_when_short: float | None = None
    """In wavelengths, the width beyond which its model fails if it is also much wider than long."""
    conducts: Conductor | None = "unknown"
    """What joins its nodes at DC, if anything does. A coil counts as metal."""
    left_out: str | None = None
    """What its model does not cover, as a sentence of the result's `left_out`."""

    @property
    def doc(self) -> str:
        return " ".join((self.__doc__ or self.name).partition("\n\n")[0].split())

    @property
    def manual(self) -> str:
        """What `help` shows for its method on a circuit."""
        keys = (f"{name}: {key.doc}" + f" ({key.unit})" * bool(key.unit) for name, key in self.keys.items())
        return "\n".join([self.doc, "", *keys])

    def read(self, keys: Mapping[str, Any], key: str) -> Any:
        """An element's value of this key, else its default, else None."""
        if key in keys:
            return keys[key]
        return self.keys[key].default if key in self.keys else None

    def node_counts(self, keys: Mapping[str, Any]) -> tuple[int, ...]:
        """Those of `nodes` that go with these keys. Raises SpecError if the keys do not go with each other."""
        return self.nodes or (keys["file"].ports,)

    def check_form(self, given: Collection[str]) -> None:
        """Raises SpecError unless these keys hold exactly one of the `forms`."""
        used = {key for form in self.forms for key in form if key in given}
        if any(used == set(form) for form in self.forms):
            return
        options = ", or ".join(" + ".join(form) for form in self.forms)
        fitting = [form for form in self.forms if used <= set(form)]
        if not fitting:
            raise SpecError(f"mixes the keys of two forms; a {self.name} has {options}")
        missing = " and ".join(key for key in fitting[0] if key not in used)
        raise SpecError(f"lacks {missing}; a {self.name} has {options}")

    def faults(self, element: Element, board: Board | None) -> Iterator[str]:
        """Why no such element can exist, though each of its numbers could."""
        if board is None and self.is_etched(element):
            ideal = ", or give impedance, angle and at" if "impedance" in self.keys else ""
            yield f"a {self.name} with a width needs a substrate{ideal}"

    # The model

    def lower(self, element: Element, into: Lowering) -> None:
        """Adds the element's equivalent circuit, in the terms that the solver knows."""
        raise NotImplementedError

    def range_warnings(self, element: Element, board: Board | None, span: Band) -> Iterator[str]:
        """Each way in which an element of plain numbers is outside its model's range at these frequencies."""
        yield from ()

    def strip_growth(self, element: Element, values: Mapping[str, float]) -> tuple[float, ...]:
        """At each node, how much longer etching makes the strip that ends there.

        It is a share of the copper that a strip gains across its width, so one edge moves by a half.
        """
        return (0.0,) * len(element.nodes)

    def conductor(self, element: Element) -> Conductor | None:
        return self.conducts

    def joined_at_dc(self, element: Element) -> list[Sequence[str]]:
        """The groups of nodes that its conductor joins. An unknown one may reach the ground too."""
        return [(*element.nodes, GROUND) if self.conductor(element) == "unknown" else element.nodes]

    # The copper

    def is_etched(self, element: Element) -> bool:
        """Whether it is made of strips, which need a board and keep to the fab's widths and gaps."""
        return element["width"] is not None or element["widths"] is not None

    def is_ideal_line(self, element: Element) -> bool:
        """Whether it stands for a line that has no copper on the board."""
        return False

    def shape(self, element: Element) -> Shape | None:
        """Its copper, or None if the layout can only keep a space for it."""
        return None

    def dimensions(self, element: Element) -> Dimensions | None:
        """Of an element of plain numbers that has a shape. A junction has none: its strips set its size."""
        if element["length"] is None:
            return None
        gap = element[self.coupled_by] if self.coupled_by else None
        return Dimensions("strip", element["length"], tuple(element["widths"] or (element["width"],)), gap)

    def slot(self, element: Element) -> float | None:
        """The distance to the side grounds of a coplanar board, if it has one of its own."""
        return None

    def width_at(self, element: Element, end: int) -> Value | None:
        """The width of the strip at one of its nodes, if a junction may be put in there."""
        return None

    def open_ends(self, element: Element) -> bool:
        """Whether a strip of its `width` ends in the open, where it fringes and radiates."""
        return False

    def needs_via(self, element: Element) -> bool:
        """Whether its copper ends at the ground, which on a board takes a `via`."""
        return False
