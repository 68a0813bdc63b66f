"""Goals, and the names of the measures that they limit."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf, log10
from typing import NamedTuple

from optsynth.arrays import Array
from optsynth.errors import SpecError
from optsynth.goals.modes import WEIGHTS, ModeTerm


class Term(NamedTuple):
    """One S-parameter in one state of the circuit's switches, all counted from 0."""

    row: int
    column: int
    state: int = 0

    @property
    def modes(self) -> str:
        return "ss"

    def of(self, s: Array) -> Array:
        """From S as (port, port, state, frequency)."""
        return s[self]


AnyTerm = Term | ModeTerm

_UNITS = {
    "phase": "deg",
    "group_delay": "s",
    "vswr": "",
    "excess_loss": "dB",
    "resistance": "ohm",
    "reactance": "ohm",
    "noise_figure": "dB",
    "loop_gain": "",
    "mu": "",
    "k": "",
    "antenna_gain": "dB",
    "axial_ratio": "dB",
}


@dataclass(frozen=True)
class Measure:
    """`kind` is magnitude or a key of `_UNITS`; `over` makes it that of a ratio.

    A loss is a magnitude with `sign` -1.
    """

    text: str
    kind: str
    term: AnyTerm
    over: AnyTerm | None = None
    sign: int = 1

    @property
    def unit(self) -> str:
        return _UNITS.get(self.kind, "dB")

    @property
    def is_stability(self) -> bool:
        """It holds whatever the terminations, and is asked for far beyond the band in which the circuit works."""
        return self.kind in ("mu", "k", "loop_gain")

    @property
    def is_far_field(self) -> bool:
        """It is of what an antenna radiates at broadside when port 1 is fed."""
        return self.kind in ("antenna_gain", "axial_ratio")

    @property
    def terms(self) -> tuple[AnyTerm, ...]:
        return (self.term, self.over) if self.over else (self.term,)

    def on_pins(self, pins: Sequence[Sequence[int]]) -> "Measure":
        """For ports with these pins, and single ones beyond. Raises SpecError for a mode that a port lacks."""
        return replace(self, term=_on_pins(self.term, pins), over=self.over and _on_pins(self.over, pins))


def _on_pins(term: AnyTerm, pins: Sequence[Sequence[int]]) -> AnyTerm:
    if isinstance(term, Term):
        return term
    first = []
    for mode, digit in zip(term.modes, term.name[3:], strict=True):
        port = int(digit) - 1
        own = pins[port] if port < len(pins) else (sum(map(len, pins)) + port - len(pins),)
        if len(own) > len(WEIGHTS[mode]):
            raise SpecError(
                f"{term.name} takes port {digit} as single-ended, and it is differential: use d or c"
            )
        if len(own) < len(WEIGHTS[mode]):
            raise SpecError(
                f"{term.name} needs port {digit} to be differential; give it under ports as in "
                "{differential: 100 ohm, pitch: 0.5 mm}"
            )
        first.append(own[0])
    row, column = first
    return Term(row, column, term.state) if term.modes == "ss" else term._replace(row=row, column=column)


SPEC_BAND = (0.0, inf)
"""Stands for the spec's band in a goal from Python that names none."""


@dataclass(frozen=True, init=False)
class Goal:
    """Limits on a measure, in its unit, over a band in Hz: `Goal("S11", max=-15, band=(2.4e9, 2.5e9))`.

    The measures are those of a spec. `band` may be one frequency, and is the spec's own if left out.
    """

    measure: Measure
    band: tuple[float, float]
    min: float | None = None
    max: float | None = None
    weight: float = 1.0

    def __init__(
        self,
        measure: str | Measure,
        band: tuple[float, float] | float | None = None,
        min: float | None = None,
        max: float | None = None,
        weight: float = 1.0,
    ) -> None:
        if not isinstance(measure, Measure):
            try:
                measure = parse_measure(str(measure))
            except ValueError as error:
                raise SpecError(str(error)) from None
        edges = SPEC_BAND if band is None else tuple(band) if isinstance(band, Iterable) else (band, band)
        vars(self).update(measure=measure, band=edges, min=min, max=max, weight=weight)

    @property
    def decibels(self) -> tuple[float | None, float | None]:
        """A magnitude, loss or VSWR goal as lower and upper limits on 20 log |S|."""
        if self.measure.kind == "vswr":
            return _reflection_db(self.min), _reflection_db(self.max)
        if self.measure.sign > 0:
            return self.min, self.max
        return (None if self.max is None else -self.max), (None if self.min is None else -self.min)


def _reflection_db(vswr: float | None) -> float | None:

    return None if vswr is None or vswr <= 1 else 20 * log10((vswr - 1) / (vswr + 1))


@dataclass(frozen=True)
class CustomGoal:
    """A goal of your own: `margin(s, f)` gives numbers that must all be at least 0.

    It is a JAX function of S as (frequency, port, port), against the spec's terminations, and of the
    frequencies in Hz, which span `band` (default: the spec's). A margin of 1 counts like 8.7 dB of a built-in
    goal. The search calls it with `points` frequencies, the verdict with many more.
    """

    margin: Callable[[Array, Array], Array]
    band: tuple[float, float] | None = None
    name: str = "custom"
    points: int = 32


_MODES = r"(?:[dcs]{2})?"
_S = rf"s({_MODES})(\d)(\d)(?:@(\d))?"
_RATIO = rf"{_S}(?:/{_S})?"
_STATE = r"(?:@(\d))?"
FORMS = (
    "Sij, Sij/Skl, phase(Sij), phase(Sij/Skl), group_delay(Sij), vswr(i), return_loss(i), "
    "insertion_loss(i,j), excess_loss(i), re(Zi), im(Zi), noise_figure, mu, k, antenna_gain, axial_ratio, "
    "loop_gain, and with a differential port mixed-mode names such as Sds21 for Sij"
)
FUNCTIONS = (
    *("phase", "group_delay", "vswr", "return_loss", "insertion_loss", "excess_loss", "noise_figure"),
    *("antenna_gain", "axial_ratio"),
)

_ANY = rf"s{_MODES}\d\d(?:@\d)?"
# How simulators and analysers write the measures, rewritten in this order.
_OTHER_SPELLINGS = (
    (rf"\bs_?({_MODES})(?:\((\d),(\d)\)|\[(\d),(\d)\]|_?(\d)[,_]?(\d))", r"s\1\2\3\4\5\6\7"),
    (r"^(return|insertion|excess|group|noise|antenna|axial)-?(loss|delay|figure|gain|ratio)", r"\1_\2"),
    (r"^nf$", "noise_figure"),
    (r"^(re|im)(?:al|ag)?\(z(?:in)?_?(\d)(?!\d)", r"\1(z\2"),
    (rf"^(db|phase)\(({_ANY})\)-\1\(({_ANY})\)$", r"\1(\2/\3)"),
    (rf"^db(?:20)?\(({_ANY}(?:/{_ANY})?)\)$", r"\1"),
    (rf"^({_ANY}(?:/{_ANY})?)(?:_?db|\(db\)|\[db\])$", r"\1"),
    (r"^(vswr|return_loss)\(s(\d)\2", r"\1(\2"),
    (r"^vswr(\d)$", r"vswr(\1)"),
    (r"^insertion_loss\(s(\d)(\d)", r"insertion_loss(\1,\2"),
)


def parse_measure(text: str) -> Measure:
    """Raises ValueError for a name that is none of `FORMS`. `S21@2` is S21 in the switches' second state."""
    name = re.sub(r"\s", "", text).lower()
    for pattern, ours in _OTHER_SPELLINGS:
        name = re.sub(pattern, ours, name)
    spelt = re.sub(rf"\bs(?={_MODES}\d)", "S", name)
    for kind, pattern in (
        ("magnitude", _RATIO),
        ("phase", rf"phase\({_RATIO}\)"),
        ("group_delay", rf"group_delay\({_S}\)()()()()"),
    ):
        if match := re.fullmatch(pattern, name):
            over = _any_term(*match.groups()[4:]) if match[6] else None
            return Measure(spelt, kind, _any_term(*match.groups()[:4]), over)
    if match := re.fullmatch(rf"(vswr|return_loss)\((\d){_STATE}\)", name):
        term = _term(match[2], match[2], match[3])
        return (
            Measure(spelt, "vswr", term) if match[1] == "vswr" else Measure(spelt, "magnitude", term, sign=-1)
        )
    if match := re.fullmatch(rf"insertion_loss\((\d),(\d){_STATE}\)", name):
        return Measure(spelt, "magnitude", _term(*match.groups()), sign=-1)
    if match := re.fullmatch(rf"excess_loss\((\d){_STATE}\)", name):
        return Measure(name, "excess_loss", _term(match[1], match[1], match[2]))
    if match := re.fullmatch(rf"(re|im)\(z(\d){_STATE}\)", name):
        kind = "resistance" if match[1] == "re" else "reactance"
        return Measure(name.replace("z", "Z"), kind, _term(match[2], match[2], match[3]))
    if name in ("noise_figure", "mu", "k", "loop_gain"):
        return Measure(name, name, Term(1, 0))
    if name in ("antenna_gain", "axial_ratio"):
        return Measure(name, name, Term(0, 0))
    if match := re.fullmatch(r"(?:mag|abs)\((.*)\)|\|(.*)\|", spelt):
        raise ValueError(
            f"'{text}' may be linear or in dB; write {match[1] or match[2]}, with its limits in dB"
        )
    raise ValueError(f"'{text}' is not a measure; the measures are {FORMS}")


def _any_term(modes: str, row: str, column: str, state: str | None) -> AnyTerm:
    term = _term(row, column, state)
    return ModeTerm(*term, f"S{modes}{row}{column}") if modes else term


def _term(row: str, column: str, state: str | None) -> Term:
    term = Term(int(row) - 1, int(column) - 1, int(state or 1) - 1)
    if min(term) < 0:
        raise ValueError("ports and states count from 1")
    return term
