"""Designs the examples of the books' systems as a new user would, and fails unless each passes in the fields.

python benchmarks/book_systems.py [NAME ...]
"""

import sys
import tempfile
from pathlib import Path

import optsynth
from optsynth.cli.main import run

EXAMPLES = (
    "tr-switch",
    "mixer",
    "tandem",
    "stub-bandpass",
    "printed-lc",
    "dielectric-resonator",
    "circulator",
    "isolator",
)


def main() -> int:
    holds = True
    for name in sys.argv[1:] or EXAMPLES:
        with tempfile.TemporaryDirectory() as folder:
            if status := run(["init", name, "-o", folder]):
                return status
            result = optsynth.design(Path(folder) / f"{name}.yaml")
        least = min(goal.scaled_margin for goal in result.goals)
        print(
            f"{name}: {'pass' if result.passed else 'FAIL'}, basis {result.basis}, least margin {least:.1f} dB"
        )
        holds &= result.passed and result.basis == "field"
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
