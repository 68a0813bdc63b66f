"""The dense work: in NumPy and SciPy on a CPU, where nothing must wait for a compile, and in JAX on a GPU."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Protocol

import numpy as np
import scipy.linalg

from optsynth.solver.cores import current_device

Solve = Callable[[np.ndarray], np.ndarray]


class DenseWork(Protocol):
    """Holds the (shape, cell, cell) means of the radial shapes. All that goes in and out is NumPy's."""

    def blend(self, weights: np.ndarray, rows: slice, columns: slice) -> np.ndarray:
        """A block of the shapes' weighted sum."""

    def apply(self, columns: slice, sources: np.ndarray) -> np.ndarray:
        """(shape, cell, column): the potential of each shape, from sources in a range of cells."""

    def factorise(self, matrix: np.ndarray) -> Solve:
        """Of a symmetric matrix, which may be overwritten."""


def choose_dense_work(means: np.ndarray) -> DenseWork:
    return InJax(means) if gpu_present() else InNumpy(means)


def gpu_present() -> bool:
    # JAX reaches a GPU through a plugin. Without one it need not even be started.
    return find_spec("jax_plugins") is not None and current_device().platform == "gpu"


class InNumpy:
    def __init__(self, means: np.ndarray) -> None:
        self._means = means

    def blend(self, weights: np.ndarray, rows: slice, columns: slice) -> np.ndarray:
        return np.einsum("k,kij->ij", weights, self._means[:, rows, columns])

    def apply(self, columns: slice, sources: np.ndarray) -> np.ndarray:
        return self._means[:, :, columns] @ sources

    def factorise(self, matrix: np.ndarray) -> Solve:
        factors = scipy.linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
        return lambda right: scipy.linalg.lu_solve(factors, right, check_finite=False)


class InJax:
    """The means and the factors stay on the device, in double precision whatever JAX's own setting."""

    def __init__(self, means: np.ndarray) -> None:
        import jax

        self._jax = jax
        with jax.enable_x64(True):
            self._means = jax.device_put(means)

    def blend(self, weights: np.ndarray, rows: slice, columns: slice) -> np.ndarray:
        with self._jax.enable_x64(True):
            return np.asarray(self._jax.numpy.tensordot(weights, self._means, 1))[rows, columns]

    def apply(self, columns: slice, sources: np.ndarray) -> np.ndarray:
        padded = np.zeros((self._means.shape[2], sources.shape[1]))  # a slice of the means would copy them
        padded[columns] = sources
        with self._jax.enable_x64(True):
            return np.asarray(self._means @ padded)

    def factorise(self, matrix: np.ndarray) -> Solve:
        from jax.scipy.linalg import lu_factor, lu_solve

        with self._jax.enable_x64(True):
            factors = lu_factor(matrix)

        def solve(right: np.ndarray) -> np.ndarray:
            with self._jax.enable_x64(True):
                return np.asarray(lu_solve(factors, right))

        return solve
