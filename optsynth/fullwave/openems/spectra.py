"""Spectra of records that are cut off while the circuit still rings.

Once the source is silent, every probe sees the same few damped resonances. They are found by the matrix pencil
method and summed to infinite time, so a narrow filter need not be simulated until it has rung down.
"""

from typing import NamedTuple

import numpy as np

NOISE = 2e-6  # of the largest sample: the solver computes in single precision
LONGEST_PENCIL = 120  # samples; bounds the cost of a fit


class Record(NamedTuple):
    """Probe signals, sampled at `start + n * step`. Currents start half a solver step after voltages."""

    samples: np.ndarray  # (time, probe)
    start: np.ndarray  # (probe,)
    step: float

    def first(self, count: int) -> "Record":
        return self._replace(samples=self.samples[:count])


def spectrum(record: Record, f: np.ndarray, quiet: float) -> np.ndarray:
    """The (frequency, probe) Fourier transform, continued past the end of a record that rings freely after `quiet`."""
    count = len(record.samples)
    delay = np.exp(-2j * np.pi * f * record.step)
    total = np.polynomial.polynomial.polyval(delay, record.samples).T
    begin = max(int(quiet / record.step) + 1, count // 4)
    poles, amplitudes = _resonances(record.samples[begin:], NOISE * np.abs(record.samples).max())
    total += delay[:, None] ** count * (1 / (1 - delay[:, None] * poles) @ amplitudes)
    return total * np.exp(-2j * np.pi * f[:, None] * record.start) * record.step


def _resonances(tail: np.ndarray, noise: float) -> tuple[np.ndarray, np.ndarray]:
    """Poles, and their (pole, probe) amplitudes at the first sample after the tail."""
    width = min(len(tail) // 2, LONGEST_PENCIL)
    if width < 2:
        return np.zeros(0), np.zeros((0, tail.shape[1]))
    hankel = np.lib.stride_tricks.sliding_window_view(tail, width + 1, axis=0).reshape(-1, width + 1)
    _, values, vectors = np.linalg.svd(np.linalg.qr(hankel, mode="r"), full_matrices=False)
    space = vectors[: min(np.count_nonzero(values > noise * np.sqrt(len(hankel))), width - 1)].T
    poles = np.linalg.eigvals(np.linalg.lstsq(space[:-1], space[1:])[0]).astype(complex)
    poles /= np.maximum(abs(poles), 1)  # nothing passive grows
    amplitudes = np.linalg.lstsq(poles ** np.arange(len(tail))[:, None], tail)[0]
    return poles, amplitudes * poles[:, None] ** len(tail)
