"""A single microstrip.

Hammerstad and Jensen's static model with metal thickness, as restated in scikit-rf. Stated range:
0.01 <= w/h <= 100 and er <= 128.
"""

from math import e, log, pi

from optsynth.arrays import Real, namespace, whole
from optsynth.lines.base import ETA0, Substrate, Wave
from optsynth.lines.dielectric import at_frequency
from optsynth.lines.formulas import microstrip_dispersion as dispersion
from optsynth.lines.formulas.conductor import lossy_thickness
from optsynth.lines.formulas.cross_section import VANISHING, Capacitance, dielectric_share, static_modes
from optsynth.lines.formulas.mask import under_mask
from optsynth.lines.formulas.microstrip_cover import on_board
from optsynth.lines.formulas.quasi_tem import LosslessMode, lossy_wave


def microstrip(width: Real, substrate: Substrate, f: Real) -> Wave:
    """The wave on a microstrip, with dispersion and loss."""
    substrate = at_frequency(substrate, f)
    return lossy_wave(dispersed(_static(width, substrate), width, substrate, f), width, substrate, f)


def dispersed(static: LosslessMode, width: Real, substrate: Substrate, f: Real) -> LosslessMode:
    """`substrate` holds the values at `f`."""
    u, er, fn = width / substrate.height, substrate.er, dispersion.normalised_frequency(substrate, f)
    p12, p34 = dispersion.permittivity_terms(u, er, fn)
    mode = static.drawn_in(er, dispersion.air_share(p12, (0.1844 + p34) * fn))
    rise = dispersion.impedance_ratio(
        er, static.eps_eff, mode.eps_eff, *dispersion.impedance_terms(u, er, fn)
    )
    return mode._replace(impedance=static.impedance * rise)


def quasi_static(width: Real, substrate: Substrate) -> tuple[Real, Real]:
    """The real impedance and effective permittivity, without dispersion or loss."""
    static = _static(width, substrate)
    return static.impedance, static.eps_eff


def air_impedance(u: Real) -> Real:
    """Of a thin strip, `u` heights wide, with no dielectric."""
    xp = namespace(u)
    shape = 6 + (2 * pi - 6) * whole(xp.exp(-xp.exp(0.7528 * (log(30.666) - whole(xp.log(u))))))
    return whole(ETA0 / (2 * pi) * xp.log((shape + xp.sqrt(u * u + 4)) / u))


def filling_factor(u: Real, er: Real) -> Real:
    """(eps_eff - 1) / (er - 1) of a thin strip."""
    xp = namespace(u, er)
    u2 = u * u
    a = 1 + xp.log(u2 * (u2 + 52.0**-2) / (u2 * u2 + 0.432)) / 49 + xp.log(1 + u2 * u / 18.1**3) / 18.7
    b = 0.564 * xp.exp(0.053 * xp.log((er - 0.9) / (er + 3)))
    return 0.5 + 0.5 * xp.exp(whole(-a * b * xp.log(1 + 10 / u)))


def open_capacitance(u: Real, t: Real, er: Real) -> Capacitance:
    """Of a strip `u` heights wide and `t` > 0 heights thick, with no lid."""
    xp = namespace(u, t, er)
    widening = t / pi * xp.log(1 + 4 * e * xp.tanh(xp.sqrt(6.517 * u)) ** 2 / t)
    u_filled = u + widening * (0.5 + 0.5 / xp.cosh(xp.sqrt(xp.maximum(er - 1, 1e-12))))
    z_air, z_filled = air_impedance(u + widening), air_impedance(u_filled)
    eps = 1 + (er - 1) * filling_factor(u_filled, er)
    return Capacitance(ETA0 / z_air, ETA0 * eps * z_air / (z_filled * z_filled))


def lone_strip(width: Real, gap: Real, substrate: Substrate) -> list[Capacitance]:
    """On the bare board, with its lid and anisotropy. The gap is ignored."""
    return on_board(lambda u, g, t, er: [open_capacitance(u, t, er)], width, gap, substrate)


def _static(width: Real, substrate: Substrate) -> LosslessMode:
    is_plain = substrate.cover is None and substrate.er_in_plane is None
    bare = [_open_static(width, substrate)] if is_plain else static_modes(lone_strip, width, width, substrate)
    return under_mask(bare, lone_strip, width, width, substrate, [None])[0]


def _open_static(width: Real, substrate: Substrate) -> LosslessMode:
    """The common case. Wheeler's derivative is taken analytically, which saves two evaluations."""
    xp = namespace(width, substrate)
    er, height = substrate.er, substrate.height
    u, t = width / height, substrate.thickness / height + VANISHING
    air, filled = open_capacitance(u, t, er)
    eps = filled / air

    # As the metal recedes by n, w and t lose 2n and h gains 2n.
    t = lossy_thickness(substrate.thickness) / height
    root = xp.sqrt(6.517 * u)
    edge = xp.tanh(root)
    reach = 4 * e * edge**2
    part = reach / (reach + t)
    growth = xp.log(1 + reach / t) / pi
    by_thickness = growth - part / pi
    by_width = 1 + t * part * (6.517 / pi) * (1 / edge - edge) / root
    narrowing = 2 / height * (by_width * (1 + u) + by_thickness * (1 + t))
    return LosslessMode(
        ETA0 / (air * xp.sqrt(eps)), eps, dielectric_share(eps, er), _air_slope(u + t * growth) * narrowing
    )


def _air_slope(u: Real) -> Real:
    """-(d air_impedance / du) / eta0."""
    xp = namespace(u)
    power = xp.exp(0.7528 * (log(30.666) - xp.log(u)))
    excess, root = (2 * pi - 6) * xp.exp(-power), xp.sqrt(u * u + 4)
    return (6 + excess * (1 - 0.7528 * power) + 4 / root) / (2 * pi * u * (6 + excess + root))
