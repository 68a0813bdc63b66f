"""The patch's transmission-line model against the built-in field solver, and that solver against openEMS.

python -m benchmarks.patch_antenna [--openems]
"""

import argparse
import sys
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from optsynth.fullwave.geometry import read_board
from optsynth.fullwave.openems import mesh
from optsynth.fullwave.openems.raster import around
from optsynth.fullwave.openems.simulation import _scattering, plan_runs
from optsynth.fullwave.openems.solver import run_all
from optsynth.fullwave.openems.watch import Run
from optsynth.fullwave.planar.simulation import simulate_antenna
from optsynth.fullwave.planar.stackup import Stackup
from optsynth.fullwave.protocol import Directions
from optsynth.layout.drawing import draw
from optsynth.layout.layers import Layout
from optsynth.lines import Substrate
from optsynth.lines.base import C0, EPS0, ETA0
from optsynth.network.board import Board
from optsynth.network.netlist import Element, Netlist
from tools.fits.patches import compare, solve_patches

MOST_SHIFT = 0.01
# In wavelengths. The walls of an ordinary run lie in an antenna's near field.
WALLS, PROBE = 1.6, 1.2


class Case(NamedTuple):
    """As designed, in mm. Both solvers get thin metal and no loss, as openEMS needs."""

    name: str
    f: float
    er: float
    height: float
    strips: tuple[tuple[float, float], ...]  # width and length, from the port on
    patch: dict[str, float]

    @property
    def substrate(self) -> Substrate:
        return Substrate(self.er, self.height * 1e-3, conductivity=np.inf)

    def layout(self) -> Layout:
        nodes = ["p1", *(f"n{n}" for n in range(len(self.strips)))]
        elements = [
            Element(
                f"t{n}", "line", (nodes[n], nodes[n + 1]), {"width": width * 1e-3, "length": length * 1e-3}
            )
            for n, (width, length) in enumerate(self.strips)
        ]
        keys = {key: size * 1e-3 for key, size in (self.patch | {"feed_width": self.strips[-1][0]}).items()}
        return draw(
            Netlist((*elements, Element("patch", "patch", (nodes[-1],), keys))), Board(self.substrate)
        )


CASES = (
    Case(
        "inset",
        2.45e9,
        3.55,
        1.524,
        ((3.37, 3.37),),
        {"width": 51, "length": 31.64, "inset": 8.45, "gap": 1.14},
    ),
    Case("transformer", 10.5e9, 2.2, 0.787, ((2.4, 2.1), (0.86, 2.91)), {"width": 13.96, "length": 8.96}),
)


def model_against_solver() -> None:
    """On patches that the model's constants were not fitted to."""
    errors = []
    for shift, modelled, found in map(compare, solve_patches(seed=1, count=18)):
        gain = 10 * np.log10((abs(modelled[1:]) ** 2).sum() / (abs(found[1:]) ** 2).sum())
        errors.append((100 * shift, gain))
    rms, worst = np.sqrt(np.mean(np.square(errors), axis=0)), np.abs(errors).max(axis=0)
    print(
        f"On {len(errors)} patches the model's resonance is off by {rms[0]:.2f} % rms, {worst[0]:.2f} % at most,"
    )
    print(f"and its gain by {rms[1]:.2f} dB rms, {worst[1]:.2f} dB at most.")


def by_builtin(case: Case, f: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The reflection, and the gain at broadside for the power that is accepted."""
    upwards = Directions(case.f, np.zeros(1), np.zeros(1))
    reflection, along, _ = simulate_antenna(case.layout(), Stackup(case.substrate), f, upwards).s[:, :, 0].T
    return reflection, abs(along) ** 2 / (1 - abs(reflection) ** 2)


def by_openems(case: Case, f: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The same. The field above the patch is read from the displacement current through a small loop."""
    wavelength, height, board = C0 / case.f, case.height * 1e-3, read_board(case.layout())
    with patch.object(mesh, "WALL_HEIGHTS", WALLS * wavelength / height):
        plan = plan_runs(board, case.er, height, f[-1], 1.0)
    x, y, z = plan.scene.mesh.lines
    column, level = np.searchsorted(x, board.metal.centroid.x), np.searchsorted(z, PROBE * wavelength)
    across, up = around(y, 1, 2, 0.4), around(z, level, level, 0.4)
    # From the plane of symmetry, and as much again beyond that.
    area = (y[2] + y[3] - y[0] - y[1]) * (z[level + 1] - z[level - 1]) / 2
    loop = (((x[column] + x[column + 1]) / 2,) * 2, across, up)
    band = f[0], f[-1]
    main = Run(plan.scene._replace(loops=[loop]), 0, band)
    bare = [[Run(scene, 0, band)] for _, scene in plan.calibrations]
    run_all([main, *bare[0]])
    voltage, current, through_loop = (probes[:, 0] for probes in main.responses(f))
    field = abs(through_loop) / (2 * np.pi * f * EPS0 * area)
    gain = 4 * np.pi * (z[level] * field) ** 2 / ETA0 / (voltage * current.conj()).real
    return _scattering(plan, [main], bare, f)[:, 0, 0], gain


def solver_against_openems(case: Case) -> bool:
    f, resonances = case.f * np.linspace(0.9, 1.1, 1001), []
    for name, solve in (("builtin", by_builtin), ("openems", by_openems)):
        reflection, gain = solve(case, f)
        best = abs(reflection).argmin()
        resonances.append(f[best])
        levels = f"{20 * np.log10(abs(reflection[best])):.1f} | {10 * np.log10(gain[best]):.2f}"
        print(f"| {case.name} | {name} | {f[best] / 1e9:.4f} | {levels} |", flush=True)
    return bool(abs(resonances[0] / resonances[1] - 1) < MOST_SHIFT)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--openems", action="store_true", help="make the second comparison")
    if not parser.parse_args().openems:
        model_against_solver()
        return 0
    print("| feed | solver | best match, GHz | S11 there, dB | gain there, dBi |\n|---|---|---|---|---|")
    verdicts = [solver_against_openems(case) for case in CASES]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
