"""Simulate reference layouts and print a Markdown table of their main features, errors and times.

    python benchmarks/fullwave_reference.py FOLDER [CASE ...] [--refine 1.5] [--solver openems]

FOLDER holds NAME.json (geometry, substrate, band, features) and a Touchstone file for each case. The exit status
is 1 if a feature is off by more than 1 %, or 2 % with a via.
"""

import argparse
import json
import os
import sys
from pathlib import Path

import numpy as np
from skrf.io import Touchstone

from optsynth.fullwave.solvers import SOLVERS
from optsynth.layout.layers import Layout
from optsynth.lines.base import Substrate
from optsynth.network.board import Board


def half_power(ghz, s):
    """Where |S21| crosses -3 dB."""
    above = 20 * np.log10(abs(s[:, 1, 0])) + 3
    n = np.flatnonzero(above[1:] * above[:-1] < 0)
    return ghz[n] + (ghz[n + 1] - ghz[n]) * above[n] / (above[n] - above[n + 1])


def dip(row):
    return lambda ghz, s: ghz[np.argmin(np.where((ghz > 4) & (ghz < 9), abs(s[:, row, 0]), np.inf))]


FEATURES = {
    "s21_phase_deg_at_top": (
        "S21 phase at the top, °",
        lambda _, s: np.degrees(np.unwrap(np.angle(s[:, 1, 0])))[-1],
    ),
    "notch_ghz": ("notch, GHz", dip(1)),
    "best_match_ghz": ("best match, GHz", dip(0)),
    "best_isolation_ghz": ("best isolation, GHz", dip(3)),
    "cutoff_3db_ghz": ("-3 dB, GHz", lambda ghz, s: half_power(ghz, s)[0]),
    "centre_ghz": ("centre, GHz", lambda ghz, s: half_power(ghz, s)[:2].mean()),
}


def solve_timed(solver, layout, board, f, refine=1.0, exact_to=np.inf):
    """The result, and the CPU seconds of this process and its children."""
    before = sum(os.times()[:4])
    result = solver.simulate(layout, board, f, refine=refine, exact_to=exact_to, progress=lambda _: None)
    return result, sum(os.times()[:4]) - before


def check(path, solver, refine):
    """Print one row, and say whether the feature is within its limit."""
    case = json.loads(path.read_text())
    ghz = np.linspace(*case["band_ghz"], 11001)
    substrate = Substrate(case["substrate"]["er"], case["substrate"]["height"] * 1e-3, conductivity=np.inf)
    result, seconds = solve_timed(solver, Layout.from_json(case), Board(substrate), ghz * 1e9, refine)
    name = case["features"]["main"]
    label, measure = FEATURES[name]
    found, expected = measure(ghz, result.s), case["features"]["full_wave"][name]
    error = 100 * (found / expected - 1)
    f, s = Touchstone(next(path.parent.glob(f"{path.stem}.s?p"))).get_sparameter_arrays()
    trusted = f <= 10e9  # the band-pass reference had not rung down above this
    difference = abs(result.s[np.searchsorted(ghz, f[trusted] / 1e9 - 1e-6)] - s[trusted]).max()
    print(
        f"| `{path.stem}` | {label} | {expected:.4g} | {found:.4g} | {error:+.2f} % | {difference:.3f} "
        f"| {result.cells} | {seconds:.1f} s |",
        flush=True,
    )
    for warning in result.warnings:
        print(f"{path.stem}: {warning}", file=sys.stderr)
    return abs(error) <= (2 if case["vias"] else 1)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("cases", nargs="*")
    parser.add_argument("--refine", type=float, default=1.0)
    parser.add_argument("--solver", choices=SOLVERS, default="builtin")
    options = parser.parse_args()
    paths = [options.folder / f"{name}.json" for name in options.cases] or sorted(
        options.folder.glob("*.json")
    )
    if not paths or not all(path.exists() for path in paths):
        parser.error(f"no such cases in {options.folder}")
    os.environ.setdefault("OPTSYNTH_CACHE", "off")  # or there would be nothing to time
    print("| case | feature | reference | found | error | largest ΔS | cells | CPU |")
    print("|---" * 8 + "|")
    passed = [check(path, SOLVERS[options.solver], options.refine) for path in paths]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
