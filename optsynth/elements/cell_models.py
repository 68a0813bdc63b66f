"""The functions that fill the solver's table of cells. Each is evaluated once, for all its uses stacked.

A model is named `function` or `function:variant`. It takes the conditions, the variant, the waves of the
strips that it touches and its parameters as columns, and gives one or more two-ports. Those that several kinds
of element use are here; the others stand beside their kind.
"""

from collections.abc import Callable, Sequence
from math import pi
from typing import NamedTuple, TypeVar

from optsynth.arrays import Array
from optsynth.elements.cell import Cell, Section
from optsynth.elements.complex_parts import complex_of
from optsynth.elements.junctions.catalogue import MODELS as JUNCTION_MODELS
from optsynth.elements.reactive import Reactive
from optsynth.lines.base import Substrate, Wave
from optsynth.lines.formulas.lange import lange
from optsynth.lines.planar import MEDIA

TwoPorts = Sequence[Cell | Section | Reactive]
SINGLE = "single"

CELL_MODELS: dict[str, Callable[..., TwoPorts]] = {}
_CellModel = TypeVar("_CellModel", bound=Callable[..., TwoPorts])


def cell_model(function: _CellModel) -> _CellModel:
    """Lists the function under its name, by which a compiled program knows it."""
    CELL_MODELS[function.__name__] = function
    return function


class Conditions(NamedTuple):
    """`waves(name, width, gap)` is `cross_section` at `f`, which it may interpolate or look up."""

    f: Array
    state: Array
    medium: str
    substrate: Substrate
    waves: Callable[[str, Array, Array], Sequence[Wave]]


def cross_section(
    medium: str, name: str, width: Array, gap: Array, substrate: Substrate, f: Array
) -> Sequence[Wave]:
    """The modes of a `single` strip, of a pair of `strips`, or of a count of interleaved fingers."""
    if name == SINGLE:
        return (MEDIA[medium].single(width, gap, substrate, f),)
    if name == "strips":
        coupled = MEDIA[medium].coupled
        assert coupled is not None
        return coupled(width, gap, substrate, f)
    return lange(width, gap, int(name), substrate, f)


def section_of(wave: Wave, length: Array) -> Section:
    return Section(wave.z0, complex_of(wave.gamma.real * length, wave.gamma.imag * length))


@cell_model
def line(on: Conditions, _: str, waves: Sequence[Wave], length: Array) -> TwoPorts:
    return (section_of(waves[0], length),)


@cell_model
def ideal_line(on: Conditions, _: str, waves: Sequence[Wave], impedance: Array, delay: Array) -> TwoPorts:
    return (Section(impedance, complex_of(0.0, 2 * pi * on.f * delay)),)


@cell_model
def junction(on: Conditions, kind: str, waves: Sequence[Wave], extra: Array, *widths: Array) -> TwoPorts:
    """The arms of a junction. `extra` is its one number beside the widths: an offset, a gap, a diameter."""
    return JUNCTION_MODELS[on.medium][kind].arms(widths, tuple(waves), extra, on.substrate, on.f)
