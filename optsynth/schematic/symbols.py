"""What a schematic shows of a netlist: a symbol for each element, on nets in which the junctions have merged."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from optsynth.elements.measured import Measured, part_measured
from optsynth.layout.extraction import Groups
from optsynth.layout.text import format_mm
from optsynth.network.netlist import GROUND, Element, Netlist, port_node, port_number
from optsynth.network.spare_places import is_unfitted
from optsynth.spec.units import format_quantity

_OWN_GLYPHS = (
    "resistor",
    "inductor",
    "capacitor",
    "switch",
    "transformer",
    "isolator",
    "gap",
    "dielectric_resonator",
)
_BORROWED_GLYPHS = {"interdigital_capacitor": "capacitor", "meander_inductor": "inductor"}
_MOST_VALUES = 2  # lines of text under a symbol


@dataclass(frozen=True)
class Symbol:
    """`nets` are those of its pins, in pairs from left to right. `common` is that of a last pin below them, if any.

    `elements` are several for a line that was drawn in pieces, and none for a port.
    """

    name: str
    glyph: str
    nets: tuple[str, ...]
    values: tuple[str, ...] = ()
    elements: tuple[Element, ...] = ()
    common: str | None = None
    port: int | None = None

    @property
    def pin_nets(self) -> tuple[str, ...]:
        return (*self.nets, self.common) if self.common else self.nets


def symbols_of(
    netlist: Netlist, is_wire: Callable[[Element], bool] = lambda _: False
) -> tuple[list[Symbol], dict[str, str]]:
    """The symbols of the elements and then of the ports, and the net of each node.

    Junctions have no symbol, nor have the elements that `is_wire` picks.
    """
    elements = netlist.resolved().elements
    wires = [e for e in elements if e.definition.is_junction or is_wire(e)]
    nets = _name_nets(elements, wires)
    unshown = {e.name for e in wires}
    runs = _join_runs([e for e in elements if e.name not in unshown], nets)
    ports = (
        Symbol(f"P{n}", "port", (nets[port_node(n)],), port=n)
        for n in range(1, netlist.ports + 1)
        if port_node(n) in nets
    )
    return [*(_symbol_of(run, nets) for run in runs), *ports], nets


def _name_nets(elements: Sequence[Element], wires: Sequence[Element]) -> dict[str, str]:
    """A net is called after the ground, else after a port, else after its first node."""
    groups = Groups(
        nodes for e in wires if e.definition.conductor(e) for nodes in e.definition.joined_at_dc(e)
    )
    nodes = dict.fromkeys([GROUND, *(node for e in elements for node in e.nodes)])
    names: dict[object, str] = {}
    for node in sorted(nodes, key=lambda node: (node != GROUND, port_number(node) or math.inf)):
        names.setdefault(groups[node], node)
    return {node: names[groups[node]] for node in nodes}


def _join_runs(elements: Sequence[Element], nets: Mapping[str, str]) -> list[list[Element]]:
    """Strips of one width that only follow each other, as round a bend, are one line."""
    meeting = defaultdict(list)
    for element in elements:
        for node in element.nodes:
            meeting[nets[node]].append(element)
    same = Groups()
    for net, met in meeting.items():
        is_plain = len(met) == 2 and net != GROUND and not port_number(net)
        if is_plain and all(e.kind == "line" and e["width"] for e in met):
            first, second = met
            is_alike = (first["width"], first["gap"]) == (second["width"], second["gap"])
            if is_alike and same[first.name] != same[second.name]:
                same.join(first.name, second.name)
    runs = defaultdict(list)
    for element in elements:
        runs[same[element.name]].append(element)
    return list(runs.values())


def _symbol_of(run: Sequence[Element], nets: Mapping[str, str]) -> Symbol:
    element = run[0]
    ends = [nets[node] for piece in run for node in piece.nodes]
    name = element.name
    if len(run) > 1:
        ends = [net for net in ends if ends.count(net) == 1]
        ends = ends if len(ends) == 2 else _ends_of_loop(run, nets)
        element = element.with_keys(length=sum(piece["length"] for piece in run))
        name = f"{max(run, key=lambda piece: piece['length']).name} +{len(run) - 1}"
    shape = element.definition.shape(element)
    is_grounded = element["end"] == "short" or bool(
        shape and len(shape.grounds) > element.nodes.count(GROUND)
    )
    if is_grounded and len(ends) == 1:
        ends, is_grounded = [*ends, GROUND], False
    values = tuple(_describe(element))[:_MOST_VALUES]
    return Symbol(name, _glyph_of(element), tuple(ends), values, tuple(run), GROUND if is_grounded else None)


def _ends_of_loop(run: Sequence[Element], nets: Mapping[str, str]) -> list[str]:
    """A run that comes back to its start has both ends on one net: the ground or a port, if it touches one."""
    touched = [nets[node] for piece in run for node in piece.nodes]
    return [min(touched, key=lambda net: net != GROUND and not port_number(net))] * 2


def _glyph_of(element: Element) -> str:
    kind, count = element.definition, len(element.nodes)
    if element.kind == "taper":
        return "widening" if element["widths"][0] < element["widths"][1] else "narrowing"
    if element.kind in _OWN_GLYPHS:
        return element.kind
    if element.kind in _BORROWED_GLYPHS:
        return _BORROWED_GLYPHS[element.kind]
    if element.kind == "crossover":
        return "block"
    if isinstance(element["file"], Measured):
        return part_measured(element["file"])
    if element.kind == "coupled" and count == 2:
        return "open pair"
    if element["taps"] is not None:
        return "tapped lines"
    is_line = kind.is_etched(element) or kind.is_ideal_line(element)
    return "line" if is_line and (count == 1 or count % 2 == 0) else "block"


def _describe(element: Element) -> Iterator[str]:
    def quantity(key: str) -> str:
        return format_quantity(element.keys[key], element.definition.keys[key].unit).replace("ohm", "Ω")

    numbers = [key for key, value in element.keys.items() if isinstance(value, float) and key != "via"]
    if isinstance(element["file"], Measured):
        yield element["file"].path.name
    elif element.definition.is_lumped:
        yield "not fitted" if is_unfitted(element) else quantity("value")
    elif element.kind == "switch":
        yield f"on in state {element['state']}"
    elif element.kind == "dielectric_resonator":
        yield from (quantity("frequency"), f"coupling {element['coupling']:.3g}")
    elif element.kind in _BORROWED_GLYPHS:
        count = "fingers" if element["fingers"] else "turns"
        yield f"{element[count]} {count.removesuffix('s' * (element[count] == 1))}"
        yield f"{_in_mm(element['width'])}×{_in_mm(element['length'])} mm"
    elif (
        element.definition.is_etched(element)
        and "length" in numbers
        and (element["widths"] or element["width"])
    ):
        widths = [_in_mm(width) for width in element["widths"] or (element["width"],)]
        width = "/".join(widths) if len(widths) <= 2 else f"{len(widths)} strips"
        yield f"{width}×{_in_mm(element['length'])} mm"
        if "gap" in numbers:
            yield f"gap {_in_mm(element['gap'])} mm"
    elif element["angle"] is not None:
        yield " / ".join(quantity(key) for key in ("impedance", "even", "odd") if key in numbers)
        yield f"{element['angle']:.4g}° at {quantity('at')}"
    else:
        yield from [element.kind] * (_glyph_of(element) == "block")
        yield from (f"{key} {quantity(key)}" for key in numbers)


def _in_mm(length: float) -> str:
    return format_mm(float(f"{length:.3g}"))
