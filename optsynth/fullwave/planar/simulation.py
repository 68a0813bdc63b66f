"""The solver's front door: what it refuses, what it warns of, and its cache."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from optsynth.digests import digest, digest_sources
from optsynth.errors import SpecError
from optsynth.fullwave import cache
from optsynth.fullwave.geometry import Board, read_board
from optsynth.fullwave.planar.rational import sweep_adaptively
from optsynth.fullwave.planar.solver import Solution
from optsynth.fullwave.planar.stackup import LINES, Stackup
from optsynth.fullwave.protocol import THICKEST, Directions, Simulation, check_request
from optsynth.fullwave.symmetry import find_symmetries, symmetrise
from optsynth.layout.layers import Layout
from optsynth.lines.base import BURIED_STRIPS, C0, Substrate
from optsynth.lines.evaluation import check_arguments
from optsynth.phrases import format_ghz
from optsynth.solver.cores import one_blas_thread

_LOWEST = 1e4  # Hz; lower frequencies are given the result at this one
_FAR_TOO_THICK = 0.08  # of the copper over its ground, in free-space wavelengths: the feeds are then antennas
_THICKEST_COPPER = 0.6  # of its distance from the nearest ground
_THICK_COPPER = 0.5  # of that distance: so far a line's impedance has been checked
_MOST_GAIN = 1.02  # in amplitude
_MOST_LEAK = 0.02  # in S
_FRINGE = 0.8  # heights by which a strip acts wider than it is, for its first higher mode


@one_blas_thread()
def simulate(
    geometry: Layout | Mapping[str, Any],
    stackup: Stackup,
    f: Any,
    refine: float = 1.0,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Simulation:
    """S of a layout, or of its record in mm, at the frequencies `f` in Hz. Raises SpecError for what is not covered."""
    started = time.perf_counter()
    f, order = np.unique(np.maximum(check_request(f, refine), _LOWEST), return_inverse=True)
    stackup = check_stackup(stackup, f[-1])
    board = read_board(geometry)
    key = _cache_key(board, stackup, f, refine)
    sweep = cache.load(key, f[0], f[-1])
    cached = sweep is not None
    if sweep is None:
        solution = Solution(board, stackup, f, refine, progress)
        s = symmetrise(sweep_adaptively(solution.s, f), find_symmetries(board))
        warnings = (*solution.warnings, *_accuracy_warnings(board, stackup, f, s))
        sweep = cache.SolvedSweep(f, s, len(solution.mesh.cells), warnings)
        cache.store(key, sweep)
    progress(1.0)
    return Simulation(sweep.s[order], time.perf_counter() - started, sweep.cells, sweep.warnings, cached)


@one_blas_thread()
def simulate_antenna(
    layout: Layout,
    stackup: Stackup,
    f: np.ndarray,
    directions: Directions,
    refine: float = 1.0,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Simulation:
    """As `FieldSolver.simulate_antenna`. A patch takes about a second, and is not cached."""
    started = time.perf_counter()
    f, order = np.unique(np.maximum(check_request(f, refine), _LOWEST), return_inverse=True)
    stackup, board = check_stackup(stackup, f[-1]), read_board(layout)
    solution = Solution(board, stackup, f, refine, progress, is_antenna=True)
    s = sweep_adaptively(solution.s, f)
    pattern = solution.pattern(max(directions.f, _LOWEST), directions.theta, directions.phi)
    warnings = (*solution.warnings, *_accuracy_warnings(board, stackup, f, s[:, : s.shape[2]]))
    progress(1.0)
    return Simulation(
        s[order], time.perf_counter() - started, len(solution.mesh.cells), warnings, False, pattern
    )


@one_blas_thread()
def simulate_nearby(
    layout: Layout, nearby: Sequence[Layout], stackup: Stackup, f: np.ndarray, is_antenna: bool = False
) -> list[np.ndarray]:
    """S of a layout, and then to first order of each that differs from it by microns, at the rising `f`."""
    f = np.maximum(f, _LOWEST)
    solution = Solution(read_board(layout), check_stackup(stackup, f[-1]), f, is_antenna=is_antenna)
    s = solution.s(f)
    return [s, *(s + solution.derivative(read_board(other), 1.0, f) for other in nearby)]


def check_stackup(stackup: Stackup, top_frequency: float) -> Stackup:
    """The same in plain floats, if the solver covers it."""
    if stackup.line not in LINES:
        raise SpecError(f"the field solver covers {', '.join(LINES)}; not {stackup.line!r}")
    numbers = check_arguments({"substrate": stackup.substrate})["substrate"]
    for name, value in numbers._asdict().items():
        if value is not None and (np.ndim(value) or not (np.isfinite(value) or name == "conductivity")):
            raise SpecError(
                f"the field solver takes one finite number as the substrate's {name}, not {value}"
            )
    board = Substrate._make(None if value is None else float(value) for value in numbers)
    if stackup.stripline and board.mask:
        raise SpecError(BURIED_STRIPS)
    stackup = stackup._replace(substrate=board)
    if board.thickness > _THICKEST_COPPER * stackup.nearest_ground:
        raise SpecError(
            f"the field solver needs copper thinner than {_THICKEST_COPPER:g} of its distance from the ground and "
            f"from any lid, and this is {board.thickness * 1e6:g} µm thick"
        )
    highest = _FAR_TOO_THICK * C0 / stackup.height
    if stackup.stripline:  # beyond this, waves run between the grounds
        highest = top_frequency * np.pi / (float(board.height) * stackup.wavenumber(top_frequency))
    if top_frequency > highest:
        raise SpecError(
            f"a board {board.height * 1e3:g} mm high is too thick for the field solver above {format_ghz(highest)}, "
            f"and the top frequency is {format_ghz(top_frequency)}"
        )
    return stackup


def _cache_key(board: Board, stackup: Stackup, f: np.ndarray, refine: float) -> str:
    here = Path(__file__).parent
    materials = [here.parents[1] / "lines" / name for name in ("dielectric.py", "formulas/conductor.py")]
    sources = digest_sources([here, *cache.SHARED_SOURCES, *materials])
    settings = digest(
        {"stackup": repr(stackup).encode(), "f": f.tobytes(), "refine": repr(float(refine)).encode()}
    )
    return cache.cache_key(board, sources, settings)


def _leak_under_lid(stackup: Stackup) -> float:
    """The error in S for each hertz: 2 k h (h / cover) (1 - 1 / er), a fit to that of uniform lines."""
    board = stackup.substrate
    if stackup.stripline or board.cover is None:
        return 0.0
    return float(4 * np.pi / C0 * board.height**2 / board.cover * (1 - 1 / board.er))


def _accuracy_warnings(board: Board, stackup: Stackup, f: np.ndarray, s: np.ndarray) -> Iterator[str]:
    if not stackup.stripline and f[-1] > (limit := THICKEST * C0 / stackup.height):
        yield f"above {format_ghz(limit)} the feeds radiate on this board: S is uncertain by 0.03 or more there"
    if (per_hertz := _leak_under_lid(stackup)) * f[-1] > _MOST_LEAK:
        yield (
            f"above {format_ghz(_MOST_LEAK / per_hertz)} the feeds leak into the wave between ground and lid: "
            f"S is uncertain by {_MOST_LEAK:g} there, and by more in proportion to the frequency"
        )
    if stackup.substrate.thickness > _THICK_COPPER * stackup.nearest_ground:
        yield "the copper is so thick against the board that the solver may read a line's impedance 2 % off"
    for number, port in enumerate(board.ports, 1):
        half_waves = stackup.wavenumber(f[-1]) * (port.width + _FRINGE * stackup.height) / np.pi
        if half_waves > 1:
            yield (
                f"above about {format_ghz(f[-1] / half_waves)} the strip of port {number} carries a second mode, "
                "and S does not hold there"
            )
    gain = np.linalg.norm(s, 2, axis=(1, 2))
    if gain.max() > _MOST_GAIN:
        yield (
            f"the result is not passive at {format_ghz(f[gain.argmax()])}, "
            f"so S is in error there by at least {gain.max() - 1:.2g}"
        )
