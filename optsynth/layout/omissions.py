"""Warnings of where the drawing and the simulated circuit differ."""

from collections.abc import Iterator

from optsynth.layout.geometry import CLOSURE, as_number, as_point
from optsynth.layout.plan import Plan
from optsynth.lines.planar import MEDIA
from optsynth.network.board import Board
from optsynth.notices import Code, Notice
from optsynth.phrases import format_names


def find_omissions(plan: Plan, board: Board, is_stitched: bool) -> Iterator[str]:
    pairs = list(zip(plan.graph.elements, plan.shapes, strict=True))
    if names := [e.name for e, shape in pairs if shape.space and e["angle"] is not None]:
        yield (
            f"Ideal lines have no copper, so the layout only marks a space for {format_names(names)}. "
            "Give them a width and a length to have them drawn."
        )
    if names := [e.name for e, shape in pairs if shape.space and e["angle"] is None]:
        yield (
            f"The layout only marks a space for {format_names(names)}: without a `package`, or a device's "
            "`footprint`, there are no pads, and the copper that you add there is not simulated."
        )
    names = [node for node in plan.graph.arms if _implies_junction(plan, node)]
    if names and board.discontinuities:
        yield Notice(
            Code.CIRCUIT_MODEL_ONLY,
            f"The junctions at the nodes {format_names(names)} are drawn but not simulated. "
            "Add step, bend, tee or cross elements there to have them modelled.",
        )
    if names := [node for node in plan.graph.arms if _is_crowded(plan, node)]:
        yield (
            f"Two arms leave on the same side at the nodes {format_names(names)}. A node has four sides: "
            "change a `direction`, or part the arms with a short line."
        )
    if names := [e.name for e, shape in pairs if shape.wires]:
        count = sum(len(shape.wires) for shape in plan.shapes)
        yield f"Add {count} bond wires to {format_names(names)}: they are marked in the layout, and are not copper."
    if len(plan.placed.islands) > 1:
        yield "The circuit falls into groups that share only the ground; they are drawn one below the other."
    if MEDIA[board.medium].has_slots and not is_stitched:
        yield (
            "The side grounds are drawn as a pour. Tie its parts together with bridges or stitching vias, "
            "above all at junctions and bends: none are drawn, and the model takes them all to be at ground."
        )


def _implies_junction(plan: Plan, node: str) -> bool:
    """Whether strips meet at this bare node at an angle, or with different widths."""
    if min(as_point(plan.placed.joints[node].size)) > 0:
        return True
    arms = [(plan.shapes[index], pin) for index, pin in plan.graph.arms[node]]
    widths = [as_number(shape.pins[pin].width) for shape, pin in arms if not shape.space]
    return bool(widths) and max(widths) - min(widths) > CLOSURE


def _is_crowded(plan: Plan, node: str) -> bool:
    """Whether two strips, or a strip and a port, leave this node on the same side."""
    placed = plan.placed
    arms = [(i, pin) for i, pin in plan.graph.arms[node] if not plan.shapes[i].space]
    sides = [placed.poses[index].side(plan.shapes[index].pins[pin]) for index, pin in arms]
    if port := placed.joints[node].port:
        sides.append(port[0])
    return len(set(sides)) < len(sides)
