"""Each file is read back by a program that we did not write."""

import io
import json
import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import pytest
import shapely

from optsynth.layout.drawing import draw
from optsynth.layout.export import export_files
from optsynth.layout.geometry import STEPS
from optsynth.layout.svg import draw_annotated
from tests.layout import circuits as c
from tests.layout.circuits import BOARD, chip, line, netlist

MICROMETRE = 1e-3
SYSTEM_PYTHON = "/usr/bin/python3"
HOSTILE = 'a"b\\) <script>&*%\nM02*\n  0\nEOF ${X} ^J %%d Ω\x00\ud800'
CASES = {
    "assorted": (c.assorted(), BOARD),
    "ring": (c.branchline(), BOARD),
    "lange": (c.lange(), BOARD),
    "chips": (
        netlist(chip("C1", "p1 p2", package="0402"), chip("C2", "p2 gnd", package="0402", via=0.3)),
        BOARD,
    ),
    "coplanar": (c.assorted(), replace(BOARD, medium="gcpw")),
    "hostile": (netlist(line("t", "p1 p2", 1, 3), chip(HOSTILE, "p2 gnd", via=0.3)), BOARD),
}


@pytest.fixture(params=CASES)
def layout(request):
    return draw(*CASES[request.param])


@pytest.fixture
def folder(layout, tmp_path):
    for name, content in export_files(layout, HOSTILE).items():
        (tmp_path / name).write_bytes(content)
    return tmp_path


def assert_copper(outlines, layout):
    theirs, ours = (
        shapely.union_all([shapely.Polygon(points) for points in polygons])
        for polygons in (outlines, layout.to_json()["polygons"])
    )
    assert theirs.buffer(MICROMETRE).covers(ours)
    assert ours.buffer(MICROMETRE).covers(theirs)


def assert_vias(holes, layout):
    ours = sorted((via["x"], via["y"], via["diameter"]) for via in layout.to_json()["vias"])
    assert sorted(holes) == [pytest.approx(via, abs=MICROMETRE) for via in ours]


def test_ezdxf_reads_the_dxf(layout, folder):
    recover = pytest.importorskip("ezdxf.recover")
    document, audit = recover.read(io.BytesIO((folder / "layout.dxf").read_bytes()))
    assert not audit.has_errors
    assert not audit.has_fixes
    space = document.modelspace()
    outlines = space.query('POLYLINE[layer=="COPPER"]')
    assert all(outline.is_closed for outline in outlines)
    assert_copper([[(p.x, p.y) for p in outline.points()] for outline in outlines], layout)
    assert_vias([(e.dxf.center.x, e.dxf.center.y, 2 * e.dxf.radius) for e in space.query("CIRCLE")], layout)
    assert len(space.query("TEXT")) == len(layout.ports) + len(layout.parts)


@pytest.mark.filterwarnings("error::SyntaxWarning")  # which is how gerbonara reports a doubtful file
def test_gerbonara_reads_the_gerber_and_the_drill_file(layout, folder):
    gerbonara = pytest.importorskip("gerbonara")
    assert_copper(
        [region.outline for region in gerbonara.GerberFile.open(folder / "layout.gbr").objects], layout
    )
    assert (folder / "layout.drl").exists() == bool(layout.vias)
    if layout.vias:
        holes = gerbonara.ExcellonFile.open(folder / "layout.drl").objects
        assert {str(hole.unit) for hole in holes} == {"mm"}
        assert_vias([(hole.x, hole.y, hole.tool.diameter) for hole in holes], layout)


@pytest.mark.skipif(not shutil.which("gerbv"), reason="gerbv is absent")
def test_gerbv_reads_the_gerber_and_the_drill_file(layout, folder):
    def rewritten(name):
        """gerbv's own Gerber of what it read, and that file's unit in mm."""
        run = subprocess.run(
            ["gerbv", "-x", "rs274x", "-o", "out", name], cwd=folder, capture_output=True, text=True
        )
        assert run.returncode == 0
        assert not re.search("warning|critical|error", run.stderr, re.IGNORECASE)
        text = (folder / "out").read_text()
        assert "%MOIN*%" in text
        return text, 25.4 / 10 ** int(re.search(r"%FSLAX\d(\d)", text)[1])

    def points(text, unit):
        return [(int(x) * unit, int(y) * unit) for x, y in re.findall(r"X(-?\d+)Y(-?\d+)D", text)]

    text, unit = rewritten("layout.gbr")
    assert_copper([points(region, unit) for region in re.findall(r"G36\*(.*?)G37", text, re.DOTALL)], layout)
    if layout.vias:
        text, unit = rewritten("layout.drl")
        ours = sorted((via["x"], via["y"]) for via in layout.to_json()["vias"])
        assert sorted(points(text, unit)) == [pytest.approx(via, abs=MICROMETRE) for via in ours]


@cache
def has_kicad():
    found = shutil.which(SYSTEM_PYTHON)
    return found and subprocess.run([found, "-c", "import pcbnew"], capture_output=True).returncode == 0


def read_in_kicad(layout, folder):
    if not has_kicad():
        pytest.skip("KiCad's pcbnew is absent")
    tracks = {n: (*STEPS[(port.heading + 2) % 4], 0.25) for n, port in enumerate(layout.ports, 1)}
    script = Path(__file__).with_name("kicad_reader.py")
    run = subprocess.run([SYSTEM_PYTHON, script, folder, json.dumps(tracks)], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    read = json.loads(run.stdout.splitlines()[-1])
    # The test's board has no outline and no ground plane, and its tracks lead nowhere.
    read["drc"] = set(read["drc"]) - {"invalid_outline", "unconnected_items", "track_dangling"}
    return read


def test_kicad_reads_the_footprint_and_its_check_passes(layout, folder):
    read = read_in_kicad(layout, folder)
    assert read["drc"] == set()
    assert_copper(read["polygons"], layout)
    assert_vias([(*pad["at"], pad["drill"]) for pad in read["pads"] if pad["drill"]], layout)
    assert read["value"].startswith('a"b\\) <script>')
    assert len(read["texts"]) == len(layout.parts)
    boxes = {}
    for pad in read["pads"]:
        if pad["copper"] and not pad["drill"]:
            (x, y), (dx, dy) = pad["at"], pad["size"]
            boxes[pad["number"]] = shapely.box(x - dx / 2, y - dy / 2, x + dx / 2, y + dy / 2)
    assert_copper([*read["polygons"], *(box.exterior.coords for box in boxes.values())], layout)
    for number, port in enumerate(layout.to_json()["ports"], 1):
        assert boxes[str(number)].exterior.distance(shapely.Point(port["x"], port["y"])) < MICROMETRE


def test_kicads_check_fails_without_the_net_tie(tmp_path):
    layout = draw(c.branchline(), BOARD)
    text = export_files(layout, "x")["layout.kicad_mod"]
    (tmp_path / "layout.kicad_mod").write_bytes(text.replace(b"net tie", b"plain"))
    assert "clearance" in read_in_kicad(layout, tmp_path)["drc"]


def test_the_svg_is_true_to_scale(layout, folder):
    root = ElementTree.parse(folder / "layout.svg").getroot()
    assert [root.get("width"), root.get("height")] == [
        f"{side}mm" for side in root.get("viewBox").split()[2:]
    ]
    rings = root.find("*[@class='copper']").get("d").split("Z")[:-1]
    assert_copper(
        [[(float(x), -float(y)) for x, y in re.findall(r"[ML](\S+) ([^L]+)", r)] for r in rings], layout
    )


@pytest.mark.parametrize(("name", "title"), [("Фильтр 2", "Фильтр_2"), ("a/b:c", "a_b_c"), ("???", "layout")])
def test_the_footprint_has_a_usable_name(name, title):
    text = export_files(draw(c.branchline(), BOARD), name)["layout.kicad_mod"].decode()
    assert text.startswith(f'(footprint "{title}" ')


def test_names_stay_text_in_the_labelled_picture(layout):
    root = ElementTree.fromstring(draw_annotated(layout, HOSTILE).encode())
    assert {node.tag.split("}")[1] for node in root.iter()} <= {"svg", "title", "path", "circle", "text"}
    texts = {node.text for node in root.iter()}
    assert {f"P{n + 1}" for n in range(len(layout.ports))} <= texts
    assert {place.name for place in layout.places} <= texts


def test_the_order_of_elements_and_a_second_run_change_no_byte():
    circuit = c.branchline()
    backwards = replace(circuit, elements=circuit.elements[::-1])
    assert export_files(draw(circuit, BOARD), "x") == export_files(draw(backwards, BOARD), "x")
