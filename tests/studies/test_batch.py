import json
import math
import shutil

import numpy as np
import pytest

import optsynth
from optsynth.cli.main import run
from optsynth.studies import local
from optsynth.studies.store import Store
from optsynth.studies.study import read_study
from optsynth.studies.table import to_csv
from tests.studies.folders import SPEC, read_table, write_load, write_study

pytestmark = pytest.mark.usefixtures("no_plot")
TWO = "vary: {ports.2: [70 ohm, 90 ohm]}"


def chebyshev_s11(load, sections):
    """The equal-ripple optimum in dB over 2 to 4 GHz, whose edges are at 60 and 120 degrees."""
    ripple = abs(load - 50) / (2 * math.sqrt(50 * load)) / math.cosh(sections * math.acosh(2))
    return 10 * math.log10(ripple**2 / (1 + ripple**2))


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_rows_reach_the_chebyshev_optimum(reference):
    table = read_table(reference.folder)
    exact = [chebyshev_s11(load, 2) for load in range(60, 171, 10)]
    # The search stops exchanging frequencies at 0.03 dB.
    assert [float(row["goal 1: S11"]) for row in table] == pytest.approx(exact, abs=0.03)
    assert [row["status"] for row in table] == ["pass" if s11 < -24 else "fail" for s11 in exact]
    assert [float(row["margin"]) for row in table] == [row["margin"] for row in reference.rows]
    record = json.loads((reference.folder / "result.json").read_text())
    assert record["counts"] == {"pass": 6, "fail": 6, "invalid": 0, "error": 0}
    assert (record["format"], record["complete"], record["passed"]) == (1, True, False)
    assert (reference.folder / "tradeoff.png").read_bytes().startswith(b"\x89PNG")


def test_counts_reactive_loads_and_yield_are_those_of_single_designs(tmp_path):
    path = write_study(
        tmp_path,
        "cases:\n"
        "  - {circuit.sections: auto, ports.2: 55 ohm}\n"
        "  - {circuit.sections: auto, ports.2: 160 ohm}\n"
        "  - {ports.2: 80+25j ohm}\n"
        "  - {circuit: {type: match, parts: [lumped], max_elements: 2, series: E12}, band: 1 GHz,"
        " goals.1.max: -21 dB, tolerances: {parts: 20%}, yield.samples: 512}\n",
    )
    rows, study = optsynth.batch(path, tmp_path / "out", seed=3).rows, read_study(path)
    singles = [optsynth.design(study.spec(row), seed=3, fullwave=False) for row in study.rows]
    assert [row["topology"][0] for row in rows[:2]] == ["1", "3"]
    for row, single in zip(rows, singles, strict=True):
        assert row["topology"] == single.label
        assert row["margin"] == pytest.approx(single.goals[0].scaled_margin, abs=0.1)
    assert {name: rows[3][f"variable: {name}"] for name in singles[3].values} == singles[3].values
    assert 0 < rows[3]["yield_estimate"] == singles[3].yield_study.estimate < 1
    assert rows[0]["yield_estimate"] is None


def test_a_design_opens_from_anywhere_without_its_load(tmp_path):
    write_load(tmp_path / "in" / "a.s1p", 80)
    found = optsynth.batch(write_study(tmp_path / "in", "vary: {ports.2: {files: .}}"), tmp_path / "out")
    moved = shutil.move(tmp_path / "out" / "rows" / "0001", tmp_path / "elsewhere")
    shutil.rmtree(tmp_path / "in")
    worst = optsynth.analyze(moved / "design.yaml").goals[0].worst
    assert worst == pytest.approx(found.rows[0]["goal 1: S11"], abs=1e-6)  # values are written rounded
    assert worst == pytest.approx(chebyshev_s11(80, 2), abs=0.03)


def test_a_bad_row_stops_no_other(tmp_path, capsys):
    path = write_study(
        tmp_path, "vary:\n  ports.2:\n    - 70 ohm\n    - 7 GHz\n    - gone.s1p\n    - 170 ohm"
    )
    assert run(["batch", str(path), "-o", str(tmp_path / "out"), "--json"]) == 2
    out, err = capsys.readouterr()
    assert [row["status"] for row in read_table(tmp_path / "out")] == ["pass", "invalid", "invalid", "fail"]
    assert [fault["row"] for fault in json.loads(out)["faults"]] == [2, 3]
    assert "study.yaml:5: vary.ports.2.2" in err
    assert "gone.s1p: no such file" in err


def test_a_fault_of_ours_stops_no_other_and_is_tried_again(tmp_path, monkeypatch):
    def faulty(order, *rest, sound=local.design_row):
        return sound(order, *rest) if order.spec.ports[1].z == 70 else 1 / 0

    arguments = ["batch", str(write_study(tmp_path, TWO)), "-o", str(tmp_path / "out")]
    with monkeypatch.context() as patch:
        patch.delenv("OPTSYNTH_DEBUG", raising=False)
        patch.setattr(local, "design_row", faulty)
        assert run(arguments) == 3
    assert [row["status"] for row in read_table(tmp_path / "out")] == ["pass", "error"]
    assert run(arguments) == 0
    assert run([*arguments, "--set", "goals.1.max=-60dB"]) == 1


def test_only_rows_with_the_same_inputs_are_reused(tmp_path, monkeypatch):
    out, text = tmp_path / "out", "vary: {ports.2: [70 ohm, a.s1p]}"

    def reused(text=text, spec=SPEC, seed=0):
        return optsynth.batch(write_study(tmp_path, text, spec), out, seed).reused

    write_load(tmp_path / "a.s1p", 80)
    assert [reused(), reused(), reused(spec=f"# a comment\n{SPEC}")] == [0, 2, 2]
    write_load(tmp_path / "a.s1p", 90)
    assert reused() == 1
    (out / "rows/0001/design.yaml").write_text("edited")
    assert reused() == 1
    (out / "rows/0002/result.json").write_text("{")
    assert reused() == 1
    assert reused("vary: {ports.2: [a.s1p, 60 ohm, 70 ohm]}") == 2
    exact = [chebyshev_s11(load, 2) for load in (90, 60, 70)]
    designs = [optsynth.analyze(out / row["design"]) for row in read_table(out)]
    assert [design.goals[0].worst for design in designs] == pytest.approx(exact, abs=0.03)
    assert [reused(), reused(seed=1), reused(seed=1, spec=SPEC.replace("-24", "-23"))] == [2, 0, 0]
    assert reused() == 0
    monkeypatch.setattr("optsynth.studies.rows.build", lambda: "a later release")
    assert reused() == 0


def test_stale_results_go_before_the_first_new_row_comes(tmp_path):
    def interrupt(message):
        if message.startswith("designing"):
            raise KeyboardInterrupt

    out = tmp_path / "out"
    optsynth.batch(write_study(tmp_path, TWO), out)
    (out / "rows/0002/notes.txt").write_text("mine")
    (out / "rows/0003/.writing-cut/new").mkdir(parents=True)
    (out / "rows/0003/.writing-cut/new/design.yaml").write_text("half a row")
    with pytest.raises(KeyboardInterrupt):
        optsynth.batch(write_study(tmp_path, "vary: {ports.2: [75 ohm]}"), out, progress=interrupt)
    assert set(snapshot(out)) == {out / "result.json", out / ".optsynth.json", out / "rows/0002/notes.txt"}
    record = json.loads((out / "result.json").read_text())
    assert not record["complete"] and not record["passed"]


def test_an_interrupt_keeps_the_finished_rows_and_says_so(tmp_path, caplog):
    def interrupt(message):
        if message.startswith("designed"):
            told.append(message)
            raise KeyboardInterrupt

    out, path, told = tmp_path / "out", write_study(tmp_path, TWO), []
    with pytest.raises(KeyboardInterrupt):
        optsynth.batch(path, out, progress=interrupt)
    record = json.loads((out / "result.json").read_text())
    assert (record["complete"], record["passed"], record["counts"]["pass"]) == (False, False, 1)
    assert "incomplete: 1 of 2 rows are designed" in caplog.text
    (first,) = out.glob("rows/*/result.json")
    margin = json.loads(first.read_text())["goals"][0]["scaled_margin"]
    assert told == [f"designed 1 of 2 rows; 1 pass, best margin {margin:.2f} dB"]
    assert optsynth.batch(path, out).reused == 1


def test_what_the_user_changed_before_or_during_a_run_is_kept(tmp_path, caplog):
    def meddle(message):
        if message.startswith("designing"):
            (out / "tradeoff.png").write_text("my plot")

    out = tmp_path / "out"
    write_load(tmp_path / "a.s1p", 80)
    optsynth.batch(write_study(tmp_path, "vary: {ports.2: [70 ohm, 90 ohm, a.s1p]}"), out)
    (tmp_path / "a.s1p").unlink()
    (out / "designs.csv").write_text("my table")
    with (out / "rows/0003/design.yaml").open("a") as file:
        file.write("# mine\n")
    assert optsynth.batch(write_study(tmp_path, TWO), out, progress=meddle).reused == 2
    kept = {path.relative_to(out / "kept-1").as_posix() for path in snapshot(out / "kept-1")}
    assert kept == {"designs.csv", "tradeoff.png", "rows/0003/design.yaml", "rows/0003/inputs/a.s1p"}
    assert all(name in caplog.text for name in ("kept-1", "designs.csv", "tradeoff.png", "0003/design.yaml"))
    assert optsynth.analyze(out / "kept-1/rows/0003/design.yaml").passed
    assert not (out / "rows/0003").exists()


@pytest.mark.parametrize("name", ["designs.csv", "tradeoff.png", "result.json", "rows/0002/design.yaml"])
def test_a_file_of_the_users_in_the_way_is_refused(tmp_path, name):
    mine = tmp_path / "out" / name
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    with pytest.raises(optsynth.SpecError, match=f"{mine.name}: would be replaced"):
        optsynth.batch(write_study(tmp_path, TWO), tmp_path / "out")
    assert snapshot(tmp_path / "out") == {mine: b"mine"}


def test_a_batch_and_a_single_run_leave_each_other_alone(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    study, row = str(write_study(tmp_path, TWO)), "out/study/rows/0001/design.yaml"
    assert run(["batch", study]) == run(["analyze", row]) == 0
    assert run(["analyze", row, "-o", "out/study/rows/0009"]) == 0
    before = snapshot(tmp_path)
    assert run(["batch", study, "-o", "out/study-0001-design"]) == 2
    assert "holds the results of a single run" in capsys.readouterr().err
    assert run(["analyze", row, "-o", "out/study"]) == run(["analyze", row, "-o", "out/study/rows/0002"]) == 2
    assert snapshot(tmp_path) == before
    assert run(["batch", study]) == 0
    assert (tmp_path / "out/study/rows/0009/report.html").exists()
    other = write_study(tmp_path / "other", "vary: {ports.2: [70 ohm]}")
    assert optsynth.batch(other).folder.as_posix() == "out/other-study"


def test_a_refused_run_leaves_the_folder_alone(tmp_path):
    out, path = tmp_path / "out", write_study(tmp_path, TWO)
    optsynth.batch(path, out)
    before = snapshot(out)
    with pytest.raises(optsynth.SpecError, match="unknown device 'tpu'"):
        optsynth.batch(path, out, device="tpu")
    with Store(out, []).locked(), pytest.raises(optsynth.SpecError, match="another run is writing"):
        optsynth.batch(path, out, seed=1)
    with pytest.raises(optsynth.SpecError, match=r"(?s)no row can be designed.*did you mean 'sections'"):
        optsynth.batch(write_study(tmp_path, "vary: {circuit.sectons: [1, 2]}"), out)
    path.write_text(f"spec: out/rows/0001/design.yaml\n{TWO}")
    with pytest.raises(optsynth.SpecError, match="is an input of this run"):
        optsynth.batch(path, out)
    assert snapshot(out) == before


@pytest.mark.parametrize(
    "text", ["=1+1", "+a", "-x", "@SUM(A1)", "\t=1", "0402", "1-2", "1e5", "Mar 1", "TRUE"]
)
def test_text_stays_text_in_a_spreadsheet(text):
    lines = to_csv([{text: text, "x": -1.5, "y": "4-section, Ω"}]).decode("utf-8-sig").splitlines()
    assert lines == [f"'{text.strip()},x,y", f'\'{text.strip()},-1.5,"4-section, Ω"']


def test_the_plot_takes_any_text_and_rows_without_a_design():
    from optsynth.studies.plot import _panels, tradeoff
    from optsynth.studies.table import Line

    lines = [
        Line(1, {"name": "$\\oops$ 天", "h": "0.5 mm"}, "pass", margin=1.0, yields=(0.9, 0.8, 1.0)),
        Line(2, {"name": "b", "h": "40 mil"}, "fail", margin=-1.0),
    ]
    _, height, share = _panels(lines, ["name", "h"])
    assert (height.label, share.label) == ("h, mm", "yield, %")
    np.testing.assert_allclose(height.x, [0.5, 1.016])
    for drawn in (lines, [Line(1, {}, "invalid")]):
        assert tradeoff("$\\oops$", drawn, ["name", "h"]).startswith(b"\x89PNG")
