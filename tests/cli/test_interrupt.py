"""Ctrl-C during a search, raised at a known step through the progress line."""

import json
import re
from contextlib import contextmanager
from pathlib import Path

import pytest

import optsynth
from optsynth.cli import running
from optsynth.cli.main import run

SPEC = """
band: [1 GHz, 3 GHz]
ports: [50 ohm, 100 ohm]
circuit: {type: transformer}
goals: [{measure: S11, max: -25 dB}]
"""
ON_A_BOARD = """
band: [3.9 GHz, 4.1 GHz]
substrate: {material: RO4350B, height: 0.508 mm}
ports: [50 ohm, 80 ohm]
circuit: {type: transformer, sections: 1}
goals: [{measure: S11, max: -20 dB}]
tolerances: {er: 2%}
"""


@pytest.fixture
def interrupt_at(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.yaml").write_text(SPEC)

    def arm(step):
        def progress(line):
            if step and line.startswith(step):
                raise KeyboardInterrupt

        monkeypatch.setattr(running, "progress_line", contextmanager(lambda: (yield progress)))

    return arm


def record(folder):
    return json.loads(Path(folder, "result.json").read_text())


def test_the_best_design_is_written_and_cannot_pass(interrupt_at, capsys):
    interrupt_at("verifying")
    assert run(["design", "t.yaml"]) == 3
    found = record("out/t")
    assert found["unfinished"] and not found["passed"] and all(goal["passed"] for goal in found["goals"])
    assert (
        "UNFINISHED" in capsys.readouterr().out
        and "<b>UNFINISHED</b>" in Path("out/t/report.html").read_text()
    )
    assert Path("out/t/design.yaml").read_text().startswith("# Unfinished")
    assert optsynth.analyze("out/t/design.yaml").goals[0].margin == pytest.approx(found["goals"][0]["margin"])


def test_a_finished_result_is_never_replaced_by_one(interrupt_at):
    interrupt_at(None)
    assert run(["design", "t.yaml"]) == 0
    finished = record("out/t")
    assert "unfinished" not in finished
    interrupt_at("verifying")
    for _ in range(2):
        assert run(["design", "t.yaml"]) == 3
    assert record("out/t") == finished and record("out/t-unfinished")["unfinished"]
    assert sorted(path.name for path in Path("out").iterdir()) == ["t", "t-unfinished"]


def test_before_any_design_nothing_is_written(interrupt_at):
    interrupt_at("searching")
    assert run(["design", "t.yaml"]) == 3
    assert not Path("out/t/result.json").exists()


@pytest.mark.slow
def test_a_layout_that_was_simulated_keeps_its_field_verdict(interrupt_at):
    Path("t.yaml").write_text(ON_A_BOARD)
    interrupt_at("yield")
    assert run(["design", "t.yaml"]) == 3
    assert record("out/t")["basis"] == "field" and record("out/t")["unfinished"]


def test_the_steps_give_the_best_margin_and_python_still_sees_the_interrupt(interrupt_at):
    lines = []
    result = optsynth.design("t.yaml", progress=lines.append)
    margin = re.fullmatch(r"verifying; best margin so far (.*) dB", lines[-1])[1]
    assert float(margin) == pytest.approx(result.goals[0].scaled_margin, abs=0.06)

    def stop(line):
        if line.startswith("verifying"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        optsynth.design("t.yaml", progress=stop)
