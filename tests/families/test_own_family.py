"""A family from outside the package, through the public names alone."""

import importlib
import re
import sys
from pathlib import Path
from typing import Literal

import pytest

import optsynth
from optsynth.families import family as registry
from optsynth.spec.schema import json_schema
from optsynth.studies.rows import fingerprint
from tests.building import spec_of

GUIDE = Path(__file__).parents[2] / "docs" / "extending.md"
BOARD = {"material": "RO4350B", "height": "0.508 mm"}


@pytest.fixture(autouse=True)
def nothing_registered(monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})


@pytest.fixture
def guide(tmp_path, monkeypatch):
    """Imports the guide's example as a user's module, with or without the design at its end."""
    (code,) = re.findall(r"```python\n(.*?)```", GUIDE.read_text().partition("## Adding a family")[2], re.S)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def run(design=True, more=""):
        (tmp_path / "my_family.py").write_text((code if design else code.partition("result = ")[0]) + more)
        sys.modules.pop("my_family", None)
        importlib.invalidate_caches()
        return importlib.import_module("my_family")

    yield run
    sys.modules.pop("my_family", None)


def spec_for(name, **keys):
    goals = [{"measure": "S11", "max": "-30 dB"}]
    return spec_of(circuit={"type": name}, band="1 GHz", ports=["50 ohm", "200 ohm"], goals=goals, **keys)


def test_the_guides_family_chooses_its_size_and_its_design_opens_without_it(guide, tmp_path):
    result = guide().result
    # One quarter wave holds 15 dB over this octave, and two hold 26 dB.
    assert (result.label, result.passed) == ("2-section binomial transformer", True)
    assert set(result.values) == {"w1", "l1", "w2", "l2"}
    result.save(tmp_path / "out")
    registry._registered.clear()
    assert optsynth.analyze(optsynth.load(tmp_path / "out" / "design.yaml")).passed


def test_it_is_in_the_schema_and_a_batch_and_explains_its_failure(guide, tmp_path):
    spec = guide(design=False).spec
    assert "longest" in str(json_schema()["properties"]["circuit"])
    (tmp_path / "spec.yaml").write_text(spec.to_yaml())
    (tmp_path / "study.yaml").write_text("spec: spec.yaml\nvary: {circuit.sections: [1]}\n")
    optsynth.batch(tmp_path / "study.yaml", tmp_path / "rows")
    written = [path.read_text() for path in (tmp_path / "rows").rglob("result.json")]
    assert any("1 sections do not hold 22 dB" in text for text in written)


def test_a_batch_does_not_keep_rows_from_before_the_family_was_edited(guide):
    first, same, edited = (fingerprint(guide(False, more).spec, 0) for more in ("", "", "EDITED = True\n"))
    assert first == same != edited


def test_the_best_of_several_variants_wins():
    @optsynth.register
    class Ell(optsynth.Family):
        type: Literal["ell"] = "ell"

        def variants(self, targets, size, earlier):
            return ["source", "load"]

        def draw(self, circuit, nodes, targets, shunt_at):
            circuit.inductor(*nodes, value=circuit.variable("L", 10e-9))
            circuit.capacitor(nodes[shunt_at == "load"], "gnd", value=circuit.variable("C", 1e-12))

    result = optsynth.design(spec_for("ell"))
    # Q is the root of 200 / 50 - 1, and the coil's reactance is Q times 50 ohm.
    assert (result.label, result.passed) == ("ell: load", True)
    assert result.values["L"] == pytest.approx(3**0.5 * 50 / 6.2832e9, rel=0.02)


def test_a_family_of_three_ports_is_laid_out_without_directions():
    @optsynth.register
    class Fork(optsynth.Family):
        type: Literal["fork"] = "fork"
        ports = 3

        def draw(self, circuit, nodes, targets, variant):
            for node in nodes:
                circuit.line(node, "centre", width=1.08e-3, length=5e-3)

    goals = [{"measure": "S21", "min": "-3.7 dB", "max": "-3.4 dB"}]  # two thirds of the voltage
    result = optsynth.design(
        spec_of(circuit={"type": "fork"}, band="1 GHz", substrate=BOARD, goals=goals), fullwave=False
    )
    assert (result.label, result.passed) == ("fork", True)
    assert [e.kind for e in result.netlist.elements].count("tee") == 1


def family_with(**members):
    annotations = {"type": Literal[members["type"]]} if "type" in members else {}
    annotations |= members.pop("annotations", {})
    return type(
        "Mine", (optsynth.Family,), {"__annotations__": annotations, "__module__": __name__, **members}
    )


def a_line(self, circuit, nodes, targets, variant):
    circuit.line(*nodes, impedance=100, angle=90, at=1e9)


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"type": "wilkinson", "draw": a_line}, "'wilkinson' is built in"),
        ({"type": "netlist", "draw": a_line}, "'netlist' is built in"),
        ({"type": "My Match", "draw": a_line}, "only small letters"),
        ({"draw": a_line}, "needs its name in specs"),
        ({"type": "mine", "draw": a_line, "annotations": {"type": str}}, "needs its name in specs"),
        ({"type": "mine"}, "needs a method draw"),
        ({"type": "mine", "draw": a_line, "ports": 0}, "ports must be"),
    ],
)
def test_a_faulty_family_is_refused_with_its_cause(members, cause):
    with pytest.raises(optsynth.SpecError, match=f"family Mine: .*{cause}"):
        optsynth.register(family_with(**members))
    assert not registry._registered


def to_a_dead_end(self, circuit, nodes, targets, variant):
    a_line(self, circuit, nodes, targets, variant)
    circuit.resistor(nodes[0], "gdn", value=50)


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"draw": lambda *_: None}, r"Mine.draw: nothing is connected to nodes\[0\]"),
        ({"draw": to_a_dead_end}, "nothing else is connected to the node 'gdn'"),
        ({"draw": a_line, "sizes": lambda *_: [2, 1]}, "Mine.sizes must give a rising list"),
        ({"draw": a_line, "variants": lambda *_: []}, "Mine.variants gives none"),
        (
            {"draw": lambda _, circuit, nodes, *rest: circuit.line(*nodes, width=1e-3, length=1e-2)},
            "substrate",
        ),
    ],
)
def test_a_slip_in_a_family_is_named_before_any_search(members, cause):
    optsynth.register(family_with(type="mine", **members))
    spec = spec_for("mine")
    with pytest.raises(optsynth.SpecError, match=cause):
        optsynth.design(spec)
