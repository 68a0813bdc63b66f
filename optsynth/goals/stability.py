"""Whether a circuit with gain can oscillate: at its ports, and in the loops inside it.

K and mu hold only for a circuit that is stable between 50 ohm ports (Rollett's proviso), and loss round a device can
hide an oscillation from both. The loop gain shows that the proviso is met. Matrices are (port, port, ...) in 50 ohm.
"""

from collections.abc import Sequence

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.elements.blocks import Block
from optsynth.elements.measured import Measured

_TINY = 1e-30  # in power: keeps K finite for a unilateral device, and a root's slope at a null
_ACTIVE = 1.05  # a power gain that no calibration error explains


def rollett(s: Array) -> Array:
    """K. Above 1, and with a determinant below 1 in size, both ports can be matched at once."""
    (s11, s12), (s21, s22) = s
    return (1 - _power(s11) - _power(s22) + _power(s11 * s22 - s12 * s21)) / (2 * _size(s12 * s21))


def edwards_sinsky(s: Array) -> Array:
    """Mu: the reflection of the nearest load that makes the input's resistance negative."""
    (s11, s12), (s21, s22) = s
    determinant = s11 * s22 - s12 * s21
    return (1 - _power(s11)) / (_size(s22 - determinant * s11.conj()) + _size(s12 * s21))


def stability_reserve(s: Array, limit: Array) -> Array:
    """What the search weighs against a `limit` on mu. Above a limit of 1 it is K, if that is larger.

    Behind a DC block or a choke, mu tends to 1 at low frequencies however stable the circuit is, and every other
    margin would be spent on its third decimal. K is not changed by lossless parts, and reaches 1 together with mu.
    """
    xp, mu = namespace(s, limit), edwards_sinsky(s)
    return xp.where((limit == 1) & (mu > 1), xp.maximum(mu, rollett(s)), mu)


def ports_with_gain(blocks: Sequence[Block]) -> np.ndarray:
    """For each port of these blocks in turn, whether its block can give out more than it takes."""
    matrices = [block.s if isinstance(block, Measured) else block for block in blocks]
    has_gain = [(np.abs(s) ** 2).sum(axis=-2).max() > _ACTIVE for s in matrices]
    return np.repeat(has_gain, [s.shape[-1] for s in matrices]).astype(bool)


def loop_gain(return_difference: Array, has_gain: Array) -> Array:
    """The largest real part of the gain round any loop through a device, or 0.

    The `return_difference` is I - S_blocks S_network, and the circuit oscillates if its determinant goes round the
    origin as the frequency rises. That determinant is the product of 1 - G over the loops, where each is closed in
    turn, those through passive blocks first. While the real part of every G stays below 1, no factor can go round.
    Ports beyond those of `has_gain` are a formula's, and count too.
    """
    xp, size = namespace(return_difference, has_gain), len(return_difference)
    counts = xp.concatenate([has_gain, xp.ones(size - len(has_gain), bool)])
    order = xp.argsort(counts, stable=True)
    left, largest = return_difference[order][:, order], 0.0
    for port in range(size):
        largest = xp.maximum(largest, counts[order[port]] * (1 - left[0, 0].real))
        left = left[1:, 1:] - left[1:, :1] * (left[:1, 1:] / left[0, 0])
    return largest


def _power(value: Array) -> Array:
    return value.real**2 + value.imag**2 + _TINY


def _size(value: Array) -> Array:
    return namespace(value).sqrt(_power(value))
