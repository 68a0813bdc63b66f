"""Every fast path against the plain one, which evaluates each model at each frequency in NumPy."""

import subprocess
import sys
from pathlib import Path

import jax
import numpy as np
import pytest

import optsynth
from optsynth.elements.cell_models import cross_section
from optsynth.elements.expression import Name, maximum
from optsynth.elements.trigonometry import sin_cos
from optsynth.lines.base import Substrate
from optsynth.network.board import Board
from optsynth.network.netlist import Netlist, Variable
from optsynth.solver import tape
from optsynth.solver.interpolation import interpolated
from optsynth.solver.program import ReducedCircuit
from optsynth.solver.solve import Grid, solve
from optsynth.solver.tables import tables_of
from optsynth.solver.widths import look_up, tabulate_widths
from optsynth.spec.completion import netlist_of
from tests.building import element, spec_of

IN_S, IN_SLOPES = 1e-6, 1e-5
OCTAVES, DECADES = np.linspace(2e9, 8e9, 201), np.linspace(0.1e9, 10e9, 201)
FR4 = Substrate(4.4, 0.8e-3, 0.02, 35e-6, roughness=1e-6, causal_at=1e9)


def mm(start, low, high):
    return {"start": f"{start} mm", "min": f"{low} mm", "max": f"{high} mm"}


VARIABLES = {"w": mm(1, 0.2, 5), "v": mm(2, 0.2, 5), "l": mm(9, 2, 14)}
CHAIN = [
    {"kind": "line", "width": "w", "length": "l"},
    {"kind": "line", "width": "v", "length": "l / 2"},
    {"kind": "stub", "end": "open", "width": "w", "length": "l"},
    {"kind": "line", "width": "v", "length": "l"},
]
RING = [
    {"kind": "line", "nodes": [f"p{n + 1}", f"p{(n + 1) % 4 + 1}"], "width": "wv"[n % 2], "length": "l"}
    for n in range(4)
]
CASES = {"chain": ("cascade", CHAIN, OCTAVES), "ring": ("netlist", RING, DECADES)}


class Case:
    def __init__(self, kind, elements, f):
        spec = spec_of(
            band=["2 GHz", "8 GHz"],
            substrate={"material": "RO4350B", "height": "0.508 mm"},
            circuit={"type": kind, "variables": VARIABLES, "elements": elements},
        )
        self.f, self.model, self.substrate = f, optsynth.model(spec), spec.problem().board.substrate
        self.program = ReducedCircuit(netlist_of(spec), spec.problem().board).pack()
        self.start = np.array(list(self.model.variables.values()))
        self.fast = jax.jit(jax.vmap(self.s))

    def s(self, row):
        return self.model.s(dict(zip(self.model.variables, row, strict=True)), self.f)

    def plain(self, row):
        return np.moveaxis(solve(self.program, row, self.substrate, Grid(self.f)).s, -1, 0)


@pytest.fixture(scope="module", params=CASES)
def case(request):
    return Case(*CASES[request.param])


@pytest.mark.parametrize("stretch", [1, 8])
def test_many_boards_match_the_plain_path_also_far_outside_their_bounds(case, stretch):
    """More boards than a chunk, and no multiple of one. Stretched, the last is too long for the nodes."""
    assert case.model._fast(case.f).sampling is not None
    rows = case.start * np.random.default_rng(1).uniform(0.7, 1.3, (1001, 3))
    rows[-1, 2] *= stretch
    s = np.asarray(case.fast(rows))
    for index in [*range(0, 1001, 50), 999]:
        assert abs(s[index] - case.plain(rows[index])).max() < IN_S


def test_a_board_without_an_answer_spoils_no_other(case):
    rows = np.tile(case.start, (1001, 1))
    rows[0, 0], rows[1, 2] = np.nan, 0.08
    s = np.asarray(case.fast(rows))
    assert np.isnan(s[0]).all()
    assert abs(s[1] - case.plain(rows[1])).max() < IN_S


def test_gradients_match_differences_of_the_plain_path(case):
    def number(s):
        return (s * np.exp(1j * np.arange(s.size)).reshape(s.shape)).real.sum()

    steps = np.diag(1e-6 * case.start)
    expected = [
        number(case.plain(case.start + d) - case.plain(case.start - d)) / (2 * d.sum()) for d in steps
    ]
    slopes = jax.jit(jax.grad(lambda row: number(case.s(row))))(case.start)
    assert np.asarray(slopes) == pytest.approx(expected, rel=IN_SLOPES)


def test_arrays_of_values_and_nested_maps_agree_with_a_closed_form():
    line = {"kind": "line", "impedance": "z", "angle": "a", "at": "5 GHz"}
    variables = {
        "z": {"start": "70 ohm", "min": "20 ohm", "max": "150 ohm"},
        "a": {"start": "90 deg", "min": "10 deg", "max": "180 deg"},
    }
    model = optsynth.model(
        spec_of(band="5 GHz", circuit={"type": "cascade", "variables": variables, "elements": [line]})
    )
    z, a = np.array([30.0, 90.0]), np.array([20.0, 100.0, 170.0])
    angle, ratio = np.radians(a)[:, None] * OCTAVES / 5e9, z[:, None, None] / 50
    expected = 2 / (2 * np.cos(angle) + 1j * (ratio + 1 / ratio) * np.sin(angle))
    nested = jax.vmap(lambda z: jax.vmap(lambda a: model.s({"z": z, "a": a}, OCTAVES))(a))(z)
    for s in (model.s({"z": z[:, None], "a": a}, OCTAVES), nested):
        assert abs(np.asarray(s)[..., 1, 0] - expected).max() < IN_S


@pytest.mark.parametrize("f", [np.linspace(0, 3e9, 101), np.linspace(1.999e9, 1.995e9, 101)])
def test_a_sweep_from_0_hz_and_one_across_a_sharp_resonance_match_a_closed_form(f):
    coupling = {"kind": "capacitor", "value": "0.004 pF"}
    line = {"kind": "line", "impedance": "50 ohm", "angle": "180 deg", "at": "2 GHz"}
    model = optsynth.model(
        spec_of(band="2 GHz", circuit={"type": "cascade", "elements": [coupling, line, coupling]})
    )
    y, delay = 2j * np.pi * np.maximum(f, 1e-3) * 0.004e-12 * 100, np.exp(-1j * np.pi * f / 2e9)
    expected = y * y * delay / ((1 + y) ** 2 - delay**2)
    assert abs(np.asarray(model.s({}, f))[:, 1, 0] - expected).max() < IN_S
    assert f[0] == 0 or abs(expected).max() > 0.5


SINGLE_PRECISION = """
import jax, numpy as np, optsynth
angle = {"start": "90 deg", "min": "10 deg", "max": "170 deg"}
line = {"kind": "line", "impedance": "100 ohm", "angle": "a", "at": "1 MHz"}
circuit = {"type": "cascade", "variables": {"a": angle}, "elements": [line]}
model = optsynth.model(optsynth.Spec.model_validate({"band": "1 GHz", "circuit": circuit}))
f = np.array([1.0003e9, 2.0007e9])  # a thousand radians, which single precision gets wrong by 1e-4
theta = np.radians(64) * f / 1e6
s21 = 1 / (np.cos(theta) + 1.25j * np.sin(theta))
slope = (-abs(s21) ** 3 * 0.5625 * np.sin(theta) * np.cos(theta) * theta / 64).sum()
def s(a):
    return model.s({"a": a}, f)
def size(a):
    return abs(s(a)[:, 1, 0]).sum()
assert abs(np.asarray(s(64.0))[:, 1, 0] - s21).max() < 1e-11
assert abs(np.asarray(jax.jit(jax.vmap(s))(np.full(3, 64.0)))[..., 1, 0] - s21).max() < 2e-7
for found in (jax.grad(jax.jit(size))(64.0), jax.jit(jax.vmap(jax.jacfwd(size)))(np.full(2, 64.0))):
    np.testing.assert_allclose(found, slope, rtol=1e-5)
assert not jax.config.jax_enable_x64
"""


def test_a_caller_in_single_precision_gets_work_done_in_double():
    command = [sys.executable, "-W", "error::UserWarning", "-c", SINGLE_PRECISION]
    run = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert run.returncode == 0, run.stderr


def test_sine_and_cosine_are_exact_to_the_rounding_of_the_angle():
    angle = np.concatenate([np.linspace(-7, 7, 999), np.pi / 2 * np.arange(-9, 9), [0.0, 1e-200, 300.0]])
    sin, cos = jax.jit(sin_cos)(angle)
    assert np.all(abs(cos + 1j * sin - np.exp(1j * angle)) < 1e-15 * (1 + abs(angle)))


def sized(kind, nodes, medium, width=None, **keys):
    variables = Variable("w", "m", 1e-3, 0.15e-3, 8e-3), Variable("g", "m", 0.3e-3, 0.1e-3, 3e-3)
    only = element(kind, nodes, width=width or Name("w"), length=0.03, **keys)
    return ReducedCircuit(Netlist((only,), variables), Board(FR4, medium)).pack()


LOW, HIGH = np.array([0.15e-3, 0.1e-3]), np.array([8e-3, 3e-3])
SECTIONS = {
    "microstrip": ("line", "p1 p2", "microstrip", {}),
    "stripline": ("line", "p1 p2", "stripline", {}),
    "coplanar, fixed slot": ("line", "p1 p2", "gcpw", {}),
    "coplanar, free slot": ("line", "p1 p2", "cpw", {"gap": Name("g")}),
    "coupled microstrip": ("coupled", "p1 p2 p3 p4", "microstrip", {"gap": Name("g")}),
    "coupled stripline, open": ("coupled", "p1 p2", "stripline", {"gap": Name("g")}),
    "lange": ("lange", "p1 p2 p3 p4", "microstrip", {"gap": Name("g"), "fingers": 4}),
}


@pytest.mark.parametrize("section", SECTIONS)
@pytest.mark.parametrize("path", ["tables", "nodes"])
def test_line_models_looked_up_or_interpolated_match_over_two_decades(section, path):
    *where, keys = SECTIONS[section]
    program, plain = sized(*where, **keys), Grid(np.geomspace(0.1e9, 10e9, 9 if path == "tables" else 101))
    if path == "tables":
        fast = plain._replace(tables=tables_of(program, LOW, HIGH, FR4, plain.f))
    else:
        fast = interpolated(plain, program, [np.sqrt(LOW * HIGH), LOW, HIGH], FR4)
    assert fast.tables or fast.nodes is not None
    # The published odd mode has a kink in frequency, so `model.s` takes no slopes from these nodes.
    kinked = path == "nodes" and section in ("coupled microstrip", "lange")

    def s_and_slope(row, grid):
        s, above, below = (solve(program, row * x, FR4, grid).s for x in (1, 1 + 1e-5, 1 - 1e-5))
        return s, (above - below) / 2e-5

    for row in [LOW, HIGH, *LOW * (HIGH / LOW) ** np.random.default_rng(2).random((10, 2))]:
        (s, slope), (exact, exact_slope) = s_and_slope(row, fast), s_and_slope(row, plain)
        assert abs(s - exact).max() < IN_S
        assert kinked or abs(slope - exact_slope).max() < IN_SLOPES * abs(exact_slope).max()


def test_a_table_follows_frequencies_that_move():
    program, width = sized("line", "p1 p2", "microstrip"), np.array([[1.1e-3]])
    for f in ([1e9, 2e9, 2e9], [1e9, 2e9], [3e9, 2e9, 1e9], [3e9, 2.5e9, 1e9], [3e9, 2.5e9, 1e9]):
        (wave,) = tables_of(program, LOW, HIGH, FR4, np.array(f))["single"].waves(width, width)
        (exact,) = cross_section("microstrip", "single", width, 0.0, FR4, np.array(f))
        assert wave.gamma == pytest.approx(exact.gamma, rel=1e-9)


@pytest.mark.parametrize("width", [Name("w") - Name("g"), 1e-6 / (Name("w") - 1e-3)])
def test_a_width_that_may_vanish_or_has_no_limit_gets_no_table(width):
    assert not tables_of(sized("line", "p1 p2", "microstrip", width), LOW, HIGH, FR4, np.array([1e9]))


def test_the_bounds_of_a_tape_hold_its_registers():
    x, y = Name("x"), Name("y")
    recorder = tape.Recorder(["x", "y"])
    recorder.weights(maximum(x * y, 2 - x / y) * (x - y))
    recorded, lower, upper = recorder.tape(2, 6), np.array([-1.0, 0.5]), np.array([3.0, 2.0])
    low, high = tape.bounds(recorded, lower, upper)
    for inputs in np.random.default_rng(3).uniform(lower, upper, (200, 2)):
        registers = tape.run(recorded, inputs)
        assert np.all((low <= registers) & (registers <= high))
    assert (low[3], high[3]) == (-2, 6)


def test_a_long_chain_is_solved_in_groups_and_matches_also_far_outside_its_bounds():
    """Stubs, steps and a part, in a count of cells that does not fill the groups."""
    part = {"kind": "inductor", "value": "0.3 nH"}
    long = Case("cascade", [*CHAIN[:2] * 17, part, *CHAIN, *CHAIN[:2] * 15], OCTAVES)
    assert long.model._fast(long.f).sampling.groups is not None
    rows = long.start * np.random.default_rng(4).uniform(0.7, 1.3, (75, 3))
    rows[-1, 2] *= 8
    s = np.asarray(long.fast(rows))
    for index in [*range(0, 75, 10), 73, 74]:
        assert abs(s[index] - long.plain(rows[index])).max() < IN_S


@pytest.mark.parametrize("section", ["microstrip", "stripline", "coplanar, fixed slot"])
def test_the_table_of_widths_matches_far_beyond_the_bounds_and_else_has_no_answer(section):
    *where, keys = SECTIONS[section]
    program, f = sized(*where, **keys), np.geomspace(0.1e9, 10e9, 5)
    table = tabulate_widths(program, LOW, HIGH, FR4, f)
    widths = np.geomspace(LOW[0] / 15, HIGH[0] * 15, 500)
    slot = program.strips[where[2]][1, 0, 0]
    (exact,) = cross_section(where[2], "single", widths[:, None], slot, FR4, f)
    r, x, alpha, beta = np.split(look_up(table, widths), 4, axis=1)
    assert r + 1j * x == pytest.approx(exact.z0, rel=1e-9)
    assert (alpha + 1j * beta) * f == pytest.approx(exact.gamma, rel=1e-9)
    with np.errstate(all="ignore"):
        assert np.isnan(look_up(table, np.array([-1e-3, 0.0, 1e-12, 1e3, np.nan]))).all()


def test_a_slot_that_varies_or_a_width_that_may_vanish_gets_no_table_of_widths():
    free_slot = sized("line", "p1 p2", "cpw", gap=Name("g"))
    vanishing = sized("line", "p1 p2", "microstrip", Name("w") - Name("g"))
    for program in (free_slot, vanishing):
        assert tabulate_widths(program, LOW, HIGH, FR4, np.array([1e9])) is None


def test_groups_whose_product_cancels_are_not_interpolated():
    """Between two series capacitors the chain's matrix vanishes at 0 Hz, though that of no group does."""
    block = {"kind": "capacitor", "value": "5 pF"}
    lines = [{"kind": "line", "impedance": f"{z} ohm", "angle": "90 deg", "at": "2 GHz"} for z in (45, 55)]
    spec = spec_of(band="2 GHz", circuit={"type": "cascade", "elements": [block, *lines * 20, block]})
    assert optsynth.model(spec)._fast(np.linspace(0.1e9, 6e9, 201)).sampling.groups is not None
    assert optsynth.model(spec)._fast(np.linspace(0, 6e9, 201)).sampling is None
