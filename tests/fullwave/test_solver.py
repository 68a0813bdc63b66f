"""The solver as a process: mocks of it, and the real one where it is installed."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from optsynth.errors import SpecError, ToolError
from optsynth.fullwave.openems.simulation import simulate, simulated_substrate
from optsynth.fullwave.openems.solver import job_count
from optsynth.lines.base import Substrate
from optsynth.lines.formulas.microstrip import microstrip
from tests.fullwave.layouts import line, series_part, turned

BOARD = Substrate(3.66, 0.508e-3)


def test_a_missing_solver_says_how_to_install_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ToolError, match="apt-get install openems"):
        simulate(line(), BOARD, [1e9])


def test_a_failing_solver_is_quoted(mock_solver, own_cache):
    mock_solver("raise SystemExit('out of memory')")
    with pytest.raises(ToolError, match=r"status 1:\s+out of memory"):
        simulate(line(), BOARD, [1e9])
    assert not own_cache.exists()


def test_the_number_of_jobs_can_be_set(monkeypatch):
    monkeypatch.setenv("OPTSYNTH_JOBS", "3")
    assert job_count() == 3
    for setting in ("0", "many"):
        monkeypatch.setenv("OPTSYNTH_JOBS", setting)
        with pytest.raises(SpecError, match="OPTSYNTH_JOBS"):
            job_count()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_ends_every_solver_and_leaves_no_files(mock_solver, tmp_path, number):
    started, scratch = tmp_path / "started", tmp_path / "scratch"
    started.mkdir()
    scratch.mkdir()
    mock_solver(f"import os, time\nopen(f'{started}/{{os.getpid()}}', 'w')\ntime.sleep(120)")
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"  # background shells ignore it
        "from optsynth.fullwave.openems.simulation import simulate, Substrate\n"
        f"simulate({line()}, Substrate(3.66, 5e-4), [1e9])"
    )
    environment = os.environ | {"OPTSYNTH_JOBS": "2", "TMPDIR": str(scratch)}
    with subprocess.Popen(
        [sys.executable, "-c", script], env=environment, cwd=Path(__file__).parents[2]
    ) as parent:
        for _ in range(1200):
            if len(os.listdir(started)) == 2 or parent.poll() is not None:
                break
            time.sleep(0.05)
        parent.send_signal(number)
        assert parent.wait(60) != 0
    assert len(os.listdir(started)) == 2
    for pid in os.listdir(started):
        with pytest.raises(ProcessLookupError):
            os.kill(int(pid), 0)
    assert not os.listdir(scratch)


def test_a_talkative_solver_is_read_without_unix_pipes(mock_solver, monkeypatch):
    monkeypatch.delattr(os, "set_blocking")
    monkeypatch.delattr(signal, "SIGPIPE")
    mock_solver("print('step\\n' * 200_000, flush=True)\nraise SystemExit('out of memory')")
    with pytest.raises(ToolError, match=r"step\s+out of memory"):
        simulate(line(), BOARD, [1e9])


def test_without_sigpipe_a_killed_run_still_ends_its_solver(mock_solver, tmp_path):
    """The solver holds a named pipe open, whose end tells us of its own."""
    os.mkfifo(alive := tmp_path / "alive")
    mock_solver(
        f"import time\npipe = open('{alive}', 'w')\ntime.sleep(30)\nprint('outlived', file=pipe, flush=True)"
    )
    script = (
        "import signal; del signal.SIGPIPE\n"
        "from optsynth.fullwave.openems.simulation import simulate, Substrate\n"
        f"simulate({line()}, Substrate(3.66, 5e-4), [1e9], progress=lambda _: print(flush=True))"
    )
    environment = os.environ | {"OPTSYNTH_JOBS": "1", "TMPDIR": str(tmp_path)}
    command, root = [sys.executable, "-c", script], Path(__file__).parents[2]
    with subprocess.Popen(command, env=environment, cwd=root, stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline()
        with alive.open() as pipe:
            parent.kill()
            assert pipe.read() == ""


@pytest.mark.skipif(shutil.which("openEMS") is None, reason="openEMS is not installed")
def test_a_capacitor_in_a_65_ohm_line_agrees_with_the_closed_form():
    f, fractions = np.linspace(1e9, 8e9, 15), []
    geometry = turned(series_part(width=0.7, length=10, gap=0.3))
    result = simulate(geometry, BOARD, f, progress=fractions.append)
    assert (result.warnings, result.cached) == ((), False)
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1

    z0, gamma = microstrip(0.7e-3, simulated_substrate(BOARD), f)
    cosh, sinh, one = np.cosh(gamma * 5e-3), np.sinh(gamma * 5e-3), np.ones(len(f))
    half = np.moveaxis([[cosh, z0 / 50 * sinh], [50 / z0 * sinh, cosh]], -1, 0)
    z = 1 / (2j * np.pi * f * 3e-12 * 50)
    chain = half @ np.moveaxis([[one, z], [0 * one, one]], -1, 0) @ half
    s21 = 2 / chain.sum(axis=(1, 2))
    s11 = (chain[:, 0] - chain[:, 1]).sum(axis=1) * s21 / 2

    s, load = result.s, ((z - 1) / (z + 1))[:, None, None]
    loaded = s[:, :2, :2] + s[:, :2, 2:] @ s[:, 2:, :2] * load / (1 - load * s[:, 2:, 2:])
    # 0.015 is 0.5 % of the line's phase at 8 GHz, or 1.5 % of its impedance.
    np.testing.assert_allclose(loaded, np.moveaxis([[s11, s21], [s21, s11]], -1, 0), atol=0.015)
    np.testing.assert_allclose(
        s, s.mT, atol=0.005
    )  # reciprocity ties the part's port to the feeds' calibration

    again = simulate(geometry, BOARD, f[2::3])
    assert again.cached
    np.testing.assert_allclose(again.s, s[2::3])
