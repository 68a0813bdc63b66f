"""Times optsynth beside its peers, checks that they computed the same answer, and prints the tables of docs/speed.md.

python benchmarks/speed [--rows ROW ...] [--specs DIR] [--paramrf PYTHON]
"""

import argparse
import os
import platform
import sys
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

import commands
import designs
import jax
import sweeps

from optsynth.solver.cores import core_count

ROWS = ("cascade", "coupler", "scaling", "start", "design", "scipy")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=ROWS)
    shared = Path(__file__).resolve().parents[3] / "shared" / "specs" / "main"
    parser.add_argument("--specs", type=Path, default=shared, help="a spec or a folder of them, to design")
    parser.add_argument("--paramrf", metavar="PYTHON", help="the interpreter of a venv that has ParamRF")
    parser.add_argument("--patience", type=float, default=10, help="seconds that a SciPy search may take")
    arguments = parser.parse_args()
    rows, began = arguments.rows, time.perf_counter()
    specs = [arguments.specs] if arguments.specs.is_file() else sorted(arguments.specs.glob("*.yaml"))
    if not specs and {"design", "scipy"} & set(rows):
        parser.error(f"no specs in {arguments.specs}: name some with --specs, or choose other --rows")
    jax.config.update("jax_enable_x64", True)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("jax", "numpy", "scipy", "scikit-rf"))
    print(f"{_processor()}, {core_count()} cores, Python {platform.python_version()}, {libraries}")
    agreed = []
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["OPTSYNTH_CACHE"] = str(Path(scratch) / "cache")
        if circuits := [row for row in ("cascade", "coupler") if row in rows]:
            agreed.append(sweeps.compare(circuits, arguments.paramrf, Path(scratch)))
        if "scaling" in rows:
            agreed.append(sweeps.scaling())
        if "start" in rows:
            agreed.append(commands.start(Path(scratch)))
        if "design" in rows:
            agreed.append(commands.design(specs, Path(scratch)))
        if "scipy" in rows:
            agreed.append(designs.compare(specs, arguments.patience))
    print(f"\n{'All checks hold' if all(agreed) else 'A CHECK FAILED'}; {time.perf_counter() - began:.0f} s.")
    return 0 if all(agreed) else 1


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((x.split(":")[1].strip() for x in lines if x.startswith("model name")), platform.machine())


sys.exit(main())
