"""The layers round the copper, and the fields in them of a current that varies as exp(-j kr x).

Such a wave sees the layers as two transmission lines along z, a TE and a TM one. The copper is a node on each.
Admittances are normalised: u for a TE wave, and er / u for a TM one, where u is the rate of decay along z.

Thick copper is a slab that conducts along z alone, so that a strip's top and bottom are at one potential. It
adds a shunt admittance in proportion to the thickness. That gives the side walls of a narrow gap their
parallel-plate capacitance, and an edge its further fringing, with no further unknowns. Solder mask
fills that slab, and covers it as one more layer.
"""

from typing import NamedTuple

import numpy as np

from optsynth.lines.base import C0, ETA0, Substrate
from optsynth.lines.dielectric import at_frequency
from optsynth.lines.formulas.conductor import lossy_thickness, series_impedance

LINES = ("microstrip", "stripline", "gcpw")


class Stackup(NamedTuple):
    """`line` is one of `LINES`. In stripline the substrate's height is that between the two grounds."""

    substrate: Substrate
    line: str = "microstrip"

    @property
    def stripline(self) -> bool:
        return self.line == "stripline"

    @property
    def height(self) -> float:
        """From the ground to the underside of the copper."""
        board = self.substrate
        return float((board.height - board.thickness) / 2 if self.stripline else board.height)

    @property
    def headroom(self) -> float | None:
        """From the top of the copper, or of its mask, to the upper ground or the lid."""
        if self.stripline:
            return self.height
        board = self.substrate
        if board.cover is None:
            return None
        return float(board.cover - board.thickness - (board.mask_thickness or 0))

    @property
    def nearest_ground(self) -> float:
        return min(self.height, self.headroom or np.inf)

    def wavenumber(self, f: float) -> float:
        """Of the slowest wave that the board can carry."""
        board = at_frequency(self.substrate, f)
        densest = max(board.er, board.er_in_plane or 1.0, board.mask_er or 1.0)
        return float(2 * np.pi * f / C0 * np.sqrt(densest))

    @property
    def upward_shares(self) -> tuple[float, ...]:
        """Of the current in a via, and then in a port's launcher if it differs, the share from the upper ground.

        Under a lid a launcher takes the share with which it excites no wave between ground and lid.
        """
        if self.stripline:
            return (0.5,)
        if self.headroom is None or self.substrate.mask:
            return (0.0,)
        below = self.height / float(self.substrate.er)
        return 0.0, below / (below + self.headroom)

    @property
    def scalar_pairs(self) -> list[tuple[int, int]]:
        """The pairs of scalar sources that have a kernel. Source 0 is charge, and the others `upward_shares`."""
        count = 1 + len(self.upward_shares)
        return [(a, b) for a in range(count) for b in range(a, count)]


class Dielectric(NamedTuple):
    """Complex relative permittivities, across the board and in its plane."""

    normal: np.ndarray | complex
    in_plane: np.ndarray | complex


AIR = Dielectric(1.0, 1.0)


def dielectrics(stackup: Stackup, f: np.ndarray) -> tuple[Dielectric, Dielectric]:
    """Below the copper, and above it and its mask."""
    board = at_frequency(stackup.substrate, f)
    loss = np.ones_like(f) - 1j * board.tand
    below = Dielectric(board.er * loss, (board.er if board.er_in_plane is None else board.er_in_plane) * loss)
    return below, below if stackup.stripline else AIR


def surface_impedance(substrate: Substrate, f: np.ndarray, faces: int) -> np.ndarray:
    """Ohms per square of foil whose current flows on one face, or equally on two."""
    resistance, reactance = series_impedance(1 / faces, lossy_thickness(substrate.thickness), substrate, f)
    return np.asarray(resistance + 1j * reactance)


def spectral_kernels(stackup: Stackup, f: np.ndarray, kr: np.ndarray) -> np.ndarray:
    """(frequency, kernel, kr): the kernel between horizontal currents, and then those of `scalar_pairs`.

    With J the horizontal current, q the net current into a point and v a vertical current that is uniform from
    the ground to the copper, the reaction over the impedance of free space is

        j k J.J / Y_TE  +  q q (1 / Y_TM + k^2 / Y_TE) / (j k kr^2)  +  j k (2 C q v + Z v v),

        C = (1 / Y_TE - p / Y_TM) / kr^2,    Z = h / u^2 - (1 / Y_TE + k^2 p^2 / Y_TM) / kr^2,

    where u^2 = kr^2 - er k^2 and p = er / u^2. The factors j k and 1 / (j k) are left to the caller.
    """
    f = f[:, None]
    k = 2 * np.pi * f / C0
    below, above = dielectrics(stackup, f)
    te, tm = node_admittances(stackup, below, above, k, kr)
    per_below, per_above = (1 / (kr**2 - medium.normal * k**2) for medium in (below, above))
    shares = stackup.upward_shares
    p = [(1 - up) * below.normal * per_below + up * above.normal * per_above for up in shares]

    kernels = [
        1 / te + _plane_loss(stackup, kr) * surface_impedance(stackup.substrate, f, 1) / (1j * k * ETA0)
    ]
    for a, b in stackup.scalar_pairs:
        if b == 0:
            kernels.append((1 / tm + k**2 / te) / kr**2)
        elif a == 0:
            kernels.append((1 / te - p[b - 1] / tm) / kr**2)
        else:
            first, second = shares[a - 1], shares[b - 1]
            own = (1 - first) * (1 - second) * stackup.height * per_below
            own = own + first * second * (stackup.headroom or 0.0) * per_above
            kernels.append(own - (1 / te + k**2 * p[a - 1] * p[b - 1] / tm) / kr**2)
    return np.stack(kernels, axis=1)


def node_admittances(
    stackup: Stackup, below: Dielectric, above: Dielectric, k: np.ndarray, kr: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Y_TE and Y_TM at the copper: down to the ground, plus upwards, plus the copper's own slab."""
    totals = []
    for is_tm in (False, True):
        own, decay = _wave(below, k, kr, is_tm)
        down = own / np.tanh(decay * stackup.height)
        up, decay = _wave(above, k, kr, is_tm)
        slab = up * decay * stackup.substrate.thickness
        if stackup.headroom is not None:
            up = up / np.tanh(decay * stackup.headroom)
        if mask := stackup.substrate.mask:
            er = complex(mask.er * (1 - 1j * mask.tand))
            own, decay = _wave(Dielectric(er, er), k, kr, is_tm)
            slab = own * decay * stackup.substrate.thickness
            tangent = np.tanh(decay * mask.thickness)
            up = own * (up + own * tangent) / (own + up * tangent)
        totals.append(down + up + slab)
    return totals[0], totals[1]


def _wave(medium: Dielectric, k: np.ndarray, kr: np.ndarray, is_tm: bool) -> tuple[np.ndarray, np.ndarray]:
    """The admittance and the rate of decay of a wave in one medium."""
    stretch = medium.in_plane / medium.normal if is_tm else 1.0
    decay = np.sqrt(stretch * kr**2 - medium.in_plane * k**2 + 0j)
    return (medium.in_plane / decay if is_tm else decay), decay


def _plane_loss(stackup: Stackup, kr: np.ndarray) -> np.ndarray:
    """The squared currents that a unit current draws in the grounds, and from its own top face to its bottom.

    The last exists only where there is copper. It is damped by exp(-2 kr h) to leave out what spreads beyond a
    strip; that factor was chosen against the 2-D field solver.
    """

    def towards(distance: float | None) -> tuple[np.ndarray, np.ndarray]:
        """The static TE admittance, and the part of it that reaches the ground."""
        fade = 0 * kr if distance is None else np.exp(-kr * distance)
        return kr * (1 + fade**2) / (1 - fade**2), 2 * kr * fade / (1 - fade**2)

    (down, in_ground), (up, in_lid) = towards(stackup.height), towards(stackup.headroom)
    imbalance = (down - up) ** 2 / 2 * np.exp(-2 * kr * stackup.height)
    return (in_ground**2 + in_lid**2 + imbalance) / (down + up + kr**2 * stackup.substrate.thickness) ** 2
