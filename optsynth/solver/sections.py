"""Joins sections of coupled strips to the rest of a circuit. Frequency is the last axis of every array here.

A section's terminals are the starts of its strips, their ends, and its two taps. Its unknowns are as many: each
mode's forward wave at the start, its backward wave at the end, and the current into each tap. Waves only ever decay
on their way, so no length is a special case. All impedances are in units of 50 ohm.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, namespace, take, whole
from optsynth.elements.blocks import on_one_diagonal
from optsynth.elements.cell import LEAK, Cell, scattering
from optsynth.elements.cell_models import Conditions
from optsynth.elements.complex_parts import complex_of, reciprocal
from optsynth.elements.measured import REFERENCE
from optsynth.elements.trigonometry import sin_cos
from optsynth.lines.base import Wave
from optsynth.lines.formulas.matrices import solve
from optsynth.lines.formulas.multistrip import modal_waves, static_modes
from optsynth.solver.program import Sections

_MOST_POINTS = 256  # solved at once in NumPy: a long sweep of a large section would take gigabytes


class _Section(NamedTuple):
    """One section at these frequencies. The shapes of the modes are (strip, mode)."""

    voltages: Array
    currents: Array
    impedance: Array  # (mode, frequency)
    at_taps: Array  # (tap, mode): the tapped strip's voltage
    journeys: Array  # (way, mode, frequency): end to end, start to each tap, each tap to the end, tap to tap

    def waves(self, unknowns: Array) -> tuple[Array, Array]:
        """The waves into its terminals and out of them. All are (terminal, excitation, frequency)."""
        xp, count = namespace(self, unknowns), len(self.voltages)
        forward, backward, fed = unknowns[:count], unknowns[count:-2], unknowns[-2:]
        journeys, impedance = self.journeys[:, :, None], self.impedance[:, None]
        whole, from_start, to_end, between = journeys[0], journeys[1:3], journeys[3:5], journeys[5]
        at_taps = self.at_taps[..., None, None]
        launched = (at_taps * (impedance / 2)) * fed[:, None]

        leaving = xp.stack([forward, backward])
        arriving = xp.stack(
            [
                backward * whole + (launched * from_start).sum(axis=0),
                forward * whole + (launched * to_end).sum(axis=0),
            ]
        )
        passing = forward * from_start + backward * to_end + launched + launched[::-1] * between
        at_ends = _on_strips(self.voltages, leaving + arriving)
        into_ends = _on_strips(self.currents, (leaving - arriving) * reciprocal(impedance))
        voltage = xp.concatenate([at_ends, (at_taps * passing).sum(axis=1)])
        current = xp.concatenate([into_ends, fed])
        return voltage + current, voltage - current

    def matrices(self) -> list[Array]:
        """`waves` of each unknown alone, written out: most sums over the modes then have one term."""
        xp, journeys = namespace(self), self.journeys
        at_taps, half_impedance = self.at_taps[..., None], self.impedance[None] / 2
        at_start, at_end = at_taps * journeys[1:3], at_taps * journeys[3:5]  # (tap, mode, frequency)
        between = xp.where(np.eye(2, dtype=bool)[..., None, None], 1.0, journeys[None, 5:])
        tap_to_tap = ((at_taps * half_impedance)[None] * at_taps[:, None] * between).sum(axis=2)
        voltages = self.voltages[..., None]
        currents = self.currents[..., None] * reciprocal(self.impedance)[None]

        def matrix(sign: int) -> Array:
            leaving, arriving = voltages + sign * currents, voltages - sign * currents
            crossed = arriving * journeys[:1]
            from_taps = [
                (arriving[:, None] * (x * half_impedance)[None]).sum(axis=2) for x in (at_start, at_end)
            ]
            blocks = (
                (leaving, crossed, from_taps[0]),
                (crossed, leaving, from_taps[1]),
                (at_start, at_end, tap_to_tap + sign * np.eye(2)[..., None]),
            )
            return xp.concatenate([xp.concatenate(row, axis=1) for row in whole(blocks)])

        return [matrix(1), matrix(-1)]


def _on_strips(shapes: Array, by_mode: Array) -> Array:
    """From (end, mode, excitation, frequency) to (terminal, excitation, frequency)."""
    return (shapes @ by_mode.reshape(*by_mode.shape[:2], -1)).reshape(-1, *by_mode.shape[2:])


def surroundings(runs: Cell, joined: Array | None) -> Array:
    """The entries of S that `Sections.entries` picks from. `joined` is the S of the runs that meet at junctions."""
    xp, points = namespace(runs), runs.a.shape[-1]
    dead_end = (runs.a - runs.c) * reciprocal(runs.a + runs.c)
    rows = [xp.zeros((1, points)), xp.ones((1, points)), *scattering(runs), dead_end]
    return xp.concatenate(rows + ([] if joined is None else [joined.reshape(-1, points)]))


def attach_sections(
    packed: Sections, around: Array, registers: Array, singles: Wave, on: Conditions
) -> Array:
    """S at the circuit's other terminals. `singles` are the waves on the program's strips."""
    xp, points = namespace(packed, around, registers), around.shape[-1]
    if xp is np and points > _MOST_POINTS:
        parts = (slice(first, first + _MOST_POINTS) for first in range(0, points, _MOST_POINTS))
        pieces = (
            (around[:, at], Wave(*(x[:, at] for x in singles)), on._replace(f=on.f[:, at])) for at in parts
        )
        return np.concatenate(
            [attach_sections(packed, s, registers, waves, at) for s, waves, at in pieces], axis=-1
        )
    sections = [
        _section(values, last, Wave(*(take(x, strips) for x in singles)), on)
        for values, last, strips in zip(packed.values @ registers, packed.last, packed.strips, strict=True)
    ]
    size = 2 * packed.strips.shape[1] + 2
    inner = size * len(sections)
    outer = len(packed.entries) - inner
    # The leak gives a lossless resonance that no port sees an answer.
    entries = (1 - LEAK) * take(around, packed.entries)[:, :, None]

    def scattered(incident: Array, rows: slice) -> Array:
        sources = xp.swapaxes(packed.sources[rows], 0, 1)
        return sum(entries[rows, n] * take(incident, source) for n, source in enumerate(sources))

    def waves(unknowns: Array) -> tuple[Array, Array]:
        """Those that the sections take in, and those that fall on the surroundings."""
        own = (unknowns[n * size :][:size] for n in range(len(sections)))
        taken, sent = zip(*map(_Section.waves, sections, own), strict=True)
        return xp.concatenate(taken), xp.concatenate([xp.zeros((outer, *unknowns.shape[1:])), *sent])

    def mismatch(taken: Array, incident: Array) -> Array:
        return taken - scattered(incident, slice(outer, None))

    taken, sent = (on_one_diagonal(blocks) for blocks in zip(*map(_Section.matrices, sections), strict=True))
    matrix = mismatch(taken, whole(xp.concatenate([xp.zeros((outer, inner, points)), sent])))
    fed = xp.eye(outer + inner, outer)[..., None]
    unknowns = _solve_linear(matrix, lambda x: mismatch(*waves(x)), scattered(fed, slice(outer, None)))
    return scattered(fed + waves(unknowns)[1], slice(outer))


def _section(values: Array, last: Array, singles: Wave, on: Conditions) -> _Section:
    xp, count = namespace(values, singles), len(singles.z0)
    widths, gaps, (length, first_tap, last_tap) = values[:count], values[count:-3], values[-3:]
    modes = static_modes(on.medium, widths, gaps, on.substrate)
    z0, gamma = modal_waves(on.medium, modes, widths, singles, on.substrate, on.f)
    ways = [length, first_tap, last_tap, length - first_tap, length - last_tap, xp.abs(first_tap - last_tap)]
    distance = xp.stack(ways)[:, None, None]
    (sin, cos), decay = sin_cos(gamma.imag * distance), xp.exp(-gamma.real * distance)
    at_taps = xp.stack([modes.voltages[0], take(modes.voltages, last)])
    return _Section(
        modes.voltages, modes.currents, z0 / REFERENCE, at_taps, complex_of(decay * cos, -decay * sin)
    )


def _solve_linear(matrix: Array, function: Callable[[Array], Array], right: Array) -> Array:
    """Where a linear function of (row, column, frequency), which has this matrix, has this value.

    Under JAX only the function is differentiated, and not its matrix, which has many times its size.
    """
    xp = namespace(matrix, right)

    def product(unknowns: Array) -> Array:
        return xp.moveaxis(function(xp.moveaxis(unknowns, 0, -1)), -1, 0)

    matrix, right = xp.moveaxis(whole(matrix), -1, 0), xp.moveaxis(right, -1, 0)
    return xp.moveaxis(solve(matrix, right, product), 0, -1)
