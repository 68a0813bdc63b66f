"""The yield of a design, counted on drawn boards, and the record of a whole study."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from optsynth.goals.goal import Goal
from optsynth.progress import Progress, silent
from optsynth.tolerance import kernel
from optsynth.tolerance.factors import Stream, draws
from optsynth.tolerance.interval import CONFIDENCE, Share, percent, share_of
from optsynth.tolerance.sampler import CHUNK, Sampler
from optsynth.tolerance.sensitivity import Corner, Influence, find_worst_corner, rank_tolerances

PERCENTILES = (1, 10, 50, 90, 99)
SCOPE = "The yield holds within the circuit model and the stated tolerances; it does not cover the model's own error."
_SEQUENCES = 16  # enough for their scatter to give the interval, and few enough for each to stay even
_AT_ONCE = 2048  # boards from each sequence, which bounds the memory
_ENVELOPE_POINTS = 201  # as many as a plot shows
_MOST_LISTED = 6  # tolerances in the summary


@dataclass(frozen=True, eq=False)
class YieldStudy:
    """`envelopes` hold each measure's `PERCENTILES` at the frequencies `f`.

    After centring, `nominal` and `centred` are the yields of the two designs on the same fresh boards.
    """

    estimate: float
    interval: tuple[float, float]
    samples: int
    goals: tuple[tuple[Goal, Share], ...]
    ranking: tuple[Influence, ...]
    worst_corner: Corner
    f: np.ndarray
    envelopes: dict[str, np.ndarray]
    nominal: Share | None = None
    centred: Share | None = None

    def to_json(self) -> dict[str, Any]:
        centring = {"nominal": self.nominal, "centred": self.centred}
        return {
            "estimate": self.estimate,
            "interval": self.interval,
            "samples": self.samples,
            "confidence": CONFIDENCE,
            "scope": SCOPE,
            **{key: share._asdict() for key, share in centring.items() if share},
            "goals": [
                {"measure": g.measure.text, "band": g.band, **share._asdict()} for g, share in self.goals
            ],
            "ranking": [influence._asdict() for influence in self.ranking],
            "worst_corner": self.worst_corner._asdict(),
            "envelopes": {"f": self.f, "percentiles": PERCENTILES, "measures": self.envelopes},
        }

    def summary(self) -> list[str]:
        overall, corner = Share(self.estimate, self.interval), self.worst_corner
        lines = [f"Yield: {overall} of {self.samples:,} boards, at {100 * CONFIDENCE:.0f} % confidence."]
        if self.nominal and self.centred:
            kept = "the centred" if self.centred.estimate > self.nominal.estimate else "the nominal"
            lines.append(f"  nominal design {self.nominal}, centred {self.centred}; {kept} one is written")
        lines += [f"  {goal.measure.text}: {share}" for goal, share in self.goals]
        lines += [
            f"  {name} causes {100 * share:.0f} % of the spread; without it the yield is about {100 * best:.0f} %"
            for name, share, best in self.ranking[:_MOST_LISTED]
        ]
        if signs := ", ".join(
            f"{name} {'high' if x > 0 else 'low'}" for name, x in corner.deviations.items()
        ):
            lines.append(
                f"  worst corner: {signs}; {corner.measure} has a margin of {corner.scaled_margin:.2f} dB"
            )
        return [*lines, SCOPE]


def count_passes(sampler: Sampler, samples: int, seed: int, progress: Progress = silent) -> list[Share]:
    """The yield of all goals together, then of each."""
    sizes = np.diff(np.linspace(0, samples, min(_SEQUENCES, samples) + 1).astype(int))
    streams = [
        draws(sampler.factors, int(size), _AT_ONCE, (seed, Stream.COUNTING, n))
        for n, size in enumerate(sizes)
    ]
    passes, done = np.zeros((1 + len(sampler.problem.goals), len(sizes)), dtype=int), 0
    while done < samples:
        so_far = f", of which {percent(passes[0].sum() / done)} pass so far" if done else ""
        progress(f"yield: {done:,} of {samples:,} boards{so_far}")
        parts = [next(stream, np.zeros((0, len(sampler.factors)))) for stream in streams]
        met = sampler.error_ratios(np.concatenate(parts)) <= 1
        met = np.column_stack([met.all(axis=1), met])
        by_sequence = np.split(met, np.cumsum([len(part) for part in parts[:-1]], dtype=int))
        passes += np.transpose([np.count_nonzero(own, axis=0) for own in by_sequence])
        done += len(met)
    return [share_of(row, sizes) for row in passes]


def study_of(sampler: Sampler, shares: list[Share], samples: int, seed: int, sweep: np.ndarray) -> YieldStudy:
    """Completes what `count_passes` found."""
    goals = sampler.problem.goals
    f = sweep[np.unique(np.linspace(0, len(sweep) - 1, _ENVELOPE_POINTS).round().astype(int))]
    # Of a goal's numbers only a phase window's centre shows in its measure: the rest need not recompile.
    shown = {g.measure.text: g if g.measure.kind == "phase" else replace(g, min=None, max=1.0) for g in goals}
    static = tuple(replace(goal, band=(0.0, 0.0), weight=1.0) for goal in shown.values())
    shown_boards = sampler.draw(2 * CHUNK, seed, Stream.SHOWING)
    spread = sampler.run(kernel.measures, static, sampler.pack(f), shown_boards, quick_compile=True)
    spread = spread[np.isfinite(spread).all(axis=(1, 2))]
    envelopes = _percentiles(spread) if len(spread) else np.zeros(0)
    return YieldStudy(
        *shares[0],
        samples,
        tuple(zip(goals, shares[1:], strict=True)),
        rank_tolerances(sampler, seed),
        find_worst_corner(sampler, seed),
        f,
        dict(zip(shown, envelopes, strict=False)),
    )


def _percentiles(spread: np.ndarray) -> np.ndarray:
    """From (board, measure, frequency) to (measure, percentile, frequency). One sort is quicker than NumPy's own."""
    rising = np.sort(spread, axis=0)
    below, share = np.divmod(np.multiply(PERCENTILES, len(spread) - 1), 100)
    low, high = rising[below], rising[np.minimum(below + 1, len(spread) - 1)]
    return (low + (high - low) * (share / 100)[:, None, None]).swapaxes(0, 1)
