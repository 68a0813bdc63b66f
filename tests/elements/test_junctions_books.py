"""Fooks and Zakarevicius, chapter 5. Most of its numbers were read from graphs of other authors' solutions."""

from math import pi

import numpy as np
import pytest
from scipy.optimize import brentq

from optsynth.elements.junctions.catalogue import MODELS
from optsynth.lines.base import Substrate
from optsynth.lines.formulas.microstrip import microstrip

F = 1e6
OMEGA = 2 * pi * F
END_FITS = 0.035  # the book's fit is within 1 % of Kirschning's, which claims 2.5 %
GRAPH = 0.15  # two digits read from a graph of a 1970s solution


def junction(kind, widths_mm, er, height_mm, extra_mm=0.0, f=F):
    substrate = Substrate(er, height_mm * 1e-3, conductivity=np.inf, dispersion=0.0)
    widths = tuple(width * 1e-3 for width in widths_mm)
    waves = tuple(microstrip(width, substrate, f) for width in widths)
    return MODELS["microstrip"][kind].arms(widths, waves, extra_mm * 1e-3, substrate, f), waves


def test_example_5_1_open_end():
    (end,), (wave,) = junction("open_end", (2.0,), 2.5, 2.0)
    assert end.angle / wave.gamma.imag / 2e-3 == pytest.approx(0.379, rel=END_FITS)
    assert end.angle / end.z0 / OMEGA == pytest.approx(39.3e-15, rel=END_FITS, abs=0)


def test_example_5_2_shortened_resonator():
    (end,), (wave,) = junction("open_end", (0.787 * 5,), 2.53, 5.0, f=1e9)
    assert end.angle / wave.gamma.imag == pytest.approx(1.76e-3, rel=END_FITS)
    assert (pi - 2 * end.angle) / wave.gamma.imag == pytest.approx(103.5e-3, abs=2 * END_FITS * 1.76e-3)


def test_exercise_5_1_resonant_frequency():
    def excess(f):
        (end,), (wave,) = junction("open_end", (6.0,), 2.3, 3.2, f=f)
        return wave.gamma.imag * 0.11 + 2 * end.angle - pi

    assert brentq(excess, 0.5e9, 1.5e9) == pytest.approx(964e6, abs=1.5e6)  # the ends' 3.5 %, and rounding


def test_example_5_3_step():
    (step,), _ = junction("step", (1.58, 4 * 1.58), 2.3, 1.58)
    assert step.x_in / OMEGA == pytest.approx(67e-12, rel=GRAPH, abs=0)
    assert step.b / OMEGA == pytest.approx(40e-15, rel=GRAPH, abs=0)


def test_exercise_5_3_impedance_seen_through_the_step():
    (step,), (narrow, wide) = junction("step", (1.58, 4 * 1.58), 2.3, 1.58, f=2e9)
    z = 1j * step.x_in + 1 / (1j * step.b + 1 / (1j * step.x_out + wide.z0))
    assert z / narrow.z0 == pytest.approx(0.44 + 0.01j, abs=0.005)  # printed to two places


def test_example_5_4_tee():
    """In heights of line. The book's through arms count from the branch's centre line, its branch from the edge."""
    (through, _, branch), (wave, *_) = junction("tee", (1.0,) * 3, 9.6, 1.0)
    per_height = wave.gamma.imag * 1e-3
    assert through.angle / per_height - 0.5 == pytest.approx(-0.07, abs=GRAPH * 0.07 + 0.005)
    assert branch.angle / per_height == pytest.approx(-0.38, rel=GRAPH)
    charge = (2 * through.angle + branch.angle + branch.b * branch.z0) / per_height - 1
    assert charge == pytest.approx(-0.58, rel=GRAPH)


def test_example_5_5_gap():
    """The book's 29 fF in series is extrapolated from graphs; a field solution gives 37 fF.

    Our 37 fF in shunt is short of the book's 44: it inherits the open end's error, of up to 0.08 h of line.
    """
    (first, _), (wave, _) = junction("gap", (2.84 * 1.58,) * 2, 2.5, 1.58, 1.5)
    assert first.b == pytest.approx(OMEGA * 43.8e-15, abs=0.08 * 1.58e-3 * wave.gamma.imag / wave.z0.real)
    assert -1 / (first.x_out * OMEGA) == pytest.approx(37e-15, rel=0.1, abs=0)
