"""A batch in a process for each core. The processes load a plugin, by which these tests look into them."""

import json
import os
import signal
import subprocess
import sys
from typing import Literal

import pytest

import optsynth
from optsynth.families import family as registry
from optsynth.studies import workers
from tests.studies.folders import LOADS, environment, read_table, write_study

PLUGIN = """
import os, sys
from pathlib import Path
from optsynth.studies import local

def design_row(order, *rest, plain=local.design_row):
    Path(__file__).with_name(f"{os.getpid()}.pid").write_text(os.environ.get("XLA_PYTHON_CLIENT_PREALLOCATE", ""))
    print("a plugin may print")
    if order.spec.name == "fatal":
        os._exit(1)
    return plain(order, *rest)

local.design_row = design_row
"""
SCRIPT_WITHOUT_GUARD = """
import os, sys
import optsynth
from optsynth.studies import running, workers

workers.ROWS_PER_WORKER, running.tradeoff = 1, lambda *_: b""
print("begun", os.getpid(), file=sys.stderr)
optsynth.batch(*sys.argv[1:])
"""


@pytest.fixture
def watched(tmp_path):
    (tmp_path / "watch.py").write_text(PLUGIN)
    return environment(OPTSYNTH_CORES="2", OPTSYNTH_PLUGINS=str(tmp_path / "watch.py"))


def run_script(tmp_path, study, env):
    (tmp_path / "script.py").write_text(SCRIPT_WITHOUT_GUARD)
    command = [sys.executable, tmp_path / "script.py", write_study(tmp_path, study), tmp_path / "out"]
    run = subprocess.run(command, env=env, capture_output=True, text=True, timeout=600)
    assert run.returncode == 0, run.stderr
    return run


def assert_all_have_ended(tmp_path):
    psutil = pytest.importorskip("psutil")
    assert not any(psutil.pid_exists(int(path.stem)) for path in tmp_path.glob("*.pid"))


@pytest.mark.slow
def test_two_workers_give_the_rows_of_one_process(tmp_path, watched, reference):
    run = run_script(tmp_path, LOADS, watched)
    assert read_table(tmp_path / "out") == read_table(reference.folder)
    assert run.stderr.count("begun") == 1 and not run.stdout
    assert [path.read_text() for path in tmp_path.glob("*.pid")] == ["false", "false"]  # they share a GPU
    assert_all_have_ended(tmp_path)


@pytest.mark.slow
def test_a_row_that_kills_its_workers_stops_no_other(tmp_path, watched):
    run_script(tmp_path, "vary: {name: [a, b, fatal, c, d]}", watched)
    rows = read_table(tmp_path / "out")
    assert [row["status"] for row in rows] == ["pass", "pass", "error", "pass", "pass"]
    assert rows[2]["message"] == "every worker that took this row died"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it has no process groups of this kind")
def test_ctrl_c_leaves_the_finished_rows_and_no_worker(tmp_path, watched):
    study = write_study(tmp_path, LOADS.replace("12", "600"))
    command = [sys.executable, "-m", "optsynth", "batch", study, "-o", tmp_path / "out"]
    with subprocess.Popen(command, env=watched, stderr=subprocess.PIPE, text=True, process_group=0) as run:
        next(line for line in run.stderr if line.startswith("designed"))
        os.killpg(run.pid, signal.SIGINT)  # as a terminal does
        said = run.stderr.read()
    assert run.returncode == 3
    assert "The batch is incomplete" in said and "Traceback" not in said
    record = json.loads((tmp_path / "out" / "result.json").read_text())
    assert not record["complete"]
    assert 1 <= sum(record["counts"].values()) <= len(list(tmp_path.glob("out/rows/*/design.yaml"))) < 600
    assert_all_have_ended(tmp_path)


@pytest.mark.usefixtures("no_plot")
def test_where_no_worker_starts_this_process_designs_the_rows(tmp_path, monkeypatch):
    monkeypatch.setattr("optsynth.studies.running.count_workers", lambda *_: 2)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no python"))
    assert optsynth.batch(write_study(tmp_path, "vary: {name: [a, b]}"), tmp_path / "out").passed


def test_few_rows_and_a_scripts_own_family_stay_in_this_process(monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})
    monkeypatch.setattr(workers, "KINDS", {})
    monkeypatch.setenv("OPTSYNTH_CORES", "2")
    assert [workers.count_workers(rows, "cpu") for rows in (31, 32, 1000)] == [0, 2, 2]

    @optsynth.register
    class Mine(optsynth.Family):
        type: Literal["mine"] = "mine"

        def draw(self, circuit, nodes, targets, variant): ...

    assert workers.count_workers(1000, "cpu") == 0
    monkeypatch.setenv("OPTSYNTH_PLUGINS", __name__)
    assert workers.count_workers(1000, "cpu") == 2


@pytest.mark.parametrize("given", ["0", "all", "-2"])
def test_a_bad_count_of_cores_is_named(tmp_path, monkeypatch, given):
    monkeypatch.setenv("OPTSYNTH_CORES", given)
    with pytest.raises(optsynth.SpecError, match="OPTSYNTH_CORES: must be a whole number"):
        optsynth.batch(write_study(tmp_path, LOADS), tmp_path / "out")
