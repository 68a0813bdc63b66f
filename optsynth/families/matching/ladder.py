"""Matching ladders: which there are, and how one is drawn."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple, TypeVar

from optsynth.families.chips import LETTERS, Quality, Series
from optsynth.families.drawing import Drawing, opposite
from optsynth.network.netlist import GROUND

Parts = Literal["lines", "stubs", "lumped"]
SHORTEST = 2.0
"""Degrees of a line or stub. With half a wave more, it can do all that any length can."""
STUB_DEGREES = {"open": 45.0, "short": 90.0}
"""Where nothing better is known: short of an open stub's resonance, and where a shorted one does nothing."""

_LINE_DEGREES = 45.0
_MOST_ASSORTED = 24  # ladders of one size, where no smaller size tells which are promising
_Item = TypeVar("_Item")


class LadderElement(NamedTuple):
    """`kind` is line, spacer (a line of the source's impedance), open, short, inductor or capacitor.

    It is `spare` for a chip's place that is kept without a part.
    """

    label: str
    kind: str
    shunt: bool

    @property
    def lumped(self) -> bool:
        return self.kind in LETTERS

    @property
    def is_line(self) -> bool:
        return self.kind in ("line", "spacer")

    @property
    def grows_with_value(self) -> bool:
        """Whether a part's reactance in series, or its susceptance in shunt, is positive and so rises with it."""
        return self.shunt == (self.kind == "capacitor")


Ladder = tuple[LadderElement, ...]
LINK, EMPTY = LadderElement("link", "spare", False), LadderElement("empty pads", "spare", True)


def allowed_elements(parts: Sequence[str], vias: bool) -> Ladder:
    """`vias` says whether anything may be grounded."""
    found = []
    if "lines" in parts or "stubs" in parts:
        found.append(LadderElement("line", "line" if "lines" in parts else "spacer", False))
    if "stubs" in parts:
        found += [LadderElement("open stub", "open", True), LadderElement("shorted stub", "short", True)]
    if "lumped" in parts:
        for place in ("series", "shunt"):
            found += [
                LadderElement(f"{place} {letter}", kind, place == "shunt") for kind, letter in LETTERS.items()
            ]
    return tuple(element for element in found if vias or not element.shunt or element.kind == "open")


def grow(ladder: Ladder, choices: Sequence[LadderElement]) -> Iterator[tuple[Ladder, int]]:
    """Each distinct ladder with one element more, and the new element's place in it."""
    for place in range(len(ladder) + 1):
        for element in choices:
            longer = (*ladder[:place], element, *ladder[place:])
            if _is_canonical(longer):
                yield longer, place


def list_ladders(choices: Sequence[LadderElement], size: int, most: int = _MOST_ASSORTED) -> list[Ladder]:
    """Those of this size, evenly thinned if there are more than `most`. None if the choices allow none."""
    found: list[Ladder] = [()]
    for _ in range(size):
        longer = ((*ladder, element) for ladder in found for element in choices)
        found = thin_out([ladder for ladder in longer if _is_canonical(ladder)], most)
    return found


def thin_out(items: list[_Item], most: int) -> list[_Item]:
    return [items[n * len(items) // most] for n in range(most)] if len(items) > most else items


def describe_ladder(ladder: Sequence[LadderElement]) -> str:
    return ", ".join(element.label for element in ladder)


def _is_canonical(ladder: Ladder) -> bool:
    """Parts in series, and anything in shunt at one node, commute: only one order of them is kept."""

    def role(element: LadderElement) -> str:
        return "shunt" if element.shunt else "part" if element.lumped else element.kind

    for name, members in groupby(ladder, role):
        run = list(members)
        if name != "line" and (len(run) > 2 or run != sorted(set(run))):
            return False
    return True


def part_variable(element: LadderElement, tag: str) -> str:
    """The name of a part's value. An element's `tag` is its ladder's stem and its place, from 1."""
    return f"{LETTERS[element.kind]}_{tag}"


def draw_ladder(
    drawing: Drawing,
    node: str,
    ladder: Ladder,
    level: float,
    series: Series | None,
    q: Quality,
    stem: str = "",
    backwards: bool = False,
    side: str = "+y",
) -> str:
    """Adds the ladder from this node on, with impedances about `level`, and gives the node that it reaches.

    `backwards` draws the last element first. One in shunt takes this `side`, and a second at its node the other.
    """
    numbered = list(enumerate(ladder, 1))
    before = None
    for number, element in reversed(numbered) if backwards else numbered:
        tag = f"{stem}{number}"
        if before and _needs_link(before, element):
            node = drawing.link(f"link{tag}", node)
        if element.shunt:
            end, direction = GROUND, opposite(side) if before and before.shunt else side
        else:
            end, direction = f"n{tag}", "+x"
        if element.lumped:
            omega = 2 * math.pi * drawing.f
            start = level / omega if element.kind == "inductor" else 1 / (level * omega)
            value = drawing.part_value(part_variable(element, tag), element.kind, start, series)
            name = LETTERS[element.kind] + tag
            drawing.part(name, element.kind, (node, end), value, direction, getattr(q, element.kind))
        elif element == LINK:
            drawing.part(f"R{tag}", "resistor", (node, end), 0.0, direction)
        elif element == EMPTY:
            drawing.part(f"C{tag}", "capacitor", (node, end), 0.0, direction)
        elif element.shunt:
            strip = drawing.strip(tag, level, drawing.widest(level))
            length = drawing.length(tag, strip, STUB_DEGREES[element.kind], (SHORTEST, 180 + SHORTEST))
            drawing.stub(f"s{tag}", node, strip, length, element.kind, direction)
        else:
            strip = drawing.strip(None if element.kind == "spacer" else tag, level)
            length = drawing.length(tag, strip, _LINE_DEGREES, (SHORTEST, 180 + SHORTEST))
            drawing.line(f"t{tag}", node, end, strip, length)
        node, before = node if element.shunt else end, element
    return node


def _needs_link(first: LadderElement, second: LadderElement) -> bool:
    """A chip in series needs a strip between it and the next chip or branch."""
    return not (first.is_line or second.is_line) and not (first.shunt and second.shunt)
