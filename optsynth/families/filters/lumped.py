"""Filters of chip inductors and capacitors."""

import math
from collections.abc import Sequence

from optsynth.families.drawing import opposite
from optsynth.families.filters.drawing import Draft, FilterSketch, Request
from optsynth.families.filters.synthesis import Arm, inverters, ladder
from optsynth.network.netlist import GROUND

_NARROW = (
    0.3  # below this fractional width a band-pass ladder's values spread too far for it to be the only choice
)


def lumped(request: Request) -> list[Draft]:
    mask, order = request.mask, request.order
    width = mask.width if mask.shape in ("bandpass", "bandstop") else 1.0
    drafts = []
    if order > 1:
        request.need_vias()
    for shunt_first in (True, False) if request.brief.limits.vias else (False,):
        sketch = FilterSketch(request, symmetric=order % 2 == 1)
        _draw(sketch, ladder(request.g, mask.shape, shunt_first, width), request.levels(order))
        drafts.append(Draft(sketch, f"{'shunt' if shunt_first else 'series'} arm first"))
    if mask.shape == "bandpass" and width < _NARROW and request.brief.limits.vias:
        sketch = FilterSketch(request)
        _draw(sketch, _coupled_tanks(request), [1.0] * (2 * order + 1))
        drafts.append(Draft(sketch, "tanks coupled by capacitors"))
    return drafts


def _coupled_tanks(request: Request) -> list[Arm]:
    """Equal inductors, in ohms. The coupling capacitors come out of the tanks': Skrivervik, (7.148) to (7.151)."""
    brief = request.brief
    ports = (brief.resistance(1), brief.resistance(2))
    values = inverters(request.g, request.mask.width, slope=1.0)
    # An end capacitor can only raise its port's resistance, so the tanks must not be too low in impedance.
    tank = max(request.level, 2 * max(ports) * max(values[0], values[-1]) ** 2)
    couplings = [value / tank for value in values]
    taken = list(couplings)
    for place, port in zip((0, -1), ports, strict=True):
        inverter = values[place] / math.sqrt(tank * port)
        couplings[place] = inverter / math.sqrt(1 - (inverter * port) ** 2)
        taken[place] = couplings[place] / (1 + (couplings[place] * port) ** 2)
    arms = [Arm(False, None, 1 / couplings[0])]
    for index in range(request.order):
        rest = max(1 / tank - taken[index] - taken[index + 1], 0.05 / tank)
        arms += [Arm(True, tank, 1 / rest, True), Arm(False, None, 1 / couplings[index + 1])]
    return arms


def _draw(sketch: FilterSketch, arms: Sequence[Arm], levels: Sequence[float]) -> None:
    node, side = sketch.feed(1, "+x"), "+y"
    for index, (arm, level) in enumerate(zip(arms, levels, strict=True)):
        name, twin = str(index + 1), sketch.twin(index, len(arms))
        sizes = (("inductor", arm.inductor), ("capacitor", arm.capacitor))
        parts = [(kind, reactance * level) for kind, reactance in sizes if reactance]
        if 2 * index >= len(arms) and not (arm.shunt and not arm.parallel):
            parts.reverse()  # so that the copper, too, is the first half's mirror image
        # A loop closes only if the tees at both its ends are alike, so it has a link on either side.
        loop = arm.parallel and not arm.shunt
        if index or arm.shunt or loop:
            node = sketch.link(f"link{name}", node)
        if loop:
            node = _loop(sketch, name, twin, node, sorted(parts), side)
        elif arm.parallel:
            # Each part of a tank stands on a tee of its own, on opposite sides.
            sketch.chip(name, twin, parts[0][0], (node, GROUND), parts[0][1], side)
            node = sketch.link(f"link{name}b", node)
            sketch.chip(name, twin, parts[1][0], (node, GROUND), parts[1][1], side := opposite(side))
        else:
            at, direction = node, side if arm.shunt else "+x"
            if len(parts) == 2:
                sketch.chip(name, twin, parts[0][0], (at, f"m{name}"), parts[0][1], direction)
                at = sketch.link(f"link{name}b", f"m{name}", direction)
            end = GROUND if arm.shunt else f"n{name}"
            sketch.chip(name, twin, parts[-1][0], (at, end), parts[-1][1], direction)
            node = node if arm.shunt else end
        if arm.shunt or loop:
            side = opposite(side)
            if index + 1 == len(arms):
                node = sketch.link(f"link{index + 2}", node)
    sketch.end_at(node, 2)


def _loop(
    sketch: FilterSketch, name: str, twin: str, node: str, parts: Sequence[tuple[str, float]], side: str
) -> str:
    """Two parts side by side in the through path, the first of them on a detour. Gives the node behind them."""
    end = f"n{name}"
    detour = (sketch.link(f"link{name}a", node, side), sketch.link(f"link{name}b", end, side))
    for (kind, reactance), nodes in zip(parts, (detour, (node, end)), strict=True):
        sketch.chip(name, twin, kind, nodes, reactance)
    return end
