"""The circuit model, bent until it reproduces a full-wave result.

The built-in solver has the real board, so the fit only serves to predict what a change of the design will do.

The board of openEMS is thin and lossless. Adding the plain model's difference between that board and the real one
would go wrong wherever the model's resonances lie elsewhere than the solver's. So the sizes in the model are
first offset to put them in the same places. What is then left, above all radiation, belongs to those resonances:
it is moved and damped as they are on the real board, and added as a difference in S.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optsynth.elements.expression import Name
from optsynth.fullwave.sliding import best_slide, slid
from optsynth.goals.correction import STEPPED, DielectricOffset, Slot, offset_netlist, sizes_of, solved_board
from optsynth.goals.problem import DesignProblem
from optsynth.goals.response import SolveOptions, conditions_at, respond
from optsynth.lines.base import Substrate
from optsynth.network.antenna import with_far_ports
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist, Variable
from optsynth.solver.cores import one_blas_thread
from optsynth.solver.program import ReducedCircuit

Band = tuple[float, float]

# How far off a size is expected to act: a length in substrate heights and as a share, the others as shares.
_LENGTH_HEIGHTS, _LENGTH_SHARE = 0.25, 0.01
_SHARES = {"width": 0.06, "gap": 0.1, "gaps": 0.1, "via": 0.3, "diameter": 0.3, "value": 0.03, "corner": 0.1}
_ER_SHARE = 0.03
_LOSS = 0.003  # in tand: a resonator that radiates has a Q of a few hundred from that alone
_MISFIT = 0.004  # the rms error in S that costs as much as one expected offset
_OUTLIER = 0.02  # errors beyond this are taken for what no offset explains, such as radiation, and count less
_MOST_OFFSET = 6.0
_FIRST_LOSS = 0.1  # of the expected one: on its bound, the fit would hardly move it
_MOST_STEPS = 15


class Fit(NamedTuple):
    """`s` is the full-wave response on the real board, as (port, port, state, frequency) at `f`.

    It is the circuit model with its `offsets` and that of the `dielectric`, plus the `residual`.
    `doubt` estimates the error in S of the step from the solver's board to the real one. `points` are the
    frequencies of the fit.
    """

    f: np.ndarray
    s: np.ndarray
    residual: np.ndarray
    offsets: dict[Slot, float]
    dielectric: DielectricOffset
    doubt: float
    points: np.ndarray


def all_states(netlist: Netlist, board: Board, f: np.ndarray, states: int) -> np.ndarray:
    """S in 50 ohm as (port, port, state, frequency). The ports of an antenna's far field come last."""
    return _sweeper(netlist.resolved(), board, f, states)(np.zeros(0), board.substrate)


@one_blas_thread()
def fit(
    netlist: Netlist,
    problem: DesignProblem,
    twin: tuple[Netlist, Substrate],
    f: np.ndarray,
    solved: np.ndarray,
    bands: Sequence[Band],
) -> Fit:
    """`solved` is the solver's S, as from `all_states`, for the circuit and the board of `twin`.

    The fit is closest within `bands`. It starts from no offsets, so that one layout always has one result.
    """
    assert problem.board is not None
    (attached, thin), states = twin, solved.shape[2]
    board = solved_board(problem.board, DielectricOffset())
    groups, spreads = _offset_groups(netlist, float(thin.height))
    names = [f"@offset{n}" for n in range(len(spreads))]
    free = offset_netlist(attached.resolved(), {slot: Name(names[n]) for slot, n in groups.items()})
    free = replace(free, variables=tuple(Variable(name, "", 0.0, -1.0, 1.0) for name in names))
    picked = _telling_points(f, solved, bands)

    def model_at(frequencies: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        sweep = _sweeper(free, board, frequencies, states)
        return lambda x: sweep(x[2:] * spreads, _dielectric(x).apply(thin))

    x = _least_offsets(model_at(f[picked]), solved[..., picked], 2 + len(spreads))
    offsets = {slot: float(x[2 + n] * spreads[n]) for slot, n in groups.items()}
    on_thin = model_at(f)(x)
    on_real = all_states(offset_netlist(netlist, offsets), solved_board(board, _dielectric(x)), f, states)
    residual, doubt = solved - on_thin, 0.0
    if thin != board.substrate:
        slide = best_slide(f, on_thin, f[picked], on_real[..., picked])
        residual = slid(f, residual, f, *slide)
        # Whatever the step to the real board does beyond that slide would act on the residual too.
        beyond = on_real[..., picked] - slid(f, on_thin, f[picked], *slide)
        doubts = np.abs(residual[..., picked] * beyond) / np.maximum(np.abs(on_real[..., picked]), 1) ** 2
        doubt = float(doubts[..., in_bands(f[picked], bands)].max(initial=0.0))
    return Fit(f, on_real + residual, residual, offsets, _dielectric(x), doubt, f[picked])


def in_bands(f: np.ndarray, bands: Sequence[Band]) -> np.ndarray:
    return np.any([(f >= low) & (f <= high) for low, high in bands], axis=0)


def _sweeper(
    netlist: Netlist, board: Board, f: np.ndarray, states: int
) -> Callable[[np.ndarray, Substrate], np.ndarray]:
    circuit, options = ReducedCircuit(with_far_ports(netlist), board), SolveOptions(states)
    program, conditions = circuit.pack(), conditions_at(f, options, (), circuit.blocks)

    def sweep(inputs: np.ndarray, substrate: Substrate) -> np.ndarray:
        response = respond(program, inputs, substrate, conditions, options)
        return response.far.bare if response.far else response.bare

    return sweep


def _offset_groups(netlist: Netlist, height: float) -> tuple[dict[Slot, int], np.ndarray]:
    """The number of each size's offset, and each offset's expected size. Elements that are alike share theirs."""
    numbers: dict[Hashable, int] = {}
    groups, spreads = {}, list[float]()
    for e in netlist.resolved().elements:
        sizes = {key: e[key] for key in (*STEPPED, *_SHARES) if e[key] is not None}
        if e.kind == "resistor":
            del sizes["value"]
        if e.kind in ("open_end", "via"):
            del sizes["width"]
        slots = {slot: (key, size) for key in sizes for slot, size in sizes_of(e, key).items()}
        for slot, (key, size) in slots.items():
            alike = e.kind, key, f"{size:.6g}", *(f"{value:.6g}" for _, value in slots.values())
            if alike not in numbers:
                numbers[alike] = len(spreads)
                spreads.append(_SHARES.get(key) or _LENGTH_HEIGHTS * height + _LENGTH_SHARE * abs(size))
            groups[e.name, slot] = numbers[alike]
    return groups, np.array(spreads)


def _dielectric(x: np.ndarray) -> DielectricOffset:
    return DielectricOffset(float(np.exp(_ER_SHARE * x[0])), float(_LOSS * x[1]))


def _telling_points(f: np.ndarray, s: np.ndarray, bands: Sequence[Band]) -> np.ndarray:
    """Places in `f`: some in every band, and more wherever between the bands the response moves fast."""
    wanted = [np.linspace(low, high, 20) for low, high in bands]
    low, high = min(band[0] for band in bands), max(band[1] for band in bands)
    near = (f >= 0.95 * low) & (f <= 1.05 * high)
    steps = np.abs(np.diff(s[..., near])).max(axis=(0, 1, 2))
    path = np.cumsum(np.r_[0.0, steps + 1e-12])
    wanted.append(np.interp(np.linspace(0, path[-1], 48), path, f[near]))
    return np.minimum(np.searchsorted(f, np.sort(np.concatenate(wanted))), len(f) - 1)


def _least_offsets(model: Callable[[np.ndarray], np.ndarray], target: np.ndarray, count: int) -> np.ndarray:
    """In units of their expected sizes, those of er and of the loss first."""
    from scipy.optimize import least_squares

    scale = np.maximum(np.abs(target), 1)  # an amplifier's gain counts by its relative error

    def misfit(x: np.ndarray) -> np.ndarray:
        error = ((model(x) - target) / scale).ravel()
        error = error / (1 + np.abs(error / _OUTLIER) ** 2) ** 0.25 / (_MISFIT * np.sqrt(error.size))
        return np.concatenate([error.real, error.imag, x])

    # A narrow filter may be off by more than its bandwidth, where no slope leads to it: slide it there first.
    slides = np.outer(np.linspace(-4, 4, 33), np.eye(count)[0])
    start = min(slides, key=lambda x: np.sum(misfit(x) ** 2))
    least = np.where(np.arange(count) == 1, 0.0, -_MOST_OFFSET)  # radiation only ever adds loss
    start[1] = _FIRST_LOSS
    return least_squares(misfit, start, bounds=(least, _MOST_OFFSET), max_nfev=_MOST_STEPS, ftol=1e-3).x
