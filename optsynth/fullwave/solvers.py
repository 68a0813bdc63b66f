"""The two field solvers, behind `FieldSolver`."""

from collections.abc import Callable, Sequence

import numpy as np

from optsynth.errors import SpecError
from optsynth.fullwave.openems import simulation as openems
from optsynth.fullwave.openems.solver import find_solver, job_count
from optsynth.fullwave.planar import simulation as planar
from optsynth.fullwave.planar.stackup import LINES, Stackup
from optsynth.fullwave.protocol import Directions, FieldSolver, Simulation
from optsynth.layout.layers import Layout
from optsynth.lines.base import Substrate
from optsynth.network.board import Board

_WIRES = "The true shape of the bond wires: they are simulated as thin staples, 0.1 mm high"


class Builtin:
    name = "builtin"
    lines: tuple[str, ...] = LINES

    def require(self) -> None:
        """It needs nothing that pip has not installed."""

    def solved_substrate(self, substrate: Substrate) -> Substrate:
        return substrate._replace(dispersion=1.0)

    def omissions(self, substrate: Substrate, layout: Layout) -> list[str]:
        found = ["The walls of a box: the solver's lid has no edges."] * (substrate.cover is not None)
        return found + [f"{_WIRES}."] * bool(layout.wires)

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
        return planar.simulate(layout, Stackup(board.substrate, board.medium), f, refine, progress)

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
        stackup = Stackup(board.substrate, board.medium)
        return planar.simulate_antenna(layout, stackup, f, directions, refine, progress)

    def simulate_nearby(
        self, layout: Layout, nearby: Sequence[Layout], board: Board, f: np.ndarray, is_antenna: bool = False
    ) -> list[np.ndarray]:
        return planar.simulate_nearby(layout, nearby, Stackup(board.substrate, board.medium), f, is_antenna)


class OpenEms:
    name = "openems"
    lines: tuple[str, ...] = ("microstrip",)

    def require(self) -> None:
        job_count()
        find_solver()

    def solved_substrate(self, substrate: Substrate) -> Substrate:
        return openems.simulated_substrate(substrate)

    def omissions(self, substrate: Substrate, layout: Layout) -> list[str]:
        found = ["Metal thickness, roughness and loss in the solver: they are added from the circuit model."]
        if substrate.cover is not None:
            found.append("The lid in the solver: its effect on the lines is added, but not its box modes.")
        if substrate.mask:
            found.append("The solder mask in the solver: it is added from the circuit model.")
        if substrate.er_in_plane is not None:
            found.append("Anisotropy in the solver: it is added from the circuit model.")
        return found + [f"{_WIRES} or more."] * bool(layout.wires)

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
        return openems.simulate(
            layout, board.substrate, f, refine=refine, exact_to=exact_to, progress=progress
        )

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
        raise SpecError(
            "as it is run here, openEMS has no far field, and its absorbing walls lie too close for an antenna; "
            "use the solver builtin"
        )

    def simulate_nearby(
        self, layout: Layout, nearby: Sequence[Layout], board: Board, f: np.ndarray, is_antenna: bool = False
    ) -> list[np.ndarray]:
        raise SpecError("openEMS has no derivatives: its mesh moves in steps")


SOLVERS: dict[str, FieldSolver] = {solver.name: solver for solver in (Builtin(), OpenEms())}


def solver_named(name: str) -> FieldSolver:
    if not isinstance(name, str) or name.lower() not in SOLVERS:
        raise SpecError(f"solver: must be {' or '.join(SOLVERS)}, not {name!r}")
    return SOLVERS[name.lower()]
