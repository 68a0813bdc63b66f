"""The first release beside today's code, for benchmarks that give a ratio of the two from one run."""

import io
import os
import resource
import subprocess
import sys
import tarfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

RELEASE = "8259d46"
TODAY = Path(__file__).resolve().parent.parent


class Run(NamedTuple):
    """Times are in seconds. `cpu` is that of the process and of the children that it waited for."""

    wall: float
    cpu: float
    status: int
    output: str


def unpack_release(scratch: Path) -> Path:
    """The release's tree, from this clone's history."""
    archive = subprocess.run(["git", "-C", TODAY, "archive", RELEASE], check=True, capture_output=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(scratch / RELEASE, filter="data")
    return scratch / RELEASE


def run_python(tree: Path, arguments: Sequence[str | Path], scratch: Path) -> Run:
    """Runs in `scratch` with the optsynth of `tree`. Each tree has its own compile cache there, empty at first."""
    environment = os.environ | {
        "PYTHONPATH": str(tree),
        "OPTSYNTH_CACHE": str(scratch / f"cache-{tree.name}"),
    }
    wall, cpu = time.perf_counter(), _cpu_of_children()
    done = subprocess.run(
        [sys.executable, *arguments], cwd=scratch, env=environment, stdout=subprocess.PIPE, text=True
    )
    return Run(time.perf_counter() - wall, _cpu_of_children() - cpu, done.returncode, done.stdout)


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
