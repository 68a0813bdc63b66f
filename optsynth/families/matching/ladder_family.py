"""What `match` and `amplifier` share: their keys, the rungs that these allow, and a library's real parts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from optsynth.elements.measured import Measured
from optsynth.elements.packages import PACKAGES
from optsynth.errors import SpecError
from optsynth.families.family import Counts, Family, between
from optsynth.families.matching import ladder
from optsynth.families.matching.ladder import Parts, Quality, Rung, Series
from optsynth.families.matching.library import Shelf, part_names
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution, Topology

_LONGEST_QUARTER_WAVE = 0.1  # metres; beyond it, lines are not what anyone means by default


class LadderFamily(Family):
    """Subclasses give `sizes` and `ladders`, which stand for `counts` and `propose` with ideal parts."""

    parts: Annotated[tuple[Parts, ...], Field(min_length=1)] | None = None
    max_elements: Annotated[int, between(0, 10)] = 4
    series: Series | None = None
    q: Quality = Quality()
    library: tuple[Measured, ...] = ()
    package: Literal[tuple(PACKAGES)] | None = None  # type: ignore[valid-type]

    counted: ClassVar[str] = "elements"

    def sizes(self, brief: Brief, rungs: Sequence[Rung]) -> Counts:
        raise NotImplementedError

    def ladders(
        self, brief: Brief, rungs: Sequence[Rung], count: int, earlier: Sequence[Solution]
    ) -> list[Topology]:
        raise NotImplementedError

    def counts(self, brief: Brief) -> Counts:
        if not self.library:
            return self.sizes(brief, self.rungs(brief))
        if self.q != Quality():
            raise SpecError("the files of a library hold their own loss: leave out q")
        if "lumped" not in self.kinds(brief):
            raise SpecError("a library holds lumped parts: add lumped to parts, or leave out library")
        ideal, within, rungs = self._idealise(brief, Shelf(self.library, brief))
        return ideal.sizes(within, rungs)

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        if not self.library:
            return self.ladders(brief, self.rungs(brief), count, earlier)
        shelf = Shelf(self.library, brief)
        ideal, within, rungs = self._idealise(brief, shelf)
        return [shelf.offer_for(topology) for topology in ideal.ladders(within, rungs, count, earlier)]

    def _idealise(self, brief: Brief, shelf: Shelf) -> tuple["LadderFamily", Brief, list[Rung]]:
        """This family with ideal parts of the library's kinds, range of values and usual Q."""
        rungs = [rung for rung in self.rungs(brief) if not rung.lumped or rung.kind in shelf.parts]
        within = Brief(replace(brief.problem, limits=shelf.limits))
        return self.model_copy(update={"q": shelf.quality}), within, rungs

    def cautions(self, brief: Brief, best: Solution, f: np.ndarray, s: np.ndarray) -> list[str]:
        if not self.library:
            return []
        found, names = Shelf(self.library, brief).warnings, part_names(self.library)
        mounted = [e for e in best.netlist.elements if e["file"] in names]
        found += [
            f"library: {e.name} is {names[e['file']]}; another folder has a file of the same name"
            for e in mounted
            if names[e["file"]] != e["file"].path.name
        ]
        if brief.board and mounted and not self.package:
            found.append(
                f"library: the parts have {mounted[0]['package']} pads, whatever size their files are of; "
                f"give their size as circuit.package ({', '.join(PACKAGES)})"
            )
        return found

    def kinds(self, brief: Brief) -> tuple[Parts, ...]:
        printed = (
            brief.board and brief.wavelength(brief.limits.min_width, brief.centre) < 4 * _LONGEST_QUARTER_WAVE
        )
        return self.parts or (("lines", "stubs") if printed and not self.library else ("lumped",))

    def rungs(self, brief: Brief) -> list[Rung]:
        return ladder.rungs_for(self.kinds(brief), brief.limits.vias)
