"""The Smith charts: the load as it is and as the source sees it through the circuit, and what a device sees."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from optsynth.goals.goal import Goal, Term
from optsynth.network.terminations import device_ports, resistance_of
from optsynth.report.charts import s_name, term_colours
from optsynth.report.circles import circle_charts
from optsynth.report.picture import DOTTED, FAILED, Curve, GoalCircle, Locus, Smith, choose_unit, nth_colour
from optsynth.report.smith_grid import reflection_of, smith_grid, smith_labels
from optsynth.report.tables import format_impedance
from optsynth.report.traces import Trace, inside, whole_span
from optsynth.spec.units import format_quantity

if TYPE_CHECKING:
    from optsynth.result import Result

_CENTRES = (1, 2, 5, 10, 25, 50, 100, 200, 500)  # ohms, for a chart round a device's impedance


def smith_charts(result: Result, traces: Sequence[Trace]) -> list[Smith]:
    presented = (presented_chart(result, traces, number - 1) for number in device_ports(result.problem.ports))
    return [smith_chart(result, traces), *presented, *circle_charts(result)]


def presented_chart(result: Result, traces: Sequence[Trace], port: int) -> Smith:
    """The impedance into the circuit at a device's port, from 0, on a chart with a plain resistance at its centre.

    There, as on a load-pull plot, a goal on the match is a circle round the impedance that is wanted.
    """
    whole, states = whole_span(result), result.netlist.states
    goals = [goal for goal in result.problem.goals if not goal.measure.is_stability]
    matches = _matches_at(port, goals)
    on_impedance = [goal for goal in goals if goal.measure.unit == "ohm" and goal.measure.term.row == port]
    bands = [goal.band for goal in [*matches, *on_impedance] or goals] or [result.spec.band_hz or whole]
    f_unit, f_size = choose_unit(whole[1], "Hz")
    middle = sum(bands[0]) / 2
    wanted = complex(result.problem.ports[port].impedance(np.array([middle]))[0]).conjugate()
    centre = min(_CENTRES, key=lambda ohms: abs(np.log(ohms / abs(wanted))))

    def locus(label: str, colour: str, trace: Trace, f: np.ndarray, z: np.ndarray, bold: np.ndarray) -> Locus:
        seen = reflection_of(z / centre)
        return Locus(Curve(label, trace.source, colour, trace.pen, seen.real, seen.imag), f / f_size, z, bold)

    # The wanted impedance comes first, so that its dot lies on top.
    label = f"wanted: {format_impedance(wanted)}"
    loci = [locus(label, FAILED, traces[0], np.array([middle]), np.array([wanted]), np.array([True]))]
    for trace in (trace for trace in traces if trace.pen != DOTTED):
        kept = inside(trace.response.f, [whole])
        f = trace.response.f[kept]
        for state in range(states):
            z, label = (
                trace.response.impedance(port, state)[kept],
                f"Z{port + 1}" + f"@{state + 1}" * (states > 1),
            )
            loci.append(locus(label, nth_colour(state), trace, f, z, inside(f, bands)))
    radii = _radii([goal for goal in matches if goal.band[0] <= middle <= goal.band[1]])
    circles = tuple(_match_circle(complex(reflection_of(wanted / centre)), radius) for radius in radii)
    note = f"Centre: {format_quantity(centre, 'ohm')}. Bold: the goals' bands."
    note += " Dashed: the goal." * bool(circles)
    return Smith(
        f"Presented to port {port + 1}", note, f_unit, tuple(loci), circles, smith_grid(), smith_labels()
    )


def smith_chart(result: Result, traces: Sequence[Trace]) -> Smith:
    """The reflection at one port, in power waves: (Z - Zs*) / (Z + Zs), so that the centre is a conjugate match.

    Between unlike terminations the load alone is shown too. The loci are bold in the bands of that port's match goals.
    """
    ports, states, whole = result.problem.ports, result.netlist.states, whole_span(result)
    resistances = [resistance_of(port) for port in ports]
    # A load on port 1 is looked at from the other side, where the chart's centre is a plain resistance.
    port = int(len(ports) == 2 and resistances[0] is None and resistances[1] is not None)
    goals = [goal for goal in result.problem.goals if not goal.measure.is_stability]
    matches = _matches_at(port, goals)
    bands = [goal.band for goal in matches or goals] or [result.spec.band_hz or whole]
    f_unit, f_size = choose_unit(whole[1], "Hz")
    colours = term_colours(result)

    def locus(label: str, colour: str, trace: Trace, reflection: np.ndarray | None) -> Locus:
        """Without a reflection, that of the other port's termination."""
        kept = inside(trace.response.f, [whole])
        f = trace.response.f[kept]
        source = ports[port].impedance(f)
        with np.errstate(all="ignore"):
            if reflection is None:
                load = ports[1 - port].impedance(f)
                seen = (load - source.conj()) / (load + source)
            else:
                seen = reflection[kept]
            z = (source.conj() + seen * source) / (1 - seen)
        curve = Curve(label, trace.source, colour, trace.pen, seen.real, seen.imag)
        return Locus(curve, f / f_size, z, inside(f, bands))

    loci = []
    transformed = len(ports) == 2 and (resistances[0] is None or resistances[0] != resistances[1])
    if transformed:
        loci.append(locus("load alone", FAILED, traces[0], None))
    for trace in traces:
        for term in (Term(port, port, state) for state in range(trace.response.s.shape[2])):
            label = s_name(term, states) + (", with the circuit" if transformed else "")
            loci.append(locus(label, colours.get(term, colours[Term(0, 0)]), trace, trace.response.s[term]))
    resistance = resistances[port]
    centre = "a conjugate match" if resistance is None else format_quantity(resistance, "ohm")
    circles = tuple(_match_circle(0j, radius) for radius in _radii(matches))
    note = f"Centre: {centre}. Bold: the band, rising from the dot."
    if circles:
        note += " Dashed: the goal."
    title = f"Seen from port {port + 1}"
    return Smith(title, note, f_unit, tuple(loci), circles, smith_grid(), smith_labels())


def _matches_at(port: int, goals: Sequence[Goal]) -> list[Goal]:
    return [
        goal
        for goal in goals
        if goal.measure.kind in ("magnitude", "vswr")
        and [(*term[:2], term.modes) for term in goal.measure.terms] == [(port, port, "ss")]
    ]


def _match_circle(wanted: complex, mismatch: float) -> GoalCircle:
    """All reflections Γ for which |Γ - wanted| / |1 - wanted* Γ| is the mismatch."""
    shrink = 1 - abs(mismatch * wanted) ** 2
    return GoalCircle(wanted * (1 - mismatch**2) / shrink, mismatch * (1 - abs(wanted) ** 2) / shrink)


def _radii(matches: Sequence[Goal]) -> tuple[float, ...]:
    """The reflections that these goals allow."""
    return tuple(sorted({10 ** (high / 20) for _, high in (g.decibels for g in matches) if high is not None}))
