"""Loops that close by construction: lines are laid out between the centres of their junctions, then trimmed."""

from collections.abc import Collection

from optsynth.elements.expression import Value, maximum
from optsynth.families.drawing import Sketch, opposite
from optsynth.families.targets import Brief
from optsynth.network.netlist import Element, port_node


def trim_to_junctions(sketch: Sketch, names: Collection[str]) -> None:
    """Shortens these lines from centre-to-centre to drawn lengths. Call it when every arm is in place."""
    if sketch.brief.board is None:
        return
    for index, line in enumerate(sketch.elements):
        if line.name in names:
            first, last = (_width_across(sketch, line, node) for node in line.nodes)
            taken = first if first == last else (first + last) / 2
            sketch.elements[index] = line.with_keys(length=line["length"] - taken)


def _width_across(sketch: Sketch, line: Element, node: str) -> Value:
    along = (line["direction"], opposite(line["direction"]))
    crossing = (e for e in sketch.elements if node in e.nodes and e["direction"] not in along)
    return maximum(*[e.width_at(e.nodes.index(node)) or 0.0 for e in crossing] or [0.0])


def port_arm(sketch: Sketch, port: int, inwards: str) -> str:
    """Like `Sketch.feed`, but on a board even a reactive port gets a strip, since a junction needs its arm."""
    node = sketch.feed(port, inwards)
    if sketch.brief.board is None or node != port_node(port):
        return node
    least = 2 * sketch.brief.limits.min_gap
    strip = sketch.strip(None, sketch.brief.resistance(port))
    sketch.line(f"feed{port}", node, f"in{port}", strip, sketch.on_grid(least, least), inwards)
    return f"in{port}"


def room_obstacles(brief: Brief, quarters: float, smaller: str) -> list[str]:
    """For loops whose longer side is at least this many quarter waves. `smaller` names what takes less room."""
    if brief.board is None:
        return []
    width = brief.width(brief.resistance(1), brief.centre)
    quarter, most, found = brief.wavelength(width, brief.centre) / 4, brief.limits.max_length, []
    if width > quarter / 2:
        found.append(
            f"A port's strip is {width * 1e3:.2g} mm wide and a quarter wave only {quarter * 1e3:.2g} mm long, "
            "which leaves no room between the junctions. Use a thinner board."
        )
    if most is not None and most < quarters * quarter + 2 * width:
        found.append(
            f"This circuit is about {(quarters * quarter + 2 * width) * 1e3:.3g} mm long, and max_length is "
            f"{most * 1e3:.3g} mm. A board of higher permittivity, or {smaller}, takes less room."
        )
    return found
