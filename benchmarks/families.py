"""Designs the specs in family_specs/, which differ in band, board and goals, and fails if any does not pass.

python benchmarks/families.py [FAMILY ...] [--only NAME] [--fullwave] [--output DIR]
"""

import argparse
import contextlib
import sys
import time
from pathlib import Path

from ruamel.yaml import YAML

import optsynth

SPECS = Path(__file__).resolve().parent / "family_specs"


def main() -> int:
    known = sorted(path.name.partition(".")[0] for path in SPECS.glob("*.trials.yaml"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(known))
    parser.add_argument("--only", help="run the specs whose names contain this")
    parser.add_argument(
        "--fullwave", action="store_true", help="end with the field solver, as a plain design does"
    )
    parser.add_argument("--output", type=Path, help="keep each design's files here")
    arguments = parser.parse_args()
    verdicts = []
    print("| spec | circuit | least margin, dB | verdict | seconds |\n|---|---|---|---|---|")
    for family in arguments.families or known:
        for data in YAML(typ="safe").load_all(SPECS / f"{family}.trials.yaml"):
            if (arguments.only or "") in data["name"]:
                verdicts.append(design(data, arguments.fullwave, arguments.output))
    print(f"\n{sum(verdicts)} passed, {len(verdicts) - sum(verdicts)} failed")
    return 0 if verdicts and all(verdicts) else 1


def design(data: dict, fullwave: bool, output: Path | None) -> bool:
    began = time.perf_counter()
    with contextlib.chdir(SPECS):
        result = optsynth.design(optsynth.Spec.model_validate(data), fullwave=None if fullwave else False)
    margin = min(goal.scaled_margin for goal in result.goals)
    verdict = "pass" if result.passed else " ".join(["FAIL", *(broken.rule for broken in result.violations)])
    verdict += f" ({result.basis})" * fullwave
    print(
        f"| {data['name']} | {result.label} | {margin:.2f} | {verdict} | {time.perf_counter() - began:.1f} |",
        flush=True,
    )
    if output:
        result.save(output / data["name"])
    return result.passed


if __name__ == "__main__":
    sys.exit(main())
