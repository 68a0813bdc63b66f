"""The currents over a band, from one factorisation.

The reactance matrix is factorised at one frequency. Its inverse turns the residuals at others into new basis
vectors, until the ports' response settles. Any frequency then costs one solve of about a hundred unknowns. The
basis is real and the projection symmetric, so reciprocity and passivity are kept.
"""

import numpy as np
from scipy import sparse

from optsynth.errors import SpecError
from optsynth.fullwave.planar.dense import choose_dense_work
from optsynth.fullwave.planar.impedance import Impedance, Weights
from optsynth.fullwave.planar.limits import check_memory
from optsynth.fullwave.protocol import Z0

_SETTLED = 1e-4  # the change in S, twice running
_PROBED = 6  # frequencies whose residuals are taken in one round
_NEW_PER_PORT, _LEAST_NEW = 3, 12  # basis vectors in one round
_NEGLIGIBLE = 1e-4  # of the strongest new direction
_MOST_VECTORS = 600


class Projection:
    """The terms of an impedance matrix between the columns of `basis`. Each port has a source of 1 V in 50 ohm."""

    def __init__(self, impedance: Impedance) -> None:
        self.impedance, self.work = impedance, choose_dense_work(impedance.means)
        shapes, cells, _ = impedance.means.shape
        self.basis = np.zeros((len(impedance.currents.drive), 0))
        self._potentials = [np.zeros((shapes, cells, 0)) for _ in impedance.sources]
        self._terms = np.zeros(((impedance.links[-1][0] + 1) * shapes + len(impedance.local), 0, 0))

    def extend(self, vectors: np.ndarray) -> None:
        sources, old = self.impedance.sources, self.basis.shape[1]
        self.basis = np.concatenate([self.basis, vectors], axis=1)
        potentials = [self.work.apply(source.cells, source.matrix @ vectors) for source in sources]
        for n, potential in enumerate(potentials):
            self._potentials[n] = np.concatenate([self._potentials[n], potential], axis=2)

        tested = [(source.matrix @ self.basis).T for source in sources]
        shape = (self.basis.shape[1], vectors.shape[1])
        dense = np.zeros((self.impedance.links[-1][0] + 1, len(potentials[0]), *shape))
        for kernel, a, b in self._both_ways():
            dense[kernel] += tested[a] @ potentials[b][:, sources[a].cells]
        local = [self.basis.T @ (matrix @ vectors) for matrix in self.impedance.local]
        columns = np.concatenate([dense.reshape(-1, *shape), local])
        terms = np.empty((len(columns), shape[0], shape[0]))
        terms[:, :old, :old], terms[:, old:], terms[:, :, old:] = self._terms, columns.mT, columns
        self._terms = terms

    @property
    def numbers_held(self) -> int:
        """With the copies that `extend` makes."""
        potentials = (len(self._potentials) + 1) * self._potentials[0].size
        return self.impedance.means.size + len(self.basis) ** 2 + potentials + 2 * self._terms.size

    def matrices(self, weights: Weights) -> np.ndarray:
        """(frequency, vector, vector), without the ports' resistors."""
        flat = np.concatenate([weights.dense.reshape(len(weights.dense), -1), weights.local], axis=1)
        real, imag = np.tensordot(np.stack([flat.real, flat.imag]), self._terms, axes=1)
        return real + 1j * imag

    def solve(self, weights: Weights) -> np.ndarray:
        """(frequency, vector, driven port): the currents, as amounts of each basis vector."""
        drive = self.basis.T @ self.impedance.currents.drive
        return np.linalg.solve(self.matrices(weights) + Z0 * drive @ drive.T, drive[None] + 0j)

    def port_currents(self, amounts: np.ndarray) -> np.ndarray:
        return self.impedance.currents.drive.T @ self.basis @ amounts

    def residuals(self, weights: Weights, amounts: np.ndarray) -> np.ndarray:
        """(unknown, frequency, driven port): the voltages that these currents leave unbalanced."""
        sources, drive = self.impedance.sources, self.impedance.currents.drive
        by_vector = np.ascontiguousarray(amounts.transpose(1, 0, 2))
        columns, shape = by_vector.reshape(len(by_vector), -1).view(float), by_vector.shape[1:]
        per_column = np.repeat(weights.dense, shape[1], axis=0)
        currents = self.basis @ columns
        left = (Z0 * drive @ (drive.T @ currents)).view(complex) - np.tile(drive, shape[0])
        for matrix, weight in zip(self.impedance.local, weights.local.T, strict=True):
            left += (matrix @ currents).view(complex) * np.repeat(weight, shape[1])
        potentials = [(potential @ columns).view(complex) for potential in self._potentials]
        for kernel, a, b in self._both_ways():
            felt = np.einsum("kcn,nk->cn", potentials[b][:, sources[a].cells], per_column[:, kernel])
            left += sources[a].matrix.T @ felt
        return left.reshape(-1, *shape)

    def reactance(self, weights: Weights) -> np.ndarray:
        """The imaginary part of the whole matrix, at the first of the frequencies."""
        sources = self.impedance.sources
        local = zip(weights.local[0].imag, self.impedance.local, strict=True)
        total = sparse.csr_array(sum(weight * matrix for weight, matrix in local)).toarray()
        for kernel, a, b in self._both_ways():
            block = self.work.blend(weights.dense[0, kernel].imag, sources[b].cells, sources[a].cells)
            rows, columns = (np.unique(sources[n].matrix.indices) for n in (a, b))
            if 2 * min(len(rows), len(columns)) > len(total):
                total += sources[a].matrix.T @ (sources[b].matrix.T @ block).T
            else:  # a wall has few unknowns
                first, second = sources[a].matrix[:, rows], sources[b].matrix[:, columns]
                total[np.ix_(rows, columns)] += first.T @ (second.T @ block).T
        return total

    def _both_ways(self) -> list[tuple[int, int, int]]:
        links = self.impedance.links
        return links + [(kernel, b, a) for kernel, a, b in links if a != b]


def reduce_band(impedance: Impedance, samples: Weights, centre: Weights) -> Projection:
    """A projection that holds at the frequencies of `samples` and between them. `centre` is the one factorised."""
    projection = Projection(impedance)
    invert = projection.work.factorise(projection.reactance(centre))
    residuals = impedance.currents.drive
    most_new = max(_LEAST_NEW, _NEW_PER_PORT * residuals.shape[1])
    count = len(samples.local)
    stride = -(-count // _PROBED)
    before, changes = np.zeros(1), [np.inf]
    while projection.basis.shape[1] < _MOST_VECTORS:
        vectors = _new_directions(invert(residuals), projection.basis, most_new)
        if not vectors.size:
            return projection
        check_memory(projection.numbers_held)
        projection.extend(vectors)
        amounts = projection.solve(samples)
        s = 2 * Z0 * projection.port_currents(amounts)
        change, before = abs(s - before).max(axis=(1, 2)), s
        changes.append(change.max())
        if max(changes[-2:]) < _SETTLED:
            return projection
        probed = np.union1d(np.arange(len(changes) % stride, count, stride), change.argmax())
        residuals = (
            projection.residuals(samples.pick(probed), amounts[probed])
            .reshape(len(residuals), -1)
            .view(float)
        )
    raise SpecError(
        "the layout has too many resonances in this band for the field solver: solve a narrower one"
    )


def _new_directions(candidates: np.ndarray, basis: np.ndarray, most: int) -> np.ndarray:
    """The strongest directions of the candidates that the basis lacks, orthonormal to it."""
    size = np.linalg.norm(candidates)
    candidates = candidates - basis @ (basis.T @ candidates)
    squares, mixes = np.linalg.eigh(candidates.T @ candidates)
    strong = squares > max(_NEGLIGIBLE**2 * squares[-1], (1e-10 * size) ** 2)
    vectors = candidates @ mixes[:, strong][:, ::-1][:, : min(most, len(basis) - basis.shape[1])]
    return np.linalg.qr(vectors - basis @ (basis.T @ vectors))[0]
