"""The two arms of a Wilkinson divider, which must keep apart and yet meet at each chip resistor.

Straight arms run side by side, far apart, with leads to the resistors. Looped arms swing out in each section
and come back to a short neck, so that their leads are short. A single section with no room for its neck is a
hook: the neck then follows the resistor, as part of the output.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from optsynth.elements.expression import Value, maximum
from optsynth.elements.packages import PACKAGES
from optsynth.families.drawing import Sketch, Strip, opposite
from optsynth.families.routing import trim_to_junctions
from optsynth.lines.planar import MEDIA

STRAY_COUPLING = 0.015
"""The backward coupling left between arms that run side by side."""

_NECK_COUPLING = 0.05  # strips that are side by side for a small part of a quarter wave may be closer
_GROUND_BETWEEN = 0.5e-3  # on coplanar boards
_SHORTEST_RUN = 0.8  # of a neck, which leaves the search room where a loop only just fits
_MITRE = 0.5  # a mitred corner is this many widths shorter than its centre line
_SIDES = (("upper", "+y"), ("lower", "-y"))
_Form = Literal["straight", "loop", "hook"]


class Arms(NamedTuple):
    """From the `fork` to the `ends`, with a strip for each section of each arm. Equal `tags` share variables."""

    fork: str
    ends: Sequence[str]
    strips: Sequence[Sequence[Strip]]
    tags: tuple[str, str]
    resistors: Sequence[Value]

    def nodes(self, arm: int) -> list[str]:
        inner = (f"{_SIDES[arm][0]}_{number}" for number in range(1, len(self.resistors)))
        return [self.fork, *inner, self.ends[arm]]


class _Room(NamedTuple):
    """Gaps between the arms' edges along the runs and at the necks, and a loop's least sizes between centres."""

    far: float
    near: float
    neck: float
    rise: float


def draw_ideal(sketch: Sketch, arms: Arms) -> None:
    for n, resistor in enumerate(arms.resistors):
        for arm, (side, _) in enumerate(_SIDES):
            strip = arms.strips[arm][n]
            length = sketch.length(str(n + 1), strip, 90, (45, 135))
            start, end = arms.nodes(arm)[n : n + 2]
            sketch.line(f"{side}{n + 1}", start, end, strip, length)
        sketch.part(f"r{n + 1}", "resistor", [arms.nodes(arm)[n + 1] for arm in (0, 1)], resistor)


def draw_printed(sketch: Sketch, arms: Arms) -> None:
    """Ports 2 and 3 leave upwards and downwards."""
    room, package, limits = _room(sketch, arms.strips), PACKAGES[sketch.package], sketch.brief.limits
    form = _form(sketch, arms, room)
    outputs = [_strip_at(sketch, end) for end in arms.ends]
    rails = []
    for strips, output in zip(arms.strips, outputs, strict=True):
        widest = output.size if form == "hook" else maximum(*(strip.size for strip in strips))
        rails.append(((room.far if form == "straight" else room.near) + widest) / 2)
    lead_width = min(max(package.pad_width, limits.min_width), limits.max_width)
    lead = Strip(sketch.on_grid(lead_width, limits.min_width, limits.max_width), 0.0)
    first = len(sketch.elements)
    for n, resistor in enumerate(arms.resistors):
        paths = _paths(sketch, arms, n, room, form, [rail if n == 0 else 0.0 for rail in rails])
        for arm, (side, out) in enumerate(_SIDES):
            (start, end), name = arms.nodes(arm)[n : n + 2], f"{side}{n + 1}"
            if form == "hook":
                sketch.line(f"{name}_neck", f"{name}_tap", end, outputs[arm], room.neck, "+x")
                end = f"{name}_tap"
            stops = [start, *(f"{name}_{k}" for k in range(1, len(paths[arm]))), end]
            for k, (part, distance, direction) in enumerate(paths[arm]):
                sketch.line(name + part, stops[k], stops[k + 1], arms.strips[arm][n], distance, direction)
            reach = rails[arm] - package.length / 2
            sketch.line(f"{name}_lead", end, f"{name}_pad", lead, reach, opposite(out))
        sketch.part(f"r{n + 1}", "resistor", [f"{side}{n + 1}_pad" for side, _ in _SIDES], resistor, "-y")
    trim_to_junctions(sketch, [e.name for e in sketch.elements[first:] if e.kind == "line"])


def _paths(
    sketch: Sketch, arms: Arms, n: int, room: _Room, form: _Form, forked: Sequence[Value]
) -> list[list[tuple[str, Value, str]]]:
    """Each arm's lines in section `n`: name, length between centres, heading. `forked` is the way out to its rail."""
    strips = [arm[n] for arm in arms.strips]
    bends, neck = {"straight": (int(n == 0), 0.0), "hook": (2, 0.0), "loop": (3, room.neck)}[form]
    spare = [
        _quarter(sketch, s, bends) - sketch.start(out) - neck for s, out in zip(strips, forked, strict=True)
    ]
    along, least = sum(spare) / 2, 2 * sketch.brief.limits.min_gap
    if form != "straight":
        along = max(room.neck, min(min(spare) / 2, min(spare) - 2 * room.rise))
        least = _SHORTEST_RUN * room.neck
    run = sketch.variable(f"l_{n + 1}", "m", along, least, strips[0].wavelength * 0.4)
    paths = []
    for arm, (_, out) in enumerate(_SIDES):
        if form == "straight":
            paths.append([("_out", forked[arm], out)] * (n == 0) + [("", run, "+x")])
            continue
        rise: Value = sketch.on_grid(max((spare[arm] - along) / 2, room.rise), room.rise)
        if _needs_free_loops(sketch, arms):
            sizes = (sketch.start(rise), room.rise, strips[arm].wavelength / 5)
            rise = sketch.variable(f"l_rise{n + 1}{arms.tags[arm]}", "m", *sizes)
        paths.append([("_out", rise + forked[arm], out), ("", run, "+x"), ("_back", rise, opposite(out))])
        paths[-1] += [("_neck", neck, "+x")] * (form == "loop")
    return paths


def _form(sketch: Sketch, arms: Arms, room: _Room) -> _Form:
    """Straight, unless swinging out fits, and shortens the leads or the layout or evens out unequal arms."""
    if room.far <= room.near and not _needs_free_loops(sketch, arms):
        return "straight"
    quarter = min(_quarter(sketch, strip, 2) for arm in arms.strips for strip in arm)
    spare = quarter - room.near / 2 - 2 * room.rise
    if spare > 2 * room.neck:
        return "loop"
    return "hook" if spare > room.neck and len(arms.resistors) == 1 else "straight"


def _strip_at(sketch: Sketch, node: str) -> Strip:
    return Strip(next(e["width"] for e in sketch.elements if node in e.nodes), 0.0)


def _needs_free_loops(sketch: Sketch, arms: Arms) -> bool:
    return arms.tags[0] != arms.tags[1] or sketch.brief.limits.max_length is not None


def _quarter(sketch: Sketch, strip: Strip, bends: int) -> float:
    """The centre line of a quarter wave with this many bends."""
    return strip.wavelength / 4 + bends * _MITRE * sketch.start(strip.size)


def _room(sketch: Sketch, strips: Sequence[Sequence[Strip]]) -> _Room:
    widths = [sketch.start(strip.size) for arm in strips for strip in arm]
    least = sketch.brief.limits.min_gap
    chip = PACKAGES[sketch.package].length + 2.2 * least
    far, beside = (_gap_for(sketch, widths, level) for level in (STRAY_COUPLING, _NECK_COUPLING))
    output = max(sketch.start(sketch.strip(None, sketch.brief.resistance(port)).size) for port in (2, 3))
    far, near = max(far, chip), max(beside, chip)
    neck = max(beside, 2 * least) + (max(widths) + max(*widths, output)) / 2
    rise = max((far - near) / 2, 0.6 * (max(widths) + max(*widths, output)) + least)
    return _Room(*(sketch.on_grid(size, size) for size in (far, near, neck, rise)))


def _gap_for(sketch: Sketch, widths: Sequence[float], coupling: float) -> float:
    """The gap at which strips of any of these widths couple no more than this."""
    board = sketch.brief.board
    assert board is not None
    model = MEDIA[board.medium].coupled
    if model is None:
        return 2 * board.slot + max(_GROUND_BETWEEN, max(widths))
    gaps = np.linspace(0.1, 10, 100) * float(board.substrate.height)
    even, odd = model(np.array(widths)[:, None], gaps, board.substrate, sketch.f)
    levels = np.abs((even.z0 - odd.z0) / (even.z0 + odd.z0)).max(axis=0)
    return float(gaps[min(int(np.count_nonzero(levels > coupling)), len(gaps) - 1)])
