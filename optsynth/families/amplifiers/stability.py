"""Whether a finished amplifier can oscillate, judged over all of its device's data whatever the goals ask."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optsynth.elements.measured import REFERENCE, Measured
from optsynth.families.amplifiers.stabilisers import DEVICE
from optsynth.families.amplifiers.synthesis import input_reflection
from optsynth.goals.analysis import Analysis
from optsynth.goals.goal import Goal, parse_measure
from optsynth.goals.problem import DesignProblem
from optsynth.network.netlist import Netlist, port_node
from optsynth.network.terminations import Fixed

_POINTS = 1500


def stability_goal(files: Sequence[Measured]) -> Goal:
    """Unconditional stability wherever all of these files have data."""
    top = min(data.span[1] for data in files)
    return Goal(parse_measure("mu"), (max(top * 1e-5, *(data.span[0] for data in files)), top), min=1.0)


def stability_warnings(netlist: Netlist, problem: DesignProblem) -> list[str]:
    device = next(e for e in netlist.elements if e.name == DEVICE)
    stable = stability_goal([e["file"] for e in netlist.elements if e.kind == "touchstone"])
    span = stable.band
    band = f"[{span[0] / 1e6:.10g} MHz, {span[1] / 1e6:.10g} MHz]"
    found = []
    if span != stability_goal([device["file"]]).band:
        found.append(f"Stability is checked over {band} only: the parts' files cover less than the device's.")
    alone = replace(problem, goals=(stable,), custom_goals=())
    (mu,) = Analysis(netlist, alone).verdict().goals
    if not mu.passed:
        asked = any(
            goal.measure.kind == "mu" and (goal.min or 0) >= 1 and goal.band[0] <= mu.at <= goal.band[1]
            for goal in problem.goals
        )
        found.append(
            f"The amplifier is NOT unconditionally stable: mu falls to {mu.worst:.4g} at {mu.at / 1e6:.5g} MHz, "
            "so some source or load can make it oscillate."
            + f" Add the goal {{measure: mu, min: 1, band: {band}}}."
            * (not asked)
        )
    if (at := _oscillation(netlist, device.nodes, device["file"], alone, span)) is not None:
        found.append(
            f"The device is likely to oscillate near {at / 1e6:.4g} MHz even between 50 ohm ports, whatever mu "
            "says: a wave between its input and the input network returns in phase and larger."
        )
    return found


def _oscillation(
    netlist: Netlist,
    nodes: tuple[str, ...],
    device: Measured,
    problem: DesignProblem,
    span: tuple[float, float],
) -> float | None:
    """Where the loop gain at the device's input passes the real axis beyond 1. Loss outside can hide that from mu."""
    leads = (
        replace(e, name=f"{DEVICE}{n}", kind="resistor", nodes=(node, port_node(3 + n)), keys={"value": 0.0})
        for e in netlist.elements
        if e.name == DEVICE
        for n, node in enumerate(nodes)
    )
    rest = replace(netlist, elements=(*(e for e in netlist.elements if e.name != DEVICE), *leads))
    f = np.union1d(np.geomspace(*span, _POINTS), np.linspace(*span, _POINTS))
    around = Analysis(rest, replace(problem, ports=(Fixed(REFERENCE),) * 4, goals=(), residual=None)).s(f)
    loop = around[:, 2, 2] * input_reflection(device.at(f), around[:, 3, 3])
    crosses = (loop.imag[:-1] * loop.imag[1:] <= 0) & (np.minimum(loop.real[:-1], loop.real[1:]) >= 1)
    return float(f[crosses.argmax()]) if crosses.any() else None
