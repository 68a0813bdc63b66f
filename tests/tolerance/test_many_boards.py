"""The compiled count of many boards against the plain path, which solves one board at every frequency in NumPy."""

import numpy as np
import pytest

from optsynth.spec.completion import netlist_of
from optsynth.tolerance import kernel
from optsynth.tolerance.sampler import CHUNK, Sampler, boards_to_a_call
from optsynth.tolerance.study import count_passes
from tests.building import spec_of


@pytest.fixture(scope="module")
def sampler():
    spec = spec_of(
        band=["2 GHz", "6 GHz"],
        substrate={"material": "RO4350B", "height": "0.508 mm"},
        ports=["50 ohm", "30 ohm"],
        models={"discontinuities": False},
        circuit={
            "type": "cascade",
            "elements": [{"kind": "line", "width": f"{w} mm", "length": "11 mm"} for w in (1.25, 1.6, 2.05)],
        },
        goals=[{"measure": "S11", "max": -25, "weight": 3}, {"measure": "group_delay(S21)", "max": "0.2 ns"}],
        tolerances={"er": 0.3, "height": "10%", "etch": "50 um"},
    )
    return Sampler(netlist_of(spec), spec.problem(), spec.tolerances)


def plain(sampler, deviation):
    packed = kernel.pack_nominal(sampler.circuit, sampler.problem, sampler.packed.conditions.f)
    board = sampler._make_board(deviation)
    return kernel.board_error_ratios(sampler.objective, packed, sampler.variables, board)


def test_boards_match_also_beside_one_that_the_nodes_miss_and_one_without_an_answer(sampler):
    assert sampler._sampling is not None
    names = [factor.name for factor in sampler.factors]
    deviations = sampler.draw(CHUNK + 1, 0)
    deviations[1, names.index("er")] = 100  # three times as many wavelengths long
    deviations[-2, names.index("etch")] = -30  # its first strip is etched away
    found = sampler.error_ratios(deviations)
    assert np.all(found[-2] == kernel.FAILED)
    assert found[1] == pytest.approx(plain(sampler, deviations[1]), rel=1e-4)  # its lines' nodes are too few
    for index in (0, 2, CHUNK // 2, -3, -1):
        assert found[index] == pytest.approx(plain(sampler, deviations[index]), rel=1e-6)


def test_a_count_repeats_for_a_seed_and_tells_the_yield_so_far(sampler):
    said = []
    first, again, other = (count_passes(sampler, 33_000, seed, said.append)[0] for seed in (1, 1, 2))
    assert first == again != other
    assert 0.05 < first.estimate < 0.95
    assert said[1].startswith("yield: 32,768 of 33,000 boards, of which ")
    assert float(said[1].split()[-5]) == pytest.approx(100 * first.estimate, abs=0.3)


def test_a_gpu_gets_a_usual_study_in_one_call_and_the_same_answers(sampler, monkeypatch):
    assert boards_to_a_call(kernel.error_ratios, 32, "gpu") >= 10_000
    assert boards_to_a_call(kernel.error_ratios, 5000, "gpu") == CHUNK
    deviations = sampler.draw(CHUNK + 1, 0)
    in_chunks = sampler.error_ratios(deviations)
    monkeypatch.setattr("optsynth.tolerance.sampler.boards_to_a_call", lambda *_: 3 * CHUNK)
    assert sampler.error_ratios(deviations) == pytest.approx(in_chunks, rel=1e-6)
