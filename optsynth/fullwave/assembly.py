"""A design taken apart into the copper that the solver sees and all else, and put together again."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from optsynth.elements.blocks import block_matrix
from optsynth.elements.kinds.chips import generic_impedance, replaced_strip
from optsynth.elements.measured import REFERENCE, Measured, series_impedance
from optsynth.elements.packages import PACKAGES
from optsynth.errors import SpecError
from optsynth.layout.features import StripEnd
from optsynth.layout.layers import DRILLS, PARTS, PORTS, TOP_COPPER, WIRES, Layout
from optsynth.layout.plan import Plan, plan_of
from optsynth.lines.guides import GUIDES
from optsynth.lines.planar import MEDIA
from optsynth.network.board import Board
from optsynth.network.components import stock_of
from optsynth.network.netlist import GROUND, Element, Netlist
from optsynth.phrases import format_names

_LIKE_A_CHIP = 0.15  # the most by which a file's S may differ from that of a series impedance


class Island(NamedTuple):
    """Copper that is solved as one. Its ports are at `nodes`, and then across the gaps of `layout.parts`."""

    layout: Layout
    nodes: tuple[str, ...]


class Assembly(NamedTuple):
    """`chips` bridge a gap in the copper. `blocks` cut it into islands, and stay with the circuit model."""

    islands: tuple[Island, ...]
    chips: tuple[Element, ...]
    blocks: tuple[Element, ...]


def take_apart(netlist: Netlist, layout: Layout, f: np.ndarray) -> Assembly:
    """`f` are the frequencies that matter. Raises SpecError for a circuit whose layout is not yet a board."""
    plan = plan_of(netlist)
    elements = plan.graph.elements
    _refuse_ideal(plan, has_side_grounds=bool(layout.pour))
    cutting = {n for n, e in enumerate(elements) if plan.shapes[n].space or not _bridges(e, f)}
    if len(cutting) == len(elements) or not layout.pieces:
        raise SpecError("there is no copper to simulate: give the parts a `package`, or add lines")
    chips = tuple(e for n, e in enumerate(elements) if plan.shapes[n].chip and n not in cutting)
    if not cutting:
        return Assembly((Island(layout, tuple(plan.graph.ports)),), chips, ())
    terminals = dict(zip(plan.graph.ports, layout.ports, strict=True)) | _cut_ends(plan, cutting)
    islands = [_island(plan, layout, members, terminals) for members in _groups(plan, cutting)]
    for device in (e for e in elements if e["footprint"]):
        # The solver's feeds to its pins would lie side by side, and their coupling would pass for feedback.
        if any(len(set(device.nodes) & set(island.nodes)) > 1 for island in islands):
            raise SpecError(f"a loop joins pins of {device.name}, which lie too close for the solver to feed")
    return Assembly(
        tuple(island for island in islands if island.nodes),
        chips,
        tuple(elements[n] for n in sorted(cutting)),
    )


def put_together(assembly: Assembly, f: np.ndarray, solved: Sequence[np.ndarray], on: Board) -> Netlist:
    """The circuit with each island as a block whose S is the solver's."""
    elements = list(assembly.blocks)
    for number, (island, s) in enumerate(zip(assembly.islands, solved, strict=True)):
        nodes = island.nodes + tuple(f"@gap.{part.name}" for part in island.layout.parts)
        elements.append(Element(f"@island{number}", "touchstone", nodes, {"file": Measured(Path(), f, s)}))
    for chip in assembly.chips:
        if chip.kind == "touchstone" or stock_of(chip):
            own = generic_impedance(chip, f) if stock_of(chip) else series_impedance(chip["file"].at(f))
            # The gap's port has the inductance of a strip across it, and a maker's data have the body's.
            wave = MEDIA[on.medium].single(
                PACKAGES[chip["package"]].pad_width, on.slot, on.substrate, np.maximum(f, 1.0)
            )
            z = own - 1j * replaced_strip(chip) * wave.gamma.imag * wave.z0.real
            body = Measured(Path(), f, ((z - REFERENCE) / (z + REFERENCE))[:, None, None])
            elements.append(Element(chip.name, "touchstone", (f"@gap.{chip.name}",), {"file": body}))
        else:
            elements.append(
                replace(chip, nodes=(f"@gap.{chip.name}", GROUND)).with_keys(package=None, via=None)
            )
    return Netlist(tuple(elements))


def as_attached(netlist: Netlist, assembly: Assembly, f: np.ndarray) -> Netlist:
    """The netlist with its measured chips cut down to what a gap can hold: their series impedance."""
    names = {chip.name for chip in assembly.chips if chip.kind == "touchstone"}
    elements = (
        e.with_keys(file=Measured(Path(), f, _in_series(e["file"], f))) if e.name in names else e
        for e in netlist.elements
    )
    return replace(netlist, elements=tuple(elements))


def _refuse_ideal(plan: Plan, has_side_grounds: bool) -> None:
    pairs = list(zip(plan.graph.elements, plan.shapes, strict=True))
    if names := [e.name for e, _ in pairs if e["angle"] is not None or e.kind in GUIDES]:
        raise SpecError(
            f"there is no copper to simulate for {format_names(names)}: "
            "a full-wave run needs strips with a width and a length"
        )
    names = [e.name for e, shape in pairs if shape.grounds and not shape.vias and not shape.space]
    if names and not has_side_grounds:
        raise SpecError(
            f"the ground of {format_names(names)} is ideal, and cannot be simulated: give its diameter as `via`"
        )


def _bridges(e: Element, f: np.ndarray) -> bool:
    """False for a block on pads that needs the ground as a third terminal, such as a transistor or a filter,
    and for a line whose resonator the solver would miss."""
    if e.kind != "touchstone":
        return e.definition.is_seen_by_fields
    if e["footprint"]:
        return False
    with np.errstate(all="ignore"):
        own = np.moveaxis(block_matrix([e["file"]], f), -1, 0)
        return bool(np.abs(own - _in_series(e["file"], f)).max() < _LIKE_A_CHIP)


def _in_series(data: Measured, f: np.ndarray) -> np.ndarray:
    through = 2 * REFERENCE / (series_impedance(data.at(f)) + 2 * REFERENCE)
    return np.moveaxis(np.array([[1 - through, through], [through, 1 - through]]), -1, 0)


def _cut_ends(plan: Plan, cutting: set[int]) -> dict[str, StripEnd]:
    """By node, the ends of the copper that meet a block."""
    ends = {}
    for node, arms in plan.graph.arms.items():
        copper = [arm for arm in arms if arm[0] not in cutting]
        if 0 < len(copper) < len(arms):
            if len(copper) > 1:
                names = (plan.graph.elements[index].name for index, _ in arms if index in cutting)
                raise SpecError(
                    f"{format_names(names)} at node {node} cannot be attached to the simulated copper: "
                    "give it a `package`, or a short line of its own"
                )
            ((index, number),) = copper
            pin: Any = plan.shapes[index].pins[number]
            spot: Any = plan.placed.spot(index, pin.x, pin.y)
            ends[node] = StripEnd(spot[0], spot[1], pin.width, plan.placed.poses[index].side(pin))
    return ends


def _groups(plan: Plan, cutting: set[int]) -> list[set[int]]:
    groups = [{index} for index in range(len(plan.graph.elements)) if index not in cutting]
    for arms in plan.graph.arms.values():
        joined = [group for group in groups if any(index in group for index, _ in arms)]
        groups = [group for group in groups if group not in joined] + [set().union(*joined)] * bool(joined)
    return sorted(groups, key=min)


def _island(plan: Plan, layout: Layout, members: set[int], terminals: dict[str, StripEnd]) -> Island:
    elements = [plan.graph.elements[index] for index in sorted(members)]
    nodes = list(dict.fromkeys(node for e in elements for node in e.nodes))
    names = {e.name for e in elements}
    names |= {c.name for c in plan.copper() if c.owner is None and any((n, 0) in c.joints for n in nodes)}
    ports = tuple(node for node in nodes if node in terminals)
    own = Layout(
        {
            TOP_COPPER: tuple(piece for piece in layout.pieces if piece.element in names),
            DRILLS: tuple(via for via in layout.vias if via.element in names),
            WIRES: tuple(wire for wire in layout.wires if wire.element in names),
            PARTS: tuple(part for part in layout.parts if part.name in names),
            PORTS: tuple(terminals[node] for node in ports),
        }
    )
    return Island(own, ports)
