"""The generic chips against makers' data, and on their pads."""

import numpy as np
import pytest
import skrf

import optsynth
from benchmarks.generic_parts import compare, fixed_filter, read_kit, rebuild
from optsynth.elements.chip_catalogue import CATALOGUE
from optsynth.elements.kinds.chips import generic_impedance
from optsynth.elements.packages import PACKAGES
from optsynth.network.netlist import Element
from tools.fits.parts import refit

BOARD = optsynth.Substrate(er=4.3, height=0.8e-3, tand=0.02, thickness=35e-6)


def impedance(kind, package, value, f, **keys):
    element = Element("x", kind, ("a", "b"), {"value": value, "package": package, **keys})
    return generic_impedance(element, np.atleast_1d(f))


def test_the_constants_are_those_that_the_fit_gives(shared):
    for label, shipped, refitted, _ in refit(shared("reference/parts/wurth")):
        for field, old, new in zip(shipped._fields, shipped, refitted, strict=True):
            slack = {"dissipation": 1e-4, "capacitance_power": 2e-3}.get(field, 0)
            assert old == pytest.approx(new, rel=0.01, abs=slack), (label, field)


@pytest.mark.parametrize(
    ("series", "kind", "package", "f", "error"),
    [
        ("murata_0402", "capacitor", "0402", 2.4e9, 0.12),  # an ideal one is off by 57 %
        ("murata_0402", "inductor", "0402", 2.4e9, 0.1),
        ("coilcraft_0603ct", "inductor", "0603", 0.9e9, 0.13),
    ],
)
def test_reactance_and_q_against_other_makers_files(shared, series, kind, package, f, error):
    files = read_kit(shared(f"reference/parts/{series}"))[kind]
    ratios, own, made = np.array([compare(path, kind, package, value, f) for value, path in files.items()]).T
    assert abs(ratios - 1).max() < error
    assert np.median(own / made) < 1.6
    assert np.median(own / made) > (0.8 if kind == "inductor" else 0.25)  # Murata's GJM is a high-Q series


@pytest.mark.parametrize(("value", "resonance"), [(10e-9, 4.3e9), (33e-9, 2.15e9), (100e-9, 1.25e9)])
def test_self_resonance_against_coilcrafts_data_sheet(value, resonance):
    """0805CS, document 100-1: the typical values."""
    f = np.geomspace(0.5e9, 10e9, 1000)
    assert f[np.argmax(impedance("inductor", "0805", value, f).imag < 0)] == pytest.approx(resonance, rel=0.4)


@pytest.mark.parametrize("height", ["0.25 mm", "0.8 mm"])
def test_a_filter_rebuilt_from_muratas_files_is_within_3_db(shared, height):
    result = fixed_filter("generic", height)
    rebuilt = rebuild(result, read_kit(shared("reference/parts/murata_0402")))
    assert [goal.worst for goal in rebuilt] == pytest.approx([goal.worst for goal in result.goals], abs=3)


def test_a_q_of_its_own_replaces_the_loss_and_keeps_the_resonance():
    (low,), (high,) = (impedance("inductor", "0402", 20e-9, f, q=200.0) for f in (1e8, 3e9))
    assert low.imag / low.real == pytest.approx(200, rel=0.01)
    assert high.imag > 1.3 * 2 * np.pi * 3e9 * 20e-9


def test_a_large_resistor_is_bypassed_by_its_body():
    assert abs(impedance("resistor", "0402", 5854.0, 20e9)[0]) == pytest.approx(203, rel=0.05)  # 0.0392 pF


@pytest.mark.parametrize("package", PACKAGES)
def test_every_part_is_passive_and_every_value_is_one_that_is_printed_on_a_reel(package):
    f = np.geomspace(1e-3, 1e11, 300)
    for kind, stock in CATALOGUE[package].stock.items():
        for value in stock.values():
            assert value == float(f"{value:.{2 if kind == 'resistor' else 1}e}")
            assert (impedance(kind, package, value, f).real > 0).all()
    small = [value * 1e13 for value in CATALOGUE[package].stock["capacitor"].values("E12") if value < 1e-12]
    assert small == pytest.approx(np.round(small))


def test_on_its_pads_a_part_has_its_own_inductance_and_not_the_gaps_too():
    """So it is what a maker's file of the same part is, but for the fringe at the pads' inner ends."""
    f = np.linspace(1e9, 6e9, 501)
    z = impedance("capacitor", "0402", 5e-12, f)
    through = 100 / (z + 100)
    file = skrf.Network(f=f, f_unit="Hz", s=np.array([[1 - through, through], [through, 1 - through]]).T)
    notches = []
    for kind, keys in (("capacitor", {"value": 5e-12, "model": "generic"}), ("touchstone", {"file": file})):
        circuit = optsynth.Circuit(BOARD)
        circuit.line("p1", "a", width=0.6e-3, length=1e-3)
        getattr(circuit, kind)("a", "gnd", package="0402", **keys)
        circuit.line("a", "p2", width=0.6e-3, length=1e-3)
        result = optsynth.analyze(circuit.spec(sweep={"band": (1e9, 6e9), "points": 501}))
        notches.append(f[abs(result.s[:, 1, 0]).argmin()])
    assert notches[0] == pytest.approx(notches[1], rel=0.01)  # the gap's strip would add a quarter of a nH
