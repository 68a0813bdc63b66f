"""Against Collin, Foundations for Microwave Engineering, sections 3.1 to 3.3 and their problems."""

from pathlib import Path

import numpy as np
import pytest
import skrf
from scipy.special import ndtr

import optsynth
from optsynth.cli.main import run

STORED = Path(__file__).parents[1] / "stored" / "format1"


def line_between(source, load, delay):
    circuit = optsynth.Circuit()
    circuit.line("p1", "p2", impedance=50.0, angle=90.0, at=1 / (4 * delay))
    return circuit.spec(ports=[source, load], sweep={"band": [0, 1 / delay]})


def edge(t, rise):
    return ndtr(t * 2.5631 / rise)


@pytest.mark.parametrize(("source", "load"), [(50 / 3, 150), (200, 200), (200, 12.5), (2, 5000)])
def test_a_pulse_bounces_as_in_collins_series(source, load):
    """Equation (3.12) at the load. The first pair is that of figure 3.4, and the next two of problem 3.3."""
    delay, width, rise = 10e-9, 4e-9, 1e-9
    found = optsynth.pulse(line_between(source, load, delay), width=width, rise=rise, duration=200e-9)
    at_source, at_load = ((r - 50) / (r + 50) for r in (source, load))
    arrivals = [((at_source * at_load) ** n, found.t - (2 * n + 1) * delay) for n in range(12)]
    pulses = sum(size * (edge(t, rise) - edge(t - width, rise)) for size, t in arrivals)
    expected = 50 / (50 + source) * (1 + at_load) * pulses
    assert found.voltages[:, 1] == pytest.approx(expected, abs=2e-3 * abs(expected).max())
    assert found.t[-1] == pytest.approx(200e-9, rel=1e-3)
    assert not found.warnings


def test_a_capacitor_at_the_end_charges_as_in_problem_3_4():
    spec = line_between(50, {"parallel": ["1000 Mohm", "1 uF"]}, 0.04e-6)
    found = optsynth.pulse(spec, rise=0.5e-6)
    later = found.t > 1e-6
    assert found.voltages[later, 1] == pytest.approx(
        1 - np.exp(-(found.t[later] - 0.04e-6) / 50e-6), abs=1e-3
    )
    assert 4 * 50e-6 < found.t[-1] < 8 * 50e-6  # shown until it has settled


def test_the_generator_may_stand_at_another_port():
    found = optsynth.pulse(line_between(150, 50, 1e-9), port=2, rise=0.1e-9)
    assert np.interp([0.5e-9, 1.5e-9], found.t, found.voltages[:, 0]) == pytest.approx([0, 0.75], abs=1e-3)
    assert np.interp([1.5e-9, 2.5e-9], found.t, found.voltages[:, 1]) == pytest.approx([0.5, 0.75], abs=1e-3)


def test_a_file_limits_the_edge_and_a_reactance_is_named():
    f = np.linspace(10e6, 3e9, 300)
    delayed = np.exp(-2j * np.pi * f * 1e-9)[:, None, None] * np.array([[0, 0.5], [0.5, 0]])
    circuit = optsynth.Circuit()
    circuit.add(skrf.Network(f=f, s=delayed, f_unit="Hz", name="pad"), nodes=["p1", "p2"], name="pad")
    spec = circuit.spec(ports=[50, 30 + 20j], sweep={"band": [1e9, 3e9]})
    found = optsynth.pulse(spec)
    assert found.voltages[:, 1] == pytest.approx(0.25 * edge(found.t - 1e-9, found.rise), abs=2e-3)
    assert "50 ohm stands at port 2" in found.warnings[0] and "Below 10 MHz" in found.warnings[1]
    with pytest.raises(optsynth.SpecError, match="files end at 3 GHz"):
        optsynth.pulse(spec, rise=0.1e-9)


def test_an_endless_response_says_so():
    found = optsynth.pulse(line_between(50, {"parallel": ["1000 Mohm", "1 uF"]}, 1e-9), rise=0.1e-9)
    assert "has not settled" in found.warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize("design", sorted(STORED.glob("*/design.yaml")), ids=lambda path: path.parent.name)
def test_every_stored_design_has_one(design):
    found = optsynth.pulse(design.parent)
    assert np.isfinite(found.voltages).all() and abs(found.voltages).max() > 0.01
    assert abs(found.voltages[0]).max() < 0.02 or found.warnings


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("line.yaml").write_text(line_between(50, 150, 1e-9).to_yaml())
    assert run(["pulse", "line.yaml", "--width", "2ns", "--rise", "100 ps"]) == 0
    table = np.genfromtxt("out/line-pulse/pulse.csv", delimiter=",", names=True)
    assert table["port2_V"].max() == pytest.approx(0.75, abs=1e-3)
    assert Path("out/line-pulse/pulse.png").read_bytes().startswith(b"\x89PNG")
    for flags, message in (
        (["--width", "2mm"], "--width"),
        (["--port", "3"], "from 1 to 2"),
        (["--rise", "0ns"], "above 0"),
    ):
        assert run(["pulse", "line.yaml", *flags]) == 2
        assert message in capsys.readouterr().err
