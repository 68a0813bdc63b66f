"""Exact matches at one frequency, and the Bode-Fano limit on matches over a band."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from optsynth.families.targets import Band
from optsynth.network.terminations import Load, Rlc, Termination

_GOOD_FIT = 0.05  # in reflection: an R, L, C model this close says something about the measured load
_FIT_POINTS = 41
_FIT_RANGE = 1000.0  # of frequencies: towards 0 Hz, a series capacitor would outweigh all else


def l_sections(source: complex, load: complex, shunt_at_load: bool) -> list[tuple[float, float]]:
    """Each (series reactance, shunt susceptance) that matches the load to the source; none or two."""
    beside, beyond = (1 / load, source) if shunt_at_load else (1 / source, load)
    square = beside.real / beyond.real - beside.real**2
    if square < 0:
        return []
    totals = (sign * math.sqrt(square) for sign in (1, -1))
    return [(-(1 / complex(beside.real, b)).imag - beyond.imag, b - beside.imag) for b in totals]


def single_stubs(z0: float, load: complex, line: float) -> list[tuple[float, float]]:
    """Each (degrees of line from the load, shunt susceptance there in siemens) that matches the load to z0."""
    square = _circle(1 / load, 1 / line) / z0 - line**-2 - z0**-2
    roots = (math.sqrt(square), -math.sqrt(square)) if square >= 0 else ()
    return [(_degrees_between(load, 1 / complex(1 / z0, b), line), -b) for b in roots]


def double_stubs(z0: float, load: complex, spacing: float) -> list[tuple[float, float]]:
    """Each (susceptance at the load, susceptance `spacing` degrees before it), in siemens, that matches to z0.

    There is none if the load's conductance is above `most_conductance`.
    """
    y, theta = z0 / load, math.radians(spacing)
    square = y.real * (most_conductance(spacing) - y.real)
    if square < 0 or abs(math.sin(theta)) < 1e-6:
        return []
    totals = (1 / math.tan(theta) + sign * math.sqrt(square) for sign in (1, -1))
    return [
        ((b - y.imag) / z0, -(1 / seen_through(z0 / complex(y.real, b), z0, spacing)).imag) for b in totals
    ]


def most_conductance(spacing: float) -> float:
    """That two stubs this many degrees apart can match, normalised to the line between them."""
    return 1 / max(math.sin(math.radians(spacing)) ** 2, 1e-12)


def series_lines(wanted: complex, load: complex) -> list[tuple[float, float]]:
    """The (impedance, degrees) of the line that turns the load into the wanted impedance, if one does."""
    rise = wanted.real - load.real
    square = (load.real * abs(wanted) ** 2 - wanted.real * abs(load) ** 2) / rise if rise else 0.0
    return [(math.sqrt(square), _degrees_between(load, wanted, math.sqrt(square)))] if square > 0 else []


def two_lines(z0: float, load: complex, first: float, second: float) -> list[tuple[float, float]]:
    """Each pair of lengths in degrees with which lines of these impedances, from the source on, match to z0."""
    near, far = _circle(z0, first), _circle(load, second)
    real = (first**2 - second**2) / (near - far) if near != far else 0.0
    square = near * real - first**2 - real**2
    joints = [complex(real, sign * math.sqrt(square)) for sign in (1, -1)] if square >= 0 else []
    return [(_degrees_between(joint, z0, first), _degrees_between(load, joint, second)) for joint in joints]


def quarter_waves(z0: float, load: complex) -> list[tuple[float, float]]:
    """(Impedance of a quarter-wave line, degrees of z0 between it and the load): voltage maximum, then minimum."""
    size, angle = cmath.polar((load - z0) / (load + z0))
    root = math.sqrt((1 + size) / max(1 - size, 1e-9))
    return [(z0 * root, math.degrees(angle) / 2 % 180), (z0 / root, (math.degrees(angle) / 2 + 90) % 180)]


def seen_through(load: complex, line: float, degrees: float) -> complex:
    """The impedance at the input of a lossless line of this impedance and length."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return line * (load * cos + 1j * line * sin) / (line * cos + 1j * load * sin)


def _circle(z: complex, line: float) -> float:
    """What stays the same along a line: every impedance on it has |z|^2 + line^2 = this times its real part."""
    return (abs(z) ** 2 + line**2) / z.real


def _degrees_between(load: complex, seen: complex, line: float) -> float:
    turn = cmath.phase((load - line) / (load + line)) - cmath.phase((seen - line) / (seen + line))
    return math.degrees(turn) / 2 % 180


def stub_angle(susceptance: float, end: str) -> float:
    """Degrees of an open or shorted stub with this susceptance, normalised to its own admittance."""
    return (math.degrees(math.atan(susceptance)) + (90 if end == "short" else 0)) % 180


def bode_fano(load: Rlc, bands: Sequence[Band]) -> float:
    """In dB: the return loss that no lossless network can exceed across all of these separate bands."""
    edges = 2 * np.pi * np.maximum(bands, 1e-3)
    width, inverse_width = float(np.diff(edges).sum()), float(-np.diff(1 / edges).sum())
    rc = load.capacitance and load.resistance * load.capacitance
    lr = load.inductance and load.inductance / load.resistance
    blocks_highs, blocks_lows = (rc, lr) if load.parallel else (lr, rc)
    nepers = [math.inf]
    if blocks_highs and width:
        nepers.append(math.pi / (blocks_highs * width))
    if blocks_lows and width:
        nepers.append(math.pi * blocks_lows / inverse_width)
    return 20 / math.log(10) * min(nepers)


def equivalent_circuit(port: Termination, band: Band) -> Rlc | None:
    """The port's own R, L, C model, or the one that fits a measured load closely over this band."""
    if not isinstance(port, Load) or band[0] == band[1]:
        return port if isinstance(port, Rlc) else None
    f = np.linspace(max(band[0], band[1] / _FIT_RANGE), band[1], _FIT_POINTS)
    z, centre, fits = port.impedance(f), f.mean(), []
    for parallel, immittance in ((False, z), (True, 1 / z)):
        rising, falling = np.linalg.lstsq(np.column_stack([f / centre, -centre / f]), immittance.imag)[0]
        real, omega = float(immittance.real.mean()), 2 * np.pi * centre
        if min(rising, falling, real) > 0:
            stores = (float(rising / omega), float(1 / (falling * omega)))
            model = Rlc(True, 1 / real, *stores[::-1]) if parallel else Rlc(False, real, *stores)
            fitted = model.impedance(f)
            fits.append((float(np.abs((fitted - z) / (fitted + z.conj())).max()), model))
    error, best = min(fits, key=lambda fit: fit[0], default=(math.inf, None))
    return best if error < _GOOD_FIT else None
