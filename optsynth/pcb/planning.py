"""Decides what a design needs round it: the stack-up, the launch, each port's lead, and the board's edges."""

import math
from dataclasses import dataclass

from optsynth.elements.measured import REFERENCE
from optsynth.errors import SpecError
from optsynth.layout.geometry import Box
from optsynth.layout.layers import Layout
from optsynth.layout.regions import Region, unite
from optsynth.network.antenna import antennas_of
from optsynth.pcb.connectors import Connector
from optsynth.pcb.escaping import escape
from optsynth.pcb.launch import Launch, design_launch
from optsynth.pcb.leads import Lead, compared_ports, lead_for, line_width, with_necks
from optsynth.pcb.routing import route
from optsynth.pcb.stack import Stack
from optsynth.phrases import format_names
from optsynth.result import Result

_LOWEST_CENTRE = 1e6
_REFUSED_LINES = {
    "stripline": "a stripline needs a via up to each connector, and there is no model of that transition",
    "cpw": "cpw has no ground plane to stitch its side grounds to, so they would float; design it as gcpw",
}


@dataclass(frozen=True)
class BoardPlan:
    """`equal` are the ports whose leads have one delay, and `shut_in` those that could not be led out.

    `band` spans the goals, and `centre` is the frequency at which the lines are sized.
    """

    design: Result
    layout: Layout
    circuit: Region
    launch: Launch
    leads: tuple[Lead, ...]
    box: Box
    equal: frozenset[int]
    shut_in: tuple[int, ...]
    band: tuple[float, float]
    centre: float

    @property
    def stack(self) -> Stack:
        return self.launch.stack

    @property
    def padded(self) -> list[int]:
        """The ports that end in pads on their own reference planes."""
        led = {lead.port for lead in self.leads}
        return [port for port in range(1, len(self.layout.ports) + 1) if port not in led]


def plan_board(design: Result, connector: Connector) -> BoardPlan:
    """Raises SpecError for a design that cannot be put on a board."""
    layout, stack = _checked(design)
    problem, circuit = design.problem, unite(piece.points for piece in layout.pieces)
    bands = [goal.band for goal in problem.goals if not goal.measure.is_stability]
    edges = [edge for band in bands for edge in band] or [float(design.f[0]), float(design.f[-1])]
    centre = max(sum(design.spec.band_hz or (bands[0] if bands else edges)) / 2, _LOWEST_CENTRE)
    width = line_width(REFERENCE, stack, centre)
    if width is None:
        raise design.request.fault(
            "no line of 50 ohm can be drawn on it, which the connectors need", "substrate"
        )
    ports = enumerate(zip(layout.ports, problem.ports, strict=True), 1)
    wanted = [lead for n, (end, port) in ports if (lead := lead_for(n, end, port, stack, centre))]
    width = next((lead.width for lead in wanted if math.isclose(lead.impedance, REFERENCE)), width)
    launch, escaped = design_launch(connector, stack, width), escape(wanted, circuit, stack)
    led = {lead.port for lead in escaped}
    equal = compared_ports(problem.goals) & led
    try:
        leads, box = route(escaped, circuit, launch, equal)
    except SpecError as error:
        raise design.request.fault(str(error), "circuit") from None
    return BoardPlan(
        design,
        layout,
        circuit,
        launch,
        tuple(with_necks(leads, circuit, stack.limits.min_gap)),
        box,
        frozenset(equal),
        tuple(lead.port for lead in wanted if lead.port not in led),
        (min(edges), max(edges)),
        centre,
    )


def _checked(design: Result) -> tuple[Layout, Stack]:
    spec, layout, board, limits = design.request, design.layout, design.problem.board, design.problem.limits
    if board is None or layout is None or spec.substrate is None:
        raise spec.fault(
            "a board needs one: this design has ideal lines. Add it and design again", "substrate"
        )
    if board.medium in _REFUSED_LINES:
        raise spec.fault(f"no board is drawn for it: {_REFUSED_LINES[board.medium]}", "substrate", "line")
    if antennas := antennas_of(design.netlist):
        cause = (
            f"no board is drawn for the antenna {antennas[0].name}, which a ground pour, a via fence or a near edge "
            "would detune. Place layout.kicad_mod or layout.gbr on a board of your own, with bare laminate over "
            "solid ground for a quarter of a wavelength round it"
        )
        raise spec.fault(cause, "circuit")
    if board.medium == "gcpw" and not limits.vias:
        raise spec.fault("the side grounds of gcpw would float without vias; allow them", "limits", "vias")
    if pucks := [e.name for e in design.netlist.elements if e.kind == "dielectric_resonator"]:
        cause = (
            "the board's ground would detune it. Put the layout's files into a board and housing of your own"
        )
        raise spec.fault(
            f"no board is drawn round a dielectric resonator ({format_names(pucks)}): {cause}", "circuit"
        )
    if bare := [e.name for e in design.netlist.resolved().elements if e.definition.shape(e) is None]:
        cause = "give a line its `width` and `length`, a chip its `package`, and a device its `footprint`. "
        cause += "A circulator or an isolator has one only as a `touchstone` element, with its maker's file"
        raise spec.fault(f"there is no copper for {format_names(bare)}: {cause}", "circuit")
    if layout.faults:
        raise spec.fault(f"its copper is not its circuit: {layout.faults[0].message}", "circuit")
    return layout, Stack.of(board, limits, spec.substrate.material)
