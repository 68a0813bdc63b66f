"""Amplifiers with a footprint, bias and two stages. Most are drawn at their starts, which needs no search."""

from collections import defaultdict
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import skrf
from pytest import approx

import optsynth
from optsynth.elements.kinds.chips import generic_impedance
from optsynth.errors import SpecError
from optsynth.families.amplifiers.cascade import Cascade, Sweep
from optsynth.families.amplifiers.land_patterns import LAND_PATTERNS, land_pattern
from optsynth.families.amplifiers.powering import loop_closers
from optsynth.families.amplifiers.remarks import data_warnings
from optsynth.families.amplifiers.screening import Tuned
from optsynth.families.amplifiers.stabilisers import CHOKED, SERIES, SHUNT, Stabilisers
from optsynth.families.amplifiers.stability import grounding_warnings
from optsynth.families.amplifiers.variants import AmplifierVariant
from optsynth.families.matching.ladder import allowed_elements
from optsynth.families.proposing import build_topology
from optsynth.goals.analysis import Analysis
from optsynth.goals.response import SolveOptions
from optsynth.goals.topology import Solution
from optsynth.layout.checking import check_layout
from optsynth.layout.extraction import Groups
from optsynth.network.components import stock_of
from optsynth.network.netlist import GROUND, Netlist
from optsynth.network.terminations import Fixed
from optsynth.pcb.making import make_board
from tests.families.proposing import BOARD, Proposer

ROOT = Path(__file__).parents[2]
DEVICE = str(ROOT / "specs/synthetic-bipolar.s2p")
PARTS = ROOT / "benchmarks/family_specs/synthetic-parts"
STORED = ROOT / "tests/stored/format1/amplifier-powered/design.yaml"
GOALS = {"use": "amplifier", "gain": "20 dB", "noise_figure": "3 dB", "stable_band": ["100 MHz", "6 GHz"]}
BIPOLAR = {"supply": "3.3 V", "voltage": "2 V", "current": "10 mA", "beta": 120}
BIASES = {
    "bipolar": BIPOLAR,
    "large bipolar": {"supply": 5, "voltage": 3, "current": "60 mA", "beta": 50, "base_voltage": "900 mV"},
    **{
        name: {"supply": "5 V", "voltage": "3 V", "current": "20 mA", "gate_voltage": gate}
        for name, gate in (("enhancement", 0.55), ("zero", 0), ("depletion", -0.4))
    },
}
PLAIN, DAMPED, SHUNTED = (
    Stabilisers((), ()),
    Stabilisers((CHOKED, SERIES), (CHOKED, SERIES)),
    Stabilisers((SHUNT,), (SERIES, SHUNT)),
)
ELEMENTS = {element.label: element for element in allowed_elements(["lines", "stubs", "lumped"], vias=True)}
LUMPED = ("shunt L, series L", "shunt L", "series L, shunt C")
PRINTED = ("shorted stub, line", "shorted stub", "line, open stub")


def amplifier(spec=None, **keys):
    circuit = {"type": "amplifier", "device": DEVICE, "footprint": "SOT-343", "bias": BIPOLAR, **keys}
    given = {key: value for key, value in circuit.items() if value is not None}
    return Proposer.of(given, GOALS, **{"substrate": BOARD, "band": "1.5 GHz", **(spec or {})})


def drawn(proposer, stabilisers, ladders=("", "", ""), **fixed):
    sides = [tuple(ELEMENTS[label] for label in text.split(", ") if label) for text in ladders]
    variant = AmplifierVariant(stabilisers, tuple(sides[: len(stabilisers) + 1]), fixed=fixed)
    return build_topology(proposer.spec.family, proposer.targets, variant)


def solve_at_dc(netlist, bias):
    """Each device's collector voltage and current and its base voltage, by nodal analysis. The ports are 50 ohm.

    A base is a fixed voltage and a collector draws beta times its current; a drain draws the stated current.
    """
    elements = netlist.resolved().elements
    metal = [e for e in elements if e.definition.conductor(e) == "metal" and e.kind != "inductor"]
    nets = Groups(nodes for e in metal for nodes in e.definition.joined_at_dc(e))
    places = defaultdict(lambda: len(places), {nets[GROUND]: 0})
    matrix, driven = np.zeros((99, 99)), np.zeros(99)

    def conduct(first, second, ohms):
        ends = [places[nets[first]], places[nets[second]]]
        np.add.at(matrix, np.ix_(ends, ends), np.array([[1, -1], [-1, 1]]) / ohms)

    def hold(node, volts, name):
        """Gives the place of the current that flows from the node into this source."""
        at, current = places[nets[node]], places["current", name]
        matrix[at, current] = matrix[current, at] = 1
        driven[current] = volts
        return current

    conduct("p1", GROUND, 50.0)
    conduct("p2", GROUND, 50.0)
    devices = {}
    for e in elements:
        if e.kind == "resistor":
            conduct(*e.nodes, e["value"])
        elif e.kind == "inductor":
            conduct(*e.nodes, generic_impedance(e, np.zeros(1)).real[0] if stock_of(e) else 1e-6)
        elif e.kind == "supply":
            hold(e.nodes[0], e["voltage"], e.name)
        elif e.kind == "touchstone":
            base, collector = (places[nets[node]] for node in e.nodes)
            current = hold(e.nodes[0], bias.input_voltage, e.name) if bias.beta else None
            if bias.beta:
                matrix[collector, current] += bias.beta
            else:
                driven[collector] -= bias.current
            devices[e.name] = collector, current, base
    used = slice(1, len(places))
    found = np.r_[0, np.linalg.lstsq(matrix[used, used], driven[used], rcond=1e-15)[0]]
    assert abs(found[places[nets["p1"]]]) + abs(found[places[nets["p2"]]]) < 1e-6
    return {
        name: (found[collector], bias.beta * found[current] if bias.beta else bias.current, found[base])
        for name, (collector, current, base) in devices.items()
    }


@pytest.mark.parametrize("bias", BIASES)
@pytest.mark.parametrize(
    ("stabilisers", "ladders"), [((PLAIN, DAMPED), LUMPED), ((DAMPED, SHUNTED), PRINTED)]
)
def test_a_nodal_analysis_finds_the_operating_point_and_the_layout_is_clean(bias, stabilisers, ladders):
    proposer = amplifier(stages=2, bias=BIASES[bias])
    topology, family = drawn(proposer, stabilisers, ladders), proposer.spec.family
    wanted = family.bias.voltage, family.bias.current, family.bias.input_voltage
    found = solve_at_dc(topology.netlist, family.bias)
    assert list(found.values()) == [approx(wanted, rel=0.02, abs=1e-6)] * 2
    assert not check_layout(topology.netlist, proposer.targets.problem)[1]
    fixed = [e for e in topology.netlist.elements if stock_of(e) and isinstance(e["value"], float)]
    assert len(fixed) > 10 and all(stock_of(e).is_made(e["value"]) for e in fixed)
    said = family.notes(proposer.targets, Solution(topology, {}, 1.0))[0]
    assert "no model of the device" in said
    for name, (volts, amperes, _) in found.items():
        assert f"{name} at {volts:.2f} V and {1e3 * amperes:.3g} mA" in said


def test_it_is_biased_without_a_board_too():
    proposer = amplifier({"substrate": None}, stages=2, footprint=None)
    found = solve_at_dc(drawn(proposer, (SHUNTED, DAMPED), LUMPED).netlist, proposer.spec.family.bias)
    assert list(found.values()) == [approx((2.0, 10e-3, 0.8), rel=0.02)] * 2


def test_a_finished_design_is_at_its_operating_point():
    found = solve_at_dc(optsynth.load(STORED).netlist(), amplifier().spec.family.bias)
    assert list(found.values()) == [approx((2.0, 10e-3, 0.8), rel=0.02)] * 2


def test_no_ladder_between_the_stages_can_ground_the_second_base():
    proposer = amplifier(stages=2, parts=["lines", "stubs", "lumped"])
    variants = proposer.spec.family.all_variants(proposer.targets)
    parent = Tuned(drawn(proposer, (PLAIN, PLAIN)), {}, 2.0)
    between = {element.label for variant in variants.of_size(1, [parent]) for element in variant.ladders[2]}
    assert between == ELEMENTS.keys() - {"shunt L", "shorted stub", "series C"}


@pytest.mark.parametrize(
    ("footprint", "pins", "package", "limits"),
    [
        ("SOT-343", "E B E C", "0201", {"grid": "0.05 mm"}),
        ("SOT-343", "CEBE", "0603", {"min_gap": "0.25 mm", "via_diameter": "0.6 mm"}),
        ("SOT-343", "EECB", "0402", {}),
        ("SOT-143", "CBEE", "0402", {}),
        ("SOT-143", "CEBE", "0805", {}),
        ("SOT-323", None, "0402", {}),
        ("SOT-23", "ECB", "0402", {}),
        ("SOT-23", "BCE", "0603", {}),
    ],
)
def test_every_pin_order_and_chip_size_has_a_clean_layout(footprint, pins, package, limits):
    proposer = amplifier({"limits": limits}, stages=2, footprint=footprint, pins=pins, package=package)
    for lead in (0.0, 4e-3):
        netlist = drawn(proposer, (SHUNTED, PLAIN), LUMPED, l_q1_ground=lead, l_q2_ground=lead).netlist
        assert not check_layout(netlist, proposer.targets.problem)[1]


@pytest.mark.parametrize("letters", ["BECE", "EBEC", "CEBE", "CBEE", "EEBC", "BEEC", "BEC", "CBE", "ECB"])
def test_the_pads_are_turned_and_never_mirrored(letters):
    pads = land_pattern("SOT-343" if len(letters) == 4 else "SOT-23", letters)
    assert [pad["port"] for pad in pads] == [{"B": 1, "C": 2, "E": GROUND}[letter] for letter in letters]
    spots = np.array([complex(pad["x"], pad["y"]) for pad in pads])
    assert (spots.conj() * np.roll(spots, -1)).imag.sum() > 0  # anticlockwise
    assert spots[letters.index("B")].real < 0 < spots[letters.index("C")].real


@pytest.mark.parametrize(
    ("name", "span", "pitch", "widths"),
    [("SOT-343", 2.1, 1.3, (0.3, 0.6)), ("SOT-143", 2.4, 1.9, (0.43, 0.83)), ("SOT-323", 2.1, 1.3, (0.35,)),
     ("SOT-23", 2.4, 1.9, (0.43,))],
)  # fmt: skip
def test_each_pad_takes_each_lead_of_its_package(name, span, pitch, widths):
    """A wide lead's outer edge is in line with a narrow one's. Sizes are in mm."""
    _, row, aside, length, width = (1e3 * size for size in LAND_PATTERNS[name][:5])
    outer = pitch / 2 + widths[0] / 2
    assert aside - width / 2 < outer - widths[-1] and outer < aside + width / 2
    assert row - length / 2 < span / 2 - 0.45 and span / 2 + 0.2 < row + length / 2


def test_a_ground_lead_is_series_feedback_and_its_noise_is_right():
    """In Z, the common lead adds to every entry; a lossless one adds nothing to the noise voltages' correlation."""
    bare = skrf.Network(DEVICE)
    at = int(np.argmin(np.abs(bare.f - 1.5e9)))
    lossless = {"er": 3.66, "height": "0.508 mm", "tand": 0, "metal": {"conductivity": "1e20 S/m"}}
    proposer = amplifier({"substrate": lossless}, bias=None)
    device = next(e for e in drawn(proposer, (PLAIN,), l_q1_ground=3e-3).netlist.elements if e.name == "Q1")
    # The signal's pads shrink to nothing, so that only the common lead is left.
    pads = tuple(
        pad | {"size": (1e-9, 0.8e-3)} if pad["port"] != GROUND else pad for pad in device["footprint"]
    )
    alone = Netlist((replace(device, nodes=("p1", "p2")).with_keys(footprint=pads),))
    f, source = bare.f[at : at + 1], 30 + 20j
    response = Analysis(
        alone, replace(proposer.targets.problem, ports=(Fixed(source), Fixed(50.0)))
    ).response(f)
    z = skrf.network.s2z(response.bare[None, :, :, 0, 0], 50)[0]
    lead = z - bare.z[at]
    assert lead == approx(np.full((2, 2), lead[1, 1]), abs=0.02)
    strip = optsynth.lines.microstrip(proposer.targets.substrate, width=0.8e-3, f=f)
    one_lead = (strip.z0 * np.tanh(strip.gamma * 4.2e-3)).imag[0]  # the pad, the lead and half the land
    assert 1 < lead[1, 1].imag / (one_lead / 2) < 1.15  # and the via

    def to_chain(z):
        return np.array([[1, -z[0, 0] / z[1, 0]], [0, -1 / z[1, 0]]])

    turned = to_chain(z) @ np.linalg.inv(to_chain(bare.z[at]))
    correlation, weights = turned @ bare.n[at] @ turned.conj().T, np.array([1, source])
    thermal = 4 * skrf.constants.K_BOLTZMANN * skrf.constants.T0 * source.real
    assert 1 + (weights @ bare.n[at] @ weights.conj()).real / thermal == approx(bare.nf(source)[at])
    factor = 1 + (weights @ correlation @ weights.conj()).real / thermal
    assert response.noise_factor[0, 0] == approx(factor, abs=1e-3)
    assert abs(factor - bare.nf(source)[at]) > 0.01


@pytest.mark.parametrize("ladders", [LUMPED, PRINTED])
@pytest.mark.parametrize(("bias", "error"), [(None, 2e-3), (BIPOLAR, 0.03)])
def test_the_cascade_follows_the_solver(ladders, bias, error):
    """Away from its start too, but for the widths, which would move its junctions."""
    proposer = amplifier({"ports": ["40+10j ohm", 50]}, stages=2, bias=bias)
    netlist, f = drawn(proposer, (DAMPED, SHUNTED), ladders).netlist, np.array([0.3e9, 1.5e9, 2.5e9])
    sweep = Sweep(proposer.targets.board, f, np.full(3, 40 + 10j))
    moved = netlist.starting_at(
        {name: 1.2 * x + 1e-3 * ("ground" in name) for name, x in netlist.values.items() if name[0] != "w"}
    )
    cascade = Cascade(netlist, sweep, loop_closers(netlist))
    solved = cascade.solve(np.array([list(each.values.values()) for each in (netlist, moved)]))
    for number, each in enumerate((netlist, moved)):
        true = Analysis(each, proposer.targets.problem).response(f, SolveOptions(noise=True))
        assert solved.s[:, :, number] == approx(true.bare[:, :, 0], rel=error, abs=error)
        assert solved.noise_factor[number] == approx(true.noise_factor[0], rel=error)


def test_the_stored_design_is_stable_at_every_plane_for_any_source_and_load():
    """By brute force: no reflection that a device gives returns to it whole, with the supply open or shorted."""
    spec = optsynth.load(STORED)
    netlist, problem = spec.netlist().resolved(), replace(spec.problem(), goals=())
    f, rim = np.geomspace(100e6, 6e9, 200), 0.999 * np.exp(2j * np.pi * np.arange(12) / 12)
    block = next(e for e in netlist.elements if e.name == "Cq1_block_out")
    supply = next(e for e in netlist.elements if e.kind == "supply")
    short = replace(
        block, name="short", kind="resistor", nodes=(supply.nodes[0], GROUND), keys={"value": 0.0}
    )
    # The line is cut beside the block: port 3 looks back into the first stage, and port 4 into the second.
    cut = [
        replace(block, nodes=(block.nodes[0], "p3")),
        replace(short, name="on", nodes=("p4", block.nodes[1])),
    ]
    for more in ([], [short]):
        opened = Netlist((*(e for e in netlist.elements if e is not block), *cut, *more))
        s = Analysis(opened, replace(problem, ports=(Fixed(50.0),) * 4)).s(f)
        for ends in map(np.diag, product(rim, rim)):
            inner = (
                s[:, 2:, 2:]
                + s[:, 2:, :2] @ ends @ np.linalg.inv(np.eye(2) - s[:, :2, :2] @ ends) @ s[:, :2, 2:]
            )
            assert np.abs(inner[:, [0, 1], [0, 1]]).max() < 1


def test_new_keys_imply_a_goal_on_the_loop_gain_and_the_old_ones_do_not():
    def kinds(**keys):
        return [goal.measure.kind for goal in amplifier(**keys).targets.goals][-2:]

    assert kinds(footprint=None, bias=None) == ["noise_figure", "mu"]
    for keys in ({"bias": None}, {}, {"footprint": None, "bias": None, "stages": 2}):
        assert kinds(**keys) == ["mu", "loop_gain"]


def test_warns_where_stability_rests_on_the_ground_inductance():
    proposer = amplifier(bias=None)
    problem = replace(proposer.targets.problem, goals=(optsynth.Goal("mu", (1e9, 1.1e9), min=1.0),))
    netlists = [drawn(proposer, (PLAIN,), l_q1_ground=lead).netlist for lead in np.linspace(0, 5e-3, 26)]
    stable = [netlist for netlist in netlists if Analysis(netlist, problem).verdict().passed]
    assert 0 < len(stable) < len(netlists)
    assert "0.3 mm shorter" in grounding_warnings(stable[0], problem)[0]
    assert not grounding_warnings(stable[4], problem)


def test_warns_of_a_file_that_ends_where_the_device_is_still_lively():
    device = amplifier().spec.family.device
    (warning,) = data_warnings(replace(device, f=device.f[device.f <= 2e9], s=device.s[device.f <= 2e9]))
    assert "at 2 GHz" in warning and not data_warnings(device)


def test_warns_of_a_hot_resistor_and_of_a_coarse_series():
    proposer = amplifier(bias=BIASES["large bipolar"] | {"supply": 11.2}, series="E12")
    said = proposer.warnings(drawn(proposer, (PLAIN,)))
    assert "dissipates" in said and "off its operating point" in said
    assert "dissipates" not in amplifier().warnings(drawn(amplifier(), (PLAIN,)))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"stages": 3}, "stages"),
        ({"footprint": "SOT-89"}, "SOT-343"),
        ({"footprint": "SOT-143"}, "makers differ"),
        ({"pins": "BEC"}, "has 4 leads"),
        ({"pins": "BBCE"}, "one input and one output"),
        ({"footprint": None, "bias": None, "pins": "BEC"}, "pins needs a footprint"),
        ({"footprint": None}, "give a footprint"),
        ({"spec": {"substrate": None}}, "needs a substrate"),
        ({"spec": {"limits": {"vias": False}}}, "through vias"),
        ({"bias": BIPOLAR | {"gate_voltage": 0.5}}, "either beta"),
        ({"bias": BIPOLAR | {"current": 10}}, "has no unit"),
        ({"bias": BIPOLAR | {"current": "10 V"}}, "a current is needed"),
        ({"bias": BIPOLAR | {"supply": "2 V"}}, "at least 2.05 V"),
        ({"bias": BIPOLAR | {"voltage": "1 V"}}, "at least 1.1 V"),
        ({"bias": BIPOLAR | {"current": "0.1 mA", "beta": 300}}, "which is not made"),
    ],
)
def test_refuses(keys, cause):
    with pytest.raises(SpecError, match=cause):
        amplifier(**keys).topologies()


def test_refuses_a_library_with_two_stages():
    circuit = {"type": "amplifier", "device": DEVICE, "stages": 2, "library": str(PARTS)}
    with pytest.raises(SpecError, match="leave out library"):
        Proposer.of(circuit, {"measure": "S21", "min": "20 dB"}).topologies()


def test_its_board_has_a_pad_for_each_supply_and_for_its_return():
    proposer = amplifier(bias=BIASES["depletion"])
    board = make_board(proposer.review(drawn(proposer, (PLAIN,))).spec)
    supplies = [f for f in board.pcb.footprints if f.name.startswith("Supply")]
    assert sorted(f.value for f in supplies) == ["+5 V", "-0.4 V"]
    assert all(f.net_of(f.pads[1]) == GROUND != f.net_of(f.pads[0]) and not f.part for f in supplies)
    assert (
        board.pcb.grounds[board.pcb.stack.coppers[0]]
        .buffer(1e-7)
        .covers(supplies[0].frame.place(supplies[0].pads[1].shape))
    )
    assert not supplies[0].soldered.intersects(supplies[1].soldered)
    assert "-0.4 V" in board.sections["Power"][0] and "cannot power" not in " ".join(
        board.sections["Warnings"]
    )


def test_a_board_without_bias_says_that_it_cannot_be_powered():
    proposer = amplifier(bias=None)
    board = make_board(proposer.review(drawn(proposer, (PLAIN,))).spec)
    assert "cannot power Q1" in " ".join(board.sections["Warnings"])


@pytest.mark.slow
def test_the_example_passes_and_is_at_its_operating_point():
    spec = optsynth.load(ROOT / "specs/lna.yaml")
    result = optsynth.design(spec, fullwave=False)
    assert result.passed and result.network.stability.min() > 1
    assert list(solve_at_dc(result.netlist, spec.family.bias).values()) == [approx((2, 0.01, 0.8), rel=0.02)]
