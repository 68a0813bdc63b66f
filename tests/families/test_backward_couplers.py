"""Coupled-line and Lange starts. Tolerances of the books' cases are theirs."""

import numpy as np
import pytest
from pytest import approx

from optsynth.errors import SpecError
from optsynth.families.couplers.backward_synthesis import even_impedances
from tests.families.coupler_support import (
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

ONE = {"type": "coupled_line", "sections": 1}
THREE = {**ONE, "sections": 3}
LANGE = {"type": "lange", "fingers": 4}


def coupling(decibels):
    return [window("S31", -decibels)]


def static_board(height):
    return {
        "substrate": {"er": 2.5, "tand": 0, "height": f"{height} mm", "metal": {"thickness": "0 um"}},
        "models": {"dispersion": False, "loss": False, "discontinuities": False},
    }


@pytest.mark.parametrize(("level", "end"), [(20, 1.0126), (10, 1.0411), (3.0103, 1.1041)])
def test_maximally_flat_three_sections(level, end):
    """fooks-ex-8.4 with the errata's exact values for (8.41); the centre follows from (8.40)."""
    c = 10 ** (-level / 20)
    centre = end**2 * np.sqrt((1 + c) / (1 - c))
    assert even_impedances(level, 3, (1, 1)) == approx([end, centre, end], rel=2e-4)


@pytest.mark.parametrize("level", [3, 10, 40])
def test_more_sections_are_flatter_and_all_are_matched(level):
    f, errors = np.linspace(0.5, 1.5, 41), []
    for sections in range(1, 8):
        s = s_of(spec_of({**ONE, "sections": sections}, coupling(level), (0.5, 1.5)), f)[:, 0]
        errors.append(np.abs(db(s[2]) + level).max())
        assert abs(s[[0, 3]]) == approx(0, abs=1e-6)
        if sections % 2:
            assert np.angle(s[1] / s[2], deg=True) == approx(-90, abs=1e-3)
    assert np.all(np.diff(errors[::2]) < 0) and np.all(np.diff(errors[1::2]) < 0)
    assert max(errors[-2:]) < 0.02


def test_the_books_ideal_couplers():
    s = s_of(spec_of(ONE, coupling(20)), np.array([62.9, 90, 117.1]) / 90)  # fooks-ex-8.2ii
    assert db(s[2, 0]) == approx([-21, -20, -21], abs=0.005)
    hybrid = spec_of(ONE, split_of(0))
    pair = proposed(hybrid)[0].netlist.resolved().elements[0]  # fooks-txt-8.5-3db-modes
    assert (pair["even"], pair["odd"]) == approx((120.7, 20.7), abs=0.05)
    s = s_of(hybrid, 1 + 0.427 / 2)  # fooks-exr-8.10
    assert db(s[1, 0] / s[2, 0]) == approx(0.5, abs=0.005)
    s = s_of(spec_of(ONE, coupling(10)))  # fooks-exr-8.7: port 2 is open
    waves = s[:, 0] + s[:, 1] * s[1, 0]
    assert (vswr(waves[0]), db(waves[2]), db(waves[3])) == approx((19, -10, -10.46), abs=0.01)
    s = s_of(spec_of(THREE, split_of(0)), z_even1=50 * 1.55377, z_even2=50)  # fooks-ex-8.3
    assert db(s[2, 0]) == approx(-3.01, abs=0.005)
    s = s_of(
        spec_of(THREE, coupling(20)), [0.5, 1], z_even1=50 * 1.01319, z_even2=50 * 1.1349
    )  # fooks-ex-8.4
    assert db(s[2, 0]) == approx([-20.983, -19.997], abs=0.005)


@pytest.mark.parametrize(
    ("goals", "f", "height", "size"),
    [
        (coupling(20), 1, 1.58, (4.39, 1.9134, 52.1)),  # fooks-ex-8.2i
        (split_of(15), 1.5, 3.2, (8.5989, 1.724, 34.93)),  # fooks-exr-8.2
    ],
)
def test_the_books_microstrip_couplers(goals, f, height, size):
    values = values_of(spec_of(ONE, goals, (f, f), **static_board(height)))
    assert [values[name] * 1e3 for name in ("w_1", "s_1", "l_1")] == approx(size, abs=0.04)


def test_stray_coupling_between_two_strips():
    spec = spec_of(ONE, coupling(30), **static_board(1.58))  # fooks-exr-8.1
    s = s_of(spec, 1.04, w_1=2.837 * 1.58e-3, s_1=5e-3, l_1=50e-3)
    assert db(s[2, 0]) == approx(-29.288, abs=0.3)


def test_the_books_lange_coupler():
    spec = spec_of(LANGE, coupling(6.0206), **static_board(1.58))  # fooks-ex-8.5
    values = values_of(spec)
    assert (values["w_finger"] / 1.58e-3, values["s_finger"] / 1.58e-3) == approx((0.664, 0.283), abs=0.003)
    assert values_of(spec_of(LANGE, coupling(6.0206)))["z_even1"] == approx(86.603, abs=0.05)


@pytest.mark.parametrize("circuit", [THREE, LANGE], ids=str)
def test_unequal_ports_get_transformers(circuit):
    s = s_of(spec_of(circuit, coupling(10), ports=ports_of(50, 75, 25, 50)))
    assert abs(np.diag(s)) == approx(0, abs=1e-6)
    assert db(s[2, 0]) == approx(-10, abs=0.005)


@pytest.mark.parametrize(
    "goals",
    [
        [{"measure": "S31", "min": "-20.5 dB"}, {"measure": "S13", "max": "-19.5 dB"}],
        [{"measure": "S31", "min": "-20 dB"}],
        [{"measure": "S21", "min": "-0.5 dB"}, *coupling(20)],
        [{"measure": "insertion_loss(3,1)", "min": "19 dB", "max": "21 dB"}],
        [window("S31/S21", -19.956)],
    ],
)
def test_the_coupling_is_read_from_any_spelling(goals):
    assert db(s_of(spec_of(ONE, goals))[2, 0]) == approx(-20, abs=0.005)


def test_what_cannot_be_built_names_what_can():
    board = {"material": "RO4350B", "height": "0.508 mm"}
    assert "type: lange" in failure_of(spec_of(ONE, coupling(3), substrate=board))
    assert "type: branchline" in failure_of(spec_of(LANGE, coupling(3), substrate=board))
    directive = [{"use": "coupler", "coupling": "20 dB"}]
    assert "line: stripline" in failure_of(spec_of(ONE, directive, substrate=board))
    assert "is -90 deg" in failure_of(spec_of(LANGE, [{"use": "hybrid"}]))
    for circuit, line in ((ONE, "gcpw"), (LANGE, "stripline")):
        with pytest.raises(SpecError, match="type: branchline"):
            proposed(spec_of(circuit, coupling(6), substrate={**board, "line": line}))
    with pytest.raises(SpecError, match="give S31"):
        proposed(spec_of(ONE, [{"measure": "S11", "max": "-20 dB"}]))
