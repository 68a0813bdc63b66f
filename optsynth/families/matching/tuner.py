"""Stub tuners: stubs at given distances from the load, on a line of the source's impedance."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from optsynth.errors import SpecError
from optsynth.families.drawing import Drawing
from optsynth.families.matching.ladder import STUB_DEGREES, Ladder, LadderElement, describe_ladder
from optsynth.families.matching.ladder_starts import Start
from optsynth.families.matching.synthesis import double_stubs, most_conductance, seen_through, stub_angle
from optsynth.families.targets import Targets

_SPAN = (1.0, 181.0)  # degrees: half a wave gives every susceptance


class TunerVariant(NamedTuple):
    """The stubs' `places` in degrees from the load, rising, and whether each of their `ends` is open or short."""

    places: tuple[float, ...]
    ends: tuple[str, ...]

    @property
    def ladder(self) -> Ladder:
        """Its stubs, from the source on."""
        labels = {"open": "open stub", "short": "shorted stub"}
        return tuple(LadderElement(labels[end], end, True) for end in reversed(self.ends))

    @property
    def label(self) -> str:
        return f"tuner: {describe_ladder(self.ladder)}"


def tuner_variants(targets: Targets, places: tuple[float, ...]) -> list[TunerVariant]:
    """One for each choice of open and shorted ends."""
    ends = ("open", "short") if targets.limits.vias else ("open",)
    return [TunerVariant(places, chosen) for chosen in product(ends, repeat=len(places))]


def draw_tuner(drawing: Drawing, tuner: TunerVariant) -> None:
    """From the source on. The stubs are numbered from the load."""
    strip, node = drawing.port_strip(1), drawing.nodes[0]
    width, per_degree = drawing.start(drawing.width(strip)), strip.wavelength / 360
    places = (0.0, *tuner.places)
    for number in range(len(tuner.places), 0, -1):
        end = tuner.ends[number - 1]
        length = drawing.length(str(number), strip, STUB_DEGREES[end], _SPAN)
        drawing.stub(f"s{number}", node, strip, length, end, "+y" if number % 2 else "-y")
        # Places are those of the stubs' centre lines, and lengths run between their edges.
        run = (places[number] - places[number - 1]) * per_degree - (width if number > 1 else width / 2)
        if drawing.targets.board:
            run = drawing.on_grid(run)
        if run > 0:
            drawing.line(f"t{number}", node, f"n{number}", strip, run)
            node = f"n{number}"
        elif number > 1:
            raise SpecError(f"stubs_at: stubs on this board must be over {width / per_degree:.3g} deg apart")
    drawing.end_at(node, 2)


def tuner_starts(targets: Targets, tuner: TunerVariant) -> list[Start]:
    """The exact matches by the two stubs nearest the load; a single stub cancels the susceptance at its place."""
    trial, z0, places = Drawing.trial(targets), targets.resistance(1), tuner.places
    per_degree = trial.port_strip(1).wavelength / 360
    load = _load_at_first_stub(targets, places)
    exact = double_stubs(z0, load, places[1] - places[0]) if len(places) > 1 else [(-(1 / load).imag,)]
    return [
        {
            trial.length_name(str(number)): stub_angle(susceptance * z0, end) * per_degree
            for number, (susceptance, end) in enumerate(zip(susceptances, tuner.ends, strict=False), 1)
        }
        for susceptances in exact
    ]


def explain_tuner(targets: Targets, places: Sequence[float]) -> list[str]:
    conductance = (targets.resistance(1) / _load_at_first_stub(targets, places)).real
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


def _load_at_first_stub(targets: Targets, places: Sequence[float]) -> complex:
    return seen_through(targets.impedance(2), targets.resistance(1), places[0])
