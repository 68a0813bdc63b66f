"""Kinds of element that are defined outside the package, through its public names alone."""

import subprocess
import sys

import jax.numpy as jnp
import numpy as np
import pytest

import optsynth
from optsynth import Circuit, ElementKind, Goal, SpecError
from optsynth.elements.kinds import KINDS

BOARD = optsynth.Substrate(er=3.66, height=0.508e-3, tand=0.0037, thickness=35e-6)


def in_series(z):
    through = 100 / (z + 100)
    return jnp.stack([jnp.stack([1 - through, through], -1), jnp.stack([through, 1 - through], -1)], -1)


class Varactor(ElementKind):
    name = "varactor"
    keys = {"bias": "", "c0": "F"}  # noqa: RUF012

    def s(self, f, substrate, bias, c0):
        return in_series(jnp.sqrt(1 + bias / 0.7) / (2j * jnp.pi * f * c0))

    def warnings(self, band, substrate, bias, c0):
        return ["breaks down above 20 V"] * (bias > 20)


class Amplifier(ElementKind):
    name = "gain_block"
    keys = {"gain": "dB"}  # noqa: RUF012
    active = True

    def s(self, f, substrate, gain):
        return jnp.array([[0, 0], [10 ** (gain / 20), 0]])


class Neck(ElementKind):
    """A strip in two halves, whose keys are named as ours are but mean something else."""

    name = "neck"
    keys = {"angle": "m", "length": "m"}  # noqa: RUF012

    def s(self, f, substrate, angle, length):
        return in_series(2j * jnp.pi * f * 4e-7 * substrate.height / angle * length)

    def copper(self, angle, length):
        def half(start):
            return [
                (start, -angle / 2),
                (start + length / 2, -angle / 2),
                (start + length / 2, angle / 2),
                (start, angle / 2),
            ]

        return [(0, 0, "-x", angle), (length, 0, "+x", angle)], [half(0), half(length / 2)]


@pytest.fixture(autouse=True)
def registered():
    before = dict(KINDS)
    for kind in (Varactor, Amplifier, Neck):
        optsynth.register(kind)
    yield
    KINDS.clear()
    KINDS.update(before)


def resonator():
    circuit = Circuit()
    circuit.inductor("p1", "a", value=50e-9)
    circuit.varactor("a", "p2", bias=circuit.variable("v", 2, 0, 30), c0=2e-12)
    return circuit


def test_a_design_tunes_it_to_the_closed_form_and_opens_again(tmp_path):
    result = optsynth.design(resonator().spec(goals=[Goal("S11", 1e9, max=-40)]))
    needed = 1 / ((2e9 * np.pi) ** 2 * 50e-9)
    assert result.passed
    assert result.values["v"] == pytest.approx(0.7 * ((2e-12 / needed) ** 2 - 1), rel=1e-3)
    result.save(tmp_path)
    assert optsynth.analyze(tmp_path / "design.yaml").goals[0].worst < -40


def test_a_changed_definition_is_not_served_from_the_compiled_one():
    class Linear(Varactor):
        def s(self, f, substrate, bias, c0):
            return in_series((1 + bias) / (2j * jnp.pi * f * c0))

    spec = resonator().spec(goals=[Goal("S11", 1e9, max=-40)])
    optsynth.design(spec)
    optsynth.register(Linear)
    assert optsynth.design(spec).values["v"] == pytest.approx(
        2e-12 * (2e9 * np.pi) ** 2 * 50e-9 - 1, rel=1e-3
    )


def test_on_a_board_it_stands_on_pads_and_warns():
    circuit = Circuit(BOARD)
    circuit.line("p1", "a", width=1e-3, length=3e-3)
    circuit.varactor("a", "gnd", bias=25, c0=2e-12, package="0402", name="d1")
    circuit.line("a", "p2", width=1e-3, length=3e-3)
    result = optsynth.analyze(circuit.spec(band=1e9))
    layout = result.to_json()["layout"]
    assert (result.warnings, len(layout["parts"]), len(layout["vias"])) == (
        ("d1: breaks down above 20 V",),
        1,
        1,
    )


def test_its_copper_is_drawn_and_keeps_to_the_rules():
    def judged(width):
        circuit = Circuit(BOARD)
        circuit.neck("p1", "a", angle=width, length=circuit.variable("l", 4e-3))
        circuit.line("a", "p2", width=width, length=1e-3)
        return optsynth.analyze(circuit.spec(band=1e9, limits={"min_width": 0.2e-3}))

    wide = judged(0.5e-3)
    assert wide.passed
    assert [port["x"] for port in wide.to_json()["layout"]["ports"]] == [0, 5]
    assert any("neck1" in violation.message for violation in judged(0.1e-3).violations)


def test_gain_is_allowed_and_its_unknown_noise_passes_no_goal():
    circuit = Circuit()
    circuit.gain_block("p1", "a", gain=20)
    circuit.isolator("a", "p2")
    goals = [Goal("S21", 1e9, min=19), Goal("noise_figure", 1e9, max=3)]
    gain, noise = optsynth.analyze(circuit.spec(goals=goals)).goals
    assert (gain.worst, noise.passed) == (pytest.approx(20), False)


def test_a_passive_ones_noise_is_its_loss():
    circuit = Circuit()
    circuit.gain_block("p1", "p2", gain=-3)
    assert optsynth.analyze(circuit.spec(goals=[Goal("noise_figure", 1e9, max=4)])).goals[
        0
    ].worst == pytest.approx(3)


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"name": "line"}, "taken by optsynth itself"),
        ({"name": "add"}, "taken by optsynth itself"),
        ({"name": "My Part"}, "name must be a word"),
        ({"keys": {"bias": "V"}}, "the unit of bias must be one of"),
        ({"keys": {"nodes": ""}}, "cannot be a key"),
        ({"s": ElementKind.s}, "has no model"),
        ({"s": lambda self, f, substrate, bias, c0: f}, r"gives the shape \(\d+,\), and must give"),
        ({"s": lambda self, f, substrate, bias, c0: np.eye(2) * np.sqrt(bias)}, "cannot be traced by JAX"),
    ],
)
def test_a_faulty_definition_is_named(members, message):
    with pytest.raises(SpecError, match=message):
        optsynth.register(type("Faulty", (Varactor,), members))
        optsynth.model(resonator()).s({}, [1e9])


def test_the_command_finds_it_through_the_environment(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(
        "import optsynth\n"
        "@optsynth.register\n"
        "class Pad(optsynth.ElementKind):\n"
        "    name, keys = 'pad', {'loss': 'dB'}\n"
        "    def s(self, f, substrate, loss):\n"
        "        return [[0, 10 ** (-loss / 20)], [10 ** (-loss / 20), 0]]\n"
    )
    (tmp_path / "spec.yaml").write_text(
        "circuit: {type: cascade, elements: [{kind: pad, loss: 6 dB}]}\n"
        "goals: [{measure: S21, min: -6.01 dB, max: -5.99 dB, band: 1 GHz}]\n"
    )
    command = [sys.executable, "-m", "optsynth", "analyze", "spec.yaml"]
    monkeypatch.setenv("OPTSYNTH_PLUGINS", "mine.py")
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
    monkeypatch.setenv("OPTSYNTH_PLUGINS", "no_such_module")
    with pytest.raises(SpecError, match="OPTSYNTH_PLUGINS: no_such_module cannot be imported"):
        optsynth.load(tmp_path / "spec.yaml")
