"""Times `optsynth yield` as a whole process, and gives its peak memory. Linux and macOS.

    python benchmarks/yield_study.py [SPEC]

The spec is designed first. Each count of boards runs in a process of its own, the first with an empty cache.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TOLERANCES = "tolerances={er: 0.05, tand: 10%, height: 7%, thickness: 15%, etch: 25 um}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("spec", nargs="?", default=Path(__file__).parents[1] / "specs/transformer.yaml")
    spec = parser.parse_args().spec
    command = [sys.executable, "-m", "optsynth"]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [*command, "design", "--no-fullwave", spec, "-o", folder], check=True, capture_output=True
        )
        print("| boards | cache | seconds | peak memory, MB | yield |\n|---|---|---|---|---|")
        for boards, cache in ((100_000, "empty"), (100_000, "filled"), (1_000_000, "filled")):
            study = ["yield", f"{folder}/design.yaml", "--samples", str(boards), "--set", TOLERANCES]
            environment = {**os.environ, "OPTSYNTH_CACHE": f"{folder}/cache"}
            began = time.perf_counter()
            process = subprocess.Popen(
                [*command, *study, "-o", f"{folder}/{boards}{cache}"],
                env=environment,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            peak = os.wait4(process.pid, 0)[2].ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
            seconds = time.perf_counter() - began
            found = json.loads(Path(f"{folder}/{boards}{cache}/result.json").read_text())["yield"]
            print(
                f"| {boards:,} | {cache} | {seconds:.1f} | {peak:.0f} | {found['estimate']:.2%} |", flush=True
            )


if __name__ == "__main__":
    main()
