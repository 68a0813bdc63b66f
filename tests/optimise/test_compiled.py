from types import SimpleNamespace

import jax
import numpy as np
import pytest

import optsynth
from optsynth.cache import Cache
from optsynth.optimise.descent import Descent, Start, descend
from optsynth.optimise.grid import search_grid
from optsynth.optimise.lanes import run_lanes
from optsynth.optimise.packing import Objective, pack_problem, residuals
from optsynth.solver import compiled as module
from optsynth.solver.compiled import compiled
from optsynth.solver.program import ReducedCircuit
from optsynth.spec.completion import netlist_of
from optsynth.studies.devices import devices_of
from tests.building import spec_of

X = np.arange(3.0)
TRACED = []


def scaled(factor, x):
    TRACED.append(factor)
    return factor * x


@pytest.fixture
def new_run(tmp_path, monkeypatch):
    """Calls the kernel as a new process would, and tells whether it had to be compiled."""
    monkeypatch.setenv("OPTSYNTH_CACHE", str(tmp_path))

    def run(factor=2, x=X, **keys):
        monkeypatch.setattr(module, "_in_memory", {})
        TRACED.clear()
        assert np.array_equal(compiled(scaled, factor, x, **keys)(x), factor * x)
        return bool(TRACED)

    return run


def test_a_later_run_compiles_only_what_is_new(new_run):
    assert new_run()
    assert not new_run(x=X + 5)
    assert new_run(factor=3)
    assert new_run(x=np.arange(4.0))


def test_a_change_of_the_sources_compiles_again(new_run, monkeypatch):
    new_run()
    monkeypatch.setattr(module, "_toolchain", lambda: "another")
    assert new_run()


def test_what_may_not_be_stored_is_not(new_run, tmp_path):
    assert new_run(store=False)
    assert not list(tmp_path.iterdir())


def test_an_entry_that_does_not_load_is_compiled_again(new_run, monkeypatch):
    monkeypatch.setattr(Cache, "read", lambda self, key: b"no executable")
    assert new_run()


def test_only_the_options_that_xla_does_not_know_are_left_out(new_run, monkeypatch):
    known, given, compile_ = {"xla_cpu_multi_thread_eigen": False}, [], jax.stages.Lowered.compile

    def noting(lowered, compiler_options=None):
        given.append(compiler_options)
        return compile_(lowered, compiler_options)

    monkeypatch.setattr(module, "_CPU_OPTIONS", {"xla_no_such_option": True} | known)
    monkeypatch.setattr(jax.stages.Lowered, "compile", noting)
    assert new_run()
    assert given[-1] == known


def test_the_default_device_may_be_named_by_its_kind(new_run):
    with jax.default_device("cpu"):  # as JAX_DEFAULT_DEVICE=cpu does
        assert new_run()
        assert devices_of(None) == tuple(jax.devices("cpu"))


def test_the_cpus_entries_are_found_where_jax_prefers_a_gpu(new_run, monkeypatch):
    def devices(backend=None, plain=jax.devices):
        return plain(backend) if backend else [SimpleNamespace(client=SimpleNamespace(platform="gpu"))]

    with jax.default_device("cpu"):
        assert new_run()
        monkeypatch.setattr(jax, "devices", devices)
        assert not new_run()


def test_band_board_and_goal_values_are_data(monkeypatch):
    def design(band, substrate, most):
        goals = [{"measure": "S11", "max": most}]
        circuit = {"type": "transformer", "sections": "auto"}
        spec = spec_of(
            band=band, substrate=substrate, ports=["50 ohm", "25 ohm"], circuit=circuit, goals=goals
        )
        assert optsynth.design(spec, fullwave=False).passed
        return len(module._in_memory)

    monkeypatch.setattr(module, "_in_memory", {})
    assert design(["2 GHz", "4 GHz"], {"material": "RO4350B", "height": "0.508 mm"}, "-25 dB") == 1
    assert design(["1 GHz", "2.6 GHz"], {"er": 2.2, "height": "0.8 mm"}, "-28 dB") == 1


@pytest.fixture(scope="module")
def stub_match():
    length = {"start": "9 mm", "min": "1 mm", "max": "20 mm"}
    width = {"start": "1 mm", "min": "0.2 mm", "max": "5 mm"}
    elements = [
        {"kind": "stub", "end": "open", "width": "1 mm", "length": length},
        {"kind": "line", "width": width, "length": length},
    ]
    spec = spec_of(
        substrate={"material": "RO4350B", "height": "0.508 mm"},
        models={"discontinuities": False},
        ports=["50 ohm", "20 ohm"],
        circuit={"type": "cascade", "elements": elements},
        goals=[{"measure": "S11", "max": "-20 dB", "band": ["0.1 GHz", "10 GHz"], "weight": 2}],
    )
    problem = spec.problem()
    circuit = ReducedCircuit(netlist_of(spec), problem.board)
    return Descent(Objective.of(problem)), pack_problem(
        circuit, circuit.shape, problem, search_grid(problem.goals, 3)
    )


def test_the_searchs_residuals_and_slopes_are_those_of_the_plain_path(stub_match):
    descent, packed = stub_match
    assert packed.tables
    u = np.array([0.3, 0.55, 0.7])
    (point,) = run_lanes(descent, [(packed, Start(u, np.zeros(3), np.ones(3)))])

    def plain(at):
        return residuals(descent.objective, packed._replace(tables=None), at)[0]

    assert abs(point.errors - plain(u)).max() < 1e-6
    slopes = np.array([(plain(u + d) - plain(u - d)) / 2e-6 for d in 1e-6 * np.eye(3)])
    assert abs(point.error_slopes - slopes).max() < 1e-5 * abs(slopes).max()


def test_lanes_side_by_side_as_on_a_gpu_end_where_single_ones_do(stub_match):
    descent, packed = stub_match
    starts = [
        Start(np.full(3, x), np.zeros(3), np.ones(3), np.int32(n), np.int32(5))
        for x, n in ((0.3, 0), (0.6, 2))
    ]
    arrays = [jax.tree.map(lambda *x: np.stack(x), *items) for items in ([packed] * 2, starts)]
    together = compiled(descend, descent, *arrays, quick_compile=True)(*arrays)
    alone = run_lanes(descent, [(packed, start) for start in starts])
    assert np.asarray(together.u) == pytest.approx(np.array([point.u for point in alone]), abs=1e-8)
    assert not np.allclose(alone[0].u, starts[0].u)
