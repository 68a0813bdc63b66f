"""Stepped quarter-wave transformers."""

from collections.abc import Sequence
from typing import Annotated, Literal

from optsynth.families.drawing import Sketch
from optsynth.families.family import Auto, Counts, Family, between
from optsynth.families.matching.bode_fano import bode_fano_obstacles
from optsynth.families.matching.transformer_synthesis import chebyshev_impedances, chebyshev_return_loss
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution, Topology

_MOST = 12


class Transformer(Family):
    """Starts from the exact Chebyshev design; impedances and lengths are then free."""

    type: Literal["transformer"] = "transformer"
    sections: Annotated[int, between(1, _MOST)] | Auto = "auto"

    def counts(self, brief: Brief) -> Counts:
        return Counts.of(self.sections, range(1, _MOST + 1), _fewest_sections(brief) or _MOST)

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        sketch = Sketch(brief)
        node = sketch.feed(1, "+x")
        impedances = chebyshev_impedances(brief.resistance(1), brief.resistance(2), count, brief.band)
        reactive = any(brief.impedance(port).imag for port in (1, 2))
        low, high = brief.limits.impedance
        # Where the exact solution applies as it stands, the sections stay of one length, as it assumes.
        exact = not (brief.board or reactive) and len({goal.band for goal in brief.goals}) == 1
        exact = exact and all(low <= impedance <= high for impedance in impedances)
        for number, impedance in enumerate(impedances, 1):
            strip = sketch.strip(str(number), impedance)
            length = sketch.length("section" if exact else str(number), strip, 90, (20, 135))
            sketch.line(f"t{number}", node, node := f"n{number}", strip, length)
        sketch.end_at(node, 2)
        scatter = {"scatter": 8, "spread": 0.3} if reactive else {"scatter": 1}
        return [sketch.candidate(f"{count}-section transformer", key=count, **scatter)]

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        count = best.topology.key
        if brief.return_loss is None or any(brief.impedance(port).imag for port in (1, 2)):
            return bode_fano_obstacles(brief)
        assert isinstance(count, int)
        bound, needed = _bound(brief, count), _fewest_sections(brief)
        if bound > 3 * brief.return_loss:
            return []
        line = (
            f"The Chebyshev bound for {count} quarter-wave section(s) over this band "
            f"is {bound:.1f} dB of return loss"
        )
        if bound < brief.return_loss:
            line += f"; {brief.return_loss:.1f} dB takes {needed or f'more than {_MOST}'} sections"
        return [f"{line}."]


def _bound(brief: Brief, sections: int) -> float:
    return chebyshev_return_loss(brief.resistance(2) / brief.resistance(1), sections, brief.band)


def _fewest_sections(brief: Brief) -> int | None:
    return next((n for n in range(1, _MOST + 1) if _bound(brief, n) >= (brief.return_loss or 0.0)), None)


FAMILIES = (Transformer,)
