"""Classical starts of couplers and dividers, analysed on the plain path with no search."""

import numpy as np

import optsynth
from optsynth.families.proposing import propose, sizes_of
from optsynth.goals.analysis import Analysis
from optsynth.goals.topology import Solution

F0 = 1e9
ANY_LINE = {"impedance": ["1 ohm", "10000 ohm"]}


def spec_of(circuit, goals, band=(1, 1), **more):
    edges = [f"{edge} GHz" for edge in band]
    return optsynth.Spec.model_validate(
        {"name": "t", "band": edges, "circuit": circuit, "goals": goals, **more}
    )


def window(measure, centre, unit="dB"):
    return {"measure": measure, "min": f"{centre - 0.5} {unit}", "max": f"{centre + 0.5} {unit}"}


def split_of(decibels):
    return [window("S21/S31", decibels)]


def ports_of(*resistances):
    return [f"{resistance} ohm" for resistance in resistances]


def proposed(spec, count=None):
    targets = spec.family.read_targets(spec.problem())
    return propose(spec.family, targets, sizes_of(spec.family, targets).guess if count is None else count, [])


def values_of(spec, count=None):
    return proposed(spec, count)[0].netlist.values


def s_of(spec, f=1.0, topology=None, **values):
    """Against the spec's ports, at these multiples of 1 GHz, with these variables changed."""
    netlist = (topology or proposed(spec)[0]).netlist
    assert set(values) <= set(netlist.values)
    s = Analysis(netlist.starting_at(values), spec.problem()).response(np.atleast_1d(f) * F0).s[:, :, 0]
    return s if np.ndim(f) else s[..., 0]


def failure_of(spec):
    topology = proposed(spec)[0]
    return " ".join(
        spec.family.explain_failure(
            spec.family.read_targets(spec.problem()), Solution(topology, topology.netlist.values, 2.0)
        )
    )


def db(s):
    return 20 * np.log10(np.abs(s) + 1e-300)


def vswr(s):
    return (1 + np.abs(s)) / (1 - np.abs(s))
