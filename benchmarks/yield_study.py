"""Times `optsynth yield` as a whole process, beside the first release, and checks that their yields agree.

    python benchmarks/yield_study.py [SPEC] [--boards N]

The release designs the spec, and both study that design. A first, short study fills each one's compile cache.
The yields agree only where the two have the same models, as for lines and steps on microstrip. Linux and macOS.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from release import RELEASE, TODAY, Run, run_python, unpack_release

TOLERANCES = "tolerances={er: 0.05, tand: 10%, height: 7%, thickness: 15%, etch: 25 um}"
FEW = 20_000
# `python -m optsynth`, with the process's peak memory as the last line of its output.
COMMAND = """
import resource, runpy
try:
    runpy.run_module("optsynth", run_name="__main__")
finally:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""
PER_MEGABYTE = 1e6 if sys.platform == "darwin" else 1e3


def study(tree: Path, boards: int, scratch: Path) -> tuple[Run, dict]:
    folder = Path(tempfile.mkdtemp(dir=scratch))
    arguments = ["yield", "design/design.yaml", "--samples", str(boards), "--set", TOLERANCES, "-o", folder]
    run = run_python(tree, ["-c", COMMAND, *arguments], scratch)
    return run, json.loads((folder / "result.json").read_text())["yield"]


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("spec", nargs="?", type=Path, default=TODAY / "specs/transformer.yaml")
    parser.add_argument("--boards", type=int, default=1_000_000)
    arguments = parser.parse_args()
    agreed = []
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        release = unpack_release(scratch)
        run_python(release, ["-m", "optsynth", "design", arguments.spec.resolve(), "-o", "design"], scratch)
        print_row(
            "boards", "cache", "code", "seconds", "times as fast", "by CPU time", "peak memory, MB", "yield"
        )
        print("|---" * 8 + "|")
        for boards, cache in ((FEW, "empty"), (arguments.boards, "filled")):
            (old, before), (new, now) = (study(tree, boards, scratch) for tree in (release, TODAY))
            for name, run, found in ((RELEASE, old, before), ("today", new, now)):
                times = f"{run.wall:.1f}", f"{old.wall / run.wall:.2f}", f"{old.cpu / run.cpu:.2f}"
                memory = int(run.output.split()[-1]) / PER_MEGABYTE
                print_row(f"{boards:,}", cache, name, *times, f"{memory:.0f}", f"{found['estimate']:.4%}")
            agreed.append(before["interval"][0] <= now["estimate"] <= before["interval"][1])
    print(f"\nToday's yields lie {'within' if all(agreed) else 'OUTSIDE'} the release's intervals.")
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
