"""What a match has to do at DC, and which ladders do so."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Literal, NamedTuple

from optsynth.elements.expression import Name
from optsynth.elements.measured import part_measured
from optsynth.errors import SpecError
from optsynth.families.matching.ladder import Ladder, LadderElement, allowed_elements, list_ladders, thin_out
from optsynth.goals.topology import Topology
from optsynth.network.terminations import Termination, device_ports, resistance_of

Dc = Literal["through", "blocked", "grounded"]

_MOST_LISTED, _MOST_KEPT = 256, 24  # ladders of one size, before the rule has thinned them and after


class DcRule(NamedTuple):
    """The ports, from 1, that must have a path to ground, and those that must have none."""

    asked: Dc | None
    grounded: frozenset[int]
    floating: frozenset[int]

    @classmethod
    def of(cls, asked: Dc | None, ports: Sequence[Termination]) -> "DcRule":
        """A device carries its supply, so it is grounded only on request."""
        devices = frozenset(device_ports(ports))
        if asked == "grounded":
            loads = devices | {n for n, port in enumerate(ports, 1) if resistance_of(port) is None}
            return cls(asked, loads or frozenset({2}), frozenset())
        return cls(asked, frozenset(), frozenset({1, 2}) if asked else devices)

    @property
    def binds(self) -> bool:
        return bool(self.grounded or self.floating)

    @property
    def needs(self) -> str:
        return "a capacitor in series" if self.asked == "blocked" else "a shorted stub or a coil to ground"

    def choose_elements(self, parts: Sequence[str], vias: bool) -> Ladder:
        """Of these parts, those that can stand in a ladder. Lines and stubs are given a capacitor to block with."""
        elements = allowed_elements(parts, vias)
        if self.asked == "through":
            return tuple(e for e in elements if not (_blocks(e) or _grounds(e)))
        if self.asked == "blocked" and "lumped" not in parts:
            elements += tuple(filter(_blocks, allowed_elements(["lumped"], vias)))
        if self.floating and not any(map(_blocks, elements)):
            return tuple(e for e in elements if not _grounds(e))
        return elements

    def allows(self, ladder: Ladder) -> bool:
        """The ladder runs from port 1 to port 2."""
        is_blocked = any(map(_blocks, ladder))
        if self.asked == ("through" if is_blocked else "blocked"):
            return False
        sides = {1: ladder, 2: ladder[::-1]}
        found = {n for n, side in sides.items() if any(map(_grounds, takewhile(_conducts, side)))}
        return self.grounded <= found and self.floating.isdisjoint(found)

    def list_ladders(self, choices: Ladder, size: int) -> list[Ladder]:
        """An assortment of those of this size that keep the rule."""
        if not self.binds:
            return list_ladders(choices, size)
        return thin_out(list(filter(self.allows, list_ladders(choices, size, _MOST_LISTED))), _MOST_KEPT)

    def sift_parts(self, topology: Topology) -> Topology:
        """Keeps the makers' parts that are at DC what they stand for: above resonance a coil is a capacitor."""
        if not self.binds:
            return topology
        offered = dict(topology.real_parts)
        for element in topology.netlist.elements:
            if isinstance(value := element["value"], Name) and value.name in offered:
                offered[value.name] = [
                    p for p in offered[value.name] if part_measured(p.data) == element.kind
                ]
                if not offered[value.name]:
                    raise SpecError(
                        f"library: no {element.kind}'s file shows at its lowest frequency that it is one, "
                        "so what this match conducts at DC is not known; use files that begin lower"
                    )
        return replace(topology, real_parts=offered)

    def explain(self) -> list[str]:
        """For a failure, since the rule narrows the choice."""
        if self.asked:
            return [f"Only circuits that keep to dc: {self.asked} were tried."]
        return [
            f"Port {port} is taken for a device with its supply on it, so no circuit that grounds it was tried. "
            "If it may be grounded, give dc: grounded."
            for port in sorted(self.floating)
        ]


def _blocks(element: LadderElement) -> bool:
    return element.kind == "capacitor" and not element.shunt


def _conducts(element: LadderElement) -> bool:
    return not _blocks(element)


def _grounds(element: LadderElement) -> bool:
    return element.shunt and element.kind in ("short", "inductor")
