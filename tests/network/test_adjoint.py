"""The N-port solver's slopes by the adjoint method, against differences of the plain solver."""

import jax
import numpy as np

from optsynth.elements.cell import Cell, Section, of_section
from optsynth.lines import Substrate
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist
from optsynth.solver.adjoint import join_with_slopes
from optsynth.solver.program import ReducedCircuit
from optsynth.solver.solve import _join
from tests.building import element, ideal


def test_a_ring_with_a_coupled_pair_and_padding():
    pair = element("coupled", "p1 a p2 b", width=1e-3, gap=0.3e-3, length=1e-2)
    lines = [ideal(nodes, 30.0 + 9 * n) for n, nodes in enumerate(["a b", "b c", "c a", "c p3"])]
    circuit = ReducedCircuit(Netlist((pair, *lines)), Board(Substrate(er=3.0, height=1e-3)))
    steps = circuit.pack({**circuit.shape, "steps": circuit.shape["steps"] + 2}).steps
    random = np.random.default_rng(0)
    size = (circuit.shape["runs"], 4)
    z0, phase = random.uniform(20, 120, size), random.uniform(0, 0.1, size) + 1j * random.uniform(0, 6, size)
    phase[:, 0], phase[:, 1] = 1j * np.pi, 0.5j * np.pi  # lossless half and quarter waves
    turns, z_slope, phase_slope = random.uniform(0.5, 2, size), *random.normal(size=(2, *size))

    def s_at(x):
        a, b, c, d, k = of_section(Section(z0 + 20 * x * z_slope, phase + 1j * x * phase_slope))
        ratio = turns * (1 + x)  # so that the runs are not symmetric
        return join_with_slopes(_join, Cell(a * ratio, b * ratio, c / ratio, d / ratio, k + 0j), steps, 3)

    s, slope = jax.jit(lambda x: jax.jvp(s_at, (x,), (1.0,)))(0.0)
    assert abs(s - s_at(0.0)).max() < 1e-12
    assert abs(slope - (s_at(1e-6) - s_at(-1e-6)) / 2e-6).max() < 1e-6 * abs(slope).max()
