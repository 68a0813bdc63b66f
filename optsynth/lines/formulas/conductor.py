"""The series impedance of real metal, from direct current to the skin effect."""

from math import pi

from optsynth.arrays import Real, namespace
from optsynth.lines.base import MU0, Substrate

NOMINAL_FOIL = 35e-6
_NO_FOIL = 10e-9  # metal much thinner than any film counts as having no thickness
_LEAST_RESISTIVITY = 1e-30  # keeps square roots differentiable for perfect metal


def lossy_thickness(thickness: Real) -> Real:
    """The thickness on which conductor loss is reckoned.

    A strip of no thickness would have infinite resistance. Whoever asks for one means to leave thickness
    out of the impedance, so it is given the loss of 35 µm foil. From 50 nm up this is the thickness itself.
    """
    ratio = thickness / _NO_FOIL
    return thickness + NOMINAL_FOIL * namespace(thickness).exp(-ratio * ratio)


def series_impedance(crowding: Real, area: Real, substrate: Substrate, f: Real) -> tuple[Real, Real]:
    """Resistance and internal reactance per metre of a strip with cross-section `area`.

    `crowding` is resistance over surface resistance, in 1/m, once the skin effect is fully developed. By
    Wheeler's incremental-inductance rule it is (dZ_air / dn) / eta0, all metal receding by n. Roughness is
    Hammerstad's factor, as restated in scikit-rf. The limits are joined by the causal
    sqrt(R_dc^2 + 2j R_skin^2).
    """
    xp = namespace(crowding, area, substrate, f)
    resistivity = 1 / substrate.conductivity + _LEAST_RESISTIVITY
    per_depth_squared = f * (pi * MU0 / resistivity)
    rough = 1 + 2 / pi * xp.arctan(1.4 * substrate.roughness * substrate.roughness * per_depth_squared)
    depth = crowding * area
    real, imag = square_root(1.0, (2 * depth * depth) * (per_depth_squared * rough * rough))
    direct = resistivity / area
    return direct * real, direct * imag


def square_root(real: Real, imag: Real) -> tuple[Real, Real]:
    """The parts of sqrt(real + j imag), for real > 0. Real arithmetic compiles faster than complex."""
    xp = namespace(real, imag)
    root = xp.sqrt(0.5 * (real + xp.sqrt(real * real + imag * imag)))
    return root, 0.5 * imag / root
