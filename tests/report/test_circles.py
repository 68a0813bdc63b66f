"""The books' numbers are those of Fooks and Zakarevicius."""

from pathlib import Path

import numpy as np
import pytest
import skrf
from pytest import approx

import optsynth
from optsynth.families.amplifiers.circles import gain_circle, stability_circle
from optsynth.report.circles import circle_charts
from tests.building import spec_of

ROOT = Path(__file__).parents[2]
DEVICE = str(ROOT / "specs/synthetic-bipolar.s2p")
AT = 500e6


def polar(*entries):
    return np.array([size * np.exp(1j * np.radians(angle)) for size, angle in entries]).reshape(2, 2)


def test_the_stability_circles_of_example_11_3():
    s = polar((0.6, -100), (0.04, 33), (5.0, 110), (0.8, -30))
    for port, (size, angle, radius) in enumerate([(2.76, 135, 2.01), (1.40, 43, 0.53)]):
        circle = stability_circle(s, port)
        assert (abs(circle.centre), circle.radius) == approx((size, radius), abs=0.005)
        assert np.angle(circle.centre, deg=True) == approx(angle, abs=0.6)


def test_the_stability_circles_of_exercise_11_10_enclose_the_centre():
    s = polar((0.5, -90), (0.05, 33), (10.0, 100), (0.4, -20))
    assert all(
        abs(circle.centre) < circle.radius for circle in (stability_circle(s, 0), stability_circle(s, 1))
    )


def test_the_gain_circles_of_figure_11_5_shrink_to_the_conjugate_match():
    circle = gain_circle(polar((0.7, 150), (0, 0), (1, 0), (0, 0)), 0, 1.9607)
    assert circle.centre == approx(0.7 * np.exp(-1j * np.radians(150)), abs=1e-3) and circle.radius < 0.01


@pytest.fixture(scope="module")
def charts():
    elements = [
        {"kind": "inductor", "value": "5 nH"},
        {"kind": "touchstone", "file": DEVICE},
        {"kind": "resistor", "value": 25},
    ]
    circuit, goals = {"type": "cascade", "elements": elements}, [{"measure": "S21", "min": "1 dB"}]
    return circle_charts(optsynth.analyze(spec_of(band=f"{AT} Hz", circuit=circuit, goals=goals)))


def contours(chart, name):
    """Each one's points, and its level as a ratio."""
    found = [curve for curve in chart.contours if curve.label.startswith(name)]
    assert found
    levels = (10 ** (float(curve.label.split()[-2]) / 10) if "dB" in curve.label else None for curve in found)
    return [(curve.x + 1j * curve.y, level) for curve, level in zip(found, levels, strict=True)]


def test_the_noise_circles_have_the_noise_figure_that_scikit_rf_finds(charts):
    device = skrf.Network(DEVICE)
    for points, level in contours(charts[0], "noise"):
        factors = [device.nf(50 * (1 + x) / (1 - x))[device.f == AT][0] for x in points[::30]]
        assert factors == approx([level] * 5, rel=1e-4)


@pytest.mark.parametrize("port", [0, 1])
def test_the_gain_and_stability_circles_keep_to_their_definitions(charts, port):
    device = skrf.Network(DEVICE)
    at = int(np.flatnonzero(device.f == AT)[0])
    s = device.s[at]

    def far_end(points):
        return s[1 - port, 1 - port] + s[0, 1] * s[1, 0] * points / (1 - s[port, port] * points)

    for points, level in contours(charts[port], ("available", "operating")[port]):
        inside = points[1:-1]
        taken = (1 - np.abs(inside) ** 2) / np.abs(1 - s[port, port] * inside) ** 2
        assert abs(s[1, 0]) ** 2 * taken / (1 - np.abs(far_end(inside)) ** 2) == approx(level, rel=1e-5)
    ((edge, _),) = contours(charts[port], "edge")
    assert np.abs(far_end(edge)) == approx(1) and np.abs(edge[[0, -1]]) == approx(1)
    theirs = device[at].stability_circle(port, npoints=20000)[:, 0]
    assert np.abs(edge[:, None] - theirs).min(axis=1).max() < 0.01
    assert "centre's side of the red edge is stable" in charts[port].note


def test_the_source_and_the_load_are_what_the_circuit_gives_the_device(charts):
    assert [chart.loci[0].z[0] for chart in charts] == approx([50 + 2j * np.pi * AT * 5e-9, 75], rel=1e-6)


def test_the_report_has_two_charts_for_each_stage():
    result = optsynth.analyze(ROOT / "tests/stored/format1/amplifier-powered/design.yaml")
    page = result.render_files()["report.html"].decode()
    assert all(
        f"{name}: circles of the {side}" in page for name in ("Q1", "Q2") for side in ("source", "load")
    )
