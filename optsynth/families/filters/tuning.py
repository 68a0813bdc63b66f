"""Moves a start on to its band. A narrow filter that starts beside it gives the search no slope to follow."""

from collections.abc import Mapping

import numpy as np

from optsynth.families.filters.mask import Mask
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.network.netlist import Netlist

_WIDE = 0.5  # a fractional width at which junctions and pads no longer move a filter off its band
_ROUNDS = 2


def centred(netlist: Netlist, mask: Mask, problem: DesignProblem) -> Mapping[str, float]:
    """The starts, with lengths and parts scaled alike to make up for the copper that the synthesis left out."""
    if problem.board is None or mask.shape not in ("bandpass", "bandstop") or mask.width > _WIDE:
        return netlist.values
    tuned = [v.name for v in netlist.variables if v.name[:2] in ("l_", "L_", "C_")]
    reach = 0.2 + mask.width
    for _ in range(_ROUNDS):
        f = mask.f * np.exp(np.linspace(-reach, reach, int(np.clip(16 * reach / mask.width, 65, 801))))
        s = Analysis(netlist, problem).s(f)
        power = np.abs(s[:, 1, 0]) ** 2
        weight = (power if mask.shape == "bandpass" else power.max() - power) ** 4
        if not weight.sum() > 0:
            break
        scale = float(np.exp(np.average(np.log(f / mask.f), weights=weight)))
        netlist = netlist.starting_at({name: netlist.values[name] * scale for name in tuned})
        reach = 0.05 + mask.width
    return netlist.values
