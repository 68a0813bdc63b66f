"""What every field solver takes and gives."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from optsynth.errors import SpecError
from optsynth.layout.layers import Layout
from optsynth.lines.base import Substrate
from optsynth.network.board import Board

Z0 = 50.0
THICKEST = 0.03  # board, in free-space wavelengths, on which the launchers hardly radiate
_COARSEST, _FINEST = 0.5, 8.0


class Simulation(NamedTuple):
    s: np.ndarray  # (frequency, port, port) in 50 ohm; the parts follow the real ports
    seconds: float  # of this call
    cells: int
    warnings: tuple[str, ...]
    cached: bool
    pattern: np.ndarray | None = None  # an antenna's far field as (x or y, direction, port)


class Directions(NamedTuple):
    """Where a far field is wanted: at one frequency, and in radians from z and from x."""

    f: float
    theta: np.ndarray
    phi: np.ndarray


class FieldSolver(Protocol):
    """`name` is the one that users choose it by, and `lines` are the kinds of board that it covers."""

    name: str
    lines: tuple[str, ...]

    def require(self) -> None:
        """Raises ToolError if it cannot run here."""

    def solved_substrate(self, substrate: Substrate) -> Substrate:
        """The substrate that it really solves. The circuit model has to add the difference."""

    def omissions(self, substrate: Substrate, layout: Layout) -> list[str]:
        """What of this board it leaves out, as sentences."""

    def simulate(
        self,
        layout: Layout,
        board: Board,
        f: np.ndarray,
        *,
        refine: float,
        exact_to: float,
        progress: Callable[[float], None],
    ) -> Simulation:
        """Each part becomes a port across its gap, whose plus end is the pad that its direction points to.

        `refine` divides the size of the cells. Above the frequency `exact_to`, S need only be within 0.05.
        `progress` is given the fraction done. Raises SpecError for a layout that it does not cover.
        """

    def simulate_antenna(
        self,
        layout: Layout,
        board: Board,
        f: np.ndarray,
        directions: Directions,
        *,
        refine: float,
        progress: Callable[[float], None],
    ) -> Simulation:
        """As `simulate`, with a `pattern`, and with two more rows of S: the far field at broadside, along x and y.

        For a wave of 1 at a port, the square of a far field is the realised gain.
        """

    def simulate_nearby(
        self, layout: Layout, nearby: Sequence[Layout], board: Board, f: np.ndarray, is_antenna: bool = False
    ) -> list[np.ndarray]:
        """S of the layout, and then to first order of each that differs from it by microns, at a few frequencies.

        Raises SpecError if the solver has no derivatives.
        """


def check_request(f: Any, refine: float) -> np.ndarray:
    """The frequencies as an array."""
    try:
        numbers = np.atleast_1d(np.asarray(f))
    except ValueError:  # a ragged list
        numbers = np.zeros(0)
    is_list = numbers.dtype.kind in "iuf" and numbers.ndim == 1 and numbers.size > 0
    if not is_list or not np.isfinite(numbers).all() or numbers.min() < 0 or numbers.max() == 0:
        raise SpecError(
            "full-wave frequencies must be a list of finite values, not negative and not all zero"
        )
    if not (isinstance(refine, int | float | np.number) and _COARSEST <= refine <= _FINEST):
        raise SpecError(f"the mesh refinement is {refine!r}, and must be from {_COARSEST:g} to {_FINEST:g}")
    return numbers.astype(float)
