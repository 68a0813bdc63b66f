"""What the backward couplers share: the coupling asked for, a quarter-wave section, and its four ports."""

import math
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

from optsynth.elements.expression import Value
from optsynth.errors import SpecError
from optsynth.families.coupled_sections import WIDEST_GAP, CoupledStrips, coupled_strips
from optsynth.families.drawing import SAME_LEVEL, Drawing, Strip
from optsynth.families.family import Family, PortFeed
from optsynth.families.reading_goals import asks_for_ratio, output_limits
from optsynth.families.targets import Targets
from optsynth.lines.base import Modes

PHASE = -90
"""Of S21 over S31 in degrees, for any symmetric backward coupler."""
_INWARDS = {1: "-y", 2: "-y", 3: "+y", 4: "+y"}
_TIGHTEST = 0.1  # dB: at 0 dB the even-mode impedance is infinite
_IDEAL_RANGE = 20.0  # of an ideal mode's impedance over the ports', which reaches that tightest coupling
_TRIM_WIDENING = (
    1.3  # at the start, over a port's strip: mitred corners and bond wires leave too much inductance
)
_PRINTED_SPAN = (40.0, 135.0)  # degrees: the corners at its ends add to a printed section


class BackwardCoupler(Family):
    """The main line runs above the coupled one, and the feeds leave upwards and downwards."""

    ports: ClassVar[int] = 4
    output_ports: ClassVar[tuple[int, int]] = (2, 3)
    has_trims: ClassVar[bool] = True

    def feeds(self, targets: Targets, variant: Any) -> list[PortFeed]:
        return [PortFeed(port, inwards, is_arm=True) for port, inwards in _INWARDS.items()]


class CoupledSection(NamedTuple):
    """On a board `keys` are its width, gap and length; without one, those of an ideal pair."""

    keys: dict[str, Value]

    @property
    def width(self) -> Value:
        return self.keys.get("width", 0.0)

    @property
    def pitch(self) -> Value:
        return self.width + self.keys["gap"]


def coupling_of(targets: Targets) -> float | None:
    """In dB: the middle of a window on S31, else what the split gives, else the one limit; None if nothing says."""
    limits = [-limit for limit in output_limits(targets.goals, 3) if limit is not None]
    if len(limits) < 2 and (asks_for_ratio(targets.goals, 2, 3) or targets.split):
        return 10 * math.log10(1 + 10 ** (targets.split / 10))
    if limits and max(limits) < _TIGHTEST:
        raise SpecError("the goal on S31 must be below 0 dB: for 20 dB of coupling it is about -20 dB")
    return max(sum(limits) / len(limits), _TIGHTEST) if limits else None


def mode_impedances(targets: Targets, even: float) -> tuple[float, float]:
    """In ohms, from the normalised even-mode impedance. A coupler works at the level of its port 1."""
    return targets.resistance(1) * even, targets.resistance(1) / even


def ideal_section(drawing: Drawing, name: str, even: float) -> CoupledSection:
    """The product of its impedances is held, which keeps it matched and isolated at every frequency."""
    level, limits = drawing.targets.resistance(1), drawing.targets.limits
    low, high = (
        limits.impedance if "impedance" in limits.given else (level / _IDEAL_RANGE, _IDEAL_RANGE * level)
    )
    impedance = drawing.variable(f"z_even{name}", "ohm", level * even, level, min(high, level**2 / low))
    pair = CoupledStrips({"even": impedance, "odd": level**2 / impedance}, Strip(impedance, 360.0))
    return CoupledSection(pair.with_length(drawing, drawing.length(name, pair.strip)))


def printed_section(
    drawing: Drawing,
    name: str,
    size: tuple[float, float],
    modes: Callable[[float, float], Modes] | None = None,
) -> CoupledSection:
    """Starts at this width and gap, or as near as the limits allow. `modes` is as for `coupled_strips`."""
    targets = drawing.targets
    width = drawing.variable(f"w_{name}", "m", size[0], *targets.width_range(drawing.f))
    gap = drawing.variable(f"s_{name}", "m", size[1], targets.limits.min_gap, WIDEST_GAP * targets.height)
    pair = coupled_strips(drawing, width, gap, modes)
    return CoupledSection(pair.with_length(drawing, drawing.length(name, pair.strip, 90, _PRINTED_SPAN)))


def draw_port(drawing: Drawing, port: int, section: CoupledSection) -> str:
    """Gives the node at which a section meets this port. On a board the strip bends away from the pair at once.

    A port of another resistance than port 1 is reached through a quarter-wave transformer.
    """
    targets, node = drawing.targets, drawing.nodes[port - 1]
    own, level = targets.resistance(port), targets.resistance(1)
    width = drawing.width_into(port)
    if not math.isclose(own, level, rel_tol=SAME_LEVEL):
        name = f"port{targets.first_alike(port)}"
        strip = drawing.strip(name, math.sqrt(own * level))
        drawing.line(
            f"transformer{port}", node, f"level{port}", strip, drawing.length(name, strip), _INWARDS[port]
        )
        node, width = f"level{port}", strip.size
    if targets.board is None:
        return node
    if targets.trimmed:
        node, width = _draw_trim(drawing, port, node)
    widths = (width, section.width)
    drawing.add(f"corner{port}", "bend", (node, f"end{port}"), widths=widths, mitre=not targets.trimmed)
    return f"end{port}"


def _draw_trim(drawing: Drawing, port: int, node: str) -> tuple[str, Value]:
    """A short strip before a square corner. Gives its far node, and its width.

    Directivity is lost where the two modes take different times. Capacitance at the ports delays the even mode
    more, and inductance the odd one, so a wide or a narrow strip evens them out.
    """
    targets, least = drawing.targets, 2 * drawing.targets.limits.min_gap
    low, high = targets.width_range(drawing.f)
    wider = _TRIM_WIDENING * targets.width(targets.resistance(1), drawing.f)
    width = drawing.variable("w_trim", "m", drawing.on_grid(min(wider, high), low, high), low, high)
    start = drawing.at_least(max(targets.height, least))
    length = drawing.variable("l_trim", "m", start, least, max(start, targets.quarter_wave(drawing.f) / 4))
    drawing.add(
        f"trim{port}", "line", (node, f"trim{port}"), width=width, length=length, direction=_INWARDS[port]
    )
    return f"trim{port}", width
