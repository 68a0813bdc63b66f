"""Times a study of 1000 microstrip transformers, and compares a sample of its rows with their single designs.

python benchmarks/batch.py [--study FILE] [--device cpu|gpu] [--scheduler ADDRESS] [--sample N] [--warm]

Fails if the study takes 3 minutes or more, or if under 95 % of the sample are within 0.1 dB.
"""

import argparse
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import optsynth
from optsynth.studies.store import row_folder
from optsynth.studies.study import read_study

SPEC = """
band: [2 GHz, 6 GHz]
substrate: {material: RO4350B, height: 0.508 mm}
ports: [50 ohm, 20 ohm]
circuit: {type: transformer, sections: 4}
goals:
  - {measure: S11, max: -27 dB}
  - {measure: S21, min: -0.5 dB}
limits: {min_width: 0.15 mm}
"""
STUDY = """
spec: transformer.yaml
vary:
  substrate.height: [0.254 mm, 0.338 mm, 0.422 mm, 0.508 mm, 0.762 mm]
  substrate.er: {from: 2.2, to: 6.0, points: 10}
  ports.2: {from: 21 ohm, to: 40 ohm, points: 20}
"""
MOST_SECONDS, CLOSE_DB, LEAST_SHARE = 180, 0.1, 0.95


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--study", type=Path, help="another study than the built-in one")
    parser.add_argument("--device", default="cpu")
    parser.add_argument("--scheduler")
    parser.add_argument("--sample", type=int, default=60, help="rows to design singly")
    parser.add_argument("--warm", action="store_true", help="use the compile cache, not an empty one")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        (work / "transformer.yaml").write_text(SPEC)
        (work / "study.yaml").write_text(STUDY)
        if not arguments.warm:
            os.environ["OPTSYNTH_CACHE"] = str(work / "cache")
        study = arguments.study or work / "study.yaml"
        flags = [
            "--device",
            arguments.device,
            *["--scheduler", arguments.scheduler] * bool(arguments.scheduler),
        ]
        seconds = timed(study, work / "out", flags)
        share = agreement(study, work / "out", arguments.sample)
    return 0 if seconds < MOST_SECONDS and share >= LEAST_SHARE else 1


def timed(study: Path, output: Path, flags: list[str]) -> float:
    command = [sys.executable, "-m", "optsynth", "batch", str(study), "-o", str(output), "--json", *flags]
    began = time.perf_counter()
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds, used = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    if run.returncode > 1:
        sys.exit(run.stderr)
    record = json.loads(run.stdout)
    print(f"{record['rows']} rows {record['counts']}: {seconds:.1f} s (limit {MOST_SECONDS})")
    print(f"{used.ru_utime + used.ru_stime:.1f} CPU-seconds here, {used.ru_maxrss / 1e3:.0f} MB", flush=True)
    return seconds


def agreement(path: Path, output: Path, count: int) -> float:
    """The share of a random sample whose least margin is within `CLOSE_DB` of a single design's."""
    study, gaps, same = read_study(path), [], 0
    for index in random.Random(0).sample(range(len(study.rows)), min(count, len(study.rows))):
        row = json.loads((output / row_folder(index + 1) / "result.json").read_text())
        single = optsynth.design(study.spec(study.rows[index]), fullwave=False)
        margin = min(goal["scaled_margin"] for goal in row["goals"])
        gaps.append(margin - min(goal.scaled_margin for goal in single.goals))
        same += row["passed"] == single.passed
    close = sum(abs(gap) <= CLOSE_DB for gap in gaps)
    print(
        f"{close} of {len(gaps)} sampled rows within {CLOSE_DB} dB of their single designs, {same} with its verdict"
    )
    print(f"row minus single design: {min(gaps):+.3f} to {max(gaps):+.3f} dB")
    return close / len(gaps)


if __name__ == "__main__":
    sys.exit(main())
