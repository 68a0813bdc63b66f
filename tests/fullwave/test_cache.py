import os

import numpy as np
import pytest

from optsynth.errors import ToolError
from optsynth.fullwave import cache
from optsynth.fullwave.geometry import read_board
from optsynth.fullwave.openems.simulation import cache_key, simulate
from optsynth.lines.base import Substrate
from tests.fullwave.layouts import box, line, series_part, stub


def delay(f):
    return np.exp(-1j * f / 1e9)[:, None, None] * [[0, 1], [1, 0]]


F = np.linspace(1e9, 5e9, 201)
SWEEP = cache.SolvedSweep(F, delay(F), 1234, ("a warning",))


def key(geometry, er=3.66, height=5e-4, refine=1.0):
    return cache_key(read_board(geometry), er, height, refine)


def test_a_kept_result_serves_any_grid_in_its_band_with_no_solver(monkeypatch):
    monkeypatch.setenv("PATH", "")
    cache.store(key(line()), SWEEP)
    f, lossy = np.geomspace(1.3e9, 5e9, 17), Substrate(3.66, 5e-4, tand=0.02, thickness=35e-6)
    result = simulate(line(), lossy, f)
    np.testing.assert_allclose(result.s, delay(f), atol=1e-7)
    assert (result.cached, result.cells, result.warnings) == (True, 1234, ("a warning",))
    for outside in (0.9e9, 5.1e9):
        with pytest.raises(ToolError):
            simulate(line(), lossy, [2e9, outside])


def test_gain_and_a_thick_board_are_warned_of():
    cache.store(key(line(), height=3e-3), SWEEP._replace(s=1.1 * SWEEP.s, warnings=()))
    radiating, gain = simulate(line(), Substrate(3.66, 3e-3), F).warnings
    assert "above 3 GHz" in radiating
    assert "not passive" in gain


def test_the_key_follows_the_shape_and_not_its_drawing():
    assert key(line() | {"polygons": [box(3, -0.55, 8, 0.55), box(0, -0.55, 3 + 1e-9, 0.55)]}) == key(line())
    others = [
        key(line()),
        key(stub()),
        key(stub(length=6.001)),
        key(line(), er=3.67),
        key(line(), height=5.01e-4),
        key(line(), refine=1.5),
        key(line() | {"ports": line()["ports"][::-1]}),
        key(line() | {"vias": [{"x": 4, "y": 0, "diameter": 0.3}]}),
        key(series_part()),
        key(series_part() | {"parts": []}),
    ]
    assert len(set(others)) == len(others)


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:500], lambda data: data[:900] + b"x" * 9 + data[909:]]
)
def test_a_damaged_entry_is_a_miss_and_is_replaced(own_cache, damage):
    cache.store("k", SWEEP)
    (path,) = own_cache.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert cache.load("k", 2e9, 3e9) is None
    cache.store("k", SWEEP)
    assert cache.load("k", 2e9, 3e9).cells == 1234


@pytest.mark.parametrize("setting", ["off", "file/below"])
def test_a_cache_that_is_off_or_unwritable_keeps_nothing(tmp_path, monkeypatch, setting):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OPTSYNTH_CACHE", setting)
    (tmp_path / "file").touch()
    cache.store("k", SWEEP)
    assert cache.load("k", 2e9, 3e9) is None
    assert os.listdir(tmp_path) == ["file"]


def test_the_least_recently_used_entry_goes_first(own_cache, monkeypatch):
    for age, name in enumerate("ba"):
        cache.store(name, SWEEP)
        path = max(own_cache.iterdir(), key=os.path.getmtime)
        os.utime(path, (1000 - age, 1000 - age))
    monkeypatch.setattr(cache, "MOST_BYTES", 2.5 * path.stat().st_size)
    cache.load("a", 2e9, 3e9)
    cache.store("c", SWEEP)
    assert [name for name in "abc" if cache.load(name, 2e9, 3e9)] == ["a", "c"]


def test_of_a_layouts_sweeps_the_narrowest_that_covers_the_band_is_taken():
    cache.store("k", cache.SolvedSweep(F[50:150], delay(F[50:150]), 99, ()))
    cache.store("k", SWEEP)
    assert cache.load("k", 2.5e9, 3e9).cells == 99
    assert cache.load("k", 1.5e9, 3e9).cells == 1234
