"""The kernels against distance: G(r) = (1 / 2 pi) integral of g(kr) J0(kr r) kr dkr.

A smooth window splits the integral. The low part holds the surface-wave poles and the branch point, and is
taken along a path above them. The high part is smooth in log kr, and is one fast Hankel transform.

All kernels at all frequencies are then spanned by about ten radial shapes, so that the costly integrals over
pairs of cells are taken once for each shape, and a frequency only changes their weights.
"""

from itertools import pairwise

import numpy as np
from scipy.fft import fht, next_fast_len
from scipy.interpolate import CubicSpline, make_interp_spline
from scipy.special import erfc, j0, jv

from optsynth.fullwave.planar.stackup import Stackup, spectral_kernels

_PAST_POLES = 1.3  # the path returns to the real axis at this multiple of the largest wavenumber
_WINDOW_WIDTH = 0.25  # in log kr
_WINDOW_HALF = 4 * _WINDOW_WIDTH  # from its middle to where it is 1 or 0 within 1e-8
_LOG_STEP = 0.02  # of the tables, at most
_PHASE_STEP = 0.25  # radians of the slowest wave between two entries, at most
_WRAP_GUARD = 18.0  # e-folds of padding, since the fast transform is periodic in log r
_SHAPE_TOLERANCE = 2e-5  # singular values below this share of the largest are dropped
_FINER = 2  # the disc integrals are differenced across thin cells, and so need this many more entries


class RadialTables:
    """The radial shapes of one stack-up over one band, from the distance `nearest` to `reach`.

    `values[n]` holds the shapes at exp(start + n step). `discs[n]` holds the integral of G r dr from 0 to
    exp(start + n disc_step), for each shape and lastly for the static kernel between currents.
    """

    def __init__(self, stackup: Stackup, band: tuple[float, float], nearest: float, reach: float) -> None:
        self.stackup = stackup
        wavenumber = stackup.wavenumber(band[1])
        self.step = min(_LOG_STEP, _PHASE_STEP / (wavenumber * reach))
        self.disc_step = self.step / _FINER
        self._plan_transforms(_PAST_POLES * wavenumber, nearest, reach)
        self.start = float(np.log(self._r[0]))

        height = stackup.height
        # On a logarithmic grid a strip feels r G, and a plate r^2 G.
        self._emphasis = self._r * np.sqrt(1 + self._r / height)
        sizes = [1.0] + [height**2 if b else 2 / (1 + stackup.substrate.er) for _, b in stackup.scalar_pairs]
        count = 8 + int(wavenumber * reach)
        f = band[0] + (band[1] - band[0]) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2
        kernels = self._transform(stackup, f) / np.array(sizes)[:, None]
        rows = (kernels * self._emphasis).reshape(-1, len(self._r))
        rows = np.concatenate([rows.real, rows.imag])
        squares, mixes = np.linalg.eigh(rows @ rows.T)
        strong = squares > _SHAPE_TOLERANCE**2 * squares[-1]
        shapes = np.linalg.qr(rows.T @ mixes[:, strong][:, ::-1])[0]
        self.values = shapes / self._emphasis[:, None]
        self._to_weights = self._transform_back(shapes.T * self._emphasis)

        perfect = stackup._replace(substrate=stackup.substrate._replace(conductivity=np.inf))
        static = self._transform(perfect, np.array([1e-3 * band[1]]))[0, 0].real
        self.discs = self._integrate_discs(np.column_stack([self.values, static]))

    def weights(self, f: np.ndarray) -> np.ndarray:
        """(frequency, kernel, shape): how much of each shape is in each kernel."""
        return spectral_kernels(self.stackup, f, np.concatenate(self._paths)) @ self._to_weights

    def _plan_transforms(self, turn: float, nearest: float, reach: float) -> None:
        blur = nearest / 10  # the kernels are smoothed over this distance, to end the integral
        lowest = min(turn, 0.5 / reach)
        count = next_fast_len(int((_WRAP_GUARD - np.log(lowest * blur)) / self.step), real=True)
        kr = lowest * np.exp(self.step * np.arange(count))
        r = 1 / kr[::-1]
        self._tabled = (r > nearest) & (r < 1.2 * reach)
        self._r = r[self._tabled]

        def window(kr: np.ndarray) -> np.ndarray:
            return erfc((np.log(kr / turn) - _WINDOW_HALF) / _WINDOW_WIDTH) / 2

        self._high = (kr > turn) & (kr * blur < 5)
        high = kr[self._high]
        self._high_factor = high * (1 - window(high)) * np.exp(-((high * blur) ** 2)) / (2 * np.pi)

        # J0 grows as exp(lift r) off the real axis.
        lift = min(turn / 5, 1.5 / reach)
        rise = lift * (1 + 1j) * np.r_[0, np.geomspace(1e-3, 1, 6)]
        level = np.linspace(lift, turn - lift, int(turn / lift / 2.5) + 2)[1:] + 1j * lift
        arc, arc_steps = _gauss_panels(np.r_[rise, level, turn])
        ends = [turn]
        while ends[-1] < turn * np.exp(2 * _WINDOW_HALF):
            ends.append(ends[-1] + min(0.3 * ends[-1], 6 / reach))
        tail, tail_steps = _gauss_panels(np.array(ends))
        few = np.linspace(0, self._r[-1], 12 + int(4 * turn * reach))  # complex Bessel functions are slow
        on_arc = make_interp_spline(few, jv(0, np.outer(few, arc)), k=5)(self._r).T
        self._arc_matrix = on_arc * (arc * arc_steps / (2 * np.pi))[:, None]
        self._tail_matrix = (
            j0(np.outer(tail, self._r)) * (tail * tail_steps * window(tail) / (2 * np.pi))[:, None]
        )
        self._paths = arc, tail, high

    def _transform(self, stackup: Stackup, f: np.ndarray) -> np.ndarray:
        """(frequency, kernel, distance)."""
        kernels = spectral_kernels(stackup, f, np.concatenate(self._paths))
        rows = kernels.reshape(-1, kernels.shape[-1])
        arc, tail, high = np.split(rows, np.cumsum([len(path) for path in self._paths[:2]]), axis=1)
        parts = []
        for part in (np.real, np.imag):
            padded = np.zeros((len(rows), len(self._high)))
            padded[:, self._high] = part(high) * self._high_factor
            fast = fht(padded, self.step, mu=0)[:, self._tabled] / self._r
            parts.append(fast + np.ascontiguousarray(part(tail)) @ self._tail_matrix)
        total = parts[0] + 1j * parts[1] + arc @ self._arc_matrix
        return total.reshape(*kernels.shape[:2], -1)

    def _transform_back(self, tests: np.ndarray) -> np.ndarray:
        """(kr, test): the transpose of the transform, on (test, distance). The fast transform is symmetric."""
        padded = np.zeros((len(tests), len(self._high)))
        padded[:, self._tabled] = tests / self._r
        high = fht(padded, self.step, mu=0)[:, self._high] * self._high_factor
        return np.concatenate([self._arc_matrix @ tests.T, self._tail_matrix @ tests.T, high.T])

    def _integrate_discs(self, values: np.ndarray) -> np.ndarray:
        log_r = self.step * np.arange(len(self._r))
        integrand = values * self._r[:, None] ** 2
        finer = self.disc_step * np.arange(_FINER * (len(log_r) - 1))
        return integrand[0] + CubicSpline(log_r, integrand).antiderivative()(finer)


def _gauss_panels(ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights along the straight pieces between these points."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    halves = np.array([(end - start) / 2 for start, end in pairwise(ends)])[:, None]
    return (ends[:-1, None] + halves * (1 + nodes)).ravel(), (halves * weights).ravel()
