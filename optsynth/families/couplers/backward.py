"""What the backward couplers share: the coupling asked for, the size of a pair, and its four ports."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optsynth.elements.expression import Value
from optsynth.errors import SpecError
from optsynth.families.drawing import Sketch, Strip
from optsynth.families.outputs import asks_for_ratio, output_limits
from optsynth.families.routing import port_arm
from optsynth.families.targets import Brief
from optsynth.lines.base import Modes

_WIDEST_GAP = 10.0  # in substrate heights: where the models of a pair end
_SAME_LEVEL = 0.02
_TIGHTEST = 0.1  # dB


class Pair(NamedTuple):
    """A coupled section. On a board `keys` are its width, gap and length; without one, those of an ideal pair."""

    keys: dict[str, Value]

    @property
    def width(self) -> Value:
        return self.keys.get("width", 0.0)

    @property
    def pitch(self) -> Value:
        return self.width + self.keys["gap"]


def coupling_of(brief: Brief) -> float | None:
    """In dB, as the goals ask for it; None if they do not say."""
    limits = [-limit for limit in output_limits(brief, 3) if limit is not None]
    if len(limits) < 2 and (asks_for_ratio(brief) or brief.split):
        return 10 * math.log10(1 + 10 ** (brief.split / 10))
    if limits and max(limits) < _TIGHTEST:
        raise SpecError("the goal on S31 must be below 0 dB: for 20 dB of coupling it is about -20 dB")
    return max(sum(limits) / len(limits), _TIGHTEST) if limits else None


def mode_impedances(brief: Brief, even: float) -> tuple[float, float]:
    """In ohms, from the normalised even-mode impedance. A coupler works at the level of its port 1."""
    return brief.resistance(1) * even, brief.resistance(1) / even


def ideal_pair(sketch: Sketch, name: str, even: float) -> Pair:
    """The product of its impedances is held, which keeps it matched and isolated at every frequency."""
    level, limits = sketch.brief.resistance(1), sketch.brief.limits
    low, high = limits.impedance if "impedance" in limits.given else (level / 20, 20 * level)
    impedance = sketch.variable(f"z_even{name}", "ohm", level * even, level, min(high, level**2 / low))
    angle = sketch.length(name, Strip(impedance, 360.0), 90, (45, 135))
    return Pair({"even": impedance, "odd": level**2 / impedance, "angle": angle, "at": sketch.f})


def printed_pair(
    sketch: Sketch, name: str, size: tuple[float, float], modes: Callable[[float, float], Modes]
) -> Pair:
    """Starts at this width and gap, or as near as the limits allow. `modes` takes a width and a gap."""
    brief = sketch.brief
    assert brief.board is not None
    widest = _WIDEST_GAP * float(brief.board.substrate.height)
    width = sketch.variable(f"w_{name}", "m", size[0], *brief.width_range(sketch.f))
    gap = sketch.variable(f"s_{name}", "m", size[1], brief.limits.min_gap, widest)
    beta = np.mean([mode.gamma.imag for mode in modes(sketch.start(width), sketch.start(gap))])
    length = sketch.length(name, Strip(width, 2 * math.pi / float(beta)), 90, (40, 135))
    return Pair({"width": width, "gap": gap, "length": length})


def pair_port(sketch: Sketch, port: int, pair: Pair) -> str:
    """The node at which a pair meets this port. On a board the feed bends away from the pair at once.

    A port of another resistance than port 1 is reached through a quarter-wave transformer.
    """
    brief, inwards = sketch.brief, "-y" if port < 3 else "+y"
    node = port_arm(sketch, port, inwards)
    own, level = brief.resistance(port), brief.resistance(1)
    if not math.isclose(own, level, rel_tol=_SAME_LEVEL):
        name = f"port{brief.ports.index(brief.ports[port - 1]) + 1}"
        strip = sketch.strip(name, math.sqrt(own * level))
        length = sketch.length(name, strip, 90, (45, 135))
        sketch.line(f"transformer{port}", node, node := f"level{port}", strip, length, inwards)
    if brief.board is None:
        return node
    widths = (sketch.elements[-1].width_at(0), pair.width)
    sketch.add(f"corner{port}", "bend", (node, f"end{port}"), widths=widths, mitre=True)
    return f"end{port}"
