import pytest

import optsynth
from optsynth.flow.fragility import fragility
from tests.building import spec_of

BOARD = {"er": 3.0, "height": "0.76 mm"}


def warnings_within(room, measure, element):
    """For a circuit whose one goal is a window of ± `room` about its own value."""

    def analysed(centre, reach):
        goal = {"measure": measure, "min": centre - reach, "max": centre + reach}
        circuit = {"type": "netlist", "elements": [element]}
        return optsynth.analyze(spec_of(band="2 GHz", substrate=BOARD, circuit=circuit, goals=[goal]))

    result = analysed(analysed(-90, 80).goals[0].worst, room)
    assert result.passed
    return " ".join(fragility(result.netlist, result.problem))


@pytest.mark.parametrize(("room", "warns"), [(0.8, True), (1.0, False)])
def test_a_quarter_wave_is_known_to_nine_tenths_of_a_degree(room, warns):
    line = {"kind": "line", "nodes": ["p1", "p2"], "width": "1.87 mm", "length": "24.2 mm"}
    assert ("tuned 1 %" in warnings_within(room, "phase(S21)", line)) == warns


@pytest.mark.parametrize(("room", "warns"), [(0.15, True), (0.6, False)])
def test_coupling_is_known_to_a_few_tenths_of_a_decibel(room, warns):
    pair = {
        "kind": "coupled",
        "nodes": ["p1", "p2", "p3", "p4"],
        "width": "1.8 mm",
        "gap": "0.4 mm",
        "length": "24 mm",
    }
    assert ("gaps" in warnings_within(room, "S31", pair)) == warns


@pytest.mark.parametrize(("room", "warns"), [(0.2, True), (0.4, False)])
def test_chip_parts_are_tuned_too(room, warns):
    """100 ohm of reactance turns the phase by 45 degrees, and 1 % more by another 0.29."""
    coil = {"kind": "inductor", "nodes": ["p1", "p2"], "value": "7.958 nH"}
    assert ("tuned 1 %" in warnings_within(room, "phase(S21)", coil)) == warns
