"""Which of an amplifier's many circuits are worth the search's time, and at what size.

Two or three ladders and the stabilisers multiply into a hundred circuits of each size. Here each is tuned a little as
a `Cascade`, the better ones further, and the best few become the parents of the next size.
"""

import zlib
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from optsynth.elements.e_series import series_values
from optsynth.families.amplifiers.cascade import Cascade
from optsynth.families.amplifiers.drawing import StageName
from optsynth.families.amplifiers.powering import loop_closers
from optsynth.families.amplifiers.tuning import Errors, Scale, descend
from optsynth.families.family import Sizes
from optsynth.goals.analysis import Analysis
from optsynth.goals.problem import Band, DesignProblem
from optsynth.goals.screening import rough_error_ratio
from optsynth.goals.topology import Topology
from optsynth.network.components import StockVariable
from optsynth.network.netlist import Variable
from optsynth.progress import tell


class _Heat(NamedTuple):
    """So many `circuits` take a step at each of the `powers`, each from its own starts and scattered ones."""

    circuits: int | None
    starts: int
    powers: tuple[float, ...]
    is_fine: bool = False


_HEATS = (
    _Heat(None, 3, (4, 4, 4, 8)),
    _Heat(10, 4, (8, 8, 8, 8, 16, 16, 32, 32)),
    _Heat(4, 1, (32, 32, 64, 64, 128, 128, 256, 256), is_fine=True),
)
_SETTLE = (64, 128, 256)  # the powers of the steps by which the others make up for a value that is fixed
_COARSE_POINTS, _FINE_POINTS = 20, 120  # in a band of stability: a dip between the first shows in the second
_SPREAD = 0.2  # of each range, for scattered starts
_NEAR_MISS = 1.03  # an error ratio that the search, with its true junctions, may still bring to a pass
_PROGRESS, _PATIENCE = 0.97, 3  # so many sizes that gain less than this end the walk
_MORE_ROOM, _PATIENCE_FOR_ROOM = 0.985, 2  # the same once a circuit passes: a part must bring 0.13 dB
_LEAD_STEP = 0.05e-3  # metres, to which a fixed length is rounded where the fab has no grid


class Tuned(NamedTuple):
    """A variant as its family drew it, at the best `values` found, with the error ratio that they promise."""

    topology: Topology
    values: Mapping[str, float]
    error_ratio: float


class Screening:
    """`circuits` gives the topologies of a size, from the best of the size before.

    Over the `stable` bands each of the `stages` is to be stable by itself, or with none the whole.
    """

    def __init__(
        self,
        problem: DesignProblem,
        sizes: Sequence[int],
        circuits: Callable[[int, Sequence[Tuned]], list[Topology]],
        stable: Sequence[Band],
        stages: Sequence[StageName],
    ) -> None:
        self._sizes, self._circuits, self._stages, self._problem = list(sizes), circuits, stages, problem
        self._coarse, self._fine = (
            Errors(problem, stable, count) for count in (_COARSE_POINTS, _FINE_POINTS)
        )
        self._best: dict[int, list[Tuned]] = {}

    def sizes(self, wanted: float) -> Sizes:
        """From the first that promises the `wanted` error ratio, or else from the last that brings a clear gain.

        If that is far from a pass, it is the only one: the larger ones have been tried here.
        """
        best, least, idle, near = self._sizes[0], np.inf, 0, list[int]()
        for size in (size for size in self._sizes if self.best(size)):
            promised = self.best(size)[0].error_ratio
            progress = _PROGRESS if least > 1 else _MORE_ROOM ** (size - best)
            if promised < progress * least or promised <= 1 < least:
                near = [best] * (wanted == 1 and least < _NEAR_MISS)
                best, least, idle = size, promised, 0
            else:
                idle += 1
            if least <= wanted or idle == (_PATIENCE if least > 1 else _PATIENCE_FOR_ROOM):
                break
        larger = [size for size in self._sizes if size > best and least < _NEAR_MISS]
        return Sizes([*near, best, *larger], best, room=best)

    def best(self, size: int) -> list[Tuned]:
        """Best first. All but the first few are tuned only roughly."""
        if size not in self._best:
            place = self._sizes.index(size)
            circuits = self._circuits(size, self.best(self._sizes[place - 1]) if place else [])
            tuned = [Tuned(topology, topology.netlist.values, np.inf) for topology in circuits]
            for heat in _HEATS:
                ahead, behind = tuned[: heat.circuits], tuned[heat.circuits or len(tuned) :]
                tuned = [
                    *sorted((self._tune(each, heat) for each in ahead), key=lambda t: t.error_ratio),
                    *behind,
                ]
            self._best[size] = tuned
        return self._best[size]

    def fix(self, tuned: Tuned, names: Collection[str]) -> Tuned:
        """With these variables on values that can be had, one after the other, while the rest make up for it."""
        variables = tuned.topology.netlist.variables
        scale, errors_at = self._model(tuned, self._fine)
        values, is_free = np.array([tuned.values[v.name] for v in variables]), scale.high > scale.low
        for index in (index for index, v in enumerate(variables) if v.name in names):
            is_free[index] = False
            options = _either_side(variables[index], values[index], self._problem.limits.grid or _LEAD_STEP)
            starts = np.where(np.arange(len(values)) == index, np.array(options)[:, None], values)
            u, norms = descend(errors_at, scale.place(starts), _SETTLE, is_free)
            values = np.where(is_free, scale.values(u[norms.argmin()]), starts[norms.argmin()])
        return _judged(tuned, values, errors_at(scale.place(values)[None]))

    def _tune(self, tuned: Tuned, heat: _Heat) -> Tuned:
        topology, is_first = tuned.topology, heat is _HEATS[0]
        tell(f"screening {topology.label}")
        scale, errors_at = self._model(tuned, self._fine if heat.is_fine else self._coarse)
        names = list(topology.netlist.values)
        given = [{**tuned.values, **start} for start in ({}, *(topology.starts if is_first else ()))]
        u = scale.place(np.array([[start[name] for name in names] for start in given]))
        random = np.random.default_rng([len(heat.powers), zlib.crc32(topology.label.encode())])
        scattered = u[0] + _SPREAD * random.standard_normal((max(heat.starts - len(u), 0), len(names)))
        u, norms = descend(errors_at, np.clip([*u, *scattered], 0, 1), heat.powers, scale.high > scale.low)
        best = u[norms.argmin()]
        values = np.clip(scale.values(best), scale.low, scale.high)
        found = _judged(tuned, values, errors_at(best[None]) if heat.is_fine else norms.min())
        if heat.is_fine and loop_closers(topology.netlist):  # the loops inside it, which only the solver sees
            true = rough_error_ratio(
                topology.netlist.starting_at(found.values), self._problem, _FINE_POINTS // 2
            )
            found = found._replace(error_ratio=max(found.error_ratio, true))
        return found

    def _model(self, tuned: Tuned, errors: Errors) -> tuple[Scale, Callable[[np.ndarray], np.ndarray]]:
        """Made anew at the latest values, since its junctions do not follow them.

        Nor does what is fed back through the bias, which the fine one takes from the solver.
        """
        netlist = tuned.topology.netlist.starting_at(tuned.values)
        opened, scale = loop_closers(netlist), Scale.of(netlist.variables)
        cores = [name.core(netlist) for name in self._stages]
        cascade, residual = Cascade(netlist, errors.sweep, opened, cores), np.zeros(())
        if opened and errors is self._fine:
            true = np.moveaxis(Analysis(netlist, self._problem).s(errors.sweep.f), 0, -1)
            residual = true[:, :, None] - cascade.solve(np.array([list(netlist.values.values())])).s
        return scale, lambda u: errors.of(cascade, scale.values(u), residual)


def _judged(tuned: Tuned, values: np.ndarray, errors: Any) -> Tuned:
    named = dict(zip(tuned.topology.netlist.values, map(float, values), strict=True))
    return Tuned(tuned.topology, named, float(np.abs(errors).max()))


def _either_side(variable: Variable, value: float, step: float) -> list[float]:
    """The nearest values below and above that can be bought or drawn."""
    if isinstance(variable, StockVariable):
        allowed = np.array(variable.values)
    elif variable.series:
        allowed = series_values(variable.series)
    elif variable.unit == "m":
        allowed = np.round(step * (value // step + np.arange(2)), 12)
    else:
        return [float(f"{value:.3g}")]
    inside = allowed[(allowed >= variable.min) & (allowed <= variable.max)]
    allowed = inside if len(inside) else allowed
    above = int(np.searchsorted(allowed, value))
    return [float(x) for x in allowed[max(above - 1, 0) : above + 1]]
