"""One design through the solver: its full-wave response on the real board, and the verdict on that."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from optsynth.errors import SpecError
from optsynth.fullwave.assembly import Assembly, as_attached, put_together, take_apart
from optsynth.fullwave.fitting import Band, FittedModel, all_states, fit, in_bands
from optsynth.fullwave.protocol import THICKEST, FieldSolver
from optsynth.goals.problem import DesignProblem
from optsynth.goals.response import SolveOptions
from optsynth.goals.verdict import Verdict
from optsynth.layout.layers import Layout
from optsynth.lines.base import C0
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist
from optsynth.phrases import format_names

_FEED_ERRORS = ((0.02, 0.03, 0.05), (0.012, 0.03, 0.06))  # in S, by the board's height in wavelengths
_MOST_DOUBT = 0.02
_BEYOND = 1.001  # group delay at the top of a band needs S just above it
_ROOM_TO_SHIFT = 1.1  # the real board, or the next correction, may move what lies above a band into it


class Measurement(NamedTuple):
    """`f` are the frequencies at which `model` holds the solver's result."""

    solver: FieldSolver
    model: FittedModel
    verdict: Verdict
    assembly: Assembly
    f: np.ndarray
    cells: int
    seconds: float
    warnings: tuple[str, ...]


def working_bands(problem: DesignProblem, sweep: np.ndarray) -> list[Band]:
    """Where the circuit has to work. Stability is asked for far beyond that."""
    bands = [goal.band for goal in problem.goals if goal.measure.kind != "mu"]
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
    f = _frequencies(netlist, problem, sweep, bands)
    assembly = take_apart(netlist, layout, f[in_bands(f, bands)])
    top = _ROOM_TO_SHIFT * max(high for _, high in [*bands, *(goal.band for goal in problem.goals)])

    def advance(done: int, fraction: float) -> None:
        progress((done + fraction) / len(assembly.islands))

    try:
        runs = [
            solver.simulate(
                island.layout, board, f, refine=refine, exact_to=top, progress=partial(advance, done)
            )
            for done, island in enumerate(assembly.islands)
        ]
    except SpecError as error:
        cut = format_names(block.name for block in assembly.blocks)
        advice = f"; the ends that meet {cut} are ports too, unless a chip has a `package`" * bool(cut)
        raise SpecError(f"the layout cannot be simulated: {error}{advice}") from None
    joined = put_together(assembly, f, [run.s for run in runs], substrate)
    solved = all_states(joined, board, f, SolveOptions.of(problem.goals).states)
    model = fit(netlist, problem, (as_attached(netlist, assembly, f), substrate), f, solved, bands)
    verdict = model.verdict()
    warnings = [text[0].upper() + text[1:] + "." for run in runs for text in run.warnings]
    warnings += _cautions(model, verdict, assembly)
    cells, seconds = sum(run.cells for run in runs), sum(run.seconds for run in runs)
    return Measurement(solver, model, verdict, assembly, f, cells, seconds, tuple(dict.fromkeys(warnings)))


def _frequencies(
    netlist: Netlist, problem: DesignProblem, sweep: np.ndarray, bands: list[Band]
) -> np.ndarray:
    """The goals' bands, and the sweep as far as the solver is good. They do not depend on the design's values."""
    assert problem.board is not None
    needed = [*bands, *(goal.band for goal in problem.goals)]
    reach = min(sweep[-1], THICKEST * C0 / float(problem.board.substrate.height) / _BEYOND**2)
    low, high = min(sweep[0], *(band[0] for band in needed)), max(reach, *(band[1] for band in needed))
    parts = [np.linspace(low, high * _BEYOND, 1501), sweep[sweep <= high]]
    f = np.concatenate(parts + [np.linspace(*band, 301) for band in bands])
    for e in netlist.elements:
        if e.kind == "touchstone":
            f = np.clip(f, *e["file"].span)
    f = np.unique(f)
    return f[np.r_[True, np.diff(f) > 1e-12 * f[-1]]]


def _cautions(model: FittedModel, verdict: Verdict, assembly: Assembly) -> Iterator[str]:
    if assembly.blocks:
        yield (
            f"The solver does not see {format_names(block.name for block in assembly.blocks)}: the copper on each "
            "side is simulated alone and joined in the circuit model, without coupling or feedback across."
        )
    if any(goal.measure.kind == "noise_figure" for goal in model.problem.goals):
        yield "The solver has no noise: the noise figure is that of the circuit model, fitted to its result."
    if model.doubt > _MOST_DOUBT:
        yield (
            "The circuit model follows the full-wave result poorly, so the thickness and loss that it adds are "
            f"uncertain by about {model.doubt:.2g} in S."
        )
    if close := list(_within_feed_error(model, verdict)):
        yield f"These are within the solver's own error of their limits, and may go either way: {'; '.join(close)}."


def _within_feed_error(model: FittedModel, verdict: Verdict) -> Iterator[str]:
    """The matches that a small reflection from the solver's feeds could decide."""
    problem = model.problem
    assert problem.board is not None
    response = model.responder(SolveOptions.of(problem.goals))
    for goal, found in zip(problem.goals, verdict.goals, strict=False):
        term = goal.measure.term
        if goal.measure.kind not in ("magnitude", "vswr") or goal.measure.over or term.row != term.column:
            continue
        if (ceiling := goal.decibels[1]) is not None:
            error = np.interp(float(problem.board.substrate.height) * found.at / C0, *_FEED_ERRORS)
            size, limit = abs(response(np.array([found.at])).s[term][0]), 10 ** (ceiling / 20)
            if abs(size - limit) < error:
                yield f"{found.measure}, a reflection of {size:.3f} ± {error:.2g} against {limit:.3f}"
