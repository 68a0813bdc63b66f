"""Moves a start on to its band. A narrow filter that starts beside it gives the search no slope to follow."""

from collections.abc import Mapping

import numpy as np

from optsynth.elements.expression import names_in
from optsynth.families.filters.mask import FilterMask
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.network.netlist import Netlist

_WIDE = 0.5  # a fractional width at which junctions and pads no longer move a filter off its band
_DETUNINGS = (0.2, 0.05)  # how far off the band may be before each round, as a fraction of its frequency
_POINTS_PER_WIDTH = 8
_FEWEST_POINTS, _MOST_POINTS = 65, 801
_SHARPNESS = 4  # the power of |S21|^2 that weighs each frequency, so that the skirts count for little


def tune_to_band(netlist: Netlist, mask: FilterMask, problem: DesignProblem) -> Mapping[str, float]:
    """The starts, with lengths and parts scaled alike to make up for the copper that the synthesis left out.

    The factor is the centre of the pass band, or of the notch, over the centre that is wanted.
    """
    if problem.board is None or not mask.has_resonators or mask.width > _WIDE:
        return netlist.values
    keys = [e[e.definition.tuned_by] for e in netlist.elements if e.definition.tuned_by]
    tuned = {name for key in keys for name in names_in(key)}
    for detuning in _DETUNINGS:
        reach = detuning + mask.width
        points = int(np.clip(2 * _POINTS_PER_WIDTH * reach / mask.width, _FEWEST_POINTS, _MOST_POINTS))
        offsets = np.linspace(-reach, reach, points)
        power = np.abs(Analysis(netlist, problem).s(mask.f * np.exp(offsets))[:, 1, 0]) ** 2
        weights = (power if mask.shape == "bandpass" else power.max() - power) ** _SHARPNESS
        if not weights.sum() > 0:
            break
        scale, values = float(np.exp(np.average(offsets, weights=weights))), netlist.values
        netlist = netlist.starting_at({name: values[name] * scale for name in tuned})
    return netlist.values
