"""The permittivity of a substrate against frequency."""

from optsynth.arrays import Real, namespace
from optsynth.lines.base import Substrate

LOW_CORNER = 1e3
HIGH_CORNER = 1e12


def permittivity(substrate: Substrate, f: Real) -> tuple[Real, Real]:
    """(er', er'') of the relative permittivity er' - j er''.

    Constant, unless `substrate.causal_at` is set. Then it is the wideband Debye model of Djordjevic and
    Svensson, as restated in scikit-rf: relaxations spread evenly in log f from 1 kHz to 1 THz.
    """
    loss = substrate.er * substrate.tand
    if substrate.causal_at is None:
        return substrate.er, loss
    real, imag = _relaxation(f)
    real_given, imag_given = _relaxation(substrate.causal_at)
    strength = loss / imag_given
    return substrate.er + strength * (real - real_given), strength * imag


def at_frequency(substrate: Substrate, f: Real) -> Substrate:
    """The substrate with the constant `er` and `tand` that hold at `f`."""
    if substrate.causal_at is None:
        return substrate
    er, loss = permittivity(substrate, f)
    in_plane = None if substrate.er_in_plane is None else substrate.er_in_plane * er / substrate.er
    return substrate._replace(er=er, tand=loss / er, causal_at=None, er_in_plane=in_plane)


def _relaxation(f: Real) -> tuple[Real, Real]:
    """The real part, and minus the imaginary part, of log((high + j f) / (low + j f))."""
    xp = namespace(f)
    square = 1.0 * f * f
    real = 0.5 * xp.log((HIGH_CORNER**2 + square) / (LOW_CORNER**2 + square))
    return real, xp.arctan(f * (HIGH_CORNER - LOW_CORNER) / (HIGH_CORNER * LOW_CORNER + square))
