"""Draws the whole board from its plan."""

from collections.abc import Sequence

import shapely

from optsynth.errors import SpecError
from optsynth.layout.features import Drill
from optsynth.layout.geometry import centre_of
from optsynth.layout.regions import Region, grow
from optsynth.network.netlist import GROUND, port_node
from optsynth.pcb.circuit import OVERLAP, CircuitCopper, split_circuit
from optsynth.pcb.coupons import Coupons
from optsynth.pcb.fittings import connector_at, mounting_holes, pads_at, with_return
from optsynth.pcb.ground import Stitcher, held_by, pour_ground, widen
from optsynth.pcb.items import COUPON_GROUND, NOTHING, Footprint, Pcb
from optsynth.pcb.legend import LARGE, SMALL, Legend
from optsynth.pcb.mask import DAM, open_window
from optsynth.pcb.planning import BoardPlan
from optsynth.pcb.references import is_supply
from optsynth.pcb.routing import launch_frame
from optsynth.pcb.stack import EDGE_CLEARANCE, TOP

_CORNER_RADIUS = 1e-3
_SNAPPING = 1e-8
_BETWEEN_WIRES = 0.5e-3
_TITLE_LENGTHS = (40, 24, 12, 7)


def assemble(plan: BoardPlan, coupons: Coupons | None = None) -> Pcb:
    stack, launch, layout = plan.stack, plan.launch, plan.layout
    circuit = split_circuit(plan.design.netlist, layout, plan.padded)
    lines = [(circuit.nets[port_node(lead.port)], lead.copper) for lead in plan.leads]
    mounts = [
        (lead.port, net, launch_frame(lead, launch)) for lead, (net, _) in zip(plan.leads, lines, strict=True)
    ]
    test_lines = coupons.lines if coupons else ()
    for number, coupon in enumerate(test_lines):
        net, first = f"@{coupon.name}", len(layout.ports) + 2 * number + 1
        lines.append((net, coupon.line))
        mounts += [(first + n, net, frame) for n, frame in enumerate(coupon.ends)]
    frames = [frame for _, _, frame in mounts]
    break_off = _rounded(_joined([shapely.box(*coupon.box) for coupon in test_lines]))
    boards = _rounded(shapely.box(*plan.box)) | break_off
    area = grow(boards, -EDGE_CLEARANCE - _SNAPPING)

    added = shapely.union_all([region for _, region in lines])
    ground = pour_ground(area, layout, added, launch, frames, stack)
    footprints = _with_returns(circuit.footprints, ground)
    for number, net, frame in mounts:
        footprints.append(
            connector_at(frame, launch, number, net, GROUND if number <= len(layout.ports) else COUPON_GROUND)
        )
    footprints += [_device_pads(plan, circuit, port, ground) for port in plan.padded]
    footprints += mounting_holes(plan.box)
    strips = [
        *circuit.strips,
        *_lead_strips(lines, [(net, f.place(launch.strip)) for _, net, f in mounts], circuit),
    ]

    bare = [c.line for c in test_lines] if stack.is_masked else [plan.circuit, added]
    window = open_window(shapely.union_all(bare), launch, frames, footprints, stack) & area
    soldered = shapely.union_all([footprint.soldered for footprint in footprints])
    dry = [f.soldered for f in footprints if any(pad.has_paste or pad.drill for pad in f.pads)]
    own = [via for via in layout.vias if shapely.contains_xy(ground | plan.circuit, via.x, via.y)]
    stitcher = Stitcher(
        ground, shapely.union_all(dry), stack, _clear_of(own, added, stack.via_land / 2 + stack.clearance)
    )
    for frame in frames:
        stitcher.beside_launch(launch, frame)
    stitcher.along_edges()

    signal = shapely.union_all([plan.circuit, *(region for _, region in strips)])
    holes = [widen(shapely.Point(via.x, via.y), via.diameter / 2) for via in stitcher.vias]
    covered = shapely.union_all(
        [window, soldered, widen(signal, DAM), *holes, *(f.frame.place(f.body) for f in footprints)]
    )
    legend = _write_legend(area - covered, plan, footprints, coupons)
    stitcher.across(legend)
    ground = held_by(stitcher.vias, ground, circuit.copper.get(GROUND, NOTHING))
    cut_outs = shapely.union_all([frame.place(launch.cut_out) for frame in frames])
    planes = {layer: area - cut_outs if n == 0 else area for n, layer in enumerate(stack.coppers[1:])}
    return Pcb(
        plan.design.spec.name,
        stack,
        boards | coupons.tabs if coupons else boards,
        tuple(footprints),
        tuple(strips),
        {TOP: ground, **planes},
        tuple(stitcher.vias),
        window,
        (widen(signal, stack.spacing) & area) - grow(ground, OVERLAP),
        legend,
        layout.wires,
        break_off,
        coupons.perforations if coupons else (),
    )


def _joined(regions: Sequence[Region]) -> Region:
    return (
        grow(shapely.union_all([grow(region, _SNAPPING) for region in regions]), -_SNAPPING)
        if regions
        else NOTHING
    )


def _rounded(region: Region) -> Region:
    return widen(grow(region, -_CORNER_RADIUS), _CORNER_RADIUS)


def _clear_of(vias: Sequence[Drill], lines: Region, distance: float) -> list[Drill]:
    """A coplanar design's fence may stand where a lead now runs."""
    return [via for via in vias if not shapely.dwithin(lines, shapely.Point(via.x, via.y), distance)]


def _lead_strips(
    lines: Sequence[tuple[str, Region]], launches: Sequence[tuple[str, Region]], circuit: CircuitCopper
) -> list[tuple[str, Region]]:
    """Each net's leads and launches as one piece, which reaches a little into the design's copper."""
    strips = []
    for net in dict.fromkeys(net for net, _ in lines):
        added = _joined([region for own, region in (*lines, *launches) if own == net])
        strips.append((net, _joined([added, grow(added, OVERLAP) & circuit.copper.get(net, NOTHING)])))
    return strips


def _with_returns(footprints: Sequence[Footprint], ground: Region) -> list[Footprint]:
    """Each supply gets a ground pad of its own."""
    found = []
    for footprint in footprints:
        if is_supply(footprint.symbol):
            footprint = with_return(footprint, ground)
            ground -= widen(footprint.soldered, _BETWEEN_WIRES)
        found.append(footprint)
    return found


def _device_pads(plan: BoardPlan, circuit: CircuitCopper, port: int, ground: Region) -> Footprint:
    net = circuit.nets[port_node(port)]
    others = shapely.union_all([region for other, region in circuit.copper.items() if other != net])
    own = circuit.copper.get(net, NOTHING) - widen(others, 0.99 * plan.stack.clearance)
    try:
        return pads_at(plan.layout.ports[port - 1], port, net, own, ground)
    except SpecError as error:
        raise plan.design.request.fault(str(error), "ports") from None


def _write_legend(
    room: Region, plan: BoardPlan, footprints: Sequence[Footprint], coupons: Coupons | None
) -> Region:
    """Each text stays on its own piece of the board."""
    pieces = [
        (plan.box, plan.design.spec.name),
        *((c.box, c.name) for c in (coupons.lines if coupons else ())),
    ]
    inks = []
    for box, name in pieces:
        legend = Legend(room & shapely.box(*box))
        for supply in (f for f in footprints if is_supply(f.symbol) and box == plan.box):
            for text, pad in zip((supply.value, "GND"), supply.pads, strict=True):
                legend.write(text, centre_of(supply.frame.place(pad.shape).bounds))
        for footprint in sorted(footprints, key=lambda footprint: not footprint.symbol.port):
            middle = footprint.frame.point(0.0)
            if (footprint.part or footprint.symbol.port) and shapely.contains_xy(shapely.box(*box), *middle):
                is_connector = bool(footprint.symbol.port) and not footprint.body.is_empty
                near = footprint.frame.point(plan.launch.length) if is_connector else middle
                legend.write(footprint.reference, near, may_turn=not footprint.symbol.port)
        top = centre_of(box)[0], box[3]
        titles = dict.fromkeys(
            (name if len(name) <= length else f"{name[: length - 1]}…", size)
            for length in _TITLE_LENGTHS
            for size in (LARGE, SMALL)
        )
        for title, size in titles:
            if legend.write(title, top, size):
                break
        inks.append(legend.ink)
    return shapely.union_all(inks)
