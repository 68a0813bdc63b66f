"""Arrays of vectors in the plane of the copper, with x and y on the last axis."""

import numpy as np


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Positive if b points to the left of a."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def norm(a: np.ndarray) -> np.ndarray:
    return np.sqrt(dot(a, a))


def left_of(a: np.ndarray) -> np.ndarray:
    """Turned a quarter anticlockwise."""
    return a[..., ::-1] * [-1, 1]


def outer(a: np.ndarray) -> np.ndarray:
    return a[..., :, None] * a[..., None, :]


def sides_of(corners: np.ndarray) -> np.ndarray:
    """The step from each corner of a polygon to its next."""
    return np.roll(corners, -1, axis=-2) - corners
