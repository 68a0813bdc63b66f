"""The circuit of a `cascade` or `netlist` spec, with all that it implies."""

from optsynth.circuit.builder import Circuit
from optsynth.circuit.completion import complete_cascade, complete_netlist
from optsynth.circuit.tabs import ports_without_tab, with_tabs
from optsynth.errors import SpecError
from optsynth.goals.problem import DesignProblem
from optsynth.network.netlist import Netlist
from optsynth.spec.model import Spec
from optsynth.spec.wiring import open_nodes

_UNKNOWN_FREQUENCY = 1e9  # sizes the chips of a circuit that is only made a JAX function


def netlist_of(spec: Spec) -> Netlist:
    netlist, problem = spec.netlist(), spec.problem()
    if netlist is None:
        raise spec.fault(
            "a family has no values yet: run 'optsynth design', and use the design.yaml that it writes",
            "circuit",
            "type",
        )
    if not spec.lacks_junctions:
        for number in ports_without_tab(netlist, problem.ports):
            cause = f"no line of this width meets p{number}; add one, or have it drawn with circuit.junctions: true"
            raise spec.fault(cause, "ports", number - 1, "width")
        return netlist
    netlist = with_tabs(netlist, problem.ports, problem.board, problem.limits)
    top = top_frequency(spec, problem)
    try:
        if spec.is_cascade:
            return complete_cascade(netlist, problem.board, problem.limits, top)
        return complete_netlist(netlist, problem.board, problem.limits, top or _UNKNOWN_FREQUENCY)
    except SpecError as error:
        raise spec.fault(str(error), "circuit", "elements") from None


def circuit_of(spec: Spec) -> Circuit:
    """As a circuit to build on. What it has is complete; junctions are put in where more is joined to it."""
    netlist = netlist_of(spec)
    circuit = Circuit.on(spec.problem().board, netlist)
    circuit.leave_open(*open_nodes(netlist))
    return circuit


def top_frequency(spec: Spec, problem: DesignProblem) -> float:
    """Of the range in which the circuit has to work."""
    band = spec.band_hz or spec.sweep.band
    tops = [goal.band[1] for goal in problem.goals if not goal.measure.is_stability]
    return max(tops, default=band[1] if band else max((goal.band[1] for goal in problem.goals), default=0.0))
