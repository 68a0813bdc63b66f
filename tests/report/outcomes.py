"""Outcomes to report on, made without a search."""

from dataclasses import replace

import numpy as np

from optsynth.families.proposing import propose, sizes_of
from optsynth.flow.review import review
from optsynth.fullwave.comparison import FullWave
from optsynth.goals.analysis import Analysis
from optsynth.goals.correction import Correction, DielectricOffset
from optsynth.goals.measures import values
from optsynth.result import Basis
from optsynth.spec.completion import netlist_of
from optsynth.spec.examples import examples
from optsynth.tolerance.factors import Tolerance
from optsynth.tolerance.interval import Share
from optsynth.tolerance.sensitivity import Corner, Influence
from optsynth.tolerance.study import YieldStudy

EXAMPLES = {name: path for name, path in examples().items() if "\ncircuit:" in path.read_text("utf-8")}
QUARTER_WAVE = {"kind": "line", "impedance": "70.7106781 ohm", "angle": "90 deg", "at": "1 GHz"}
TRANSFORMER = {
    "band": ["0.9 GHz", "1.1 GHz"],
    "ports": ["50 ohm", "100 ohm"],
    "circuit": {"type": "cascade", "elements": [QUARTER_WAVE]},
    "goals": [{"measure": "S11", "max": "-20 dB"}],
}
ODD = {
    "no-goals": {**TRANSFORMER, "goals": []},
    "one-frequency": {**TRANSFORMER, "band": "1.05 GHz", "sweep": {"band": "1.05 GHz"}},
    "goal-beyond-sweep": {**TRANSFORMER, "sweep": {"band": ["1 GHz", "3 GHz"], "points": 5}},
    "from-dc": {**TRANSFORMER, "band": ["0 Hz", "2 GHz"]},
    "one-port": {
        "band": ["0.1 GHz", "3 GHz"],
        "circuit": {
            "type": "netlist",
            "elements": [{**QUARTER_WAVE, "kind": "stub", "end": "short", "nodes": ["p1"]}],
        },
    },
    "no-transmission": {
        **TRANSFORMER,
        "circuit": {"type": "cascade", "elements": [{"kind": "capacitor", "value": 0}]},
        "goals": [
            {"measure": "vswr(1)", "max": 2},
            {"measure": "S21", "min": "-1 dB"},
            {"measure": "group_delay(S21)", "max": "1 ns"},
            {"measure": "noise_figure", "max": "1 dB"},
        ],
    },
    "every-measure": {
        **TRANSFORMER,
        "ports": ["40+10j ohm", {"parallel": ["100 ohm", "0.5 pF"]}],
        "circuit": {"type": "cascade", "elements": [QUARTER_WAVE, {"kind": "resistor", "value": "5 ohm"}]},
        "goals": [
            {"measure": "vswr(1)", "max": 1.2},
            {"measure": "return_loss(2)", "min": "10 dB"},
            {"measure": "insertion_loss(2,1)", "max": "1 dB"},
            {"measure": "S11/S21", "max": "-10 dB"},
            {"measure": "phase(S21)", "min": "-130 deg", "max": "-70 deg"},
            {"measure": "group_delay(S21)", "max": "0.4 ns"},
            {"measure": "noise_figure", "max": "1 dB", "band": "1 GHz"},
            {"measure": "mu", "min": 0.99, "band": ["0.1 GHz", "5 GHz"]},
        ],
    },
}


def classical(spec, stretch=1.0):
    """The family's first proposal. Its `start` has every variable times `stretch`."""
    problem, family = spec.problem(), spec.family
    if family:
        targets = spec.family.read_targets(problem)
        sizes = sizes_of(family, targets)
        count = sizes.guess or sizes.options[min(2, len(sizes.options) - 1)]
        topology = propose(family, targets, count, [])[0]
        netlist, label = topology.netlist, topology.label
    else:
        netlist, label = netlist_of(spec), ""
    start = netlist.starting_at({name: value * stretch for name, value in netlist.values.items()})
    return replace(review(spec, netlist, problem), start=start, label=label, seed=0)


def with_fullwave(result, shift=-0.03):
    """As if a field solver had found the model's response, moved in frequency."""
    analysis, f = Analysis(result.netlist, result.problem), np.linspace(result.f[0], result.f[-1], 301)
    states = range(1, result.netlist.states + 1)
    residual = np.array([analysis.s(f / (1 + shift), state) - analysis.s(f, state) for state in states])
    problem = replace(
        result.problem, correction=Correction({}, DielectricOffset(), f, residual.transpose(2, 3, 0, 1))
    )
    corrected = Analysis(result.netlist, problem)
    return replace(
        result,
        problem=problem,
        goals=corrected.verdict().goals,
        fullwave=FullWave(f, corrected.s(f), result.goals, shift, 0.1, 50_000, 9.0, "openems"),
        rests_on=Basis("field", "in full-wave simulation"),
    )


def with_study(result):
    """A made-up yield study, whose percentiles lie 1 apart around the nominal response."""
    response, goals = Analysis(result.netlist, result.problem).response(result.f), result.problem.goals
    study = YieldStudy(
        0.9996,
        (0.99, 0.9999),
        5000,
        tuple((goal, Share(0.95, (0.94, 0.96))) for goal in goals),
        (Influence("etch", 0.75, 0.999), Influence("parts: C1", 0.25, 0.9)),
        Corner({"etch": -20e-6, "parts: C1": 0.05}, "S11", -1.5),
        result.f,
        {goal.measure.text: values(goal, response) + np.arange(-2.0, 3)[:, None] for goal in goals},
        Share(0.8, (0.79, 0.81)),
        Share(0.9996, (0.99, 0.9999)),
    )
    tolerances = {"etch": Tolerance(20e-6, False), "parts": Tolerance(0.05, True, "uniform")}
    return replace(result, yield_study=study, spec=result.spec.model_copy(update={"tolerances": tolerances}))
