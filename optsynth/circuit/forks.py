"""Two arms that leave one node and are bridged by a chip, as in a Wilkinson divider.

A link from one arm's end to the other would be as long as both, and spoil the circuit. So the arms are bent to run
side by side, a chip's length apart, and keep their lengths.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from optsynth.circuit.sketch import Sketch, chip_size, pin_width
from optsynth.elements.expression import Value, evaluate, maximum
from optsynth.elements.keys import DIRECTIONS
from optsynth.elements.shape import EAST, NORTH, SOUTH
from optsynth.layout.linear import as_length, simplified
from optsynth.network.netlist import GROUND, Element, port_number

_OUTWARDS = (NORTH, SOUTH)
# Of an arm's length: the longer arm swings out by the difference, and the chip's leads grow.
_MOST_UNEQUAL = 0.1
_LEAST_LENGTH = 2.0  # chip lengths: a shorter arm has no room for its bend


class _Section(NamedTuple):
    """Two arms, the nodes at their far ends, and the chip between those, with its length and width."""

    arms: tuple[Element, ...]
    ends: tuple[str, ...]
    chip: Element
    size: tuple[float, float]


def fold_forks(sketch: Sketch) -> None:
    """Only arms that have no `direction` are bent."""
    forks: dict[str, list[_Section]] = {}
    taken: set[str] = set()
    for node in dict.fromkeys(node for e in sketch.elements.values() for node in e.nodes if node != GROUND):
        pairs = combinations(_free_lines(sketch, node), 2)
        found = (_section(sketch, pair, (node, node)) for pair in pairs)
        if first := next((s for s in found if s and _can_begin(sketch, s)), None):
            sections = [first, *_further_sections(sketch, first)]
            names = {element.name for section in sections for element in (*section.arms, section.chip)}
            if not names & taken:
                forks[node] = sections
                taken |= names
    for node, sections in forks.items():
        before = set(sketch.elements)
        _draw_fork(sketch, node, sections, taken)
        own = [element.name for section in sections for element in (*section.arms, section.chip)]
        sketch.groups |= dict.fromkeys([*own, *(sketch.elements.keys() - before)], own[0])


def _free_lines(sketch: Sketch, node: str) -> list[Element]:
    lines = (e for e, _ in sketch.arms(node) if e.kind == "line" and e["width"] and not e["direction"])
    return [line for line in lines if GROUND not in line.nodes]


def _section(sketch: Sketch, arms: Sequence[Element], starts: Sequence[str]) -> _Section | None:
    ends = tuple(arm.nodes[arm.nodes[0] == start] for arm, start in zip(arms, starts, strict=True))
    for chip, _ in sketch.arms(ends[0]):
        if set(chip.nodes) == set(ends) and not chip["direction"] and (size := chip_size(chip)):
            return _Section(tuple(arms), ends, chip, size)
    return None


def _can_begin(sketch: Sketch, section: _Section) -> bool:
    short, long = sorted(evaluate(arm["length"], sketch.netlist.values) for arm in section.arms)
    return long - short <= _MOST_UNEQUAL * long and short >= _LEAST_LENGTH * section.size[0]


def _further_sections(sketch: Sketch, section: _Section) -> Iterator[_Section]:
    """Pairs of equal length that run straight on, as in a divider of several sections."""
    while all(len(sketch.arms(node)) == 3 and not port_number(node) for node in section.ends):
        arms = [
            line for node in section.ends for line in _free_lines(sketch, node) if line not in section.arms
        ]
        if len(arms) != 2 or arms[0] is arms[1] or arms[0]["length"] != arms[1]["length"]:
            return
        if (following := _section(sketch, arms, section.ends)) is None:
            return
        yield (section := following)


def _draw_fork(sketch: Sketch, node: str, sections: Sequence[_Section], folded: set[str]) -> None:
    """Heading east, with the first arm to the north. The outputs leave sideways, away from each other."""
    first, last = sections[0], sections[-1]
    own = {element.name for section in sections for element in (*section.arms, section.chip)}
    feed = _outer_width(sketch, [node], own) or maximum(*(arm["width"] for arm in first.arms))
    centre = _lead(sketch, node, feed, EAST, own, folded)
    # Between the arms' centre lines, what each chip needs with the junctions at its ends.
    spans = [
        section.size[0]
        + sum(maximum(a["width"], b["width"]) for a, b in zip(section.arms, then.arms, strict=True)) / 2
        for section, then in zip(sections, [*sections[1:], last], strict=True)
    ]
    closest = feed + sum(arm["width"] for arm in first.arms) / 2
    longer = first.arms[0]["length"] - first.arms[1]["length"]
    rises = maximum(*(simplified(span - closest) for span in spans), longer, -longer)

    output = _outer_width(sketch, last.ends, own) or maximum(*(arm["width"] for arm in last.arms))
    outputs = [
        _lead(sketch, end, output, way + 2, own, folded)
        for end, way in zip(last.ends, _OUTWARDS, strict=True)
    ]
    starts, lengths = [], []
    for arm, way, sign in zip(first.arms, _OUTWARDS, (1, -1), strict=True):
        rise = simplified((rises + sign * longer) / 2)
        starts.append(sketch.link(centre, arm["width"], rise, way).nodes[1])
        # The way round a mitred corner is about half a width long.
        lengths.append(as_length(arm["length"] - rise - arm["width"] / 2))
    for section, span in zip(sections, spans, strict=True):
        ends = outputs if section is last else list(section.ends)
        for n, arm in enumerate(section.arms):
            length = lengths[n] if section is first else arm["length"]
            sketch.put(replace(arm, nodes=(starts[n], ends[n])).with_keys(length=length), EAST)
        _draw_rung(sketch, section, ends, simplified((closest + rises - span) / 2))
        starts = ends


def _draw_rung(sketch: Sketch, section: _Section, ends: Sequence[str], lead: Value) -> None:
    if not isinstance(lead, float) or lead > 0:
        width = sketch.link_width(section.size[1])
        ends = [
            sketch.link(end, width, lead, way + 2).nodes[1] for end, way in zip(ends, _OUTWARDS, strict=True)
        ]
    is_turned = section.chip.nodes[0] != section.ends[0]
    sketch.put(
        replace(section.chip, nodes=tuple(ends[::-1] if is_turned else ends)), NORTH if is_turned else SOUTH
    )


def _outer_width(sketch: Sketch, nodes: Sequence[str], own: set[str]) -> Value:
    """Of the widest copper that meets the fork at these nodes."""
    widths = [pin_width(arm) for node in nodes for arm in sketch.arms(node) if arm[0].name not in own]
    return maximum(*filter(None, widths)) if any(widths) else 0.0


def _lead(sketch: Sketch, node: str, width: Value, heading: int, own: set[str], folded: set[str]) -> str:
    """From a node into the fork. It has no length where a line of its width can meet the fork itself."""
    others = [element for element, _ in sketch.arms(node) if element.name not in own]
    goes_on = len(others) == 1 and others[0].kind == "line" and others[0]["width"] == width
    is_direct = goes_on and others[0].name not in folded and not port_number(node)
    lead = sketch.link(node, width, 0.0 if is_direct else sketch.spacing, heading)
    sketch.leads[lead.name] = ()
    for element, end in sketch.arms(node):
        if element.name in own:
            sketch.move(element.name, end, lead.nodes[1])
    return lead.nodes[1]


def drop_empty_leads(sketch: Sketch) -> None:
    """Once all has a direction, a lead of no length is needless where its line does run straight on."""
    for lead in [sketch.elements[name] for name in sketch.leads]:
        arms = sketch.arms(lead.nodes[0])
        if lead["length"] == 0 and len(arms) == 2 and all(line.kind == "line" for line, _ in arms):
            first, second = (DIRECTIONS.index(line["direction"]) + 2 * end for line, end in arms)
            if (first - second) % 4 == 2:
                del sketch.elements[lead.name], sketch.leads[lead.name]
                sketch.join(lead.nodes[1], lead.nodes[0])
