"""A quick look at a netlist, with no compile, by which a family chooses what to propose."""

import numpy as np

from optsynth.goals.analysis import Analysis
from optsynth.goals.measures import complex_error, criterion_of
from optsynth.goals.problem import DesignProblem
from optsynth.network.netlist import Netlist


def rough_error_ratio(netlist: Netlist, problem: DesignProblem, points: int = 25) -> float:
    """The error ratio of the built-in goals at the variables' starts, on this many frequencies in each band."""
    if not problem.goals:
        return 0.0
    f = np.unique([np.linspace(*goal.band, points) for goal in problem.goals])
    with np.errstate(all="ignore"):
        response = Analysis(netlist, problem).response(f)
        error_ratios = [
            np.abs(complex_error(*criterion_of(goal), response))[
                (f >= goal.band[0]) & (f <= goal.band[1])
            ].max()
            for goal in problem.goals
        ]
    return float(np.nan_to_num(np.max(error_ratios), nan=np.inf))
