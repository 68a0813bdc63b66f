"""Corrects three designs by space mapping, and fails unless each then passes with its centre or cut-off in place.

python benchmarks/fullwave_correction.py [NAME ...] [--output DIR]

"In place" is within 0.5 % of where the design on the circuit model has it.
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np

import optsynth

MOST_ERROR = 0.005


def edges(f: np.ndarray, s: np.ndarray) -> list[float]:
    """Where S21 first falls 3 dB below its peak, on each side that it does."""
    level = 20 * np.log10(np.abs(s[:, 1, 0]))
    peak, limit = level.argmax(), level.max() - 3
    found = []
    for side in (slice(peak, None, -1), slice(peak, None)):
        if (below := level[side] < limit).any():
            n = below.argmax()
            found.append(np.interp(limit, level[side][[n, n - 1]], f[side][[n, n - 1]]))
    return found


def best_isolation(f: np.ndarray, s: np.ndarray) -> float:
    return f[np.abs(s[:, 3, 0]).argmin()]


CASES = {
    "branchline": (
        ("best isolation", best_isolation),
        {
            "band": ["2.32 GHz", "2.48 GHz"],
            "substrate": {"material": "FR4", "height": "1.6 mm"},
            "circuit": {"type": "branchline", "sections": 1},
            "goals": [{"use": "hybrid"}],
            "sweep": {"band": ["2 GHz", "2.8 GHz"], "points": 1601},
        },
    ),
    "lowpass": (
        ("cut-off", lambda f, s: edges(f, s)[-1]),
        {
            "substrate": {"er": 2.5, "tand": 0.001, "height": "1.58 mm"},
            "circuit": {"type": "lowpass", "style": "stepped"},
            "goals": [
                {"measure": "S11", "max": "-18 dB", "band": ["0.1 GHz", "2 GHz"]},
                {"measure": "S21", "max": "-25 dB", "band": ["3.2 GHz", "5.5 GHz"]},
            ],
            "limits": {"min_width": "0.3 mm", "max_width": "15 mm"},
        },
    ),
    "bandpass": (
        ("centre", lambda f, s: np.mean(edges(f, s))),
        {
            "substrate": {"material": "RO4350B", "height": "0.508 mm"},
            "circuit": {"type": "bandpass", "style": "coupled"},
            "goals": [
                {"measure": "S11", "max": "-15 dB", "band": ["5.7 GHz", "5.9 GHz"]},
                {"measure": "S21", "min": "-3.5 dB", "band": ["5.7 GHz", "5.9 GHz"]},
                {"measure": "S21", "max": "-25 dB", "band": ["4.5 GHz", "5.3 GHz"]},
                {"measure": "S21", "max": "-25 dB", "band": ["6.3 GHz", "7 GHz"]},
            ],
            "sweep": {"band": ["4.5 GHz", "7 GHz"], "points": 1001},
        },
    ),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(CASES))
    parser.add_argument("--output", type=Path, help="keep each design's files here")
    arguments = parser.parse_args()
    print(
        "| circuit | feature, GHz | error before | after | least margin of each run, dB | verdict | seconds |"
    )
    print("|---|---|---|---|---|---|---|")
    verdicts = [correct(name, arguments.output) for name in arguments.names or CASES]
    return 0 if all(verdicts) else 1


def correct(name: str, output: Path | None) -> bool:
    (feature, find), data = CASES[name]
    spec = optsynth.Spec.model_validate({"name": name, **data})
    began = time.perf_counter()
    after = optsynth.design(spec)
    seconds = time.perf_counter() - began
    modelled = optsynth.design(spec, fullwave=False)
    before = optsynth.verify(modelled.spec)
    wanted = find(modelled.f, modelled.s)
    errors = [find(result.fullwave.f, result.fullwave.s) / wanted - 1 for result in (before, after)]
    good = after.passed and abs(errors[1]) <= MOST_ERROR
    margins = ", ".join(f"{margin:.2f}" for margin in after.fullwave.margins)
    print(
        f"| {after.label} | {feature} {wanted / 1e9:.3f} | {100 * errors[0]:+.2f} % | {100 * errors[1]:+.2f} % "
        f"| {margins} | {'pass' if good else 'FAIL'} "
        f"| {seconds:.0f}, of which {after.fullwave.seconds:.0f} in the solver |",
        flush=True,
    )
    if output:
        before.save(output / f"{name}-before")
        after.save(output / name)
    return good


if __name__ == "__main__":
    sys.exit(main())
