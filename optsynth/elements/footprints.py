"""A device's pads, as the user gives them from its data sheet, and the copper that they make."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from numbers import Integral, Real
from typing import Any, TypedDict

from optsynth.elements.expression import Value
from optsynth.elements.keys import DIRECTIONS
from optsynth.elements.nodes import GROUND
from optsynth.elements.packages import via_land, via_lead
from optsynth.elements.shape import EAST, Patch, Pin, Shape, Spot, rectangle
from optsynth.errors import SpecError

MOST_PADS = 64
PAD_KEYS = ("port", "x", "y", "size", "direction")
EXAMPLE = "{port: 1, x: -1 mm, y: 0 mm, size: [0.8 mm, 0.6 mm]}"
_SIZES = (1e-5, 0.1)  # metres: beyond these, a unit has been mistaken
_DECIMALS = 12  # of a metre, so that a written design reads back to the same numbers
_OUTWARDS = ((1, 0), (0, 1), (-1, 0), (0, -1))


class Pad(TypedDict):
    """A rectangle, by its centre and its size along x and y, seen from above.

    `port` is one of the file's, or the ground, or None for a pin that is only soldered. `direction` is the side on
    which its strip or its via lies. A pad at the origin may have none, and then has its via in the middle.
    """

    port: int | str | None
    x: float
    y: float
    size: tuple[float, float]
    direction: str | None


def read_footprint(given: Any) -> tuple[Pad, ...]:
    """From mappings with numbers in metres. Raises SpecError."""
    if isinstance(given, str) or not isinstance(given, Sequence) or not 1 <= len(given) <= MOST_PADS:
        raise SpecError(f"needs a list of 1 to {MOST_PADS} pads, each as in {EXAMPLE}")
    pads = []
    for number, entry in enumerate(given, 1):
        try:
            pads.append(_read_pad(entry))
        except SpecError as error:
            raise SpecError(f"pad {number}: {error}") from None
    for (first, a), (second, b) in combinations(enumerate(pads, 1), 2):
        apart = abs(a["x"] - b["x"]), abs(a["y"] - b["y"])
        if all(2 * apart[axis] <= a["size"][axis] + b["size"][axis] for axis in (0, 1)):
            raise SpecError(f"pads {first} and {second} touch; x and y are a pad's centre")
    return tuple(pads)


def _read_pad(entry: Any) -> Pad:
    if not isinstance(entry, Mapping) or not {"x", "y", "size"} <= entry.keys():
        raise SpecError(f"needs x, y and size, as in {EXAMPLE}")
    if unknown := [key for key in entry if key not in PAD_KEYS]:
        raise SpecError(f"has no key {unknown[0]!r}; its keys are {', '.join(PAD_KEYS)}")
    port, size, direction = entry.get("port"), entry["size"], entry.get("direction")
    is_number = isinstance(port, Integral) and not isinstance(port, bool) and int(port) >= 1
    if not (is_number or port in (GROUND, None)):
        raise SpecError(f"port must be the number of one of the file's ports, or {GROUND}, not {port!r}")
    if not isinstance(size, list | tuple) or len(size) != 2:
        raise SpecError("size needs two lengths, along x and along y")
    x, y = (_length(entry[key], key, -_SIZES[1]) for key in ("x", "y"))
    if direction is None and (x or y):
        direction = DIRECTIONS[2 * (x < 0) if abs(x) >= abs(y) else 1 + 2 * (y < 0)]
    if direction not in DIRECTIONS and (direction is not None or is_number):
        raise SpecError(f"direction must be one of {', '.join(DIRECTIONS)}")
    along, across = (_length(side, "size", _SIZES[0]) for side in size)
    return Pad(
        port=int(entry["port"]) if is_number else port, x=x, y=y, size=(along, across), direction=direction
    )


def _length(value: Any, key: str, least: float) -> float:
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not least <= number <= _SIZES[1]:
        shown = repr(value) if math.isnan(number) else f"{number * 1e3:g} mm"
        raise SpecError(f"{key} must be a length from {least * 1e3:g} to {_SIZES[1] * 1e3:g} mm, not {shown}")
    return round(number, _DECIMALS) + 0.0


def port_faults(pads: Sequence[Pad], ports: int) -> Iterator[str]:
    given = [pad["port"] for pad in pads if isinstance(pad["port"], int)]
    for port in sorted({*given, *range(1, ports + 1)}):
        if port > ports:
            yield f"the footprint has a pad for port {port}, which the file does not have"
        elif given.count(port) != 1:
            yield f"the footprint needs one pad for port {port}, and has {given.count(port)}"


def strip_of(pad: Pad) -> tuple[float, float]:
    """The width and the length of the pad as a line, from the pin out to its edge."""
    if pad["direction"] is None:
        return min(pad["size"]), 0.0
    axis = DIRECTIONS.index(pad["direction"]) % 2
    return pad["size"][1 - axis], pad["size"][axis]


def via_distance(pad: Pad, via: Value) -> Value:
    """From the pad's outer edge to its via's centre."""
    return via_lead(strip_of(pad)[0], via) if pad["direction"] else 0.0


def lead_of(pad: Pad, ground_lead: Value) -> Value:
    """The strip by which the pad goes on towards its via. One that has its via in the middle has none."""
    return ground_lead if pad["port"] == GROUND and pad["direction"] else 0.0


def footprint_shape(
    pads: Sequence[Pad], nodes: Sequence[str], via: Value | None, ground_lead: Value
) -> Shape:
    """It is never mirrored: the device has to fit."""
    pins, patches, grounds, vias = {}, [], [], []
    for number, pad in enumerate(pads):
        port, (width, length) = pad["port"], strip_of(pad)
        heading = DIRECTIONS.index(pad["direction"]) if pad["direction"] else EAST
        joint: int | str = port - 1 if isinstance(port, int) else f"pad {number}"
        patches.append(Patch("pad", _centred((pad["x"], pad["y"]), *pad["size"]), (joint,)))
        lead = lead_of(pad, ground_lead)
        reach = length / 2 + lead
        if port == GROUND and pad["direction"]:
            sides = (width, lead) if heading % 2 else (lead, width)
            patches.append(Patch("land", _centred(_out(pad, heading, reach - lead / 2), *sides), (joint,)))
        edge = Pin(*_out(pad, heading, reach), heading, width)
        if isinstance(port, int):
            pins[port] = edge
        if (nodes[port - 1] if isinstance(port, int) else port) != GROUND:
            continue
        if via is not None:
            side, beyond = via_land(width, via), via_distance(pad, via)
            centre = _out(pad, heading, reach + beyond)
            patches.append(Patch("land", _centred(centre, side, side), (joint,)))
            vias.append((*centre, via))
            edge = Pin(*_out(pad, heading, reach + 2 * beyond), heading, side)
        grounds.append(edge)
    in_order = tuple(pins[port] for port in sorted(pins))
    return Shape(in_order, tuple(patches), grounds=tuple(grounds), vias=tuple(vias), body=_body(pads))


def _out(pad: Pad, heading: int, distance: Value) -> Spot:
    dx, dy = _OUTWARDS[heading]
    return pad["x"] + dx * distance, pad["y"] + dy * distance


def _centred(centre: Spot, along: Value, across: Value) -> tuple[Spot, ...]:
    return rectangle(centre[0] - along / 2, centre[0] + along / 2, across, centre[1])


def _body(pads: Sequence[Pad]) -> tuple[float, float, float, float]:
    """A mark between the pads: the real outline is not known."""
    xs, ys = [pad["x"] for pad in pads], [pad["y"] for pad in pads]
    least = min(side for pad in pads for side in pad["size"])
    length, width = (max(max(along) - min(along), least) for along in (xs, ys))
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2, length, width
