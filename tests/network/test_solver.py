import numpy as np
import pytest
import skrf
from hypothesis import given
from hypothesis import strategies as st
from skrf.circuit import Circuit

from optsynth.lines.base import C0
from optsynth.network.netlist import Netlist
from optsynth.solver.program import ReducedCircuit as Packed
from optsynth.solver.program import covering, rounded_up
from optsynth.solver.solve import Grid, solve
from tests.building import F0, constant_block, element, ideal, s_of

F = np.linspace(0.3e9, 2.7e9, 7)


def random_network(seed):
    """Any mix of loops, parallel edges, dead ends and grounds, as elements and as a nodal admittance matrix."""
    random = np.random.default_rng(seed)
    ports = int(random.integers(1, 5))
    nodes = [f"p{n + 1}" for n in range(ports)] + [f"n{n}" for n in range(random.integers(1, 7))]
    links = [(nodes[n], nodes[random.integers(n)]) for n in range(1, len(nodes))]
    links += [tuple(random.choice([*nodes, "gnd"], 2, replace=False)) for _ in range(random.integers(6))]
    elements, y, jw = [], np.zeros((len(F), len(nodes) + 1, len(nodes) + 1), complex), 2j * np.pi * F
    for number, (a, b) in enumerate(links):
        kind, size = random.choice(["line", "resistor", "inductor", "capacitor"]), random.uniform(0.3, 3)
        if kind == "line":
            angle = random.uniform(10, 170)
            elements.append(ideal(f"{a} {b}", 50 * size, angle, name=f"e{number}"))
            theta = np.radians(angle) * F / F0
            own, mutual = 1 / (50j * size * np.tan(theta)), -1 / (50j * size * np.sin(theta))
        else:
            value = size * {"resistor": 50, "inductor": 8e-9, "capacitor": 3e-12}[kind]
            elements.append(element(str(kind), f"{a} {b}", f"e{number}", value=value))
            own = {"resistor": 1 / value + 0 * jw, "inductor": 1 / (jw * value), "capacitor": jw * value}[
                kind
            ]
            mutual = -own
        i, j = ([*nodes, "gnd"].index(node) for node in (a, b))
        for place, stamp in (((i, i), own), ((j, j), own), ((i, j), mutual), ((j, i), mutual)):
            y[:, *place] += stamp
    loaded = 50 * y[:, :-1, :-1] + np.diag(np.arange(len(nodes)) < ports)
    return elements, 2 * np.linalg.inv(loaded)[:, :ports, :ports] - np.eye(ports)


@pytest.mark.parametrize("seed", range(60))
def test_any_network_agrees_with_nodal_analysis(seed):
    elements, expected = random_network(seed)
    assert s_of(elements, F) == pytest.approx(expected, abs=1e-6)


@given(st.integers(100, 10_000))
def test_networks_are_reciprocal_and_passive(seed):
    s = s_of(random_network(seed)[0], np.array([0.0, *F]))
    assert s == pytest.approx(s.swapaxes(1, 2), abs=1e-6)
    assert np.linalg.svd(s, compute_uv=False).max() < 1 + 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_padding_changes_nothing(seed):
    circuit = Packed(Netlist(tuple(random_network(seed)[0])), None)
    other = Packed(Netlist(tuple(random_network(seed + 50)[0])), None)
    padded = circuit.pack(rounded_up(covering(circuit.shape, other.shape)))
    expected = solve(circuit.pack(), np.zeros(0), None, Grid(F)).s
    assert solve(padded, np.zeros(0), None, Grid(F)).s == pytest.approx(expected, abs=1e-7)


def branchline():
    series = 50 / np.sqrt(2)
    return [ideal("p1 p2", series), ideal("p4 p3", series), ideal("p1 p4"), ideal("p2 p3")]


def test_branchline_agrees_with_scikit_rf():
    frequency = skrf.Frequency.from_f(F, unit="Hz")
    joined = {f"p{n}": [(Circuit.Port(frequency, f"port{n}", z0=50), 0)] for n in range(1, 5)}
    for e in branchline():
        medium = skrf.media.DefinedGammaZ0(
            frequency, z0_port=50, z0=e["impedance"], gamma=2j * np.pi * F / C0
        )
        line = medium.line(C0 / F0 / 4, "m", name=e.name)
        for end, node in enumerate(e.nodes):
            joined[node].append((line, end))
    assert s_of(branchline(), F) == pytest.approx(Circuit(list(joined.values())).network.s, abs=1e-7)


@pytest.mark.parametrize("f", [0.0, 2 * F0, 4 * F0])
def test_a_lossless_loop_at_resonance_joins_its_ports(f):
    assert np.abs(s_of(branchline(), f)[0]) == pytest.approx(np.full((4, 4), 0.5), abs=1e-6)


@pytest.mark.parametrize(
    ("elements", "f", "reflection"),
    [
        ([ideal("p1", end="open"), ideal("p1", end="open", name="b"), ideal("p1 p2")], F0, -1),
        ([ideal("p1", end="short", angle=180.0), ideal("p1 p2")], F0, -1),
        ([element("capacitor", "p1 a", value=1e-12), element("capacitor", "a p2", value=0.0)], 0.0, 1),
        ([element("inductor", "p1 gnd", value=0.0), element("resistor", "p1 p2", value=0.0)], F0, -1),
    ],
)
def test_transmission_zeros_are_exact(elements, f, reflection):
    assert s_of(elements, f)[0, :, 0] == pytest.approx([reflection, 0], abs=1e-9)


def coupled(nodes, c=0.3):
    ratio = np.sqrt((1 + c) / (1 - c))
    return element("coupled", nodes, even=50 * ratio, odd=50 / ratio, angle=90.0, at=F0)


def test_coupled_lines_follow_the_closed_form():
    theta, k = np.pi / 2 * F / F0, np.sqrt(1 - 0.3**2)
    divisor = k * np.cos(theta) + 1j * np.sin(theta)
    expected = np.stack([0 * F, k / divisor, 0.3j * np.sin(theta) / divisor, 0 * F], axis=1)
    assert s_of([coupled("p1 p2 p3 p4")], F)[:, :, 0] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(("nodes", "reflection"), [("p1 a b p2", 1), ("p1 gnd gnd p2", -1)])
def test_coupled_lines_with_two_ends_open_or_shorted(nodes, reflection):
    full = s_of([coupled("p1 p3 p4 p2")], F)
    loop = np.linalg.inv(reflection * np.eye(2) - full[:, 2:, 2:])
    expected = full[:, :2, :2] + full[:, :2, 2:] @ loop @ full[:, 2:, :2]
    assert s_of([coupled(nodes)], F) == pytest.approx(expected, abs=1e-7)
    if reflection == 1:
        assert s_of([coupled("p1 p2")], F) == pytest.approx(expected, abs=1e-7)


def test_a_pair_joined_at_its_far_end_is_an_all_pass():
    assert np.abs(s_of([coupled("p1 a p2 a")], F)[:, 1, 0]) == pytest.approx(1, abs=1e-7)


def test_a_circulator_with_a_load_is_an_isolator():
    loaded = [element("circulator", "p1 p2 a"), element("resistor", "a gnd", value=50.0)]
    for elements in (loaded, [element("isolator", "p1 p2")]):
        assert s_of(elements, F0)[0] == pytest.approx(np.array([[0, 0], [1, 0]]), abs=1e-7)


def test_a_measured_block_cascades_as_in_scikit_rf():
    block = np.array([[0.4 - 0.3j, 0.05j], [4 + 2j, -0.2 + 0.5j]])
    parts = [
        ideal("p1 a", 30.0, 40.0),
        element("touchstone", "a b", file=constant_block(block)),
        ideal("b p2", 80.0),
    ]
    stages = [
        s_of([ideal("p1 p2", 30.0, 40.0)], F),
        np.tile(block, (len(F), 1, 1)),
        s_of([ideal("p1 p2", 80.0)], F),
    ]
    expected = skrf.network.cascade_list([skrf.Network(f=F, f_unit="Hz", s=s) for s in stages])
    assert s_of(parts, F) == pytest.approx(expected.s, abs=1e-6)


def test_an_ideal_transformer_scales_impedance_by_its_ratio_squared():
    assert s_of([element("transformer", "p1 p2", ratio=2.0)], F0)[0, 0, 0] == pytest.approx(150 / 250)


@pytest.mark.parametrize(("kind", "value"), [("inductor", 1e-9), ("capacitor", 1e-12)])
def test_parts_with_q_agree_with_ads(shared, kind, value):
    f, s = skrf.io.Touchstone(shared(f"reference/lines/ads_{kind}_q.s2p")).get_sparameter_arrays()
    assert s_of([element(kind, "p1 p2", value=value, q=30.0, at=1e9)], f) == pytest.approx(s, abs=1e-6)


def test_q_without_a_frequency_holds_at_all():
    s11 = s_of([element("inductor", "p1 gnd", value=5e-9, q=40.0)], F)[:, 0, 0]
    z = (1 + s11) / (1 - s11)
    assert z.imag / z.real == pytest.approx(40, rel=1e-6)


def test_a_guide_is_an_element():
    s = s_of([element("rlgc", "p1 p2", inductance=250e-9, capacitance=100e-12, length=0.05)], F0)
    assert s[0, :, 0] == pytest.approx([0, -1j], abs=1e-9)
