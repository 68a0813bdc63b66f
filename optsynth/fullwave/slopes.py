"""The field solver's derivatives, as the slopes of a correction's residual.

With them the corrected model has the fields' value and first derivatives at the design. So a short enough step
on it is a gain in the fields too, however little of them the circuit model explains.
"""

from dataclasses import replace

import numpy as np

from optsynth.errors import SpecError
from optsynth.fullwave.assembly import take_apart
from optsynth.fullwave.fitting import all_states, in_bands
from optsynth.fullwave.measuring import Measurement
from optsynth.fullwave.radiating import join_islands, radiates
from optsynth.goals.problem import DesignProblem
from optsynth.layout.checking import check_layout
from optsynth.layout.etching import as_etched
from optsynth.network.netlist import Netlist

_CHANGE = 2e-7  # metres: far above the layout's rounding, and below the least step in an outline


def with_slopes(measured: Measurement, netlist: Netlist, problem: DesignProblem) -> DesignProblem:
    """`problem` holds the correction from `measured`. It is given back as it is if the solver has no derivatives."""
    correction, board = problem.correction, problem.board
    assert correction is not None and board is not None
    f, states = np.unique(measured.fit.points), correction.residual.shape[2]
    names = [v.name for v in netlist.variables if v.unit == "m" and v.min < v.max]
    moved = [netlist.starting_at({name: netlist.values[name] + _CHANGE}) for name in names]
    try:
        fields = _solve_nearby(measured, netlist, moved, problem, f, states)
    except SpecError:
        return problem
    models = [all_states(*correction.apply(each, board), f, states) for each in (netlist, *moved)]
    here, *beside = (field - model for field, model in zip(fields, models, strict=True))
    slopes = {
        name: np.apply_along_axis(
            lambda row: np.interp(correction.f, f, row), -1, (residual - here) / _CHANGE
        )
        for name, residual in zip(names, beside, strict=True)
    }
    return replace(problem, correction=replace(correction, slopes=slopes, centre=netlist.values))


def _solve_nearby(
    measured: Measurement,
    design: Netlist,
    moved: list[Netlist],
    problem: DesignProblem,
    f: np.ndarray,
    states: int,
) -> list[np.ndarray]:
    """The S of the design and then of each moved one, to first order, with the parts attached."""
    board, assembly = problem.board, measured.assembly
    assert board is not None
    solved_at = measured.fit.f
    islands = []
    for netlist in moved:
        layout, _ = check_layout(netlist, problem)
        assert layout is not None
        islands.append(take_apart(netlist, layout, solved_at[in_bands(solved_at, measured.bands)]).islands)
    by_island = []
    for versions in zip(assembly.islands, *islands, strict=True):
        solved, *nearby = (as_etched(island.layout, board.etch) for island in versions)
        is_antenna = radiates(versions[0], design)
        by_island.append(measured.solver.simulate_nearby(solved, nearby, board, f, is_antenna))
    return [
        join_islands(assembly, measured.radiator, f, s, board, states) for s in zip(*by_island, strict=True)
    ]
