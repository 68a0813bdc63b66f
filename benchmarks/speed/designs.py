"""The same designs by scikit-rf with SciPy.

The peers are handed the topology that optsynth chose, with its bounds and its classical starting values. They
choose no size, model no junction, snap no value and draw nothing. Each stops at optsynth's margin.
"""

import contextlib
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import skrf
from in_skrf import KINDS, s_by_networks
from scipy.optimize import differential_evolution, minimize
from timing import header, row, timed

import optsynth
from optsynth.goals.analysis import Analysis
from optsynth.goals.measures import complex_error, criterion_of
from optsynth.goals.response import SolveOptions, conditions_at, terminate
from optsynth.optimise.grid import search_grid
from optsynth.optimise.space import Space

SAME_MARGIN = 0.1  # dB
FROM_PEER = 0.03  # in S, as for the sweeps


class Stop(Exception):
    pass


class Peer:
    def __init__(self, result, patience):
        self.problem, self.netlist, self.patience = result.problem, result.start, patience
        self.space = Space.of(self.netlist.variables, len(self.netlist.variables))
        self.start = self.space.place(list(self.netlist.values.values()))
        self.margin = min(goal.scaled_margin for goal in result.goals)
        self.loads = self._loads_at(search_grid(self.problem.goals, len(self.start)))
        self._dense = self._loads_at(np.concatenate([np.linspace(*g.band, 201) for g in self.problem.goals]))

    def s(self, u, frequency):
        netlist = self.netlist.starting_at(self.space.read(self.netlist.variables, u)).resolved()
        return s_by_networks(netlist, self.problem.board and self.problem.board.substrate, frequency)

    def _loads_at(self, f):
        f, options, goals = np.unique(f), SolveOptions(), self.problem.goals
        conditions, frequency = (
            conditions_at(f, options, self.problem.ports),
            skrf.Frequency.from_f(f, unit="Hz"),
        )
        criteria = [(criterion_of(goal), (f >= goal.band[0]) & (f <= goal.band[1])) for goal in goals]

        def loads(u):
            response = terminate(np.moveaxis(self.s(u, frequency), 0, -1), conditions, options)
            return np.concatenate(
                [abs(complex_error(*criterion, response))[inside] for criterion, inside in criteria]
            )

        return loads

    def race(self, search):
        """The seconds that it took, and the margin on a dense grid of the best design that it saw."""
        best, began = (np.inf, self.start), time.perf_counter()

        def loads(u):
            nonlocal best
            found = self.loads(u)
            best = min(best, (found.max(), u.copy()), key=lambda entry: entry[0])
            if _margin(best[0]) > self.margin - SAME_MARGIN or time.perf_counter() - began > self.patience:
                raise Stop
            return found

        with contextlib.suppress(Stop):
            search(loads, self.start)
        return time.perf_counter() - began, _margin(self._dense(best[1]).max())


def _margin(load):
    return -20 * np.log10(load)


def slsqp(loads, start):
    """The minimax problem, with Jacobians by finite differences."""
    scale, aim = loads(start).max(), np.eye(1 + len(start))[0]
    minimize(
        lambda x: x[0],
        np.append(1.0, start),
        jac=lambda x: aim,
        method="SLSQP",
        bounds=[(0, None)] + [(0, 1)] * len(start),
        constraints={"type": "ineq", "fun": lambda x: x[0] - loads(x[1:]) / scale},
        options={"maxiter": 500, "ftol": 1e-7},
    )


def evolution(loads, start):
    differential_evolution(
        lambda u: loads(u).max(), [(0, 1)] * len(start), x0=start, rng=0, tol=1e-4, polish=False
    )


def compare(specs: list[Path], patience: float) -> bool:
    header("spec", "optsynth, repeated", "SLSQP", "differential evolution", "largest difference in S")
    checks = []
    for path in specs:
        spec = optsynth.load(path)
        optsynth.design(spec, fullwave=False)
        seconds, result = timed(lambda: optsynth.design(spec, fullwave=False), 2)  # noqa: B023
        if any(e.kind not in KINDS for e in result.start.elements):
            row(path.stem, f"{seconds:.2f} s", "no model", "no model", "")
            continue
        peer, cells = Peer(result, patience), []
        for search in (slsqp, evolution):
            took, margin = peer.race(search)
            stopped = "stopped at " if took > patience else ""
            cells.append(f"{stopped}{took:.2f} s, {took / seconds:.1f}×, {margin:.2f} dB")
        error = _difference(peer)
        row(path.stem, f"{seconds:.2f} s, {peer.margin:.2f} dB", *cells, f"{error:.0e}")
        checks.append(error < FROM_PEER)
    return all(checks)


def _difference(peer):
    """At the start, between the peer's S and optsynth's with ideal junctions."""
    problem, f = peer.problem, np.unique(search_grid(peer.problem.goals, 8))
    ideal = replace(problem, board=problem.board and replace(problem.board, discontinuities=False))
    return abs(
        Analysis(peer.netlist, ideal).s(f) - peer.s(peer.start, skrf.Frequency.from_f(f, unit="Hz"))
    ).max()
