"""The footprints that the board adds: connectors, pads for a device or a supply, and mounting holes."""

from dataclasses import replace

import shapely
from shapely.ops import nearest_points

from optsynth.elements.kinds.supply import SUPPLY_PAD
from optsynth.errors import SpecError
from optsynth.layout.features import StripEnd
from optsynth.layout.geometry import Box, corners, pad_box
from optsynth.layout.regions import Region, grow
from optsynth.layout.text import format_mm
from optsynth.network.netlist import GROUND
from optsynth.pcb.items import Footprint, Pad, Part
from optsynth.pcb.launch import Launch
from optsynth.pcb.paths import Frame
from optsynth.pcb.references import CONNECTOR, HOLE
from optsynth.pcb.routing import HOLE_INSET
from optsynth.pcb.stack import BOTTOM, TOP
from optsynth.schematic.symbols import Symbol

_SCREW_HOLE, _SCREW_PAD = 3.2e-3, 5.6e-3  # for M3
_PAD_DEPTHS = (1e-3, 0.7e-3, 0.5e-3, 0.3e-3, 0.15e-3, 0.05e-3)
_PAD_WIDTHS = (1.0, 0.8, 0.5, 0.2)  # shares of the port's
_GROUND_PAD = 1.2e-3
_SNAPPING = 1e-8
_EXAMPLES_FIT = (1.4e-3, 1.75e-3)  # the boards that the SMA jacks which are named are made for


def connector_at(frame: Frame, launch: Launch, number: int, net: str, ground: str) -> Footprint:
    """Its origin is the middle of its pads, where a machine would put it."""
    connector, pad = launch.connector, launch.pad
    near, far = connector.ground_pads
    beside = launch.opening & shapely.box(near, 0.0, far, launch.half_width)
    inner = connector.opening if connector.is_reflowed else beside.bounds[3]
    outer = max(connector.half_width, inner + _GROUND_PAD) if connector.grips_edge else connector.half_width
    middle = (near + far) / 2
    signal = shapely.box(
        connector.start, -pad.width / 2, connector.start + launch.contact.pad_length, pad.width / 2
    )
    grounds = [shapely.box(near, inner, far, outer), shapely.box(near, -outer, far, -inner)]
    pads = [
        Pad(1, signal),
        *(Pad(2, box, side) for side in (TOP, BOTTOM)[: 1 + connector.grips_edge] for box in grounds),
    ]
    pads = [
        p._replace(shape=Frame(-middle, 0.0).place(p.shape), has_paste=connector.is_reflowed) for p in pads
    ]
    symbol = Symbol(
        f"{CONNECTOR}{number}", "connector", (net,), (connector.name,), common=ground, port=number
    )
    body = shapely.union_all([p.shape for p in pads]).envelope
    part = Part(describe_connector(launch)) if connector.is_bought else None
    return Footprint(
        symbol, connector.name, Frame(*frame.point(middle), frame.heading), tuple(pads), body, part=part
    )


def describe_connector(launch: Launch) -> str:
    contact, thickness = launch.contact, launch.stack.thickness
    if not launch.connector.grips_edge:
        return contact.description + f", such as {contact.example}" * bool(contact.example)
    example = f", such as {contact.example}" * (_EXAMPLES_FIT[0] <= thickness <= _EXAMPLES_FIT[1])
    pin = f"{contact.description} and at most {format_mm(contact.pad_length + launch.connector.start, 1)} mm long"
    return f"end-launch jack for a board of {format_mm(thickness, 2)} mm, with a {pin}{example}"


def pads_at(end: StripEnd, number: int, net: str, own: Region, ground: Region) -> Footprint:
    """An opening on the net's `own` copper at the port, and one on the nearest ground. They add no copper."""
    frame = Frame(end.x, end.y, end.heading)
    boxes = (
        shapely.box(0, -share * end.width / 2, depth, share * end.width / 2)
        for depth in _PAD_DEPTHS
        for share in _PAD_WIDTHS
    )
    covering = grow(own, _SNAPPING)
    signal = max((box for box in boxes if covering.covers(frame.place(box))), key=shapely.area, default=None)
    if signal is None:
        raise SpecError(f"port {number} has no copper to solder to: give it a `width`, or a line of its own")
    pads = Pad(1, signal), _ground_pad(frame, -_GROUND_PAD, _GROUND_PAD, ground)
    symbol = Symbol(f"{CONNECTOR}{number}", "connector", (net,), ("Pads",), common=GROUND, port=number)
    return Footprint(symbol, f"Port_{number}_pads", frame, pads)


def with_return(supply: Footprint, ground: Region) -> Footprint:
    """A supply's pad, which takes a wire and no part, with an opening on the nearest ground for the other wire."""
    voltage = supply.symbol.elements[0]["voltage"]
    symbol = replace(supply.symbol, glyph="connector", values=(f"{voltage:+g} V",), common=GROUND)
    pads = supply.pads[0]._replace(has_paste=False), _ground_pad(supply.frame, SUPPLY_PAD, SUPPLY_PAD, ground)
    return Footprint(symbol, f"Supply_{symbol.name}_pads", supply.frame, pads)


def _ground_pad(frame: Frame, along: float, side: float, ground: Region) -> Pad:
    """As near as can be to the point that lies `along` the frame."""
    room = grow(ground, -side / 2 - _SNAPPING)
    x, y = frame.measure(nearest_points(room, shapely.Point(frame.point(along)))[0].coords[0])
    return Pad(2, shapely.box(*pad_box((x, y, x, y), side / 2)))


def mounting_holes(box: Box) -> list[Footprint]:
    """Plated and grounded, in the four corners."""
    disc = shapely.Point(0, 0).buffer(_SCREW_PAD / 2)
    pad = Pad(1, disc, drill=_SCREW_HOLE)
    return [
        Footprint(
            Symbol(f"{HOLE}{n}", "hole", (GROUND,), ("M3",)), "Hole_M3", Frame(*centre), (pad,), disc.envelope
        )
        for n, centre in enumerate(corners(pad_box(box, -HOLE_INSET)), 1)
    ]
