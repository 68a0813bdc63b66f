"""What a release has promised to keep. Add to these lists and to stored/; never change or remove an entry."""

import csv
import inspect
import json
import shutil
from operator import attrgetter
from pathlib import Path

import pytest
import typer.main

import optsynth
from optsynth.cli.main import app, run

STORED = sorted((Path(__file__).parent / "stored").glob("format*/*"))
# A single run (feed) and a batch (study) as a release wrote them, with their inputs. The path of the loads
# was written as /measurements, so the designs must open by their copies.
RELEASES = sorted((Path(__file__).parent / "stored/folders").iterdir())
DESIGNS = [*STORED, *(path.parent for release in RELEASES for path in sorted(release.rglob("design.yaml")))]
ARGUMENTS = {
    "load": "path overrides",
    "design": "spec seed goals fullwave runs progress optimizer solver",
    "analyze": "spec goals",
    "estimate_yield": "spec samples seed progress",
    "verify": "spec seed goals fine progress solver",
    "retune": "built measured seed goals fullwave runs progress optimizer solver",
    "solve_layout": "layout substrate f refine line",
    "batch": "study output seed overrides device scheduler progress fullwave",
    "model": "spec",
    "pulse": "design width rise duration port state",
    "CustomGoal": "margin band name points",
    "Goal": "measure band min max weight",
    "Spec.of": "circuit",
    "Circuit": "substrate line gap junctions",
    "Circuit.variable": "self name start min max series unit",
    "Circuit.element": "self kind nodes name",
    "Circuit.add": "self part nodes name direction values",
    "Circuit.leave_open": "self nodes",
    "Circuit.spec": "self ports goals",
    "ElementKind.s": "self f substrate",
    "ElementKind.warnings": "self band substrate",
    "ElementKind.copper": "self",
    "Family.sizes": "self targets",
    "Family.variants": "self targets size earlier",
    "Family.draw": "self circuit nodes targets variant",
    "Family.describe": "self variant",
    "Family.explain_failure": "self targets best",
    "Targets.impedance": "self port",
    "register": "extension",
}
SHARED_FLAGS = "-o --output --seed --set --json"
FLAGS = {
    "design": f"{SHARED_FLAGS} --fullwave --no-fullwave --runs --solver",
    "analyze": SHARED_FLAGS,
    "yield": f"{SHARED_FLAGS} --samples",
    "verify": f"{SHARED_FLAGS} --fine --solver",
    "retune": f"{SHARED_FLAGS} --fullwave --no-fullwave --runs --solver",
    "batch": f"{SHARED_FLAGS} --device --scheduler --fullwave",
    "board": "-o --output --connector --coupons",
    "pulse": "-o --output --set --width --rise --duration --port --state",
    "init": "-o",
    "line": "--frequency --solver --json --mask --mask-thickness --mask-er --mask-tand",
    "fit": "--json --mask",
    "schema": "",
}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_function_keeps_its_arguments_in_order(name):
    promised = ARGUMENTS[name].split()
    assert list(inspect.signature(attrgetter(name)(optsynth)).parameters)[: len(promised)] == promised


@pytest.mark.parametrize("name", FLAGS)
def test_a_command_keeps_its_flags(name):
    command = typer.main.get_command(app).commands[name]
    assert set(FLAGS[name].split()) <= {
        flag for parameter in command.params for flag in (*parameter.opts, *parameter.secondary_opts)
    }


@pytest.mark.parametrize("folder", DESIGNS, ids=lambda folder: f"{folder.parent.name}/{folder.name}")
def test_a_stored_design_opens_as_the_circuit_that_was_written(folder):
    """Margins may move as models are corrected; the circuit, its goals and the result's keys may not."""
    then = json.loads((folder / "result.json").read_text())
    now = optsynth.analyze(folder / "design.yaml").to_json()
    assert (
        then.keys()
        - {"files", "circuit", "seed", "size", "fingerprint", "checksum", "fullwave", "calibration"}
        <= now.keys()
    )
    for old, new in zip(then["elements"], now["elements"], strict=True):
        near = {
            key: pytest.approx(x, rel=1e-9)
            for key, x in old.items()
            if isinstance(x, float) or key in ("widths", "gaps", "taps", "tap_widths")
        }
        if "file" in old:  # it opens by its copy
            old["file"], new["file"] = Path(old["file"]).name, Path(new["file"]).name
        assert new == old | near
    for old, new in zip(then["goals"], now["goals"], strict=True):
        assert old.keys() <= new.keys()
        assert all(old.get(key) == new.get(key) for key in ("measure", "band", "min", "max", "unit"))


@pytest.mark.parametrize("name", ["transformer-corrected", "presented-generic-gcpw", "patch-circular"])
def test_a_stored_correction_keeps_its_field_verdict(name):
    """It holds the solver's own S, so no later change of the circuit model may move its margins."""
    folder = Path(__file__).parent / "stored/format1" / name
    then, now = json.loads((folder / "result.json").read_text()), optsynth.analyze(folder / "design.yaml")
    assert now.basis == then["basis"] == "field"
    assert now.goals[0].margin == pytest.approx(then["goals"][0]["margin"], abs=0.02)


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def project(request, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(request.param, tmp_path / "project"))


def read_files(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def test_a_stored_run_can_be_run_into_and_nothing_of_it_is_lost(project):
    Path("feed/layout.dxf").write_text("edited by the user")
    then = read_files("feed")
    assert run(["analyze", "feed.yaml", "-o", "feed", "--set", "ports.2=whip.s1p"]) in (0, 1)
    now = read_files("feed")
    assert all(content in (now.get(name), now.get(f"kept-1/{name}")) for name, content in then.items())
    listed = set(json.loads(now["result.json"])["files"])
    assert set(json.loads(then["result.json"])["files"]) - listed == {"inputs/antenna.s1p"}
    assert optsynth.analyze("feed/kept-1/design.yaml").goals
    assert run(["analyze", "feed.yaml", "-o", "feed"]) in (0, 1)
    assert not Path("feed/kept-2").exists()


def test_a_stored_batch_can_be_run_into_and_an_edited_row_is_kept(project):
    with Path("study/rows/0002/design.yaml").open("a") as file:
        file.write("# edited by the user\n")
    then = read_files("study")
    found = optsynth.batch("study.yaml", "study")
    now = read_files("study")
    assert found.passed
    assert json.loads(then["result.json"]).keys() <= json.loads(now["result.json"]).keys()
    assert set(next(csv.reader(then["designs.csv"].decode("utf-8-sig").splitlines()))) <= found.rows[0].keys()
    for name in ("designs.csv", "tradeoff.png", "rows/0002/design.yaml", "rows/0002/inputs/whip.s1p"):
        assert now[f"kept-1/{name}"] == then[name]
    assert not Path("study/kept-1/rows/0001").exists()  # its checksum shows that nobody changed it
    assert optsynth.batch("study.yaml", "study").reused == 2
    assert not Path("study/kept-2").exists()


GUIDE_MATERIAL = "er tand conductivity"
MODULE_FUNCTIONS = {
    "lines": {
        **dict.fromkeys(["microstrip", "stripline"], "substrate width f"),
        **dict.fromkeys(
            ["cpw", "gcpw", "coupled_microstrip", "coupled_stripline", "broadside_stripline"],
            "substrate width gap f",
        ),
        "lange": "substrate width gap f fingers",
        "rlgc": "inductance capacitance f resistance conductance",
        "coax": f"inner_diameter outer_diameter f {GUIDE_MATERIAL}",
        "two_wire": f"diameter spacing f {GUIDE_MATERIAL}",
        "parallel_plate": f"width spacing f {GUIDE_MATERIAL} fill",
        "rectangular_waveguide": f"width height f {GUIDE_MATERIAL}",
        "circular_waveguide": f"diameter f {GUIDE_MATERIAL}",
        "ridge_waveguide": f"width height ridge_width gap f ridges {GUIDE_MATERIAL}",
        "fin_line": f"width height gap f thickness {GUIDE_MATERIAL}",
        "width_for": "medium_name impedance substrate f gap nearest",
        "pair_for": "medium_name z_even z_odd substrate f nearest",
        "lange_for": "z_even z_odd fingers substrate f nearest",
        "broadside_for": "z_even z_odd substrate f nearest",
        "size_for": "line size impedance between",
        "length_for": "angle wave",
        "range_warnings": "line",
        "Substrate": "er height tand thickness conductivity roughness dispersion causal_at cover er_in_plane "
        "mask_thickness mask_er mask_tand",
        "Wave": "z0 gamma",
        "Modes": "even odd",
    },
    "conversions": {
        **dict.fromkeys(["s_to_z", "s_to_y", "s_to_abcd"], "s z0"),
        "z_to_s": "z z0",
        "y_to_s": "y z0",
        "abcd_to_s": "abcd z0",
        "renormalize": "s z_from z_to",
        "shift_planes": "s gamma_length",
    },
}


@pytest.mark.parametrize("module_name", MODULE_FUNCTIONS)
def test_a_public_module_keeps_its_functions_and_their_arguments(module_name):
    module, functions = getattr(optsynth, module_name), MODULE_FUNCTIONS[module_name]
    assert set(module.__all__) - {"Unreachable"} == set(functions)
    for name, arguments in functions.items():
        promised = arguments.split()
        assert list(inspect.signature(getattr(module, name)).parameters)[: len(promised)] == promised


def test_the_planar_lines_keep_the_imports_and_calls_of_the_first_manual():
    from optsynth.lines.base import Substrate
    from optsynth.lines.field import field_coupled
    from optsynth.lines.planar import MEDIA
    from optsynth.lines.synthesis import Unreachable, broadside_for, lange_for, pair_for, width_for

    assert (Substrate, Unreachable) == (optsynth.Substrate, optsynth.lines.Unreachable)
    board = Substrate(er=3.66, height=0.762e-3, tand=0.0037, thickness=35e-6)
    width = width_for("microstrip", 50, board, 2.4e9)
    z0, gamma = MEDIA["microstrip"].single(width, None, board, 2.4e9)
    assert type(width) is float
    assert z0.real == pytest.approx(50)
    assert (z0, gamma) == optsynth.lines.microstrip(board, width=width, f=2.4e9)

    width, gap = pair_for("microstrip", 69.4, 36.0, board, 2.4e9)
    assert MEDIA["microstrip"].coupled_warnings(width, gap, board, 2.4e9) == []
    even, odd = field_coupled("microstrip", width, gap, board, 2.4e9)
    assert (even.z0.real, odd.z0.real) == pytest.approx((69.4, 36.0), rel=0.02)
    assert min(*lange_for(120.7, 20.7, 4, board, 2.4e9), *broadside_for(70, 20, board, 2.4e9)) > 0
    with pytest.raises(Unreachable):
        width_for("microstrip", 900, board, 2.4e9)
    assert width_for("microstrip", 900, board, 2.4e9, nearest=True) == pytest.approx(0.01 * board.height)


def test_the_guides_keep_the_imports_and_calls_of_the_first_manual():
    from optsynth.lines.guides import GUIDES
    from optsynth.lines.waveguide import circular_mode, mode_wave, rectangular_mode

    guide, wr90 = GUIDES["rectangular_waveguide"], {"width": 22.86e-3, "height": 10.16e-3}
    z0, gamma = guide.wave(10e9, **wr90)
    assert (z0, gamma) == optsynth.lines.rectangular_waveguide(f=10e9, **wr90)
    assert guide.modes(**wr90)[0] == ("TE10", pytest.approx(6.557e9, rel=1e-4))
    assert len(guide.warnings(8e9, 14e9, **wr90)) == 1
    assert mode_wave(10e9, rectangular_mode(22.86e-3, 10.16e-3, "TE", 1, 0)).gamma == pytest.approx(gamma)
    z0, gamma = mode_wave(60e9, circular_mode(0.02, "TE", 0, 1))
    assert z0.real == pytest.approx(395.5, rel=1e-3)  # eta0 / sqrt(1 - (18.28 / 60)^2)
