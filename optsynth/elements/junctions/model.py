"""What a junction model is."""

from collections.abc import Callable
from dataclasses import dataclass

from optsynth.arrays import Real
from optsynth.elements.reactive import Reactive
from optsynth.lines.base import Substrate, Wave

Widths = tuple[Real, ...]
Waves = tuple[Wave, ...]
Arms = tuple[Reactive, ...]


@dataclass(frozen=True)
class JunctionModel:
    """One kind of junction in one medium.

    `arms(widths, waves, extra, substrate, f)` is its circuit; each arm runs from an outer node inwards.
    `warnings(widths, extra, substrate, f_max)` takes plain floats and names what is out of range.
    """

    arms: Callable[[Widths, Waves, Real, Substrate, Real], Arms]
    warnings: Callable[[tuple[float, ...], float, Substrate, float], list[str]]
