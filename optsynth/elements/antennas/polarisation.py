"""A far field's polarisation, from its components along x and y.

The wave leaves the board upwards, along z, and varies as exp(j omega t). It is right-handed, as the IEEE has it,
if its field turns from x to y: anticlockwise to one who looks down on the copper.
"""

from math import sqrt

from optsynth.arrays import Array, namespace

POLARISATIONS = ("linear", "right", "left")
"""A linear one lies along x."""

_TINY = 1e-30  # in power: keeps a ratio finite where nothing radiates


def split_polarisation(x: Array, y: Array, polarisation: str) -> tuple[Array, Array]:
    """The wave of the wanted polarisation, and that of the one at right angles to it."""
    if polarisation == "linear":
        return x, y
    right, left = (x + 1j * y) / sqrt(2), (x - 1j * y) / sqrt(2)
    return (right, left) if polarisation == "right" else (left, right)


def ratio_of_hands(x: Array, y: Array, polarisation: str) -> Array:
    """The unwanted circular wave over the wanted one; for linear polarisation, the weaker over the stronger.

    With r its size, the axial ratio is (1 + r) / (1 - r). Above 1 the wave turns the wrong way.
    """
    right, left = split_polarisation(x, y, "right")
    if polarisation == "linear":
        xp, is_right = namespace(x, y), _power(right) > _power(left)
        wanted, other = xp.where(is_right, right, left), xp.where(is_right, left, right)
    else:
        wanted, other = split_polarisation(x, y, polarisation)
    return other * wanted.conj() / (_power(wanted) + _TINY)


def _power(wave: Array) -> Array:
    return wave.real**2 + wave.imag**2
