"""Elements that are given by their S-matrix: measured parts and devices, ideal circulators and isolators."""

from collections.abc import Sequence

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.elements.measured import REFERENCE, Measured
from optsynth.errors import SpecError

Block = Measured | np.ndarray

_ACTIVE = 1.05  # a power gain that no calibration error explains


def block_matrix(blocks: Sequence[Block], f: Array) -> Array:
    """All blocks on one diagonal, as (port, port, frequency). Traced frequencies outside a file give NaN."""
    return on_one_diagonal([_matrix(block, f) for block in blocks])


def block_noise(blocks: Sequence[Block], f: np.ndarray) -> np.ndarray:
    """The correlation of their noise waves, in units of k times 290 K. Passive blocks are at 290 K."""
    return on_one_diagonal([_noise(block, f) for block in blocks])


def _matrix(block: Block, f: Array) -> Array:
    xp = namespace(f)
    if not isinstance(block, Measured):
        return xp.broadcast_to(block[..., None], (*block.shape, len(f)))
    if xp is np:
        return np.moveaxis(block.at(f), 0, -1)
    columns = block.s.reshape(len(block.f), -1).T
    values = [xp.interp(f, block.f, column, left=np.nan, right=np.nan) for column in columns]
    return xp.stack(values).reshape(block.ports, block.ports, -1)


def _noise(block: Block, f: np.ndarray) -> np.ndarray:
    s = _matrix(block, f)
    if not isinstance(block, Measured) or block.noise is None:
        if isinstance(block, Measured) and np.max(np.abs(s)) ** 2 > _ACTIVE:
            raise SpecError(f"{block.path}: has gain but no noise data, so the noise figure is unknown")
        return np.eye(len(s))[..., None] - np.einsum("ikf,jkf->ijf", s, s.conj())
    # Noise waves from the four noise parameters (Wedge and Rutledge, 1992).
    least, best, resistance = (
        np.interp(f, block.noise.f, values)
        for values in (block.noise.least_factor, block.noise.best_reflection, block.noise.resistance)
    )
    excess, spread = least - 1, 4 * resistance / REFERENCE / np.abs(1 + best) ** 2
    s11, s21 = s[0, 0], s[1, 0]
    forward = excess + spread * np.abs(best) ** 2
    c11 = excess * (np.abs(s11) ** 2 - 1) + spread * np.abs(1 - s11 * best) ** 2
    c12 = s21.conj() * (s11 * forward - spread * best.conj())
    return np.array([[c11, c12], [c12.conj(), np.abs(s21) ** 2 * forward]])


def on_one_diagonal(matrices: Sequence[Array]) -> Array:
    """Matrices that are each (port, port, frequency), as one."""
    xp = namespace(*matrices)
    total, before, rows = sum(map(len, matrices)), 0, []
    for matrix in matrices:
        rows.append(xp.pad(matrix, ((0, 0), (before, total - before - len(matrix)), (0, 0))))
        before += len(matrix)
    return xp.concatenate(rows)
