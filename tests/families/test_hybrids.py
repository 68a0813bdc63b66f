"""Branch-line and ring starts on ideal lines. Tolerances of the books' cases are their last printed digit."""

import numpy as np
import pytest
from pytest import approx

from optsynth.families.couplers.branchline_synthesis import port_stub_admittance
from tests.families.coupler_support import (
    ANY_LINE,
    db,
    failure_of,
    ports_of,
    proposed,
    s_of,
    spec_of,
    split_of,
    values_of,
    vswr,
    window,
)

SQUARE = {"type": "branchline", "sections": 1}
RING = {"type": "ring"}
BOARD = {"substrate": {"er": 2.5, "tand": 0.001, "height": "0.787 mm"}}


@pytest.mark.parametrize("sections", [1, 2, 3, 4])
@pytest.mark.parametrize("split", [-10, -3, 0, 3, 6, 20])
def test_every_branchline_start_is_an_ideal_quadrature_coupler(sections, split):
    spec = spec_of({**SQUARE, "sections": sections}, split_of(split), limits=ANY_LINE)
    (topology,) = proposed(spec)
    for start in ({}, *topology.starts):
        s = s_of(spec, topology=topology, **start)[:, 0]
        # The inner branches are interpolated in a table, which leaves about 1e-5.
        assert abs(s[[0, 3]]) == approx(0, abs=1e-4)
        assert s[1] / s[2] == approx(1j * 10 ** (split / 20), rel=1e-3)


@pytest.mark.parametrize(
    "circuit", [SQUARE, {**SQUARE, "sections": 3}, {**SQUARE, "port_stubs": True}, RING], ids=str
)
def test_four_different_ports_are_all_matched(circuit):
    s = s_of(spec_of(circuit, split_of(2), ports=ports_of(50, 35, 75, 60), limits=ANY_LINE))
    assert abs(np.diag(s)) == approx(0, abs=1e-4)
    assert db(s[1, 0] / s[2, 0]) == approx(2, abs=1e-3)


@pytest.mark.parametrize(
    ("coupling", "branch", "main"),
    [  # fooks-tab-7.1, whose 10 dB row is also sk_branchline_10db
        (2, 38.24, 30.37),
        (3, 49.88, 35.31),
        (3.01, 50.0, 35.36),
        (4, 61.48, 38.79),
        (5, 73.52, 41.35),
        (6, 86.33, 43.27),
        (7, 100.15, 44.73),
        (8, 115.21, 45.87),
        (9, 131.75, 46.75),
        (10, 150.0, 47.43),
        (3.0103, 50.0, 35.355),  # sk_branchline_3db
    ],
)
def test_branchline_impedances_from_the_coupling(coupling, branch, main):
    values = values_of(spec_of(SQUARE, [window("S31", -coupling)]))
    assert (values["z_branch1"], values["z_main1"]) == approx((branch, main), abs=0.01)


def test_branchline_impedances_from_the_split():
    values = values_of(spec_of(SQUARE, split_of(3.01)))  # fooks-exr-7.2
    assert (values["z_branch1"], values["z_main1"]) == approx((70.7, 40.8), abs=0.05)
    s = s_of(spec_of(SQUARE, [window("S31", -6.02)]))  # fooks-ex-7.2
    assert db(s[1, 0] / s[2, 0]) == approx(4.77, abs=0.005)


def test_the_books_branchline_analyses():
    spec = spec_of(SQUARE, split_of(0))
    s = s_of(spec, z_main1=37.0)  # fooks-ex-7.3
    assert abs(s[0, 0]) == approx(0.0433, abs=2e-4)
    assert -db(s[2:, 0]) == approx([2.65, 26.48], abs=0.01)
    assert vswr(s_of(spec, 0.9)[0, 0]) == approx(1.475, abs=0.002)  # fooks-txt-7.4-basic
    assert -db(s_of(spec, z_main1=38.24, z_branch1=59.3)[2, 0]) == approx(3.81, abs=0.01)  # fooks-exr-7.3
    s = s_of(spec, z_main1=50 / 1.32808, z_branch1=50 / 0.873961, a_main1=80, a_pitch=105)
    assert abs(s[:, 0]) == approx([0, 0.741525, 0.670925, 0], abs=1e-4)  # sk_branchline_unequal_length
    three = spec_of({**SQUARE, "sections": 2}, split_of(0))
    s = s_of(three, [0.9, 1.0], z_branch1=120.5, z_branch2=37.2, z_main1=36.3)  # fooks-exr-7.6
    assert (-db(s[0, 0, 0]), -db(s[2, 0, 1])) == approx((27.246, 2.997), abs=0.002)


@pytest.mark.parametrize(
    ("mode", "load", "reactance"), [(1, 1, 50), (1, -1, -50), (-1, 1, -50), (-1, -1, 50)]
)
def test_branchline_with_open_or_shorted_outputs(mode, load, reactance):
    s = s_of(spec_of(SQUARE, split_of(0)))  # fooks-exr-7.7
    reflection = load * s[0, 1:3] @ (s[1:3, 0] + mode * s[1:3, 3])
    assert 50 * (1 + reflection) / (1 - reflection) == approx(1j * reactance, abs=0.01)


def test_port_stubs():
    spec = spec_of({**SQUARE, "port_stubs": True}, split_of(0))
    assert vswr(s_of(spec, 0.9, z_stub1=50)[0, 0]) == approx(1.278, abs=0.002)  # fooks-txt-7.4-stubs-50
    s = s_of(spec, [0.9, 1.1], z_lead1=48.73, z_stub1=41.84)  # fooks-txt-7.4-riblet
    assert vswr(s[0, 0]) == approx(1.25, abs=0.005)
    assert 2 * port_stub_admittance(0) == approx(2.414, abs=0.001)  # the errata's check of (7.31)


@pytest.mark.parametrize(
    ("split", "series", "cross"),
    [(0, 70.7, 70.7), (-3.01, 86.6, 61.2), (0.5, 68.8, 72.8)],  # fooks-txt-7.6-ring, -ex-7.4, -exr-7.5
)
def test_ring_impedances(split, series, cross):
    topologies = proposed(spec_of(RING, split_of(split)))
    values = next(c.netlist.values for c in topologies if c.label.endswith("2 to 4"))
    assert (values["z_series"], values["z_cross"], values["z_long"]) == approx(
        (series, cross, cross), abs=0.05
    )


def test_the_books_ring_analyses():
    spec = spec_of(RING, split_of(0))
    signs = np.array([[0, 1, 1, 0], [1, 0, 0, -1], [1, 0, 0, 1], [0, -1, 1, 0]])  # sk_ratrace, renumbered
    assert s_of(spec) == approx(-1j * signs / np.sqrt(2), abs=1e-6)
    s = s_of(spec, z_series=75, z_cross=75, z_long=75)  # fooks-exr-7.4
    assert vswr(s[0, 0]) == approx(1.125, abs=0.001)
    s = s_of(spec, z_series=55.1, z_cross=118.6, z_long=118.6)  # fooks-txt-7.7-plain-ring
    assert db(s[1, 0] / s[2, 0]) == approx(6.6, abs=0.07)


def test_modified_ring():
    spec = spec_of({**RING, "style": "modified"}, split_of(10))  # fooks-txt-7.7-modified-ring
    values, s = values_of(spec), s_of(spec)[:, 0]
    arms = [values[f"z_{name}"] for name in ("series", "cross", "long", "middle")]
    assert arms == approx([52.1, 118.6, 118.6, 52.1], abs=0.1)
    assert (db(s[1] / s[2]), db(s[2] / s[3])) == approx((10.0, 8.5), abs=0.05)
    printed = s_of(spec, z_series=52.1, z_cross=118.6, z_long=118.6, z_middle=52.1)
    assert vswr(printed[0, 0]) == approx(1.072, abs=0.001)


@pytest.mark.parametrize("split", [-4, 0, 4])
@pytest.mark.parametrize(
    ("measure", "phase", "sign"),
    [("S21/S31", 0, 1), ("S21/S31", 180, -1), ("S31/S21", -180, -1), ("S24/S34", 0, -1), ("S24/S34", 180, 1)],
)
def test_a_phase_goal_chooses_the_rings_input(measure, phase, sign, split):
    spec = spec_of(RING, [*split_of(split), window(f"phase({measure})", phase, "deg")])
    for topology in proposed(spec):
        s = s_of(spec, topology=topology)[:, 0]
        assert (s[0], s[1] / s[2], s[3]) == approx((0, sign * 10 ** (split / 20), 0), abs=1e-6)


def test_what_cannot_be_built_names_what_can():
    limits = {"impedance": ["25 ohm", "125 ohm"]}
    assert "style: modified" in failure_of(spec_of(RING, split_of(10), limits=limits, **BOARD))
    assert "type: coupled_line" in failure_of(spec_of(RING, split_of(20), limits=limits, **BOARD))
    assert "type: coupled_line" in failure_of(spec_of(SQUARE, split_of(15), **BOARD))
    assert "type: branchline" in failure_of(spec_of(RING, [{"use": "hybrid"}]))
    assert "type: ring" in failure_of(spec_of(SQUARE, [{"use": "hybrid", "phase": "180 deg"}]))
    assert "thinner board" in failure_of(spec_of(RING, split_of(0), (40, 41), **BOARD))
    assert "type: branchline" in failure_of(
        spec_of(RING, split_of(0), limits={"max_length": "70 mm"}, **BOARD)
    )
    assert failure_of(spec_of(SQUARE, [{"use": "hybrid"}], **BOARD)) == ""
