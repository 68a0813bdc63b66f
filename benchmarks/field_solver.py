"""Solves one designed layout of every family with both field solvers, and compares their results and CPU times.

    python benchmarks/field_solver.py [NAME ...]

The names are those of fullwave_families.py. Needs openEMS, which takes about 13 CPU minutes for all of them.
"""

import argparse
import os

import numpy as np
from fullwave_families import EXAMPLES, spec_named
from fullwave_reference import solve_timed

import optsynth
from optsynth.fullwave.comparison import frequency_shift
from optsynth.fullwave.fitting import in_bands
from optsynth.fullwave.measuring import measure, working_bands
from optsynth.fullwave.solvers import SOLVERS


class Timed:
    """A solver that adds up its CPU time."""

    def __init__(self, solver):
        self.solver, self.solved_substrate, self.seconds = solver, solver.solved_substrate, 0.0

    def simulate(self, layout, board, f, *, refine, exact_to, progress):
        result, seconds = solve_timed(self.solver, layout, board, f, refine, exact_to)
        self.seconds += seconds
        return result


def compare(name):
    """Prints one row, and gives the two times."""
    design = optsynth.design(spec_named(name), fullwave=False)
    solvers = [Timed(SOLVERS[which]) for which in ("builtin", "openems")]
    ours, theirs = (
        measure(solver, design.netlist, design.layout, design.problem, design.f, 1.0, lambda _: None)
        for solver in solvers
    )
    f = ours.f[in_bands(ours.f, working_bands(design.problem, design.f))]
    shift = frequency_shift(f, ours.model.s(f), lambda f: theirs.model.s(np.clip(f, *theirs.f[[0, -1]])))
    cells = [name, "none" if shift is None else f"{100 * shift:+.2f} %"]
    cells.append(f"{abs(ours.model.s(f) - theirs.model.s(f)).max():.3f}")
    cells += [f"{min(goal.scaled_margin for goal in run.verdict.goals):.1f}" for run in (ours, theirs)]
    cells += [f"{solver.seconds:.1f}" for solver in solvers]
    print("| " + " | ".join(cells) + " |", flush=True)
    return [solver.seconds for solver in solvers]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(EXAMPLES))
    names = parser.parse_args().names or EXAMPLES
    os.environ["OPTSYNTH_CACHE"] = "off"  # or there would be nothing to time
    print("| spec | shift from openEMS | ΔS | least margin, dB | in openEMS | CPU s | in openEMS |")
    print("|---" * 7 + "|")
    ours, theirs = np.sum([compare(name) for name in names], axis=0)
    print(f"\n{ours:.1f} CPU s against {theirs:.0f}: {theirs / ours:.0f} times as fast.")


if __name__ == "__main__":
    main()
