"""One-bit phase shifters (Fooks and Zakarevicius, section 12.4). Shifts are in degrees."""

import math


def loaded_line(z0: float, shift: float) -> tuple[float, float]:
    """Impedances of the quarter-wave line, and of the eighth-wave stubs whose ends are switched to ground."""
    half = math.radians(shift) / 2
    return z0 * math.cos(half), z0 / math.tan(half)


def switched_stubs(z0: float, shift: float) -> tuple[float, float]:
    """Degrees of a z0 line, and the reactance of the open stubs that are switched on to its ends to delay it."""
    return 90 - shift / 2, z0 / (2 * math.tan(math.radians(shift) / 2))


def compensating_stub(z0: float, shift: float) -> float:
    """Impedance of the two shorted quarter-wave stubs that give the shorter path the longer one's phase slope."""
    return 90 * z0 / shift
