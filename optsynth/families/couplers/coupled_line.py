"""Edge-coupled directional couplers: 1 input, 2 through, 3 coupled, 4 isolated."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, ClassVar, Literal

from optsynth.elements.expression import Value
from optsynth.errors import SpecError
from optsynth.families.couplers.backward import (
    Pair,
    coupling_of,
    ideal_pair,
    mode_impedances,
    pair_port,
    printed_pair,
)
from optsynth.families.couplers.backward_synthesis import even_impedances
from optsynth.families.drawing import Sketch, Strip
from optsynth.families.family import Auto, Counts, Family, between
from optsynth.families.outputs import phase_obstacles
from optsynth.families.targets import Brief
from optsynth.goals.analysis import Analysis
from optsynth.goals.topology import Solution, Topology
from optsynth.lines.planar import MEDIA
from optsynth.lines.synthesis import pair_for

_MOST = 7
# Between sections a strip moves sideways. These are in its widths; a jog needs more than one.
_MOST_OFFSET = 0.75
_JOGS_FROM = (1.0, 0.65, 1.2)


class CoupledLine(Family):
    """Quarter-wave coupled sections. An odd count is symmetric, and `auto` chooses among those."""

    type: Literal["coupled_line"] = "coupled_line"
    sections: Annotated[int, between(1, _MOST)] | Auto = "auto"

    ports: ClassVar[int] = 4

    def counts(self, brief: Brief) -> Counts:
        return Counts.of(self.sections, range(1, _MOST + 1, 2))

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        candidates = {}
        for threshold in _JOGS_FROM:
            sketch, jogs = _sketch(brief, count, threshold)
            label = f"{count}-section coupled lines" + f" with {2 * jogs} jogs" * (jogs > 0)
            if label not in candidates:
                candidates[label] = sketch.candidate(label, key=count, scatter=1)
        return list(candidates.values())

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        count, board = best.topology.key, brief.board
        assert isinstance(count, int)
        found = phase_obstacles(brief, -90) if count % 2 else []
        if board is None:
            return found
        gap = _size(brief, max(_evens(brief, count)))[1]
        if gap < brief.limits.min_gap:
            other = "type: lange or branchline" if board.medium == "microstrip" else "type: branchline"
            found.append(
                f"This coupling wants a gap of {gap * 1e3:.2g} mm or less, and min_gap is "
                f"{brief.limits.min_gap * 1e3:.3g} mm. Use a thicker board, or {other} for tight coupling."
            )
        missed = [
            goal.measure for goal in Analysis(best.netlist, brief.problem).verdict().goals if not goal.passed
        ]
        if board.medium == "microstrip" and any(path in name for name in missed for path in ("S41", "S32")):
            found.append(
                "In microstrip the two modes travel at different speeds, which limits the directivity, most of all "
                "where the coupling is weak. With line: stripline they do not."
            )
        return found


def _evens(brief: Brief, count: int) -> list[float]:
    coupling = coupling_of(brief)
    if coupling is None:
        raise SpecError("a coupled_line takes its coupling from the goals: give S31 a min and a max")
    return even_impedances(coupling, count, brief.band)


def _size(brief: Brief, even: float) -> tuple[float, float]:
    assert brief.board is not None
    medium, substrate = brief.board.medium, brief.board.substrate
    return pair_for(medium, *mode_impedances(brief, even), substrate, brief.centre, nearest=True)


def _pair(sketch: Sketch, name: str, even: float) -> Pair:
    board = sketch.brief.board
    if board is None:
        return ideal_pair(sketch, name, even)
    model = MEDIA[board.medium].coupled
    if model is None:
        raise SpecError(
            f"there is no model of coupled lines in {board.medium}: use line: microstrip or stripline, "
            "or type: branchline or ring"
        )
    size = _size(sketch.brief, even)
    return printed_pair(sketch, name, size, lambda width, gap: model(width, gap, board.substrate, sketch.f))


def _sketch(brief: Brief, count: int, threshold: float) -> tuple[Sketch, int]:
    """With the number of joints at which the strips jog."""
    sketch, evens = Sketch(brief), _evens(brief, count)
    twins = [min(n, count - 1 - n) if count % 2 else n for n in range(count)]
    distinct = {n: _pair(sketch, str(n + 1), evens[n]) for n in dict.fromkeys(twins)}
    pairs = [distinct[n] for n in twins]
    starts = [(pair_port(sketch, 1, pairs[0]), pair_port(sketch, 3, pairs[0]))]
    ends = [(f"main{n}", f"side{n}") for n in range(1, count)]
    jogs = 0
    for nodes, (before, after) in zip(ends, pairwise(pairs), strict=True):
        if brief.board is None:
            starts.append(nodes)
            continue
        starts.append((f"{nodes[0]}_on", f"{nodes[1]}_on"))
        outwards, width = (after.pitch - before.pitch) / 2, (before.width + after.width) / 2
        jog = abs(sketch.start(outwards)) > threshold * sketch.start(width)
        jogs += jog
        for node, onward, left in zip(nodes, starts[-1], (outwards, -outwards), strict=True):
            (_jog if jog else _offset_step)(sketch, (node, onward), (before.width, after.width), left)
    ends.append((pair_port(sketch, 2, pairs[-1]), pair_port(sketch, 4, pairs[-1])))
    for number, (pair, start, end) in enumerate(zip(pairs, starts, ends, strict=True), 1):
        nodes4 = (start[0], end[0], start[1], end[1])
        sketch.add(f"pair{number}", "coupled", nodes4, **pair.keys, direction="+x", side="right")
    return sketch, jogs


def _offset_step(sketch: Sketch, nodes: tuple[str, str], widths: tuple[Value, Value], left: Value) -> None:
    sketch.add(f"step_{nodes[0]}", "step", nodes, widths=widths, offset=left)
    if nodes[0].startswith("main"):
        room = _MOST_OFFSET / 2 * (widths[0] + widths[1])
        sketch.constraints += [room - left, room + left]


def _jog(sketch: Sketch, nodes: tuple[str, str], widths: tuple[Value, Value], left: Value) -> None:
    """A short strip across, whose two bends are put in with the other junctions."""
    width = (widths[0] + widths[1]) / 2
    distance, direction = (left, "+y") if sketch.start(left) > 0 else (-left, "-y")
    strip = Strip(max(widths, key=sketch.start), 0.0)
    sketch.line(f"jog_{nodes[0]}", *nodes, strip, distance - width, direction)


FAMILIES = (CoupledLine,)
