"""What a family of circuits is, and which families there are."""

from __future__ import annotations

import importlib
import inspect
import pkgutil
import re
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, get_args, get_origin

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from optsynth.errors import SpecError
from optsynth.families.targets import Targets
from optsynth.goals.goal import Goal
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution, Topology

if TYPE_CHECKING:
    from optsynth.circuit.builder import Circuit

OWN_TYPES = ("cascade", "netlist")
"""The types of circuit that a spec writes out element by element, and that no family may take."""

Auto = Literal["auto"]
"""A size is declared as `Annotated[int, between(1, 8)] | Auto`."""


def between(least: int, most: int) -> Any:
    return Field(ge=least, le=most, strict=True)


@dataclass(frozen=True)
class Sizes:
    """The sizes to choose from, rising. The search begins at `guess`, and goes down or up from there.

    Room is compiled for the sizes that it is likely to reach. A family that is sure of its guess names the largest.
    """

    options: Sequence[int]
    guess: int
    room: int | None = None

    @classmethod
    def of(cls, key: int | str, options: Sequence[int], guess: int | None = None) -> Sizes:
        """The size that the spec's key gives; for `auto`, the options, from the one nearest to `guess`."""
        if isinstance(key, int):
            return cls((key,), key)
        return cls(options, min(options, key=lambda size: abs(size - (guess or 0))))


class PortFeed(NamedTuple):
    """The short strip between a port and the circuit, on a board.

    It heads `inwards`, or wherever it fits, and has the port's impedance at `f`, or at the band's centre.
    A port that is no plain resistance gets none, which would turn its phase, unless the feed `is_arm` of a junction.
    """

    port: int
    inwards: str | None = None
    is_arm: bool = False
    f: float | None = None


class Family(BaseModel):
    """A kind of circuit that a spec asks for by its `type`. The fields are the keys of its `circuit:` block.

    A subclass declares `type: Literal["name"] = "name"`, its own keys, its number of `ports`, and `draw`.
    It may also give `sizes`, `variants`, `describe` and `explain_failure`. A key annotated
    `Annotated[float, "ohm"]` is typed with that unit. Methods raise `SpecError` for targets that they cannot serve.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, arbitrary_types_allowed=True)

    ports: ClassVar[int] = 2

    def sizes(self, targets: Targets) -> Sequence[int] | Sizes:
        """The numbers of sections, or of whatever it counts, to try, rising. The smallest that passes is chosen."""
        return (1,)

    def variants(self, targets: Targets, size: int, earlier: Sequence[Solution]) -> Sequence[Any]:
        """The topologies of this size that are worth trying, each as any value that `draw` understands.

        By default there is one, which is the size. `earlier` holds the solutions of the next smaller size, if
        that was tried, best first.
        """
        return (size,)

    def draw(self, circuit: Circuit, nodes: Sequence[str], targets: Targets, variant: Any) -> None:
        """Adds the variant's variables and elements to the circuit, with its ports on these nodes."""
        raise NotImplementedError

    def describe(self, variant: Any) -> str:
        """The variant in words, which is the result's `label`."""
        own = type(self)
        has_choice = own.sizes is not Family.sizes or own.variants is not Family.variants
        return f"{type_of(own)}: {variant}" if has_choice else type_of(own)

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        """Sentences on why the best solution misses its goals, where theory or the limits say so."""
        return []

    # The rest is for the built-in families, and is not public. A key of theirs that is annotated `Measured`, or
    # `tuple[Measured, ...]`, is given in the spec as a Touchstone file or a folder of them.

    counted: ClassVar[str] = "sections"
    """What its sizes count."""
    output_ports: ClassVar[tuple[int, int] | None] = None
    """The two ports between which it splits the power from port 1, if it does."""

    goal_defaults: ClassVar[dict[str, dict[str, str]]] = {}
    """By goal set, the defaults that it has in place of the set's own."""

    has_trims: ClassVar[bool] = False
    """Whether it can draw further free copper, against an error that only a field solution shows."""

    def read_targets(self, problem: DesignProblem) -> Targets:
        return Targets.of(problem, self.output_ports)

    def implied_goals(self, goals: Sequence[Goal]) -> tuple[Goal, ...]:
        """Goals without which no circuit of this family may pass, where the user's own leave them out."""
        return ()

    def preferred_goals(self, targets: Targets, best: Solution) -> tuple[Goal, ...]:
        """Goals that nobody asked for and that `best` misses. A design that meets them too is taken instead."""
        return ()

    def feeds(self, targets: Targets, variant: Any) -> list[PortFeed]:
        """How the ports are to reach the nodes of `draw`."""
        return [PortFeed(port) for port in range(1, self.ports + 1)]

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        """Gives a drawn variant the starts that the search is to try, and the scatter about them."""
        return topology

    def notes(self, targets: Targets, best: Solution) -> list[str]:
        """What else the user should know of the chosen design."""
        return []

    def warnings(self, targets: Targets, best: Solution, f: np.ndarray, s: np.ndarray) -> list[str]:
        """On the chosen design, whose 50 ohm S over the sweep `f` is `s`."""
        return []


class InLineFamily(Family):
    """A two-port that runs from left to right."""

    def feeds(self, targets: Targets, variant: Any) -> list[PortFeed]:
        return [PortFeed(1, "+x"), PortFeed(2, "-x")]


_registered: dict[str, type[Family]] = {}
_sources: dict[type[Family], str] = {}


def families() -> dict[str, type[Family]]:
    """Every family by its `type`: the built-in ones, then those that users have registered."""
    return built_in_families() | _registered


@cache
def built_in_families() -> dict[str, type[Family]]:
    """A module anywhere in this package lists its own in `FAMILIES`."""
    package = importlib.import_module("optsynth.families")
    found = {}
    for entry in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        for family in getattr(importlib.import_module(entry.name), "FAMILIES", ()):
            found[type_of(family)] = family
    return dict(sorted(found.items()))


def is_built_in(family: Family) -> bool:
    return type(family) in built_in_families().values()


def type_of(family: type[Family]) -> str:
    return str(family.model_fields["type"].default)


def register_family(family: type[Family]) -> None:
    """Lets specs name a user's family. It replaces one registered before under its type, as in a notebook."""
    if not (isinstance(family, type) and issubclass(family, Family)):
        raise SpecError(f"a family is a subclass of optsynth.Family, not {family!r}")
    if fault := _fault_of(family):
        raise SpecError(f"family {family.__name__}: {fault}")
    _registered[type_of(family)] = family
    try:
        _sources[family] = inspect.getsource(inspect.getmodule(family) or family)
    except (OSError, TypeError):  # typed at a prompt, so nothing says that it is the same as before
        _sources[family] = uuid.uuid4().hex


def source_of(family: Family | None) -> str | None:
    """Of the module of a user's family, by which a batch tells that its kept rows are out of date."""
    return _sources.get(type(family)) if family else None


def _fault_of(family: type[Family]) -> str | None:
    field = family.model_fields.get("type")
    if (
        field is None
        or get_origin(field.annotation) is not Literal
        or get_args(field.annotation) != (field.default,)
    ):
        return 'needs its name in specs, declared as type: Literal["my_name"] = "my_name"'
    name = field.default
    if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        return f"its type, {name!r}, must have only small letters, digits and _, and begin with a letter"
    if name in built_in_families() or name in OWN_TYPES:
        return f"the type {name!r} is built in; choose another"
    if family.draw is Family.draw:
        return "needs a method draw(self, circuit, nodes, targets, variant)"
    if hidden := [key for key in family.model_fields if hasattr(Family, key)]:
        return f"the key {hidden[0]!r} would hide Family.{hidden[0]}; give it another name"
    if not isinstance(family.ports, int) or family.ports < 1:
        return f"ports must be a whole number of 1 or more, not {family.ports!r}"
    return None
