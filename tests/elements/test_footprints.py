import json
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import skrf
from ruamel.yaml import YAML

import optsynth
from optsynth.fullwave.assembly import take_apart
from optsynth.spec.schema import json_schema

MM = 1e-3
DEVICE = Path(__file__).parents[2] / "specs/synthetic-bipolar.s2p"
SUBSTRATE = optsynth.Substrate(er=3.66, height=0.508 * MM)
PADS = """
        - {port: 1, x: -0.8 mm, y: 0.65 mm, size: [0.8 mm, 0.6 mm]}
        - {port: gnd, x: -0.8 mm, y: -0.5 mm, size: [0.8 mm, 0.9 mm]}
        - {port: 2, x: 0.8 mm, y: -0.65 mm, size: [0.8 mm, 0.6 mm]}
        - {port: gnd, x: 0.8 mm, y: 0.65 mm, size: [0.8 mm, 0.6 mm], direction: +y}
"""
SPEC = f"""
substrate: {{er: 3.66, height: 0.508 mm}}
band: [1 GHz, 2 GHz]
circuit:
  type: netlist
  junctions: true
  elements:
    - {{kind: line, nodes: [p1, b], width: 1.1 mm, length: 3 mm}}
    - {{kind: line, nodes: [c, p2], width: 1.1 mm, length: 3 mm}}
    - kind: touchstone
      nodes: [b, c]
      file: {DEVICE.as_posix()}
      footprint:{PADS}
goals: [{{measure: noise_figure, max: 5 dB}}]
"""


def analyse(folder, text):
    (folder / "spec.yaml").write_text(text)
    return optsynth.analyze(folder / "spec.yaml")


def pad(port, x, y, size=(0.8, 0.6), **keys):
    return {"port": port, "x": x * MM, "y": y * MM, "size": [side * MM for side in size], **keys}


def test_strips_meet_the_pads_and_each_ground_pin_has_a_via(tmp_path):
    result = analyse(tmp_path, SPEC)
    assert result.passed
    layout = result.to_json()["layout"]
    # The footprint's origin lies at (4.2, -0.65).
    assert [(via["x"], via["y"]) for via in layout["vias"]] == [(2.55, -1.15), (5.0, 0.7)]
    assert (layout["ports"][1]["x"], layout["ports"][1]["y"]) == (8.4, -1.3)
    assert [e.kind for e in result.netlist.elements].count("step") == 2


def test_it_is_written_read_again_and_in_the_schema(tmp_path):
    result = analyse(tmp_path, SPEC)
    result.save(tmp_path / "out")
    again = optsynth.analyze(tmp_path / "out/design.yaml")
    assert again.netlist.elements[-1]["footprint"] == result.netlist.elements[-1]["footprint"] is not None
    np.testing.assert_allclose(again.s, result.s, atol=1e-12)
    stored = json.loads((tmp_path / "out/result.json").read_text())["elements"][-1]["footprint"]
    assert stored[0] == pad(1, -0.8, 0.65, direction="-x") | {"y": 0.00065, "size": [0.0008, 0.0006]}
    jsonschema.validate(YAML(typ="safe").load(tmp_path / "out/design.yaml"), json_schema())


def response(build, f):
    circuit = optsynth.Circuit(SUBSTRATE, junctions=False)
    build(circuit)
    return optsynth.analyze(circuit.spec(sweep={"band": (f[0], f[-1]), "points": len(f)})).s


def test_the_ground_pins_vias_are_in_series_with_every_port():
    """Against Z-matrices that are added by hand, and pads that are cascaded by scikit-rf."""
    f = np.linspace(1e9, 4e9, 4)
    pads = [pad(1, -1.2, 0), pad(2, 1.2, 0), pad("gnd", 0, 1, (0.6, 0.8)), pad("gnd", 0, -1, (0.6, 0.8))]

    def network(build):
        return skrf.Network(f=f, s=response(build, f), f_unit="Hz")

    bare = network(lambda c: c.touchstone("p1", "p2", file=skrf.Network(str(DEVICE))))
    strip = network(lambda c: c.line("p1", "p2", width=0.6 * MM, length=0.8 * MM))
    ground = network(lambda c: c.stub("p1", end="short", width=0.6 * MM, length=1.1 * MM, via=0.3 * MM))
    lifted = skrf.Network(f=f, z=bare.z + ground.z / 2, f_unit="Hz")
    ours = response(lambda c: c.touchstone("p1", "p2", file=bare, footprint=pads, via=0.3 * MM), f)
    np.testing.assert_allclose(ours, (strip**lifted**strip).s, atol=1e-5)
    assert abs(ours - (strip**bare**strip).s).max() > 0.5


def test_ideal_ground_pins_leave_the_noise_figure_as_it_is(tmp_path):
    """The wiring that lifts the device off the ground adds no noise of its own."""
    without_vias = SPEC.replace("junctions: true", "junctions: false")
    tiny = without_vias.replace("port: gnd, x: -0.8 mm, y: -0.5 mm", "port: gnd, x: 0 mm, y: 0 mm")
    tiny = tiny.replace("[0.8 mm, 0.9 mm]", "[0.2 mm, 0.2 mm]")
    lifted, plain = analyse(tmp_path, tiny), analyse(tmp_path, tiny.replace("port: gnd, ", ""))
    assert lifted.goals[0].margin == pytest.approx(plain.goals[0].margin, abs=1e-4)
    assert [violation.rule for violation in lifted.violations] == ["open", "open"]


def test_a_three_port_has_a_pad_for_each_port_and_a_via_in_its_exposed_pad():
    f = np.array([1e9, 2e9])
    splitter = skrf.Network(f=f, s=np.broadcast_to((1 - np.eye(3)) / 2, (2, 3, 3)), f_unit="Hz")
    pads = [pad(1, -1.5, 0), pad(2, 0, 1.5), pad(3, 1.5, 0), pad("gnd", 0, 0, (1, 1)), pad(None, 0, -1.5)]
    circuit = optsynth.Circuit(SUBSTRATE)
    circuit.touchstone("a", "b", "c", name="x", file=splitter, footprint=pads)
    for number, node in enumerate("abc", 1):
        circuit.line(node, f"p{number}", width=1.1 * MM, length=3 * MM)
    result = optsynth.analyze(circuit.spec(sweep={"band": (1e9, 2e9)}))
    assert result.violations == ()
    layout = result.layout.to_json()
    assert [(port["x"], port["y"]) for port in layout["ports"]] == [(0, 0), (4.9, 4.8), (9.8, 0)]
    assert layout["vias"] == [{"x": 4.9, "y": 0, "diameter": 0.3}]
    # The field solver sees the three strips, and the device stays with the circuit model.
    assembly = take_apart(result.netlist, result.layout, f)
    assert (len(assembly.islands), [block.name for block in assembly.blocks]) == (3, ["x"])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("port: 2", "port: 3", "a pad for port 3, which the file does not have"),
        ("port: 2", "port: 1", "needs one pad for port 1, and has 2"),
        ("port: 2", "port: base", "footprint: pad 3: port must be the number"),
        ("y: -0.65 mm", "y: 0.3 mm", "pads 3 and 4 touch"),
        ("y: -0.65 mm", "y: 3 ohm", "footprint.3.y"),
        ("y: -0.65 mm, ", "", "pad 3: needs x, y and size"),
        ("[0.8 mm, 0.9 mm]", "[0.8 mm, -0.9 mm]", "pad 2: size must be a length from"),
        ("direction: +y", "way: +y", "footprint.4.way"),
        (PADS, " SOT-343", "needs a list of pads"),
        ("      footprint:", '      package: "0402"\n      footprint:', "both a package and a footprint"),
    ],
)
def test_a_bad_footprint_is_named_with_its_place(tmp_path, old, new, cause):
    with pytest.raises(optsynth.SpecError, match=r"spec\.yaml") as error:
        analyse(tmp_path, SPEC.replace(old, new))
    assert cause in str(error.value)


def test_the_field_solver_refuses_pins_that_a_loop_joins(tmp_path):
    feedback = "    - {kind: resistor, nodes: [p1, p2], value: 1 kohm}\n"
    result = analyse(tmp_path, SPEC.replace("    - kind: touchstone", feedback + "    - kind: touchstone"))
    assert result.violations == ()
    with pytest.raises(optsynth.SpecError, match="a loop joins pins of x1"):
        take_apart(result.netlist, result.layout, result.f)
