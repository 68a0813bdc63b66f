import pytest

from optsynth.elements.e_series import SERIES
from optsynth.errors import SpecError
from optsynth.goals.topology import Solution
from optsynth.network.netlist import Variable
from optsynth.optimise.catalogue import neighbours
from optsynth.optimise.settings import SnapSettings
from optsynth.optimise.snapping import snap


def test_the_series_hold_the_standards_values():
    assert SERIES["E12"] == (100, 120, 150, 180, 220, 270, 330, 390, 470, 560, 680, 820)
    assert {102, 115, 221, 332, 499, 681, 909, 976} <= set(SERIES["E96"])


def test_neighbours_cross_a_decade_and_keep_to_the_bounds():
    part = Variable("c", "F", 1e-12, 0.9e-12, 5e-12, "E24")
    assert neighbours(part, 1.02e-12, None, 2) == [1e-12, 1.1e-12, 0.91e-12, 1.2e-12]
    width = Variable("w", "m", 1e-3, 0.15e-3, 5e-3)
    assert neighbours(width, 0.16e-3, 0.1e-3, 1) == [0.2e-3]


def test_snapping_finds_a_better_pair_than_rounding_each():
    """A resonance cares for the product only. Rounding gives 2.2 x 3.3 = 7.26; 2.7 x 2.7 is 7.29."""
    variables = [Variable(name, "", 2.0, 1.0, 9.0, "E12") for name in "ab"]

    def settle(options, held):
        settled = [{**o, "b": o["b"] if "b" in held else 7.29 / o["a"]} for o in options]
        return [Solution(None, o, abs(o["a"] * o["b"] - 7.29) + 1e-3) for o in settled]

    assert snap(variables, {"a": 2.25, "b": 3.24}, None, settle, SnapSettings()) == {"a": 2.7, "b": 2.7}


def test_bounds_between_two_catalogue_values_are_refused():
    with pytest.raises(SpecError, match="no E12 value"):
        snap(
            [Variable("c", "F", 1.1e-12, 1.05e-12, 1.15e-12, "E12")],
            {"c": 1.1e-12},
            None,
            None,
            SnapSettings(),
        )
