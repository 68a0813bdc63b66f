"""Couplers and dividers on boards: loops close at any values, and what is drawn is simulated."""

import numpy as np
import pytest
from pytest import approx

from optsynth.flow.review import review
from optsynth.layout.drawing import draw
from optsynth.layout.hazards import find_hazards
from tests.families.coupler_support import db, ports_of, proposed, s_of, spec_of, split_of

MICROSTRIP = {"material": "RO4003C", "height": "0.813 mm"}
STRIPLINE = {"er": 2.2, "tand": 0.0009, "height": "3.175 mm", "line": "stripline"}
THICK = {"er": 2.5, "tand": 0.001, "height": "1.58 mm"}
BAND = (0.95, 1.05)
CIRCUITS = [
    ({"type": "branchline", "sections": 3}, 0, THICK),
    ({"type": "branchline", "sections": 1, "port_stubs": True}, 2, STRIPLINE),
    ({"type": "ring"}, -2, MICROSTRIP),
    ({"type": "ring", "style": "modified"}, 2, STRIPLINE),
    ({"type": "coupled_line", "sections": 3}, 20, STRIPLINE),
    ({"type": "coupled_line", "sections": 2}, 15, MICROSTRIP),
    ({"type": "lange", "fingers": 4}, 5, THICK),
    ({"type": "wilkinson", "sections": 3}, 0, MICROSTRIP),
    ({"type": "wilkinson", "sections": 2}, 2, STRIPLINE),
    ({"type": "resistive_divider"}, 0, MICROSTRIP),
]


def names(value):
    return value.get("type", "") if isinstance(value, dict) else None


@pytest.mark.parametrize(("circuit", "split", "substrate"), CIRCUITS, ids=names)
def test_the_start_is_near_the_goal_and_all_its_copper_is_simulated(circuit, split, substrate):
    spec = spec_of(circuit, split_of(split), BAND, substrate=substrate)
    topology = proposed(spec)[0]
    result, s = review(spec, topology.netlist, spec.problem()), s_of(spec)[:, 0]
    assert not result.violations
    assert not [warning for warning in result.warnings if "not simulated" in warning]
    # The junctions are in the model and not in the synthesis, which leaves the search this much to do.
    assert db(s[0]) < -18
    assert db(s[1] / s[2]) == approx(split, abs=1)


@pytest.mark.parametrize("ports", [(50, 50, 50, 50), (50, 40, 60, 70), (50, "45+10j", 50, 50)], ids=str)
@pytest.mark.parametrize(("circuit", "split", "substrate"), CIRCUITS[:-1], ids=names)
def test_loops_close_wherever_the_variables_go(circuit, split, substrate, ports):
    count = 3 if circuit["type"] == "wilkinson" else 4
    spec = spec_of(circuit, split_of(split), BAND, substrate=substrate, ports=ports_of(*ports[:count]))
    random = np.random.default_rng(0)
    for topology in proposed(spec):
        moved = {name: value * random.uniform(0.9, 1.1) for name, value in topology.netlist.values.items()}
        layout = draw(topology.netlist.starting_at(moved), spec.problem().board)
        assert not [fault for fault in layout.faults if fault.rule == "loop"]


@pytest.mark.parametrize("height", ["0.254 mm", "0.813 mm", "1.6 mm"])
def test_a_wilkinsons_arms_keep_apart(height):
    board = {"er": 4.4, "tand": 0.02, "height": height}
    spec = spec_of({"type": "wilkinson", "sections": 2}, split_of(0), BAND, substrate=board)
    netlist, board = proposed(spec)[0].netlist, spec.problem().board
    layout = draw(netlist, board)
    assert len(layout.parts) == 2
    assert find_hazards(layout, netlist, board, 2e9) == []


def test_a_wilkinson_on_a_thick_board_still_has_short_leads():
    board = {"er": 4.4, "tand": 0.02, "height": "1.6 mm"}
    spec = spec_of({"type": "wilkinson", "sections": 1}, split_of(0), (2.4, 2.5), substrate=board)
    netlist = proposed(spec)[0].netlist
    assert not review(spec, netlist, spec.problem()).violations
    assert max(e["length"] for e in netlist.resolved().elements if e.name.endswith("lead")) < 1.6e-3


def test_sections_of_very_different_gaps_are_joined_by_jogs():
    spec = spec_of({"type": "coupled_line", "sections": 3}, split_of(20), substrate={**MICROSTRIP, "er": 10})
    (topology,) = proposed(spec)
    assert sum(element.kind == "bend" for element in topology.netlist.elements) == 4 + 8
    assert not review(spec, topology.netlist, spec.problem()).violations
