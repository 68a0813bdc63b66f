"""A netlist of lines, stubs and lumped parts in scikit-rf, which has no models of junctions."""

from collections import defaultdict
from functools import cache

import numpy as np
import skrf
from chain import chained
from skrf.circuit import Circuit
from skrf.media import DefinedGammaZ0, MLine

from optsynth.lines.base import C0, Substrate
from optsynth.network.netlist import GROUND, Element, Netlist, port_node

JUNCTIONS = ("step", "bend", "tee", "cross")
KINDS = ("line", "stub", "inductor", "capacitor", *JUNCTIONS)


def microstrip(frequency: skrf.Frequency, width: float, board: Substrate) -> MLine:
    return MLine(
        frequency,
        w=width,
        h=board.height,
        t=board.thickness,
        ep_r=board.er,
        tand=board.tand,
        rho=1 / board.conductivity,
        rough=board.roughness,
        diel="frequencyinvariant",
    )


def s_by_networks(netlist: Netlist, board: Substrate | None, frequency: skrf.Frequency) -> np.ndarray:
    """By `cascade_list` for a ladder and by `Circuit` for any other; equal lines are made once."""
    plain = DefinedGammaZ0(frequency, z0_port=50, z0=50)
    strip = cache(lambda width: microstrip(frequency, width, board))

    @cache
    def line(width: float | None, impedance: float | None, length: float) -> skrf.Network:
        if width:
            return strip(width).line(length, "m")
        gamma = 2j * np.pi * frequency.f / C0
        return DefinedGammaZ0(frequency, z0=impedance, gamma=gamma).line(length, "m")

    def two_port(e: Element) -> skrf.Network:
        if e.kind in ("line", "stub"):
            return line(
                e["width"], e["impedance"], e["length"] if e["width"] else e["angle"] / 360 * C0 / e["at"]
            )
        size = frequency.w * e["value"] * (1j + (1 / e["q"] if e["q"] else 0))
        return plain.resistor(size if e.kind == "inductor" else 1 / size)

    def shunt(e: Element) -> skrf.Network:
        return plain.shunt(two_port(e) ** (plain.open() if e["end"] == "open" else plain.short()))

    parts, ports = _without_junctions(netlist)
    if len(ports) == 2:
        ladder, node = [], ports[0]
        while parts:
            ladder += [shunt(e) for e, nodes in parts if nodes == {node}]
            parts = [part for part in parts if part[1] != {node}]
            if onward := next((part for part in parts if node in part[1]), None):
                ladder.append(two_port(onward[0]))
                parts.remove(onward)
                (node,) = onward[1] - {node}
            elif parts:
                raise ValueError("this two-port is no ladder")
        whole = skrf.network.cascade_list(ladder).copy()
        whole.renormalize(50)  # once, which is faster than giving each line 50 ohm ports
        return whole.s
    nets = defaultdict(list, {node: [(Circuit.Port(frequency, node), 0)] for node in ports})
    for e, nodes in parts:
        network = two_port(e).copy()
        network.name = e.name
        for side, node in enumerate(sorted(nodes)):
            nets[node].append((network, side))
    return Circuit(list(nets.values())).s_external


def s_by_hand(netlist: Netlist, board: Substrate, frequency: skrf.Frequency) -> np.ndarray:
    """For lines in cascade: only the line model is scikit-rf's, and the ABCD chain is written out in NumPy."""
    media = [microstrip(frequency, e["width"], board) for e in netlist.elements]
    phases = [medium.gamma * e["length"] for medium, e in zip(media, netlist.elements, strict=True)]
    return chained(np.array([medium.z0 for medium in media]), np.array(phases), np)


def _without_junctions(netlist: Netlist) -> tuple[list[tuple[Element, set[str]]], list[str]]:
    """Each element with its nodes other than ground, and the ports' nodes, once each junction is one node."""
    same = {node: node for e in netlist.elements for node in e.nodes}
    for e in netlist.elements:
        if e.kind in JUNCTIONS:
            merged = {same[node] for node in e.nodes}
            same = {node: min(merged) if to in merged else to for node, to in same.items()}
    parts = [(e, {same[n] for n in e.nodes} - {GROUND}) for e in netlist.elements if e.kind not in JUNCTIONS]
    return parts, [same[port_node(n + 1)] for n in range(netlist.ports)]
