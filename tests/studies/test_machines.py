"""The same study on several devices, on a cluster, and across a kill."""

import json
import os
import pickle
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import PureWindowsPath

import jax
import pytest

import optsynth
from optsynth.studies import cluster
from optsynth.studies.local import Local
from optsynth.studies.rows import Order
from optsynth.studies.shipping import pack
from optsynth.studies.study import read_study
from tests.studies.folders import LOADS, SPEC, environment, write_load, write_study

pytestmark = pytest.mark.usefixtures("no_plot")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

KILLED_ON_FOUR_DEVICES = """
import os, signal, sys
import optsynth
from optsynth.studies import local, store

def run_on(devices, plan, jobs, plain=local.run_on):
    print(len(devices), len(jobs), flush=True)
    return plain(devices, plan, jobs)

def write(*arguments, plain=store.Store.write, written=[]):
    written.append(plain(*arguments))
    if len(written) == 9:
        os.kill(os.getpid(), signal.SIGKILL)

local.run_on, store.Store.write = run_on, write
optsynth.batch(*sys.argv[1:], device="cpu")
"""


def assert_same(rows, reference):
    """To rounding: the machine code for several devices need not be that for one."""
    for row, wanted in zip(rows, reference.rows, strict=True):
        near = {key: pytest.approx(x, rel=1e-6) if isinstance(x, float) else x for key, x in wanted.items()}
        assert row == near | {"ports.2": row["ports.2"]}


def test_four_devices_agree_with_one_and_a_killed_run_resumes(tmp_path, reference):
    path, out = write_study(tmp_path, LOADS), tmp_path / "out"
    killed = subprocess.run(
        [sys.executable, "-c", KILLED_ON_FOUR_DEVICES, path, out],
        env=environment(JAX_NUM_CPU_DEVICES="4"),
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert killed.returncode == -signal.SIGKILL, killed.stderr
    assert "4 4" in killed.stdout.splitlines()  # a call with a lane on each device
    assert not json.loads((out / "result.json").read_text())["complete"]
    resumed = optsynth.batch(path, out, device="cpu")
    assert resumed.reused == 9
    assert_same(resumed.rows, reference)


@pytest.mark.slow
def test_snapped_rows_on_three_devices_are_those_of_one(tmp_path):
    spec = SPEC.replace(
        "type: transformer, sections: 2", "type: match, parts: [lumped], max_elements: 2, series: E24"
    )
    path = write_study(tmp_path, "set: {band: 1 GHz}\nvary: {ports.2: [15 ohm, 80+25j ohm, 140 ohm]}", spec)
    command = [sys.executable, "-m", "optsynth", "batch", path, "-o", tmp_path / "three", "--device", "cpu"]
    assert subprocess.run(command, env=environment(JAX_NUM_CPU_DEVICES="3"), timeout=600).returncode < 2
    three = optsynth.batch(path, tmp_path / "three")
    assert three.reused == 3
    assert_same(three.rows, optsynth.batch(path, tmp_path / "one"))


def test_a_dask_worker_takes_no_more_of_a_gpu_than_it_needs(monkeypatch):
    seen = []
    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr("optsynth.studies.local.devices_of", lambda _: seen.append(dict(os.environ)) or 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cluster._work(pack([]), "gpu", 0, cluster.build())
    assert seen == [{"XLA_PYTHON_CLIENT_PREALLOCATE": "false"}]


def test_a_cluster_agrees_though_a_worker_is_killed(tmp_path, reference, monkeypatch):
    distributed = pytest.importorskip("distributed")
    loads = [tmp_path / "loads" / f"{z:03}.s1p" for z in range(60, 171, 10)]
    for load in loads:
        write_load(load, int(load.stem))
    path, held = write_study(tmp_path, "vary: {ports.2: {files: loads}}"), []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        extra = environment(DASK_TEMPORARY_DIRECTORY=str(tmp_path))
        process = stack.enter_context(subprocess.Popen(command, env=extra, stderr=subprocess.DEVNULL))
        stack.callback(process.kill)
        return process

    def progress(message):
        if message.startswith("designing"):  # from here on, nobody can read the loads from a disk
            for load in loads:
                load.unlink()
        if message.startswith("designed") and not held:
            address, tasks = max(client.processing().items(), key=lambda entry: len(entry[1]))
            held.extend(tasks)
            workers[client.scheduler_info()["workers"][address]["name"]].kill()

    with ExitStack() as stack:
        card = str(tmp_path / "scheduler.json")
        start("scheduler", "--port", "0", "--scheduler-file", card)
        client = stack.enter_context(
            distributed.Client(scheduler_file=card, timeout=120, set_as_default=False)
        )
        address = client.scheduler.address
        with monkeypatch.context() as patch, pytest.raises(optsynth.ToolError, match="has had no worker"):
            patch.setattr(cluster, "PATIENCE", 0)
            optsynth.batch(path, tmp_path / "out", scheduler=address)
        workers = {n: start("worker", address, "--name", n, "--nthreads", "1", "--no-nanny") for n in "ab"}
        client.wait_for_workers(2, timeout=120)
        with monkeypatch.context() as patch, pytest.raises(optsynth.ToolError, match="another build"):
            patch.setattr(cluster, "build", lambda: "a later release")
            optsynth.batch(path, tmp_path / "out", scheduler=address)
        assert not (tmp_path / "out").exists()
        found = optsynth.batch(path, tmp_path / "out", scheduler=address, device="cpu", progress=progress)
        assert held and len(client.nthreads()) == 1
    assert_same(found.rows, reference)
    assert (tmp_path / "out/rows/0012/inputs/170.s1p").is_file()


@pytest.mark.parametrize("windows", [False, True])
def test_a_worker_on_another_system_names_files_as_the_sender_does(tmp_path, windows):
    write_load(tmp_path / "a.s1p", 80)
    study = read_study(write_study(tmp_path, "vary: {ports.2: [a.s1p]}"))
    spec = study.spec(study.rows[0])
    load = spec.ports[1].data
    if windows:
        object.__setattr__(load, "path", PureWindowsPath(r"C:\loads\a.s1p"))
    packed = pack([Order(1, spec)])
    assert b"pathlib" not in packed
    ((_, design),) = Local("cpu", 0).answers(pickle.loads(packed))
    assert f"file: {load.path.as_posix()}," in design.files["design.yaml"].decode().replace('"', "")
    assert design.files["inputs/a.s1p"] == (tmp_path / "a.s1p").read_bytes()
    assert b"pathlib" not in pickle.dumps(design)


def test_an_unreachable_scheduler_is_named(tmp_path):
    pytest.importorskip("distributed")  # its defaults must be in place before one of them is changed
    dask, path = pytest.importorskip("dask"), write_study(tmp_path, LOADS)
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "200ms"}):
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(optsynth.ToolError, match=f"no Dask scheduler answers at {address}"):
            optsynth.batch(path, tmp_path / "out", scheduler=address)


@pytest.mark.parametrize(
    "address", ["", "host", "tcp://host:port", "host:99999", "ftp://host:1", "tls://host:1"]
)
def test_a_malformed_address_is_refused_before_any_connection(tmp_path, monkeypatch, address):
    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", None)
    with pytest.raises(optsynth.SpecError, match="--scheduler: "):
        optsynth.batch(write_study(tmp_path, LOADS), tmp_path / "out", scheduler=address)


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(optsynth.ToolError, match=r"optsynth\[cluster\]"):
        optsynth.batch(write_study(tmp_path, LOADS), tmp_path / "out", scheduler="never used")


def test_a_missing_gpu_is_named(tmp_path):
    if jax.default_backend() == "gpu":
        pytest.skip("there is a GPU")
    with pytest.raises(optsynth.ToolError, match=r"finds no GPU; install optsynth\[cuda\]"):
        optsynth.batch(write_study(tmp_path, LOADS), tmp_path / "out", device="gpu")
    assert not (tmp_path / "out").exists()
