"""Times the designs that were slowest in the first release against that release, on the circuit model.

python benchmarks/slow_designs.py [SPEC ...]

Both start with an empty compile cache, and both use that release's ideal parts, so that the margins compare.
Fails unless each takes a fifth of the CPU time, with a margin no more than 0.1 dB lower.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from release import TODAY, Run, run_python, unpack_release

SPECS = Path(__file__).parent / "slow_specs"
LEAST_RATIO, CLOSE_DB = 5, 0.1


def design(tree: Path, spec: Path, scratch: Path, *flags: str) -> tuple[Run, float]:
    """With the least scaled margin."""
    command = ["-m", "optsynth", "design", spec.resolve(), "--json", "-o", f"out-{tree.name}", *flags]
    run = run_python(tree, command, scratch)
    return run, min(goal["scaled_margin"] for goal in json.loads(run.output)["goals"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("specs", nargs="*", type=Path, default=sorted(SPECS.glob("*.yaml")))
    is_met = True
    print("| spec | release: CPU time, margin | today | times as fast |\n|---|---|---|---|")
    for spec in parser.parse_args().specs:
        with tempfile.TemporaryDirectory() as folder:
            scratch = Path(folder)
            new, margin = design(TODAY, spec, scratch, "--no-fullwave", "--set", "components={ideal: true}")
            old, before = design(unpack_release(scratch), spec, scratch)
        ratio = old.cpu / new.cpu
        print(
            f"| {spec.stem} | {old.cpu:.1f} s, {before:.2f} dB | {new.cpu:.1f} s, {margin:.2f} dB | {ratio:.1f} |"
        )
        is_met &= ratio >= LEAST_RATIO and margin >= before - CLOSE_DB
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
