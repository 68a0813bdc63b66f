"""Where sampled data may be interpolated: the error of a straight line between rows, and gaps too wide for one."""

from collections.abc import Iterator

import numpy as np

Band = tuple[float, float]

_BLOCK_VALUES = 100_000  # keeps the temporaries of a large file to a few megabytes
_EDGE = 1e-9  # a band edge typed in GHz may differ from a row's frequency in the last digit
_NEIGHBOURS = 5  # steps on either side that set the usual step
# A hole between two segments of a sweep can hide a resonance, however smooth its edges are.
_HOLE_STEPS = 10.5
_HOLE_WIDTH = 0.02  # of its frequency
_DC_STEPS = 2.5  # the same for the step up from 0 Hz, or from a row a decade or more below the next
# A long step is one of over an octave, or of over this many usual steps. It may err by -40 dB.
_LONG_STEPS = 3.5
_LONG_STEP_ERROR = 0.01
_ANY_STEP_ERROR = (
    0.15  # the straight line then cuts across the Smith chart, and a mismatch looks like a match
)


def row_blocks(values: np.ndarray) -> Iterator[slice]:
    """Slices that take an array's rows a block at a time."""
    rows = max(_BLOCK_VALUES // values[0].size, 1)
    return (slice(start, start + rows) for start in range(0, len(values), rows))


def gaps(f: np.ndarray, values: np.ndarray, band: Band) -> list[Band]:
    """The steps between rows that reach into the band and are too wide to interpolate, rising."""
    found: list[Band] = []
    for steps in _steps_in(f, values, band):
        low, high = f[steps], f[steps + 1]
        length, error = (high - low) / _usual_step(f, steps), _error(f, values, steps)
        is_hole = (length > _HOLE_STEPS) & (high - low > _HOLE_WIDTH * low)
        is_hole |= (length > _DC_STEPS) & (high >= 10 * low)
        is_long = (length > _LONG_STEPS) | (high > 2 * low * (1 + _EDGE))
        change = np.abs(values[steps + 1] - values[steps]).reshape(len(steps), -1).max(axis=1)
        is_coarse = np.minimum(error, change) > _ANY_STEP_ERROR
        is_gap = is_hole | is_coarse | (is_long & (error > _LONG_STEP_ERROR))
        found += zip(low[is_gap].tolist(), high[is_gap].tolist(), strict=True)
    return found


def interpolation_error(f: np.ndarray, values: np.ndarray, band: Band) -> float:
    """The largest error to expect of linear interpolation in the band; 0 for a band that is one row."""
    return max((float(_error(f, values, steps).max()) for steps in _steps_in(f, values, band)), default=0.0)


def stretches(band: Band, holes: list[Band]) -> list[Band]:
    """What is left of a band without these gaps, which may overlap. A lone row is a stretch of no width."""
    start, left = band[0], []
    for low, high in sorted(holes):
        if start <= low:
            left.append((start, low))
        start = max(start, high)
    return left + [(start, band[1])] * (start <= band[1])


def _steps_in(f: np.ndarray, values: np.ndarray, band: Band) -> Iterator[np.ndarray]:
    """The steps that overlap the band, each by the index of its lower row, a block at a time."""
    first = max(int(np.searchsorted(f, band[0] * (1 + _EDGE), "right")) - 1, 0)
    stop = min(int(np.searchsorted(f, band[1] * (1 - _EDGE))), len(f) - 1)
    if first < stop:
        for block in row_blocks(values[first:stop]):
            yield np.arange(first + block.start, min(first + block.stop, stop))


def _usual_step(f: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The median step around each, so that a change from a fine to a coarse sweep is no gap."""
    last = len(f) - 2
    around = np.abs(steps[:, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1))
    around = np.clip(last - np.abs(last - around), 0, last)  # mirrored at both ends
    return np.median(f[around + 1] - f[around], axis=1)


def _error(f: np.ndarray, values: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """How far the parabola through a third row lies from the straight line, halfway along each step.

    That is h^2 / 4 times the second divided difference. The row below and the row above give one estimate each,
    and the lesser counts, so that a corner is blamed on the step that holds it. Gains count relative to their size.
    """
    values = values.reshape(len(f), -1)
    low, high = f[steps, None], f[steps + 1, None]
    change = values[steps + 1] - values[steps]
    estimates = []
    for third in (steps - 1, steps + 2):
        exists = (third >= 0) & (third < len(f))
        row = np.where(exists, third, steps)
        at = np.where(exists, f[row], -1.0)[:, None]
        off_line = values[row] - values[steps] - change * (at - low) / (high - low)
        sag = np.abs(off_line / ((at - low) * (at - high))) * (high - low) ** 2 / 4
        estimates.append(np.where(exists[:, None], sag, np.inf))
    # Two rows alone show no curvature: they are trusted as far as they are alike.
    error = np.minimum(*estimates) if len(f) > 2 else np.abs(change) / 4
    size = np.maximum(1, np.maximum(np.abs(values[steps]), np.abs(values[steps + 1])))
    return (error / size).max(axis=1)
