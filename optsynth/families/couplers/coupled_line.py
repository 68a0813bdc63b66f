"""Edge-coupled directional couplers: 1 input, 2 through, 3 coupled, 4 isolated."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple

from optsynth.circuit.builder import Circuit
from optsynth.elements.expression import Value
from optsynth.errors import SpecError
from optsynth.families.advice import explain_phase
from optsynth.families.coupled_sections import size_pair
from optsynth.families.couplers.backward import (
    PHASE,
    BackwardCoupler,
    CoupledSection,
    coupling_of,
    draw_port,
    ideal_section,
    mode_impedances,
    printed_section,
)
from optsynth.families.couplers.backward_synthesis import even_impedances
from optsynth.families.drawing import Drawing, Strip
from optsynth.families.family import Auto, PortFeed, Sizes, between
from optsynth.families.targets import Targets
from optsynth.goals.analysis import Analysis
from optsynth.goals.topology import Solution, Topology
from optsynth.lines.planar import MEDIA

_MOST_SECTIONS = 7
# Between sections a strip moves sideways. These are in its widths.
_MOST_OFFSET = 0.75  # of a step, whose two strips must still overlap
_JOGS_FROM = (1.0, 0.65, 1.2)  # a jog needs more than one width, and the search may move a joint across that
_ISOLATED_PATHS = ({1, 4}, {2, 3})


class CoupledLineVariant(NamedTuple):
    """`jogs` tells, for each joint between sections, whether the strips jog there or only step."""

    sections: int
    jogs: tuple[bool, ...]


class CoupledLine(BackwardCoupler):
    """Quarter-wave coupled sections. An odd number is symmetric, and `auto` chooses among those."""

    type: Literal["coupled_line"] = "coupled_line"
    sections: Annotated[int, between(1, _MOST_SECTIONS)] | Auto = "auto"

    def sizes(self, targets: Targets) -> Sizes:
        return Sizes.of(self.sections, range(1, _MOST_SECTIONS + 1, 2))

    def variants(self, targets: Targets, size: int, earlier: Sequence[Solution]) -> list[CoupledLineVariant]:
        if targets.board is None:
            return [CoupledLineVariant(size, (False,) * (size - 1))]
        trial = Drawing.trial(targets)
        shifts = [
            abs(trial.start(after.pitch - before.pitch)) / trial.start(before.width + after.width)
            for before, after in pairwise(_size_sections(trial, size))
        ]
        choices = dict.fromkeys(tuple(shift > least for shift in shifts) for least in _JOGS_FROM)
        return [CoupledLineVariant(size, jogs) for jogs in choices]

    def feeds(self, targets: Targets, variant: CoupledLineVariant) -> list[PortFeed]:
        """From left to right."""
        return sorted(super().feeds(targets, variant), key=lambda feed: feed.port in (2, 4))

    def draw(
        self, circuit: Circuit, nodes: Sequence[str], targets: Targets, variant: CoupledLineVariant
    ) -> None:
        drawing = Drawing(circuit, nodes, targets)
        sections = _size_sections(drawing, variant.sections)
        # Each is the node on the main line, and the node on the coupled one.
        starts = [(draw_port(drawing, 1, sections[0]), draw_port(drawing, 3, sections[0]))]
        ends = [(f"main{number}", f"side{number}") for number in range(1, variant.sections)]
        for joint, (before, after), jog in zip(ends, pairwise(sections), variant.jogs, strict=True):
            starts.append(_draw_joint(drawing, joint, before, after, jog) if targets.board else joint)
        ends.append((draw_port(drawing, 2, sections[-1]), draw_port(drawing, 4, sections[-1])))
        for number, (section, start, end) in enumerate(zip(sections, starts, ends, strict=True), 1):
            corners = (start[0], end[0], start[1], end[1])
            drawing.add(f"pair{number}", "coupled", corners, **section.keys, direction="+x", side="right")

    def describe(self, variant: CoupledLineVariant) -> str:
        name, jogs = f"{variant.sections}-section coupled lines", 2 * sum(variant.jogs)
        return f"{name} with {jogs} jogs" if jogs else name

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        return replace(topology, scatter=1)

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        count, board = best.variant.sections, targets.board
        found = explain_phase(targets, PHASE) if count % 2 else []
        if board is None:
            return found
        tightest = max(_even_impedances(targets, count))
        _, gap = size_pair(board, *mode_impedances(targets, tightest), targets.centre)
        if gap < targets.limits.min_gap:
            other = "type: lange or branchline" if board.medium == "microstrip" else "type: branchline"
            found.append(
                f"This coupling wants a gap of {gap * 1e3:.2g} mm or less, and min_gap is "
                f"{targets.limits.min_gap * 1e3:.3g} mm. Use a thicker board, or {other} for tight coupling."
            )
        if board.medium == "microstrip" and _misses_isolation(targets, best):
            found.append(
                "In microstrip the two modes travel at different speeds, which limits the directivity, most of all "
                "where the coupling is weak. With line: stripline they do not."
            )
        return found


def _misses_isolation(targets: Targets, best: Solution) -> bool:
    verdicts = Analysis(best.netlist, replace(targets.problem, custom_goals=())).verdict().goals
    missed = [goal for goal, verdict in zip(targets.goals, verdicts, strict=True) if not verdict.passed]
    return any(
        {term.row + 1, term.column + 1} in _ISOLATED_PATHS for goal in missed for term in goal.measure.terms
    )


def _even_impedances(targets: Targets, count: int) -> list[float]:
    coupling = coupling_of(targets)
    if coupling is None:
        raise SpecError("a coupled_line takes its coupling from the goals: give S31 a min and a max")
    return even_impedances(coupling, count, targets.band)


def _size_sections(drawing: Drawing, count: int) -> list[CoupledSection]:
    """In an odd number of them, each shares its variables with its mirror image."""
    evens = _even_impedances(drawing.targets, count)
    twins = [min(index, count - 1 - index) if count % 2 else index for index in range(count)]
    distinct = {index: _size_section(drawing, str(index + 1), evens[index]) for index in dict.fromkeys(twins)}
    return [distinct[index] for index in twins]


def _size_section(drawing: Drawing, name: str, even: float) -> CoupledSection:
    board = drawing.targets.board
    if board is None:
        return ideal_section(drawing, name, even)
    if MEDIA[board.medium].coupled is None:
        raise SpecError(
            f"there is no model of coupled lines in {board.medium}: use line: microstrip or stripline, "
            "or type: branchline or ring"
        )
    return printed_section(
        drawing, name, size_pair(board, *mode_impedances(drawing.targets, even), drawing.f)
    )


def _draw_joint(
    drawing: Drawing, nodes: tuple[str, str], before: CoupledSection, after: CoupledSection, jog: bool
) -> tuple[str, str]:
    """Moves both strips from one section's pitch to the next one's. Gives the nodes at which they go on."""
    onward = (f"{nodes[0]}_on", f"{nodes[1]}_on")
    widths, outwards = (before.width, after.width), (after.pitch - before.pitch) / 2
    for start, end, leftwards in zip(nodes, onward, (outwards, -outwards), strict=True):
        if jog:
            _draw_jog(drawing, start, end, widths, leftwards)
        else:
            drawing.add(f"step_{start}", "step", (start, end), widths=widths, offset=leftwards)
    if not jog:
        room = _MOST_OFFSET / 2 * (before.width + after.width)
        drawing.keep_positive(room - outwards, room + outwards)
    return onward


def _draw_jog(drawing: Drawing, start: str, end: str, widths: tuple[Value, Value], leftwards: Value) -> None:
    """A short strip across, whose two bends are put in with the other junctions."""
    distance, direction = (leftwards, "+y") if drawing.start(leftwards) > 0 else (-leftwards, "-y")
    strip = Strip(max(widths, key=drawing.start), 0.0)
    drawing.line(f"jog_{start}", start, end, strip, distance - (widths[0] + widths[1]) / 2, direction)


FAMILIES = (CoupledLine,)
