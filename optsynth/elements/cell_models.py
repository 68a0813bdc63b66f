"""The models that fill the solver's table of cells. Each is evaluated once, for all its uses stacked.

A model is named `function` or `function:variant`. It takes the conditions, the variant, the waves of the
strips that it touches and its parameters as columns, and gives one or more two-ports.
"""

from collections.abc import Callable, Sequence
from math import pi
from typing import NamedTuple

from optsynth.arrays import Array, namespace
from optsynth.elements.cell import (
    LEAK,
    Cell,
    Section,
    of_reactive,
    of_section,
    of_symmetric,
    scattering,
    series,
)
from optsynth.elements.complex_parts import complex_of
from optsynth.elements.junctions.catalogue import MODELS as JUNCTION_MODELS
from optsynth.elements.measured import REFERENCE
from optsynth.elements.reactive import Reactive
from optsynth.lines.base import Substrate, Wave
from optsynth.lines.formulas.lange import lange
from optsynth.lines.guides import GUIDES
from optsynth.lines.planar import MEDIA

TwoPorts = Sequence[Cell | Section | Reactive]
SINGLE = "single"


class Conditions(NamedTuple):
    """`waves(name, width, gap)` is `cross_section` at `f`, which it may interpolate or look up."""

    f: Array
    state: Array
    medium: str
    substrate: Substrate
    waves: Callable[[str, Array, Array], Sequence[Wave]]


def cross_section(
    medium: str, name: str, width: Array, gap: Array, substrate: Substrate, f: Array
) -> Sequence[Wave]:
    """The modes of a `single` strip, of a pair of `strips`, or of a count of interleaved fingers."""
    if name == SINGLE:
        return (MEDIA[medium].single(width, gap, substrate, f),)
    if name == "strips":
        coupled = MEDIA[medium].coupled
        assert coupled is not None
        return coupled(width, gap, substrate, f)
    return lange(width, gap, int(name), substrate, f)


def line(on: Conditions, _: str, waves: Sequence[Wave], length: Array) -> TwoPorts:
    return (_section(waves[0], length),)


def _section(wave: Wave, length: Array) -> Section:
    return Section(wave.z0, complex_of(wave.gamma.real * length, wave.gamma.imag * length))


def ideal_line(on: Conditions, _: str, waves: Sequence[Wave], impedance: Array, delay: Array) -> TwoPorts:
    return (Section(impedance, complex_of(0.0, 2 * pi * on.f * delay)),)


def guide(on: Conditions, name: str, waves: Sequence[Wave], length: Array, *sizes: Array) -> TwoPorts:
    wave = GUIDES[name].wave(on.f, **dict(zip(GUIDES[name].parameters, sizes, strict=True)))
    return (_section(wave, length),)


def part(on: Conditions, _: str, waves: Sequence[Wave], *values: Array) -> TwoPorts:
    """A resistor, inductor or capacitor in series.

    Q is the same at every frequency, unless `q_at` names one. Then a capacitor has a fixed conductance, and
    an inductor a resistance that levels off at a twentieth of its value there, as in ADS.
    """
    resistance, inductance, capacitance, is_capacitor, dissipation, q_at = values
    xp = namespace(on.f, values)
    omega, omega_q = 2 * pi * on.f, 2 * pi * q_at
    coil = xp.sqrt(omega * omega + xp.where(q_at > 0, 0.0025 * (omega_q**2 - omega**2), 0.0))
    ohms, leak = (
        resistance + inductance * dissipation * coil,
        dissipation * xp.where(q_at > 0, omega_q, omega),
    )
    voltage = complex_of(is_capacitor + ohms / REFERENCE, inductance * omega / REFERENCE)
    scaled = capacitance * REFERENCE
    return (series(voltage, complex_of(1 - is_capacitor + scaled * leak, scaled * omega)),)


def switch(on: Conditions, _: str, waves: Sequence[Wave], *values: Array) -> TwoPorts:
    state, resistance, capacitance = values
    xp = namespace(on.f, values)
    closed = xp.abs(on.state - state) < 0.5
    admittance = 2j * pi * on.f * capacitance * REFERENCE
    return (series(xp.where(closed, resistance / REFERENCE, 1.0), xp.where(closed, 1.0, admittance)),)


def transformer(on: Conditions, _: str, waves: Sequence[Wave], ratio: Array) -> TwoPorts:
    return (Cell(ratio, 0.0, 0.0, 1 / ratio, 1.0),)


def junction(on: Conditions, kind: str, waves: Sequence[Wave], extra: Array, *widths: Array) -> TwoPorts:
    return JUNCTION_MODELS[on.medium][kind].arms(widths, tuple(waves), extra, on.substrate, on.f)


def pair(on: Conditions, variant: str, waves: Sequence[Wave], *values: Array) -> TwoPorts:
    """The even and the odd mode of coupled lines. The variant is `ideal`, `strips` or a count of fingers."""
    if variant == "ideal":
        even, odd, delay = values
        return (*ideal_line(on, "", (), even, delay), *ideal_line(on, "", (), odd, delay))
    width, gap, length = values
    return tuple(_section(mode, length) for mode in on.waves(variant, width, gap))


def open_pair(on: Conditions, variant: str, waves: Sequence[Wave], fringe: Array, *values: Array) -> TwoPorts:
    """Coupled lines between diagonal ends, with the other two open: one section of a band-pass filter."""
    (even_r, even_t, _), (odd_r, odd_t, _) = (
        scattering(of_section(Section(*mode))) for mode in pair(on, variant, waves, *values)
    )
    end = 1 - LEAK
    if waves:
        a, _, c, _, _ = of_reactive(Reactive(*junction(on, "open_end", waves, fringe, values[0])[0]))
        end = end * (a - fringe * c) / (a + fringe * c)
    own, across = (even_r + odd_r) / 2, (even_t - odd_t) / 2
    along, beside = (even_t + odd_t) / 2, (even_r - odd_r) / 2
    # The section is unchanged by a half turn, so its two ends are driven in phase and then in antiphase.
    plus, minus = (
        own + sign * across + (along + sign * beside) ** 2 * end / (1 - end * (own + sign * across))
        for sign in (1, -1)
    )
    return (of_symmetric((plus + minus) / 2, (plus - minus) / 2),)


CELL_MODELS: dict[str, Callable[..., TwoPorts]] = {
    model.__name__: model
    for model in (line, ideal_line, guide, part, switch, transformer, junction, pair, open_pair)
}
