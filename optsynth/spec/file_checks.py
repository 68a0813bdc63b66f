"""Whether measured data can bear the goals: its range, its gaps, its terms, and its passivity."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from optsynth.elements.measured import REFERENCE, Measured, Noise
from optsynth.elements.sampling import gaps, interpolation_error, row_blocks
from optsynth.goals.goal import Goal
from optsynth.notices import Code, Notice
from optsynth.spec.faults import Place
from optsynth.spec.touchstone import MeasuredFile
from optsynth.spec.units import format_band, format_quantity
from optsynth.spec.unmeasured import Term, never_measured
from optsynth.spec.values import Band

_ENOUGH_POINTS = 5
_SPARSE_ERROR = 0.003  # in S: it moves a return loss of 20 dB by a quarter of a decibel
_DENSE_ERROR = 0.03  # among many points a smaller estimate may be the analyser's noise
_ROUNDING = 1e-6
_CALIBRATION_ERROR = 1.1  # |S| beyond this is gain


@dataclass(frozen=True)
class UsedFile:
    """Measured data at its place in the spec. `port`, from 0, is set for a load and not for a block."""

    data: Measured
    place: Place
    port: int | None = None

    @property
    def has_gain(self) -> bool:
        if self.port is not None:
            return False
        blocks = [self.data.s[block] for block in row_blocks(self.data.s)]
        is_one_way = any(np.abs(s - s.swapaxes(1, 2)).max() > 0.1 for s in blocks)
        most = 1 + _ROUNDING if is_one_way else _CALIBRATION_ERROR
        return any(np.abs(s).max() > most for s in blocks)

    @property
    def unmeasured(self) -> tuple[Term, ...]:
        """Of the terms that are in use: a load has only its own reflection."""
        terms = self.data.unmeasured if isinstance(self.data, MeasuredFile) else ()
        return tuple(term for term in terms if self.port is None or term == (self.port, self.port))

    @property
    def _values(self) -> np.ndarray:
        """The terms in use, as (frequency, row, column)."""
        own = slice(None) if self.port is None else slice(self.port, self.port + 1)
        return self.data.s[:, own, own]

    def bands(self, goals: Sequence[Goal]) -> list[Band]:
        """Where the goals need it. Stability does not depend on the ports."""
        return list(dict.fromkeys(g.band for g in goals if self.port is None or not g.measure.is_stability))

    def faults(self, goals: Sequence[Goal], band: Band | None, sweep: Band | None) -> Iterator[str]:
        """`band` is the spec's own, which counts where there are no goals."""
        data = self.data
        bands = self.bands(goals) if goals or not band else [band]
        for what, needed in [("the band", b) for b in bands] + [("the sweep", sweep)] * bool(sweep):
            if needed and not data.covers(*needed):
                yield (
                    f"{data.path.name} covers {format_band(data.span)}, but {what} is "
                    f"{format_band(needed)}; measured data is never extrapolated"
                )
                return
        if self.port is not None and self.unmeasured:
            yield _missing(f"{self.blanks}, so port {self.port + 1} is no load; measure from that port")
            return
        for needed in bands:
            if found := gaps(data.f, self._values, needed):
                yield _missing(f"{data.path.name} has no data {_too_wide(found[0], needed)}")
                return
        for low, high in bands if self.port is not None else ():
            inside, edges = slice(*np.searchsorted(data.f, (low, high))), np.array([low, high])
            f = np.append(edges, data.f[inside])
            at_edges = data.at(edges)[:, self.port, self.port]
            reflection = np.append(np.abs(at_edges), np.abs(self._values[inside]))
            if reflection.max() >= 1:
                yield (
                    f"{data.path.name} has |S| = {reflection.max():.4g} at "
                    f"{format_quantity(f[reflection.argmax()], 'Hz', 6)}, inside a goal's band: a load that "
                    "takes no power cannot be matched; check its calibration"
                )
                return
        for needed in {g.band for g in goals if g.measure.kind == "noise_figure" and self.port is None}:
            if data.noise is None and self.has_gain:
                yield f"{data.path.name} has gain but no noise data, which a noise_figure goal needs"
            elif data.noise is not None:
                yield from _noise_faults(data.noise, data.path.name, needed)

    @property
    def blanks(self) -> str:
        """The start of a message on the terms that are missing."""
        return f"{self.data.path.name}: {never_measured(self.unmeasured)} (zero, or a floor, on every row)"

    def warnings(self, goals: Sequence[Goal], sweep: Band | None) -> Iterator[str]:
        data, name, values = self.data, self.data.path.name, self._values
        if isinstance(data, MeasuredFile):
            yield from data.warnings
        if self.unmeasured:
            yield f"{self.blanks}; in the plots and the written response, whatever rests on that is not real"
        largest = np.concatenate([np.abs(values[block]).max(axis=(1, 2)) for block in row_blocks(values)])
        above = data.f[largest > 1 + _ROUNDING]
        if len(above) and not self.has_gain:
            yield (
                f"{name}: |S| exceeds 1 (up to {largest.max():.4g}) at {len(above)} of its points, "
                f"{format_band((above[0], above[-1]))}; check its calibration"
            )
        for low, high in self.bands(goals):
            inside = int(np.sum((data.f >= low * (1 - 1e-9)) & (data.f <= high * (1 + 1e-9))))
            error = interpolation_error(data.f, values, (low, high))
            if error > (_SPARSE_ERROR if inside < _ENOUGH_POINTS else _DENSE_ERROR):
                yield (
                    f"{name} has {inside or 'no'} point{'s' * (inside != 1)} in {format_band((low, high))}; "
                    f"between its points S is interpolated, and may be off by {error:.1g}"
                )
        if sweep and (found := gaps(data.f, values, sweep)):
            yield (
                f"{name} has no data {_between(found[0])}; there the plots and the written response are "
                "not real"
            )


def _noise_faults(noise: Noise, name: str, needed: Band) -> Iterator[str]:
    span = float(noise.f[0]), float(noise.f[-1])
    values = np.stack([noise.least_factor, noise.best_reflection, noise.resistance / REFERENCE], axis=1)
    if needed[0] < span[0] * (1 - 1e-9) or needed[1] > span[1] * (1 + 1e-9):
        yield (
            f"the noise data of {name} cover {format_band(span)}, but the "
            f"noise_figure goal's band is {format_band(needed)}"
        )
    elif found := gaps(noise.f, values, needed):
        yield _missing(f"{name} has no noise data {_too_wide(found[0], needed)}")


def _missing(cause: str) -> str:
    return Notice(Code.MISSING_DATA, cause)


def _between(gap: Band) -> str:
    return f"between {format_quantity(gap[0], 'Hz')} and {format_quantity(gap[1], 'Hz')}"


def _too_wide(gap: Band, needed: Band) -> str:
    return (
        f"{_between(gap)}, a gap too wide to interpolate, but it is needed at {format_band(needed)}; "
        "use a file with points there, or keep the goals' bands out of the gap"
    )
