"""A circuit's response against its own terminations: all that measures are taken from."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from optsynth.arrays import Array, namespace
from optsynth.elements.antennas.patch import FAR_PORTS, PatchFormula
from optsynth.elements.antennas.polarisation import ratio_of_hands, split_polarisation
from optsynth.elements.blocks import Block, block_matrix, block_noise
from optsynth.elements.measured import REFERENCE, Measured
from optsynth.goals.goal import Goal
from optsynth.goals.stability import loop_gain, ports_with_gain
from optsynth.lines.base import Substrate
from optsynth.network.terminations import Load, Termination
from optsynth.solver.program import Program
from optsynth.solver.solve import Grid, solve

DELAY_STEP = 1e-7
"""Group delay is the change of phase over this share of the frequency."""

_OPEN_LEAK = 1e-12  # in S: keeps an open circuit finite, and a large resistance whatever the rounding


class SolveOptions(NamedTuple):
    """What the goals ask of the solver beyond S at their frequencies."""

    states: int = 1
    delay: bool = False
    noise: bool = False
    loops: bool = False

    @classmethod
    def of(cls, goals: Sequence[Goal]) -> "SolveOptions":
        kinds = {goal.measure.kind for goal in goals}
        states = max((term.state + 1 for goal in goals for term in goal.measure.terms), default=1)
        return cls(states, "group_delay" in kinds, "noise_figure" in kinds, "loop_gain" in kinds)


class SweepConditions(NamedTuple):
    """The frequencies, and all that is known at them beforehand. `grid` repeats them by state and delay step."""

    f: Array
    grid: Grid
    ports: Array | None  # impedances as (port, grid point); None if all are 50 ohm
    residual: Array | None = None  # a field solver's S less the model's, as (port, port, grid point)
    residual_slopes: Array | None = None  # its derivative by each of the circuit's inputs
    has_gain: Array | None = None  # by the blocks' ports, if the loop gain is asked for


class Broadside(NamedTuple):
    """An antenna's far field when port 1 is fed, as (state, frequency).

    The power in `wave` is the realised gain in the wanted polarisation, and that in `other` the rest. `bare` is
    the response's own with the ports of the far field after the circuit's, as a correction takes it.
    """

    wave: Array
    other: Array
    ratio_of_hands: Array
    bare: Array


class Response(NamedTuple):
    """Matrices are (port, port, state, frequency). `s` is in power waves, `bare` in 50 ohm."""

    f: Array
    s: Array
    bare: Array
    s_above: Array | None  # at f (1 + DELAY_STEP)
    noise_factor: Array | None
    constraints: Array
    ports: Array | None = None  # the terminations as (port, state, frequency); None if all are 50 ohm
    far: Broadside | None = None
    loop_gain: Array | None = None

    def impedance(self, port: int, state: int = 0) -> Array:
        """Looking into the circuit at this port, from 0, with the others terminated."""
        own = REFERENCE + 0j if self.ports is None else self.ports[port, state]
        reflection = self.s[port, port, state]
        return (own.conjugate() + reflection * own) / (1 - reflection + _OPEN_LEAK)


def conditions_at(
    f: np.ndarray,
    options: SolveOptions,
    ports: Sequence[Termination],
    blocks: Sequence[Block] = (),
    hold: Callable[[np.ndarray], np.ndarray] = lambda f: f,
) -> SweepConditions:
    """`hold` gives the frequencies at which loads and blocks are read, where those are not the circuit's."""
    steps = (f, delay_step_above(f))[: 1 + options.delay]
    points = np.concatenate([step for step in steps for _ in range(options.states)])
    states = np.tile(np.repeat(np.arange(float(options.states)), len(f)), len(steps))
    grid, held = Grid(points, states), hold(f)
    read_at = np.concatenate([step + (held - f) for step in steps for _ in range(options.states)])
    if blocks:
        # The step above a file's last frequency is the only point that can lie outside it.
        top = min((block.span[1] for block in blocks if isinstance(block, Measured)), default=np.inf)
        inside = np.where(read_at <= delay_step_above(top), np.minimum(read_at, top), read_at)
        noise = block_noise(blocks, inside) if options.noise else None
        grid = grid._replace(blocks=block_matrix(blocks, inside), block_noise=noise)
    # A goal on stability needs no termination, and may lie outside a load's file; all others were checked.
    z = np.array(
        [p.impedance(np.clip(read_at, *p.data.span) if isinstance(p, Load) else read_at) for p in ports]
    )
    has_gain = ports_with_gain(blocks) if options.loops else None
    return SweepConditions(f, grid, None if np.all(z == REFERENCE) else z, has_gain=has_gain)


def delay_step_above(f: Array) -> Array:
    return f * (1 + DELAY_STEP) + 1.0


def respond(
    program: Program,
    inputs: Array,
    substrate: Substrate | None,
    conditions: SweepConditions,
    options: SolveOptions,
) -> Response:
    bare, noise, constraints, loop = solve(program, inputs, substrate, conditions.grid, options.noise)
    if conditions.residual_slopes is not None:
        bare = bare + (inputs[:, None, None, None] * conditions.residual_slopes).sum(axis=0)
    for formula in (formula for entry in program.formulas for formula in entry):
        if isinstance(formula, PatchFormula) and formula.has_far_ports:
            radiating = _terminate_antenna(bare, conditions, options, noise, formula.polarisation)
            return radiating._replace(constraints=constraints)
    response = terminate(bare, conditions, options, noise)._replace(constraints=constraints)
    if options.loops and loop is not None:
        gains = loop_gain(loop, conditions.has_gain).reshape(-1, len(conditions.f))
        response = response._replace(loop_gain=gains.max(axis=0))
    return response


def _terminate_antenna(
    bare: Array, conditions: SweepConditions, options: SolveOptions, noise: Array | None, polarisation: str
) -> Response:
    """`bare` ends with the ports of the far field, which are matched, and are no ports of the response."""
    own, ports = slice(-FAR_PORTS), conditions.ports
    if ports is not None:
        ports = namespace(ports).pad(ports, ((0, FAR_PORTS), (0, 0)), constant_values=REFERENCE)
    whole = terminate(bare, conditions._replace(ports=ports), options, noise)
    x, y = whole.s[-FAR_PORTS:, 0]
    return whole._replace(
        s=whole.s[own, own],
        bare=whole.bare[own, own],
        s_above=None if whole.s_above is None else whole.s_above[own, own],
        ports=None if whole.ports is None else whole.ports[own],
        far=Broadside(
            *split_polarisation(x, y, polarisation), ratio_of_hands(x, y, polarisation), whole.bare
        ),
    )


def terminate(
    bare: Array, conditions: SweepConditions, options: SolveOptions, noise: Array | None = None
) -> Response:
    """The response of a circuit whose 50 ohm S on the grid of `conditions` is `bare`, as (port, port, point)."""
    if conditions.residual is not None:
        bare = bare + conditions.residual

    def split(values: Array) -> Array:
        return values.reshape(*values.shape[:-1], 1 + options.delay, options.states, len(conditions.f))

    s = split(bare if conditions.ports is None else _renormalise(bare, conditions.ports))
    factor = None if noise is None else split(_noise_factor(bare, noise, conditions.ports))[0]
    above = s[:, :, 1] if options.delay else None
    ports = None if conditions.ports is None else split(conditions.ports)[:, 0]
    return Response(conditions.f, s[:, :, 0], split(bare)[:, :, 0], above, factor, None, ports)


def _renormalise(s: Array, z: Array) -> Array:
    """S in Kurokawa's power waves against the impedances `z`, from S in 50 ohm.

    Closing one port at a time on its reflection Γ gives S (I - Γ S)⁻¹ with no matrix inverse.
    """
    xp = namespace(s, z)
    reflection = (z - REFERENCE) / (z + REFERENCE)
    for port in range(len(z)):
        returned = reflection[port] / (1 - reflection[port] * s[port, port])  # summed over all round trips
        s = s + s[:, port, None] * (s[port] * returned)[None]
    s = (1 - xp.abs(reflection) ** 2)[:, None] * s - xp.eye(len(z))[..., None] * xp.conj(reflection)[:, None]
    scale = (z + REFERENCE) / xp.sqrt(xp.abs(xp.real(z)) + 1e-30)
    return s * (xp.conj(scale)[:, None] / scale[None])


def _noise_factor(s: Array, noise: Array, z: Array | None) -> Array:
    """From port 1, with its termination at 290 K, to port 2."""
    xp = namespace(s, noise, z)
    source = 0.0 if z is None else (z[0] - REFERENCE) / (z[0] + REFERENCE)
    gain = s[1, 0] / (1 - s[0, 0] * source)
    returned = gain * source
    added = xp.real(noise[1, 1] + returned * xp.conj(returned) * noise[0, 0] + 2 * returned * noise[0, 1])
    return 1 + added / xp.real((1 - source * xp.conj(source)) * gain * xp.conj(gain) + 1e-300)
