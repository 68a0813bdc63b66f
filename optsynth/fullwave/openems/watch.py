"""One solver run as seen from outside: its probe files, and whether their spectra have settled."""

import itertools
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from optsynth.errors import ToolError
from optsynth.fullwave.openems.scene import RESISTANCE, Pulse, Scene, to_xml
from optsynth.fullwave.openems.spectra import Record, spectrum
from optsynth.lines.base import C0

SETTLED = 1e-3  # change of any response, relative to the incident wave, over the last checks
LENIENCE = 50  # above the frequencies that matter, where a sharp resonance may ring on for a long time
WATCHED_POINTS = 2001
CHECKS = 3
CHECK_RATIO = 1.1  # of the record's length from one check to the next
MOST_PERIODS = 200  # of the pulse's centre frequency


class Responses(NamedTuple):
    """Spectra per incident wave, as (frequency, probe)."""

    voltage: np.ndarray
    current: np.ndarray
    loop_current: np.ndarray


class Run:
    """A scene driven at one terminal.

    It is judged at fixed lengths of record, so the result does not depend on when the files were looked at.
    """

    def __init__(
        self, scene: Scene, driven: int, band: tuple[float, float], exact_to: float = np.inf
    ) -> None:
        self.scene, self.driven = scene, driven
        crossing = _crossing_time(scene)
        self.pulse = Pulse.covering(*band, crossing)
        self.change = np.inf  # over the last checks
        self.fraction = 0.0  # a guess at how much is done
        self._f = np.linspace(*band, WATCHED_POINTS)
        self._weights = np.where(self._f <= exact_to, 1.0, 1 / LENIENCE)[:, None]
        self._earliest = self.pulse.duration + crossing
        self._latest = 10 * self._earliest + MOST_PERIODS / self.pulse.centre
        self._record = Record(np.zeros((0, 0)), np.zeros(0), 0.0)  # as of the last check
        self._history: list[np.ndarray] = []

    def input_file(self) -> bytes:
        return to_xml(self.scene, self.driven, self.pulse)

    def finished(self, folder: Path) -> bool:
        """Read what the solver has written so far, and say whether that is enough."""
        record = read_record(folder, self.scene.probes)
        if record is None:
            return False
        first_due = self._earliest / record.step
        self.fraction = max(self.fraction, 0.3 * min(len(record.samples) / first_due, 1))
        while (due := int(max(first_due, len(self._record.samples) * CHECK_RATIO)) + 2) <= len(
            record.samples
        ):
            self._check(record.first(due))
            if self.change < SETTLED or due * record.step > self._latest:
                self.fraction = 1.0
                return True
        return False

    def responses(self, f: np.ndarray) -> Responses:
        count = len(self.scene.terminals)
        voltage, current, loops = np.split(self._spectra(f), [count, 2 * count], axis=1)
        return Responses(voltage, current / RESISTANCE, loops / RESISTANCE)

    def _spectra(self, f: np.ndarray) -> np.ndarray:
        spectra = spectrum(self._record, f, self.pulse.duration)
        incident = (spectra[:, self.driven] + spectra[:, len(self.scene.terminals) + self.driven]) / 2
        return spectra / incident[:, None]

    def _check(self, record: Record) -> None:
        if not np.isfinite(record.samples).all() or not record.samples.any():
            raise ToolError("openEMS gave no usable signals: the run was unstable, or its source was lost")
        self._record = record
        self._history = [*self._history[1 - CHECKS :], self._spectra(self._f)]
        if len(self._history) == CHECKS:
            self.change = float((np.abs(np.array(self._history) - self._history[-1]) * self._weights).max())
            settling = np.log(self.change + SETTLED) / np.log(SETTLED)
            self.fraction = max(self.fraction, 0.3 + 0.65 * float(settling))


def read_record(folder: Path, probes: list[list[str]]) -> Record | None:
    """The complete lines of the probe files, currents times `RESISTANCE`; None while there are too few."""
    tables = {}
    for name in itertools.chain(*probes):
        path = folder / name
        lines = path.read_text().split("\n")[:-1] if path.exists() else []
        rows = [line for line in lines if not line.startswith("%")]
        if len(rows) < 2:
            return None
        tables[name] = np.loadtxt(rows) * [1, RESISTANCE if name.startswith("i") else 1]
    count = min(map(len, tables.values()))
    samples = np.array([sum(tables[name][:count, 1] for name in names) for names in probes]).T
    first, second = np.array([tables[names[0]][:2, 0] for names in probes]).T
    return Record(samples, first, float(second[0] - first[0]))


def _crossing_time(scene: Scene) -> float:
    """A record shorter than this can look settled only because the wave has not yet arrived."""
    left, bottom, right, top = scene.metal.bounds
    winding = shapely.length(shapely.get_parts(scene.metal)).max() / 2
    return float(max(np.hypot(right - left, top - bottom), winding) * np.sqrt(scene.er) / C0)
