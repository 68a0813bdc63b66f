import re
from dataclasses import replace
from math import log10, pi, tanh

import pytest
from scipy.special import ellipk

from optsynth.layout.drawing import draw
from optsynth.layout.hazards import find_hazards, radiated_fraction
from optsynth.lines.base import Substrate
from optsynth.network.board import Board
from tests.layout import circuits as c
from tests.layout.circuits import BOARD, MM, chain, line, netlist


def found(circuit, f_max, board=BOARD):
    return find_hazards(draw(circuit, board), circuit, board, f_max)


def hairpin(gap, width=1.11):
    arms = line("up", "p1 a", width, 10, "+y"), line("down", "b p2", width, 10, "-y")
    return netlist(*arms, line("turn", "a b", width, gap, "+x"))


@pytest.mark.parametrize(
    "circuit",
    [c.branchline(), c.coupled_filter(), c.single_stub(4, 3, 6), c.assorted(), c.lange(), hairpin(3)],
)
def test_ordinary_designs_get_no_warning(circuit):
    assert found(circuit, 8e9) == []


def test_coupling_of_close_strips_is_estimated():
    # The conformal map of a stripline pair with w/b = 0.8 and s/b = 0.2.
    inner, outer = tanh(pi * 0.8 / 2), tanh(pi * 1.0 / 2)
    even, odd = (ellipk(1 - k**2) / ellipk(k**2) for k in (inner * outer, inner / outer))
    (warning,) = found(hairpin(0.2, 0.8), 8e9, Board(Substrate(2.2, MM), "stripline"))
    assert warning.startswith("up and down run 0.2 mm apart for 10 mm")
    level = float(re.search(r"(-\d+) dB", warning)[1])
    assert level == pytest.approx(20 * log10((even - odd) / (even + odd)), abs=0.5)  # printed in whole dB


def test_coupling_fades_at_low_frequency():
    assert "couple" in found(hairpin(0.3), 4e9)[0]
    assert found(hairpin(0.3), 0.1e9) == []


def test_coplanar_strips_need_ground_between_them():
    board = replace(BOARD, medium="cpw")
    assert "no room for ground" in found(hairpin(0.5), 4e9, board)[0]
    assert found(hairpin(1.0), 4e9, board) == []


def test_a_wide_short_section_is_a_warning_unless_it_is_continued():
    assert "(t2)" in found(chain((1, 3), (6, 1), (1, 3)), 6e9)[0]
    assert found(chain((5, 3), (6, 1), (5, 3)), 6e9) == []


def test_transverse_resonance_of_fooks_example_4_10():
    board = Board(Substrate(9.7, 0.5 * MM))
    assert "transverse resonance sets in at about 24.1 GHz" in found(chain((1.5, 9)), 24e9, board)[0]
    assert found(chain((1.5, 9)), 20e9, board) == []


def test_surface_wave_of_fooks_example_4_9():
    assert (
        "surface wave sets in at about 13.1 GHz"
        in found(chain((0.5, 9)), 13e9, Board(Substrate(2.5, 5 * MM)))[0]
    )


def test_radiation_of_fooks_example_4_8():
    substrate = Substrate(2.5, 1.58 * MM)
    # The book reads its factor from a graph of the full expression; (4.51) is that expression's asymptote.
    assert radiated_fraction(4.48 * MM, substrate, 2e9) == pytest.approx(0.0067, rel=0.05)
    assert found(c.single_stub(9, 4.48, 20), 2e9, Board(substrate)) == []
    assert (
        "open end of s radiates up to about 6%" in found(c.single_stub(9, 4.48, 20), 6e9, Board(substrate))[0]
    )
