"""The strokes and pins of each symbol, in steps of the schematic's grid. x runs from its first pin, and y down."""

import math

from optsynth.schematic.symbols import Symbol

Spot = tuple[int, int]
Stroke = tuple[tuple[float, float], ...]

PITCH = 8
"""From one symbol to the next, which leaves room for sixteen letters; also between the rows of a symbol's pins."""

REACH = 2
"""From a symbol's middle to its pins."""

GROUND_STROKES: tuple[Stroke, ...] = (
    ((0, 0), (0, 0.5)),
    ((-0.6, 0.5), (0.6, 0.5)),
    ((-0.38, 0.75), (0.38, 0.75)),
    ((-0.15, 1), (0.15, 1)),
)


def _box(left: float, top: float, right: float, bottom: float) -> Stroke:
    return (left, top), (right, top), (right, bottom), (left, bottom), (left, top)


def _arc(x: float, radius: float, turns: float = 1.0) -> Stroke:
    """From the left over the top."""
    steps = round(16 * turns)
    angles = (2 * math.pi * turns * n / steps for n in range(steps + 1))
    return tuple((round(x - radius * math.cos(a), 3), round(-radius * math.sin(a), 3)) for a in angles)


def _leads(inner: float, y: float = 0) -> tuple[Stroke, ...]:
    return ((-REACH, y), (-inner, y)), ((inner, y), (REACH, y))


_ZIGZAG = ((-1.2, 0.0), *((round(-1 + 0.4 * n, 1), 0.4 if n % 2 else -0.4) for n in range(6)), (1.2, 0.0))
_STROKES: dict[str, tuple[Stroke, ...]] = {
    "resistor": (*_leads(1.2), _ZIGZAG),
    "inductor": (*_leads(1.4), *(_arc(x, 0.35, 0.5) for x in (-1.05, -0.35, 0.35, 1.05))),
    "capacitor": (*_leads(0.22), ((-0.22, -0.7), (-0.22, 0.7)), ((0.22, -0.7), (0.22, 0.7))),
    "switch": (*_leads(0.8), ((-0.8, 0), (0.7, -0.65))),
    "transformer": (*_leads(1.0), _arc(-0.35, 0.65), _arc(0.35, 0.65)),
    "isolator": (*_leads(1.2), _box(-1.2, -0.7, 1.2, 0.7), ((-0.7, 0), (0.7, 0), (0.3, -0.3))),
    "dielectric_resonator": (
        ((-REACH, 0), (REACH, 0)),
        tuple((x, round(y - 0.45, 3)) for x, y in _arc(0, 0.3)),
    ),
    "gap": (*_leads(1.0), _box(-1, -0.4, -0.2, 0.4), _box(0.2, -0.4, 1, 0.4)),
    "widening": (*_leads(1.4), ((-1.4, -0.2), (1.4, -0.55), (1.4, 0.55), (-1.4, 0.2), (-1.4, -0.2))),
    "narrowing": (*_leads(1.4), ((-1.4, -0.55), (1.4, -0.2), (1.4, 0.2), (-1.4, 0.55), (-1.4, -0.55))),
    "open pair": (
        ((-REACH, 0), (-1.7, 0), (-1.7, -0.4), (-1.3, -0.4)),
        _box(-1.3, -0.65, 1.3, -0.15),
        _box(-1.3, 0.15, 1.3, 0.65),
        ((1.3, 0.4), (1.7, 0.4), (1.7, 0), (REACH, 0)),
    ),
    "port": (((-REACH, 0), (-0.4, 0)), _arc(0, 0.4)),
    "connector": (((-REACH, 0), (-0.2, 0)), _arc(0, 0.2), _arc(0, 0.7), ((0, 0.7), (0, REACH))),
    "hole": (((-REACH, 0), (-0.7, 0)), _arc(0, 0.4), _arc(0, 0.7)),
}


def slots_of(symbol: Symbol) -> list[int]:
    """Where each pin lies: 0 and 1 are left and right in the first row, and so on. Taps have rows of their own."""
    count = len(symbol.nets)
    return [*range(2, count), 0, count + 1] if symbol.glyph == "tapped lines" else list(range(count))


def rows_of(symbol: Symbol) -> int:
    return max(slots_of(symbol)) // 2 + 1


def pins_of(symbol: Symbol) -> list[Spot]:
    pins = [(REACH if slot % 2 else -REACH, PITCH * (slot // 2)) for slot in slots_of(symbol)]
    return [*pins, (0, pins[-1][1] + REACH)] if symbol.common else pins


def strokes_of(symbol: Symbol) -> tuple[Stroke, ...]:
    if symbol.glyph in _STROKES:
        return _STROKES[symbol.glyph]
    last = PITCH * (rows_of(symbol) - 1)
    strokes: list[Stroke] = [((x, y), (0.7 * x, y)) for x, y in pins_of(symbol)[: len(symbol.nets)]]
    half = 0.7 if symbol.glyph == "block" else 0.4
    levels = list(range(0, last + 1, PITCH))
    if symbol.glyph == "tapped lines":
        levels = levels[1:-1]
        strokes += [((-1.4, 0), (0, 0), (0, PITCH - half)), ((1.4, last), (0, last), (0, levels[-1] + half))]
    if symbol.glyph == "block":
        strokes.append(_box(-1.4, -half, 1.4, last + half))
    else:
        strokes += [_box(-1.4, y - half, 1.4, y + half) for y in levels]
        for y in levels[:-1]:  # the usual cross between coupled strips
            strokes += [((-side, y + 1), (side, y + PITCH - 1)) for side in (-1, 1)]
    if symbol.common:
        strokes.append(((0, last + half), (0, last + REACH)))
    return tuple(strokes)


def shows_pin_numbers(symbol: Symbol) -> bool:
    """Nothing else tells a block's input from its output."""
    return symbol.glyph == "block"
