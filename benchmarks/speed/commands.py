"""The command line as a whole process, against `python -c "import jax"`."""

import json
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

from timing import header, row, timed

import optsynth


def python(*arguments, cache_folder=None):
    """With bytecode kept, as after an installation."""
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    environment |= {"OPTSYNTH_CACHE": str(cache_folder)} if cache_folder else {}
    return subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, env=environment
    )


@cache
def import_jax() -> float:
    return timed(lambda: python("-c", "import jax"), 5)[0]


def shown(seconds: float) -> str:
    return f"{seconds:.2f} s, {seconds / import_jax():.1f}×"


def start(scratch: Path) -> bool:
    header("command", f"time, and times `import jax` ({import_jax():.2f} s)", "imports JAX")
    faulty, checks = scratch / "faulty.yaml", []
    faulty.write_text("band: [1 GHz, 2 GHz]\ncircuit: {type: transformer, sectoins: 3}\n")
    for name, arguments, status in (
        ("`optsynth --help`", ["--help"], 0),
        ("`optsynth design` on a faulty spec", ["design", faulty], 2),
    ):
        imports = python("-X", "importtime", "-m", "optsynth", *arguments).stderr.splitlines()
        uses_jax = any(line.split("|")[-1].strip() == "jax" for line in imports)
        seconds, run = timed(lambda: python("-m", "optsynth", *arguments), 3)  # noqa: B023
        row(name, shown(seconds), "yes" if uses_jax else "no")
        checks.append(run.returncode == status and not uses_jax)
    return all(checks)


def design(specs: list[Path], scratch: Path) -> bool:
    first = f"spec; `import jax` takes {import_jax():.2f} s"
    header(first, "empty cache", "repeated", "other band, board and limit", "executables", "status")
    python(
        "-m", "optsynth", "design", "--no-fullwave", specs[0], "-o", scratch / "out", cache_folder="off"
    )  # writes the bytecode
    return all([_design(path, scratch) for path in specs])  # noqa: C419


def _design(path: Path, scratch: Path) -> bool:
    folder = scratch / f"cache-{path.stem}"

    def run(*more):
        output = scratch / f"out-{path.stem}"
        return python(
            "-m",
            "optsynth",
            "design",
            "--no-fullwave",
            path,
            "--json",
            "-o",
            output,
            *more,
            cache_folder=folder,
        )

    changes = _changes(path)
    (cold, first), (warm, again), (changed, other) = timed(run), timed(run, 2), timed(lambda: run(*changes))
    executables = len(list(folder.glob("compiled/*")))
    row(path.stem, shown(cold), shown(warm), shown(changed), executables, first.returncode)
    if folder.exists():
        shutil.copytree(
            folder, os.environ["OPTSYNTH_CACHE"], dirs_exist_ok=True
        )  # saves later rows their compiles
    ran = all(process.returncode in (0, 1) for process in (first, again, other))
    return ran and json.loads(first.stdout)["goals"] == json.loads(again.stdout)["goals"]


def _changes(path: Path) -> list[str]:
    """The first goal's band 10 % narrower and its limit 0.5 dB lower; the board 10 % higher, its er 5 %."""
    problem = optsynth.load(path).problem()
    goal, changes = problem.goals[0], []
    (low, high), key = goal.band, "band" if optsynth.load(path).band_hz else "goals.1.band"
    changes.append(f"{key}=[{low} Hz, {high - (high - low) / 10} Hz]")
    if goal.max is not None and goal.measure.unit == "dB":
        changes.append(f"goals.1.max={goal.max - 0.5} dB")
    if problem.board:
        substrate = problem.board.substrate
        changes += [f"substrate.height={1.1 * substrate.height} m", f"substrate.er={1.05 * substrate.er}"]
    return [word for change in changes for word in ("--set", change)]
