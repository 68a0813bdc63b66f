"""Runs a user's optax optimiser from a start, in place of the descent's own Adam steps.

It has a compiled loop of its own, so the descent's executable, which is kept between runs, never depends on it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from optsynth.arrays import Array
from optsynth.errors import SpecError
from optsynth.optimise.cost import Cost, count_errors, finite_or_zero, residual_row
from optsynth.optimise.descent import Descent, Start, map_lanes
from optsynth.optimise.packing import PackedProblem

# What `update` is offered by keyword. It gets the first set that it takes, since many refuse what they do not use.
_KEYWORDS = (
    ("value", "grad", "value_fn"),  # line searches, and all that ignore what they do not need
    ("value", "grad", "value_fn", "obj_fn"),  # Sophia
    ("grad_fn",),  # sharpness-aware minimisation
    ("value",),
    (),  # a plain `GradientTransformation`
)


@dataclass(frozen=True, eq=False)
class UserOptimizer:
    """Equal to another only if both hold the very same object, whatever that says of its own equality."""

    transformation: Any
    keywords: tuple[str, ...]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, UserOptimizer) and other.transformation is self.transformation

    def __hash__(self) -> int:
        return id(self.transformation)


class UserDescent(NamedTuple):
    """All that is static in the compiled loop."""

    descent: Descent
    optimizer: UserOptimizer
    steps: int

    @property
    def storable(self) -> bool:
        """An optimiser's numbers are hidden in its functions, so a later run could not tell it from another."""
        return False


def check_optimizer(given: Any) -> UserOptimizer:
    """Traces it on a parabola, so that what cannot work raises SpecError before any search."""
    import jax

    has_methods = all(callable(getattr(given, name, None)) for name in ("init", "update"))
    if isinstance(given, type) or not has_methods:
        found = f"{given.__name__} itself, which has yet to be called" if _is_maker(given) else repr(given)
        raise SpecError(f"optimizer: must be an optax optimiser, such as optax.adamw(0.02), not {found}")
    start = Start(u=np.full(3, 0.5), lower=np.zeros(3), upper=np.ones(3))
    for keywords in _KEYWORDS:
        optimizer = UserOptimizer(given, keywords)
        try:
            with jax.enable_x64(True):
                jax.eval_shape(partial(minimise, optimizer, lambda u: (u**2).sum(), steps=1), start)
        except Exception as error:  # the user's code may raise anything
            failure = error
        else:
            return optimizer
    cause = f"{type(failure).__name__}: {str(failure).partition(chr(10))[0]}"
    raise SpecError(f"optimizer: it cannot take a step on a vector under jax.jit ({cause})") from failure


def run_optimizer(static: UserDescent, packs: PackedProblem, starts: Start) -> Array:
    """The best position that the optimiser reaches in each lane."""

    def run_lane(packed: PackedProblem, start: Start) -> Array:
        return minimise(static.optimizer, _make_loss(static.descent, packed, start), start, static.steps)

    return map_lanes(run_lane, packs, starts)


def minimise(optimizer: UserOptimizer, loss: Callable[[Array], Array], start: Start, steps: int) -> Array:
    """The position of least loss on the optimiser's way. Each step is clipped to the start's box."""
    import jax
    import jax.numpy as jnp
    import optax

    def advance(params: Any, state: Any) -> tuple[Any, Any, Array]:
        value, gradient = jax.value_and_grad(loss)(_position(params))
        offered = {
            "value": value,
            "grad": gradient,
            "value_fn": loss,
            "obj_fn": loss,
            "grad_fn": lambda u, _: jax.grad(loss)(u),
        }
        keywords = {name: offered[name] for name in optimizer.keywords}
        updates, state = optimizer.transformation.update(gradient, state, params, **keywords)
        moved = optax.apply_updates(params, jax.tree.map(finite_or_zero, updates))
        return jax.tree.map(lambda u: jnp.clip(u, start.lower, start.upper), moved), state, value

    def take_step(_: Array, carried: tuple) -> tuple:
        params, state, best, least = carried
        moved, new_state, value = advance(params, state)
        best = jnp.where(value < least, _position(params), best)
        return moved, jax.tree.map(_cast_like, new_state, state), best, jnp.fmin(value, least)

    params = start.u
    state = optimizer.transformation.init(params)
    if isinstance(state, optax.LookaheadState):
        params = optax.LookaheadParams.init_synced(params)
    # A loop must carry one type, and some optimisers begin in single precision or with whole numbers.
    state = jax.tree.map(_cast_like, state, jax.eval_shape(advance, params, state)[1])
    # One round more than steps, to evaluate where the last step ends.
    return jax.lax.fori_loop(0, steps + 1, take_step, (params, state, start.u, np.float64(np.inf)))[2]


def _make_loss(descent: Descent, packed: PackedProblem, start: Start) -> Callable[[Array], Array]:
    """log(1 + p-norm) + penalty: never negative, as Polyak's step assumes, and not steep far from the goals.

    Outside the box, where a line search may look, it is that of the nearest point inside. Its gradient is taken
    in forward mode, like every slope of the search, and has no part that points out of the box.
    """
    import jax
    import jax.numpy as jnp

    def plain_loss(packed: PackedProblem, power: Array, u: Array) -> tuple[Array, Array]:
        row = residual_row(descent.objective, packed, u)
        norm, penalty = Cost(count_errors(row, packed), power, descent.settings).of(row)
        value = jnp.log1p(norm) + penalty
        return value, value

    @jax.jit  # traced once, however often the optimiser asks
    def evaluate(packed: PackedProblem, start: Start, u: Array) -> tuple[Array, Array]:
        inside = jnp.clip(u, start.lower, start.upper)
        slopes, value = jax.jacfwd(plain_loss, argnums=2, has_aux=True)(packed, start.first_power, inside)
        blocked = ((u <= start.lower) & (slopes > 0)) | ((u >= start.upper) & (slopes < 0))
        return value, jnp.where(blocked, 0.0, finite_or_zero(slopes))

    @jax.custom_jvp
    def loss(packed: PackedProblem, start: Start, u: Array) -> Array:
        return evaluate(packed, start, u)[0]

    @loss.defjvp
    def _(primals: tuple, tangents: tuple) -> tuple[Array, Array]:
        value, gradient = evaluate(*primals)
        return value, gradient @ tangents[-1]

    return lambda u: loss(packed, start, u)


def _is_maker(given: Any) -> bool:
    return callable(given) and hasattr(given, "__name__")


def _position(params: Any) -> Array:
    """Lookahead keeps two positions, and wants the gradient at the fast one."""
    return getattr(params, "fast", params)


def _cast_like(value: Any, other: Any) -> Array:
    import jax.numpy as jnp

    value = jnp.asarray(value)
    return value if value.dtype == other.dtype else value.astype(other.dtype)
