"""S to and from Z, Y and ABCD matrices, and changes of reference impedance and plane, in NumPy or JAX.

Matrices have the shape (..., port, port). A reference impedance is a number or has the shape (..., port); it
may be complex, with a positive real part. S is in power waves, a = (V + z0 I) / (2 sqrt(Re z0)) and
b = (V - conj(z0) I) / (2 sqrt(Re z0)), so that S11 = 0 is a conjugate match.

Every conversion goes straight from the port voltages and currents, never by way of a third matrix, so it
fails only where its result does not exist (Z of a series part, Y of a shunt part, ABCD with no transmission).
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from optsynth.arrays import Array, Complex, ComplexArray, Matrices, namespace

__all__ = ["abcd_to_s", "renormalize", "s_to_abcd", "s_to_y", "s_to_z", "shift_planes", "y_to_s", "z_to_s"]

_PerPort: TypeAlias = Complex | Sequence[complex]


def s_to_z(s: Matrices, z0: _PerPort = 50.0) -> ComplexArray:
    """The impedance matrix."""
    voltages, currents = _states(s, z0)
    return _divide(voltages, currents)


def s_to_y(s: Matrices, z0: _PerPort = 50.0) -> ComplexArray:
    """The admittance matrix."""
    voltages, currents = _states(s, z0)
    return _divide(currents, voltages)


def s_to_abcd(s: Matrices, z0: _PerPort = 50.0) -> ComplexArray:
    """The chain matrix of a two-port: (V1, I1) from V2 and the current that leaves port 2."""
    return _chain(*_states(s, z0))


def z_to_s(z: Matrices, z0: _PerPort = 50.0) -> ComplexArray:
    """S from the impedance matrix."""
    return _scattering(z, _identity(z), z0)


def y_to_s(y: Matrices, z0: _PerPort = 50.0) -> ComplexArray:
    """S from the admittance matrix."""
    return _scattering(_identity(y), y, z0)


def abcd_to_s(abcd: Matrices, z0: _PerPort = 50.0) -> ComplexArray:
    """S from the chain matrix."""
    voltages, currents = _chain_states(abcd)
    return _scattering(voltages, currents, z0)


def renormalize(s: Matrices, z_from: _PerPort, z_to: _PerPort) -> ComplexArray:
    """The same network's S against other reference impedances."""
    voltages, currents = _states(s, z_from)
    return _scattering(voltages, currents, z_to)


def shift_planes(s: Matrices, gamma_length: _PerPort) -> ComplexArray:
    """S with each port's plane moved outwards along a line that is matched to that port's (real) reference.

    `gamma_length` is the line's propagation constant times its length, a number or of the shape (..., port).
    A negative length moves the plane inwards, and so removes a feed line.
    """
    xp = namespace(s, gamma_length)
    passage = xp.exp(-_by_row(gamma_length, s))
    return passage * s * xp.swapaxes(passage, -1, -2)


def _states(s: Array, z0: Array) -> tuple[Array, Array]:
    """The port voltages and currents (rows) for a unit wave into each port in turn (columns)."""
    z0, identity = _by_row(z0, s), _identity(s)
    root = z0.real**0.5
    return (z0.conj() * identity + z0 * s) / root, (identity - s) / root


def _chain_states(abcd: Array) -> tuple[Array, Array]:
    """The port voltages and currents (rows) for a unit voltage at port 2, and a unit current out of it."""
    xp, identity = namespace(abcd), _identity(abcd)
    _require_two_ports(abcd)
    voltages = xp.stack([abcd[..., 0, :], identity[..., 0, :]], axis=-2)
    return voltages, xp.stack([abcd[..., 1, :], -identity[..., 1, :]], axis=-2)


def _scattering(voltages: Array, currents: Array, z0: Array) -> Array:
    z0 = _by_row(z0, voltages)
    root = z0.real**0.5
    return _divide((voltages - z0.conj() * currents) / root, (voltages + z0 * currents) / root)


def _chain(voltages: Array, currents: Array) -> Array:
    xp = namespace(voltages, currents)
    _require_two_ports(voltages)
    entering = xp.stack([voltages[..., 0, :], currents[..., 0, :]], axis=-2)
    return _divide(entering, xp.stack([voltages[..., 1, :], -currents[..., 1, :]], axis=-2))


def _divide(numerator: Array, denominator: Array) -> Array:
    """The numerator times the inverse of the denominator."""
    xp = namespace(numerator, denominator)
    transposed = xp.linalg.solve(xp.swapaxes(denominator, -1, -2), xp.swapaxes(numerator, -1, -2))
    return xp.swapaxes(transposed, -1, -2)


def _identity(matrix: Array) -> Array:
    return namespace(matrix).broadcast_to(np.eye(matrix.shape[-1]), matrix.shape)


def _by_row(per_port: Array, matrix: Array) -> Array:
    """One value for each row of `matrix`."""
    return (namespace(per_port, matrix).asarray(per_port) * np.ones(matrix.shape[-1]))[..., None]


def _require_two_ports(matrix: Array) -> None:
    if matrix.shape[-2:] != (2, 2):
        raise ValueError(f"a chain matrix belongs to a two-port, not to the shape {matrix.shape}")
