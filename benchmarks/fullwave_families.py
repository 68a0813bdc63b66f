"""Simulates one designed example of every microstrip family and style, and says how far its circuit model is off.

python benchmarks/fullwave_families.py [NAME ...] [--output DIR]

The names are those of specs/ and family_specs/. A design that is already in DIR is not made again. Needs openEMS.
"""

import argparse
import contextlib
from pathlib import Path

from ruamel.yaml import YAML

import optsynth

HERE = Path(__file__).resolve().parent
EXAMPLES = {
    "transformer": "transformer",
    "taper-klopfenstein": "taper",
    "match-double-stub": "match, stubs",
    "match-library": "match, lumped",
    "amplifier-printed": "amplifier",
    "branchline": "branchline",
    "ring-balun": "ring, classic",
    "ring-modified-10db": "ring, modified",
    "coupled-monitor-fr4": "coupled_line",
    "lange-6db-ptfe": "lange",
    "wilkinson": "wilkinson",
    "resistive-fr4": "resistive_divider",
    "attenuator-6db-pi": "attenuator",
    "bias": "bias, stubs",
    "bias-wideband-lumped": "bias, lumped",
    "phase-shifter-11-no-vias": "phase_shifter, loaded",
    "phase-shifter-90-switched": "phase_shifter, switched",
    "lowpass": "lowpass, stepped",
    "lowpass-wifi-harmonics": "lowpass, stubs",
    "lowpass-2m-transmitter": "lowpass, lumped",
    "highpass-c-band": "highpass, stubs",
    "highpass-fm-reject": "highpass, lumped",
    "bandpass": "bandpass, coupled",
    "bandpass-octave-stubs": "bandpass, stubs",
    "bandpass-x-band-gaps": "bandpass, capacitive",
    "bandpass-if-70-mhz": "bandpass, lumped",
    "bandstop-wide-stubs": "bandstop, stubs",
    "bandstop-wifi-coupled": "bandstop, coupled",
    "bandstop-gps-capacitive": "bandstop, capacitive",
    "bandstop-fm-trap": "bandstop, lumped",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(EXAMPLES))
    parser.add_argument("--output", type=Path, help="keep each design's files here")
    arguments = parser.parse_args()
    print(
        "| family, style | spec | shift | ΔS | least margin, dB: model | full-wave |\n|---|---|---|---|---|---|"
    )
    for name in arguments.names or EXAMPLES:
        folder = arguments.output and arguments.output / name
        kept = folder and folder / "design.yaml"
        result = optsynth.verify(kept if kept and kept.exists() else spec_named(name), solver="openems")
        solved = result.fullwave
        shift = "none" if solved.shift is None else f"{100 * solved.shift:+.1f} %"
        model, full = (
            min(goal.scaled_margin for goal in goals) for goals in (solved.circuit_goals, result.goals)
        )
        print(
            f"| {EXAMPLES.get(name, '')} | {name} | {shift} | {solved.difference:.3f} | {model:.1f} | {full:.1f} |",
            flush=True,
        )
        if folder and not kept.exists():
            result.save(folder)


def spec_named(name: str) -> optsynth.Spec:
    if (path := HERE.parent / "specs" / f"{name}.yaml").exists():
        return optsynth.load(path)
    with contextlib.chdir(HERE / "family_specs"):
        documents = (data for path in Path().glob("*.yaml") for data in YAML(typ="safe").load_all(path))
        return optsynth.Spec.model_validate(next(data for data in documents if data["name"] == name))


if __name__ == "__main__":
    main()
