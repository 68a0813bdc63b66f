"""All that is said of a board: to the fab, and to the engineer."""

from collections.abc import Iterator

import numpy as np

from optsynth.elements.measured import REFERENCE
from optsynth.elements.ranges import strip_warnings
from optsynth.goals.goal import Goal
from optsynth.goals.stage_loss import devices_in
from optsynth.goals.verdict import GoalResult
from optsynth.layout.text import format_mm, format_size, printable
from optsynth.network.netlist import port_node
from optsynth.pcb.coupons import Coupons
from optsynth.pcb.escaping import CLEAR_HEIGHTS, clearance_of
from optsynth.pcb.fittings import describe_connector
from optsynth.pcb.items import Pcb
from optsynth.pcb.planning import BoardPlan
from optsynth.pcb.references import is_supply
from optsynth.pcb.verdict import BoardVerdict
from optsynth.phrases import format_hertz, format_names
from optsynth.report.tables import format_goal
from optsynth.spec.units import format_quantity

GOAL_COLUMNS = ("goal", "band", "limit", "design", "at connectors", "at", "margin", "")

_CONNECTOR_REFLECTION = 0.025  # a VSWR of 1.05, which even a good connector may have
_POOR_LAUNCH, _BEST_LAUNCH = -18.0, -45.0  # dB; the model of a launch resolves no less than the second
_DEEPEST_HOLE = 10  # diameters


def goal_rows(plan: BoardPlan, verdict: BoardVerdict) -> list[tuple[str, ...]]:
    pairs = zip(map(format_goal, plan.design.goals), map(format_goal, verdict.goals), strict=True)
    return [(*row[:3], own.worst, *row[3:]) for own, row in pairs]


def state_verdict(plan: BoardPlan, verdict: BoardVerdict) -> str:
    if verdict.design_failure:
        return f"FAIL: the design itself fails, since {verdict.design_failure}."
    if missed := [goal.measure for goal in verdict.goals if not goal.passed]:
        return (
            f"FAIL: the design passes, but with the leads and launches it misses {format_names(missed)}. "
            "Design it again with that much more room."
        )
    if not verdict.goals:
        return "No goals to judge."
    return f"PASS at the connectors. The design is judged {plan.design.rests_on.text}, and the leads by line models."


def describe_order(pcb: Pcb) -> list[str]:
    stack, substrate = pcb.stack, pcb.stack.board.substrate
    laminate = f"{stack.material or 'a laminate'} with er {stack.er:g} and tand {float(substrate.tand):g}"
    heights = " + ".join(format_mm(height, 3) for height in stack.dielectrics)
    lines = [
        f"{format_size(pcb.size)}, {len(stack.coppers)} layers, {format_mm(stack.thickness, 2)} mm thick.",
        f"Dielectric: {heights} mm of {laminate}. Copper: {format_mm(stack.foil * 1e3, 1)} µm on each layer.",
    ]
    if stack.is_four_layer:
        lines.append(
            "The height from the top copper to the first plane must be as given; the core may be the nearest in stock."
        )
    lines += [
        f"Finest line {format_mm(stack.limits.min_width)} mm, finest gap {format_mm(stack.limits.min_gap)} mm, "
        f"smallest drill {format_mm(min(hole.diameter for hole in pcb.plated_holes))} mm.",
        "The strips lie under solder mask, as they were simulated."
        if stack.is_masked
        else "The strips are free of mask, as they were simulated. "
        "Finish: immersion silver or OSP, since nickel adds loss.",
        "Do not change widths, add copper, or put text on the strips. Keep the edges at the connectors free of tabs.",
    ]
    return lines + [f"The coupons stay attached by {len(pcb.perforations)} unplated holes."] * bool(
        pcb.perforations
    )


def describe_ports(plan: BoardPlan, verdict: BoardVerdict) -> Iterator[str]:
    fixture, launch, f = verdict.fixture, plan.launch, np.array([plan.centre])
    for lead in plan.leads:
        delay = format_quantity(lead.delay + fixture.launch_delay, "s", 3)
        loss = 10 * np.log10(fixture.loss(lead, f)[0])
        text = (
            f"J{lead.port}: {format_mm(lead.path.length, 2)} mm of {lead.impedance:.4g} ohm line and the launch: "
            f"{delay}, and {loss:.2f} dB at {format_hertz(plan.centre)}."
        )
        if lead.impedance != REFERENCE:
            text += (
                " The launch is of 50 ohm: extend the analyser's port through it, "
                f"{format_quantity(fixture.extension(lead), 's', 3)} "
                f"from the board's edge, and refer the result to {lead.impedance:.4g} ohm."
            )
        yield text
    for port in plan.padded:
        cause = "no lead can reach it" if port in plan.shut_in else "a lead would change what its load sees"
        text = f"J{port}: pads on the design's own reference plane, since {cause}. Solder the load there."
        chips = [
            e.name
            for e in plan.design.netlist.elements
            if e.definition.is_bought and port_node(port) in e.nodes
        ]
        yield text + f" It shares the pad of {format_names(chips)}; a port's `width` gives it a tab." * bool(
            chips
        )
    if plan.equal:
        yield (
            f"The leads of ports {format_names(map(str, sorted(plan.equal)), 16)} have the same delay, "
            "since goals compare them."
        )
    if plan.leads:
        cut = ", over a cut-out in the first plane" * (not launch.cut_out.is_empty)
        yield f"{launch.connector.name}: {describe_connector(launch)}."
        yield (
            f"Launch: a pad {format_mm(launch.pad.width, 3)} mm wide with slots of "
            f"{format_mm(launch.pad.slot, 3)} mm{cut}. "
            f"In its model it reflects at most {_reflection(plan, verdict):.0f} "
            f"dB up to {format_hertz(plan.band[1])}; "
            "the connector itself and its face at the edge are not simulated."
        )
        yield (
            "The goals count the leads' loss, mismatch and crosstalk. Their delay is taken off, "
            "as by a port extension."
        )


def describe_power(pcb: Pcb) -> list[str]:
    """From the most negative supply up, which is the order in which to switch them on."""
    supplies = sorted(
        (f for f in pcb.footprints if is_supply(f.symbol)), key=lambda f: f.symbol.elements[0]["voltage"]
    )
    lines = [
        f"{f.reference}: solder {f.value} to its pad, and the return to the pad marked GND." for f in supplies
    ]
    if len({f.value for f in supplies}) > 1:
        lines.append("Switch them on in this order, and off in the reverse.")
    return lines + [
        "A transistor's pad 1 is its base or gate, and pad 2 its collector or drain: check its data sheet."
    ] * bool(lines)


def describe_coupons(coupons: Coupons) -> list[str]:
    return ["Break the coupons off, measure both lines with the same sweep, and run:", coupons.command]


def find_warnings(plan: BoardPlan, verdict: BoardVerdict) -> Iterator[str]:
    """The design's own come first."""
    stack, connector = plan.stack, plan.launch.connector
    yield from plan.design.warnings
    netlist = plan.design.netlist
    if (devices := devices_in(netlist)) and not any(e.kind == "supply" for e in netlist.elements):
        yield (
            f"There is no supply pad, so this board cannot power {format_names(e.name for e in devices)} by itself. "
            "Design it with circuit.bias, or give the netlist its feeds and a `supply` element."
        )
    if housing := plan.design.spec.housing:
        yield (
            f"The design's housing is {format_size(housing.size)} inside, and this board was not drawn to fit it. "
            "A larger box resonates lower: analyse the design again with the size that you will use."
        )
    for warning in dict.fromkeys(
        strip_warnings([lead.width for lead in plan.leads], None, stack.board, plan.band[1])
    ):
        yield f"the leads: {warning}"
    if plan.leads and plan.band[1] > connector.believed_to:
        yield (
            f"The goals reach {format_hertz(plan.band[1])}, and this launch is believed to "
            f"{format_hertz(connector.believed_to)}. Expect more reflection above that."
        )
    if plan.leads and (reflection := _reflection(plan, verdict)) > _POOR_LAUNCH:
        yield (
            f"This connector cannot be matched on this stack-up: its launch reflects up to {reflection:.0f} dB. "
            "Another connector, or a dielectric of 0.5 to 0.8 mm with a low er, would do better."
        )
    led = {lead.port - 1 for lead in plan.leads}
    pairs = zip(plan.design.problem.goals, verdict.goals, strict=False)
    if close := [
        result.measure for goal, result in pairs if goal.measure.term.row in led and _is_close(goal, result)
    ]:
        yield f"A connector's own reflection, even at a VSWR of 1.05, could use up the margin of {format_names(close)}."
    wanted = CLEAR_HEIGHTS * stack.height
    if near := [
        lead.port
        for lead in plan.leads
        if clearance_of(lead, plan.circuit, wanted) < 0.9 * wanted and not stack.slot
    ]:
        yield (
            f"The leads of ports {format_names(map(str, near))} pass close to the circuit, "
            "and that coupling is not simulated."
        )
    if plan.shut_in:
        yield f"The circuit shuts in ports {format_names(map(str, plan.shut_in))}, so they have pads and no connector."
    if not stack.limits.vias:
        yield "limits.vias is false, and the circuit has none; but the launches and the top ground need them."
    if stack.thickness > _DEEPEST_HOLE * stack.limits.via_diameter:
        yield f"The vias are over {_DEEPEST_HOLE} times as deep as wide, which few fabs can plate."
    if stack.board.substrate.cover is not None:
        yield "The design was simulated under a lid, and so are the leads. It is yours to add."


def _reflection(plan: BoardPlan, verdict: BoardVerdict) -> float:
    """The launch's worst in the goals' bands, in dB."""
    reflections = np.abs(verdict.fixture.launch_s(np.linspace(*plan.band, 41))[:, 1, 1])
    return float(20 * np.log10(max(reflections.max(), 10 ** (_BEST_LAUNCH / 20))))


def _is_close(goal: Goal, result: GoalResult) -> bool:
    term, limit = goal.measure.term, goal.decibels[1] if goal.measure.kind in ("magnitude", "vswr") else None
    if limit is None or goal.measure.over or term.row != term.column or not result.passed:
        return False
    worst = (
        (result.worst - 1) / (result.worst + 1)
        if goal.measure.kind == "vswr"
        else 10 ** (-abs(result.worst) / 20)
    )
    return bool(10 ** (limit / 20) - worst < _CONNECTOR_REFLECTION)


def format_notes(name: str, sections: dict[str, list[str]]) -> str:
    """As plain text, with a heading for each section that has lines."""
    parts = (
        f"{title}\n" + "".join(f"  {printable(line, len(line))}\n" for line in lines)
        for title, lines in sections.items()
        if lines
    )
    return "\n".join([f"{printable(name)}\n", *parts])


def format_table(rows: list[tuple[str, ...]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
