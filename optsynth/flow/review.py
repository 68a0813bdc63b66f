"""Judges one netlist as it stands: its goals on the dense grid, its layout by the rules, its models by range."""

from optsynth.flow.ferrite_phases import check_ferrite_phases
from optsynth.flow.housing import check_housing
from optsynth.goals.analysis import Analysis, SweptCircuit
from optsynth.goals.problem import DesignProblem
from optsynth.goals.verdict import Verdict
from optsynth.layout.checking import check_layout
from optsynth.layout.hazards import find_hazards
from optsynth.layout.layers import Violation
from optsynth.network.netlist import Netlist
from optsynth.network.validity import left_out, range_warnings
from optsynth.result import Result
from optsynth.spec.completion import describe_links, top_frequency
from optsynth.spec.model import Spec


def review(spec: Spec, netlist: Netlist, problem: DesignProblem, verdict: Verdict | None = None) -> Result:
    """`verdict` is that of this very netlist in this problem, where the search has already taken it."""
    design = spec.with_netlist(netlist)
    f = spec.sweep_hz()
    layout, violations = check_layout(netlist, problem)
    top = top_frequency(spec, problem)
    # The models have to hold wherever they are evaluated; the layout's hazards count only where it has to work.
    evaluated = (float(f[0]), max(top, float(f[-1])))
    warnings = design.warnings + range_warnings(netlist, problem.board, evaluated)
    if layout and problem.board:
        warnings += [*layout.warnings, *find_hazards(layout, netlist, problem.board, top)]
    housed = check_housing(spec.housing, layout, problem)
    missing = (Violation("data", cause) for cause in spec.missing_data)
    goals = (verdict or Analysis(netlist, problem).verdict()).goals
    return Result(
        spec=design,
        goals=goals,
        warnings=tuple(dict.fromkeys([*warnings, *housed.warnings])),
        violations=(
            *violations,
            *housed.violations,
            *missing,
            *check_ferrite_phases(netlist, problem, goals),
        ),
        notes=(*describe_links(spec, netlist), *housed.notes),
        left_out=tuple(left_out(netlist, problem.board)),
        netlist=netlist,
        problem=problem,
        layout=layout,
        swept=SweptCircuit(netlist, problem, f),
        request=spec,
    )
