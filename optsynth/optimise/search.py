"""What all steps of one search share: its problem, its settings, and the shapes that it has compiled."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from optsynth.elements.measured import Measured
from optsynth.goals.analysis import Analysis
from optsynth.goals.goal import Goal
from optsynth.goals.problem import DesignProblem
from optsynth.goals.topology import Solution, Topology
from optsynth.optimise.descent import Descent, Point, Start
from optsynth.optimise.grid import search_grid
from optsynth.optimise.lanes import Lane, RunLanes, run_lanes
from optsynth.optimise.packing import Objective, PackedProblem, pack_problem
from optsynth.optimise.settings import SearchSettings
from optsynth.solver.program import ReducedCircuit, Shape, covering, rounded_up

# Coupled strips take longer to compile than to search. This room holds a filter of order 4 also once a field solver's
# fit has told its elements apart, so that its search, its correction and other such filters share one executable.
_LEAST_USES = 4
_LEAST_AROUND_SECTIONS = {
    "=section strips": 8,
    "inputs": 6,
    "operations": 24,
    "constraints": 16,
    "strips": 8,
    "uses line": 12,
    "branches 0": 6,
    "runs": 12,
    "run length": 6,
}
# Resonators may be open at one order and shorted at the next, and the two are to share one executable.
_LEAST_AROUND_RESONATORS = {"branches 0": 6, "operations": 2}


class Search:
    """Circuits are padded to the largest shape of their group so far, so that they share one executable.

    `run` is where the descents go: a batch gathers those of many searches.
    """

    def __init__(self, problem: DesignProblem, settings: SearchSettings, run: RunLanes = run_lanes) -> None:
        self.problem = problem
        self.settings = settings
        self.descent = Descent(Objective.of(problem), settings.descent)
        self._run = run
        self._shapes: dict[Hashable, Shape] = {}

    def with_goals(self, goals: Sequence[Goal]) -> "Search":
        """A search for these goals as well."""
        return self.with_problem(replace(self.problem, goals=(*self.problem.goals, *goals)))

    def with_problem(self, problem: DesignProblem) -> "Search":
        return Search(problem, self.settings, self._run)

    def admit(self, topology: Topology) -> ReducedCircuit:
        """Its circuit, with room made for it. Admit all that are to share an executable before packing any."""
        circuit = self.problem.reduce(topology.netlist, topology.constraints)
        constraints = self.settings.explore.least_constraints if self.problem.board else 0
        group = group_of(circuit)
        known = self._shapes.get(group, {"inputs": 1, "constraints": constraints})
        self._shapes[group] = rounded_up(covering(known, circuit.shape, _least_room(circuit.shape)))
        return circuit

    def first_grid(self, circuit: ReducedCircuit) -> np.ndarray:
        return search_grid(self.problem.goals, self._shapes[group_of(circuit)]["inputs"])

    def pack(self, circuit: ReducedCircuit, f: np.ndarray) -> PackedProblem:
        return pack_problem(circuit, self._shapes[group_of(circuit)], self.problem, f)

    def descend(self, lanes: Sequence[Lane]) -> list[Point]:
        return self._run(self.descent, lanes)

    def judge(self, topology: Topology, values: Mapping[str, float]) -> Solution:
        """With the dense verdict, which shares no fast path with the search."""
        verdict = Analysis(topology.netlist.starting_at(values), self.problem).verdict()
        return Solution(topology, values, verdict.error_ratio, verdict=verdict)


def start_at(topology: Topology, packed: PackedProblem, values: Mapping[str, float]) -> Start:
    u = packed.space.place([values[variable.name] for variable in topology.netlist.variables])
    return Start(u, lower=np.zeros_like(u), upper=(packed.space.extent > 0).astype(float))


def _least_room(shape: Shape) -> Shape:
    if "=sections" not in shape:
        return _LEAST_AROUND_RESONATORS if "resonators" in shape else {}
    return {key: _LEAST_USES for key in shape if key.startswith("uses ")} | _LEAST_AROUND_SECTIONS


def group_of(circuit: ReducedCircuit) -> Hashable:
    """Circuits of one group can be padded to one shape at little cost."""
    block_ports = sum(block.ports if isinstance(block, Measured) else len(block) for block in circuit.blocks)
    return block_ports, circuit.formulas, circuit.shape["steps"] > 0, circuit.shape.get("=sections", 0)
