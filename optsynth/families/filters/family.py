"""What the four filter families share: from the mask to a style and an order, and from prototypes to starts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from optsynth.circuit.builder import Circuit
from optsynth.errors import SpecError
from optsynth.families.chips import HIGHEST_FOR_CHIPS, Quality, Series
from optsynth.families.family import Auto, InLineFamily, PortFeed, Sizes, between
from optsynth.families.filters import findings, room
from optsynth.families.filters.drawing import FilterDrawing, FilterVariant, Prototype, Style, Unbuildable
from optsynth.families.filters.elliptic import elliptic_bound, elliptic_order, least_elliptic_order
from optsynth.families.filters.holes import find_hole
from optsynth.families.filters.mask import FilterMask
from optsynth.families.filters.synthesis import FilterType
from optsynth.families.filters.tuning import tune_to_band
from optsynth.families.proposing import build_topology
from optsynth.families.targets import LONGEST_QUARTER_WAVE, Targets
from optsynth.goals.goal import Goal
from optsynth.goals.topology import Solution, Topology

_HIGHEST_ORDER = 15
_WIDEST_FOR_RESONATORS = 0.35  # the fractional width up to which inverters give a good start
# The one random start moves each variable by a small share of its range, and no resonator out of its band.
_SPREAD, _SPREAD_PER_WIDTH = 0.08, 1 / 8
_FULL = 0.99  # of max_size: a design that uses this much is held back by it
_HOPELESS = 1.05  # of max_size: if the order that the mask takes needs this much, no higher one is tried
FOLDED = ("interdigital", "hairpin")
"""Styles that are chosen unasked only to save room."""
_WITH_PARTS = ("lumped", "capacitive", "elliptic")
_ADJECTIVES = {"stubs": "stub", "coupled": "coupled-line", "capacitive": "capacitively coupled"}
_NAMES = {"lowpass": "low-pass", "highpass": "high-pass", "bandpass": "band-pass", "bandstop": "band-stop"}


class _Shortfall(NamedTuple):
    """What keeps a style from being built, as the rest of "it ...". If it `can_be_drawn`, the search may yet do."""

    text: str
    can_be_drawn: bool
    oversize: float = 1.0


class Filter(InLineFamily):
    """A subclass narrows `type` and `style`, and lists its `styles` in the order in which they are preferred."""

    type: FilterType
    order: Annotated[int, between(1, _HIGHEST_ORDER)] | Auto = "auto"
    style: str | None = None
    series: Series | None = None
    q: Quality = Quality()

    counted: ClassVar[str] = "order"
    styles: ClassVar[Mapping[str, Style]]

    def degree(self, style: str, order: int) -> int:
        """The order of the ladder that this many stubs, sections or resonators can stand for."""
        return order

    def least_order(self, style: str) -> int:
        return 1

    def sizes(self, targets: Targets) -> Sizes:
        mask = FilterMask.of(targets, self.type)
        style = self._choose_style(targets, mask)
        if self._has_parts and style not in _WITH_PARTS:
            raise SpecError(f"series and q describe chip parts, and style {style} has none: use style lumped")
        needed = self._needed_order(style, mask)
        self._synthesise(targets, mask, style, needed)  # refuses a style that cannot be drawn
        shortfall = self._shortfall(targets, mask, style) if room.is_confined(targets) else None
        highest = needed if shortfall and shortfall.oversize > _HOPELESS else _HIGHEST_ORDER
        # One below the estimate has to be tried in any case, and the search looks upwards more readily than down.
        least = (
            min(least_elliptic_order(mask), _HIGHEST_ORDER)
            if style == "elliptic"
            else self.least_order(style)
        )
        sizes = Sizes.of(self.order, range(least, max(highest, least) + 1), needed - 1)
        # Each notch has three variables and a grid of three bands, so room for many would slow the search for few.
        return replace(sizes, room=needed + 1) if (self.type, style) == ("bandstop", "coupled") else sizes

    def variants(self, targets: Targets, size: int, earlier: Sequence[Solution]) -> list[FilterVariant]:
        """One for each topology of Chebyshev's prototype. Any other synthesis of it is a further start."""
        mask = FilterMask.of(targets, self.type)
        found: dict[str, FilterVariant] = {}
        for variant in self._synthesise(targets, mask, self._choose_style(targets, mask), size):
            if first := found.get(variant.detail):
                found[variant.detail] = replace(first, other_starts=(*first.other_starts, variant))
            elif variant.prototype.equal_ripple:
                found[variant.detail] = variant
        return list(found.values())

    def feeds(self, targets: Targets, variant: FilterVariant) -> list[PortFeed]:
        return [feed._replace(f=variant.f) for feed in super().feeds(targets, variant)]

    def draw(self, circuit: Circuit, nodes: Sequence[str], targets: Targets, variant: FilterVariant) -> None:
        variant.draw(FilterDrawing(circuit, nodes, targets, variant))

    def describe(self, variant: FilterVariant) -> str:
        style, order = variant.prototype.style, variant.prototype.order
        name = f"order {order} {_ADJECTIVES.get(style, style)} {_NAMES[self.type]}"
        return f"{name}, {variant.detail}" if variant.detail else name

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        mask = topology.variant.prototype.mask
        others = [build_topology(self, targets, other) for other in topology.variant.other_starts]
        first, *starts = (tune_to_band(drawn.netlist, mask, targets.problem) for drawn in (topology, *others))
        spread = min(_SPREAD, _SPREAD_PER_WIDTH * mask.width) if mask.has_resonators else _SPREAD
        netlist = topology.netlist.starting_at(first)
        return replace(topology, netlist=netlist, starts=tuple(starts), scatter=1, spread=spread)

    def preferred_goals(self, targets: Targets, best: Solution) -> tuple[Goal, ...]:
        hole = find_hole(FilterMask.of(targets, self.type), best.netlist, targets)
        return (hole.goal,) if hole else ()

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        prototype = best.variant.prototype
        mask, style = prototype.mask, prototype.style
        degree = self.degree(style, prototype.order)
        lines = [] if style == "elliptic" else findings.chebyshev_bound(mask, degree)
        lines += elliptic_bound(mask, style, degree)
        lines += findings.dissipation(best.netlist, targets.problem)
        if shortfall := self._shortfall(targets, mask, style):
            lines.append(
                f"Style {style} cannot be built within the limits for this mask: it {shortfall.text}. "
                + self._way_out(targets, mask, style)
            )
        elif room.is_confined(targets) and room.room_used_by(best.netlist, targets) > _FULL:
            lines.append(
                f"Style {style} presses on the limits' max_size. {self._way_out(targets, mask, style)}"
            )
        return lines

    def notes(self, targets: Targets, best: Solution) -> list[str]:
        mask, found = FilterMask.of(targets, self.type), []
        is_left_to_chips = not (self.style or self._has_parts) and best.variant.prototype.style == "lumped"
        if is_left_to_chips and self._nothing_printed_fits(targets, mask):
            found.append("No printed style fits max_size within the limits, so this filter is made of chips.")
        if not (mask.stops or targets.custom_goals):
            found.append(
                "The goals name no stop band, so nothing makes this filter reject: give S21 a max over one."
            )
        return found

    def warnings(self, targets: Targets, best: Solution, f: np.ndarray, s: np.ndarray) -> list[str]:
        mask, netlist, board = FilterMask.of(targets, self.type), best.netlist, targets.board
        spurious = findings.spurious_bands(mask, netlist, targets.problem, (f[0], f[-1]))
        if hole := find_hole(mask, netlist, targets):
            spurious.append(hole.describe())
        return spurious + (
            findings.small_capacitors(netlist, board) or findings.narrow_band(mask, netlist, board)
        )

    @property
    def _has_parts(self) -> bool:
        return self.series is not None or self.q != Quality()

    def _needed_order(self, style: str, mask: FilterMask) -> int:
        """The user's; else the least that stands for a Chebyshev filter which meets the mask."""
        if isinstance(self.order, int):
            return self.order
        if style == "elliptic":
            return min(elliptic_order(mask), _HIGHEST_ORDER)
        enough = (order for order in range(1, _HIGHEST_ORDER) if self.degree(style, order) >= mask.order)
        return max(next(enough, _HIGHEST_ORDER), self.least_order(style))

    def _choose_style(self, targets: Targets, mask: FilterMask) -> str:
        """The user's; else the first whose textbook values keep to the limits; else the first that can be drawn.

        Of those, one that fits `max_size` goes first, or else the one that comes nearest.
        """
        if self.style or self._has_parts:
            return self.style or "lumped"
        suitable, drawable = self._suitable_styles(targets, mask), {}
        for style in suitable:
            shortfall = self._shortfall(targets, mask, style)
            if shortfall is None:
                return style
            if shortfall.can_be_drawn:
                drawable[style] = shortfall.oversize
        return min(drawable, key=drawable.__getitem__, default=suitable[0])

    def _suitable_styles(self, targets: Targets, mask: FilterMask) -> list[str]:
        """Those that suit the frequency, best first."""
        printed = [style for style in self.styles if style not in ("lumped", "elliptic")]
        printed = [style for style in printed if style not in FOLDED or room.is_confined(targets)]
        if mask.shape == "bandpass" and mask.width > _WIDEST_FOR_RESONATORS:
            printed.sort(key=lambda style: style != "stubs")
        if targets.quarter_wave(mask.f) > LONGEST_QUARTER_WAVE:
            return ["lumped", *printed]
        suits_chips = targets.board is None or mask.f <= HIGHEST_FOR_CHIPS
        return [*printed, "lumped"] if suits_chips else printed

    def _shortfall(self, targets: Targets, mask: FilterMask, style: str) -> _Shortfall | None:
        """None if one of the style's starts keeps to the limits."""
        order = self._needed_order(style, mask)
        found = []
        # Any ripple from the balanced one to the most allowed will do; Butterworth's start would miss the mask.
        for ripple in (mask.ripple, mask.balanced_ripple(self.degree(style, order))):
            try:
                variants = self.styles[style](
                    Prototype(targets, mask, style, order, ripple, True, self.series, self.q)
                )
            except Unbuildable as error:
                return _Shortfall(str(error), can_be_drawn=False)
            for variant in variants:
                oversize, too_large = room.check_size(variant)
                found.append((oversize, too_large + variant.draw_trial().beyond_limits))
                if not found[-1][1]:
                    return None
        oversize, asked = min(found, key=lambda entry: (entry[0], len(entry[1])))
        return _Shortfall(f"asks for {asked[0]}", can_be_drawn=True, oversize=oversize)

    def _nothing_printed_fits(self, targets: Targets, mask: FilterMask) -> bool:
        """Whether none keeps to the limits, and the size is among the causes."""
        if not room.is_confined(targets):
            return False
        printed = (style for style in self._suitable_styles(targets, mask) if style != "lumped")
        shortfalls = [self._shortfall(targets, mask, style) for style in printed]
        return all(shortfalls) and any(shortfall and shortfall.oversize > 1 for shortfall in shortfalls)

    def _way_out(self, targets: Targets, mask: FilterMask, style: str) -> str:
        if style != "lumped" and self._nothing_printed_fits(targets, mask):
            chips = self._shortfall(targets, mask, "lumped")
            if chips is None or (chips.can_be_drawn and chips.oversize == 1):
                but = f", though it {chips.text}" if chips else ""
                return f"No printed style fits max_size. A filter of chips would: style lumped{but}."
        for other in self._suitable_styles(targets, mask):
            if other != style and not self._shortfall(targets, mask, other):
                return f"Style {other} can be built within them."
        return "No other style keeps to them either: ease the limits or the mask, or change the board."

    def _synthesise(self, targets: Targets, mask: FilterMask, style: str, order: int) -> list[FilterVariant]:
        """The style's variants of Chebyshev's prototype, then those of Butterworth's."""
        ripple = mask.balanced_ripple(self.degree(style, order))
        chebyshev = Prototype(targets, mask, style, order, ripple, True, self.series, self.q)
        try:
            return self.styles[style](chebyshev) + self.styles[style](replace(chebyshev, equal_ripple=False))
        except Unbuildable as error:
            way_out = self._way_out(targets, mask, style)
            raise SpecError(
                f"style {style} cannot be built within the limits: it {error}. {way_out}"
            ) from None
