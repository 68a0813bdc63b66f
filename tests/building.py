"""Short ways to write circuits and specs in tests."""

import numpy as np

import optsynth
from optsynth.elements.measured import Measured
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import DesignProblem
from optsynth.network.limits import resolve_limits
from optsynth.network.netlist import Element, Netlist
from optsynth.network.terminations import Fixed

F0 = 1e9


def element(kind, nodes, name=None, **keys):
    return Element(name or f"{kind}_{nodes.replace(' ', '_')}", kind, tuple(nodes.split()), keys)


def ideal(nodes, impedance=50.0, angle=90.0, **keys):
    kind = "stub" if "end" in keys else "line"
    return element(kind, nodes, impedance=impedance, angle=angle, at=F0, **keys)


def analysis(elements, board=None, ports=None, goals=()):
    netlist = elements if isinstance(elements, Netlist) else Netlist(tuple(elements))
    ports = tuple(Fixed(z) for z in ports or [50] * netlist.ports)
    return Analysis(
        netlist, DesignProblem(board, ports, tuple(goals), resolve_limits({}, board, (F0, F0), [50]))
    )


def s_of(elements, f, board=None):
    return analysis(elements, board).s(np.atleast_1d(np.asarray(f, dtype=float)))


def constant_block(s, noise=None):
    return Measured("block", np.array([0.0, 1e11]), np.array([s, s], dtype=complex), noise)


def spec_of(**keys):
    return optsynth.Spec.model_validate(keys)
