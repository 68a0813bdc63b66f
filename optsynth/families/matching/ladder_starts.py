"""Starting values for a ladder that `ladder.draw` has drawn: exact at one frequency, or from a shorter one."""

import math
from collections.abc import Iterator, Mapping

from optsynth.families.drawing import Sketch
from optsynth.families.matching import synthesis as matching
from optsynth.families.matching.ladder import SHORTEST, Ladder

Start = dict[str, float]
Sections = tuple[tuple[float, float], ...]
"""The impedance and the degrees of each line or stub."""


def inherited(
    sketch: Sketch, topology: Ladder, place: int, values: Mapping[str, float], stem: str = ""
) -> Start:
    """A start from the design of the ladder that lacks the rung at `place`; the new rung does next to nothing."""
    start = {}
    for index in range(len(topology)):
        for prefix in "LCwzla":
            old = f"{prefix}_{stem}{index + (index < place)}"
            if index != place and old in values:
                start[f"{prefix}_{stem}{index + 1}"] = values[old]
    rung, name = topology[place], f"{stem}{place + 1}"
    for variable in (v for v in sketch.variables.values() if v.name[2:] == name):
        start[variable.name] = variable.start
        if rung.lumped:
            start[variable.name] *= 0.15 if rung.shunt == (rung.kind == "capacitor") else 7
        elif variable.name[0] in "la" and rung.kind != "short":
            start[variable.name] /= 8
    return start


def exact_starts(
    sketch: Sketch, topology: Ladder, source: complex, load: complex, stem: str = ""
) -> list[Start]:
    """The textbook solutions at the sketch's frequency, for ladders of one or two rungs that have any."""
    if not 1 <= len(topology) <= 2 or min(source.real, load.real) <= 0:
        return []
    if all(rung.lumped for rung in topology):
        return list(_l_sections(topology, source, load, 2 * math.pi * sketch.f, stem))
    if any(rung.lumped for rung in topology):
        return []
    size, length = "wl" if sketch.brief.board else "za"
    starts = []
    for sections in _printed(topology, source, load, sketch.brief.impedance_range(sketch.f)):
        start = {}
        for number, (impedance, degrees) in enumerate(sections, 1):
            strip = sketch.strip(None, impedance)
            start[f"{size}_{stem}{number}"] = sketch.start(strip.size)
            start[f"{length}_{stem}{number}"] = degrees / 360 * strip.wavelength
        starts.append(start)
    return starts


def _l_sections(topology: Ladder, source: complex, load: complex, omega: float, stem: str) -> Iterator[Start]:
    if len(topology) != 2 or topology[0].shunt == topology[1].shunt:
        return
    for reactance, susceptance in matching.l_sections(source, load, topology[1].shunt):
        start = {}
        for number, rung in enumerate(topology, 1):
            size = susceptance if rung.shunt else reactance
            rises = rung.shunt == (rung.kind == "capacitor")
            if size and rises == (size > 0):
                letter = "L" if rung.kind == "inductor" else "C"
                start[f"{letter}_{stem}{number}"] = size / omega if rises else -1 / (size * omega)
        if len(start) == 2:
            yield start


def _printed(
    topology: Ladder, source: complex, load: complex, buildable: tuple[float, float]
) -> list[Sections]:
    """Shortest first, but for those that are too short to draw."""
    z0, (low, high) = abs(source), buildable
    level = min(max(z0, low), high)
    shape, last = ["stub" if rung.shunt else rung.kind for rung in topology], topology[-1]
    found: list[Sections] = []
    if shape == ["line"]:
        found += [(line,) for line in matching.series_lines(source.conjugate(), load)]
    elif shape == ["line", "line"]:
        found += [((z, 90.0), (z0, offset)) for z, offset in matching.quarter_waves(z0, load)]
        for first, second in ((low, high), (high, low)):
            found += [((first, a), (second, b)) for a, b in matching.two_lines(z0, load, first, second)[:2]]
    elif shape == ["line", "stub"]:
        stub = (level, matching.stub_angle(-(1 / load).imag * level, last.kind))
        found.append(((math.sqrt(z0 / (1 / load).real), 90.0), stub))
    elif shape in (["stub", "line"], ["stub", "spacer"]):
        for distance, susceptance in matching.single_stubs(z0, load, level):
            found.append(
                ((level, matching.stub_angle(susceptance * level, topology[0].kind)), (level, distance))
            )
    return sorted(found, key=lambda lines: sum(a if a >= SHORTEST else 360 for _, a in lines))
