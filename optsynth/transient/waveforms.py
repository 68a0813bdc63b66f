"""Step and pulse responses, by the inverse Fourier transform of the ports' voltages.

The generator's edge is Gaussian, which ends the spectrum without ringing. A spectrum in steps of Δf gives a response
that repeats after 1 / Δf, so the steps are halved until that no longer changes it.
"""

from dataclasses import dataclass
from math import log, pi, sqrt
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from optsynth.errors import SpecError
from optsynth.network.validity import range_warnings
from optsynth.phrases import format_hertz
from optsynth.result import Result
from optsynth.spec.units import format_quantity
from optsynth.transient.spectrum import PortVoltages

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RISE_IN_SIGMAS = 2.5631  # from 10 to 90 % of a Gaussian edge
_BANDWIDTH = _RISE_IN_SIGMAS * sqrt(log(1e3) / 2) / pi  # over the rise time: there its spectrum is 60 dB down
_USUAL_RISE = 0.7  # periods of the sweep's highest frequency, of which such an edge still holds a fifth
_FEWEST_POINTS, _MOST_POINTS = 2**8, 2**16
_PADDING = 7  # gives 24 samples to an edge
# Of the largest voltage, for the transform; of a port's own, for the plot's end.
_SETTLED, _STILL = 1e-3, 1e-2
_LEAD = 2  # rise times before the edge's middle
_EARLY = 0.02  # volts before the edge, which no stable and causal circuit gives


@dataclass(frozen=True, eq=False, repr=False)
class Waveforms:
    """The voltage across each port as (time, port), and the generator's own `source`, at the times `t`.

    Time 0 is the middle of the generator's first edge. Public are these three, `rise`, `warnings` and `plot`.
    """

    title: str
    t: np.ndarray
    source: np.ndarray
    voltages: np.ndarray
    rise: float
    warnings: tuple[str, ...]

    def plot(self) -> "Figure":
        """As a matplotlib figure, made through pyplot."""
        from matplotlib import pyplot

        from optsynth.transient.files import draw

        return draw(self, pyplot.figure())

    def __repr__(self) -> str:
        return f"<Waveforms {self.title!r}>"


class Generator(NamedTuple):
    """One volt behind the termination of `port`, from 1. Without a `width` it is a step."""

    port: int = 1
    rise: float | None = None
    width: float | None = None


class _Step(NamedTuple):
    t: np.ndarray
    voltages: np.ndarray

    def at(self, t: np.ndarray) -> np.ndarray:
        return np.stack([np.interp(t, self.t, column) for column in self.voltages.T], axis=1)


def respond(result: Result, generator: Generator, duration: float | None, state: int) -> Waveforms:
    from scipy.special import ndtr

    _check(result, generator, duration, state)
    circuit, width = PortVoltages(result.netlist, result.problem), generator.width
    rise = _choose_rise(generator.rise, float(result.f[-1]), circuit.top)
    step, is_settled = _settle(circuit, generator.port - 1, state, rise, duration or 0.0)
    end = duration or _settling_time(step, rise) + (width or 0.0)
    interval = max(step.t[1] - step.t[0], end / (_MOST_POINTS * _PADDING))
    t = interval * np.arange(round(-_LEAD * rise / interval), round(end / interval) + 1)
    voltages, source = step.at(t), ndtr(t * _RISE_IN_SIGMAS / rise)
    if width:
        voltages, source = voltages - step.at(t - width), source - ndtr((t - width) * _RISE_IN_SIGMAS / rise)
    warnings = [*circuit.doubts, *_describe_doubts(result, step, rise, is_settled)]
    shape = f"pulse of {format_quantity(width, 's')}" if width else "step"
    title = f"{result.spec.name}: 1 V {shape} behind port {generator.port}, rise time {format_quantity(rise, 's')}"
    return Waveforms(title, t, source, voltages, rise, tuple(warnings))


def _check(result: Result, generator: Generator, duration: float | None, state: int) -> None:
    ports = result.netlist.ports
    if not 1 <= generator.port <= ports:
        raise SpecError(f"port: must be from 1 to {ports}, not {generator.port}")
    if state not in (1, 2):
        raise SpecError(f"state: must be 1 or 2, not {state}")
    for name, value in (("rise", generator.rise), ("width", generator.width), ("duration", duration)):
        if value is not None and not 0 < value < np.inf:
            raise SpecError(f"{name}: must be a time above 0 s, not {value:g} s")


def _choose_rise(given: float | None, highest: float, top: float) -> float:
    """`highest` is the sweep's last frequency, and `top` that of the circuit's files."""
    least = _BANDWIDTH / top
    if given is None and highest <= 0:
        raise SpecError("rise: is needed, since the spec has no frequency above 0 Hz")
    if given is None:
        return float(f"{max(_USUAL_RISE / highest, 1.05 * least):.2g}")
    if given < least:
        raise SpecError(
            f"rise: the circuit's files end at {format_hertz(top)}, so it must be at least "
            f"{format_quantity(1.005 * least, 's', 3)}"
        )
    return given


def _settle(circuit: PortVoltages, port: int, state: int, rise: float, least: float) -> tuple[_Step, bool]:
    """The step response, for `least` seconds or more, and whether a finer spectrum would leave it as it is."""
    top, count = _BANDWIDTH / rise, _FEWEST_POINTS
    while count < _MOST_POINTS // 2 and count / (2 * top) < least:
        count *= 2
    f = np.linspace(0, top, count + 1)
    spectrum = circuit.at(f, port, state)
    step = _transform(f, spectrum, rise)
    while len(f) <= _MOST_POINTS:
        between = (f[1:] + f[:-1]) / 2
        places = np.arange(1, len(f))
        f, spectrum = (
            np.insert(f, places, between),
            np.insert(spectrum, places, circuit.at(between, port, state), 0),
        )
        coarse, step = step, _transform(f, spectrum, rise)
        change = np.abs(step.voltages - coarse.at(step.t)).max()
        if change < _SETTLED * np.abs(step.voltages).max():
            return step, True
    return step, False


def _transform(f: np.ndarray, spectrum: np.ndarray, rise: float) -> _Step:
    import skrf

    edge = np.exp(-2 * (pi * f * rise / _RISE_IN_SIGMAS) ** 2)
    networks = (skrf.Network(f=f, s=column * edge, f_unit="Hz") for column in spectrum.T)
    steps = [network.step_response(window=None, pad=_PADDING * len(f)) for network in networks]
    return _Step(steps[0][0], np.stack([voltage for _, voltage in steps], axis=1))


def _settling_time(step: _Step, rise: float) -> float:
    """With a quarter more, so that the plot shows the level at which it stays."""
    peaks = np.abs(step.voltages).max(axis=0)
    still = np.maximum(_STILL * peaks, 2 * _SETTLED * peaks.max())
    away = (np.abs(step.voltages - step.voltages[-1]) > still).any(axis=1)
    return 1.25 * float(step.t[away].max(initial=0.0)) + 2 * _LEAD * rise


def _describe_doubts(result: Result, step: _Step, rise: float, is_settled: bool) -> list[str]:
    found = []
    if not is_settled:
        found.append(
            f"The response has not settled after {format_quantity(step.t[-1], 's', 2)}, so its levels may be off. "
            "A longer rise time reaches further."
        )
    elif (early := np.abs(step.voltages[step.t < -_LEAD * rise]).max()) > _EARLY:
        found.append(
            f"The response reaches {early:.2g} V before its cause: the circuit is unstable between these "
            "terminations, or a part's data are not causal."
        )
    if result.problem.correction:
        found.append("This is the circuit model as fitted to the fields, without their stray coupling.")
    # From 1 / rise on, the edge's spectrum is under 5 %.
    reached = 1 / rise
    outside = range_warnings(result.netlist, result.problem.board, (reached, reached))
    return found + [f"The edge reaches {format_hertz(reached, 2)}. {text}" for text in outside]
