"""A pair with loads on one strip is solved as a two-port. The N-port solver and scikit-rf do not know that."""

import jax
import numpy as np
import pytest
import skrf

import optsynth
from optsynth.network.netlist import Netlist
from optsynth.solver.program import ReducedCircuit, covering, rounded_up
from optsynth.solver.solve import Grid, solve
from optsynth.spec.completion import netlist_of
from tests.building import F0, element, ideal, s_of

F = np.linspace(0.3e9, 2.7e9, 7)
LOADS = {
    "open": lambda node: [],
    "stub": lambda node: [ideal(f"{node} {node}_tip", 70.0, 75.0, name=f"stub_{node}")],
    "shorted stub": lambda node: [ideal(f"{node} gnd", 35.0, 40.0, name=f"stub_{node}")],
    "resistor": lambda node: [element("resistor", f"{node} gnd", f"r_{node}", value=80.0)],
}


def pair(nodes, name="k"):
    return element("coupled", nodes, name, even=75.0, odd=40.0, angle=80.0, at=F0)


def network(s):
    return skrf.Network(f=F, s=s, f_unit="Hz")


def reflection(load):
    elements = LOADS[load]("p1")
    return network(s_of(elements, F) if elements else np.ones((len(F), 1, 1)))


@pytest.mark.parametrize("nodes", ["p1 p2 a b", "a b p1 p2"])
@pytest.mark.parametrize("near", LOADS)
@pytest.mark.parametrize("far", LOADS)
def test_it_is_the_four_port_with_its_loads(nodes, near, far):
    elements = [pair(nodes), *LOADS[near]("a"), *LOADS[far]("b")]
    assert ReducedCircuit(Netlist(tuple(elements)), None).shape["steps"] == 0
    expected = network(s_of([pair("p1 p2 p3 p4")], F))
    for port, load in ((3, far), (2, near)):
        expected = skrf.network.connect(expected, port, reflection(load), 0)
    assert s_of(elements, F) == pytest.approx(expected.s, abs=1e-7)


def test_one_in_a_dead_end_and_one_beside_a_whole_pair():
    elements = [pair("p1 m p3 p4", "whole"), pair("m p2 a gnd", "notch"), pair("p2 tip c d", "hanging")]
    opened = [pair("p1 m p3 p4", "whole"), pair("m p2 p5 p6", "notch"), pair("p2 tip p7 p8", "hanging")]
    expected = network(s_of(opened, F))
    for port, end in ((7, 1), (6, 1), (5, -1), (4, 1)):
        expected = skrf.network.connect(expected, port, network(np.full((len(F), 1, 1), end)), 0)
    assert s_of(elements, F) == pytest.approx(expected.s, abs=1e-6)


def test_padding_changes_nothing():
    one = ReducedCircuit(Netlist((pair("p1 p2 a gnd"),)), None)
    plain = ReducedCircuit(Netlist((ideal("p1 p2", 60.0, 30.0),)), None)
    three = ReducedCircuit(Netlist((pair("p1 m a b"), pair("m n gnd c", "l"), pair("n p2 d gnd", "o"))), None)
    shape = rounded_up(covering(one.shape, plain.shape, three.shape))
    for circuit in (one, plain):
        expected = solve(circuit.pack(), np.zeros(0), None, Grid(F)).s
        assert solve(circuit.pack(shape), np.zeros(0), None, Grid(F)).s == pytest.approx(expected, abs=1e-9)


def test_a_long_chain_is_a_wire_at_0_hz_and_has_finite_slopes():
    circuit = optsynth.Circuit()
    even = circuit.variable("even", start=75.0, min=50.0, max=100.0)
    nodes = ["p1", *(f"n{n}" for n in range(14)), "p2"]
    for n in range(15):
        circuit.coupled(nodes[n], nodes[n + 1], f"a{n}", f"b{n}", even=even, odd=40.0, angle=90.0, at=F0)
        circuit.leave_open(f"a{n}", f"b{n}")
    model, f = optsynth.model(circuit), np.array([0.0, F0, 2 * F0])
    with jax.enable_x64(True):
        s, slope = jax.jvp(lambda z: model.s({"even": z}, f), (75.0,), (1.0,))
    assert np.abs(s[::2, 1, 0]) == pytest.approx(1, abs=1e-6)
    assert np.isfinite(slope).all()


@pytest.mark.slow
def test_many_boards_at_once_agree_with_the_plain_path():
    circuit = optsynth.Circuit(optsynth.Substrate(er=3.66, height=0.5e-3, tand=0.004))
    gap = circuit.variable("gap", start=0.2e-3, min=0.15e-3, max=0.4e-3)
    for n, (start, end) in enumerate((("p1", "m"), ("m", "p2"))):
        circuit.coupled(start, end, f"tip{n}", f"root{n}", width=1e-3, gap=gap, length=20e-3)
        circuit.stub(f"root{n}", end="open", width=1e-3, length=(18 + n) * 1e-3)
        circuit.leave_open(f"tip{n}")
    f, gaps = np.linspace(1e9, 4e9, 201), np.array([0.15e-3, 0.3e-3])
    with jax.enable_x64(True):
        found = np.asarray(optsynth.model(circuit).s({"gap": gaps}, f))
    netlist = netlist_of(circuit.spec())
    for s, value in zip(found, gaps, strict=True):
        assert s == pytest.approx(s_of(netlist.starting_at({"gap": value}), f, circuit.board), abs=1e-6)
    assert abs(found[0, :, 1, 0]).min() < 0.3  # the notches are in the sweep
