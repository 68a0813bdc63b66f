"""What every line model takes and gives. All values are SI and broadcast against each other."""

from typing import NamedTuple

from optsynth.arrays import ComplexArray, Real

C0 = 299_792_458.0
MU0 = 1.25663706127e-6
EPS0 = 1 / (MU0 * C0**2)
ETA0 = MU0 * C0
COPPER = 5.8e7  # S/m
LOWEST_FREQUENCY = 1e-3  # stands for 0 Hz, at which a lossy line's impedance is infinite


class Substrate(NamedTuple):
    """A board. As a pytree its numbers are data, and a `None` leaves that effect out of the graph."""

    er: Real
    height: Real
    tand: Real = 0.0
    thickness: Real = 0.0
    conductivity: Real = COPPER  # infinity for lossless metal
    roughness: Real = 0.0  # rms
    dispersion: Real = 1.0  # 0 keeps the quasi-static values at every frequency
    causal_at: Real | None = None  # frequency at which er and tand hold in a Djordjevic-Svensson dielectric
    cover: Real | None = None  # from the top of the substrate to a metal lid
    er_in_plane: Real | None = None  # of an anisotropic substrate, whose `er` is then the normal one


class Wave(NamedTuple):
    """One mode of a line: complex impedance, and propagation constant alpha + j beta."""

    z0: ComplexArray
    gamma: ComplexArray


class Modes(NamedTuple):
    """The two modes of a symmetric pair of lines."""

    even: Wave
    odd: Wave
