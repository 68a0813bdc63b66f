"""Holds the generic chips against makers' Touchstone files to which they were not fitted: the tables of docs/parts.md.

python -m benchmarks.generic_parts FOLDER

FOLDER holds a subfolder for each of the series named below, with the makers' own file names.
"""

import re
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import skrf

import optsynth
from optsynth.elements.chip_catalogue import CATALOGUE
from optsynth.elements.kinds.chips import generic_impedance
from optsynth.goals.analysis import Analysis
from optsynth.network.netlist import Element
from optsynth.spec.sources import Sources

BOARD = {"material": "FR-4", "height": "0.8 mm"}
SERIES = [
    ("murata_0402", "capacitor", "0402"),
    ("murata_0402", "inductor", "0402"),
    ("murata_lqp15mn", "inductor", "0402"),
    ("murata_lqg15hh", "inductor", "0402"),
    ("coilcraft_0603ct", "inductor", "0603"),
]
FILTERS = {
    "928 MHz low-pass": ("lowpass", ["863 MHz", "928 MHz"], ["1726 MHz", "2784 MHz"], "35 dB"),
    "450 MHz low-pass": ("lowpass", ["420 MHz", "450 MHz"], ["840 MHz", "1350 MHz"], "35 dB"),
    "1.5 GHz high-pass": ("highpass", ["1500 MHz", "2000 MHz"], ["100 MHz", "900 MHz"], "30 dB"),
}


def read_kit(*folders):
    """The files by kind, and by the value in their names."""
    kit = {"inductor": {}, "capacitor": {}}
    for path in (path for folder in folders for path in sorted(folder.glob("*.s2p"))):
        if coil := re.match(r"(?:LQ\w{5}|0603CT_)(\d+)N(\d?)", path.name):
            kit["inductor"][float(f"{coil[1]}.{coil[2]}0e-9")] = path
        elif (code := re.match(r"GJM\d{4}C1[EH](\w{3})", path.name)) and "R" in code[1]:
            kit["capacitor"][float(code[1].replace("R", ".") + "e-12")] = path
        elif code:
            kit["capacitor"][float(f"{code[1][:2]}e{int(code[1][2]) - 12}")] = path
    return kit


def compare(path, kind, package, value, f):
    """The generic part's reactance over the file's, and the Q of each, at one frequency."""
    made = skrf.Network(path)
    z = np.interp(f, made.f, made.a[:, 0, 1])
    element = Element("x", kind, ("a", "b"), {"value": value, "package": package})
    (own,) = generic_impedance(element, np.array([f]))
    return own.imag / z.imag, abs(own.imag) / own.real, abs(z.imag) / z.real


def design_filter(name, package, **keys):
    shape, passband, stopband, rejection = FILTERS[name]
    spec = optsynth.Spec.of(
        {"type": shape, "style": "lumped", **keys},
        substrate=BOARD,
        components={"package": package, "series": "E12"},
        goals=[{"use": shape, "passband": passband, "stopband": stopband, "rejection": rejection}],
    )
    return optsynth.design(spec, fullwave=False)


def fixed_filter(model, height):
    """A fifth-order low-pass of the one coil and the one capacitor that Murata's 0402 files give."""
    keys = {"package": "0402", "model": model}
    shunt = {"kind": "capacitor", "value": "5.3 pF", "shunt": True, **keys}
    coil = {"kind": "inductor", "value": "16 nH", **keys}
    link = {"kind": "line", "width": "0.6 mm", "length": "0.4 mm"}
    elements = [link, shunt, link, coil, link, shunt, shunt, link, coil, link, shunt, link]
    goals = [
        {"measure": "S11", "max": "-15 dB", "band": ["100 MHz", "450 MHz"]},
        {"measure": "S21", "min": "-1 dB", "band": ["100 MHz", "450 MHz"]},
        {"measure": "S21", "max": "-25 dB", "band": ["1 GHz", "1.1 GHz"]},
        {"measure": "S21", "max": "-40 dB", "band": ["1.5 GHz", "3 GHz"]},
        {"measure": "S21", "max": "-30 dB", "band": ["3 GHz", "4.5 GHz"]},
    ]
    spec = optsynth.Spec.of(
        {"type": "cascade", "elements": elements}, substrate={**BOARD, "height": height}, goals=goals
    )
    return optsynth.analyze(spec)


def rebuild(result, kit):
    """The goals of a design with each part as the kit's file of the nearest value. Other kinds stay generic."""

    def swap(e):
        if not (files := kit.get(e.kind)):
            return e
        nearest = min(files, key=lambda value: abs(np.log(value / e["value"])))
        copper = {key: e[key] for key in ("package", "via", "direction") if e[key]}
        return Element(e.name, "touchstone", e.nodes, {"file": Sources().measured(files[nearest]), **copper})

    drawn = result.netlist.resolved()
    return Analysis(replace(drawn, elements=tuple(map(swap, drawn.elements))), result.problem).verdict().goals


def print_parts(folder):
    print(
        "| series | parts | GHz | reactance, generic over maker's | Q, generic | Q, maker's |\n"
        + "|---" * 6
        + "|"
    )
    for series, kind, package in SERIES:
        files = read_kit(folder / series)[kind]
        for f in (0.9e9, 2.4e9):
            # Nearer to its resonance a coil is warned of.
            usable = [v for v in files if kind == "capacitor" or f < CATALOGUE[package].self_resonance(v) / 2]
            ratios, own, made = np.array([compare(files[v], kind, package, v, f) for v in usable]).T
            spread = f"{np.median(ratios):.2f} ({ratios.min():.2f} to {ratios.max():.2f})"
            print(
                f"| {series}, {kind} | {len(usable)} | {f / 1e9:g} | {spread} | {np.median(own):.0f} "
                f"| {np.median(made):.0f} |"
            )


def print_filters(folder):
    def row(name, parts, before, after):
        columns = (", ".join(f"{goal.worst:.1f}" for goal in goals) for goals in (before, after))
        print(f"| {name} | {parts} | {' | '.join(columns)} | {min(goal.margin for goal in after):.1f} |")

    print("\n| filter | rebuilt from | designed, dB | rebuilt, dB | least margin, dB |\n" + "|---" * 5 + "|")
    for height, model in product(("0.25 mm", "0.8 mm"), ("generic", "ideal")):
        result = fixed_filter(model, height)
        row(
            f"fixed, {model} 0402 on {height}",
            "murata_0402",
            result.goals,
            rebuild(result, read_kit(folder / "murata_0402")),
        )
    for name in FILTERS:
        for package, coils in (("0402", "murata_lqp15mn"), ("0603", "coilcraft_0603ct")):
            result = design_filter(name, package)
            for series in ([coils], [coils, "murata_gjm0225"]):
                kit = read_kit(*(folder / one for one in series))
                row(f"{name}, {package}", ", ".join(series), result.goals, rebuild(result, kit))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print_parts(Path(sys.argv[1]))
    print_filters(Path(sys.argv[1]))
