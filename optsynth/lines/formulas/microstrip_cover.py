"""What a metal lid and an anisotropic substrate do to the capacitances of open, isotropic microstrip."""

from collections.abc import Callable
from math import pi

import numpy as np

from optsynth.arrays import Real, namespace
from optsynth.lines.base import Substrate
from optsynth.lines.formulas import fitted
from optsynth.lines.formulas.cross_section import LEAST_ROOM, VANISHING, Capacitance, isotropic_equivalent

_EDGE_SPREAD = (
    0.2247  # sqrt(3 / 2) - 1: a uniform sheet this much wider has the variance of a narrow strip's charge
)
_HIGHEST = 5  # wavenumber times the room under the lid, beyond which the lid's effect is under exp(-10)
_POINTS = 64  # of the midpoint rule over the wavenumber
_NODES = (np.arange(_POINTS) + 0.5) / _POINTS
_SYMMETRY = (0.0, 1.0, -1.0)  # a strip alone, the even mode, the odd mode


def on_board(
    open_model: Callable[[Real, Real, Real, Real], list[Capacitance]],
    width: Real,
    gap: Real,
    substrate: Substrate,
) -> list[Capacitance]:
    """Applies `open_model`, which takes (w/h, s/h, t/h, er) and gives the single, even and odd modes."""
    er, stretch = isotropic_equivalent(substrate)
    height, thickness = substrate.height, substrate.thickness + VANISHING * substrate.height
    depth = height * stretch
    modes = open_model(width / depth, gap / depth, thickness / depth, er)
    if substrate.er_in_plane is not None:
        in_air = open_model(width / height, gap / height, thickness / height, 1.0)
        modes = [Capacitance(empty.air, full.filled) for empty, full in zip(in_air, modes, strict=True)]
    cover = substrate.cover
    if cover is None:
        return modes

    def gain(capacitance: Real, symmetry: float, er: Real, depth: Real) -> Real:
        change = _lid_elastance(width, gap, thickness, cover, symmetry, er, depth)
        return 1 / (1 / capacitance + change) - capacitance

    # The odd mode's extra charge crowds towards the gap, where the lid reaches only about half of it.
    exposed = [*modes[:2], Capacitance(*((a + b) / 2 for a, b in zip(modes[0], modes[-1], strict=True)))]
    return [
        Capacitance(
            mode.air + gain(part.air, symmetry, 1.0, height),
            mode.filled + gain(part.filled, symmetry, er, depth),
        )
        for mode, part, symmetry in zip(modes, exposed, _SYMMETRY, strict=False)
    ]


def _lid_elastance(
    width: Real, gap: Real, thickness: Real, cover: Real, symmetry: float, er: Real, depth: Real
) -> Real:
    """The change in eps0 / C that a lid makes, to first order: the charge keeps an assumed shape.

    It is the change in the Green's function, weighted by the charge's spectrum. The shape is uniform over a
    width that has the true charge's spread; its constants are fitted to the field solver.
    """
    xp = namespace(width, gap, thickness, cover, er, depth)
    u, fit = width / depth, fitted.COVER
    spread = width * (1 + _EDGE_SPREAD / (1 + fit.narrowing * u)) + fit.spread * thickness
    room = xp.maximum(cover - fit.lift * thickness, LEAST_ROOM * cover)
    pitch = width + gap
    spread, room, pitch, er, depth = (xp.asarray(x)[..., None] for x in (spread, room, pitch, er, depth))
    # The nodes crowd towards k = 0, where a wide strip has its spectrum; dk / k is 3 d(node) / node.
    k = _HIGHEST * _NODES**3 / room
    below = er / xp.tanh(k * depth)
    change = 1 / (below + 1 / np.tanh(_HIGHEST * _NODES**3)) - 1 / (below + 1)
    phase = k * spread / 2
    spectrum = (xp.sin(phase) / phase) ** 2
    if symmetry:
        spectrum = spectrum * (1 + symmetry * xp.cos(k * pitch))
    return xp.sum(change * spectrum * (3 / (pi * _POINTS * _NODES)), axis=-1)
