"""Users' netlists that can be drawn only with links."""

import numpy as np
import pytest

import optsynth
from optsynth.circuit.linking import with_links
from optsynth.elements.expression import Name, evaluate
from optsynth.layout.clearance import derive_constraints
from optsynth.layout.drawing import draw
from optsynth.layout.rules import check_rules
from optsynth.spec.completion import netlist_of
from tests.layout import circuits as c
from tests.layout.circuits import BOARD, MM, chip, limits, line, netlist, part
from tests.layout.test_random_netlists import matches

X, Y, W = Name("x"), Name("y"), Name("w")


def linked(circuit):
    return with_links(circuit, BOARD, limits(), 1e9)


def broken(circuit):
    return [violation.rule for violation in check_rules(draw(circuit, BOARD), limits())]


def by_name(circuit):
    return {element.name: element for element in circuit.resolved().elements}


def bias_loop():
    return netlist(
        line("in", "p1 a", 1.1, 3),
        chip("C", "a b"),
        line("t", "b c", W, X),
        line("out", "c p2", 1.1, 3),
        part("R", "resistor", "a v", value=27e3),
        part("L", "inductor", "c v", value=47e-9),
        chip("bypass", "v gnd"),
        x=6,
        w=0.8,
    )


def divider(second=X, feed=1.1):
    return netlist(
        line("in", "p1 a", feed, 4),
        line("upper", "a b", W, X),
        line("lower", "c a", 0.6, second),
        chip("R", "c b", package="0402"),
        line("out2", "b p2", 1.1, 4),
        line("out3", "c p3", 0.9, 4),
        x=18,
        y=17,
        w=0.6,
    )


def two_sections():
    arms = [line(f"t{a}{b}", f"{a} {b}", w, X) for a, b, w in (("p1", "b", 0.4), ("p1", "c", 0.4))]
    arms += [line(f"t{a}{b}", f"{a} {b}", W, Y) for a, b in (("b", "p2"), ("c", "p3"))]
    return netlist(*arms, chip("R1", "b c"), chip("R2", "p2 p3", package="0402"), x=18, y=17, w=0.8)


def bridged_tees(count):
    nodes, elements = ["p1", *(f"n{n}" for n in range(2 * count - 1)), "p2"], []
    for n in range(count):
        a, middle, b = nodes[2 * n : 2 * n + 3]
        elements += [line(f"t{n}", f"{a} {middle}", 1, X), line(f"u{n}", f"{middle} {b}", 1, 4)]
        elements += [chip(f"s{n}", f"{middle} gnd"), chip(f"c{n}", f"{a} {b}")]
    return netlist(*elements, x=6)


CIRCUITS = {
    "three in parallel": netlist(
        chip("a", "p1 p2", package="0402"), chip("b", "p2 p1", package="0805"), chip("c", "p1 p2")
    ),
    "parallel, with one direction": netlist(
        line("t", "p1 a", 3, X, "+y"), chip("a", "a p2", "+y"), chip("b", "a p2", "+y"), x=4
    ),
    "five shunts": netlist(line("t", "p1 p2", 1.1, X), *(chip(f"c{n}", "p2 gnd") for n in range(5)), x=4),
    "bias loop": bias_loop(),
    "divider": divider(),
    "unequal divider": divider(Y),
    "divider with a wide feed": divider(feed=3),
    "two sections": two_sections(),
    "bridged tees": bridged_tees(4),
}


@pytest.mark.parametrize("case", CIRCUITS)
def test_it_is_drawn_as_the_netlist_and_stays_so_as_the_variables_move(case):
    given = CIRCUITS[case]
    assert broken(given)
    drawn = linked(given)
    for shares in ((1, 1, 1), (1.3, 1.2, 0.7), (0.8, 0.85, 1.5)):
        moved = drawn.starting_at({n: drawn.values.get(n, 0) * s for n, s in zip("xyw", shares, strict=True)})
        assert broken(moved) == []
        assert matches(draw(moved, BOARD).to_json(), given)
    assert draw(drawn, BOARD).warnings == ()  # no junction is drawn that is not simulated


def test_parts_in_parallel_lie_side_by_side_and_keep_a_given_direction():
    first, second = draw(linked(CIRCUITS["parallel, with one direction"]), BOARD).parts
    assert (first.heading, second.heading, first.y) == (1, 1, second.y)
    assert abs(first.x - second.x) == pytest.approx((0.9 + 0.4) * MM)


def test_a_link_goes_behind_the_highest_impedance():
    drawn = draw(linked(bias_loop()), BOARD)
    parts, (feed,) = {p.name: p for p in drawn.parts}, [p for p in drawn.places if p.name == "in"]
    # The resistor's pad stands on the line, and the choke's on the bypass: all of the link is at RF ground.
    assert parts["R"].x == pytest.approx(feed.x + (1.5 + 0.3) * MM)
    assert parts["L"].x == parts["bypass"].x


@pytest.mark.parametrize("second", [X, Y])
def test_a_dividers_arms_keep_their_lengths(second):
    given = divider(second)
    elements = by_name(linked(given))
    rises = [e["length"] for e in elements.values() if e.name.startswith("link") and e["width"] == 0.6 * MM]
    total = sum(rises) + elements["upper"]["length"] + elements["lower"]["length"] + 2 * 0.3 * MM
    leads = (total - evaluate(X + second, given.values)) / MM  # the chip's, which are as wide as the arms
    assert leads == pytest.approx(0 if second is X else 0.55)


def test_the_search_is_kept_from_shrinking_a_link_below_nothing():
    drawn = linked(divider())
    margins = derive_constraints(drawn, BOARD, limits())
    assert min(evaluate(margin, drawn.values) for margin in margins) >= 0
    assert min(evaluate(margin, drawn.values | {"x": 0.3 * MM}) for margin in margins) < 0


def test_what_can_be_drawn_or_is_left_to_the_search_gets_no_links():
    def hand_drawn(start):
        return netlist(
            line("in", "p1 a", 1, 3, "+x"),
            line("t", "a b", 1, X, "+x"),
            line("out", "b p2", 1, 3, "+x"),
            line("up", "a c", 1, 2, "+y"),
            chip("C", "c d", "+x"),
            line("down", "d b", 1, 2, "-y"),
            x=start,
        )

    assert linked(c.assorted()) is None
    assert linked(c.branchline(6.38)) is None  # the lengths in a ring of strips are the design
    assert broken(hand_drawn(2.4)) == []
    assert linked(hand_drawn(3)) is None
    assert broken(linked(hand_drawn(12))) == []


def test_links_that_would_have_to_cross_are_an_honest_failure():
    bridges = (chip(f"c{a}{b}", f"{a} {b}") for a in ("p1", "a", "b") for b in ("p2", "c", "d"))
    circuit = netlist(*bridges)
    assert {"open", "short"} & set(broken(linked(circuit) or circuit))


TANK = """
substrate: {material: RO4350B, height: 0.508 mm}
band: [1 GHz, 2 GHz]
circuit:
  type: netlist
  elements:
    - {kind: line, nodes: [p1, a], width: 1.1 mm, length: {start: 4 mm}}
    - {kind: inductor, nodes: [a, p2], value: 5 nH, package: "0402"}
    - {kind: capacitor, nodes: [a, p2], value: 2 pF, package: "0402"}
    - {kind: resistor, nodes: [p1, p2], value: 1 kohm, package: "0402"}
goals: [{measure: S21, max: 0 dB}]
"""


def analyse(folder, text):
    (folder / "spec.yaml").write_text(text)
    return optsynth.analyze(folder / "spec.yaml")


def test_links_are_simulated_and_the_written_design_is_the_same_circuit(tmp_path):
    result = analyse(tmp_path, TANK)
    assert result.passed
    assert any("link1" in note for note in result.notes)
    bare = analyse(tmp_path, TANK.replace("type: netlist", "type: netlist\n  junctions: false"))
    assert not bare.passed
    # The links' inductance lowers the notch.
    assert result.f[abs(result.s[:, 1, 0]).argmin()] < bare.f[abs(bare.s[:, 1, 0]).argmin()]
    again = analyse(tmp_path, result.spec.to_yaml())
    np.testing.assert_allclose(again.s, result.s, atol=1e-12)
    assert again.layout.to_json() == result.layout.to_json()
    assert netlist_of(again.spec, redraw=True) == again.netlist


def test_a_written_design_gets_its_links_only_when_it_is_designed_again(tmp_path):
    written = analyse(tmp_path, "format: 1" + TANK.replace("{start: 4 mm}", "4 mm"))
    assert len(written.netlist.elements) == 4
    assert not written.passed
    assert optsynth.design(tmp_path / "spec.yaml", fullwave=False).passed
