import numpy as np
import pytest
from scipy.linalg import eigh

import optsynth
from optsynth.flow.housing import wall_drop
from optsynth.lines.base import C0, Substrate
from optsynth.lines.formulas.cavity import Cavity
from optsynth.network.board import Board
from tests.building import spec_of


def box_modes(sides, er, top):
    """TE and TM of a box with one filling: one mode where an index is 0, and two where none is."""
    found = []
    for indices in np.ndindex(9, 9, 9):
        f = C0 / 2 / np.sqrt(er) * np.linalg.norm(np.array(indices) / sides)
        found += [f] * max(np.count_nonzero(indices) - 1, 0) * int(f < top)
    return sorted(found)


@pytest.mark.parametrize(("dielectric", "air", "er"), [(1e-3, 29e-3, 1.0), (30e-3, 0.0, 2.2)])
def test_a_box_with_one_filling_has_the_textbook_modes(dielectric, air, er):
    found = sorted(Cavity(60e-3, 41e-3, dielectric, air, er).resonances(1e8, 11e9))
    assert len(found) > 10
    assert found == pytest.approx(box_modes([60e-3, 41e-3, 30e-3], er, 11e9), rel=1e-9)


@pytest.mark.parametrize(
    ("dielectric", "air", "er"), [(1.6e-3, 8e-3, 4.4), (0.6e-3, 3e-3, 9.8), (3e-3, 1e-3, 10.2)]
)
def test_the_lowest_resonance_agrees_with_finite_differences(dielectric, air, er):
    """The LSM potential obeys -(u' / er)' + kt² u / er = k0² u, with no slope at the floor and the lid."""
    cells = 240
    step = np.r_[np.full(cells, dielectric / cells), np.full(cells, air / cells)]
    eps = np.r_[np.full(cells, er), np.ones(cells)]
    slopes = np.diff(np.eye(2 * cells), axis=0)
    stiffness = slopes.T / ((eps * step)[1:] + (eps * step)[:-1]) * 2 @ slopes
    along = np.pi**2 * (1 / 50e-3**2 + 1 / 30e-3**2)
    lowest = eigh(stiffness + np.diag(along * step / eps), np.diag(step), subset_by_index=[0, 0])[0][0]
    found = Cavity(50e-3, 30e-3, dielectric, air, er).lowest_resonance()
    assert found == pytest.approx(np.sqrt(lowest) * C0 / (2 * np.pi), rel=1e-4)


def test_the_books_estimate_lies_a_little_below():
    """Fooks (4.62) and (4.63), which the book calls a small overestimate of the wavelength."""
    length, width, height, inside, er = 0.2, 20e-3, 1e-3, 8e-3, 2.5
    cut_off = 2 * width * (1 + (np.sqrt(er) - 1) * height / inside)
    estimate = C0 / 2 * np.hypot(2 / cut_off, 1 / length)
    assert 1 < Cavity(length, width, height, inside - height, er).lowest_resonance() / estimate < 1.04


@pytest.mark.parametrize(
    ("height", "width", "distance", "drop"),
    [(1.58e-3, 4.48e-3, 2e-3, 0.05), (1.5e-3, 3.19e-3, 3.5e-3, 0.02)],
    ids=["Fooks example 4.5", "Fooks exercise 4.7"],
)
def test_a_side_wall_lowers_the_impedance_as_in_the_book(height, width, distance, drop):
    board = Board(Substrate(er=2.5, height=height, thickness=0.0))
    assert wall_drop(width, distance, board) == pytest.approx(drop, abs=0.003)


def line_in(housing, band="[2 GHz, 3 GHz]", **substrate):
    return spec_of(
        band=band.strip("[]").split(", "),
        substrate={"er": 4.4, "tand": 0.001, "height": "1.6 mm", **substrate},
        housing=housing,
        circuit={"type": "cascade", "elements": [{"kind": "line", "width": "3 mm", "length": "30 mm"}]},
        goals=[{"measure": "S11", "max": "-15 dB"}],
    )


def resonances(result):
    return [text for text in result.warnings if "resonates" in text]


def test_a_resonance_in_the_band_is_named():
    housing = {"size": ["80 mm", "60 mm"], "height": "10 mm"}
    (warning,) = resonances(optsynth.analyze(line_in(housing)))
    assert "at 2.95 GHz" in warning
    quiet = optsynth.analyze(line_in(housing, "[1 GHz, 2 GHz]"))
    assert quiet.passed and not resonances(quiet)
    assert "lowest resonance is at 2.95 GHz" in " ".join(quiet.notes)


def test_its_lid_is_in_the_lines_and_it_is_stored(tmp_path):
    housed = optsynth.analyze(line_in({"size": "40 x 30 mm", "height": "3 mm"}))
    assert housed.s == pytest.approx(optsynth.analyze(line_in(None, cover="3 mm")).s)
    assert abs(housed.s - optsynth.analyze(line_in(None)).s).max() > 0.03
    housed.save(tmp_path)
    assert optsynth.load(tmp_path / "design.yaml").housing == housed.spec.housing


@pytest.mark.parametrize(
    ("size", "cause"),
    [("25 x 20 mm", "does not fit"), ("6 x 40 mm", "1.5 mm from a wall"), ("20 x 40 mm", None)],
)
def test_the_layout_must_fit_and_keep_clear_of_the_walls(size, cause):
    result = optsynth.analyze(line_in({"size": size, "height": "12 mm"}))
    assert result.passed == (cause is None)
    assert all(v.rule == "housing" and cause in v.message for v in result.violations)


@pytest.mark.parametrize(
    ("housing", "substrate", "message"),
    [
        ({}, {}, "housing.height: is missing"),
        ({"height": "20 um"}, {}, "housing.height: the lid touches"),
        ({"height": "5 mm"}, {"cover": "5 mm"}, "substrate.cover: is the housing's height"),
        ({"height": "5 mm"}, {"line": "stripline"}, "its lid already"),
        ({"height": "5 mm"}, {"line": "cpw"}, "needs a substrate with a ground"),
        ({"height": "5 m"}, {}, "check the units"),
    ],
)
def test_faults(housing, substrate, message):
    with pytest.raises(optsynth.SpecError, match=message):
        line_in({"size": "40 x 30 mm", **housing}, **substrate)
