"""Whether a finished amplifier can oscillate, judged over all of its device's data whatever the goals ask."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optsynth.elements.measured import REFERENCE, Measured
from optsynth.elements.sampling import gaps, stretches
from optsynth.families.amplifiers.cascade import Cascade, Sweep
from optsynth.families.amplifiers.drawing import DEVICE, StageName
from optsynth.families.amplifiers.powering import loop_closers
from optsynth.families.amplifiers.synthesis import input_reflection
from optsynth.families.amplifiers.tuning import wide_grid
from optsynth.goals.analysis import Analysis
from optsynth.goals.goal import Goal, parse_measure
from optsynth.goals.problem import DesignProblem
from optsynth.goals.stability import rollett
from optsynth.goals.stage_loss import around_device
from optsynth.network.netlist import Netlist
from optsynth.network.terminations import Fixed
from optsynth.phrases import format_hertz

_POINTS = 1500  # on a linear and on a logarithmic scale each, at which the loop gain is followed
_GROUND_ERROR = 0.3e-3  # metres: about how well a file says where on the lead its ground was
_LOWEST = 1e-5  # of the top frequency: at 0 Hz itself, a coil or a capacitor makes mu exactly 1


def stability_goals(files: Sequence[Measured]) -> tuple[Goal, ...]:
    """Unconditional stability wherever all of these files have data: a goal for each stretch between gaps."""
    top = min(data.span[1] for data in files)
    span = max(top * _LOWEST, *(data.span[0] for data in files)), top
    holes = [gap for data in files for gap in gaps(data.f, data.s, span)]
    return tuple(Goal(parse_measure("mu"), band, min=1.0) for band in stretches(span, holes))


def loop_goals(files: Sequence[Measured]) -> tuple[Goal, ...]:
    """No oscillation inside the amplifier either, over the same bands."""
    return tuple(Goal("loop_gain", goal.band, max=1.0) for goal in stability_goals(files))


def stability_warnings(netlist: Netlist, problem: DesignProblem, name: str = DEVICE) -> list[str]:
    """`name` is that of the first device. Only a bare one has no goal on its loop gain, and gets a warning on that."""
    device = next(e for e in netlist.elements if e.name == name)
    stable = stability_goals([e["file"] for e in netlist.elements if e.kind == "touchstone"])
    bands = [goal.band for goal in stable]
    checked = f"Stability is checked over {' and '.join(map(_typed, bands))} only"
    found = []
    if bands != [goal.band for goal in stability_goals([device["file"]])]:
        found.append(f"{checked}: the parts' files cover less than the device's.")
    elif len(bands) > 1:
        found.append(f"{checked}: the device's file has gaps too wide to interpolate.")
    alone = replace(problem, goals=stable, custom_goals=())
    mu = min(Analysis(netlist, alone).verdict().goals, key=lambda goal: goal.margin)
    if not mu.passed:
        asked = any(
            goal.measure.kind == "mu" and (goal.min or 0) >= 1 and goal.band[0] <= mu.at <= goal.band[1]
            for goal in problem.goals
        )
        advice = "" if asked else f" Add the goal {{measure: mu, min: 1, band: {_typed(mu.band)}}}."
        found.append(
            f"The amplifier is NOT unconditionally stable: mu falls to {mu.worst:.4g} at {format_hertz(mu.at)}, "
            f"so some source or load can make it oscillate.{advice}"
        )
    oscillations = (_oscillation(netlist, device["file"], alone, band) for band in bands if name == DEVICE)
    if (at := next(filter(None, oscillations), None)) is not None:
        found.append(
            f"The device is likely to oscillate near {format_hertz(at)} even between 50 ohm ports, whatever mu "
            "says: a wave between its input and the input network returns in phase and larger."
        )
    return found


def describe_reserve(
    netlist: Netlist, problem: DesignProblem, device: Measured, names: Sequence[StageName]
) -> str:
    """K of the whole, and of each stage."""
    f = _across_data(device)
    whole = rollett(np.moveaxis(Analysis(netlist, problem).s(f), 0, -1)).min()
    each = " and ".join(
        f"{k:.3g} for {name}" for name, k in _stage_factors(netlist, problem, f, names).items()
    )
    text = f"Over the device's data, K is at least {whole:.3g}. Without the matching, a stage's own is at least {each}."
    if loop_closers(netlist):
        text += " Behind a DC block, mu tends to 1 at low frequencies, however stable the amplifier is."
    return text


def stage_warnings(
    netlist: Netlist, problem: DesignProblem, device: Measured, names: Sequence[StageName]
) -> list[str]:
    return [
        f"The stage of {name} is not unconditionally stable by itself, with a K of {k:.3g}. The verdict on stability "
        "holds for this very matching: analyse it again after any change there."
        for name, k in _stage_factors(netlist, problem, _across_data(device), names).items()
        if k < 1
    ]


def _across_data(device: Measured) -> np.ndarray:
    return np.concatenate([wide_grid(goal.band, _POINTS) for goal in stability_goals([device])])


def _stage_factors(
    netlist: Netlist, problem: DesignProblem, f: np.ndarray, names: Sequence[StageName]
) -> dict[str, float]:
    """The least K of each stage, by its device's name."""
    cascade = Cascade(
        netlist, Sweep(problem.board, f), loop_closers(netlist), [name.core(netlist) for name in names]
    )
    stages = cascade.solve(np.array([list(netlist.values.values())])).stages
    return {name.device: float(rollett(s).min()) for name, s in zip(names, stages, strict=True)}


def grounding_warnings(netlist: Netlist, problem: DesignProblem) -> list[str]:
    """For a design that is stable only while its devices' ground inductance is just what the model says."""
    alone = replace(problem, goals=tuple(g for g in problem.goals if g.measure.is_stability), custom_goals=())

    def is_stable(change: float) -> bool:
        elements = (
            e.with_keys(ground_lead=e["ground_lead"] + change) if e["footprint"] else e
            for e in netlist.elements
        )
        verdict = Analysis(replace(netlist, elements=tuple(elements)), alone).verdict()
        return verdict.passed

    ways = [way for way, sign in (("longer", 1), ("shorter", -1)) if not is_stable(sign * _GROUND_ERROR)]
    if not ways or not is_stable(0.0):
        return []
    return [
        "Stability rests on the ground inductance: it is lost if the way from the common leads to the ground is "
        f"{1e3 * _GROUND_ERROR:g} mm {' or '.join(ways)}. Add a goal such as {{measure: k, min: 1.2}} over its band."
    ]


def _typed(band: tuple[float, float]) -> str:
    """As a spec takes it, to all its digits: a rounded edge could fall outside the files' data."""
    return f"[{band[0] / 1e6:.10g} MHz, {band[1] / 1e6:.10g} MHz]"


def _oscillation(
    netlist: Netlist, device: Measured, problem: DesignProblem, span: tuple[float, float]
) -> float | None:
    """Where the loop gain at the device's input passes the real axis beyond 1. Loss outside can hide that from mu."""
    f = np.union1d(np.geomspace(*span, _POINTS), np.linspace(*span, _POINTS))
    around = around_device(netlist, DEVICE, replace(problem, ports=(Fixed(REFERENCE),) * 2)).s(f)
    loop = around[:, 2, 2] * input_reflection(device.at(f), around[:, 3, 3])
    crosses = (loop.imag[:-1] * loop.imag[1:] <= 0) & (np.minimum(loop.real[:-1], loop.real[1:]) >= 1)
    return float(f[crosses.argmax()]) if crosses.any() else None
