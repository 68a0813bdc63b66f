"""A circuit as a pure JAX function of its variables."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.elements.blocks import block_matrix
from optsynth.errors import SpecError
from optsynth.goals.correction import Correction
from optsynth.lines.base import Substrate
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist
from optsynth.solver.interpolation import interpolated
from optsynth.solver.program import ReducedCircuit
from optsynth.solver.sampling import Sweep, sampled, tabulated
from optsynth.solver.solve import Grid
from optsynth.solver.sweep import everywhere, sweeper


class Model:
    """The S-parameters of one netlist, for use under `jit`, `grad` and `vmap`."""

    def __init__(self, netlist: Netlist, board: Board | None, correction: Correction | None = None) -> None:
        self._board, self._correction = board, correction
        if board and correction:
            netlist, board = correction.apply(netlist, board)
        self._circuit = ReducedCircuit(netlist, board)
        self._program = self._circuit.pack()
        self._substrate = board.substrate if board else None
        self._last_sweep: tuple[bytes, Sweep] | None = None

    @property
    def variables(self) -> dict[str, float]:
        """The variables by name, at their starts, in SI units."""
        return self._circuit.netlist.values

    @property
    def substrate(self) -> Substrate | None:
        return self._board.substrate if self._board else None

    @property
    def bounds(self) -> dict[str, tuple[float, float]]:
        """Each variable's least and most, for a search of your own to keep to."""
        return {v.name: (v.min, v.max) for v in self._circuit.netlist.variables}

    def s(
        self, values: Mapping[str, Array], f: Array, state: int = 1, *, substrate: Substrate | None = None
    ) -> Array:
        """S in 50 ohm as (frequency, port, port). Variables that are not in `values` stay at their starts.

        Frequencies are in Hz. Give them as a NumPy array or a list rather than as an argument of your own
        `jit`: a sweep that is known when tracing takes a faster path. `substrate` puts the same copper on another
        board, and S is differentiable in its numbers too. Arrays of values or of the substrate's numbers are
        broadcast against each other, and their axes lead the result's.

        The work is done in double precision. Inside a transformation with `jax_enable_x64` off, where JAX has
        rounded the values to single precision and cannot go on in double, the result is rounded as well.
        """
        import jax

        self._check(values, substrate)
        inputs = [*(values.get(name, start) for name, start in self.variables.items()), state - 1]
        numbers, structure = jax.tree.flatten((inputs, substrate))
        traced = [place for place, x in enumerate(numbers) if isinstance(x, jax.core.Tracer)]
        if jax.enable_x64.value or not traced:
            return self._s(inputs, substrate, f)

        def with_these(*some: Array) -> Array:
            changed = dict(enumerate(numbers)) | dict(zip(traced, some, strict=True))
            new_inputs, new_substrate = jax.tree.unflatten(structure, changed.values())
            return self._s(new_inputs, new_substrate, f)

        return _rounded(with_these)(*(numbers[place].astype(float) for place in traced))

    def _check(self, values: Mapping[str, Array], substrate: Substrate | None) -> None:
        variables = self.variables
        if unknown := sorted(set(values) - set(variables)):
            raise SpecError(
                f"no variable is called {unknown[0]!r}; there are: {', '.join(variables) or 'none'}"
            )
        if substrate is not None and not isinstance(substrate, Substrate):
            raise SpecError(f"substrate must be an optsynth.Substrate, not {substrate!r}")
        if substrate is not None and self._substrate is None:
            raise SpecError("this circuit is of ideal lines and parts, so it has no substrate to change")

    def _s(self, inputs: list[Array], substrate: Substrate | None, f: Array) -> Array:
        import jax

        with jax.enable_x64(True):
            xp = namespace(*inputs, substrate)
            numbers = [x for x in (*inputs, *(substrate or ())) if x is not None]
            boards = np.broadcast_shapes(*map(np.shape, numbers))

            def column(x: Array) -> Array:
                return None if x is None else xp.broadcast_to(xp.asarray(x, dtype=float), boards).ravel()

            rows = xp.stack([column(x) for x in inputs], axis=-1)
            is_known = not isinstance(f, jax.core.Tracer)
            f = np.asarray(f, dtype=float).ravel() if is_known else jax.numpy.ravel(f).astype(float)
            if is_known and substrate is None:
                s = sweeper()(self._fast(f), rows)
            else:  # the fast paths were checked on the circuit's own board only
                if substrate and self._correction:
                    substrate = self._correction.dielectric.apply(substrate)
                s = jax.jit(everywhere)(
                    self._plain(f), rows, substrate and Substrate(*map(column, substrate))
                )
            if self._correction:
                s = s + _residual_at(self._correction, f, rows[:, -1])
            return s.reshape(*boards, *s.shape[1:])

    def _plain(self, f: Array) -> Sweep:
        blocks = block_matrix(self._circuit.blocks, f) if self._circuit.blocks else None
        return Sweep(self._program, self._substrate, Grid(f, blocks=blocks))

    def _fast(self, f: np.ndarray) -> Sweep:
        last = self._last_sweep
        if last is None or last[0] != f.tobytes():
            variables, sweep = self._circuit.netlist.variables, self._plain(f.copy())
            start, low, high = (
                np.array([getattr(v, at) for v in variables]) for at in ("start", "min", "max")
            )
            # The corners of the bounds, a usual spread, and a mix, in which neighbours differ most.
            mixed = np.where(np.random.default_rng(0).random(len(start)) < 0.5, low, high)
            trials = [start, np.minimum(1.2 * start, high), low, mixed, high]
            with np.errstate(all="ignore"):
                grid = interpolated(sweep.grid, self._program, trials, self._substrate)
                sweep = sampled(sweep._replace(grid=grid), [(inputs, self._substrate) for inputs in trials])
                last = self._last_sweep = f.tobytes(), tabulated(sweep, low, high)
        return last[1]


def _residual_at(correction: Correction, f: Array, states: Array) -> Array:
    """As (board, frequency, port, port), for each board's state."""
    import jax
    import jax.numpy as jnp

    rows = correction.residual.reshape(-1, len(correction.f))
    sampled = jax.vmap(lambda row: jnp.interp(f, correction.f, row))(rows)
    sampled *= (f >= correction.span[0]) & (f <= correction.span[1])
    by_state = sampled.reshape(*correction.residual.shape[:3], -1).transpose(2, 3, 0, 1)
    return by_state.at[states.astype(int)].get(mode="fill", fill_value=0)


def _rounded(sweep: Callable[..., Array]) -> Any:
    """For a caller in single precision. Slopes are taken forwards, since JAX's way back would be in single too."""
    import jax
    import jax.numpy as jnp

    @jax.custom_jvp
    def rounded(*values: Array) -> Array:
        with jax.enable_x64(True):
            return sweep(*values).astype(np.complex64)

    @rounded.defjvp
    def _(values: tuple[Array, ...], changes: tuple[Array, ...]) -> tuple[Array, Array]:
        def along(direction: Array) -> Any:
            wide = [jnp.asarray(x, dtype=float) for x in values]
            return jax.jvp(sweep, wide, [jnp.full_like(x, d) for x, d in zip(wide, direction, strict=True)])

        with jax.enable_x64(True):
            found = jax.vmap(along, out_axes=(None, 0))(jnp.eye(len(values)))
            s, slopes = (x.astype(np.complex64) for x in found)
        return s, sum(
            slope * jnp.expand_dims(x, (-3, -2, -1)) for slope, x in zip(slopes, changes, strict=True)
        )

    return rounded
