"""Line models as tables against width and gap, for work in which the board and the frequencies stay fixed.

Their formulas are half of a circuit's graph. Looked up, they cost next to nothing to compile, and every
medium shares one executable.
"""

from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from optsynth.arrays import Array, namespace, take
from optsynth.elements.cell_models import SINGLE, cross_section
from optsynth.elements.complex_parts import complex_of
from optsynth.lines.base import Substrate, Wave
from optsynth.solver import tape
from optsynth.solver.program import Program

_STENCIL = 8
_NODES = {1: (160,), 2: (112, 48)}  # along each axis, by the count of axes; dispersion turns sharply in width
_WIDEST = {1: 1e4, 2: 300.0}  # ratio of sizes that these nodes resolve to 1e-6 in S
_OFFSETS = np.arange(_STENCIL) - (_STENCIL // 2 - 1)
_LAGRANGE = np.linalg.inv(np.vander(_OFFSETS - 0.5))  # (falling power, node of the stencil)

Range = tuple[float, float]


class Table(NamedTuple):
    """Evenly spaced in log width, and in log gap if there is a second axis."""

    origin: Array
    density: Array  # nodes per unit of the logarithm
    values: Array  # (node, mode, the parts of z0 and of gamma, frequency)

    def waves(self, width: Array, gap: Array) -> list[Wave]:
        """At sizes given as columns, by the polynomial through the nearest nodes."""
        xp, axes = namespace(self, width, gap), len(self.origin)
        sizes = xp.concatenate([width, gap][:axes], axis=1)
        place = (xp.log(sizes) - self.origin[None]) * self.density[None]
        below = xp.clip(xp.floor(place), -_OFFSETS[0], np.array([_NODES[axes]]) - 1 - _OFFSETS[-1])
        rest = (place - below - 0.5)[..., None]
        shares: Array = 0.0
        for row in _LAGRANGE:
            shares = shares * rest + row[None, None]
        nodes = below.astype(np.int32)[..., None] + _OFFSETS.astype(np.int32)[None, None]
        node, share = nodes[:, 0], shares[:, 0]
        if axes == 2:
            node = (node[:, :, None] * _NODES[2][1] + nodes[:, None, 1]).reshape(len(sizes), -1)
            share = (share[:, :, None] * shares[:, None, 1]).reshape(len(sizes), -1)
        modes = xp.einsum("sn,snmpf->mpsf", share, take(self.values, node))
        return [Wave(complex_of(mode[0], mode[1]), complex_of(mode[2], mode[3])) for mode in modes]


def tables_of(
    program: Program, lower: np.ndarray, upper: np.ndarray, substrate: Substrate, f: np.ndarray
) -> dict[str, Table]:
    """By cross-section, for inputs within these bounds. One whose sizes have no safe range is left out."""
    ((medium, strips),) = program.strips.items()
    sizes = {SINGLE: [strips]} if strips.size else {}
    for name, stack in program.stacks.items():
        model, _, variant = name.partition(":")
        if model in ("pair", "open_pair") and variant != "ideal":
            sizes.setdefault(variant, []).append(stack.values[-3:-1])
    registers, tables = tape.bounds(program.tape, lower, upper), {}
    for name, rows in sizes.items():
        least, most = tape.spanned(np.concatenate(rows, axis=1), *registers)
        (narrowest, closest), (widest, furthest) = least.min(axis=1), most.max(axis=1)
        ranges = [(narrowest, widest)] + [(closest, furthest)] * int(name != SINGLE or closest != furthest)
        if all(0 < low <= high < low * _WIDEST[len(ranges)] for low, high in ranges):
            # Whole octaves, so that the candidates of a search share their tables.
            octaves = tuple((np.floor(np.log2(low)), np.floor(np.log2(high)) + 1) for low, high in ranges)
            tables[name] = _tabulation(medium, name, cast(Hashable, substrate), octaves, closest).at(f)
    return tables


class _Tabulation:
    """Keeps the last table, since a search moves only a few of its frequencies at a time."""

    def __init__(
        self, medium: str, name: str, substrate: Substrate, octaves: tuple[Range, ...], gap: float
    ) -> None:
        counts, (low, high) = np.array(_NODES[len(octaves)]), np.log(2) * np.array(octaves).T
        self._density = (counts - _STENCIL + 1) / (high - low)
        self._origin = low + _OFFSETS[0] / self._density
        axes = np.exp(self._origin[:, None] + np.arange(counts[0]) / self._density[:, None])
        sizes = (axes[0, :, None, None], axes[1, : counts[1], None] if len(axes) == 2 else gap)
        self._model = lambda f: cross_section(medium, name, *sizes, substrate, f)
        self._last: tuple[list[float], np.ndarray] | None = None

    def at(self, f: np.ndarray) -> Table:
        wanted = f.tolist()
        known, values = self._last or (wanted, self._columns(f))
        if new := sorted(set(wanted) - set(known)):
            known, values = known + new, np.concatenate([values, self._columns(np.array(new))], axis=-1)
        if known != wanted:
            values = np.take(values, [known.index(x) for x in wanted], axis=-1)
        self._last = wanted, values
        return Table(self._origin, self._density, values)

    def _columns(self, f: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            modes = self._model(f)
        parts = np.broadcast_arrays(*(part(x) for mode in modes for x in mode for part in (np.real, np.imag)))
        return np.stack(parts, axis=-2).reshape(-1, len(modes), 4, len(f))


_tabulation = lru_cache(maxsize=8)(_Tabulation)
