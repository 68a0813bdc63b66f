"""What a release has promised to keep. Add to these lists and to stored/; never change or remove an entry."""

import csv
import inspect
import json
import shutil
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
    "design": "spec seed goals fullwave runs progress optimizer",
    "analyze": "spec goals",
    "estimate_yield": "spec samples seed progress",
    "verify": "spec seed goals fine progress",
    "batch": "study output seed overrides device scheduler progress",
    "model": "spec",
    "CustomGoal": "margin band name points",
}
SHARED_FLAGS = "-o --output --seed --set --json"
FLAGS = {
    "design": f"{SHARED_FLAGS} --fullwave --runs",
    "analyze": SHARED_FLAGS,
    "yield": f"{SHARED_FLAGS} --samples",
    "verify": f"{SHARED_FLAGS} --fine",
    "batch": f"{SHARED_FLAGS} --device --scheduler",
    "init": "-o",
    "line": "--frequency --solver --json",
    "fit": "--json",
    "schema": "",
}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_function_keeps_its_arguments_in_order(name):
    promised = ARGUMENTS[name].split()
    assert list(inspect.signature(getattr(optsynth, name)).parameters)[: len(promised)] == promised


@pytest.mark.parametrize("name", FLAGS)
def test_a_command_keeps_its_flags(name):
    command = typer.main.get_command(app).commands[name]
    assert set(FLAGS[name].split()) <= {flag for parameter in command.params for flag in parameter.opts}


@pytest.mark.parametrize("folder", DESIGNS, ids=lambda folder: f"{folder.parent.name}/{folder.name}")
def test_a_stored_design_opens_as_the_circuit_that_was_written(folder):
    """Margins may move as models are corrected; the circuit, its goals and the result's keys may not."""
    then = json.loads((folder / "result.json").read_text())
    now = optsynth.analyze(folder / "design.yaml").to_json()
    assert then.keys() - {"files", "circuit", "seed", "size", "fingerprint", "checksum"} <= now.keys()
    for old, new in zip(then["elements"], now["elements"], strict=True):
        near = {
            key: pytest.approx(x, rel=1e-9)
            for key, x in old.items()
            if isinstance(x, float) or key == "widths"
        }
        assert new == old | near
    for old, new in zip(then["goals"], now["goals"], strict=True):
        assert old.keys() <= new.keys()
        assert all(old.get(key) == new.get(key) for key in ("measure", "band", "min", "max", "unit"))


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
