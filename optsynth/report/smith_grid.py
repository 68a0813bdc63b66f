"""The lines and labels that every Smith chart has."""

import numpy as np

_LINES = (0.2, 0.5, 1.0, 2.0, 5.0)  # the normalised resistances and reactances of the grid
# From nearly minus infinity to infinity, in steps that lie evenly on a circle of the chart.
_ALONG = np.tan(np.linspace(-1, 1, 101) * (np.pi / 2 - 1e-6))
_OFF_THE_AXIS = 0.045j - 0.05  # a resistance's label stands above and left of its crossing
_OFF_THE_RIM = 1.085


def reflection_of(z: np.ndarray | complex) -> np.ndarray:
    return np.asarray((z - 1) / (z + 1))


def smith_grid() -> tuple[np.ndarray, ...]:
    """Lines of constant resistance, the rim first, and of constant reactance."""
    circles = [r + 1j * (1 + r) * _ALONG for r in (0, *_LINES)]
    arcs = [_ALONG[_ALONG >= -1e-9] * max(x, 1) + 1j * x * side for x in (0, *_LINES) for side in (1, -1)]
    return tuple(map(reflection_of, circles + arcs[1:]))


def smith_labels() -> tuple[tuple[complex, str], ...]:
    along = [(complex(reflection_of(r)) + _OFF_THE_AXIS, f"{r:g}") for r in _LINES if r != 1]
    rim = [
        (complex(reflection_of(1j * x * side)) * _OFF_THE_RIM, f"{sign}j{x:g}")
        for x in _LINES
        for side, sign in ((1, ""), (-1, "−"))
    ]
    return (*along, *rim)
