import numpy as np
import pytest

from optsynth.families import width_scale
from optsynth.lines import Substrate, width_for
from optsynth.network.board import Board


@pytest.mark.parametrize("medium", ["microstrip", "stripline", "cpw", "gcpw"])
def test_the_scale_gives_the_widths_of_the_search(medium, monkeypatch):
    random, searched = np.random.default_rng(0), []
    monkeypatch.setattr(width_scale, "width_for", lambda *a, **k: searched.append(a) or width_for(*a, **k))
    for _ in range(4):
        substrate = Substrate(
            er=random.uniform(2, 10), height=random.uniform(0.2e-3, 1.6e-3), thickness=35e-6
        )
        board, f = Board(substrate, medium), 10 ** random.uniform(8, 10.3)
        for impedance in (0.1, *random.uniform(35, 80, 4), 900.0):
            plain = width_for(medium, impedance, substrate, f, board.slot, nearest=True)
            assert width_scale.read_width(board, impedance, f) == pytest.approx(plain, rel=1e-8)
    assert 8 <= len(searched) < 24  # those out of reach, and not all
