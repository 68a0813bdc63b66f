"""The kernels lower for CUDA with no call back to the host. Nothing here runs on a GPU."""

import re
from functools import partial

import jax
import numpy as np
import pytest

import optsynth
from optsynth.circuit.model import Model
from optsynth.families.proposing import propose
from optsynth.optimise.descent import Descent, Start
from optsynth.optimise.grid import search_grid
from optsynth.optimise.packing import Objective, pack_problem
from optsynth.solver.program import ReducedCircuit
from optsynth.spec.examples import find_example
from optsynth.studies.devices import descend_sharded
from optsynth.tolerance import kernel
from optsynth.tolerance.factors import boards_of
from optsynth.tolerance.sampler import Sampler


@pytest.fixture(scope="module")
def circuit():
    """A microstrip transformer with its steps."""
    spec = optsynth.load(find_example("transformer"), ["tolerances={er: 0.05, etch: 20 um}"])
    problem = spec.problem()
    return spec, problem, propose(spec.family, spec.family.read_targets(problem), 2)[0].netlist


def assert_stays_on_the_device(function, *arguments):
    exported = jax.export.export(jax.jit(function), platforms=["cuda"])(*arguments)
    text = exported.mlir_module()
    assert exported.platforms == ("cuda",)
    assert "f64" in text
    assert not re.search(r"callback|stablehlo\.(send|recv|infeed|outfeed)", text)
    return text


def test_a_host_callback_would_be_found():
    with pytest.raises(
        (AssertionError, NotImplementedError, ValueError), match=r"callback|lowering platform"
    ):
        assert_stays_on_the_device(lambda x: jax.pure_callback(np.sin, x, x), np.ones(2))


def test_the_sweep(circuit):
    _, problem, netlist = circuit
    model = Model(netlist, problem.board)
    values = {name: np.full(4, value) for name, value in model.variables.items()}
    assert_stays_on_the_device(jax.vmap(lambda at: model.s(at, np.linspace(2e9, 4e9, 201))), values)


def test_the_yield(circuit):
    spec, problem, netlist = circuit
    sampler = Sampler(netlist, problem, spec.tolerances)
    boards = boards_of(sampler.circuit, sampler.factors, sampler.draw(16, 0))
    assert_stays_on_the_device(
        partial(kernel.error_ratios, sampler.objective), sampler.packed, sampler.variables, boards
    )


@pytest.mark.parametrize("example", ["transformer", "branchline"])
def test_the_batch(example):
    spec = optsynth.load(find_example(example))
    problem = spec.problem()
    netlist = propose(spec.family, spec.family.read_targets(problem), 2)[0].netlist
    packed, u = ReducedCircuit(netlist, problem.board), np.zeros(len(netlist.variables))
    job = pack_problem(packed, packed.shape, problem, search_grid(problem.goals, len(u))), Start(u, u, u + 1)
    lanes = jax.tree.map(lambda leaf: np.stack([leaf] * 64), job)
    static = Descent(Objective.of(problem)), tuple(jax.devices()[:1])
    assert "stablehlo.while" in assert_stays_on_the_device(partial(descend_sharded, static), *lanes)
