"""Branch-line couplers: 1 input, 2 through, 3 coupled, 4 isolated."""

import math
from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

from optsynth.families.couplers.branchline_synthesis import (
    branchline_admittances,
    main_admittances,
    port_stub_admittance,
)
from optsynth.families.drawing import Sketch
from optsynth.families.family import Auto, Counts, Family, between
from optsynth.families.outputs import phase_obstacles
from optsynth.families.routing import port_arm, room_obstacles, trim_to_junctions
from optsynth.families.targets import Brief
from optsynth.goals.topology import Solution, Topology

_RAILS = {"top": (1, 2), "bottom": (4, 3)}
_LIGHT_STUB = 0.5  # the admittance at which stubs start where more sections have flattened the match already


class Branchline(Family):
    """Two through lines joined by `sections` + 1 branches, with the split that the goals ask for."""

    type: Literal["branchline"] = "branchline"
    sections: Annotated[int, between(1, 4)] | Auto = "auto"
    port_stubs: bool = False

    ports: ClassVar[int] = 4

    def counts(self, brief: Brief) -> Counts:
        return Counts.of(self.sections, range(1, 5))

    def propose(self, brief: Brief, count: int, earlier: Sequence[Solution]) -> list[Topology]:
        mains = main_admittances(count, brief.split)
        first, *others = (_sketch(brief, count, main, self.port_stubs) for main in mains)
        starts = [{name: variable.start for name, variable in other.variables.items()} for other in others]
        label = f"{count + 1}-branch coupler" + " with port stubs" * self.port_stubs
        return [first.candidate(label, starts, count, scatter=count, spread=0.08)]

    def obstacles(self, brief: Brief, best: Solution) -> list[str]:
        count = best.topology.key
        assert isinstance(count, int)
        smaller = (
            "one section without port_stubs" if count > 1 or self.port_stubs else "a netlist of lumped parts"
        )
        found = phase_obstacles(brief, 90) + room_obstacles(brief, count + 2 * self.port_stubs, smaller)
        level = math.sqrt(brief.resistance(1) * brief.resistance(4))
        needed = level / min(branchline_admittances(count, brief.split)[1])
        most = brief.impedance_range(brief.centre)[1]
        if needed > most:
            found.append(
                f"This split wants branches of about {needed:.0f} ohm, and the limits allow {most:.0f} ohm. "
                "Fewer sections or a thicker board need less; for weak coupling use type: coupled_line."
            )
        return found


def _sketch(brief: Brief, count: int, main: float, stubs: bool) -> Sketch:
    sketch, ports = Sketch(brief), brief.ports
    mirrored = (ports[0], ports[3]) == (ports[1], ports[2])
    rails_alike = (ports[0], ports[1]) == (ports[3], ports[2])
    throughs, branches = branchline_admittances(count, brief.split, main)

    def named(stem: str, n: int, last: int) -> str:
        return f"{stem}{1 + (min(n, last - n) if mirrored else n)}"

    def level(rail: str, place: float) -> float:
        """Every line is an inverter at the centre, so each node may have an impedance level of its own."""
        left, right = map(brief.resistance, _RAILS[rail])
        return left * (right / left) ** (place / count)

    def end(port: int) -> str:
        node = port_arm(sketch, port, "+x" if port in (1, 4) else "-x")
        if not stubs:
            return node
        admittance = port_stub_admittance(brief.split) if count == 1 else _LIGHT_STUB
        return _port_stub(sketch, node, port, admittance)

    nodes = {
        rail: [end(left), *(f"{rail}_{n}" for n in range(1, count)), end(right)]
        for rail, (left, right) in _RAILS.items()
    }
    rungs = [
        sketch.strip(named("branch", n, count), math.sqrt(level("top", n) * level("bottom", n)) / admittance)
        for n, admittance in enumerate(branches)
    ]
    for n, admittance in enumerate(throughs):
        name, taken = named("main", n, count - 1), (rungs[n].width(brief) + rungs[n + 1].width(brief)) / 2
        for rail in _RAILS:
            strip = sketch.strip(name if rails_alike else f"{name}_{rail}", level(rail, n + 0.5) / admittance)
            length = sketch.length(name, strip, 90, (45, 135), less=taken)
            sketch.line(f"{rail}{n + 1}", nodes[rail][n], nodes[rail][n + 1], strip, length)
    # One distance between the rails sets every branch's length, so the loops close whatever the widths.
    pitch = sketch.length("pitch", rungs[count // 2], 90, (45, 160))
    names = [f"branch{n + 1}" for n in range(count + 1)]
    for name, top, bottom, strip in zip(names, nodes["top"], nodes["bottom"], rungs, strict=True):
        sketch.line(name, top, bottom, strip, pitch, "-y")
    trim_to_junctions(sketch, names)
    return sketch


def _port_stub(sketch: Sketch, node: str, port: int, admittance: float) -> str:
    """An open half-wave stub, folded once on a board, then a quarter wave inwards. Gives the node at its end."""
    brief = sketch.brief
    inwards, away = "+x" if port in (1, 4) else "-x", "+y" if port < 3 else "-y"
    twin = brief.ports.index(brief.ports[port - 1]) + 1
    lead = sketch.strip(f"lead{twin}", brief.resistance(port))
    stub = sketch.strip(f"stub{twin}", brief.resistance(port) / admittance)
    length = sketch.length(f"lead{twin}", lead, 90, (30, 150), less=stub.width(brief))
    sketch.line(f"lead{port}", node, f"corner{port}", lead, length, inwards)
    if brief.board is None:
        sketch.stub(f"stub{port}", node, stub, sketch.length(f"stub{twin}", stub, 180, (140, 220)), "open")
    else:
        rise = sketch.on_grid(stub.wavelength / 4, brief.limits.min_gap)
        sketch.line(f"rise{port}", node, f"fold{port}", stub, rise, away)
        length = sketch.length(f"stub{twin}", stub, 90, (50, 130), less=stub.size / 2)
        sketch.stub(f"stub{port}", f"fold{port}", stub, length, "open", inwards)
    return f"corner{port}"


FAMILIES = (Branchline,)
