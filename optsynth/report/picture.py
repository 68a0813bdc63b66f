"""Pictures as plain data, in the units that their axes show. Those who draw them decide nothing."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

INK, FAINT, GRID, FAILED = "#1f2933", "#66727f", "#dde2e8", "#c4161c"
_COLOURS = ("#0b66b2", "#d9620b", "#00876a", "#a23fa0", "#8a6d00", "#2aa5d6", "#6e4b3a", "#5b5fc7")
_MOST_TICKS = 7  # more labels would touch on a phone
_LEAST_IN_UNIT = 1.2  # an axis that ends just above 1 GHz reads better in MHz
_SLACK = 1e-9  # relative; a number that is round but for rounding errors counts as round
_LEAST_EXPONENT_STEP = 1e5  # from this step on, a tick written in full would not fit the margin
DOT_PER_PEN = 3.5  # the diameter of a curve of one point, over its pen's width
SMITH_EDGE = 1.17  # the reflection at the edge of a Smith chart's frame


class Pen(NamedTuple):
    """Sizes are in pixels."""

    width: float
    dashes: tuple[float, ...] = ()
    opacity: float = 1.0


BOLD, DASHED, DOTTED, THIN = Pen(2.0), Pen(1.3, (7, 3)), Pen(1.3, (2, 3), 0.75), Pen(1.0, (), 0.4)


class Axis(NamedTuple):
    unit: str
    low: float
    high: float
    ticks: tuple[tuple[float, str], ...]

    def share(self, value: ArrayLike) -> np.ndarray:
        """0 at the low end, 1 at the high end."""
        return (np.asarray(value) - self.low) / (self.high - self.low)


class Curve(NamedTuple):
    """`label` says what is measured and sets the colour; `source` says of which circuit, and sets the pen."""

    label: str
    source: str
    colour: str
    pen: Pen
    x: np.ndarray
    y: np.ndarray


class Spread(NamedTuple):
    """The area between two curves."""

    label: str
    lower: Curve
    upper: Curve
    opacity: float


class LimitLine(NamedTuple):
    """A limit at `level`, with a shaded strip up to `beyond` on the forbidden side."""

    colour: str
    left: float
    right: float
    level: float
    beyond: float


class Mark(NamedTuple):
    """A goal's worst point."""

    colour: str
    x: float
    y: float
    passed: bool


class Chart(NamedTuple):
    """Values over frequency. A line is not drawn across a step of more than `jump`: there a phase wraps."""

    title: str
    x: Axis
    y: Axis
    curves: tuple[Curve, ...]
    limits: tuple[LimitLine, ...] = ()
    marks: tuple[Mark, ...] = ()
    spreads: tuple[Spread, ...] = ()
    jump: float = math.inf


class Locus(NamedTuple):
    """A reflection as a curve in the unit circle, with its impedance. It is thin where not `in_band`."""

    curve: Curve
    f: np.ndarray
    z: np.ndarray
    in_band: np.ndarray

    @property
    def parts(self) -> tuple[Curve, ...]:
        """All of it, the band, and a dot at the band's lower edge, which is all that a fixed load shows."""
        first = self.in_band & (np.cumsum(self.in_band) == 1)
        bold = (self.curve._replace(y=np.where(kept, self.curve.y, np.nan)) for kept in (self.in_band, first))
        return self.curve._replace(pen=THIN), *bold


class GoalCircle(NamedTuple):
    """The reflections that a goal allows."""

    centre: complex
    radius: float


class Smith(NamedTuple):
    """`f_unit` is that of the loci's frequencies. `contours` are lines of one level, each with a pen of its own."""

    title: str
    note: str
    f_unit: str
    loci: tuple[Locus, ...]
    circles: tuple[GoalCircle, ...]
    grid: tuple[np.ndarray, ...]
    labels: tuple[tuple[complex, str], ...]
    contours: tuple[Curve, ...] = ()

    @property
    def curves(self) -> tuple[Curve, ...]:
        return tuple(locus.curve for locus in self.loci)

    @property
    def drawn(self) -> tuple[Curve, ...]:
        """In the order of drawing, so that the first locus lies on top."""
        return *self.contours, *(part for locus in reversed(self.loci) for part in locus.parts)


class LegendEntry(NamedTuple):
    """A line of a legend: a stroke, or without a pen an area of this opacity."""

    text: str
    colour: str
    pen: Pen | None
    opacity: float = 1.0


def nth_colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def legend(picture: Chart | Smith) -> list[LegendEntry]:
    """A colour for each measure, a pen for each circuit if there are several, and a shade for each spread."""
    entries = [LegendEntry(c.label, c.colour, BOLD) for c in picture.curves]
    sources = [LegendEntry(c.source, FAINT, c.pen) for c in picture.curves]
    if len(set(sources)) > 1:
        entries += sources
    if isinstance(picture, Chart):
        entries += [LegendEntry(s.label, s.lower.colour, None, s.opacity) for s in picture.spreads]
    else:
        entries += [LegendEntry(c.label, c.colour, c.pen) for c in picture.contours]
    return list(dict.fromkeys(entries))


def strokes(curve: Curve, jump: float = math.inf) -> list[tuple[np.ndarray, np.ndarray]]:
    """The runs of points to join, as x and y. A run of one point is drawn as a dot."""
    kept = np.flatnonzero(np.isfinite(curve.x) & np.isfinite(curve.y))
    breaks = (np.diff(kept) > 1) | (np.abs(np.diff(curve.y[kept])) > jump)
    return [(curve.x[run], curve.y[run]) for run in np.split(kept, np.flatnonzero(breaks) + 1) if len(run)]


def make_axis(unit: str, low: float, high: float) -> Axis:
    """With ticks at multiples of 1, 2 or 5 times a power of ten. A range of no width is opened by 5 % each way."""
    if high - low <= _SLACK * max(abs(low), abs(high), 1e-3):
        room = abs(low) / 20 or 1.0
        low, high = low - room, high + room
    power = math.floor(math.log10((high - low) / _MOST_TICKS))
    steps = (factor * 10.0**power for factor in (1, 2, 5, 10))
    step = next(step for step in steps if (high - low) / step <= _MOST_TICKS)
    decimals = max(0, -math.floor(math.log10(step) + _SLACK))
    form = f".{decimals}f" if step < _LEAST_EXPONENT_STEP else ".3g"
    first, last = math.ceil(low / step - _SLACK), math.floor(high / step + _SLACK)
    places = (n * step for n in range(first, last + 1))
    return Axis(unit, low, high, tuple((x, format(x, form).replace("-", "−")) for x in places))


def choose_unit(size: float, unit: str) -> tuple[str, float]:
    """The symbol in which to show numbers up to `size`, and its size in `unit`."""
    symbols = {
        "Hz": (("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3), ("Hz", 1.0)),
        "s": (("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9), ("ps", 1e-12)),
    }.get(unit, ((unit, 1.0),))
    return next((symbol for symbol in symbols if size >= _LEAST_IN_UNIT * symbol[1]), symbols[-1])
