"""The public lines and their synthesis: on plain numbers, under JAX's transformations, and in single precision."""

import subprocess
import sys

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import optsynth
from optsynth import lines
from optsynth.lines.guides import GUIDES

BOARD = optsynth.Substrate(er=3.66, height=0.508e-3, tand=0.0037, thickness=35e-6, roughness=1e-6)
STRIP = {"substrate": BOARD, "width": 0.3e-3, "f": 10e9}
PAIR = STRIP | {"gap": 0.15e-3}
WR90 = {"width": 22.86e-3, "height": 10.16e-3, "f": 10e9}
CASES = {
    "microstrip": STRIP,
    "stripline": STRIP,
    "cpw": PAIR,
    "gcpw": PAIR,
    "coupled_microstrip": PAIR,
    "coupled_stripline": PAIR,
    "broadside_stripline": PAIR,
    "lange": PAIR,
    "rlgc": {"inductance": 250e-9, "capacitance": 100e-12, "resistance": 2.0, "f": 1e9},
    "coax": {"inner_diameter": 0.9e-3, "outer_diameter": 3e-3, "er": 2.1, "tand": 1e-3, "f": 10e9},
    "two_wire": {"diameter": 1e-3, "spacing": 6e-3, "f": 1e9},
    "parallel_plate": {"width": 20e-3, "spacing": 0.1e-3, "er": 4.0, "fill": 0.5, "f": 1e9},
    "rectangular_waveguide": WR90,
    "circular_waveguide": {"diameter": 20e-3, "f": 10e9},
    "ridge_waveguide": WR90 | {"ridge_width": 6e-3, "gap": 4e-3},
    "fin_line": WR90 | {"gap": 2e-3},
}
SYNTHESES = {
    "width": (lambda z, board: (lines.width_for("microstrip", z, board, 5e9),), 50.0),
    "pair": (lambda z, board: lines.pair_for("stripline", z, 36.0, board, 5e9), 60.0),
    "size": (
        lambda z, board: (
            lines.size_for(lines.cpw, "gap", z, (1e-5, 1e-3), substrate=board, width=5e-4, f=5e9),
        ),
        60.0,
    ),
}


def quick_jit(function):
    """Each function here runs once, so that optimising it would take far longer than it saves."""
    return jax.jit(function, compiler_options={"xla_backend_optimization_level": 0})


def flat(result):
    return jnp.stack(jax.tree.leaves(result))


def scaled(function, arguments):
    """The function of one factor on each number of its arguments, and how many those are."""
    leaves, structure = jax.tree.flatten(arguments)
    return lambda factors: function(
        structure.unflatten([x * k for x, k in zip(leaves, factors, strict=True)])
    ), len(leaves)


def central_differences(function, count, step=1e-4):
    def at(factors):
        return np.array(jax.tree.leaves(function(factors)))

    return np.array([at(1 + nudge) - at(1 - nudge) for nudge in step * np.eye(count)]).T / (2 * step)


def test_every_line_has_a_case():
    assert set(CASES) >= set(GUIDES)
    assert set(CASES) == {n for n in lines.__all__ if n.islower() and not n.endswith(("_for", "_warnings"))}


@pytest.mark.parametrize("kind", CASES)
def test_every_line_traces_in_all_its_arguments(kind):
    line, count = scaled(lambda arguments: getattr(lines, kind)(**arguments), CASES[kind])
    found = jax.eval_shape(jax.vmap(line), np.ones((3, count)))
    assert {(leaf.shape, leaf.dtype.name) for leaf in jax.tree.leaves(found)} == {((3,), "complex128")}


@pytest.mark.parametrize(("kind", "x64"), [("microstrip", True), ("coax", True), ("fin_line", False)])
def test_slopes_in_every_argument_match_finite_differences(kind, x64):
    line, count = scaled(lambda arguments: getattr(lines, kind)(**arguments), CASES[kind])
    values = np.array(jax.tree.leaves(line(np.ones(count))))

    def total(factors):
        relative = flat(line(factors)) / values
        return jnp.sum(relative.real + 3 * relative.imag)

    with jax.enable_x64(x64):
        found, slopes = quick_jit(jax.vmap(jax.value_and_grad(total)))(jnp.ones((2, count)))
    relative = central_differences(line, count) / values[:, None]
    assert found.dtype == (np.float64 if x64 else np.float32)
    assert np.asarray(found) == pytest.approx(len(values), rel=1e-9 if x64 else 1e-6)
    assert np.asarray(slopes[1]) == pytest.approx(np.sum(relative.real + 3 * relative.imag, axis=0), abs=1e-5)


@pytest.mark.parametrize(("name", "x64"), [("width", True), ("pair", False), ("size", True)])
def test_synthesis_has_the_slopes_of_the_plain_search(name, x64):
    synthesis, impedance = SYNTHESES[name]
    sizes, count = scaled(lambda arguments: synthesis(*arguments), (impedance, BOARD))
    plain = np.array(sizes(np.ones(count)))
    with jax.enable_x64(x64):
        both = jax.jacrev(lambda factors: (flat(sizes(factors)),) * 2, has_aux=True)
        slopes, found = quick_jit(jax.vmap(both))(jnp.ones((2, count)))
    assert np.asarray(found[1]) == pytest.approx(plain, rel=1e-9 if x64 else 1e-6)
    expected = central_differences(sizes, count) / plain[:, None]
    assert np.asarray(slopes[1]) / plain[:, None] == pytest.approx(expected, abs=1e-4)


def test_second_derivatives_of_a_synthesis_in_single_precision():
    """A lossless line has L = Z^2 C."""

    def inductance(z):
        return lines.size_for(lines.rlgc, "inductance", z, (1e-8, 1e-5), capacitance=1e-10, f=1e9)

    with jax.enable_x64(False):
        found = float(quick_jit(jax.grad(jax.grad(inductance)))(50.0))
    assert found / 1e-10 == pytest.approx(2, rel=1e-5)


def test_out_of_reach_raises_on_plain_numbers_and_is_nan_under_a_trace():
    def width(z, nearest=False):
        return lines.width_for("stripline", z, BOARD, 1e9, nearest=nearest)

    with pytest.raises(lines.Unreachable, match="900 ohm"):
        width([50, 900])
    targets = jnp.array([50.0, 900.0])
    found, slopes = quick_jit(jax.vmap(jax.value_and_grad(width)))(targets)
    assert np.isnan([found, slopes]).tolist() == [[False, True]] * 2
    found, slopes = quick_jit(jax.vmap(jax.value_and_grad(lambda z: width(z, True))))(targets)
    assert float(found[1]) == pytest.approx(0.01 * BOARD.height)
    assert slopes[0] < 0 == slopes[1]


def test_lists_broadcast_through_synthesis_and_back():
    board = BOARD._replace(er=[[3], [10]])
    width = lines.width_for("microstrip", [30, 50, 70], board, 2_400_000_000)
    z0, _ = lines.microstrip(board, width=width.tolist(), f=2_400_000_000)
    assert isinstance(z0, np.ndarray)
    assert z0.real == pytest.approx(np.tile([30, 50, 70], (2, 1)), rel=1e-9)
    width, gap = lines.lange_for([110, 120], 21, 4, BOARD, 5e9)
    assert lines.lange(BOARD, width, gap, 5e9).even.z0.real == pytest.approx([110, 120])


def test_a_coax_and_its_quarter_wave_have_the_textbook_sizes():
    rest = {"outer_diameter": 3e-3, "er": 2.25, "conductivity": np.inf, "f": 1e9}
    inner = lines.size_for(lines.coax, "inner_diameter", 50, (0.1e-3, 2.9e-3), **rest)
    assert inner == pytest.approx(3e-3 * np.exp(-50 * 1.5 / 59.9585), rel=1e-5)
    assert lines.length_for(90, lines.coax(inner, **rest)) == pytest.approx(0.299792458 / 1.5 / 4)
    with pytest.raises(lines.Unreachable, match="inner_diameter from"):
        lines.size_for(lines.coax, "inner_diameter", 500, (0.1e-3, 2.9e-3), **rest)


def test_a_pair_turns_by_the_mean_of_its_modes():
    modes = lines.coupled_microstrip(**PAIR)
    even, odd = (np.degrees(wave.gamma.imag * lines.length_for(90, modes)) for wave in modes)
    assert even > 90 > odd
    assert even + odd == pytest.approx(180)


@pytest.mark.parametrize("kind", CASES)
def test_a_line_is_finite_at_dc_and_warns_only_outside_its_range(kind):
    line, arguments = getattr(lines, kind), CASES[kind]
    assert np.isfinite(jax.tree.leaves(line(**arguments | {"f": [0, 1e9]}))).all()
    assert lines.range_warnings(line, **arguments) == []
    assert kind == "rlgc" or lines.range_warnings(line, **arguments | {"f": [1e9, 1e12]})


@pytest.mark.parametrize("kind", GUIDES)
def test_a_guide_has_the_defaults_of_the_catalogue(kind):
    defaults = {name: p.default for name, p in GUIDES[kind].parameters.items() if p.default is not None}
    assert getattr(lines, kind).__kwdefaults__ == defaults


def test_range_warnings_look_at_every_size():
    (warning,) = lines.range_warnings(lines.stripline, BOARD, width=jnp.array([1e-3, 20e-6]), f=1e9)
    assert "t/w = 1.75" in warning


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lines.microstrip(BOARD, width="1.1 mm", f=1e9), "width must be a real number"),
        (lambda: lines.microstrip(BOARD, width=[1e-3, -1e-3], f=1e9), "width must be above 0, not -0.001"),
        (lambda: lines.microstrip(BOARD._replace(er=0.5), 1e-3, 1e9), "er must be at least 1"),
        (lambda: lines.microstrip(BOARD._replace(er=4 - 0.1j), 1e-3, 1e9), "er must be a real number"),
        (lambda: lines.microstrip(1e-3, BOARD, 1e9), "substrate must be an optsynth.Substrate"),
        (lambda: lines.cpw(BOARD, 1e-3, None, 1e9), "gap must be a real number"),
        (lambda: lines.lange(**PAIR, fingers=3), "fingers must be an even number"),
        (lambda: lines.coax(3e-3, 1e-3, 1e9), "inner_diameter must be smaller than outer_diameter"),
        (lambda: lines.width_for("strip", 50, BOARD, 1e9), "one of 'microstrip'"),
        (lambda: lines.range_warnings("microstrip", **STRIP), "must be a line"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(optsynth.SpecError, match=message):
        call()


def test_plain_numbers_need_no_jax():
    program = """
import sys, optsynth
assert "numpy" not in sys.modules
board = optsynth.Substrate(3.66, 0.5e-3)
optsynth.lines.microstrip(board, optsynth.lines.width_for("microstrip", 50, board, 1e9), [1e9, 2e9])
assert not {"jax", "scipy"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
