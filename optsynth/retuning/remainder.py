"""What a measurement holds beyond the fit, at the circuit's own ports. The next board will have it too."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from optsynth.goals.analysis import Analysis
from optsynth.goals.correction import Correction
from optsynth.goals.response import Response, SolveOptions, conditions_at, terminate
from optsynth.goals.verdict import GoalResult, judge
from optsynth.result import Result
from optsynth.retuning.bench import Bench
from optsynth.retuning.fitting import noise_in, smoothed
from optsynth.retuning.unknowns import Values

UNTOUCHED = ("group_delay", "noise_figure", "mu", "k", "loop_gain")
"""The kinds of goal that a remainder is not applied to: it is too rough for a slope, and says nothing of the rest."""

_SMOOTHED_OVER = 200  # the part of the sweep
_NOISE = 2.5  # times its rms: a remainder counts from there
_BENCH_IN_REFLECTION, _BENCH_SHARE = 0.01, 0.02  # in S: what a calibration and a connector are good to
_RECIPROCAL = 0.01  # in S

Sweep = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True, eq=False)
class Remainder:
    """By term, its frequencies and values. `stretch` is the built board's frequency over the design's."""

    terms: Mapping[tuple[int, int], Sweep]
    stretch: float = 1.0

    @classmethod
    def of(cls, bench: Bench, values: Values, beyond_bench: bool) -> "Remainder":
        """As far as it exceeds the noise and, with `beyond_bench`, the bench's own error."""
        parts: dict[tuple[int, int], list[Sweep]] = {}
        for file, (seen, reading) in enumerate(zip(bench.seen(values), bench.readings, strict=True)):
            filled = np.where(reading.is_measured[..., None], reading.s, seen)
            measured, fitted = (bench.at_ports(s, file, values)[reading.is_measured] for s in (filled, seen))
            count = 1 + len(reading.f) // _SMOOTHED_OVER
            rows, noises = smoothed(measured - fitted, count), noise_in(measured - fitted, reading)
            for (i, j), row, noise, size in zip(reading.terms, rows, noises, np.abs(fitted), strict=True):
                bench_error = _BENCH_IN_REFLECTION * (i == j) + _BENCH_SHARE * size
                doubt = _NOISE * noise / np.sqrt(count) + beyond_bench * bench_error
                beyond = row * np.maximum(1 - doubt / (np.abs(row) + 1e-30), 0)
                parts.setdefault((i, j), []).append((reading.f, beyond))
        terms = {term: _mean(sweeps) for term, sweeps in parts.items()}
        s = bench.built.s(values, bench.f[:: len(bench.f) // 5])
        if np.allclose(s, s.swapaxes(0, 1), atol=_RECIPROCAL):
            terms = {(j, i): sweep for (i, j), sweep in terms.items()} | terms
        return cls(terms)

    def judge(self, result: Result) -> tuple[GoalResult, ...]:
        """The goals of a design, with this added to its response."""
        goals = [goal for goal in result.problem.goals if goal.measure.kind not in UNTOUCHED]
        analysis, options = Analysis(result.netlist, result.problem), SolveOptions.of(goals)

        def respond(f: np.ndarray) -> Response:
            bare = self._added_to(analysis.response(f, options).bare, f, 1.0)
            conditions = conditions_at(f, options, result.problem.ports)
            return terminate(bare.reshape(*bare.shape[:2], -1), conditions, options)

        return judge(goals, respond, np.zeros(0)).goals

    def within(self, correction: Correction, share: float) -> Correction:
        """The correction with this share of the remainder in its residual."""
        near = np.concatenate([f for f, _ in self.terms.values()]) / self.stretch
        f = np.union1d(correction.f, near[(near > correction.f[0]) & (near < correction.f[-1])])
        states = range(correction.residual.shape[2])
        residual = np.stack(
            [correction.sample(correction.residual, f, np.full(len(f), n)) for n in states], 2
        )
        return replace(correction, f=f, residual=self._added_to(residual, f, share))

    def _added_to(self, s: np.ndarray, f: np.ndarray, share: float) -> np.ndarray:
        """`s` is (port, port, state, frequency), and the first state was measured."""
        s = np.array(s)
        for (row, column), sweep in self.terms.items():
            s[row, column, 0] += share * np.interp(f * self.stretch, *sweep, left=0, right=0)
        return s


def _mean(sweeps: list[Sweep]) -> Sweep:
    """Of the files that have each frequency."""
    f = np.unique(np.concatenate([at for at, _ in sweeps]))
    total = np.sum([np.interp(f, *sweep, left=0, right=0) for sweep in sweeps], axis=0)
    return f, total / np.sum([(f >= at[0]) & (f <= at[-1]) for at, _ in sweeps], axis=0)
