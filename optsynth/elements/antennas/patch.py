"""The transmission-line model of a rectangular patch (Fooks and Zakarevicius, section 10.7).

The patch is a wide microstrip, half a wave long between two edges. Each edge is the capacitance of an open end,
and a conductance for what it gives to space and to the surface wave. The feed taps that line at the depth of its
inset, through the inductance with which its current spreads across the patch. Beside the inset the line is two
arms, which couple to the strip between them.

Cutting two opposite corners takes away their capacitance, which both this mode and the one across the patch had
charged. So each edge gets a negative capacitance in series with the resonator of that second mode.

The conductance and the directivity are those of a half cosine of current on a thin grounded board, in the closed
forms of Jackson and Alexopoulos (1991).
"""

from dataclasses import dataclass
from math import pi
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, Real, namespace, take
from optsynth.elements.antennas import fitted
from optsynth.elements.complex_parts import complex_of, reciprocal
from optsynth.elements.junctions.ends import open_end
from optsynth.elements.junctions.media import MICROSTRIP
from optsynth.elements.measured import REFERENCE
from optsynth.elements.trigonometry import sin_cos
from optsynth.lines.base import C0, EPS0, ETA0, MU0, Substrate, Wave
from optsynth.lines.dielectric import at_frequency
from optsynth.lines.formulas.microstrip import microstrip

FAR_PORTS = 2
"""The far field at broadside, along the patch and across it. The power in each is a realised gain."""

_LARGEST_SIDE = 5.0  # radians in air: the series for a patch's size holds so far
_NEAR_CUT_OFF = 0.95  # of the square of the cut-off of the first even mode across the patch
_LEAST_GAP = 1e-3  # heights: a patch without an inset has none
_NEARLY_ALL = 0.9  # of a side: no notch is taken to be larger


class PatchSizes(NamedTuple):
    """In metres, as etched. `corner` is the side of each of the two triangles that are cut off."""

    width: Array
    length: Array
    feed: Array
    inset: Array = 0.0
    gap: Array = 0.0
    corner: Array = 0.0


class Flow(NamedTuple):
    voltage: Array
    current: Array


class Resonator(NamedTuple):
    """One mode of the patch, as a line between two edges.

    `span` is the width of the parallel plates that have the line's impedance, and `extension` the length of line
    that holds an edge's charge. `edge` is the admittance of each. The volts between the two, times `radiated`,
    are the wave at broadside.
    """

    wave: Wave
    span: Array
    extension: Array
    edge: Array
    radiated: Array
    directivity: Array


@dataclass(frozen=True)
class PatchFormula:
    """The patch as a block. With `has_far_ports`, the `FAR_PORTS` follow its own."""

    polarisation: str
    has_far_ports: bool

    @property
    def ports(self) -> int:
        return 1 + FAR_PORTS * self.has_far_ports

    def matrix(self, f: Array, substrate: Substrate | None, values: Array) -> Array:
        assert substrate is not None
        xp = namespace(f, substrate, values)
        column = xp.stack(patch_waves(PatchSizes(*values), self.polarisation, substrate, f)[: self.ports])
        return xp.pad(column[:, None], ((0, 0), (0, self.ports - 1), (0, 0)))


def patch_waves(
    sizes: PatchSizes, polarisation: str, substrate: Substrate, f: Array
) -> tuple[Array, Array, Array]:
    """For a wave of 1 from 50 ohm, at a row of frequencies: the reflection, and the far field along x and y."""
    xp, fit = namespace(sizes, substrate, f), fitted.PATCH
    width, length, feed, inset, gap, _ = sizes
    notch = xp.minimum(feed + 2 * gap, _NEARLY_ALL * width)
    # One call for all four strips: the line model is most of what has to be compiled.
    widths = xp.stack([width, length, width - fit.notch * notch, feed])[:, None]
    z0, gamma = _once(*microstrip(widths, substrate, f[None]))
    whole, crosswise, arms, strip = map(Wave, z0, gamma)
    along = resonator(whole, width, length, substrate, f)
    radiating = 1 - fit.notch_radiation * notch * inset / (width * length)

    edge, radiated_across = radiating**2 * along.edge.real + 1j * along.edge.imag, 0.0
    if polarisation != "linear":
        across = resonator(crosswise, length, width, substrate, f)
        added, radiated_across = _cut_corners(sizes, notch, along, across, substrate, f)
        edge, radiated_across = edge + added, radiated_across * (1 if polarisation == "left" else -1)
    # The strip covers a part of the edge, which has no fringe there.
    feed_share = xp.minimum(_plate_span(strip, substrate, f) / along.span, 1.0)
    fed_edge = edge - 1j * along.edge.imag * (fit.mouth * feed_share + fit.mouth_gap * gap / along.span)
    beyond, at_far_edge = _once(*_through_line(whole, length - inset, edge))

    # With 1 V on the patch at the tap, all else is linear in the current that the arms take from there. So there is
    # a row for no such current, and a row for each ampere of it.
    volt, ampere = xp.eye(2)[..., None]
    into_tap = volt * beyond + ampere
    fed_edge, reactance = _once(fed_edge, _feed_reactance(sizes, along, feed_share, substrate, f))
    on_strip = volt + 1j * reactance * into_tap
    of_arms, of_strip = _along_inset(
        sizes, (arms, strip), (Flow(volt, ampere), Flow(on_strip, -into_tap)), substrate, f
    )
    unbalanced = of_arms.current - fed_edge * of_arms.voltage
    taken = -unbalanced[0] * reciprocal(unbalanced[1])
    at_fed_edge, voltage, current_out = (rows[0] + taken * rows[1] for rows in (of_arms.voltage, *of_strip))

    per_incident = 2 * reciprocal(voltage - REFERENCE * current_out)
    # The far field follows the current, which is a quarter of a turn behind the voltage.
    drive = -1j * REFERENCE**0.5 * (at_fed_edge - at_far_edge) * per_incident
    return voltage * per_incident - 1, drive * radiating * along.radiated, drive * radiated_across


def resonator(wave: Wave, width: Real, length: Real, substrate: Substrate, f: Real) -> Resonator:
    """The mode that runs along `length`, as this wave on a strip of this `width`."""
    xp, fit = namespace(wave, width, length, substrate, f), fitted.PATCH
    k, height, er = 2 * pi * f / C0, substrate.height, at_frequency(substrate, f).er
    (end,) = open_end(MICROSTRIP, (width,), (wave,), 0.0, substrate, f)
    angle = end.angle * (fit.end + fit.end_in_air / er + fit.end_thick * k * height)
    span = _plate_span(wave, substrate, f)

    wide, long = (xp.minimum(k * side, _LARGEST_SIDE) ** 2 for side in (span, length))
    of_size = 1 - 0.016605 * wide + 2.29e-4 * wide**2 - 0.018283 * long + 2.17e-4 * wide * long
    of_board = 1 - 1 / er + 0.4 / er**2
    at_broadside = (k * span) ** 2 / (pi * ETA0) * fit.gain / (1 + fit.gain_thick * k * height * er**0.5)
    directivity = 3 / (of_size * of_board)
    surface_wave = fit.surface_wave * 0.75 * pi * k * height * (1 - 1 / er) ** 3 / of_board
    conductance = 2 * at_broadside / directivity * (1 + surface_wave)
    span, angle, conductance, radiated = _once(span, angle, conductance, xp.sqrt(at_broadside))
    edge = complex_of(conductance, angle / wave.z0.real)
    return Resonator(wave, span, angle / wave.gamma.imag, edge, radiated, directivity)


def _once(*values: Array) -> Array:
    """The same values, in one shape. XLA repeats sums and products for each use of them, but never a look-up."""
    xp = namespace(*values)
    return take(xp.stack(xp.broadcast_arrays(*values)), np.arange(len(values)))


def _plate_span(wave: Wave, substrate: Substrate, f: Real) -> Array:
    return 2 * pi * f * MU0 * substrate.height / (wave.z0.real * wave.gamma.imag)


def _travel(wave: Wave, length: Real, flow: Flow) -> Flow:
    """Further along a line by this length, in the direction of the current."""
    growth = namespace(wave, length).exp(wave.gamma.real * length)
    even, odd = (growth + 1 / growth) / 2, (growth - 1 / growth) / 2
    sin, cos = sin_cos(wave.gamma.imag * length)
    sinh = complex_of(odd * cos, even * sin)
    cosh, b, c = _once(complex_of(even * cos, odd * sin), sinh * wave.z0, sinh * reciprocal(wave.z0))
    voltage, current = flow
    return Flow(*_once(cosh * voltage - b * current, cosh * current - c * voltage))


def _through_line(wave: Wave, length: Real, load: Array) -> tuple[Array, Array]:
    """The admittance into a line that ends in the admittance `load`, and the load's share of the voltage."""
    voltage, current = _travel(wave, -length, Flow(1.0, load))
    share = reciprocal(voltage)
    return current * share, share


def _along_inset(
    sizes: PatchSizes, waves: tuple[Wave, Wave], flows: tuple[Flow, Flow], substrate: Substrate, f: Array
) -> tuple[Flow, Flow]:
    """From the tap to the fed edge, on the arms and on the strip. Their coupling is lumped half way."""
    xp, fit = namespace(sizes, substrate, f), fitted.PATCH
    omega, er = 2 * pi * f, at_frequency(substrate, f).er
    gap = xp.maximum(sizes.gap / substrate.height, _LEAST_GAP)
    # The capacitances of both gaps over eps0, without the dielectric.
    above, below = 2 / pi * xp.log1p(1 / gap), -2 / pi * xp.log(xp.tanh(pi / 4 * gap))
    admittance = (
        0.5j * omega * EPS0 * sizes.inset * (fit.coupling_above * above + fit.coupling_below * er * below)
    )
    first, second = (wave.z0.real * wave.gamma.imag for wave in waves)
    impedance = 1j * (sizes.inset * fit.coupling_magnetic * first * second / (omega * MU0) * (above + below))

    def half_way(arms: Flow, strip: Flow) -> tuple[Flow, Flow]:
        half = sizes.inset / 2
        return _travel(waves[0], half, arms), _travel(waves[1], fit.feed_length * half, strip)

    admittance, impedance = _once(admittance, impedance)
    (v1, i1), (v2, i2) = half_way(*flows)
    i1, i2 = i1 + admittance * v2, i2 + admittance * v1
    v1, v2 = v1 - impedance * i2, v2 - impedance * i1
    i1, i2 = i1 + admittance * v2, i2 + admittance * v1
    v1, i1, v2, i2 = _once(v1, i1, v2, i2)
    return half_way(Flow(v1, i1), Flow(v2, i2))


def _feed_reactance(
    sizes: PatchSizes, along: Resonator, share: Array, substrate: Substrate, f: Array
) -> Array:
    """That of a step between parallel plates, whose widths have this ratio.

    The first even mode across the patch adds to it on the way to its cut-off.
    """
    xp, fit = namespace(sizes, along, f), fitted.PATCH
    nearness = xp.minimum((along.wave.gamma.imag * along.span / (2 * pi)) ** 2, _NEAR_CUT_OFF)
    step = -xp.log(xp.sin(pi / 2 * share)) + fit.feed_mode * (1 / xp.sqrt(1 - nearness) - 1)
    of_inset = sizes.inset / sizes.length * (fit.inset + fit.inset_step * step + fit.inset_mode * nearness)
    return f * MU0 * substrate.height * (fit.feed_step * step + of_inset)


def _cut_corners(
    sizes: PatchSizes, notch: Real, along: Resonator, across: Resonator, substrate: Substrate, f: Array
) -> tuple[Array, Array]:
    """The admittance that they add at each edge, and the second mode's `radiated`, for the first one's volts."""
    xp, fit = namespace(sizes, along, f), fitted.PATCH
    omega, height = 2 * pi * f, substrate.height
    area = sizes.corner * (fit.corner * sizes.corner / 2 + fit.corner_fringe * along.extension)
    corner = -1j * (omega * EPS0 * at_frequency(substrate, f).er * area / height)

    # The inset lies in the way of the second mode's current, as a slit in a line does.
    depth = xp.minimum(sizes.inset / across.span, _NEARLY_ALL)
    squares = (
        -fit.slit * 4 / pi * xp.log(xp.cos(pi / 2 * depth)) + fit.slit_width * depth * notch / across.span
    )
    squares = squares - fit.slit_height * depth * height / across.span
    at_slit = 0.5j * omega * MU0 * height * squares
    voltage, current = _travel(across.wave, -sizes.width / 2, Flow(at_slit, 1.0))
    per_volt = reciprocal(voltage)
    # What radiates is the current, and the voltage across the slit drives none.
    radiating = 1 - fit.slit_radiation * (at_slit * per_volt).real
    second_mode = current * per_volt + radiating**2 * across.edge.real + 1j * across.edge.imag
    corner, second_mode = _once(corner, second_mode)
    share = -corner * reciprocal(corner + second_mode)
    added, radiated = _once(-share * second_mode, share * radiating * across.radiated)
    return added, radiated
