"""Holds the interdigital capacitor and the meander inductor to the planar field solver.

python benchmarks/printed_parts.py [--count 20] [--seed 6] [--feed 50]

The sizes are drawn at random from the models' ranges, on five boards in turn. Each part lies between two feeds, with
its steps. Its value is that of the series arm of the whole two-port, less the feeds, where the part is short. S is
compared up to the frequency at which its range ends.
"""

import argparse
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

import optsynth
from optsynth.lines.base import C0

BOARDS: dict[str, dict[str, Any]] = {
    "FR-4, 1.6 mm": {"er": 4.4, "tand": 0.02, "height": 1.6e-3},
    "RO4350B, 0.508 mm": {"er": 3.66, "tand": 0.0037, "height": 0.508e-3},
    "alumina, 0.635 mm": {"er": 9.9, "tand": 1e-4, "height": 0.635e-3, "metal": {"thickness": 5e-6}},
    "duroid, 0.787 mm, mask": {"er": 2.2, "tand": 0.0009, "height": 0.787e-3, "mask": True},
    "stripline, 1.524 mm": {"er": 3.55, "tand": 0.0027, "height": 1.524e-3, "line": "stripline"},
}
MOST_VALUE_ERROR, MOST_S_ERROR = 0.1, 0.1
MOST_MASKED_ERROR = 0.15  # of a capacitor, as its warning says
THICKEST = 0.02  # of a wavelength: the solver's own limit for 0.4 % in phase


class Comparison(NamedTuple):
    """Values are in farads or henries."""

    modelled: float
    solved: float
    s_error: float


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20, help="parts of each kind")
    parser.add_argument(
        "--seed", type=int, default=6, help="the models' constants and ranges were set from 0 to 5"
    )
    parser.add_argument("--feed", type=float, default=50.0, help="impedance of the feeds, in ohms")
    arguments = parser.parse_args()
    holds = True
    for kind, unit in (("interdigital_capacitor", 1e-12), ("meander_inductor", 1e-9)):
        print(f"\n{kind}\n\n| board | strips | w, gap, length, mm | pF or nH: solver | model | largest ΔS |")
        print("|---|---|---|---|---|---|")
        errors = []
        for name, part in draw_parts(kind, arguments.count, arguments.seed):
            found = compare(part, BOARDS[name], arguments.feed)
            errors.append((found.modelled / found.solved - 1, found.s_error))
            is_masked = "fingers" in part and "mask" in BOARDS[name]
            most = MOST_MASKED_ERROR if is_masked else MOST_VALUE_ERROR
            holds &= abs(errors[-1][0]) < most and found.s_error < MOST_S_ERROR
            sizes = ", ".join(f"{1e3 * part[key]:.2f}" for key in ("width", "gap", "length"))
            figures = f"{found.solved / unit:.3g} | {100 * errors[-1][0]:+.1f} % | {found.s_error:.3f}"
            print(f"| {name} | {strips_of(part)} | {sizes} | {figures} |", flush=True)
        (value, s), (usual_value, usual_s) = np.abs(errors).max(axis=0), np.median(np.abs(errors), axis=0)
        print(
            f"\nworst {100 * value:.1f} % and {s:.3f} in S; median {100 * usual_value:.1f} % and {usual_s:.3f}"
        )
    return 0 if holds else 1


def draw_parts(kind: str, count: int, seed: int) -> Iterator[tuple[str, dict[str, Any]]]:
    rng = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    for number in range(count):
        name = list(BOARDS)[number % len(BOARDS)]
        thinnest = 0.05e-3 if "metal" in BOARDS[name] else 0.12e-3
        width = between(thinnest, 1.5 * min(depth_of(BOARDS[name]), 0.6e-3))
        gap = max(width * between(0.4, 3), thinnest)
        size = {"fingers": round(between(2, 12))} if "capacitor" in kind else {"turns": round(between(1, 5))}
        length = (width + gap) * between(3, 20)
        if "fingers" in size:
            gap = min(gap, 1.5 * depth_of(BOARDS[name]))
            length = max(length, 5 * depth_of(BOARDS[name]) / (size["fingers"] - 1))
        yield name, {"kind": kind, "width": width, "gap": gap, "length": length, **size}


def depth_of(board: dict[str, Any]) -> float:
    return board["height"] / (2 if "line" in board else 1)


def strips_of(part: dict[str, Any]) -> int:
    return part.get("fingers") or 2 * part["turns"]


def spec_of(part: dict[str, Any], board: dict[str, Any], impedance: float = 50.0) -> optsynth.Spec:
    across = strips_of(part) * (part["width"] + part["gap"])
    unfolded = across + strips_of(part) * (part["width"] + part["length"])
    wavelength = max(8 * part["length"], 16 * across) if "fingers" in part else unfolded / 0.35
    top = min(C0 / (wavelength * board["er"] ** 0.5), THICKEST * C0 / board["height"])
    on = optsynth.Spec.of({"type": "cascade", "elements": [part]}, substrate=board, band=top).problem().board
    width = optsynth.lines.width_for(on.medium, impedance, on.substrate, top)
    feed = {"kind": "line", "width": width, "length": 3 * depth_of(board)}
    circuit = {"type": "cascade", "elements": [feed, part, feed]}
    return optsynth.Spec.of(circuit, substrate=board, sweep={"band": (top / 10, top), "points": 19})


def compare(part: dict[str, Any], board: dict[str, Any], impedance: float = 50.0) -> Comparison:
    result = optsynth.analyze(spec_of(part, board, impedance))
    on = result.problem.board
    solved = optsynth.solve_layout(result.layout.to_json(), on.substrate, result.f, line=on.medium).s
    return Comparison(*(value_of(result, s) for s in (result.s, solved)), np.abs(result.s - solved).max())


def value_of(result: optsynth.Result, s: np.ndarray) -> float:
    on, feed, f = result.problem.board, result.netlist.elements[0], result.f[0]
    z0, gamma = getattr(optsynth.lines, on.medium)(on.substrate, feed["width"], f)
    reactance = optsynth.conversions.s_to_abcd(s[0])[0, 1].imag - 2 * (z0 * gamma).imag * feed["length"]
    return (reactance if reactance > 0 else -1 / reactance) / (2 * np.pi * f)


if __name__ == "__main__":
    sys.exit(main())
