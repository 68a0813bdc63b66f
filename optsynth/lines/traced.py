"""Lines and their synthesis on JAX arrays. Only a caller who has brought such an array imports this."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any, TypeVar

import jax
import jax.numpy as jnp
import numpy as np

from optsynth.errors import SpecError
from optsynth.lines.base import Modes
from optsynth.lines.size_search import MET, Search

_Result = TypeVar("_Result")

# The search and the compiled model round differently, so a target that was just met may now be just missed.
_STILL_MET = 100 * MET


@lru_cache(maxsize=64)  # more than there are models; `size_for` may bring any number of a user's own
def compile_once(model: Callable[..., _Result]) -> Callable[..., _Result]:
    """Outside a `jit`, JAX would otherwise compile each of a model's hundreds of operations by itself."""
    return jax.jit(model)


def in_double_precision(function: Callable[[Any], _Result], arguments: Any) -> _Result:
    """`function(arguments)` in double precision. The function must work point by point, with broadcasting.

    The models need it: they take small differences and twelfth powers. With `jax_enable_x64` off, the caller
    cannot go on in double, so the result is rounded to single precision.
    """
    leaves, structure = jax.tree.flatten(arguments)
    places = [place for place, leaf in enumerate(leaves) if isinstance(leaf, jax.Array)]

    def of_arrays(*arrays: jax.Array) -> _Result:
        merged = dict(enumerate(leaves)) | dict(zip(places, arrays, strict=True))
        return function(
            jax.tree.unflatten(structure, [jnp.asarray(leaf, dtype=float) for leaf in merged.values()])
        )

    arrays = [leaves[place].astype(float) for place in places]
    return of_arrays(*arrays) if jax.enable_x64.value else _round_to_single(of_arrays)(*arrays)


def _round_to_single(function: Callable[..., Any]) -> Callable[..., Any]:
    """A pointwise function of doubles, as one of singles.

    JAX's reverse pass would run outside our double precision. So the slope in each argument is taken forwards
    and rounded in its turn, and what JAX reverses is only the sum of slopes times changes.
    """

    @jax.custom_jvp
    def rounded(*arrays: jax.Array) -> Any:
        with jax.enable_x64(True):
            found = function(*(array.astype(float) for array in arrays))
            return jax.tree.map(
                lambda x: x.astype(np.complex64 if jnp.iscomplexobj(x) else np.float32), found
            )

    def with_slopes(*arrays: jax.Array) -> Any:
        def along(direction: jax.Array) -> Any:
            return jax.jvp(function, arrays, tuple(map(jnp.full_like, arrays, direction)))

        return jax.vmap(along, out_axes=(None, 0))(jnp.eye(len(arrays)))

    @rounded.defjvp
    def _(arrays: tuple[jax.Array, ...], changes: tuple[jax.Array, ...]) -> Any:
        values, slopes = _round_to_single(with_slopes)(*arrays)
        return values, jax.tree.map(lambda by_argument: sum(map(jnp.multiply, by_argument, changes)), slopes)

    return rounded


def implicit_sizes(
    model: Callable[..., Any],
    unknown: tuple[str, ...],
    search: Search,
    targets: tuple[jax.Array, ...],
    given: dict[str, Any],
) -> tuple[Any, ...]:
    """The sizes that `search` finds, with their slopes by the implicit function theorem.

    At the sizes x, the misses F(x, p) = Re z0 / target - 1 stay zero as the other arguments p move, so
    dx = -(dF/dx)^-1 (dF/dp) dp. The search is never differentiated. Where it gave the nearest sizes to a
    target out of reach, F is not zero and the sizes count as constants.
    """

    def misses(sizes: jax.Array, problem: Any) -> jax.Array:
        impedances, others = problem
        found = compile_once(model)(**dict(zip(unknown, jnp.unstack(sizes, axis=-1), strict=True)), **others)
        waves = found if isinstance(found, Modes) else [found]
        return jnp.stack([wave.z0.real / z - 1 for wave, z in zip(waves, impedances, strict=True)], axis=-1)

    @jax.custom_jvp
    def solve(problem: Any) -> jax.Array:
        return _search_on_host(lambda point: search(model, *point), problem, len(unknown))

    @solve.defjvp
    def _(problems: tuple[Any], changes: tuple[Any]) -> tuple[jax.Array, jax.Array]:
        (problem,) = problems
        sizes = solve(problem)

        def by_size(direction: jax.Array) -> jax.Array:
            return jax.jvp(
                lambda x: misses(x, problem), (sizes,), (jnp.broadcast_to(direction, sizes.shape),)
            )[1]

        jacobian = jax.vmap(by_size, out_axes=-1)(jnp.eye(len(unknown)))
        miss, drift = jax.jvp(lambda moved: misses(sizes, moved), problems, changes)
        missed = (abs(miss) > _STILL_MET).any(axis=-1)[..., None, None]
        inverse = jnp.where(missed, 0.0, jnp.linalg.inv(jnp.where(missed, jnp.eye(len(unknown)), jacobian)))
        return sizes, -jnp.sum(inverse * drift[..., None, :], axis=-1)

    return jnp.unstack(solve((targets, given)), axis=-1)


def _search_on_host(search: Callable[[Any], tuple[float, ...]], problem: Any, count: int) -> jax.Array:
    """`count` sizes for each point of the problem's arrays, along a last axis; NaN where none is found.

    It calls back to the NumPy search, so there is one search and nothing of it to compile. The doubles travel
    as pairs of 32-bit words, because with `jax_enable_x64` off a callback would round them.
    """
    leaves, structure = jax.tree.flatten(problem)

    def on_host(words: jax.Array) -> np.ndarray:
        numbers = np.array(words).view(np.float64).ravel()
        sizes = np.full(count, np.nan)
        with np.errstate(all="ignore"), suppress(SpecError, np.linalg.LinAlgError):
            if not np.isnan(numbers).any():
                sizes[:] = search(jax.tree.unflatten(structure, numbers))
        return sizes.view(np.uint32).reshape(count, 2)

    def at_point(words: jax.Array) -> jax.Array:
        result = jax.ShapeDtypeStruct((count, 2), np.uint32)
        return jax.pure_callback(on_host, result, words, vmap_method="sequential")

    points = jax.lax.bitcast_convert_type(jnp.stack(jnp.broadcast_arrays(*leaves), axis=-1), np.uint32)
    found = jnp.vectorize(at_point, signature="(numbers,word)->(sizes,word)")(points)
    return jax.lax.bitcast_convert_type(found, np.float64)
