"""What `match` and `amplifier` share: their keys, the elements that these allow, and a library's real parts."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import Field

from optsynth.elements.measured import Measured
from optsynth.elements.packages import PACKAGES
from optsynth.errors import SpecError
from optsynth.families.chips import Quality, Series
from optsynth.families.family import InLineFamily, between
from optsynth.families.matching.ladder import Ladder, Parts, allowed_elements, list_ladders
from optsynth.families.matching.library import PartLibrary, part_names, skipped_warnings
from optsynth.families.targets import LONGEST_QUARTER_WAVE, Targets
from optsynth.goals.topology import Solution, Topology
from optsynth.network.dc import part_measured

_REMEMBERED = 32  # designs whose stock is kept: as many as a batch has in hand at once


class LadderStock(NamedTuple):
    """What the ladders are drawn from: `elements` of this `q`, within the limits of these `targets`.

    With a `library`, they are ideal parts of its kinds, range of values and usual Q, which the search then
    replaces by its files.
    """

    elements: Ladder
    q: Quality
    targets: Targets
    library: PartLibrary | None = None

    def offer_parts(self, topology: Topology) -> Topology:
        return self.library.offer_for(topology) if self.library else topology


class LadderFamily(InLineFamily):
    parts: Annotated[tuple[Parts, ...], Field(min_length=1)] | None = None
    max_elements: Annotated[int, between(0, 10)] = 4
    series: Series | None = None
    q: Quality = Quality()
    library: tuple[Measured, ...] = ()
    package: Literal[tuple(PACKAGES)] | None = None  # type: ignore[valid-type]

    counted: ClassVar[str] = "elements"

    def stock(self, targets: Targets) -> LadderStock:
        return _take_stock(self, targets)

    def choose_elements(self, parts: Sequence[str], targets: Targets) -> Ladder:
        return allowed_elements(parts, targets.limits.vias)

    def minds_dc(self, targets: Targets) -> bool:
        """Whether its parts have to be at DC what they are in the band."""
        return False

    def ladder_sizes(self, targets: Targets) -> list[int]:
        """The numbers of elements, up to `max_elements`, of which a ladder can be made."""
        elements = self.stock(targets).elements
        return [size for size in range(self.max_elements + 1) if list_ladders(elements, size)]

    def warnings(self, targets: Targets, best: Solution, f: np.ndarray, s: np.ndarray) -> list[str]:
        library = self.stock(targets).library
        if library is None:
            return []
        found, names = list(library.warnings), part_names(self.library)
        mounted = [e for e in best.netlist.elements if e["file"] in names]
        found += [
            f"library: {e.name} is {names[e['file']]}; another folder has a file of the same name"
            for e in mounted
            if names[e["file"]] != e["file"].path.name
        ]
        if targets.board and mounted and not self.package:
            found.append(
                f"library: the parts have {mounted[0]['package']} pads, whatever size their files are of; "
                f"give their size as circuit.package ({', '.join(PACKAGES)})"
            )
        return found


def _alike_at_dc(library: PartLibrary, files: tuple[Measured, ...], targets: Targets) -> PartLibrary:
    """Above its own resonance a coil acts as a capacitor and a capacitor as a coil, but not at DC."""
    unlike = [p.data for kind, parts in library.parts.items() for p in parts if part_measured(p.data) != kind]
    if not unlike:
        return library
    warnings = skipped_warnings(
        {"its file does not show it to be at DC what it is in the band": unlike}, files
    )
    try:
        kept = PartLibrary(tuple(data for data in files if data not in unlike), targets)
    except SpecError as error:
        raise SpecError("; ".join([str(error), *warnings])) from None
    kept.warnings += warnings
    return kept


@lru_cache(maxsize=_REMEMBERED)
def _take_stock(family: LadderFamily, targets: Targets) -> LadderStock:
    suits_lines = targets.board and targets.quarter_wave(targets.centre) < LONGEST_QUARTER_WAVE
    parts = family.parts or (("lines", "stubs") if suits_lines and not family.library else ("lumped",))
    elements = family.choose_elements(parts, targets)
    if not family.library:
        return LadderStock(elements, family.q, targets)
    if family.q != Quality():
        raise SpecError("the files of a library hold their own loss: leave out q")
    if "lumped" not in parts:
        raise SpecError("a library holds lumped parts: add lumped to parts, or leave out library")
    library = PartLibrary(family.library, targets)
    if family.minds_dc(targets):
        library = _alike_at_dc(library, family.library, targets)
    elements = tuple(element for element in elements if not element.lumped or element.kind in library.parts)
    return LadderStock(elements, library.quality, replace(targets, limits=library.limits), library)
