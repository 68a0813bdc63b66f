"""The pads of the usual small transistor packages, turned so that the signal runs along +x."""

from typing import NamedTuple

from optsynth.elements.footprints import Pad, read_footprint
from optsynth.errors import SpecError
from optsynth.network.netlist import GROUND


class LandPattern(NamedTuple):
    """Two rows of pads, `row` either side of the centre. A row of two has them `aside` either side of its middle.

    Sizes are in metres. `usual` is the order of the pins, if one is so common that it may be left out.
    """

    leads: int
    row: float
    aside: float
    length: float
    width: float
    usual: str | None


# From the packages' outlines: a lead span of 2.1 mm and a pitch of 1.3 mm (SC-70), or 2.4 and 1.9 mm (TO-236,
# TO-253). A package of four has one wide lead, and makers differ in which. So each of its pads takes either width.
LAND_PATTERNS = {
    "SOT-343": LandPattern(4, 0.9e-3, 0.55e-3, 0.8e-3, 0.8e-3, "BECE"),
    "SOT-143": LandPattern(4, 1.0e-3, 0.8e-3, 1.0e-3, 1.1e-3, None),
    "SOT-323": LandPattern(3, 0.9e-3, 0.65e-3, 0.8e-3, 0.6e-3, "BEC"),
    "SOT-23": LandPattern(3, 1.0e-3, 0.95e-3, 1.0e-3, 0.8e-3, "BEC"),
}
_PORTS: dict[str, int | str] = {"B": 1, "G": 1, "C": 2, "D": 2, "E": GROUND, "S": GROUND}
_NAMES = {"B": "base", "G": "gate", "C": "collector", "D": "drain", "E": "emitter", "S": "source"}
_ORDER = "anticlockwise from above, from the left-hand lead of a row of two that faces you"


def pin_order(footprint: str, pins: str | None, is_fet: bool = False) -> str:
    """A letter for each lead. Raises SpecError."""
    pattern = LAND_PATTERNS[footprint]
    example = pattern.usual or "CEBE"
    how = f"a letter for each lead, B, C and E or G, D and S, {_ORDER}, as in {example}"
    if pins is None and pattern.usual is None:
        raise SpecError(f"makers differ in the order of a {footprint}'s leads; give pins, {how}")
    if pins is None:
        return example.translate(str.maketrans("BCE", "GDS")) if is_fet else example
    letters = "".join(pins.upper().replace(",", " ").split())
    ports = [_PORTS.get(letter) for letter in letters]
    if len(ports) != pattern.leads or None in ports or (ports.count(1), ports.count(2)) != (1, 1):
        raise SpecError(
            f"a {footprint} has {pattern.leads} leads, with one input and one output; pins needs {how}"
        )
    return letters


def describe_pins(footprint: str, letters: str) -> str:
    return f"The {footprint} pads are for the leads {', '.join(_NAMES[x] for x in letters)}, {_ORDER}."


def land_pattern(footprint: str, letters: str) -> tuple[Pad, ...]:
    """The input leaves to the left, the output to the right, and the common leads sideways to their vias."""
    leads, row, aside, length, width, _ = LAND_PATTERNS[footprint]
    far_row = [complex(row, -aside), complex(row, aside)] if leads == 4 else [complex(row)]
    centres = [complex(-row, aside), complex(-row, -aside), *far_row]
    ports = [_PORTS[letter] for letter in letters]
    across = centres[ports.index(2)] - centres[ports.index(1)]
    is_one_row = across.real == 0
    turn = (1j if across.imag < 0 else -1j) if is_one_row else (1 if across.real > 0 else -1)
    pads = []
    for centre, port in zip(centres, ports, strict=True):
        spot = centre * turn
        direction = {1: "-x", 2: "+x", GROUND: "+y" if spot.imag > 0 else "-y"}[port]
        size = (width, length) if is_one_row else (length, width)
        pads.append({"port": port, "x": spot.real, "y": spot.imag, "size": size, "direction": direction})
    return read_footprint(pads)
