"""The yield of a design, and what limits it."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from optsynth.goals.goal import Goal
from optsynth.progress import Progress, silent
from optsynth.tolerance import kernel
from optsynth.tolerance.factors import draws
from optsynth.tolerance.interval import CONFIDENCE, Share, share_of
from optsynth.tolerance.sampler import CHUNK, Sampler

PERCENTILES = (1, 10, 50, 90, 99)
SCOPE = "The yield holds within the circuit model and the stated tolerances; it does not cover the model's own error."
_SEQUENCES = 16  # enough for their scatter to give the interval, and few enough for each to stay even
_AT_ONCE = 2048  # boards from each sequence, which bounds the memory
_PROBES = 1024  # boards for each tolerance: a ranking needs its shares to a few percent only
_ENVELOPE_POINTS = 201  # as many as a plot shows
_MOST_CORNER_FACTORS = 10  # whose corners are as many as the probes
_HOPELESS = 100  # error ratios are capped here, so that a board with no answer does not drown the others
_MOST_LISTED = 6  # tolerances in the summary
_COUNTING, _RANKING, _SHOWING = range(1, 4)  # streams of samples, apart from those of centring


class Influence(NamedTuple):
    """A tolerance's `share` of the spread of the least margin, and the yield if it were zero."""

    tolerance: str
    share: float
    yield_without: float


class Corner(NamedTuple):
    """The worst combination of limits: each tolerance's deviation, and the goal that suffers most."""

    deviations: dict[str, float]
    measure: str
    scaled_margin: float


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
        draws(sampler.factors, int(size), _AT_ONCE, (seed, _COUNTING, n)) for n, size in enumerate(sizes)
    ]
    passes, done = np.zeros((1 + len(sampler.problem.goals), len(sizes)), dtype=int), 0
    while done < samples:
        progress(f"yield: {done:,} of {samples:,} boards")
        parts = [next(stream, np.zeros((0, len(sampler.factors)))) for stream in streams]
        met = sampler.error_ratios(np.concatenate(parts)) <= 1
        met = np.column_stack([met.all(axis=1), met])
        sequence = np.repeat(range(len(parts)), [len(part) for part in parts])
        np.add.at(passes.T, sequence, met)
        done += len(met)
    return [share_of(row, sizes) for row in passes]


def study_of(sampler: Sampler, shares: list[Share], samples: int, seed: int, sweep: np.ndarray) -> YieldStudy:
    """Completes what `count_passes` found."""
    goals = sampler.problem.goals
    f = sweep[np.unique(np.linspace(0, len(sweep) - 1, _ENVELOPE_POINTS).round().astype(int))]
    # Of a goal's numbers only a phase window's centre shows in its measure: the rest need not recompile.
    shown = {g.measure.text: g if g.measure.kind == "phase" else replace(g, min=None, max=1.0) for g in goals}
    static = tuple(replace(goal, band=(0.0, 0.0), weight=1.0) for goal in shown.values())
    spread = sampler.run(kernel.measures, static, sampler.pack(f), sampler.draw(2 * CHUNK, seed, _SHOWING))
    spread = spread[np.isfinite(spread).all(axis=(1, 2))]
    envelopes = np.percentile(spread, PERCENTILES, axis=0).swapaxes(0, 1) if len(spread) else np.zeros(0)
    return YieldStudy(
        *shares[0],
        samples,
        tuple(zip(goals, shares[1:], strict=True)),
        _rank_tolerances(sampler, seed),
        _find_worst_corner(sampler, seed),
        f,
        dict(zip(shown, envelopes, strict=False)),
    )


def _rank_tolerances(sampler: Sampler, seed: int) -> tuple[Influence, ...]:
    """By total Sobol indices (Jansen's estimator): at an optimum a margin falls both ways, so slopes mislead.

    A tolerance's effect is the mean square change of the margin when it alone is drawn again.
    """

    def margins(deviations: np.ndarray) -> np.ndarray:
        return -np.log(np.minimum(sampler.error_ratios(deviations).max(axis=1), _HOPELESS))

    factors = sampler.factors
    base, other = np.hsplit(next(draws(factors * 2, _PROBES, _PROBES, (seed, _RANKING))), [len(factors)])
    before, effects, yields = margins(base), [], []
    for column in np.eye(len(factors), dtype=bool):
        effects.append(float(np.mean((margins(np.where(column, other, base)) - before) ** 2)))
        yields.append(float(np.mean(margins(np.where(column, 0.0, base)) >= 0)))
    total = sum(effects) or 1.0
    found = (
        Influence(f.name, effect / total, y) for f, effect, y in zip(factors, effects, yields, strict=True)
    )
    return tuple(sorted(found, key=lambda influence: -influence.share))


def _find_worst_corner(sampler: Sampler, seed: int) -> Corner:
    """Every corner if they are few; else the worst of a sample, worsened one factor at a time."""
    size = len(sampler.factors)
    if size <= _MOST_CORNER_FACTORS:
        corners = np.array(list(product((-1.0, 1.0), repeat=size)))
    else:
        corners = np.sign(sampler.draw(_PROBES, seed, _RANKING))
    while True:
        error_ratios = sampler.error_ratios(corners)
        board, goal = np.unravel_index(error_ratios.argmax(), error_ratios.shape)
        if board == 0 or size <= _MOST_CORNER_FACTORS:
            break
        corners = corners[board] * np.vstack([np.ones(size), 1 - 2 * np.eye(size)])
    deviations = {
        f.name: float(sign * f.limit) for f, sign in zip(sampler.factors, corners[board], strict=True)
    }
    return Corner(
        deviations, sampler.problem.goals[goal].measure.text, -20 * float(np.log10(error_ratios.max()))
    )
