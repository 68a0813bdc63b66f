"""From a prototype's g1 to g(n+1) to the elements of a filter.

Impedances are multiples of the source's, angles are in degrees, and `width` is the fractional bandwidth.
Equation numbers are those of Fooks and Zakarevicius (9.x) and of Skrivervik (7.x).
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

FilterType = Literal["lowpass", "highpass", "bandpass", "bandstop"]

_LONGEST_SINE = 0.85  # of a stepped section: nearer to 90 degrees, a line adds length but no reactance
_LEAST_LEFT = 0.25  # of a prototype's element, however much its neighbours' ends supply
_LEAST_REACTANCE = 0.1  # of the ports' level: an inverter near 1 still gets a finite capacitor
_NOTCH_ROUNDS = 8  # of a fixed-point iteration that gains about a digit in each
# Newton's method for equal ripple, on the logarithms of the impedances.
_NEWTON_STEPS = 40
_NUDGE = 1e-7  # for the finite differences: about the root of the rounding error
_FREE_DIRECTION = 1e-4  # a singular value below this share of the largest is one of Kuroda's identities
_LONGEST_STEP = 0.25  # so that it stays near its start, where the impedances can be built
_CONVERGED = 1e-6


class LadderArm(NamedTuple):
    """One arm of a ladder, as the reactances of its parts at the edge or centre frequency."""

    shunt: bool
    inductor: float | None
    capacitor: float | None
    parallel: bool = False


def ladder(g: Sequence[float], shape: FilterType, shunt_first: bool, width: float = 1.0) -> list[LadderArm]:
    """The prototype under the frequency transformations (7.114) to (7.119)."""
    arms = []
    for index, value in enumerate(g[:-1]):
        shunt = shunt_first == (index % 2 == 0)
        size = value * {"bandpass": 1 / width, "bandstop": width}.get(shape, 1.0)
        reactance = 1 / size if shunt else size
        if shape in ("bandpass", "bandstop"):
            arms.append(LadderArm(shunt, reactance, reactance, shunt == (shape == "bandpass")))
        elif shunt == (shape == "lowpass"):
            arms.append(LadderArm(shunt, None, reactance))
        else:
            arms.append(LadderArm(shunt, reactance, None))
    return arms


def stepped_angles(g: Sequence[float], low: float, high: float, low_first: bool) -> list[float]:
    """Lines of low and high impedance, each less what the ends of its neighbours supply: (9.15) to (9.18)."""
    scales = [low if low_first == (index % 2 == 0) else 1 / high for index in range(len(g) - 1)]

    def angles(values: Sequence[float]) -> list[float]:
        return [
            math.asin(min(value * scale, _LONGEST_SINE)) for value, scale in zip(values, scales, strict=True)
        ]

    ends = [0.0, *(s * math.tan(angle / 2) for s, angle in zip(scales, angles(g[:-1]), strict=True)), 0.0]
    rest = [
        max(value - ends[index] - ends[index + 2], _LEAST_LEFT * value) for index, value in enumerate(g[:-1])
    ]
    return [math.degrees(angle) for angle in angles(rest)]


def open_stubs(g: Sequence[float], angle: float) -> list[float]:
    """Impedances of stub, line, stub, ..., all `angle` long at the edge of the pass band.

    Richards' transformation (7.120) makes each element a stub. Lines brought in from both ports by Kuroda's
    identities then turn the series stubs into shunt ones.
    """
    order, scale = len(g) - 1, math.tan(math.radians(angle))
    middle = order // 2

    def half(values: Sequence[float], port: float) -> list[float]:
        """From a port to the middle stub, next to which the prototype has a series element."""
        series = [(len(values) - index) % 2 == 1 for index in range(len(values))]
        stubs = [v / scale if is_series else scale / v for v, is_series in zip(values, series, strict=True)]
        lines: list[float] = []
        for reach in range(len(values), 0, -1):
            line = port
            for index in range(reach):
                total = line + stubs[index]
                if series[index]:
                    stubs[index], line = line * total / stubs[index], total
                else:
                    stubs[index], line = line * line / total, line * stubs[index] / total
                series[index] = not series[index]
            lines.insert(0, line)
        return [impedance for pair in zip(stubs, lines, strict=True) for impedance in pair]

    after = g[middle + 1 : -1][::-1]
    load = 1 / g[-1] if len(after) % 2 else g[-1]
    return [*half(g[:middle], 1.0), scale / g[middle], *half(after, load)[::-1]]


def shorted_stubs(g: Sequence[float], angle: float, inner: float = 1.0) -> list[float]:
    """Impedances of stub, line, stub, ..., all `angle` long at the lower edge of the pass band.

    A line is an inverter with a shorted stub at each end. Each is made so that it has the image admittance of
    its part of the prototype at the centre and at the edges. For narrow bands that tends to (7.144); for wide
    ones the ripple grows.
    `inner`, up to 1, scales the admittances inside the filter.
    """
    order, slope = len(g) - 1, math.tan(math.radians(angle))
    if order == 1:
        return [1 / (g[0] * slope)]
    half = inner * g[0]
    nodes = [g[0], *[2 * half] * (order - 2), g[-2] * g[-1]]
    lines = [math.sqrt(nodes[k] * nodes[k + 1] / (g[k] * g[k + 1])) for k in range(order - 1)]
    shares = [math.hypot(line, half * slope) - line for line in lines]
    stubs = [sum(pair) for pair in pairwise([(nodes[0] - half) * slope, *shares, (nodes[-1] - half) * slope])]
    return [1 / y for pair in zip(stubs, [*lines, 1.0], strict=True) for y in pair][:-1]


def sparse_stubs(g: Sequence[float], angle: float) -> list[float]:
    """Roughly, a shorted stub for each shunt element and a line of twice its `angle` for each series one.

    An endless row of such stubs, in which g is 2, cuts off where their admittance is 2 tan^2 of their angle.
    """
    stub = 1 / math.tan(math.radians(angle)) ** 2
    return [1.0 if index % 2 else stub / value for index, value in enumerate(g[:-1])]


def equal_ripple_stubs(start: Sequence[float], angle: float, ripple: float, stretch: int) -> list[float]:
    """The row of shorted stubs and lines near `start` whose pass band has exactly this ripple.

    The lines are `stretch` times as long as the stubs. All the stubs together make one zero of transmission at
    0 Hz, and each stub's length of line adds a ripple, so |S11 / S21| is known beforehand and is fitted.
    """
    edge, lines = math.radians(angle), stretch * (len(start) // 2)
    turns = np.linspace(0, math.pi / 2, 4 * lines + 6)[:-1]
    theta = np.arccos(math.cos(edge) * np.cos(turns))
    wanted = np.cos(np.arccos(np.minimum(math.tan(edge) / np.tan(theta), 1)) + lines * turns)
    wanted *= math.sqrt(10 ** (ripple / 10) - 1)
    cos, sin, size = np.cos(stretch * theta), np.sin(stretch * theta), len(start) // 2 + 1

    def mirrored(half: np.ndarray) -> np.ndarray:
        return np.exp(np.concatenate([half, half[-2::-1]]))

    def misses(halves: np.ndarray) -> np.ndarray:
        a, b, c, d = 1.0, 0.0, 0.0, 1.0  # the chain matrix [[a, jb], [jc, d]]
        for index, z in enumerate(mirrored(halves)[:, :, None]):
            if index % 2:
                a, b = a * cos - b * sin / z, a * z * sin + b * cos
                c, d = c * cos + d * sin / z, d * cos - c * z * sin
            else:
                a, c = a + b / (z * np.tan(theta)), c - d / (z * np.tan(theta))
        return np.asarray((b - c) / 2 - wanted)

    half = np.log(start[:size])
    for _ in range(_NEWTON_STEPS):
        miss, *nudged = misses(half[:, None] + _NUDGE * np.eye(size, size + 1, 1))
        # Kuroda's identities leave some directions free; the least step takes none of them.
        jacobian = (np.array(nudged) - miss).T / _NUDGE
        step = np.linalg.lstsq(jacobian, -miss, rcond=_FREE_DIRECTION)[0]
        half = half + step / max(1.0, np.abs(step).max() / _LONGEST_STEP)
        if np.abs(step).max() < _CONVERGED:
            break
    return [float(z) for z in mirrored(half)]


def inverters(g: Sequence[float], width: float, slope: float = math.pi / 2) -> list[float]:
    """J01 to J(n,n+1) over the admittances that they join: (9.28) to (9.30).

    The resonators' susceptance `slope` is pi / 2 for half a wave and pi / 4 for a shorted quarter.
    """
    nodes = [1.0, *(slope * width / value for value in g[:-1]), 1 / g[-1]]
    return [math.sqrt(a * b) for a, b in pairwise(nodes)]


def coupled_modes(inverter: float) -> tuple[float, float]:
    """The even and odd impedances of the quarter-wave pair that acts as this inverter: (9.31), (9.32)."""
    return 1 + inverter + inverter**2, 1 - inverter + inverter**2


def series_coupling(inverter: float, near: float, far: float) -> tuple[float, float]:
    """The reactance of the series capacitor that passes as much as this inverter between two resistances.

    Also the angle by which it shortens a resonator of the impedance `near`.
    """
    square = near * far * (inverter + 1 / inverter) ** 2 - (near + far) ** 2
    reactance = math.sqrt(max(square, _LEAST_REACTANCE**2 * near * far))
    return reactance, math.degrees(math.atan2(reactance, far - near) - math.atan2(reactance, far + near)) / 2


def notch_widths(g: Sequence[float], width: float) -> list[float]:
    """The fractional 3 dB width of each resonator alone, for resonators a quarter wave apart on one line."""
    return [value * width / 2 for value in g[:-1]]


def notch_coupling(width: float) -> float:
    """The voltage coupling of a shorted quarter-wave resonator whose notch has this 3 dB width: (9.46).

    An open half-wave resonator, coupled over half its length, makes a notch half as wide.
    """
    detuning = min(width, 1.0) * math.pi / 4
    return math.sqrt(2 * math.sin(detuning) / (2 * math.sin(detuning) + math.cos(detuning) ** 2))


def notch_branch(width: float) -> tuple[float, float]:
    """The reactance of a capacitor and the angle of the open stub behind it, for a notch of this 3 dB width."""
    # The branch's reactance slope, (angle (1 + x^2) + x) / 2, has to be 1 / (2 width).
    angle = math.pi
    for _ in range(_NOTCH_ROUNDS):
        reactance = max(math.sqrt(max(1 + 4 * angle * (1 / width - angle), 0.0)) - 1, 1.0) / (2 * angle)
        angle = math.pi / 2 + math.atan(reactance)
    return reactance, math.degrees(angle)
