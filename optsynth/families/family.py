"""What a circuit family is: a pydantic model of its keys that proposes netlists with textbook starts."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from optsynth.goals.goal import Goal
from optsynth.goals.topology import Solution, Topology

if TYPE_CHECKING:
    from optsynth.families.targets import Brief


Auto = Literal["auto"]
"""A count is declared as `Annotated[int, between(1, 8)] | Auto`."""


def between(least: int, most: int) -> Any:
    return Field(ge=least, le=most, strict=True)


@dataclass(frozen=True)
class Unit:
    """`Annotated[float, Unit("ohm")]` marks a key that the spec gives with a unit."""

    name: str


@dataclass(frozen=True)
class Counts:
    """The sizes to choose from, rising. The search begins at `guess`, and goes down or up from there."""

    options: Sequence[int]
    guess: int

    @classmethod
    def of(cls, key: int | str, options: Sequence[int], guess: int | None = None) -> Counts:
        if isinstance(key, int):
            return cls((key,), key)
        return cls(options, min(options, key=lambda n: abs(n - (guess or 0))))


class Family(BaseModel):
    """The `circuit:` block of one type. Subclasses declare `type: Literal["name"]` and their own keys.

    A key annotated `Measured` or `tuple[Measured, ...]` is given in the spec as a Touchstone file or a folder
    of them. Methods raise `SpecError` for a brief that the family cannot serve.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, arbitrary_types_allowed=True)

    ports: ClassVar[int] = 2
    counted: ClassVar[str] = "sections"

    def implied_goals(self, goals: Sequence[Goal]) -> tuple[Goal, ...]:
        """Goals without which no circuit of this family may pass, where the user's own leave them out."""
        return ()

    def counts(self, brief: Brief) -> Counts:
        return Counts((1,), 1)

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        """Netlists of this size. `earlier` holds the designs of the next smaller size, if tried, best first."""
        raise NotImplementedError

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        """Why the goals were not met, where theory or the limits say so."""
        return []

    def remarks(self, brief: Brief, best: Solution) -> list[str]:
        """What else the user should know of the chosen design."""
        return []

    def cautions(self, brief: Brief, best: Solution, f: np.ndarray, s: np.ndarray) -> list[str]:
        """Warnings on the chosen design, whose 50 ohm S over the sweep is `s`."""
        return []


@cache
def families() -> dict[str, type[Family]]:
    """Every family by its `type`: a module anywhere in this package lists its own in `FAMILIES`."""
    package = importlib.import_module("optsynth.families")
    found = {}
    for entry in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        for family in getattr(importlib.import_module(entry.name), "FAMILIES", ()):
            found[family.model_fields["type"].default] = family
    return dict(sorted(found.items()))
