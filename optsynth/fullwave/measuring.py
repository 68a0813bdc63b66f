"""One design through the solver: its full-wave response on the real board."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from optsynth.elements.antennas.pattern import Pattern
from optsynth.errors import SpecError
from optsynth.fullwave.assembly import Assembly, Island, as_attached, take_apart
from optsynth.fullwave.fitting import Band, Fit, fit, in_bands
from optsynth.fullwave.protocol import THICKEST, FieldSolver, Simulation
from optsynth.fullwave.radiating import (
    Radiator,
    directions_of,
    find_radiator,
    join_islands,
    join_pattern,
    radiates,
)
from optsynth.goals.antenna import pattern_frequency
from optsynth.goals.problem import DesignProblem
from optsynth.goals.response import SolveOptions
from optsynth.layout.etching import as_etched
from optsynth.layout.layers import Layout
from optsynth.lines.base import C0
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist
from optsynth.phrases import format_names

_POINTS, _POINTS_IN_BAND = 1501, 301
_MOST_DOUBT = 0.02
_BEYOND = 1.004  # a delay, and a band that is widened by the solver's error, need S a little past its edges
_ROOM_TO_SHIFT = 1.1  # the real board, or the next correction, may move what lies above a band into it


class Measurement(NamedTuple):
    """`bands` are those in which the circuit has to work."""

    solver: FieldSolver
    fit: Fit
    bands: list[Band]
    assembly: Assembly
    cells: int
    seconds: float
    warnings: tuple[str, ...]
    radiator: Radiator | None
    pattern: Pattern | None


def working_bands(problem: DesignProblem, sweep: np.ndarray) -> list[Band]:
    """Where the circuit has to work. Stability is asked for far beyond that."""
    bands = [goal.band for goal in problem.goals if not goal.measure.is_stability]
    bands += [goal.band for goal in problem.custom_goals if goal.band]
    return list(dict.fromkeys(bands or [goal.band for goal in problem.goals] or [(sweep[0], sweep[-1])]))


def measure(
    solver: FieldSolver,
    netlist: Netlist,
    layout: Layout,
    problem: DesignProblem,
    sweep: np.ndarray,
    refine: float,
    progress: Callable[[float], None],
) -> Measurement:
    """Raises SpecError for a circuit that cannot be simulated."""
    assert problem.board is not None
    bands, substrate = working_bands(problem, sweep), solver.solved_substrate(problem.board.substrate)
    board = Board(substrate, problem.board.medium, problem.board.slot)
    etch = problem.board.etch
    needed = [*bands, *(goal.band for goal in problem.goals)]
    whole = _frequencies(netlist, board, sweep, bands, needed)
    assembly = take_apart(netlist, layout, whole[in_bands(whole, bands)])
    radiator = find_radiator(netlist, layout, assembly)
    directions = directions_of(radiator, pattern_frequency(problem, sweep))

    def simulate(done: int, island: Island, f: np.ndarray) -> Simulation:
        def advance(fraction: float) -> None:
            progress((done + fraction) / len(assembly.islands))

        copper, top = as_etched(island.layout, etch), _ROOM_TO_SHIFT * max(high for _, high in needed)
        if radiates(island, netlist):
            return solver.simulate_antenna(copper, board, f, directions, refine=refine, progress=advance)
        return solver.simulate(copper, board, f, refine=refine, exact_to=top, progress=advance)

    # The sweep, and a goal on stability, may go higher than the solver can, where the circuit need not work.
    least = whole[whole <= _BEYOND * max(high for _, high in bands)]
    for f in (whole, least):
        try:
            runs = [simulate(done, island, f) for done, island in enumerate(assembly.islands)]
            break
        except SpecError as error:
            if len(f) == len(least):
                raise SpecError(_explain_refusal(error, assembly)) from None
    by_island, states = [run.s for run in runs], max(netlist.states, SolveOptions.of(problem.goals).states)
    solved, pattern = join_islands(assembly, radiator, f, by_island, board, states), None
    if radiator and (fields := runs[radiator.island].pattern) is not None:
        pattern = join_pattern(assembly, radiator, f, by_island, board, fields, directions.f)
    fitted = fit(netlist, problem, (as_attached(netlist, assembly, f), substrate), f, solved, bands)
    warnings = [text[0].upper() + text[1:] + "." for run in runs for text in run.warnings]
    warnings += _warn_of_unsolved(fitted, problem, assembly)
    cells, seconds = sum(run.cells for run in runs), sum(run.seconds for run in runs)
    unique = tuple(dict.fromkeys(warnings))
    return Measurement(solver, fitted, bands, assembly, cells, seconds, unique, radiator, pattern)


def _explain_refusal(error: SpecError, assembly: Assembly) -> str:
    if not assembly.blocks:
        return f"the layout cannot be simulated: {error}"
    cut = format_names(block.name for block in assembly.blocks)
    return (
        f"the layout cannot be simulated round {cut}, where the solver has to feed the copper's ends as ports, "
        f"unless a chip has a `package` ({error})"
    )


def _frequencies(
    netlist: Netlist, board: Board, sweep: np.ndarray, bands: list[Band], needed: list[Band]
) -> np.ndarray:
    """The goals' bands, and the sweep as far as the solver is good. They do not depend on the design's values."""
    reach = min(sweep[-1], THICKEST * C0 / float(board.substrate.height) / _BEYOND**2)
    low = min(sweep[0], *(band[0] / _BEYOND for band in needed))
    high = max(reach, *(band[1] for band in needed))
    parts = [np.linspace(low, high * _BEYOND, _POINTS), sweep[sweep <= high]]
    parts += [np.linspace(*band, _POINTS_IN_BAND) for band in bands]
    f = np.concatenate([*parts, np.ravel(np.array(bands) * [1 / _BEYOND, _BEYOND])])
    for e in netlist.elements:
        if e.kind == "touchstone":
            f = np.clip(f, *e["file"].span)
    f = np.unique(f)
    return f[np.r_[True, np.diff(f) > 1e-12 * f[-1]]]


def _warn_of_unsolved(fitted: Fit, problem: DesignProblem, assembly: Assembly) -> Iterator[str]:
    if assembly.blocks:
        yield (
            f"The solver does not see {format_names(block.name for block in assembly.blocks)}: the copper on each "
            "side is simulated alone and joined in the circuit model, without coupling or feedback across."
        )
    if any(goal.measure.kind == "noise_figure" for goal in problem.goals):
        yield "The solver has no noise: the noise figure is that of the circuit model, fitted to its result."
    if fitted.doubt > _MOST_DOUBT:
        yield (
            "The circuit model follows the full-wave result poorly, so the thickness and loss that it adds are "
            f"uncertain by about {fitted.doubt:.2g} in S."
        )
