"""The ports of a device: an impedance to present, a tab's width, a cable's delay."""

import numpy as np
import pytest
import skrf
from pytest import approx

import optsynth
from optsynth.errors import SpecError
from tests.building import spec_of
from tests.families.proposing import BOARD, Proposer

LINE = {"kind": "line", "width": "1 mm", "length": "8 mm"}
STUB = {"kind": "stub", "end": "open", "width": "1 mm", "length": "5 mm"}
TAB = {"present": "3-2j ohm", "width": "3 mm"}
GOALS = [{"measure": "S11", "max": "-10 dB"}]


def analyze(ports, *elements, **circuit):
    circuit = {"type": "cascade", "elements": list(elements), **circuit}
    return optsynth.analyze(spec_of(band="2 GHz", substrate=BOARD, ports=ports, circuit=circuit, goals=GOALS))


@pytest.fixture
def cabled(tmp_path):
    """A load of 20+30j ohm behind 0.4 ns of cable, which turns it by 7 deg from row to row."""
    frequency = skrf.Frequency(1, 3, 81, "GHz")
    medium = skrf.media.DefinedGammaZ0(frequency, gamma=1j * frequency.w / 3e8)
    (medium.line(0.12, "m") ** medium.load((-30 + 30j) / (70 + 30j))).write_touchstone(tmp_path / "load")
    return str(tmp_path / "load.s1p")


def test_a_circuit_that_presents_the_impedance_is_matched():
    coil = {"kind": "inductor", "value": f"{40 / (2 * np.pi)} nH"}
    circuit = {"type": "cascade", "elements": [coil]}
    worst = [
        optsynth.analyze(spec_of(band="1 GHz", ports=[port], circuit=circuit, goals=GOALS)).goals[0].worst
        for port in ({"present": "50+40j ohm"}, {"impedance": "50+40j ohm"})
    ]
    assert worst[0] < -100 and worst[1] == approx(20 * np.log10(80 / abs(100 + 80j)))


def test_a_delay_is_taken_off_the_measurement_also_between_its_rows(cabled):
    load = analyze(["50 ohm", {"file": cabled, "delay": "0.4 ns"}], LINE).problem.ports[1]
    assert load.impedance(np.linspace(1e9, 3e9, 37)) == approx(20 + 30j, abs=1e-6)


def test_each_form_is_written_and_read_again(cabled, tmp_path):
    others = [
        {"file": cabled, "delay": "400 ps", "width": "2 mm"},
        {"impedance": "50 ohm", "width": "0.5 mm"},
        {"parallel": ["100 ohm", "1 pF"], "width": "0.5 mm"},
        {"present": "12 ohm"},
    ]
    for number, other in enumerate(others):
        result = analyze([TAB, other], LINE, STUB)
        result.save(tmp_path / str(number))
        again = optsynth.analyze(tmp_path / str(number) / "design.yaml")
        assert [vars(port) | {"data": 0, "_deembedded": 0} for port in again.problem.ports] == [
            vars(port) | {"data": 0, "_deembedded": 0} for port in result.problem.ports
        ]
        assert len(again.netlist.elements) == len(result.netlist.elements)
        assert again.goals[0].worst == approx(result.goals[0].worst)


@pytest.mark.parametrize("elements", [(LINE,), (STUB, LINE), (LINE, STUB)])
def test_a_tab_is_the_strip_and_junction_that_one_would_draw(elements):
    tab = {"kind": "line", "width": "3 mm", "length": "1 mm"}
    result = analyze([TAB, TAB], *elements)
    by_hand = analyze(["3+2j ohm"] * 2, tab, *elements, tab)
    assert result.s == approx(by_hand.s)
    assert result.layout.size == approx(by_hand.layout.size) and not result.violations
    assert [port.width for port in result.layout.ports] == approx([3e-3] * 2)


@pytest.mark.parametrize(("family", "ports"), [("branchline", 4), ("wilkinson", 3), ("transformer", 2)])
def test_a_family_gets_a_tab_on_any_port(family, ports):
    tabs = [{"impedance": "50 ohm", "width": "0.6 mm"}] * ports
    proposer = Proposer.of({"type": family}, *GOALS, band="2 GHz", substrate=BOARD, ports=tabs)
    result = proposer.review(proposer.topologies()[0])
    assert result.passed
    assert [port.width for port in result.layout.ports] == approx([0.6e-3] * ports)


def test_a_netlist_that_implies_nothing_must_have_its_tab():
    line = LINE | {"nodes": ["p1", "p2"]}
    with pytest.raises(SpecError, match=r"ports\.1\.width: no line of this width meets p1"):
        analyze([TAB], line, type="netlist")
    kinds = [e.kind for e in analyze([TAB], line, type="netlist", junctions=True).netlist.elements]
    assert kinds == ["line", "step", "line"]


@pytest.mark.parametrize(
    ("port", "message"),
    [
        ({"present": "-2j ohm"}, r"ports\.1\.present: .* takes no power"),
        ({"present": "3 ohm", "impedance": "3 ohm"}, "needs just one of"),
        ({"width": "1 mm"}, "needs just one of"),
        ({"present": "3 ohm", "delay": "1 ns"}, r"ports\.1\.delay: belongs beside file"),
        ({"present": "3 ohm", "width": 3}, r"ports\.1\.width: .* has no unit"),
        ({"present": "3 ohm", "width": "30 mm"}, r"ports\.1\.width: lies above limits\.max_width"),
    ],
)
def test_a_faulty_port_is_refused_at_its_key(port, message):
    with pytest.raises(SpecError, match=message):
        analyze([port], LINE)


def test_a_negative_delay_and_a_tab_without_a_board_are_refused(cabled):
    with pytest.raises(SpecError, match=r"ports\.1\.delay: must be at least 0"):
        analyze([{"file": cabled, "delay": "-1 ns"}], LINE)
    with pytest.raises(SpecError, match=r"ports\.1\.width: a tab with a width needs a substrate"):
        spec_of(band="1 GHz", ports=[TAB], circuit={"type": "match"}, goals=GOALS)
