"""`model.s` under `jit(vmap(...))`: beside scikit-rf and ParamRF, and against the size of the work."""

import os
import subprocess
from pathlib import Path

import jax
import numpy as np
import skrf
from in_skrf import s_by_hand, s_by_networks
from timing import header, row, timed

import optsynth
from optsynth.goals.analysis import Analysis
from optsynth.solver.cores import core_count
from optsynth.spec.completion import netlist_of

BOARDS, POINTS = 2048, 201
PEER_BOARDS = 16
PARAMRF_BOARDS = 256
FROM_PLAIN = 1e-6
FROM_PEER = 0.03  # their metal has no internal inductance, and its loss follows another formula
COUPLER = ("p1 a", "a p2", "p4 b", "b p3", "p1 p4", "a b", "p2 p3")


class Boards:
    """One circuit with every width and length drawn within 20 % of its start."""

    def __init__(self, widths, length, band, nodes=(), steps=False, boards=BOARDS, points=POINTS):
        def mm(start, low, high):
            return {"start": f"{start} mm", "min": f"{low} mm", "max": f"{high} mm"}

        lines = [{"kind": "line", "width": f"w{n}", "length": f"l{n}"} for n in range(len(widths))]
        for line, ends in zip(lines, nodes, strict=False):
            line["nodes"] = ends.split()
        variables = {f"w{n}": mm(width, 0.1, 5) for n, width in enumerate(widths)}
        variables |= {f"l{n}": mm(length, length / 4, 2 * length) for n in range(len(widths))}
        spec = optsynth.Spec.model_validate(
            {
                "band": [f"{edge} Hz" for edge in band],
                "substrate": {"material": "RO4350B", "height": "0.508 mm"},
                "models": {"discontinuities": steps},
                "circuit": {
                    "type": "netlist" if nodes else "cascade",
                    "variables": variables,
                    "elements": lines,
                },
            }
        )
        self.f, self.problem, self.netlist = np.linspace(*band, points), spec.problem(), netlist_of(spec)
        model, random = optsynth.model(spec), np.random.default_rng(0)
        self.values = {name: x * random.uniform(0.8, 1.2, boards) for name, x in model.variables.items()}
        jax.clear_caches()
        lowering = jax.jit(jax.vmap(lambda values: model.s(values, self.f))).lower
        self.compiling, sweep = timed(lambda: lowering(self.values).compile())
        self.seconds, s = timed(lambda: sweep(self.values).block_until_ready(), 7)
        self.each, self.s = self.seconds / boards, np.asarray(s)
        checked = np.linspace(0, boards - 1, 8).astype(int)
        self.error = max(
            abs(Analysis(self.board(n), self.problem).s(self.f) - self.s[n]).max() for n in checked
        )

    def board(self, index):
        return self.netlist.starting_at({name: x[index] for name, x in self.values.items()}).resolved()

    def in_skrf(self, solver):
        """Seconds per board, and S of the first few."""
        frequency, substrate = skrf.Frequency.from_f(self.f, unit="Hz"), self.problem.board.substrate
        netlists = [self.board(index) for index in range(PEER_BOARDS)]
        seconds, s = timed(lambda: [solver(netlist, substrate, frequency) for netlist in netlists], 3)
        return seconds / PEER_BOARDS, np.array(s)

    def in_paramrf(self, python, scratch):
        sizes = np.array(list(self.values.values()))[:, :PARAMRF_BOARDS]
        widths, lengths = (half.T for half in np.split(sizes, 2))
        given, found = scratch / "given.npz", scratch / "found.npz"
        np.savez(given, f=self.f, widths=widths, lengths=lengths, substrate=self.problem.board.substrate[:5])
        # Its linear solves wait on XLA's threads from within them, and hang for good if there are only two.
        environment = os.environ | {"PJRT_NPROC": str(core_count() + 16)}
        command = [python, Path(__file__).with_name("in_paramrf.py"), given, found]
        subprocess.run(command, check=True, env=environment, timeout=600)
        return dict(np.load(found))


def cascade(sections=8, length=9, band=(2e9, 8e9), **keys):
    return Boards(np.linspace(1.1, 2.6, sections), length, band, **keys)


def compare(circuits: list[str], paramrf: str | None, scratch: Path) -> bool:
    header("work", "by", "µs per board", "over optsynth's", "compile, s", "largest difference in S")
    checks = []

    def ours(name, boards):
        row(name, "optsynth", f"{boards.each * 1e6:.1f}", 1, f"{boards.compiling:.1f}", f"{boards.error:.0e}")
        checks.append(boards.error < FROM_PLAIN)
        return boards

    def peer(name, boards, each, s, compiling=""):
        error = abs(s - boards.s[: len(s)]).max()
        row("", name, f"{each * 1e6:.0f}", f"{each / boards.each:.0f}", compiling, f"{error:.0e}")
        checks.append(error < FROM_PEER)

    if "cascade" in circuits:
        boards = ours("8 sections, 2 to 8 GHz", cascade())
        peer("scikit-rf, `cascade_list`", boards, *boards.in_skrf(s_by_networks))
        peer("scikit-rf's lines, chained in NumPy", boards, *boards.in_skrf(s_by_hand))
        if paramrf:
            found = boards.in_paramrf(paramrf, scratch)
            for way, name in (("by_cascade", ", `Cascade`"), ("by_hand", "'s lines, chained in JAX")):
                each, compiling = found[f"{way} times"]
                peer(f"ParamRF {found['version']}{name}", boards, each, found[way], f"{compiling:.1f}")
        ours("the same with its 7 steps", cascade(steps=True))
        ours("8 sections of 150 mm", cascade(length=150))
    if "coupler" in circuits:
        widths = (1.7, 1.7, 1.7, 1.7, 0.2, 1.1, 0.2)
        boards = ours("three-branch coupler, 1.5 to 3.5 GHz", Boards(widths, 18, (1.5e9, 3.5e9), COUPLER))
        peer("scikit-rf, `Circuit`", boards, *boards.in_skrf(s_by_networks))
    return all(checks)


def scaling() -> bool:
    header("work", "ms", "times the first", "compile, s", "times the first")
    base, errors = cascade(), []
    for name, keys in (
        (f"{BOARDS} boards, 8 sections, {POINTS} frequencies", None),
        ("80 sections of the same length each", {"sections": 80}),
        ("80 sections of the same length in all", {"sections": 80, "length": 0.9}),
        (f"{10 * POINTS} frequencies", {"points": 10 * POINTS}),
        (f"{10 * BOARDS} boards", {"boards": 10 * BOARDS}),
    ):
        run = cascade(**keys) if keys else base
        times = (f"{run.seconds * 1e3:.0f}", f"{run.seconds / base.seconds:.1f}")
        row(name, *times, f"{run.compiling:.1f}", f"{run.compiling / base.compiling:.1f}")
        errors.append(run.error)
    return all(error < FROM_PLAIN for error in errors)
