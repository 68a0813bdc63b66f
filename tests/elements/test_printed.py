"""Interdigital capacitors, meander inductors and crossovers: against the field solver, and as copper."""

import jax
import numpy as np
import pytest

import optsynth
from optsynth.network.dc import describe_dc

BOARD = {"er": 3.0, "height": 0.76e-3, "tand": 0.002}  # none that the constants were fitted on
CAPACITOR = {"kind": "interdigital_capacitor", "fingers": 5, "width": 0.2e-3, "gap": 0.2e-3, "length": 4e-3}
INDUCTOR = {"kind": "meander_inductor", "turns": 2, "width": 0.2e-3, "gap": 0.25e-3, "length": 2e-3}
FEED = {"kind": "line", "width": 1.85e-3, "length": 2e-3}
SWEEP = {"band": (0.4e9, 4e9), "points": 10}
PARTS = pytest.mark.parametrize("part", [CAPACITOR, INDUCTOR], ids=["capacitor", "inductor"])


def analyse(*elements, form="cascade", **keys):
    keys = {"substrate": BOARD, "sweep": SWEEP, **keys}
    return optsynth.analyze(optsynth.Spec.of({"type": form, "elements": list(elements)}, **keys))


def solve(result):
    return optsynth.solve_layout(result.layout.to_json(), result.problem.board.substrate, result.f).s


def series_reactance(s):
    return optsynth.conversions.s_to_abcd(s)[:, 0, 1].imag


@PARTS
def test_it_has_the_reactance_that_the_fields_give(part):
    result = analyse(FEED, part, FEED)
    solved = solve(result)
    assert not result.violations and not any(part["kind"].split("_")[0] in text for text in result.warnings)
    assert series_reactance(result.s)[:3] == pytest.approx(series_reactance(solved)[:3], rel=0.06)
    assert np.abs(result.s - solved).max() < 0.06


def test_an_inductor_to_the_ground_gets_its_via_and_a_field_verdict():
    feed, lead = {**FEED, "length": 6e-3}, {"kind": "line", "width": 0.2e-3, "length": 2e-3}
    elements = [
        {**feed, "nodes": ["p1", "a"]},
        {**feed, "nodes": ["a", "p2"]},
        {**lead, "nodes": ["a", "b"]},
        {**INDUCTOR, "nodes": ["b", "gnd"]},
    ]
    circuit = {"type": "netlist", "junctions": True, "elements": elements}
    spec = optsynth.Spec.of(circuit, substrate=BOARD, sweep=SWEEP)
    modelled, solved = optsynth.analyze(spec), optsynth.verify(spec)
    assert len(modelled.layout.vias) == 1 and not modelled.violations and solved.basis == "field"
    assert np.abs(modelled.s - solved.s).max() < 0.05
    assert "ports 1 and 2 are grounded" in describe_dc(modelled.netlist)


def test_only_the_inductor_passes_dc():
    blocked, joined = (analyse(part, sweep={"band": (0, 1e9)}) for part in (CAPACITOR, INDUCTOR))
    assert "no ports are joined" in describe_dc(blocked.netlist) and abs(blocked.s[0, 1, 0]) < 1e-6
    assert "1 and 2 are joined" in describe_dc(joined.netlist) and abs(joined.s[0, 1, 0]) > 0.999


@pytest.mark.parametrize("seed", range(8))
def test_any_size_is_passive_and_reciprocal_far_beyond_its_range(seed):
    rng = np.random.default_rng(seed)
    sizes = dict(
        zip(("width", "gap", "length"), 10 ** rng.uniform([-4, -4, -4], [-2.7, -2.7, -1.5]), strict=True)
    )
    board = {**BOARD, "er": rng.uniform(1, 12), "line": ("microstrip", "stripline")[seed % 2]}
    count = int(rng.integers(1, 9))
    for part in ({**CAPACITOR, "fingers": count + 1}, {**INDUCTOR, "turns": count}):
        s = analyse({**part, **sizes}, substrate=board, sweep={"band": (0, 30e9), "points": 61}).s
        assert np.linalg.norm(s, 2, axis=(1, 2)).max() <= 1 + 1e-9
        assert s[:, 0, 1] == pytest.approx(s[:, 1, 0])


@PARTS
def test_etching_is_the_same_as_drawing_it_so(part):
    """Only the part's outer edges, and with them its pins, lie half the etch further out."""
    etch = 40e-6
    longer = etch if part is CAPACITOR else -etch
    drawn = {
        **part,
        "width": part["width"] + etch,
        "gap": part["gap"] - etch,
        "length": part["length"] + longer,
    }
    etched = analyse(part, substrate={**BOARD, "etch": etch}).s
    assert np.abs(etched - analyse(drawn).s).max() < 0.1 * np.abs(etched - analyse(part).s).max()


@PARTS
@pytest.mark.parametrize("key", ["width", "gap"])
def test_it_is_held_to_the_fabs_rules(part, key):
    assert key in {violation.rule for violation in analyse({**part, key: 0.12e-3}).violations}


@PARTS
def test_a_long_one_is_warned_of(part):
    assert any("length/wavelength" in text for text in analyse({**part, "length": 12e-3}).warnings)


@pytest.mark.parametrize(
    ("part", "board", "message"),
    [
        ({**CAPACITOR, "fingers": 1}, BOARD, "at least 2 fingers"),
        ({**INDUCTOR, "via": 0.3e-3}, BOARD, "no grounded end"),
        (INDUCTOR, None, "needs a substrate"),
        (CAPACITOR, {**BOARD, "line": "gcpw", "gap": 0.2e-3}, "not modelled in gcpw"),
    ],
)
def test_what_cannot_exist_is_refused(part, board, message):
    with pytest.raises(optsynth.SpecError, match=message):
        analyse(part, substrate=board)


@pytest.mark.slow
def test_their_gradients_are_those_of_finite_differences():
    circuit = optsynth.Circuit(optsynth.Substrate(**BOARD, thickness=35e-6), junctions=True)
    gap = circuit.variable("gap", start=0.2e-3, min=0.1e-3, max=1e-3)
    circuit.interdigital_capacitor("p1", "a", fingers=3, width=0.2e-3, gap=gap, length=4e-3)
    circuit.meander_inductor("a", "p2", turns=1, width=0.2e-3, gap=gap, length=10 * gap)
    model, f = optsynth.model(circuit), np.array([0.0, 3e9])

    def with_gap(gap):
        parts = (
            {**CAPACITOR, "fingers": 3, "gap": gap},
            {**INDUCTOR, "turns": 1, "gap": gap, "length": 10 * gap},
        )
        return analyse(*parts, sweep={"band": tuple(f), "points": 2}).s

    with jax.enable_x64(True):
        slope = np.asarray(jax.jit(jax.jacfwd(lambda gap: model.s({"gap": gap}, f)))(0.2e-3))
    assert slope == pytest.approx((with_gap(0.2001e-3) - with_gap(0.1999e-3)) / 0.2e-6, rel=1e-3, abs=0.01)


def crossing(**keys):
    arms = [
        {"kind": "line", "nodes": [f"p{n + 1}", node], "width": keys["width"], "length": 3e-3}
        for n, node in enumerate("abcd")
    ]
    return [*arms, {"kind": "crossover", "nodes": list("abcd"), **keys}]


@pytest.mark.parametrize(
    ("er", "keys"),
    [(9.8, {"width": 0.6e-3, "gap": 0.15e-3}), (3.0, {"width": 1.5e-3, "gap": 0.3e-3, "wires": 1})],
)
def test_a_crossover_passes_and_leaks_as_in_the_fields(er, keys):
    result = analyse(*crossing(**keys), form="netlist", substrate={**BOARD, "er": er, "height": 0.635e-3})
    solved = solve(result)
    assert not result.violations and len(result.layout.wires) == keys.get("wires", 3)
    assert np.abs(result.s - solved).max() < 0.05
    assert 20 * np.log10(np.abs(result.s[-1, 2, 0] / solved[-1, 2, 0])) == pytest.approx(0, abs=1.5)
    assert "ports 1 and 2 are joined; ports 3 and 4 are joined" in describe_dc(result.netlist)
