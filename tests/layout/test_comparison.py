from dataclasses import replace

import pytest

from optsynth.layout.comparison import find_differences
from optsynth.layout.drawing import draw
from optsynth.layout.features import Drill
from optsynth.layout.geometry import corners
from optsynth.layout.layers import DRILLS, PARTS, TOP_COPPER, WIRES
from optsynth.layout.plan import plan_of
from optsynth.layout.rules import check_rules
from tests.layout import circuits as c
from tests.layout.circuits import BOARD, MM, chip, limits, line, netlist, part, stub

COPLANAR = replace(BOARD, medium="gcpw")


def broken(circuit, board=BOARD):
    return [violation.rule for violation in check_rules(draw(circuit, board), limits())]


def differences(circuit, layer, change):
    """After the drawing has been tampered with, so that the placement knows nothing of it."""
    layout = draw(circuit, BOARD)
    assert layout.faults == ()
    return list(find_differences(layout.with_layer(layer, change(layout[layer])), plan_of(circuit)))


def rules(violations):
    return {violation.rule for violation in violations}


def with_patch(*box):
    return lambda pieces: (*pieces, replace(pieces[0], points=corners(tuple(x * MM for x in box))))


@pytest.mark.parametrize("missing", range(len(draw(c.assorted(), BOARD).pieces)))
def test_any_piece_of_copper_that_is_missing_is_an_open(missing):
    found = differences(c.assorted(), TOP_COPPER, lambda pieces: pieces[:missing] + pieces[missing + 1 :])
    assert "open" in rules(found)


def test_copper_under_a_chip_is_a_short_that_names_both_nets():
    circuit = netlist(line("t", "p1 a", 1, 3, "+x"), chip("C", "a p2", "+x"))
    (short,) = differences(circuit, TOP_COPPER, with_patch(3.5, -0.1, 5, 0.1))
    assert short == ("short", "copper joins p1 at (0, 0) mm to p2 at (5.4, 0) mm, and the netlist does not")


def test_a_floating_pad_is_an_open():
    (stray,) = differences(c.chain((1, 5)), TOP_COPPER, with_patch(1, 2, 2, 3))
    assert stray == ("open", "the copper at (1.5, 2.5) mm belongs to nothing in the netlist")


def test_parts_on_the_wrong_pads_are_found():
    def swapped(parts):
        return parts[0]._replace(name=parts[1].name), parts[1]._replace(name=parts[0].name)

    def turned(parts):
        return parts[0], parts[1]._replace(heading=(parts[1].heading + 2) % 4)

    assert rules(differences(c.assorted(), PARTS, swapped)) == {"open", "short"}
    assert rules(differences(c.assorted(), PARTS, turned)) == {"open", "short"}


def test_a_via_too_few_or_too_many_is_found():
    assert rules(differences(c.assorted(), DRILLS, lambda vias: vias[1:])) == {"open"}
    assert rules(differences(c.chain((1, 5)), DRILLS, lambda _: [Drill("", 2 * MM, 0, 0.3 * MM)])) == {
        "short"
    }


def test_a_wire_joins_what_its_feet_stand_on():
    def across(wires):
        first, second = wires
        return (first._replace(end=second.end), second)

    assert rules(differences(c.lange(), WIRES, across)) == {"short"}


def test_a_ground_without_a_via_is_an_open_even_beside_one_with_a_via():
    def shorted(via):
        return netlist(
            line("t", "p1 p2", 1, 5, "+x"),
            stub("a", "p1", 1, 5, "+y", end="short", via=0.3),
            stub("b", "p2", 1, 5, "+y", end="short", via=via),
        )

    assert broken(shorted(0.3)) == []
    assert broken(shorted(None)) == ["open"]
    assert broken(shorted(None), COPLANAR) == []  # it ends on the side ground


def test_a_coplanar_short_needs_ground_beyond_its_slot():
    def hemmed_in(length):
        return netlist(
            line("t1", "p1 a", 1, 4, "+x"),
            stub("s", "a", 1, length, "+y", end="short"),
            line("t2", "a b", 1, 4, "+x"),
            line("t3", "b c", 1, 5, "+y"),
            line("t4", "c p2", 1, 9, "-x"),
        )

    assert broken(hemmed_in(3), COPLANAR) == []
    assert broken(hemmed_in(4.6), COPLANAR) == ["open"]


def test_strips_that_meet_only_at_a_corner_are_open():
    step = part("j", "step", "a b", widths=(1, 1), offset=1)
    assert "open" in broken(netlist(line("t1", "p1 a", 1, 3), step, line("t2", "b p2", 1, 3)))


def around(element):
    """Strips that go up and over, and leave this element 8 mm to span."""
    return netlist(
        line("t1", "p1 a", 1, 3, "+x"),
        line("t2", "a b", 1, 5, "+y"),
        chip("C", "b c", "+x"),
        line("t3", "c d", 1, 5.6, "+x"),
        line("t4", "d e", 1, 5, "-y"),
        line("t5", "e p2", 1, 3, "+x"),
        element,
    )


def test_the_space_for_a_part_does_not_stretch_to_its_strips():
    assert broken(around(part("R", "resistor", "a e", value=50.0))) == ["loop", "open"]


def test_an_ideal_line_is_as_long_as_it_needs_to_be():
    assert broken(around(part("x", "line", "a e", impedance=50.0, angle=90.0, at=1e9))) == []
    arms = (part(f"t{n}", "line", f"p1 p{n}", impedance=70.0, angle=90.0, at=1e9) for n in (2, 3))
    assert broken(netlist(*arms, chip("R", "p2 p3"))) == []
