"""Stub tuners: stubs at given distances from the load, on a line of the source's impedance."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

from optsynth.errors import SpecError
from optsynth.families.drawing import Sketch
from optsynth.families.matching.synthesis import double_stubs, most_conductance, seen_through, stub_angle
from optsynth.families.targets import Brief
from optsynth.goals.topology import Topology


def tuners(brief: Brief, places: Sequence[float]) -> list[Topology]:
    """One for each choice of open and shorted ends. `places` are degrees from the load, rising."""
    ends = ("open", "short") if brief.limits.vias else ("open",)
    return [_tuner(brief, places, chosen) for chosen in product(ends, repeat=len(places))]


def tuner_obstacles(brief: Brief, places: Sequence[float]) -> list[str]:
    conductance = (brief.resistance(1) / _at_first_stub(brief, places)).real
    if len(places) == 1:
        return [
            f"One stub matches only where the line's normalised conductance is 1; at its place that is "
            f"{conductance:.3g}. Give two places, or parts: [stubs] to have the place found."
        ]
    most = most_conductance(places[1] - places[0])
    if len(places) == 2 and conductance > most:
        return [
            f"Two stubs at this spacing match a normalised conductance of up to {most:.3g}, and the load "
            f"shows {conductance:.3g} at the first. Move both by 90 deg, or add a third."
        ]
    return ["Only the stubs' lengths are free: without stubs_at, their places and widths are found too."]


def _at_first_stub(brief: Brief, places: Sequence[float]) -> complex:
    return seen_through(brief.impedance(2), brief.resistance(1), places[0])


def _tuner(brief: Brief, places: Sequence[float], ends: Sequence[str]) -> Topology:
    sketch, z0 = Sketch(brief), brief.resistance(1)
    strip, node = sketch.strip(None, z0), sketch.feed(1, "+x")
    width, per_degree = sketch.start(strip.width(brief)), strip.wavelength / 360
    for number, (nearer, place) in reversed(list(enumerate(pairwise([0.0, *places]), 1))):
        end = ends[number - 1]
        length = sketch.length(str(number), strip, 90 if end == "short" else 45, (1, 181))
        sketch.stub(f"s{number}", node, strip, length, end, "+y" if number % 2 else "-y")
        # Places are those of the stubs' centre lines, and lengths run between their edges.
        run = (place - nearer) * per_degree - width * (1 if number > 1 else 0.5)
        run = sketch.on_grid(run) if brief.board else run
        if run > 0:
            sketch.line(f"t{number}", node, node := f"n{number}", strip, run)
        elif number > 1:
            raise SpecError(f"stubs_at: stubs on this board must be over {width / per_degree:.3g} deg apart")
    sketch.end_at(node, 2)
    load = _at_first_stub(brief, places)
    exact = double_stubs(z0, load, places[1] - places[0]) if len(places) > 1 else [(-(1 / load).imag,)]
    starts = [
        {
            f"{'l' if brief.board else 'a'}_{number}": stub_angle(susceptance * z0, end) * per_degree
            for number, (susceptance, end) in enumerate(zip(solution, ends, strict=False), 1)
        }
        for solution in exact
    ]
    label = ", ".join("open stub" if end == "open" else "shorted stub" for end in reversed(ends))
    candidate = sketch.candidate(f"tuner: {label}", starts[1:], scatter=3 * len(places), spread=1.0)
    return replace(candidate, netlist=candidate.netlist.starting_at(starts[0] if starts else {}))
