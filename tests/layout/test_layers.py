import io
import json
from dataclasses import replace

import ezdxf
import pytest

from optsynth.errors import SpecError
from optsynth.layout import layers
from optsynth.layout.drawing import draw
from optsynth.layout.export import export_files
from optsynth.layout.features import Area
from optsynth.layout.geometry import corners
from optsynth.layout.layers import DxfLayer, Layer, Layout, Paint
from tests.layout import circuits as c
from tests.layout.circuits import BOARD, MM

PORT = {"x": 0, "y": 0, "width": 1, "direction": "+x"}


@pytest.mark.parametrize(
    ("circuit", "medium"), [(c.assorted(), "microstrip"), (c.assorted(), "gcpw"), (c.lange(), "microstrip")]
)
def test_a_layout_is_read_back_from_its_record(circuit, medium):
    layout = draw(circuit, replace(BOARD, medium=medium))
    record = json.loads(json.dumps(layout.to_json()))
    again = Layout.from_json(record)
    assert again.to_json() == record
    for read, drawn in zip(again.ports, layout.ports, strict=True):
        assert read == pytest.approx(drawn, abs=1e-9)


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ([], "needs keys and values"),
        ({"polygons": 3}, "polygons: needs a list"),
        ({"polygons": [[[0, 0], [1, 1]]]}, "polygons, entry 1: a polygon is three or more"),
        ({"polygons": [["00", "10", "11"]]}, "polygons, entry 1: a polygon is three or more"),
        ({"ports": PORT}, "ports: needs a list"),
        ({"ports": [PORT, [0, 0]]}, "ports, entry 2: needs keys and values"),
        ({"ports": [PORT | {"x": float("inf")}]}, "ports, entry 1: x and y must be finite"),
        ({"parts": [PORT]}, "parts, entry 1: 'length' is missing"),
        ({"wires": [{"start": [0, 0, 0], "end": [1, 0]}]}, r"wires, entry 1: a point is \[x, y\]"),
    ],
)
def test_a_bad_record_is_named(record, message):
    with pytest.raises(SpecError, match=message):
        Layout.from_json(record)


def test_one_entry_in_the_table_brings_a_layer_to_every_output(monkeypatch):
    ground = Layer("ground", Area, "ground", Paint("#123456"), DxfLayer("GROUND", 6), "B.Cu", "ground.gbr")
    monkeypatch.setattr(layers, "LAYERS", [ground, *layers.LAYERS])
    halves = [Area(corners((x * MM, -5 * MM, (x + 6) * MM, 5 * MM))) for x in (0, 6)]
    layout = draw(c.chain((1, 12)), BOARD).with_layer(ground, halves)

    assert len(Layout.from_json(layout.to_json())[ground]) == 2
    written = {name: content.decode() for name, content in export_files(layout, "x").items()}
    (outline,) = ezdxf.read(io.StringIO(written["layout.dxf"])).modelspace().query('*[layer=="GROUND"]')
    assert {(point.x, point.y) for point in outline.points()} == {(0, -5), (12, -5), (12, 5), (0, 5)}
    assert "X12000000Y5000000" in written["ground.gbr"]
    assert "Y5000000" not in written["layout.gbr"]
    assert '(layer "B.Cu")' in written["layout.kicad_mod"]
    assert 'height="12mm"' in written["layout.svg"]
    assert written["layout.svg"].index("#123456") < written["layout.svg"].index('class="copper"')
