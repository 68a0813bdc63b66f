"""What commands and `Result.save` do in folders that users work in."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import optsynth
from optsynth.cli.main import run
from tests.studies.folders import write_load

IDEAL = "band: 2 GHz\ncircuit: {type: cascade, elements: [{kind: inductor, value: 1 nH}]}\n"
BOARD = """\
band: 2 GHz
substrate: {material: RO4350B, height: 0.762 mm}
circuit: {type: cascade, elements: [{kind: line, width: 1.6 mm, length: 10 mm}]}
"""
IDEAL_FILES = {".optsynth.json", "design.yaml", "report.html", "response.s2p", "result.json"}


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        "optsynth.report.page.render_page", lambda result: result.spec.name
    )  # the slowest step
    put("ideal.yaml", IDEAL)
    put("board.yaml", BOARD)


def put(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def names_in(folder):
    return {path.name for path in Path(folder).iterdir()}


def analyze(line):
    return run(["analyze", *line.split()])


def during_the_work(monkeypatch, action):
    def act_and_analyze(spec, plain=optsynth.analyze):
        monkeypatch.setattr(optsynth, "analyze", plain)
        action()
        return plain(spec)

    monkeypatch.setattr(optsynth, "analyze", act_and_analyze)


def test_measurements_in_the_folder_of_the_results_stay():
    write_load(Path("inputs/a.s1p"), 60)
    write_load(Path("inputs/b.s1p"), 70)
    for load in ("inputs/a.s1p", "inputs/b.s1p", "50"):
        assert analyze(f"ideal.yaml -o . --set ports=[50,{load}]") == 0
    assert names_in("inputs") == {"a.s1p", "b.s1p"}


def test_each_file_of_the_users_is_refused_before_the_work(monkeypatch, capsys):
    write_load(Path("a.s1p"), 60)
    assert analyze("board.yaml --set ports=[50,a.s1p]") == 0
    written = json.loads(Path("out/board/result.json").read_text())["files"]
    during_the_work(monkeypatch, pytest.fail)
    for number, name in enumerate([*written, "result.json"]):
        put(mine := Path(f"mine{number}", name), text := '{"tool": "logger", "files": ["meas.s1p"]}')
        assert analyze(f"board.yaml --set ports=[50,a.s1p] -o mine{number}") == 2
        assert f"{mine}: would be replaced" in capsys.readouterr().err
        assert mine.read_text() == text and len(names_in(f"mine{number}")) == 1


def test_save_keeps_another_tools_files(caplog):
    put("lab/result.json", theirs := '{"tool": "logger", "files": ["meas.s1p"]}')
    put("lab/meas.s1p", "measured")
    optsynth.analyze("ideal.yaml").save("lab")
    assert names_in("lab") == IDEAL_FILES | {"meas.s1p", "kept-1"}
    assert Path("lab/kept-1/result.json").read_text() == theirs
    assert str(Path("lab/kept-1")) in caplog.text and "result.json" in caplog.text


def test_a_design_can_be_edited_analysed_and_made_again(caplog):
    analyze("ideal.yaml")
    for value in ("2 nH", "3 nH"):
        put("out/ideal/design.yaml", edited := IDEAL.replace("1 nH", value))
        assert analyze("out/ideal/design.yaml") == 0
        assert value in Path("out/ideal-design/design.yaml").read_text()
    assert names_in("out") == {"ideal", "ideal-design"} and not caplog.text
    assert analyze("ideal.yaml") == 0
    assert Path("out/ideal/kept-1/design.yaml").read_text() == edited
    assert "design.yaml" in caplog.text


def test_specs_of_one_name_each_keep_a_default_folder_of_their_own():
    folders = {"a": "filter", "b": "b-filter", "old/b": "b-filter-2"}
    for home in folders:
        put(f"{home}/filter.yaml", f"name: {home}\n{IDEAL}")
    for home in [*folders, *reversed(folders)]:
        assert analyze(f"{home}/filter.yaml") == 0
    assert {Path("out", name, "report.html").read_text(): name for name in names_in("out")} == folders


def test_a_spec_that_has_moved_keeps_its_default_folder():
    analyze("ideal.yaml")
    Path("specs").mkdir()
    Path("ideal.yaml").rename("specs/ideal.yaml")
    analyze("specs/ideal.yaml")
    assert names_in("out") == {"ideal"}


def test_a_default_folder_that_is_taken_during_the_work_is_left(monkeypatch):
    put("b/board.yaml", IDEAL)
    during_the_work(monkeypatch, lambda: analyze("board.yaml"))
    assert analyze("b/board.yaml") == 0
    assert "layout.gbr" in names_in("out/board") and names_in("out/b-board") == IDEAL_FILES


def test_a_file_that_appears_during_the_work_costs_neither_itself_nor_the_run(monkeypatch, caplog):
    during_the_work(monkeypatch, lambda: put("o/design.yaml", "mine"))
    assert analyze("ideal.yaml -o o") == 0
    assert names_in("o") == IDEAL_FILES | {"kept-1"}
    assert Path("o/kept-1/design.yaml").read_text() == "mine" and "kept-1" in caplog.text


def test_a_run_is_rescued_from_a_folder_that_has_become_unusable(monkeypatch, capsys):
    during_the_work(monkeypatch, lambda: put("o/report.html/notes.txt", "mine"))
    assert analyze("ideal.yaml -o o") == 3
    assert str(Path("o/rescued-1")) in capsys.readouterr().err
    assert names_in("o") == {"report.html", "rescued-1"} and names_in("o/rescued-1") == IDEAL_FILES


@pytest.mark.parametrize("lost", [["result.json"], ["result.json", ".optsynth.json"]])
def test_no_layout_outlives_its_result(lost):
    analyze("board.yaml -o k")
    for name in lost:
        Path("k", name).unlink()
    assert analyze("ideal.yaml -o k") == 0
    assert names_in("k") == IDEAL_FILES | ({"kept-1"} if ".optsynth.json" in lost else set())


def test_runs_at_once_leave_one_run_whole():
    results = [optsynth.analyze(spec) for spec in ("board.yaml", "ideal.yaml")]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda result: result.save("o"), results * 6))
    record = json.loads(Path("o/result.json").read_text())
    assert names_in("o") == {*record["files"], "result.json", ".optsynth.json"}
    assert Path("o/report.html").read_text() == record["name"]
