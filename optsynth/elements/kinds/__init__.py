"""Every kind of element, each defined by one class. `KINDS` also holds those that users have registered."""

from optsynth.elements.kind import Kind
from optsynth.elements.kinds import (
    chips,
    coupled,
    crossover,
    ferrites,
    guides,
    ideal,
    junctions,
    multistrip,
    patch,
    printed,
    radial,
    resonator,
    strips,
    supply,
    touchstone,
)
from optsynth.lines.guides import GUIDES

_BUILT_IN = (
    strips.Line(),
    strips.Stub(),
    radial.RadialStub(),
    strips.Taper(),
    coupled.Coupled(),
    coupled.Lange(),
    multistrip.Multistrip(),
    printed.InterdigitalCapacitor(),
    printed.MeanderInductor(),
    crossover.Crossover(),
    patch.PatchAntenna(),
    chips.Resistor(),
    chips.Inductor(),
    chips.Capacitor(),
    touchstone.Touchstone(),
    ideal.Transformer(),
    ferrites.Circulator(),
    ferrites.Isolator(),
    resonator.DielectricResonator(),
    chips.Switch(),
    supply.Supply(),
    junctions.Step(),
    junctions.Tee(),
    junctions.Cross(),
    junctions.Bend(),
    junctions.Gap(),
    junctions.OpenEnd(),
    junctions.Via(),
    *map(guides.GuideLine, GUIDES),
)

KINDS: dict[str, Kind] = {kind.name: kind for kind in _BUILT_IN}
