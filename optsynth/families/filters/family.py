"""What the four filter families share: from the mask to an order, from prototypes to starts, and the advice."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, ClassVar

import numpy as np

from optsynth.errors import SpecError
from optsynth.families.family import Auto, Counts, Family, between
from optsynth.families.filters import findings
from optsynth.families.filters.drawing import Draft, Request, Style, Unbuildable
from optsynth.families.filters.mask import Mask
from optsynth.families.filters.synthesis import Shape
from optsynth.families.filters.tuning import centred
from optsynth.families.matching.ladder import Quality, Series
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution, Topology

_MOST = 15
_LONGEST_QUARTER_WAVE = 0.1  # metres; beyond it, lines are not what anyone means by default
_HIGHEST_FOR_CHIPS = 3e9  # above it, chip inductors are too near their own resonance to be advised
_WIDEST_FOR_RESONATORS = 0.35  # the fractional width up to which inverters give a good start
_NARROW = 0.1
_WITH_PARTS = ("lumped", "capacitive")
_ADJECTIVES = {"stubs": "stub", "coupled": "coupled-line", "capacitive": "capacitively coupled"}


class Filter(Family):
    """A subclass narrows `type` and `style`, and lists its `styles` in the order in which they are preferred."""

    type: Shape
    order: Annotated[int, between(1, _MOST)] | Auto = "auto"
    style: str | None = None
    series: Series | None = None
    q: Quality = Quality()

    counted: ClassVar[str] = "order"
    styles: ClassVar[Mapping[str, Style]]

    def degree(self, style: str, order: int) -> int:
        """The order of the ladder that this many stubs, sections or resonators can stand for."""
        return order

    def counts(self, brief: Brief) -> Counts:
        mask = Mask.of(brief, self.type)
        style = self._style(brief, mask)
        if self._has_parts and style not in _WITH_PARTS:
            raise SpecError(f"series and q describe chip parts, and style {style} has none: use style lumped")
        needed = self._needed(style, mask)
        self._drafts(brief, mask, style, needed)
        # One below the estimate has to be tried in any case, and the search looks upwards more readily than down.
        return Counts.of(self.order, range(1, _MOST + 1), needed - 1)

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        """One candidate for each topology, with a start from each prototype."""
        mask = Mask.of(brief, self.type)
        style, found = self._style(brief, mask), dict[str, Topology]()
        spread = 0.08 if self.type in ("lowpass", "highpass") else min(0.08, mask.width / 8)
        for sketch, detail in self._drafts(brief, mask, style, count):
            name = f"order {count} {_ADJECTIVES.get(style, style)} {self.type[:-4]}-{self.type[-4:]}"
            label = f"{name}, {detail}" if detail else name
            candidate = sketch.candidate(label, key=count, scatter=1, spread=spread)
            start = centred(candidate.netlist, mask, brief.problem)
            if label in found:
                found[label] = replace(found[label], starts=(*found[label].starts, start))
            elif sketch.request.equal_ripple:
                found[label] = replace(candidate, netlist=candidate.netlist.starting_at(start))
        return list(found.values())

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        mask, order = Mask.of(brief, self.type), best.topology.key
        assert isinstance(order, int)
        style = self._style(brief, mask)
        lines = findings.chebyshev_bound(mask, self.degree(style, order))
        lines += findings.dissipation(best.netlist, brief.problem)
        if unmet := self._unmet(brief, mask, style):
            lines.append(
                f"Style {style} cannot be built within the limits for this mask: it {unmet}. "
                + self._way_out(brief, mask, style)
            )
        return lines

    def remarks(self, brief: Brief, best: Solution) -> list[str]:
        if Mask.of(brief, self.type).stops or brief.problem.custom_goals:
            return []
        return ["The goals name no stop band, so nothing makes this filter reject: give S21 a max over one."]

    def cautions(self, brief: Brief, best: Solution, f: np.ndarray, s: np.ndarray) -> list[str]:
        mask = Mask.of(brief, self.type)
        spurious = findings.spurious_bands(mask, best.netlist, brief.problem, (f[0], f[-1]))
        return spurious + (findings.small_capacitors(best.netlist, brief.board) or _narrow(mask, brief, best))

    @property
    def _has_parts(self) -> bool:
        return self.series is not None or self.q != Quality()

    def _needed(self, style: str, mask: Mask) -> int:
        if isinstance(self.order, int):
            return self.order
        return next((n for n in range(1, _MOST) if self.degree(style, n) >= mask.order), _MOST)

    def _style(self, brief: Brief, mask: Mask) -> str:
        """The user's; else the first whose textbook values keep to the limits; else the first that can be drawn."""
        if self.style or self._has_parts:
            return self.style or "lumped"
        unmet = {}
        for style in self._suitable(brief, mask):
            unmet[style] = self._unmet(brief, mask, style)
            if not unmet[style]:
                return style
        return next((style for style in unmet if unmet[style].startswith("asks")), next(iter(unmet)))

    def _suitable(self, brief: Brief, mask: Mask) -> list[str]:
        """The styles that suit the frequency, best first."""
        printed = [style for style in self.styles if style != "lumped"]
        if mask.shape == "bandpass" and mask.width > _WIDEST_FOR_RESONATORS:
            printed.sort(key=lambda style: style != "stubs")
        wavelength = brief.wavelength(brief.limits.min_width if brief.board else None, mask.f)
        if wavelength > 4 * _LONGEST_QUARTER_WAVE:
            return ["lumped", *printed]
        return printed + ["lumped"] * (brief.board is None or mask.f <= _HIGHEST_FOR_CHIPS)

    def _unmet(self, brief: Brief, mask: Mask, style: str) -> str:
        """What keeps the style from being built, as the rest of a sentence; empty if one of its starts can be."""
        order = self._needed(style, mask)
        # Any ripple from the balanced one to the most allowed will do; Butterworth's start would miss the mask.
        ripples = (mask.ripple, mask.balanced_ripple(self.degree(style, order)))
        requests = [Request(brief, mask, order, ripple, True, self.series, self.q) for ripple in ripples]
        try:
            unmet = min(
                (d.sketch.unmet for request in requests for d in self.styles[style](request)), key=len
            )
        except Unbuildable as error:
            return str(error)
        return f"asks for {unmet[0]}" if unmet else ""

    def _way_out(self, brief: Brief, mask: Mask, style: str) -> str:
        others = (other for other in self._suitable(brief, mask) if other != style)
        if other := next((other for other in others if not self._unmet(brief, mask, other)), None):
            return f"Style {other} can be built within them."
        return "No other style keeps to them either: ease the limits or the mask, or change the board."

    def _drafts(self, brief: Brief, mask: Mask, style: str, order: int) -> list[Draft]:
        ripple = mask.balanced_ripple(self.degree(style, order))
        requests = [
            Request(brief, mask, order, ripple, equal, self.series, self.q) for equal in (True, False)
        ]
        try:
            return [draft for request in requests for draft in self.styles[style](request)]
        except Unbuildable as error:
            way_out = self._way_out(brief, mask, style)
            raise SpecError(
                f"style {style} cannot be built within the limits: it {error}. {way_out}"
            ) from None


def _narrow(mask: Mask, brief: Brief, best: Solution) -> list[str]:
    """For microstrip resonators whose band is not much wider than the model's error."""
    width = (mask.span[1] - mask.span[0]) / mask.f
    if mask.shape in ("lowpass", "highpass") or width >= _NARROW:
        return []
    coils = any(element.kind == "inductor" for element in best.netlist.elements)
    if coils or brief.board is None or brief.board.medium != "microstrip":
        return []
    return [
        f"The band is only {width:.1%} wide. The model can be off by 1 % in frequency, and leaves out the loss "
        "and leakage by radiation: correct it in full-wave, with 'design --fullwave'."
    ]
