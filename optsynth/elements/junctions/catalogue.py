"""The junction models of each medium. A kind that is missing for a medium has none."""

from functools import partial

from optsynth.elements.junctions import bend, coplanar, ends, ranges, step, tee
from optsynth.elements.junctions.media import MICROSTRIP, STRIPLINE
from optsynth.elements.junctions.model import JunctionModel

_STRIP_KINDS = {
    "step": step.step,
    "bend": bend.bend,
    "tee": tee.tee_or_cross,
    "cross": tee.tee_or_cross,
    "gap": ends.gap,
    "open_end": ends.open_end,
    "via": ends.via,
    "pads": ends.pads,
}

MODELS: dict[str, dict[str, JunctionModel]] = {
    **{
        name: {
            kind: JunctionModel(partial(arms, medium), partial(ranges.strip_warnings, name, kind))
            for kind, arms in _STRIP_KINDS.items()
        }
        for name, medium in (("microstrip", MICROSTRIP), ("stripline", STRIPLINE))
    },
    "cpw": {"open_end": JunctionModel(coplanar.open_end, ranges.coplanar_end_warnings)},
    "gcpw": {
        "open_end": JunctionModel(coplanar.backed_open_end, ranges.coplanar_end_warnings),
        "via": JunctionModel(coplanar.via, ranges.coplanar_via_warnings),
    },
}
