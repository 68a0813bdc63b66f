"""A filter's pass and stop bands, read from its goals, and the prototype that they call for."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from optsynth.errors import SpecError
from optsynth.families.filters.prototype import chebyshev_order, chebyshev_rejection, ripple_of
from optsynth.families.filters.synthesis import FilterType
from optsynth.families.targets import Band, Targets

LEAST_WIDTH = 1e-3
"""A pass band of one frequency still needs resonators of finite Q."""

_USUAL_RIPPLE = 0.1  # dB, where the goals set no bound on it
_START_RIPPLES = (0.001, 1.0)  # dB: outside them, a prototype's values are a poor start for any mask
_STOPPED = (
    -10.0
)  # dB: a window on S21 that lies below it is a stop band, and one that reaches above it a pass band
_USUAL_SPARE = 6.0  # dB of margin on the match, where no stop band says how much can be had
_HIGHEST_ORDER = 1e4  # stands for infinity
_TINY = 1e-9  # keeps 0 Hz and the centre finite, and an exact order from being rounded up
_PLACES = {
    "lowpass": "a low-pass filter's stop bands must lie above its pass band",
    "highpass": "a high-pass filter's stop bands must lie below its pass band",
    "bandpass": "a band-pass filter's stop bands must lie outside its pass band",
    "bandstop": "a band-stop filter's pass bands must lie outside its stop band",
}


class StopBand(NamedTuple):
    band: Band
    rejection: float


@dataclass(frozen=True)
class FilterMask:
    """`ripple` is the most that the goals allow a lossless filter in its pass bands. All levels are in dB."""

    shape: FilterType
    passes: tuple[Band, ...]
    stops: tuple[StopBand, ...]
    ripple: float

    @classmethod
    def of(cls, targets: Targets, shape: FilterType) -> "FilterMask":
        """Ceilings on S21 give the stop bands. Floors on it, and the goals on the match, give the pass bands."""
        through = [(goal.band, *goal.decibels) for goal in targets.goals_on(2, 1)]
        stops = tuple(
            StopBand(band, -high)
            for band, low, high in through
            if high is not None and high < (0 if low is None else _STOPPED)
        )
        floors = [(band, low) for band, low, high in through if low is not None and (high or 0) >= _STOPPED]
        passes = [goal.band for goal in targets.match_goals] + [band for band, _ in floors]
        if not passes or max(high for _, high in passes) <= 0:
            raise SpecError("goals: a filter needs a pass band: give S11 a max, or S21 a min, over it")
        if shape == "bandstop" and not stops:
            raise SpecError("goals: a band-stop filter needs a stop band: give S21 a max over it")
        ripples = [-low for _, low in floors if low < 0]
        if targets.return_loss and targets.return_loss > 0:
            ripples.append(ripple_of(targets.return_loss))
        mask = cls(shape, tuple(dict.fromkeys(passes)), stops, min(ripples, default=_USUAL_RIPPLE))
        mask._check()
        return mask

    @property
    def span(self) -> Band:
        """Of the stop bands for a band-stop filter, else of the pass bands."""
        bands = [stop.band for stop in self.stops] if self.shape == "bandstop" else self.passes
        return min(low for low, _ in bands), max(high for _, high in bands)

    @property
    def has_resonators(self) -> bool:
        return self.shape in ("bandpass", "bandstop")

    @property
    def middle(self) -> float:
        """The arithmetic centre, about which the response of commensurate lines is symmetric."""
        return sum(self.span) / 2

    @property
    def f(self) -> float:
        """The edge of a low- or high-pass filter, else the geometric centre."""
        low, high = self.span
        return {"lowpass": high, "highpass": low}.get(self.shape, math.sqrt(low * high))

    @property
    def width(self) -> float:
        """The fractional width between the edges of the pass band, or of the two beside a stop band."""
        if self.shape == "bandstop":
            return min(self._detuning(f) for band in self.passes for f in band if f > 0)
        return max(self._detuning(self.span[1]), LEAST_WIDTH)

    def prototype_frequency(self, f: float) -> float:
        """Where the low-pass prototype has the loss that the filter has at `f`."""
        f = max(f, _TINY * self.f)
        if not self.has_resonators:
            return f / self.f if self.shape == "lowpass" else self.f / f
        ratio = max(self._detuning(f), _TINY) / self.width
        return ratio if self.shape == "bandpass" else 1 / ratio

    def hardest(self) -> tuple[float, float, float] | None:
        """The edge of a stop band that takes the highest Chebyshev order: (order, frequency, rejection)."""
        return max(
            (
                (chebyshev_order(self.ripple, rejection, self.prototype_frequency(f)), f, rejection)
                for band, rejection in self.stops
                for f in band
            ),
            default=None,
        )

    @property
    def order(self) -> int:
        """The least at which a Chebyshev filter meets the mask."""
        hardest = self.hardest()
        return max(math.ceil(min(hardest[0], _HIGHEST_ORDER) - _TINY), 1) if hardest else 1

    def rejection(self, order: int, f: float) -> float:
        """Of the Chebyshev filter that uses all the ripple allowed."""
        return chebyshev_rejection(order, self.ripple, max(self.prototype_frequency(f), 1.0))

    def balanced_ripple(self, order: int) -> float:
        """The ripple at which a Chebyshev filter has the same margin in its pass and stop bands."""
        spare = [self.rejection(order, f) - rejection for band, rejection in self.stops for f in band]
        ripple = self.ripple * 10 ** (-min(spare, default=_USUAL_SPARE) / 20)
        return min(max(ripple, min(_START_RIPPLES[0], self.ripple)), _START_RIPPLES[1])

    def _detuning(self, f: float) -> float:
        return abs(f / self.f - self.f / f)

    def _check(self) -> None:
        low, high = self.span
        if self.shape != "lowpass" and low <= 0:
            band = "stop" if self.shape == "bandstop" else "pass"
            raise SpecError(f"goals: the {band} band of a {self.shape} filter cannot begin at 0 Hz")
        outside = self.passes if self.shape == "bandstop" else [stop.band for stop in self.stops]
        for first, last in outside:
            above, below = first > high, last < low
            if not {"lowpass": above, "highpass": below}.get(self.shape, above or below):
                raise SpecError(f"goals: {_PLACES[self.shape]}, with room between them")
