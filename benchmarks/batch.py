"""Times two studies against the first release, in one run: 1000 microstrip transformers and 400 branch-line couplers.

python benchmarks/batch.py [--studies NAME ...] [--rows N] [--sample N] [--device cpu|gpu]

Each tree runs `optsynth batch` from an empty compile cache, so its time holds the imports and the compiling; with
few `--rows` it is mostly those. `kernel_share.py` then finds the share of the CPU time outside compiled kernels.

Today's search gives up margin to stay where its models hold, which the release did not. So rows that lie below the
release's are designed again without that step, to show whether it is the cause.

Fails if a study is less than 3 times as fast, if a row's verdict is worse than the release's, or if over 5 % of the
rows that are designed again are not within 0.1 dB. The share is only reported.
"""

import argparse
import csv
import json
import os
import random
import sys
import tempfile
from itertools import product
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from release import RELEASE, TODAY, run_python, unpack_release

import optsynth
from optsynth.studies.study import Study, read_study

TRANSFORMER = """
band: [2 GHz, 6 GHz]
substrate: {material: RO4350B, height: 0.508 mm}
ports: [50 ohm, 20 ohm]
circuit: {type: transformer, sections: 4}
goals:
  - {measure: S11, max: -27 dB}
  - {measure: S21, min: -0.5 dB}
limits: {min_width: 0.15 mm}
"""
COUPLER = """
band: [2.2 GHz, 2.7 GHz]
substrate: {material: RO4350B, height: 0.762 mm}
circuit: {type: branchline, sections: 2}
goals:
  - {measure: S11, max: -24 dB}
  - {measure: S41, max: -24 dB}
  - {measure: S21/S31, min: -0.6 dB, max: 0.6 dB}
  - {measure: phase(S21/S31), min: 88 deg, max: 92 deg}
limits: {min_width: 0.15 mm}
"""
STUDIES: dict[str, tuple[str, dict[str, list[Any]]]] = {
    "transformers": (
        TRANSFORMER,
        {
            "substrate.height": [f"{height} mm" for height in (0.254, 0.338, 0.422, 0.508, 0.762)],
            "substrate.er": np.linspace(2.2, 6.0, 10).tolist(),
            "ports.2": [f"{load} ohm" for load in range(21, 41)],
        },
    ),
    "couplers": (
        COUPLER,
        {
            "substrate.height": [f"{height} mm" for height in (0.422, 0.508, 0.635, 0.762, 0.813)],
            "substrate.er": np.linspace(2.2, 4.5, 10).tolist(),
            "band": [[f"{0.9 * f:g} GHz", f"{1.1 * f:g} GHz"] for f in np.linspace(1.5, 5.0, 8)],
        },
    ),
}
LEAST_RATIO, CLOSE_DB, LEAST_SHARE = 3.0, 0.1, 0.95
MOST_PROFILED = 200  # rows: the share does not depend on their count


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--studies", nargs="+", choices=STUDIES, default=list(STUDIES))
    parser.add_argument("--rows", type=int, help="a random few of each study's rows")
    parser.add_argument("--sample", type=int, default=30, help="rows to design singly, for each comparison")
    parser.add_argument("--device", default="cpu")
    arguments = parser.parse_args()
    met = []
    for name in arguments.studies:
        with tempfile.TemporaryDirectory() as scratch:
            met.append(measure(name, Path(scratch), arguments))
    return 0 if all(met) else 1


def measure(name: str, scratch: Path, arguments: argparse.Namespace) -> bool:
    study = write_study(name, scratch / "study.yaml", arguments.rows)
    profiled = write_study(name, scratch / "profiled.yaml", min(len(study.rows), MOST_PROFILED))
    first = write_study(name, scratch / "first.yaml", 1)
    print(f"{len(study.rows)} {name}", flush=True)
    walls, tables = [], []
    for label, tree in ((RELEASE, unpack_release(scratch)), ("today", TODAY)):
        out = scratch / f"out-{label}"
        command = ["-m", "optsynth", "batch", study.path, "-o", out, "--json", "--device", arguments.device]
        run = run_python(tree, command, scratch)
        if run.status > 1:
            sys.exit(f"the batch of {label} ended with status {run.status}")
        probe = [Path(__file__).with_name("kernel_share.py").resolve(), first.path, profiled.path]
        inside, outside = json.loads(run_python(tree, probe, scratch).output)
        print(
            f"  {label}: {run.wall:.1f} s, {run.cpu:.1f} s of CPU, {json.loads(run.output)['counts']['pass']} pass. "
            f"A row takes {1e3 * inside / len(profiled.rows):.0f} ms of CPU in compiled kernels and "
            f"{1e3 * outside / len(profiled.rows):.0f} ms outside, which is {outside / (inside + outside):.0%}",
            flush=True,
        )
        walls.append(run.wall)
        with (out / "designs.csv").open(encoding="utf-8-sig", newline="") as file:
            tables.append(list(csv.DictReader(file)))
    print(f"  {walls[0] / walls[1]:.2f} times as fast")
    os.environ["OPTSYNTH_CACHE"] = str(scratch / f"cache-{TODAY.name}")
    return compare(study, tables[0], tables[1], arguments.sample) and walls[0] / walls[1] >= LEAST_RATIO


def write_study(name: str, path: Path, count: int | None) -> Study:
    spec, axes = STUDIES[name]
    cases = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    chosen = sorted(random.Random(0).sample(range(len(cases)), min(count or len(cases), len(cases))))
    path.with_name("base.yaml").write_text(spec)
    path.write_text("spec: base.yaml\ncases:\n" + "".join(f"  - {json.dumps(cases[n])}\n" for n in chosen))
    return read_study(path)


def compare(study: Study, released: list[dict[str, str]], today: list[dict[str, str]], sample: int) -> bool:
    before, now = (np.array([float(row["margin"]) for row in table]) for table in (released, today))
    pairs = zip(released, today, strict=True)
    lost = sum(old["status"] == "pass" != new["status"] for old, new in pairs)
    report("row minus the release's row", now - before)
    print(f"  {lost} rows that passed in the release do not pass")

    def some(rows: np.ndarray) -> list[int]:
        return random.Random(0).sample(rows.tolist(), min(sample, len(rows)))

    def margin_alone(index: int) -> float:
        single = optsynth.design(study.spec(study.rows[index]), fullwave=False)
        return min(goal.scaled_margin for goal in single.goals)

    from_single = [now[n] - margin_alone(n) for n in some(np.arange(len(now)))]
    shares = [report("row minus today's single design", np.array(from_single))]
    with mock.patch("optsynth.flow.sizing.restrain", lambda search, found, top: found):
        unrestrained = [margin_alone(n) - before[n] for n in some(np.flatnonzero(now < before - CLOSE_DB))]
    shares.append(report("of the rows below, unrestrained minus the release's", np.array(unrestrained)))
    return not lost and min(shares) >= LEAST_SHARE


def report(what: str, gaps: np.ndarray) -> float:
    """The share of these differences in margin that are no loss of over `CLOSE_DB`."""
    if not len(gaps):
        return 1.0
    below, above = np.sum(gaps < -CLOSE_DB), np.sum(gaps > CLOSE_DB)
    print(
        f"  {what}: {gaps.min():+.3f} to {gaps.max():+.3f} dB; "
        f"of {len(gaps)}, {below} are over {CLOSE_DB} dB below and {above} above"
    )
    return 1 - below / len(gaps)


if __name__ == "__main__":
    sys.exit(main())
