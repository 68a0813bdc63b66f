"""Impedance along a taper. Places run from 0 to 1 in electrical length."""

import math

import numpy as np

_NODES = 32  # of the Gauss-Legendre rule for the profile's integral, whose integrand is smooth


def exponential_impedances(source: float, load: float, places: np.ndarray) -> np.ndarray:
    return source * (load / source) ** places


def klopfenstein_impedances(source: float, load: float, places: np.ndarray, cutoff: float) -> np.ndarray:
    """The equal-ripple taper whose pass band begins where it is `cutoff` radians long. Each end has a small step.

    By small reflections its response is cos(sqrt(theta^2 - cutoff^2)) / cosh(cutoff) times that of a bare step;
    the profile is that response's Fourier transform.
    """
    from scipy.special import i1

    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    x = 2 * places - 1
    root = cutoff * np.sqrt(1 - (x[:, None] * (nodes + 1) / 2) ** 2)
    shape = cutoff**2 / math.cosh(cutoff) * x / 2 * ((i1(root) / root) @ weights)
    return math.sqrt(source * load) * (load / source) ** (shape / 2)


def klopfenstein_cutoff(ratio: float, return_loss: float) -> float:
    """In radians at the lowest frequency: the shortest taper that holds this return loss at all higher ones."""
    return math.acosh(max(abs(math.log(ratio)) / 2 * 10 ** (return_loss / 20), 1.0))
