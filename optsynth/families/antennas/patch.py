"""The rectangular patch antenna, matched by an inset or by a quarter-wave transformer."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar, Literal

from optsynth.circuit.builder import Circuit
from optsynth.elements.antennas.patch import PatchSizes
from optsynth.elements.expression import Value
from optsynth.elements.kinds.patch import board_fault, drawn_sizes
from optsynth.errors import SpecError
from optsynth.families.antennas import synthesis
from optsynth.families.drawing import Drawing, Strip
from optsynth.families.family import Family, PortFeed
from optsynth.families.reading_goals import working_band
from optsynth.families.targets import Targets
from optsynth.goals.goal import Goal
from optsynth.goals.topology import Solution, Topology
from optsynth.lines.base import C0, Substrate
from optsynth.network.antenna import antennas_of

_GAP = 0.75  # heights beside the strip in an inset: less couples it to the patch, and more takes the patch's width
_USUAL_AXIAL_RATIO = 3.0  # dB: what is commonly called circular
_THICKEST = 0.05  # wavelengths of air: the feed is then as wide as the patch, and radiates as much
_TRANSFORMER_SPAN = (30.0, 150.0)  # degrees: beside the quarter wave, it tunes out the patch's reactance
_WIDEST_FEED = 0.4  # of the patch
_SPREAD = 0.02  # of each range: further starts must stay within the resonance
_NEAR_BOUND = 0.8  # of the widest band that theory allows
_HANDS = {"linear": "linear", "right": "right-hand circular", "left": "left-hand circular"}


class PatchFamily(Family):
    """Its length, its width and its feed are free. A circular one is nearly square, with two corners cut off."""

    type: Literal["patch"] = "patch"
    feed: Literal["inset", "transformer"] | None = None
    polarisation: Literal["linear", "right", "left"] = "linear"

    ports: ClassVar[int] = 1
    antennas: ClassVar[int] = 1

    @property
    def _has_inset(self) -> bool:
        """Unless asked for, a circular patch has none: it narrows the band of the second mode."""
        return self.feed == "inset" if self.feed else self.polarisation == "linear"

    def implied_goals(self, goals: Sequence[Goal]) -> tuple[Goal, ...]:
        """A match alone would let a circular patch pass with any polarisation."""
        if self.polarisation == "linear" or any(g.measure.kind == "axial_ratio" for g in goals):
            return ()
        if max(goal.band[1] for goal in goals) <= 0:
            return ()
        return (Goal("axial_ratio", sum(working_band(goals, ())) / 2, max=_USUAL_AXIAL_RATIO),)

    def feeds(self, targets: Targets, variant: int) -> list[PortFeed]:
        _substrate_for_patch(targets)
        return [PortFeed(1, "+x")]

    def draw(self, circuit: Circuit, nodes: Sequence[str], targets: Targets, variant: int) -> None:
        drawing, substrate = Drawing(circuit, nodes, targets), _substrate_for_patch(targets)
        node, feed = nodes[0], drawing.width_into(1)
        bounds = synthesis.bounds_of(self.polarisation)
        notch: dict[str, Value] = {}
        if self._has_inset:
            gap = drawing.at_least(max(_GAP * targets.height, targets.limits.min_gap))
            sizes = synthesis.tuned_patch(
                self.polarisation, substrate, drawing.f, drawing.start(feed), gap, targets.impedance(1)
            )
            notch = {"inset": _free(drawing, "inset", sizes.inset, bounds.inset, sizes), "gap": gap}
        else:
            sizes, strip = self._transformer(drawing, substrate)
            length = drawing.length("transformer", strip, 90, _TRANSFORMER_SPAN)
            drawing.line("transformer", node, "edge", strip, length)
            node, feed = "edge", strip.size
        width = _free(drawing, "w_patch", sizes.width, bounds.width, sizes)
        if "max_width" in targets.limits.given:
            drawing.lower_max(width, targets.limits.max_width)
        corner = _free(drawing, "corner", sizes.corner, bounds.corner, sizes) if sizes.corner else None
        if sizes.feed + 2 * sizes.gap + 2 * sizes.corner >= drawing.start(width):
            raise SpecError(
                f"the feed, {sizes.feed * 1e3:.3g} mm wide, leaves no room on a patch of {sizes.width * 1e3:.3g} mm: "
                "use a thinner board, or feed: transformer"
            )
        drawing.keep_positive(width - feed - 2 * (sizes.gap + (corner or 0.0) + targets.limits.min_width))
        drawing.add(
            "patch",
            "patch",
            (node,),
            width=width,
            length=_free(drawing, "l_patch", sizes.length, bounds.length, sizes),
            feed_width=feed,
            **notch,
            polarisation=self.polarisation,
            corner=corner,
            direction="+x",
        )

    def describe(self, variant: int) -> str:
        return (
            f"{_HANDS[self.polarisation]} patch, fed by {'an inset' if self._has_inset else 'a transformer'}"
        )

    def plan_search(self, targets: Targets, topology: Topology) -> Topology:
        return replace(topology, spread=_SPREAD)

    def explain_failure(self, targets: Targets, best: Solution) -> list[str]:
        (patch,) = antennas_of(best.netlist.resolved())
        found = list(self._explain(targets, drawn_sizes(patch)))
        if self._has_inset and self.polarisation != "linear":
            found.append(
                "An inset disturbs the second mode of a circular patch: feed: transformer does better."
            )
        return found

    def _explain(self, targets: Targets, sizes: PatchSizes) -> Iterator[str]:
        q, _ = synthesis.resonance_of(
            sizes.width, sizes.length, _substrate_for_patch(targets), targets.centre
        )
        for goal in targets.goals:
            low, high = goal.band
            if goal.measure.kind == "axial_ratio" and goal.max is not None:
                if self.polarisation == "linear":
                    yield "A linear patch has no low axial ratio: give polarisation as right or left."
                    continue
                asked, bound = f"an axial ratio of {goal.max:g} dB", synthesis.circular_bandwidth(q, goal.max)
            elif goal in targets.match_goals and (return_loss := -(goal.decibels[1] or 0.0)) > 0:
                asked, bound = (
                    f"a return loss of {return_loss:.3g} dB",
                    synthesis.matched_bandwidth(q, return_loss),
                )
                bound *= 1 if self.polarisation == "linear" else 2  # its two modes are a double-tuned circuit
            else:
                continue
            if (share := (high - low) / targets.centre) > _NEAR_BOUND * bound:
                yield (
                    f"This patch has a Q of {q:.0f}, and so {asked} over about {100 * bound:.2g} % at most, where "
                    f"{100 * share:.2g} % is asked. A thicker board of lower permittivity has a wider band."
                )

    def _transformer(self, drawing: Drawing, substrate: Substrate) -> tuple[PatchSizes, Strip]:
        """The patch's resistance and the strip's width each depend a little on the other."""
        targets, f = drawing.targets, drawing.f
        impedance = 2 * targets.resistance(1)
        for _ in range(2):
            feed = drawing.start(drawing.strip(None, impedance).size)
            sizes = synthesis.tuned_patch(self.polarisation, substrate, f, feed, 0.0, None)
            edge = abs(synthesis.impedance_of(sizes, self.polarisation, substrate, f))
            impedance = math.sqrt(edge * targets.resistance(1))
        widest = max(_WIDEST_FEED * sizes.width, targets.limits.min_width)
        return sizes, drawing.strip("transformer", impedance, widest)


def _free(drawing: Drawing, name: str, start: float, shares: synthesis.Shares, sizes: PatchSizes) -> Value:
    """A variable within these shares of the patch's length."""
    return drawing.variable(name, "m", start, shares[0] * sizes.length, shares[1] * sizes.length)


def _substrate_for_patch(targets: Targets) -> Substrate:
    if targets.board is None:
        raise SpecError("a patch antenna needs a substrate")
    if cause := board_fault(targets.board):
        raise SpecError(cause)
    if (thickness := targets.height * targets.centre / C0) > _THICKEST:
        raise SpecError(
            f"the board is {thickness:.2g} wavelengths thick, and a patch that is fed by a strip needs one "
            f"under {_THICKEST:g}: at most {_THICKEST * C0 / targets.centre * 1e3:.2g} mm"
        )
    return targets.board.substrate


FAMILIES = (PatchFamily,)
