"""The ends of coplanar lines. Sources are as restated in Qucs' technical papers.

Getsinger's series gap is left out: it neglects the grounds, and can be several times too large.
"""

from math import pi

from optsynth.arrays import Real, namespace
from optsynth.elements.junctions import fitted
from optsynth.elements.junctions.ends import barrel_inductance
from optsynth.elements.junctions.model import Arms, Waves, Widths
from optsynth.elements.reactive import Reactive
from optsynth.lines.base import C0, ETA0, MU0, Substrate, Wave


def open_end(widths: Widths, waves: Waves, extra: Real, substrate: Substrate, f: Real) -> Arms:
    """Beilenhoff's (w + 2s) / 4. Range: 0.2 <= w / (w + 2s) <= 0.8, and ground beyond w + 2s from the end."""
    (wave,) = waves
    return (Reactive(wave.z0.real, wave.gamma.imag * _extension(widths[0], wave, f)),)


def backed_open_end(widths: Widths, waves: Waves, extra: Real, substrate: Substrate, f: Real) -> Arms:
    """The same, limited by the ground beneath to a fitted share of the height."""
    (wave,) = waves
    free = _extension(widths[0], wave, f)
    most = fitted.BACKED_END.most_extension * substrate.height
    extension = free / namespace(free).sqrt(1 + (free / most) ** 2)
    return (Reactive(wave.z0.real, wave.gamma.imag * extension),)


def via(widths: Widths, waves: Waves, diameter: Real, substrate: Substrate, f: Real) -> Arms:
    """Goldfarb and Pucel's via to the ground beneath, which neglects the side grounds."""
    return (Reactive(x_in=f * (MU0 * substrate.height * barrel_inductance(diameter, substrate.height))),)


def _extension(width: Real, wave: Wave, f: Real) -> Real:
    """w / (w + 2s) is the modulus whose nome the impedance in air gives."""
    xp = namespace(wave, f)
    in_air = xp.minimum(wave.z0.real * wave.gamma.imag * C0 / (2 * pi * f), ETA0)  # unbounded at 0 Hz
    root = xp.exp(-2 * pi / ETA0 * in_air)
    nome = root * root
    modulus = 4 * root * ((1 + nome * nome) / (1 + 2 * nome + 2 * nome**4)) ** 2
    return width / (4 * modulus)
