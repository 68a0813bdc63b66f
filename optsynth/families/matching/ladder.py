"""Matching ladders: which topologies there are, and how one is drawn."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple, TypeVar

from pydantic import BaseModel, ConfigDict, PositiveFloat

from optsynth.families.drawing import Sketch
from optsynth.network.netlist import GROUND

Parts = Literal["lines", "stubs", "lumped"]
Series = Literal["E12", "E24", "E96"]
SHORTEST = 2.0  # degrees of a line or stub
_Item = TypeVar("_Item")


class Quality(BaseModel):
    """Q of the chip parts, the same at every frequency; lossless where left out."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    inductor: PositiveFloat | None = None
    capacitor: PositiveFloat | None = None


class Rung(NamedTuple):
    """One element of a ladder. `kind` is line, spacer (a line of the source's impedance), open, short or a part."""

    label: str
    kind: str
    shunt: bool

    @property
    def lumped(self) -> bool:
        return self.kind in ("inductor", "capacitor")


Ladder = tuple[Rung, ...]


def rungs_for(parts: Sequence[str], vias: bool) -> list[Rung]:
    """`vias` says whether anything may be grounded."""
    rungs = []
    if "lines" in parts or "stubs" in parts:
        rungs.append(Rung("line", "line" if "lines" in parts else "spacer", False))
    if "stubs" in parts:
        rungs += [Rung("open stub", "open", True), Rung("shorted stub", "short", True)]
    if "lumped" in parts:
        for place in ("series", "shunt"):
            rungs += [
                Rung(f"{place} L", "inductor", place == "shunt"),
                Rung(f"{place} C", "capacitor", place == "shunt"),
            ]
    return [rung for rung in rungs if vias or not rung.shunt or rung.kind == "open"]


def grown(topology: Ladder, rungs: Sequence[Rung]) -> Iterator[tuple[Ladder, int]]:
    """Each distinct ladder with one rung more, and the new rung's place in it."""
    for place in range(len(topology) + 1):
        for rung in rungs:
            longer = (*topology[:place], rung, *topology[place:])
            if _is_canonical(longer):
                yield longer, place


def assorted(rungs: Sequence[Rung], count: int, most: int = 24) -> list[Ladder]:
    """Ladders of this size, evenly thinned if there are more than `most`. None if the rungs allow none."""
    found: list[Ladder] = [()]
    for _ in range(count):
        found = [(*ladder, rung) for ladder in found for rung in rungs if _is_canonical((*ladder, rung))]
        found = thinned(found, most)
    return found


def thinned(items: list[_Item], most: int) -> list[_Item]:
    return [items[n * len(items) // most] for n in range(most)] if len(items) > most else items


def described(topology: Sequence[Rung]) -> str:
    return ", ".join(rung.label for rung in topology)


def _is_canonical(topology: Ladder) -> bool:
    """Parts in series, and anything in shunt at one node, commute: only one order of them is kept."""
    for role, members in groupby(
        topology, lambda rung: "shunt" if rung.shunt else "part" if rung.lumped else rung.kind
    ):
        run = list(members)
        if role != "line" and (len(run) > 2 or run != sorted(set(run))):
            return False
    return True


def draw(
    sketch: Sketch,
    node: str,
    topology: Ladder,
    level: float,
    series: Series | None,
    q: Quality,
    stem: str = "",
    backwards: bool = False,
) -> str:
    """Adds the ladder from this node on, with impedances about `level`, and gives the node that it reaches.

    The variables of the rung at place n, from 1, have names that end in `_<stem><n>`. `backwards` draws the
    last rung first.
    """
    omega = 2 * math.pi * sketch.f
    order = list(enumerate(topology, 1))[:: -1 if backwards else 1]
    for (number, rung), before in zip(order, [None, *(rung for _, rung in order)], strict=False):
        name = f"{stem}{number}"
        side = "-y" if before and before.shunt else "+y"
        if before and not (before.shunt and rung.shunt) and all(r.lumped or r.shunt for r in (before, rung)):
            node = sketch.link(f"link{name}", node)
        if rung.lumped:
            letter = "L" if rung.kind == "inductor" else "C"
            start = level / omega if rung.kind == "inductor" else 1 / (level * omega)
            value = sketch.part_value(f"{letter}_{name}", rung.kind, start, series)
            nodes = (node, GROUND) if rung.shunt else (node, node := f"n{name}")
            sketch.part(
                f"{letter}{name}",
                rung.kind,
                nodes,
                value,
                side if rung.shunt else "+x",
                q=getattr(q, rung.kind),
            )
            continue
        strip = sketch.strip(
            None if rung.kind == "spacer" else name, level, sketch.widest(level) if rung.shunt else math.inf
        )
        length = sketch.length(name, strip, 90 if rung.kind == "short" else 45, (SHORTEST, 180 + SHORTEST))
        if rung.shunt:
            sketch.stub(f"s{name}", node, strip, length, rung.kind, side)
        else:
            sketch.line(f"t{name}", node, node := f"n{name}", strip, length)
    return node
