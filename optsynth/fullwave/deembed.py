"""From voltages and currents at the launchers to S at the reference planes, by short-open calibration.

A feed joined to its mirror image, driven evenly and oddly, is the feed ending in a perfect open and a perfect
short. With the current in that short, reciprocity gives the feed's whole chain matrix. The current at the plane
is then the strip's true current, and the voltage is whatever carries the right power with it: the power-current
definition of impedance, which the line models use too.

All matrices are (frequency, conductor, excitation), and currents flow towards the circuit.
"""

import numpy as np


def feed_chain(voltage: np.ndarray, current: np.ndarray, plane_current: np.ndarray) -> np.ndarray:
    """[[A, B], [C, D]] of n feeds, as (2, 2, frequency, n, n), from a bare line driven at each near end.

    `voltage` and `current` have the rows of the n near launchers, then those of the far ones.
    """
    (v_near, v_far), (i_near, i_far) = np.split(voltage, 2, axis=1), np.split(current, 2, axis=1)
    per_short_current = np.linalg.inv(2 * plane_current)
    b, d = (v_near - v_far) @ per_short_current, (i_near - i_far) @ per_short_current
    v_open, i_open = v_near + v_far, i_near + i_far
    per_open_voltage = np.linalg.inv(v_open.mT @ d - i_open.mT @ b).mT  # as A'D - C'B = 1
    return np.array([[v_open @ per_open_voltage, b], [i_open @ per_open_voltage, d]])


def deembed(voltage: np.ndarray, current: np.ndarray, chain: np.ndarray, z0: float) -> np.ndarray:
    """S in `z0` of what lies behind feeds with this chain matrix."""
    incident, reflected = waves_at_planes(voltage, current, chain, z0)
    return reflected @ np.linalg.inv(incident)


def waves_at_planes(
    voltage: np.ndarray, current: np.ndarray, chain: np.ndarray, z0: float
) -> tuple[np.ndarray, np.ndarray]:
    """The incident and the reflected waves in `z0`, in roots of watts."""
    (a, b), (c, d) = chain
    v, i = d.mT @ voltage - b.mT @ current, a.mT @ current - c.mT @ voltage
    return (v + z0 * i) / (2 * np.sqrt(z0)), (v - z0 * i) / (2 * np.sqrt(z0))
